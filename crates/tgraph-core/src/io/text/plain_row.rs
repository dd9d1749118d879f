//! The fast way through rows that need no care: one delimiter between plain fields.
//!
//! It declines anything else, and the general parser takes that row. For the rows that it does take,
//! it must agree with the general parser.

use super::eight_bytes::{POWERS_OF_TEN, digits, leading_digits, plain_bytes};
use super::new_labels::NewLabels;
use crate::io::collect::{
    Code, Edges, Meaning, NameKey, Offsets, PLAIN_NUMBERS, Vertices, is_summary,
};
use crate::io::columns::Role;
use crate::io::limits::ROW_BYTES;
use crate::io::rows::Dialect;
use crate::io::value::characters::trim;
use crate::io::value::{IsoDate, TimeKind};
use crate::io::{DecimalMark, Delimiter};
use crate::time::Instants;
use crate::{Contact, Time, Vertex, Window, Zone};

/// Names are looked up in batches of up to this many, whose misses of the cache then overlap.
const MOST_PENDING: usize = 256;

/// Names not yet looked up. The k-th has the code `Vertices::END_OF_CODES + k`.
type Pending<'a> = Vec<NameKey<'a>>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Slot {
    U,
    V,
    Start,
    /// An end, a duration, an arrival or a travel time.
    End,
    StartDate,
    EndDate,
    Unused,
}

pub(super) struct PlainRows<'a> {
    slots: Vec<Slot>,
    /// The delimiter, and the other byte that may stand for it.
    delimiters: [u8; 2],
    /// The bytes that end a field, or call for the general parser.
    is_special: [bool; 256],
    decimal_mark: Option<u8>,
    zone: Option<Zone>,
    /// What the slot `End` holds, if the rows have it.
    second: Option<Role>,
    keeps_loops: bool,
    /// The column of the trip, whose slot is `Unused`.
    trip: Option<usize>,
    /// The columns of `u` and `v`.
    ends: [usize; 2],
    vertices: &'a Vertices,
}

#[expect(
    clippy::inline_always,
    reason = "a call for each field slows reading measurably"
)]
impl<'a> PlainRows<'a> {
    pub(super) fn new(
        dialect: Dialect,
        width: usize,
        meaning: &Meaning,
        vertices: &'a Vertices,
    ) -> Option<Self> {
        let (positions, style) = (meaning.plan.positions, meaning.style);
        let has_dates = style.kind == TimeKind::Date && style.rounding.is_none();
        if !(style.kind == TimeKind::Number || has_dates)
            || dialect.has_spaced_dates
            || dialect.delimiter == Delimiter::DoubleColon
            || !meaning.is_direct()
            || positions.needed() > width
        {
            return None;
        }
        let (mut slots, mut second) = (vec![Slot::Unused; width], None);
        let roles = positions.with(Role::Trip, None).roles();
        for &(role, column) in &roles {
            slots[column] = match role {
                Role::U => Slot::U,
                Role::V => Slot::V,
                Role::Time | Role::Start | Role::Departure if has_dates => Slot::StartDate,
                Role::Time | Role::Start | Role::Departure => Slot::Start,
                Role::End | Role::Duration | Role::Arrival | Role::Travel if second.is_none() => {
                    second = Some(role);
                    if has_dates && matches!(role, Role::End | Role::Arrival) {
                        Slot::EndDate
                    } else {
                        Slot::End
                    }
                }
                _ => return None,
            };
        }
        if slots.iter().filter(|&&slot| slot != Slot::Unused).count() < roles.len() {
            return None;
        }
        let delimiter = dialect.delimiter.byte();
        let delimiters = [
            delimiter,
            if dialect.delimiter == Delimiter::Space {
                b'\t'
            } else {
                delimiter
            },
        ];
        let mut is_special = [false; 256];
        for byte in [b'\n', b'\r', b'"'].into_iter().chain(delimiters) {
            is_special[usize::from(byte)] = true;
        }
        let decimal_mark = style
            .decimal_mark
            .filter(|_| style.rounding.is_none())
            .map(DecimalMark::byte);
        Some(Self {
            slots,
            delimiters,
            is_special,
            decimal_mark: decimal_mark.filter(|&mark| mark != delimiter),
            zone: style.zone,
            second,
            trip: positions.get(Role::Trip),
            ends: positions.ends(),
            keeps_loops: meaning.keeps_loops(),
            vertices,
        })
    }

