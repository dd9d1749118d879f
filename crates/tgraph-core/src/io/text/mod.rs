//! Reads a table of edges: a stream of chunks, parsed on all threads and gathered in order.

pub(super) mod directive;
mod eight_bytes;
mod new_labels;
mod parse;
mod plain_row;
mod settle;

use rayon::prelude::*;

use self::parse::{Parsed, Parser};
use super::bytes::source::Source;
use super::collect::{Collector, Fault, Meaning};
use super::infer::{self, Layout};
use super::rows::{Chunk, Chunks, Dialect};
use super::{Error, ErrorKind, OptionName, Reader, Report};
use crate::{Dataset, message};

/// Enough that threads seldom wait for the last chunk of a batch.
const CHUNKS_PER_THREAD: usize = 4;
const MOST_CHUNKS_PER_BATCH: u64 = 64;
/// Two batches of text and of edges are in flight, and should be a small part of the memory limit.
const MEMORY_PER_CHUNK: u64 = 16 << 20;

pub(super) fn read(
    source: Source<'_>,
    options: &Reader,
    report: &mut Report,
) -> Result<Dataset, Error> {
    let mut sample = infer::sample(source, options)?;
    let declared = directive::preamble(&sample.comments)?;
    let is_ours = declared.is_some();
    let declared = declared.unwrap_or_default();
    let options = &options
        .clone()
        .with_weights(options.reads_weights || declared.weight_decimals.is_some());
    let layout = Layout::survey(&mut sample, options, report)?;
    let dialect = sample.dialect;
    report.delimiter = Some(dialect.delimiter);
    let meaning = Meaning::new(layout.plan, options, dialect.delimiter.usual_decimal_mark());
    let mut pass = Pass {
        dialect,
        chunks: sample.into_chunks(layout.first_line),
        layout: &layout,
        options,
        collector: Collector::new(meaning, declared),
    };
    pass.run(report)
        .map_err(|error| with_advice(error, &layout))?;

    let Pass {
        mut collector,
        chunks,
        ..
    } = pass;
    drop(chunks);
    if collector.is_empty() && !is_ours {
        return Err(collector
            .oddities
            .explain_emptiness(layout.header.is_some()));
    }
    collector.finish(options, report)
}

/// A fault in the very first row may mean that it is no row, or that the columns were guessed wrong.
fn with_advice(error: Error, layout: &Layout) -> Error {
    let is_suspect = matches!(error.kind(), ErrorKind::Row | ErrorKind::Value)
        && error.line() == layout.guessed_line
        && error.flag().is_none();
    let advice = message!(
        "If the columns are in another order, give {}; if this line is a header or a \
         title, give {} or {}",
        OptionName("columns"),
        OptionName("header"),
        OptionName("skip-lines")
    );
    if layout.lacks_time() {
        error
    } else if is_suspect {
        error.advising(advice).skippable()
    } else {
        error.skippable()
    }
}

struct Pass<'a> {
    chunks: Chunks<'a>,
    dialect: Dialect,
    layout: &'a Layout,
    options: &'a Reader,
    collector: Collector,
}

impl Pass<'_> {
    /// While the pool parses one batch, this thread stores the last and reads the next. The table
    /// of labels changes only between batches, so the pool reads it without locks.
    fn run(&mut self, report: &mut Report) -> Result<(), Error> {
        let budget = &self.options.budget;
        let affordable = (budget.memory_limit() / MEMORY_PER_CHUNK).clamp(1, MOST_CHUNKS_PER_BATCH);
        let batch_size =
            (CHUNKS_PER_THREAD * rayon::current_num_threads()).min(affordable as usize);
        let mut batch: Vec<Chunk> = self.chunks.by_ref().take(batch_size).collect();
        let (mut parsing, mut storing) = (Vec::<Parsed>::new(), Vec::<Parsed>::new());
        while !batch.is_empty() {
            parsing.resize_with(batch.len(), Parsed::default);
            let parser = Parser::new(
                self.dialect,
                self.layout,
                self.collector.meaning,
                &self.collector.vertices,
                self.options.bad_rows,
            );
            let mut next = Vec::new();
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| {
                    let work = batch.par_iter().zip(&mut parsing).with_max_len(1);
                    work.for_each(|(chunk, parsed)| parser.parse(chunk, parsed));
                });
                next.extend(self.chunks.by_ref().take(batch_size));
                storing
                    .iter_mut()
                    .try_for_each(|parsed| self.collector.edges.append(&mut parsed.edges))
            })?;

            let done = self.resolve(&mut parsing)?;
            if done < batch.len() {
                parsing.truncate(done);
                self.chunks.put_back(batch.drain(done..).chain(next));
                let meaning = &mut self.collector.meaning;
                let columns = meaning.plan.positions.styled();
                meaning.style = settle::settle(
                    meaning.style,
                    &mut self.chunks,
                    self.dialect,
                    &columns,
                    budget,
                    report,
                )?;
                next = self.chunks.by_ref().take(batch_size).collect();
            }
            self.collector.check_memory(0, budget)?;
            for chunk in std::mem::replace(&mut batch, next) {
                self.chunks.recycle(chunk);
            }
            std::mem::swap(&mut parsing, &mut storing);
        }
        storing
            .iter_mut()
            .try_for_each(|parsed| self.collector.edges.append(&mut parsed.edges))?;
        self.chunks.check_complete()?;
        self.collector.check_memory(0, budget)
    }

    /// Takes in the new labels of each chunk, up to one that must be parsed again; counts those done.
    fn resolve(&mut self, batch: &mut [Parsed]) -> Result<usize, Error> {
        for (index, parsed) in batch.iter_mut().enumerate() {
            match parsed.fault.take() {
                Some(Fault::Error(error)) => return Err(error),
                Some(Fault::Unsettled) => return Ok(index),
                None => parsed.resolve(&mut self.collector)?,
            }
        }
        Ok(batch.len())
    }
}
