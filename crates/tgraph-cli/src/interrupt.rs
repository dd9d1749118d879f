//! Signals. Ctrl-C asks a solver for its best answer so far, and otherwise quits. SIGTERM and SIGHUP
//! end the process. None of them leaves the draft of a file behind.

use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, Once, OnceLock, PoisonError};

use tgraph_api::tgraph_core::StopFlag;
use tgraph_api::{Result, save};

use crate::progress;

/// The status of a process that SIGINT ended.
const INTERRUPTED: i32 = 130;

static SOLVER: OnceLock<StopFlag> = OnceLock::new();
static IS_QUITTING: AtomicBool = AtomicBool::new(false);
/// Held while a file is a draft.
static DRAFT: Mutex<()> = Mutex::new(());

/// The flag that the first Ctrl-C raises from here on.
pub(crate) fn stop_flag() -> StopFlag {
    let flag = SOLVER.get_or_init(StopFlag::new).clone();
    listen();
    flag
}

fn listen() {
    static LISTENING: Once = Once::new();
    // If no handler can be set, Ctrl-C still ends the process, which is the next best thing.
    LISTENING.call_once(|| {
        let _ = ctrlc::set_handler(|| match SOLVER.get() {
            Some(flag) if !flag.is_stopped() => {
                flag.stop();
                progress::note("stopping with the best answer so far; Ctrl-C again quits");
            }
            _ => quit(INTERRUPTED),
        });
    });
}

/// Lets a thread take SIGTERM and SIGHUP, and pass them on once there is no draft. Call it before
/// any other thread starts, so that all of them inherit the mask.
#[cfg(unix)]
pub(crate) fn watch_for_termination() {
    use nix::sys::signal::{SigSet, Signal, raise};

    // Under nohup a signal is ignored, yet Linux would deliver it to a thread that waits for it.
    let ignored = crate::process_status::field("SigIgn")
        .and_then(|mask| u64::from_str_radix(&mask, 16).ok())
        .unwrap_or(0);
    let signals: SigSet = [Signal::SIGTERM, Signal::SIGHUP]
        .into_iter()
        .filter(|&signal| ignored & (1 << (signal as u32 - 1)) == 0)
        .collect();
    // Without a mask or a thread to spare, the signals keep their usual effect.
    let _ = signals.thread_block();
    let watcher = std::thread::Builder::new().spawn(move || {
        let Ok(signal) = signals.wait() else { return };
        let _no_draft = give_up_draft();
        // Dying of the signal tells the parent which one it was.
        let _ = signals.thread_unblock().and_then(|()| raise(signal));
        // The first process of a container is immune to the signals that it does not handle.
        std::process::exit(128 + signal as i32);
    });
    if watcher.is_err() {
        let _ = signals.thread_unblock();
    }
}

/// Ends the process from any thread, once a file that is being saved has been given up.
pub(crate) fn quit(status: i32) -> ! {
    let _no_draft = give_up_draft();
    std::process::exit(status)
}

/// Makes the next write to a draft fail, and waits until that has removed the draft.
fn give_up_draft() -> MutexGuard<'static, ()> {
    IS_QUITTING.store(true, Ordering::SeqCst);
    let no_draft = DRAFT.lock().unwrap_or_else(PoisonError::into_inner);
    progress::clear();
    no_draft
}

/// Saves a file, unless the process is to quit first.
pub(crate) fn while_saving(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    listen();
    // A pipe or a device has no draft, and a write to it may block for ever.
    if path.exists() && !path.is_file() {
        return save::file(path, write);
    }
    let draft = DRAFT.lock();
    let saved = save::file(path, |out| write(&mut UntilQuit(out)));
    drop(draft);
    while IS_QUITTING.load(Ordering::SeqCst) {
        std::thread::park();
    }
    saved
}

struct UntilQuit<'a>(&'a mut dyn Write);

impl Write for UntilQuit<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if IS_QUITTING.load(Ordering::Relaxed) {
            return Err(io::Error::other("interrupted"));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
