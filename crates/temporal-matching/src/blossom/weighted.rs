//! Maximum-weight matching in a static graph, by Edmonds' primal-dual method.
//!
//! Duals are doubled, so that they stay whole: for each edge, those of its ends and of the blossoms
//! that hold it come to at least twice its weight, and to just that if it is matched. The matching is
//! heaviest once every free vertex has a dual of 0. One tree at a time grows from a free vertex, until
//! it meets another or an even vertex's dual runs out. A search touches only what its tree reaches;
//! rustworkx's resets the whole graph for each vertex, and cannot be stopped.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tgraph_core::work::{Halt, Meter};

use super::nesting::{Label, NONE, Nesting};
use crate::conflicts::Conflicts;
use crate::instance::Worth;

/// Each track's mate in a heaviest matching.
pub(super) fn mates(graph: &Conflicts, meter: &mut Meter) -> Result<Vec<usize>, Halt> {
    let heaviest = |track| graph.track(track).map(|s| graph.slot_weight(s)).max();
    let duals = (0..graph.track_count()).map(|track| heaviest(track).unwrap_or(0).into());
    let mut search = Search {
        graph,
        nesting: Nesting::new(duals),
        entries: vec![[NONE; 2]; 2 * graph.track_count()],
        visits: vec![0; 2 * graph.track_count()],
        labelled: Vec::new(),
        unscanned: Vec::new(),
        events: BinaryHeap::new(),
        serial: 0,
        exit: (0, [NONE; 2]),
    };
    for root in 0..graph.track_count() {
        if search.nesting.mates[root] == NONE && search.nesting.vertex_dual(root) > 0 {
            search.grow_from(root, meter)?;
        }
    }
    Ok(search.nesting.mates)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    /// The edge from this even vertex, at this slot of it, may have become tight.
    Tight(u32, u32),
    /// The dual of this odd blossom may have run out.
    Spent(u32),
}

struct Search<'a> {
    graph: &'a Conflicts,
    nesting: Nesting,
    /// For each node of the tree, the edge into it from its parent.
    entries: Vec<[usize; 2]>,
    /// For each node, the latest search for a common ancestor that passed it.
    visits: Vec<u64>,
    labelled: Vec<usize>,
    /// Vertices that have just become even, or left the tree.
    unscanned: Vec<usize>,
    events: BinaryHeap<Reverse<(Worth, u64, Event)>>,
    /// Orders events of one time, so that the tree grows breadth first.
    serial: u64,
    /// The earliest known end of the search: its time, an even vertex, and that vertex's new mate.
    exit: (Worth, [usize; 2]),
}

