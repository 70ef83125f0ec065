//! The text of a page, in memory that may run out.

use crate::host::{Buf, Table, Work, hash_of};
use base64::Engine;
use std::fmt::Display;

#[derive(Default)]
pub(super) struct Text(pub Buf<u8>);

impl Text {
    pub fn push(&mut self, text: impl Display) -> Work {
        self.0.append(text.to_string().as_bytes())
    }

    /// A string of JSON that can neither end its script nor open a comment in it.
    pub fn string(&mut self, text: &str) -> Work {
        self.0.push(b'"')?;
        for c in text.chars() {
            match c {
                '"' | '\\' | '<' | '\0'..' ' => self.push(format_args!("\\u{:04x}", c as u32))?,
                _ => self.0.append(c.encode_utf8(&mut [0; 4]).as_bytes())?,
            }
        }
        self.0.push(b'"')
    }

    /// A member of an object, after its first. The value must be JSON as it is displayed.
    pub fn member(&mut self, key: &str, value: impl Display) -> Work {
        self.push(format_args!(",\"{key}\":{value}"))
    }

    /// A member whose value is a list.
    pub fn list<T>(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> Work,
    ) -> Work {
        self.member(key, '[')?;
        for (number, item) in items.into_iter().enumerate() {
            self.0.append(if number > 0 { b"," } else { b"" })?;
            write(self, item)?;
        }
        self.0.push(b']')
    }
}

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

    pub fn write(&self, out: &mut Text) -> Work {
        out.list("blobs", self.all.iter(), |out, blob| {
            out.0.push(b'"')?;
            // Base64 pads no part whose length is a multiple of three, so the parts join up.
            blob.chunks(3 << 10)
                .try_for_each(|part| out.push(base64::prelude::BASE64_STANDARD.encode(part)))?;
            out.0.push(b'"')
        })
    }
}
