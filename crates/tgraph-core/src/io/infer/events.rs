//! Columns that say whether an edge comes up or goes down.
//!
//! The same signs mark friends and foes, or votes. So unless its name says what it is, a column holds
//! events only if its rows behave so: each edge goes up, then down, then up again.

use hashbrown::HashMap;

use super::header::Header;
use super::positions::Positions;
use super::vocabulary;
use crate::io::OptionName;
use crate::io::columns::Role;
use crate::io::notes::Notes;
use crate::io::value::{TimeKind, marks};
use crate::message;

const NAMES: &[&str] = &[
    "event",
    "action",
    "state",
    "status",
    "op",
    "operation",
    "change",
    "update",
];
const SIGNED: &[&str] = &[
    "sign",
    "weight",
    "rating",
    "vote",
    "score",
    "sentiment",
    "value",
];

fn cells(rows: &[Vec<String>], column: usize) -> impl Iterator<Item = &[u8]> + Clone {
    (rows.iter()).map(move |row| row.get(column).map_or(&[][..], String::as_bytes))
}

/// The columns in which nine values in ten could be events.
pub(super) fn candidates(rows: &[Vec<String>]) -> Vec<usize> {
    let holds_events = |&column: &usize| {
        let others = cells(rows, column).filter(|cell| marks::is_up(cell).is_none());
        let allowed = rows.len() / 10;
        others.take(allowed + 1).count() <= allowed && cells(rows, column).any(|cell| cell != b"1")
    };
    let width = rows.first().map_or(0, Vec::len);
    (0..width)
        .filter(|_| width > 3)
        .filter(holds_events)
        .collect()
}

pub(super) fn has_down(rows: &[Vec<String>], column: usize) -> bool {
    cells(rows, column).any(|cell| marks::is_up(cell) == Some(false))
}

/// Whether the column holds words or bare signs, or spells out the plus of `+1`.
pub(super) fn is_spelled_out(rows: &[Vec<String>], column: usize) -> bool {
    let is_word = |cell: &[u8]| cell.len() > 1 && cell[0].is_ascii_alphabetic();
    let is_truth = |cell: &[u8]| [&b"true"[..], b"false"].contains(&&*cell.to_ascii_lowercase());
    cells(rows, column).any(|cell| cell.starts_with(b"+") || (is_word(cell) && !is_truth(cell)))
}

/// Whether some edge goes down, and nine events in ten change the state of their edge.
pub(super) fn alternate(run: &[Vec<String>], positions: Positions, column: usize) -> bool {
    let [u, v] = positions.ends();
    let event = |row: &'_ Vec<String>| {
        let time = |column| TimeKind::read(row.get::<usize>(column)?.as_bytes());
        let clock = positions
            .get(Role::Clock)
            .and_then(time)
            .map(|(_, clock)| clock);
        let (_, start) = time(positions.first()?)?;
        let start = clock.map_or(start, |clock| start.plus(clock));
        let time = start.digits as f64 / 10_f64.powf(start.places.into());
        Some((time, marks::is_up(row.get(column)?.as_bytes())?))
    };
    let mut events: Vec<_> = (run.iter())
        .filter_map(|row| Some((event(row)?, row.get(u)?, row.get(v)?)))
        .collect();
    events.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    let (mut state, mut changes, mut downs) = (HashMap::new(), 0, 0);
    for &((_, is_up), u, v) in &events {
        let is_reversed = !is_up && state.get(&(u, v)) != Some(&true);
        let edge = if is_reversed { (v, u) } else { (u, v) };
        let changes_state = state.insert(edge, is_up).unwrap_or(false) != is_up;
        changes += usize::from(changes_state);
        downs += usize::from(changes_state && !is_up);
    }
    let all_downs = events.iter().filter(|event| !event.0.1).count();
    downs > 0 && 10 * changes >= 9 * events.len() && 10 * downs >= 9 * all_downs
}

/// Adds the role of events to contacts. `run` has rows with none left out between them.
pub(super) fn with_event(
    header: Header<'_>,
    run: &[Vec<String>],
    positions: Positions,
    warnings: &mut Notes,
) -> Positions {
    if !positions.has(Role::Time) {
        return positions;
    }
    for column in candidates(header.rows) {
        if positions.uses(column) {
            continue;
        }
        let name = header.names.get(column).map_or("", String::as_str);
        let is_named = vocabulary::has_word(name, NAMES);
        let is_spelled_out = is_spelled_out(header.rows, column);
        let has_down = has_down(header.rows, column) || has_down(run, column);
        let is_plain_up = |cell: &[u8]| [&b"up"[..], b"+", b"+1", b"add"].contains(&cell);
        let only_rises =
            vocabulary::words(name) == ["event"] && header.cells(column).all(is_plain_up);
        let alternates = alternate(run, positions, column);
        let is_event = vocabulary::has_word(name, &["event"]);
        let shows_downs = self::has_down(run, column);
        let is_signed = vocabulary::has_word(name, SIGNED);
        let events = positions.with(Role::Event, column);
        let has_minus = header.cells(column).any(|cell| cell.starts_with(b"-"));
        if only_rises
            || (is_named && is_spelled_out && has_down && (is_event || !shows_downs))
            || (alternates && !is_signed && (is_spelled_out || (is_named && has_minus)))
            || (vocabulary::words(name) == ["event"] && (alternates || has_minus))
        {
            return events;
        }
        if (alternates && (is_named || has_minus || is_spelled_out))
            || (has_down && is_spelled_out && !has_minus && !is_signed)
        {
            warnings.push(message!(
                "every row was read as a contact; if column {} says that an edge comes up or goes \
                 down, give {} {}",
                (column + 1).to_string(),
                OptionName("columns"),
                header.flag(events)
            ));
        }
    }
    positions
}
