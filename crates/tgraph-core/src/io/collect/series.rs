//! Labels such as `user17`, which are a stem and a number.
//!
//! Looking a label up in a large table misses the cache. So the first few stems get a block of codes
//! each, and their labels need no table at all.

/// Any label of digits alone below this is its own code.
pub(crate) const PLAIN_NUMBERS: u32 = 100_000_000;
// A word of the set of numbers must hold no other code.
const _: () = assert!(PLAIN_NUMBERS.is_multiple_of(64));
pub(super) const MOST_SERIES: usize = 4;
const MOST_DIGITS: usize = 7;
const STEM_BYTES: usize = 16;
/// Room for every string of up to [`MOST_DIGITS`] digits.
pub(super) const BLOCK: u32 = 1 << 24;
/// How many strings of digits are shorter than each length. `7` and `07` are two labels.
const SHORTER: [u32; MOST_DIGITS + 1] = [0, 0, 10, 110, 1110, 11_110, 111_110, 1_111_110];

/// The labels that are one stem and up to seven digits. Their codes are in the order of the labels.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub stem: String,
    padded: u128,
    mask: u128,
    first_code: u32,
}

impl Series {
    /// The series of `label` as the one at `index`, if it has the form. The stem holds nothing that a
    /// dialect could read as syntax.
    pub(super) fn of(label: &[u8], index: usize) -> Option<Self> {
        let (stem, digits) = split(label);
        let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-.:/".contains(byte);
        let fits =
            (1..=STEM_BYTES).contains(&stem.len()) && (1..=MOST_DIGITS).contains(&digits.len());
        (fits && index < MOST_SERIES && stem.iter().all(is_plain)).then(|| {
            let mut padded = [0; STEM_BYTES];
            padded[..stem.len()].copy_from_slice(stem);
            Self {
                stem: stem.iter().copied().map(char::from).collect(),
                padded: u128::from_le_bytes(padded),
                mask: u128::MAX >> (8 * (STEM_BYTES - stem.len())),
                first_code: PLAIN_NUMBERS + index as u32 * BLOCK,
            }
        })
    }

    /// Whether these bytes start with the stem.
    #[inline]
    pub(crate) fn starts(&self, bytes: [u8; STEM_BYTES]) -> bool {
        u128::from_le_bytes(bytes) & self.mask == self.padded
    }

    /// The code of the label whose `length` digits spell `number`.
    #[inline]
    pub(crate) fn code(&self, number: u32, length: usize) -> Option<u32> {
        (length > 0).then_some(self.first_code + SHORTER.get(length)? + number)
    }

    #[inline]
    pub(super) fn find(&self, label: &[u8]) -> Option<u32> {
        let digits = label.strip_prefix(self.stem.as_bytes())?;
        (digits.len() <= MOST_DIGITS && digits.iter().all(u8::is_ascii_digit)).then_some(())?;
        let number = (digits.iter()).fold(0, |number, digit| number * 10 + u32::from(digit - b'0'));
        self.code(number, digits.len())
    }

    /// Makes `label` that of the code at `offset` in the block.
    pub(super) fn spell(&self, offset: u32, label: &mut String) {
        let length = SHORTER.partition_point(|&shorter| shorter <= offset) - 1;
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(offset - SHORTER[length]);
        label.clone_from(&self.stem);
        label.extend(std::iter::repeat_n('0', length - digits.len()));
        label.push_str(digits);
    }
}

/// The stem of a label, and the digits at its end.
pub(super) fn split(label: &[u8]) -> (&[u8], &[u8]) {
    let digits = label
        .iter()
        .rev()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    label.split_at(label.len() - digits)
}
