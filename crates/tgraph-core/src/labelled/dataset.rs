//! A graph of any kind, with all that its file says about it.

use std::num::NonZeroU64;

use crate::graph::elements::step_of;
use crate::require;
use crate::timetable::{self, Timetable, Walking};
use crate::{
    AnyGraph, AnyGraphRef, Budget, Clock, Error, GraphRef, Labels, Names, Network, Steps, Time,
    TimeUnit, Vertex, WeightedGraph, Window, Zone,
};

/// What a file holds: a graph of any kind, its labels and what its times mean, and perhaps weights
/// and the names that people call its vertices.
///
/// # Examples
///
/// ```
/// use tgraph_core::{Connection, ConnectionGraph, Dataset, Labels, TimeUnit};
///
/// let graph = ConnectionGraph::new(2, vec![Connection::at(0, 1, 480, 60)])?;
/// let dataset = Dataset::new(graph, Labels::numbered(2), TimeUnit::default())?;
/// assert!(dataset.graph().connections().is_some());
/// # Ok::<(), tgraph_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dataset {
    graph: AnyGraph,
    labels: Labels,
    unit: TimeUnit,
    clock: Clock,
    zone: Zone,
    service_start: Option<i64>,
    weights: Option<WeightedGraph>,
    titles: Vec<String>,
    timetable: Option<Box<Timetable>>,
}

impl Dataset {
    /// Puts a graph together with its labels and unit.
    ///
    /// # Errors
    ///
    /// If there is not exactly one label for each vertex.
    pub fn new(graph: impl Into<AnyGraph>, labels: Labels, unit: TimeUnit) -> Result<Self, Error> {
        let dataset = Self::from_checked(graph.into(), labels, unit);
        dataset.check_count("number of labels", dataset.labels.len())?;
        Ok(dataset)
    }

    fn from_checked(graph: AnyGraph, labels: Labels, unit: TimeUnit) -> Self {
        let clock = if unit.has_dates() {
            Clock::Dates
        } else {
            Clock::Unknown
        };
        Self {
            graph,
            labels,
            unit,
            clock,
            zone: Zone::UTC,
            service_start: None,
            weights: None,
            titles: Vec::new(),
            timetable: None,
        }
    }

    fn check_count(&self, name: &'static str, count: usize) -> Result<(), Error> {
        let holds = count == self.graph().vertex_count();
        require(holds, name, count, "the number of vertices")
    }

    /// States what the times mean.
    #[must_use]
    pub fn with_clock(self, clock: Clock) -> Self {
        let unit = self.unit.with_dates(clock == Clock::Dates);
        Self {
            unit,
            clock,
            ..self
        }
    }

    /// States the zone whose clocks its dates and [steps](Self::steps) follow. No time changes.
    #[must_use]
    pub fn with_zone(self, zone: Zone) -> Self {
        Self { zone, ..self }
    }

    /// States the Unix second from which the times of a [service day](Clock::ServiceDay) count.
    #[must_use]
    pub fn with_service_start(self, service_start: Option<i64>) -> Self {
        Self {
            service_start,
            ..self
        }
    }

    /// Takes over all that `other` says of the meaning of its times.
    #[cfg(feature = "io")]
    pub(crate) fn with_times_of(self, other: &Self) -> Self {
        (self.with_clock(other.clock).with_zone(other.zone)).with_service_start(other.service_start)
    }

    /// Adds the same edges with their weights.
    ///
    /// # Errors
    ///
    /// If they are on another number of vertices.
    pub fn with_weights(mut self, weights: WeightedGraph) -> Result<Self, Error> {
        self.check_count("number of weighted vertices", weights.vertex_count())?;
        self.weights = Some(weights);
        Ok(self)
    }

