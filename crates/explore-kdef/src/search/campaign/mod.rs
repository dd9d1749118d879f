//! How the work is shared out among the ways to improve a walk and its bounds.

mod sweeps;
mod turns;

use rayon::prelude::*;
use tgraph_core::Progress;
use tgraph_core::random::{self, Stream};
use tgraph_core::work::Meter;

use self::turns::Record;
use super::first::cautious_route;
use super::job::{Job, stage_work};
use super::journeys::Journeys;
use super::nearest::nearest_first;
use super::proofs::{Atlas, Guide, Lengths, Pricing};
use super::require::{Required, bound_by_landmarks};
use super::reroute::Aim;
use super::sweep::Sweep;
use crate::bound::Bounds;
use crate::reduce::instance::Instance;
use crate::tuning::{
    BYTES_PER_VERTEX, GUIDE_ROUNDS, LANES, MOST_ROUNDS, NARROW_SWEEP_PARTS, PATIENCE,
    WIDE_SWEEP_PARTS, WORK_LIMITS,
};
use crate::walking::router::Arcs;
use crate::walking::trail::Route;

pub(super) struct Campaign<'a> {
    instance: &'a Instance<'a>,
    job: Job<'a>,
    best: Route,
    bounds: Bounds,
    atlas: Atlas<'a>,
    pricing: Pricing<'a>,
    lengths: Lengths,
    required: Required,
    guide: Option<Guide>,
    lanes: usize,
    streams_used: u64,
    /// The width of the next sweep, and the work that it is thought to need.
    width: usize,
    sweep_cost: u64,
    /// How many vertices the last sweep visited.
    swept: usize,
    records: Vec<Record>,
}

impl<'a> Campaign<'a> {
    pub(super) fn new(
        instance: &'a Instance<'a>,
        best: Route,
        bounds: Bounds,
        job: Job<'a>,
    ) -> Self {
        let threads = job.budget.is_timed().then(rayon::current_num_threads);
        // The estimate for the graph covers two lanes.
        let affordable = job.memory / (2 * BYTES_PER_VERTEX as u64 * instance.network.size());
        let lanes = threads.map_or(LANES, |threads| {
            threads.clamp(LANES, LANES + affordable as usize)
        });
        let memory =
            (job.memory / 4).saturating_sub(lanes as u64 * Journeys::bytes(instance.targets.len()));
        Self {
            instance,
            job,
            best,
            bounds,
            atlas: Atlas::new(instance, stage_work(instance), memory),
            pricing: Pricing::default(),
            lengths: Lengths::default(),
            required: Required::default(),
            guide: None,
            lanes,
            streams_used: 1,
            width: 1,
            sweep_cost: 0,
            swept: 0,
            records: Vec::new(),
        }
    }

    /// One stage of fixed work, or if it is to go on, stages that double until time is up.
    pub(super) fn run(&mut self, goes_on: bool) {
        let mut work = self.job.settings.work(stage_work(self.instance));
        self.open(work);
        self.stage(work);
        while goes_on && !self.is_done() {
            work = (2 * work).min(64 * WORK_LIMITS.1);
            self.stage(work);
        }
    }

    pub(super) fn into_result(self) -> (Route, Bounds) {
        (self.best, self.bounds)
    }

    /// The cheap methods, which often end the search.
    fn open(&mut self, work: u64) {
        let (narrow, has_travel) = (
            work / NARROW_SWEEP_PARTS,
            self.instance.network.pause() == 0,
        );
        // On a large graph caution is costly, and a sweep that gets to the end has passed the traps.
        let is_large = self.least_sweep_work() > narrow;
        let is_swept = is_large && !has_travel && self.sweep_wider(narrow);
        if !is_swept && !self.is_done() && !self.visits_most() {
            let route = cautious_route(self.instance, self.best.start, self.job);
            self.best.improve(route);
        }
        if has_travel {
            self.require_a_few(work / 16);
        } else {
            self.sweep_wider(narrow);
            self.require_a_few(work / 64);
        }
    }

    fn stage(&mut self, work: u64) {
        // A round has a cost of its own, so a large graph gets fewer and longer ones.
        let rounds = (work / self.least_sweep_work()).clamp(2, MOST_ROUNDS);
        // A time limit may end during the sweep. A walk that never waits gains sooner from a turn.
        if self.job.budget.is_timed() && self.visits_most() && self.never_waits() && !self.is_done()
        {
            self.improve_locally(Aim::Sooner, work / rounds);
        }
        // Far from the bound, prices come first, since a sweep that they guide gains much more.
        if self.is_near_the_bound(self.swept) {
            self.sweep_wider(work / WIDE_SWEEP_PARTS);
        }
        // A turn is much cheaper than a bound on the time, and may meet the plain one.
        if self.visits_most() && !self.is_done() {
            self.improve_locally(Aim::Sooner, work / rounds);
        }
        self.prove(work);
        let parts = if self.visits_most() {
            NARROW_SWEEP_PARTS
        } else {
            WIDE_SWEEP_PARTS
        };
        self.sweep_wider(work / parts);
        let used = if self.guide.is_some() {
            GUIDE_ROUNDS
        } else {
            1
        };
        let (mut round, mut drought) = (used.min(rounds - 1), 0);
        while round < rounds && drought < PATIENCE && !self.is_done() {
            let progress = Progress::new("improving the walk", round, Some(rounds));
            self.job.budget.report(progress);
            let was_short = !self.visits_most();
            let (has_won, used) = self.improve_locally(Aim::More, work / rounds);
            if was_short && self.visits_most() {
                self.prove(work);
            }
            (round, drought) = (round + used, if has_won { 0 } else { drought + 1 });
        }
        if !self.is_done() {
            self.improve_locally(Aim::Sooner, work / rounds);
        }
        self.prove(work);
    }

