//! From a file's raw bytes to plain ones: decompression, the format, and the encoding.

use std::cell::Cell;
use std::io::{self, Cursor, Read};
use std::rc::Rc;

use encoding_rs::{UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;

use super::error::from_io;
use super::transcode::Transcoder;
use super::{Encoding, Error, ErrorKind, Format, Reader, Report, binary};
use crate::{Budget, Progress};

const HEAD_BYTES: usize = 4096;
/// A download tool may compress a compressed file again.
const MOST_GZIP_LAYERS: usize = 2;
const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

type Stream<'a> = Box<dyn Read + 'a>;

/// A stream of binary data, or of text in which every ASCII character is one byte.
pub(crate) struct Source<'a> {
    stream: Stream<'a>,
    raw_bytes_read: Rc<Cell<u64>>,
    raw_length: Option<u64>,
    budget: Budget,
}

impl<'a> Source<'a> {
    /// Opens the stream, and starts the report with what was found.
    pub(super) fn open(
        raw: impl Read + 'a,
        raw_length: Option<u64>,
        options: &Reader,
    ) -> Result<(Self, Report), Error> {
        let raw_bytes_read = Rc::default();
        let mut source = Self {
            stream: Box::new(Counted(raw, Rc::clone(&raw_bytes_read))),
            raw_bytes_read,
            raw_length,
            budget: options.budget.clone(),
        };
        let mut report = Report::default();
        for _ in 0..MOST_GZIP_LAYERS {
            if source.peek(GZIP_MAGIC.len())? == GZIP_MAGIC {
                source.wrap(|stream| Gunzip(MultiGzDecoder::new(stream)));
                report.is_compressed = true;
            }
        }

        let mut head = source.peek(HEAD_BYTES)?;
        if binary::starts_like_envelope(&head) {
            report.format = Format::Binary;
            return Ok((source, report));
        }
        refuse_foreign_format(&head)?;
        if let Some(encoding) = marked_encoding(&head, options.encoding) {
            source.wrap(|stream| Transcoder::new(stream, encoding));
            report.encoding = Some(encoding);
            head = source.peek(HEAD_BYTES)?;
        }
        if head.starts_with(UTF8_MARK) {
            source.read_up_to(UTF8_MARK.len(), &mut Vec::new())?;
            head.drain(..UTF8_MARK.len());
        }
        refuse_non_text(&head)?;
        if looks_like_json(&head) {
            report.format = Format::Json;
        }
        Ok((source, report))
    }

    fn wrap<R: Read + 'a>(&mut self, adapter: impl FnOnce(Stream<'a>) -> R) {
        let inner = std::mem::replace(&mut self.stream, Box::new(io::empty()));
        self.stream = Box::new(adapter(inner));
    }

    /// Puts `bytes` back at the front of the stream.
    pub(super) fn unread(&mut self, bytes: Vec<u8>) {
        self.wrap(|stream| Cursor::new(bytes).chain(stream));
    }

    /// The next `count` bytes, or all that are left, without consuming them.
    pub(super) fn peek(&mut self, count: usize) -> Result<Vec<u8>, Error> {
        let mut head = Vec::new();
        self.read_up_to(count, &mut head)?;
        self.unread(head.clone());
        Ok(head)
    }

    /// Appends `count` bytes to `buffer`, or fewer at the end of the stream; says if more may follow.
    pub(super) fn read_up_to(&mut self, count: usize, buffer: &mut Vec<u8>) -> Result<bool, Error> {
        self.check_stop()?;
        super::limits::reserve(buffer, count)?;
        let mut limited = self.stream.by_ref().take(count as u64);
        let read = limited.read_to_end(buffer).map_err(from_io)?;
        let done = self.raw_bytes_read.get();
        self.budget
            .report(Progress::new("reading", done, self.raw_length));
        Ok(read == count)
    }

    /// The size of the file before any decompression, if it is a regular file.
    pub(super) fn raw_length(&self) -> Option<u64> {
        self.raw_length
    }

    pub(super) fn check_stop(&self) -> Result<(), Error> {
        if self.budget.is_exhausted() {
            return Err(Error::new(ErrorKind::Stopped, "reading was stopped"));
        }
        Ok(())
    }

    /// All that is left, if `expansion` times as much fits in the memory limit.
    pub(super) fn read_all(&mut self, expansion: usize) -> Result<Vec<u8>, Error> {
        const STRIDE: usize = 1 << 20;
        let check = |budget: &Budget, bytes: u64| {
            super::limits::check_memory(budget, u128::from(bytes) * expansion as u128)
        };
        check(&self.budget, self.raw_length.unwrap_or(0))?;
        let mut bytes = Vec::new();
        while self.read_up_to(STRIDE, &mut bytes)? {
            check(&self.budget, bytes.len() as u64)?;
        }
        Ok(bytes)
    }
}

