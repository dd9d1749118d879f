//! Equally many rows of each column, which is what the core's row sink takes.

use std::sync::Arc;

use tgraph_core::TimeUnit;
use tgraph_core::io::{Cells, Period};

use super::Values;
use crate::texts::Texts;

/// What a column's integers count. The number in a variant is that of their decimal places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counting {
    Number(u8),
    /// Whole numbers whose sign bit is their highest digit.
    Unsigned,
    Instants(u8),
    /// Dates on a clock whose zone the column does not state.
    LocalDates(u8),
    /// Durations, or times of day.
    Seconds(u8),
    Periods(Period),
}

impl Counting {
    fn cells(self, ticks: &[i64]) -> Cells<'_> {
        match self {
            Self::Number(places) => Cells::decimals(ticks, places),
            Self::Unsigned => Cells::integers(ticks),
            Self::Instants(places) => Cells::dates(ticks, places),
            Self::LocalDates(places) => Cells::local_dates(ticks, places),
            Self::Seconds(places) => Cells::seconds(ticks, places),
            Self::Periods(period) => Cells::local_dates(ticks, period.places()),
        }
    }

    /// The same dates in 64 bits, with as many of their places as leave room.
    fn narrowed(self, ticks: &[i128]) -> Option<(Self, Vec<i64>)> {
        let (coarser, places): (fn(u8) -> Self, _) = match self {
            Self::Instants(places) => (Self::Instants, places),
            Self::LocalDates(places) => (Self::LocalDates, places),
            _ => return None,
        };
        (0..=places).step_by(3).find_map(|dropped| {
            let scale = 10_i128.pow(dropped.into());
            let narrow = |&tick: &i128| match dropped {
                0 => i64::try_from(tick).ok(),
                _ => i64::try_from(tick / scale)
                    .ok()
                    .filter(|_| tick % scale == 0),
            };
            Some((
                coarser(places - dropped),
                ticks.iter().map(narrow).collect::<Option<_>>()?,
            ))
        })
    }
}

/// The rows of one page, of which some may already be taken.
pub(crate) struct Run {
    values: Arc<Values>,
    /// For each row that is not null, its place in `values`; `None` if they are in order.
    keys: Option<Vec<u32>>,
    present: Option<Vec<bool>>,
    rows_taken: usize,
    values_taken: usize,
}

impl Run {
    pub(crate) fn new(
        values: Arc<Values>,
        keys: Option<Vec<u32>>,
        present: Option<Vec<bool>>,
    ) -> Self {
        Self {
            values,
            keys,
            present,
            rows_taken: 0,
            values_taken: 0,
        }
    }

    fn rows(&self) -> usize {
        let values = self.keys.as_ref().map_or(self.values.len(), Vec::len);
        self.present.as_ref().map_or(values, Vec::len)
    }
}

pub(crate) struct Batch {
    counting: Counting,
    rows: usize,
    /// Empty if no row is null.
    present: Vec<bool>,
    data: Data,
}

/// Only the values that are there.
enum Data {
    Integers(Vec<i64>),
    Wide(Vec<i128>),
    Reals(Vec<f64>),
    /// Stretches of keys, each into a dictionary or into the strings of a page.
    Texts(Vec<(Arc<Values>, Vec<u32>)>),
}

impl Data {
    fn of_texts(texts: Texts) -> Self {
        let keys = (0..texts.len() as u32).collect();
        Self::Texts(vec![(Arc::new(Values::Texts(texts)), keys)])
    }
}

impl Batch {
    /// An empty batch, for values of the type of `like`.
    pub(crate) fn new(counting: Counting, like: &Values) -> Self {
        Self {
            counting,
            rows: 0,
            present: Vec::new(),
            data: match like {
                Values::Integers(_) => Data::Integers(Vec::new()),
                Values::Wide(_) => Data::Wide(Vec::new()),
                Values::Reals(_) => Data::Reals(Vec::new()),
                Values::Texts(_) => Data::Texts(Vec::new()),
            },
        }
    }

