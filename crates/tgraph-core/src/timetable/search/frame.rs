//! A query as a forward search sees it: a backward one runs on the mirrored network.

use super::{Metric, Query};
use crate::timetable::builder::NEVER;
use crate::timetable::network::Network;
use crate::timetable::slots::Gate;
use crate::timetable::{StopId, Timetable};
use crate::{Budget, Error, Time, Vertex, Window};

/// The cost of a station that has no journey. Less is better, whatever the metric.
pub(super) const UNREACHED: i128 = i128::MAX;

/// A way to a platform before the first ride.
#[derive(Clone, Copy, Debug)]
pub(super) struct Access {
    /// A platform of a source.
    pub(super) from: StopId,
    /// The same one, or one of another station.
    pub(super) to: StopId,
    pub(super) time: u64,
}

impl Access {
    pub(super) fn is_walk(self) -> bool {
        self.from != self.to
    }
}

pub(super) struct Frame<'a> {
    pub(super) network: &'a Network,
    pub(super) query: &'a Query,
    /// The times that journeys may use, in the network's direction.
    pub(super) window: Window,
    timetable: &'a Timetable,
}

impl<'a> Frame<'a> {
    pub(super) fn new(
        timetable: &'a Timetable,
        query: &'a Query,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let last = query.anchors.last();
        let last = last.ok_or_else(|| Error::invalid("number of sources", 0, "at least 1"))?;
        timetable.check_station(*last)?;
        let window = (timetable.window().intersection(query.window)).unwrap_or(NEVER);
        let (network, window) = if query.is_backward {
            (timetable.backward(budget)?, window.mirrored())
        } else {
            (&*timetable.forward, window)
        };
        Ok(Self {
            network,
            query,
            window,
            timetable,
        })
    }

    pub(super) fn station_count(&self) -> usize {
        self.timetable.station_count()
    }

    /// The quickest way to each platform at which the first ride from `sources` may start.
    pub(super) fn accesses(&self, sources: &[Vertex]) -> Vec<Access> {
        let mut accesses = Vec::new();
        for source in sources {
            for &from in self.network.platforms.get(source.index()) {
                let walks = self.network.walks.get(from.index()).iter().copied();
                let ways = walks.chain([(from, 0)]);
                accesses.extend(ways.map(|(to, time)| Access { from, to, time }));
            }
        }
        accesses.sort_unstable_by_key(|it| (it.to, it.is_walk(), it.time, it.from));
        accesses.dedup_by_key(|access| access.to);
        accesses
    }

    /// The gate that `access` leads to, and when a passenger can first be there.
    pub(super) fn opening(&self, access: Access) -> Option<(Gate, Time)> {
        let time = self.window.start.saturating_add_unsigned(access.time);
        Some((self.network.gates.root(access.to)?, time))
    }

    /// When `access` may start as a whole journey, in the network's direction. None if never.
    pub(super) fn lone_walk_starts(&self, access: Access) -> Option<Window> {
        let mut hours = self.timetable.walk_hours();
        if self.query.is_backward {
            // The walk's true start is its end here.
            let earlier = |time: Time| (!time).saturating_sub_unsigned(access.time);
            hours = Window::new(earlier(hours.end), earlier(hours.start));
        }
        let last = self.window.end.checked_sub_unsigned(access.time)?;
        let starts = hours.intersection(Window::new(self.window.start, last));
        starts.filter(|_| access.is_walk())
    }

    /// Each station that one walk from `accesses` reaches, with its cost.
    pub(super) fn lone_walks(&self, accesses: &[Access]) -> impl Iterator<Item = (Vertex, i128)> {
        accesses.iter().filter_map(|&access| {
            let starts = self.lone_walk_starts(access)?;
            let cost = match self.query.searched_metric() {
                Metric::Foremost => i128::from(starts.start) + i128::from(access.time),
                Metric::Latest => -i128::from(starts.end),
                Metric::Fastest => access.time.into(),
                Metric::Hops => 1,
                Metric::Changes => 0,
            };
            Some((self.timetable.station_of(access.to), cost))
        })
    }

    /// The value of the query's metric that a cost stands for.
    #[inline]
    pub(super) fn value(&self, cost: i128) -> i128 {
        let time = match self.query.searched_metric() {
            Metric::Foremost => cost,
            Metric::Latest => -cost,
            _ => return cost,
        };
        if self.query.is_backward { !time } else { time }
    }
}
