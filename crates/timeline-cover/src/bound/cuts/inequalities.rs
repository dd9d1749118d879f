//! Inequalities that say how many of some literals can hold at once.

use std::ops::Range;

use super::conflicts::Literal;

#[derive(Default)]
pub(super) struct Inequalities {
    pub(super) literals: Vec<Literal>,
    /// Where each one's literals lie, and how many of them can hold.
    pub(super) list: Vec<(Range<usize>, i32)>,
}

impl Inequalities {
    pub(super) fn push(&mut self, literals: &[Literal], most: usize) {
        let start = self.literals.len();
        self.literals.extend(literals);
        self.literals[start..].sort_unstable();
        self.list.push((start..self.literals.len(), most as i32));
    }
}
