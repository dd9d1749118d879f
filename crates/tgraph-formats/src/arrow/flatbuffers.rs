//! Just enough of `FlatBuffers` for Arrow's metadata. What points outside the buffer is absent.

/// An object whose fields are numbered from 0, in the order of Arrow's `.fbs` files.
#[derive(Clone, Copy)]
pub(super) struct Object<'a> {
    buffer: &'a [u8],
    start: usize,
}

impl<'a> Object<'a> {
    pub(super) fn root(buffer: &'a [u8]) -> Option<Self> {
        Self { buffer, start: 0 }.pointed_to(0)
    }

    fn at<const N: usize>(self, place: usize) -> Option<[u8; N]> {
        self.buffer.get(place..)?.first_chunk().copied()
    }

    fn follow(self, place: usize) -> Option<usize> {
        let target = place.checked_add(u32::from_le_bytes(self.at(place)?) as usize)?;
        (target < self.buffer.len()).then_some(target)
    }

    fn pointed_to(self, place: usize) -> Option<Self> {
        let start = self.follow(place)?;
        Some(Self { start, ..self })
    }

    /// Where the object keeps a field, unless that has its default.
    fn slot(self, field: usize) -> Option<usize> {
        let back = i32::from_le_bytes(self.at(self.start)?);
        let directory = self.start.checked_sub_signed(back as isize)?;
        let entry = |offset| {
            self.at(directory.checked_add(offset)?)
                .map(u16::from_le_bytes)
        };
        // The directory starts with its own length and the object's.
        let offset = 4 + 2 * field;
        (offset < entry(0)?.into()).then_some(())?;
        let within = entry(offset).filter(|&within| within > 0)?;
        Some(self.start + usize::from(within))
    }

    /// A byte or a boolean whose default is zero.
    pub(super) fn byte(self, field: usize) -> u8 {
        (self.slot(field).and_then(|slot| self.at(slot))).map_or(0, u8::from_le_bytes)
    }

    pub(super) fn i16(self, field: usize) -> Option<i16> {
        self.at(self.slot(field)?).map(i16::from_le_bytes)
    }

    pub(super) fn i32(self, field: usize) -> Option<i32> {
        self.at(self.slot(field)?).map(i32::from_le_bytes)
    }

    /// A length or an id, whose default is zero. A negative one is huge.
    pub(super) fn u64(self, field: usize) -> u64 {
        (self.slot(field).and_then(|slot| self.at(slot))).map_or(0, u64::from_le_bytes)
    }

    pub(super) fn object(self, field: usize) -> Option<Self> {
        self.pointed_to(self.slot(field)?)
    }

    /// Where the items of a vector start, and the items, each of `N` bytes.
    fn vector<const N: usize>(self, field: usize) -> Option<(usize, &'a [[u8; N]])> {
        let start = self.follow(self.slot(field)?)?;
        let length = u32::from_le_bytes(self.at(start)?) as usize;
        let items = self.buffer[start + 4..].as_chunks().0.get(..length)?;
        Some((start + 4, items))
    }

    /// A vector of structs or of numbers.
    pub(super) fn records<const N: usize>(self, field: usize) -> &'a [[u8; N]] {
        self.vector(field).map_or(&[], |(_, items)| items)
    }

    pub(super) fn text(self, field: usize) -> &'a [u8] {
        self.records::<1>(field).as_flattened()
    }

    pub(super) fn objects(self, field: usize) -> impl Iterator<Item = Option<Self>> {
        let (start, items) = self.vector::<4>(field).unwrap_or_default();
        (0..items.len()).map(move |index| self.pointed_to(start + 4 * index))
    }

    /// The value of a key in a vector of pairs.
    pub(super) fn value_of(self, field: usize, key: &str) -> Option<&'a [u8]> {
        let mut pairs = self.objects(field).flatten();
        Some(pairs.find(|pair| pair.text(0) == key.as_bytes())?.text(1))
    }
}

/// The 64-bit number at this position in a struct of such.
pub(super) fn word(record: &[u8], position: usize) -> u64 {
    let word = record.as_chunks().0.get(position);
    word.map_or(0, |&word| u64::from_le_bytes(word))
}
