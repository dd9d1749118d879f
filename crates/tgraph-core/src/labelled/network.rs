//! A graph together with its labels and time unit.

use std::mem;
use std::num::NonZeroU64;

use crate::{
    Contact, ContactGraph, Error, Interval, IntervalGraph, Labels, Names, TemporalGraph, Time,
    TimeUnit, Vertex,
};

/// A graph with a label for every vertex and the unit of its times.
///
/// It is a [`Dataset`](crate::Dataset) that is known to hold contacts or intervals, without a clock,
/// weights or titles. Prefer that type, which can hold all that a file says: `Dataset::from` and
/// [`into_network`](crate::Dataset::into_network) convert without copying.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Network {
    graph: TemporalGraph,
    labels: Labels,
    unit: TimeUnit,
}

impl Network {
    /// Puts the three parts together.
    ///
    /// # Errors
    ///
    /// If there is not exactly one label for each vertex.
    pub fn new(
        graph: impl Into<TemporalGraph>,
        labels: Labels,
        unit: TimeUnit,
    ) -> Result<Self, Error> {
        let graph = graph.into();
        if labels.len() != graph.view().vertex_count() {
            return Err(Error::invalid(
                "number of labels",
                labels.len(),
                "the number of vertices",
            ));
        }
        Ok(Self {
            graph,
            labels,
            unit,
        })
    }

    /// The graph with its ids as labels, and whole numbers as times.
    pub fn numbered(graph: impl Into<TemporalGraph>) -> Self {
        let graph = graph.into();
        let labels = Labels::numbered(graph.view().vertex_count());
        Self {
            graph,
            labels,
            unit: TimeUnit::default(),
        }
    }

    /// The graph.
    pub fn graph(&self) -> &TemporalGraph {
        &self.graph
    }

    /// The labels of the vertices.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The unit of the times.
    pub fn unit(&self) -> TimeUnit {
        self.unit
    }

    /// The labels and unit, for [describing](crate::Describe) an error.
    pub fn names(&self) -> Names<'_> {
        Names::new(&self.labels, self.unit)
    }

    /// Takes the network apart.
    pub fn into_parts(self) -> (TemporalGraph, Labels, TimeUnit) {
        (self.graph, self.labels, self.unit)
    }

    /// The network with each time `t`, in ticks, replaced by `floor(t / step)`.
    ///
    /// # Errors
    ///
    /// If this step and an earlier one together exceed 2<sup>64</sup> ticks.
    pub fn coarsened(self, step: NonZeroU64) -> Result<Self, Error> {
        let unit = self.unit.coarsened(step)?;
        let graph = self.graph.coarsened(step);
        Ok(Self {
            graph,
            labels: self.labels,
            unit,
        })
    }
}

/// Builds a [`Network`] from labelled edges. It holds intervals if any was added, else contacts.
///
/// # Examples
///
/// ```
/// use tgraph_core::NetworkBuilder;
///
/// let network = NetworkBuilder::new().contact("ann", "bo", 5).interval("bo", "cy", 7, 9).build()?;
/// assert_eq!(network.graph().view().contact_count(), 4);
/// # Ok::<(), tgraph_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct NetworkBuilder {
    labels: Labels,
    contacts: Vec<Contact>,
    intervals: Vec<Interval>,
}

impl NetworkBuilder {
    /// A builder with no vertices.
    pub fn new() -> Self {
        Self::default()
    }

    /// The vertex with this label, which is added if it is new.
    pub fn vertex(&mut self, label: &str) -> Vertex {
        self.labels.intern(label)
    }

    /// Adds an edge that is present at `time`.
    pub fn contact(&mut self, u: &str, v: &str, time: Time) -> &mut Self {
        let contact = Contact::new(self.vertex(u), self.vertex(v), time);
        self.contacts.push(contact);
        self
    }

    /// Adds an edge that is present from `start` to `end`.
    pub fn interval(&mut self, u: &str, v: &str, start: Time, end: Time) -> &mut Self {
        let interval = Interval::new(self.vertex(u), self.vertex(v), start, end);
        self.intervals.push(interval);
        self
    }

    /// Builds the network, and leaves the builder empty.
    ///
    /// # Errors
    ///
    /// As for [`IntervalGraph::new`].
    pub fn build(&mut self) -> Result<Network, Error> {
        let Self {
            labels,
            contacts,
            mut intervals,
        } = mem::take(self);
        let graph: TemporalGraph = if intervals.is_empty() {
            ContactGraph::new(labels.len(), contacts)?.into()
        } else {
            intervals.extend(contacts.into_iter().map(Interval::from));
            IntervalGraph::new(labels.len(), intervals)?.into()
        };
        Network::new(graph, labels, TimeUnit::default())
    }
}
