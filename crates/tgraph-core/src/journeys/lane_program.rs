//! Compiles the contacts into a list of set operations that spreads any sources along all journeys.
//!
//! Simultaneous contacts are untangled here, once, so that each pass over the list is a plain loop.

use std::ops::Range;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::elements::Directions;
use crate::{ContactGraph, Rules, Vertex};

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

pub(super) fn compile(graph: &ContactGraph, rules: Rules) -> Program {
    let mut compiler = Compiler {
        graph,
        directed: rules.directed,
        operations: Vec::with_capacity(graph.range(rules.window).len()),
        degrees: vec![0; graph.vertex_count()],
        tangled: Vec::new(),
        positions: vec![None; graph.vertex_count()],
        members: Vec::new(),
    };
    let mut spare_slots = 0;
    for snapshot in graph.snapshot_ranges(rules.window) {
        compiler.emit_lone_contacts(snapshot);
        if compiler.tangled.is_empty() {
            continue;
        }
        if rules.strict {
            compiler.emit_single_hops();
            spare_slots = spare_slots.max(compiler.members.len());
        } else {
            compiler.emit_closure();
        }
        compiler.tangled.clear();
        for member in compiler.members.drain(..) {
            compiler.positions[member.index()] = None;
        }
    }
    Program {
        operations: compiler.operations,
        slot_count: graph.vertex_count() + spare_slots,
    }
}

struct Compiler<'a> {
    graph: &'a ContactGraph,
    directed: bool,
    operations: Vec<Operation>,
    degrees: Vec<u8>,
    /// The snapshot's arcs that share an end with another contact, between positions in `members`.
    tangled: Vec<(u32, u32)>,
    positions: Vec<Option<u32>>,
    members: Vec<Vertex>,
}

impl Compiler<'_> {
    /// Emits the contacts that share no end with another, and leaves the rest in `tangled`.
    fn emit_lone_contacts(&mut self, snapshot: Range<usize>) {
        let graph = self.graph;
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
            let ways = graph.ways(index, self.directed);
            if self.degrees[contact.u.index()] > 1 || self.degrees[contact.v.index()] > 1 {
                for arc in ways.orient(contact) {
                    let arc = (self.position(arc.u), self.position(arc.v));
                    self.tangled.push(arc);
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
        let first_spare = self.graph.vertex_count() as Slot;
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
