//! The best order in which to visit a few vertices, by dynamic programming over their subsets.
//! Only the sets from which a walk could still beat a rival are kept.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use tgraph_core::work::{Halt, Meter};
use tgraph_core::{Leg, Time, Vertex, Window};

use super::places::{NOWHERE, Place, PlaceId, Places};
use crate::bound::Bounds;
use crate::reduce::distances::Distances;
use crate::reduce::instance::Instance;
use crate::walking::router::{Arcs, Router};
use crate::walking::trail::Quality;

/// The most required vertices: a set and the home fit one word.
pub(crate) const MOST_REQUIRED: usize = 62;

/// The most required vertices for which `memory` holds every set, with no rival to prune any.
pub(crate) fn sure_to_fit(memory: u64) -> usize {
    let fits = |&count: &usize| ((count * size_of::<PlaceId>()) as u64) << count <= memory;
    (1..32).take_while(fits).count()
}

/// The visited sets of one size.
#[derive(Default)]
struct Layer {
    sets: Vec<u64>,
    /// For each set and each member, the earliest place in which a walk ends there.
    ends: Vec<PlaceId>,
    /// The earliest finish, with its set and its last member.
    best: Option<(Time, u64, usize)>,
}

struct Search<'a> {
    count: usize,
    places: Places<'a>,
    layers: Vec<Layer>,
    /// How many targets the rival misses, and its finish.
    rival: (usize, Time),
    /// Between the required vertices and the home, where the rival misses nothing.
    distances: Vec<Time>,
    has_home: bool,
    memory: u64,
}

/// Tightens `bounds` by the optimum for `required`, and returns the start and legs of a walk that
/// attains it. That walk is of no use if `rival`, a walk's quality, is then proved optimal.
pub(crate) fn solve(
    instance: &Instance<'_>,
    required: &[Vertex],
    (visited, Reverse(finish)): Quality,
    bounds: &mut Bounds,
    memory: u64,
    meter: &mut Meter<'_>,
) -> Result<(Vertex, Vec<Leg>), Halt> {
    let (count, total) = (required.len(), instance.total());
    let rival = (total.saturating_sub(visited), finish.unwrap_or(Time::MIN));
    let goals: Vec<_> = required.iter().copied().chain(instance.home).collect();
    let (work, bytes) = Distances::cost(instance.network, goals.len());
    let mut distances = Vec::new();
    if rival.0 == 0 && bytes <= memory {
        meter.spend(work)?;
        distances = Distances::new(instance.network, &goals).either_way(&goals);
    }
    let mut search = Search {
        count,
        places: Places::new(instance, required),
        layers: Vec::new(),
        rival,
        distances,
        has_home: instance.home.is_some(),
        memory,
    };
    let mut layer = search.first_layer(instance, required);
    while !layer.sets.is_empty() {
        let next = search.expand(&mut layer, meter)?;
        search.layers.push(std::mem::replace(&mut layer, next));
    }

    // A walk misses as many required vertices as the best does, and one that misses no more is no
    // sooner. What was pruned does not beat the rival.
    let finishes: Vec<_> = search.layers.iter().map_while(|layer| layer.best).collect();
    bounds.cap((total - (count - finishes.len())).max(visited));
    for missed in 0..count.min(rival.0 + 1) {
        let found = finishes
            .get(count - missed - 1)
            .map_or(Time::MAX, |best| best.0);
        let time = if missed == rival.0 {
            found.min(rival.1)
        } else {
            found
        };
        bounds.raise(total - missed, time);
    }
    let order = search.order(&finishes);
    let start = instance.start.or(order.first().map(|place| place.vertex));
    let start = start.unwrap_or(required[0]);
    Ok((
        start,
        follow(instance, start, order.iter().map(|place| place.vertex)),
    ))
}

/// Foremost journeys to each of `stops` in turn, and then home.
fn follow(instance: &Instance<'_>, start: Vertex, stops: impl Iterator<Item = Vertex>) -> Vec<Leg> {
    let network = instance.network;
    let (mut router, mut legs) = (Router::new(network), Vec::<Leg>::new());
    for stop in stops.chain(instance.home) {
        let (at, arrival) = legs
            .last()
            .map_or((start, network.origin()), |l| (l.to, l.arrival));
        let window = Window::new(arrival + network.pause(), Window::ALL.end);
        legs.extend(router.journey(at, stop, window).unwrap_or_default());
    }
    legs
}

