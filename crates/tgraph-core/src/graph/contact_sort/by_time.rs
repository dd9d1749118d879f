//! A two-level radix sort of contacts by time, which needs half their memory again.
//!
//! Each run of the input is packed into words and grouped by the high bits of its times. Each such
//! bucket then gathers its words from all runs and counts them into place. Both steps stay in cache,
//! and no two threads write to one place.

use rayon::prelude::*;

use crate::{Contact, Time};

const RUN: usize = 1 << 16;
const BUCKET_BITS: u32 = 9;
const MOST_COUNTED_BITS: u32 = 13;

pub(super) fn sort(contacts: &mut [Contact]) {
    let Some(packing) = (contacts.len() > RUN)
        .then(|| Packing::new(contacts))
        .flatten()
    else {
        contacts.par_sort_unstable_by_key(|contact| contact.time);
        return;
    };
    let mut words = vec![0; contacts.len()];
    let runs: Vec<Run<'_>> = (contacts.par_chunks(RUN).zip(words.par_chunks_mut(RUN)))
        .map(|(contacts, words)| Run::group(contacts, words, packing))
        .collect();

    let mut rest = contacts;
    let destinations: Vec<&mut [Contact]> = (0..1 << BUCKET_BITS)
        .filter_map(|bucket| {
            rest.split_off_mut(..runs.iter().map(|run| run.bucket(bucket).len()).sum())
        })
        .collect();
    let buckets = destinations
        .into_par_iter()
        .enumerate()
        .filter(|(_, contacts)| !contacts.is_empty());
    buckets.for_each(|(bucket, contacts)| fill(contacts, bucket, &runs, packing));
}

/// A contact as a bucket and a word: the low bits of its time, then `u`, then `v`.
#[derive(Clone, Copy)]
struct Packing {
    first_time: Time,
    time_bits: u32,
    vertex_bits: u32,
}

impl Packing {
    /// `None` if the words would need more than 64 bits.
    fn new(contacts: &[Contact]) -> Option<Self> {
        let empty = (Time::MAX, Time::MIN, 0);
        let join =
            |a: (Time, Time, u32), b: (Time, Time, u32)| (a.0.min(b.0), a.1.max(b.1), a.2 | b.2);
        let (first_time, last_time, ids) = (contacts.par_chunks(RUN))
            .map(|run| {
                run.iter()
                    .map(|c| (c.time, c.time, c.u.id() | c.v.id()))
                    .fold(empty, join)
            })
            .reduce(|| empty, join);
        let range_bits = u64::BITS - last_time.abs_diff(first_time).leading_zeros();
        let time_bits = range_bits.saturating_sub(BUCKET_BITS);
        let vertex_bits = u32::BITS - ids.leading_zeros();
        (time_bits + 2 * vertex_bits <= u64::BITS).then_some(Self {
            first_time,
            time_bits,
            vertex_bits,
        })
    }

    #[inline]
    fn pack(self, contact: Contact) -> (usize, u64) {
        let offset = contact.time.abs_diff(self.first_time);
        let low = offset & ((1 << self.time_bits) - 1);
        let word = (low << self.vertex_bits | u64::from(contact.u.id())) << self.vertex_bits;
        (
            (offset >> self.time_bits) as usize,
            word | u64::from(contact.v.id()),
        )
    }

    #[inline]
    fn low_time(self, word: u64) -> u64 {
        word >> (2 * self.vertex_bits)
    }

    #[inline]
    fn unpack(self, bucket: usize, word: u64) -> Contact {
        let id = |bits: u64| (bits & ((1 << self.vertex_bits) - 1)) as u32;
        let offset = (bucket as u64) << self.time_bits | self.low_time(word);
        let time = self.first_time.wrapping_add_unsigned(offset);
        Contact::new(id(word >> self.vertex_bits), id(word), time)
    }
}

/// The words of one run, grouped by bucket.
struct Run<'a> {
    words: &'a [u64],
    ends: Vec<u32>,
}

impl<'a> Run<'a> {
    fn group(contacts: &[Contact], words: &'a mut [u64], packing: Packing) -> Self {
        let mut places = starts(
            1 << BUCKET_BITS,
            contacts.iter().map(|&contact| packing.pack(contact).0),
        );
        for &contact in contacts {
            let (bucket, word) = packing.pack(contact);
            words[places[bucket] as usize] = word;
            places[bucket] += 1;
        }
        Self {
            words,
            ends: places,
        }
    }

    fn bucket(&self, bucket: usize) -> &'a [u64] {
        let start = bucket.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.words[start as usize..self.ends[bucket] as usize]
    }
}

fn fill(contacts: &mut [Contact], bucket: usize, runs: &[Run<'_>], packing: Packing) {
    let counted_bits = (contacts.len().ilog2() + 1)
        .min(MOST_COUNTED_BITS)
        .min(packing.time_bits);
    let unsorted_bits = packing.time_bits - counted_bits;
    let digit = |word: u64| (packing.low_time(word) >> unsorted_bits) as usize;
    let words = || runs.iter().flat_map(|run| run.bucket(bucket)).copied();
    let mut places = starts(1 << counted_bits, words().map(digit));
    words().for_each(|word| {
        let place = &mut places[digit(word)];
        contacts[*place as usize] = packing.unpack(bucket, word);
        *place += 1;
    });
    if unsorted_bits == 0 {
        return;
    }
    let mut start = 0;
    for end in places {
        let alike = &mut contacts[std::mem::replace(&mut start, end as usize)..end as usize];
        if alike.len() > RUN {
            alike.par_sort_unstable_by_key(|contact| contact.time);
        } else {
            alike.sort_unstable_by_key(|contact| contact.time);
        }
    }
}

/// Where each digit's items start once they are in the order of their digits.
fn starts(digit_count: usize, digits: impl Iterator<Item = usize>) -> Vec<u32> {
    let mut places = vec![0; digit_count];
    digits.for_each(|digit| places[digit] += 1);
    let mut total = 0;
    for place in &mut places {
        total += std::mem::replace(place, total);
    }
    places
}
