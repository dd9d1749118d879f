//! The roles of columns that have no names, from their values.
//!
//! The layouts in use are `u v t`, `t u v` and `u v weight t`, each with any further columns.
//! `u v t` stands unless the values speak against it.

use super::leading_time::{self, ROWS_FOR_STATISTICS, Verdict};
use super::positions::Positions;
use super::profile::Profile;
use crate::io::columns::Role;
use crate::io::value::TimeKind;
use crate::io::{Error, ErrorKind, OptionName};
use crate::message;

pub(super) struct Guess {
    pub positions: Positions,
    /// Whether the evidence was thin, or more of the file could overturn it.
    pub is_doubtful: bool,
}

pub(super) fn guess(
    rows: &[Vec<String>],
    candidates: impl Iterator<Item = usize>,
) -> Result<Guess, Error> {
    let profiles = candidates
        .take(16)
        .map(|column| (column, Profile::of(rows, column)));
    let (places, columns): (Vec<_>, Vec<_>) =
        profiles.filter(|(_, column)| !column.is_empty()).unzip();
    if columns.len() < 3 {
        return Ok(Guess {
            positions: Positions::contacts(0, 1, 2),
            is_doubtful: false,
        });
    }
    let mut guess = guess_among(&columns)?;
    guess.positions = guess.positions.map(|index| places[index]);
    Ok(guess)
}

