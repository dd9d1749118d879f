//! Sorts calls into slots: the calls at one platform that no rule tells apart.
//!
//! A platform has one slot for arrivals and one for departures, unless a rule names a route or a trip
//! there. So the time to change depends only on the two slots.

use std::ops::Range;

use hashbrown::HashSet;

use super::parts::Parts;
use super::{Call, Place, RouteId, Scope, StopId, Transfer, TripId};
use crate::groups::Groups;

/// What the rules at a platform can tell about a vehicle. Classes of one route sort together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Class {
    pub(super) route: Option<RouteId>,
    pub(super) trip: Option<TripId>,
}

impl Class {
    /// The scopes that hold for this class.
    pub(super) fn scopes(self) -> impl Iterator<Item = Scope> {
        let named = [self.route.map(Scope::Route), self.trip.map(Scope::Trip)];
        std::iter::once(Scope::Any).chain(named.into_iter().flatten())
    }
}

/// Arrivals or departures.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Arrivals,
    Departures,
}

/// The classes of arrivals or of departures at each platform.
pub(super) struct Classes<'a> {
    parts: &'a Parts,
    /// The routes and trips that rules name on this side, with their places.
    named: HashSet<(Place, Scope)>,
    /// Whether any of those holds at each stop.
    is_split: Vec<bool>,
    /// Sorted, for each stop.
    by_stop: Groups<Class>,
}

impl<'a> Classes<'a> {
    pub(super) fn new(parts: &'a Parts, side: Side) -> Self {
        let end = |transfer: &Transfer| match side {
            Side::Arrivals => (transfer.from, transfer.from_scope),
            Side::Departures => (transfer.to, transfer.to_scope),
        };
        let ends = parts.transfers.iter().map(end);
        let named: HashSet<_> = ends.filter(|&(_, scope)| scope != Scope::Any).collect();
        let places: HashSet<_> = named.iter().map(|&(place, _)| place).collect();
        let is_split = (0..parts.stops.len())
            .map(|stop| places_of(parts, StopId::new(stop)))
            .map(|both| both.iter().any(|place| places.contains(place)));
        let mut classes = Self {
            parts,
            named,
            is_split: is_split.collect(),
            by_stop: Groups::empty(),
        };
        let mut found = Vec::new();
        let mut is_listed = vec![false; parts.stops.len()];
        for_each_open_call(parts, side, |_, call, trip| {
            let stop = call.stop.index();
            if classes.is_split[stop] || !std::mem::replace(&mut is_listed[stop], true) {
                found.push((stop, classes.class_of(call.stop, trip)));
            }
        });
        found.sort_unstable();
        found.dedup();
        classes.by_stop = Groups::new(parts.stops.len(), found.iter().copied());
        classes
    }

    fn class_of(&self, stop: StopId, trip: TripId) -> Class {
        if !self.is_split[stop.index()] {
            return Class::default();
        }
        let places = places_of(self.parts, stop);
        let is_named = |scope| (places.iter()).any(|&place| self.named.contains(&(place, scope)));
        let route = self.parts.trips[trip.index()].route;
        if is_named(Scope::Trip(trip)) {
            let trip = Some(trip);
            return Class { route, trip };
        }
        let route = route.filter(|&route| is_named(Scope::Route(route)));
        Class { route, trip: None }
    }

    pub(super) fn at(&self, stop: StopId) -> &[Class] {
        self.by_stop.get(stop.index())
    }

    /// The position, among the classes [`at`](Self::at) `stop`, of a trip that calls there.
    pub(super) fn position(&self, stop: StopId, trip: TripId) -> usize {
        if !self.is_split[stop.index()] {
            return 0;
        }
        let class = self.class_of(stop, trip);
        self.at(stop).partition_point(|&other| other < class)
    }

    /// The positions of the classes at `stop` that lie in `scope`.
    pub(super) fn within(&self, stop: StopId, scope: Scope) -> Range<usize> {
        let classes = self.at(stop);
        match scope {
            Scope::Any => 0..classes.len(),
            Scope::Route(route) => {
                let start = classes.partition_point(|class| class.route < Some(route));
                start..classes.partition_point(|class| class.route <= Some(route))
            }
            Scope::Trip(trip) => {
                let found = classes.binary_search(&self.class_of(stop, trip));
                found.map_or(0..0, |position| position..position + 1)
            }
        }
    }
}

/// The two places by which a rule can name `stop`.
pub(super) fn places_of(parts: &Parts, stop: StopId) -> [Place; 2] {
    [Place::Stop(stop), Place::Station(parts.station_of(stop))]
}

