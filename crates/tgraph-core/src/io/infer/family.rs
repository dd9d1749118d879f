//! Families of files that have no header, but are known by their marks.

use super::positions::Positions;
use super::profile::Profile;
use super::{by_value, events};
use crate::io::columns::Role;
use crate::io::rows::{Sample, SampleRow};
use crate::io::value::TimeKind;
use crate::io::{Delimiter, Message, OptionName};
use crate::message;

/// KONECT's first comment, such as `% asym positive`: the kind of graph, and of its weights.
fn konect_header<'a>(sample: &'a Sample<'_>) -> Option<(&'a str, &'a str)> {
    let (_, comment) = sample.comments.first()?;
    let words: Vec<_> = comment.strip_prefix('%')?.split_whitespace().collect();
    match words[..] {
        [format @ ("sym" | "asym" | "bip"), weights] => Some((format, weights)),
        _ => None,
    }
}

/// Whether the family's first two columns name different things.
pub(super) fn has_two_sides(sample: &Sample<'_>) -> bool {
    konect_header(sample).is_some_and(|(format, _)| format == "bip") || is_ratings(sample)
}

/// `user::item::rating::time`.
fn is_ratings(sample: &Sample<'_>) -> bool {
    let is_rating = |row: &SampleRow| {
        row.fields.len() == 4 && row.fields[2].len() <= 4 && row.fields[3].len() >= 9
    };
    sample.dialect.delimiter == Delimiter::DoubleColon && sample.rows.first().is_some_and(is_rating)
}

/// The positions of a known family, with the words for how it was known.
pub(super) fn positions(
    sample: &Sample<'_>,
    rows: &[Vec<String>],
    run: &[Vec<String>],
) -> Option<(Positions, &'static str)> {
    let weighted = Positions::contacts(0, 1, 3);
    if let Some((_, weights)) = konect_header(sample) {
        // With three columns the values must say whether the third is a weight.
        let is_timed = |row: &SampleRow| row.fields.len() == 3 && row.fields[2].len() >= 9;
        let positions = weighted.with(Role::Event, (weights == "dynamic").then_some(2));
        return (!sample.rows.iter().any(is_timed)).then_some((positions, "by its KONECT header"));
    }
    if is_ratings(sample) {
        return Some((weighted, "as in MovieLens"));
    }
    let is_connection = |row: &Vec<String>| row.len() >= 5 && row[1].eq_ignore_ascii_case("CONN");
    if 2 * rows.iter().filter(|row| is_connection(row)).count() > rows.len() {
        let positions = Positions::contacts(2, 3, 0).with(Role::Event, 4);
        return Some((positions, "as in the ONE simulator"));
    }
    spelled_events(rows, run).map(|positions| (positions, "by their values"))
}

/// The layout under which a column of words or signs behaves as events.
fn spelled_events(rows: &[Vec<String>], run: &[Vec<String>]) -> Option<Positions> {
    let mut columns = events::candidates(rows).into_iter();
    let event = columns.rfind(|&column| events::is_spelled_out(rows, column))?;
    let others: Vec<_> = (0..rows[0].len())
        .filter(|&column| column != event)
        .collect();
    let guessed = by_value::guess(rows, others.iter().copied()).ok();
    let fixed = [Positions::contacts(0, 1, 2), Positions::contacts(1, 2, 0)];
    let mut layouts = (guessed.map(|guess| guess.positions).into_iter())
        .chain(fixed.map(|positions| positions.map(|index| others[index])));
    let layout = layouts.find(|&layout| events::alternate(run, layout, event))?;
    Some(layout.with(Role::Event, event))
}

/// Whether the row is a lone count above wider rows, as `TGLib` and programming contests write.
pub(super) fn is_count_line(row: &SampleRow, data: &[SampleRow]) -> bool {
    let Ok(count) = row.fields.concat().parse::<u64>() else {
        return false;
    };
    let is_counted = |label: &String| label.parse::<u64>().is_ok_and(|id| id <= count);
    let fits = |row: &SampleRow| row.fields.len() >= 3 && row.fields[..2].iter().all(is_counted);
    row.fields.len() == 1 && !data.is_empty() && data.iter().all(fits)
}

/// A warning if the rows look like subject, relation, object and time, but were read as
/// `u v weight t`: the third column is then more like the first than the second is.
pub(super) fn quadruples(rows: &[Vec<String>], positions: Positions) -> Option<Message> {
    if positions.ends() != [0, 1] || positions.first() != Some(3) {
        return None;
    }
    let [subject, relation, object] = [0, 1, 2].map(|column| Profile::of(rows, column));
    let (near, far) = (subject.shared_with(&relation), subject.shared_with(&object));
    let is_narrow = relation.kind == Some(TimeKind::Number)
        && 3.0 * relation.most < subject.most.min(object.most);
    let is_like_subject = far > near && (far > 0.3 + near || is_narrow);
    (object.distinct() > relation.distinct() && is_like_subject).then(|| {
        message!(
            "columns 1 and 2 were read as the vertices, but column 3 is more like column 1; if the \
             rows are subject, relation, object and time, give {} u,_,v,t",
            OptionName("columns")
        )
    })
}
