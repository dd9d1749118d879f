//! An order of all the targets, and what moves on it cost if nobody waits.

use rand::RngExt;
use rand::seq::IndexedRandom;
use tgraph_core::random::Stream;

use super::rewiring::{reversals, ways};
use crate::reduce::distances::Distances;
use crate::reduce::instance::Instance;
use crate::tuning::{FOCUS_DRAWS, NEAR_STOPS, SHORT_PART};
use crate::walking::trail::Route;

/// The index of a target. One past the last stands for both the start and the end of the walk.
pub(crate) type Stop = usize;

/// The distances between stops.
pub(crate) struct Map {
    width: usize,
    costs: Vec<f64>,
    /// For each stop, the nearest others.
    near: Vec<Vec<Stop>>,
    /// For each stop, the distance to the second nearest: on a line, its two links are no longer.
    usual: Vec<f64>,
    is_symmetric: bool,
}

impl Map {
    /// `distances` lead to the targets and then to the home. There is at least one target.
    pub(crate) fn new(instance: &Instance<'_>, distances: &Distances) -> Self {
        let targets = instance.target_vertices();
        let count = instance.targets.len();
        let mut costs = Vec::with_capacity((count + 1).pow(2));
        for from in targets.iter().copied().map(Some).chain([instance.start]) {
            let goals = count + usize::from(instance.home.is_some());
            let cost = |goal| {
                from.filter(|_| goal < goals)
                    .map_or(0, |v| distances.to(goal, v))
            };
            costs.extend((0..=count).map(|goal| cost(goal) as f64));
        }
        let cost = |a: Stop, b: Stop| costs[a * (count + 1) + b];
        let near = |a: Stop| {
            let mut others: Vec<_> = (0..count).filter(|&b| b != a).collect();
            let apart = |b: &Stop| (cost(a, *b).min(cost(*b, a)) as u64, b.abs_diff(a));
            if others.len() > NEAR_STOPS {
                others.select_nth_unstable_by_key(NEAR_STOPS, apart);
                others.truncate(NEAR_STOPS);
            }
            others.clone()
        };
        let is_even = |a: Stop| (0..a).all(|b| cost(a, b).total_cmp(&cost(b, a)).is_eq());
        let near: Vec<_> = (0..count).map(near).collect();
        let usual = |(a, near): (Stop, &Vec<Stop>)| {
            let mut costs: Vec<_> = near.iter().map(|&b| cost(a, b).max(cost(b, a))).collect();
            costs.sort_by(f64::total_cmp);
            costs.get(1).copied().unwrap_or(0.0)
        };
        Self {
            width: count + 1,
            usual: near.iter().enumerate().map(usual).collect(),
            near,
            is_symmetric: (0..count).all(is_even),
            costs,
        }
    }

    #[inline]
    fn cost(&self, from: Stop, to: Stop) -> f64 {
        self.costs[from * self.width + to]
    }
}

/// A 3-opt move, or a 2-opt one if its last two links are the same.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub(crate) links: [usize; 3],
    way: usize,
    /// What it adds to the length.
    pub(crate) delta: f64,
}

impl Move {
    /// Rewires `stops`, which hold the positions from `offset` on.
    pub(crate) fn apply(&self, stops: &mut [Stop], offset: usize) {
        for (first, second) in reversals(self.links, self.way) {
            stops[first + 1 - offset..second + 1 - offset].reverse();
        }
    }
}

#[derive(Clone)]
pub(crate) struct Tour<'a> {
    map: &'a Map,
    /// The start, every target, and the end.
    pub(crate) stops: Vec<Stop>,
    positions: Vec<usize>,
    /// On an asymmetric map: what the links before each position gain if they are turned round.
    skews: Vec<f64>,
    pub(crate) length: f64,
}

impl<'a> Tour<'a> {
    /// The targets as `route` first visits them. Any other goes where it adds least.
    pub(crate) fn new(instance: &Instance<'_>, map: &'a Map, route: &Route) -> Self {
        let mut stop_at = vec![None; instance.counts.len()];
        for (stop, &(vertex, _)) in instance.targets.iter().enumerate() {
            stop_at[vertex.index()] = Some(stop);
        }
        let ends = [map.width - 1];
        let walked = [route.start]
            .into_iter()
            .chain(route.legs.iter().map(|leg| leg.to));
        let visited = walked.filter_map(|vertex| stop_at[vertex.index()].take());
        let mut stops: Vec<_> = ends.into_iter().chain(visited).chain(ends).collect();
        for stop in stop_at.into_iter().flatten() {
            let detour = |&link: &usize| {
                let (a, b) = (stops[link], stops[link + 1]);
                (map.cost(a, stop) + map.cost(stop, b) - map.cost(a, b)) as i64
            };
            let link = (0..stops.len() - 1).min_by_key(detour).unwrap_or(0);
            stops.insert(link + 1, stop);
        }
        let mut tour = Self {
            map,
            positions: vec![0; map.width],
            skews: vec![0.0; stops.len()],
            length: stops
                .windows(2)
                .map(|link| map.cost(link[0], link[1]))
                .sum(),
            stops,
        };
        tour.renumber(0, map.width - 1);
        tour
    }

