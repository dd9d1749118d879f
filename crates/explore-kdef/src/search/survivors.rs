//! Skipping what has been removed from an array.

/// A range of indices from which some are removed, and the next survivor is found quickly.
pub(super) struct Survivors(Vec<u32>);

impl Survivors {
    pub(super) fn new(count: usize) -> Self {
        Self((0..=count as u32).collect())
    }

    pub(super) fn remove(&mut self, index: usize) {
        self.0[index] += 1;
    }

    pub(super) fn next(&mut self, mut index: usize) -> usize {
        while self.0[index] as usize != index {
            self.0[index] = self.0[self.0[index] as usize];
            index = self.0[index] as usize;
        }
        index
    }
}
