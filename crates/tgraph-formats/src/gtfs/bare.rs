//! The bare reading: one day's own trips as a table of connections, with changes that take no time.

use tgraph_core::io::{Cells, Error, Reader, Report};
use tgraph_core::timetable::each_alighting;
use tgraph_core::{Clock, Dataset};

use super::Schedule;
use super::calls::Call;
use super::days::DAY;
use super::files::Feed;
use super::rows::Seconds;
use super::stops::{Station, Stops};
use super::tally::{Tally, counted};
use super::transfers::{Columns, FORBIDDEN, NOT_IN_SEAT, TIMED};

/// A ride or a walk: it leaves at any time from `start` to `end`.
#[derive(Clone, Copy)]
struct Link {
    from: Station,
    to: Station,
    start: Seconds,
    end: Seconds,
    travel: Seconds,
}

pub(super) fn read(
    feed: &Feed<'_>,
    schedule: Schedule,
    reader: &Reader,
    tally: &mut Tally<'_>,
) -> Result<(Dataset, Report), Error> {
    let (mut links, runs) = rides(&schedule, tally).map_err(|error| error.in_file(feed.name))?;
    let Some(last_arrival) = links.iter().map(|ride| ride.end + ride.travel).max() else {
        return Err(schedule.no_rides(feed));
    };
    let mut remarks = schedule.remarks(runs);
    let Schedule {
        stops,
        calls,
        trips,
        ..
    } = schedule;
    drop((calls, trips));
    let walks = walks(feed, &stops, last_arrival.max(DAY as Seconds), tally)?;
    links.extend(&walks);
    if !walks.is_empty() {
        let walks = counted(walks.len() as u64, "walk");
        remarks.push(format!("{walks} between stations"));
    }
    let (dataset, report) = collect(&links, &stops, feed.name, reader)?;
    let report = report.with_remark(remarks.join(", "));
    Ok((dataset, report.with_remark("bare: changes take no time")))
}

/// The rides, and how many runs of vehicles make them.
fn rides(schedule: &Schedule, tally: &mut Tally<'_>) -> Result<(Vec<Link>, u64), Error> {
    let Schedule { trips, stops, .. } = schedule;
    let may_board = |call: &Call| call.may_board;
    let may_alight = |call: &Call| call.may_alight;
    let mut count = 0;
    let mut all_runs = 0;
    for calls in schedule.calls.by_trip() {
        let runs = trips.get(calls[0].trip).runs_per_day();
        each_alighting(calls, may_board, may_alight, |boardings, _| {
            count += runs * boardings.len() as u128;
        });
        all_runs += runs;
    }
    tally.hold::<Link>(count)?;

    let mut links = Vec::with_capacity(count as usize);
    for calls in schedule.calls.by_trip() {
        let trip = trips.get(calls[0].trip);
        each_alighting(calls, may_board, may_alight, |boardings, alighting| {
            let to = stops.station(alighting.stop);
            for boarding in boardings {
                let from = stops.station(boarding.stop);
                let offset = boarding.departure - calls[0].departure;
                let starts = trip.starts(calls[0].departure).filter(|_| from != to);
                links.extend(starts.map(|start| Link {
                    from,
                    to,
                    start: start + offset,
                    end: start + offset,
                    travel: alighting.arrival.saturating_sub(boarding.departure),
                }));
            }
        });
    }
    Ok((links, all_runs as u64))
}

/// The quickest transfer for each pair of stations, open from midnight until `last_start`.
fn walks(
    feed: &Feed<'_>,
    stops: &Stops,
    last_start: Seconds,
    tally: &mut Tally<'_>,
) -> Result<Vec<Link>, Error> {
    let Some(mut rows) = feed.optional("transfers.txt")? else {
        return Ok(Vec::new());
    };
    let columns = Columns::of(&rows);
    let Columns { from, to, .. } = columns;
    let restrictions = [from.route, to.route, from.trip, to.trip];
    let mut walks = Vec::new();
    let mut restricted = 0;
    let mut untimed = 0;
    tally.each_row(&mut rows, |row, tally| {
        let kind = row.code(columns.kind, NOT_IN_SEAT)?;
        // The later types are about staying in one vehicle, or having to leave it.
        if kind >= FORBIDDEN {
            return Ok(());
        }
        let from = stops.station(stops.named(row, from.stop)?);
        let to = stops.station(stops.named(row, to.stop)?);
        if from == to {
            return Ok(());
        }
        if restrictions.iter().any(|&it| !row.cell(it).is_empty()) {
            restricted += 1;
            return Ok(());
        }
        let travel = row.number(columns.time)?;
        untimed += u64::from(travel.is_none() && kind != TIMED);
        tally.hold::<Link>(1)?;
        walks.push(Link {
            from,
            to,
            start: 0,
            end: last_start,
            travel: travel.unwrap_or(0),
        });
        Ok(())
    })?;
    walks.sort_unstable_by_key(|walk| (walk.from, walk.to, walk.travel));
    walks.dedup_by_key(|walk| (walk.from, walk.to));
    let what = "between stations left out for holding only on certain routes or trips";
    tally.warn(restricted, "transfer", what);
    let what = "between stations with no min_transfer_time, taken to need no time";
    tally.warn(untimed, "transfer", what);
    Ok(walks)
}

/// Passes the links through the core's sink, so that its checks and the reading options apply.
fn collect(
    links: &[Link],
    stops: &Stops,
    name: &str,
    reader: &Reader,
) -> Result<(Dataset, Report), Error> {
    const NAMES: [&str; 5] = ["source", "target", "start", "end", "travel"];
    const BATCH_ROWS: usize = 1 << 14;
    let ids: Vec<&str> = stops.ids_and_names().map(|(id, _)| id).collect();
    let budget = reader.budget().holding(size_of_val(links) as u128);
    let reader = reader.clone().with_budget(budget);
    let mut sink = reader.sink(name, &NAMES, &[Cells::unused(); NAMES.len()])?;
    for links in links.chunks(BATCH_ROWS.max(ids.len())) {
        let ends = |end: fn(&Link) -> Station| links.iter().map(end).collect::<Vec<_>>();
        let times = |time: fn(&Link) -> Seconds| {
            links
                .iter()
                .map(|link| i64::from(time(link)))
                .collect::<Vec<_>>()
        };
        sink.push(&[
            Cells::coded(&ends(|link| link.from), &ids),
            Cells::coded(&ends(|link| link.to), &ids),
            Cells::integers(&times(|link| link.start)),
            Cells::integers(&times(|link| link.end)),
            Cells::integers(&times(|link| link.travel)),
        ])?;
    }
    let (dataset, report) = sink.finish()?;
    Ok((
        crate::titles::attach(dataset.with_clock(Clock::ServiceDay), stops.ids_and_names())?,
        report,
    ))
}
