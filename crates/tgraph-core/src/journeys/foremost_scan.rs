//! Foremost journeys in one pass over the contacts.

use std::hint::select_unpredictable;

use super::Journeys;
use super::label_scan::{leaving, sorted_arcs};
use super::tree::{NodeId, ROOT};
use crate::graph::elements::Directions;
use crate::graph::prefetch::prefetch;
use crate::{Contact, ContactGraph, Rules, Time, Vertex};

const BLOCK: usize = 32;
const LOOK_AHEAD: usize = 256;

/// One bit per vertex stays in cache, where a table of arrival times would not.
struct VertexSet(Vec<u32>);

impl VertexSet {
    fn new(vertex_count: usize, members: &[Vertex]) -> Self {
        let mut set = Self(vec![0; vertex_count.div_ceil(32)]);
        for &member in members {
            set.insert(member);
        }
        set
    }

    #[inline]
    fn contains(&self, vertex: Vertex) -> bool {
        self.0[vertex.index() / 32] >> (vertex.id() % 32) & 1 == 1
    }

    #[inline]
    fn insert(&mut self, vertex: Vertex) {
        self.0[vertex.index() / 32] |= 1 << (vertex.id() % 32);
    }
}

/// The most memory that [`foremost`] needs.
pub(super) fn bytes(graph: &ContactGraph, rules: Rules) -> u128 {
    let chained = if rules.strict {
        0
    } else {
        graph.largest_snapshot(rules.window)
    };
    21 * graph.vertex_count() as u128 + 32 * chained as u128
}

pub(super) fn foremost(graph: &ContactGraph, sources: &[Vertex], rules: Rules) -> Journeys {
    let mut journeys = Journeys::new(graph.vertex_count(), sources);
    let reached = VertexSet::new(graph.vertex_count(), sources);
    if rules.strict {
        scan_strictly(graph, rules, reached, &mut journeys);
    } else {
        flood_snapshots(graph, rules, reached, &mut journeys);
    }
    journeys
}

fn scan_strictly(
    graph: &ContactGraph,
    rules: Rules,
    mut reached: VertexSet,
    journeys: &mut Journeys,
) {
    let range = graph.range(rules.window);
    let mut count = journeys.node_count() as NodeId;
    // Journeys are stored in time order, so the first that ends now tells which ended earlier without
    // a look at them, which would miss the cache.
    let (mut now, mut first_ending_now) = (Time::MIN, ROOT);
    let blocks = graph.contacts()[range.clone()].chunks(BLOCK);
    for (block, first) in blocks.zip(range.step_by(BLOCK)) {
        // Without this, a query on 5 million contacts takes a fifth longer.
        for index in (0..BLOCK).step_by(64 / size_of::<Contact>()) {
            prefetch::<true>(graph.contacts(), first + LOOK_AHEAD + index);
        }
        for (offset, &contact) in block.iter().enumerate() {
            let forward = reached.contains(contact.u);
            if forward == reached.contains(contact.v) {
                continue;
            }
            let arc = select_unpredictable(forward, contact, contact.reversed());
            if rules.directed
                && !graph
                    .ways(first + offset, true)
                    .includes(Directions::of(arc))
            {
                continue;
            }
            first_ending_now = select_unpredictable(arc.time == now, first_ending_now, count);
            now = arc.time;
            if journeys.best(arc.u) < first_ending_now {
                reach(arc, &mut reached, journeys);
                count += 1;
                if count as usize == graph.vertex_count() {
                    return;
                }
            }
        }
    }
}

/// Searches each snapshot that has a contact with just one end reached.
fn flood_snapshots(
    graph: &ContactGraph,
    rules: Rules,
    mut reached: VertexSet,
    journeys: &mut Journeys,
) {
    let mut unreached = graph.vertex_count() - journeys.node_count();
    let (mut arcs, mut pending) = (Vec::new(), Vec::new());
    for snapshot in graph.snapshot_ranges(rules.window) {
        if unreached == 0 {
            return;
        }
        let contacts = &graph.contacts()[snapshot.clone()];
        if contacts
            .iter()
            .all(|contact| reached.contains(contact.u) == reached.contains(contact.v))
        {
            continue;
        }
        sorted_arcs(graph, snapshot, rules.directed, &mut arcs);
        pending.extend(
            arcs.iter()
                .filter(|&&(u, v)| reached.contains(u) && !reached.contains(v)),
        );
        while let Some((u, v)) = pending.pop() {
            if !reached.contains(v) {
                reach(Contact::new(u, v, contacts[0].time), &mut reached, journeys);
                unreached -= 1;
                pending.extend(leaving(&arcs, v));
            }
        }
    }
}

#[inline]
fn reach(arc: Contact, reached: &mut VertexSet, journeys: &mut Journeys) {
    let node = journeys.extend(journeys.best(arc.u), arc.v, arc.time);
    journeys.set_best(arc.v, node);
    reached.insert(arc.v);
}
