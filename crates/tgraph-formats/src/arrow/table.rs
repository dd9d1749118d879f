//! An Arrow file or stream as a table, with a group of rows for each of its batches.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use tgraph_core::Budget;
use tgraph_core::io::Error;

use super::array::Array;
use super::broken;
use super::flatbuffers::{Object, word};
use super::message::{BATCH, DICTIONARY, Message, SCHEMA, read_exactly};
use super::schema::{Extent, Kind, Schema};
use crate::columnar::{Batch, Column, Counting, Field, Room, Run, Table, Values};
use crate::fault::{check_memory, check_stop, cut_off};
use crate::storage::Storage;

const MAGIC: &[u8] = b"ARROW1";
/// The footer's length, and the magic.
const TRAILER_BYTES: u64 = 10;
/// What is kept of each message, here and by the table's reader, with room to grow.
const BYTES_PER_MESSAGE: u128 = 128;

pub(crate) struct Arrow {
    storage: Storage,
    schema: Schema,
    batches: Vec<Listed>,
    /// The id of each dictionary message, and where it starts.
    dictionaries: Vec<(u64, u64)>,
    /// For each field, its latest dictionary.
    decoded: Mutex<HashMap<usize, Arc<Dictionary>>>,
}

struct Listed {
    start: u64,
    rows: u64,
    /// How many dictionary messages come before it.
    dictionaries: usize,
}

#[derive(Clone)]
struct Dictionary {
    /// How many dictionary messages it reflects.
    messages: usize,
    values: Arc<Values>,
    /// For each key, its place in `values`, unless it stands for a null.
    places: Vec<Option<u32>>,
}

impl Arrow {
    pub(crate) fn open(storage: Storage, budget: &Budget) -> Result<Self, Error> {
        if read_exactly(&storage, 0, MAGIC.len() as u64, budget)? == MAGIC {
            Self::open_file(storage, budget)
        } else {
            Self::open_stream(storage, budget)
        }
    }

    fn new(storage: Storage, schema: Schema) -> Self {
        Self {
            storage,
            schema,
            batches: Vec::new(),
            dictionaries: Vec::new(),
            decoded: Mutex::default(),
        }
    }

    fn open_file(storage: Storage, budget: &Budget) -> Result<Self, Error> {
        let end = storage.len().saturating_sub(TRAILER_BYTES);
        let trailer = read_exactly(&storage, end, TRAILER_BYTES, budget)?;
        let (length, magic) = trailer.split_first_chunk().unwrap_or((&[0; 4], &[]));
        let length = u64::from(u32::from_le_bytes(*length));
        let start = end.checked_sub(length).filter(|_| magic == MAGIC);
        let start = start.ok_or_else(|| cut_off("Arrow file"))?;
        let bytes = read_exactly(&storage, start, length, budget)?;
        let footer = Object::root(&bytes);
        let parts = footer.and_then(|footer| Some((footer, footer.object(1)?)));
        let (footer, schema) = parts.ok_or_else(|| broken("its footer has no schema"))?;
        let mut table = Self::new(storage, Schema::read(schema, footer.i16(0).unwrap_or(0))?);
        // Every dictionary of a file holds for all its batches, so they are listed first.
        let mut bytes_left = start;
        for block in [2, 3]
            .into_iter()
            .flat_map(|list| footer.records::<24>(list))
        {
            let start = word(block, 0);
            let end = table.list(start, budget)?;
            let left = end.and_then(|end| bytes_left.checked_sub(end - start));
            bytes_left = left.ok_or_else(|| broken("its footer does not match its batches"))?;
        }
        Ok(table)
    }

    fn open_stream(storage: Storage, budget: &Budget) -> Result<Self, Error> {
        let no_schema = || broken("it does not start with a schema");
        let first = Message::read(&storage, 0, budget)?.ok_or_else(no_schema)?;
        let (SCHEMA, schema) = first.header()? else {
            return Err(no_schema());
        };
        let mut table = Self::new(storage, Schema::read(schema, first.version())?);
        let mut next = first.body.end;
        while let Some(end) = table.list(next, budget)? {
            next = end;
        }
        Ok(table)
    }

    /// Notes the message at `start`, and returns where it ends; `None` at the end of a stream.
    fn list(&mut self, start: u64, budget: &Budget) -> Result<Option<u64>, Error> {
        check_stop(budget)?;
        let listed = self.batches.len() + self.dictionaries.len();
        check_memory(budget, BYTES_PER_MESSAGE * listed as u128)?;
        let Some(message) = Message::read(&self.storage, start, budget)? else {
            return Ok(None);
        };
        match message.header()? {
            (DICTIONARY, dictionary) => self.dictionaries.push((dictionary.u64(0), start)),
            (BATCH, batch) if batch.u64(0) == 0 => {}
            (BATCH, batch) => self.batches.push(Listed {
                start,
                rows: batch.u64(0),
                dictionaries: self.dictionaries.len(),
            }),
            _ => return Err(broken("a message is neither a batch nor a dictionary")),
        }
        Ok(Some(message.body.end))
    }

