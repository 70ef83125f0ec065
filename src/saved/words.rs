//! Little-endian words, written and read.

use crate::error::{Error, ErrorKind, Result};
use crate::host::{Buf, Work};

pub(super) struct Writer(pub Buf<u8>);

pub(super) struct Reader<'a> {
    pub rest: &'a [u8],
    pub len: usize,
    pub version: u32,
}

impl Writer {
    pub fn words(&mut self, words: impl IntoIterator<Item = u32>) -> Work {
        words.into_iter().try_for_each(|word| self.0.append(&word.to_le_bytes()))
    }

    pub fn count(&mut self, count: usize) -> Work {
        self.words([count as u32])
    }
}

impl<'a> Reader<'a> {
    pub fn damaged(&self, what: &str) -> Error {
        let place = self.len - self.rest.len();
        Error::new(ErrorKind::Parse, format!("the saved result is damaged at byte {place}: {what}"))
    }

    pub fn require(&self, holds: bool, what: &str) -> Result<()> {
        if holds { Ok(()) } else { Err(self.damaged(what)) }
    }

    pub fn bytes(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or_else(|| self.damaged("it ends too early"))
    }

    pub fn word(&mut self) -> Result<u32> {
        Ok(self.bytes(4)?.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte)))
    }

    pub fn below(&mut self, end: usize, what: &str) -> Result<u32> {
        let word = self.word()?;
        self.require((word as usize) < end, what).map(|()| word)
    }

    pub fn double(&mut self) -> Result<f64> {
        let value = f64::from_bits(u64::from(self.word()?) | u64::from(self.word()?) << 32);
        self.require(value.is_finite(), "a number is not finite").map(|()| value)
    }
}
