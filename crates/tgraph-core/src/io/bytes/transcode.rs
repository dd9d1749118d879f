//! A stream in another encoding, read as UTF-8.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult};

use crate::io::{Encoding, Error, ErrorKind, OptionName};
use crate::message;

const BUFFER_BYTES: usize = 1 << 16;

/// Bytes that the encoding forbids are an error: replacing them could merge two labels.
pub(super) struct Transcoder<R> {
    input: BufReader<R>,
    decoder: Decoder,
    decoded: Cursor<Vec<u8>>,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Running,
    Finished,
    Malformed,
}

impl<R: Read> Transcoder<R> {
    pub(super) fn new(input: R, encoding: Encoding) -> Self {
        Self {
            input: BufReader::with_capacity(BUFFER_BYTES, input),
            decoder: encoding.0.new_decoder_with_bom_removal(),
            decoded: Cursor::default(),
            state: State::Running,
        }
    }

    fn decode_more(&mut self) -> io::Result<()> {
        let input = self.input.fill_buf()?;
        let is_last = input.is_empty();
        let output = self.decoded.get_mut();
        output.resize(BUFFER_BYTES, 0);
        let (result, read, written) = self
            .decoder
            .decode_to_utf8_without_replacement(input, output, is_last);
        output.truncate(written);
        self.decoded.set_position(0);
        self.input.consume(read);
        self.state = match result {
            DecoderResult::Malformed(..) => State::Malformed,
            DecoderResult::InputEmpty if is_last => State::Finished,
            _ => State::Running,
        };
        Ok(())
    }
}

impl<R: Read> Read for Transcoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty() {
            match self.state {
                State::Running => self.decode_more()?,
                State::Finished => break,
                State::Malformed => {
                    let cause = format!("the text is not valid {}", self.decoder.encoding().name());
                    let advice = message!(
                        "If the file is whole, name its encoding with {}",
                        OptionName("encoding")
                    );
                    let error = Error::new(ErrorKind::Encoding, cause);
                    return Err(io::Error::other(error.advising(advice)));
                }
            }
        }
        self.decoded.read(buffer)
    }
}
