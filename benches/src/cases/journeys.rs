//! Journeys and reachability on uniform random contacts.

use tgraph_core::journeys::{self, Journeys};
use tgraph_core::{Budget, ContactGraph, Error, Rules, Vertex, generate};

use crate::{Case, Outcome};

type Query = fn(&ContactGraph, Vertex) -> Result<Journeys, Error>;

pub(super) fn cases() -> Vec<Case> {
    let queries: [(&str, Query); 4] = [
        ("foremost", |graph, source| {
            journeys::foremost(graph, source, Rules::new())
        }),
        ("latest", |graph, source| {
            journeys::latest(graph, source, Rules::new(), &Budget::new())
        }),
        ("fastest", |graph, source| {
            journeys::fastest(graph, source, Rules::new(), &Budget::new())
        }),
        ("hops", |graph, source| {
            journeys::fewest_hops(graph, source, Rules::new())
        }),
    ];
    let single_source = queries.map(|(name, query)| {
        Case::new(format!("journeys/{name}-500k"), move |scale| {
            let graph = generate::uniform_contacts(20_000 * scale, 500_000 * scale, 1_000_000, 1)?;
            Ok(move || {
                let reached = query(&graph, Vertex::new(0))?.reached().count();
                Ok(Outcome::new(reached as f64, format!("{reached} reached")))
            })
        })
        .with_growth()
    });
    let all_sources = Case::new("journeys/all-sources-500k", |_| {
        let graph = generate::uniform_contacts(20_000, 500_000, 1_000_000, 1)?;
        Ok(move || {
            let pairs: usize = journeys::reach_counts(&graph, Rules::new(), &Budget::new())?
                .iter()
                .sum();
            Ok(Outcome::new(pairs as f64, format!("{pairs} pairs")))
        })
    });
    single_source
        .into_iter()
        .chain([all_sources.with_thread_gain()])
        .collect()
}