fn guess_among(columns: &[Profile<'_>]) -> Result<Guess, Error> {
    let evident = evident_times(columns);
    let (time, is_doubtful) = match evident[..] {
        [time] => (time, false),
        [date, clock] if is_date_and_clock(columns, date, clock) => (date, false),
        [_, _, ..] => return Err(several_times(evident[0], evident[1])),
        [] => match leading_time::judge(&columns[0], &columns[1], &columns[2]) {
            Verdict::Yes | Verdict::Likely
                if columns[0].is_index() && columns.get(3).is_some_and(|c| c.kind.is_some()) =>
            {
                return Err(unknown_layout("column 1 may hold times or row numbers"));
            }
            Verdict::Yes => (0, false),
            Verdict::Likely => (0, true),
            verdict => {
                let (time, is_doubtful) = time_after_ends(columns)?;
                (time, is_doubtful || verdict == Verdict::Unlikely)
            }
        },
    };
    let clock = evident.get(1).copied();
    let others: Vec<usize> = (0..columns.len())
        .filter(|&c| c != time && Some(c) != clock)
        .collect();
    let (u, v) = ends(columns, &others, time)?;
    Ok(Guess {
        positions: Positions::contacts(u, v, time).with(Role::Clock, clock),
        is_doubtful,
    })
}

/// The columns of dates or, failing those, of Unix times.
fn evident_times(columns: &[Profile<'_>]) -> Vec<usize> {
    let such = |is: &dyn Fn(&Profile<'_>) -> bool| -> Vec<usize> {
        (0..columns.len())
            .filter(|&index| is(&columns[index]))
            .collect()
    };
    let dates = such(&|column| column.is_dates());
    if !dates.is_empty() {
        return dates;
    }
    // Account and phone numbers look like Unix times, but come in pairs.
    let is_paired = |index: usize| {
        let like = |other: usize| {
            let digits = |column: &Profile<'_>| column.most.log10();
            columns[index].shared_with(&columns[other]) > 0.0
                || (digits(&columns[index]) - digits(&columns[other])).abs() < 1.0
        };
        index == 1 || (index == 0 && like(1) && !columns[2].is_unix_time())
    };
    let mut unix = such(&|column| column.is_unix_time());
    if unix.starts_with(&[0, 1]) {
        let mut rows = columns[0].values.iter().zip(&columns[1].values);
        if columns.len() > 3 && rows.all(|(start, end)| (*start..start * 1.1).contains(end)) {
            return unix;
        }
        // If the third column is like them, size says nothing of which is the time.
        unix.drain(..if unix.get(2) == Some(&2) { 3 } else { 2 });
    }
    unix.retain(|&index| !is_paired(index) || (index == 1 && columns[0].is_index()));
    if unix == [0, 2] && columns[2].rises() != columns[0].rises() {
        unix.retain(|&index| columns[index].rises());
    }
    unix
}

fn is_date_and_clock(columns: &[Profile<'_>], date: usize, clock: usize) -> bool {
    columns.len() > 3
        && columns[date].kind == Some(TimeKind::Date)
        && columns[clock].kind == Some(TimeKind::Clock)
}

/// Picks the time from the columns after `u v`, and says whether that is in doubt.
fn time_after_ends(columns: &[Profile<'_>]) -> Result<(usize, bool), Error> {
    let mut candidates: Vec<usize> = (2..columns.len())
        .filter(|&c| columns[c].kind.is_some())
        .collect();
    let is_unit_weight = |column: &Profile<'_>| {
        column
            .values
            .iter()
            .all(|value| (value.abs() - 1.0).abs() < f64::EPSILON)
    };
    if candidates
        .iter()
        .any(|&index| !is_unit_weight(&columns[index]))
    {
        candidates.retain(|&index| !is_unit_weight(&columns[index]));
    }
    let (first, second) = match candidates[..] {
        [] => return Ok((2, false)),
        [only] => return Ok((only, false)),
        [first, second, ..] => (first, second),
    };
    let (a, b) = (&columns[first], &columns[second]);
    let never_after = a
        .values
        .iter()
        .zip(&b.values)
        .all(|(start, end)| start <= end);
    if never_after && (2.0 * a.most >= b.most || a.most == 0.0) && !is_unit_weight(a) {
        return Err(several_times(first, second));
    }
    let outranks = |a: &Profile<'_>, b: &Profile<'_>| {
        let is_wider = a.most >= 3.0 * b.most && a.distinct() >= b.distinct();
        let is_only_sorted = a.rows() >= 8 && a.rises() && !b.rises();
        is_wider
            || is_only_sorted
            || (b.distinct() == 1 && a.distinct() > 1)
            || (b.has_fractions() && b.most <= 1.0 && !a.has_fractions())
    };
    let wins = |&index: &usize| {
        let mut rivals = candidates
            .iter()
            .filter(|&&other| other != index)
            .map(|&other| &columns[other]);
        rivals.all(|rival| outranks(&columns[index], rival) && !outranks(rival, &columns[index]))
    };
    match candidates.iter().copied().find(wins) {
        Some(time) => Ok((time, !columns[time].rises())),
        None if a.rows() < ROWS_FOR_STATISTICS && !never_after => Ok((first, true)),
        None => Err(several_times(first, second)),
    }
}

/// The first two columns of `others`, unless their values show that they are not the ends.
fn ends(columns: &[Profile<'_>], others: &[usize], time: usize) -> Result<(usize, usize), Error> {
    let shared = |a: usize, b: usize| columns[a].shared_with(&columns[b]);
    let (u, v) = (others[0], others[1]);
    let Some(&third) = others.get(2) else {
        return Ok((u, v));
    };
    let are_words = |a: usize, b: usize| columns[a].kind.is_none() && columns[b].kind.is_none();
    if columns[u].is_index()
        && (are_words(v, third) || shared(v, third) > (2.0 * shared(u, v)).max(0.25))
    {
        return Ok((v, third));
    }
    let is_pair = |end: usize| shared(end, third) > 0.3 && shared(end, third) > 10.0 * shared(u, v);
    if (columns[u].rows() >= ROWS_FOR_STATISTICS || are_words(u, third))
        && (is_pair(u) || is_pair(v))
    {
        return Err(unknown_layout(
            "the first two columns that could hold vertices have none in common",
        ));
    }
    if time > 3 && columns[2..time].iter().all(|column| column.kind.is_none()) {
        return Err(unknown_layout(
            "more than three columns of names come before the time",
        ));
    }
    Ok((u, v))
}

fn several_times(first: usize, second: usize) -> Error {
    let cause = format!(
        "the file has no header, and columns {} and {} could both hold the time",
        first + 1,
        second + 1
    );
    let advice = message!(
        "Name the roles with {}: u,v,t or u,v,_,t for contacts, u,v,start,end for intervals",
        OptionName("columns")
    );
    Error::new(ErrorKind::Ambiguous, cause).advising(advice)
}

fn unknown_layout(why: &str) -> Error {
    Error::new(
        ErrorKind::Ambiguous,
        format!("the file has no header, and {why}"),
    )
    .advising(message!(
        "Name the roles by position with {}, such as _,u,v,t or u,_,v,t",
        OptionName("columns")
    ))
}
