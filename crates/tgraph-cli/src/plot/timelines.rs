//! Pictures with a row for each vertex: covers and matchings.

use std::cmp::Reverse;
use std::collections::HashMap;

use tgraph_core::{Contact, ContactGraph, Network, Time, Vertex, Window};

use super::axis::Axis;
use super::chart::{BLUE, Chart, GREY, ORANGE, PALE_BLUE, Shapes, WIDTH, shortened};
use crate::output::{count, grouped};

const MOST_ROWS: usize = 40;
const ROW_HEIGHT: f64 = 16.0;
/// With more rest periods than this across the picture, one could not be told from the next.
const MOST_RESTS_ACROSS: u64 = 60;

struct Rows {
    chart: Chart,
    window: Window,
    /// Each shown vertex's place on the y axis.
    levels: HashMap<Vertex, i128>,
}

impl Rows {
    fn new(
        network: &Network,
        title: &str,
        subtitle: &str,
        shown: &[Vertex],
        window: Window,
    ) -> Self {
        let levels = (0..shown.len() as i128).rev().map(|row| 2 * row + 1);
        let label = |&vertex| shortened(&network.names().vertex(vertex));
        let mut y = Axis::bare("vertex", 0, 2 * shown.len() as i128);
        y.ticks = levels.clone().zip(shown.iter().map(label)).collect();
        let height = (ROW_HEIGHT * shown.len() as f64).max(200.0);
        let chart = Chart::new(
            title,
            subtitle,
            Axis::time(window, network.unit()),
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
    fn draw(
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

    fn draw_contacts(&mut self, graph: &ContactGraph) {
        self.draw(
            ends(graph.contacts(), 0),
            (contact_width(graph), 6.0),
            GREY,
            "contact",
        );
    }
}

/// Wide marks are clearer, but only while there are few.
fn contact_width(graph: &ContactGraph) -> f64 {
    if graph.contacts().len() < 500 {
        3.0
    } else {
        1.0
    }
}

/// Both ends of each contact, from its time until `length` later.
fn ends(contacts: &[Contact], length: u64) -> impl Iterator<Item = (Vertex, Window)> {
    contacts.iter().flat_map(move |contact| {
        let window = Window::new(contact.time, contact.time.saturating_add_unsigned(length));
        [(contact.u, window), (contact.v, window)]
    })
}

fn lifetime(graph: &ContactGraph) -> Window {
    graph.lifetime().unwrap_or(Window::new(0, 1))
}

/// The longest intervals of a cover, over their vertices' contacts.
pub(crate) fn cover(
    network: &Network,
    graph: &ContactGraph,
    title: &str,
    mut timeline: Vec<(Vertex, Window)>,
) -> Chart {
    let subtitle = match timeline.len() {
        all @ ..=MOST_ROWS => format!(
            "{}; each contact lies in the interval of one of its ends",
            count(all, "interval")
        ),
        all => format!("the {MOST_ROWS} longest of {}", count(all, "interval")),
    };
    timeline.sort_by_key(|(_, window)| Reverse(window.steps()));
    timeline.truncate(MOST_ROWS);
    timeline.sort_by_key(|&(_, window)| window);
    let shown: Vec<_> = timeline.iter().map(|&(vertex, _)| vertex).collect();
    let mut rows = Rows::new(network, title, &subtitle, &shown, lifetime(graph));
    rows.draw(
        timeline.iter().copied(),
        (9.0, 12.0),
        PALE_BLUE,
        "active interval",
    );
    rows.draw_contacts(graph);
    let active: HashMap<_, _> = timeline.into_iter().collect();
    let explained = ends(graph.contacts(), 0).filter(|(vertex, at)| {
        active
            .get(vertex)
            .is_some_and(|window| window.contains(at.start))
    });
    rows.draw(
        explained,
        (contact_width(graph), 6.0),
        BLUE,
        "contact that this vertex explains",
    );
    rows.chart
}

/// The busiest stretch and vertices of a matching, which is sorted by time.
pub(crate) fn matching(
    network: &Network,
    graph: &ContactGraph,
    title: &str,
    matching: &[Contact],
    delta: u64,
) -> Chart {
    let whole = lifetime(graph);
    let window = busiest_stretch(matching, delta.saturating_mul(MOST_RESTS_ACROSS), whole);
    let inside: Vec<_> = matching
        .iter()
        .filter(|edge| window.contains(edge.time))
        .copied()
        .collect();
    let mut uses = vec![0_usize; graph.vertex_count()];
    for (vertex, _) in ends(&inside, 0) {
        uses[vertex.index()] += 1;
    }
    let mut shown: Vec<_> = (0..uses.len()).map(Vertex::from_index).collect();
    shown.sort_by_key(|vertex| Reverse(uses[vertex.index()]));
    shown.truncate(MOST_ROWS);
    let stretch = if window == whole {
        ""
    } else {
        " in the busiest stretch of time"
    };
    let subtitle = match uses.len() {
        ..=MOST_ROWS => format!("every vertex{stretch}"),
        all => format!(
            "the {MOST_ROWS} most paired of {} vertices{stretch}",
            grouped(all)
        ),
    };
    let mut rows = Rows::new(network, title, &subtitle, &shown, window);
    rows.draw(ends(matching, delta), (1.0, 12.0), PALE_BLUE, "rest period");
    rows.draw_contacts(graph);
    rows.draw(ends(&inside, 0), (3.0, 12.0), BLUE, "chosen edge");
    // Many more lines than this would hide the rows.
    if inside.len() <= 4 * MOST_ROWS {
        let mut links = Shapes::default();
        for edge in &inside {
            if let (Some(&a), Some(&b)) = (rows.levels.get(&edge.u), rows.levels.get(&edge.v)) {
                let (top, bottom) = (rows.chart.y(a.max(b)), rows.chart.y(a.min(b)));
                links.rectangle(rows.chart.x(edge.time) - 0.5, top, 1.0, bottom - top);
            }
        }
        rows.chart.fill(links, ORANGE, "link between partners");
    }
    rows.chart
}

fn busiest_stretch(matching: &[Contact], length: u64, whole: Window) -> Window {
    if whole.steps() <= length {
        return whole;
    }
    let stretches = matching.iter().enumerate().map(|(first, edge)| {
        let window = Window::new(
            edge.time,
            edge.time.saturating_add_unsigned(length).min(whole.end),
        );
        (
            matching[first..].partition_point(|later| later.time <= window.end),
            Reverse(window),
        )
    });
    stretches.max().map_or(whole, |(_, Reverse(window))| window)
}
