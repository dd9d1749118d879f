//! Earliest arrivals from hundreds of sources in one pass.
//!
//! Each source is a bit. A run holds the set of sources whose passengers can be aboard, and a gate
//! the set of those who can board by now. Arrivals and changes wait in a queue until their time has
//! come, so a bit reaches each place first at its earliest time. Sources whose journeys meet share
//! all work from then on.

use std::array;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::frame::Frame;
use crate::timetable::network::{Hop, Network};
use crate::timetable::slots::{CLOSED, Gate};
use crate::{Time, Vertex};

const WORDS: usize = 4;

/// How many sources share a pass.
pub(super) const LANES: usize = 64 * WORDS;

/// A set of one pass's sources.
#[derive(Clone, Copy, Default)]
struct Lanes([u64; WORDS]);

impl Lanes {
    const ALL: Self = Self([u64::MAX; WORDS]);

    fn only(lane: usize) -> Self {
        let mut lanes = Self::default();
        lanes.0[lane / 64] = 1 << (lane % 64);
        lanes
    }

    #[inline]
    fn is_empty(self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) == 0
    }

    #[inline]
    fn with(self, other: Self) -> Self {
        Self(array::from_fn(|word| self.0[word] | other.0[word]))
    }

    #[inline]
    fn without(self, other: Self) -> Self {
        Self(array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    /// Adds `lanes`, and returns those that are new, if any are.
    #[inline]
    fn add(&mut self, lanes: Self) -> Option<Self> {
        let new = lanes.without(*self);
        *self = self.with(lanes);
        (!new.is_empty()).then_some(new)
    }

    #[inline]
    fn for_each(self, mut visit: impl FnMut(usize)) {
        for (word, mut bits) in self.0.into_iter().enumerate() {
            while bits != 0 {
                visit(64 * word + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Event {
    Alight { exit: u32 },
    Open { gate: Gate },
    Arrive { station: Vertex },
    StaySeated { run: u32 },
}

/// About the most memory that [`earliest_arrivals`] needs.
pub(super) fn bytes(frame: &Frame<'_>) -> u128 {
    let network = frame.network;
    let sets = network.gates.count() + network.exits.len() + network.run_count();
    let rows = (8 * LANES + size_of::<Lanes>()) * frame.station_count();
    // The queue holds about one event for each change.
    (size_of::<Lanes>() * sets + rows) as u128 + 4 * network.changes.bytes()
}

/// For each of at most [`LANES`] sources, a row of its earliest arrival at each station. That is
/// `Time::MAX` at the source itself, and where there is no journey.
pub(super) fn earliest_arrivals(frame: &Frame<'_>, sources: &[Vertex]) -> Vec<Time> {
    let network = frame.network;
    let station_count = frame.station_count();
    let mut pass = Pass {
        network,
        end: frame.window.end,
        now: Time::MIN,
        ready: vec![Lanes::default(); network.gates.count()],
        alighted: vec![Lanes::default(); network.exits.len()],
        aboard: vec![Lanes::default(); network.run_count()],
        reached: vec![Lanes::default(); station_count],
        arrivals: vec![Time::MAX; sources.len() * station_count],
        unreached: sources.len() * (station_count - 1),
        queue: BinaryHeap::new(),
        events: Vec::new(),
        free_events: Vec::new(),
        scanned: &[],
        missed: Vec::new(),
        caught_up: Vec::new(),
    };
    pass.alighted[CLOSED as usize] = Lanes::ALL;
    for (lane, &source) in sources.iter().enumerate() {
        let lanes = Lanes::only(lane);
        pass.reached[source.index()].add(lanes);
        let accesses = frame.accesses(&[source]);
        for (gate, time) in accesses.iter().filter_map(|&access| frame.opening(access)) {
            pass.schedule(time, Event::Open { gate }, lanes);
        }
        for (station, time) in frame.lone_walks(&accesses) {
            pass.schedule(time as Time, Event::Arrive { station }, lanes);
        }
    }
    let hops = network.leaving_in(frame.window);
    for instant in hops.chunk_by(|a, b| a.departure == b.departure) {
        if pass.unreached == 0 {
            break;
        }
        pass.cross(instant);
    }
    pass.advance(frame.window.end);
    pass.arrivals
}

struct Pass<'a> {
    network: &'a Network,
    end: Time,
    now: Time,
    /// For each gate, arrival slot, run and station, the sources that have come to it by now.
    ready: Vec<Lanes>,
    alighted: Vec<Lanes>,
    aboard: Vec<Lanes>,
    reached: Vec<Lanes>,
    arrivals: Vec<Time>,
    unreached: usize,
    /// Positions in `events`, by their times.
    queue: BinaryHeap<Reverse<(Time, u32)>>,
    events: Vec<(Event, Lanes)>,
    free_events: Vec<u32>,
    /// The hops that leave now, once they have all been crossed. Otherwise none.
    scanned: &'a [Hop],
    /// Those of them that more sources can board, after rides that took no time.
    missed: Vec<(u32, Lanes)>,
    /// For each of them, the sources that have crossed it so.
    caught_up: Vec<Lanes>,
}

impl<'a> Pass<'a> {
    /// Crosses the hops that leave at one instant.
    fn cross(&mut self, instant: &'a [Hop]) {
        let now = instant[0].departure;
        self.advance(now);
        for hop in instant {
            let aboard = &mut self.aboard[hop.run as usize];
            *aboard = aboard.with(self.ready[hop.gate as usize]);
            let lanes = *aboard;
            self.ride(hop, lanes);
        }
        self.scanned = instant;
        self.caught_up.clear();
        self.advance(now);
        while let Some((first, lanes)) = self.missed.pop() {
            self.catch_up(first, lanes);
            self.advance(now);
        }
        self.scanned = &[];
    }

    /// Boards the hop `first`, and rides on for as long as the vehicle leaves now.
    fn catch_up(&mut self, first: u32, lanes: Lanes) {
        let instant = self.scanned;
        self.caught_up.resize(instant.len(), Lanes::default());
        let start = instant.partition_point(|hop| hop.id < first);
        let run = instant[start].run;
        self.aboard[run as usize].add(lanes);
        for (position, hop) in instant.iter().enumerate().skip(start) {
            if hop.run != run {
                break;
            }
            let Some(new) = self.caught_up[position].add(lanes) else {
                break;
            };
            self.ride(hop, new);
        }
    }

    #[inline]
    fn ride(&mut self, hop: &Hop, lanes: Lanes) {
        let new = lanes.without(self.alighted[hop.exit as usize]);
        if !new.is_empty() {
            self.schedule(hop.arrival, Event::Alight { exit: hop.exit }, new);
        }
        if self.network.continues_after(hop) && !lanes.is_empty() {
            self.schedule(hop.arrival, Event::StaySeated { run: hop.run }, lanes);
        }
    }

    fn schedule(&mut self, time: Time, event: Event, lanes: Lanes) {
        if time > self.end {
            return;
        }
        let position = if let Some(position) = self.free_events.pop() {
            self.events[position as usize] = (event, lanes);
            position
        } else {
            self.events.push((event, lanes));
            self.events.len() as u32 - 1
        };
        self.queue.push(Reverse((time, position)));
    }

    /// Lets every event happen that is due by `until`.
    #[inline]
    fn advance(&mut self, until: Time) {
        while let Some(&Reverse((time, position))) = self.queue.peek()
            && time <= until
        {
            self.queue.pop();
            self.free_events.push(position);
            self.now = time;
            let (event, lanes) = self.events[position as usize];
            match event {
                Event::Alight { exit } => self.alight(exit, lanes),
                Event::Open { gate } => self.open(gate, lanes),
                Event::Arrive { station } => self.arrive(station, lanes),
                Event::StaySeated { run } => self.stay_seated(run, lanes),
            }
        }
    }

    fn alight(&mut self, exit: u32, lanes: Lanes) {
        let Some(lanes) = self.alighted[exit as usize].add(lanes) else {
            return;
        };
        let network = self.network;
        let (stop, station) = network.exits[exit as usize];
        self.arrive(station, lanes);
        for &(to, time) in network.walks.get(stop.index()) {
            let station = network.stop_stations[to.index()];
            let new = lanes.without(self.reached[station.index()]);
            if !new.is_empty() {
                let time = self.now.saturating_add_unsigned(time);
                self.schedule(time, Event::Arrive { station }, new);
            }
        }
        for change in network.changes.get(exit as usize) {
            let gate = change.gate;
            let new = lanes.without(self.ready[gate as usize]);
            if change.time == 0 {
                self.open(gate, new);
            } else if !new.is_empty() {
                let time = self.now.saturating_add_unsigned(change.time);
                self.schedule(time, Event::Open { gate }, new);
            }
        }
    }

    fn arrive(&mut self, station: Vertex, lanes: Lanes) {
        let station_count = self.reached.len();
        if let Some(new) = self.reached[station.index()].add(lanes) {
            new.for_each(|lane| {
                self.arrivals[lane * station_count + station.index()] = self.now;
                self.unreached -= 1;
            });
        }
    }

    /// It recurses only down the gate's tree.
    fn open(&mut self, gate: Gate, lanes: Lanes) {
        let Some(lanes) = self.ready[gate as usize].add(lanes) else {
            return;
        };
        if let Some([left, right]) = self.network.gates.children(gate) {
            self.open(left, lanes);
            self.open(right, lanes);
        } else if !self.scanned.is_empty() {
            let hops = self.network.boardings_at(gate, self.now);
            self.missed.extend(hops.map(|hop| (hop, lanes)));
        }
    }

    fn stay_seated(&mut self, run: u32, lanes: Lanes) {
        for first in self.network.next_trips(run) {
            let hop = &self.network.hops[first as usize];
            if hop.departure == self.now && !self.scanned.is_empty() {
                self.missed.push((first, lanes));
            } else {
                self.aboard[hop.run as usize].add(lanes);
            }
        }
    }
}
