//! Every other question, by a breadth-first search over the hops of the vehicles.
//!
//! What a passenger can still do depends only on the hop that they are aboard, whatever the rules and
//! the longest wait. So journeys are extended from the best on, and a hop is crossed again only with
//! fewer rides, where those matter. The best are those with the fewest rides or hops. Where the
//! departure counts, the search is run for each from the last, and keeps its marks in between.

use std::cmp::Reverse;
use std::collections::VecDeque;

use hashbrown::HashMap;

use super::boardings::Boardings;
use super::frame::{Access, Frame};
use crate::timetable::StopId;
use crate::timetable::network::{Hop, Network};
use crate::timetable::slots::{CLOSED, Gate};
use crate::{Budget, Error, Time, Vertex, Window};

/// How many tasks are done between two looks at the budget.
const TASKS_PER_CHECK: usize = 1 << 14;

/// Which journeys are extended first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    FewestRides,
    FewestHops,
    /// And of those, the ones with the fewest rides.
    LatestDeparture,
}

/// What came before a ride.
#[derive(Clone, Copy)]
pub(super) enum Before {
    /// The access at this position.
    Start(u32),
    /// The ride of a label, as far as the end of a hop.
    Ride {
        label: u32,
        hop: u32,
        stays_seated: bool,
    },
}

/// The start of a ride, which stands for the journey up to there.
#[derive(Clone, Copy)]
pub(super) struct Label {
    pub(super) hop: u32,
    pub(super) before: Before,
}

/// A journey that has reached a station.
#[derive(Clone, Copy)]
pub(super) struct Finish {
    pub(super) station: Vertex,
    /// Known only in the order of the latest departure.
    pub(super) departure: Time,
    pub(super) arrival: Time,
    pub(super) rides: u32,
    /// Known only in the order of the fewest hops.
    pub(super) hops: u32,
    /// The last ride, and its last hop.
    pub(super) label: u32,
    pub(super) hop: u32,
    /// The platform at which a last walk ends.
    pub(super) walk_to: Option<StopId>,
}

/// What a search is for.
pub(super) trait Goal {
    /// Whether the labels must outlast the search.
    const NEEDS_LABELS: bool;

    /// Takes note of a journey.
    fn offer(&mut self, finish: Finish);

    /// A journey with this many rides is of use only if it arrives before this time.
    fn too_late(&self, _rides: u32) -> Time {
        Time::MAX
    }
}

/// A passenger on a hop.
#[derive(Clone, Copy)]
struct Passenger {
    label: u32,
    hop: u32,
    rides: u32,
    hops: u32,
}

#[derive(Clone, Copy)]
enum Task {
    /// Crosses the hop. The current leg of the itinerary began at this station.
    Ride(Passenger, Vertex),
    /// Gets off after the hop.
    Alight(Passenger),
    /// Has got off, and walks to another station for the next ride.
    Walk(Passenger),
}

/// Offers `goal` enough journeys that the best by `order` are among them, and returns their labels.
///
/// With `compares_rides`, that holds for each number of rides.
pub(super) fn run<G: Goal>(
    frame: &Frame<'_>,
    accesses: &[Access],
    order: Order,
    compares_rides: bool,
    goal: &mut G,
    budget: &Budget,
) -> Result<Vec<Label>, Error> {
    let network = frame.network;
    let held =
        Boardings::bytes(network) + (4 * network.hops.len() + 16 * network.exits.len()) as u128;
    budget.check_memory(held)?;
    let budget = budget.holding(held);
    let max_changes = frame.query.max_changes;
    // In the order of the fewest rides, no later journey has fewer.
    let compares_rides = (compares_rides || max_changes.is_some()) && order != Order::FewestRides;
    let mut search = Search {
        network,
        goal,
        boardings: Boardings::new(frame, compares_rides, &budget)?,
        budget,
        end: frame.window.end,
        max_wait: frame.query.max_wait,
        max_changes: max_changes.unwrap_or(usize::MAX),
        counts_hops: order == Order::FewestHops,
        compares_rides,
        departure: Time::MIN,
        crossed: vec![u32::MAX; network.hops.len()],
        crossed_within_leg: HashMap::new(),
        alighted: vec![(Time::MAX, 0); network.exits.len()],
        boardable: Vec::new(),
        labels: Vec::new(),
        tasks: VecDeque::new(),
        tasks_done: 0,
    };
    if order == Order::LatestDeparture {
        for group in first_rides(frame, accesses).chunk_by(|a, b| a.departure == b.departure) {
            search.departure = group[0].departure;
            for start in group {
                let task = search.board(start.hop, Before::Start(start.access), 1, 0);
                search.tasks.push_back(task);
            }
            search.work()?;
            if !G::NEEDS_LABELS {
                search.labels.clear();
            }
        }
    } else {
        for (position, &access) in (0..).zip(accesses) {
            if let Some((gate, ready)) = frame.opening(access) {
                let departures = Window::new(ready, frame.window.end);
                let hops = u32::from(access.is_walk() && search.counts_hops);
                search.board_all(gate, departures, Before::Start(position), 1, hops, hops > 0);
            }
        }
        search.work()?;
    }
    Ok(search.labels)
}

