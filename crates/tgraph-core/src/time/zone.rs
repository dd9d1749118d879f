//! Time zones, as tables of the changes of their clocks.

use std::fmt;

pub(super) const DAY: i64 = 86_400;
/// The Gregorian calendar repeats after 400 years, weekdays included, and so does a yearly rule.
const CYCLE: i64 = 146_097 * DAY;
/// The start of the year 2500. Every zone follows a yearly rule throughout the cycle before it.
pub(super) const HORIZON: i64 = 193_579 * DAY;
/// The index has an entry for every 2^22 seconds, or 49 days, so few changes share one.
const INDEX_SHIFT: u32 = 22;

/// A time zone: the offset from UTC that a place's clocks show at each instant. The default is UTC.
///
/// An *instant* is a count of Unix seconds. A *local time* is what the zone's clocks show, counted
/// in seconds from 1970-01-01 00:00 on those clocks. With the feature `io`, a zone is parsed from an
/// IANA name or an offset.
///
/// # Examples
///
/// ```
/// # #[cfg(feature = "io")] {
/// let zone: tgraph_core::Zone = "america/new_york".parse()?;
/// assert_eq!(zone.name(), "America/New_York");
/// assert_eq!(zone.instant(0), 5 * 3600);
/// assert_eq!(zone.local(5 * 3600), 0);
/// # }
/// # Ok::<(), tgraph_core::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Zone(pub(super) &'static Offsets);

/// The instants at which a zone's clocks show one local time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Instants {
    Once(i64),
    /// The clocks were put back: the earlier instant, and the later.
    Twice(i64, i64),
    /// The clocks were put forward past it. This is its instant by the offset before the change.
    Skipped(i64),
}

/// From this instant on, the clocks are so many seconds ahead of UTC.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub instant: i64,
    pub offset: i32,
}

pub(super) struct Offsets {
    name: &'static str,
    /// The offset before the first change.
    initial: i32,
    /// In order, until a little after [`HORIZON`].
    changes: Vec<Change>,
    /// How many changes precede each stretch of time from the first change on.
    index: Vec<u32>,
}

impl Offsets {
    #[cfg_attr(not(feature = "io"), expect(dead_code))]
    pub(super) fn new(name: &'static str, initial: i32, changes: Vec<Change>) -> Self {
        let first = changes.first().map_or(0, |change| change.instant);
        let last = changes.last().map_or(0, |change| change.instant);
        let index = (first..=last)
            .step_by(1 << INDEX_SHIFT)
            .map(|start| changes.partition_point(|change| change.instant < start) as u32)
            .collect();
        Self {
            name,
            initial,
            changes,
            index,
        }
    }

    /// How many changes happen up to and including `instant`.
    #[inline]
    fn passed(&self, instant: i64) -> usize {
        let Some(first) = self.changes.first().filter(|c| c.instant <= instant) else {
            return 0;
        };
        let stretch = (instant.abs_diff(first.instant) >> INDEX_SHIFT) as usize;
        let Some(&before) = self.index.get(stretch) else {
            return self.changes.len();
        };
        let later = self.changes[before as usize..].iter();
        before as usize + later.take_while(|c| c.instant <= instant).count()
    }

    #[inline]
    fn offset_after(&self, passed: usize) -> i32 {
        (passed.checked_sub(1)).map_or(self.initial, |last| self.changes[last].offset)
    }
}

/// The time at the same place in the calendar's cycle that the tables cover.
#[inline]
fn within_tables(seconds: i64) -> i64 {
    if seconds < HORIZON {
        seconds
    } else {
        HORIZON - CYCLE + (seconds - HORIZON) % CYCLE
    }
}

impl Zone {
    /// Coordinated Universal Time.
    pub const UTC: Self = Self(&Offsets {
        name: "UTC",
        initial: 0,
        changes: Vec::new(),
        index: Vec::new(),
    });

    /// Its IANA name, or its offset as `+05:30`. That text parses to the same zone.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// How many seconds the clocks are ahead of UTC at `instant`.
    #[inline]
    pub fn offset(self, instant: i64) -> i32 {
        self.0.offset_after(self.0.passed(within_tables(instant)))
    }

    /// The local time at `instant`.
    #[inline]
    pub fn local(self, instant: i64) -> i64 {
        instant.saturating_add(self.offset(instant).into())
    }

    /// The instant at which the clocks show `local`. Of a repeated time it is the earlier. A skipped
    /// time is read as if the clocks had not yet changed, so that 02:30 becomes 03:30.
    #[inline]
    pub fn instant(self, local: i64) -> i64 {
        match self.instants(local) {
            Instants::Once(instant) | Instants::Twice(instant, _) | Instants::Skipped(instant) => {
                instant
            }
        }
    }

    #[inline]
    pub(crate) fn instants(self, local: i64) -> Instants {
        let by = |offset: i32| local.saturating_sub(offset.into());
        let folded = within_tables(local);
        // No offset is as long as a day, so earlier changes cannot matter.
        let passed = self.0.passed(folded.saturating_sub(DAY));
        let mut offset = self.0.offset_after(passed);
        for change in &self.0.changes[passed..] {
            let is_shown_before = folded < change.instant + i64::from(offset);
            let is_shown_after = folded >= change.instant + i64::from(change.offset);
            match (is_shown_before, is_shown_after) {
                (true, false) => break,
                (true, true) => return Instants::Twice(by(offset), by(change.offset)),
                (false, false) => return Instants::Skipped(by(offset)),
                (false, true) => offset = change.offset,
            }
        }
        Instants::Once(by(offset))
    }

    /// The instant of the last change up to `instant`, and the offset before that change.
    pub(super) fn last_change(self, instant: i64) -> Option<(i64, i32)> {
        let folded = within_tables(instant);
        let last = self.0.passed(folded).checked_sub(1)?;
        let changed = self.0.changes[last].instant + (instant - folded);
        Some((changed, self.0.offset_after(last)))
    }
}

impl Default for Zone {
    fn default() -> Self {
        Self::UTC
    }
}

impl PartialEq for Zone {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Zone {}

impl fmt::Display for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Debug for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Zone").field(&self.name()).finish()
    }
}