    /// Adds a name for people to each vertex, such as a stop's. They may repeat, or be empty.
    ///
    /// # Errors
    ///
    /// If there is not exactly one for each vertex.
    pub fn with_titles(self, titles: Vec<String>) -> Result<Self, Error> {
        self.check_count("number of titles", titles.len())?;
        let has_any = titles.iter().any(|title| !title.is_empty());
        let titles = if has_any { titles } else { Vec::new() };
        Ok(Self { titles, ..self })
    }

    /// Adds the trips and the rules for changing, by which a passenger rides the graph.
    ///
    /// # Errors
    ///
    /// If the timetable does not have exactly one station for each vertex.
    pub fn with_timetable(mut self, timetable: Timetable) -> Result<Self, Error> {
        self.check_count("number of stations", timetable.station_count())?;
        self.timetable = Some(Box::new(timetable));
        Ok(self)
    }

    /// Sets the time for a change that no rule times, in the unit of the graph's times, and the walks
    /// to near stops. `None` leaves either as it is. Without a timetable, each connection becomes a
    /// ride of its own.
    ///
    /// # Errors
    ///
    /// If the edges are not rides that leave at one time, the radius or the speed is out of range, or
    /// the result would not fit in the memory limit.
    pub fn with_changes(
        mut self,
        change_time: Option<u64>,
        walking: Option<Walking>,
        budget: &Budget,
    ) -> Result<Self, timetable::Error> {
        let stated = self.take_timetable();
        let budget = budget.holding(self.bytes());
        let Some(stated) = stated else {
            let unsuited = || Error::invalid("kind of edge", "contacts", "connections");
            let graph = self.graph().connections().ok_or_else(unsuited)?;
            let rides = Timetable::from_connections(graph, change_time.unwrap_or(0), &budget)?;
            return Ok(self.with_timetable(rides)?);
        };
        let step = stated.step().get();
        let walking = walking.or(stated.walking());
        let mut builder = stated.into_builder();
        builder.set_walking(walking);
        if let Some(steps) = change_time {
            builder.set_change_time(steps.saturating_mul(step));
        }
        let timetable = builder.build(&budget)?;
        // The graph holds the walks too, and their times may have changed.
        if walking.is_some() || !timetable.transfers().is_empty() {
            self.graph = timetable.connections(&budget)?.into();
        }
        Ok(self.with_timetable(timetable)?)
    }

    /// The trips and the rules for changing, if the file has any.
    pub fn timetable(&self) -> Option<&Timetable> {
        self.timetable.as_deref()
    }

    /// Removes the timetable, and leaves the plain graph.
    pub fn take_timetable(&mut self) -> Option<Timetable> {
        self.timetable.take().map(|timetable| *timetable)
    }

