//! A picture with a row for each vertex.

use std::collections::HashMap;

use tgraph_core::{Contact, ContactGraph, Time, Vertex, Window};

use super::axis::Axis;
use super::frame::{Chart, GREY, Shapes, WIDTH, shortened};
use crate::load::Graph;

pub(crate) const MOST_ROWS: usize = 40;
const ROW_HEIGHT: f64 = 16.0;

pub(crate) struct Rows {
    pub(crate) chart: Chart,
    window: Window,
    /// Each shown vertex's place on the y axis.
    pub(crate) levels: HashMap<Vertex, i128>,
}

impl Rows {
    pub(crate) fn new(
        graph: &Graph,
        title: &str,
        subtitle: &str,
        shown: &[Vertex],
        window: Window,
    ) -> Self {
        let levels = (0..shown.len() as i128).rev().map(|row| 2 * row + 1);
        let label = |&vertex| shortened(&graph.label(vertex).to_string());
        let mut y = Axis::bare("vertex", 0, 2 * shown.len() as i128);
        y.ticks = levels.clone().zip(shown.iter().map(label)).collect();
        let height = (ROW_HEIGHT * shown.len() as f64).max(200.0);
        let chart = Chart::new(
            title,
            subtitle,
            Axis::time(window, graph.scale()),
            y,
            height,
        );
        Self {
            chart,
            window,
            levels: shown.iter().copied().zip(levels).collect(),
        }
    }

    /// Draws each window in its vertex's row. They are merged by pixel, which keeps the file small.
    pub(crate) fn draw(
        &mut self,
        marks: impl Iterator<Item = (Vertex, Window)>,
        (least_width, height): (f64, f64),
        colour: &str,
        name: &str,
    ) {
        let left = self.chart.x(self.window.start);
        let mut painted = vec![[false; WIDTH as usize + 1]; self.levels.len()];
        for (vertex, mark) in marks {
            if let (Some(level), Some(mark)) =
                (self.levels.get(&vertex), mark.intersection(self.window))
            {
                let pixel = |time: Time| (self.chart.x(time) - left).round() as usize;
                painted[(level / 2) as usize][pixel(mark.start)..=pixel(mark.end)].fill(true);
            }
        }
        let mut shapes = Shapes::default();
        for (row, pixels) in painted.iter().enumerate() {
            let top = self.chart.y(2 * row as i128 + 1) - height / 2.0;
            let mut x = left - least_width / 2.0;
            for run in pixels.chunk_by(|a, b| a == b) {
                if run[0] {
                    shapes.rectangle(x, top, run.len() as f64 - 1.0 + least_width, height);
                }
                x += run.len() as f64;
            }
        }
        self.chart.fill(shapes, colour, name);
    }

    pub(crate) fn draw_contacts(&mut self, graph: &ContactGraph) {
        self.draw(
            ends(graph.contacts(), 0),
            (contact_width(graph), 6.0),
            GREY,
            "contact",
        );
    }
}

/// Wide marks are clearer, but only while there are few.
pub(crate) fn contact_width(graph: &ContactGraph) -> f64 {
    if graph.contacts().len() < 500 {
        3.0
    } else {
        1.0
    }
}

/// Both ends of each contact, from its time until `length` later.
pub(crate) fn ends(contacts: &[Contact], length: u64) -> impl Iterator<Item = (Vertex, Window)> {
    contacts.iter().flat_map(move |contact| {
        let window = Window::new(contact.time, contact.time.saturating_add_unsigned(length));
        [(contact.u, window), (contact.v, window)]
    })
}
