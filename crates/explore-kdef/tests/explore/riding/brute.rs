//! The rules read once more, and the best round by trying every ride from every state.

use std::cmp::Reverse;
use std::collections::HashSet;

use explore_kdef::tgraph_core::timetable::{
    Place, Run, Scope, StopId, Timetable, TransferKind, TripId,
};
use explore_kdef::tgraph_core::{Time, Vertex, Window};

pub(super) type Quality = (usize, Reverse<Option<Time>>);

pub(super) struct Brute<'a> {
    pub(super) timetable: &'a Timetable,
    pub(super) window: Window,
    pub(super) platforms: Vec<StopId>,
    /// The quickest way through the pathways, for each pair of stops.
    ways: Vec<Vec<Option<u64>>>,
}

impl<'a> Brute<'a> {
    pub(super) fn new(timetable: &'a Timetable, window: Window) -> Self {
        let stops = timetable.stops();
        let mut ways = vec![vec![None::<u64>; stops.len()]; stops.len()];
        let least = |old: Option<u64>, new: u64| Some(old.map_or(new, |old| old.min(new)));
        for way in timetable.pathways() {
            let known = &mut ways[way.from.index()][way.to.index()];
            *known = least(*known, way.time);
        }
        for via in 0..stops.len() {
            for from in 0..stops.len() {
                for to in 0..stops.len() {
                    if let Some((first, second)) = ways[from][via].zip(ways[via][to]) {
                        ways[from][to] = least(ways[from][to], first + second);
                    }
                }
            }
        }
        let own = timetable.window();
        Self {
            timetable,
            window: Window::new(own.start.max(window.start), own.end.min(window.end)),
            platforms: (0..stops.len())
                .filter(|&stop| stops[stop].is_platform)
                .map(StopId::new)
                .collect(),
            ways,
        }
    }

    pub(super) fn station(&self, stop: StopId) -> Vertex {
        self.timetable.stops()[stop.index()].station
    }

    /// The time for a change between two trips, or with none for a first or last walk.
    pub(super) fn time(
        &self,
        from: StopId,
        to: StopId,
        trips: Option<[TripId; 2]>,
    ) -> Option<Time> {
        let timetable = self.timetable;
        let is_one_station = self.station(from) == self.station(to);
        let usual = timetable.change_time();
        let mut rows = Vec::new();
        for row in timetable.transfers() {
            let exactness = |place, stop| match place {
                Place::Stop(named) => (named == stop).then_some(1),
                Place::Station(named) => (named == self.station(stop)).then_some(0),
            };
            let score = |scope, side: usize| match (scope, trips.map(|trips| trips[side])) {
                (Scope::Any, _) => Some(0),
                (Scope::Route(route), Some(trip)) => {
                    (timetable.trips()[trip.index()].route == Some(route)).then_some(1)
                }
                (Scope::Trip(named), trip) => (trip == Some(named)).then_some(3),
                (Scope::Route(_), None) => None,
            };
            let time = match row.kind {
                TransferKind::Minimum(time) => time.unwrap_or(usual),
                _ if trips.is_none() => continue,
                TransferKind::Timed => 0,
                TransferKind::Forbidden => u64::MAX,
            };
            if let (Some(a), Some(b)) = (score(row.from_scope, 0), score(row.to_scope, 1))
                && let (Some(c), Some(d)) = (exactness(row.from, from), exactness(row.to, to))
            {
                rows.push((-a - b, -c - d, time));
            }
        }
        let time = match rows.into_iter().min() {
            _ if is_one_station && trips.is_none() => return None,
            Some((.., u64::MAX)) => return None,
            Some((.., time)) => time,
            None if from == to => usual,
            None if is_one_station => self.ways[from.index()][to.index()].unwrap_or(usual),
            None => {
                let place = |stop: StopId| timetable.stops()[stop.index()].coordinates;
                let metres = place(from)?.metres_to(place(to)?);
                let walking = timetable.walking().filter(|it| metres <= it.radius)?;
                walking.seconds(metres).max(usual)
            }
        };
        Some((time / timetable.step()) as Time)
    }

