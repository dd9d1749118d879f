//! A search from each of many sources, with the answers passed on as they come.

use rayon::prelude::*;

use super::{Query, search};
use crate::{AnyGraphRef, Budget, Error, Progress, Vertex};

/// Gives `visit` the [values](super::Routes::values) that [`search`] finds from each of the query's
/// sources alone, by rising source, until it returns false.
///
/// It works on rayon's threads, and keeps only the rows under way.
///
/// # Errors
///
/// As for [`search`].
pub fn search_each<'a>(
    graph: impl Into<AnyGraphRef<'a>>,
    query: &Query,
    budget: &Budget,
    mut visit: impl FnMut(Vertex, &[(Vertex, i128)]) -> bool,
) -> Result<(), Error> {
    let graph = graph.into();
    let share = budget.for_each_thread();
    let values = |sources: &[Vertex]| {
        let alone = Query {
            anchors: sources.to_vec(),
            ..*query
        };
        Ok(search(graph, &alone, &share)?.values().collect::<Vec<_>>())
    };
    in_order(&query.anchors, 1, budget, values, |sources, row| {
        visit(sources[0], &row)
    })
}

/// Answers one batch of sources on each thread at a time, and visits the answers in order until
/// `visit` returns false.
pub(crate) fn in_order<T: Send>(
    sources: &[Vertex],
    batch: usize,
    budget: &Budget,
    answer: impl Fn(&[Vertex]) -> Result<T, Error> + Sync,
    mut visit: impl FnMut(&[Vertex], T) -> bool,
) -> Result<(), Error> {
    let mut done = 0;
    for round in sources.chunks(batch * rayon::current_num_threads()) {
        if budget.is_exhausted() {
            return Err(Error::Stopped);
        }
        let answers: Vec<_> = round.par_chunks(batch).map(&answer).collect();
        for (sources, answer) in round.chunks(batch).zip(answers) {
            if !visit(sources, answer?) {
                return Ok(());
            }
        }
        done += round.len() as u64;
        budget.report(Progress::new("sources", done, Some(sources.len() as u64)));
    }
    Ok(())
}