/// A first ride, with the departure of a journey that walks to it just in time.
struct Start {
    departure: Time,
    hop: u32,
    access: u32,
}

/// Every first ride, by falling departure.
fn first_rides(frame: &Frame<'_>, accesses: &[Access]) -> Vec<Start> {
    let mut starts = Vec::new();
    for (position, &access) in (0..).zip(accesses) {
        let Some((gate, ready)) = frame.opening(access) else {
            continue;
        };
        let boardings = frame.network.boardings.get(gate as usize).iter();
        let in_time =
            boardings.filter(|it| Window::new(ready, frame.window.end).contains(it.departure));
        starts.extend(in_time.map(|boarding| Start {
            departure: boarding.departure.saturating_sub_unsigned(access.time),
            hop: boarding.hop,
            access: position,
        }));
    }
    starts.sort_by_key(|start| Reverse(start.departure));
    starts
}

struct Search<'a, G> {
    network: &'a Network,
    goal: &'a mut G,
    budget: Budget,
    end: Time,
    max_wait: Option<u64>,
    max_changes: usize,
    /// Whether the queue is ordered by hops, and not by rides.
    counts_hops: bool,
    compares_rides: bool,
    departure: Time,
    /// For each hop, the least [level](Self::level) at which it was crossed.
    crossed: Vec<u32>,
    /// The same, for a hop within a leg of the itinerary that began at another station. Whether
    /// that leg counts depends on the station, for one that returns to it does not.
    crossed_within_leg: HashMap<(u32, Vertex), u32>,
    /// For each arrival slot, a time and a level at which a journey has alighted.
    alighted: Vec<(Time, u32)>,
    boardings: Boardings<'a>,
    /// Room for the hops that one change leads to.
    boardable: Vec<u32>,
    labels: Vec<Label>,
    /// What costs nothing more goes to the front, and what costs one more to the back.
    tasks: VecDeque<Task>,
    tasks_done: usize,
}

