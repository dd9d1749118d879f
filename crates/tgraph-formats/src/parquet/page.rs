//! The pages of a column chunk, read and decompressed one at a time.

use tgraph_core::io::Error;

use super::bytes::{Bytes, broken};
use super::codes::{codec, encoding, page};
use super::footer::{Chunk, read_exactly};
use super::thrift::Value;
use crate::columnar::Room;
use crate::fault::unsupported;
use crate::storage::Storage;

/// A header's length is known only once it is parsed. Statistics can make it long.
const HEADER_BYTES: [u64; 3] = [1 << 8, 1 << 14, 1 << 20];

pub(super) struct Pages<'a> {
    storage: &'a Storage,
    /// What is left of it.
    chunk: Chunk,
    stored: Vec<u8>,
    plain: Vec<u8>,
}

pub(super) struct Page<'a> {
    pub is_dictionary: bool,
    /// With the nulls.
    pub count: usize,
    pub encoding: i32,
    /// One bit for each value, in the hybrid encoding, if the column may have nulls.
    pub presence: Option<Bytes<'a>>,
    pub values: Bytes<'a>,
}

#[derive(Default)]
struct Header {
    kind: i32,
    plain_length: u64,
    stored_length: u64,
    checksum: Option<u32>,
    count: u64,
    encoding: i32,
    level_encoding: i32,
    /// Version 2 keeps its levels in front, uncompressed.
    repetition_length: u64,
    presence_length: u64,
    is_raw: bool,
}

impl Header {
    fn read(input: &mut Bytes<'_>) -> Result<Self, Error> {
        let mut header = Self::default();
        Value::root(input).fields(&mut |id, field| match id {
            1 => field.code().map(|kind| header.kind = kind),
            2 => field.size().map(|length| header.plain_length = length),
            3 => field.size().map(|length| header.stored_length = length),
            4 => field
                .integer()
                .map(|sum| header.checksum = Some(sum as u32)),
            // The details of a data page, of a dictionary, and of a data page of version 2.
            5 | 7 | 8 => field.fields(&mut |detail, field| match (id, detail) {
                (_, 1) => field.size().map(|count| header.count = count),
                (5 | 7, 2) | (8, 4) => field.code().map(|code| header.encoding = code),
                (5, 3) => field.code().map(|code| header.level_encoding = code),
                (8, 5) => field.size().map(|length| header.presence_length = length),
                (8, 6) => field.size().map(|length| header.repetition_length = length),
                (8, 7) => field.boolean().map(|is_packed| header.is_raw = !is_packed),
                _ => field.skip(),
            }),
            _ => field.skip(),
        })?;
        Ok(header)
    }
}

impl<'a> Pages<'a> {
    pub(super) fn new(storage: &'a Storage, chunk: Chunk) -> Self {
        Self {
            storage,
            chunk,
            stored: Vec::new(),
            plain: Vec::new(),
        }
    }

    fn header(&mut self) -> Result<Header, Error> {
        let place = &mut self.chunk.place;
        if place.is_empty() {
            return Err(broken("a column has fewer values than there are rows"));
        }
        for length in HEADER_BYTES {
            let end = place.end.min(place.start.saturating_add(length));
            read_exactly(self.storage, place.start..end, &mut self.stored)?;
            let mut input = Bytes(&self.stored);
            if let Ok(header) = Header::read(&mut input) {
                place.start = end - input.0.len() as u64;
                return Ok(header);
            }
        }
        Err(broken("a page's header cannot be read"))
    }

    /// The next page that holds values. `room` pays for its bytes.
    pub(super) fn next(
        &mut self,
        is_optional: bool,
        room: &mut Room<'_>,
    ) -> Result<Page<'_>, Error> {
        let (header, body) = loop {
            let header = self.header()?;
            let place = &mut self.chunk.place;
            let body = place.start..place.start.saturating_add(header.stored_length);
            if body.end > place.end {
                return Err(broken("a page is longer than its column"));
            }
            place.start = body.end;
            if [page::DATA, page::DATA_V2, page::DICTIONARY].contains(&header.kind) {
                break (header, body);
            }
        };
        room.take(u128::from(header.stored_length) + u128::from(header.plain_length))?;
        read_exactly(self.storage, body, &mut self.stored)?;
        if header
            .checksum
            .is_some_and(|sum| sum != crc32fast::hash(&self.stored))
        {
            return Err(broken("a page's checksum is wrong"));
        }

        let size = |length: u64| usize::try_from(length).unwrap_or(usize::MAX);
        let mut values = Bytes(&self.stored);
        values.take(size(header.repetition_length))?;
        let levels = Bytes(values.take(size(header.presence_length))?);
        if self.chunk.codec != codec::UNCOMPRESSED && !header.is_raw {
            let length = size(header.plain_length).checked_sub(self.stored.len() - values.0.len());
            let length = length.ok_or_else(|| broken("a page is shorter than its levels"))?;
            super::codec::decompress(self.chunk.codec, values.0, &mut self.plain, length)?;
            values = Bytes(&self.plain);
        }
        let presence = match header.kind {
            page::DATA_V2 if is_optional => Some(levels),
            page::DATA if is_optional && header.level_encoding != encoding::RLE => {
                let cause = "the Parquet file marks its nulls in a way that is long obsolete; save it again";
                return Err(unsupported(cause));
            }
            page::DATA if is_optional => Some(Bytes(values.prefixed()?)),
            _ => None,
        };
        Ok(Page {
            is_dictionary: header.kind == page::DICTIONARY,
            count: size(header.count),
            encoding: header.encoding,
            presence,
            values,
        })
    }
}
