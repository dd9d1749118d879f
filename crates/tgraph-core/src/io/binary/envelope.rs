//! The header and checksums around every binary file. The header is the same in all versions.

use std::io::{self, BufWriter, Write};

use crate::Budget;
use crate::io::bytes::source::Source;
use crate::io::format::MAGIC;
use crate::io::{Error, ErrorKind, Kind, limits};

const HEADER_BYTES: usize = 24;
const CHECKSUM_BYTES: usize = 4;
/// Each kind, with its code and the latest version of its payload.
const KINDS: [(Kind, u16, u16); 4] = [
    (Kind::Graph, 1, 3),
    (Kind::Model, 2, 1),
    (Kind::Policy, 3, 1),
    (Kind::Result, 4, 1),
];
const STRIDE: usize = 1 << 20;

/// `payload` must write `length` bytes.
pub(super) fn write(
    mut writer: impl Write,
    kind: Kind,
    version: u16,
    length: u64,
    payload: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let code = KINDS
        .iter()
        .find(|known| known.0 == kind)
        .map_or(0, |known| known.1);
    let mut header = MAGIC.to_vec();
    header.extend(version.to_le_bytes());
    header.extend(code.to_le_bytes());
    header.extend(length.to_le_bytes());
    header.extend(crc32fast::hash(&header).to_le_bytes());
    writer.write_all(&header)?;
    let mut summed = BufWriter::new(Summed(&mut writer, crc32fast::Hasher::new()));
    payload(&mut summed)?;
    let checksum = summed
        .into_inner()
        .map_err(io::IntoInnerError::into_error)?
        .1;
    writer.write_all(&checksum.finalize().to_le_bytes())?;
    writer.flush()
}

struct Summed<W>(W, crc32fast::Hasher);

impl<W: Write> Write for Summed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.0.write(bytes)?;
        self.1.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub(crate) fn kind(head: &[u8]) -> Result<Kind, Error> {
    parse_header(head).map(|(kind, ..)| kind)
}

/// The kind, the version, and the length of the payload.
fn parse_header(head: &[u8]) -> Result<(Kind, u64, u64), Error> {
    let header = head.get(..HEADER_BYTES).ok_or_else(|| {
        Error::new(
            ErrorKind::Truncated,
            "the file is cut off within its header",
        )
    })?;
    let number = |start: usize, end: usize| {
        header[start..end]
            .iter()
            .rfold(0, |number, &byte| number << 8 | u64::from(byte))
    };
    if u64::from(crc32fast::hash(&header[..20])) != number(20, 24) {
        return Err(damaged("its header's checksum is wrong"));
    }
    let (version, code, length) = (number(8, 10), number(10, 12), number(12, 20));
    let known = KINDS
        .iter()
        .find(|known| u64::from(known.1) == code)
        .ok_or_else(|| {
            Error::new(
                ErrorKind::NewerVersion,
                "the file holds a kind of value that this release does not know; upgrade tgraph",
            )
        })?;
    if version > known.2.into() {
        return Err(Error::newer_version(version, known.2.into()));
    }
    Ok((known.0, version, length))
}

/// The version and the payload, once it is known to be whole.
pub(super) fn read(
    mut source: Source<'_>,
    expected: Kind,
    budget: &Budget,
) -> Result<(u64, Vec<u8>), Error> {
    let mut header = Vec::new();
    source.read_up_to(HEADER_BYTES, &mut header)?;
    let (kind, version, length) = parse_header(&header)?;
    if kind != expected {
        return Err(Error::new(
            ErrorKind::Unsupported,
            format!("the file holds a {kind}, not a {expected}"),
        ));
    }
    limits::check_memory(budget, length.into())?;

    // Room is made for what the file has, not for what the header claims.
    let (mut payload, mut checksum) = (Vec::new(), crc32fast::Hasher::new());
    limits::reserve(
        &mut payload,
        length.min(source.raw_length().unwrap_or(0)) as usize,
    )?;
    let mut has_more = true;
    while has_more && (payload.len() as u64) < length {
        let start = payload.len();
        has_more = source.read_up_to(
            (length - start as u64).min(STRIDE as u64) as usize,
            &mut payload,
        )?;
        checksum.update(&payload[start..]);
    }
    let mut trailer = Vec::new();
    source.read_up_to(CHECKSUM_BYTES + 1, &mut trailer)?;
    if trailer.len() < CHECKSUM_BYTES {
        let found = HEADER_BYTES + payload.len() + trailer.len();
        let whole = u128::from(length) + (HEADER_BYTES + CHECKSUM_BYTES) as u128;
        return Err(Error::new(
            ErrorKind::Truncated,
            format!("the file is cut off: it has {found} of its {whole} bytes"),
        ));
    }
    if trailer.len() > CHECKSUM_BYTES {
        return Err(damaged("more bytes follow its end"));
    }
    if trailer != checksum.finalize().to_le_bytes() {
        return Err(damaged("its checksum is wrong"));
    }
    Ok((version, payload))
}

fn damaged(why: &str) -> Error {
    Error::new(
        ErrorKind::Corrupt,
        format!("the file is damaged: {why}; copy or convert it again"),
    )
}
