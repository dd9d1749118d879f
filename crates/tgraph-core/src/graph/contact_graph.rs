//! Graphs whose edges are present at single times.

use std::num::NonZeroU64;
use std::ops::Range;

use crate::graph::contact_sort::sort_and_merge;
use crate::graph::elements::{Directions, check_counts, check_edge, step_of};
use crate::{Contact, Error, Interval, IntervalGraph, Time, Vertex, Window};

/// A temporal graph held as its contacts, in time order, at 17 bytes each.
///
/// The graph is undirected: loops are dropped, and repeats are merged whichever way round they were
/// written. It remembers those ways, for [directed](crate::Rules::with_directed) journeys.
///
/// # Examples
///
/// ```
/// use tgraph_core::{Contact, ContactGraph};
///
/// let graph = ContactGraph::from_triples([(2, 1, 9), (0, 1, 5), (1, 2, 9)])?;
/// assert_eq!(graph.contacts(), [Contact::new(0, 1, 5), Contact::new(1, 2, 9)]);
/// # Ok::<(), tgraph_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ContactGraph {
    vertex_count: usize,
    contacts: Vec<Contact>,
    directions: Vec<Directions>,
}

impl ContactGraph {
    /// The graph with these contacts, given in any order.
    ///
    /// # Errors
    ///
    /// If a vertex is not below `vertex_count`, a time lies outside [`Window::ALL`], or there are
    /// 2<sup>31</sup> vertices or contacts.
    pub fn new(vertex_count: usize, contacts: Vec<Contact>) -> Result<Self, Error> {
        Self::noting_order(vertex_count, contacts).map(|(graph, _)| graph)
    }

    /// As [`new`](Self::new), and whether the contacts came in time order. One pass learns that and
    /// checks them, since they seldom fit in a cache.
    pub(crate) fn noting_order(
        vertex_count: usize,
        contacts: Vec<Contact>,
    ) -> Result<(Self, bool), Error> {
        check_counts(vertex_count, contacts.len())?;
        let mut is_in_order = true;
        let mut last_time = Time::MIN;
        for &contact in &contacts {
            check_edge(contact.into(), vertex_count)?;
            is_in_order &= last_time <= contact.time;
            last_time = contact.time;
        }
        Ok((
            Self::sorting(vertex_count, contacts, is_in_order),
            is_in_order,
        ))
    }

