//! The choice of one agent in each epoch: Lahtin and Zamaraev, Lemmas 2.8, 2.9 and 3.1.

use std::cmp::Reverse;
use std::ops::Range;

use rand::seq::IndexedRandom;
use tgraph_core::random;

use super::{Agent, Epoch};

/// With ρ epochs, so many draws all fail with probability below 10⁻³⁷.
const MOST_DRAWS: u64 = 1000;

/// How to pick the agent to follow in each epoch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AgentChoice {
    /// [`Refinement::choose_greedily`], on twice as many epochs each time until the choice covers
    /// the tour, which it does by the time there are ρ.
    #[default]
    Greedy,
    /// [`Refinement::choose_at_random`] on all ρ epochs, as in the paper.
    LasVegas,
}

/// The tour, cut at the start of every agent that survives some epoch.
///
/// In each epoch, each of these intervals is visited whole by some agent (Lemma 2.8).
#[derive(Clone, Debug)]
pub struct Refinement<'a> {
    epochs: &'a [Epoch],
    states: usize,
    cuts: Vec<usize>,
}

impl<'a> Refinement<'a> {
    /// The common refinement of epochs on one tour.
    pub fn new(epochs: &'a [Epoch]) -> Self {
        let mut cuts: Vec<_> = epochs
            .iter()
            .flat_map(Epoch::agents)
            .map(Agent::start)
            .collect();
        cuts.sort_unstable();
        cuts.dedup();
        let states = epochs.iter().map(|epoch| epoch.states).max().unwrap_or(0);
        Self {
            epochs,
            states,
            cuts,
        }
    }

    /// The first state of each interval, in order. The last interval runs round to the first.
    pub fn cuts(&self) -> &[usize] {
        &self.cuts
    }

    /// How many intervals none of `agents` visits whole.
    pub fn uncovered(&self, agents: &[Agent]) -> usize {
        let mut covered: Vec<_> = agents
            .iter()
            .flat_map(|agent| self.covered_by(agent))
            .collect();
        covered.sort_unstable_by_key(|range| range.start);
        let (mut gaps, mut reached) = (0, 0);
        for range in covered {
            gaps += range.start.saturating_sub(reached);
            reached = reached.max(range.end);
        }
        gaps + self.cuts.len() - reached
    }

    /// Takes in each epoch the agent that visits the most intervals still uncovered.
    ///
    /// One of at most 6k agents visits a share 1 / 6k of them, so ρ epochs leave none, by the
    /// estimate in Lemma 2.9. This stands in for the paper's search of all (6k)^ρ tuples.
    ///
    /// # Complexity
    ///
    /// O(a log d) for a agents in all and d intervals, and O(d) for each epoch.
    pub fn choose_greedily(&self) -> Vec<Agent> {
        let mut open: Vec<usize> = (0..self.cuts.len()).collect();
        let choose = |epoch: &Epoch| {
            let open_before = |interval| open.partition_point(|&other| other < interval);
            let gain = |range: Range<usize>| open_before(range.end) - open_before(range.start);
            let loss =
                |agent: &&Agent| Reverse(self.covered_by(agent).map(gain).iter().sum::<usize>());
            let agent = *epoch.agents().iter().min_by_key(loss)?;
            let covered = self.covered_by(&agent);
            open.retain(|interval| !covered.iter().any(|range| range.contains(interval)));
            Some(agent)
        };
        self.epochs.iter().map_while(choose).collect()
    }

    /// The Las Vegas choice of Lemma 3.1: draws an agent from each epoch until the draw covers
    /// every interval. With ρ epochs a twelfth of all draws do. With fewer none may, so after 1,000
    /// draws it returns the best.
    pub fn choose_at_random(&self, seed: u64) -> Vec<Agent> {
        let mut best = (usize::MAX, Vec::new());
        for draw in 0..MOST_DRAWS {
            let mut rng = random::stream(seed, draw);
            let pick = |epoch: &Epoch| epoch.agents().choose(&mut rng).copied();
            let agents: Vec<_> = self.epochs.iter().map_while(pick).collect();
            match self.uncovered(&agents) {
                0 => return agents,
                uncovered if uncovered < best.0 => best = (uncovered, agents),
                _ => {}
            }
        }
        best.1
    }

    /// The intervals that `agent` visits whole: up to the end of the tour, and after wrapping.
    fn covered_by(&self, agent: &Agent) -> [Range<usize>; 2] {
        let first = self.cuts.partition_point(|&cut| cut < agent.start());
        let end = agent.start() + agent.visited();
        let cuts_until = |state| self.cuts.partition_point(|&cut| cut <= state);
        let wrapped = end.checked_sub(self.states).map_or(0, cuts_until);
        if wrapped == 0 {
            [first..cuts_until(end).saturating_sub(1).max(first), 0..0]
        } else {
            [first..self.cuts.len(), 0..(wrapped - 1).min(first)]
        }
    }
}
