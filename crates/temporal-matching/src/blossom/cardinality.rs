//! Maximum matching in a static graph, by Edmonds' blossoms.
//!
//! Each phase grows a tree from every free vertex at once and augments wherever two trees meet, so a
//! few linear phases suffice in practice. One search for each vertex, as in petgraph, takes quadratic
//! time on large sparse graphs.

use tgraph_core::work::{Halt, Meter};

use super::nesting::NONE;
use crate::conflicts::Conflicts;

/// Each track's mate in a largest matching.
pub(super) fn mates(graph: &Conflicts, meter: &mut Meter) -> Result<Vec<usize>, Halt> {
    let mut mates = vec![NONE; graph.track_count()];
    while Forest::new(&mut mates).augment(graph, meter)? {}
    Ok(mates)
}

#[derive(Clone, Copy)]
struct Node {
    /// The free vertex whose tree this is in.
    root: usize,
    /// Whether an alternating path of even length leads here from the root.
    is_even: bool,
    /// The next vertex toward the root, for a path that arrives by this vertex's matched edge.
    link: usize,
    /// The parent in a union-find whose roots are the bases of blossoms.
    blossom: usize,
    /// The latest search for a common base that passed here.
    visit: usize,
}

struct Forest<'a> {
    mates: &'a mut [usize],
    nodes: Vec<Node>,
    /// The even vertices, in the order in which to scan them.
    queue: Vec<usize>,
    visits: usize,
}

impl<'a> Forest<'a> {
    fn new(mates: &'a mut [usize]) -> Self {
        let node = |vertex: usize| Node {
            root: if mates[vertex] == NONE { vertex } else { NONE },
            is_even: mates[vertex] == NONE,
            link: NONE,
            blossom: vertex,
            visit: 0,
        };
        Self {
            nodes: (0..mates.len()).map(node).collect(),
            queue: (0..mates.len()).filter(|&v| mates[v] == NONE).collect(),
            mates,
            visits: 0,
        }
    }

    /// Runs one phase, and says whether the matching grew.
    fn augment(&mut self, graph: &Conflicts, meter: &mut Meter) -> Result<bool, Halt> {
        meter.spend(10 * self.nodes.len() as u64)?;
        let mut grew = false;
        let mut scanned = 0;
        while let Some(&v) = self.queue.get(scanned) {
            scanned += 1;
            let root = self.nodes[v].root;
            for slot in &graph.slots[graph.track(v)] {
                // A tree whose root is matched has been used in this phase.
                if self.mates[root] != NONE {
                    break;
                }
                meter.spend(20)?;
                let w = slot.partner();
                let other = self.nodes[w];
                if other.root == NONE {
                    self.extend(v, w);
                } else if other.is_even && other.root == root {
                    self.shrink(v, w, meter)?;
                } else if other.is_even && self.mates[other.root] == NONE {
                    self.flip(v, w);
                    self.flip(w, v);
                    grew = true;
                }
            }
        }
        Ok(grew)
    }

    /// Hangs the matched vertex `w` and its mate below `v`.
    fn extend(&mut self, v: usize, w: usize) {
        let (root, mate) = (self.nodes[v].root, self.mates[w]);
        self.nodes[w].root = root;
        self.nodes[w].link = v;
        self.nodes[mate].root = root;
        self.make_even(mate);
    }

    fn make_even(&mut self, vertex: usize) {
        if !self.nodes[vertex].is_even {
            self.nodes[vertex].is_even = true;
            self.queue.push(vertex);
        }
    }

    /// Matches `v` with `w`, and swaps the edges on the path from `v` to its root.
    fn flip(&mut self, mut v: usize, mut w: usize) {
        loop {
            w = std::mem::replace(&mut self.mates[v], w);
            if w == NONE {
                return;
            }
            v = self.nodes[w].link;
            self.mates[w] = v;
        }
    }

    fn base(&mut self, mut vertex: usize) -> usize {
        while self.nodes[vertex].blossom != vertex {
            self.nodes[vertex].blossom = self.nodes[self.nodes[vertex].blossom].blossom;
            vertex = self.nodes[vertex].blossom;
        }
        vertex
    }

    /// The lowest base above both vertices. The two walks take turns, so neither overshoots far.
    fn common_base(&mut self, mut v: usize, mut w: usize) -> usize {
        self.visits += 1;
        loop {
            if v != NONE {
                v = self.base(v);
                if std::mem::replace(&mut self.nodes[v].visit, self.visits) == self.visits {
                    return v;
                }
                v = self.nodes.get(self.mates[v]).map_or(NONE, |mate| mate.link);
            }
            (v, w) = (w, v);
        }
    }

    /// Shrinks the odd cycle that the edge between two even vertices of one tree closes.
    fn shrink(&mut self, v: usize, w: usize, meter: &mut Meter) -> Result<(), Halt> {
        let base = self.common_base(v, w);
        for (mut even, mut before) in [(v, w), (w, v)] {
            while self.base(even) != base {
                meter.spend(20)?;
                self.nodes[even].link = before;
                before = self.mates[even];
                self.make_even(before);
                for vertex in [even, before] {
                    if self.nodes[vertex].blossom == vertex {
                        self.nodes[vertex].blossom = base;
                    }
                }
                even = self.nodes[before].link;
            }
        }
        Ok(())
    }
}
