//! Settles a date order or a decimal mark by ruling the others out.

use super::characters::{decode, plain};
use super::{TimeKind, TimeStyle, Unreadable};
use crate::io::{DecimalMark, Error, Report};

/// The conventions that no value has ruled out, since one first needed them.
pub(crate) struct Evidence {
    style: TimeStyle,
    first: Vec<u8>,
    candidates: Vec<TimeStyle>,
    usual_mark: DecimalMark,
}

impl Evidence {
    /// `first` is a value that `style` leaves unsettled.
    pub(crate) fn new(style: TimeStyle, first: &[u8], usual_mark: DecimalMark) -> Self {
        let candidates = style.conventions(&plain(first)).collect();
        let mut evidence = Self {
            style,
            first: first.to_vec(),
            candidates,
            usual_mark,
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
        let applies =
            self.style.kind == TimeKind::Number && self.first.contains(&self.usual_mark.byte());
        applies.then_some(TimeStyle {
            decimal_mark: Some(self.usual_mark),
            ..self.style
        })
    }

    pub(crate) fn conclude(self, report: &mut Report) -> Result<TimeStyle, Error> {
        if let [only] = self.candidates[..] {
            return Ok(only);
        }
        let style = self
            .fallback()
            .ok_or_else(|| self.style.explain(&self.first, Unreadable::Unsettled))?;
        if self.usual_mark == DecimalMark::Comma {
            report.warnings.push(format!(
                "the comma in `{}` was read as a decimal mark; if it marks thousands, give --decimal point",
                decode(&self.first)
            ));
        }
        Ok(style)
    }
}