    /// Adds an edge for each row from `start` on, and returns the start of the first that it declines.
    pub(super) fn read(
        &self,
        bytes: &[u8],
        (mut start, mut line): (usize, u64),
        edges: &mut Edges,
        new_labels: &mut NewLabels,
        offsets: &mut Offsets,
    ) -> usize {
        let places = edges.places() as usize;
        if places == 0 {
            let before = edges.len();
            start = self.read_integers(bytes, start, edges);
            line += (edges.len() - before) as u64;
        }
        let mut pending = Pending::new();
        loop {
            let first_row = edges.len();
            let is_declined = loop {
                let Some((contact, end, next)) =
                    self.row(bytes, start, places, &mut pending, offsets)
                else {
                    break true;
                };
                if let Some(role) = self.second
                    && edges.push_second(role, contact.time, end).is_none()
                {
                    break true;
                }
                if let Some(column) = self.trip {
                    edges.trips.push(self.field(&bytes[start..next], column));
                }
                edges.contacts.push(contact);
                start = next;
                if pending.len() >= MOST_PENDING {
                    break false;
                }
            };
            let rows = &mut edges.contacts[first_row..];
            self.look_up(&pending, rows, line, new_labels);
            if is_declined {
                return start;
            }
            line += rows.len() as u64;
            pending.clear();
        }
    }

