//! The frontier after each visit of an order, and what a move on the order does to its end.

use tgraph_core::{Time, Vertex};

use super::goals::Goals;
use super::journeys::{Frontier, Journeys};
use super::problem::Path;
use super::tuning::RECURRING_WAIT;
use crate::search::Move;

/// How an order ends. Less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct End {
    pub(super) missed: usize,
    pub(super) finish: Time,
}

/// A round after part of its order.
#[derive(Clone, Copy)]
struct Stage {
    frontier: Frontier,
    missed: usize,
}

/// An order holds indices into `stations`, between two entries that stand for the start and the end.
pub(super) struct Schedule<'s, 'a> {
    journeys: &'s mut Journeys<'a>,
    goals: &'s Goals,
    stations: &'s [Vertex],
    /// A visit that would come longer after the one before is passed over.
    patience: u64,
    /// For each position of the order but the last, and for those that a trial has changed.
    stages: Vec<Stage>,
    trial: Vec<Stage>,
    /// The old position of each visit that a trial moves, in the new order.
    rewired: Vec<usize>,
    /// For each of those, the latest time at which it is worth going on.
    deadlines: Vec<Time>,
    end: End,
    work: u64,
}

impl<'s, 'a> Schedule<'s, 'a> {
    pub(super) fn new(
        journeys: &'s mut Journeys<'a>,
        goals: &'s Goals,
        stations: &'s [Vertex],
        patience: u64,
    ) -> Self {
        Self {
            journeys,
            goals,
            stations,
            patience,
            stages: Vec::new(),
            trial: Vec::new(),
            rewired: Vec::new(),
            deadlines: Vec::new(),
            work: 0,
            end: End {
                missed: 0,
                finish: Time::MIN,
            },
        }
    }

    pub(super) fn take_work(&mut self) -> u64 {
        self.journeys.take_work() + std::mem::take(&mut self.work)
    }

    pub(super) fn is_full(&self) -> bool {
        self.journeys.is_full()
    }

    /// Makes `order` the present one.
    pub(super) fn load(&mut self, order: &[usize]) -> End {
        let mut stage = Stage {
            frontier: self.journeys.start(),
            missed: 0,
        };
        self.stages = vec![stage];
        for (&stop, position) in order[1..order.len() - 1].iter().zip(1..) {
            stage = self.advance(stage, stop, position, Time::MAX);
            self.stages.push(stage);
        }
        self.end = self.end_after(stage);
        self.end
    }

    /// The end of the present `order` after `change`. `None` if it misses more, or if beyond the
    /// change it falls more than `slack` behind and has missed no less.
    pub(super) fn try_out(&mut self, order: &[usize], change: &Move, slack: f64) -> Option<End> {
        let [first, _, last] = change.links;
        self.rewired.clear();
        self.rewired.extend(first..=last);
        change.apply(&mut self.rewired, first);
        self.set_deadlines(order, last, slack);
        self.trial.clear();
        let mut stage = self.stages[first];
        for position in first + 1..self.stages.len() {
            let old_position = *self.rewired.get(position - first).unwrap_or(&position);
            let deadline = *self.deadlines.get(position - first).unwrap_or(&Time::MAX);
            let before = stage;
            stage = self.advance(stage, order[old_position], position, deadline);
            if stage.missed > before.missed && deadline < before.frontier.limit(self.patience) {
                return None;
            }
            self.trial.push(stage);
            if stage.missed > self.end.missed {
                return None;
            }
            if position <= last {
                continue;
            }
            let old = self.stages[position];
            if stage.frontier == old.frontier {
                let missed = self.end.missed + stage.missed - old.missed;
                return Some(End { missed, ..self.end });
            }
            let delay = i128::from(stage.frontier.time) - i128::from(old.frontier.time);
            if stage.missed >= old.missed && delay as f64 > slack {
                return None;
            }
        }
        Some(self.end_after(stage))
    }

    /// A trial must be at the position after `last` at most `slack` later than the order is now. Going
    /// back from there, a new link is expected to take its distance, and an old one also part of its
    /// present wait. Most trials then end after a few visits.
    fn set_deadlines(&mut self, order: &[usize], last: usize, slack: f64) {
        self.deadlines.clear();
        let after = self.stages.get(last + 1);
        // A visit that is passed over now may be worth any delay.
        if after.map_or(self.end.missed, |it| it.missed) > self.stages[self.rewired[0]].missed {
            return;
        }
        let time_at = |position: usize| self.stages[position].frontier.time;
        let mut deadline = after
            .map_or(self.end.finish, |it| it.frontier.time)
            .saturating_add(slack as Time);
        let mut next = after.map(|_| last + 1);
        self.deadlines.resize(self.rewired.len(), Time::MAX);
        self.deadlines.extend(next.map(|_| deadline));
        for (index, &position) in self.rewired.iter().enumerate().skip(1).rev() {
            if let Some(next) = next {
                let [from, to] = [position, next].map(|it| self.stations[order[it]]);
                let mut expected = self.goals.distance(from, to) as f64;
                if next.abs_diff(position) == 1 {
                    let taken = time_at(next).abs_diff(time_at(position)) as f64;
                    expected += RECURRING_WAIT * (taken - expected);
                }
                deadline = deadline.saturating_sub(expected as Time);
            }
            self.deadlines[index] = deadline;
            next = Some(position);
        }
        self.work += self.rewired.len() as u64;
    }

    /// Keeps the last trial, which was of `change` and gave `end`.
    pub(super) fn keep(&mut self, change: &Move, end: End) {
        let (changed, rest) = self.stages[change.links[0] + 1..].split_at_mut(self.trial.len());
        changed.copy_from_slice(&self.trial);
        if end.missed != self.end.missed {
            for stage in rest {
                stage.missed = stage.missed + end.missed - self.end.missed;
            }
        }
        self.end = end;
    }

    /// The round that follows `order`.
    pub(super) fn follow(&mut self, order: &[usize]) -> Path {
        let stations = order.iter().filter_map(|&stop| self.stations.get(stop));
        let stations: Vec<_> = stations.copied().collect();
        self.journeys.follow(self.goals, &stations, self.patience)
    }

    #[inline]
    fn advance(&mut self, stage: Stage, stop: usize, position: usize, deadline: Time) -> Stage {
        let limit = stage.frontier.limit(self.patience).min(deadline);
        let is_last = position == self.stations.len();
        let station = self.stations[stop];
        match (self.journeys).visit(self.goals, stage.frontier, station, limit, is_last) {
            Some(frontier) => Stage { frontier, ..stage },
            None => Stage {
                missed: stage.missed + 1,
                ..stage
            },
        }
    }

    fn end_after(&self, stage: Stage) -> End {
        End {
            missed: stage.missed,
            finish: self.journeys.finish(stage.frontier),
        }
    }
}
