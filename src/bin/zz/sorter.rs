//! Sorts the lines of a barcode in little memory, by way of sorted runs in a temporary file.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

/// Three words that sort as the line does.
pub type Key = [u64; 3];

const KEY_BYTES: usize = size_of::<Key>();
/// Keys in a run, and keys of each run that are in memory while the runs are merged.
const RUN: usize = 1 << 16;
const WINDOW: usize = 128;

#[derive(Default)]
pub struct Sorter {
    keys: Vec<Key>,
    file: Option<File>,
    spilled: usize,
}

impl Sorter {
    pub fn push(&mut self, key: Key) -> io::Result<()> {
        self.keys.push(key);
        if self.keys.len() == RUN { self.spill() } else { Ok(()) }
    }

    fn spill(&mut self) -> io::Result<()> {
        let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
        let mut writer = io::BufWriter::new(self.file.insert(file));
        self.keys.sort_unstable();
        self.spilled += self.keys.len();
        self.keys.drain(..).flatten().try_for_each(|word| writer.write_all(&word.to_le_bytes()))?;
        writer.flush()
    }

    pub fn drain(mut self, mut show: impl FnMut(Key) -> io::Result<()>) -> io::Result<()> {
        if self.file.is_some() {
            self.spill()?;
        }
        let Some(mut file) = self.file else {
            self.keys.sort_unstable();
            return self.keys.into_iter().try_for_each(show);
        };
        let mut windows = vec![[0; WINDOW * KEY_BYTES]; self.spilled.div_ceil(RUN)];
        let mut key_at = |at: usize| -> io::Result<_> {
            let window = &mut windows[at / RUN];
            if at.is_multiple_of(WINDOW) {
                file.seek(SeekFrom::Start((at * KEY_BYTES) as u64))?;
                file.read_exact(&mut window[..WINDOW.min(self.spilled - at) * KEY_BYTES])?;
            }
            let words = window[at % WINDOW * KEY_BYTES..].as_chunks().0;
            Ok(Reverse((std::array::from_fn(|k| u64::from_le_bytes(words[k])), at)))
        };
        let mut heads = (0..self.spilled)
            .step_by(RUN)
            .map(&mut key_at)
            .collect::<io::Result<BinaryHeap<_>>>()?;
        while let Some(Reverse((key, at))) = heads.pop() {
            show(key)?;
            if at + 1 < self.spilled && !(at + 1).is_multiple_of(RUN) {
                heads.push(key_at(at + 1)?);
            }
        }
        Ok(())
    }
}