    pub(crate) fn of_run(counting: Counting, mut run: Run) -> Self {
        let mut batch = Self::new(counting, &run.values);
        batch.take_from(&mut run, usize::MAX);
        batch
    }

    pub(crate) fn is_text(&self) -> bool {
        matches!(self.data, Data::Texts(_))
    }

    pub(crate) fn len(&self) -> usize {
        self.rows
    }

    /// The memory of the pages that it keeps alive.
    pub(crate) fn borrowed_bytes(&self) -> usize {
        match &self.data {
            Data::Texts(stretches) => stretches.iter().map(|(values, _)| values.bytes()).sum(),
            _ => 0,
        }
    }

    pub(crate) fn take_from(&mut self, run: &mut Run, most: usize) {
        let rows = most.min(run.rows() - run.rows_taken);
        let mut count = rows;
        if let Some(present) = &run.present {
            let present = &present[run.rows_taken..][..rows];
            count = present.iter().filter(|&&is| is).count();
            self.present.resize(self.rows, true);
            self.present.extend(present);
        } else if !self.present.is_empty() {
            self.present.resize(self.rows + rows, true);
        }
        let range = run.values_taken..run.values_taken + count;
        (self.rows, run.rows_taken, run.values_taken) =
            (self.rows + rows, run.rows_taken + rows, range.end);
        let keys = run.keys.as_ref().map(|keys| &keys[range.clone()]);
        match (&mut self.data, &*run.values) {
            _ if count == 0 => {}
            (Data::Integers(own), Values::Integers(all)) => gather(own, all, keys, range),
            (Data::Wide(own), Values::Wide(all)) => gather(own, all, keys, range),
            (Data::Reals(own), Values::Reals(all)) => gather(own, all, keys, range),
            (Data::Texts(stretches), _) => {
                let keys =
                    keys.map_or_else(|| range.map(|key| key as u32).collect(), <[u32]>::to_vec);
                match stretches.last_mut() {
                    Some((values, last)) if Arc::ptr_eq(values, &run.values) => last.extend(keys),
                    _ => stretches.push((Arc::clone(&run.values), keys)),
                }
            }
            _ => unreachable!("a column's pages are all of its type"),
        }
    }

    /// Puts its numbers in a form that the sink takes, and gives null rows a value to be ignored.
    pub(crate) fn finish(mut self) -> Self {
        self.convert();
        match &mut self.data {
            Data::Integers(values) => spread(values, &self.present),
            Data::Wide(values) => spread(values, &self.present),
            Data::Reals(values) => spread(values, &self.present),
            Data::Texts(_) => {}
        }
        self
    }

    fn convert(&mut self) {
        match (&mut self.data, self.counting) {
            (Data::Integers(values), Counting::Unsigned) if values.iter().any(|&it| it < 0) => {
                self.data = Data::Wide(values.iter().map(|&it| (it as u64).into()).collect());
            }
            (Data::Integers(values), Counting::Number(places))
                if places > TimeUnit::MAX_DECIMALS =>
            {
                self.data = Data::Wide(values.iter().map(|&it| it.into()).collect());
            }
            (Data::Integers(values), Counting::Periods(period)) => {
                for value in values {
                    *value = period.start(*value);
                }
            }
            // The sink is much faster on labels of 64 bits.
            (Data::Wide(values), Counting::Number(0)) => {
                if let Ok(narrow) = values.iter().map(|&it| i64::try_from(it)).collect() {
                    self.data = Data::Integers(narrow);
                }
            }
            (Data::Wide(ticks), counting @ (Counting::Instants(_) | Counting::LocalDates(_))) => {
                if let Some((counting, narrow)) = counting.narrowed(ticks) {
                    self.counting = counting;
                    self.data = Data::Integers(narrow);
                    return;
                }
                // A far date beside one with nanoseconds: each is written on its own scale.
                let mut texts = Texts::default();
                for tick in ticks {
                    let own = counting.narrowed(&[*tick]);
                    let text = own.map(|(own, tick)| own.cells(&tick).text(0).into_owned());
                    texts.push(text.as_deref().unwrap_or("a far date with nanoseconds"));
                }
                self.data = Data::of_texts(texts);
            }
            _ => {}
        }
    }

