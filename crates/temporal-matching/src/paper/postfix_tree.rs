//! Δ-postfix trees and their separators.

use std::ops::RangeInclusive;

use tgraph_core::Time;

use crate::Error;
use crate::error::positive;

/// A node of a [`PostfixTree`], known by the leaves below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node {
    first: u64,
    last: u64,
}

impl Node {
    /// The leaves below this node.
    pub fn leaves(self) -> RangeInclusive<u64> {
        self.first..=self.last
    }

    /// The left and right child, unless this is a leaf.
    pub fn children(self) -> Option<[Self; 2]> {
        let Self { first, last } = self;
        let middle = first.midpoint(last);
        (first < last).then(|| {
            [(first, middle), (middle + 1, last)].map(|(first, last)| Self { first, last })
        })
    }
}

/// A full binary tree of depth ⌈log₂ Δ⌉ whose leaves, 1 to Δ from left to right, are the steps of a
/// window (Definition 1).
///
/// A contact is a path from the root to its step. The steps that a contact outside the window blocks
/// are cut off by a separator of at most ⌈log₂ Δ⌉ nodes (Lemma 1). No node is stored, so any Δ is cheap.
///
/// # Examples
///
/// ```
/// use temporal_matching::paper::PostfixTree;
///
/// let tree = PostfixTree::new(8)?;
/// let separator = tree.separator(1..=3)?;
/// assert_eq!(separator.iter().map(|node| node.leaves()).collect::<Vec<_>>(), [1..=2, 3..=3]);
/// assert!(tree.path(2)?.iter().any(|node| separator.contains(node)));
/// assert!(!tree.path(4)?.iter().any(|node| separator.contains(node)));
/// # Ok::<(), temporal_matching::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PostfixTree {
    root: Node,
}

impl PostfixTree {
    /// The tree with `delta` leaves.
    ///
    /// # Errors
    ///
    /// If `delta` is not positive.
    pub fn new(delta: Time) -> Result<Self, Error> {
        positive("Δ", delta).map(Self::with_leaves)
    }

    pub(super) fn with_leaves(last: u64) -> Self {
        let root = Node { first: 1, last };
        Self { root }
    }

    /// The node above all leaves.
    pub fn root(self) -> Node {
        self.root
    }

    /// The edges on the longest path from the root to a leaf: ⌈log₂ Δ⌉. Other paths may be one shorter.
    pub fn depth(self) -> u32 {
        self.root.last.next_power_of_two().ilog2()
    }

    /// The nodes from the root down to `leaf`.
    ///
    /// # Errors
    ///
    /// If the tree has no such leaf.
    pub fn path(self, leaf: u64) -> Result<Vec<Node>, Error> {
        self.check(leaf)?;
        Ok(self.descend(leaf).collect())
    }

    /// The highest nodes that have only these `leaves` below them, from left to right (Definition 2).
    ///
    /// A leaf's path meets the separator exactly if the leaf is in the range. The separator of all
    /// leaves, which the paper leaves out, is the root.
    ///
    /// # Errors
    ///
    /// If the range is not empty and reaches outside the tree.
    pub fn separator(self, leaves: RangeInclusive<u64>) -> Result<Vec<Node>, Error> {
        if !leaves.is_empty() {
            self.check(*leaves.start())?;
            self.check(*leaves.end())?;
        }
        Ok(self.cut_off(leaves).collect())
    }

    fn check(self, leaf: u64) -> Result<(), Error> {
        if self.root.leaves().contains(&leaf) {
            Ok(())
        } else {
            Err(tgraph_core::Error::invalid("leaf", leaf, "from 1 to Δ").into())
        }
    }

    /// [`path`](Self::path), for a leaf that is known to exist.
    pub(super) fn descend(self, leaf: u64) -> impl Iterator<Item = Node> {
        std::iter::successors(Some(self.root), move |node| {
            let [left, right] = node.children()?;
            Some(if leaf <= left.last { left } else { right })
        })
    }

    /// [`separator`](Self::separator), for leaves that are known to exist.
    pub(super) fn cut_off(self, leaves: RangeInclusive<u64>) -> impl Iterator<Item = Node> {
        let (mut next, last) = leaves.into_inner();
        std::iter::from_fn(move || {
            if next > last {
                return None;
            }
            let fits = |node: &Node| node.first == next && node.last <= last;
            let node = self.descend(next).find(fits)?;
            next = node.last + 1;
            Some(node)
        })
    }
}
