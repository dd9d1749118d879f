//! A large neighbourhood search for rounds that miss stations: a beam search among the events
//! replaces one stretch of the round by the path that collects the most prizes.
//!
//! A station has a prize if the rest of the round lacks it. Prizes grow while a station stays
//! missing, so that it comes to displace easier ones.

use std::cmp::Reverse;
use std::ops::RangeInclusive;
use std::rc::Rc;

use rand::RngExt;
use tgraph_core::random::Stream;
use tgraph_core::work::Meter;
use tgraph_core::{Time, Vertex};
use tgraph_search::{Bid, Tactic, Turn};

use super::events::{EventId, EventSet};
use super::incumbent::{Finding, Incumbent};
use super::problem::{Path, Problem};
use super::tuning::{
    BEAM_WIDTH, EVENT_WORK, FIRST_ROUND_PARTS, LABEL_WORK, LONG_TURN_PARTS, PRIZE, PRIZE_NOISE,
    STRETCH_HALVINGS, WEIGHT_DECAY, WEIGHT_GAIN,
};

pub(super) struct Rerouting;

impl Tactic<Incumbent<'_>> for Rerouting {
    fn name(&self) -> &'static str {
        "timetable-rerouting"
    }

    fn bid(&self, incumbent: &Incumbent<'_>) -> Option<Bid> {
        let one_sweep = incumbent.problem.events.size() * BEAM_WIDTH as u64 * LABEL_WORK;
        let least = (2 * one_sweep).max(incumbent.usual_work / FIRST_ROUND_PARTS);
        let may_visit_more = incumbent.best.visited < incumbent.bounds.most_visited();
        may_visit_more.then(|| {
            Bid::share(1.0)
                .at_least(least.min(incumbent.usual_work / LONG_TURN_PARTS))
                .parallel()
        })
    }

    fn run(&mut self, incumbent: &Incumbent<'_>, turn: &mut Turn<'_>) -> Option<Finding> {
        let paths = turn.in_lanes(incumbent.lanes, |_, turn| {
            reroute(incumbent, &mut turn.random, &mut turn.meter)
        });
        paths
            .into_iter()
            .max_by_key(Path::quality)
            .map(Finding::from)
    }
}

fn reroute(incumbent: &Incumbent<'_>, rng: &mut Stream, meter: &mut Meter<'_>) -> Path {
    let problem = incumbent.problem;
    let mut beam = Beam::new(problem);
    let mut weights = vec![1.0; problem.counts.len()];
    let mut round = incumbent.best.clone();
    let mut best = round.clone();
    meter.charge(problem.events.len() as u64);
    while !meter.is_over() && best.visited < incumbent.bounds.most_visited() {
        let stretch = choose_stretch(&round, rng);
        let before = &round.events[..=*stretch.start()];
        let after = &round.events[*stretch.end() + 1..];
        let lacks = problem.lacking(&[before, after].concat());
        let prize = |(&lacks, weight): (&bool, &f64)| {
            let prize = PRIZE * weight * (1.0 + PRIZE_NOISE * rng.random::<f64>());
            u64::from(lacks) * prize as u64
        };
        let prizes: Vec<_> = lacks.iter().zip(&weights).map(prize).collect();
        meter.charge(4 * (prizes.len() + round.events.len()) as u64);

        // A stretch that reaches the start or the end of the round may choose another.
        let is_first = *stretch.start() == 0;
        let sources = if is_first {
            &problem.starts
        } else {
            &before[before.len() - 1..]
        };
        let end = (!after.is_empty()).then(|| round.events[*stretch.end()]);
        let old = &round.events[stretch.clone()];
        let share = old.len() as f64 / round.events.len() as f64;
        if let Some(new) = beam.sweep(sources, end, &prizes, meter) {
            let path = problem.complete([&before[..before.len() - 1], &new, after].concat());
            if worth(problem, &path, &weights) >= worth(problem, &round, &weights) {
                round = path;
                if round.quality() >= best.quality() {
                    best = round.clone();
                }
            }
        }
        for (weight, lacks) in weights.iter_mut().zip(problem.lacking(&round.events)) {
            *weight += share * (WEIGHT_GAIN * f64::from(lacks) - WEIGHT_DECAY * (*weight - 1.0));
        }
    }
    best
}

/// Positions in the round. Short stretches are as likely as long ones twice their length.
fn choose_stretch(round: &Path, rng: &mut Stream) -> RangeInclusive<usize> {
    let length = round.events.len();
    let reach = (length >> rng.random_range(STRETCH_HALVINGS)).max(4);
    let centre = rng.random_range(0..length);
    centre.saturating_sub(reach)..=(centre + reach).min(length - 1)
}

