//! Warnings that a unit or a step probably makes an answer meaningless.

use std::num::NonZeroU64;
use std::ops::Range;

use tgraph_core::io::{Message, OptionName, Report};
use tgraph_core::{Clock, Dataset, GraphRef, Steps, Time, Window, Zone, message};

use super::Reading;
use crate::quantity::{DAY, Number, Scale, count};

/// Counts since 1970 in each finer unit, from 1973 on. In seconds they would be after the year 5000.
const EPOCH_COUNTS: [(f64, &str, &str); 3] = [
    (1e17, "nanoseconds", "ns"),
    (1e14, "microseconds", "us"),
    (1e11, "milliseconds", "ms"),
];
/// Seconds from here on, the year 1973, are taken to count from 1970.
pub(super) const UNIX_TIMES: i64 = 100_000_000;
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
        let is_unix_time = first >= UNIX_TIMES as f64;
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
    // Local midnights are whole days apart only on the zone's clocks.
    let unit = dataset.unit();
    let is_in_seconds =
        dataset.clock() == Clock::Dates && unit.decimals() == 0 && unit.step().is_none();
    let zone = if is_in_seconds {
        dataset.zone()
    } else {
        Zone::UTC
    };
    let mut spacing = 0;
    for pair in graph.contacts().windows(2) {
        let mut distance = zone.local(pair[1].time).abs_diff(zone.local(pair[0].time));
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

/// What is doubtful in the step and the zone of `reading`, or in their lack, for a graph to which the
/// step is yet to be applied.
pub(super) fn of_reading(dataset: &Dataset, reading: &Reading, report: &Report) -> Vec<Message> {
    let option = OptionName("step");
    let steps = match &reading.step {
        Some(step) => vec![
            unit(dataset, option, step),
            single_step(dataset, step),
            days_in_utc(dataset, Some(report), option, step),
        ],
        None if reading.round_times.is_none() => vec![stray_decimals(dataset)],
        None => Vec::new(),
    };
    let zone = reading
        .timezone
        .as_ref()
        .and_then(|_| zone_of_small_numbers(dataset));
    steps
        .into_iter()
        .flatten()
        .chain(serial_dates(dataset).or(zone))
        .collect()
}

/// The first and last time of the graph in seconds, if it has edges.
pub(super) fn lifetime_in_seconds(dataset: &Dataset) -> Option<Window> {
    let Window { start, end } = dataset.graph().lifetime()?;
    let scale = Scale::of(dataset);
    Some(Window::new(scale.seconds(start), scale.seconds(end)))
}

/// Whether numbers with this lifetime in seconds count from 1970.
pub(super) fn are_unix_times(lifetime: Window) -> bool {
    lifetime.end >= UNIX_TIMES
}

/// A spreadsheet writes a date that has lost its format as days since 1899. Its decimals are then
/// long, and yet a whole number of seconds.
fn serial_dates(dataset: &Dataset) -> Option<Message> {
    /// From 1982 to 2064.
    const SERIAL_DAYS: Range<f64> = 30_000.0..60_000.0;
    let Window { start, end } = dataset.graph().lifetime()?;
    let ends = [start, end].map(|time| in_file_unit(dataset, time));
    let is_serial = |time: &Number| {
        let seconds = time.to_f64() * DAY as f64;
        SERIAL_DAYS.contains(&time.to_f64()) && (seconds - seconds.round()).abs() < 0.01
    };
    let example = ends.iter().find(|time| time.places() >= 7)?;
    (dataset.clock() == Clock::Unknown && ends.iter().all(is_serial)).then(|| {
        message!(
            "times such as {example} were read as numbers, but look like a spreadsheet's dates: \
             format them as dates there or, to count them as days, give {} d",
            OptionName("time-unit")
        )
    })
}

fn zone_of_small_numbers(dataset: &Dataset) -> Option<Message> {
    let are_numbers = matches!(dataset.clock(), Clock::Unknown | Clock::Counts(_));
    (are_numbers && !are_unix_times(lifetime_in_seconds(dataset)?)).then(|| {
        message!(
            "{} takes the file's numbers for Unix times, but they are too small to be such",
            OptionName("timezone")
        )
    })
}

/// A warning if a step or a period of this length starts at other times in UTC than on the clocks
/// whose offsets the file has.
pub(crate) fn days_in_utc(
    dataset: &Dataset,
    report: Option<&Report>,
    option: OptionName,
    text: &str,
) -> Option<Message> {
    let offset = report?.unfollowed_offset()?;
    let scale = Scale::of(dataset);
    let seconds = scale.seconds_of_rhythm(scale.whole_length(option, text).ok()?.get())?;
    (i64::from(offset.parse::<Zone>().ok()?.offset(0)) % seconds != 0).then(|| {
        message!(
            "{} {text} follows the clock of UTC, but the file's times have offsets such as \
             {offset}: for the days where they were written, give {} with that zone's name, or \
             with {offset}",
            option,
            OptionName("timezone")
        )
    })
}

fn single_step(dataset: &Dataset, text: &str) -> Option<Message> {
    let lifetime = dataset
        .graph()
        .lifetime()
        .filter(|whole| whole.steps() > 1)?;
    let unit = dataset.unit();
    let step = Scale::of(dataset).whole_length(OptionName("step"), text);
    let step = step
        .ok()?
        .checked_mul(unit.step().unwrap_or(NonZeroU64::MIN));
    let steps = Steps::new(unit.with_step(Some(step?)), dataset.clock(), dataset.zone());
    let step_of = |time: Time| steps.containing(dataset.steps().start(time.into()));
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
