//! Tar archives: a header of 512 bytes in front of each file, with POSIX's and GNU's long names.

use std::io::Read;
use std::ops::Range;

use tgraph_core::Budget;
use tgraph_core::io::Error;

use super::{Archive, File, Files};
use crate::fault::{check_memory, check_stop, cut_off, damaged, unsupported};
use crate::storage::Storage;

const WHAT: &str = "tar archive";
const BLOCK: u64 = 512;
const NAME: Range<usize> = 0..100;
const SIZE: Range<usize> = 124..136;
const CHECKSUM: Range<usize> = 148..156;
const KIND: usize = 156;
const MAGIC: Range<usize> = 257..263;
const PREFIX: Range<usize> = 345..500;
/// For a long name, or the attributes of the next file.
const MOST_EXTENSION_BYTES: u64 = 1 << 20;

struct Places {
    storage: Storage,
    places: Vec<Range<u64>>,
}

fn read(storage: &Storage, place: Range<u64>) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    storage.section(place).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn text(field: &[u8]) -> String {
    let end = field.iter().position(|&byte| byte == 0);
    String::from_utf8_lossy(&field[..end.unwrap_or(field.len())]).into_owned()
}

/// Octal digits, or for a size of over 8 GiB a marked binary number.
fn number(field: &[u8]) -> Option<u64> {
    match field {
        [0x80, ..] => field.last_chunk().copied().map(u64::from_be_bytes),
        _ => u64::from_str_radix(text(field).trim(), 8).ok(),
    }
}

fn has_right_checksum(header: &[u8]) -> bool {
    let counted = |(at, &byte)| u64::from(if CHECKSUM.contains(&at) { b' ' } else { byte });
    number(&header[CHECKSUM]) == Some(header.iter().enumerate().map(counted).sum())
}

fn own_name(header: &[u8]) -> String {
    match text(&header[PREFIX]) {
        // GNU's headers have another magic, and keep times in this place.
        prefix if &header[MAGIC] == b"ustar\0" && !prefix.is_empty() => {
            format!("{prefix}/{}", text(&header[NAME]))
        }
        _ => text(&header[NAME]),
    }
}

pub(super) fn list(storage: Storage, budget: &Budget) -> Result<Archive, Error> {
    let mut files = Vec::new();
    let mut held = 0;
    let mut start = 0;
    // What an earlier header said of the next file.
    let mut long_name = None;
    let mut long_size = None;
    loop {
        check_stop(budget)?;
        let header = read(&storage, start..start + BLOCK)?;
        if header.len() as u64 != BLOCK {
            return Err(cut_off(WHAT));
        }
        if header.iter().all(|&byte| byte == 0) {
            break;
        }
        let size = long_size.take().or(number(&header[SIZE]));
        let size = size.filter(|_| has_right_checksum(&header));
        let size = size.ok_or_else(|| damaged(WHAT, "a header's checksum is wrong"))?;
        let place = start + BLOCK..(start + BLOCK).saturating_add(size);
        if place.end > storage.len() {
            return Err(cut_off(WHAT));
        }
        start = place.end.next_multiple_of(BLOCK);
        match header[KIND] {
            b'L' | b'x' if size > MOST_EXTENSION_BYTES => {
                return Err(damaged(WHAT, "a name is over 1 MiB long"));
            }
            b'L' => long_name = Some(text(&read(&storage, place)?)),
            b'x' => {
                // Each line is its length, a space and `key=value`.
                let lines = text(&read(&storage, place)?);
                for line in lines.lines() {
                    match line
                        .split_once(' ')
                        .and_then(|(_, pair)| pair.split_once('='))
                    {
                        Some(("path", path)) => long_name = Some(path.to_owned()),
                        Some(("size", size)) => long_size = size.parse().ok(),
                        _ => {}
                    }
                }
            }
            b'0' | b'7' | 0 => {
                let name = long_name.take().unwrap_or_else(|| own_name(&header));
                held += 256 + name.len();
                check_memory(budget, held as u128)?;
                files.push((name.trim_start_matches("./").to_owned(), place));
            }
            b'1' | b'2' | b'S' => {
                let cause = "the tar archive holds a link or a sparse file; unpack it first";
                return Err(unsupported(cause));
            }
            _ => long_name = None,
        }
    }
    let (names, places) = files.into_iter().unzip();
    Ok(Archive {
        names,
        files: Box::new(Places { storage, places }),
        noun: WHAT,
    })
}

impl Files for Places {
    fn open(&self, index: usize) -> Result<File, Error> {
        Ok(File::Stored(self.storage.part(self.places[index].clone())))
    }
}
