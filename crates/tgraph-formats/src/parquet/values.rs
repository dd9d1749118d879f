//! The values of a page, from their encoding to numbers or text.

use tgraph_core::io::Error;

use super::bytes::{Bytes, broken};
use super::codes::encoding;
use super::packing::{read_bits, read_deltas, read_hybrid};
use super::schema::{Layout, Meaning, Physical};
use crate::columnar::{
    Room, Values, day_ticks, half_float, interval_ticks, short_float, write_uuid,
};
use crate::fault::unsupported;
use crate::texts::Texts;

/// A UUID or a wide integer as text.
const SPELLED_BYTES: u128 = 42;

/// No values, of the type that the column decodes to.
pub(super) fn empty(layout: Layout) -> Values {
    match (layout.physical, layout.meaning) {
        (Physical::Int32 | Physical::Int64, _) | (_, Meaning::Interval) => {
            Values::Integers(Vec::new())
        }
        (Physical::Int96, _) | (_, Meaning::Decimal | Meaning::Signed128) => {
            Values::Wide(Vec::new())
        }
        (Physical::Float | Physical::Double, _) | (_, Meaning::Half) => Values::Reals(Vec::new()),
        (Physical::Boolean | Physical::Bytes | Physical::Fixed(_), _) => {
            Values::Texts(Texts::default())
        }
    }
}

/// Decodes `count` values that are not indices into a dictionary. The caller has paid for eight
/// bytes each.
pub(super) fn decode(
    mut input: Bytes<'_>,
    code: i32,
    count: usize,
    layout: Layout,
    room: &mut Room<'_>,
) -> Result<Values, Error> {
    match (code, layout.physical) {
        _ if count == 0 => Ok(empty(layout)),
        (encoding::PLAIN, _) => plain(input, count, layout, room),
        (encoding::RLE, Physical::Boolean) => {
            booleans(&read_hybrid(Bytes(input.prefixed()?), 1, count)?, room)
        }
        (encoding::DELTA_BINARY_PACKED, Physical::Int64) => {
            read_deltas(&mut input, count).map(Values::Integers)
        }
        (encoding::DELTA_BINARY_PACKED, Physical::Int32) => {
            let values = read_deltas(&mut input, count)?.into_iter();
            Ok(Values::Integers(
                values.map(|value| widened(value as i32, layout)).collect(),
            ))
        }
        (
            encoding::DELTA_LENGTH_BYTE_ARRAY | encoding::DELTA_BYTE_ARRAY,
            Physical::Bytes | Physical::Fixed(_),
        ) => delta_strings(
            input,
            code == encoding::DELTA_BYTE_ARRAY,
            count,
            layout,
            room,
        ),
        (encoding::BYTE_STREAM_SPLIT, _) => {
            room.take(input.0.len() as u128)?;
            let width = input.0.len() / count;
            let joined = (0..count * width).map(|at| input.0[at % width * count + at / width]);
            plain(Bytes(&joined.collect::<Vec<u8>>()), count, layout, room)
        }
        _ => Err(unsupported(format!(
            "the Parquet file uses encoding {code}, which is not read; save it with the plain one"
        ))),
    }
}

fn plain(
    mut input: Bytes<'_>,
    count: usize,
    layout: Layout,
    room: &mut Room<'_>,
) -> Result<Values, Error> {
    Ok(match layout.physical {
        Physical::Boolean => booleans(&read_bits(&mut input, count)?, room)?,
        Physical::Int32 => {
            let widen = |&bytes| widened(i32::from_le_bytes(bytes), layout);
            Values::Integers(input.arrays(count)?.iter().map(widen).collect())
        }
        Physical::Int64 => Values::Integers(
            input
                .arrays(count)?
                .iter()
                .map(|&bytes| i64::from_le_bytes(bytes))
                .collect(),
        ),
        Physical::Int96 => {
            room.take(8 * count as u128)?;
            Values::Wide(input.arrays(count)?.iter().map(nanoseconds).collect())
        }
        Physical::Float => {
            let widen = |&bytes| short_float(f32::from_le_bytes(bytes));
            Values::Reals(input.arrays(count)?.iter().map(widen).collect())
        }
        Physical::Double => Values::Reals(
            input
                .arrays(count)?
                .iter()
                .map(|&bytes| f64::from_le_bytes(bytes))
                .collect(),
        ),
        Physical::Bytes | Physical::Fixed(_) => {
            let mut strings = Strings::new(layout, count, input.0.len() as u128, room)?;
            for _ in 0..count {
                strings.push(match layout.physical {
                    Physical::Fixed(length) => input.take(length)?,
                    _ => input.prefixed()?,
                })?;
            }
            strings.finish()
        }
    })
}