    /// A field of a row that was found plain.
    fn field<'b>(&self, row: &'b [u8], column: usize) -> &'b [u8] {
        let mut fields = row.split(|&byte| self.is_special[usize::from(byte)]);
        fields.nth(column).unwrap_or_default()
    }

    /// As [`read`](Self::read), for as long as the rows hold only unsigned integers. Their fields
    /// are all scanned alike, which takes half the instructions of asking each what it holds.
    fn read_integers(&self, bytes: &[u8], mut start: usize, edges: &mut Edges) -> usize {
        if self.slots.contains(&Slot::StartDate) || self.trip.is_some() {
            return start;
        }
        while let Some((contact, end, next)) = self.integer_row(bytes, start) {
            if let Some(role) = self.second
                && edges.push_second(role, contact.time, end).is_none()
            {
                break;
            }
            edges.contacts.push(contact);
            start = next;
        }
        start
    }

    #[inline(always)]
    fn integer_row(&self, bytes: &[u8], start: usize) -> Option<(Contact, Time, usize)> {
        let mut values = [0; Slot::Unused as usize + 1];
        let mut at = start;
        let mut slots = self.slots.as_slice();
        loop {
            let (&slot, later) = slots.split_first()?;
            let (value, length) = digits(bytes, at)?;
            // As a label, `07` is a name and not the number 7.
            if length > 1 && bytes[at] == b'0' {
                return None;
            }
            values[slot as usize] = value;
            at += length;
            if later.is_empty() {
                break;
            }
            self.delimiters.contains(bytes.get(at)?).then_some(())?;
            at += 1;
            slots = later;
        }
        let next = after_line_end(bytes, at)?;
        let [u, v, time, end, ..] = values;
        let is_plain = u != v && u.max(v) < u64::from(PLAIN_NUMBERS) && at - start <= ROW_BYTES;
        is_plain.then_some((
            Contact::new(u as Code, v as Code, time as Time),
            end as Time,
            next,
        ))
    }

    /// Gives the pending names their codes. The first of the rows is on `first_line`.
    fn look_up(
        &self,
        pending: &Pending<'_>,
        rows: &mut [Contact],
        first_line: u64,
        new_labels: &mut NewLabels,
    ) {
        if pending.is_empty() {
            return;
        }
        self.vertices.fetch(pending.iter());
        for (row, line) in rows.iter_mut().zip(first_line..) {
            for (end, column) in [&mut row.u, &mut row.v].into_iter().zip(self.ends) {
                if let Some(name) = end.id().checked_sub(Vertices::END_OF_CODES) {
                    let key = &pending[name as usize];
                    let code = self.vertices.find_name(key);
                    *end = Vertex::new(
                        code.unwrap_or_else(|| new_labels.add(key.label, line, column)),
                    );
                }
            }
        }
    }

    #[inline]
    fn row<'b>(
        &self,
        bytes: &'b [u8],
        start: usize,
        places: usize,
        pending: &mut Pending<'b>,
        offsets: &mut Offsets,
    ) -> Option<(Contact, Time, usize)> {
        let (mut u, mut v, mut time, mut end) = (0, 0, 0, 0);
        let mut at = start;
        for (index, slot) in self.slots.iter().enumerate() {
            if index > 0 {
                if !self.delimiters.contains(bytes.get(at)?) {
                    return None;
                }
                at += 1;
            }
            match slot {
                Slot::U => (u, at) = self.label(bytes, at, pending)?,
                Slot::V => (v, at) = self.label(bytes, at, pending)?,
                Slot::Start => (time, at) = self.time(bytes, at, places)?,
                Slot::End => (end, at) = self.time(bytes, at, places)?,
                Slot::StartDate => (time, at) = self.date(bytes, at, places, offsets)?,
                Slot::EndDate => (end, at) = self.date(bytes, at, places, offsets)?,
                Slot::Unused => at = self.unused(bytes, at)?,
            }
        }
        let next = after_line_end(bytes, at)?;
        let is_loop = u == v
            || (u.min(v) >= Vertices::END_OF_CODES
                && matches!(&pending[..], [.., a, b] if a.is_same(b)));
        let is_plain = (!is_loop || self.keeps_loops) && at - start <= ROW_BYTES;
        is_plain.then_some((Contact::new(u, v, time), end, next))
    }

    #[inline(always)]
    fn label<'b>(
        &self,
        bytes: &'b [u8],
        at: usize,
        pending: &mut Pending<'b>,
    ) -> Option<(Code, usize)> {
        let (number, length) = leading_digits(bytes, at)?;
        let after = *bytes.get(at + length)?;
        if self.is_special[usize::from(after)] && (length == 1 || (length > 1 && bytes[at] != b'0'))
        {
            return Some((number as Code, at + length));
        }
        self.name(bytes, at, pending)
    }

    #[inline(never)]
    fn name<'b>(
        &self,
        bytes: &'b [u8],
        at: usize,
        pending: &mut Pending<'b>,
    ) -> Option<(Code, usize)> {
        for series in &self.vertices.series {
            if series.starts(*bytes.get(at..)?.first_chunk()?) {
                let digits = at + series.stem.len();
                let (number, length) = leading_digits(bytes, digits)?;
                if self.is_special[usize::from(*bytes.get(digits + length)?)]
                    && let Some(code) = series.code(number as u32, length)
                {
                    return Some((code, digits + length));
                }
            }
        }
        let end = self.word(bytes, at)?;
        let name = &bytes[at..end];
        if !bytes[end - 1].is_ascii_digit() && is_summary(name) {
            return None;
        }
        pending.push(self.vertices.key(name));
        Some((Vertices::END_OF_CODES + pending.len() as Code - 1, end))
    }

    #[inline]
    fn unused(&self, bytes: &[u8], at: usize) -> Option<usize> {
        // An empty field is one only where delimiters do not run together.
        let is_empty = self.is_special[usize::from(*bytes.get(at)?)] && self.delimiters[0] != b' ';
        if is_empty {
            Some(at)
        } else {
            self.word(bytes, at)
        }
    }

    /// The end of a field that has no padding and does not start like a comment.
    #[inline(always)]
    fn word(&self, bytes: &[u8], at: usize) -> Option<usize> {
        let mut end = at;
        loop {
            let passed = plain_bytes(bytes, end, self.delimiters[0])?;
            end += passed;
            if passed < 8 {
                if self.is_special[usize::from(bytes[end])] {
                    break;
                }
                end += 1;
            }
        }
        let word = &bytes[at..end];
        let (first, last) = (word.first()?, word.last()?);
        let is_bare =
            (first.is_ascii_graphic() && last.is_ascii_graphic()) || trim(word).len() == word.len();
        (is_bare && !matches!(first, b'#' | b'%' | b'`')).then_some(end)
    }

    /// An ISO date in ticks of `places` decimals, if it has no more.
    #[inline(never)]
    fn date(
        &self,
        bytes: &[u8],
        at: usize,
        places: usize,
        offsets: &mut Offsets,
    ) -> Option<(Time, usize)> {
        let date = IsoDate::leading(bytes.get(at..)?, self.delimiters[0] != b' ')?;
        // An offset in another form may follow, which only the general parser reads.
        self.is_special[usize::from(*bytes.get(at + date.length)?)].then_some(())?;
        offsets.note(date.offset);
        let seconds = match self.zone.filter(|_| date.offset.is_none()) {
            None => date.seconds,
            Some(zone) => match zone.instants(date.seconds) {
                Instants::Once(instant) => instant,
                Instants::Twice(..) | Instants::Skipped(_) => return None,
            },
        };
        let fraction = date.fraction * POWERS_OF_TEN[places.checked_sub(date.places)?] as Time;
        let ticks = (seconds.checked_mul(POWERS_OF_TEN[places] as Time))?.checked_add(fraction)?;
        Window::ALL
            .contains(ticks)
            .then_some((ticks, at + date.length))
    }

    /// A time in ticks of `places` decimals, if it has no more decimals and 18 digits at most.
    #[inline(always)]
    fn time(&self, bytes: &[u8], at: usize, places: usize) -> Option<(Time, usize)> {
        let is_negative = *bytes.get(at)? == b'-';
        let first = at + usize::from(is_negative);
        let (mut ticks, length) = digits(bytes, first)?;
        let mut end = first + length;
        if places > 0 || bytes.get(end).copied() == self.decimal_mark {
            (length + places <= 18).then_some(())?;
            ticks *= POWERS_OF_TEN[places];
            if self
                .decimal_mark
                .is_some_and(|mark| bytes.get(end) == Some(&mark))
            {
                let (fraction, length) = digits(bytes, end + 1)?;
                ticks += match places.checked_sub(length) {
                    Some(missing) => fraction * POWERS_OF_TEN[missing],
                    None if fraction == 0 => 0,
                    None => return None,
                };
                end += 1 + length;
            }
        }
        Some((
            if is_negative {
                -(ticks as Time)
            } else {
                ticks as Time
            },
            end,
        ))
    }
}

/// Where the next row starts, if a line ends at `at`.
#[inline]
fn after_line_end(bytes: &[u8], at: usize) -> Option<usize> {
    match bytes.get(at..at + 2)? {
        [b'\r', b'\n'] => Some(at + 2),
        [b'\n' | b'\r', _] => Some(at + 1),
        _ => None,
    }
}
