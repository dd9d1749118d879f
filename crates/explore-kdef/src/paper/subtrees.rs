//! Balanced subtree covers: Lemmas 3.1 and 3.2 of Erlebach and Spooner.

use std::cmp::Reverse;

use tgraph_core::Vertex;

use super::SpanningTree;

/// A connected part of a tree, with at least one edge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subtree {
    // A closed walk over each edge twice. A subtree hanging from a vertex is a slice of it.
    tour: Vec<Vertex>,
}

impl Subtree {
    /// The number of edges.
    pub fn size(&self) -> usize {
        self.tour.len() / 2
    }

    /// The closed walk that crosses each edge twice. The last vertex leads back to the first.
    pub fn tour(&self) -> &[Vertex] {
        &self.tour
    }

    /// Lemma 3.1: two edge-disjoint subtrees, each with between a third and two thirds of the
    /// edges. `None` for a single edge.
    pub fn split(&self) -> Option<(Self, Self)> {
        let size = self.size();
        if size < 2 {
            return None;
        }
        let mut tour = self.tour.clone();
        tour.rotate_left(self.centroid_position());
        let centroid = tour[0];
        let mut branches: Vec<&[Vertex]> = tour.chunk_by(|_, &next| next != centroid).collect();
        // No branch of a centroid exceeds two thirds. So either the largest is a part on its own,
        // or all are below a third and cannot overshoot.
        branches.sort_by_key(|branch| Reverse(branch.len()));
        let (mut first, mut second) = (Vec::new(), Vec::new());
        for branch in branches {
            let part = if 3 * (first.len() / 2) < size {
                &mut first
            } else {
                &mut second
            };
            part.extend_from_slice(branch);
        }
        Some((Self { tour: first }, Self { tour: second }))
    }

    /// A position of the first vertex to be finished that has over half the vertices below it.
    fn centroid_position(&self) -> usize {
        let mut ancestors = vec![0];
        for position in 1..self.tour.len() {
            match ancestors[..] {
                [.., parent, entered] if self.tour[parent] == self.tour[position] => {
                    let vertices_below = (position - entered).div_ceil(2);
                    if 2 * vertices_below > self.size() + 1 {
                        return entered;
                    }
                    ancestors.pop();
                }
                _ => ancestors.push(position),
            }
        }
        // The root's last child is still open: the step back from it closes the tour.
        let entered = ancestors[ancestors.len() - 1];
        let vertices_below = (self.tour.len() - entered).div_ceil(2);
        if 2 * vertices_below > self.size() + 1 {
            entered
        } else {
            0
        }
    }
}

/// Edge-disjoint subtrees, of which the largest has at most three times the edges of the smallest.
///
/// # Examples
///
/// ```
/// use explore_kdef::paper::{BalancedCover, SpanningTree};
/// use explore_kdef::tgraph_core::Vertex;
///
/// let star = (1..=12).map(|leaf| (Vertex::new(0), Vertex::new(leaf)));
/// let mut cover = BalancedCover::new(&SpanningTree::new(13, star)?);
/// assert!(cover.refine());
/// let sizes: Vec<_> = cover.subtrees().iter().map(|subtree| subtree.size()).collect();
/// assert_eq!(sizes, [4, 8]);
/// # Ok::<(), explore_kdef::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BalancedCover {
    subtrees: Vec<Subtree>,
}

impl BalancedCover {
    /// The cover of `tree` by itself.
    pub fn new(tree: &SpanningTree) -> Self {
        let tour = super::DfsTour::new(tree).vertices().to_vec();
        Self {
            subtrees: if tour.is_empty() {
                Vec::new()
            } else {
                vec![Subtree { tour }]
            },
        }
    }

    /// The subtrees.
    pub fn subtrees(&self) -> &[Subtree] {
        &self.subtrees
    }

    /// Lemma 3.2: splits the largest subtree in two. Returns `false` if all are single edges.
    pub fn refine(&mut self) -> bool {
        let Some(largest) = self
            .subtrees
            .iter_mut()
            .max_by_key(|subtree| subtree.size())
        else {
            return false;
        };
        let Some((first, second)) = largest.split() else {
            return false;
        };
        *largest = first;
        self.subtrees.push(second);
        true
    }

    /// Takes out the subtree at `index`, if there is one. The rest stay balanced.
    pub fn remove(&mut self, index: usize) -> Option<Subtree> {
        (index < self.subtrees.len()).then(|| self.subtrees.remove(index))
    }
}
