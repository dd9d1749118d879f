//! Edges as they were written, with all times on one scale of decimal places.

use super::Code;
use crate::io::value::Decimal;
use crate::io::value::characters::decode;
use crate::io::{Error, ErrorKind, limits};
use crate::{Contact, Time, TimeUnit, Window};

/// A time, with what an error about it must say.
#[derive(Clone, Copy)]
pub(crate) struct Stamp<'a> {
    pub value: Decimal,
    pub text: &'a [u8],
    pub column: usize,
}

/// The value that set the scale, and so is to blame if another time no longer fits.
#[derive(Clone, Debug, Default)]
struct Finest {
    places: u32,
    text: String,
    line: u64,
    column: usize,
}

/// The ends of each contact are [`Code`]s until the vertices are numbered.
#[derive(Debug, Default)]
pub(crate) struct Edges {
    /// The contacts, or the first contact of each interval.
    pub contacts: Vec<Contact>,
    /// The last time of each interval.
    pub ends: Vec<Time>,
    pub loops: u64,
    finest: Finest,
}

impl Edges {
    pub(crate) fn len(&self) -> usize {
        self.contacts.len()
    }

    pub(crate) fn places(&self) -> u32 {
        self.finest.places
    }

    pub(crate) fn clear(&mut self) {
        self.contacts.clear();
        self.ends.clear();
        self.loops = 0;
        self.finest = Finest::default();
    }

    pub(crate) fn push(
        &mut self,
        [u, v]: [Code; 2],
        start: Stamp<'_>,
        end: Option<Stamp<'_>>,
        line: u64,
    ) -> Result<(), Error> {
        for stamp in std::iter::once(start).chain(end) {
            if stamp.value.places > self.places() {
                self.refine(Finest {
                    places: stamp.value.places,
                    text: decode(stamp.text).into_owned(),
                    line,
                    column: stamp.column,
                })?;
            }
        }
        let time = self.ticks(start)?;
        if let Some(end) = end {
            let end_time = self.ticks(end)?;
            if end_time < time {
                let cause = format!(
                    "is a start that comes after its end, `{}`",
                    decode(end.text)
                );
                let error = Error::new(ErrorKind::Value, cause).found(&decode(start.text));
                return Err(error.in_column(start.column));
            }
            self.ends.push(end_time);
        }
        self.contacts.push(Contact::new(u, v, time));
        Ok(())
    }

    /// Moves all of `later` to the end.
    pub(crate) fn append(&mut self, later: &mut Self) -> Result<(), Error> {
        if later.places() > self.places() {
            self.refine(later.finest.clone())?;
        } else if later.places() < self.places() {
            later.refine(self.finest.clone())?;
        }
        limits::reserve(&mut self.contacts, later.contacts.len())?;
        limits::reserve(&mut self.ends, later.ends.len())?;
        self.contacts.append(&mut later.contacts);
        self.ends.append(&mut later.ends);
        self.loops += std::mem::take(&mut later.loops);
        Ok(())
    }

    /// The unit of the ticks, given what the file declares.
    pub(super) fn settle_unit(&mut self, declared: TimeUnit) -> Result<TimeUnit, Error> {
        if declared.step().is_some() {
            if self.places() > 0 {
                let cause = "is not a whole number, but the file says that its times count steps";
                return Err(self.finest.blame(Error::new(ErrorKind::Value, cause)));
            }
            return Ok(declared);
        }
        let places = declared.decimals().into();
        if places > self.places() {
            let text = format!("decimals: {places}");
            self.refine(Finest {
                places,
                text,
                line: 1,
                column: 0,
            })?;
        }
        let unit = TimeUnit::new(self.places() as u8).map_err(|_| self.finest.too_fine())?;
        Ok(unit.with_dates(declared.has_dates()))
    }

    fn ticks(&self, stamp: Stamp<'_>) -> Result<Time, Error> {
        let scale = 10_i128.pow(self.places() - stamp.value.places);
        let fits = |ticks| {
            Time::try_from(ticks)
                .ok()
                .filter(|&t| Window::ALL.contains(t))
        };
        (stamp.value.digits.checked_mul(scale).and_then(fits)).ok_or_else(|| {
            if fits(stamp.value.digits / 10_i128.pow(stamp.value.places)).is_some() {
                return self.finest.too_fine();
            }
            let cause =
                "is out of range: a time must lie between -2^63 and 2^63 - 1, both excluded";
            let error = Error::new(ErrorKind::Value, cause).found(&decode(stamp.text));
            error.in_column(stamp.column)
        })
    }

    fn refine(&mut self, finest: Finest) -> Result<(), Error> {
        if finest.places > TimeUnit::MAX_DECIMALS.into() {
            return Err(finest.too_fine());
        }
        let scale = 10_i64.pow(finest.places - self.places());
        let starts = self.contacts.iter_mut().map(|contact| &mut contact.time);
        for time in starts.chain(&mut self.ends) {
            // A multiple of ten is neither of the two times that a graph cannot hold.
            *time = time.checked_mul(scale).ok_or_else(|| finest.too_fine())?;
        }
        self.finest = finest;
        Ok(())
    }
}

impl Finest {
    fn too_fine(&self) -> Error {
        let cause = format!(
            "has {} decimal places, and with as many the file's times do not fit in 18 digits",
            self.places
        );
        let advice = "To keep fewer places, give their number with --round-times";
        self.blame(Error::new(ErrorKind::Limit, cause).settled_by("--round-times", advice))
    }

    fn blame(&self, error: Error) -> Error {
        error
            .found(&self.text)
            .on_line(self.line)
            .in_column(self.column)
    }
}
