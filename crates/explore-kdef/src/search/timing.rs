//! When a walk that follows an order of targets reaches each of them.

use tgraph_core::Time;

use super::journeys::Journeys;
use super::tour::{Move, Stop};
use crate::reduce::distances::Distances;
use crate::reduce::instance::Instance;

/// A walk after part of the order. It passes over the targets that it can no longer reach.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct State {
    at: Stop,
    pub(super) time: Time,
    pub(super) missed: usize,
}

pub(super) struct Timing<'a> {
    instance: &'a Instance<'a>,
    pub(super) journeys: Journeys<'a>,
    /// For each position of the order, and for those that a trial has changed.
    states: Vec<State>,
    trial: Vec<State>,
    rewired: Vec<Stop>,
}

impl<'a> Timing<'a> {
    pub(super) fn new(instance: &'a Instance<'a>, distances: &'a Distances) -> Self {
        Self {
            instance,
            journeys: Journeys::new(instance, distances),
            states: Vec::new(),
            trial: Vec::new(),
            rewired: Vec::new(),
        }
    }

    /// Follows `order` from its start, and returns its end.
    pub(super) fn load(&mut self, order: &[Stop]) -> State {
        let mut state = State {
            at: order[0],
            time: self.instance.network.origin(),
            missed: 0,
        };
        self.states = vec![state];
        for &stop in &order[1..] {
            state = self.advance(state, stop);
            self.states.push(state);
        }
        state
    }

    /// The end of `order` after `change`. `None` if, beyond the change, the walk is ever more than
    /// `slack` behind the present one and has missed no less.
    pub(super) fn try_out(&mut self, order: &[Stop], change: &Move, slack: f64) -> Option<State> {
        let (first, last) = (change.links[0], change.links[2]);
        self.journeys.work += (last - first) as u64 / 4;
        self.rewired.clear();
        self.rewired.extend(&order[first..=last]);
        change.apply(&mut self.rewired, first);
        self.trial.clear();
        let mut state = self.states[first];
        let end = self.states[order.len() - 1];
        for (position, &kept) in order.iter().enumerate().skip(first + 1) {
            state = self.advance(
                state,
                self.rewired
                    .get(position - first)
                    .map_or(kept, |&stop| stop),
            );
            self.trial.push(state);
            let old = self.states[position];
            if state.missed > end.missed {
                return None;
            } else if position <= last || state.at != old.at {
                continue;
            }
            if state.time == old.time {
                let missed = end.missed + state.missed - old.missed;
                return Some(State { missed, ..end });
            }
            let delay = (i128::from(state.time) - i128::from(old.time)) as f64;
            if state.missed >= old.missed && delay > slack {
                return None;
            }
        }
        Some(state)
    }

    /// Keeps the last trial, which was of `change`.
    pub(super) fn keep(&mut self, change: &Move) {
        let (changed, rest) = self.states[change.links[0] + 1..].split_at_mut(self.trial.len());
        if let (Some(old), Some(new)) = (changed.last(), self.trial.last()) {
            for state in rest {
                state.missed = state.missed + new.missed - old.missed;
            }
        }
        changed.copy_from_slice(&self.trial);
    }

    #[inline]
    fn advance(&mut self, state: State, to: Stop) -> State {
        let ends = self.instance.targets.len();
        let is_free = match (state.at == ends, to == ends) {
            (true, false) => self.instance.start.is_none(),
            (is_at_start, is_end) => is_end && (is_at_start || self.instance.home.is_none()),
        };
        match if is_free {
            state.time
        } else {
            self.journeys.arrival(state.at, state.time, to)
        } {
            Time::MAX => State {
                missed: state.missed + 1,
                ..state
            },
            time => State {
                at: to,
                time,
                ..state
            },
        }
    }
}
