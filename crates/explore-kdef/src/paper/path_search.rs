//! Shortest paths inside a 2-edge-connected component.

use tgraph_core::Vertex;

use super::ComponentTree;

/// Each hop of a path: the vertex entered, and the edge.
pub(super) type Path = Vec<(Vertex, u32)>;

/// How many edges a search may look at once the shared allowance is spent.
pub(super) const LEAST_ALLOWANCE: usize = 256;

/// Breadth-first searches that share an allowance of edges to look at.
pub(super) struct PathSearch<'a> {
    tree: &'a ComponentTree,
    entered_by: Vec<Option<(Vertex, u32)>>,
    queue: Vec<Vertex>,
    allowance: usize,
}

impl<'a> PathSearch<'a> {
    pub(super) fn new(tree: &'a ComponentTree, allowance: usize) -> Self {
        let entered_by = vec![None; tree.adjacency.vertex_count()];
        Self {
            tree,
            entered_by,
            queue: Vec::new(),
            allowance,
        }
    }

    /// A shortest path to a target other than `from`, unless the allowance runs out.
    pub(super) fn path(
        &mut self,
        from: Vertex,
        may_enter: impl Fn(Vertex, u32) -> bool,
        is_target: impl Fn(Vertex) -> bool,
    ) -> Option<Path> {
        for vertex in self.queue.drain(..) {
            self.entered_by[vertex.index()] = None;
        }
        self.queue.push(from);
        self.allowance = self.allowance.max(LEAST_ALLOWANCE);
        let mut next = 0;
        while let Some(&at) = self.queue.get(next) {
            next += 1;
            for &(to, edge) in self.tree.adjacency.neighbours(at) {
                self.allowance = self.allowance.checked_sub(1)?;
                let is_new = to != from && self.entered_by[to.index()].is_none();
                if is_new && self.tree.same_component(at, to) && may_enter(to, edge) {
                    self.entered_by[to.index()] = Some((at, edge));
                    self.queue.push(to);
                    if is_target(to) {
                        return Some(self.path_to(to));
                    }
                }
            }
        }
        None
    }

    fn path_to(&self, mut at: Vertex) -> Path {
        let mut path = Vec::new();
        while let Some((previous, edge)) = self.entered_by[at.index()] {
            path.push((at, edge));
            at = previous;
        }
        path.reverse();
        path
    }
}
