//! The bytes of a file, unpacked if they are in gzip.

use crate::error::{Error, ErrorKind, Result};
use crate::limits::{GZIP_FREE_BYTES, MAX_GZIP_RATIO};
use flate2::bufread::GzDecoder;
use std::io::{self, BufRead, BufReader, Cursor, Read};

/// Counts the bytes that are read.
struct Counted<R> {
    reader: R,
    count: u64,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).inspect(|&count| self.count += count as u64)
    }
}

/// Unpacks gzip, up to the limit on its growth.
struct Unpacked<R> {
    member: Option<GzDecoder<BufReader<Counted<R>>>>,
    count: u64,
}

impl<R: Read> Unpacked<R> {
    /// Reads on through all members. Tapes and some archivers pad them with zeros.
    fn unpack(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let count = member.read(buffer)?;
            self.count += count as u64;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let rest = member.get_mut();
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            let has_more = !rest.fill_buf()?.is_empty();
            self.member = self
                .member
                .take()
                .filter(|_| has_more)
                .map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let packed =
            self.member.as_ref().map_or(u64::MAX, |member| member.get_ref().get_ref().count);
        if self.count > GZIP_FREE_BYTES.saturating_add(packed.saturating_mul(MAX_GZIP_RATIO)) {
            let message =
                format!("the gzip stream unpacks to over {MAX_GZIP_RATIO} times its size");
            return Err(io::Error::other(Error::new(ErrorKind::Limit, message)));
        }
        self.unpack(buffer).map_err(|error| match error.kind() {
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

pub(crate) fn unreadable(error: io::Error) -> Error {
    let other = |error| Error::new(ErrorKind::Io, format!("cannot read the file: {error}"));
    error.downcast::<Error>().unwrap_or_else(other)
}

/// Gives an error that was met while looking ahead.
struct Failed(Option<io::Error>);

impl Read for Failed {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(self.0.take().unwrap_or_else(|| io::ErrorKind::Other.into()))
    }
}

/// The first bytes of a stream, and the whole stream. It waits for no more than five.
fn peek<'a>(mut reader: impl Read + 'a) -> Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut start = Vec::new();
    reader.by_ref().take(4).read_to_end(&mut start).map_err(unreadable)?;
    let mut more = [0; 4096];
    let rest: Box<dyn Read> = match reader.read(&mut more) {
        Ok(count) => {
            start.extend(&more[..count]);
            Box::new(reader)
        }
        Err(error) if error.kind() == io::ErrorKind::Interrupted => Box::new(reader),
        Err(error) => Box::new(Failed(Some(error))),
    };
    Ok((start.clone(), Box::new(Cursor::new(start).chain(rest))))
}

/// The first bytes of the content, and all of it.
pub(crate) fn open<'a>(reader: impl Read + 'a) -> Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    match peek(reader)? {
        (start, reader) if start.starts_with(&[0x1f, 0x8b]) => {
            let decoder = GzDecoder::new(BufReader::new(Counted { reader, count: 0 }));
            peek(Unpacked { member: Some(decoder), count: 0 })
        }
        plain => Ok(plain),
    }
}
