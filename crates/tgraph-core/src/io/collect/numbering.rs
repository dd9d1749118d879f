//! From codes to vertices, numbered in the order of the labels.
//!
//! That order depends on neither the order of the rows nor the number of threads, so files that
//! hold the same graph give the same answers, ties included.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::series::{self, BLOCK, MOST_SERIES, PLAIN_NUMBERS, Series};
use super::vertices::{Code, Vertices, as_small_number};
use crate::io::limits;
use crate::{Contact, Labels, Vertex};

/// The codes that are in use, and in the end the vertex of each.
pub(super) struct Numbering {
    numbers: CodeSet,
    series: [CodeSet; MOST_SERIES],
    /// A name may have come from a row that was then left out.
    is_used: Vec<bool>,
    of_name: Vec<Vertex>,
}

impl Numbering {
    pub(super) fn new(vertices: &Vertices, contacts: &[Contact]) -> Self {
        let mut all = Self {
            numbers: CodeSet::default(),
            series: Default::default(),
            is_used: vec![false; vertices.names().len()],
            of_name: Vec::new(),
        };
        vertices.declared.iter().for_each(|&code| all.mark(code));
        let mut unmarked = contacts;
        while let Some((contact, later)) = all.numbers.insert_ends(unmarked).split_first() {
            all.mark(contact.u.id());
            all.mark(contact.v.id());
            unmarked = later;
        }
        all
    }

    #[inline(always)]
    #[expect(
        clippy::inline_always,
        reason = "a call for each end slows reading measurably"
    )]
    fn mark(&mut self, code: Code) {
        match (
            code.checked_sub(PLAIN_NUMBERS),
            code.checked_sub(Vertices::FIRST_NAME),
        ) {
            (None, _) => self.numbers.insert(code),
            (Some(place), None) => self.series[(place / BLOCK) as usize].insert(place % BLOCK),
            (_, Some(name)) => self.is_used[name as usize] = true,
        }
    }

    #[inline]
    fn vertex(&self, code: Code) -> Vertex {
        match (
            code.checked_sub(PLAIN_NUMBERS),
            code.checked_sub(Vertices::FIRST_NAME),
        ) {
            (None, _) => self.numbers.vertex(code),
            (Some(place), None) => self.series[(place / BLOCK) as usize].vertex(place % BLOCK),
            (_, Some(name)) => self.of_name[name as usize],
        }
    }

    /// What the labels that had no table will take.
    pub(super) fn bytes(&self, vertices: &Vertices) -> u128 {
        let stems = vertices.series.iter().map(|series| series.stem.len());
        let sets = std::iter::once((&self.numbers, 0)).chain(self.series.iter().zip(stems));
        let bytes = |(set, stem): (&CodeSet, usize)| {
            let count: u32 = set.words.iter().map(|word| word.count_ones()).sum();
            u128::from(count) * (limits::BYTES_PER_NUMBER + stem as u128)
                + 12 * set.words.len() as u128
        };
        sets.map(bytes).sum()
    }

    /// The labels in order. The ends of the contacts become their vertices.
    pub(super) fn apply(mut self, vertices: &Vertices, contacts: &mut [Contact]) -> Labels {
        let (mut labels, mut digits) = (Labels::new(), itoa::Buffer::new());
        let mut is_identity = vertices.kinds_of_word() == 0;
        self.numbers.number(&mut labels, |number, labels| {
            is_identity &= labels.push_distinct(digits.format(number)).id() == number;
        });
        self.number_words(vertices, &mut labels);
        if !is_identity {
            contacts
                .par_iter_mut()
                .with_min_len(1 << 14)
                .for_each(|contact| {
                    contact.u = self.vertex(contact.u.id());
                    contact.v = self.vertex(contact.v.id());
                });
        }
        labels
    }

    /// Numbers the names of the table, with each series in its place among them.
    fn number_words(&mut self, vertices: &Vertices, labels: &mut Labels) {
        let mut names: Vec<_> = (vertices.texts())
            .filter(|&(_, name)| self.is_used[name])
            .map(|(text, name)| (rough_key(&text), text, name))
            .collect();
        names.par_sort_unstable_by(|a, b| {
            (a.0.cmp(&b.0)).then_with(|| natural_key(&a.1).cmp(&natural_key(&b.1)))
        });
        let mut series: Vec<_> = vertices.series.iter().zip(&mut self.series).collect();
        series.sort_by(|a, b| b.0.stem.cmp(&a.0.stem));
        let mut label = String::new();
        let mut number = |(series, set): (&Series, &mut CodeSet), labels: &mut Labels| {
            set.number(labels, |offset, labels| {
                series.spell(offset, &mut label);
                labels.push_distinct(&label);
            });
        };
        self.of_name = vec![Vertex::default(); self.is_used.len()];
        for spellings in names.chunk_by(|a, b| a.0 == b.0 && a.1 == b.1) {
            let text = &spellings[0].1;
            let comes_first =
                |next: &mut (&Series, _)| (next.0.stem.as_bytes(), 1, &[][..]) < natural_key(text);
            while let Some(next) = series.pop_if(comes_first) {
                number(next, labels);
            }
            let vertex = labels.push_distinct(text);
            for &(.., name) in spellings {
                self.of_name[name] = vertex;
            }
        }
        series
            .into_iter()
            .rev()
            .for_each(|next| number(next, labels));
    }
}

