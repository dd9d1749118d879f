//! Compressed sparse rows: many short lists in one array.

use crate::Vertex;

/// Items sorted into dense numbered groups, in one array: adjacency lists, for example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Groups<T> {
    offsets: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy> Groups<T> {
    /// Puts each item in its group, which must be below `count`. A group keeps the order given.
    pub fn new(count: usize, members: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        // Shifted by one, so that filling a group moves its entry from its start to its end.
        let mut offsets = vec![0; count + 2];
        members
            .clone()
            .for_each(|(group, _)| offsets[group + 2] += 1);
        for group in 2..offsets.len() {
            offsets[group] += offsets[group - 1];
        }
        let mut items = match members.clone().next() {
            Some((_, filler)) => vec![filler; offsets[count + 1]],
            None => Vec::new(),
        };
        members.for_each(|(group, item)| {
            items[offsets[group + 1]] = item;
            offsets[group + 1] += 1;
        });
        offsets.pop();
        Self { offsets, items }
    }
}

impl<T> Groups<T> {
    /// No group yet.
    pub(crate) fn empty() -> Self {
        Self {
            offsets: vec![0],
            items: Vec::new(),
        }
    }

    /// Adds a group after the others.
    pub(crate) fn push(&mut self, items: impl IntoIterator<Item = T>) {
        self.items.extend(items);
        self.offsets.push(self.items.len());
    }

    /// The items of all groups, in order.
    #[inline]
    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    /// Where a group lies among the [items](Self::items).
    #[inline]
    pub(crate) fn range(&self, group: usize) -> std::ops::Range<usize> {
        self.offsets[group]..self.offsets[group + 1]
    }

    pub(crate) fn into_items(self) -> Vec<T> {
        self.items
    }

    pub(crate) fn bytes(&self) -> u128 {
        (size_of_val(&*self.offsets) + size_of_val(&*self.items)) as u128
    }

    /// How many groups there are.
    #[inline]
    pub fn count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The items of a group. An unknown group has none.
    #[inline]
    pub fn get(&self, group: usize) -> &[T] {
        match self.offsets.get(group..) {
            Some(&[start, end, ..]) => &self.items[start..end],
            _ => &[],
        }
    }

    /// Sorts each group, stably.
    pub fn sort_each_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        for range in self.offsets.windows(2) {
            self.items[range[0]..range[1]].sort_by_key(&key);
        }
    }
}

/// For each vertex, its neighbours in the order of `edges`, each with the position of its edge.
pub fn neighbour_lists(vertex_count: usize, edges: &[(Vertex, Vertex)]) -> Groups<(Vertex, u32)> {
    let ends = edges
        .iter()
        .zip(0..)
        .flat_map(|(&(u, v), edge)| [(u.index(), (v, edge)), (v.index(), (u, edge))]);
    Groups::new(vertex_count, ends)
}
