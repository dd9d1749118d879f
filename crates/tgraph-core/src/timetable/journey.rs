//! A passenger's journey, as rides and walks.

use super::{CallId, StopId, Timetable, TripId};
use crate::{Itinerary, Time, Vertex};

/// The part of a run that a passenger rides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ride {
    /// The run's trip.
    pub trip: TripId,
    /// The call at which the ride starts.
    pub board: CallId,
    /// The later call at which it ends.
    pub alight: CallId,
    /// Whether the passenger stayed seated from the ride before, which is no change.
    pub is_in_seat: bool,
}

/// A ride, or a walk between two platforms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Leg {
    /// The platform left.
    pub from: StopId,
    /// The platform reached.
    pub to: StopId,
    /// When the leg starts.
    pub departure: Time,
    /// When it ends.
    pub arrival: Time,
    /// None for a walk.
    pub ride: Option<Ride>,
}

impl Leg {
    /// A walk, which may stay within one station.
    pub fn walk(from: StopId, to: StopId, departure: Time, arrival: Time) -> Self {
        Self {
            from,
            to,
            departure,
            arrival,
            ride: None,
        }
    }

    /// The ride between two calls of one run.
    ///
    /// # Panics
    ///
    /// If the timetable lacks either call.
    pub fn ride(timetable: &Timetable, board: CallId, alight: CallId, is_in_seat: bool) -> Self {
        let first = timetable.call(board);
        let last = timetable.call(alight);
        Self {
            from: first.stop,
            to: last.stop,
            departure: first.departure,
            arrival: last.arrival,
            ride: Some(Ride {
                trip: timetable.run_of(board).trip,
                board,
                alight,
                is_in_seat,
            }),
        }
    }
}

/// Rides and walks, in order. A change at one platform has no leg of its own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Journey {
    legs: Vec<Leg>,
}

impl Journey {
    /// The journey of these legs, which are not checked.
    pub fn new(legs: Vec<Leg>) -> Self {
        Self { legs }
    }

    /// The legs, in order.
    pub fn legs(&self) -> &[Leg] {
        &self.legs
    }

    /// When the first leg starts.
    pub fn departure(&self) -> Option<Time> {
        self.legs.first().map(|leg| leg.departure)
    }

    /// When the last leg ends.
    pub fn arrival(&self) -> Option<Time> {
        self.legs.last().map(|leg| leg.arrival)
    }

    /// How many vehicles the passenger boards after the first.
    pub fn changes(&self) -> usize {
        let rides = self.legs.iter().filter_map(|leg| leg.ride);
        let boardings = rides.filter(|ride| !ride.is_in_seat).count();
        boardings.saturating_sub(1)
    }

    /// The journey as a walk on the stations. An empty journey stays at vertex 0.
    ///
    /// A ride is cut at each call that allows both boarding and alighting, and before an in-seat
    /// transfer if one may alight there. Legs that end in the station where they began are left out.
    ///
    /// # Panics
    ///
    /// If the timetable lacks a stop or a call of the journey.
    pub fn itinerary(&self, timetable: &Timetable) -> Itinerary {
        let Some(first) = self.legs.first() else {
            return Itinerary::new(Vertex::new(0), Vec::new());
        };
        let start = timetable.station_of(first.from);
        let mut hops: Vec<crate::Leg> = Vec::new();
        let mut add = |to, departure, arrival| {
            let from = hops.last().map_or(start, |last| last.to);
            let to = timetable.station_of(to);
            if from != to {
                hops.push(crate::Leg::new(from, to, departure, arrival));
            }
        };
        // When the vehicle left the last cut, if it has passed a junction since.
        let mut under_way = None;
        for (position, leg) in self.legs.iter().enumerate() {
            let mut departure = under_way.take().unwrap_or(leg.departure);
            if let Some(ride) = leg.ride {
                for id in ride.board.index() + 1..ride.alight.index() {
                    let call = timetable.call(CallId::new(id));
                    if call.may_board && call.may_alight {
                        add(call.stop, departure, call.arrival);
                        departure = call.departure;
                    }
                }
                let next = self.legs.get(position + 1).and_then(|next| next.ride);
                if next.is_some_and(|it| it.is_in_seat) && !timetable.call(ride.alight).may_alight {
                    under_way = Some(departure);
                    continue;
                }
            }
            add(leg.to, departure, leg.arrival);
        }
        Itinerary::new(start, hops)
    }
}
