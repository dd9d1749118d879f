//! The least maximum span with several intervals for each vertex, or on windows that are not
//! expanded. With one interval it is exact and polynomial. With more, even 0 is NP-hard to decide.

mod cores;
mod ejection;
mod part;
mod relay;
mod within;

use rayon::prelude::*;
use tgraph_core::{GraphRef, Progress};
use tgraph_search::{Ledger, Phases};

use super::goal::{Component, Goal, Searched};
use super::room::Room;
use crate::reduce::pieces;
use crate::timeline::Found;
use crate::{Error, Options};
use cores::{Backtracking, CoreLagrangian, CoreSearch};
use ejection::EjectionChains;
use part::Part;

/// The cover with the shortest longest interval that the budget allows.
pub(crate) fn least_longest_span(graph: GraphRef<'_>, options: &Options) -> Result<Found, Error> {
    let budget = &options.budget;
    let room = Room::new(graph, options)?;
    budget.report(Progress::new("reducing", 0, None));
    let (mut timeline, pieces) = pieces(graph, options.intervals);
    let mut parts: Vec<_> = pieces.into_par_iter().map(Part::new).collect();

    let searched = if options.intervals == 1 {
        budget.report(Progress::new("bisecting", 0, None));
        parts.par_iter_mut().for_each(|part| part.bisect(budget));
        Searched {
            lower_bound: Part::join_bounds(&mut parts),
            ledger: Ledger::default(),
            parts,
        }
    } else {
        let goal = Goal::of(options.algorithm);
        let exact = |_: &_| Backtracking(goal);
        goal.search(parts, exact, move |_| tactics(goal, room), options)?
    };
    for part in searched.parts {
        part.write_into(&mut timeline);
    }
    Ok(Found {
        timeline,
        lower_bound: searched.lower_bound,
        ledger: searched.ledger,
    })
}

/// The local search comes first, since it shows which vertices make the cores.
fn tactics(goal: Goal, room: Room) -> Phases<'static, Part> {
    vec![
        vec![Box::new(EjectionChains)],
        vec![Box::new(CoreSearch), Box::new(CoreLagrangian(room))],
        vec![Box::new(Backtracking(goal))],
    ]
}
