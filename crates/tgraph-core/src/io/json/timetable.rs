//! The key `timetable` of a graph in JSON.

use super::Document;
use super::record::Record;
use crate::io::stored_timetable::StoredTimetable;
use crate::io::{Error, ErrorKind, OptionName, Reader, Report};
use crate::timetable::Timetable;
use crate::{Labels, TimeUnit, Vertex};

/// A timetable that waits for the graph's vertices to be numbered.
pub(crate) struct ListedTimetable {
    stored: StoredTimetable<'static>,
    /// The file's `vertices`, by whose positions it names its stations.
    vertices: Vec<String>,
    /// The file's `time_unit`, whose ticks its times count.
    unit: TimeUnit,
}

impl ListedTimetable {
    pub(super) fn find<'a>(
        document: Document<'a>,
        top: &Record<'a>,
        unit: TimeUnit,
    ) -> Result<Option<Self>, Error> {
        let Some(timetable) = top.get("timetable") else {
            return Ok(None);
        };
        let vertices = top.get("vertices").map(|list| document.parse(list));
        Ok(Some(Self {
            stored: document.parse(timetable)?,
            vertices: vertices.transpose()?.unwrap_or_default(),
            unit,
        }))
    }

    /// The timetable on the numbered `labels`, unless an option makes other edges of the rows.
    pub(crate) fn build(
        self,
        labels: &Labels,
        unit: TimeUnit,
        options: &Reader,
        report: &mut Report,
    ) -> Result<Option<Timetable>, Error> {
        let rounding = (options.style.rounding).map(|_| OptionName("round-times"));
        if let Some(option) = options.option_for_rows().or(rounding) {
            report.warn_of_lost_trips(option);
            return Ok(None);
        }
        if unit != self.unit {
            let cause = "the connections have more decimal places than the `time_unit`, in which \
                         the `timetable` counts";
            return Err(Error::new(ErrorKind::Corrupt, cause));
        }
        let station = |position: u32| {
            let label = self.vertices.get(position as usize);
            // No graph has this vertex, so the timetable's own check refuses it.
            let unknown = Vertex::new(position.max(labels.len() as u32));
            (label.and_then(|label| labels.vertex(label))).unwrap_or(unknown)
        };
        let timetable = self.stored.build(labels.len(), station, &options.budget);
        timetable.map(Some)
    }
}
