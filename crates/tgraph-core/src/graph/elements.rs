//! Vertices, and the two kinds of edge.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Error, Time, Window};

/// A vertex: a dense id, counted from zero. Its name is kept apart, in [`Labels`](crate::Labels).
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(transparent)]
pub struct Vertex(u32);

impl Vertex {
    /// The most vertices that a graph may have.
    pub const MAX_COUNT: usize = i32::MAX as usize;

    /// The vertex with this id.
    #[inline]
    pub const fn new(id: u32) -> Self {
        Self(id)
    }

    /// The vertex at this position. A position beyond `u32` gives a vertex that no graph has.
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(u32::try_from(index).unwrap_or(u32::MAX))
    }

    /// The id.
    #[inline]
    pub const fn id(self) -> u32 {
        self.0
    }

    /// The id, as a position in a table of vertices.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<u32> for Vertex {
    fn from(id: u32) -> Self {
        Self(id)
    }
}

impl fmt::Display for Vertex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// An edge that is present at one time. Contacts are ordered by time, then `u`, then `v`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Contact {
    /// When the edge is present.
    pub time: Time,
    /// One end: the sender, where direction matters.
    pub u: Vertex,
    /// The other end.
    pub v: Vertex,
}

impl Contact {
    /// The edge between `u` and `v` at `time`.
    #[inline]
    pub fn new(u: impl Into<Vertex>, v: impl Into<Vertex>, time: Time) -> Self {
        Self {
            time,
            u: u.into(),
            v: v.into(),
        }
    }

    #[inline]
    pub(crate) fn reversed(self) -> Self {
        Self::new(self.v, self.u, self.time)
    }

    /// The same contact with its smaller end first.
    #[inline]
    pub(crate) fn normalized(self) -> Self {
        Self::new(self.u.min(self.v), self.u.max(self.v), self.time)
    }
}

/// An edge that is present at every time from `start` to `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Interval {
    /// One end: the sender, where direction matters.
    pub u: Vertex,
    /// The other end.
    pub v: Vertex,
    /// The first time at which the edge is present.
    pub start: Time,
    /// The last time at which the edge is present.
    pub end: Time,
}

impl Interval {
    /// The edge between `u` and `v`, from `start` to `end`.
    #[inline]
    pub fn new(u: impl Into<Vertex>, v: impl Into<Vertex>, start: Time, end: Time) -> Self {
        Self {
            u: u.into(),
            v: v.into(),
            start,
            end,
        }
    }

    /// The times at which the edge is present.
    #[inline]
    pub fn window(self) -> Window {
        Window::new(self.start, self.end)
    }
}

impl From<Contact> for Interval {
    fn from(contact: Contact) -> Self {
        Self::new(contact.u, contact.v, contact.time, contact.time)
    }
}

/// The ways in which a normalized contact was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Directions(u8);

impl Directions {
    pub(crate) const FORWARD: Self = Self(1);
    pub(crate) const BACKWARD: Self = Self(2);
    pub(crate) const BOTH: Self = Self(3);

    #[inline]
    pub(crate) fn of(written: Contact) -> Self {
        if written.u < written.v {
            Self::FORWARD
        } else {
            Self::BACKWARD
        }
    }

    #[inline]
    pub(crate) fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn reversed(self) -> Self {
        Self(self.0 >> 1 | (self.0 & 1) << 1)
    }

    #[inline]
    pub(crate) fn includes(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// The normalized `contact` in each of these directions.
    #[inline]
    pub(crate) fn orient(self, contact: Contact) -> impl Iterator<Item = Contact> {
        let forward = self.includes(Self::FORWARD).then_some(contact);
        forward
            .into_iter()
            .chain(self.includes(Self::BACKWARD).then_some(contact.reversed()))
    }
}

/// Edges are indexed by `u32`, and each is listed at both of its ends.
pub(crate) const MAX_EDGES: usize = i32::MAX as usize;

pub(crate) fn check_counts(vertex_count: usize, edge_count: usize) -> Result<(), Error> {
    if vertex_count > Vertex::MAX_COUNT {
        return Err(Error::invalid(
            "number of vertices",
            vertex_count,
            "below 2^31",
        ));
    }
    if edge_count > MAX_EDGES {
        return Err(Error::invalid("number of edges", edge_count, "below 2^31"));
    }
    Ok(())
}

#[inline]
pub(crate) fn check_edge(edge: Interval, vertex_count: usize) -> Result<(), Error> {
    let vertex = edge.u.max(edge.v);
    if vertex.index() >= vertex_count {
        return Err(Error::UnknownVertex {
            vertex,
            vertex_count,
        });
    }
    if edge.start > edge.end {
        return Err(Error::StartAfterEnd { interval: edge });
    }
    match [edge.start, edge.end]
        .into_iter()
        .find(|&time| !Window::ALL.contains(time))
    {
        Some(time) => Err(Error::TimeOutOfRange { time }),
        None => Ok(()),
    }
}

/// `floor(time / step)`.
pub(crate) fn step_of(time: Time, step: std::num::NonZeroU64) -> Time {
    match Time::try_from(step.get()) {
        Ok(step) => time.div_euclid(step),
        Err(_) => -Time::from(time < 0),
    }
}
