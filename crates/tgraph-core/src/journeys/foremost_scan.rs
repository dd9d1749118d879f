//! Foremost journeys in one pass over the contacts.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::Journeys;
use super::label_scan::{leaving, sorted_arcs};
use super::tree::{NodeId, ROOT};
use crate::elements::Directions;
use crate::{Contact, ContactGraph, Rules, Time, Vertex};

/// One byte per vertex stays in cache, where a table of arrival times would not.
struct Scan<'a> {
    graph: &'a ContactGraph,
    rules: Rules,
    reached: Vec<bool>,
    unreached: usize,
    journeys: Journeys,
    /// The time of the last contact tried, and the first journey that ends then. Journeys are stored in
    /// time order, so this tells which ended earlier without a look at them, which would miss the cache.
    now: (Time, NodeId),
    arcs: Vec<(Vertex, Vertex)>,
}

pub(super) fn foremost(graph: &ContactGraph, source: Vertex, rules: Rules) -> Journeys {
    let vertex_count = graph.vertex_count();
    let mut scan = Scan {
        graph,
        rules,
        reached: vec![false; vertex_count],
        unreached: vertex_count - 1,
        journeys: Journeys::new(vertex_count, source),
        now: (Time::MIN, ROOT),
        arcs: Vec::new(),
    };
    scan.reached[source.index()] = true;
    let Range {
        start: mut next,
        end,
    } = graph.range(rules.window);
    while scan.unreached > 0 {
        let reached = scan.reached.as_slice();
        let on_frontier =
            |contact: &Contact| reached[contact.u.index()] != reached[contact.v.index()];
        let Some(skipped) = graph.contacts()[next..end].iter().position(on_frontier) else {
            break;
        };
        next = scan.cross(next + skipped);
    }
    scan.journeys
}

impl Scan<'_> {
    /// Tries the contact at `index`, which has one end reached. Returns where the pass goes on.
    #[inline]
    fn cross(&mut self, index: usize) -> usize {
        let contact = self.graph.contacts()[index];
        let arc =
            select_unpredictable(self.reached[contact.u.index()], contact, contact.reversed());
        if !self
            .graph
            .ways(index, self.rules.directed)
            .includes(Directions::of(arc))
        {
            return index + 1;
        }
        if !self.rules.strict {
            return self.flood_snapshot(index);
        }
        let next = (self.reached.len() - self.unreached) as NodeId;
        self.now = (
            arc.time,
            select_unpredictable(arc.time == self.now.0, self.now.1, next),
        );
        if self.journeys.best(arc.u) < self.now.1 {
            self.reach(arc);
        }
        index + 1
    }

    #[inline]
    fn reach(&mut self, arc: Contact) {
        let node = self
            .journeys
            .extend(self.journeys.best(arc.u), arc.v, arc.time);
        self.journeys.set_best(arc.v, node);
        self.reached[arc.v.index()] = true;
        self.unreached -= 1;
    }

    /// Searches all contacts simultaneous with the one at `index`. Returns where they end.
    fn flood_snapshot(&mut self, index: usize) -> usize {
        let contacts = self.graph.contacts();
        let time = contacts[index].time;
        let simultaneous = |contact: &&Contact| contact.time == time;
        let first = index
            - contacts[..index]
                .iter()
                .rev()
                .take_while(simultaneous)
                .count();
        let end = index + contacts[index..].iter().take_while(simultaneous).count();
        let mut arcs = std::mem::take(&mut self.arcs);
        sorted_arcs(self.graph, first..end, self.rules.directed, &mut arcs);
        let mut pending: Vec<_> = arcs
            .iter()
            .filter(|(u, v)| self.reached[u.index()] && !self.reached[v.index()])
            .copied()
            .collect();
        while let Some((u, v)) = pending.pop() {
            if !self.reached[v.index()] {
                self.reach(Contact::new(u, v, time));
                pending.extend(leaving(&arcs, v));
            }
        }
        self.arcs = arcs;
        end
    }
}
