//! What a solver gives to the portfolio: parts of a problem, and tactics that work on them.

use rand::RngExt;
use rayon::prelude::*;
use tgraph_core::Budget;
use tgraph_core::random::{self, Stream};
use tgraph_core::work::Meter;

use crate::Gain;

/// The threads that a round is planned for. It is fixed, so that results do not depend on the machine.
const LANES: usize = 2;

/// An independent piece of a problem, with its best answer and its best bound so far.
pub trait Part: Send + Sync {
    /// What a tactic brings back: an answer, a bound, or something that guides other tactics.
    type Finding: Send;

    /// Work is shared among the open parts in proportion to this.
    fn size(&self) -> u64;

    /// Whether it needs more work. A part that has closed stays closed.
    fn is_open(&self) -> bool;

    /// Keeps whatever is better in `finding`, and says by how much that narrowed the gap.
    fn accept(&mut self, finding: Self::Finding, budget: &Budget) -> Gain;
}

/// A way to improve the answer or the bound of one part. It keeps its state between its turns.
pub trait Tactic<P: Part>: Send {
    /// The name in statistics and ablations: the method's usual one, in lower case with hyphens.
    fn name(&self) -> &'static str;

    /// The work that it asks for, or `None` if it has nothing to offer as the part now stands.
    fn bid(&self, part: &P) -> Option<Bid>;

    /// Works until it is done or the turn's meter runs out.
    fn run(&mut self, part: &P, turn: &mut Turn<'_>) -> Option<P::Finding>;
}

/// The tactics of a part. In each round the phases run in order, and each sees the findings of those
/// before it. The tactics of one phase run side by side, and their findings are accepted in order.
pub type Phases<'a, P> = Vec<Vec<Box<dyn Tactic<P> + 'a>>>;

/// A tactic's claim on the work of a round.
#[derive(Clone, Copy, Debug)]
pub struct Bid {
    pub(super) share: f64,
    pub(super) least: u64,
    pub(super) is_steady: bool,
    pub(super) is_parallel: bool,
}

impl Bid {
    /// Asks for work in this proportion to the other bids. The portfolio scales it by recent gains.
    pub fn share(share: f64) -> Self {
        Self {
            share: share.max(0.0),
            least: 0,
            is_steady: false,
            is_parallel: false,
        }
    }

    /// Asks for exactly this work at once, and for no share. It suits a tactic that opens a search.
    pub fn fixed(work: u64) -> Self {
        Self::share(0.0).at_least(work)
    }

    /// A shorter turn would be wasted: the tactic saves its shares until they come to `work`.
    #[must_use]
    pub fn at_least(self, work: u64) -> Self {
        Self {
            least: work,
            ..self
        }
    }

    /// If `is_steady`, the share does not fall for lack of gains. A proof gains nothing until it is
    /// complete, and a bound nothing until it overtakes the best.
    #[must_use]
    pub fn steady_if(self, is_steady: bool) -> Self {
        Self { is_steady, ..self }
    }

    /// The tactic spreads its own work over threads, so it may get more than one thread's share.
    #[must_use]
    pub fn parallel(self) -> Self {
        Self {
            is_parallel: true,
            ..self
        }
    }

    pub(super) fn is_fixed(self) -> bool {
        self.share == 0.0
    }
}

/// The means of one tactic in one round.
#[derive(Debug)]
#[non_exhaustive]
pub struct Turn<'a> {
    /// The allowance of work. What is counted here goes into the ledger.
    pub meter: Meter<'a>,
    /// A random stream that no other turn has.
    pub random: Stream,
}

impl<'a> Turn<'a> {
    /// A turn with this meter and stream.
    pub fn new(meter: Meter<'a>, random: Stream) -> Self {
        Self { meter, random }
    }

    /// Runs `search` in two numbered lanes at once, each with half of the work that is left. Under a
    /// time limit each further thread adds a lane as long, up to `most` lanes in all.
    pub fn in_lanes<T: Send>(
        &mut self,
        most: usize,
        search: impl Fn(usize, &mut Turn<'a>) -> T + Sync,
    ) -> Vec<T> {
        let budget = self.meter.budget();
        let threads = if budget.is_timed() {
            rayon::current_num_threads().max(LANES)
        } else {
            LANES
        };
        let work = self.meter.left() / LANES as u64;
        let seed = self.random.random();
        let run = |lane: usize| {
            let mut turn = Turn::new(Meter::new(budget, work), random::stream(seed, lane as u64));
            (search(lane, &mut turn), turn.meter.spent())
        };
        let lanes = 0..threads.min(most).max(1);
        let (results, spent): (Vec<T>, Vec<u64>) = lanes.into_par_iter().map(run).unzip();
        self.meter
            .charge(spent.into_iter().fold(0, u64::saturating_add));
        results
    }
}
