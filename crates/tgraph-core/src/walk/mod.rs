//! Temporal walks, and the rules that they must keep.

mod itinerary;

use serde::{Deserialize, Serialize};

use crate::{Describe, GraphRef, Names, Time, Vertex, Window};

pub use itinerary::{Itinerary, Leg};

/// Which walks are allowed. By default: strict, undirected, at any time.
///
/// On a [`ConnectionGraph`](crate::ConnectionGraph) only the window counts: its connections carry
/// their own directions and travel times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rules {
    pub(crate) window: Window,
    pub(crate) strict: bool,
    pub(crate) directed: bool,
}

impl Rules {
    /// Strict and undirected walks, at any time.
    pub const fn new() -> Self {
        Self {
            window: Window::ALL,
            strict: true,
            directed: false,
        }
    }

    /// Allows only edges in `window`.
    #[must_use]
    pub const fn with_window(self, window: Window) -> Self {
        Self { window, ..self }
    }

    /// Times must increase along a strict walk. Along any other they may also stay equal.
    #[must_use]
    pub const fn with_strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// A directed walk crosses an edge only from `u` to `v`, as it was written.
    #[must_use]
    pub const fn with_directed(self, directed: bool) -> Self {
        Self { directed, ..self }
    }

    /// The earliest time of an edge that may follow one at `time`.
    #[inline]
    pub(crate) fn next_after(self, time: Time) -> Time {
        time + Time::from(self.strict)
    }
}

impl Default for Rules {
    fn default() -> Self {
        Self::new()
    }
}

/// The crossing of one edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Step {
    /// The vertex left.
    pub from: Vertex,
    /// The vertex entered.
    pub to: Vertex,
    /// When the edge is crossed.
    pub time: Time,
}

impl Step {
    /// The step from `from` to `to` at `time`.
    pub fn new(from: impl Into<Vertex>, to: impl Into<Vertex>, time: Time) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            time,
        }
    }
}

/// A start and the steps taken from it. Waiting is free, and is not listed.
///
/// # Examples
///
/// ```
/// use tgraph_core::{ContactGraph, Rules, Step, Vertex, Walk};
///
/// let graph = ContactGraph::from_triples([(0, 1, 5), (1, 2, 5)])?;
/// let walk = Walk::new(Vertex::new(0), vec![Step::new(0, 1, 5), Step::new(1, 2, 5)]);
/// assert!(walk.verify(&graph, Rules::new()).is_err());
/// assert!(walk.verify(&graph, Rules::new().with_strict(false)).is_ok());
/// # Ok::<(), tgraph_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Walk {
    start: Vertex,
    steps: Vec<Step>,
}

impl Walk {
    /// The walk that takes `steps` from `start`. Nothing is checked until [`verify`](Self::verify).
    pub fn new(start: Vertex, steps: Vec<Step>) -> Self {
        Self { start, steps }
    }

    /// The first vertex.
    pub fn start(&self) -> Vertex {
        self.start
    }

    /// The last vertex.
    pub fn end(&self) -> Vertex {
        self.steps.last().map_or(self.start, |step| step.to)
    }

    /// The steps, in order.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The time of the first step.
    pub fn departure(&self) -> Option<Time> {
        self.steps.first().map(|step| step.time)
    }

    /// The time of the last step.
    pub fn arrival(&self) -> Option<Time> {
        self.steps.last().map(|step| step.time)
    }

    /// Checks that the walk exists in `graph` and keeps `rules`.
    ///
    /// # Errors
    ///
    /// The first thing that is wrong with it.
    pub fn verify<'a>(
        &self,
        graph: impl Into<GraphRef<'a>>,
        rules: Rules,
    ) -> Result<(), WalkViolation> {
        let graph = graph.into();
        if graph.check_vertex(self.start).is_err() {
            return Err(WalkViolation::UnknownStart { start: self.start });
        }
        let (mut at, mut previous) = (self.start, None);
        for (index, &step) in self.steps.iter().enumerate() {
            if step.from != at {
                return Err(WalkViolation::Jump { index, step, at });
            }
            if let Some(previous) = previous
                && step.time < rules.next_after(previous)
            {
                return Err(WalkViolation::OutOfOrder {
                    index,
                    step,
                    previous,
                });
            }
            let present = if rules.directed {
                graph.contains_arc(step.from, step.to, step.time)
            } else {
                graph.contains(step.from, step.to, step.time)
            };
            if !present {
                return Err(WalkViolation::MissingEdge { index, step });
            }
            if !rules.window.contains(step.time) {
                return Err(WalkViolation::OutsideWindow { index, step });
            }
            (at, previous) = (step.to, Some(step.time));
        }
        Ok(())
    }
}

/// Why a walk is not valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WalkViolation {
    /// The graph lacks the start.
    UnknownStart {
        /// The walk's start.
        start: Vertex,
    },
    /// A step leaves from where the walk is not.
    Jump {
        /// The step's position, from zero.
        index: usize,
        /// The step.
        step: Step,
        /// Where the walk is.
        at: Vertex,
    },
    /// A step comes too soon after the one before.
    OutOfOrder {
        /// The step's position, from zero.
        index: usize,
        /// The step.
        step: Step,
        /// The time of the step before.
        previous: Time,
    },
    /// A step crosses an edge that is absent at its time.
    MissingEdge {
        /// The step's position, from zero.
        index: usize,
        /// The step.
        step: Step,
    },
    /// A step lies outside the window of the rules.
    OutsideWindow {
        /// The step's position, from zero.
        index: usize,
        /// The step.
        step: Step,
    },
    /// No edge leaves and arrives as a leg does.
    MissingConnection {
        /// The leg's position, from zero.
        index: usize,
        /// The leg.
        leg: Leg,
    },
    /// A step comes too long after the last arrival.
    LongWait {
        /// The step's position, from zero.
        index: usize,
        /// The step.
        step: Step,
        /// The last arrival.
        since: Time,
    },
}

impl Describe for WalkViolation {
    fn describe(&self, names: &Names<'_>) -> String {
        let (index, fault) = match *self {
            Self::UnknownStart { start } => {
                return format!("the start {start} is not in the graph");
            }
            Self::Jump { index, step, at } => (
                index,
                format!(
                    "it leaves {}, but the walk is at {}",
                    names.vertex(step.from),
                    names.vertex(at)
                ),
            ),
            Self::OutOfOrder {
                index,
                step,
                previous,
            } => (
                index,
                format!(
                    "time {} cannot follow time {}",
                    names.time(step.time),
                    names.time(previous)
                ),
            ),
            Self::MissingEdge { index, step } => {
                let (from, to) = (names.vertex(step.from), names.vertex(step.to));
                (
                    index,
                    format!(
                        "there is no edge from {from} to {to} at {}",
                        names.time(step.time)
                    ),
                )
            }
            Self::OutsideWindow { index, step } => (
                index,
                format!("time {} is outside the window", names.time(step.time)),
            ),
            Self::MissingConnection { index, leg } => (
                index,
                format!(
                    "nothing leaves {} at {} and arrives at {} at {}",
                    names.vertex(leg.from),
                    names.time(leg.departure),
                    names.vertex(leg.to),
                    names.time(leg.arrival)
                ),
            ),
            Self::LongWait { index, step, since } => (
                index,
                format!(
                    "the wait at {} from {} to {} is too long",
                    names.vertex(step.from),
                    names.time(since),
                    names.time(step.time)
                ),
            ),
        };
        format!("step {}: {fault}", index + 1)
    }
}

crate::described_error!(WalkViolation);
