//! `reach --profile`: the journeys between two ends that no other beats.

use std::{fmt, io};

use serde::{Deserialize, Serialize};

use super::router::Found;
use crate::quantity::{Moment, count};
use crate::result::{Cell, Leg, Table};

/// A journey that no other beats on departure, arrival and changes.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Journey {
    /// When it leaves the source.
    pub departure: Moment,
    /// When it reaches the target.
    pub arrival: Moment,
    /// How many vehicles are boarded after the first.
    pub changes: usize,
    /// Its rides and walks.
    #[serde(default)]
    pub legs: Vec<Leg>,
}

impl Journey {
    /// None for an empty journey.
    pub(super) fn of(found: Found, changes: usize) -> Option<Self> {
        let legs = found.legs?;
        Some(Self {
            departure: legs.first()?.departure,
            arrival: legs.last()?.arrival,
            changes,
            legs,
        })
    }

    pub(super) fn write_table(profile: &[Self], table: &mut dyn Table) -> io::Result<()> {
        table.header(&["departure", "arrival", "changes"])?;
        profile.iter().try_for_each(|journey| {
            table.row(&[
                Cell::Moment(journey.departure),
                Cell::Moment(journey.arrival),
                Cell::count(journey.changes),
            ])
        })
    }
}

/// Its times and changes, and the routes that it takes.
impl fmt::Display for Journey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let changes = count(self.changes, "change");
        write!(f, "{} -> {}, {changes}", self.departure, self.arrival)?;
        let routes: Vec<_> = (self.legs.iter())
            .filter_map(|leg| leg.route_name.as_deref().or(leg.route.as_deref()))
            .collect();
        if routes.is_empty() {
            return Ok(());
        }
        write!(f, ", by {}", routes.join(" and "))
    }
}
