//! The rules for changing: transfers.txt.

use tgraph_core::io::Error;
use tgraph_core::timetable::TransferKind;

use super::files::Feed;
use super::routes::RouteRow;
use super::rows::{Column, Rows};
use super::stops::{StopRow, Stops};
use super::tally::Tally;
use super::trips::{TripRow, Trips};

pub(super) const TIMED: u32 = 1;
pub(super) const FORBIDDEN: u32 = 3;
const IN_SEAT: u32 = 4;
/// Passengers must alight and board again, which is an ordinary change.
pub(super) const NOT_IN_SEAT: u32 = 5;

/// The rows of transfers.txt, whichever days they are about.
#[derive(Default)]
pub(super) struct Transfers {
    pub changes: Vec<Change>,
    /// From one trip to the next.
    pub in_seat: Vec<[TripRow; 2]>,
}

/// A row of type 0 to 3. Its arrays hold the side from which one changes, and the side to which.
pub(super) struct Change {
    pub stops: [StopRow; 2],
    pub vehicles: [Vehicles; 2],
    pub kind: TransferKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Vehicles {
    Any,
    Route(RouteRow),
    Trip(TripRow),
}

/// The columns of one side of a transfer.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub stop: Column,
    pub route: Column,
    pub trip: Column,
}

pub(super) struct Columns {
    pub from: Side,
    pub to: Side,
    pub kind: Column,
    pub time: Column,
}

impl Columns {
    pub(super) fn of(rows: &Rows) -> Self {
        let side = |stop, route, trip| Side {
            stop: rows.optional(stop),
            route: rows.optional(route),
            trip: rows.optional(trip),
        };
        Self {
            from: side("from_stop_id", "from_route_id", "from_trip_id"),
            to: side("to_stop_id", "to_route_id", "to_trip_id"),
            kind: rows.optional("transfer_type"),
            time: rows.optional("min_transfer_time"),
        }
    }
}

impl Side {
    /// A row with both a trip and a route is about the trip.
    fn vehicles(self, row: &Rows, trips: &Trips) -> Result<Vehicles, Error> {
        let mut vehicles = Vehicles::Any;
        if !row.cell(self.route).is_empty() {
            vehicles = Vehicles::Route(trips.routes.named(row, self.route)?);
        }
        if !row.cell(self.trip).is_empty() {
            vehicles = Vehicles::Trip(trips.named(row, self.trip)?);
        }
        Ok(vehicles)
    }
}

impl Transfers {
    pub(super) fn read(
        feed: &Feed<'_>,
        stops: &Stops,
        trips: &Trips,
        tally: &mut Tally<'_>,
    ) -> Result<Self, Error> {
        let mut transfers = Self::default();
        let Some(mut rows) = feed.optional("transfers.txt")? else {
            return Ok(transfers);
        };
        let columns = Columns::of(&rows);
        let Columns { from, to, .. } = columns;
        let mut incomplete = 0;
        tally.each_row(&mut rows, |row, tally| {
            let code = row.code(columns.kind, NOT_IN_SEAT)?;
            let vehicles = [from.vehicles(row, trips)?, to.vehicles(row, trips)?];
            tally.hold::<Change>(2)?;
            if code >= IN_SEAT {
                // Such a row joins the ends of two trips, and need not name their stops.
                for stop in [from.stop, to.stop] {
                    if !row.cell(stop).is_empty() {
                        stops.named(row, stop)?;
                    }
                }
                match vehicles {
                    _ if code == NOT_IN_SEAT => {}
                    [Vehicles::Trip(from), Vehicles::Trip(to)] => {
                        transfers.in_seat.push([from, to]);
                    }
                    _ => incomplete += 1,
                }
                return Ok(());
            }
            let stops = [stops.named(row, from.stop)?, stops.named(row, to.stop)?];
            let kind = match code {
                TIMED => TransferKind::Timed,
                FORBIDDEN => TransferKind::Forbidden,
                _ => TransferKind::Minimum(row.number(columns.time)?.map(u64::from)),
            };
            transfers.changes.push(Change {
                stops,
                vehicles,
                kind,
            });
            Ok(())
        })?;
        let what = "left out for lacking a from_trip_id or a to_trip_id";
        tally.warn(incomplete, "in-seat transfer", what);
        Ok(transfers)
    }
}
