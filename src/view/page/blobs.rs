//! The long lists of numbers in a page.

use crate::host::{Buf, Table, Work, hash_of};
use base64::display::Base64Display;
use base64::prelude::BASE64_STANDARD;
use std::fmt::Display;

/// Lists of whole numbers, each kept once. A number takes a byte for each seven bits.
#[derive(Default)]
pub(super) struct Blobs {
    all: Buf<Buf<u8>>,
    known: Table<u32>,
    pub bytes: usize,
}

impl Blobs {
    /// The number of the list.
    pub fn add(&mut self, numbers: impl IntoIterator<Item = u32>) -> Work<u32> {
        let mut blob = Buf::new();
        for mut number in numbers {
            while number >= 128 {
                blob.push(number as u8 | 128)?;
                number >>= 7;
            }
            blob.push(number as u8)?;
        }
        let hash_of_blob = |blob: &[u8]| hash_of(&blob);
        let hash = hash_of_blob(&blob);
        let is_same = |&known: &u32| self.all[known as usize][..] == blob[..];
        if let Some(&known) = self.known.find(hash, is_same) {
            return Ok(known);
        }
        let number = self.all.len() as u32;
        self.bytes += blob.len();
        self.all.push(blob)?;
        self.known.insert(hash, number, |&known| hash_of_blob(&self.all[known as usize]))?;
        Ok(number)
    }

    pub fn is_empty(&self, number: u32) -> bool {
        self.all[number as usize].is_empty()
    }

    /// Each list in Base64.
    pub fn encoded(&self) -> impl Iterator<Item = impl Display> + Clone {
        self.all.iter().map(|blob| Base64Display::new(blob, &BASE64_STANDARD))
    }
}
