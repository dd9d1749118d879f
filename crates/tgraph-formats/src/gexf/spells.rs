//! The times at which a node or an edge is there.

use tgraph_core::io::{Error, ErrorKind, Reader};

use crate::xml::Tag;

/// Times are held as ticks of this many places, until all are known and show how few serve.
pub(super) const PLACES: u8 = 18;

#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub ticks: i128,
    is_excluded: bool,
}

/// A missing bound is open.
#[derive(Clone, Copy, Default)]
pub(super) struct Spell {
    start: Option<Bound>,
    end: Option<Bound>,
}

/// Both ends are included.
pub(super) type Span = (i128, i128);

/// Reads times, and keeps what all of them show.
pub(super) struct Times {
    pub reader: Reader,
    pub has_dates: Option<bool>,
    /// The earliest and the latest.
    pub hull: Option<Span>,
    /// The most decimal places that any has.
    pub places: u8,
}

impl Times {
    fn bound(&mut self, text: &str, is_excluded: bool) -> Result<Option<Bound>, Error> {
        let text = text.trim();
        let word = text.trim_start_matches(['-', '+']).to_ascii_lowercase();
        if ["", "inf", "infinity"].contains(&word.as_str()) {
            return Ok(None);
        }
        let time = self.reader.parse_time(text)?;
        let refuse = |cause| Error::new(ErrorKind::Value, cause).found(text);
        if *self.has_dates.get_or_insert(time.is_date()) != time.is_date() {
            return Err(refuse("is of another kind than the file's first time"));
        }
        if i64::try_from(time.floor(0)).is_err() {
            return Err(refuse("is too large a time"));
        }
        let ticks = time.floor(PLACES);
        while ticks % self.tick() != 0 {
            self.places += 1;
        }
        let (first, last) = self.hull.unwrap_or((ticks, ticks));
        self.hull = Some((first.min(ticks), last.max(ticks)));
        Ok(Some(Bound { ticks, is_excluded }))
    }

    /// The file's finest unit.
    pub(super) fn tick(&self) -> i128 {
        10_i128.pow((PLACES - self.places).into())
    }

    /// Adds the spells that an element states in its own attributes.
    pub(super) fn read(&mut self, tag: &Tag<'_>, spells: &mut Vec<Spell>) -> Result<(), Error> {
        let mut own = None;
        for attribute in tag.attributes() {
            let (name, value) = attribute?;
            match name {
                // Some writers use these as flags on `start` and `end`, and not as times.
                "startopen" | "endopen" if matches!(&*value, "true" | "false") => {}
                "start" | "startopen" => {
                    own.get_or_insert(Spell::default()).start =
                        self.bound(&value, name != "start")?;
                }
                "end" | "endopen" => {
                    own.get_or_insert(Spell::default()).end = self.bound(&value, name != "end")?;
                }
                "timestamp" => spells.push(self.between(&value, &value)?),
                "timestamps" | "intervals" => {
                    self.read_list(&value, name == "intervals", spells)?;
                }
                _ => {}
            }
        }
        if let Some(mut own) = own {
            for (flag, bound) in [("startopen", &mut own.start), ("endopen", &mut own.end)] {
                if let Some(bound) = bound {
                    bound.is_excluded |= tag.attribute(flag)?.as_deref() == Some("true");
                }
            }
            spells.push(own.checked()?);
        }
        Ok(())
    }

    fn between(&mut self, start: &str, end: &str) -> Result<Spell, Error> {
        let spell = Spell {
            start: self.bound(start, false)?,
            end: self.bound(end, false)?,
        };
        spell.checked()
    }

    /// From `<[1, 4, 9]>`, or for intervals from `<[1, 2]; [8, 9]>`.
    fn read_list(
        &mut self,
        list: &str,
        has_intervals: bool,
        spells: &mut Vec<Spell>,
    ) -> Result<(), Error> {
        let is_bracket = |c: char| "<>[]".contains(c) || c.is_whitespace();
        for part in list.split(';').map(|part| part.trim_matches(is_bracket)) {
            match part.split_once(',') {
                _ if part.is_empty() || part == "empty" => {}
                Some((start, end)) if has_intervals => spells.push(self.between(start, end)?),
                _ => {
                    for time in part.split(',') {
                        spells.push(self.between(time, time)?);
                    }
                }
            }
        }
        Ok(())
    }
}

impl Spell {
    fn checked(self) -> Result<Self, Error> {
        match self.start.zip(self.end) {
            Some((start, end)) if start.ticks > end.ticks => {
                Err(Error::new(ErrorKind::Value, "a spell starts after its end"))
            }
            _ => Ok(self),
        }
    }

    pub(super) fn is_open(self) -> bool {
        self.start.is_none() || self.end.is_none()
    }

    /// Its first and last tick, with those of `whole` for its open ends. One that holds no tick is
    /// the time at which it starts, as a half-open interval in a table is.
    pub(super) fn span(self, tick: i128, whole: Span) -> Span {
        let inward = |bound: Bound, step| bound.ticks + if bound.is_excluded { step } else { 0 };
        let start = self.start.map(|start| inward(start, tick));
        let end = self.end.map(|end| inward(end, -tick));
        let first = start.unwrap_or(whole.0.min(end.unwrap_or(whole.0)));
        (first, end.unwrap_or(whole.1).max(first))
    }
}

/// The times that any of these spans holds, as spans in order that do not overlap.
pub(super) fn union(mut spans: Vec<Span>) -> Vec<Span> {
    spans.sort_unstable();
    spans.dedup_by(|later, earlier| {
        let overlaps = later.0 <= earlier.1;
        if overlaps {
            earlier.1 = earlier.1.max(later.1);
        }
        overlaps
    });
    spans
}

/// The parts of `span` within a [`union`].
pub(super) fn within(span: Span, union: &[Span]) -> impl Iterator<Item = Span> {
    let first = union.partition_point(|other| other.1 < span.0);
    let meeting = union[first..]
        .iter()
        .take_while(move |other| other.0 <= span.1);
    meeting.map(move |other| (other.0.max(span.0), other.1.min(span.1)))
}
