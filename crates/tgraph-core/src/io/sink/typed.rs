//! The fast way through rows whose times are typed numbers.
//!
//! It declines any row that needs care, and the general way takes that one. For the rows that it does
//! take, it must agree with the general way.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::cells::{Cells, Counted, EXACT_FLOATS, Values};
use crate::io::collect::{Code, Collector, Edges, Vertices, Weight};
use crate::io::columns::Role;
use crate::io::value::{Decimal, TimeKind};
use crate::time::Instants;
use crate::{ClockUnit, Contact, Time, TimeUnit, Window, Zone};

/// Stands for a label that the general way must look at.
const DECLINED: Code = Code::MAX;
/// Names are looked up in runs of this many, whose misses of the cache then overlap.
const LOOK_UPS: usize = 256;

pub(super) struct TypedRows<'a> {
    ends: [Vec<Code>; 2],
    start: Cells<'a>,
    /// The end, duration, arrival or travel time.
    second: Option<(Role, Cells<'a>)>,
    /// The travel time beside an end or a duration.
    third: Option<Cells<'a>>,
    weight: Option<Cells<'a>>,
    trip: Option<Cells<'a>>,
    keeps_loops: bool,
    zone: Option<Zone>,
}

impl<'a> TypedRows<'a> {
    pub(super) fn new(batch: &[Cells<'a>], collector: &mut Collector) -> Option<Self> {
        let meaning = collector.meaning;
        let positions = meaning.plan.positions;
        let counts = |cells: &Cells<'_>| match cells.values {
            Values::Ticks(_, 0..=18, counted) => Some(counted),
            Values::Floats(_) | Values::Wide(..) => Some(Counted::Number),
            _ => None,
        };
        let point = match meaning.style.kind {
            TimeKind::Number => Counted::Number,
            TimeKind::Date => Counted::Date,
            TimeKind::Clock => Counted::Seconds,
        };
        let is_typed = |&(role, column): &(Role, usize)| match (role, counts(&batch[column])) {
            (Role::U | Role::V | Role::Trip, _)
            | (Role::Duration | Role::Travel | Role::Weight, Some(Counted::Number)) => true,
            (Role::Duration | Role::Travel, Some(Counted::Seconds)) => meaning
                .plan
                .time_unit
                .is_none_or(|unit| unit == ClockUnit::Second),
            (Role::Duration | Role::Travel | Role::Weight, _) => false,
            (_, Some(Counted::LocalDate)) => point == Counted::Date,
            (_, counted) => counted == Some(point),
        };
        if !meaning.is_direct()
            || meaning.style.rounding.is_some()
            || !positions.roles().iter().all(is_typed)
        {
            return None;
        }
        for column in positions.styled() {
            let cells = &batch[column];
            if (0..cells.len().unwrap_or(0)).any(|row| cells.is_present(row)) {
                let offset = (counts(cells) == Some(Counted::Date)).then_some(0);
                collector.oddities.offsets.note(offset);
            }
        }
        let cells = |role| Some((role, batch[positions.get(role)?]));
        let mut later = [Role::End, Role::Duration, Role::Arrival, Role::Travel]
            .into_iter()
            .filter_map(cells);
        Some(Self {
            start: batch[positions.first()?],
            ends: positions
                .ends()
                .map(|column| codes(&batch[column], &mut collector.vertices)),
            second: later.next(),
            third: later.next().map(|(_, cells)| cells),
            weight: cells(Role::Weight).map(|(_, cells)| cells),
            trip: cells(Role::Trip).map(|(_, cells)| cells),
            keeps_loops: meaning.keeps_loops(),
            zone: meaning.style.zone,
        })
    }

    /// Adds an edge for each row from `first` on, and returns the first that it declines.
    pub(super) fn read(&self, first: usize, edges: &mut Edges) -> usize {
        let before = edges.len();
        let places = edges.places();
        let mut row = first;
        while self.row(row, places, edges).is_some() {
            row += 1;
        }
        edges.truncate(before + row - first);
        row
    }

    #[inline]
    fn row(&self, row: usize, places: u32, edges: &mut Edges) -> Option<()> {
        let (u, v) = (*self.ends[0].get(row)?, *self.ends[1].get(row)?);
        (u != DECLINED && v != DECLINED && (u != v || self.keeps_loops)).then_some(())?;
        let start = self.time(&self.start, row, places)?;
        if let Some((role, cells)) = &self.second {
            edges.push_second(*role, start, self.time(cells, row, places)?)?;
        }
        if let Some(cells) = &self.third {
            edges.push_second(
                Role::Travel,
                *edges.ends.last()?,
                ticks(cells, row, places)?,
            )?;
        }
        if let Some(cells) = &self.weight {
            let (digits, places) = exact(cells, row)?;
            edges
                .weights
                .push(Weight::new(Decimal::new(digits.into(), places))?);
        }
        if let Some(cells) = &self.trip {
            edges.trips.push(cells.text(row).as_bytes());
        }
        edges.contacts.push(Contact::new(u, v, start));
        Some(())
    }

