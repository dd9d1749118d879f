//! Bytes that can be read at any offset: a file, or a stream that was read to its end.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use tgraph_core::Budget;
use tgraph_core::io::Error;

use crate::fault::{check_memory, check_stop, too_large};

/// Clones share the bytes.
#[derive(Clone)]
pub(crate) struct Storage {
    place: Arc<Place>,
    start: u64,
    length: u64,
}

enum Place {
    File(Mutex<File>),
    Memory(Vec<u8>),
}

impl Storage {
    pub(crate) fn of_file(file: File, length: u64) -> Self {
        Self {
            place: Arc::new(Place::File(Mutex::new(file))),
            start: 0,
            length,
        }
    }

    /// Reads all of a stream, for the formats whose index is at their end.
    pub(crate) fn hold(stream: &mut dyn Read, budget: &Budget) -> Result<Self, Error> {
        const LEAST_STRIDE: usize = 1 << 16;
        let mut bytes = Vec::new();
        loop {
            check_stop(budget)?;
            let stride = LEAST_STRIDE.max(bytes.len() / 4);
            check_memory(budget, (bytes.len() + stride) as u128)?;
            bytes.try_reserve_exact(stride).map_err(too_large)?;
            let read = stream.take(stride as u64).read_to_end(&mut bytes);
            if read? < stride {
                bytes.shrink_to_fit();
                return Ok(Self {
                    start: 0,
                    length: bytes.len() as u64,
                    place: Arc::new(Place::Memory(bytes)),
                });
            }
        }
    }

    pub(crate) fn len(&self) -> u64 {
        self.length
    }

    pub(crate) fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        if offset >= self.length {
            return Ok(0);
        }
        let wanted = (self.length - offset).min(buffer.len() as u64);
        let buffer = &mut buffer[..wanted as usize];
        let offset = self.start + offset;
        match &*self.place {
            Place::File(file) => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                file.seek(SeekFrom::Start(offset))?;
                file.read(buffer)
            }
            Place::Memory(bytes) => (&bytes[offset as usize..]).read(buffer),
        }
    }

    /// The bytes in `range`, which must lie within it.
    pub(crate) fn part(&self, range: Range<u64>) -> Self {
        Self {
            place: Arc::clone(&self.place),
            start: self.start + range.start,
            length: range.end - range.start,
        }
    }

    /// A stream of the bytes in `range`, which ends early if the storage does.
    pub(crate) fn section(&self, range: Range<u64>) -> Section {
        Section {
            storage: self.clone(),
            left: range,
        }
    }
}

pub(crate) struct Section {
    storage: Storage,
    left: Range<u64>,
}

impl Read for Section {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.left.end.saturating_sub(self.left.start);
        let wanted = left.min(buffer.len() as u64) as usize;
        let count = (self.storage).read_at(&mut buffer[..wanted], self.left.start)?;
        self.left.start += count as u64;
        Ok(count)
    }
}
