//! The contact plans of ION, the Interplanetary Overlay Network, as its `ionrc` files state them.
//!
//! A contact says when one node can send to another, and a range how long the signal then takes.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read};

use tgraph_core::io::{Cells, Error, ErrorKind, ExactTime, Reader, Report, RowSink};
use tgraph_core::{ClockUnit, Dataset};

use crate::decompress::Stream;
use crate::fault::{check_memory, check_stop};

/// ION counts whole seconds, but the tools that write plans for it also use fractions.
const PLACES: u8 = 6;
const MOST_LINE_BYTES: u64 = 1 << 16;
const BYTES_PER_COMMAND: u128 = 256;
const BATCH_ROWS: usize = 4096;
/// Under the third and fourth of these names, the sink leaves out a span's end, as ION does.
const NAMES: [&str; 5] = ["source", "target", "onset", "terminus", "owlt"];

/// Whether a text adds a contact or a range, with all the fields that these have.
pub(crate) fn is_plan(head: &[u8]) -> bool {
    head.split(|&byte| byte == b'\n').any(|line| {
        let mut words = line
            .split(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty());
        words.next() == Some(b"a")
            && matches!(words.next(), Some(b"contact" | b"range"))
            && words.count() >= 5
    })
}

/// The sender and the receiver.
type Pair = (u64, u64);

/// For each start, the end and the light time of a range. None overlap.
type Ranges = BTreeMap<i64, (i64, i64)>;

#[derive(Default)]
struct Plan {
    /// For each pair, the latest end of its contacts with each start.
    contacts: BTreeMap<Pair, BTreeMap<i64, i64>>,
    ranges: BTreeMap<Pair, Ranges>,
    /// What a time such as `+60` counts from, and whether that is a date.
    reference: i64,
    has_dated_reference: bool,
    /// Whether the times are dates, once there is one.
    has_dates: Option<bool>,
    /// The line of the first range that contradicts an earlier one.
    first_conflict: Option<u64>,
}

fn invalid(word: &str, cause: &str) -> Error {
    Error::new(ErrorKind::Value, cause).found(word)
}

fn ticks(time: ExactTime) -> Option<i64> {
    let ticks = i64::try_from(time.floor(PLACES)).ok()?;
    (time.ceil(PLACES) == ticks.into()).then_some(ticks)
}

fn seconds(word: &str) -> Result<i64, Error> {
    let digits = word.strip_prefix('+').unwrap_or(word);
    let is_plain = digits
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.');
    let number = digits.parse().ok().filter(|_| is_plain);
    let number = number.filter(|time: &ExactTime| !time.is_date());
    (number.and_then(ticks))
        .ok_or_else(|| invalid(word, "is no number of seconds, of up to 6 places"))
}

fn pair(from: &str, to: &str) -> Result<Pair, Error> {
    let node = |word: &str| {
        word.parse()
            .map_err(|_| invalid(word, "is no node's number"))
    };
    Ok((node(from)?, node(to)?))
}

impl Plan {
    /// A time such as `+60` or `2024/05/01-09:00:00`, and whether it is a date.
    fn moment(&self, word: &str) -> Result<(i64, bool), Error> {
        let Some((day, clock)) = word.split_once('-').filter(|(day, _)| day.contains('/')) else {
            let time = self.reference.checked_add(seconds(word)?);
            let time = time.ok_or_else(|| invalid(word, "is too late a time"))?;
            return Ok((time, self.has_dated_reference));
        };
        let date = format!("{} {clock} +00:00", day.replace('/', "-"))
            .parse()
            .ok();
        let time = date.and_then(ticks);
        Ok((
            time.ok_or_else(|| invalid(word, "is no date such as 2024/05/01-09:00:00"))?,
            true,
        ))
    }

    fn time(&mut self, word: &str) -> Result<i64, Error> {
        let (time, is_date) = self.moment(word)?;
        if *self.has_dates.get_or_insert(is_date) != is_date {
            let cause = "cannot be placed, since the plan mixes dates with times that count from \
                         when it is loaded; start it with `@` and that date";
            return Err(invalid(word, cause));
        }
        Ok(time)
    }

