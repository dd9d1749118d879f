//! A timetable on some of its stations.

use super::{
    Builder, Call, Error, InSeat, Pathway, Place, Scope, Stop, StopId, Timetable, Transfer, TripId,
};
use crate::{Budget, Vertex};

/// Which ends of its run a piece has kept. Only those can be the ends of an in-seat transfer.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Ends {
    first: bool,
    last: bool,
}

const BOTH_ENDS: Ends = Ends {
    first: true,
    last: true,
};

struct Subset<'a> {
    whole: &'a Timetable,
    stations: &'a [Option<Vertex>],
    stops: Vec<Option<StopId>>,
    /// What each trip has become. One with an in-seat transfer has a copy for each kind of piece.
    trips: Vec<Vec<(Ends, TripId)>>,
    builder: Builder,
}

impl Timetable {
    /// The timetable on the `count` stations that `stations` gives a new number.
    ///
    /// A run is cut in two wherever it serves another station, as a graph loses the edges there.
    pub(crate) fn subset(
        &self,
        stations: &[Option<Vertex>],
        count: usize,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut builder = Builder::new(count);
        builder.set_change_time(self.change_time());
        builder.set_walking(self.walking());
        builder.set_window(self.window());
        builder.set_walk_hours(self.walk_hours());
        builder.set_step(self.step());
        for route in self.routes() {
            builder.add_route(route.clone());
        }
        let mut add_stop = |stop: &Stop| {
            let station = stations[stop.station.index()]?;
            Some(builder.add_stop(Stop {
                station,
                ..stop.clone()
            }))
        };
        let mut subset = Subset {
            whole: self,
            stations,
            stops: self.stops().iter().map(&mut add_stop).collect(),
            trips: vec![Vec::new(); self.trips().len()],
            builder,
        };
        subset.add_runs();
        subset.add_rules();
        subset.builder.build(&budget.holding(self.bytes()))
    }
}

impl Subset<'_> {
    fn add_runs(&mut self) {
        let mut is_linked = vec![false; self.trips.len()];
        for transfer in self.whole.in_seat_transfers() {
            is_linked[transfer.from.index()] = true;
            is_linked[transfer.to.index()] = true;
        }
        for run in self.whole.runs() {
            let mut piece = Vec::new();
            let mut first = true;
            for (index, call) in run.calls.iter().enumerate() {
                let stop = self.stops[call.stop.index()];
                piece.extend(stop.map(|stop| Call { stop, ..*call }));
                let is_last = index + 1 == run.calls.len();
                let is_served = call.may_board || call.may_alight;
                let is_cut = stop.is_none() && (is_served || index == 0 || is_last);
                if is_cut || is_last {
                    let ends = Ends {
                        first,
                        last: !is_cut,
                    };
                    let is_linked = is_linked[run.trip.index()];
                    self.add_piece(run.trip, if is_linked { ends } else { BOTH_ENDS }, &piece);
                    piece.clear();
                    first = false;
                }
            }
        }
    }

    fn add_piece(&mut self, trip: TripId, ends: Ends, calls: &[Call]) {
        if calls.len() < 2 {
            return;
        }
        let copies = &mut self.trips[trip.index()];
        let known = copies.iter().find(|(kept, _)| *kept == ends).copied();
        let (_, copy) = known.unwrap_or_else(|| {
            let copy = (self.builder).add_trip(self.whole.trips()[trip.index()].clone());
            copies.push((ends, copy));
            (ends, copy)
        });
        self.builder.add_run(copy, calls.iter().copied());
    }

    fn add_rules(&mut self) {
        for transfer in self.whole.transfers() {
            let [Some(from), Some(to)] = [transfer.from, transfer.to].map(|it| self.place(it))
            else {
                continue;
            };
            for from_scope in self.scopes(transfer.from_scope) {
                for to_scope in self.scopes(transfer.to_scope) {
                    self.builder.add_transfer(Transfer {
                        from,
                        to,
                        from_scope,
                        to_scope,
                        kind: transfer.kind,
                    });
                }
            }
        }
        for transfer in self.whole.in_seat_transfers() {
            for &(from_ends, from) in &self.trips[transfer.from.index()] {
                for &(to_ends, to) in &self.trips[transfer.to.index()] {
                    if from_ends.last && to_ends.first {
                        self.builder.add_in_seat(InSeat::new(from, to));
                    }
                }
            }
        }
        for way in self.whole.pathways() {
            if let [Some(from), Some(to)] = [way.from, way.to].map(|end| self.stops[end.index()]) {
                self.builder.add_pathway(Pathway::new(from, to, way.time));
            }
        }
    }

    fn place(&self, place: Place) -> Option<Place> {
        match place {
            Place::Stop(stop) => self.stops[stop.index()].map(Place::Stop),
            Place::Station(station) => self.stations[station.index()].map(Place::Station),
        }
    }

    fn scopes(&self, scope: Scope) -> Vec<Scope> {
        match scope {
            Scope::Trip(trip) => {
                let copies = self.trips[trip.index()].iter();
                copies.map(|&(_, copy)| Scope::Trip(copy)).collect()
            }
            Scope::Any | Scope::Route(_) => vec![scope],
        }
    }
}
