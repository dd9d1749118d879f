//! The journeys between two given ends, leg by leg.

use std::cmp::Reverse;

use super::breadth_first::{self, Before, Finish, Goal, Label, Order};
use super::frame::{Access, Frame};
use super::{Metric, Query};
use crate::timetable::{CallId, Journey, Leg, Timetable};
use crate::{Budget, Error, Time, Vertex, Window};

impl Timetable {
    /// A best journey from the query's sources to `other`, or from `other` to its target.
    ///
    /// Of the best by the metric it takes one with the fewest changes, and of those one that
    /// arrives first. Except for [`Metric::Hops`], it then leaves as late as it can. The journey is
    /// empty if `other` is a source or the target.
    ///
    /// # Errors
    ///
    /// As for [`search`](Self::search).
    pub fn journey(
        &self,
        query: &Query,
        other: Vertex,
        budget: &Budget,
    ) -> Result<Option<Journey>, Error> {
        let (mut query, target) = self.forward_query(query, other)?;
        let values = self.search(&query, budget)?;
        let Some(&(_, value)) = values.iter().find(|&&(station, _)| station == target) else {
            return Ok(query.is_anchor(target).then(Journey::default));
        };
        // The best value leaves less to search.
        match query.metric {
            Metric::Foremost => query.window.end = value as Time,
            Metric::Latest => query.window.start = value as Time,
            Metric::Changes => query.max_changes = Some(value as usize),
            Metric::Fastest | Metric::Hops => {}
        }
        let between = Between::new(self, &query, target, budget)?;
        let mut journeys = if query.metric == Metric::Hops {
            between.fewest_hops(budget)?
        } else {
            between.unbeaten_rides(budget)?
        };
        if let Some((access, starts)) = between.lone_walk() {
            journeys.push(walk_alone(access, starts.start));
        }
        Ok(journeys.into_iter().min_by_key(|journey| {
            let (departure, arrival) = ends(journey);
            let cost = match query.metric {
                Metric::Fastest => arrival.abs_diff(departure),
                Metric::Hops => journey.itinerary(self).legs().len() as u64,
                // The narrowed query allows only the best.
                Metric::Foremost | Metric::Latest | Metric::Changes => 0,
            };
            (cost, journey.changes(), arrival, Reverse(departure))
        }))
    }

    /// Every journey from the query's sources to `other`, or from `other` to its target, that no
    /// other beats on departure, arrival and changes. They are in the order of their departures
    /// and then of their arrivals, and of journeys that tie on all three there is one.
    ///
    /// A journey on foot alone could start at any time, so it is listed once, at the first time at
    /// which nothing beats it. The query's metric plays no part.
    ///
    /// # Errors
    ///
    /// As for [`search`](Self::search).
    pub fn profile(
        &self,
        query: &Query,
        other: Vertex,
        budget: &Budget,
    ) -> Result<Vec<Journey>, Error> {
        let (query, target) = self.forward_query(query, other)?;
        let between = Between::new(self, &query, target, budget)?;
        if query.is_anchor(target) {
            return Ok(Vec::new());
        }
        let mut journeys = between.unbeaten_rides(budget)?;
        journeys.sort_by_key(ends);
        let Some((access, starts)) = between.lone_walk() else {
            return Ok(journeys);
        };
        let arrival_on_foot = |start: Time| start.saturating_add_unsigned(access.time);
        journeys.retain(|journey| {
            let (departure, arrival) = ends(journey);
            departure > starts.end || arrival < arrival_on_foot(departure.max(starts.start))
        });
        let mut start = starts.start;
        for (departure, arrival) in journeys.iter().filter(|it| it.changes() == 0).map(ends) {
            if start <= departure && arrival <= arrival_on_foot(start) {
                start = departure + 1;
            }
        }
        if start <= starts.end {
            journeys.push(walk_alone(access, start));
            journeys.sort_by_key(ends);
        }
        Ok(journeys)
    }

    /// The same question asked from where its journeys start, and their target.
    fn forward_query(&self, query: &Query, other: Vertex) -> Result<(Query, Vertex), Error> {
        self.check_station(other)?;
        if !query.is_backward {
            return Ok((query.clone(), other));
        }
        self.check_station(query.anchors[0])?;
        let mut forward = query.anchored_at(other);
        forward.is_backward = false;
        Ok((forward, query.anchors[0]))
    }
}

/// The departure and the arrival of a journey that is not empty.
fn ends(journey: &Journey) -> (Time, Time) {
    (journey.departure().zip(journey.arrival())).unwrap_or_default()
}

fn walk_alone(access: Access, start: Time) -> Journey {
    let arrival = start.saturating_add_unsigned(access.time);
    Journey::new(vec![Leg::walk(access.from, access.to, start, arrival)])
}

struct Between<'a> {
    timetable: &'a Timetable,
    frame: Frame<'a>,
    accesses: Vec<Access>,
    target: Vertex,
}

impl<'a> Between<'a> {
    fn new(
        timetable: &'a Timetable,
        query: &'a Query,
        target: Vertex,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let frame = Frame::new(timetable, query, budget)?;
        Ok(Self {
            timetable,
            accesses: frame.accesses(&query.anchors),
            frame,
            target,
        })
    }

