//! Large neighbourhood search for sparse contacts: sweeps again over a stretch of the walk, for the
//! vertices that the rest of it lacks.

use std::ops::Range;

use rand::RngExt;
use rand::seq::IndexedRandom;
use tgraph_core::random::Stream;
use tgraph_core::work::Meter;
use tgraph_core::{Leg, Vertex, Window};
use tgraph_search::{Bid, Tactic, Turn};

use super::beam::Prize;
use super::incumbent::{Finding, Incumbent};
use super::sweep::{Quest, Sweep};
use crate::reduce::instance::{Deadlines, Instance};
use crate::tuning::{
    LONGEST_REACH, PRIZE, PRIZE_NOISE, REROUTE_WIDTH, SECOND_VISIT, SUPPORTING_SHARE,
    UNLIKELY_SHARE, WEIGHT_DECAY, WEIGHT_GAIN,
};
use crate::walking::router::Arcs;
use crate::walking::trail::Route;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rerouting {
    Plain,
    /// It keeps to the shortlist.
    Priced,
}

impl Tactic<Incumbent<'_>> for Rerouting {
    fn name(&self) -> &'static str {
        match self {
            Self::Plain => "rerouting",
            Self::Priced => "priced-rerouting",
        }
    }

    fn bid(&self, incumbent: &Incumbent<'_>) -> Option<Bid> {
        let share = match (self, incumbent.shortlist.is_some()) {
            (Self::Priced, false) => return None,
            (Self::Plain, _) if !incumbent.is_log() => SUPPORTING_SHARE,
            (Self::Priced, true) | (Self::Plain, false) => 1.0,
            (Self::Plain, true) => UNLIKELY_SHARE,
        };
        let least = incumbent.short_turn().max(2 * incumbent.narrowest_sweep());
        Some(Bid::share(share).at_least(least).parallel())
    }

    fn run(&mut self, incumbent: &Incumbent<'_>, turn: &mut Turn<'_>) -> Option<Finding> {
        let shortlist = incumbent.shortlist.as_ref();
        let crossings = (shortlist.filter(|_| *self == Self::Priced))
            .and_then(|shortlist| shortlist.crossings.choose(&mut turn.random));
        incumbent.best_of_lanes(turn, |rng, meter| {
            let sweep = incumbent.new_sweep(crossings.map(Vec::as_slice));
            reroute(incumbent, sweep, rng, meter)
        })
    }
}

/// A walk at least as good as the best. It looks for more vertices while the bounds allow any, and
/// otherwise, or near the end of its work, for an earlier finish.
fn reroute(
    incumbent: &Incumbent<'_>,
    mut sweep: Sweep<'_>,
    rng: &mut Stream,
    meter: &mut Meter<'_>,
) -> Route {
    let Incumbent {
        instance, bounds, ..
    } = incumbent;
    let worth = incumbent
        .shortlist
        .as_ref()
        .map_or(&[][..], |shortlist| &shortlist.worth);
    let mut best = incumbent.best.clone();
    let mut draft = Draft::new(instance, worth, &best, incumbent.visits_most());
    while !meter.is_over() && !bounds.are_met_by(&best) {
        let wants_sooner =
            best.visited == bounds.most_visited() || meter.left() < meter.allowance() / 10;
        // A draft that aims to be sooner must end before the best walk does.
        if wants_sooner
            && best
                .arrival()
                .is_some_and(|arrival| arrival <= draft.window.end)
        {
            draft = Draft::new(instance, worth, &best, true);
        }
        let count = draft.legs.len();
        let reach = 1_usize << rng.random_range(1..=LONGEST_REACH);
        let centre = rng.random_range(0..=count);
        let first = centre.saturating_sub(rng.random_range(1..=reach));
        let stretch = first..count.min(centre + rng.random_range(1..=reach));
        draft.sweep_again(stretch, &mut sweep, rng, meter);
        if draft.visited < best.visited {
            continue;
        }
        meter.charge(count as u64 + instance.home.map_or(0, |_| instance.network.size() / 4));
        let found = instance.route(draft.start, &draft.legs);
        if found.quality() >= best.quality() {
            best = found;
        }
    }
    best
}

/// The walk being changed, which may for a while visit fewer vertices than the best.
struct Draft<'a> {
    instance: &'a Instance<'a>,
    start: Vertex,
    legs: Vec<Leg>,
    /// The times that it may use.
    window: Window,
    deadlines: Deadlines,
    /// For each vertex that counts, how often it is visited.
    visits: Vec<u32>,
    visited: usize,
    /// For each vertex, the weight that it has, and the one to which that decays.
    weights: Vec<(f64, f64)>,
    prizes: Vec<Prize>,
}

