//! A timetable in the form that searches read, with time running forwards or backwards.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::changes::{Change, Resolver};
use super::parts::Parts;
use super::slots::{CLOSED, Classes, Gate, Gates, Side, for_each_open_call};
use super::{Call, InSeat, Pathway, RunId, StopId, Transfer};
use crate::groups::Groups;
use crate::{Budget, Error, Time, Vertex, Window};

/// A hop in each of its two orders, a boarding, and room to sort them.
const BYTES_PER_CALL: u128 = 2 * 32 + 16 + 32;

/// A vehicle's move from one call to the next: what the Connection Scan Algorithm calls a connection.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hop {
    pub(super) departure: Time,
    pub(super) arrival: Time,
    /// Its position in [`Network::hops`].
    pub(super) id: u32,
    pub(super) run: u32,
    /// The slot in which one boards before it.
    pub(super) gate: Gate,
    /// The slot in which one alights after it.
    pub(super) exit: u32,
}

impl Hop {
    /// Whether it leaves a run's last call.
    #[inline]
    pub(super) fn leads_nowhere(&self) -> bool {
        self.arrival == Time::MAX
    }

    #[inline]
    pub(super) fn leaves_at(&self, time: Time) -> bool {
        self.departure == time && !self.leads_nowhere()
    }
}

/// A chance to get on a vehicle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Boarding {
    pub(super) departure: Time,
    pub(super) hop: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Network {
    pub(super) is_mirrored: bool,
    /// The hop that leaves each call. That of a run's last call leads nowhere.
    pub(super) hops: Vec<Hop>,
    /// The id of each run's first call, and then the number of calls.
    run_starts: Vec<u32>,
    /// The hops that lead somewhere, by departure and then by id.
    by_departure: Vec<Hop>,
    /// The station of each call.
    pub(super) stations: Vec<Vertex>,
    /// The platform and the station of each arrival slot.
    pub(super) exits: Vec<(StopId, Vertex)>,
    pub(super) gates: Gates,
    /// For each gate, by departure.
    pub(super) boardings: Groups<Boarding>,
    /// Made by the first search that needs them: see [`super::leaders::departures`].
    pub(super) leaders: OnceLock<Vec<Time>>,
    /// For each arrival slot.
    pub(super) changes: Groups<Change>,
    /// For each stop, the walks that may start or end a journey.
    pub(super) walks: Groups<(StopId, u64)>,
    /// For each station.
    pub(super) platforms: Groups<StopId>,
    /// The station of each stop.
    pub(super) stop_stations: Vec<Vertex>,
    /// For each run, those on which its passengers may stay seated.
    pub(super) continuations: Groups<RunId>,
}

impl Network {
    pub(super) fn forward(parts: &Parts, budget: &Budget) -> Result<Self, Error> {
        Self::new(parts, continuations(parts, budget)?, budget)
    }

    /// The network in which each time `t` is `!t`, and calls and runs are numbered from the other end.
    pub(super) fn backward(parts: &Parts, forward: &Self, budget: &Budget) -> Result<Self, Error> {
        budget.check_memory(parts.bytes() + forward.bytes())?;
        let runs = parts.run_trips.len();
        let links = (0..runs).flat_map(|from| {
            let next = forward.continuations.get(from).iter();
            next.map(move |to| (runs - 1 - to.index(), RunId::new(runs - 1 - from)))
        });
        let budget = budget.holding(parts.bytes());
        Ok(Self {
            is_mirrored: true,
            ..Self::new(&mirrored(parts), Groups::new(runs, links), &budget)?
        })
    }

