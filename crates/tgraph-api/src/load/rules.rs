//! The options that say how a passenger changes vehicles, and what to tell of a timetable's rules.

use tgraph_core::io::{Message, OptionName, Report};
use tgraph_core::timetable::{
    self, Scope, Timetable, Transfer, TransferKind, Walking, count_near_pairs,
};
use tgraph_core::{Budget, Dataset, message};

use super::Reading;
use crate::error::usage;
use crate::quantity::{Scale, count};
use crate::{Error, ErrorKind, Result};

/// Four minutes on foot, and the radius that the hint suggests.
const NEAR_METRES: f64 = 300.0;
/// With a near pair of stops for every so many stations, walks change many journeys.
const STATIONS_PER_NEAR_PAIR: usize = 10;

/// Applies `--bare`, `--change-time`, `--walk` and `--walk-speed`.
pub(super) fn apply(mut dataset: Dataset, reading: &Reading, budget: &Budget) -> Result<Dataset> {
    let is_feed = reading.date.is_some();
    if reading.is_bare() {
        if dataset.take_timetable().is_none() && !is_feed {
            return Err(usage!(
                "{} changes nothing here, since the file has no trips and no rules for changing: \
                 leave it out",
                OptionName("bare")
            ));
        }
        return Ok(dataset);
    }
    let Some(option) = reading.option_for_changes() else {
        return Ok(dataset);
    };
    if is_feed && dataset.timetable().is_none() {
        return Err(usage!(
            "{} needs the feed's trips, and an option for rows such as {} or {} leaves only its \
             connections: give one of them",
            option,
            OptionName("undirected"),
            OptionName("columns")
        ));
    }
    let walking = walking(&dataset, reading)?;
    let change_time = reading.change_time.as_deref();
    let change_time = (change_time.map(|text| ticks_to_change(&dataset, text))).transpose()?;
    if change_time.is_none() && walking.is_none() {
        return Ok(dataset);
    }
    (dataset.with_changes(change_time, walking, budget)).map_err(|error| {
        let message = match error {
            timetable::Error::TooManyWalks { .. } => message!(
                "{error} with {}, or raise {}",
                OptionName("walk"),
                OptionName("memory-limit")
            ),
            _ => error.to_string().into(),
        };
        Error::from_message(ErrorKind::Refused, message).caused_by(error)
    })
}

fn ticks_to_change(dataset: &Dataset, text: &str) -> Result<u64> {
    let option = OptionName("change-time");
    let Some(graph) = dataset.graph().connections() else {
        return Err(usage!(
            "{} is for rides, and the file's edges take no time: if each row is a ride, name its \
             departure and arrival with {}",
            option,
            OptionName("columns")
        ));
    };
    if graph.has_windows() && dataset.timetable().is_none() {
        return Err(usage!(
            "{} is for rides that leave at one time, and this file has links that are open for a \
             while. If they are the walks of a GTFS feed, read the feed itself",
            option
        ));
    }
    let scale = Scale::of(dataset);
    let rounded_down = scale.greatest_distance(option, text)?;
    match scale.least_distance(option, text) {
        Ok(rounded_up) => Ok(rounded_up.unsigned_abs()),
        // A least distance must be positive, and a change may take no time.
        Err(_) if rounded_down == 0 => Ok(0),
        Err(error) => Err(error),
    }
}

/// The new radius and speed, if either was given and there are walks.
fn walking(dataset: &Dataset, reading: &Reading) -> Result<Option<Walking>> {
    let timetable = dataset.timetable();
    let stored = timetable.and_then(Timetable::walking);
    let radius = reading.walk_radius()?;
    let speed = reading.walk_speed()?;
    let mut stops = timetable.into_iter().flat_map(Timetable::stops);
    if radius.is_some() && !stops.any(|stop| stop.coordinates.is_some()) {
        return Err(usage!(
            "{} needs the coordinates of stops, as a GTFS feed gives them in stop_lat and \
             stop_lon, and this file has none",
            OptionName("walk")
        ));
    }
    let Some(mut walking) = stored.or(radius.map(Walking::new)) else {
        // A feed's pathways were timed at this speed as they were read.
        let has_pathways = timetable.is_some_and(|it| !it.pathways().is_empty());
        if speed.is_some() && !(has_pathways && reading.date.is_some()) {
            return Err(usage!(
                "{} changes nothing here, since nobody walks: give {} too",
                OptionName("walk-speed"),
                OptionName("walk")
            ));
        }
        return Ok(None);
    };
    walking.radius = radius.unwrap_or(walking.radius);
    walking.speed = speed.unwrap_or(walking.speed);
    Ok(radius.or(speed).map(|_| walking))
}

/// Says which rules the timetable has, if there is one, and warns of those that it seems to lack.
pub(super) fn describe(dataset: &Dataset, reading: &Reading, report: Report) -> Report {
    let Some(timetable) = dataset.timetable() else {
        return report;
    };
    let warnings = [
        untimed_walks(timetable, reading),
        missing_walks(timetable),
        unplaced_stops(timetable),
        stored_pathways(timetable, reading),
    ];
    let report = report.with_remark(summary(dataset, timetable));
    (warnings.into_iter().flatten()).fold(report, Report::with_warning)
}