    fn span(&mut self, start: &str, end: &str) -> Result<(i64, i64), Error> {
        let span = (self.time(start)?, self.time(end)?);
        if span.1 <= span.0 {
            return Err(invalid(end, "is an end that does not come after its start"));
        }
        Ok(span)
    }

    fn obey(&mut self, words: &[&str], line: u64) -> Result<(), Error> {
        match *words {
            ["@", "0", ..] => (self.reference, self.has_dated_reference) = (0, false),
            ["@", time, ..] => (self.reference, self.has_dated_reference) = self.moment(time)?,
            // These register a node, or allow a contact that has yet to be discovered.
            ["a" | "d", "contact", "-1" | "0", "-1" | "0", ..] => {}
            ["a", "contact", start, end, from, to, _rate, ..] => {
                let (start, end) = self.span(start, end)?;
                let contacts = self.contacts.entry(pair(from, to)?).or_default();
                let latest = contacts.entry(start).or_insert(end);
                *latest = end.max(*latest);
            }
            ["a", "range", start, end, from, to, light_time, ..] => {
                let (start, end) = self.span(start, end)?;
                let light_time = seconds(light_time)?;
                let ranges = self.ranges.entry(pair(from, to)?).or_default();
                let (covered, gaps) = cut(ranges, start, end);
                if covered.iter().any(|piece| piece.light_time != light_time) {
                    self.first_conflict.get_or_insert(line);
                }
                ranges.extend(
                    gaps.into_iter()
                        .map(|(start, end)| (start, (end, light_time))),
                );
            }
            ["d", kind @ ("contact" | "range"), start, from, to, ..] => {
                let start = (start != "*").then(|| self.time(start)).transpose()?;
                let pair = pair(from, to)?;
                if kind == "contact" {
                    delete(self.contacts.entry(pair).or_default(), start);
                } else {
                    delete(self.ranges.entry(pair).or_default(), start);
                }
            }
            ["a" | "d", "contact" | "range", ..] | ["@"] => {
                let error =
                    Error::new(ErrorKind::Row, "is a command that lacks some of its fields");
                return Err(error.found(&words.join(" ")));
            }
            // Comments, and the commands that configure a node.
            _ => {}
        }
        Ok(())
    }

    /// The parts of a contact that have a range, each with it. A range holds in both directions,
    /// except where the other has its own.
    fn pieces(&self, (from, to): Pair, start: i64, end: i64) -> Vec<Piece> {
        let none = Ranges::new();
        let ranges = |pair| self.ranges.get(&pair).unwrap_or(&none);
        let (mut pieces, gaps) = cut(ranges((from, to)), start, end);
        for (start, end) in gaps {
            pieces.extend(cut(ranges((to, from)), start, end).0);
        }
        pieces
    }
}

fn delete<T>(spans: &mut BTreeMap<i64, T>, start: Option<i64>) {
    match start {
        Some(start) => drop(spans.remove(&start)),
        None => spans.clear(),
    }
}

struct Piece {
    start: i64,
    end: i64,
    light_time: i64,
}

/// The parts of a span that ranges cover, and the gaps between them.
fn cut(ranges: &Ranges, start: i64, end: i64) -> (Vec<Piece>, Vec<(i64, i64)>) {
    let first = ranges
        .range(..=start)
        .next_back()
        .map_or(start, |(&at, _)| at);
    let mut pieces = Vec::new();
    let mut gaps = Vec::new();
    let mut reached = start;
    for (&from, &(until, light_time)) in ranges.range(first..end).filter(|it| it.1.0 > start) {
        gaps.extend((from > reached).then_some((reached, from)));
        reached = until.min(end);
        pieces.push(Piece {
            start: from.max(start),
            end: reached,
            light_time,
        });
    }
    gaps.extend((reached < end).then_some((reached, end)));
    (pieces, gaps)
}

