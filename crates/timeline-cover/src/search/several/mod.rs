//! The least total span with several intervals for each vertex, or on windows that are not expanded.

mod anneal;
mod fuse;
mod local;
mod moves;
mod sample;
mod tactics;

use rayon::prelude::*;
use tgraph_core::{GraphRef, Progress};

use super::goal::Goal;
use super::needs::greedy_cover;
use super::room::Room;
use crate::reduce::{Piece, pieces};
use crate::rows::{Rows, Spell};
use crate::timeline::Found;
use crate::{Activity, Error, Options};
use tactics::{DynamicProgram, tactics};

type Part = super::part::Part<Rows>;
type Finding = super::part::Finding<Rows>;

/// The best cover that the budget allows.
pub(crate) fn least_total_span(graph: GraphRef<'_>, options: &Options) -> Result<Found, Error> {
    let room = Room::new(graph, options)?;
    options.budget.report(Progress::new("reducing", 0, None));
    let (mut timeline, pieces) = pieces(graph, options.intervals);
    let parts = pieces.into_par_iter().map(|Piece { vertices, rows }| {
        let cover = greedy_cover(&rows);
        Part::new(vertices, rows, cover, 0)
    });

    let goal = Goal::of(options.algorithm);
    let exact = |_: &_| DynamicProgram::new(goal, room);
    let tactics = move |part: &_| tactics(part, room, options);
    let searched = goal.search(parts.collect(), exact, tactics, options)?;
    for part in &searched.parts {
        write_into(part, &mut timeline);
    }
    Ok(Found {
        timeline,
        lower_bound: searched.lower_bound,
        ledger: searched.ledger,
    })
}

/// Writes the best cover. Each spell that a vertex has to spare splits off one tick.
fn write_into(part: &Part, timeline: &mut Vec<Activity>) {
    for (&vertex, spells) in part.vertices.iter().zip(&part.best) {
        let mut spare = (part.instance.limit - spells.len()) as u64;
        for &Spell { start, end } in spells {
            let rest = start + spare.min(end - start);
            spare -= rest - start;
            let ticks = (start..rest).map(|tick| Spell::new(tick, tick));
            let split = ticks.chain([Spell::new(rest, end)]);
            timeline.extend(split.map(|spell| part.instance.activity(vertex, spell)));
        }
    }
}
