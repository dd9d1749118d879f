//! How closely a timeline matches the true one.

use std::collections::BTreeMap;

use tgraph_core::{Vertex, Window};

use crate::Activity;

/// Precision and recall of a timeline, over all pairs of a vertex and a time step.
///
/// # Examples
///
/// ```
/// use timeline_cover::{Activity, generate::Accuracy};
///
/// let accuracy = Accuracy::new(&[Activity::new(0, 1, 4)], &[Activity::new(0, 3, 10)]);
/// assert_eq!((accuracy.precision(), accuracy.recall()), (0.5, 0.25));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Accuracy {
    found: u128,
    truth: u128,
    shared: u128,
}

impl Accuracy {
    /// Compares `found` with `truth`. Of two intervals for one vertex, the later in the list counts.
    pub fn new(found: &[Activity], truth: &[Activity]) -> Self {
        let (found, truth) = (windows(found), windows(truth));
        let steps = |window: &Window| u128::from(window.steps());
        let shared = found
            .iter()
            .filter_map(|(vertex, window)| window.intersection(*truth.get(vertex)?));
        Self {
            found: found.values().map(steps).sum(),
            truth: truth.values().map(steps).sum(),
            shared: shared.map(|window| steps(&window)).sum(),
        }
    }

    /// The share of the activity found that is true: 1 if none was found.
    pub fn precision(self) -> f64 {
        self.share_of(self.found)
    }

    /// The share of the true activity that was found: 1 if there is none.
    pub fn recall(self) -> f64 {
        self.share_of(self.truth)
    }

    fn share_of(self, whole: u128) -> f64 {
        if whole == 0 {
            1.0
        } else {
            self.shared as f64 / whole as f64
        }
    }
}

fn windows(timeline: &[Activity]) -> BTreeMap<Vertex, Window> {
    timeline
        .iter()
        .map(|one| (one.vertex, Window::new(one.start, one.end)))
        .collect()
}
