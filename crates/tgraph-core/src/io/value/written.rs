//! A time as it was written, before any zone is applied to it.

use super::Decimal;
use crate::Zone;
use crate::time::Instants;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Written {
    /// For a date: its instant if it has an offset, and else its local time.
    pub value: Decimal,
    /// In seconds east of UTC.
    pub offset: Option<i32>,
}

impl Written {
    /// A number, a time of day, or a date without an offset.
    pub(crate) fn bare(value: Decimal) -> Self {
        Self {
            value,
            offset: None,
        }
    }

    /// The same kind of time, so many seconds later on its own clocks.
    pub(crate) fn plus(self, seconds: Decimal) -> Self {
        Self {
            value: self.value.plus(seconds),
            ..self
        }
    }

    /// The earlier and the later instant that this date can be in `zone`, which are nearly always
    /// the same; and whether the zone's clocks skipped it.
    pub(crate) fn instants(self, zone: Option<Zone>) -> ([Decimal; 2], bool) {
        let zone = zone.filter(|_| self.offset.is_none());
        let Some((zone, local)) = zone.and_then(|zone| Some((zone, self.value.floor()?))) else {
            return ([self.value; 2], false);
        };
        let at = |instant: i64| self.value.plus(Decimal::whole(instant - local));
        match zone.instants(local) {
            Instants::Once(instant) => ([at(instant); 2], false),
            Instants::Twice(earlier, later) => ([at(earlier), at(later)], false),
            Instants::Skipped(instant) => ([at(instant); 2], true),
        }
    }
}
