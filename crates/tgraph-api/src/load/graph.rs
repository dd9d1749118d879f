//! A graph as its user knows it.

use tgraph_core::io::{ExactTime, OptionName, Report};
use tgraph_core::{Budget, Clock, Dataset, GraphRef, Names, Time, Vertex, Window, message};
use tgraph_formats::Opened;

use super::vertex::find_titled_vertex;
use super::{Label, Reading, Source, hints, rules, unused};
use crate::quantity::Scale;
use crate::{Error, ErrorKind, Result};

/// A row of a result: its labels and times, and their text on the way out.
const BYTES_PER_RESULT_ROW: u128 = 160;

/// A graph with its labels and times, and how it was read. Requests are put to it.
#[derive(Clone, Debug)]
pub struct Graph {
    dataset: Dataset,
    reading: Reading,
    report: Option<Report>,
    iso_times: bool,
    has_rounded_times: bool,
}

impl Graph {
    /// Reads a graph, in any format.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is ambiguous, has a faulty row, or is over a limit.
    pub fn read<'a>(
        source: impl Into<Source<'a>>,
        reading: &Reading,
        budget: &Budget,
    ) -> Result<Self> {
        Self::from_input(source.into().open_any(reading, budget)?, reading, budget)
    }

    pub(crate) fn from_input(
        input: Opened<'_>,
        reading: &Reading,
        budget: &Budget,
    ) -> Result<Self> {
        let (dataset, report) = input.dataset()?;
        Self::from_rows_within(dataset, report, reading, budget)
    }

    /// As [`from_rows_within`](Self::from_rows_within), with the default memory limit.
    ///
    /// # Errors
    ///
    /// If an option does not suit the graph.
    pub fn from_rows(dataset: Dataset, report: Report, reading: &Reading) -> Result<Self> {
        Self::from_rows_within(dataset, report, reading, &Budget::new())
    }

    /// Applies the step, the rules for changing and the window of `reading` to what its
    /// [reader](Reading::reader) gave.
    ///
    /// # Errors
    ///
    /// If an option does not suit the graph, or the rules do not fit in the memory limit.
    pub fn from_rows_within(
        mut dataset: Dataset,
        report: Report,
        reading: &Reading,
        budget: &Budget,
    ) -> Result<Self> {
        let mut hints = hints::of_reading(&dataset, reading, &report);
        hints.extend(unused::for_syntax(reading, &report));
        hints.extend(unused::for_content(reading, &report, &dataset));
        let report = hints.into_iter().fold(report, Report::with_warning);
        let mut has_rounded_times = false;
        if let Some(step) = &reading.step {
            let step = Scale::of(&dataset).whole_length(OptionName("step"), step)?;
            has_rounded_times = is_off_steps(&dataset, step.get());
            dataset = dataset.coarsened(step).map_err(Error::usage)?;
        }
        let dataset = rules::apply(dataset, reading, budget)?;
        let mut graph = Self {
            reading: reading.clone().recorded_for(&dataset),
            report: Some(rules::describe(&dataset, reading, report)),
            has_rounded_times,
            ..dataset.into()
        };
        let start = reading.start.as_deref();
        let end = reading.end.as_deref();
        let ends = graph.window(start, end)?;
        if ends != (None, None) {
            let hints = graph.window_hints(start, end).into_iter();
            graph.report = graph
                .report
                .map(|report| hints.fold(report, Report::with_warning));
            graph.dataset = graph.dataset.within(Self::between(ends));
        }
        Ok(graph)
    }

    /// Makes results and saved files hold dates, where dates came in, instead of numbers.
    #[must_use]
    pub fn with_iso_times(self, iso_times: bool) -> Self {
        Self { iso_times, ..self }
    }

    /// Records `reading` as the way in which it was read, and applies none of it. This is for a
    /// graph that was stored after reading, so that its results keep their `input`.
    #[must_use]
    pub fn with_reading(self, reading: Reading) -> Self {
        let reading = reading.recorded_for(&self.dataset);
        Self { reading, ..self }
    }

    /// The same graph without its timetable, if it has one.
    pub(crate) fn bare(&self) -> Option<Self> {
        self.dataset.timetable()?;
        let mut graph = self.clone();
        graph.dataset.take_timetable();
        graph.reading.bare = Some(true);
        Some(graph)
    }

    /// The edges from `start` to `end`, as if it had been read with that window too.
    ///
    /// # Errors
    ///
    /// If either is no time, or they are out of order.
    pub fn within(&self, start: Option<&str>, end: Option<&str>) -> Result<Self> {
        let mut reading = self.reading.clone();
        let had = self.window(reading.start.as_deref(), reading.end.as_deref());
        let (had, kept) = (had.unwrap_or_default(), self.window(start, end)?);
        if kept.0 > had.0 {
            reading.start = self.recorded(start, kept.0);
        }
        if kept
            .1
            .is_some_and(|last| had.1.is_none_or(|had| last < had))
        {
            reading.end = self.recorded(end, kept.1);
        }
        let mut graph = self.clone().with_reading(reading);
        graph.dataset = graph.dataset.within(Self::between(kept));
        Ok(graph)
    }

    /// An end of a window as results record it. A time of day takes its date from this graph, which
    /// the whole file need not settle, so it is recorded as its number.
    fn recorded(&self, text: Option<&str>, tick: Option<Time>) -> Option<String> {
        let is_time_of_day = text?.parse().is_ok_and(ExactTime::is_time_of_day);
        Some(
            if is_time_of_day && self.dataset.clock() != Clock::ServiceDay {
                self.scale().moment(tick?).number().to_string()
            } else {
                text?.to_owned()
            },
        )
    }

    /// The graph by ids and ticks, with its labels and unit.
    pub fn dataset(&self) -> &Dataset {
        &self.dataset
    }

    /// The options with which it was read.
    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    /// What the reader chose and warns of, if the graph was read.
    pub fn report(&self) -> Option<&Report> {
        self.report.as_ref()
    }

    /// The vertex with this label, or else the station of the platform with this id, or else the
    /// stop with this name.
    ///
    /// # Errors
    ///
    /// If there is none, or several stops have the name. The message gives the nearest.
    pub fn vertex(&self, label: &str) -> Result<Vertex> {
        find_titled_vertex(&self.dataset, label)
    }

    /// The label of this vertex.
    pub fn label(&self, vertex: Vertex) -> Label {
        Label::of(self.dataset.labels(), vertex).with_title(self.dataset.title(vertex))
    }

    /// Whether the step changed the distance between two times.
    pub(crate) fn has_rounded_times(&self) -> bool {
        self.has_rounded_times
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.dataset.labels().len()
    }

    pub(crate) fn names(&self) -> Names<'_> {
        self.dataset.names()
    }

    pub(crate) fn scale(&self) -> Scale {
        Scale {
            iso_times: self.iso_times,
            ..Scale::of(&self.dataset)
        }
    }

    /// The contacts or intervals, for a `command` that has no meaning for travel times.
    pub(crate) fn temporal(&self, command: &str) -> Result<GraphRef<'_>> {
        self.dataset.graph().temporal().ok_or_else(|| {
            let advice = match self.report.as_ref().and_then(Report::columns) {
                Some(columns) => message!(
                    "give {} {}",
                    OptionName("columns"),
                    as_contacts(&columns.to_string())
                ),
                None if self.reading.date.is_some() => {
                    message!("give {} u,v,t", OptionName("columns"))
                }
                None => message!(
                    "convert the file to CSV, and give {} u,v,t",
                    OptionName("columns")
                ),
            };
            let message = message!(
                "{command} has no meaning for edges that take time to cross: to read the \
                 departures as contacts, {}",
                advice
            );
            Error::from_message(ErrorKind::Refused, message)
        })
    }

    /// The window with these ends, either of which may be open.
    pub(crate) fn between((start, end): (Option<Time>, Option<Time>)) -> Window {
        Window::new(
            start.unwrap_or(Window::ALL.start),
            end.unwrap_or(Window::ALL.end),
        )
    }

    /// The budget for work on this graph, which counts the memory that the graph itself holds.
    pub(crate) fn beside(&self, budget: &Budget) -> Budget {
        budget.clone().holding(self.dataset.bytes())
    }

    /// Refuses a result of so many rows if it would not fit beside the graph.
    pub(crate) fn afford_rows(&self, rows: usize, budget: &Budget) -> Result<()> {
        Ok((self.beside(budget)).check_memory(rows as u128 * BYTES_PER_RESULT_ROW)?)
    }
}

/// The same roles by position, with the first time of each row as a contact.
fn as_contacts(columns: &str) -> String {
    let roles = columns.split(',').map(|role| match role {
        "departure" | "start" => "t",
        "arrival" | "end" | "travel" | "duration" | "trip" => "_",
        other => other,
    });
    let roles: Vec<_> = roles.collect();
    roles.join(",").trim_end_matches(",_").to_owned()
}

fn is_off_steps(dataset: &Dataset, step: u64) -> bool {
    let Some(GraphRef::Contacts(graph)) = dataset.graph().temporal() else {
        return step > 1;
    };
    let mut pairs = graph.contacts().array_windows();
    pairs.any(|[a, b]| a.time != b.time && !a.time.abs_diff(b.time).is_multiple_of(step))
}

impl From<Dataset> for Graph {
    fn from(dataset: Dataset) -> Self {
        Self {
            reading: Reading::default().recorded_for(&dataset),
            dataset,
            report: None,
            iso_times: false,
            has_rounded_times: false,
        }
    }
}