/// Small numbers as bits, whose vertices follow one another.
#[derive(Default)]
struct CodeSet {
    words: Vec<u64>,
    /// The vertex of the first number in each word.
    first: Vec<u32>,
}

impl CodeSet {
    #[inline]
    fn insert(&mut self, number: u32) {
        let (index, bit) = (number as usize / 64, 1 << (number % 64));
        if let Some(word) = self.words.get_mut(index) {
            *word |= bit;
        } else {
            self.words.resize(index, 0);
            self.words.push(bit);
        }
    }

    /// Inserts the ends of contacts up to the first that the set has no room for, and returns the
    /// rest. Since the set cannot grow here, its place and length stay in registers.
    #[inline]
    fn insert_ends<'a>(&mut self, contacts: &'a [Contact]) -> &'a [Contact] {
        let words = self.words.as_mut_slice();
        for (index, contact) in contacts.iter().enumerate() {
            for end in [contact.u.index(), contact.v.index()] {
                let Some(word) = words.get_mut(end / 64) else {
                    return &contacts[index..];
                };
                *word |= 1 << (end % 64);
            }
        }
        &[]
    }

    /// `push` must add the label of each number in turn.
    fn number(&mut self, labels: &mut Labels, mut push: impl FnMut(u32, &mut Labels)) {
        self.first.reserve_exact(self.words.len());
        for (index, &word) in self.words.iter().enumerate() {
            self.first.push(labels.len() as u32);
            let mut rest = word;
            while rest != 0 {
                push(index as u32 * 64 + rest.trailing_zeros(), labels);
                rest &= rest - 1;
            }
        }
    }

    #[inline]
    fn vertex(&self, number: u32) -> Vertex {
        let word = number as usize / 64;
        let smaller = self.words[word] & ((1 << (number % 64)) - 1);
        Vertex::new(self.first[word] + smaller.count_ones())
    }
}

/// The order in which readers number vertices: `9`, `10`, `v2`, `v10`.
pub fn label_order(a: &str, b: &str) -> Ordering {
    let key = |label| {
        let number = as_small_number(str::as_bytes(label));
        (number.is_none(), number, natural_key(label))
    };
    key(a).cmp(&key(b))
}

/// Puts `v2` before `v10`.
pub(super) fn natural_key(label: &str) -> (&[u8], usize, &[u8]) {
    let (stem, number) = series::split(label.as_bytes());
    (stem, number.len(), number)
}

/// A number that never contradicts [`natural_key`], and settles most comparisons without the text.
fn rough_key(label: &str) -> u128 {
    let (stem, digits, number) = natural_key(label);
    let mut head = [0; 8];
    let shown = stem.len().min(head.len());
    head[..shown].copy_from_slice(&stem[..shown]);
    let tail = if stem.len() > head.len() || stem.contains(&0) {
        u64::MAX
    } else if digits > 18 {
        u64::MAX - 1
    } else {
        // The leading one puts shorter numbers first.
        (number.iter()).fold(1, |value, digit| value * 10 + u64::from(digit - b'0'))
    };
    u128::from(u64::from_be_bytes(head)) << 64 | u128::from(tail)
}
