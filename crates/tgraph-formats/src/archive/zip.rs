//! The members of a zip archive, each as a stream whose checksum is checked at its end.

use std::io::{self, Read};

use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipLocator};
use tgraph_core::Budget;
use tgraph_core::io::{Error, ErrorKind};

use super::{Archive, File, Files};
use crate::decompress::{Codec, Stream};
use crate::fault::{check_memory, cut_off, damaged, unsupported};
use crate::storage::Storage;

const WHAT: &str = "zip archive";

struct Zip {
    directory: ZipArchive<Storage>,
    members: Vec<Member>,
    budget: Budget,
}

struct Member {
    name: String,
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    is_encrypted: bool,
    checksum: u32,
}

impl rawzip::ReaderAt for Storage {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        Storage::read_at(self, buffer, offset)
    }
}

pub(super) fn list(storage: Storage, budget: &Budget) -> Result<Archive, Error> {
    let mut buffer = vec![0; rawzip::MAX_CENTRAL_DIRECTORY_RECORD_SIZE];
    let length = storage.len();
    let directory = ZipLocator::new()
        .locate_in_reader(storage, &mut buffer, length)
        .map_err(|(_, error)| match error.kind() {
            rawzip::ErrorKind::MissingEndOfCentralDirectory | rawzip::ErrorKind::Eof => {
                cut_off(WHAT)
            }
            rawzip::ErrorKind::IO(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => {
                cut_off(WHAT)
            }
            _ => explain(&error),
        })?;
    let (mut members, mut count, mut bytes) = (Vec::new(), 0, 0);
    let mut entries = directory.entries(&mut buffer);
    while let Some(entry) = entries.next_entry().map_err(|error| explain(&error))? {
        count += 1;
        let name = String::from_utf8_lossy(entry.file_path().as_ref()).replace('\\', "/");
        if name.ends_with('/') {
            continue;
        }
        bytes += 2 * size_of::<Member>() + 2 * name.len();
        check_memory(budget, bytes as u128)?;
        members.push(Member {
            name,
            place: entry.wayfinder(),
            method: entry.compression_method(),
            is_encrypted: entry.flags().is_encrypted(),
            checksum: entry.crc32(),
        });
    }
    if count < directory.entries_hint() {
        return Err(damaged(WHAT, "its directory lacks some of its files"));
    }
    Ok(Archive {
        names: members.iter().map(|member| member.name.clone()).collect(),
        files: Box::new(Zip {
            directory,
            members,
            budget: budget.clone(),
        }),
        noun: WHAT,
    })
}

impl Files for Zip {
    fn open(&self, index: usize) -> Result<File, Error> {
        let member = &self.members[index];
        let refuse = |why: &str| {
            let name = &member.name;
            unsupported(format!("`{name}` {why}; unpack the archive first"))
        };
        let codec = match member.method {
            _ if member.is_encrypted => return Err(refuse("is encrypted")),
            CompressionMethod::STORE => None,
            CompressionMethod::DEFLATE => Some(Codec::Deflate),
            CompressionMethod::BZIP2 => Some(Codec::Bzip2),
            CompressionMethod::ZSTD => Some(Codec::Zstd),
            CompressionMethod::XZ => Some(Codec::Xz),
            other => {
                return Err(refuse(&format!(
                    "is packed by method {other}, which is not read"
                )));
            }
        };
        let entry = self.directory.get_entry(member.place);
        let (start, end) = entry
            .map_err(|error| explain(&error))?
            .compressed_data_range();
        let mut stream: Stream<'static> = Box::new(self.directory.get_ref().section(start..end));
        if let Some(codec) = codec {
            stream = codec.decode(stream, &self.budget)?;
        }
        Ok(File::Packed(Box::new(Checked {
            stream,
            sum: crc32fast::Hasher::new(),
            expected: member.checksum,
        })))
    }
}

fn explain(error: &rawzip::Error) -> Error {
    match error.kind() {
        rawzip::ErrorKind::IO(cause) if cause.raw_os_error().is_some() => {
            Error::new(ErrorKind::Io, format!("cannot be read: {cause}"))
        }
        _ => damaged(WHAT, error),
    }
}

struct Checked {
    stream: Stream<'static>,
    sum: crc32fast::Hasher,
    expected: u32,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer).map_err(|error| {
            // The archive is whole, or its directory would not have been found.
            io::Error::other(match Error::from(error) {
                error if error.kind() == ErrorKind::Truncated => damaged(WHAT, "a file ends early"),
                error => error,
            })
        })?;
        self.sum.update(&buffer[..count]);
        if count == 0 && !buffer.is_empty() && self.sum.clone().finalize() != self.expected {
            let error = damaged(WHAT, "a file's checksum is wrong");
            return Err(io::Error::other(error));
        }
        Ok(count)
    }
}
