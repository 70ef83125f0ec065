//! Bytes to lines of text: the one place that knows of gzip, encodings and line ends.

use super::on_line;
use crate::error::{Error, ErrorKind, Result, fail};
use crate::host::Buf;
use crate::limits::{GZIP_FREE_BYTES, MAX_GZIP_RATIO, MAX_LINE_BYTES};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::io::{self, Cursor, Read};

const CHUNK: usize = 1 << 16;

/// Counts the bytes that are read.
struct Counted<R>(R, u64);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1 += count as u64)
    }
}

/// Unpacks gzip, up to the limit on its growth.
struct Unpacked<R>(Counted<flate2::read::MultiGzDecoder<Counted<R>>>);

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let packed = self.0.0.get_ref().1;
        if self.0.1 > GZIP_FREE_BYTES + packed.saturating_mul(MAX_GZIP_RATIO) {
            let message =
                format!("the gzip stream unpacks to over {MAX_GZIP_RATIO} times its size");
            return Err(io::Error::other(Error::new(ErrorKind::Limit, message)));
        }
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput
            | io::ErrorKind::InvalidData
            | io::ErrorKind::UnexpectedEof => {
                let message = format!("the gzip stream is damaged or cut short: {error}");
                io::Error::other(Error::new(ErrorKind::Parse, message))
            }
            _ => error,
        })
    }
}

fn unreadable(error: io::Error) -> Error {
    let other = |error| Error::new(ErrorKind::Io, format!("cannot read the file: {error}"));
    error.downcast::<Error>().unwrap_or_else(other)
}

/// The first bytes of a stream, and the whole stream.
fn peek<'a>(mut reader: impl Read + 'a) -> Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut start = Vec::new();
    reader.by_ref().take(4).read_to_end(&mut start).map_err(unreadable)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(reader))))
}

pub(super) struct Lines<'a> {
    reader: Box<dyn Read + 'a>,
    buffer: Buf<u8>,
    /// Where the next line starts in the buffer.
    start: usize,
    /// Whether the last line ended in CR, so that an LF now is part of its end.
    after_cr: bool,
    at_end: bool,
    looking_ahead: bool,
    /// The number of the last line, from 1.
    pub number: u64,
    /// The first line that was not UTF-8, and was read as Windows-1252.
    pub first_legacy: Option<u64>,
}

impl<'a> Lines<'a> {
    pub fn new(reader: impl Read + 'a, encoding: Option<&'static Encoding>) -> Result<Self> {
        let (mut start, mut reader) = peek(reader)?;
        if start.starts_with(&[0x1f, 0x8b]) {
            let decoder = flate2::read::MultiGzDecoder::new(Counted(reader, 0));
            (start, reader) = peek(Unpacked(Counted(decoder, 0)))?;
        }
        let marked = match start[..] {
            [0xff, 0xfe, 0, 0] | [0, 0, ..] => {
                fail!(Parse, "line 1: this is UTF-32, or not text: save it as UTF-8")
            }
            [b'P', b'K', 3, 4] => {
                fail!(Parse, "line 1: this is a zip archive or a spreadsheet: save it as CSV")
            }
            [0xff, 0xfe, ..] | [_, 0, ..] => Some(UTF_16LE),
            [0xfe, 0xff, ..] | [0, _, ..] => Some(UTF_16BE),
            [0xef, 0xbb, 0xbf, ..] => None,
            _ => encoding,
        };
        if marked.is_some() {
            reader = Box::new(
                encoding_rs_io::DecodeReaderBytesBuilder::new().encoding(marked).build(reader),
            );
        }
        let (buffer, start, after_cr, at_end, looking_ahead, number, first_legacy) =
            Default::default();
        Ok(Self { reader, buffer, start, after_cr, at_end, looking_ahead, number, first_legacy })
    }

    /// Reads lines that are then read again. It sees no more than the length of the longest line.
    pub fn look_ahead<T>(&mut self, look: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let before = (self.start, self.after_cr, self.number);
        self.looking_ahead = true;
        let seen = look(self);
        (self.start, self.after_cr, self.number) = before;
        self.looking_ahead = false;
        seen
    }

    fn fill(&mut self) -> Result<()> {
        if !self.looking_ahead {
            self.buffer.splice(0..std::mem::take(&mut self.start), &[])?;
        }
        let len = self.buffer.len();
        self.buffer.resize(len + CHUNK, 0)?;
        let count = loop {
            match self.reader.read(&mut self.buffer[len..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => break outcome.map_err(unreadable)?,
            }
        };
        self.buffer.truncate(len + count);
        self.at_end = count == 0;
        Ok(())
    }

    /// The next line without its end, which is LF, CRLF or CR, and the line's number.
    #[inline]
    pub fn next(&mut self) -> Result<Option<(u64, Cow<'_, str>)>> {
        let place = on_line(self.number + 1);
        let mut len = 0;
        loop {
            if self.after_cr && self.start < self.buffer.len() {
                self.start += usize::from(self.buffer[self.start] == b'\n');
                self.after_cr = false;
            }
            let rest = &self.buffer[self.start + len..];
            let end = rest.iter().position(|&byte| matches!(byte, b'\n' | b'\r' | 0));
            len += end.unwrap_or(rest.len());
            if len > MAX_LINE_BYTES {
                return Err(place(Error::new(
                    ErrorKind::Limit,
                    format!("it has over {MAX_LINE_BYTES} bytes"),
                )));
            }
            if end.is_some() || self.at_end {
                break;
            }
            self.fill().map_err(&place)?;
        }
        let (start, ending) = (self.start, self.buffer.get(self.start + len).copied());
        if ending == Some(0) {
            return Err(place(Error::new(
                ErrorKind::Parse,
                "it has a zero byte, so this is not text",
            )));
        }
        if len == 0 && ending.is_none() || self.looking_ahead && start > MAX_LINE_BYTES {
            return Ok(None);
        }
        self.start += len + usize::from(ending.is_some());
        (self.after_cr, self.number) = (ending == Some(b'\r'), self.number + 1);
        // Files that were joined have a byte-order mark inside, and DOS ends a file with Ctrl-Z.
        let bytes = &self.buffer[start..start + len];
        let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
        let bytes = bytes.strip_suffix(b"\x1a").unwrap_or(bytes);
        let text = std::str::from_utf8(bytes).map(Cow::Borrowed).unwrap_or_else(|_| {
            self.first_legacy.get_or_insert(self.number);
            WINDOWS_1252.decode_without_bom_handling(bytes).0
        });
        Ok(Some((self.number, text)))
    }
}
