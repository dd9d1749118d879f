//! The metadata at the end of a file: its columns, and where their pages are.

use std::collections::HashMap;
use std::io::Read;
use std::ops::Range;

use tgraph_core::Budget;
use tgraph_core::io::Error;

use super::MAGIC;
use super::bytes::{Bytes, broken};
use super::schema::{self, Element, Field};
use super::thrift::Value;
use crate::arrow::Schema;
use crate::fault::{check_memory, cut_off, unsupported};
use crate::notes;
use crate::storage::Storage;

const ENCRYPTED_MAGIC: &[u8] = b"PARE";
const TRAILER_BYTES: u64 = 8;
const ARROW_SCHEMA: &str = "ARROW:schema";
const METADATA_KEYS: [&str; 3] = [ARROW_SCHEMA, "pandas", notes::KEY];

pub(super) struct Footer {
    pub fields: Vec<Field>,
    /// Those that have rows.
    pub groups: Vec<RowGroup>,
    pub metadata: HashMap<&'static str, Vec<u8>>,
}

#[derive(Default)]
pub(super) struct RowGroup {
    pub rows: u64,
    pub chunks: Vec<Chunk>,
}

/// The pages of one column in one row group.
#[derive(Clone, Default)]
pub(super) struct Chunk {
    pub codec: i32,
    pub place: Range<u64>,
}

pub(super) fn read_exactly(
    storage: &Storage,
    place: Range<u64>,
    into: &mut Vec<u8>,
) -> Result<(), Error> {
    if place.end > storage.len() {
        return Err(broken("a part lies beyond its end"));
    }
    into.resize((place.end - place.start) as usize, 0);
    storage.section(place).read_exact(into).map_err(Error::from)
}

impl Footer {
    pub(super) fn read(storage: &Storage, budget: &Budget) -> Result<Self, Error> {
        let bytes = footer_bytes(storage, budget)?;
        let (mut elements, mut groups, mut rows) = (Vec::new(), Vec::new(), 0);
        let mut metadata = HashMap::new();
        let mut held = 2 * bytes.len() as u128;
        let mut hold = |size: usize| {
            held += 2 * size as u128;
            check_memory(budget, held)
        };
        Value::root(&mut Bytes(&bytes)).fields(&mut |id, field| match id {
            2 => field.items(&mut |item| {
                hold(size_of::<Element>() + size_of::<Field>())?;
                Element::read(item).map(|element| elements.push(element))
            }),
            3 => field.size().map(|stated| rows = stated),
            4 => field.items(&mut |item| {
                hold(size_of::<RowGroup>())?;
                RowGroup::read(item, &mut hold).map(|group| groups.push(group))
            }),
            5 => field.items(&mut |item| {
                let (key, value) = key_and_value(item)?;
                if let Some(key) = METADATA_KEYS.into_iter().find(|it| it.as_bytes() == key) {
                    metadata.insert(key, value.to_vec());
                }
                Ok(())
            }),
            8 => Err(encrypted()),
            _ => field.skip(),
        })?;

        let (mut fields, leaves) = schema::fields(elements)?;
        groups.retain(|group| group.rows > 0);
        let total: u128 = groups.iter().map(|group| u128::from(group.rows)).sum();
        if total != u128::from(rows) || groups.iter().any(|group| group.chunks.len() != leaves) {
            return Err(broken("its row groups do not match its rows and columns"));
        }
        let arrow = metadata
            .remove(ARROW_SCHEMA)
            .and_then(|text| Schema::embedded(&text));
        let originals = arrow.map(|schema| schema.fields).unwrap_or_default();
        for (field, original) in fields.iter_mut().zip(&originals) {
            if field.name == original.name {
                field.restore(original.content);
            }
        }
        Ok(Self {
            fields,
            groups,
            metadata,
        })
    }
}

fn encrypted() -> Error {
    unsupported("the Parquet file is encrypted; save it without encryption")
}

fn footer_bytes(storage: &Storage, budget: &Budget) -> Result<Vec<u8>, Error> {
    let incomplete = || cut_off("Parquet file");
    let end = storage
        .len()
        .checked_sub(TRAILER_BYTES)
        .ok_or_else(incomplete)?;
    let mut bytes = Vec::new();
    read_exactly(storage, end..storage.len(), &mut bytes)?;
    let mut trailer = Bytes(&bytes);
    let length = u64::from(u32::from_le_bytes(trailer.arrays(1)?[0]));
    match trailer.0 {
        MAGIC => {}
        ENCRYPTED_MAGIC => return Err(encrypted()),
        _ => return Err(incomplete()),
    }
    let start =
        (end.checked_sub(length)).ok_or_else(|| broken("its footer is longer than itself"))?;
    check_memory(budget, 2 * u128::from(length))?;
    read_exactly(storage, start..end, &mut bytes)?;
    Ok(bytes)
}

fn key_and_value<'a>(pair: Value<'_, 'a>) -> Result<(&'a [u8], &'a [u8]), Error> {
    let (mut key, mut value): (&[u8], &[u8]) = (&[], &[]);
    pair.fields(&mut |id, field| match id {
        1 => field.binary().map(|bytes| key = bytes),
        2 => field.binary().map(|bytes| value = bytes),
        _ => field.skip(),
    })?;
    Ok((key, value))
}

impl RowGroup {
    fn read(
        value: Value<'_, '_>,
        hold: &mut dyn FnMut(usize) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let mut group = Self::default();
        value.fields(&mut |id, field| match id {
            1 => field.items(&mut |item| {
                hold(size_of::<Chunk>())?;
                Chunk::read(item).map(|chunk| group.chunks.push(chunk))
            }),
            3 => field.size().map(|rows| group.rows = rows),
            _ => field.skip(),
        })?;
        Ok(group)
    }
}

impl Chunk {
    fn read(value: Value<'_, '_>) -> Result<Self, Error> {
        let (mut codec, mut length, mut data, mut dictionary) = (0, 0, 0, 0);
        let mut details = |id, field: Value<'_, '_>| match id {
            4 => field.code().map(|code| codec = code),
            7 => field.size().map(|size| length = size),
            9 => field.size().map(|offset| data = offset),
            11 => field.size().map(|offset| dictionary = offset),
            _ => field.skip(),
        };
        value.fields(&mut |id, field| match id {
            1 => match field.binary()? {
                [] => Ok(()),
                _ => Err(unsupported(
                    "the Parquet file only points to others; read one of those",
                )),
            },
            3 => field.fields(&mut details),
            _ => field.skip(),
        })?;
        // Some writers say 0 for no dictionary.
        let start = if dictionary > 0 {
            dictionary.min(data)
        } else {
            data
        };
        Ok(Self {
            codec,
            place: start..start + length,
        })
    }
}
