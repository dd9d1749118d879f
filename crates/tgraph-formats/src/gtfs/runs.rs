//! The runs of each trip: one for each service day and each departure of a headway.

use tgraph_core::Time;
use tgraph_core::io::Error;
use tgraph_core::timetable;

use super::Schedule;
use super::calls::Call;
use super::tally::Tally;
use super::trips::TripRow;

/// A trip that has at least one run.
pub(super) struct Runs<'a> {
    pub trip: TripRow,
    /// At least two, as the feed times them.
    pub calls: &'a [Call],
    /// What each run adds to those times, in rising order.
    pub shifts: Vec<Time>,
    /// How many of the runs belong to earlier days.
    pub earlier: u64,
}

/// The trips that run. Their calls are counted against the memory limit before they are repeated.
pub(super) fn all<'a>(
    schedule: &'a Schedule,
    tally: &mut Tally<'_>,
) -> Result<Vec<Runs<'a>>, Error> {
    let mut all = Vec::new();
    for calls in schedule.calls.by_trip() {
        let [first, .., _] = calls else { continue };
        let last_departure = calls[calls.len() - 2].departure;
        let trip = schedule.trips.get(first.trip);
        let last_time = trip.last_time(first.departure, last_departure);
        let earlier_days = schedule.days.earlier(trip, last_time);
        let own_days = schedule.days.own(trip);

        let shifts_on = |&origin: &Time| {
            let starts = trip.starts(first.departure);
            starts.map(move |start| origin + Time::from(start) - Time::from(first.departure))
        };
        // An earlier day counts whole, which also bounds the work of picking its last runs.
        let most_runs = trip.runs_per_day() * (earlier_days.len() + own_days.len()) as u128;
        tally.hold::<timetable::Call>(most_runs * calls.len() as u128)?;
        let mut shifts: Vec<Time> = (earlier_days.iter().flat_map(shifts_on))
            .filter(|shift| shift + Time::from(last_departure) >= 0)
            .collect();
        let earlier = shifts.len() as u64;
        shifts.extend(own_days.iter().flat_map(shifts_on));
        shifts.sort_unstable();
        if !shifts.is_empty() {
            all.push(Runs {
                trip: first.trip,
                calls,
                shifts,
                earlier,
            });
        }
    }
    Ok(all)
}
