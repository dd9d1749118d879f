//! The best value of a metric at every station.

use super::breadth_first::{self, Finish, Goal, Order};
use super::frame::{Access, Frame, UNREACHED};
use super::lanes::{self, LANES};
use super::{Metric, Query, scan};
use crate::journeys::in_order;
use crate::timetable::Timetable;
use crate::{Budget, Error, Time, Vertex};

/// A station's cost, and its row of the answer.
const BYTES_PER_STATION: u128 = 16 + 32;

impl Timetable {
    /// Each other station that has a journey, by rising id, with the best value of the query's
    /// metric: an arrival, a departure, a duration, or a number of hops or changes.
    ///
    /// # Errors
    ///
    /// If the query has no source or names an unknown station; [`Error::OverLimit`] and
    /// [`Error::Stopped`].
    ///
    /// # Complexity
    ///
    /// For earliest arrivals, or latest departures to a target, one pass over the calls. Otherwise
    /// `O(log m)` for each change after each of the `m` calls. With a limit on the changes, a call
    /// may be visited once for each number of them.
    pub fn search(&self, query: &Query, budget: &Budget) -> Result<Vec<(Vertex, i128)>, Error> {
        let frame = Frame::new(self, query, budget)?;
        let held = BYTES_PER_STATION * self.station_count() as u128;
        budget.check_memory(held)?;
        let budget = budget.holding(held);
        let accesses = frame.accesses(&query.anchors);
        let mut costs = vec![UNREACHED; self.station_count()];
        for (station, cost) in frame.lone_walks(&accesses) {
            costs[station.index()] = cost.min(costs[station.index()]);
        }
        if query.is_plain() {
            budget.check_memory(scan::bytes(&frame))?;
            by_scan(&frame, &accesses, &mut costs);
        } else {
            by_breadth_first(&frame, &accesses, &mut costs, &budget)?;
        }
        for anchor in &query.anchors {
            costs[anchor.index()] = UNREACHED;
        }
        let reached = (0..).zip(costs).filter(|&(_, cost)| cost != UNREACHED);
        Ok((reached.map(|(id, cost)| (Vertex::new(id), frame.value(cost)))).collect())
    }

    /// Gives `visit` what [`search`](Self::search) finds from each of the query's sources alone, by
    /// rising source, until it returns false.
    ///
    /// It works on rayon's threads, and keeps only the rows under way. For earliest arrivals, 256
    /// sources share each pass over the calls.
    ///
    /// # Errors
    ///
    /// As for [`search`](Self::search).
    pub fn search_each(
        &self,
        query: &Query,
        budget: &Budget,
        mut visit: impl FnMut(Vertex, &[(Vertex, i128)]) -> bool,
    ) -> Result<(), Error> {
        let frame = Frame::new(self, query, budget)?;
        let share = budget.for_each_thread();
        let is_shared = query.is_plain() && query.anchors.len() > 1;
        if !is_shared || share.check_memory(lanes::bytes(&frame)).is_err() {
            let search = |sources: &[Vertex]| self.search(&query.anchored_at(sources[0]), &share);
            return in_order(&query.anchors, 1, budget, search, |sources, row| {
                visit(sources[0], &row)
            });
        }
        // Passes of equal size keep all threads busy.
        let passes =
            (query.anchors.len().div_ceil(LANES)).next_multiple_of(rayon::current_num_threads());
        let batch = query.anchors.len().div_ceil(passes).max(LANES / 4);
        let pass = |sources: &[Vertex]| Ok(lanes::earliest_arrivals(&frame, sources));
        let mut row = Vec::new();
        in_order(&query.anchors, batch, budget, pass, |sources, arrivals| {
            let mut rows = sources.iter().zip(arrivals.chunks(self.station_count()));
            rows.all(|(&source, times)| {
                let reached = (0..).zip(times).filter(|&(_, &time)| time != Time::MAX);
                row.clear();
                row.extend(reached.map(|(id, &time)| (Vertex::new(id), time.into())));
                visit(source, &row)
            })
        })
    }
}

/// Lowers each cost to the earliest arrival.
fn by_scan(frame: &Frame<'_>, accesses: &[Access], costs: &mut [i128]) {
    let as_time = |&cost| Time::try_from(cost).unwrap_or(Time::MAX);
    let mut known: Vec<_> = costs.iter().map(as_time).collect();
    for anchor in &frame.query.anchors {
        known[anchor.index()] = Time::MIN;
    }
    let arrivals = scan::earliest_arrivals(frame, accesses, known);
    for (cost, arrival) in costs.iter_mut().zip(arrivals) {
        if arrival != Time::MAX {
            *cost = arrival.into();
        }
    }
}

fn by_breadth_first(
    frame: &Frame<'_>,
    accesses: &[Access],
    costs: &mut [i128],
    budget: &Budget,
) -> Result<(), Error> {
    let metric = frame.query.searched_metric();
    let order = match metric {
        Metric::Foremost | Metric::Changes => Order::FewestRides,
        Metric::Latest | Metric::Fastest => Order::LatestDeparture,
        Metric::Hops => Order::FewestHops,
    };
    let mut goal = Everywhere { metric, costs };
    breadth_first::run(frame, accesses, order, false, &mut goal, budget).map(drop)
}

/// The least cost at each station.
struct Everywhere<'a> {
    metric: Metric,
    costs: &'a mut [i128],
}

impl Goal for Everywhere<'_> {
    const NEEDS_LABELS: bool = false;

    #[inline]
    fn offer(&mut self, finish: Finish) {
        let cost = match self.metric {
            Metric::Foremost => finish.arrival.into(),
            Metric::Latest => -i128::from(finish.departure),
            Metric::Fastest => finish.arrival.abs_diff(finish.departure).into(),
            Metric::Hops => finish.hops.into(),
            Metric::Changes => (finish.rides - 1).into(),
        };
        let best = &mut self.costs[finish.station.index()];
        *best = cost.min(*best);
    }
}