impl<'a> Draft<'a> {
    /// To finish `sooner`, it drops the last legs and must win their vertices back before then.
    fn new(instance: &'a Instance<'a>, worth: &[f64], route: &Route, sooner: bool) -> Self {
        let network = instance.network;
        let mut window = instance.network.lifetime;
        if let Some(arrival) = route.arrival().filter(|_| sooner) {
            window.end = arrival - 1;
        }
        let to_home = |home| Deadlines::to_reach(network, home, window.end);
        let weight = |vertex| worth.get(vertex).copied().unwrap_or(1.0);
        let n = network.vertex_count();
        let mut draft = Self {
            instance,
            start: route.start,
            legs: Vec::new(),
            window,
            deadlines: instance.home.map(to_home).unwrap_or_default(),
            visits: vec![0; n],
            visited: 0,
            weights: (0..n).map(weight).map(|weight| (weight, weight)).collect(),
            prizes: vec![Prize::default(); n],
        };
        draft.count(route.start, 1);
        let in_time = route.legs.partition_point(|leg| leg.arrival <= window.end);
        let kept = draft.deadlines.kept(&route.legs[..in_time]);
        draft.insert(0, kept);
        draft
    }

    fn count(&mut self, vertex: Vertex, change: i32) {
        if self.instance.counts[vertex.index()] {
            let visits = &mut self.visits[vertex.index()];
            self.visited -= usize::from(*visits > 0);
            *visits = visits.wrapping_add_signed(change);
            self.visited += usize::from(*visits > 0);
        }
    }

    fn insert(&mut self, at: usize, legs: &[Leg]) {
        self.legs.splice(at..at, legs.iter().copied());
        for leg in legs {
            self.count(leg.to, 1);
        }
    }

    /// Replaces `stretch` by what a sweep finds between its ends, unless that is worth less.
    fn sweep_again(
        &mut self,
        stretch: Range<usize>,
        sweep: &mut Sweep<'_>,
        rng: &mut Stream,
        meter: &mut Meter<'_>,
    ) {
        let at = stretch.start;
        let pause = self.instance.network.pause();
        let old: Vec<_> = self.legs.drain(stretch).collect();
        let (before, after) = (self.legs[..at].last().copied(), self.legs.get(at).copied());
        let from = before.map(|leg| leg.to).or(self.instance.start);
        let mut entered: Vec<_> = old.iter().map(|leg| leg.to).collect();
        entered.extend(from.is_none().then_some(self.start));
        for &vertex in &entered {
            self.count(vertex, -1);
        }
        let bits = self.set_prizes(from, sweep.most_bits(REROUTE_WIDTH), rng);
        meter.charge(6 * self.instance.targets.len() as u64 + 16);

        entered.sort_unstable();
        entered.dedup();
        let old_score = entered
            .iter()
            .map(|v| u64::from(self.prizes[v.index()].value))
            .sum();
        let quest = Quest {
            from,
            to: after.map(|leg| leg.from),
            window: Window::new(
                before.map_or(self.window.start, |leg| leg.arrival + pause),
                after.map_or(self.window.end, |leg| leg.departure - pause),
            ),
            deadlines: &self.deadlines,
            prizes: &self.prizes,
            bits,
            width: REROUTE_WIDTH,
        };
        let better = sweep
            .run(&quest, meter)
            .filter(|haul| haul.score >= old_score);
        let (start, new) = better.map_or((self.start, old), |haul| (haul.start, haul.legs));
        if from.is_none() {
            self.start = start;
            self.count(start, 1);
        }
        self.insert(at, &new);

        let share = new.len() as f64 / self.legs.len().max(1) as f64;
        for &(vertex, _) in &self.instance.targets {
            let is_missing = self.visits[vertex.index()] == 0;
            let (weight, resting) = &mut self.weights[vertex.index()];
            let gain = if is_missing { WEIGHT_GAIN } else { 0.0 };
            *weight += share * (gain - WEIGHT_DECAY * (*weight - *resting));
        }
    }

    /// Returns how many bits the prizes use.
    fn set_prizes(&mut self, from: Option<Vertex>, most_bits: usize, rng: &mut Stream) -> usize {
        let mut count = 0;
        for &(vertex, _) in &self.instance.targets {
            let visits = self.visits[vertex.index()];
            self.prizes[vertex.index()] = if Some(vertex) == from || visits > 1 {
                Prize::default()
            } else {
                let worth =
                    self.weights[vertex.index()].0 * if visits == 0 { 1.0 } else { SECOND_VISIT };
                let noise = 1.0 + PRIZE_NOISE * f64::from(rng.random::<f32>());
                count += 1;
                Prize {
                    bit: (count - 1) % most_bits as u32,
                    value: (PRIZE * worth * noise) as u32,
                }
            };
        }
        most_bits.min(count as usize)
    }
}
