//! Earliest arrivals by the Connection Scan Algorithm of Dibbelt, Pajor, Strasser and Wagner.
//!
//! It passes once over the hops in the order of their departures. No such order suits hops that
//! take no time, so whatever they make boardable at the current instant is ridden at once.

use super::frame::{Access, Frame};
use crate::Time;
use crate::timetable::network::{Hop, Network};
use crate::timetable::slots::{CLOSED, Gate};

/// How many hops are scanned between two looks at whether any arrival can still improve.
const BLOCK: usize = 512;

/// The most memory that [`earliest_arrivals`] needs.
pub(super) fn bytes(frame: &Frame<'_>) -> u128 {
    let network = frame.network;
    let times = network.gates.count() + network.exits.len() + frame.station_count();
    (8 * times + 4 * network.run_count()) as u128
}

/// The earliest arrival at each station, or `Time::MAX`. It starts from `known` arrivals.
pub(super) fn earliest_arrivals(
    frame: &Frame<'_>,
    accesses: &[Access],
    known: Vec<Time>,
) -> Vec<Time> {
    let network = frame.network;
    let mut scan = Scan {
        network,
        end: frame.window.end,
        now: Time::MIN,
        ready: vec![Time::MAX; network.gates.count()],
        alighted: vec![frame.window.end + 1; network.exits.len()],
        boarded: vec![u32::MAX; network.run_count()],
        unreached: known.iter().filter(|&&time| time == Time::MAX).count(),
        arrivals: known,
        missed: Vec::new(),
    };
    scan.alighted[CLOSED as usize] = Time::MIN;
    for (gate, time) in accesses.iter().filter_map(|&access| frame.opening(access)) {
        scan.open(gate, time);
    }
    let mut last_arrival = None;
    for block in network.leaving_in(frame.window).chunks(BLOCK) {
        if scan.unreached == 0 && last_arrival.is_none() {
            last_arrival = scan.arrivals.iter().copied().max();
        }
        if last_arrival.is_some_and(|last| last <= block[0].departure) {
            break;
        }
        for hop in block {
            scan.cross(hop);
        }
    }
    scan.arrivals
}

struct Scan<'a> {
    network: &'a Network,
    end: Time,
    /// The departure of the hop at which a passenger last got on or off.
    now: Time,
    /// When one can first board through each gate.
    ready: Vec<Time>,
    /// When one can first alight in each arrival slot.
    alighted: Vec<Time>,
    /// For each run, the first hop on which one can be aboard.
    boarded: Vec<u32>,
    arrivals: Vec<Time>,
    unreached: usize,
    /// Hops that have become boardable, and that the scan may have passed or will not try.
    missed: Vec<u32>,
}

impl Scan<'_> {
    #[inline]
    fn cross(&mut self, hop: &Hop) {
        if self.boarded[hop.run as usize] > hop.id {
            if self.ready[hop.gate as usize] <= hop.departure {
                self.missed.push(hop.id);
                self.catch_up(hop.departure);
            }
        } else if hop.arrival < self.alighted[hop.exit as usize] {
            self.now = hop.departure;
            self.alight(hop);
            self.catch_up(hop.departure);
        }
    }

    /// Boards each missed hop, and rides on for as long as the vehicle leaves `now`.
    fn catch_up(&mut self, now: Time) {
        self.now = now;
        let network = self.network;
        while let Some(first) = self.missed.pop() {
            let run = network.hops[first as usize].run;
            let before = self.boarded[run as usize];
            if before <= first {
                continue;
            }
            self.boarded[run as usize] = first;
            if before == u32::MAX {
                self.missed.extend(network.next_trips(run));
            }
            let hops = network.hops[first as usize..].iter();
            for hop in hops.take_while(|hop| hop.id < before && hop.leaves_at(now)) {
                if hop.arrival < self.alighted[hop.exit as usize] {
                    self.alight(hop);
                }
            }
        }
    }

    fn alight(&mut self, hop: &Hop) {
        let network = self.network;
        self.alighted[hop.exit as usize] = hop.arrival;
        let (stop, station) = network.exits[hop.exit as usize];
        self.arrive(station.index(), hop.arrival);
        for &(to, time) in network.walks.get(stop.index()) {
            let station = network.stop_stations[to.index()];
            self.arrive(station.index(), hop.arrival.saturating_add_unsigned(time));
        }
        for change in network.changes.get(hop.exit as usize) {
            let time = hop.arrival.saturating_add_unsigned(change.time);
            self.open(change.gate, time);
        }
    }

    fn arrive(&mut self, station: usize, time: Time) {
        if time < self.arrivals[station] && time <= self.end {
            self.unreached -= usize::from(self.arrivals[station] == Time::MAX);
            self.arrivals[station] = time;
        }
    }

    /// It recurses only down the gate's tree.
    fn open(&mut self, gate: Gate, time: Time) {
        if time >= self.ready[gate as usize] {
            return;
        }
        self.ready[gate as usize] = time;
        if let Some([left, right]) = self.network.gates.children(gate) {
            self.open(left, time);
            self.open(right, time);
        } else if time == self.now {
            self.missed.extend(self.network.boardings_at(gate, time));
        }
    }
}
