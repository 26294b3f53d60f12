//! Unpacks gzip on its way to a parser, within that parser's limits.

use std::fmt;
use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

use super::Parser;
use crate::{Position, WINDOW, Warning};

const MAGIC: [u8; 2] = [0x1F, 0x8B];

/// Unpacks a gzip stream that comes in chunks, which may end at any byte.
///
/// ```
/// use perilune_xml::{Gunzip, Parser, Unpacked};
///
/// let packed = b"\x1F\x8B\x08\0\0\0\0\0\0\x03\xB3\x49\xD4\xB7\x03\0\xD4\x1C\xD1\x01\x04\0\0\0";
/// let mut parser = Parser::new();
/// let mut gunzip = Gunzip::detect(packed, &parser).unwrap();
/// gunzip.feed(packed);
/// gunzip.finish();
/// assert_eq!(gunzip.unpack(&mut parser)?, Unpacked::Bytes(b"<a/>"));
/// assert_eq!(gunzip.unpack(&mut parser)?, Unpacked::End);
/// # Ok::<(), perilune_xml::GzipError>(())
/// ```
pub struct Gunzip {
    decoder: GzDecoder<Packed>,
    stage: Stage,
    /// The parser's limit, which gzip shares with entities.
    amplification: f64,
    unpacked: u64,
    output: Vec<u8>,
    /// How much of the output was given out.
    given: usize,
}

/// What [`Gunzip::unpack`] has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unpacked<'a> {
    /// The parser's next chunk, of at most [`WINDOW`] bytes.
    Bytes(&'a [u8]),
    /// Nothing until it is fed or finished.
    Starved,
    /// The stream is over.
    End,
}

/// Why a gzip stream was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GzipError {
    /// It cannot be unpacked, or its checksum is wrong.
    Damaged,
    /// It ends too early. Recovery keeps what there is, if anything.
    CutOff,
    /// Something else follows it. Recovery ignores that.
    Trailing,
    /// It grows by more than [`Limits::amplification`](crate::Limits::amplification).
    Amplification,
}

impl GzipError {
    /// The cause, for a user.
    pub fn message(self) -> &'static str {
        match self {
            GzipError::Damaged => "gzip data is damaged",
            GzipError::CutOff => "gzip data is cut off",
            GzipError::Trailing => "junk after gzip data",
            GzipError::Amplification => "limit on input amplification factor (from gzip) breached",
        }
    }
}

impl fmt::Display for GzipError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

impl std::error::Error for GzipError {}

/// A stream is one or more members, each with its own header and checksum.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    First,
    InMember,
    AfterMember,
    /// The input only began like gzip, and passes through.
    Plain,
    Ended,
    Failed(GzipError),
}

impl Gunzip {
    /// An empty unpacker, if this is the parser's first chunk and begins as gzip does.
    #[inline]
    pub fn detect(chunk: &[u8], parser: &Parser) -> Option<Box<Gunzip>> {
        (chunk.first() == Some(&MAGIC[0]) && !parser.was_fed()).then(|| Gunzip::new(parser))
    }

    #[cold]
    fn new(parser: &Parser) -> Box<Gunzip> {
        Box::new(Gunzip {
            decoder: GzDecoder::new(Packed::default()),
            stage: Stage::First,
            amplification: parser.limits().amplification,
            unpacked: 0,
            output: Vec::new(),
            given: 0,
        })
    }

    /// Adds input, which is copied.
    pub fn feed(&mut self, chunk: &[u8]) {
        let packed = self.decoder.get_mut();
        packed.bytes.drain(..std::mem::take(&mut packed.at));
        packed.bytes.extend_from_slice(chunk);
    }

    /// Marks the end of the input.
    pub fn finish(&mut self) {
        self.decoder.get_mut().is_finished = true;
    }

