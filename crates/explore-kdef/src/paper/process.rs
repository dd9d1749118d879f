//! The roundabout process of Lahtin and Zamaraev, section 2.1.

use super::DfsTour;

/// A virtual agent on a [`DfsTour`]. States are positions on the tour, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Agent {
    start: usize,
    state: usize,
    visited: usize,
}

impl Agent {
    /// The state in which it began.
    pub fn start(&self) -> usize {
        self.start
    }

    /// The state that it is in.
    pub fn state(&self) -> usize {
        self.state
    }

    /// How many states it has been in. They run round the tour from [`start`](Self::start).
    pub fn visited(&self) -> usize {
        self.visited
    }
}

/// Agents that run round a tour, one from each state, and drop out once they are redundant.
///
/// After every [`step`](Self::step) the active agents have between them visited the whole tour.
/// If no step lacks more than k edges of the tree, at most 6k agents are active after ⌊N / 2k⌋
/// steps on a tour of N states (Corollary 2.6).
///
/// # Complexity
///
/// A step is linear in the active agents, of which there are O(N / t + k) after t steps.
///
/// # Examples
///
/// ```
/// use explore_kdef::paper::{DfsTour, Roundabout, SpanningTree};
/// use explore_kdef::tgraph_core::Vertex;
///
/// let path = (1..50).map(|v| (Vertex::new(v - 1), Vertex::new(v)));
/// let tour = DfsTour::new(&SpanningTree::new(50, path)?);
/// let mut process = Roundabout::new(&tour);
/// for step in 0..49 {
///     process.step(|state| tour.tree_edges()[state] != step);
/// }
/// assert!(process.agents().len() <= 6);
/// # Ok::<(), explore_kdef::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Roundabout {
    states: usize,
    agents: Vec<Agent>,
}

impl Roundabout {
    /// Places an agent in every state of `tour`.
    pub fn new(tour: &DfsTour) -> Self {
        let states = tour.vertices().len();
        let agents = (0..states).map(|start| Agent {
            start,
            state: start,
            visited: 1,
        });
        Self {
            states,
            agents: agents.collect(),
        }
    }

    /// The active agents, in the order of their starts.
    pub fn agents(&self) -> &[Agent] {
        &self.agents
    }

    /// One step of the process: [`advance`](Self::advance), then [`eliminate`](Self::eliminate).
    pub fn step(&mut self, can_leave: impl Fn(usize) -> bool) {
        self.advance(can_leave);
        self.eliminate();
    }

    /// The movement phase. `can_leave` tells whether the tour edge out of a state is present.
    pub fn advance(&mut self, can_leave: impl Fn(usize) -> bool) {
        for agent in &mut self.agents {
            if can_leave(agent.state) {
                agent.state = if agent.state + 1 == self.states {
                    0
                } else {
                    agent.state + 1
                };
                agent.visited = self.states.min(agent.visited + 1);
            }
        }
    }

    /// The elimination phase: removes agents whose states the others cover, until none is left.
    pub fn eliminate(&mut self) {
        // Agents never overtake, so one is redundant exactly when the agent behind it has reached
        // the start of the agent ahead. A removal makes nobody redundant, so one pass is enough.
        let Some(&last) = self.agents.last() else {
            return;
        };
        let count = self.agents.len();
        let mut covered_until = (last.start + last.visited).saturating_sub(self.states);
        let mut kept = 0;
        for index in 0..count {
            let agent = self.agents[index];
            let next_start = match self.agents.get(index + 1) {
                Some(next) => next.start,
                None if kept == 0 => usize::MAX,
                None => self.agents[0].start + self.states,
            };
            if covered_until < next_start {
                covered_until = agent.start + agent.visited;
                self.agents[kept] = agent;
                kept += 1;
            }
        }
        self.agents.truncate(kept);
    }
}
