//! Finds the boardings that a search has not yet taken, or only after more rides.

/// For each position, the fewest rides with which it was taken, in a segment tree of maxima.
pub(super) struct Untaken {
    /// In heap order from 1, with the leaves in the second half.
    nodes: Vec<u32>,
}

impl Untaken {
    pub(super) fn bytes(count: usize) -> u128 {
        8 * count.next_power_of_two() as u128
    }

    pub(super) fn new(count: usize) -> Self {
        Self {
            nodes: vec![u32::MAX; 2 * count.next_power_of_two()],
        }
    }

    /// The first position from `start` on that was not taken with at most `rides`. It may lie past
    /// the last real one.
    #[inline]
    pub(super) fn next(&self, start: usize, rides: u32) -> usize {
        let leaves = self.nodes.len() / 2;
        if start >= leaves {
            return leaves;
        }
        let mut node = leaves + start;
        while self.nodes[node] <= rides {
            // On to the largest subtree that starts just after this one.
            node += 1;
            node >>= node.trailing_zeros();
            if node == 1 {
                return leaves;
            }
        }
        while node < leaves {
            node = 2 * node + usize::from(self.nodes[2 * node] <= rides);
        }
        node - leaves
    }

    #[inline]
    pub(super) fn take(&mut self, position: usize, rides: u32) {
        let mut node = self.nodes.len() / 2 + position;
        self.nodes[node] = rides;
        while node > 1 {
            let most = self.nodes[node].max(self.nodes[node ^ 1]);
            node /= 2;
            if self.nodes[node] == most {
                break;
            }
            self.nodes[node] = most;
        }
    }
}
