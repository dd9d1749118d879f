//! Some of the contacts in a component's windows, for the tactics of one interval on contacts.
//!
//! Fewer contacts are no harder to cover, so their bound holds for the windows. Their cover has holes
//! where one vertex hands over to another, which are soon mended.

use rand::RngExt;
use tgraph_core::{Contact, ContactGraph};
use tgraph_search::{Bid, Part as _, Portfolio, Tactic, Turn};

use super::tactics::mended;
use super::{Finding, Part};
use crate::Options;
use crate::instance::Instance;
use crate::rows::{Rows, Spell};
use crate::search::goal::Goal;
use crate::search::{part, single};
use crate::tuning::several::{SAMPLES, SAMPLES_PER_ROW};

pub(super) struct Sampling<'a> {
    options: &'a Options,
    /// The ticks between two contacts of a long row. At 1, the sample has every contact.
    spacing: u64,
    search: Option<(single::Reduction, Portfolio<'a, part::Part<Instance>>)>,
}

impl<'a> Sampling<'a> {
    /// All contacts, if there are at most `most`. Else the ends of each row, and an even grid.
    pub(super) fn new(rows: &Rows, most: usize, options: &'a Options) -> Self {
        let steps: u128 = rows.all().map(|row| u128::from(row.window.steps())).sum();
        let room = most.saturating_sub(2 * rows.count());
        let wanted = if steps <= most as u128 {
            most
        } else {
            room.min(SAMPLES + SAMPLES_PER_ROW * rows.count())
        };
        let spacing = steps.div_ceil(wanted.max(1) as u128);
        Self {
            options,
            spacing: u64::try_from(spacing).unwrap_or(u64::MAX),
            search: None,
        }
    }
}

impl Tactic<Part> for Sampling<'_> {
    fn name(&self) -> &'static str {
        "sampling"
    }

    fn bid(&self, _: &Part) -> Option<Bid> {
        let share = if self.spacing == 1 { 16.0 } else { 3.0 };
        let is_open = (self.search.as_ref())
            .is_none_or(|(_, portfolio)| portfolio.parts().iter().any(part::Part::is_open));
        is_open.then_some(Bid::share(share).steady_if(true).parallel())
    }

    fn run(&mut self, part: &Part, turn: &mut Turn<'_>) -> Option<Finding> {
        let rows = &part.instance;
        let options = self.options;
        let (reduction, portfolio) = self.search.get_or_insert_with(|| {
            let budget = &options.budget;
            let (reduction, parts) = single::Reduction::new(&sample(rows, self.spacing), budget);
            let spare_bytes = reduction.spare_bytes;
            let goal = Goal::of(options.algorithm);
            let tactics = move |part: &_| single::tactics(part, goal, spare_bytes);
            let seed = turn.random.random();
            let portfolio = Portfolio::new(parts, tactics, &options.search, seed, budget);
            (reduction, portfolio)
        });
        portfolio.run_round(&mut turn.meter);

        let mut cover = vec![Vec::new(); rows.vertex_count()];
        for activity in reduction.lift(portfolio.parts()).activities() {
            let spell = Spell::new(rows.tick(activity.start), rows.tick(activity.end));
            cover[activity.vertex.index()].push(spell);
        }
        let bound: u128 = portfolio.parts().iter().map(part::Part::lower_bound).sum();
        Some(mended(rows, [cover], bound.div_ceil(rows.unit.into())))
    }
}

fn sample(rows: &Rows, spacing: u64) -> ContactGraph {
    let contacts = rows.all().flat_map(|row| {
        let Spell { start, end } = row.window;
        let [u, v] = row.ends;
        // A short row on the grid gets no more than its share.
        let is_short = end - start < spacing;
        let last = if is_short { 0 } else { end / spacing };
        let grid = (start / spacing + 1..=last).map(move |index| index * spacing);
        grid.chain([start, end])
            .map(move |tick| Contact::new(u, v, rows.time(tick)))
    });
    ContactGraph::new(rows.vertex_count(), contacts.collect())
        .expect("the contacts are those of a valid graph")
}