fn with_cells<T>(
    rows: &[(Pair, Piece)],
    has_dates: bool,
    take: impl FnOnce(&[Cells<'_>]) -> T,
) -> T {
    let sources: Vec<i128> = rows.iter().map(|(pair, _)| pair.0.into()).collect();
    let targets: Vec<i128> = rows.iter().map(|(pair, _)| pair.1.into()).collect();
    let column = |of: fn(&Piece) -> i64| rows.iter().map(|row| of(&row.1)).collect::<Vec<_>>();
    let times = if has_dates {
        Cells::dates
    } else {
        Cells::decimals
    };
    take(&[
        Cells::wide_decimals(&sources, 0),
        Cells::wide_decimals(&targets, 0),
        times(&column(|piece| piece.start), PLACES),
        times(&column(|piece| piece.end), PLACES),
        Cells::decimals(&column(|piece| piece.light_time), PLACES),
    ])
}

fn parse(stream: Stream<'_>, reader: &Reader) -> Result<Plan, Error> {
    let mut plan = Plan::default();
    let mut stream = BufReader::new(stream);
    let mut bytes = Vec::new();
    for line in 1.. {
        check_stop(reader.budget())?;
        check_memory(reader.budget(), BYTES_PER_COMMAND * u128::from(line))?;
        bytes.clear();
        match stream
            .by_ref()
            .take(MOST_LINE_BYTES)
            .read_until(b'\n', &mut bytes)? as u64
        {
            0 => break,
            MOST_LINE_BYTES => {
                return Err(Error::new(ErrorKind::Limit, "is over 64 KiB long").on_line(line));
            }
            _ => {}
        }
        let text = String::from_utf8_lossy(&bytes);
        let words: Vec<&str> = text
            .trim_start_matches('\u{feff}')
            .split_whitespace()
            .collect();
        (plan.obey(&words, line)).map_err(|error| error.on_line(line))?;
    }
    Ok(plan)
}

pub(crate) fn read(
    stream: Stream<'_>,
    name: &str,
    reader: &Reader,
) -> Result<(Dataset, Report), Error> {
    let plan = parse(stream, reader)?;
    let has_dates = plan.has_dates == Some(true);
    let has_ranges = plan.ranges.values().any(|ranges| !ranges.is_empty());
    let mut reader = reader.clone();
    if !has_dates {
        reader = reader.with_time_unit(ClockUnit::Second);
    }
    let example = Piece {
        start: 0,
        end: 1,
        light_time: 0,
    };
    let mut sink: RowSink = with_cells(&[((1, 2), example)], has_dates, |cells| {
        reader.sink(name, &NAMES, cells)
    })?;
    let mut rows = Vec::new();
    let mut unranged = 0;
    for (&pair, contacts) in &plan.contacts {
        for (&start, &end) in contacts {
            let pieces = if has_ranges && pair.0 != pair.1 {
                plan.pieces(pair, start, end)
            } else {
                vec![Piece {
                    start,
                    end,
                    light_time: 0,
                }]
            };
            let covered: i128 = pieces
                .iter()
                .map(|it| i128::from(it.end) - i128::from(it.start))
                .sum();
            unranged += u64::from(covered < i128::from(end) - i128::from(start));
            rows.extend(pieces.into_iter().map(|piece| (pair, piece)));
            if rows.len() >= BATCH_ROWS {
                with_cells(&std::mem::take(&mut rows), has_dates, |cells| {
                    sink.push(cells)
                })?;
            }
        }
    }
    with_cells(&rows, has_dates, |cells| sink.push(cells))?;
    let (dataset, report) = sink.finish().map_err(|error| match error.kind() {
        ErrorKind::Empty => Error::new(ErrorKind::Empty, "the plan has no contact within a range"),
        _ => error,
    })?;
    let warnings = [
        (!has_ranges).then(|| "the plan has no range, so every contact takes no time to cross".to_owned()),
        (unranged > 0).then(|| format!("no range covers all of {unranged} of the contacts; the times without one were left out")),
        plan.first_conflict.map(|line| format!("the range on line {line} overlaps an earlier one, which holds where they differ")),
    ];
    let report = warnings
        .into_iter()
        .flatten()
        .fold(report, Report::with_warning);
    Ok((dataset, report.with_form("ION contact plan")))
}