    fn new(parts: &Parts, continuations: Groups<RunId>, budget: &Budget) -> Result<Self, Error> {
        let held = BYTES_PER_CALL * parts.calls.len() as u128 + 8 * parts.station_count as u128;
        budget.check_memory(held)?;
        let budget = budget.holding(held);
        let stops = parts.stops.iter().enumerate();
        let platforms = stops.filter(|(_, stop)| stop.is_platform);
        let platforms = platforms.map(|(index, stop)| (stop.station.index(), StopId::new(index)));
        let platforms = Groups::new(parts.station_count, platforms);
        // There is a change for each pair of platforms in a station.
        let pairs = (0..platforms.count()).map(|at| (platforms.get(at).len() as u128).pow(2));
        budget.check_memory(pairs.sum::<u128>() * 2 * size_of::<Change>() as u128)?;

        let arrivals = Classes::new(parts, Side::Arrivals);
        let departures = Classes::new(parts, Side::Departures);
        let gates = Gates::new(&departures);
        let resolver = Resolver::new(parts, &platforms);
        let mut exits = vec![(StopId::new(0), Vertex::new(0))];
        let mut first_exits = Vec::with_capacity(parts.stops.len());
        let mut walks = Groups::empty();
        let mut changes = Groups::empty();
        changes.push([]);
        for (index, stop) in parts.stops.iter().enumerate() {
            if budget.is_exhausted() {
                return Err(Error::Stopped);
            }
            first_exits.push(exits.len());
            if !stop.is_platform {
                walks.push([]);
                continue;
            }
            let from = StopId::new(index);
            let fallbacks = resolver.fallbacks(from);
            walks.push(resolver.walks(from, &fallbacks));
            for &class in arrivals.at(from) {
                exits.push((from, stop.station));
                changes.push(resolver.changes(from, class, &fallbacks, &departures, &gates));
                budget.check_memory(2 * changes.bytes())?;
            }
            budget.check_memory(2 * (changes.bytes() + walks.bytes()))?;
        }

        drop(resolver);

        let mut hops = closed_hops(parts);
        for_each_open_call(parts, Side::Departures, |id, call, trip| {
            hops[id].gate = gates.leaf(call.stop, departures.position(call.stop, trip));
        });
        for_each_open_call(parts, Side::Arrivals, |id, call, trip| {
            let exit = first_exits[call.stop.index()] + arrivals.position(call.stop, trip);
            hops[id - 1].exit = exit as u32;
        });
        let by_departure = by_departure(&hops);
        let stop_stations: Vec<_> = parts.stops.iter().map(|stop| stop.station).collect();
        let stations = (parts.calls.iter()).map(|call| stop_stations[call.stop.index()]);
        Ok(Self {
            is_mirrored: false,
            leaders: OnceLock::new(),
            boardings: boardings(&by_departure, &gates),
            run_starts: parts.run_starts.iter().map(|&id| id as u32).collect(),
            stations: stations.collect(),
            hops,
            by_departure,
            exits,
            gates,
            changes,
            walks,
            platforms,
            stop_stations,
            continuations,
        })
    }

    pub(super) fn run_count(&self) -> usize {
        self.run_starts.len() - 1
    }

    /// The hops that leave in `window`, by departure and then by id.
    pub(super) fn leaving_in(&self, window: Window) -> &[Hop] {
        let hops = &self.by_departure;
        let later = &hops[hops.partition_point(|hop| hop.departure < window.start)..];
        &later[..later.partition_point(|hop| hop.departure <= window.end)]
    }

    /// The hops that one may board through `gate` at just this time.
    pub(super) fn boardings_at(&self, gate: Gate, time: Time) -> impl Iterator<Item = u32> {
        let all = self.boardings.get(gate as usize);
        let later = all[all.partition_point(|it| it.departure < time)..].iter();
        (later.take_while(move |it| it.departure == time)).map(|boarding| boarding.hop)
    }

    /// The first hop of each run on which the passengers of `run` may stay seated.
    pub(super) fn next_trips(&self, run: u32) -> impl Iterator<Item = u32> {
        let next = self.continuations.get(run as usize).iter();
        next.map(|run| self.run_starts[run.index()])
    }

    /// Whether `hop` may be the last before an in-seat transfer.
    #[inline]
    pub(super) fn continues_after(&self, hop: &Hop) -> bool {
        !self.continuations.items().is_empty()
            && hop.id + 2 == self.run_starts[hop.run as usize + 1]
    }

    pub(super) fn bytes(&self) -> u128 {
        let lists = size_of_val(&*self.hops)
            + size_of_val(&*self.run_starts)
            + size_of_val(&*self.by_departure)
            + size_of_val(&*self.stations)
            + size_of_val(&*self.exits)
            + self.leaders.get().map_or(0, |times| size_of_val(&**times))
            + 4 * self.gates.count()
            + 8 * self.stop_stations.len();
        lists as u128
            + self.boardings.bytes()
            + self.changes.bytes()
            + self.walks.bytes()
            + self.platforms.bytes()
            + self.continuations.bytes()
    }
}

