//! Lists every journey, from the rules as they are stated and nothing else.

use std::collections::BTreeSet;

use tgraph_core::timetable::{Journey, Place, Run, Scope, StopId, Timetable, TransferKind, TripId};
use tgraph_core::{Vertex, Window};

/// Rides that take no time can go round for ever. No best journey of the tests is as long as this.
const MOST_RIDES: usize = 6;
const MOST_HOPS: usize = 11;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Outcome {
    pub(super) from: Vertex,
    pub(super) to: Vertex,
    pub(super) departure: i128,
    pub(super) arrival: i128,
    pub(super) rides: usize,
    pub(super) hops: usize,
}

impl Outcome {
    pub(super) fn changes(&self) -> usize {
        self.rides.saturating_sub(1)
    }
}

/// A call, with what is known of its run.
struct Halt {
    stop: StopId,
    station: Vertex,
    trip: TripId,
    run: usize,
    arrival: i128,
    departure: i128,
    may_board: bool,
    may_alight: bool,
    is_last: bool,
}

pub(super) struct Rules<'a> {
    timetable: &'a Timetable,
    halts: Vec<Halt>,
    platforms: Vec<StopId>,
    /// The quickest way through pathways between each two stops.
    pathways: Vec<Vec<Option<i128>>>,
    start: i128,
    end: i128,
    max_wait: i128,
}

impl<'a> Rules<'a> {
    pub(super) fn new(timetable: &'a Timetable, window: Window, max_wait: Option<u64>) -> Self {
        let stops = timetable.stops();
        let mut halts = Vec::new();
        for run in timetable.runs() {
            halts.extend(run.calls.iter().enumerate().map(|(position, call)| Halt {
                stop: call.stop,
                station: stops[call.stop.index()].station,
                trip: run.trip,
                run: run.id.index(),
                arrival: call.arrival.into(),
                departure: call.departure.into(),
                may_board: call.may_board,
                may_alight: call.may_alight,
                is_last: position + 1 == run.calls.len(),
            }));
        }
        let mut pathways = vec![vec![None; stops.len()]; stops.len()];
        for (from, row) in pathways.iter_mut().enumerate() {
            row[from] = Some(0);
            for way in stops.iter().flat_map(|_| timetable.pathways()) {
                let through = row[way.from.index()].map(|time| time + i128::from(way.time));
                row[way.to.index()] = row[way.to.index()].into_iter().chain(through).min();
            }
        }
        let ids = (0..stops.len()).map(StopId::new);
        Self {
            timetable,
            halts,
            platforms: ids.filter(|id| stops[id.index()].is_platform).collect(),
            pathways,
            start: window.start.max(timetable.window().start).into(),
            end: window.end.min(timetable.window().end).into(),
            max_wait: max_wait.map_or(i128::MAX / 4, i128::from),
        }
    }

    fn station(&self, stop: StopId) -> Vertex {
        self.timetable.stops()[stop.index()].station
    }