    /// A random move that makes two near targets adjacent.
    pub(crate) fn propose(&self, rng: &mut Stream) -> Option<Move> {
        let last = self.stops.len() - 2;
        let (at, coins) = self.focus(rng);
        let link_at = |position: usize, coin: u32| position - (coins >> coin & 1) as usize;
        let other = self.near(at, rng)?;
        let (first, second) = (link_at(at, 0), link_at(other, 1));
        let third = match coins >> 3 & 7 {
            0 => return self.two_opt(first, link_at(other, 0)),
            1 if rng.random_ratio(1, 4) => return self.two_opt(first, link_at(1, 1) * last),
            1 => link_at(1, 2) * last,
            2 | 3 if first == at => at.checked_sub(rng.random_range(1..=SHORT_PART))?,
            2 | 3 => last.min(first + rng.random_range(1..=SHORT_PART)),
            _ => link_at(self.near(2 * second + 1 - other, rng)?, 2),
        };
        self.three_opt([first, second, third])
    }

    /// A position and some coins, the lowest of which says whether to break the link before it.
    /// Mostly that link is longer than it need be.
    fn focus(&self, rng: &mut Stream) -> (usize, u32) {
        let mut draw = || {
            let bits = rng.random::<u64>();
            let at = 1 + (((bits >> 32) * (self.stops.len() as u64 - 2)) >> 32) as usize;
            (at, bits as u32)
        };
        let is_loose = |&(at, coins): &(usize, u32)| {
            let link = at - (coins & 1) as usize;
            self.cost((link, link + 1)) > self.map.usual[self.stops[at]]
        };
        let loose = (1..FOCUS_DRAWS).map(|_| draw()).find(is_loose);
        loose.unwrap_or_else(draw)
    }

    /// The position of a random target near the one `at` a position.
    fn near(&self, at: usize, rng: &mut Stream) -> Option<usize> {
        Some(self.positions[*self.map.near.get(self.stops[at])?.choose(rng)?])
    }

    fn cost(&self, (from, to): (usize, usize)) -> f64 {
        self.map.cost(self.stops[from], self.stops[to])
    }

    fn two_opt(&self, first: usize, second: usize) -> Option<Move> {
        let (a, b) = (first.min(second), first.max(second));
        (b - a > 1).then(|| Move {
            links: [a, b, b],
            way: 3,
            delta: self.cost((a, b)) + self.cost((a + 1, b + 1)) + self.skews[b]
                - self.skews[a + 1]
                - self.cost((a, a + 1))
                - self.cost((b, b + 1)),
        })
    }

    /// The cheapest way that changes the order.
    fn three_opt(&self, mut links: [usize; 3]) -> Option<Move> {
        links.sort_unstable();
        let [a, b, c] = links;
        if a == b || b == c {
            return None;
        }
        let (first, second) = (
            self.skews[b] - self.skews[a + 1],
            self.skews[c] - self.skews[b + 1],
        );
        let old: f64 = links.iter().map(|&link| self.cost((link, link + 1))).sum();
        let turned = ways(links)
            .into_iter()
            .zip([0.0, first, second, first + second]);
        let moves = turned.enumerate().map(|(way, (joins, skew))| Move {
            links,
            way,
            delta: joins.into_iter().map(|join| self.cost(join)).sum::<f64>() + skew - old,
        });
        moves
            .take(if c - a == 2 { 1 } else { 4 })
            .min_by(|x, y| x.delta.total_cmp(&y.delta))
    }

    /// Returns the work done.
    pub(crate) fn make(&mut self, change: &Move) -> u64 {
        change.apply(&mut self.stops, 0);
        self.length += change.delta;
        self.renumber(change.links[0], change.links[2])
    }

    fn renumber(&mut self, first: usize, last: usize) -> u64 {
        for position in first + 1..=last {
            self.positions[self.stops[position]] = position;
        }
        if self.map.is_symmetric {
            return (last - first) as u64 / 3;
        }
        for link in first.max(1)..self.stops.len() - 2 {
            let gain = self.cost((link + 1, link)) - self.cost((link, link + 1));
            self.skews[link + 1] = self.skews[link] + gain;
        }
        (self.stops.len() - first) as u64
    }
}
