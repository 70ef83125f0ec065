//! Bytes to lines of text: the one place that knows of encodings and line ends.

use super::stream::unreadable;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::place::on_line;
use crate::host::Buf;
use crate::limits::MAX_LINE_BYTES;
use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::borrow::Cow;
use std::io::{self, Read};

const CHUNK: usize = 1 << 16;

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
}

impl<'a> Lines<'a> {
    /// The text is in UTF-8, unless a byte-order mark or else `encoding` says otherwise. Bytes that are not
    /// become U+FFFD, which is refused wherever the text matters.
    pub fn new(reader: Box<dyn Read + 'a>, encoding: Option<&'static Encoding>) -> Self {
        let reader = DecodeReaderBytesBuilder::new()
            .encoding(encoding)
            .bom_override(true)
            .utf8_passthru(true)
            .build(reader);
        let reader = Box::new(reader);
        Self {
            reader,
            buffer: Buf::new(),
            start: 0,
            after_cr: false,
            at_end: false,
            looking_ahead: false,
            number: 0,
        }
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
                "it has a zero byte, so this is not text in UTF-8: save it as that, or set `encoding`, as in utf-16le",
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
        // The strict check is the quicker.
        let text = std::str::from_utf8(bytes)
            .map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed);
        Ok(Some((self.number, text)))
    }
}
