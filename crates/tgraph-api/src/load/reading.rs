//! The options that say how to read a file.

use std::ops::Not;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tgraph_core::Dataset;
use tgraph_core::io::{OptionName, Reader};

use crate::error::usage;
use crate::{Error, Result};

const OPPOSITES: [[&str; 2]; 3] = [
    ["header", "no-header"],
    ["half-open", "closed"],
    ["bipartite", "no-bipartite"],
];

/// How to read a file. Each field is the flag of that name, and what is not given is found from the
/// content. Results record it as `input`, so that a check reads the file alike.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "each is a flag")]
pub struct Reading {
    /// The roles of the columns, by position (`t,u,v`) or by header (`u=id1,v=id2,t=time`).
    pub columns: Option<String>,
    /// Replaces each time t by floor(t / step). Every other time is then in steps.
    pub step: Option<String>,
    /// Keeps no edge before this time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,
    /// Keeps no edge after this time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<String>,
    /// The file or subfolder of an archive or a folder, or the sheet of a workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table: Option<String>,
    /// The service day of a GTFS feed, as YYYY-MM-DD.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub date: Option<String>,
    /// How many service days of a GTFS feed are read, from `date` on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub days: Option<u32>,
    /// The time for a change of vehicles that the file does not time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub change_time: Option<String>,
    /// Passengers may walk between the stops of stations that are at most so many metres apart.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub walk: Option<String>,
    /// How many metres they walk in a second.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub walk_speed: Option<String>,
    /// Reads connections alone, with no trips and no rules for changing. A graph with a timetable
    /// records `false`, which tells its results from those of releases that knew no timetables.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bare: Option<bool>,
    /// An interval's end is excluded.
    #[serde(skip_serializing_if = "Not::not")]
    pub half_open: bool,
    /// An interval's end is included, even under `onset,terminus`.
    #[serde(skip_serializing_if = "Not::not")]
    pub closed: bool,
    /// The two columns name different things. Labels become `u:LABEL` and `v:LABEL`.
    #[serde(skip_serializing_if = "Not::not")]
    pub bipartite: bool,
    /// A label in both columns is one vertex, whatever the header says.
    #[serde(skip_serializing_if = "Not::not")]
    pub no_bipartite: bool,
    /// Edges with travel times may be crossed both ways.
    #[serde(skip_serializing_if = "Not::not")]
    pub undirected: bool,
    /// Leaves out the rows that cannot be read.
    #[serde(skip_serializing_if = "Not::not")]
    pub skip_bad_rows: bool,
    /// Leaves out these vertices and their rows.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub without: Vec<String>,
    /// What the file's numbers count: `ns`, `us`, `ms`, `s`, `min`, `h` or `d`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_unit: Option<String>,
    /// The zone of dates without an offset, of steps and periods, and of the dates shown: an IANA
    /// name, or an offset such as `+05:30`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timezone: Option<String>,
    /// The order in dates such as 01/02/2024: `dmy`, `mdy` or `ymd`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub date_order: Option<String>,
    /// Rounds times to this many decimal places.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub round_times: Option<u8>,
    /// The line above the data is a header, whatever its names.
    #[serde(skip_serializing_if = "Not::not")]
    pub header: bool,
    /// The first row is data.
    #[serde(skip_serializing_if = "Not::not")]
    pub no_header: bool,
    /// `comma`, `semicolon`, `tab`, `pipe`, `space` or `double-colon`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delimiter: Option<String>,
    /// The decimal mark: `point` or `comma`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decimal: Option<String>,
    /// An encoding such as `windows-1251`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    /// Skips this many lines at the top.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skip_lines: Option<u64>,
    /// Lines that start with `#` or `%` are rows, not comments.
    #[serde(skip_serializing_if = "Not::not")]
    pub no_comments: bool,
    /// Reads the column `weight`, as `match --weighted` needs.
    #[serde(skip_serializing_if = "Not::not")]
    pub weighted: bool,
}

