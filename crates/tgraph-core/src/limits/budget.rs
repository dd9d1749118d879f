//! Limits on time and memory, a stop flag and a progress callback, for every solver.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A flag by which another thread, or a signal handler, asks work to end. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct StopFlag(Arc<AtomicBool>);

impl StopFlag {
    /// A flag that is not yet raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks all work that holds this flag to return its best answer so far.
    pub fn stop(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`stop`](Self::stop) was called.
    pub fn is_stopped(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How far a stage of work has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in a few words.
    pub stage: &'static str,
    /// The units of work done.
    pub done: u64,
    /// The units of work in all, if that is known.
    pub total: Option<u64>,
}

impl Progress {
    /// `done` out of `total` units of `stage`.
    pub fn new(stage: &'static str, done: u64, total: Option<u64>) -> Self {
        Self { stage, done, total }
    }
}

/// Work that was refused, before it began, for the memory that it would need.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this needs about {} of memory, and the limit is {}", size(*.needed), size((*.limit).into()))]
#[non_exhaustive]
pub struct OverLimit {
    /// The estimate, in bytes.
    pub needed: u128,
    /// The limit, in bytes.
    pub limit: u64,
}

fn size(bytes: u128) -> String {
    let mut amount = bytes as f64;
    for unit in ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB"] {
        if amount < 1024.0 {
            return format!("{} {unit}", (amount * 10.0).round() / 10.0);
        }
        amount /= 1024.0;
    }
    format!("2^{} bytes", bytes.ilog2())
}

/// What a solver may spend, and whom it tells of its progress.
///
/// Without a time limit, a search does a fixed amount of work, so that a seed gives the same answer
/// on any number of threads. With one, it returns its best answer on time.
///
/// # Examples
///
/// ```
/// use tgraph_core::{Budget, StopFlag};
///
/// let flag = StopFlag::new();
/// let budget = Budget::new().with_memory_limit(1 << 20).with_stop(flag.clone());
/// assert!(budget.check_memory(2 << 20).is_err());
/// flag.stop();
/// assert!(budget.is_exhausted());
/// ```
#[derive(Clone)]
pub struct Budget {
    deadline: Option<Instant>,
    memory_limit: u64,
    held: u64,
    stop: StopFlag,
    progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Budget {
    /// The memory limit unless another is set: 8 GiB.
    pub const DEFAULT_MEMORY_LIMIT: u64 = 8 << 30;

    /// No time limit, and the default memory limit.
    pub fn new() -> Self {
        Self {
            deadline: None,
            memory_limit: Self::DEFAULT_MEMORY_LIMIT,
            held: 0,
            stop: StopFlag::new(),
            progress: None,
        }
    }

    /// Ends work this long after the present call.
    #[must_use]
    pub fn with_time_limit(mut self, limit: Duration) -> Self {
        // A century is as good as for ever, and every platform's clock can hold it.
        const CENTURY: Duration = Duration::from_hours(100 * 365 * 24);
        self.deadline = Some(Instant::now() + limit.min(CENTURY));
        self
    }

    /// The same limits with no time limit, for work that has no partial answer, such as reading.
    #[must_use]
    pub fn without_time_limit(&self) -> Self {
        Self {
            deadline: None,
            ..self.clone()
        }
    }

    /// Refuses work whose estimated memory exceeds this many bytes.
    #[must_use]
    pub fn with_memory_limit(mut self, bytes: u64) -> Self {
        self.memory_limit = bytes;
        self
    }

    /// The same budget, with this many more bytes of its memory limit in use, as by a graph.
    #[must_use]
    pub fn holding(&self, bytes: u128) -> Self {
        let held = u64::try_from(bytes.saturating_add(self.held.into())).unwrap_or(u64::MAX);
        Self {
            held,
            ..self.clone()
        }
    }

    /// The budget of one of rayon's threads, if all of them work at once.
    pub(crate) fn for_each_thread(&self) -> Self {
        let left = u128::from(self.memory_limit());
        self.holding(left - left / rayon::current_num_threads() as u128)
    }

    /// Ends work when this flag is raised.
    #[must_use]
    pub fn with_stop(mut self, flag: StopFlag) -> Self {
        self.stop = flag;
        self
    }

    /// Calls `callback` as work advances, from any thread.
    #[must_use]
    pub fn with_progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(callback));
        self
    }

    /// Whether there is a time limit.
    pub fn is_timed(&self) -> bool {
        self.deadline.is_some()
    }

    /// The time left, if there is a time limit.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Whether time is up or the stop flag is raised. It reads the clock: keep it out of inner loops.
    pub fn is_exhausted(&self) -> bool {
        self.stop.is_stopped()
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The memory limit in bytes, less what is [held](Self::holding).
    pub fn memory_limit(&self) -> u64 {
        self.memory_limit.saturating_sub(self.held)
    }

    /// Checks an estimate, in bytes, against the memory limit.
    ///
    /// # Errors
    ///
    /// If the estimate exceeds the limit, together with what is [held](Self::holding).
    pub fn check_memory(&self, needed: u128) -> Result<(), OverLimit> {
        let needed = needed.saturating_add(self.held.into());
        if needed > u128::from(self.memory_limit) {
            return Err(OverLimit {
                needed,
                limit: self.memory_limit,
            });
        }
        Ok(())
    }

    /// Passes `progress` to the callback, if there is one.
    pub fn report(&self, progress: Progress) {
        if let Some(callback) = &self.progress {
            callback(progress);
        }
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget")
            .field("remaining", &self.remaining())
            .field("memory_limit", &self.memory_limit)
            .field("stopped", &self.stop.is_stopped())
            .finish_non_exhaustive()
    }
}
