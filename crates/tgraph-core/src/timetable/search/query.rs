//! What a search of a timetable is asked.

use crate::{Vertex, Window};

/// What makes a passenger's journey the best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// It arrives first.
    #[default]
    Foremost,
    /// It departs last.
    Latest,
    /// It takes the least time from its departure to its arrival.
    Fastest,
    /// Its [itinerary](crate::timetable::Journey::itinerary) has the fewest legs.
    Hops,
    /// It has the fewest changes.
    Changes,
}

/// A question for a [`Timetable`](crate::timetable::Timetable): where journeys start or end, which
/// are allowed, and which are best.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    /// The sources, or the target if `is_backward`. Sorted and distinct.
    pub(super) anchors: Vec<Vertex>,
    pub(super) is_backward: bool,
    pub(super) metric: Metric,
    pub(super) window: Window,
    pub(super) max_wait: Option<u64>,
    pub(super) max_changes: Option<usize>,
}

impl Query {
    /// Journeys to every other station, from whichever of `sources` is best. By default, those that
    /// arrive first.
    pub fn from_sources(sources: impl IntoIterator<Item = Vertex>) -> Self {
        let mut anchors: Vec<_> = sources.into_iter().collect();
        anchors.sort_unstable();
        anchors.dedup();
        Self {
            anchors,
            is_backward: false,
            metric: Metric::Foremost,
            window: Window::ALL,
            max_wait: None,
            max_changes: None,
        }
    }

    /// Journeys from every other station to `target`. By default, those that depart last.
    pub fn to_target(target: Vertex) -> Self {
        Self {
            is_backward: true,
            metric: Metric::Latest,
            ..Self::from_sources([target])
        }
    }

    /// Sets what makes a journey the best.
    #[must_use]
    pub fn with_metric(self, metric: Metric) -> Self {
        Self { metric, ..self }
    }

    /// Allows only journeys that both depart and arrive in `window`.
    #[must_use]
    pub fn with_window(self, window: Window) -> Self {
        Self { window, ..self }
    }

    /// Lets a passenger spend at most this long at a station between two legs, off the vehicle.
    ///
    /// A change within a station counts in full. A walk to another does not count, and the
    /// passenger may wait this long both before and after it.
    #[must_use]
    pub fn with_max_wait(self, max_wait: impl Into<Option<u64>>) -> Self {
        let max_wait = max_wait.into();
        Self { max_wait, ..self }
    }

    /// Allows at most this many rides after the first.
    #[must_use]
    pub fn with_max_changes(self, max_changes: impl Into<Option<usize>>) -> Self {
        Self {
            max_changes: max_changes.into(),
            ..self
        }
    }

    /// The same question about one source, or one target.
    pub(super) fn anchored_at(&self, anchor: Vertex) -> Self {
        Self {
            anchors: vec![anchor],
            ..*self
        }
    }

    pub(super) fn is_anchor(&self, station: Vertex) -> bool {
        self.anchors.binary_search(&station).is_ok()
    }

    /// Whether it asks only for earliest arrivals, in the direction in which it is searched.
    pub(super) fn is_plain(&self) -> bool {
        self.searched_metric() == Metric::Foremost
            && self.max_wait.is_none()
            && self.max_changes.is_none()
    }

    /// The metric that ranks journeys the same way in the direction in which it is searched.
    pub(super) fn searched_metric(&self) -> Metric {
        match (self.metric, self.is_backward) {
            (Metric::Foremost, true) => Metric::Latest,
            (Metric::Latest, true) => Metric::Foremost,
            (metric, _) => metric,
        }
    }
}
