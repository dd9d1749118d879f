//! The check of a journey. It reads the rules as they were stated, and shares no code with the
//! searches or with the form in which they hold the rules.

mod rules;
mod violation;

use std::collections::{BTreeMap, HashSet};

pub use violation::{Fault, Violation};

use super::{Call, Journey, Leg, Ride, Run, StopId, Timetable};
use crate::{Time, Vertex, Window};
use rules::{Rules, Trips};

/// Checks that a passenger can ride a journey.
///
/// # Examples
///
/// ```
/// use tgraph_core::timetable::{CallId, Checker, Journey, Leg, Timetable};
/// use tgraph_core::{Budget, Connection, ConnectionGraph};
///
/// // The second flight leaves 20 minutes after the first lands, and a change takes 45.
/// let flights = vec![Connection::at(0, 1, 480, 60), Connection::at(1, 2, 560, 60)];
/// let timetable = Timetable::from_connections(&ConnectionGraph::new(3, flights)?, 45, &Budget::new())?;
/// let flight = |call| Leg::ride(&timetable, CallId::new(call), CallId::new(call + 1), false);
/// let checker = Checker::new(&timetable);
/// assert!(checker.check(&Journey::new(vec![flight(0)])).is_ok());
/// assert!(checker.check(&Journey::new(vec![flight(0), flight(2)])).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Checker<'a> {
    timetable: &'a Timetable,
    rules: Rules<'a>,
    runs: Vec<Run<'a>>,
    window: Window,
    max_wait: u64,
    sources: HashSet<Vertex>,
}

/// One way to have made the legs so far.
#[derive(Clone, Default)]
struct Progress {
    /// The last leg, and the position of the progress before it.
    leg: Option<Leg>,
    before: usize,
    /// The last ride, if only a walk has followed it.
    ride: Option<Leg>,
    /// The station and time from which the present step leads, while a ride has not ended it.
    step_start: Option<(Vertex, Time)>,
    step_count: usize,
    /// The steps that the last leg ended.
    steps: Vec<crate::Leg>,
}

impl<'a> Checker<'a> {
    /// The check against the rules and the window of `timetable`.
    pub fn new(timetable: &'a Timetable) -> Self {
        Self {
            timetable,
            rules: Rules::new(timetable),
            runs: timetable.runs().collect(),
            window: Window::ALL,
            max_wait: u64::MAX,
            sources: HashSet::new(),
        }
    }

    /// Every leg must lie in this window too.
    pub fn with_window(self, window: Window) -> Self {
        Self { window, ..self }
    }

    /// Limits each wait off a vehicle, except at the `sources`.
    pub fn with_max_wait(self, max_wait: u64, sources: impl IntoIterator<Item = Vertex>) -> Self {
        Self {
            max_wait,
            sources: sources.into_iter().collect(),
            ..self
        }
    }

    /// Checks `journey`, and returns its steps from station to station.
    ///
    /// A ride is cut into steps at each call where one could get off and on again, and at the end of
    /// a trip where one could get off.
    ///
    /// # Errors
    ///
    /// The first leg that breaks a rule.
    pub fn check(&self, journey: &Journey) -> Result<Vec<crate::Leg>, Violation> {
        let legs: Vec<_> = journey.legs().iter().map(|&leg| vec![leg]).collect();
        Ok(self.choose(&legs, None)?.1)
    }

    /// A journey that keeps the rules and takes each leg from its `candidates`, with its steps. Those
    /// must be the `steps` if any are given. This checks a journey that names its legs only in part.
    ///
    /// A ride may go on from the call at which the one before ends. The two are then one ride.
    ///
    /// # Errors
    ///
    /// The first leg for which no candidate fits.
    pub fn choose(
        &self,
        candidates: &[Vec<Leg>],
        steps: Option<&[crate::Leg]>,
    ) -> Result<(Journey, Vec<crate::Leg>), Violation> {
        let mut history = vec![Progress::default()];
        let mut last_ones = 0..1;
        for (index, legs) in candidates.iter().enumerate() {
            let is_last = index + 1 == candidates.len();
            let mut fault = Fault::NotInTimetable;
            // Only one is kept of those that the later legs cannot tell apart.
            let mut distinct = BTreeMap::new();
            for (before, &leg) in
                last_ones.flat_map(|before| legs.iter().map(move |leg| (before, leg)))
            {
                let next = self.advance(&history[before], leg, is_last);
                match next.and_then(|next| next.agreeing_with(steps, is_last)) {
                    Ok(next) => {
                        let ride = next.ride.and_then(|leg| leg.ride).map(|ride| ride.alight);
                        let walk = leg.ride.is_none().then_some((leg.from, leg.to));
                        let key = (ride, walk, next.step_start, next.step_count);
                        distinct.entry(key).or_insert(Progress { before, ..next });
                    }
                    Err(other) => fault = fault.max(other),
                }
            }
            if distinct.is_empty() {
                return Err(Violation { index, fault });
            }
            last_ones = history.len()..history.len() + distinct.len();
            history.extend(distinct.into_values());
        }
        if candidates.is_empty() && steps.is_some_and(|steps| !steps.is_empty()) {
            let fault = Fault::WrongSteps;
            return Err(Violation { index: 0, fault });
        }
        Ok(self.retrace(&history, last_ones.start))
    }