    /// Keeps its own strings and no others.
    pub(crate) fn detached(mut self) -> Self {
        if let Data::Texts(stretches) = &self.data {
            self.data = Data::of_texts(strings(stretches).collect());
        }
        self
    }

    /// The memory that [`detached`](Self::detached) needs.
    pub(crate) fn detached_bytes(&self) -> usize {
        match &self.data {
            Data::Texts(stretches) => strings(stretches).map(|text| 2 * text.len() + 32).sum(),
            _ => 16 * self.rows,
        }
    }

    /// What its cells refer to: a dictionary if that is no longer than the batch, or else each row.
    pub(crate) fn strings(&self) -> Vec<&str> {
        match &self.data {
            Data::Texts(_) if let Some((texts, _)) = self.coded() => texts.iter().collect(),
            Data::Texts(stretches) => {
                let mut texts = Vec::with_capacity(self.rows);
                texts.extend(strings(stretches));
                spread(&mut texts, &self.present);
                texts
            }
            _ => Vec::new(),
        }
    }

    pub(crate) fn is_coded(&self) -> bool {
        self.coded().is_some()
    }

    fn coded(&self) -> Option<(&Texts, &[u32])> {
        let Data::Texts(stretches) = &self.data else {
            return None;
        };
        match &stretches[..] {
            [(values, keys)] if keys.len() == self.rows && values.len() < self.rows => {
                Some((values.texts()?, keys))
            }
            _ => None,
        }
    }

    /// `strings` is what [`strings`](Self::strings) returned.
    pub(crate) fn cells<'a>(&'a self, strings: &'a [&'a str]) -> Cells<'a> {
        let cells = match (&self.data, self.counting) {
            (Data::Integers(values), counting) => counting.cells(values),
            (Data::Wide(values), Counting::Number(places)) => Cells::wide_decimals(values, places),
            (Data::Wide(values), _) => Cells::wide_decimals(values, 0),
            (Data::Reals(values), _) => Cells::floats(values),
            (Data::Texts(_), _) => match self.coded() {
                Some((_, keys)) => Cells::coded(keys, strings),
                None => Cells::texts(strings),
            },
        };
        if self.present.is_empty() {
            cells
        } else {
            cells.with_present(&self.present)
        }
    }
}

/// Shows each column's batch as cells, and a column without one as unused.
pub(crate) fn with_cells<T>(batches: &[Option<Batch>], visit: impl FnOnce(&[Cells<'_>]) -> T) -> T {
    let strings: Vec<_> = batches
        .iter()
        .map(|batch| batch.as_ref().map(Batch::strings))
        .collect();
    let cells = batches.iter().zip(&strings).map(|pair| match pair {
        (Some(batch), Some(strings)) => batch.cells(strings),
        _ => Cells::unused(),
    });
    visit(&cells.collect::<Vec<_>>())
}

fn gather<T: Copy>(
    own: &mut Vec<T>,
    all: &[T],
    keys: Option<&[u32]>,
    range: std::ops::Range<usize>,
) {
    match keys {
        Some(keys) => own.extend(keys.iter().map(|&key| all[key as usize])),
        None => own.extend_from_slice(&all[range]),
    }
}

fn strings(stretches: &[(Arc<Values>, Vec<u32>)]) -> impl Iterator<Item = &str> {
    stretches.iter().flat_map(|(values, keys)| {
        let texts = values.texts();
        keys.iter().map(move |&key| {
            texts
                .and_then(|texts| texts.get(key as usize))
                .unwrap_or_default()
        })
    })
}

/// Moves each value to its row.
fn spread<T: Copy + Default>(values: &mut Vec<T>, present: &[bool]) {
    if !present.is_empty() {
        let mut packed = std::mem::take(values).into_iter();
        let value = |&is: &bool| is.then(|| packed.next()).flatten().unwrap_or_default();
        *values = present.iter().map(value).collect();
    }
}
