//! Warnings that a unit or a step probably makes an answer meaningless.

use std::num::NonZeroU64;

use tgraph_core::io::{Message, OptionName};
use tgraph_core::{Clock, Dataset, GraphRef, Time, Window, message};

use super::Reading;
use crate::quantity::{Number, Scale, count};

/// Counts since 1970 in each finer unit, from 1973 on. In seconds they would be after the year 5000.
const EPOCH_COUNTS: [(f64, &str, &str); 3] = [
    (1e17, "nanoseconds", "ns"),
    (1e14, "microseconds", "us"),
    (1e11, "milliseconds", "ms"),
];
const REAL_STEPS: [(u64, &str); 4] = [(86_400, "d"), (3_600, "h"), (60, "m"), (1, "s")];
/// A length of so many lifetimes was hardly meant in the file's own unit.
const LIFETIMES_TOO_MANY: u64 = 10;
/// Decimals that at most one time in so many has are strays. Measured times would nearly all have them.
const TIMES_PER_STRAY: usize = 5;

/// So many ticks or steps, in the file's own unit.
fn in_file_unit(dataset: &Dataset, ticks: impl Into<i128>) -> Number {
    let step = dataset.unit().step().map_or(1, NonZeroU64::get);
    Number::new(ticks.into() * i128::from(step), dataset.unit().decimals())
}

/// A warning if `text`, a real length or a date, takes for seconds numbers that look like none.
pub(crate) fn unit(dataset: &Dataset, option: OptionName, text: &str) -> Option<Message> {
    let lifetime = dataset.graph().lifetime()?;
    if dataset.clock() != Clock::Unknown || text.trim().parse::<f64>().is_ok() {
        return None;
    }
    let first = in_file_unit(dataset, lifetime.start).to_f64();
    let doubt = if let Some((_, name, symbol)) = EPOCH_COUNTS.iter().find(|unit| first >= unit.0) {
        message!(
            "they look like {name}: if they are, give {} {symbol}",
            OptionName("time-unit")
        )
    } else {
        let ticks = Scale::of(dataset)
            .least_distance(option, text)
            .ok()?
            .unsigned_abs();
        let is_unix_time = first >= 1e8;
        (!is_unix_time && ticks / LIFETIMES_TOO_MANY > lifetime.steps()).then_some(())?;
        message!(
            "then it is far longer than the whole file: if they count something else, give {}",
            OptionName("time-unit")
        )
    };
    Some(message!(
        "{} {text} takes the times for seconds, but {}",
        option,
        doubt
    ))
}

/// The `--step` of which all contacts are a multiple apart, if that is more than one tick or step.
pub(crate) fn evident_step(dataset: &Dataset) -> Option<String> {
    let Some(GraphRef::Contacts(graph)) = dataset.graph().temporal() else {
        return None;
    };
    let mut spacing = 0;
    for pair in graph.contacts().windows(2) {
        let mut distance = pair[1].time.abs_diff(pair[0].time);
        while distance != 0 {
            (spacing, distance) = (distance, spacing % distance);
        }
    }
    let length = in_file_unit(dataset, spacing);
    let seconds = length.ticks(0).filter(|_| dataset.clock() == Clock::Dates);
    let in_real_time = REAL_STEPS.iter().find_map(|&(size, suffix)| {
        let (seconds, size) = (seconds?, i128::from(size));
        (seconds % size == 0).then(|| format!("{}{suffix}", seconds / size))
    });
    (spacing > 1).then(|| in_real_time.unwrap_or_else(|| length.to_string()))
}

/// What is doubtful in the step and the window of `reading`, or in the lack of a step, for a graph
/// to which they are yet to be applied.
pub(super) fn of_reading(dataset: &Dataset, reading: &Reading) -> Vec<Message> {
    let options = [
        (OptionName("step"), &reading.step),
        (OptionName("start"), &reading.start),
        (OptionName("end"), &reading.end),
    ];
    let unit =
        (options.into_iter()).find_map(|(option, text)| unit(dataset, option, text.as_ref()?));
    let step = match &reading.step {
        Some(step) => single_step(dataset, step),
        None if reading.round_times.is_none() => stray_decimals(dataset),
        None => None,
    };
    unit.into_iter().chain(step).collect()
}

/// A warning if the window has left nothing of a graph that had this lifetime.
pub(super) fn empty_window(kept: &Dataset, whole: Option<Window>) -> Option<Message> {
    let Window { start, end } = whole.filter(|_| kept.graph().lifetime().is_none())?;
    let [start, end] = [start, end].map(|time| Scale::of(kept).moment(time));
    Some(message!(
        "{} and {} keep no edge: the file's times are from {start} to {end}",
        OptionName("start"),
        OptionName("end")
    ))
}

fn single_step(dataset: &Dataset, text: &str) -> Option<Message> {
    let lifetime = dataset
        .graph()
        .lifetime()
        .filter(|whole| whole.steps() > 1)?;
    let step = Scale::of(dataset).whole_length(OptionName("step"), text);
    let step = i128::from(step.ok()?.get());
    let step_of = |time: Time| i128::from(time).div_euclid(step);
    (step_of(lifetime.start) == step_of(lifetime.end)).then(|| {
        message!(
            "{} {text} puts all of the file's times in one step: give a shorter one",
            OptionName("step")
        )
    })
}

/// Crossing an interval takes one tick, so a single finer time lets every journey go faster.
fn stray_decimals(dataset: &Dataset) -> Option<Message> {
    let unit = dataset.unit();
    let Some(GraphRef::Intervals(graph)) = dataset.graph().temporal() else {
        return None;
    };
    if unit.decimals() == 0 || unit.step().is_some() {
        return None;
    }
    // An end that was excluded is one tick short of the time that was written.
    let is_fine = |time: Time, is_end: bool| time % 10 != 0 && !(is_end && (time + 1) % 10 == 0);
    let times = || {
        graph
            .intervals()
            .flat_map(|edge| [(edge.start, false), (edge.end, true)])
    };
    let mut strays = times().filter(|&(time, is_end)| is_fine(time, is_end));
    let (example, _) = strays.next()?;
    let strays = 1 + strays.count();
    (strays * TIMES_PER_STRAY <= times().count()).then(|| {
        message!(
            "the decimals of {} such as {} make every step {}, so journeys cross more edges \
             in an interval: for whole steps give {} 1, or {} 0",
            count(strays, "time"),
            Scale::of(dataset).moment(example).to_string(),
            unit.format(1),
            OptionName("step"),
            OptionName("round-times")
        )
    })
}