    /// Gives what the parser is to be fed next. It takes the growth so far out of the parser's
    /// limit on amplification, and in recovery adds to its warnings.
    ///
    /// # Errors
    ///
    /// If the stream is refused. Every later call gives the same error.
    pub fn unpack(&mut self, parser: &mut Parser) -> Result<Unpacked<'_>, GzipError> {
        if self.given == self.output.len() {
            self.output.clear();
            self.given = 0;
        }
        if self.given == 0 && !self.fill(parser)? {
            return Ok(Unpacked::Starved);
        }
        let start = self.given;
        self.given = self.output.len().min(start + WINDOW);
        Ok(match &self.output[start..self.given] {
            [] if self.stage == Stage::Ended => Unpacked::End,
            [] => Unpacked::Starved,
            bytes => Unpacked::Bytes(bytes),
        })
    }

    /// Unpacks a window or more, and tells whether the output may be given out. While the stream
    /// grows like a bomb it may not, so that nothing is built from one before it is refused.
    fn fill(&mut self, parser: &mut Parser) -> Result<bool, GzipError> {
        loop {
            let has_more = self.step(parser);
            let growth = self.unpacked as f64 / self.decoder.get_ref().used.max(1) as f64;
            let is_suspect = growth > self.amplification;
            if is_suspect && self.unpacked >= parser.limits().amplification_threshold {
                self.stage = Stage::Failed(GzipError::Amplification);
            }
            if let Stage::Failed(error) = self.stage {
                return Err(error);
            }
            if !has_more || !is_suspect && self.output.len() >= WINDOW {
                parser.limits_mut().amplification = self.amplification / growth.max(1.0);
                return Ok(!is_suspect || self.stage == Stage::Ended);
            }
        }
    }

    /// Makes some progress, and tells whether more could be made with the input so far.
    fn step(&mut self, parser: &mut Parser) -> bool {
        let packed = self.decoder.get_mut();
        self.stage = match (self.stage, packed.rest()) {
            (Stage::Ended | Stage::Failed(_), _) => return false,
            (Stage::InMember | Stage::Plain, _) => return self.read(parser),
            (_, [] | [0x1F]) if !packed.is_finished => return false,
            (Stage::First, rest) if rest.starts_with(&MAGIC) => Stage::InMember,
            (Stage::First, _) => Stage::Plain,
            (Stage::AfterMember, []) => Stage::Ended,
            (Stage::AfterMember, rest) if rest.starts_with(&MAGIC) => {
                self.decoder = GzDecoder::new(std::mem::take(packed));
                Stage::InMember
            }
            // Archivers pad a file with zeros, and scripts print a last line feed.
            (Stage::AfterMember, [0 | b'\t' | b'\n' | b'\r' | b' ', ..]) => {
                packed.consume(1);
                Stage::AfterMember
            }
            (Stage::AfterMember, _) => forgive(GzipError::Trailing, parser),
        };
        true
    }

    fn read(&mut self, parser: &mut Parser) -> bool {
        let (start, is_plain) = (self.output.len(), self.stage == Stage::Plain);
        // A byte unpacks to about a kilobyte at most, and a stream may come a few bytes at a time.
        let room = (self.decoder.get_ref().rest().len().min(WINDOW) * 1032).clamp(1 << 10, WINDOW);
        self.output.resize(start + room, 0);
        let result = match is_plain {
            true => self.decoder.get_mut().read(&mut self.output[start..]),
            false => self.decoder.read(&mut self.output[start..]),
        };
        let count = *result.as_ref().unwrap_or(&0);
        self.output.truncate(start + count);
        self.unpacked += count as u64;
        self.stage = match result.map_err(|error| error.kind()) {
            Ok(0) if is_plain => Stage::Ended,
            Ok(0) => Stage::AfterMember,
            Ok(_) => self.stage,
            Err(io::ErrorKind::WouldBlock) => return false,
            Err(io::ErrorKind::UnexpectedEof) if self.unpacked == 0 => {
                Stage::Failed(GzipError::CutOff)
            }
            Err(io::ErrorKind::UnexpectedEof) => forgive(GzipError::CutOff, parser),
            Err(_) => Stage::Failed(GzipError::Damaged),
        };
        true
    }
}

/// Ends the stream at a fault that recovery passes.
fn forgive(fault: GzipError, parser: &mut Parser) -> Stage {
    if !parser.settings.recover {
        return Stage::Failed(fault);
    }
    // The parser's place would depend on where the chunks end, so the warning has the first.
    let (line, column, byte) = (1, 1, 1);
    let warning = Warning {
        message: fault.message(),
        position: Position { line, column, byte },
    };
    parser.recovery.warnings.insert(0, warning);
    Stage::Ended
}

/// The input at hand. Reading past it would block, until it is finished.
#[derive(Default)]
struct Packed {
    bytes: Vec<u8>,
    at: usize,
    /// All the bytes that were consumed.
    used: u64,
    is_finished: bool,
}

impl Packed {
    fn rest(&self) -> &[u8] {
        &self.bytes[self.at..]
    }
}

impl BufRead for Packed {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match self.rest() {
            [] if !self.is_finished => Err(io::ErrorKind::WouldBlock.into()),
            rest => Ok(rest),
        }
    }

    fn consume(&mut self, count: usize) {
        self.at += count;
        self.used += count as u64;
    }
}

impl Read for Packed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
