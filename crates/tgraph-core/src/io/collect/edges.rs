//! Edges as they were written, with all times on one scale of decimal places.

use std::borrow::Cow;

use super::trips::TripNames;
use super::vertices::Code;
use super::weights::Weight;
use crate::io::columns::Role;
use crate::io::value::Decimal;
use crate::io::value::characters::decode;
use crate::io::{Error, ErrorKind, OptionName, limits};
use crate::{Contact, Time, TimeUnit, Window, message};

/// Stand for the ends of an interval that the file leaves open. No time is either.
pub(super) const OPEN_START: Time = Time::MIN;
pub(super) const OPEN_END: Time = Time::MAX;

/// A time or a weight, with what an error about it must say.
#[derive(Clone)]
pub(crate) struct Stamp<'a> {
    pub value: Decimal,
    pub text: Cow<'a, [u8]>,
    pub column: usize,
}

impl Stamp<'_> {
    pub(super) fn fault(&self, cause: impl Into<String>) -> Error {
        let error = Error::new(ErrorKind::Value, cause).found(&decode(&self.text));
        error.in_column(self.column)
    }
}

pub(super) enum End<'a> {
    /// The edge is present at its start alone.
    Start,
    At(Stamp<'a>),
    Open,
    /// The row is an event, which brings the edge up or takes it down.
    Event {
        is_up: bool,
    },
}

/// All that a row says but its vertices.
pub(super) struct Timing<'a> {
    /// `None` if it is open.
    pub start: Option<Stamp<'a>>,
    pub end: End<'a>,
    pub travel: Option<Stamp<'a>>,
    pub weight: Option<Stamp<'a>>,
}

/// The value that set a scale, and so is to blame if another no longer fits.
#[derive(Clone, Debug, Default)]
struct Finest {
    places: u32,
    text: String,
    line: u64,
    column: usize,
}