struct Counted<R>(R, Rc<Cell<u64>>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.set(self.1.get() + count as u64);
        Ok(count)
    }
}

struct Gunzip<R>(MultiGzDecoder<R>);

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => {
                let cause = "the gzip stream is cut off; the file is incomplete";
                io::Error::other(Error::new(ErrorKind::Truncated, cause))
            }
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                let cause = format!("the gzip stream is damaged: {error}");
                io::Error::other(Error::new(ErrorKind::Corrupt, cause))
            }
            _ => error,
        })
    }
}

/// The encoding to convert from: by a byte-order mark, by the option, or UTF-16 by its zero bytes.
fn marked_encoding(head: &[u8], given: Option<Encoding>) -> Option<Encoding> {
    if let Some((encoding, _)) = encoding_rs::Encoding::for_bom(head) {
        return (encoding != encoding_rs::UTF_8).then_some(Encoding(encoding));
    }
    let zeros_at = |offset: usize| {
        let bytes = head.iter().skip(offset).step_by(2);
        bytes.filter(|&&byte| byte == 0).count()
    };
    let pairs = head.len() / 2;
    given.or(match (zeros_at(0), zeros_at(1)) {
        (even, odd) if odd > pairs / 3 && even * 8 < odd => Some(Encoding(UTF_16LE)),
        (even, odd) if even > pairs / 3 && odd * 8 < even => Some(Encoding(UTF_16BE)),
        _ => None,
    })
}

fn refuse_foreign_format(head: &[u8]) -> Result<(), Error> {
    const UNPACK: &str = "unpack it first, or pipe its content in";
    const EXPORT: &str = "export the table as CSV";
    let text = head
        .strip_prefix(UTF8_MARK)
        .unwrap_or(head)
        .trim_ascii_start();
    let starts_with_tag = |tag: &str| {
        (text.get(..tag.len())).is_some_and(|start| start.eq_ignore_ascii_case(tag.as_bytes()))
    };
    let (what, advice) = match head {
        [b'P', b'K', 3, 4, ..] => (
            "a zip archive or a workbook",
            "unpack it, or save it as CSV",
        ),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => ("an Excel workbook", EXPORT),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => ("compressed with bzip2", UNPACK),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => ("compressed with xz", UNPACK),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => ("compressed with zstd", UNPACK),
        [b'7', b'z', 0xbc, 0xaf, ..] => ("a 7z archive", UNPACK),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => ("in UTF-32", "save it as UTF-8"),
        _ if head.get(257..262) == Some(b"ustar") && head.contains(&0) => ("a tar archive", UNPACK),
        _ if head.starts_with(b"PAR1\x15") => ("in Parquet format", EXPORT),
        _ if head.starts_with(b"%%MatrixMarket") => ("a Matrix Market matrix", "it has no times"),
        _ if ["<?xml", "<!doctype", "<html"]
            .into_iter()
            .any(starts_with_tag) =>
        {
            (
                "XML or a web page",
                "a graph is read from a table of edges or from JSON",
            )
        }
        _ => return Ok(()),
    };
    Err(Error::new(
        ErrorKind::Unsupported,
        format!("the file is {what}; {advice}"),
    ))
}

fn refuse_non_text(head: &[u8]) -> Result<(), Error> {
    let controls = head
        .iter()
        .filter(|b| matches!(b, 1..=8 | 14..=25 | 28..=31))
        .count();
    let starts_as_text = head
        .iter()
        .take(16)
        .all(|b| b.is_ascii_graphic() || b.is_ascii_whitespace());
    if controls > 2 + head.len() / 32 && !starts_as_text {
        let cause = "the file is neither text nor a tgraph binary file";
        return Err(Error::new(ErrorKind::Unsupported, cause));
    }
    Ok(())
}

/// A label may start with a bracket too, so what follows the bracket decides.
fn looks_like_json(mut head: &[u8]) -> bool {
    // A comment or a code fence makes the JSON invalid, but the error should say just that.
    while (head.starts_with(b"//") || head.starts_with(b"```"))
        && let Some(end) = memchr::memchr(b'\n', head)
    {
        head = &head[end + 1..];
    }
    let mut signs = head.iter().filter(|byte| !byte.is_ascii_whitespace());
    matches!(
        (signs.next(), signs.next()),
        (Some(b'{'), None | Some(b'"' | b'\'' | b'}' | b'/'))
            | (Some(b'['), None | Some(b'{' | b'[' | b']'))
    )
}