fn booleans(bits: &[u32], room: &mut Room<'_>) -> Result<Values, Error> {
    room.take(16 * bits.len() as u128)?;
    let words = bits
        .iter()
        .map(|&bit| if bit == 0 { "false" } else { "true" });
    Ok(Values::Texts(words.collect()))
}

fn widened(value: i32, layout: Layout) -> i64 {
    match layout.meaning {
        Meaning::Unsigned => (value as u32).into(),
        Meaning::Days => day_ticks(value),
        _ => value.into(),
    }
}

fn nanoseconds(&[of_day @ .., a, b, c, d]: &[u8; 12]) -> i128 {
    const JULIAN_1970: i128 = 2_440_588;
    const PER_DAY: i128 = 86_400_000_000_000;
    let days = i128::from(i32::from_le_bytes([a, b, c, d])) - JULIAN_1970;
    days * PER_DAY + i128::from(i64::from_le_bytes(of_day))
}

/// Lengths and then bytes; with `has_prefixes`, each string also starts with some of the last.
fn delta_strings(
    mut input: Bytes<'_>,
    has_prefixes: bool,
    count: usize,
    layout: Layout,
    room: &mut Room<'_>,
) -> Result<Values, Error> {
    room.take(16 * count as u128)?;
    let prefixes = read_deltas(&mut input, if has_prefixes { count } else { 0 })?;
    let lengths = read_deltas(&mut input, count)?;
    let total = prefixes
        .iter()
        .chain(&lengths)
        .map(|&length| u128::from(length as u32));
    let mut strings = Strings::new(layout, count, total.sum(), room)?;
    let mut string = Vec::new();
    for (index, &length) in lengths.iter().enumerate() {
        let kept = prefixes.get(index).map_or(0, |&kept| kept as u32 as usize);
        if kept > string.len() {
            return Err(broken(
                "a string shares more than there is of the one before",
            ));
        }
        string.truncate(kept);
        string.extend_from_slice(input.take(length as u32 as usize)?);
        strings.push(&string)?;
    }
    Ok(strings.finish())
}

/// Byte strings on their way to being values.
struct Strings {
    meaning: Meaning,
    /// Empty if they are text, which is gathered in the other fields.
    numbers: Values,
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Strings {
    fn new(layout: Layout, count: usize, bytes: u128, room: &mut Room<'_>) -> Result<Self, Error> {
        let bytes = if layout.meaning == Meaning::Plain {
            bytes
        } else {
            SPELLED_BYTES * count as u128
        };
        room.take(bytes)?;
        let numbers = empty(layout);
        let is_text = numbers.texts().is_some();
        Ok(Self {
            meaning: layout.meaning,
            numbers,
            bytes: Vec::with_capacity(if is_text { bytes as usize } else { 0 }),
            ends: Vec::with_capacity(if is_text { count } else { 0 }),
        })
    }

    fn push(&mut self, value: &[u8]) -> Result<(), Error> {
        let mut input = Bytes(value);
        match (&mut self.numbers, self.meaning) {
            (Values::Wide(numbers), Meaning::Decimal) => numbers.push(big_endian(value)?),
            (Values::Wide(numbers), _) => numbers.push(i128::from_le_bytes(input.arrays(1)?[0])),
            (Values::Reals(numbers), _) => {
                numbers.push(half_float(u16::from_le_bytes(input.arrays(1)?[0])));
            }
            (Values::Integers(lengths), _) => {
                let parts = input.arrays(3)?;
                let part = |index: usize| u32::from_le_bytes(parts[index]).into();
                lengths.push(interval_ticks(part(0), part(1), part(2), 3)?);
            }
            (Values::Texts(_), meaning) => {
                match meaning {
                    Meaning::Uuid => write_uuid(input.take(16)?, &mut self.bytes),
                    Meaning::Unsigned128 => {
                        let number = u128::from_le_bytes(input.arrays(1)?[0]);
                        self.bytes.extend(number.to_string().bytes());
                    }
                    _ => self.bytes.extend_from_slice(value),
                }
                self.ends.push(self.bytes.len());
            }
        }
        Ok(())
    }

    fn finish(self) -> Values {
        match self.numbers {
            Values::Texts(_) => Values::Texts(Texts::from_bytes(self.bytes, self.ends)),
            numbers => numbers,
        }
    }
}

/// A number in two's complement, of any width.
fn big_endian(bytes: &[u8]) -> Result<i128, Error> {
    let first = bytes
        .first()
        .ok_or_else(|| broken("a decimal has no digits"))?;
    let sign = i128::from(*first as i8 >> 7);
    let appended = |number: i128, &byte: &u8| Some(number.checked_mul(256)? | i128::from(byte));
    (bytes.iter().try_fold(sign, appended))
        .ok_or_else(|| unsupported("a decimal has over 38 digits"))
}