    /// The runs on which the passengers of `run` may stay.
    pub(super) fn continuations(&self, run: Run<'_>) -> Vec<Run<'a>> {
        let rows = self.timetable.in_seat_transfers().iter();
        let next = |trip: TripId| {
            let runs = self
                .timetable
                .runs()
                .filter(|it| it.trip == trip && it.id != run.id);
            runs.filter(|it| it.calls[0].departure >= run.calls.last().unwrap().arrival)
                .min_by_key(|it| it.calls[0].departure)
        };
        rows.filter(|row| row.from == run.trip)
            .filter_map(|row| next(row.to))
            .collect()
    }

    /// The best round from `start`. A set of stations is a mask.
    pub(super) fn best(&self, start: Vertex, counts: u32, returns: bool) -> Quality {
        let bit = |stop| 1_u32 << self.station(stop).index();
        let at_start = 1_u32 << start.index();
        let mut best = ((at_start & counts).count_ones() as usize, Reverse(None));
        let mut end = |stop: StopId, seen: u32, time: Time| {
            if (!returns || self.station(stop) == start) && time <= self.window.end {
                let visited = ((seen | bit(stop)) & counts).count_ones() as usize;
                best = best.max((visited, Reverse(Some(time))));
            }
        };
        let boardings: Vec<_> = (self.timetable.runs())
            .flat_map(|run| (0..run.calls.len()).map(move |index| (run, index, run.calls[index])))
            .filter(|(.., call)| call.may_board)
            .collect();

        // Each state is aboard a run, as it leaves one of its calls.
        let mut states = Vec::new();
        for &platform in self
            .platforms
            .iter()
            .filter(|&&stop| self.station(stop) == start)
        {
            for &(run, index, call) in &boardings {
                let walk = self.time(platform, call.stop, None);
                let walk = walk.or((platform == call.stop).then_some(0));
                if walk.is_some_and(|walk| call.departure - walk >= self.window.start) {
                    states.push((run, index, at_start | bit(call.stop)));
                }
            }
            let hours = self.timetable.walk_hours();
            let leaves = hours.start.max(self.window.start);
            for &stop in self.platforms.iter().filter(|_| leaves <= hours.end) {
                if let Some(walk) = self.time(platform, stop, None) {
                    end(stop, at_start, leaves + walk);
                }
            }
        }
        let mut known = HashSet::new();
        while let Some((run, index, seen)) = states.pop() {
            let Some(call) = run.calls.get(index + 1) else {
                continue;
            };
            if !known.insert((run.id, index, seen & counts)) {
                continue;
            }
            let is_last = index + 2 == run.calls.len();
            let is_visit = call.may_alight && (call.may_board || is_last);
            let aboard = if is_visit {
                seen | bit(call.stop)
            } else {
                seen
            };
            states.push((run, index + 1, aboard));
            if is_last {
                states.extend(
                    self.continuations(run)
                        .into_iter()
                        .map(|next| (next, 0, aboard)),
                );
            }
            if !call.may_alight {
                continue;
            }
            let seen = seen | bit(call.stop);
            end(call.stop, seen, call.arrival);
            for &stop in &self.platforms {
                if let Some(walk) = self.time(call.stop, stop, None) {
                    end(stop, seen, call.arrival + walk);
                }
            }
            for &(next, index, boarding) in
                boardings.iter().filter(|it| it.2.departure >= call.arrival)
            {
                let change = self.time(call.stop, boarding.stop, Some([run.trip, next.trip]));
                if change.is_some_and(|change| call.arrival + change <= boarding.departure) {
                    states.push((next, index, seen | bit(boarding.stop)));
                }
            }
        }
        best
    }
}