    fn visits_most(&self) -> bool {
        self.best.visited == self.bounds.most_visited()
    }

    fn never_waits(&self) -> bool {
        self.duration() <= self.best.legs.len() as u64
    }

    fn duration(&self) -> u64 {
        let origin = self.instance.network.origin();
        (self.best.arrival()).map_or(0, |time| time.abs_diff(origin))
    }

    fn is_near_the_bound(&self, visited: usize) -> bool {
        10 * visited >= 9 * self.bounds.most_visited()
    }

    /// Runs the exact method for a few hard vertices, chosen in two ways side by side.
    fn require_a_few(&mut self, work: u64) {
        let (instance, job) = (self.instance, self.job);
        if self.is_done() || 64 * instance.network.ends.len() as u64 > stage_work(instance) / 16 {
            return;
        }
        let (rival, mut bounds) = (self.best.clone(), self.bounds.clone());
        let meter = || Meter::new(job.budget, work);
        let state = (&mut self.best, &mut self.bounds);
        rayon::join(
            || bound_by_landmarks(instance, &rival, &mut bounds, job.memory / 4, &meter()),
            || (self.required).grow(instance, usize::MAX, state, job.memory / 4, &mut meter()),
        )
        .1
        .ok();
        self.bounds.merge(&bounds);
    }

    fn is_done(&self) -> bool {
        self.bounds.are_met_by(&self.best) || self.job.budget.is_exhausted()
    }

    fn prove(&mut self, work: u64) {
        if self.is_done() {
            return;
        }
        let (instance, job) = (self.instance, self.job);
        let (mut best, mut bounds) = (self.best.clone(), self.bounds.clone());
        let (guide, ()) = rayon::join(
            || {
                self.pricing
                    .tighten(instance, (&self.best, &mut self.bounds), job, work / 2)
            },
            || {
                {
                    let atlas = (&self.atlas, instance.home.is_some());
                    self.lengths.tighten(atlas, (&best, &mut bounds), job, work);
                    // The exact method gets more where its walk misses few, and may thus come to an end.
                    let share = if self.required.is_promising() { 2 } else { 32 };
                    let (state, mut meter) = (
                        (&mut best, &mut bounds),
                        Meter::new(job.budget, work / share),
                    );
                    self.required
                        .grow(instance, usize::MAX, state, job.memory / 4, &mut meter)
                        .ok();
                }
            },
        );
        self.bounds.merge(&bounds);
        self.best.improve(best);
        if guide.is_some() {
            self.guide = guide;
            self.sweep_guided(work / WIDE_SWEEP_PARTS);
        }
    }

    /// Runs `search` in each lane, with its own random stream and this much work.
    fn in_lanes<T: Send>(
        &self,
        lanes: usize,
        work: u64,
        search: impl Fn(usize, &mut Stream, &mut Meter<'_>) -> T + Sync,
    ) -> Vec<T> {
        let run = |lane: usize| {
            let mut rng = random::stream(self.job.seed, self.streams_used + lane as u64);
            search(lane, &mut rng, &mut Meter::new(self.job.budget, work))
        };
        (0..lanes).into_par_iter().map(run).collect()
    }

    fn new_sweep(&self, crossings: Option<usize>) -> Sweep<'_> {
        let part = crossings
            .zip(self.guide.as_ref())
            .map(|(index, guide)| &*guide.crossings[index]);
        let share = self.job.memory / (4 * self.lanes as u64);
        Sweep::new(self.instance.network, part, share, self.best.visited)
    }

    /// Keeps the best of `routes`, ties included, and returns whether it is an improvement.
    fn adopt(&mut self, routes: impl IntoIterator<Item = Route>, work: u64) -> bool {
        self.streams_used += self.lanes as u64;
        let before = self.best.quality();
        let best = routes.into_iter().max_by_key(Route::quality);
        if let Some(route) = best.filter(|route| route.quality() >= before) {
            self.best = route;
        }
        let has_won = self.best.quality() > before;
        // A walk may have been cut off, or have saved the time for more.
        if has_won && !self.visits_most() {
            let mut rng = random::stream(self.job.seed, self.streams_used);
            let (trail, mut meter) = (
                self.instance.reopen(&self.best),
                Meter::new(self.job.budget, 8 * work),
            );
            self.best.improve(nearest_first(
                self.instance,
                trail,
                Some(&mut rng),
                &mut meter,
            ));
        }
        has_won
    }
}
