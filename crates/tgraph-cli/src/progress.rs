//! Standard error: notes always, and a progress bar on a terminal once work has taken a second.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use tgraph_api::Error;
use tgraph_api::tgraph_core::io::{Report, for_terminal};
use tgraph_api::tgraph_core::{Budget, Progress};

const QUIET_AT_FIRST: Duration = Duration::from_secs(1);
const REDRAW_EVERY: Duration = Duration::from_millis(100);

struct State {
    latest: Option<Progress>,
    bar: Option<ProgressBar>,
    drawing: bool,
}

static STATE: Mutex<State> = Mutex::new(State {
    latest: None,
    bar: None,
    drawing: false,
});

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Shows the budget's progress, if standard error is a terminal.
pub(crate) fn attach(budget: Budget, started: Instant) -> Budget {
    if !io::stderr().is_terminal() {
        return budget;
    }
    let mut shared = state();
    shared.latest = Some(Progress::new("working", 0, None));
    if !shared.drawing {
        // A thread of its own draws, so that the bar moves even while a solver reports nothing.
        let drawer = thread::Builder::new().spawn(move || {
            thread::sleep(QUIET_AT_FIRST.saturating_sub(started.elapsed()));
            loop {
                draw(started);
                thread::sleep(REDRAW_EVERY);
            }
        });
        shared.drawing = drawer.is_ok();
    }
    budget.with_progress(|progress| state().latest = Some(progress))
}

fn draw(started: Instant) {
    let mut shared = state();
    let Some(progress) = shared.latest else {
        return;
    };
    let bar = shared
        .bar
        .get_or_insert_with(|| ProgressBar::no_length().with_elapsed(started.elapsed()));
    let template = match progress.total {
        Some(_) => "{spinner} {msg} [{bar:30}] {percent}% {elapsed}",
        None => "{spinner} {msg} {elapsed}",
    };
    if let Ok(style) = ProgressStyle::with_template(template) {
        bar.set_style(style.progress_chars("=> "));
    }
    bar.set_length(progress.total.unwrap_or(0));
    bar.set_position(progress.done);
    bar.set_message(progress.stage);
}

/// Takes the bar away until progress is next reported.
pub(crate) fn clear() {
    let mut shared = state();
    shared.latest = None;
    if let Some(bar) = shared.bar.take() {
        bar.finish_and_clear();
    }
}

/// Writes a message, which may hold labels, to standard error as one line.
pub(crate) fn note(message: impl Display) {
    write_line(for_terminal(&message.to_string()));
}

/// Warns of a flag that was given and could change nothing.
pub(crate) fn note_no_effect(flag: &str, reason: &str) {
    note(format_args!("warning: {flag} has no effect: {reason}"));
}

pub(crate) fn note_error(error: &Error) {
    note(format_args!("error: {error}"));
}

/// Says how a file was read. A report escapes the text that it quotes, line by line.
pub(crate) fn note_reading(report: Option<&Report>) {
    report.into_iter().for_each(write_line);
}

fn write_line(text: impl Display) {
    clear();
    // With standard error closed there is nobody to tell.
    let _ = writeln!(io::stderr(), "{text}");
}
