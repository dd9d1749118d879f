//! The steps of a walk, in labels and times.

use std::{fmt, io};

use serde::{Deserialize, Serialize};
use tgraph_core::{Itinerary, Leg, Vertex};

use super::{Cell, Table};
use crate::Result;
use crate::load::{Graph, Label};
use crate::quantity::Moment;

/// The crossing of one edge.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// The vertex left.
    pub from: Label,
    /// The vertex entered.
    pub to: Label,
    /// When it is left.
    pub time: Moment,
    /// When the other is entered, in a graph with travel times.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arrival: Option<Moment>,
}

impl Step {
    pub(crate) fn all(walk: &Itinerary, graph: &Graph) -> Vec<Self> {
        let (scale, travels) = (
            graph.scale(),
            graph.dataset().graph().connections().is_some(),
        );
        let rows = walk.legs().iter().map(|leg| Self {
            from: graph.label(leg.from),
            to: graph.label(leg.to),
            time: scale.moment(leg.departure),
            arrival: travels.then(|| scale.moment(leg.arrival)),
        });
        rows.collect()
    }

    /// The walk by ids and ticks. A step with no arrival takes no time.
    pub(crate) fn itinerary(start: Vertex, steps: &[Self], graph: &Graph) -> Result<Itinerary> {
        let legs = steps.iter().map(|step| {
            Ok(Leg::new(
                graph.vertex(step.from.as_str())?,
                graph.vertex(step.to.as_str())?,
                graph.scale().time_of(step.time)?,
                graph.scale().time_of(step.arrival.unwrap_or(step.time))?,
            ))
        });
        Ok(Itinerary::new(start, legs.collect::<Result<_>>()?))
    }

    pub(crate) fn write_table(steps: &[Self], table: &mut dyn Table) -> io::Result<()> {
        let width = 3 + usize::from(steps.iter().any(|step| step.arrival.is_some()));
        table.header(&["from", "to", "time", "arrival"][..width])?;
        steps.iter().try_for_each(|step| {
            let cells = [
                Cell::Label(&step.from),
                Cell::Label(&step.to),
                Cell::Moment(step.time),
                Cell::Moment(step.arrival.unwrap_or(step.time)),
            ];
            table.row(&cells[..width])
        })
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} -> {} at {}", self.from, self.to, self.time)?;
        (self.arrival).map_or(Ok(()), |arrival| write!(f, ", arriving {arrival}"))
    }
}
