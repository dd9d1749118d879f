//! Runs work on threads of its own, while the caller waits without the GIL and hears Ctrl-C.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use tgraph_api::tgraph_core::{Progress, StopFlag};
use tgraph_api::{Budget, Error, Result, quantity};

use crate::error::{exception, raised};

const LOOK_EVERY: Duration = Duration::from_millis(50);
/// How long stopped work gets to hand in its best answer. After that it ends unheard.
const GRACE: Duration = Duration::from_secs(2);
/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// The attributes of `pytgraph._limits.Budget`.
#[derive(FromPyObject)]
pub(crate) struct Limits {
    time_limit: Option<String>,
    memory_limit: Option<String>,
    threads: usize,
    progress: Option<Py<PyAny>>,
}

/// One call's budget, and the means to watch and stop it.
pub(crate) struct Work {
    budget: Budget,
    stop: StopFlag,
    threads: usize,
    latest: Arc<Mutex<Progress>>,
    progress: Option<Py<PyAny>>,
}

/// The end of the channel on which work hands in its value, its error or its panic.
struct Pending<T>(Receiver<thread::Result<Result<T>>>);

impl<T: Send> Pending<T> {
    fn wait(&mut self, py: Python<'_>) -> Option<PyResult<T>> {
        let receiver = &mut self.0;
        Some(match py.detach(move || receiver.recv_timeout(LOOK_EVERY)) {
            Err(RecvTimeoutError::Timeout) => return None,
            Err(RecvTimeoutError::Disconnected) => Err(bug(py, &())),
            Ok(Err(panic)) => Err(bug(py, &*panic)),
            Ok(Ok(outcome)) => outcome.map_err(|error| raised(py, &error)),
        })
    }
}

fn bug(py: Python<'_>, panic: &dyn Any) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let cause = text.or(panic.downcast_ref::<&str>().copied());
    let message = format!("this is a bug in tgraph: {}", cause.unwrap_or("a panic"));
    exception(py, "InternalError", &message, (None, None))
}

impl Limits {
    fn budget(&self) -> Result<Budget> {
        let named = |keyword| move |error| Error::usage(format!("`{keyword}`: {error}"));
        let mut budget = Budget::new();
        if let Some(size) = &self.memory_limit {
            budget = budget.with_memory_limit(quantity::size(size).map_err(named("memory_limit"))?);
        }
        if let Some(time) = &self.time_limit {
            budget = budget.with_time_limit(quantity::duration(time).map_err(named("time_limit"))?);
        }
        Ok(budget)
    }

    /// Starts the clock.
    pub(crate) fn start(self, py: Python<'_>) -> PyResult<Work> {
        let stop = StopFlag::new();
        let budget = self.budget().map_err(|error| raised(py, &error))?;
        let mut budget = budget.with_stop(stop.clone());
        let latest = Arc::new(Mutex::new(Progress::new("working", 0, None)));
        if self.progress.is_some() {
            let latest = Arc::clone(&latest);
            budget = budget.with_progress(move |progress| {
                *latest.lock().unwrap_or_else(PoisonError::into_inner) = progress;
            });
        }
        Ok(Work {
            budget,
            stop,
            threads: self.threads,
            latest,
            progress: self.progress,
        })
    }

    /// For a call that is one piece of work.
    pub(crate) fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        job: impl FnOnce(&Budget) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        self.start(py)?.run(py, job)
    }
}

impl Work {
    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&Budget) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        self.run_keeping(py, job, |_, _| Ok(()))
    }

    /// If Ctrl-C or the progress callback raises, the work is stopped, and `keep` is given the
    /// exception and what the work had found by then.
    pub(crate) fn run_keeping<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&Budget) -> Result<T> + Send + 'static,
        keep: impl FnOnce(&PyErr, T) -> PyResult<()>,
    ) -> PyResult<T> {
        let mut pending = self.spawn(job).map_err(|error| raised(py, &error))?;
        let interruption = loop {
            if let Some(outcome) = pending.wait(py) {
                return outcome;
            }
            if let Err(interruption) = py.check_signals().and_then(|()| self.show_progress(py)) {
                break interruption;
            }
        };
        self.stop.stop();
        let stopped = Instant::now();
        while stopped.elapsed() < GRACE {
            if let Some(outcome) = pending.wait(py) {
                outcome.map_or(Ok(()), |value| keep(&interruption, value))?;
                break;
            }
            py.check_signals()?;
        }
        Err(interruption)
    }

    /// Each call gets a pool, since one that was kept would have no threads in a forked process.
    fn spawn<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Budget) -> Result<T> + Send + 'static,
    ) -> Result<Pending<T>> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .stack_size(STACK_BYTES)
            // Without a handler, rayon aborts the process if a detached task panics.
            .panic_handler(drop)
            .build()
            .map_err(|error| Error::refused(format!("{error}: try fewer with `threads`")))?;
        let (sender, receiver) = mpsc::channel();
        let budget = self.budget.clone();
        pool.spawn(move || {
            // Nobody listens to work that has outlived its grace.
            let _ = sender.send(catch_unwind(AssertUnwindSafe(|| job(&budget))));
        });
        Ok(Pending(receiver))
    }

    fn show_progress(&self, py: Python<'_>) -> PyResult<()> {
        if let Some(callback) = &self.progress {
            let latest = *self.latest.lock().unwrap_or_else(PoisonError::into_inner);
            callback.call1(py, (latest.stage, latest.done, latest.total))?;
        }
        Ok(())
    }
}

/// Lets the tests see what a panic does. Release builds lack it.
#[cfg(debug_assertions)]
#[pyfunction]
#[pyo3(name = "_panic_in_worker")]
pub(crate) fn panic_in_worker(py: Python<'_>, limits: Limits) -> PyResult<()> {
    limits.run(py, |_| rayon::join(|| Ok(()), || panic!("on purpose")).0)
}
