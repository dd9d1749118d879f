//! Theorem 1: the dynamic program over the windows' complete families.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;
use tgraph_core::work::{Halt, Meter};
use tgraph_core::{Budget, Contact, ContactGraph, Progress, Time};

use super::complete_family::Family;
use super::cost::{Refusal, check_cost, table_bytes};
use super::windows::{Frame, contacts_from, split_at_gaps, static_matching};
use super::{are_independent, quick_cover_number};
use crate::conflicts::Picker;
use crate::error::Error;
use crate::family_report::FamilyReport;
use crate::instance::{Instance, Values};
use crate::tuning::{
    BYTES_PER_WINDOW, DENSE_WINDOW_BATCH, FAMILY_STEPS, NEGLIGIBLE_BYTES, WINDOW_BATCH,
};

/// A maximum matching, as indices of contacts, and what was built for it.
pub(crate) fn representative(
    graph: &ContactGraph,
    delta: u64,
    budget: &Budget,
) -> Result<(Vec<u32>, FamilyReport), Error> {
    let rests = Values::same(delta);
    let picker = || Picker::new(Instance::unweighted(graph, &rests));
    let (mut chosen, mut frames) = (Vec::new(), Vec::new());
    let mut planner = picker();
    for run in split_at_gaps(graph.contacts(), delta) {
        let [first, last] = [run.start, run.end - 1].map(|index| graph.contacts()[index].time);
        // This is every run when Δ = 1, and the only one when Δ exceeds the lifetime.
        if last.abs_diff(first) < delta {
            chosen.extend(static_matching(&mut planner, run, budget)?);
        } else {
            frames.extend(divide(graph.contacts(), run, delta, &mut planner, budget)?);
        }
    }
    let is_dense = check_cost(graph, delta, &frames, budget)?;
    let batch_size = if is_dense {
        DENSE_WINDOW_BATCH
    } else {
        WINDOW_BATCH
    };

    let mut report = FamilyReport {
        cover_number: quick_cover_number(graph, delta, budget),
        sizes: Vec::new(),
        candidates: 0,
        operations: 0,
    };
    let mut table = Table::new(graph.contacts(), delta as Time);
    let meter = &mut Meter::unlimited(budget);
    // The table takes in each batch while the next is built, and the last beside an empty one.
    let mut built: Vec<Family> = Vec::new();
    let mut stored_bytes = 0;
    for batch in frames.chunks(batch_size).chain([&[][..]]) {
        // Dense windows that are built at once share the memory that the table leaves.
        let left = u128::from(budget.memory_limit()).saturating_sub(stored_bytes);
        let shares = if is_dense {
            batch.len().max(1) as u128
        } else {
            1
        };
        let each = budget.holding(stored_bytes + left - left / shares);
        let build = |picker: &mut Picker, frame| {
            Family::new(graph.contacts(), frame, picker, &each).map_err(|refusal| (refusal, frame))
        };
        let (added, families): (_, Vec<_>) = rayon::join(
            || (built.drain(..)).try_for_each(|family| table.add_window(&family.members, meter)),
            || batch.par_iter().map_init(picker, build).collect(),
        );
        added.map_err(|_| Error::Stopped)?;
        let refuse = |(refusal, frame): (Refusal, &Frame)| refusal.at(frame, graph, delta, budget);
        built = families
            .into_iter()
            .collect::<Result<_, _>>()
            .map_err(refuse)?;
        for (family, frame) in built.iter().zip(batch) {
            report.sizes.push(family.members.len());
            report.candidates += family.candidates;
            report.operations += family.steps;
            stored_bytes += table_bytes(family.members.len(), frame.matching_numbers[1]);
            if is_dense && report.operations + meter.spent() > FAMILY_STEPS {
                return Err(refuse((Refusal::TOO_LONG, frame)));
            }
        }
        let (done, total) = (report.sizes.len() as u64, frames.len() as u64);
        budget.report(Progress::new("building families", done, Some(total)));
    }
    report.operations += meter.spent();
    chosen.extend(table.best());
    Ok((chosen, report))
}

/// Cuts a run of contacts without gaps into consecutive windows, none of them empty.
fn divide(
    contacts: &[Contact],
    run: Range<usize>,
    delta: u64,
    picker: &mut Picker,
    budget: &Budget,
) -> Result<Vec<Frame>, Error> {
    let mut frames: Vec<Frame> = Vec::new();
    let (mut start, mut next) = (contacts[run.start].time, run.start);
    while next < run.end {
        let end = run.start + contacts_from(&contacts[run.clone()], start.into(), delta).end;
        let own = static_matching(picker, next..end, budget)?.len();
        let before = frames.last_mut().map_or(0, |previous| {
            previous.matching_numbers[2] = own;
            previous.matching_numbers[1]
        });
        budget.check_memory(
            (BYTES_PER_WINDOW * frames.len() as u128).saturating_sub(NEGLIGIBLE_BYTES),
        )?;
        frames.push(Frame {
            start,
            contacts: next..end,
            matching_numbers: [before, own, 0],
        });
        (start, next) = (start.saturating_add_unsigned(delta), end);
    }
    Ok(frames)
}

/// The table of recurrence (1): for each member of each family, the largest matching that ends in it.
struct Table<'a> {
    contacts: &'a [Contact],
    delta: Time,
    /// The members of all entries, end to end.
    members: Vec<u32>,
    /// For each entry, where its member ends, and the entry before it. Entry 0 is the empty start.
    entries: Vec<(usize, usize)>,
    /// The latest window's entries with their sizes, largest first.
    latest: Vec<(Reverse<usize>, usize)>,
}

impl<'a> Table<'a> {
    fn new(contacts: &'a [Contact], delta: Time) -> Self {
        Self {
            contacts,
            delta,
            members: Vec::new(),
            entries: vec![(0, 0)],
            latest: vec![(Reverse(0), 0)],
        }
    }

    fn member(&self, entry: usize) -> &[u32] {
        &self.members[self.entries[entry.saturating_sub(1)].0..self.entries[entry].0]
    }

    fn fit_together(&self, earlier: &[u32], later: &[u32]) -> bool {
        let contact = |index: &u32| self.contacts[*index as usize];
        let fits = |a| (later.iter().map(contact)).all(|b| are_independent(a, b, self.delta));
        earlier.iter().map(contact).all(fits)
    }

    fn add_window(&mut self, family: &[Vec<u32>], meter: &mut Meter) -> Result<(), Halt> {
        let mut row = Vec::with_capacity(family.len());
        for member in family {
            let fits = |&(_, entry): &_| self.fit_together(self.member(entry), member);
            let rank = self.latest.iter().position(fits);
            meter.spend((10 * (1 + rank.unwrap_or(self.latest.len()))) as u64)?;
            if let Some((Reverse(size), previous)) = rank.map(|rank| self.latest[rank]) {
                row.push((Reverse(size + member.len()), self.entries.len()));
                self.members.extend(member);
                self.entries.push((self.members.len(), previous));
            }
        }
        row.sort_unstable();
        self.latest = row;
        Ok(())
    }

    fn best(&self) -> Vec<u32> {
        let mut chosen = Vec::new();
        let mut entry = self.latest.first().map_or(0, |&(_, entry)| entry);
        while entry != 0 {
            chosen.extend(self.member(entry));
            entry = self.entries[entry].1;
        }
        chosen
    }
}