    /// The graph with these `(u, v, time)` contacts, and vertices up to the largest id.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn from_triples(
        triples: impl IntoIterator<Item = (u32, u32, Time)>,
    ) -> Result<Self, Error> {
        let contacts: Vec<_> = triples
            .into_iter()
            .map(|(u, v, time)| Contact::new(u, v, time))
            .collect();
        let largest = contacts
            .iter()
            .map(|contact| contact.u.max(contact.v))
            .max();
        Self::new(
            largest.map_or(0, |vertex| vertex.index().saturating_add(1)),
            contacts,
        )
    }

    pub(crate) fn from_checked(vertex_count: usize, contacts: Vec<Contact>) -> Self {
        let is_in_order = contacts.is_sorted_by_key(|contact| contact.time);
        Self::sorting(vertex_count, contacts, is_in_order)
    }

    fn sorting(vertex_count: usize, mut contacts: Vec<Contact>, is_in_order: bool) -> Self {
        let directions = sort_and_merge(&mut contacts, is_in_order);
        Self {
            vertex_count,
            contacts,
            directions,
        }
    }

    /// The graph with contacts that must already be as [`contacts`](Self::contacts) returns them.
    #[cfg(feature = "io")]
    pub(crate) fn from_sorted(
        vertex_count: usize,
        contacts: Vec<Contact>,
        directions: Vec<Directions>,
    ) -> Result<Self, Error> {
        check_counts(vertex_count, contacts.len())?;
        if !crate::graph::contact_sort::is_canonical(&contacts, vertex_count) {
            return Err(Error::invalid(
                "list of contacts",
                "irregular",
                "sorted, distinct and in range",
            ));
        }
        Ok(Self {
            vertex_count,
            contacts,
            directions,
        })
    }

    /// How many vertices there are, isolated ones included.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// The distinct contacts, each with `u < v`, sorted by time, then `u`, then `v`.
    pub fn contacts(&self) -> &[Contact] {
        &self.contacts
    }

    /// The contacts in time order, once for each direction in which they were written.
    pub fn arcs(&self) -> impl Iterator<Item = Contact> {
        self.arcs_in(0..self.contacts.len(), true)
    }

    /// The first and last time of any contact.
    pub fn lifetime(&self) -> Option<Window> {
        Some(Window::new(
            self.contacts.first()?.time,
            self.contacts.last()?.time,
        ))
    }

    /// Whether `u` and `v` are in contact at `time`, in either direction.
    pub fn contains(&self, u: Vertex, v: Vertex, time: Time) -> bool {
        self.contacts
            .binary_search(&Contact::new(u, v, time).normalized())
            .is_ok()
    }

    pub(crate) fn contains_arc(&self, arc: Contact) -> bool {
        let found = self.contacts.binary_search(&arc.normalized());
        found.is_ok_and(|index| self.directions[index].includes(Directions::of(arc)))
    }

    /// The ways in which the contact at this position may be crossed.
    #[inline]
    pub(crate) fn ways(&self, index: usize, directed: bool) -> Directions {
        if directed {
            self.directions[index]
        } else {
            Directions::BOTH
        }
    }

    /// Each way across the contacts at these positions.
    #[inline]
    pub(crate) fn arcs_in(
        &self,
        range: Range<usize>,
        directed: bool,
    ) -> impl Iterator<Item = Contact> {
        range.flat_map(move |index| self.ways(index, directed).orient(self.contacts[index]))
    }

    /// The positions of each set of simultaneous contacts in `window`.
    pub(crate) fn snapshot_ranges(&self, window: Window) -> impl Iterator<Item = Range<usize>> {
        let range = self.range(window);
        let mut end = range.start;
        self.contacts[range]
            .chunk_by(|a, b| a.time == b.time)
            .map(move |snapshot| {
                end += snapshot.len();
                end - snapshot.len()..end
            })
    }

    /// The most contacts that share a time in `window`.
    pub(crate) fn largest_snapshot(&self, window: Window) -> usize {
        (self.snapshot_ranges(window).map(|range| range.len()).max()).unwrap_or(0)
    }

    /// The positions of the contacts in `window`.
    pub(crate) fn range(&self, window: Window) -> Range<usize> {
        let first = self
            .contacts
            .partition_point(|contact| contact.time < window.start);
        first..first + self.contacts[first..].partition_point(|contact| contact.time <= window.end)
    }

    /// The same vertices, with the contacts in `window` alone.
    #[must_use]
    pub fn within(&self, window: Window) -> Self {
        let range = self.range(window);
        Self {
            vertex_count: self.vertex_count,
            contacts: self.contacts[range.clone()].to_vec(),
            directions: self.directions[range].to_vec(),
        }
    }

    /// The graph with each time `t` replaced by `floor(t / step)`.
    #[must_use]
    pub fn coarsened(&self, step: NonZeroU64) -> Self {
        self.retimed(|time| step_of(time, step))
    }

    /// The graph with each time `t` replaced by `new(t)`, which must be one that a graph can hold.
    pub(crate) fn retimed(&self, new: impl Fn(Time) -> Time) -> Self {
        let arcs = self.arcs().map(|arc| Contact {
            time: new(arc.time),
            ..arc
        });
        Self::from_checked(self.vertex_count, arcs.collect())
    }

    /// See [`AnyGraphRef::mirrored`](crate::AnyGraphRef::mirrored).
    pub(crate) fn mirrored(&self) -> Self {
        let mut contacts = Vec::with_capacity(self.contacts.len());
        let mut directions = Vec::with_capacity(self.contacts.len());
        let mut end = self.contacts.len();
        for snapshot in self.contacts.chunk_by(|a, b| a.time == b.time).rev() {
            let ways = &self.directions[end - snapshot.len()..end];
            contacts.extend(snapshot.iter().map(|c| Contact::new(c.u, c.v, !c.time)));
            directions.extend(ways.iter().map(|ways| ways.reversed()));
            end -= snapshot.len();
        }
        Self {
            vertex_count: self.vertex_count,
            contacts,
            directions,
        }
    }

    /// The same graph, with runs of consecutive contacts joined into intervals.
    pub fn to_intervals(&self) -> IntervalGraph {
        IntervalGraph::from_checked(self.vertex_count, self.arcs().map(Interval::from).collect())
    }
}
