//! Reads a table of edges: a stream of chunks, parsed on all threads and gathered in order.

mod chunks;
pub(super) mod directive;
mod oddities;
mod parse;
mod plain_row;
mod settle;
mod split;

pub(super) use chunks::Chunks;
pub(super) use oddities::is_summary;
pub(super) use split::{Content, Dialect, Field, count_lines, line_end, next_line, whole_lines};

use rayon::prelude::*;

use self::chunks::Chunk;
use self::directive::Preamble;
use self::oddities::Oddities;
use self::parse::{Fault, Parsed, Parser};
use super::collect::{self, Edges, Vertices};
use super::source::Source;
use super::survey::{Layout, Sample};
use super::value::{TimeKind, TimeStyle};
use super::{Error, ErrorKind, Reader, Report};
use crate::{Budget, Network};

/// Enough that threads seldom wait for the last chunk of a batch.
const CHUNKS_PER_THREAD: usize = 4;
const MOST_CHUNKS_PER_BATCH: usize = 64;

pub(super) fn read(
    source: Source<'_>,
    options: &Reader,
    report: &mut Report,
) -> Result<Network, Error> {
    let mut sample = Sample::take(source, options)?;
    let preamble = Preamble::find(&sample.comments)?;
    let layout = Layout::survey(&mut sample, options, report)?;
    report.delimiter = Some(sample.dialect.delimiter);
    let mut pass = Pass {
        dialect: sample.dialect,
        chunks: sample.into_chunks(layout.first_line),
        layout: &layout,
        style: TimeStyle {
            kind: layout.kind,
            ..options.style
        },
        budget: &options.budget,
        vertices: Vertices::new(preamble.is_some_and(|preamble| preamble.is_verbatim)),
        edges: Edges::default(),
        oddities: Oddities::default(),
    };
    pass.run(report)
        .map_err(|error| with_advice_on_layout(error, &layout))?;

    let Pass {
        edges,
        vertices,
        oddities,
        style,
        ..
    } = pass;
    if edges.len() == 0 && edges.loops == 0 && preamble.is_none() {
        return Err(oddities.explain_emptiness(layout.header.is_some()));
    }
    oddities.report(&vertices, report)?;
    style.describe(report);
    let unit = preamble.map(|preamble| preamble.unit).unwrap_or_default();
    let unit = unit.with_dates(unit.has_dates() || style.kind == TimeKind::Date);
    collect::into_network(edges, vertices, layout.positions.shape(), unit, report)
}

/// A fault in the very first row may mean that it is no row, or that the columns were guessed wrong.
fn with_advice_on_layout(error: Error, layout: &Layout) -> Error {
    let is_suspect = matches!(error.kind(), ErrorKind::Row | ErrorKind::Value)
        && error.line() == layout.guessed_line
        && error.flag().is_none();
    let advice = "If the columns are in another order, give --columns; if this line is a header \
                  or a title, give --header or --skip-lines";
    if is_suspect {
        error.settled_by("--columns", advice)
    } else {
        error
    }
}

struct Pass<'a> {
    chunks: Chunks<'a>,
    dialect: Dialect,
    layout: &'a Layout,
    style: TimeStyle,
    budget: &'a Budget,
    vertices: Vertices,
    edges: Edges,
    oddities: Oddities,
}

impl Pass<'_> {
    /// While the pool parses one batch, this thread stores the last and reads the next. The table
    /// of labels changes only between batches, so the pool reads it without locks.
    fn run(&mut self, report: &mut Report) -> Result<(), Error> {
        let batch_size =
            (CHUNKS_PER_THREAD * rayon::current_num_threads()).min(MOST_CHUNKS_PER_BATCH);
        let mut batch: Vec<Chunk> = self.chunks.by_ref().take(batch_size).collect();
        let (mut parsing, mut storing) = (Vec::<Parsed>::new(), Vec::<Parsed>::new());
        while !batch.is_empty() {
            parsing.resize_with(batch.len(), Parsed::default);
            let parser = Parser::new(self.dialect, self.layout, self.style, &self.vertices);
            let mut next = Vec::new();
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| {
                    let work = batch.par_iter().zip(&mut parsing).with_max_len(1);
                    work.for_each(|(chunk, parsed)| parser.parse(chunk, parsed));
                });
                next.extend(self.chunks.by_ref().take(batch_size));
                storing
                    .iter_mut()
                    .try_for_each(|parsed| self.edges.append(&mut parsed.edges))
            })?;

            let done = self.resolve(&mut parsing)?;
            if done < batch.len() {
                parsing.truncate(done);
                self.chunks.put_back(batch.drain(done..).chain(next));
                self.style = settle::settle(
                    self.style,
                    &mut self.chunks,
                    self.dialect,
                    self.layout.positions,
                    self.budget,
                    report,
                )?;
                next = self.chunks.by_ref().take(batch_size).collect();
            }
            collect::check_memory(
                &self.edges,
                &self.vertices,
                self.layout.positions.shape(),
                self.budget,
            )?;
            for chunk in std::mem::replace(&mut batch, next) {
                self.chunks.recycle(chunk);
            }
            std::mem::swap(&mut parsing, &mut storing);
        }
        storing
            .iter_mut()
            .try_for_each(|parsed| self.edges.append(&mut parsed.edges))?;
        self.chunks.check_complete()?;
        collect::check_memory(
            &self.edges,
            &self.vertices,
            self.layout.positions.shape(),
            self.budget,
        )
    }

    /// Takes in the new labels of each chunk, up to one that must be parsed again; counts those done.
    fn resolve(&mut self, batch: &mut [Parsed]) -> Result<usize, Error> {
        for (index, parsed) in batch.iter_mut().enumerate() {
            match parsed.fault.take() {
                Some(Fault::Error(error)) => return Err(error),
                Some(Fault::Unsettled) => return Ok(index),
                None => parsed.resolve(&mut self.vertices, &mut self.oddities)?,
            }
        }
        Ok(batch.len())
    }
}