    fn retrace(&self, history: &[Progress], last: usize) -> (Journey, Vec<crate::Leg>) {
        let before = |it: &&Progress| it.leg.map(|_| &history[it.before]);
        let mut chain: Vec<_> = std::iter::successors(Some(&history[last]), before).collect();
        chain.reverse();
        let mut legs: Vec<Leg> = Vec::new();
        for leg in chain.iter().filter_map(|progress| progress.leg) {
            let earlier = legs.pop_if(|earlier| stays_aboard(earlier, &leg));
            legs.push(
                match earlier.and_then(|earlier| earlier.ride).zip(leg.ride) {
                    Some((a, b)) => Leg::ride(self.timetable, a.board, b.alight, a.is_in_seat),
                    None => leg,
                },
            );
        }
        let steps = chain.iter().flat_map(|progress| &progress.steps);
        (Journey::new(legs), steps.copied().collect())
    }

    fn advance(&self, so_far: &Progress, leg: Leg, is_last: bool) -> Result<Progress, Fault> {
        let is_platform = |stop: StopId| {
            let stop = self.timetable.stops().get(stop.index());
            stop.is_some_and(|stop| stop.is_platform)
        };
        require(
            is_platform(leg.from) && is_platform(leg.to),
            Fault::NotInTimetable,
        )?;
        let calls = leg.ride.map(|ride| self.calls_of(&leg, ride)).transpose()?;
        for window in [self.window, self.timetable.window()] {
            let is_inside = window.contains(leg.departure) && window.contains(leg.arrival);
            require(is_inside, Fault::OutsideWindow)?;
        }
        let mut next = Progress {
            leg: Some(leg),
            ride: leg.ride.map_or(so_far.ride, |_| Some(leg)),
            step_count: so_far.step_count,
            ..Progress::default()
        };
        let Some((ride, calls)) = leg.ride.zip(calls) else {
            self.check_walk(so_far, &leg, is_last)?;
            next.add_step(
                self.station(leg.from),
                self.station(leg.to),
                leg.departure,
                leg.arrival,
            );
            return Ok(next);
        };

        let mut start = (self.station(leg.from), leg.departure);
        if ride.is_in_seat {
            let earlier = self.check_in_seat(so_far, ride)?;
            // The step leads on from the last cut, though this trip may begin at another station.
            start = so_far
                .step_start
                .unwrap_or((self.station(earlier.to), leg.departure));
        } else if so_far
            .leg
            .is_some_and(|earlier| stays_aboard(&earlier, &leg))
        {
            require(calls[0].may_board && calls[0].may_alight, Fault::ClosedCall)?;
        } else {
            require(calls[0].may_board, Fault::ClosedCall)?;
            self.check_boarding(so_far, &leg, ride)?;
        }
        for (call, position) in calls.iter().zip(1..).skip(1) {
            let is_end = position == calls.len();
            if call.may_alight && (call.may_board || is_end) {
                next.add_step(start.0, self.station(call.stop), start.1, call.arrival);
                start = (self.station(call.stop), call.departure);
            } else if is_end {
                // Only an in-seat transfer can follow.
                require(!is_last, Fault::ClosedCall)?;
                next.step_start = Some(start);
            }
        }
        Ok(next)
    }

