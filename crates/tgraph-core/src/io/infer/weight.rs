//! The column of weights, for those who ask for it.

use super::header::Header;
use super::positions::Positions;
use super::vocabulary;
use crate::io::value::TimeKind;
use crate::io::{Error, ErrorKind, OptionName};
use crate::message;

/// Quantities of which more is better. A cost or a distance is no weight to maximise.
const WORTHS: &[&str] = &[
    "value", "rating", "score", "amount", "count", "strength", "profit", "reward", "gain",
];

pub(super) fn find(header: Header<'_>, positions: Positions) -> Result<usize, Error> {
    let width = (header.rows.first().map_or(0, Vec::len)).max(header.names.len());
    let spare: Vec<_> = (0..width).filter(|&c| !positions.uses(c)).collect();
    let name = |column: usize| header.names.get(column).map_or("", String::as_str);
    let is_numeric = |column| header.kind(column) == Some(TimeKind::Number);
    let tests: [&dyn Fn(usize) -> bool; 5] = [
        &|column| ["weight", "w"].contains(&vocabulary::words(name(column)).concat().as_str()),
        &|column| vocabulary::has_word(name(column), &["weight", "weights"]),
        &|column| vocabulary::has_word(name(column), WORTHS) && is_numeric(column),
        &|column| header.names.is_empty() && is_numeric(column),
        &|_| header.names.is_empty(),
    ];
    let passing = tests
        .iter()
        .map(|test| -> Vec<_> { spare.iter().filter(|&&c| test(c)).collect() });
    let (kind, cause) = match passing
        .into_iter()
        .find(|columns| !columns.is_empty())
        .as_deref()
    {
        Some(&[&only]) => return Ok(only),
        Some([first, second, ..]) => (
            ErrorKind::Ambiguous,
            format!(
                "columns {} and {} could both hold the weight",
                *first + 1,
                *second + 1
            ),
        ),
        _ => (
            ErrorKind::Columns,
            "no column is known to hold a weight".to_owned(),
        ),
    };
    let advice = message!(
        "Name it with {}, as in u,v,weight,t or u=NAME,v=NAME,t=NAME,weight=NAME",
        OptionName("columns")
    );
    Err(Error::new(kind, cause).advising(advice))
}
