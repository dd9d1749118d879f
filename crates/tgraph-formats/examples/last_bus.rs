//! How late can one leave the theatre and still get home? Reads a small GTFS feed to find out.

use std::error::Error;
use std::fs;

use tgraph_formats::Opener;
use tgraph_formats::tgraph_core::Budget;
use tgraph_formats::tgraph_core::timetable::Query;

const FEED: [(&str, &str); 4] = [
    (
        "stops.txt",
        "stop_id,stop_name\nT,Theatre\nM,Market\nH,Home\n",
    ),
    (
        "calendar_dates.txt",
        "service_id,date,exception_type\nweek,20240516,1\nweek,20240517,1\nnight,20240517,1\n",
    ),
    (
        "trips.txt",
        "trip_id,service_id\ntram,week\nlate-tram,week\nbus,week\nnight-bus,night\n",
    ),
    (
        "stop_times.txt",
        "trip_id,stop_sequence,stop_id,arrival_time,departure_time
         tram,1,T,22:10:00,22:10:00
         tram,2,M,22:25:00,22:25:00
         late-tram,1,T,23:50:00,23:50:00
         late-tram,2,M,24:05:00,24:05:00
         bus,1,M,22:30:00,22:30:00
         bus,2,H,22:50:00,22:50:00
         night-bus,1,M,24:30:00,24:30:00
         night-bus,2,H,24:55:00,24:55:00",
    ),
];

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    for (name, rows) in FEED {
        fs::write(folder.path().join(name), rows)?;
    }
    for (day, date) in [("Thursday", "2024-05-16"), ("Friday", "2024-05-17")] {
        let opener = Opener::default().with_date(date.parse()?);
        let (feed, _) = opener.read_path(folder.path())?;
        // The feed times no changes, so allow three minutes for each.
        let feed = feed.with_changes(Some(180), None, &Budget::new())?;
        let stop = |id| feed.labels().vertex(id).ok_or("the stop has no service");
        let timetable = feed.timetable().ok_or("the feed has no trips")?;
        let departures = timetable.search(&Query::to_target(stop("H")?), &Budget::new())?;
        let theatre = stop("T")?;
        let from_theatre = departures.iter().find(|&&(stop, _)| stop == theatre);
        let (_, latest) = from_theatre.ok_or("there is no way home")?;
        println!(
            "On {day}, leave by {}:{:02}.",
            latest / 3600,
            latest / 60 % 60
        );
    }
    Ok(())
}