    /// The graph.
    pub fn graph(&self) -> AnyGraphRef<'_> {
        self.graph.view()
    }

    /// The labels of the vertices.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The unit of the times.
    pub fn unit(&self) -> TimeUnit {
        self.unit
    }

    /// What the times mean.
    pub fn clock(&self) -> Clock {
        self.clock
    }

    /// The zone whose clocks its dates and steps follow: UTC, unless another was stated.
    pub fn zone(&self) -> Zone {
        self.zone
    }

    /// The Unix second from which the times of a service day count, if the day is known.
    pub fn service_start(&self) -> Option<i64> {
        self.service_start
    }

    /// Which of the file's ticks each of its times stands for.
    pub fn steps(&self) -> Steps {
        Steps::new(self.unit, self.clock, self.zone)
    }

    /// The edges with their weights, if weights were read.
    pub fn weights(&self) -> Option<&WeightedGraph> {
        self.weights.as_ref()
    }

    /// Whether any vertex has a [title](Self::title).
    pub fn has_titles(&self) -> bool {
        !self.titles.is_empty()
    }

    /// The name that people call this vertex, if it has one beside its label.
    pub fn title(&self, vertex: Vertex) -> Option<&str> {
        let title = self.titles.get(vertex.index())?;
        (!title.is_empty()).then_some(title)
    }

    /// About how many bytes of memory it holds: see [`Budget::holding`](crate::Budget::holding).
    pub fn bytes(&self) -> u128 {
        let weights = self.weights().map_or(0, |graph| size_of_val(graph.rows()));
        let titles = self.titles.iter().map(|title| title.len() + 32);
        let timetable = self.timetable().map_or(0, Timetable::bytes);
        self.graph().bytes()
            + self.labels.bytes()
            + timetable
            + (weights + titles.sum::<usize>()) as u128
    }

    /// The labels and unit, for [describing](crate::Describe) an error.
    pub fn names(&self) -> Names<'_> {
        Names::new(&self.labels, self.unit)
    }

    /// The contacts or intervals with their labels and unit, unless the graph has travel times.
    pub fn into_network(self) -> Option<Network> {
        match self.graph {
            AnyGraph::Temporal(graph) => Network::new(graph, self.labels, self.unit).ok(),
            AnyGraph::Connections(_) => None,
        }
    }

    /// The same vertices, with the edges cut to `window`.
    #[must_use]
    pub fn within(self, window: Window) -> Self {
        let graph = match self.graph() {
            AnyGraphRef::Temporal(GraphRef::Contacts(graph)) => graph.within(window).into(),
            AnyGraphRef::Temporal(GraphRef::Intervals(graph)) => graph.within(window).into(),
            AnyGraphRef::Connections(graph) => graph.within(window).into(),
        };
        let weights = self.weights.map(|weights| weights.within(window));
        let timetable = self.timetable.map(|rides| Box::new(rides.within(window)));
        Self {
            graph,
            weights,
            timetable,
            ..self
        }
    }

    /// The data with each time `t`, in ticks, replaced by `floor(t / step)`; or, in a zone, by the
    /// [step](Steps) of its clocks that holds it.
    ///
    /// # Errors
    ///
    /// If this step and an earlier one together exceed 2<sup>64</sup> ticks.
    pub fn coarsened(mut self, step: NonZeroU64) -> Result<Self, Error> {
        let unit = self.unit.coarsened(step)?;
        let old = self.steps();
        let new = Steps::new(unit, self.clock, self.zone);
        let are_plain = old.is_plain() && new.is_plain();
        let coarse = |time: Time| {
            if are_plain {
                step_of(time, step)
            } else {
                held(new.containing(old.start(time.into())))
            }
        };
        let timetable = (self.timetable.take()).map(|rides| rides.coarsened_by(step, coarse));
        Ok(Self {
            unit,
            timetable: timetable.transpose()?.map(Box::new),
            ..self.retimed(coarse)
        })
    }

    /// The edges with each time replaced by what the zone's clocks showed, as if they showed UTC.
    /// Every day is then equally long: a repeated hour lies over its twin, and a skipped hour holds
    /// only the intervals that span it. Any timetable is left out.
    #[must_use]
    pub fn into_local_times(self) -> Self {
        let steps = self.steps();
        let local = self.retimed(|time| held(steps.local(time.into())));
        local.with_zone(Zone::UTC)
    }

    fn retimed(self, new: impl Fn(Time) -> Time) -> Self {
        let graph = match self.graph() {
            AnyGraphRef::Temporal(GraphRef::Contacts(graph)) => graph.retimed(&new).into(),
            AnyGraphRef::Temporal(GraphRef::Intervals(graph)) => graph.retimed(&new).into(),
            AnyGraphRef::Connections(graph) => graph.retimed(&new).into(),
        };
        let weights = self.weights.map(|weights| weights.retimed(&new));
        Self {
            graph,
            weights,
            timetable: None,
            ..self
        }
    }
}

/// The nearest time that a graph can hold.
fn held(time: i128) -> Time {
    time.clamp(Window::ALL.start.into(), Window::ALL.end.into()) as Time
}

impl From<Network> for Dataset {
    fn from(network: Network) -> Self {
        let (graph, labels, unit) = network.into_parts();
        Self::from_checked(graph.into(), labels, unit)
    }
}