fn summary(dataset: &Dataset, timetable: &Timetable) -> String {
    // A timed transfer from a trip to itself says only that one may stay on it.
    let is_rule = |it: &&Transfer| {
        let is_one_trip = matches!(it.from_scope, Scope::Trip(_)) && it.from_scope == it.to_scope;
        !(is_one_trip && it.kind == TransferKind::Timed)
    };
    let transfers = || timetable.transfers().iter().filter(is_rule);
    let of_kind = |kind| transfers().filter(|it| it.kind == kind).count();
    let is_minimum = |kind| matches!(kind, TransferKind::Minimum(Some(_)));
    let counts = [
        (
            transfers().filter(|it| is_minimum(it.kind)).count(),
            "minimum time",
        ),
        (of_kind(TransferKind::Minimum(None)), "untimed transfer"),
        (of_kind(TransferKind::Timed), "timed transfer"),
        (of_kind(TransferKind::Forbidden), "ban"),
    ];
    let listed = |(number, noun): (usize, &str)| (number > 0).then(|| count(number, noun));
    let mut rules: Vec<String> = counts.into_iter().filter_map(listed).collect();
    let scoped = transfers().filter(|it| [it.from_scope, it.to_scope] != [Scope::Any; 2]);
    if let scoped @ 1.. = scoped.count() {
        rules.push(format!("{scoped} of these for certain routes or trips"));
    }
    let in_seat = timetable.in_seat_transfers().len();
    rules.extend(listed((in_seat, "in-seat transfer")));
    rules.extend(listed((timetable.pathways().len(), "one-way pathway")));
    if let Some(Walking { radius, speed, .. }) = timetable.walking() {
        rules.push(format!("walks of up to {radius} m at {speed} m/s"));
    }
    if let ticks @ 1.. = timetable.change_time() {
        let length = Scale::of(dataset).length(ticks / timetable.step());
        rules.push(format!("a change time of {length}"));
    }
    if rules.is_empty() {
        return "no rules for changing, so a change takes no time".to_owned();
    }
    format!("rules: {}", rules.join(", "))
}

/// The kinds of the transfers from one station to another.
fn between_stations(timetable: &Timetable) -> impl Iterator<Item = TransferKind> {
    let transfers = timetable.transfers().iter();
    let walks = transfers.filter(|it| timetable.station_at(it.from) != timetable.station_at(it.to));
    walks.map(|transfer| transfer.kind)
}

fn untimed_walks(timetable: &Timetable, reading: &Reading) -> Option<Message> {
    let untimed = between_stations(timetable).filter(|&kind| kind == TransferKind::Minimum(None));
    let untimed = untimed.count();
    (untimed > 0 && timetable.change_time() == 0 && reading.change_time.is_none()).then(|| {
        message!(
            "{} between stations with no min_transfer_time, taken to need no time: to allow for \
             the walk, give {}",
            count(untimed, "transfer"),
            OptionName("change-time")
        )
    })
}

fn missing_walks(timetable: &Timetable) -> Option<Message> {
    let mut stated = between_stations(timetable).filter(|&kind| kind != TransferKind::Forbidden);
    if timetable.walking().is_some() || stated.next().is_some() {
        return None;
    }
    let many = (timetable.station_count().div_ceil(STATIONS_PER_NEAR_PAIR)).max(1);
    (count_near_pairs(timetable.stops(), NEAR_METRES, many) >= many).then(|| {
        message!(
            "the feed has no transfers between stations, so nobody may walk from one to the next, \
             though many lie near each other: to allow that, give {} {NEAR_METRES}",
            OptionName("walk")
        )
    })
}

/// A warning if the radius joins no stops, or cannot reach some.
fn unplaced_stops(timetable: &Timetable) -> Option<Message> {
    let radius = timetable.walking()?.radius;
    let platforms = timetable.stops().iter().filter(|stop| stop.is_platform);
    let unplaced = platforms.filter(|stop| stop.coordinates.is_none()).count();
    if unplaced > 0 {
        return Some(message!(
            "{} without valid coordinates cannot be reached by {}",
            count(unplaced, "stop"),
            OptionName("walk")
        ));
    }
    (count_near_pairs(timetable.stops(), radius, 1) == 0).then(|| {
        message!(
            "{} {radius} adds no walk: no two stations have stops within so many metres",
            OptionName("walk")
        )
    })
}

fn stored_pathways(timetable: &Timetable, reading: &Reading) -> Option<Message> {
    let is_stored = reading.date.is_none();
    (is_stored && reading.walk_speed.is_some() && !timetable.pathways().is_empty()).then(|| {
        message!(
            "{} does not apply to the pathways, which were timed when the feed was converted",
            OptionName("walk-speed")
        )
    })
}
