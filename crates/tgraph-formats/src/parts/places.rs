//! From a line of a joined table back to its file.

use std::cell::RefCell;
use std::rc::Rc;

use tgraph_core::io::Error;

/// Clones share what they know. It is empty unless files were joined.
#[derive(Clone, Default)]
pub(crate) struct Places(Rc<RefCell<Known>>);

#[derive(Default)]
struct Known {
    /// Each file's name, and the number of lines or rows before it.
    starts: Vec<(String, u64)>,
    /// Whether the last of them could not be read.
    has_failed: bool,
}

impl Places {
    pub(super) fn start(&self, file: String, lines_before: u64) {
        self.0.borrow_mut().starts.push((file, lines_before));
    }

    pub(super) fn fail(&self) {
        self.0.borrow_mut().has_failed = true;
    }

    pub(crate) fn locate(&self, error: Error) -> Error {
        let known = self.0.borrow();
        let mut latest_first = known.starts.iter().rev();
        match error.line() {
            Some(line) => match latest_first.find(|(_, before)| *before < line) {
                Some((file, before)) => error.relocated(file, line - before),
                None => error,
            },
            None => match latest_first.next().filter(|_| known.has_failed) {
                Some((file, _)) => error.in_file(file),
                None => error,
            },
        }
    }
}