    /// The calls of a ride that is as the timetable has it.
    fn calls_of(&self, leg: &Leg, ride: Ride) -> Result<&'a [Call], Fault> {
        let find = || {
            let run = self.run_with(ride)?;
            let offset = run.first_call.index();
            let calls = (run.calls)
                .get(ride.board.index() - offset..=ride.alight.index().checked_sub(offset)?)?;
            let [first, .., last] = calls else {
                return None;
            };
            let is_same = run.trip == ride.trip
                && (first.stop, first.departure) == (leg.from, leg.departure)
                && (last.stop, last.arrival) == (leg.to, leg.arrival);
            is_same.then_some(calls)
        };
        find().ok_or(Fault::NotInTimetable)
    }

    /// The run that makes the call at which `ride` boards, if there is such a call.
    fn run_with(&self, ride: Ride) -> Option<Run<'a>> {
        let begun = self
            .runs
            .partition_point(|run| run.first_call <= ride.board);
        self.runs[..begun].last().copied()
    }

    /// Returns the ride that this one continues.
    fn check_in_seat(&self, so_far: &Progress, ride: Ride) -> Result<Leg, Fault> {
        let find = || {
            let leg = so_far.leg?;
            let earlier = leg.ride?;
            let run = self.run_with(earlier)?;
            let next = self.run_with(ride)?;
            let is_at_end = earlier.alight.index() + 1 == run.first_call.index() + run.calls.len();
            let continues = is_at_end && ride.board == next.first_call;
            (continues && self.rules.continues(run, next)).then_some(leg)
        };
        find().ok_or(Fault::NotInSeat)
    }

    /// Checks the way to a ride from the leg before. A walk is timed only now that it is known which
    /// trips it joins.
    fn check_boarding(&self, so_far: &Progress, leg: &Leg, ride: Ride) -> Result<(), Fault> {
        let Some(last) = so_far.leg else {
            return Ok(());
        };
        let left = so_far.ride.and_then(|leg| leg.ride);
        let trips = left.map(|left| (left.trip, ride.trip));
        if last.ride.is_some() {
            require(self.station(last.to) == self.station(leg.from), Fault::Jump)?;
            require(so_far.step_start.is_none(), Fault::ClosedCall)?;
            let time = self
                .rules
                .time(last.to, leg.from, trips)
                .ok_or(Fault::Forbidden)?;
            let ready = last.arrival.saturating_add_unsigned(time);
            return self.check_wait(&last, ready, leg);
        }
        require(last.to == leg.from, Fault::Jump)?;
        self.check_walk_time(&last, trips)?;
        self.check_wait(&last, last.arrival, leg)?;
        // A walk within a station is part of one wait there.
        match so_far
            .ride
            .filter(|_| self.station(last.from) == self.station(last.to))
        {
            Some(earlier) => self.check_wait(&earlier, last.arrival, leg),
            None => Ok(()),
        }
    }

    fn check_walk(&self, so_far: &Progress, walk: &Leg, is_last: bool) -> Result<(), Fault> {
        if let Some(last) = so_far.leg {
            require(last.to == walk.from, Fault::Jump)?;
            require(last.ride.is_some(), Fault::SecondWalk)?;
            require(so_far.step_start.is_none(), Fault::ClosedCall)?;
            self.check_wait(&last, last.arrival, walk)?;
        } else if is_last {
            let is_in_hours = self.timetable.walk_hours().contains(walk.departure);
            require(is_in_hours, Fault::OutsideWindow)?;
        }
        if is_last {
            self.check_walk_time(walk, None)?;
        }
        Ok(())
    }

    fn check_walk_time(&self, walk: &Leg, trips: Trips) -> Result<(), Fault> {
        let leaves_station = self.station(walk.from) != self.station(walk.to);
        require(trips.is_some() || leaves_station, Fault::Forbidden)?;
        let time = self
            .rules
            .time(walk.from, walk.to, trips)
            .ok_or(Fault::Forbidden)?;
        let arrival = walk.departure.saturating_add_unsigned(time);
        require(walk.arrival == arrival, Fault::WrongWalkTime { arrival })
    }

    /// Checks that `leg` leaves once the passenger is `ready`, and not too long after `last` ends.
    fn check_wait(&self, last: &Leg, ready: Time, leg: &Leg) -> Result<(), Fault> {
        require(leg.departure >= ready, Fault::TooEarly { ready })?;
        let is_short = leg.departure.abs_diff(last.arrival) <= self.max_wait;
        require(
            is_short || self.sources.contains(&self.station(leg.from)),
            Fault::LongWait,
        )
    }

    fn station(&self, stop: StopId) -> Vertex {
        self.timetable.stops()[stop.index()].station
    }
}

impl Progress {
    fn add_step(&mut self, from: Vertex, to: Vertex, departure: Time, arrival: Time) {
        if from != to {
            self.steps
                .push(crate::Leg::new(from, to, departure, arrival));
            self.step_count += 1;
        }
    }

    fn agreeing_with(self, steps: Option<&[crate::Leg]>, is_last: bool) -> Result<Self, Fault> {
        if let Some(steps) = steps {
            let given = steps.get(self.step_count - self.steps.len()..self.step_count);
            let is_whole = !is_last || self.step_count == steps.len();
            require(given == Some(&self.steps) && is_whole, Fault::WrongSteps)?;
        }
        Ok(self)
    }
}

fn stays_aboard(earlier: &Leg, leg: &Leg) -> bool {
    let rides = earlier.ride.zip(leg.ride);
    rides.is_some_and(|(earlier, ride)| earlier.alight == ride.board && !ride.is_in_seat)
}

fn require(holds: bool, fault: Fault) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(fault) }
}
