//! Foremost journeys in one pass over connections that each leave at one instant.
//!
//! Most connections leave a vertex that is not reached, or enter one that was reached long ago. So
//! each block is first sieved by its ends alone, without a branch, and the few that remain are
//! fetched together. Connections that take no time are searched, which no order of the rows could
//! replace.

use std::ops::Range;

use super::arrivals::Arrivals;
use crate::graph::prefetch::prefetch;
use crate::{Connection, ConnectionGraph, Step, Time, Vertex, Window};

/// Long enough for fetches to overlap, and short enough for the sieve to stay in the first cache.
const BLOCK: usize = 1024;
/// The connections that share a branch.
const GROUP: usize = 8;
/// Where under one vertex in this many passes a test, a branch on that test alone is the faster.
const SPARSE: usize = 64;

/// It has an arrival, which may lie ahead.
const REACHED: u8 = 1;
/// Its arrival may yet be bettered.
const OPEN: u8 = 2;
/// It was reached within the block, so the sieve may have dropped connections that leave it.
const FRESH: u8 = 4;

/// The most memory that [`foremost`] needs.
pub(super) fn bytes(graph: &ConnectionGraph) -> u128 {
    let vertex_count = graph.vertex_count();
    Arrivals::bytes(vertex_count, 2 * graph.connections().len()) + 9 * vertex_count as u128
}

pub(super) fn foremost(graph: &ConnectionGraph, sources: &[Vertex], window: Window) -> Arrivals {
    let vertex_count = graph.vertex_count();
    let mut scan = Scan {
        graph,
        deadline: window.end,
        arrivals: Arrivals::new(vertex_count, sources),
        states: vec![OPEN; vertex_count],
        reached: sources.len(),
        open: vertex_count - sources.len(),
        under_way: Vec::new(),
        blocks_unswept: 0,
        fresh: Vec::new(),
        block_end: Time::MIN,
        instant: 0..0,
        flooded: Vec::new(),
    };
    for source in sources {
        scan.states[source.index()] = REACHED;
    }
    let mut left = graph.leaving_in(window);
    let (mut picks, mut fetched, mut is_cut) = ([0; BLOCK], Vec::new(), false);
    while !left.is_empty() {
        let block = left.start..left.end.min(left.start + BLOCK);
        left.start = block.end;
        let count = scan.sieve(block.clone(), &mut picks);
        if count > 0 {
            scan.cross(block, &picks[..count], &mut fetched);
        }
        if scan.reached == vertex_count && !is_cut {
            // Only what leaves before the last arrival can better one.
            let (last, rest) = (scan.arrivals.latest(), &graph.connections()[left.clone()]);
            (left.end, is_cut) = (left.start + rest.partition_point(|c| c.start < last), true);
        }
    }
    scan.arrivals
}

struct Scan<'a> {
    graph: &'a ConnectionGraph,
    deadline: Time,
    arrivals: Arrivals,
    states: Vec<u8>,
    /// How many vertices are `REACHED`, and how many `OPEN`.
    reached: usize,
    open: usize,
    /// Arrivals that lay ahead when they were last swept, and the blocks since then.
    under_way: Vec<(Time, Vertex)>,
    blocks_unswept: usize,
    fresh: Vec<Vertex>,
    /// The last departure of the block.
    block_end: Time,
    /// The connections that take no time, at the instant last searched.
    instant: Range<usize>,
    flooded: Vec<Vertex>,
}