/// Columns of equal length, or empty where the file has no such thing. The ends of each contact are
/// [`Code`]s until the vertices are numbered.
#[derive(Debug, Default)]
pub(crate) struct Edges {
    /// The contacts, or the first contact of each interval.
    pub contacts: Vec<Contact>,
    /// The end of each interval, as written.
    pub ends: Vec<Time>,
    pub travels: Vec<Time>,
    pub weights: Vec<Weight>,
    pub ups: Vec<bool>,
    pub trips: TripNames,
    pub loops: u64,
    /// How many edges came from a row that had given one already.
    pub further: u64,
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
        self.truncate(0);
        (self.loops, self.further) = (0, 0);
        self.finest = Finest::default();
    }

    pub(crate) fn truncate(&mut self, length: usize) {
        self.contacts.truncate(length);
        self.ends.truncate(length);
        self.travels.truncate(length);
        self.weights.truncate(length);
        self.ups.truncate(length);
        self.trips.truncate(length);
    }

    /// Adds the edge whole, or not at all.
    pub(super) fn push(
        &mut self,
        [u, v]: [Code; 2],
        timing: &Timing<'_>,
        line: u64,
    ) -> Result<(), Error> {
        let end = match &timing.end {
            End::At(end) => Some(end),
            _ => None,
        };
        for stamp in timing.start.iter().chain(end).chain(&timing.travel) {
            if stamp.value.places > self.places() {
                self.refine(Finest::of(stamp, line))?;
            }
        }
        let ticks = |stamp: Option<&Stamp<'_>>| stamp.map(|stamp| self.ticks(stamp)).transpose();
        let (start, last) = (ticks(timing.start.as_ref())?, ticks(end)?);
        let travel = ticks(timing.travel.as_ref())?;
        if let Some((stamp, travel)) = timing.travel.as_ref().zip(travel)
            && !Window::ALL.contains(last.or(start).unwrap_or(0).saturating_add(travel))
        {
            return Err(stamp.fault("puts the arrival out of range: it must be below 2^63 - 1"));
        }
        if let Some(weight) = &timing.weight {
            let cause = "is too large a weight: it must lie between -2^63 and 2^63";
            self.weights
                .push(Weight::new(weight.value).ok_or_else(|| weight.fault(cause))?);
        }
        self.travels.extend(travel);
        match timing.end {
            End::Start => {}
            End::At(_) | End::Open => self.ends.push(last.unwrap_or(OPEN_END)),
            End::Event { is_up } => self.ups.push(is_up),
        }
        self.contacts
            .push(Contact::new(u, v, start.unwrap_or(OPEN_START)));
        Ok(())
    }

    /// The fast way to add the end, duration, arrival or travel time of an edge that starts at
    /// `start`, all in ticks. It declines what is at fault.
    #[inline]
    pub(crate) fn push_second(&mut self, role: Role, start: Time, value: Time) -> Option<()> {
        let last = match role {
            Role::End | Role::Arrival => value,
            _ => start.checked_add(value)?,
        };
        (start <= last && Window::ALL.contains(last)).then_some(())?;
        match role {
            Role::End | Role::Duration => self.ends.push(last),
            _ => self.travels.push(last.checked_sub(start)?),
        }
        Some(())
    }

    /// Moves all of `later` to the end.
    pub(crate) fn append(&mut self, later: &mut Self) -> Result<(), Error> {
        fn append<T>(items: &mut Vec<T>, later: &mut Vec<T>) -> Result<(), Error> {
            limits::reserve(items, later.len())?;
            items.append(later);
            Ok(())
        }
        if later.places() > self.places() {
            self.refine(later.finest.clone())?;
        } else if later.places() < self.places() {
            later.refine(self.finest.clone())?;
        }
        append(&mut self.contacts, &mut later.contacts)?;
        append(&mut self.ends, &mut later.ends)?;
        append(&mut self.travels, &mut later.travels)?;
        append(&mut self.weights, &mut later.weights)?;
        append(&mut self.ups, &mut later.ups)?;
        self.trips.append(&mut later.trips)?;
        self.loops += std::mem::take(&mut later.loops);
        self.further += std::mem::take(&mut later.further);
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
        if u32::from(declared.decimals()) > self.places() {
            self.refine(Finest::declared(declared.decimals()))?;
        }
        let unit = TimeUnit::new(self.places() as u8).map_err(|_| self.finest.too_fine())?;
        Ok(unit.with_dates(declared.has_dates()))
    }

    fn ticks(&self, stamp: &Stamp<'_>) -> Result<Time, Error> {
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
            stamp
                .fault("is out of range: a time must lie between -2^63 and 2^63 - 1, both excluded")
        })
    }

    fn refine(&mut self, finest: Finest) -> Result<(), Error> {
        if finest.places > TimeUnit::MAX_DECIMALS.into() {
            return Err(finest.too_fine());
        }
        let scale = 10_i64.pow(finest.places - self.places());
        let starts = self.contacts.iter_mut().map(|contact| &mut contact.time);
        let times = starts.chain(&mut self.ends).chain(&mut self.travels);
        for time in times.filter(|time| Window::ALL.contains(**time)) {
            // A multiple of ten is neither of the two times that a graph cannot hold.
            *time = time.checked_mul(scale).ok_or_else(|| finest.too_fine())?;
        }
        self.finest = finest;
        Ok(())
    }
}

impl Finest {
    fn of(stamp: &Stamp<'_>, line: u64) -> Self {
        Self {
            places: stamp.value.places,
            text: decode(&stamp.text).into_owned(),
            line,
            column: stamp.column,
        }
    }

    fn declared(places: u8) -> Self {
        Self {
            places: places.into(),
            text: format!("decimals: {places}"),
            line: 1,
            column: 0,
        }
    }

    fn too_fine(&self) -> Error {
        let cause = format!(
            "has {} decimal places, and with as many the file's times do not fit in 18 digits",
            self.places
        );
        let advice = message!(
            "To keep fewer places, give their number with {}",
            OptionName("round-times")
        );
        self.blame(Error::new(ErrorKind::Limit, cause).advising(advice))
    }

    fn blame(&self, error: Error) -> Error {
        error
            .found(&self.text)
            .on_line(self.line)
            .in_column(self.column)
    }
}
