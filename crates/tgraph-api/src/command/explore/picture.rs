//! Vertices seen against time.

use tgraph_core::{Budget, Itinerary, Time, Window};

use super::report::Exploration;
use crate::Result;
use crate::chart::{Axis, BLUE, Chart, Draw, GREEN, GREY, ORANGE, Shapes, shortened};
use crate::load::Graph;
use crate::quantity::{Moment, grouped};
use crate::result::{Report, Step};

/// What is proved about the time of an exploration.
#[derive(Clone, Copy, Debug)]
struct Bounds {
    lower: Option<Time>,
    guarantee: Option<Time>,
}

impl Draw<Graph> for Exploration {
    fn picture(&self, graph: &Graph, _: &Budget) -> Result<Chart> {
        let walk = Step::itinerary(graph.vertex(self.from.as_str())?, &self.walk, graph)?;
        let time = |time: Option<Moment>| time.map(|time| graph.scale().time_of(time)).transpose();
        let bounds = Bounds {
            lower: time(self.lower_bound)?,
            guarantee: time(self.guarantee)?,
        };
        let mut lacks = vec![self.visit.is_none(); graph.vertex_count()];
        for label in self.visit.iter().flatten() {
            lacks[graph.vertex(label.as_str())?.index()] = true;
        }
        Ok(draw(graph, self.summary().headline(), &walk, lacks, bounds))
    }
}

/// The vertices that count are those that the walk `lacks` before it starts.
fn draw(graph: &Graph, title: &str, walk: &Itinerary, lacks: Vec<bool>, bounds: Bounds) -> Chart {
    let start = graph
        .dataset()
        .graph()
        .lifetime()
        .map_or(0, |lifetime| lifetime.start);
    let finish = walk.arrival().max(bounds.lower).unwrap_or(start);
    // A guarantee far beyond the finish would squeeze the walk out of sight.
    let near = |&guarantee: &Time| guarantee.abs_diff(start) / 4 <= finish.abs_diff(start);
    let shown_guarantee = bounds.guarantee.filter(near);
    let end = shown_guarantee.map_or(finish, |guarantee| guarantee.max(finish));
    let time = |time: Time| graph.scale().moment(time).grouped();
    let beyond = match (bounds.guarantee, shown_guarantee) {
        (Some(guarantee), None) => format!(
            "; the guarantee, {}, lies beyond the picture",
            time(guarantee)
        ),
        _ => String::new(),
    };
    let subtitle = format!(
        "from {}{beyond}",
        shortened(&graph.label(walk.start()).to_string())
    );
    let all = lacks.iter().filter(|&&lacks| lacks).count();
    let ceiling_name = if all < lacks.len() {
        "all listed vertices"
    } else {
        "all vertices"
    };
    let all = all as i128;
    let x = Axis::time(Window::new(start, end), graph.scale());
    let mut chart = Chart::new(
        title,
        &subtitle,
        x,
        Axis::labelled("vertices seen", all, grouped),
        360.0,
    );

    let mut ceiling = Shapes::default();
    ceiling.step_to(chart.x(start), chart.y(all));
    ceiling.step_to(chart.x(end), chart.y(all));
    chart.stroke(ceiling, GREY, ceiling_name);
    chart.stroke(
        staircase(&chart, walk, lacks, start),
        BLUE,
        "seen by the walk",
    );
    if let Some(lower) = bounds.lower {
        chart.mark(
            chart.x(lower),
            ORANGE,
            &format!("lower bound, {}", time(lower)),
        );
    }
    if let Some(guarantee) = shown_guarantee {
        chart.mark(
            chart.x(guarantee),
            GREEN,
            &format!("guarantee, {}", time(guarantee)),
        );
    }
    chart
}

fn staircase(chart: &Chart, walk: &Itinerary, mut lacks: Vec<bool>, start: Time) -> Shapes {
    let mut seen = i64::from(std::mem::take(&mut lacks[walk.start().index()]));
    let mut line = Shapes::default();
    line.step_to(chart.x(start), chart.y(seen));
    let mut corners = Vec::new();
    for (leg, number) in walk.legs().iter().zip(1..) {
        let is_new = std::mem::take(&mut lacks[leg.to.index()]);
        seen += i64::from(is_new);
        // The way home ends the line, though it sees nothing new.
        if is_new || number == walk.legs().len() {
            corners.push((chart.x(leg.arrival), chart.y(seen)));
        }
    }
    for in_one_pixel in corners.chunk_by(|a, b| a.0 as u32 == b.0 as u32) {
        let (x, y) = in_one_pixel[in_one_pixel.len() - 1];
        line.step_to(x, y);
    }
    line
}