/// Visits each call at which a ride can end, or start, with its position and its trip.
pub(super) fn for_each_open_call(
    parts: &Parts,
    side: Side,
    mut visit: impl FnMut(usize, &Call, TripId),
) {
    for run in parts.runs() {
        for (position, call) in run.calls.iter().enumerate() {
            let is_open = match side {
                Side::Arrivals => call.may_alight && position > 0,
                Side::Departures => call.may_board && position + 1 < run.calls.len(),
            };
            if is_open {
                visit(run.first_call.index() + position, call, run.trip);
            }
        }
    }
}

/// A departure slot, or several of one platform.
pub(super) type Gate = u32;

/// The slot of the calls at which nobody alights, and the gate of those at which nobody boards.
pub(super) const CLOSED: u32 = 0;

/// The departure slots of each platform, as the leaves of a segment tree whose nodes are gates.
///
/// A rule with one exception then leads to logarithmically many gates, not to every other slot. That
/// keeps a platform with many rules for single trips from needing a change for each pair of trips.
#[derive(Clone, Debug)]
pub(super) struct Gates {
    /// Where each stop's gates begin. A tree of `k` leaves has the nodes `1..2k`, in heap order.
    starts: Vec<Gate>,
    stops: Vec<StopId>,
}

impl Gates {
    pub(super) fn new(departures: &Classes<'_>) -> Self {
        let mut starts = Vec::new();
        let mut stops = vec![StopId::new(0)];
        for stop in (0..departures.parts.stops.len()).map(StopId::new) {
            starts.push(stops.len() as Gate);
            let nodes = (2 * departures.at(stop).len()).saturating_sub(1);
            stops.extend(std::iter::repeat_n(stop, nodes));
        }
        starts.push(stops.len() as Gate);
        Self { starts, stops }
    }

    pub(super) fn count(&self) -> usize {
        self.stops.len()
    }

    pub(super) fn stop(&self, gate: Gate) -> StopId {
        self.stops[gate as usize]
    }

    /// What turns a node of `stop`'s tree into its gate, and how many leaves the tree has.
    fn tree(&self, stop: StopId) -> (Gate, u32) {
        let start = self.starts[stop.index()];
        (
            start - 1,
            (self.starts[stop.index() + 1] - start).div_ceil(2),
        )
    }

    /// The gate to every departure from `stop`, if it has any.
    pub(super) fn root(&self, stop: StopId) -> Option<Gate> {
        let (offset, leaves) = self.tree(stop);
        (leaves > 0).then_some(offset + 1)
    }

    pub(super) fn leaf(&self, stop: StopId, position: usize) -> Gate {
        let (offset, leaves) = self.tree(stop);
        offset + leaves + position as u32
    }

    pub(super) fn children(&self, gate: Gate) -> Option<[Gate; 2]> {
        let (offset, leaves) = self.tree(self.stop(gate));
        let node = gate - offset;
        (node < leaves).then(|| [offset + 2 * node, offset + 2 * node + 1])
    }

    /// `gate` and those above it.
    pub(super) fn ancestors(&self, gate: Gate) -> impl Iterator<Item = Gate> + Clone {
        let (offset, _) = self.tree(self.stop(gate));
        let node = gate - offset;
        (0..=node.ilog2()).map(move |height| offset + (node >> height))
    }

    /// The leaves at or below `gate`.
    pub(super) fn leaves(&self, gate: Gate) -> impl Iterator<Item = Gate> {
        let (offset, leaves) = self.tree(self.stop(gate));
        let node = gate - offset;
        // Nodes that are not yet leaves at one depth have their children at the next.
        let depths = std::iter::successors(Some(node..node + 1), move |nodes| {
            (nodes.start < leaves).then(|| 2 * nodes.start..2 * nodes.end.min(leaves))
        });
        depths
            .flat_map(move |nodes| nodes.start.max(leaves)..nodes.end)
            .map(move |node| offset + node)
    }

    /// Visits a few gates that together lead to just these slots of `stop`.
    pub(super) fn cover(&self, stop: StopId, positions: Range<usize>, mut visit: impl FnMut(Gate)) {
        let (offset, leaves) = self.tree(stop);
        if positions.len() == leaves as usize {
            return visit(offset + 1);
        }
        let mut nodes = leaves + positions.start as u32..leaves + positions.end as u32;
        while !nodes.is_empty() {
            if nodes.start % 2 == 1 {
                visit(offset + nodes.start);
            }
            if nodes.end % 2 == 1 {
                visit(offset + nodes.end - 1);
            }
            nodes = nodes.start.div_ceil(2)..nodes.end / 2;
        }
    }
}