impl Search<'_> {
    fn first_layer(&mut self, instance: &Instance<'_>, required: &[Vertex]) -> Layer {
        let time = instance.network.origin();
        let mut at_origin = |vertex| self.places.id(Place { time, vertex });
        let ends = match instance.start {
            None => required.iter().copied().map(at_origin).collect(),
            Some(start) => {
                let origin = at_origin(start);
                let outlook = self.places.outlook(origin);
                self.places.onward(outlook).iter().map(|to| to.1).collect()
            }
        };
        Layer {
            sets: (0..self.count).map(|member| 1 << member).collect(),
            ends,
            best: None,
        }
    }

    /// Notes the best finish of `layer`, and returns the sets with one more member.
    fn expand(&mut self, layer: &mut Layer, meter: &mut Meter<'_>) -> Result<Layer, Halt> {
        let (size, all) = (self.layers.len() + 1, (1_u64 << self.count) - 1);
        let bytes = |layer: &Layer| size_of_val(&*layer.sets) + size_of_val(&*layer.ends);
        let held = self.layers.iter().map(bytes).sum::<usize>() + bytes(layer);
        let (mut next, mut indices) = (Layer::default(), FxHashMap::<u64, u32>::default());
        let mut soonest = vec![(Time::MAX, NOWHERE); self.count];
        for (&set, ends) in layer.sets.iter().zip(layer.ends.chunks(size)) {
            soonest.fill((Time::MAX, NOWHERE));
            let mut work = 0;
            for (last, &end) in members(set).zip(ends).filter(|(_, end)| **end != NOWHERE) {
                let outlook = self.places.outlook(end);
                meter.spend(self.places.take_work())?;
                if ((outlook.lost & !set).count_ones() as usize, outlook.finish) >= self.rival {
                    continue;
                }
                if layer.best.is_none_or(|best| outlook.finish < best.0) {
                    layer.best = Some((outlook.finish, set, last));
                }
                let onward = self.places.onward(outlook);
                for member in members(all & !set) {
                    if onward[member].0 < soonest[member].0 {
                        soonest[member] = onward[member];
                    }
                }
                work += 2 + (self.count - size) / 2;
            }
            let latest = if work == 0 {
                Time::MIN
            } else {
                self.latest_useful(all & !set)
            };
            for member in members(all & !set).filter(|&member| soonest[member].0 < latest) {
                let larger = set | 1 << member;
                let index = *indices.entry(larger).or_insert_with(|| {
                    next.sets.push(larger);
                    next.ends.resize(next.ends.len() + size + 1, NOWHERE);
                    next.sets.len() as u32 - 1
                });
                next.ends[index as usize * (size + 1) + rank(larger, member)] = soonest[member].1;
                work += 10;
            }
            meter.spend((work + size + (self.count - size).pow(2) / 4) as u64)?;
            let needed = held + bytes(&next) + 48 * indices.len() + self.places.bytes();
            if needed as u64 > self.memory || self.places.is_full() || indices.len() >> 31 > 0 {
                return Err(Halt::OutOfWork);
            }
        }
        Ok(next)
    }

    /// A walk that reaches the first of `rest` at this time cannot beat the rival, since it must
    /// still cover a least spanning tree of them.
    fn latest_useful(&self, rest: u64) -> Time {
        if self.distances.is_empty() {
            return Time::MAX;
        }
        let width = self.count + usize::from(self.has_home);
        let mut outside = rest | u64::from(self.has_home) << self.count;
        let (mut nearest, mut length) = ([Time::MAX; MOST_REQUIRED + 1], 0);
        let mut newest = members(outside).next().map(|member| (0, member));
        while let Some((link, inside)) = newest {
            (length, outside) = (length + link, outside & !(1 << inside));
            let row = &self.distances[inside * width..][..width];
            let approach = |member: usize| {
                nearest[member] = nearest[member].min(row[member]);
                (nearest[member], member)
            };
            newest = members(outside).map(approach).min();
        }
        self.rival.1.saturating_sub(length)
    }

    /// The places of the best walk in the deepest layer.
    fn order(&mut self, finishes: &[(Time, u64, usize)]) -> Vec<Place> {
        let Some(&(_, mut set, mut last)) = finishes.last() else {
            return Vec::new();
        };
        let (mut order, mut after) = (Vec::new(), None);
        for (depth, layer) in self.layers[..finishes.len()].iter().enumerate().rev() {
            let index = layer
                .sets
                .iter()
                .position(|&other| other == set)
                .unwrap_or(0);
            let ends = &layer.ends[index * (depth + 1)..][..=depth];
            let leads_on = |&(member, &end): &(usize, &PlaceId)| match after {
                None => member == last,
                Some(after) => {
                    let outlook = (end != NOWHERE).then(|| self.places.outlook(end));
                    outlook.is_some_and(|outlook| self.places.onward(outlook)[last].1 == after)
                }
            };
            let Some((member, &end)) = members(set).zip(ends).find(leads_on) else {
                break;
            };
            order.push(self.places.place(end));
            (set, last, after) = (set & !(1 << member), member, Some(end));
        }
        order.reverse();
        order
    }
}

fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

/// How many members of `set` come before `member`.
fn rank(set: u64, member: usize) -> usize {
    (set & ((1 << member) - 1)).count_ones() as usize
}
