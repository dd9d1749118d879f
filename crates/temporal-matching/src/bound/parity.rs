//! Sums of rows, modulo 2, whose odd columns cost little.
//!
//! Gauss-Jordan elimination clears the dearest columns first, so each row ends with one of them and
//! otherwise only cheaper ones. Koster, Zymolka and Kutschka use this to find {0, 1/2}-cuts.

use tgraph_core::work::{Halt, Meter};

/// A matrix of bits, row by row.
pub(super) struct Matrix {
    words: Vec<u64>,
    width: usize,
}

impl Matrix {
    pub(super) fn new(rows: usize, columns: usize) -> Self {
        let width = columns.div_ceil(64).max(1);
        Self {
            words: vec![0; rows * width],
            width,
        }
    }

    pub(super) fn flip(&mut self, row: usize, column: usize) {
        self.words[row * self.width + column / 64] ^= 1 << (column % 64);
    }

    /// The columns that are set in a row, from the first.
    pub(super) fn ones(&self, row: usize) -> impl Iterator<Item = usize> + Clone {
        let words = self.words[row * self.width..][..self.width]
            .iter()
            .enumerate();
        words.flat_map(|(index, &word)| {
            let some = |bits: u64| (bits != 0).then_some(bits);
            std::iter::successors(some(word), move |bits| some(bits & (bits - 1)))
                .map(move |bits| 64 * index + bits.trailing_zeros() as usize)
        })
    }

    /// Adds rows to each other until each row's first column is set in no other.
    pub(super) fn eliminate(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let (width, rows) = (self.width, self.words.len() / self.width);
        let mut pivot = vec![0; width];
        for row in 0..rows {
            let Some(column) = self.ones(row).next() else {
                continue;
            };
            pivot.copy_from_slice(&self.words[row * width..][..width]);
            let (word, mut additions) = (column / 64, 0);
            for (other, words) in self.words.chunks_exact_mut(width).enumerate() {
                if words[word] >> (column % 64) & 1 == 1 && other != row {
                    additions += 1;
                    for (bits, added) in words[word..].iter_mut().zip(&pivot[word..]) {
                        *bits ^= added;
                    }
                }
            }
            meter.spend((rows / 2 + additions * (8 + (width - word) / 4)) as u64)?;
        }
        Ok(())
    }
}
