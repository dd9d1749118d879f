//! Compiles contacts or a timetable into a list of set operations that spreads any sources along all journeys.
//!
//! Simultaneous contacts are untangled here, once, so that each pass over the list is a plain loop.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::graph::elements::Directions;
use crate::{ConnectionGraph, ContactGraph, Rules, Time, Vertex, Window};

/// A set of sources: one for each vertex, then spare ones.
type Slot = u32;

#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    /// Both slots become their union.
    Share(Slot, Slot),
    Add {
        from: Slot,
        to: Slot,
    },
    Copy {
        from: Slot,
        to: Slot,
    },
}

pub(super) struct Program {
    pub(super) operations: Vec<Operation>,
    pub(super) slot_count: usize,
}

/// About the most memory that compiling this many edges takes, with as many at one instant.
pub(super) fn bytes(vertex_count: usize, edges: usize, simultaneous: usize) -> u128 {
    13 * vertex_count as u128 + 36 * edges as u128 + 96 * simultaneous as u128
}

pub(super) fn compile(graph: &ContactGraph, rules: Rules) -> Program {
    let mut compiler = Compiler::new(graph.vertex_count(), graph.range(rules.window).len());
    let mut spare_slots = 0;
    for snapshot in graph.snapshot_ranges(rules.window) {
        compiler.emit_lone_contacts(graph, snapshot, rules.directed);
        if compiler.tangled.is_empty() {
            continue;
        }
        if rules.strict {
            compiler.emit_single_hops();
            spare_slots = spare_slots.max(compiler.members.len());
        } else {
            compiler.emit_closure();
        }
        compiler.forget_tangle();
    }
    Program {
        operations: compiler.operations,
        slot_count: graph.vertex_count() + spare_slots,
    }
}

/// For connections that each leave at one instant. A spare slot holds who is aboard each.
pub(super) fn compile_timetable(graph: &ConnectionGraph, window: Window) -> Program {
    let connections = &graph.connections()[graph.leaving_in(window)];
    let mut compiler = Compiler::new(graph.vertex_count(), 2 * connections.len());
    let mut slot_count = graph.vertex_count();
    let mut under_way: BinaryHeap<Reverse<(Time, Slot, Slot)>> = BinaryHeap::new();
    let mut free = Vec::new();
    let instants = connections.chunk_by(|a, b| a.start == b.start);
    for instant in instants.chain([&[][..]]) {
        let now = instant.first().map_or(window.end, |first| first.start);
        while let Some(&Reverse((arrival, from, to))) = under_way.peek()
            && arrival <= now
        {
            under_way.pop();
            compiler.operations.push(Operation::Add { from, to });
            free.push(from);
        }
        let (chaining, slow) = instant.split_at(instant.partition_point(|c| c.travel == 0));
        if !chaining.is_empty() {
            for connection in chaining {
                compiler.tangle(connection.from, connection.to);
            }
            compiler.emit_closure();
            compiler.forget_tangle();
        }
        for connection in slow {
            let aboard = free.pop().unwrap_or_else(|| {
                slot_count += 1;
                (slot_count - 1) as Slot
            });
            compiler.operations.push(Operation::Copy {
                from: connection.from.id(),
                to: aboard,
            });
            let arrival = connection.arrival(now);
            under_way.push(Reverse((arrival, aboard, connection.to.id())));
        }
    }
    Program {
        operations: compiler.operations,
        slot_count,
    }
}

struct Compiler {
    operations: Vec<Operation>,
    degrees: Vec<u8>,
    /// The snapshot's arcs that share an end with another contact, between positions in `members`.
    tangled: Vec<(u32, u32)>,
    positions: Vec<Option<u32>>,
    members: Vec<Vertex>,
}

impl Compiler {
    fn new(vertex_count: usize, operations: usize) -> Self {
        Self {
            operations: Vec::with_capacity(operations),
            degrees: vec![0; vertex_count],
            tangled: Vec::new(),
            positions: vec![None; vertex_count],
            members: Vec::new(),
        }
    }

    fn tangle(&mut self, from: Vertex, to: Vertex) {
        let arc = (self.position(from), self.position(to));
        self.tangled.push(arc);
    }

    fn forget_tangle(&mut self) {
        self.tangled.clear();
        for member in self.members.drain(..) {
            self.positions[member.index()] = None;
        }
    }

    /// Emits the contacts that share no end with another, and leaves the rest in `tangled`.
    fn emit_lone_contacts(&mut self, graph: &ContactGraph, snapshot: Range<usize>, directed: bool) {
        let ends = || {
            graph.contacts()[snapshot.clone()]
                .iter()
                .flat_map(|contact| [contact.u, contact.v])
        };
        for end in ends() {
            self.degrees[end.index()] = self.degrees[end.index()].saturating_add(1);
        }
        for index in snapshot.clone() {
            let contact = graph.contacts()[index];
            let ways = graph.ways(index, directed);
            if self.degrees[contact.u.index()] > 1 || self.degrees[contact.v.index()] > 1 {
                for arc in ways.orient(contact) {
                    self.tangle(arc.u, arc.v);
                }
            } else if ways == Directions::BOTH {
                self.operations
                    .push(Operation::Share(contact.u.id(), contact.v.id()));
            } else {
                let add = ways.orient(contact).map(|arc| Operation::Add {
                    from: arc.u.id(),
                    to: arc.v.id(),
                });
                self.operations.extend(add);
            }
        }
        for end in ends() {
            self.degrees[end.index()] = 0;
        }
    }

    fn position(&mut self, vertex: Vertex) -> u32 {
        *self.positions[vertex.index()].get_or_insert_with(|| {
            self.members.push(vertex);
            (self.members.len() - 1) as u32
        })
    }

    /// Each arc passes on what its tail held before the snapshot, from a spare slot.
    fn emit_single_hops(&mut self) {
        let first_spare = self.positions.len() as Slot;
        for (member, spare) in self.members.iter().zip(first_spare..) {
            self.operations.push(Operation::Copy {
                from: member.id(),
                to: spare,
            });
        }
        for &(from, to) in &self.tangled {
            self.operations.push(Operation::Add {
                from: first_spare + from,
                to: self.members[to as usize].id(),
            });
        }
    }

    /// Each strong component, in topological order, pools what it holds and passes it on.
    fn emit_closure(&mut self) {
        let snapshot = DiGraph::<(), ()>::from_edges(&self.tangled);
        let slot = |node: petgraph::graph::NodeIndex| self.members[node.index()].id();
        for component in kosaraju_scc(&snapshot).iter().rev() {
            let pool = slot(component[0]);
            let others = component[1..].iter();
            self.operations.extend(others.map(|&node| Operation::Add {
                from: slot(node),
                to: pool,
            }));
            // Every other member is the head of some arc within the component, so it is served too.
            let heads = component.iter().flat_map(|&node| snapshot.neighbors(node));
            self.operations.extend(heads.map(|head| Operation::Add {
                from: pool,
                to: slot(head),
            }));
        }
    }
}
