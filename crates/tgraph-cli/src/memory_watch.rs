//! The last defence of `--memory-limit`. Solvers refuse by their estimates; this ends a run whose
//! estimate was too low.

use std::thread;
use std::time::Duration;

use crate::{interrupt, process_status, progress};

/// Memory is touched at a few gigabytes a second at most, so a look comes every few megabytes.
const LOOK_EVERY: Duration = Duration::from_millis(2);
/// The program's code and its threads' stacks, which no estimate counts.
const OWN_BYTES: u64 = 24 << 20;

/// Starts to watch, where the system tells a process its size.
pub(crate) fn start(limit: u64) {
    let most = limit.saturating_add(limit / 6).max(OWN_BYTES);
    // Without a thread to spare, the estimates stand alone.
    let _ = thread::Builder::new().spawn(move || {
        while let Some(resident) = resident_bytes() {
            if resident > most {
                progress::note(format_args!(
                    "error: this needs more memory than the limit of {} MiB: raise --memory-limit",
                    limit.div_ceil(1 << 20)
                ));
                interrupt::quit(1);
            }
            thread::sleep(LOOK_EVERY);
        }
    });
}

fn resident_bytes() -> Option<u64> {
    let kibibytes: u64 = process_status::field("VmRSS")?
        .strip_suffix("kB")?
        .trim()
        .parse()
        .ok()?;
    Some(kibibytes << 10)
}
