//! Foremost journeys between targets, remembered. One that waits serves many beginnings.

use tgraph_core::{Time, Vertex, Window};

use super::tour::Stop;
use crate::reduce::distances::Distances;
use crate::reduce::instance::Instance;
use crate::reduce::network::Network;
use crate::tuning::REMEMBERED_JOURNEYS;
use crate::walking::router::{Arcs, Router};

/// From any arrival at one stop within the window, the next is reached at this time, or never at
/// `Time::MAX`.
type Known = (Window, Time);

pub(super) struct Journeys<'a> {
    network: &'a Network,
    distances: &'a Distances,
    router: Router<'a, Network>,
    /// For each stop, its vertex and the last time at which a walk can arrive there.
    stops: Vec<(Vertex, Time)>,
    /// For each pair of stops, the index of its list. The first list stays empty.
    indices: Vec<u32>,
    /// What is known, in order of time, and the entry last used.
    lists: Vec<(Vec<Known>, usize)>,
    remembered: usize,
    pub(super) work: u64,
}

impl<'a> Journeys<'a> {
    /// For so many targets, with room for the lists to double.
    pub(super) fn bytes(targets: usize) -> u64 {
        (4 * targets * targets + 64 * REMEMBERED_JOURNEYS.min(targets << 12)) as u64
    }

    pub(super) fn new(instance: &Instance<'a>, distances: &'a Distances) -> Self {
        let network = instance.network;
        let with_last_arrival = |vertex: Vertex| {
            let arcs = network.arcs_into(vertex).iter();
            let lasts = arcs.filter_map(|&(_, arc)| network.openings(arc).last());
            let arrivals = lasts.map(|last| last.window.end.wrapping_add_unsigned(last.travel));
            let last = arrivals.fold(Time::MIN, Time::max);
            (vertex, last.min(instance.deadlines.at(vertex)))
        };
        let vertices = instance.target_vertices().into_iter().chain(instance.start);
        let stops: Vec<_> = vertices.map(with_last_arrival).collect();
        Self {
            network,
            distances,
            router: Router::new(network),
            indices: vec![0; stops.len().pow(2)],
            stops,
            lists: vec![Default::default()],
            remembered: 0,
            work: 0,
        }
    }

    /// The work done since the last call.
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + 20 * std::mem::take(&mut self.router.work)
    }

    /// The foremost arrival at `to` of one who arrived at `from` at `time`, or `Time::MAX`.
    #[inline]
    pub(super) fn arrival(&mut self, from: Stop, time: Time, to: Stop) -> Time {
        self.work += 3;
        let (list, last) = &mut self.lists[self.indices[from * self.stops.len() + to] as usize];
        if let Some(known) = list.get(*last).filter(|known| known.0.contains(time)) {
            return known.1;
        }
        self.work += 10;
        *last = list.partition_point(|known| known.0.end < time);
        match list.get(*last) {
            Some(known) if known.0.start <= time => known.1,
            _ => self.find(from, time, to),
        }
    }

    fn find(&mut self, from: Stop, time: Time, to: Stop) -> Time {
        let ((source, _), (goal, deadline)) = (self.stops[from], self.stops[to]);
        let pause = self.network.pause();
        let estimate = |vertex| self.distances.to(to, vertex);
        let found =
            self.router
                .a_star_journey(source, goal, Window::new(time + pause, deadline), estimate);
        let (until, arrival) = match found {
            Some([first, .., last]) => (first.departure - pause, last.arrival),
            Some([only]) => (only.departure - pause, only.arrival),
            _ => (Time::MAX, Time::MAX),
        };

        if self.remembered > REMEMBERED_JOURNEYS.min(self.stops.len() << 12) {
            self.indices.fill(0);
            self.lists.truncate(1);
            self.remembered = 0;
        }
        let index = &mut self.indices[from * self.stops.len() + to];
        if *index == 0 {
            *index = self.lists.len() as u32;
            self.lists.push(Default::default());
            self.remembered += 1;
        }
        let (list, last) = &mut self.lists[*index as usize];
        *last = list.partition_point(|known| known.1 < arrival);
        // Whoever begins between two times with the same arrival has that arrival too.
        match list.get_mut(*last) {
            Some((window, known)) if *known == arrival => {
                *window = Window::new(window.start.min(time), window.end.max(until));
            }
            _ => {
                list.insert(*last, (Window::new(time, until), arrival));
                self.remembered += 1;
            }
        }
        self.work += 30;
        arrival
    }
}
