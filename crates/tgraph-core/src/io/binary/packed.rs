//! Columns of integers in few bits each, any of which can be read without the others.

use std::borrow::Cow;

use serde::{Deserialize, Serialize, Serializer};

/// How many values share a base and a width.
pub(super) const FRAME: usize = 4096;
/// Up to this width a value lies within eight bytes, wherever in a byte it starts.
const WIDEST_UNALIGNED: u8 = 57;
/// Zero bytes after the last value, so that every value can be read as eight bytes.
const PADDING: usize = 7;

/// Up to [`FRAME`] values, each stored as its distance from `base` in `width` bits, low bits first.
#[derive(Serialize, Deserialize)]
pub(super) struct Frame<'a> {
    base: i64,
    width: u8,
    #[serde(borrow, serialize_with = "as_bytes")]
    bits: Cow<'a, [u8]>,
}

fn as_bytes<S: Serializer>(bits: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bytes(bits)
}

impl Frame<'_> {
    pub(super) fn pack(values: impl ExactSizeIterator<Item = i64> + Clone) -> Self {
        let base = values.clone().min().unwrap_or(0);
        let range = values.clone().max().unwrap_or(0).abs_diff(base);
        // Each value takes a bit at least, so that a short file cannot claim many edges.
        let width = (range | 1).ilog2() as u8 + 1;
        let width = if width > WIDEST_UNALIGNED { 64 } else { width };
        let mut bits = Vec::with_capacity(byte_length(values.len(), width) + 8);
        let length = byte_length(values.len(), width);
        let (mut pending, mut count) = (0_u128, 0);
        for value in values {
            pending |= u128::from(value.abs_diff(base)) << count;
            count += width;
            if count >= 64 {
                bits.extend((pending as u64).to_le_bytes());
                (pending, count) = (pending >> 64, count - 64);
            }
        }
        bits.extend((pending as u64).to_le_bytes());
        bits.resize(length, 0);
        Self {
            base,
            width,
            bits: Cow::Owned(bits),
        }
    }

    /// Whether the frame is a well-formed one of `count` values.
    pub(super) fn holds(&self, count: usize) -> bool {
        matches!(self.width, 1..=WIDEST_UNALIGNED | 64)
            && self.bits.len() == byte_length(count, self.width)
    }

    /// The values of a frame that [holds](Self::holds) some.
    pub(super) fn values(&self) -> Values<'_> {
        Values {
            base: self.base,
            width: self.width.into(),
            mask: u64::MAX >> (64 - self.width),
            bits: &self.bits,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    base: i64,
    width: usize,
    mask: u64,
    bits: &'a [u8],
}

impl Values<'_> {
    /// Past the last value the result means nothing.
    #[inline]
    pub(super) fn get(self, index: usize) -> i64 {
        let bit = index * self.width;
        let bytes = self
            .bits
            .get(bit / 8..bit / 8 + 8)
            .and_then(<[u8]>::first_chunk);
        let word = bytes.map_or(0, |bytes| u64::from_le_bytes(*bytes));
        self.base
            .wrapping_add_unsigned(word >> (bit % 8) & self.mask)
    }
}

fn byte_length(count: usize, width: u8) -> usize {
    (count * usize::from(width)).div_ceil(8) + PADDING
}
