//! Intervals that are probably rides: each starts where and when another ends.

use super::edges::Edges;
use crate::io::columns::Role;
use crate::io::infer::{Plan, RideSigns};
use crate::io::{Message, OptionName};
use crate::{Interval, Time, Vertex, Window, message};

/// The first rows of a file are enough to show a timetable.
const SAMPLED_ROWS: usize = 1 << 14;
/// In fewer rows, an edge that starts a little after another has ended is no sign of anything.
const TELLING_ROWS: usize = 12;
/// Rides continue one another at least this many times as often forwards as backwards.
const FORWARD_ODDS: usize = 3;

/// A warning if the file's intervals look like rides. `edges` are still in the order of its rows.
pub(super) fn warning(edges: &Edges, plan: &Plan) -> Option<Message> {
    if plan.ride_signs == RideSigns::Excluded {
        return None;
    }
    let rows: Vec<_> = (edges.contacts.iter().zip(&edges.ends).take(SAMPLED_ROWS))
        .map(|(first, &end)| Interval::new(first.u, first.v, first.time, end))
        .filter(|row| row.start < row.end && row.u != row.v)
        .filter(|row| Window::ALL.contains(row.start) && Window::ALL.contains(row.end))
        .collect();
    look_like_rides(&rows, plan.ride_signs == RideSigns::Vehicles).then(|| {
        let trips = (plan.positions.recast(Role::Start, Role::Departure))
            .recast(Role::Time, Role::Departure)
            .recast(Role::End, Role::Arrival)
            .recast(Role::Duration, Role::Travel);
        message!(
            "each row was read as a link that is open from its start to its end, but rows start \
             where and when others end; if they are rides with a departure and an arrival, give \
             {} {}",
            OptionName("columns"),
            trips.spelled(&[]).to_string()
        )
    })
}

/// Contacts follow one another by chance too, but then as often from their first vertex as from
/// their second. So each test is also made on the rows turned round.
fn look_like_rides(rows: &[Interval], names_vehicles: bool) -> bool {
    let turn = |row: &Interval| Interval::new(row.v, row.u, row.start, row.end);
    let turned: Vec<_> = rows.iter().map(turn).collect();
    // The last ride of each trip has none after it.
    let is_most = |count: usize| count > 0 && 2 * count + 1 >= rows.len();
    let holds = |count: fn(&[Interval]) -> usize| {
        let forward = count(rows);
        is_most(forward) && forward >= FORWARD_ODDS * count(&turned)
    };
    if rows.len() >= TELLING_ROWS {
        return holds(continued_at_once) || holds(continued_soon) || holds(continued_by_next_row);
    }
    let is_one_trip = rows.len() > 2 && rows.array_windows().all(|[a, b]| can_follow(a, b));
    (is_one_trip || names_vehicles) && holds(continued_at_once)
}

fn can_follow(first: &Interval, second: &Interval) -> bool {
    second.u == first.v && second.start >= first.end
}

fn continued_at_once(rows: &[Interval]) -> usize {
    continued_within(rows, |_| 0)
}

/// A vehicle stands at a stop for less time than it took to get there.
fn continued_soon(rows: &[Interval]) -> usize {
    continued_within(rows, |row| row.end.abs_diff(row.start) / 2)
}

/// On a busy line some row always starts soon, but the table often lists each trip in order.
fn continued_by_next_row(rows: &[Interval]) -> usize {
    rows.array_windows()
        .filter(|[a, b]| can_follow(a, b))
        .count()
}

/// How many rows have another that leaves their second vertex at most `wait` after their end.
fn continued_within(rows: &[Interval], wait: impl Fn(&Interval) -> u64) -> usize {
    let mut starts: Vec<(Vertex, Time)> = rows.iter().map(|row| (row.u, row.start)).collect();
    starts.sort_unstable();
    let is_continued = |row: &&Interval| {
        let next = starts.get(starts.partition_point(|&start| start < (row.v, row.end)));
        next.is_some_and(|&(vertex, time)| vertex == row.v && time.abs_diff(row.end) <= wait(row))
    };
    rows.iter().filter(is_continued).count()
}