impl Search<'_> {
    fn grow_from(&mut self, root: usize, meter: &mut Meter) -> Result<(), Halt> {
        self.exit.0 = Worth::MAX;
        self.attach(root, Label::Even, [NONE; 2]);
        loop {
            while let Some(vertex) = self.unscanned.pop() {
                meter.spend(20 + 20 * self.graph.track(vertex).len() as u64)?;
                self.scan(vertex);
            }
            let next = self.events.pop().filter(|next| next.0.0 < self.exit.0);
            let Some(Reverse((time, _, event))) = next else {
                break;
            };
            self.nesting.now = time;
            match event {
                Event::Tight(even, slot) => self.follow(even as usize, slot as usize),
                Event::Spent(blossom) => self.expand(blossom as usize),
            }
        }
        self.nesting.now = self.exit.0;
        self.augment(self.exit.1);
        for node in self.labelled.drain(..) {
            self.nesting.set_label(node, Label::Outside);
        }
        self.nesting.now = 0;
        self.events.clear();
        Ok(())
    }

    fn attach(&mut self, node: usize, label: Label, entry: [usize; 2]) {
        self.enter(node, label, entry);
        if label == Label::Even {
            self.nesting.list_vertices(node, &mut self.unscanned);
        } else if let Some(dual) = self.nesting.blossom_dual(node) {
            self.schedule(dual / 2, Event::Spent(node as u32));
        }
    }

    fn enter(&mut self, node: usize, label: Label, entry: [usize; 2]) {
        self.nesting.set_label(node, label);
        self.entries[node] = entry;
        self.labelled.push(node);
    }

    fn schedule(&mut self, delay: Worth, event: Event) {
        let time = self.nesting.now + delay;
        if time < self.exit.0 {
            self.serial += 1;
            self.events.push(Reverse((time, self.serial, event)));
        }
    }

    fn offer_exit(&mut self, delay: Worth, edge: [usize; 2]) {
        self.exit = self.exit.min((self.nesting.now + delay, edge));
    }

    fn label_of(&self, vertex: usize) -> Label {
        self.nesting.label(self.nesting.top(vertex))
    }

    fn slack(&self, vertex: usize, slot: usize) -> Worth {
        let partner = self.graph.slots[slot].partner();
        let duals = self.nesting.vertex_dual(vertex) + self.nesting.vertex_dual(partner);
        duals - 2 * Worth::from(self.graph.slot_weight(slot))
    }

    fn scan(&mut self, vertex: usize) {
        let is_even = self.label_of(vertex) == Label::Even;
        if is_even {
            self.offer_exit(self.nesting.vertex_dual(vertex), [vertex, NONE]);
        }
        for slot in self.graph.track(vertex) {
            let partner = self.graph.slots[slot].partner();
            if is_even {
                self.watch(vertex, slot);
            } else if self.label_of(partner) == Label::Even {
                self.watch(partner, self.graph.across(slot));
            }
        }
    }

    /// Notes when an edge from an even vertex will be tight.
    fn watch(&mut self, even: usize, slot: usize) {
        let partner = self.graph.slots[slot].partner();
        let other = self.nesting.top(partner);
        let event = Event::Tight(even as u32, slot as u32);
        match self.nesting.label(other) {
            Label::Outside if self.nesting.mates[self.nesting.base(other)] == NONE => {
                self.offer_exit(self.slack(even, slot), [even, partner]);
            }
            Label::Outside => self.schedule(self.slack(even, slot), event),
            // Tight edges join the whole tree, so its duals have one parity.
            Label::Even if other != self.nesting.top(even) => {
                self.schedule(self.slack(even, slot) / 2, event);
            }
            _ => {}
        }
    }

    fn follow(&mut self, even: usize, slot: usize) {
        let partner = self.graph.slots[slot].partner();
        let other = self.nesting.top(partner);
        if other == self.nesting.top(even) || self.slack(even, slot) != 0 {
            return;
        }
        match self.nesting.label(other) {
            Label::Outside => {
                let base = self.nesting.base(other);
                let mate = self.nesting.mates[base];
                self.attach(other, Label::Odd, [even, partner]);
                self.attach(self.nesting.top(mate), Label::Even, [base, mate]);
            }
            Label::Even => self.shrink([even, partner]),
            Label::Odd => {}
        }
    }

    fn parent(&self, node: usize) -> Option<usize> {
        let [from, _] = self.entries[node];
        (from != NONE).then(|| self.nesting.top(from))
    }

    /// The two climbs take turns, so neither overshoots far.
    fn common_ancestor(&mut self, [mut node, other]: [usize; 2]) -> usize {
        self.serial += 1;
        let mut waiting = Some(other);
        while std::mem::replace(&mut self.visits[node], self.serial) != self.serial {
            let above = self.parent(node);
            (node, waiting) = match waiting {
                Some(other) => (other, above),
                None => (above.unwrap_or(node), None),
            };
        }
        node
    }

    /// Shrinks the odd cycle that an edge between two even nodes closes.
    fn shrink(&mut self, edge: [usize; 2]) {
        let ends = edge.map(|vertex| self.nesting.top(vertex));
        let ancestor = self.common_ancestor(ends);
        let climb = |end| {
            std::iter::successors(Some(end), |&node| self.parent(node))
                .take_while(|&node| node != ancestor)
        };
        let down = |node: usize| (self.nesting.top(self.entries[node][0]), self.entries[node]);
        let up = |node: usize| (node, [self.entries[node][1], self.entries[node][0]]);
        let mut cycle: Vec<_> = climb(ends[0]).map(down).collect();
        cycle.reverse();
        cycle.push((ends[0], edge));
        cycle.extend(climb(ends[1]).map(up));
        for &(child, _) in &cycle {
            if self.nesting.label(child) == Label::Odd {
                self.nesting.list_vertices(child, &mut self.unscanned);
            }
        }
        let blossom = self.nesting.shrink(cycle);
        self.enter(blossom, Label::Even, self.entries[ancestor]);
    }

    /// Replaces an odd blossom by the even path through it, from its entry to its base.
    fn expand(&mut self, blossom: usize) {
        // It may since have been shrunk into an even one.
        if self.nesting.label(blossom) != Label::Odd {
            return;
        }
        let mut entry = self.entries[blossom];
        let cycle = self.nesting.expand(blossom);
        let entered = self.nesting.top(entry[1]);
        let mut place = cycle.iter().take_while(|link| link.0 != entered).count();
        let is_forward = place % 2 == 1;
        for label in [Label::Odd, Label::Even].into_iter().cycle() {
            self.attach(cycle[place].0, label, entry);
            if place == 0 {
                break;
            }
            if is_forward {
                (entry, place) = (cycle[place].1, (place + 1) % cycle.len());
            } else {
                place -= 1;
                entry = [cycle[place].1[1], cycle[place].1[0]];
            }
        }
        for (child, _) in cycle {
            if self.nesting.label(child) == Label::Outside {
                self.nesting.list_vertices(child, &mut self.unscanned);
            }
        }
    }

    /// Gives an even vertex a new mate or none, and swaps the edges on its path to the root.
    fn augment(&mut self, [mut even, mut mate]: [usize; 2]) {
        if mate != NONE {
            self.nesting.rematch(mate, even);
        }
        self.nesting.rematch(even, mate);
        while let Some(odd) = self.parent(self.nesting.top(even)) {
            [even, mate] = self.entries[odd];
            self.nesting.rematch(mate, even);
            self.nesting.rematch(even, mate);
        }
    }
}
