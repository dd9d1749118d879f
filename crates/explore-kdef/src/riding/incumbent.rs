//! The best round and bounds so far, as the search engine sees them.

use tgraph_core::{Budget, Time};
use tgraph_search::{Gain, Part};

use super::goals::Goals;
use super::problem::{Path, Problem};
use crate::bound::Bounds;
use crate::reduce::network::Network;

pub(super) struct Incumbent<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) relaxed: &'a Network,
    /// `None` if the work or the memory does not allow their table of distances.
    pub(super) goals: Option<&'a Goals>,
    pub(super) best: Path,
    pub(super) bounds: Bounds,
    /// The work of a search with no time limit, by which tactics size their turns.
    pub(super) usual_work: u64,
    /// The bytes that the limit leaves for the tactics.
    pub(super) memory: u64,
    /// How many local searches may run side by side.
    pub(super) lanes: usize,
    pub(super) is_timed: bool,
}

/// What a tactic brings back.
pub(super) struct Finding {
    pub(super) path: Option<Path>,
    pub(super) bounds: Option<Bounds>,
}

impl From<Path> for Finding {
    fn from(path: Path) -> Self {
        Self {
            path: Some(path),
            bounds: None,
        }
    }
}

impl Finding {
    /// Keeps what is better than `best` and `bounds`. A gain counts stations, or where those stay as
    /// they were, time in units of the best round's mean time for a station since `origin`.
    pub(super) fn enter(self, best: &mut Path, bounds: &mut Bounds, origin: Time) -> Gain {
        let duration = best.arrival.map_or(0, |arrival| arrival.abs_diff(origin));
        let pace = duration.max(1) as f64 / best.visited.max(1) as f64;
        let narrowing = |old: (usize, Option<Time>), new: (usize, Option<Time>)| match (old, new) {
            ((count, Some(old)), (same, Some(new))) if count == same => {
                old.abs_diff(new) as f64 / pace
            }
            _ => old.0.abs_diff(new.0) as f64,
        };
        let old_answer = (best.visited, best.arrival);
        // A tie is taken too, so that local search drifts over a plateau.
        if let Some(path) = self.path.filter(|path| path.quality() >= best.quality()) {
            *best = path;
        }
        let old_bound = (bounds.most_visited(), bounds.earliest(best.visited));
        if let Some(found) = &self.bounds {
            bounds.merge(found);
        }
        Gain::new(
            narrowing(old_answer, (best.visited, best.arrival)),
            narrowing(
                old_bound,
                (bounds.most_visited(), bounds.earliest(best.visited)),
            ),
        )
    }
}

impl Part for Incumbent<'_> {
    type Finding = Finding;

    fn size(&self) -> u64 {
        1
    }

    fn is_open(&self) -> bool {
        !self.best.meets(&self.bounds)
    }

    fn accept(&mut self, finding: Finding, _: &Budget) -> Gain {
        finding.enter(
            &mut self.best,
            &mut self.bounds,
            self.problem.events.get(0).time,
        )
    }
}
