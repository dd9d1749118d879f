//! The messages of a file or a stream, and the buffers in their bodies.

use std::io::Read;
use std::ops::Range;

use tgraph_core::Budget;
use tgraph_core::io::Error;

use super::broken;
use super::flatbuffers::{Object, word};
use crate::columnar::Room;
use crate::fault::{check_memory, cut_off, unsupported};
use crate::storage::Storage;

pub(super) const CONTINUATION: [u8; 4] = [0xff; 4];
/// The members of the union `MessageHeader`.
pub(super) const SCHEMA: u8 = 1;
pub(super) const DICTIONARY: u8 = 2;
pub(super) const BATCH: u8 = 3;
/// In place of its length, this says that a buffer of a compressed batch was left as it is.
const NOT_COMPRESSED: u64 = u64::MAX;

pub(super) fn read_exactly(
    storage: &Storage,
    start: u64,
    length: u64,
    budget: &Budget,
) -> Result<Vec<u8>, Error> {
    let end = start
        .checked_add(length)
        .filter(|&end| end <= storage.len());
    let end = end.ok_or_else(|| cut_off("Arrow file"))?;
    check_memory(budget, length.into())?;
    let mut bytes = vec![0; length as usize];
    storage.section(start..end).read_exact(&mut bytes)?;
    Ok(bytes)
}

pub(super) struct Message {
    metadata: Vec<u8>,
    pub body: Range<u64>,
}

impl Message {
    /// The message at `start`, or `None` for the mark that ends a stream.
    pub(super) fn read(
        storage: &Storage,
        start: u64,
        budget: &Budget,
    ) -> Result<Option<Self>, Error> {
        let mut next = start;
        let mut take = |length| {
            let bytes = read_exactly(storage, next, length, budget)?;
            next += length;
            Ok::<_, Error>(bytes)
        };
        // Files from before 2019 have no mark in front of the length.
        let mut length = take(4)?;
        if length == CONTINUATION {
            length = take(4)?;
        }
        let length = u32::from_le_bytes(length.try_into().unwrap_or_default());
        if length == 0 {
            return Ok(None);
        }
        let metadata = take(length.into())?;
        let root = Object::root(&metadata).ok_or_else(|| broken("a message is empty"))?;
        let end = next
            .checked_add(root.u64(3))
            .filter(|&end| end <= storage.len());
        let body = next..end.ok_or_else(|| cut_off("Arrow file"))?;
        Ok(Some(Self { metadata, body }))
    }

    pub(super) fn version(&self) -> i16 {
        (Object::root(&self.metadata).and_then(|root| root.i16(0))).unwrap_or(0)
    }

    /// Which kind of message it is, and its header.
    pub(super) fn header(&self) -> Result<(u8, Object<'_>), Error> {
        let root = Object::root(&self.metadata);
        let header = root.and_then(|root| Some((root.byte(1), root.object(2)?)));
        header.ok_or_else(|| broken("a message has no header"))
    }

    /// The description of its rows, whether they are a table's or a dictionary's.
    pub(super) fn batch(&self) -> Result<Object<'_>, Error> {
        let batch = match self.header()? {
            (BATCH, batch) => Some(batch),
            (DICTIONARY, dictionary) => dictionary.object(1),
            _ => None,
        };
        batch.ok_or_else(|| broken("a message holds no rows"))
    }

    /// One of its buffers, decompressed. `room` pays for it.
    pub(super) fn buffer(
        &self,
        index: usize,
        storage: &Storage,
        room: &mut Room<'_>,
    ) -> Result<Vec<u8>, Error> {
        let batch = self.batch()?;
        let place = batch.records::<16>(2).get(index);
        let place = place.ok_or_else(|| broken("a batch lacks a buffer"))?;
        let (offset, length) = (word(place, 0), word(place, 1));
        if offset.saturating_add(length) > self.body.end - self.body.start {
            return Err(broken("a buffer lies outside its batch"));
        }
        room.take(length.into())?;
        let mut stored = read_exactly(storage, self.body.start + offset, length, room.budget)?;
        let Some(compression) = batch.object(3).filter(|_| length > 0) else {
            return Ok(stored);
        };
        let (stated, packed) = (stored.split_first_chunk())
            .ok_or_else(|| broken("a compressed buffer has no length"))?;
        let stated = u64::from_le_bytes(*stated);
        if stated == NOT_COMPRESSED || stated == 0 {
            stored.drain(..8);
            return Ok(stored);
        }
        room.take(stated.into())?;
        let mut plain = Vec::with_capacity(stated as usize);
        let is_sound = match compression.byte(0) {
            0 => {
                let mut frames = lz4_flex::frame::FrameDecoder::new(packed).take(stated);
                frames.read_to_end(&mut plain).is_ok()
            }
            1 => {
                let mut decoder = zrip_decode::context::DecompressContext::new();
                (decoder.decompress_into_with_limit(packed, &mut plain, stated as usize)).is_ok()
            }
            _ => {
                return Err(unsupported(
                    "the Arrow file has an unknown codec; save it with zstd",
                ));
            }
        };
        if !is_sound || plain.len() as u64 != stated {
            return Err(broken("a buffer cannot be decompressed"));
        }
        Ok(plain)
    }
}
