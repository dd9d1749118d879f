//! What guides the search for the journey to a target.

use tgraph_core::{Time, Vertex};

use super::events::EventId;
use super::problem::Problem;
use crate::reduce::distances::Distances;
use crate::reduce::network::Network;

/// What the search reads of an event. It lies in one place, since the search mostly waits for memory.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) time: Time,
    /// The station that it visits, or a number beyond all stations.
    station: u32,
    first_arc: u32,
}

impl Node {
    #[inline]
    pub(super) fn visits(self, station: Vertex) -> bool {
        self.station as usize == station.index()
    }
}

pub(super) struct Goals {
    /// For each event, and one more that ends the last one's arcs.
    nodes: Vec<Node>,
    /// Those between living events.
    arcs: Vec<EventId>,
    /// For each station that is a target, its index in `distances`.
    indices: Vec<usize>,
    distances: Distances,
    /// For each station, the time of its last visit, and of the last that a leg can follow.
    pub(super) last_visits: Vec<Time>,
    pub(super) last_onward: Vec<Time>,
}

impl Goals {
    /// `relaxed` is the timetable's relaxation.
    pub(super) fn new(problem: &Problem<'_>, relaxed: &Network) -> Self {
        let station_count = problem.counts.len();
        let stations: Vec<_> = problem
            .targets
            .iter()
            .map(|&(station, _)| station)
            .collect();
        let mut goals = Self {
            nodes: Vec::with_capacity(problem.events.len() + 1),
            arcs: Vec::new(),
            indices: vec![0; station_count],
            distances: Distances::new(relaxed, &stations),
            last_visits: vec![Time::MIN; station_count],
            last_onward: vec![Time::MIN; station_count],
        };
        for (index, station) in stations.iter().enumerate() {
            goals.indices[station.index()] = index;
        }
        for (event, id) in problem.events.list.iter().zip(0..) {
            goals.add_node(event.time, event.visits.then_some(event.station));
            let successors = problem.events.after(id).iter();
            goals
                .arcs
                .extend(successors.filter(|&&next| problem.is_alive(next)));
            if event.visits && problem.is_alive(id) {
                goals.last_visits[event.station.index()] = event.time;
                if problem.goes_on(id) {
                    goals.last_onward[event.station.index()] = event.time;
                }
            }
        }
        goals.add_node(Time::MAX, None);
        goals
    }

    fn add_node(&mut self, time: Time, station: Option<Vertex>) {
        self.nodes.push(Node {
            time,
            station: station.map_or(u32::MAX, |station| station.index() as u32),
            first_arc: self.arcs.len() as u32,
        });
    }

    #[inline]
    pub(super) fn node(&self, id: EventId) -> Node {
        self.nodes[id as usize]
    }

    /// The living events that follow one.
    #[inline]
    pub(super) fn after(&self, id: EventId) -> &[EventId] {
        &self.arcs[self.node(id).first_arc as usize..self.node(id + 1).first_arc as usize]
    }

    /// How long it takes to a `target` if nobody waits.
    #[inline]
    pub(super) fn distance(&self, from: Vertex, target: Vertex) -> Time {
        self.distances.to(self.indices[target.index()], from)
    }

    /// No visit to `target` can follow the event before this time.
    #[inline]
    pub(super) fn soonest(&self, node: Node, target: Vertex) -> Time {
        match node.station {
            u32::MAX => node.time,
            station => (node.time).saturating_add(self.distance(Vertex::new(station), target)),
        }
    }
}
