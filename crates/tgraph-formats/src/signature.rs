//! Which format a file's first bytes show.

use std::io::Read;

use tgraph_core::io::Error;

use crate::decompress::Codec;
use crate::storage::Storage;

/// Enough to see past the comments at the top of a text.
pub(crate) const HEAD_BYTES: u64 = 1 << 16;
pub(crate) const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

#[derive(Clone, Copy)]
pub(crate) enum Signature {
    Compressed(Codec),
    Indexed(Indexed),
    Gexf,
    ContactPlan,
}

/// The formats that are not read from front to back.
#[derive(Clone, Copy)]
pub(crate) enum Indexed {
    Zip,
    Tar,
    Parquet,
    Arrow,
    CompoundFile,
}

impl Indexed {
    /// The crate's feature that reads it.
    pub(crate) fn feature(self) -> &'static str {
        match self {
            Self::Zip | Self::Tar => "zip",
            Self::Parquet => "parquet",
            Self::Arrow => "arrow",
            Self::CompoundFile => "workbook",
        }
    }
}

impl Signature {
    pub(crate) fn of_storage(storage: &Storage) -> Result<Option<Self>, Error> {
        let mut head = Vec::new();
        storage.section(0..HEAD_BYTES).read_to_end(&mut head)?;
        Ok(Self::of(&head))
    }

    /// `None` for all that the core reads or refuses by itself.
    pub(crate) fn of(head: &[u8]) -> Option<Self> {
        if head.starts_with(GZIP_MAGIC) {
            let mut inner = Vec::new();
            let mut decoder = flate2::bufread::GzDecoder::new(head).take(HEAD_BYTES);
            // The head ends within the stream, and whatever came out before that serves.
            let _ = decoder.read_to_end(&mut inner);
            return Self::of_outermost(&inner).map(|_| Self::Compressed(Codec::Gzip));
        }
        Self::of_outermost(head)
    }

    fn of_outermost(head: &[u8]) -> Option<Self> {
        Some(match head {
            // The second is a frame to skip, with which a parallel compressor starts.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Self::Compressed(Codec::Zstd)
            }
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Self::Compressed(Codec::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => Self::Compressed(Codec::Bzip2),
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Indexed(Indexed::Zip),
            // A label may start with these letters too, but no control character follows it.
            [b'P', b'A', b'R', b'1', 0x15, ..] | [b'P', b'A', b'R', b'E', _, _, 0, 0, ..] => {
                Self::Indexed(Indexed::Parquet)
            }
            // A file, and the first message of a stream.
            [b'A', b'R', b'R', b'O', b'W', b'1', 0, 0, ..]
            | [0xff, 0xff, 0xff, 0xff, _, _, _, 0, ..] => Self::Indexed(Indexed::Arrow),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Self::Indexed(Indexed::CompoundFile),
            _ if matches!(head.get(257..265), Some(b"ustar\x0000" | b"ustar  \0")) => {
                Self::Indexed(Indexed::Tar)
            }
            _ if is_gexf(head) => Self::Gexf,
            _ if crate::contact_plan::is_plan(head) => Self::ContactPlan,
            _ => return None,
        })
    }
}

fn is_gexf(head: &[u8]) -> bool {
    let text = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(head);
    let is_root = |tag: &[u8]| {
        matches!(
            tag,
            b"<gexf " | b"<gexf>" | b"<gexf\n" | b"<gexf\r" | b"<gexf\t"
        )
    };
    text.trim_ascii_start().starts_with(b"<") && text.windows(6).any(is_root)
}