    fn message(&self, start: u64, budget: &Budget) -> Result<Message, Error> {
        Message::read(&self.storage, start, budget)?.ok_or_else(|| broken("a batch is gone"))
    }

    /// A field's dictionary for a batch. Each of the messages before that replaces or extends one.
    fn dictionary(
        &self,
        field: usize,
        (id, kind): (u64, Kind),
        group: usize,
        room: &mut Room<'_>,
    ) -> Result<Arc<Dictionary>, Error> {
        let messages = self.batches[group].dictionaries;
        let mut decoded = self.decoded.lock().unwrap_or_else(PoisonError::into_inner);
        let mut latest = decoded.remove(&field).filter(|it| it.messages <= messages);
        let done = latest.as_ref().map_or(0, |latest| latest.messages);
        room.take(latest.as_ref().map_or(0, |it| 2 * it.values.bytes()) as u128)?;
        for &(_, start) in self.dictionaries[done..messages]
            .iter()
            .filter(|it| it.0 == id)
        {
            let message = self.message(start, room.budget)?;
            let array = Array::read(&message, kind, Extent::default(), &self.storage, room)?;
            let (present, values) = array.decode(0..array.rows, room)?;
            let is_delta = message.header()?.1.byte(2) != 0;
            let earlier = latest.take().filter(|_| is_delta).map(Arc::unwrap_or_clone);
            let mut next = earlier.as_ref().map_or(0, |earlier| earlier.values.len()) as u32..;
            let places = present.iter().map(|&is| is.then(|| next.next()).flatten());
            latest = Some(Arc::new(match earlier {
                Some(mut earlier) => {
                    earlier.places.extend(places);
                    Arc::make_mut(&mut earlier.values).extend(values);
                    earlier
                }
                None => Dictionary {
                    messages,
                    values: Arc::new(values),
                    places: places.collect(),
                },
            }));
        }
        let mut latest = latest.ok_or_else(|| broken("a column lacks its dictionary"))?;
        if latest.messages != messages {
            Arc::make_mut(&mut latest).messages = messages;
        }
        // The first batch is also sampled, for every column, and most of those are never read again.
        if group > 0 {
            decoded.insert(field, Arc::clone(&latest));
        }
        Ok(latest)
    }
}

impl Table for Arrow {
    fn form(&self) -> &'static str {
        "Arrow"
    }

    fn fields(&self) -> Vec<Field> {
        let fields = self.schema.fields.iter().map(|field| Field {
            name: field.name.clone(),
            unreadable: field.content.err(),
        });
        fields.collect()
    }

    fn groups(&self) -> Vec<u64> {
        self.batches.iter().map(|batch| batch.rows).collect()
    }

    fn metadata(&self, key: &str) -> Option<&[u8]> {
        self.schema.pandas.as_deref().filter(|_| key == "pandas")
    }

    fn column<'a>(
        &'a self,
        group: usize,
        index: usize,
        mut room: Room<'a>,
    ) -> Result<Box<dyn Column + 'a>, Error> {
        let (batch, field) = (&self.batches[group], &self.schema.fields[index]);
        let (mut kind, counting) = field.content.map_err(broken)?;
        let mut dictionary = None;
        if let Some((id, keys)) = field.dictionary {
            dictionary = Some(self.dictionary(index, (id, kind), group, &mut room)?);
            kind = keys;
        }
        let message = self.message(batch.start, room.budget)?;
        Ok(Box::new(Rows {
            array: Array::read(&message, kind, field.before, &self.storage, &mut room)?,
            dictionary,
            counting,
            taken: 0,
            room,
        }))
    }
}

/// One column of one batch, of which some rows may already be taken.
struct Rows<'a> {
    /// The keys, if there is a dictionary.
    array: Array,
    dictionary: Option<Arc<Dictionary>>,
    counting: Counting,
    taken: usize,
    room: Room<'a>,
}

impl Column for Rows<'_> {
    fn next(&mut self, rows: usize) -> Result<Batch, Error> {
        let range = self.taken..self.taken + rows;
        self.taken = range.end;
        let (mut present, values) = self.array.decode(range, &mut { self.room })?;
        let (values, keys) = match (&self.dictionary, values) {
            (None, values) => (Arc::new(values), None),
            (Some(dictionary), Values::Integers(keys)) => {
                let mut places = Vec::with_capacity(keys.len());
                for (is_present, key) in present.iter_mut().filter(|is| **is).zip(keys) {
                    let place = dictionary.places.get(key as usize);
                    let place =
                        *place.ok_or_else(|| broken("a key lies outside its dictionary"))?;
                    *is_present = place.is_some();
                    places.extend(place);
                }
                (Arc::clone(&dictionary.values), Some(places))
            }
            (Some(_), _) => return Err(broken("the keys of a dictionary are too wide")),
        };
        let present = present.contains(&false).then_some(present);
        Ok(Batch::of_run(
            self.counting,
            Run::new(values, keys, present),
        ))
    }
}