    /// As [`ticks`], with a local date moved to its instant if it has just one.
    #[inline]
    fn time(&self, cells: &Cells<'_>, row: usize, places: u32) -> Option<Time> {
        let time = ticks(cells, row, places)?;
        let (Some(zone), Values::Ticks(_, _, Counted::LocalDate)) = (self.zone, cells.values)
        else {
            return Some(time);
        };
        let per_second = 10_i64.pow(places);
        let local = time.div_euclid(per_second);
        let Instants::Once(instant) = zone.instants(local) else {
            return None;
        };
        let moved = time.checked_add((instant - local).checked_mul(per_second)?)?;
        Window::ALL.contains(moved).then_some(moved)
    }
}

/// A number as its digits and decimal places.
#[inline]
fn exact(cells: &Cells<'_>, row: usize) -> Option<(i64, u32)> {
    match cells.values {
        _ if !cells.is_present(row) => None,
        // The extremes of a date stand for infinity.
        Values::Ticks(ticks, places, _) => {
            (ticks[row].unsigned_abs() < Time::MAX as u64).then_some((ticks[row], places.into()))
        }
        Values::Wide(ticks, places) => narrowed(ticks[row], places),
        Values::Floats(numbers) => {
            let number = numbers[row];
            (number.fract() == 0.0 && number.abs() < EXACT_FLOATS).then_some((number as i64, 0))
        }
        _ => None,
    }
}

fn narrowed(ticks: i128, places: u8) -> Option<(i64, u32)> {
    let fitting = |digits: i128, places: u32| {
        let digits = i64::try_from(digits).ok()?;
        (places <= TimeUnit::MAX_DECIMALS.into()).then_some((digits, places))
    };
    fitting(ticks, places.into()).or_else(|| {
        let shortest = Decimal::new(ticks, places.into());
        fitting(shortest.digits, shortest.places)
    })
}

/// A time in ticks of `places` decimals, if it has no more.
#[inline]
fn ticks(cells: &Cells<'_>, row: usize, places: u32) -> Option<Time> {
    let (digits, own) = exact(cells, row)?;
    let ticks = match own.cmp(&places) {
        Ordering::Equal => digits,
        Ordering::Less => digits.checked_mul(10_i64.pow(places - own))?,
        Ordering::Greater => {
            let scale = 10_i64.pow(own - places);
            (digits % scale == 0).then(|| digits / scale)?
        }
    };
    Window::ALL.contains(ticks).then_some(ticks)
}

fn codes(cells: &Cells<'_>, vertices: &mut Vertices) -> Vec<Code> {
    let rows = 0..cells.len().unwrap_or(0);
    let known: Vec<_> = match cells.values {
        Values::Texts(texts) | Values::Coded(_, texts) => (texts.par_chunks(LOOK_UPS))
            .flat_map_iter(|texts| vertices.find_all(texts.iter().map(|text| text.as_bytes())))
            .collect(),
        _ => Vec::new(),
    };
    let mut intern = |label: &str| match label {
        "" => DECLINED,
        _ => vertices.intern(label.as_bytes()).unwrap_or(DECLINED),
    };
    match cells.values {
        Values::Texts(texts) => {
            let code = |row: usize| match known[row] {
                _ if !cells.is_present(row) || texts[row].is_empty() => DECLINED,
                Some(code) => code,
                None => intern(texts[row]),
            };
            rows.map(code).collect()
        }
        Values::Coded(keys, dictionary) => {
            let usable = |(code, label): (Option<Code>, &&str)| {
                code.filter(|_| !label.is_empty()).unwrap_or(DECLINED)
            };
            let mut known: Vec<_> = known.into_iter().zip(dictionary).map(usable).collect();
            let code = |row: usize| match known.get_mut(keys[row] as usize) {
                Some(code) if cells.is_present(row) => {
                    if *code == DECLINED {
                        *code = intern(dictionary[keys[row] as usize]);
                    }
                    *code
                }
                _ => DECLINED,
            };
            rows.map(code).collect()
        }
        Values::Ticks(numbers, 0, Counted::Number) => {
            let code = |row: usize| match Vertices::code_of_number(numbers[row]) {
                Some(code) if cells.is_present(row) => code,
                _ => intern(&cells.text(row)),
            };
            rows.map(code).collect()
        }
        _ => rows.map(|row| intern(&cells.text(row))).collect(),
    }
}
