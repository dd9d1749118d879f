//! zstd, with a bound on the window that a frame may ask for.

use std::cell::RefCell;
use std::io::{self, BufRead, Read};
use std::ops::RangeInclusive;
use std::rc::Rc;

use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::Stream;

const FRAME: u64 = 0xfd2f_b528;
const SKIPPABLE_FRAMES: RangeInclusive<u64> = 0x184d_2a50..=0x184d_2a5f;
/// The fast decoder refuses longer windows, which `zstd --long=28` and above ask for.
const MOST_SHORT_WINDOW: u64 = 1 << 27;
const MOST_BLOCK_BYTES: u64 = 1 << 17;

/// A frame that needs over `most_bytes` of memory is an error of kind `OutOfMemory`.
pub(super) fn decode<'a>(source: Box<dyn BufRead + 'a>, most_bytes: u64) -> Stream<'a> {
    let frames = Frames {
        source,
        // Either decoder keeps up to two windows.
        most_window: most_bytes / 2,
        long_window: None,
        header: Vec::new(),
        body_left: 0,
        checksum_bytes: None,
    };
    Box::new(Decoders {
        frames: Rc::new(RefCell::new(frames)),
        current: None,
    })
}

/// Gives each run of short windows to the fast decoder, and each long one to the other.
struct Decoders<'a> {
    frames: Rc<RefCell<Frames<'a>>>,
    current: Option<Stream<'a>>,
}

impl Read for Decoders<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(decoder) = &mut self.current {
                match decoder.read(buffer)? {
                    0 if !buffer.is_empty() => self.current = None,
                    count => return Ok(count),
                }
            }
            let mut frames = self.frames.borrow_mut();
            frames.advance()?;
            if frames.header.is_empty() {
                return Ok(0);
            }
            let shared = Rc::clone(&self.frames);
            self.current = Some(match frames.long_window {
                Some(window) => Box::new(LongFrame::new(&mut frames, shared, window)?),
                None => Box::new(zrip_decode::streaming::FrameDecoder::with_limit(
                    ShortFrames(shared),
                    usize::MAX,
                )),
            });
        }
    }
}

/// The frames up to the next that has a long window.
struct ShortFrames<'a>(Rc<RefCell<Frames<'a>>>);

impl Read for ShortFrames<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut frames = self.0.borrow_mut();
        frames.advance()?;
        match frames.long_window {
            Some(_) => Ok(0),
            None => frames.read(buffer),
        }
    }
}

/// Decodes one frame. Its window counts only as far as it is filled, since a compressor that reads
/// from a pipe states all that it was allowed.
struct LongFrame<'a> {
    frames: Rc<RefCell<Frames<'a>>>,
    decoder: FrameDecoder,
    window: u64,
}

impl<'a> LongFrame<'a> {
    fn new(
        source: &mut Frames<'a>,
        frames: Rc<RefCell<Frames<'a>>>,
        window: u64,
    ) -> io::Result<Self> {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(u64::MAX);
        decoder.init(&mut *source).map_err(io::Error::other)?;
        source.long_window = None;
        Ok(Self {
            frames,
            decoder,
            window,
        })
    }
}

impl Read for LongFrame<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let decoder = &mut self.decoder;
        let mut frames = self.frames.borrow_mut();
        while decoder.can_collect() == 0 && !decoder.is_finished() {
            let filled = (decoder.blocks_decoded() as u64 + 1) * MOST_BLOCK_BYTES;
            if filled.min(self.window) > frames.most_window {
                return Err(io::ErrorKind::OutOfMemory.into());
            }
            let one_block = BlockDecodingStrategy::UptoBlocks(1);
            (decoder.decode_blocks(&mut *frames, one_block)).map_err(io::Error::other)?;
        }
        let count = decoder.read(buffer)?;
        let is_wrong = |stated| Some(stated) != decoder.get_calculated_checksum();
        if decoder.can_collect() == 0 && decoder.get_checksum_from_data().is_some_and(is_wrong) {
            return Err(io::Error::other("its checksum is wrong"));
        }
        Ok(count)
    }
}

/// Passes frames on unchanged, and looks at each one's header before the decoder does.
struct Frames<'a> {
    source: Box<dyn BufRead + 'a>,
    most_window: u64,
    /// That of the frame whose header is waiting, if it is long.
    long_window: Option<u64>,
    /// Read from the source, and not yet passed on.
    header: Vec<u8>,
    /// The bytes between it and the next header.
    body_left: u64,
    /// What follows the last block; `None` between frames.
    checksum_bytes: Option<u64>,
}

impl Frames<'_> {
    /// Adds a little-endian number of `length` bytes to the header.
    fn field(&mut self, length: usize) -> io::Result<u64> {
        let mut bytes = [0; 8];
        self.source.read_exact(&mut bytes[..length])?;
        self.header.extend(&bytes[..length]);
        Ok(u64::from_le_bytes(bytes))
    }

    fn read_frame_header(&mut self) -> io::Result<()> {
        match self.field(4)? {
            FRAME => {}
            magic if SKIPPABLE_FRAMES.contains(&magic) => {
                self.body_left = self.field(4)?;
                return Ok(());
            }
            _ => return Err(io::Error::other("other bytes follow a frame")),
        }
        let flags = self.field(1)? as usize;
        let is_one_segment = flags & 0x20 != 0;
        let stated = if is_one_segment { 0 } else { self.field(1)? };
        self.field([0, 1, 2, 4][flags & 3])?;
        let content = self.field([usize::from(is_one_segment), 2, 4, 8][flags >> 6])?;
        let window = if is_one_segment {
            content
        } else {
            (8 + (stated & 7)) << (7 + (stated >> 3))
        };
        if window > MOST_SHORT_WINDOW {
            self.long_window = Some(window);
        } else if window > self.most_window {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.checksum_bytes = Some(flags as u64 & 4);
        Ok(())
    }

    fn read_block_header(&mut self) -> io::Result<()> {
        let header = self.field(3)?;
        let (is_last, is_one_byte_repeated) = (header & 1 == 1, header >> 1 & 3 == 1);
        self.body_left = if is_one_byte_repeated { 1 } else { header >> 3 };
        if is_last {
            self.body_left += self.checksum_bytes.take().unwrap_or(0);
        }
        Ok(())
    }

    /// Reads the next header, once all before it is passed on.
    fn advance(&mut self) -> io::Result<()> {
        if self.header.is_empty() && self.body_left == 0 {
            if self.checksum_bytes.is_some() {
                self.read_block_header().map_err(not_an_end)?;
            } else if !self.source.fill_buf()?.is_empty() {
                self.read_frame_header().map_err(not_an_end)?;
            }
        }
        Ok(())
    }
}

impl Read for Frames<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.advance()?;
        if !self.header.is_empty() {
            let count = self.header.as_slice().read(buffer)?;
            self.header.drain(..count);
            return Ok(count);
        }
        let count = self.source.by_ref().take(self.body_left).read(buffer)?;
        self.body_left -= count as u64;
        Ok(count)
    }
}

/// The decoder may take `UnexpectedEof` between frames for the end of the stream.
fn not_an_end(error: io::Error) -> io::Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => io::ErrorKind::InvalidData.into(),
        _ => error,
    }
}
