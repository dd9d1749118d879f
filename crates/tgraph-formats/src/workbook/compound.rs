//! Compound files, the little file system in which Excel kept a workbook until 2003.

use std::io::Read;

use tgraph_core::Budget;
use tgraph_core::io::Error;

use super::broken;
use crate::fault::{check_memory, cut_off, unsupported};
use crate::storage::Storage;

const HEADER_BYTES: usize = 512;
const ENTRY_BYTES: usize = 128;
/// Shorter streams are in sectors of 64 bytes, inside the root's stream.
const LARGE_STREAM: usize = 4096;
const MINI_SECTOR: usize = 64;
/// Higher numbers mark the end of a chain, and sectors that are in none.
const LAST_SECTOR: u32 = 0xffff_fffa;

fn words(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&word| u32::from_le_bytes(word))
}

fn word_at(bytes: &[u8], offset: usize) -> u32 {
    words(&bytes[offset..]).next().unwrap_or(u32::MAX)
}

/// Equal pieces, and for each the number of the next in its stream.
struct Sectors<'a> {
    bytes: &'a [u8],
    size: usize,
    successors: Vec<u32>,
}

impl Sectors<'_> {
    /// The last may be short.
    fn get(&self, number: u32) -> Result<&[u8], Error> {
        let sector = self.bytes.chunks(self.size).nth(number as usize);
        sector.ok_or_else(|| cut_off("workbook"))
    }

    fn stream(&self, mut number: u32) -> Result<Vec<u8>, Error> {
        let mut stream = Vec::new();
        while number <= LAST_SECTOR {
            let sector = self.get(number)?;
            let next = self.successors.get(number as usize);
            number = *next
                .filter(|_| stream.len() + sector.len() <= self.bytes.len())
                .ok_or_else(|| broken("a chain of its sectors has no end"))?;
            stream.extend_from_slice(sector);
        }
        Ok(stream)
    }

    /// The sectors of the table of successors: 109 are listed in the header, the rest in a chain.
    fn read_successors(&mut self, header: &[u8]) -> Result<(), Error> {
        let needed = self.bytes.len().div_ceil(self.size).div_ceil(self.size / 4);
        let (mut listed, mut next): (Vec<u32>, _) =
            (words(&header[76..]).collect(), word_at(header, 68));
        for _ in 0..needed
            .saturating_sub(listed.len())
            .div_ceil(self.size / 4 - 1)
        {
            listed.extend(words(self.get(next)?));
            next = listed.pop().unwrap_or(u32::MAX);
        }
        let tables = listed
            .into_iter()
            .take(needed)
            .take_while(|&number| number <= LAST_SECTOR);
        for number in tables {
            let table: Vec<u32> = words(self.get(number)?).collect();
            self.successors.extend(table);
        }
        Ok(())
    }
}

fn is_named(entry: &[u8; ENTRY_BYTES], name: &str) -> bool {
    let units = entry[..64]
        .as_chunks()
        .0
        .iter()
        .map(|&unit| u16::from_le_bytes(unit));
    let found = String::from_utf16_lossy(&units.take_while(|&unit| unit != 0).collect::<Vec<_>>());
    found.eq_ignore_ascii_case(name)
}

/// The stream that holds the workbook's records.
pub(super) fn workbook_stream(storage: &Storage, budget: &Budget) -> Result<Vec<u8>, Error> {
    check_memory(budget, 4 * u128::from(storage.len()))?;
    let mut file = Vec::with_capacity(storage.len() as usize);
    storage.section(0..storage.len()).read_to_end(&mut file)?;
    let header = file
        .get(..HEADER_BYTES)
        .ok_or_else(|| cut_off("workbook"))?;
    let size = match header[30] {
        shift @ (9 | 12) => 1 << shift,
        _ => return Err(broken("its sectors have no known size")),
    };
    let mut sectors = Sectors {
        bytes: file.get(size..).unwrap_or_default(),
        size,
        successors: Vec::new(),
    };
    sectors.read_successors(header)?;

    let directory = sectors.stream(word_at(header, 48))?;
    let entries = directory.as_chunks::<ENTRY_BYTES>().0;
    let named = |name| entries.iter().find(|entry| is_named(entry, name));
    let Some(entry) = named("Workbook") else {
        return Err(unsupported(if named("EncryptedPackage").is_some() {
            super::LOCKED
        } else if named("Book").is_some() {
            super::ANCIENT
        } else {
            "the file is an Office document, but no workbook; export the table as CSV"
        }));
    };
    let (start, length) = (word_at(entry, 116), word_at(entry, 120) as usize);
    let mut stream = if length >= LARGE_STREAM {
        sectors.stream(start)?
    } else {
        let mini = Sectors {
            bytes: &sectors.stream(word_at(&entries[0], 116))?,
            size: MINI_SECTOR,
            successors: words(&sectors.stream(word_at(header, 60))?).collect(),
        };
        mini.stream(start)?
    };
    if stream.len() < length {
        return Err(cut_off("workbook"));
    }
    stream.truncate(length);
    Ok(stream)
}
