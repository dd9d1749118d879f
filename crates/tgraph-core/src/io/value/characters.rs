//! From the bytes of a field to text. Rows are split as bytes, so only fields are ever decoded.

use std::borrow::Cow;

use crate::io::error::shortened;
use crate::io::escape::is_padding;
use crate::io::{Error, ErrorKind, Message, OptionName, limits};
use crate::message;

/// UTF-8, with any bytes that are not UTF-8 taken as Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(
            &encoding_rs::WINDOWS_1252
                .decode_without_bom_handling(chunk.invalid())
                .0,
        );
    }
    Cow::Owned(text)
}

/// As [`decode`], within the limit on length and unless Windows-1252 would be a poor guess. The text
/// is owned where that guess was made.
pub(crate) fn decode_label(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let text = decode(bytes);
    if bytes.len() > limits::LABEL_BYTES {
        let cause = "is longer than the limit of 64 KiB for a label";
        return Err(Error::new(ErrorKind::Limit, cause).found(&text));
    }
    if matches!(text, Cow::Owned(_)) && !could_be_western(bytes) {
        let advice = message!(
            "Name the encoding with {}, such as windows-1251, gbk, shift_jis, euc-kr or \
             windows-1252",
            OptionName("encoding")
        );
        let error = Error::new(ErrorKind::Encoding, "is not UTF-8, nor likely Windows-1252");
        return Err(error.found(&text).advising(advice));
    }
    Ok(text)
}

pub(crate) fn windows_1252_warning(example: &str) -> Message {
    message!(
        "the file is not UTF-8, and was read as Windows-1252; if `{}` is misspelt, name \
         the encoding with {}",
        shortened(example),
        OptionName("encoding")
    )
}

/// Whether bytes that are not UTF-8 could be a word of a Western European language. Cyrillic, Greek
/// and East Asian code pages give long runs of high bytes, or bytes that no such word has.
fn could_be_western(bytes: &[u8]) -> bool {
    let is_odd = |b: &u8| matches!(b, 0x81 | 0x83 | 0x86..=0x89 | 0x8d | 0x8f | 0x90 | 0x9d);
    let longest_run = bytes
        .split(u8::is_ascii)
        .map(<[u8]>::len)
        .max()
        .unwrap_or(0);
    !bytes.iter().any(is_odd) && longest_run < 4 && (longest_run < bytes.len() || longest_run < 2)
}

/// The bytes without the padding at either end.
pub(crate) fn trim(bytes: &[u8]) -> &[u8] {
    const NO_BREAK_SPACE_IN_1252: u8 = 0xa0;
    if let [first, .., last] | [first @ last] = bytes
        && first.is_ascii_graphic()
        && last.is_ascii_graphic()
    {
        return bytes;
    }
    if let Ok(text) = str::from_utf8(bytes) {
        return text.trim_matches(is_padding).as_bytes();
    }
    let is_kept = |&b: &u8| b != NO_BREAK_SPACE_IN_1252 && !(b.is_ascii() && is_padding(b.into()));
    let start = bytes.iter().position(is_kept).unwrap_or(bytes.len());
    let end = bytes
        .iter()
        .rposition(is_kept)
        .map_or(start, |last| last + 1);
    &bytes[start..end]
}

/// A number or date with typographic spaces, signs and digits replaced by plain ones.
pub(crate) fn plain(bytes: &[u8]) -> Cow<'_, [u8]> {
    let bytes = trim(bytes);
    if bytes.is_ascii() {
        return Cow::Borrowed(bytes);
    }
    let replace = |character: char| match character {
        '\u{2212}' => b'-',
        '\u{2019}' => b'\'',
        '\u{ff01}'..='\u{ff5e}' => (u32::from(character) - 0xfee0) as u8,
        _ if character.is_whitespace() => b' ',
        _ if character.is_ascii() => character as u8,
        _ => b'?',
    };
    Cow::Owned(decode(bytes).chars().map(replace).collect())
}