/// The weight of the stations that count and that `round` visits.
fn worth(problem: &Problem<'_>, round: &Path, weights: &[f64]) -> u64 {
    let first_visits = problem.first_visits(&round.events).into_iter();
    let stations = first_visits.map(|position| problem.events.get(round.events[position]).station);
    stations
        .map(|station| (PRIZE * weights[station.index()]) as u64)
        .sum()
}

/// A path to an event.
#[derive(Clone)]
struct Label {
    prize: u64,
    /// A bit for each station, set if the path has collected its prize.
    collected: Rc<[u64]>,
    /// Where the event before stands in the beam's steps.
    step: u32,
}

const NO_STEP: u32 = u32::MAX;

struct Beam<'a> {
    problem: &'a Problem<'a>,
    /// For each event in the queue its best labels, by falling prize.
    labels: Vec<Vec<Label>>,
    /// Emptied lists, to be used again.
    spare: Vec<Vec<Label>>,
    queue: EventSet,
    ancestors: EventSet,
    /// The tree of all paths: an event, and where the one before it stands.
    steps: Vec<(EventId, u32)>,
}

impl<'a> Beam<'a> {
    fn new(problem: &'a Problem<'a>) -> Self {
        Self {
            problem,
            labels: vec![Vec::new(); problem.events.len()],
            spare: Vec::new(),
            queue: EventSet::new(problem.events),
            ancestors: EventSet::new(problem.events),
            steps: Vec::new(),
        }
    }

    /// A path with many prizes from one of the `sources` to `end`, or else to any event. It keeps to
    /// the arcs that lead forwards.
    fn sweep(
        &mut self,
        sources: &[EventId],
        end: Option<EventId>,
        prizes: &[u64],
        meter: &mut Meter<'_>,
    ) -> Option<Vec<EventId>> {
        let problem = self.problem;
        let events = problem.events;
        if let Some(end) = end {
            self.ancestors.clear();
            let since = events.get(sources[0]).time;
            meter.charge(events.mark_ancestors(end, since, &mut self.ancestors));
        }
        self.steps.clear();
        let first = Label {
            prize: 0,
            collected: vec![0; prizes.len().div_ceil(64)].into(),
            step: NO_STEP,
        };
        for &source in sources {
            self.offer(source, std::slice::from_ref(&first));
        }

        let mut best: Option<((u64, Reverse<Time>), u32)> = None;
        while let Some(id) = self.queue.pop_first() {
            let mut labels = std::mem::take(&mut self.labels[id as usize]);
            self.arrive(id, &mut labels, prizes);
            let rank = (labels[0].prize, Reverse(problem.finish(id)));
            if end.is_none_or(|end| end == id) && best.is_none_or(|(best, _)| rank > best) {
                best = Some((rank, labels[0].step));
            }
            meter.charge(EVENT_WORK);
            for &next in events.after(id) {
                let leads_on = end.is_none() || self.ancestors.contains(next);
                if next > id && leads_on && problem.is_alive(next) && !meter.is_stopped() {
                    meter.charge(LABEL_WORK * labels.len() as u64);
                    self.offer(next, &labels);
                }
            }
            labels.clear();
            self.spare.push(labels);
        }
        let step = |index: u32| self.steps.get(index as usize);
        let steps = std::iter::successors(step(best?.1), |&&(_, before)| step(before));
        let mut path: Vec<_> = steps.map(|&(id, _)| id).collect();
        path.reverse();
        Some(path)
    }

    /// Takes the labels to the event, where they collect its prize.
    fn arrive(&mut self, id: EventId, labels: &mut [Label], prizes: &[u64]) {
        let station = self.problem.target_at(id).map(Vertex::index);
        let station = station.filter(|&station| prizes[station] > 0);
        for label in &mut *labels {
            self.steps.push((id, label.step));
            label.step = self.steps.len() as u32 - 1;
            if let Some(station) = station
                && label.collected[station / 64] >> (station % 64) & 1 == 0
            {
                Rc::make_mut(&mut label.collected)[station / 64] |= 1 << (station % 64);
                label.prize += prizes[station];
            }
        }
        if station.is_some() {
            labels.sort_unstable_by_key(|label| Reverse(label.prize));
        }
    }

    /// Prizes are noisy, so labels with equal prizes have all but surely collected the same stations.
    fn offer(&mut self, id: EventId, offered: &[Label]) {
        let labels = &mut self.labels[id as usize];
        if self.queue.insert(id) {
            *labels = self.spare.pop().unwrap_or_default();
        }
        for label in offered {
            let place = labels
                .iter()
                .take_while(|it| it.prize > label.prize)
                .count();
            if place == BEAM_WIDTH {
                break;
            }
            if labels.get(place).is_none_or(|it| it.prize != label.prize) {
                labels.truncate(BEAM_WIDTH - 1);
                labels.insert(place, label.clone());
            }
        }
    }
}
