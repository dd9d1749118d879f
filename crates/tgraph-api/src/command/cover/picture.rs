//! A cover's intervals, over the contacts that they explain.

use std::cmp::Reverse;
use std::collections::HashMap;

use tgraph_core::{Budget, GraphRef, Vertex, Window};
use timeline_cover::Activity;

use super::curve_picture;
use super::report::Cover;
use crate::Result;
use crate::chart::{BLUE, Chart, Draw, GREY, MOST_ROWS, PALE_BLUE, Rows, contact_width, ends};
use crate::load::Graph;
use crate::quantity::count;
use crate::result::Report;

impl Draw<Graph> for Cover {
    fn picture(&self, graph: &Graph, _: &Budget) -> Result<Chart> {
        if let Some(curve) = &self.curve {
            return curve_picture::draw(&self.objective, curve, graph.scale());
        }
        let mut timeline = self.activities(graph)?;
        timeline.sort_unstable();
        Ok(draw(
            graph,
            graph.temporal("cover")?,
            self.summary().headline(),
            &timeline,
        ))
    }
}

/// The most active vertices of a sorted timeline, with their intervals and their contacts.
fn draw(labelled: &Graph, graph: GraphRef<'_>, title: &str, timeline: &[Activity]) -> Chart {
    let mut vertices: Vec<_> = timeline.chunk_by(|a, b| a.vertex == b.vertex).collect();
    let intervals = count(timeline.len(), "interval");
    let subtitle = match (vertices.len(), vertices.len() == timeline.len()) {
        (..=MOST_ROWS, true) => {
            format!("{intervals}; each contact lies in the interval of one of its ends")
        }
        (..=MOST_ROWS, false) => {
            format!("{intervals}; each contact lies in an interval of one of its ends")
        }
        (_, true) => format!("the {MOST_ROWS} longest of {intervals}"),
        (all, false) => format!("the {MOST_ROWS} most active of {}", count(all, "vertex")),
    };
    let total = |own: &[Activity]| own.iter().map(|one| u128::from(one.span())).sum::<u128>();
    vertices.sort_by_cached_key(|own| Reverse(total(own)));
    vertices.truncate(MOST_ROWS);
    vertices.sort_by_key(|own| window(&own[0]));
    let shown: Vec<_> = vertices.iter().map(|own| own[0].vertex).collect();
    let lifetime = graph.lifetime().unwrap_or(Window::new(0, 1));
    let mut rows = Rows::new(labelled, title, &subtitle, &shown, lifetime);
    let active = vertices
        .iter()
        .copied()
        .flatten()
        .map(|one| (one.vertex, window(one)));
    rows.draw(active, (9.0, 12.0), PALE_BLUE, "active interval");

    let width = match graph {
        GraphRef::Contacts(graph) => contact_width(graph),
        GraphRef::Intervals(_) if graph.contact_count() < 500 => 3.0,
        GraphRef::Intervals(_) => 1.0,
    };
    rows.draw(presence(graph), (width, 6.0), GREY, "contact");
    let own: HashMap<_, _> = shown.into_iter().zip(vertices).collect();
    let explained = presence(graph).flat_map(|(vertex, present)| {
        let own = own.get(&vertex).copied().unwrap_or_default();
        let later = &own[own.partition_point(|one| one.end < present.start)..];
        later
            .iter()
            .map_while(move |one| Some((vertex, window(one).intersection(present)?)))
    });
    rows.draw(
        explained,
        (width, 6.0),
        BLUE,
        "contact that this vertex explains",
    );
    rows.chart
}

fn window(activity: &Activity) -> Window {
    Window::new(activity.start, activity.end)
}

/// Both ends of each edge, for as long as it lasts.
fn presence(graph: GraphRef<'_>) -> Box<dyn Iterator<Item = (Vertex, Window)> + '_> {
    match graph {
        GraphRef::Contacts(graph) => Box::new(ends(graph.contacts(), 0)),
        GraphRef::Intervals(graph) => Box::new(
            graph
                .intervals()
                .flat_map(|row| [(row.u, row.window()), (row.v, row.window())]),
        ),
    }
}
