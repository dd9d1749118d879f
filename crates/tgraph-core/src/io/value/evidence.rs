//! Settles a date order or a decimal mark by ruling the others out.

use super::characters::{decode, plain};
use super::{TimeKind, TimeStyle, Unreadable};
use crate::io::notes::Notes;
use crate::io::{DecimalMark, Delimiter, Error, OptionName};
use crate::message;

/// The conventions that no value has ruled out, since one first needed them.
pub(crate) struct Evidence {
    style: TimeStyle,
    first: Vec<u8>,
    candidates: Vec<TimeStyle>,
    /// Which mark is usual depends on it.
    delimiter: Delimiter,
}

impl Evidence {
    /// `first` is a value that `style` leaves unsettled.
    pub(crate) fn new(style: TimeStyle, first: &[u8], delimiter: Delimiter) -> Self {
        let candidates = style.conventions(&plain(first)).collect();
        let mut evidence = Self {
            style,
            first: first.to_vec(),
            candidates,
            delimiter,
        };
        evidence.weigh(first);
        evidence
    }

    pub(crate) fn weigh(&mut self, text: &[u8]) {
        let reads = |candidate: &TimeStyle| candidate.read(text).is_ok();
        if !self.is_conclusive() && self.candidates.iter().any(reads) {
            self.candidates.retain(reads);
        }
    }

    pub(crate) fn is_conclusive(&self) -> bool {
        self.candidates.len() == 1
    }

    /// The reading to use without evidence: a lone mark of the usual kind is a decimal mark.
    pub(crate) fn fallback(&self) -> Option<TimeStyle> {
        let mark = self.delimiter.usual_decimal_mark();
        let applies = self.style.kind == TimeKind::Number && self.first.contains(&mark.byte());
        applies.then_some(TimeStyle {
            decimal_mark: Some(mark),
            ..self.style
        })
    }

    pub(crate) fn conclude(self, warnings: &mut Notes) -> Result<TimeStyle, Error> {
        if let [only] = self.candidates[..] {
            return Ok(only);
        }
        let style = self
            .fallback()
            .ok_or_else(|| self.style.explain(&self.first, Unreadable::Unsettled))?;
        // Spreadsheets, which write thousands marks, write these delimiters under either convention.
        let other = match self.delimiter {
            Delimiter::Semicolon => DecimalMark::Point,
            Delimiter::Tab => DecimalMark::Comma,
            _ => return Ok(style),
        };
        warnings.push(message!(
            "`{}` was read as a decimal; if its mark separates thousands, give {} {other}",
            decode(&self.first),
            OptionName("decimal")
        ));
        Ok(style)
    }
}