    /// The time from one platform to another, between these trips or else with a ride on one side only.
    fn time(&self, from: StopId, to: StopId, trips: Option<(TripId, TripId)>) -> Option<i128> {
        let timetable = self.timetable;
        let change_time = i128::from(timetable.change_time());
        let names =
            |place, stop| place == Place::Stop(stop) || place == Place::Station(self.station(stop));
        let holds = |scope, trip: Option<TripId>| match scope {
            Scope::Any => true,
            Scope::Trip(named) => trip == Some(named),
            Scope::Route(named) => {
                trip.is_some_and(|it| timetable.trips()[it.index()].route == Some(named))
            }
        };
        let rows = timetable.transfers().iter().filter(|row| {
            names(row.from, from)
                && names(row.to, to)
                && holds(row.from_scope, trips.map(|it| it.0))
                && holds(row.to_scope, trips.map(|it| it.1))
                && (trips.is_some() || matches!(row.kind, TransferKind::Minimum(_)))
        });
        let ranked = rows.map(|row| {
            let rank = match (
                row.from_scope.max(row.to_scope),
                row.from_scope.min(row.to_scope),
            ) {
                (Scope::Trip(_), Scope::Trip(_)) => 1,
                (Scope::Trip(_), Scope::Route(_)) => 2,
                (Scope::Trip(_), Scope::Any) => 3,
                (Scope::Route(_), Scope::Route(_)) => 4,
                (Scope::Route(_), _) => 5,
                (Scope::Any, _) => 6,
            };
            let stations = [row.from, row.to].map(|it| u8::from(matches!(it, Place::Station(_))));
            let time = match row.kind {
                TransferKind::Minimum(time) => time.map_or(change_time, i128::from),
                TransferKind::Timed => 0,
                TransferKind::Forbidden => i128::MAX,
            };
            (rank, stations[0] + stations[1], time)
        });
        let time = if let Some((_, _, time)) = ranked.min() {
            (time < i128::MAX).then_some(time)?
        } else if self.station(from) == self.station(to) {
            let through = self.pathways[from.index()][to.index()];
            through.filter(|_| from != to).unwrap_or(change_time)
        } else {
            let walking = timetable.walking()?;
            let [a, b] = [from, to].map(|stop| timetable.stops()[stop.index()].coordinates);
            let metres = a?.metres_to(b?);
            let seconds = (metres / walking.speed).ceil() as i128;
            (metres <= walking.radius).then_some(seconds.max(change_time))?
        };
        Some(time / i128::from(timetable.step().get()))
    }

    /// The time of a first or last walk.
    fn walk(&self, from: StopId, to: StopId) -> Option<i128> {
        (self.time(from, to, None)).filter(|_| self.station(from) != self.station(to))
    }

    fn can_change(&self, off: &Halt, on: &Halt) -> bool {
        let time = self.time(off.stop, on.stop, Some((off.trip, on.trip)));
        let gap = on.departure - off.arrival;
        let is_in_time = |time| {
            let slack = if off.station == on.station {
                0
            } else {
                time + self.max_wait
            };
            time <= gap && gap <= self.max_wait + slack
        };
        off.may_alight && on.may_board && !on.is_last && time.is_some_and(is_in_time)
    }

