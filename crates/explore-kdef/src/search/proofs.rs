//! The bounds that cost work, which a campaign takes up again in each stage.

use std::sync::OnceLock;

use tgraph_core::work::Meter;
use tgraph_core::{Connection, Leg, Progress, Window};

use super::job::Job;
use super::tour::Map;
use crate::bound::Bounds;
use crate::bound::cuts::CutBound;
use crate::bound::prices::{Claim, Prices};
use crate::bound::tree::TreeBound;
use crate::reduce::distances::Distances;
use crate::reduce::instance::Instance;
use crate::tuning::{FEWEST_CUT_ROUNDS, KEPT_CROSSINGS, MOST_MAPPED_TARGETS, TARGETS_PER_MISS};
use crate::walking::router::Arcs;
use crate::walking::trail::Route;

/// The distances between the targets, measured when they are first needed.
pub(super) struct Atlas<'a> {
    instance: &'a Instance<'a>,
    pub(super) is_affordable: bool,
    tables: OnceLock<(Distances, Map)>,
}

impl<'a> Atlas<'a> {
    pub(super) fn new(instance: &'a Instance<'a>, work: u64, memory: u64) -> Self {
        let count = instance.targets.len();
        let (cost, bytes) = Distances::cost(instance.network, count + 1);
        let is_small = (2..=MOST_MAPPED_TARGETS).contains(&count) && cost <= work / 4;
        Self {
            instance,
            // The map and the tree bound each hold a table for the pairs, and one is built from another.
            is_affordable: is_small && bytes + 24 * (count as u64).pow(2) <= memory,
            tables: OnceLock::new(),
        }
    }

    pub(super) fn tables(&self) -> (&Distances, &Map) {
        let (distances, map) = self.tables.get_or_init(|| {
            let mut goals = self.instance.target_vertices();
            goals.extend(self.instance.home);
            let distances = Distances::new(self.instance.network, &goals);
            let map = Map::new(self.instance, &distances);
            (distances, map)
        });
        (distances, map)
    }
}

/// What the prices tell the search.
pub(super) struct Guide {
    pub(super) worth: Vec<f64>,
    /// The most promising crossings: few, and more.
    pub(super) crossings: [Vec<Connection>; 2],
}

#[derive(Default)]
pub(super) struct Pricing<'a> {
    prices: Option<Prices<'a>>,
    /// What was last tried, and with how much work.
    tried: Option<(Claim, u64)>,
}

impl<'a> Pricing<'a> {
    /// Tightens the bound on the vertices until `best` meets it, and then the bound on the time.
    /// Does nothing if it has tried that with as much `work`.
    pub(super) fn tighten(
        &mut self,
        instance: &'a Instance<'a>,
        (best, bounds): (&Route, &mut Bounds),
        job: Job<'_>,
        work: u64,
    ) -> Option<Guide> {
        let (claim, by) = match best.arrival() {
            Some(arrival) if best.visited == bounds.most_visited() => {
                (Claim::Late(best.visited), arrival)
            }
            _ => (Claim::Few, Window::ALL.end),
        };
        if self.tried.replace((claim, work)) == Some((claim, work)) {
            return None;
        }
        job.budget
            .report(Progress::new("pricing the vertices", 0, None));
        if self
            .prices
            .as_ref()
            .is_none_or(|prices| prices.claim != claim)
        {
            self.prices = None;
            self.prices = Prices::new(instance, claim, by, (work, job.memory / 4));
        }
        let prices = self.prices.as_mut()?;
        let is_enough = |bounds: &Bounds| match claim {
            Claim::Few => bounds.most_visited() == best.visited,
            Claim::Late(_) => bounds.are_met_by(best),
        };
        prices.tighten(bounds, is_enough, &mut Meter::new(job.budget, work));
        let is_telling = claim == Claim::Few && bounds.most_visited() < instance.total();
        let counts = [*KEPT_CROSSINGS.start(), *KEPT_CROSSINGS.end()];
        (is_telling && !job.budget.is_exhausted()).then(|| Guide {
            worth: prices.worth(),
            crossings: counts.map(|count| prices.best_crossings(count * best.legs.len().max(8))),
        })
    }
}

/// The bounds on the length of a walk through every target, which know nothing of waiting.
#[derive(Default)]
pub(super) struct Lengths {
    tree: Option<TreeBound>,
    cuts: Option<CutBound>,
    /// The targets missed when they were last tried, and the work.
    tried: Option<(usize, u64)>,
}

impl Lengths {
    /// Does nothing unless `best` visits nearly every target, or if it has tried with as much `work`.
    pub(super) fn tighten(
        &mut self,
        (atlas, returns): (&Atlas<'_>, bool),
        (best, bounds): (&Route, &mut Bounds),
        job: Job<'_>,
        work: u64,
    ) {
        let instance = atlas.instance;
        let missed = instance.total() - best.visited;
        let Some(arrival) = best
            .arrival()
            .filter(|_| missed * TARGETS_PER_MISS <= best.visited)
        else {
            return;
        };
        if self.tried.replace((missed, work)) == Some((missed, work)) {
            return;
        }
        job.budget
            .report(Progress::new("bounding the length", 0, None));
        // Where waiting takes most of the time, they cannot come near.
        let moving =
            |leg: &Leg| leg.arrival.abs_diff(leg.departure) + instance.network.pause() as u64;
        if best.legs.iter().map(moving).sum::<u64>()
            < arrival.abs_diff(instance.network.origin()) / 4
        {
            return;
        }
        if atlas.is_affordable && missed == 0 {
            let new = match (returns, instance.start) {
                (true, None) => TreeBound::closed,
                _ => TreeBound::new,
            };
            let tree = self
                .tree
                .get_or_insert_with(|| new(instance, atlas.tables().0));
            let mut meter = Meter::new(job.budget, work / 6);
            bounds.raise(best.visited, tree.tighten(arrival, &mut meter));
        }
        let is_open = bounds.earliest(best.visited) < Some(arrival);
        if is_open && CutBound::round_cost(instance) <= work / FEWEST_CUT_ROUNDS {
            let cuts = self
                .cuts
                .get_or_insert_with(|| CutBound::new(instance, returns));
            let mut meter = Meter::new(job.budget, work / 2);
            bounds.raise(
                best.visited,
                cuts.tighten(missed, arrival, job.memory / 4, &mut meter),
            );
        }
    }
}