impl<G: Goal> Search<'_, G> {
    fn work(&mut self) -> Result<(), Error> {
        while let Some(task) = self.tasks.pop_front() {
            if self.tasks_done.is_multiple_of(TASKS_PER_CHECK) {
                self.check_budget()?;
            }
            self.tasks_done += 1;
            match task {
                Task::Ride(passenger, origin) => self.ride(passenger, origin),
                Task::Alight(passenger) => self.alight(passenger),
                Task::Walk(passenger) => self.change(passenger, |is_walk| is_walk),
            }
        }
        Ok(())
    }

    fn check_budget(&self) -> Result<(), Error> {
        if self.budget.is_exhausted() {
            return Err(Error::Stopped);
        }
        let bytes = size_of::<Label>() * self.labels.capacity()
            + size_of::<Task>() * self.tasks.capacity()
            + 16 * self.crossed_within_leg.capacity();
        Ok(self.budget.check_memory(bytes as u128)?)
    }

    /// A journey is extended where no earlier one has been at the same level or a lower.
    fn level(&self, rides: u32) -> u32 {
        if self.compares_rides { rides } else { 0 }
    }

    fn push(&mut self, task: Task, costs_more: bool) {
        if costs_more {
            self.tasks.push_back(task);
        } else {
            self.tasks.push_front(task);
        }
    }

    fn board(&mut self, hop: u32, before: Before, rides: u32, hops: u32) -> Task {
        let passenger = Passenger {
            label: self.label(hop, before),
            hop,
            rides,
            hops,
        };
        Task::Ride(passenger, self.network.stations[hop as usize])
    }

    fn label(&mut self, hop: u32, before: Before) -> u32 {
        self.labels.push(Label { hop, before });
        self.labels.len() as u32 - 1
    }

    /// Marks the passenger's hop as crossed. False if as good a journey has crossed it.
    #[inline]
    fn mark(&mut self, passenger: Passenger, origin: Vertex) -> bool {
        let level = self.level(passenger.rides);
        let hop = passenger.hop;
        let mark = if self.counts_hops && origin != self.network.stations[hop as usize] {
            (self.crossed_within_leg.entry((hop, origin))).or_insert(u32::MAX)
        } else {
            &mut self.crossed[hop as usize]
        };
        let is_new = level < *mark;
        *mark = level.min(*mark);
        is_new
    }

    fn ride(&mut self, mut passenger: Passenger, origin: Vertex) {
        let network = self.network;
        let too_late = self.goal.too_late(passenger.rides).min(self.end + 1);
        loop {
            let hop = &network.hops[passenger.hop as usize];
            if hop.arrival >= too_late || !self.mark(passenger, origin) {
                return;
            }
            let station = network.stations[hop.id as usize + 1];
            let has_moved = self.counts_hops && station != origin;
            let hops = passenger.hops + u32::from(has_moved);
            if hop.exit != CLOSED && !self.has_alighted(hop, passenger.rides) {
                let arriving = Passenger { hops, ..passenger };
                if has_moved {
                    self.tasks.push_back(Task::Alight(arriving));
                } else {
                    self.alight(arriving);
                }
            }
            let next = &network.hops[hop.id as usize + 1];
            if next.leads_nowhere() {
                return self.stay_seated(passenger, hop, origin);
            }
            passenger.hop = next.id;
            if has_moved && hop.exit != CLOSED && next.gate != CLOSED {
                let task = Task::Ride(Passenger { hops, ..passenger }, station);
                return self.tasks.push_back(task);
            }
        }
    }

    /// Rides on from the `last` hop of a run, to each trip that its vehicle makes next.
    fn stay_seated(&mut self, passenger: Passenger, last: &Hop, origin: Vertex) {
        let network = self.network;
        for first in network.next_trips(last.run) {
            // A leg of the itinerary ends with the earlier trip, if one may alight there.
            let (is_open, call) = if network.is_mirrored {
                (network.hops[first as usize].gate != CLOSED, first)
            } else {
                (last.exit != CLOSED, last.id + 1)
            };
            let station = network.stations[call as usize];
            let has_moved = self.counts_hops && is_open && station != origin;
            let before = Before::Ride {
                label: passenger.label,
                hop: last.id,
                stays_seated: true,
            };
            let seated = Passenger {
                label: self.label(first, before),
                hop: first,
                rides: passenger.rides,
                hops: passenger.hops + u32::from(has_moved),
            };
            let origin = if has_moved { station } else { origin };
            self.push(Task::Ride(seated, origin), has_moved);
        }
    }

    /// Whether as good a journey has alighted in the slot after `hop`, in time to wait for it.
    #[inline]
    fn has_alighted(&self, hop: &Hop, rides: u32) -> bool {
        let (time, level) = self.alighted[hop.exit as usize];
        self.max_wait.is_none() && time <= hop.arrival && level <= self.level(rides)
    }

    fn alight(&mut self, passenger: Passenger) {
        let network = self.network;
        let hop = &network.hops[passenger.hop as usize];
        if self.has_alighted(hop, passenger.rides) {
            return;
        }
        self.alighted[hop.exit as usize] = (hop.arrival, self.level(passenger.rides));
        let (stop, station) = network.exits[hop.exit as usize];
        let finish = Finish {
            station,
            departure: self.departure,
            arrival: hop.arrival,
            rides: passenger.rides,
            hops: passenger.hops,
            label: passenger.label,
            hop: hop.id,
            walk_to: None,
        };
        self.goal.offer(finish);
        for &(to, time) in network.walks.get(stop.index()) {
            let arrival = hop.arrival.saturating_add_unsigned(time);
            if arrival <= self.end {
                self.goal.offer(Finish {
                    station: network.stop_stations[to.index()],
                    arrival,
                    hops: passenger.hops + 1,
                    walk_to: Some(to),
                    ..finish
                });
            }
        }
        if passenger.rides as usize > self.max_changes {
            return;
        }
        if !self.counts_hops {
            return self.change(passenger, |_| true);
        }
        self.change(passenger, |is_walk| !is_walk);
        if (network.changes.get(hop.exit as usize).iter()).any(|change| change.is_walk) {
            let hops = passenger.hops + 1;
            (self.tasks).push_back(Task::Walk(Passenger { hops, ..passenger }));
        }
    }

    /// Makes those changes after the passenger's hop that `accepts` takes, given whether each is a walk.
    fn change(&mut self, passenger: Passenger, accepts: impl Fn(bool) -> bool) {
        let network = self.network;
        let hop = &network.hops[passenger.hop as usize];
        let rides = passenger.rides + 1;
        let last = self.end.min(self.goal.too_late(rides));
        let before = Before::Ride {
            label: passenger.label,
            hop: hop.id,
            stays_seated: false,
        };
        for change in network.changes.get(hop.exit as usize) {
            if !accepts(change.is_walk) {
                continue;
            }
            let ready = hop.arrival.saturating_add_unsigned(change.time);
            let patience_ends = match self.max_wait {
                None => Time::MAX,
                Some(wait) if change.is_walk => {
                    (ready.saturating_add_unsigned(wait)).saturating_add_unsigned(wait)
                }
                Some(wait) => hop.arrival.saturating_add_unsigned(wait),
            };
            let departures = Window::new(ready, patience_ends.min(last));
            self.board_all(
                change.gate,
                departures,
                before,
                rides,
                passenger.hops,
                !self.counts_hops,
            );
        }
    }

    /// Boards what leaves through `gate` at these times, unless as good a journey has.
    fn board_all(
        &mut self,
        gate: Gate,
        departures: Window,
        before: Before,
        rides: u32,
        hops: u32,
        costs_more: bool,
    ) {
        let level = self.level(rides);
        self.boardings
            .take(gate, departures, level, &mut self.boardable);
        for position in 0..self.boardable.len() {
            let hop = self.boardable[position];
            if level < self.crossed[hop as usize] {
                let task = self.board(hop, before, rides, hops);
                self.push(task, costs_more);
            }
        }
        self.boardable.clear();
    }
}
