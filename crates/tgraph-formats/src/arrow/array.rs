//! The buffers of one flat column in one batch, and the values in them.

use std::ops::Range;

use tgraph_core::io::Error;

use super::broken;
use super::flatbuffers::word;
use super::message::Message;
use super::schema::{Extent, Kind};
use crate::columnar::{
    Room, Values, day_ticks, half_float, interval_ticks, short_float, write_uuid,
};
use crate::fault::unsupported;
use crate::storage::Storage;
use crate::texts::Texts;

/// A view holds a string of up to this length itself.
const INLINE_BYTES: usize = 12;
/// A row's number, its value and whether it has one.
const BYTES_PER_ROW: u128 = 8 + 16 + 8;

pub(super) struct Array {
    kind: Kind,
    pub rows: usize,
    /// A bit for each row; empty if no row is null.
    validity: Vec<u8>,
    /// The values, their offsets or their views.
    values: Vec<u8>,
    /// What offsets or views point into.
    strings: Vec<Vec<u8>>,
}

fn too_short() -> Error {
    broken("a buffer is shorter than its rows need")
}

fn bit(bits: &[u8], index: usize) -> Option<bool> {
    Some(bits.get(index / 8)? >> (index % 8) & 1 == 1)
}

fn i32_at(bytes: &[u8], position: usize) -> i64 {
    let number = bytes.as_chunks().0.get(position);
    number.map_or(0, |&number| i32::from_le_bytes(number).into())
}

impl Array {
    /// The column that follows those of the extent `before`. `room` pays for its buffers.
    pub(super) fn read(
        message: &Message,
        kind: Kind,
        before: Extent,
        storage: &Storage,
        room: &mut Room<'_>,
    ) -> Result<Self, Error> {
        let batch = message.batch()?;
        let node = batch.records::<16>(1).get(before.nodes);
        let node = (node.filter(|&node| word(node, 0) == batch.u64(0)))
            .ok_or_else(|| broken("a column has another length than its batch"))?;
        // Even a column of nulls, which has no buffer, cannot claim endless rows.
        room.take(u128::from(word(node, 0) / 8))?;
        let mut array = Self {
            kind,
            rows: word(node, 0) as usize,
            validity: Vec::new(),
            values: Vec::new(),
            strings: Vec::new(),
        };
        if kind == Kind::Null {
            return Ok(array);
        }
        let counts = batch
            .records::<8>(4)
            .iter()
            .map(|count| word(count, 0) as u32 as usize);
        let first = before.buffers + counts.clone().take(before.views).sum::<usize>();
        let strings = match kind {
            Kind::Offsets(_) => 1,
            Kind::Views => counts.clone().nth(before.views).unwrap_or(0),
            _ => 0,
        };
        if word(node, 1) > 0 {
            array.validity = message.buffer(first, storage, room)?;
            if array.validity.len() < array.rows.div_ceil(8) {
                return Err(too_short());
            }
        }
        array.values = message.buffer(first + 1, storage, room)?;
        for index in 0..strings {
            room.take(2 * size_of::<Vec<u8>>() as u128)?;
            array
                .strings
                .push(message.buffer(first + 2 + index, storage, room)?);
        }
        Ok(array)
    }

    /// Which of these rows have a value, and those values. `room` pays for them.
    pub(super) fn decode(
        &self,
        rows: Range<usize>,
        room: &mut Room<'_>,
    ) -> Result<(Vec<bool>, Values), Error> {
        room.take(BYTES_PER_ROW * rows.len() as u128)?;
        let has_value = |row| self.kind != Kind::Null && bit(&self.validity, row) != Some(false);
        let present: Vec<bool> = rows.clone().map(has_value).collect();
        // What lies under a null may be anything, so it is never looked at.
        let mut filled = Vec::with_capacity(rows.len());
        filled.extend(rows.zip(&present).filter_map(|(row, is)| is.then_some(row)));
        Ok((present, self.values(&filled, room)?))
    }

    /// Converts the values of `N` bytes in these rows.
    fn each<const N: usize, T>(
        &self,
        rows: &[usize],
        convert: impl Fn([u8; N]) -> T,
    ) -> Result<Vec<T>, Error> {
        let all = self.values.as_chunks().0.get(..self.rows);
        let all = all.ok_or_else(too_short)?;
        Ok(rows.iter().map(|&row| convert(all[row])).collect())
    }

