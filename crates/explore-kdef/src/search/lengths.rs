//! The tactics that bound the length of a walk through the targets. They know nothing of waiting.

use tgraph_search::{Bid, Tactic, Turn};

use super::incumbent::{Finding, Incumbent};
use crate::bound::cuts::CutBound;
use crate::bound::tree::TreeBound;
use crate::tuning::{FEWEST_CUT_ROUNDS, SUPPORTING_SHARE, TARGETS_PER_MISS, UNLIKELY_SHARE};

/// How many targets the best walk misses, unless it misses or waits too much for a length to matter.
fn missed_targets(incumbent: &Incumbent<'_>) -> Option<usize> {
    let visited = incumbent.best.visited;
    let missed = incumbent.instance.total() - visited;
    (missed * TARGETS_PER_MISS <= visited && incumbent.moving_share() >= 0.25).then_some(missed)
}

#[derive(Default)]
pub(super) struct HeldKarp {
    tree: Option<TreeBound>,
}

impl Tactic<Incumbent<'_>> for HeldKarp {
    fn name(&self) -> &'static str {
        "tree-bound"
    }

    fn bid(&self, incumbent: &Incumbent<'_>) -> Option<Bid> {
        let applies = incumbent.affords_tables && missed_targets(incumbent)? == 0;
        // It all but settles in its first turn.
        let bid = match self.tree {
            None => Bid::fixed(incumbent.first_round()),
            Some(_) => Bid::share(UNLIKELY_SHARE).at_least(incumbent.first_round()),
        };
        applies.then_some(bid)
    }

    fn run(&mut self, incumbent: &Incumbent<'_>, turn: &mut Turn<'_>) -> Option<Finding> {
        let tree = self.tree.get_or_insert_with(|| {
            TreeBound::new(incumbent.instance, &incumbent.tables().0, incumbent.returns)
        });
        let time = tree.tighten(incumbent.best.arrival()?, &mut turn.meter);
        Some(incumbent.no_sooner_than(time))
    }
}

#[derive(Default)]
pub(super) struct Cutting {
    cuts: Option<CutBound>,
}

impl Tactic<Incumbent<'_>> for Cutting {
    fn name(&self) -> &'static str {
        "cut-bound"
    }

    fn bid(&self, incumbent: &Incumbent<'_>) -> Option<Bid> {
        let missed = missed_targets(incumbent)?;
        let Some(cuts) = &self.cuts else {
            let work = CutBound::round_cost(incumbent.instance).saturating_mul(FEWEST_CUT_ROUNDS);
            return Some(Bid::share(SUPPORTING_SHARE).at_least(work));
        };
        // A program that has settled still has news when the walk comes to miss fewer targets.
        let has_news =
            Some(cuts.earliest(missed)) > incumbent.bounds.earliest(incumbent.best.visited);
        (has_news || !cuts.is_finished()).then(|| Bid::share(SUPPORTING_SHARE))
    }

    fn run(&mut self, incumbent: &Incumbent<'_>, turn: &mut Turn<'_>) -> Option<Finding> {
        let missed = missed_targets(incumbent)?;
        let cuts =
            (self.cuts).get_or_insert_with(|| CutBound::new(incumbent.instance, incumbent.returns));
        cuts.tighten(
            missed,
            incumbent.best.arrival()?,
            incumbent.job.memory / 4,
            &mut turn.meter,
        );
        Some(incumbent.no_sooner_than(cuts.earliest(missed)))
    }
}
