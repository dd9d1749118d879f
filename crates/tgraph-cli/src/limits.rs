//! The flags that limit a command, and the budget and threads that they give.

use std::cell::Cell;
use std::time::{Duration, Instant};

use tgraph_api::{Budget, Error, Result, quantity};

use crate::{interrupt, memory_watch, progress};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Limits")]
pub(crate) struct Limits {
    /// Return the best answer found in this time, counted from the start [default: a fixed amount of work]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = quantity::duration)]
    time_limit: Option<Duration>,
    /// Refuse work estimated to need more memory than this, such as 512M or 2GiB [default: 8GiB]
    #[arg(long, global = true, value_name = "SIZE", value_parser = quantity::size)]
    memory_limit: Option<u64>,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[arg(skip = Instant::now())]
    started: Instant,
    #[arg(skip)]
    has_searched: Cell<bool>,
}

impl Limits {
    pub(crate) fn start(&self) -> Result<()> {
        if let Some(limit) = self.memory_limit {
            memory_watch::start(limit);
        }
        rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, usize::from))
            .build_global()
            .map_err(|error| Error::refused(format!("{error}: try fewer with --threads")))
    }

    /// Warns, once a command has ended, of a time limit that none of its work obeyed.
    pub(crate) fn finish(&self) {
        if self.time_limit.is_some() && !self.has_searched.get() {
            progress::note_no_effect("--time-limit", "this work has no partial answer");
        }
    }

    /// For work that has no partial answer, such as reading. Ctrl-C ends the process as usual.
    pub(crate) fn untimed_budget(&self) -> Budget {
        let budget = Budget::new()
            .with_memory_limit(self.memory_limit.unwrap_or(Budget::DEFAULT_MEMORY_LIMIT));
        progress::attach(budget, self.started)
    }

    /// For a solver. From here on, the first Ctrl-C asks for the best answer so far.
    pub(crate) fn solver_budget(&self) -> Budget {
        self.has_searched.set(true);
        let budget = self.untimed_budget().with_stop(interrupt::stop_flag());
        match self.time_limit {
            Some(limit) => budget.with_time_limit(limit.saturating_sub(self.started.elapsed())),
            None => budget,
        }
    }
}