    fn values(&self, rows: &[usize], room: &mut Room<'_>) -> Result<Values, Error> {
        use Values::{Integers, Reals, Wide};
        macro_rules! widened {
            ($type:ty) => {
                self.each(rows, |bytes| <$type>::from_le_bytes(bytes).into())?
            };
        }
        let lengths = |ticks: Vec<_>| ticks.into_iter().collect::<Result<_, Error>>();
        Ok(match self.kind {
            Kind::Null => Integers(Vec::new()),
            Kind::Signed(1) => Integers(widened!(i8)),
            Kind::Signed(2) => Integers(widened!(i16)),
            Kind::Signed(4) => Integers(widened!(i32)),
            Kind::Unsigned(1) => Integers(widened!(u8)),
            Kind::Unsigned(2) => Integers(widened!(u16)),
            Kind::Unsigned(4) => Integers(widened!(u32)),
            Kind::Signed(8) | Kind::Unsigned(8) => Integers(self.each(rows, i64::from_le_bytes)?),
            Kind::Signed(16) => Wide(self.each(rows, i128::from_le_bytes)?),
            Kind::Unsigned(_) => {
                let numbers = self.each(rows, |bytes| u128::from_le_bytes(bytes).to_string())?;
                Values::Texts(numbers.iter().map(String::as_str).collect())
            }
            Kind::Signed(_) => {
                let numbers: Option<_> = self.each(rows, narrowed)?.into_iter().collect();
                Wide(numbers.ok_or_else(|| unsupported("a decimal has over 38 digits"))?)
            }
            Kind::Float(2) => Reals(self.each(rows, |it| half_float(u16::from_le_bytes(it)))?),
            Kind::Float(4) => Reals(self.each(rows, |it| short_float(f32::from_le_bytes(it)))?),
            Kind::Float(_) => Reals(self.each(rows, f64::from_le_bytes)?),
            Kind::Days => Integers(self.each(rows, |it| day_ticks(i32::from_le_bytes(it)))?),
            Kind::DaysAndMilliseconds => Integers(lengths(self.each(rows, |it: [u8; 8]| {
                interval_ticks(0, i32_at(&it, 0), i32_at(&it, 1), 3)
            })?)?),
            Kind::MonthsDaysAndNanoseconds => {
                Integers(lengths(self.each(rows, |it: [u8; 16]| {
                    interval_ticks(i32_at(&it, 0), i32_at(&it, 1), word(&it, 1) as i64, 9)
                })?)?)
            }
            Kind::Boolean | Kind::Offsets(_) | Kind::Views | Kind::Fixed(_) | Kind::Uuid => {
                Values::Texts(self.texts(rows, room)?)
            }
        })
    }

    fn texts(&self, rows: &[usize], room: &mut Room<'_>) -> Result<Texts, Error> {
        // Views may share their bytes, so the total can be far more than the buffers hold.
        let mut total = 0;
        for &row in rows {
            total += self.string(row).ok_or_else(too_short)?.len() as u128;
        }
        // A UUID's text, or that of bytes which must be escaped, is longer than they are.
        room.take(3 * total)?;
        let mut bytes = Vec::with_capacity(total as usize);
        let mut ends = Vec::with_capacity(rows.len());
        for string in rows.iter().filter_map(|&row| self.string(row)) {
            match self.kind {
                Kind::Uuid => write_uuid(string, &mut bytes),
                _ => bytes.extend_from_slice(string),
            }
            ends.push(bytes.len());
        }
        Ok(Texts::from_bytes(bytes, ends))
    }

    fn string(&self, row: usize) -> Option<&[u8]> {
        let slot =
            |row: usize, width: usize| self.values.get(row.checked_mul(width)?..)?.get(..width);
        match self.kind {
            Kind::Boolean if bit(&self.values, row)? => Some(b"true"),
            Kind::Boolean => Some(b"false"),
            Kind::Offsets(width) => {
                let offset = |row| match slot(row, width)? {
                    short if width == 4 => Some(i32_at(short, 0) as usize),
                    long => Some(word(long, 0) as usize),
                };
                self.strings[0].get(offset(row)?..offset(row + 1)?)
            }
            Kind::Views => {
                // A length, and then either the string or a prefix, a buffer and an offset.
                let view = slot(row, 16)?;
                let length = i32_at(view, 0) as usize;
                if length <= INLINE_BYTES {
                    return view[4..].get(..length);
                }
                let buffer = self.strings.get(i32_at(view, 2) as usize)?;
                buffer.get(i32_at(view, 3) as usize..)?.get(..length)
            }
            Kind::Fixed(width) => slot(row, width),
            _ => slot(row, 16),
        }
    }
}

/// A number of 256 bits, if its upper half only repeats its sign.
fn narrowed(bytes: [u8; 32]) -> Option<i128> {
    let halves = bytes.as_chunks().0;
    let low = i128::from_le_bytes(halves[0]);
    (i128::from_le_bytes(halves[1]) == low >> 127).then_some(low)
}