impl Scan<'_> {
    /// Lists the positions of the connections from a `REACHED` vertex to an `OPEN` one, and perhaps
    /// of a few more.
    fn sieve(&self, block: Range<usize>, picks: &mut [u32; BLOCK]) -> usize {
        let (tails, heads) = self.graph.ends(block.clone());
        let (states, mut count) = (self.states.as_slice(), 0);
        let is_rare = |vertices: usize| vertices * SPARSE < states.len();
        let (few_reached, few_open) = (is_rare(self.reached), is_rare(self.open));
        let has = |vertex: &Vertex, flag: u8| states[vertex.index()] & flag != 0;
        let mut pick = |tails: &[Vertex], heads: &[Vertex], first: usize| {
            for ((from, to), at) in tails.iter().zip(heads).zip(first as u32..) {
                picks[count % BLOCK] = at;
                count += usize::from(has(from, REACHED) & has(to, OPEN));
            }
        };
        let (groups, rest) = (tails.as_chunks::<GROUP>(), heads.as_chunks::<GROUP>());
        for ((tails, heads), first) in groups
            .0
            .iter()
            .zip(rest.0)
            .zip(block.clone().step_by(GROUP))
        {
            prefetch::<false>(tails, BLOCK);
            prefetch::<false>(heads, BLOCK);
            if (!few_reached || any_has(tails, states, REACHED))
                && (!few_open || any_has(heads, states, OPEN))
            {
                pick(tails, heads, first);
            }
        }
        pick(groups.1, rest.1, block.end - rest.1.len());
        count
    }

    fn cross(&mut self, block: Range<usize>, picks: &[u32], fetched: &mut Vec<Connection>) {
        let connections = self.graph.connections();
        let (_, heads) = self.graph.ends(block.clone());
        // Plain loads, with no branch between them, overlap better than so many prefetches do.
        fetched.clear();
        fetched.extend(picks.iter().map(|&at| {
            self.arrivals.prefetch(heads[at as usize - block.start]);
            connections[at as usize]
        }));
        let block_end = connections[block.end - 1].start;
        self.close_arrived();
        self.block_end = block_end;
        for (&connection, &at) in fetched.iter().zip(picks) {
            self.try_connection(connection, at as usize);
        }
        if !self.fresh.is_empty() {
            self.cross_from_fresh(block);
        }
    }

    fn cross_from_fresh(&mut self, block: Range<usize>) {
        let (tails, heads) = self.graph.ends(block.clone());
        for (group, first) in tails.chunks(GROUP).zip((0..).step_by(GROUP)) {
            let whole = group.first_chunk::<GROUP>();
            if whole.is_some_and(|group| !any_has(group, &self.states, FRESH)) {
                continue;
            }
            for (from, offset) in group.iter().zip(first..) {
                let (to, at) = (heads[offset], block.start + offset);
                if self.states[from.index()] & FRESH != 0 && self.states[to.index()] & OPEN != 0 {
                    self.try_connection(self.graph.connections()[at], at);
                }
            }
        }
        for vertex in self.fresh.drain(..) {
            self.states[vertex.index()] &= !FRESH;
        }
    }

    /// Closes the vertices whose arrival has passed. A long list is swept less often, which keeps
    /// the scan linear.
    fn close_arrived(&mut self) {
        self.blocks_unswept += 1;
        if self.under_way.len() > self.blocks_unswept * BLOCK {
            return;
        }
        // A partition without a branch, so that only the arrived are looked up.
        let mut kept = 0;
        for read in 0..self.under_way.len() {
            let is_ahead = self.under_way[read].0 > self.block_end;
            self.under_way.swap(kept, read);
            kept += usize::from(is_ahead);
        }
        for (_, vertex) in self.under_way.drain(kept..) {
            let state = &mut self.states[vertex.index()];
            self.open -= usize::from(*state & OPEN != 0);
            *state &= !OPEN;
        }
        self.blocks_unswept = 0;
    }

    #[inline]
    fn try_connection(&mut self, connection: Connection, at: usize) {
        // The states mostly spare a look at the arrivals, which would miss the cache.
        let is_there = self.states[connection.from.index()] & OPEN == 0
            || self.arrivals.time(connection.from) <= connection.start;
        if is_there && self.take(connection) && connection.travel == 0 {
            self.flood(at);
        }
    }

    /// Whether the connection arrives in time, and before all others.
    #[inline]
    fn take(&mut self, connection: Connection) -> bool {
        let Connection {
            from, to, start, ..
        } = connection;
        let arrival = connection.arrival(start);
        let is_new = self.states[to.index()] & REACHED == 0;
        if arrival > self.deadline || (!is_new && arrival >= self.arrivals.time(to)) {
            return false;
        }
        self.reached += usize::from(is_new);
        self.under_way.push((arrival, to));
        self.arrivals.better(Step::new(from, to, start), arrival);
        self.states[to.index()] |= REACHED;
        if arrival <= self.block_end {
            self.states[to.index()] |= FRESH;
            self.fresh.push(to);
        }
        true
    }

    /// Goes on from the connection at this position, along all that take no time at its instant.
    fn flood(&mut self, at: usize) {
        let connections = self.graph.connections();
        let first = connections[at];
        if !self.instant.contains(&at) {
            let is_alike = |other: &&Connection| (other.start, other.travel) == (first.start, 0);
            let before = connections[..at].iter().rev().take_while(is_alike);
            let after = connections[at..].iter().take_while(is_alike);
            self.instant = at - before.count()..at + after.count();
        }
        let instant = &connections[self.instant.clone()];
        self.flooded.push(first.to);
        while let Some(from) = self.flooded.pop() {
            let leaving = &instant[instant.partition_point(|other| other.from < from)..];
            for &connection in leaving.iter().take_while(|other| other.from == from) {
                if self.take(connection) {
                    self.flooded.push(connection.to);
                }
            }
        }
    }
}

#[inline]
fn any_has(vertices: &[Vertex; GROUP], states: &[u8], flag: u8) -> bool {
    vertices.iter().fold(0, |any, v| any | states[v.index()]) & flag != 0
}