    /// The quickest walk to the target, and when it may start.
    fn lone_walk(&self) -> Option<(Access, Window)> {
        let accesses = self.accesses.iter().copied();
        let arriving = accesses.filter(|it| self.timetable.station_of(it.to) == self.target);
        let quickest = arriving.min_by_key(|access| access.time)?;
        Some((quickest, self.frame.lone_walk_starts(quickest)?))
    }

    /// The journeys with a ride that no other such journey beats.
    fn unbeaten_rides(&self, budget: &Budget) -> Result<Vec<Journey>, Error> {
        let mut goal = Unbeaten {
            target: self.target,
            finishes: Vec::new(),
            earliest: vec![Time::MAX],
        };
        let order = Order::LatestDeparture;
        let labels =
            breadth_first::run(&self.frame, &self.accesses, order, true, &mut goal, budget)?;
        let rides: u128 = goal.finishes.iter().map(|it| u128::from(it.rides)).sum();
        budget.check_memory(2 * rides * size_of::<Leg>() as u128)?;
        Ok((goal.finishes.iter().map(|it| self.unfold(it, &labels))).collect())
    }

    /// The journey with a ride that has the fewest hops, if there is one.
    fn fewest_hops(&self, budget: &Budget) -> Result<Vec<Journey>, Error> {
        let mut goal = FewestHops {
            target: self.target,
            best: None,
        };
        let order = Order::FewestHops;
        let labels =
            breadth_first::run(&self.frame, &self.accesses, order, true, &mut goal, budget)?;
        Ok((goal.best.iter().map(|it| self.unfold(it, &labels))).collect())
    }

    /// Follows the labels back from `finish`.
    fn unfold(&self, finish: &Finish, labels: &[Label]) -> Journey {
        let call_after = |hop: u32| CallId::new(hop as usize + 1);
        let mut legs = Vec::new();
        let mut alight = call_after(finish.hop);
        if let Some(to) = finish.walk_to {
            let call = self.timetable.call(alight);
            legs.push(Leg::walk(call.stop, to, call.arrival, finish.arrival));
        }
        let mut label = labels[finish.label as usize];
        loop {
            let board = CallId::new(label.hop as usize);
            let is_in_seat =
                matches!(label.before, Before::Ride { stays_seated, .. } if stays_seated);
            let ride = Leg::ride(self.timetable, board, alight, is_in_seat);
            legs.push(ride);
            match label.before {
                Before::Start(position) => {
                    let access = self.accesses[position as usize];
                    if access.is_walk() {
                        let start = ride.departure.saturating_sub_unsigned(access.time);
                        legs.push(Leg::walk(access.from, access.to, start, ride.departure));
                    }
                    legs.reverse();
                    return Journey::new(legs);
                }
                Before::Ride {
                    label: earlier,
                    hop,
                    ..
                } => {
                    alight = call_after(hop);
                    label = labels[earlier as usize];
                    if !is_in_seat {
                        legs.extend(self.walk_between(alight, board));
                    }
                }
            }
        }
    }

    /// The walk of a change, unless it stays at one platform.
    fn walk_between(&self, alight: CallId, board: CallId) -> Option<Leg> {
        let from = self.timetable.call(alight);
        let to = self.timetable.call(board);
        let time = self.timetable.time_to_change(alight, board)?;
        // It starts at once, unless that would leave too long a wait at its end.
        let wait = self.frame.query.max_wait.unwrap_or(u64::MAX);
        let earliest = (to.departure.saturating_sub_unsigned(wait)).saturating_sub_unsigned(time);
        let start = from.arrival.max(earliest);
        let leg = Leg::walk(
            from.stop,
            to.stop,
            start,
            start.saturating_add_unsigned(time),
        );
        (from.stop != to.stop).then_some(leg)
    }
}

/// The Pareto set at one station, of journeys that come by falling departure and then rising rides.
struct Unbeaten {
    target: Vertex,
    finishes: Vec<Finish>,
    /// The earliest arrival so far with at most each number of rides. The last holds for any more.
    earliest: Vec<Time>,
}

impl Goal for Unbeaten {
    const NEEDS_LABELS: bool = true;

    fn offer(&mut self, finish: Finish) {
        if finish.station != self.target || finish.arrival >= self.too_late(finish.rides) {
            return;
        }
        let is_beaten =
            |last: &mut Finish| last.departure == finish.departure && last.rides == finish.rides;
        self.finishes.pop_if(is_beaten);
        self.finishes.push(finish);
        let rides = finish.rides as usize;
        if self.earliest.len() <= rides {
            self.earliest.resize(rides + 1, self.too_late(finish.rides));
        }
        for arrival in &mut self.earliest[rides..] {
            *arrival = finish.arrival.min(*arrival);
        }
    }

    fn too_late(&self, rides: u32) -> Time {
        self.earliest[(rides as usize).min(self.earliest.len() - 1)]
    }
}

struct FewestHops {
    target: Vertex,
    best: Option<Finish>,
}

impl Goal for FewestHops {
    const NEEDS_LABELS: bool = true;

    fn offer(&mut self, finish: Finish) {
        let rank = |it: Finish| (it.hops, it.rides, it.arrival);
        if finish.station == self.target && self.best.is_none_or(|best| rank(finish) < rank(best)) {
            self.best = Some(finish);
        }
    }
}
