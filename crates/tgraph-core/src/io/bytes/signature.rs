//! What the first bytes of a file say of its format and encoding.

use encoding_rs::{UTF_16BE, UTF_16LE};

use crate::io::format::MAGIC;
use crate::io::{Encoding, Error, ErrorKind};

pub(super) const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

/// True too for a file that is cut off within the magic, or has one wrong byte in it.
pub(super) fn is_binary(head: &[u8]) -> bool {
    let wrong = (head.iter().zip(MAGIC))
        .filter(|&(&found, expected)| found != expected)
        .count();
    (wrong == 0 && !head.is_empty()) || (wrong == 1 && head.get(9) == Some(&0))
}

/// The encoding to convert from: by a byte-order mark, by the option, or UTF-16 by its zero bytes.
pub(super) fn marked_encoding(head: &[u8], given: Option<Encoding>) -> Option<Encoding> {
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

pub(super) fn refuse_foreign_format(head: &[u8]) -> Result<(), Error> {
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
        _ if head.starts_with(b"ARROW1\0\0") => ("in Arrow format", EXPORT),
        _ if head.starts_with(b"FEA1\0") => ("in Feather's first format", "save it as version 2"),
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
        _ => match graph_language(text) {
            Some(language) => (language, "export its edges as a table with their times"),
            None => return Ok(()),
        },
    };
    Err(Error::new(
        ErrorKind::Unsupported,
        format!("the file is {what}; {advice}"),
    ))
}

pub(super) fn refuse_non_text(head: &[u8]) -> Result<(), Error> {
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
pub(super) fn looks_like_json(mut head: &[u8]) -> bool {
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

/// The name of a graph tool's own format, if the text starts as its files do.
fn graph_language(text: &[u8]) -> Option<&'static str> {
    let text = String::from_utf8_lossy(text).to_lowercase();
    let is_remark = |line: &&str| {
        line.trim().is_empty()
            || ["%", "#", "//", "creator \"", "*network "]
                .iter()
                .any(|mark| line.starts_with(mark))
    };
    let mut words = (text.lines().skip_while(is_remark)).flat_map(str::split_whitespace);
    match [(); 3].map(|()| words.next().unwrap_or_default()) {
        ["*vertices", count, _] if count.parse::<u64>().is_ok() => Some("in Pajek format"),
        ["graph", "[", _] | ["graph[", ..] => Some("in GML format"),
        ["graph" | "digraph", "{", _] | ["graph" | "digraph", _, "{"] => Some("in DOT format"),
        ["dl", "n", "="] => Some("in UCINET's DL format"),
        ["dl", size, _] if size.starts_with("n=") => Some("in UCINET's DL format"),
        [first, ..] if first.starts_with("nodedef>") => Some("in GDF format"),
        _ => None,
    }
}
