//! The tactics for several intervals, or for windows.

use tgraph_search::{Bid, Phases, Tactic, Turn};

use super::sample::Sampling;
use super::{Finding, Part};
use crate::Options;
use crate::bound::{ExactSearch, SpellMultipliers};
use crate::rows::{Rows, Spells};
use crate::search::goal::Goal;
use crate::search::needs::respond;
use crate::search::room::Room;
use crate::search::tournament::Annealing;
use crate::tuning::prices::EARLY_PASSES;
use crate::tuning::rounds::SMALL;

pub(super) fn tactics<'a>(part: &Part, room: Room, options: &'a Options) -> Phases<'a, Part> {
    let goal = Goal::of(options.algorithm);
    let links = room.links(&part.instance);
    let lagrangian = Lagrangian(SpellMultipliers::new(links));
    let mut list: Vec<Box<dyn Tactic<Part>>> = vec![Box::new(Annealing), Box::new(lagrangian)];
    if part.instance.limit == 1 {
        list.push(Box::new(Sampling::new(&part.instance, links, options)));
    }
    goal.phases(list, Box::new(DynamicProgram::new(goal, room)))
}

/// A finding whose suggestions, which need not cover the rows, are first mended.
pub(super) fn mended(
    rows: &Rows,
    suggestions: impl IntoIterator<Item = Spells>,
    bound: u128,
) -> Finding {
    let mut finding = Finding::new(suggestions, bound);
    for cover in &mut finding.covers {
        respond(rows, cover);
    }
    finding
}

/// Each turn is a longer run of coordinate ascent than the last, and suggests covers.
struct Lagrangian(SpellMultipliers);

impl Tactic<Part> for Lagrangian {
    fn name(&self) -> &'static str {
        "lagrangian"
    }

    fn bid(&self, _: &Part) -> Option<Bid> {
        let passes = self.0.passes;
        let share = if passes < EARLY_PASSES { 1.0 } else { 0.15 };
        let bid = Bid::share(share).at_least((passes + 1) * self.0.pass_work());
        Some(bid.steady_if(true))
    }

    fn run(&mut self, part: &Part, turn: &mut Turn<'_>) -> Option<Finding> {
        let (bound, suggestions) = self.0.raise(&part.instance, part.span, &mut turn.meter);
        Some(mended(&part.instance, suggestions, bound))
    }
}

/// Each turn sweeps over time with as many states as it can afford.
pub(super) struct DynamicProgram {
    goal: Goal,
    search: ExactSearch,
}

impl DynamicProgram {
    pub(super) fn new(goal: Goal, room: Room) -> Self {
        let search = ExactSearch::new(room.search_bytes);
        Self { goal, search }
    }
}

impl Tactic<Part> for DynamicProgram {
    fn name(&self) -> &'static str {
        "dynamic-program"
    }

    fn bid(&self, part: &Part) -> Option<Bid> {
        let bid = self.goal.exact_bid(part.instance.count() <= SMALL);
        bid.filter(|_| !self.search.is_out_of_room)
    }

    fn run(&mut self, part: &Part, turn: &mut Turn<'_>) -> Option<Finding> {
        let rows = &part.instance;
        let (bound, cover) = (self.search).run(rows, part.bound, part.span, &mut turn.meter)?;
        Some(mended(rows, cover, bound))
    }
}
