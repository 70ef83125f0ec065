//! Bytes to lines of text: the one place that knows of encodings and line ends.

use super::stream::unreadable;
use crate::error::{Error, ErrorKind, Result, fail};
use crate::formats::place::on_line;
use crate::host::Buf;
use crate::limits::MAX_LINE_BYTES;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::io::{self, Read};

const CHUNK: usize = 1 << 16;

/// The kind of UTF-16 that a text without a byte-order mark is in. Its first line has a delimiter
/// and an end, and each of those has a zero beside it.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let fits = |unit: fn([u8; 2]) -> u16| {
        let units = || start.as_chunks().0.iter().map(move |&pair| u8::try_from(unit(pair)).ok());
        let end = units().position(|unit| matches!(unit, Some(b'\n' | b'\r')));
        end.is_some_and(|end| units().take(end).flatten().any(|unit| b",;|\t ".contains(&unit)))
    };
    [(UTF_16LE, fits(u16::from_le_bytes)), (UTF_16BE, fits(u16::from_be_bytes))]
        .into_iter()
        .find(|kind| kind.1)
        .map(|kind| kind.0)
}

pub(crate) struct Lines<'a> {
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
    /// `start` has the first bytes that `reader` will give.
    pub fn new(
        start: &[u8],
        mut reader: Box<dyn Read + 'a>,
        encoding: Option<&'static Encoding>,
    ) -> Result<Self> {
        let marked = match *start {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] => {
                fail!(Parse, "line 1: this is UTF-32, or not text: save it as UTF-8")
            }
            [b'P', b'K', 3, 4, ..] => {
                fail!(
                    Parse,
                    "line 1: this is a zip archive or a spreadsheet: save it as CSV, or an array as .npy"
                )
            }
            [0xff, 0xfe, ..] => Some(UTF_16LE),
            [0xfe, 0xff, ..] => Some(UTF_16BE),
            [0xef, 0xbb, 0xbf, ..] => None,
            [_, 0, ..] => unmarked_utf16(start).or(Some(UTF_16LE)),
            [0, _, ..] => unmarked_utf16(start).or(Some(UTF_16BE)),
            _ => encoding.or_else(|| unmarked_utf16(start)),
        };
        if marked.is_some() {
            reader = Box::new(
                encoding_rs_io::DecodeReaderBytesBuilder::new().encoding(marked).build(reader),
            );
        }
        Ok(Self {
            reader,
            buffer: Buf::new(),
            start: 0,
            after_cr: false,
            at_end: false,
            looking_ahead: false,
            number: 0,
            first_legacy: None,
        })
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
            self.buffer.remove_range(0..std::mem::take(&mut self.start));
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
        let start = self.start;
        let ending = self.buffer.get(self.start + len).copied();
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
