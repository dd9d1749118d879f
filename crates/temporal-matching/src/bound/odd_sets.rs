//! Odd-set inequalities, and the search for those that a fractional matching breaks.
//!
//! Take 2k + 1 windows. Each holds at most one matched contact, so at most k matched contacts lie in
//! two of them. With one window for each of some vertices this is Edmonds' inequality; windows at
//! different times also give the odd cycles that wind through time.
//!
//! The result is broken if the set's *waste* is below 1: the windows' unused room, plus the usage
//! of the contacts that lie in an odd number of them.

use rand::RngExt;
use tgraph_core::random::Stream;
use tgraph_core::work::{Halt, Meter};

use super::parity::Matrix;
use super::windows::Windows;
use crate::conflicts::Conflicts;
use crate::tuning::{LEAST_USAGE, LEAST_VIOLATION, LOG_SLAB_WINDOWS, WINDOWS_PER_CUT};

/// A set that wastes less gives a cut that is broken by at least the least violation.
const MOST_WASTE: f64 = 1.0 - 2.0 * LEAST_VIOLATION;

/// At most `limit` of these sorted contacts are matched. One that is listed twice counts twice.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cut {
    pub(super) contacts: Vec<u32>,
    pub(super) limit: u32,
}

impl Cut {
    fn half_of(constraints: &[&Constraint]) -> Self {
        let mut held: Vec<u32> = constraints
            .iter()
            .flat_map(|c| c.contacts)
            .copied()
            .collect();
        held.sort_unstable();
        let halves = held
            .chunk_by(u32::eq)
            .flat_map(|same| &same[..same.len() / 2]);
        Self {
            contacts: halves.copied().collect(),
            limit: constraints.len() as u32 / 2,
        }
    }

    fn load(&self, usage: &[f64]) -> f64 {
        load(&self.contacts, usage)
    }
}

fn load(contacts: &[u32], usage: &[f64]) -> f64 {
    contacts.iter().map(|&c| usage[c as usize]).sum()
}

/// A window, and the room that the fractional matching leaves in it.
struct Constraint<'a> {
    contacts: &'a [u32],
    room: f64,
}

#[derive(Clone, Copy)]
enum Column {
    Contact(u32),
    Room(usize),
}

/// Inequalities that `usage` breaks, each once, and the deepest first.
pub(super) fn separate(
    conflicts: &Conflicts,
    windows: &Windows,
    usage: &[f64],
    rng: &mut Stream,
    meter: &mut Meter,
) -> Result<Vec<Cut>, Halt> {
    let of_slots: Vec<u32> = conflicts.slots.iter().map(|slot| slot.contact).collect();
    let mut constraints = Vec::new();
    for contacts in (0..windows.len()).map(|window| &of_slots[windows.slots(window)]) {
        meter.spend(10 + contacts.len() as u64)?;
        let room = (1.0 - load(contacts, usage)).max(0.0);
        if room < MOST_WASTE {
            constraints.push(Constraint { contacts, room });
        }
    }
    constraints.sort_by_key(|constraint| constraint.contacts[constraint.contacts.len() / 2]);

    let (mut found, mut left) = (Vec::new(), &constraints[..]);
    let mut column_of = vec![usize::MAX; conflicts.len()];
    while !left.is_empty() {
        let count = rng.random_range(LOG_SLAB_WINDOWS).exp2() as usize;
        let (slab, later) = left.split_at(count.min(left.len()));
        found.extend(separate_among(slab, usage, &mut column_of, meter)?);
        left = later;
    }
    found.sort_unstable();
    found.dedup();
    let depth =
        |cut: &Cut| (cut.load(usage) - f64::from(cut.limit)).powi(2) / cut.contacts.len() as f64;
    found.sort_by_cached_key(|cut| std::cmp::Reverse(depth(cut).to_bits()));
    Ok(found)
}

/// `column_of` is scratch space, with `usize::MAX` for every contact between calls.
fn separate_among(
    constraints: &[Constraint],
    usage: &[f64],
    column_of: &mut [usize],
    meter: &mut Meter,
) -> Result<Vec<Cut>, Halt> {
    let rooms = constraints.iter().enumerate();
    let mut columns: Vec<_> = rooms.map(|(row, c)| (c.room, Column::Room(row))).collect();
    for &contact in constraints
        .iter()
        .flat_map(|constraint| constraint.contacts)
    {
        let usage = usage[contact as usize];
        if usage > LEAST_USAGE && std::mem::replace(&mut column_of[contact as usize], 0) != 0 {
            columns.push((usage, Column::Contact(contact)));
        }
    }
    meter.spend(60 * columns.len() as u64)?;
    // Elimination clears the first columns, so the costliest come first.
    columns.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut matrix = Matrix::new(constraints.len(), columns.len());
    for (place, &(_, column)) in columns.iter().enumerate() {
        match column {
            Column::Contact(contact) => column_of[contact as usize] = place,
            Column::Room(row) => matrix.flip(row, place),
        }
    }
    for (row, constraint) in constraints.iter().enumerate() {
        let places = constraint.contacts.iter().map(|&c| column_of[c as usize]);
        places
            .filter(|&place| place != usize::MAX)
            .for_each(|place| matrix.flip(row, place));
    }
    for &(_, column) in &columns {
        if let Column::Contact(contact) = column {
            column_of[contact as usize] = usize::MAX;
        }
    }
    matrix.eliminate(meter)?;

    let mut odd_sets = Vec::new();
    for row in 0..constraints.len() {
        let (mut set, mut waste) = (Vec::new(), 0.0);
        let is_cheap = matrix
            .ones(row)
            .map(|place| columns[place])
            .all(|(cost, column)| {
                if let Column::Room(row) = column {
                    set.push(&constraints[row]);
                }
                waste += cost;
                waste < MOST_WASTE
            });
        meter.spend(50 + 5 * set.len() as u64)?;
        if is_cheap && set.len() % 2 == 1 {
            odd_sets.push(((1.0 - waste).powi(2) / set.len() as f64, set));
        }
    }
    odd_sets.sort_by(|a, b| b.0.total_cmp(&a.0));
    odd_sets.truncate(1 + constraints.len() / WINDOWS_PER_CUT);
    let mut cuts = Vec::new();
    for (_, set) in odd_sets {
        meter.spend(set.iter().map(|c| 10 * c.contacts.len() as u64).sum())?;
        cuts.push(Cut::half_of(&set));
    }
    cuts.retain(|cut| cut.load(usage) > f64::from(cut.limit) + LEAST_VIOLATION);
    Ok(cuts)
}