/// The hop from each call, with nobody allowed on or off. That of a run's last call never arrives.
fn closed_hops(parts: &Parts) -> Vec<Hop> {
    let mut hops = Vec::with_capacity(parts.calls.len());
    for run in parts.runs() {
        for (position, call) in run.calls.iter().enumerate() {
            hops.push(Hop {
                departure: call.departure,
                arrival: (run.calls.get(position + 1)).map_or(Time::MAX, |next| next.arrival),
                id: hops.len() as u32,
                run: run.id.index() as u32,
                gate: CLOSED,
                exit: CLOSED,
            });
        }
    }
    hops
}

fn by_departure(hops: &[Hop]) -> Vec<Hop> {
    let real = hops.iter().filter(|hop| !hop.leads_nowhere());
    let departures = real.clone().map(|hop| hop.departure);
    let (Some(first), Some(last)) = (departures.clone().min(), departures.max()) else {
        return Vec::new();
    };
    // A day has few seconds beside a feed's calls, so counting is the quicker sort.
    if last.abs_diff(first) < 4 * hops.len() as u64 {
        let offset = |time: Time| time.abs_diff(first) as usize;
        let members = real.map(|&hop| (offset(hop.departure), hop));
        return Groups::new(offset(last) + 1, members).into_items();
    }
    let mut sorted: Vec<_> = real.copied().collect();
    sorted.par_sort_unstable_by_key(|hop| (hop.departure, hop.id));
    sorted
}

fn boardings(by_departure: &[Hop], gates: &Gates) -> Groups<Boarding> {
    let open = by_departure.iter().filter(|hop| hop.gate != CLOSED);
    let members = open.flat_map(|hop| {
        let boarding = Boarding {
            departure: hop.departure,
            hop: hop.id,
        };
        (gates.ancestors(hop.gate)).map(move |gate| (gate as usize, boarding))
    });
    Groups::new(gates.count(), members)
}

/// Pairs the runs of the trips that an in-seat transfer joins.
fn continuations(parts: &Parts, budget: &Budget) -> Result<Groups<RunId>, Error> {
    let moving = parts.runs().filter(|run| run.calls.len() > 1);
    let members = moving.map(|run| (run.trip.index(), (run.calls[0].departure, run.id)));
    let mut runs = Groups::new(parts.trips.len(), members);
    runs.sort_each_by_key(|&(departure, _)| departure);
    let counts = (parts.in_seat.iter()).map(|it| runs.get(it.from.index()).len() as u128);
    budget.check_memory(32 * counts.sum::<u128>())?;
    let mut links = Vec::new();
    for &InSeat { from, to } in &parts.in_seat {
        let later = runs.get(to.index());
        for &(_, run) in runs.get(from.index()) {
            let calls = parts.run(run).calls;
            let arrival = calls[calls.len() - 1].arrival;
            let first = later.partition_point(|&(departure, _)| departure < arrival);
            let next = later[first..].iter().find(|&&(_, next)| next != run);
            links.extend(next.map(|&(_, next)| (run.index(), next)));
        }
    }
    links.sort_unstable();
    links.dedup();
    Ok(Groups::new(parts.run_trips.len(), links.iter().copied()))
}

/// The same calls and changes with time running backwards. The rest is left as it is.
fn mirrored(parts: &Parts) -> Parts {
    let mut mirror = parts.clone();
    mirror.calls.reverse();
    for call in &mut mirror.calls {
        *call = Call {
            stop: call.stop,
            arrival: !call.departure,
            departure: !call.arrival,
            may_board: call.may_alight,
            may_alight: call.may_board,
        };
    }
    mirror.run_trips.reverse();
    mirror.run_starts.reverse();
    for start in &mut mirror.run_starts {
        *start = parts.calls.len() - *start;
    }
    for transfer in &mut mirror.transfers {
        *transfer = Transfer {
            from: transfer.to,
            to: transfer.from,
            from_scope: transfer.to_scope,
            to_scope: transfer.from_scope,
            kind: transfer.kind,
        };
    }
    for pathway in &mut mirror.pathways {
        *pathway = Pathway::new(pathway.to, pathway.from, pathway.time);
    }
    mirror
}