    /// The first calls of the runs on which one may stay seated after `last`.
    fn seated_after(&self, last: &Halt) -> Vec<usize> {
        let rows = self.timetable.in_seat_transfers().iter();
        let next = |trip| {
            let runs = self.timetable.runs().filter(|run: &Run<'_>| {
                run.trip == trip
                    && run.id.index() != last.run
                    && run.calls.len() > 1
                    && i128::from(run.calls[0].departure) >= last.arrival
            });
            let first = runs.min_by_key(|run| run.calls[0].departure);
            first.map(|run| run.first_call.index())
        };
        let rows = rows.filter(|row| last.is_last && row.from == last.trip);
        rows.filter_map(|row| next(row.to)).collect()
    }

    /// Every journey from every station.
    pub(super) fn outcomes(&self) -> BTreeSet<Outcome> {
        let halts = &self.halts;
        let walks: Vec<_> = (self.platforms.iter())
            .flat_map(|&from| self.platforms.iter().map(move |&to| (from, to)))
            .filter_map(|(from, to)| Some((from, to, self.walk(from, to)?)))
            .collect();
        let changes: Vec<Vec<_>> = (halts.iter())
            .map(|off| {
                (0..halts.len())
                    .filter(|&on| self.can_change(off, &halts[on]))
                    .collect()
            })
            .collect();
        let seats: Vec<_> = halts.iter().map(|halt| self.seated_after(halt)).collect();
        let outcome = |from, to, departure, time, rides| Outcome {
            from,
            to,
            departure,
            arrival: departure + time,
            rides,
            hops: usize::from(from != to),
        };
        let mut found = BTreeSet::new();
        let hours = self.timetable.walk_hours();
        for &(from, to, time) in &walks {
            let starts = (hours.start..=hours.end).map(i128::from);
            found.extend(
                starts.map(|start| outcome(self.station(from), self.station(to), start, time, 0)),
            );
        }
        // Each is aboard as the vehicle leaves a call, with the journey as far as its last cut.
        let mut open = Vec::new();
        for (id, on) in halts
            .iter()
            .enumerate()
            .filter(|(_, it)| it.may_board && !it.is_last)
        {
            open.push((id, outcome(on.station, on.station, on.departure, 0, 1)));
            for &(from, _, time) in walks.iter().filter(|walk| walk.1 == on.stop) {
                open.push((
                    id,
                    outcome(self.station(from), on.station, on.departure - time, time, 1),
                ));
            }
        }
        let mut seen = BTreeSet::new();
        while let Some((id, so_far)) = open.pop() {
            let so_far = Outcome {
                arrival: 0,
                ..so_far
            };
            if so_far.rides > MOST_RIDES || so_far.hops > MOST_HOPS || !seen.insert((id, so_far)) {
                continue;
            }
            let next = &halts[id + 1];
            let extended = |journey: Outcome, to, arrival| Outcome {
                to,
                arrival,
                hops: journey.hops + usize::from(to != journey.to),
                ..journey
            };
            let cut = extended(so_far, next.station, next.arrival);
            if !next.is_last {
                open.push((
                    id + 1,
                    if next.may_board && next.may_alight {
                        cut
                    } else {
                        so_far
                    },
                ));
            }
            for &first in &seats[id + 1] {
                open.push((first, if next.may_alight { cut } else { so_far }));
            }
            if !next.may_alight {
                continue;
            }
            found.insert(cut);
            for &(_, to, time) in walks.iter().filter(|walk| walk.0 == next.stop) {
                found.insert(extended(cut, self.station(to), next.arrival + time));
            }
            for &on in &changes[id + 1] {
                let rides = cut.rides + 1;
                open.push((
                    on,
                    Outcome {
                        rides,
                        ..extended(cut, halts[on].station, 0)
                    },
                ));
            }
        }
        found.retain(|it| it.from != it.to && self.start <= it.departure && it.arrival <= self.end);
        found
    }

    /// Asserts that each leg keeps the rules, and says what the journey comes to.
    pub(super) fn check(&self, journey: &Journey) -> Outcome {
        let legs = journey.legs();
        let mut last_ride: Option<&Halt> = None;
        let mut rides = 0;
        for (position, leg) in legs.iter().enumerate() {
            let before = legs[..position].last();
            let is_in_seat = leg.ride.is_some_and(|ride| ride.is_in_seat);
            if let Some(before) = before.filter(|_| !is_in_seat) {
                let wait = i128::from(leg.departure - before.arrival);
                assert!(before.to == leg.from && (0..=self.max_wait).contains(&wait));
            }
            let Some(ride) = leg.ride else {
                assert!(
                    before.is_none_or(|it| it.ride.is_some()),
                    "two walks in a row"
                );
                let trips = before.zip(legs.get(position + 1));
                let time = match trips.map(|(a, b)| (a.ride.unwrap().trip, b.ride.unwrap().trip)) {
                    None => self.walk(leg.from, leg.to),
                    trips => self.time(leg.from, leg.to, trips),
                };
                assert_eq!(time, Some(i128::from(leg.arrival - leg.departure)));
                continue;
            };
            let (on, off) = (
                &self.halts[ride.board.index()],
                &self.halts[ride.alight.index()],
            );
            assert!(on.run == off.run && ride.board < ride.alight && on.trip == ride.trip);
            assert_eq!((on.stop, on.departure), (leg.from, leg.departure.into()));
            assert_eq!((off.stop, off.arrival), (leg.to, leg.arrival.into()));
            assert!(match last_ride {
                None => on.may_board && !is_in_seat,
                Some(last) if is_in_seat => self.seated_after(last).contains(&ride.board.index()),
                Some(last) => self.can_change(last, on),
            });
            rides += usize::from(!is_in_seat);
            last_ride = Some(off);
        }
        assert!(last_ride.is_none_or(|off| off.may_alight));
        let itinerary = journey.itinerary(self.timetable);
        let outcome = Outcome {
            from: itinerary.start(),
            to: itinerary.end(),
            departure: journey.departure().unwrap().into(),
            arrival: journey.arrival().unwrap().into(),
            rides,
            hops: itinerary.legs().len(),
        };
        assert_eq!(outcome.changes(), journey.changes());
        outcome
    }
}
