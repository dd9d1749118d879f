//! Warnings for reading options that can have no effect on the file that was read.
//!
//! They are not refused, since one set of options may serve files of several kinds.

use tgraph_core::io::{Format, Message, OptionName, Report};
use tgraph_core::{Clock, Dataset, GraphRef, message};

use super::Reading;

/// Says that `option` has no effect, and why.
pub(crate) fn no_effect(option: &'static str, reason: &str) -> Message {
    message!("{} has no effect: {reason}", OptionName(option))
}

/// A warning for each of `options` that was given.
pub(crate) fn among(options: &[(&'static str, bool)], reason: &str) -> Vec<Message> {
    let given = options.iter().filter(|(_, is_given)| *is_given);
    given.map(|(name, _)| no_effect(name, reason)).collect()
}

/// The options that describe a syntax which this file does not have.
pub(super) fn for_syntax(reading: &Reading, report: &Report) -> Vec<Message> {
    let delimiter = ("delimiter", reading.delimiter.is_some());
    let encoding = ("encoding", reading.encoding.is_some());
    let of_lines = [
        ("skip-lines", reading.skip_lines.is_some()),
        ("no-comments", reading.no_comments),
        ("header", reading.header),
        ("no-header", reading.no_header),
    ];
    let of_cells = [
        ("decimal", reading.decimal.is_some()),
        ("date-order", reading.date_order.is_some()),
    ];
    let columns = ("columns", reading.columns.is_some());
    let rounding = ("round-times", reading.round_times.is_some());
    let (mut unused, form) = match (report.form(), report.format()) {
        (Some(form @ "workbook"), _) => return among(&[delimiter, encoding], &is_read_as(form)),
        _ if report.delimiter().is_some() => return Vec::new(),
        (Some(form @ "GTFS feed"), _) => ([&of_cells[..], &[encoding, rounding]].concat(), form),
        (Some(form), _) => (vec![encoding], form),
        (None, Format::Json) => ([&of_cells[..1], &[columns]].concat(), "JSON"),
        (None, Format::Binary) => {
            let unused = [&of_cells[..], &[columns, encoding, rounding]].concat();
            (unused, "tgraph binary")
        }
        (None, _) => return Vec::new(),
    };
    unused.push(delimiter);
    unused.extend(of_lines);
    among(&unused, &is_read_as(form))
}

fn is_read_as(form: &str) -> String {
    format!("the file's format ({form}) does not need it")
}

/// The options that are about a kind of edge or time which this graph does not have.
pub(super) fn for_content(reading: &Reading, report: &Report, dataset: &Dataset) -> Vec<Message> {
    let edges = dataset.graph().temporal();
    let mut hints = Vec::new();
    if edges.is_some() && reading.undirected {
        hints.push(no_effect(
            "undirected",
            "only edges with travel times are one-way",
        ));
    }
    if matches!(edges, Some(GraphRef::Contacts(_))) {
        let ends = [("half-open", reading.half_open), ("closed", reading.closed)];
        hints.extend(among(&ends, "the rows are contacts, which have no end"));
    }
    let is_text = report.delimiter().is_some();
    if is_text && reading.date_order.is_some() && dataset.clock() != Clock::Dates {
        hints.push(no_effect("date-order", "the times are not dates"));
    }
    hints
}
