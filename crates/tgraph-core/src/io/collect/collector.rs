//! The rows read so far, and the way from them to a data set.

use super::build::{self, Declared, Shape};
use super::edges::Edges;
use super::meaning::Meaning;
use super::numbering::Numbering;
use super::oddities::Oddities;
use super::row::{Fault, Row};
use super::vertices::Vertices;
use super::{labels, rides, select, sides, spells, trips, zones};
use crate::io::json::ListedTimetable;
use crate::io::reader::Travel;
use crate::io::value::TimeKind;
use crate::io::value::characters::windows_1252_warning;
use crate::io::{Error, OptionName, Reader, Report, limits};
use crate::{Budget, Clock, Dataset};

pub(crate) struct Collector {
    pub meaning: Meaning,
    pub declared: Declared,
    pub vertices: Vertices,
    pub edges: Edges,
    pub oddities: Oddities,
    pub timetable: Option<ListedTimetable>,
    /// A label that came as a float too large to be exact.
    pub inexact_id: Option<String>,
}

impl Collector {
    pub(crate) fn new(mut meaning: Meaning, declared: Declared) -> Self {
        meaning.style.zone = meaning.style.zone.or(declared.zone);
        Self {
            meaning,
            vertices: Vertices::new(declared.is_verbatim),
            declared,
            edges: Edges::default(),
            oddities: Oddities::default(),
            timetable: None,
            inexact_id: None,
        }
    }

    /// Adds a row's edge, whole or not at all.
    pub(crate) fn add<'a>(&mut self, row: &impl Row<'a>) -> Result<(), Fault> {
        let intern = |label: &[u8], column| {
            (self.vertices.intern(label)).map_err(|error| error.in_column(column))
        };
        self.meaning
            .read(row, (&mut self.edges, &mut self.oddities), intern)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.edges.len() == 0 && self.edges.loops == 0
    }

    fn bytes(&self) -> u128 {
        let per_edge = Shape::of(&self.meaning.plan.positions).bytes_per_edge();
        self.edges.len() as u128 * per_edge + self.edges.trips.bytes() + self.vertices.bytes()
    }

    /// Refuses a file as soon as the rows read so far would not fit, beside `held` other bytes.
    pub(crate) fn check_memory(&self, held: usize, budget: &Budget) -> Result<(), Error> {
        limits::check_memory(budget, self.bytes() + held as u128)
    }

    /// Refuses this many more rows if they would not fit.
    pub(crate) fn check_room(&self, rows: usize, budget: &Budget) -> Result<(), Error> {
        let per_edge = Shape::of(&self.meaning.plan.positions).bytes_per_edge();
        limits::check_memory(budget, self.bytes() + rows as u128 * per_edge)
    }

    /// Numbers the vertices and builds the graph.
    pub(crate) fn finish(
        mut self,
        options: &Reader,
        report: &mut Report,
    ) -> Result<Dataset, Error> {
        self.oddities.report(&self.vertices, report)?;
        report.note_style(self.meaning.style);
        if self.meaning.style.kind == TimeKind::Date {
            self.oddities
                .offsets
                .report(self.meaning.style.zone, report);
        }
        let (plan, bytes) = (self.meaning.plan, self.bytes());
        let clock = self.clock(options, report);
        let unit = self.edges.settle_unit(self.declared.unit)?;
        let Self {
            mut edges,
            vertices,
            declared,
            timetable,
            ..
        } = self;
        report.rows = edges.len() as u64 - edges.further + edges.loops + report.skipped;
        edges.contacts.shrink_to_fit();
        limits::probe(bytes - size_of_val(edges.contacts.as_slice()) as u128)?;

        let is_verbatim = vertices.is_verbatim;
        let has_slips = !is_verbatim && vertices.kinds_of_word() > 0;
        report
            .warnings
            .extend(vertices.first_in_1252.as_deref().map(windows_1252_warning));
        let numbering = Numbering::new(&vertices, &edges.contacts);
        limits::check_memory(&options.budget, bytes + numbering.bytes(&vertices))?;
        let mut labels = numbering.apply(&vertices, &mut edges.contacts);
        drop(vertices);
        let separated = sides::separate(plan.sides, &labels, &mut edges.contacts, report);
        let has_sides = separated.is_some();
        labels = separated.unwrap_or(labels);
        report.loops = edges.loops;
        if self.meaning.keeps_loops() {
            report.loops += edges.contacts.iter().filter(|c| c.u == c.v).count() as u64;
        }
        let shape = Shape::of(&plan.positions);
        if shape.lasts {
            if !is_verbatim {
                report.warnings.extend(rides::warning(&edges, &plan));
            }
            spells::close(&mut edges, plan.is_half_open, report)?;
        }

        let zone = declared.zone.unwrap_or_default();
        let service_start = declared.service_start;
        let timetable = match timetable {
            Some(listed) => listed.build(&labels, unit, options, report)?,
            None => trips::timetable(&edges, labels.len(), options)?,
        };
        let mut dataset = build::dataset(edges, shape, (labels, unit), declared, options, report)?;
        match timetable {
            Some(_) if options.travel == Travel::Undirected => {
                report.warn_of_lost_trips(OptionName("undirected"));
            }
            Some(timetable) => {
                let whole = dataset.with_timetable(timetable);
                dataset = whole.map_err(|error| build::over_limit(&error))?;
            }
            None => {}
        }
        let dataset = (dataset.with_clock(clock).with_zone(zone)).with_service_start(service_start);
        let dataset = zones::in_stated_zone(dataset, options, report)?;
        let dataset = select::leave_out(dataset, has_sides, options, report)?;
        if has_slips {
            let inexact_id = self.inexact_id.as_deref();
            let warnings = labels::warnings(dataset.labels(), has_sides, inexact_id);
            report.warnings.extend(warnings);
        }
        Ok(dataset)
    }

    fn clock(&self, options: &Reader, report: &mut Report) -> Clock {
        let plan = self.meaning.plan;
        let shown = match (self.declared.clock, plan.kind) {
            (Some(clock), _) => clock,
            (None, TimeKind::Date) => Clock::Dates,
            (None, _) if self.declared.unit.has_dates() => Clock::Dates,
            (None, TimeKind::Clock) => Clock::ServiceDay,
            (None, TimeKind::Number) => plan.stated_unit.map_or(Clock::Unknown, Clock::Counts),
        };
        let has_lengths = Shape::of(&plan.positions).has_lengths;
        build::stated_clock(
            shown,
            options
                .time_unit
                .filter(|_| !has_lengths || plan.kind == TimeKind::Number),
            report,
        )
    }
}
