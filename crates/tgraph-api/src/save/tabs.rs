//! From the CSV that this project writes to TSV.

use std::io::{self, Write};

/// A writer that turns the commas between fields into tabs. It relies on the quotes around every
/// field that holds a comma, a tab or a line break, or starts with `#`.
pub(super) struct Tabs<'a> {
    out: &'a mut dyn Write,
    place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    LineStart,
    Unquoted,
    Quoted,
    Comment,
}

impl<'a> Tabs<'a> {
    pub(super) fn new(out: &'a mut dyn Write) -> Self {
        Self {
            out,
            place: Place::LineStart,
        }
    }
}

impl Write for Tabs<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut tabbed = bytes.to_vec();
        for byte in &mut tabbed {
            self.place = match (self.place, *byte) {
                (Place::Quoted, b'"') => Place::Unquoted,
                (Place::Quoted, _) => Place::Quoted,
                (_, b'\n') => Place::LineStart,
                (Place::Comment, _) | (Place::LineStart, b'#') => Place::Comment,
                (_, b'"') => Place::Quoted,
                _ => Place::Unquoted,
            };
            if self.place == Place::Unquoted && *byte == b',' {
                *byte = b'\t';
            }
        }
        self.out.write_all(&tabbed)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