impl Reading {
    /// The core's reader with these options. A [`Graph`](super::Graph) applies the step and the
    /// window itself.
    ///
    /// # Errors
    ///
    /// If an option is malformed, or is given with its opposite.
    pub fn reader(&self) -> Result<Reader> {
        if let Some(option) = self.option_for_trips().filter(|_| self.is_bare()) {
            return Err(usage!(
                "{} reads no trips and no rules, so {} could change nothing: give one of them",
                OptionName("bare"),
                option
            ));
        }
        let mut reader = Reader::new()
            .with_comments(!self.no_comments)
            .with_weights(self.weighted)
            .with_trips(self.change_time.is_some())
            .with_undirected(self.undirected)
            .with_skip_bad_rows(self.skip_bad_rows)
            .with_skipped_lines(self.skip_lines.unwrap_or(0));
        if let Some(delimiter) = &self.delimiter {
            reader = reader.with_delimiter(delimiter.parse()?);
        }
        if let Some(mark) = &self.decimal {
            reader = reader.with_decimal_mark(mark.parse()?);
        }
        if let Some(encoding) = &self.encoding {
            reader = reader.with_encoding(encoding.parse()?);
        }
        if let Some(columns) = &self.columns {
            reader = reader.with_columns(columns.parse()?);
        }
        if let Some(order) = &self.date_order {
            reader = reader.with_date_order(order.parse()?);
        }
        if let Some(places) = self.round_times {
            reader = reader.with_rounded_times(places);
        }
        if let Some(unit) = &self.time_unit {
            reader = reader.with_time_unit(unit.parse().map_err(Error::usage)?);
        }
        if let Some(zone) = &self.timezone {
            let unknown = |error: tgraph_core::Error| usage!("{}: {error}", OptionName("timezone"));
            reader = reader.with_timezone(zone.parse().map_err(unknown)?);
        }
        if let Some(has_header) = either(self.header, self.no_header, OPPOSITES[0])? {
            reader = reader.with_header(has_header);
        }
        if let Some(is_half_open) = either(self.half_open, self.closed, OPPOSITES[1])? {
            reader = reader.with_half_open(is_half_open);
        }
        if let Some(is_bipartite) = either(self.bipartite, self.no_bipartite, OPPOSITES[2])? {
            reader = reader.with_bipartite(is_bipartite);
        }
        Ok(self.without.iter().fold(reader, Reader::without))
    }

    pub(crate) fn is_bare(&self) -> bool {
        self.bare == Some(true)
    }

    /// Whether it says anything of timetables, for or against.
    pub(crate) fn knows_timetables(&self) -> bool {
        self.bare.is_some() || self.option_for_trips().is_some()
    }

    /// The first option given that only a timetable obeys.
    fn option_for_trips(&self) -> Option<OptionName> {
        (self.option_for_changes()).or(self.days.map(|_| OptionName("days")))
    }

    /// The first option given that says how passengers change.
    pub(super) fn option_for_changes(&self) -> Option<OptionName> {
        let options = [
            (&self.change_time, "change-time"),
            (&self.walk, "walk"),
            (&self.walk_speed, "walk-speed"),
        ];
        (options.into_iter()).find_map(|(value, name)| value.as_ref().map(|_| OptionName(name)))
    }

    pub(super) fn walk_radius(&self) -> Result<Option<f64>> {
        let what = "a number of metres, such as 300";
        number(OptionName("walk"), self.walk.as_deref(), what, |metres| {
            metres >= 0.0
        })
    }

    pub(super) fn walk_speed(&self) -> Result<Option<f64>> {
        let what = "a positive number of metres per second, such as 1.25";
        let text = self.walk_speed.as_deref();
        number(OptionName("walk-speed"), text, what, |speed| speed > 0.0)
    }

    /// As results on `dataset` record it.
    pub(super) fn recorded_for(mut self, dataset: &Dataset) -> Self {
        self.bare = match dataset.timetable() {
            Some(_) => Some(false),
            None => self.is_bare().then_some(true),
        };
        self
    }

    /// Whether an option was given that only a graph can obey.
    pub(crate) fn is_for_graphs(&self) -> bool {
        self.columns.is_some()
            || self.date.is_some()
            || self.is_bare()
            || self.option_for_trips().is_some()
            || self.step.is_some()
            || self.round_times.is_some()
            || self.time_unit.is_some()
            || self.timezone.is_some()
            || self.half_open
            || self.closed
            || self.bipartite
            || !self.without.is_empty()
    }

    /// These options, with those of `saved` wherever neither they nor their opposite were given.
    pub(crate) fn or(&self, saved: &Self) -> Self {
        let keys = |reading: &Self| match serde_json::to_value(reading) {
            Ok(Value::Object(keys)) => keys,
            _ => serde_json::Map::new(),
        };
        let mut merged = keys(saved);
        for (key, value) in keys(self).into_iter().filter(|(_, value)| !value.is_null()) {
            let has = |pair: &[&str; 2], key: &str| pair.contains(&key.replace('_', "-").as_str());
            let pair = OPPOSITES.iter().find(|pair| has(pair, &key));
            merged.retain(|other, _| pair.is_none_or(|pair| !has(pair, other)));
            merged.insert(key, value);
        }
        serde_json::from_value(merged.into()).unwrap_or_else(|_| self.clone())
    }
}

fn number(
    option: OptionName,
    text: Option<&str>,
    what: &str,
    is_valid: impl Fn(f64) -> bool,
) -> Result<Option<f64>> {
    let Some(text) = text else { return Ok(None) };
    match text.trim().parse::<f64>() {
        Ok(number) if number.is_finite() && is_valid(number) => Ok(Some(number)),
        _ => Err(usage!("{} {text:?} is not {what}", option)),
    }
}

/// Whether the first of two opposite options was given, if either was.
fn either(first: bool, second: bool, names: [&'static str; 2]) -> Result<Option<bool>> {
    if first && second {
        let [first, second] = names.map(OptionName);
        return Err(usage!("{} and {} are opposites: give one", first, second));
    }
    Ok((first || second).then_some(first))
}
