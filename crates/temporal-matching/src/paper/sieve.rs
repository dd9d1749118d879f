//! The test that thins a family of sets to a representative one.
//!
//! Sets are offered by falling weight. One is kept only if some obstacle Y avoids it and meets every
//! set kept before; otherwise a kept set, at least as heavy, serves wherever this one would. The kept
//! sets and their obstacles form a skew Bollobás system, so at most C(p + q, p) sets of p elements are
//! kept against obstacles of q elements.
//!
//! An obstacle is a union of *blockers*. Blockers come in kinds, with a quota for each, and blocker `b`
//! is of kind `b % KINDS`. Some are *outer*, and count against a second, smaller quota too.

use tgraph_core::work::{Halt, Meter};

/// Bounds the stack. No search that needs more would end.
const MAX_DEPTH: usize = 500;

/// Some of the kept sets, one bit for each.
type Bits = Vec<u64>;

/// How many blockers of each kind an obstacle may have.
#[derive(Clone, Copy)]
pub(super) struct Quotas<const KINDS: usize> {
    pub(super) all: [usize; KINDS],
    pub(super) outer: [usize; KINDS],
}

pub(super) struct Sieve<const KINDS: usize> {
    quotas: Quotas<KINDS>,
    /// For each element, the kept sets that hold it.
    holders: Vec<Bits>,
    /// For each kept set, the blockers that could meet it.
    threats: Vec<Vec<usize>>,
    blockers: Vec<Blocker>,
    /// How many sets have been offered.
    offers: usize,
}

#[derive(Clone, Default)]
struct Blocker {
    /// The kept sets that it meets, during the offer `offer`.
    meets: Bits,
    offer: usize,
    /// Whether the search has already tried every obstacle that has it.
    is_excluded: bool,
    is_outer: bool,
}

impl<const KINDS: usize> Sieve<KINDS> {
    pub(super) fn new(
        element_count: usize,
        are_outer: impl Iterator<Item = bool>,
        quotas: Quotas<KINDS>,
    ) -> Self {
        let blocker = |is_outer| Blocker {
            is_outer,
            ..Blocker::default()
        };
        Self {
            quotas,
            holders: vec![Bits::new(); element_count],
            threats: Vec::new(),
            blockers: are_outer.map(blocker).collect(),
            offers: 0,
        }
    }

    pub(super) fn keep(&mut self, elements: impl Iterator<Item = usize>, threats: Vec<usize>) {
        let set = self.threats.len();
        for element in elements {
            self.holders[element].resize(set / 64 + 1, 0);
            self.holders[element][set / 64] |= 1 << (set % 64);
        }
        self.threats.push(threats);
    }

    /// Whether a set is needed, given the most elements that each blocker can have while avoiding it.
    pub(super) fn needs<'a>(
        &mut self,
        elements_of: &impl Fn(usize) -> &'a [usize],
        meter: &mut Meter,
    ) -> Result<bool, Halt> {
        self.offers += 1;
        let kept = self.threats.len();
        let mut all = vec![u64::MAX; kept / 64];
        all.push((1 << (kept % 64)) - 1);
        self.can_meet(&all, self.quotas, 0, elements_of, meter)
    }

    /// Whether blockers within `quotas` can meet all the sets in `unmet`.
    fn can_meet<'a>(
        &mut self,
        unmet: &[u64],
        quotas: Quotas<KINDS>,
        depth: usize,
        elements_of: &impl Fn(usize) -> &'a [usize],
        meter: &mut Meter,
    ) -> Result<bool, Halt> {
        if depth > MAX_DEPTH {
            return Err(Halt::OutOfWork);
        }
        let Some(mut options) = self.fewest_options(unmet, quotas, elements_of, meter)? else {
            return Ok(true);
        };
        options.sort_by_cached_key(|&blocker| {
            let missed = unmet.iter().zip(&self.blockers[blocker].meets);
            missed.map(|(a, b)| (a & !b).count_ones()).sum::<u32>()
        });
        let mut outcome = Ok(false);
        for &blocker in &options {
            let mut rest = unmet.to_vec();
            remove(&mut rest, &self.blockers[blocker].meets);
            let mut left = quotas;
            left.all[blocker % KINDS] -= 1;
            left.outer[blocker % KINDS] -= usize::from(self.blockers[blocker].is_outer);
            outcome = self.can_meet(&rest, left, depth + 1, elements_of, meter);
            if outcome != Ok(false) {
                break;
            }
            self.blockers[blocker].is_excluded = true;
        }
        for blocker in options {
            self.blockers[blocker].is_excluded = false;
        }
        outcome
    }

    /// The blockers to branch on: those that meet one unmet set. `None` if all sets are met, and no
    /// blocker if more sets need one of their own than the quotas allow.
    fn fewest_options<'a>(
        &mut self,
        unmet: &[u64],
        quotas: Quotas<KINDS>,
        elements_of: &impl Fn(usize) -> &'a [usize],
        meter: &mut Meter,
    ) -> Result<Option<Vec<usize>>, Halt> {
        let mut apart = unmet.to_vec();
        let mut quota_left: usize = quotas.all.iter().sum();
        let mut fewest: Option<Vec<usize>> = None;
        while let Some(word) = apart.iter().position(|&bits| bits != 0) {
            let bit = apart[word].trailing_zeros();
            let threats = &self.threats[64 * word + bit as usize];
            meter.spend((40 + threats.len() * (8 + apart.len())) as u64)?;
            let mut options = Vec::with_capacity(threats.len());
            for &id in threats {
                let blocker = &mut self.blockers[id];
                let (kind, is_outer) = (id % KINDS, blocker.is_outer);
                if blocker.is_excluded
                    || quotas.all[kind] == 0
                    || (is_outer && quotas.outer[kind] == 0)
                {
                    continue;
                }
                if blocker.offer != self.offers {
                    blocker.offer = self.offers;
                    unite(
                        &mut blocker.meets,
                        apart.len(),
                        elements_of(id),
                        &self.holders,
                    );
                }
                if blocker.meets[word] >> bit & 1 == 1 {
                    options.push(id);
                    remove(&mut apart, &blocker.meets);
                }
            }
            if options.is_empty() || quota_left == 0 {
                return Ok(Some(Vec::new()));
            }
            quota_left -= 1;
            if fewest.as_ref().is_none_or(|few| options.len() < few.len()) {
                fewest = Some(options);
            }
        }
        Ok(fewest)
    }
}

/// Sets `union` to the sets that hold any of `elements`.
fn unite(union: &mut Bits, words: usize, elements: &[usize], holders: &[Bits]) {
    union.clear();
    union.resize(words, 0);
    for &element in elements {
        for (word, held) in union.iter_mut().zip(&holders[element]) {
            *word |= held;
        }
    }
}

fn remove(bits: &mut [u64], others: &[u64]) {
    for (word, other) in bits.iter_mut().zip(others) {
        *word &= !other;
    }
}
