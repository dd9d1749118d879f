//! The ways through stations: pathways.txt.

use tgraph_core::io::Error;
use tgraph_core::timetable::Walking;

use super::files::Feed;
use super::stops::{StopRow, Stops};
use super::tally::Tally;

/// One direction of a pathway. A boarding area at either end is replaced by its platform.
pub(super) struct Pathway {
    pub from: StopRow,
    pub to: StopRow,
    pub time: u64,
}

#[derive(Default)]
pub(super) struct Pathways {
    pub ways: Vec<Pathway>,
    /// How many rows have no `traversal_time`, and so depend on the walking speed.
    pub untimed: u64,
}

impl Pathways {
    pub(super) fn read(
        feed: &Feed<'_>,
        stops: &Stops,
        walking: Walking,
        tally: &mut Tally<'_>,
    ) -> Result<Self, Error> {
        let mut pathways = Self::default();
        let Some(mut rows) = feed.optional("pathways.txt")? else {
            return Ok(pathways);
        };
        let from_stop = rows.required("from_stop_id")?;
        let to_stop = rows.required("to_stop_id")?;
        let is_bidirectional = rows.required("is_bidirectional")?;
        let traversal_time = rows.optional("traversal_time");
        let length = rows.optional("length");
        let mut unmeasured = 0;
        tally.each_row(&mut rows, |row, tally| {
            let from = stops.named(row, from_stop)?;
            let to = stops.named(row, to_stop)?;
            let is_bidirectional = row.code(is_bidirectional, 1)? == 1;
            let time = if let Some(seconds) = row.amount(traversal_time)? {
                seconds.ceil() as u64
            } else {
                let metres = row.amount(length)?;
                pathways.untimed += 1;
                unmeasured += u64::from(metres.is_none());
                let distance = || Some(stops.coordinates(from)?.metres_to(stops.coordinates(to)?));
                walking.seconds(metres.or_else(distance).unwrap_or(0.0))
            };
            // Longer than any trip, and short enough that no sum of them overflows.
            let time = time.min(u32::MAX.into());
            let [from, to] = [from, to].map(|stop| stops.platform(stop));
            tally.hold::<Pathway>(4)?;
            if from != to {
                pathways.ways.push(Pathway { from, to, time });
                if is_bidirectional {
                    pathways.ways.push(Pathway {
                        from: to,
                        to: from,
                        time,
                    });
                }
            }
            Ok(())
        })?;
        let what = "with no traversal_time and no length, each taken as the straight line between \
                    its ends";
        tally.warn(unmeasured, "pathway", what);
        Ok(pathways)
    }
}
