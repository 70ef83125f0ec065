//! Boundaries turned round.

use super::Boundaries;
use crate::host::{Buf, CancelCheck, Work, prefetch};

/// The cofaces of each cell of one dimension, by rising number.
#[derive(Default)]
pub(crate) struct Cofaces {
    starts: Buf<usize>,
    cells: Buf<u32>,
}

impl Cofaces {
    /// For `count` cells, from the boundaries of those one dimension up.
    pub fn new(count: usize, above: &Boundaries, cancel: &mut CancelCheck) -> Work<Self> {
        let mut starts = cancel.filled(count + 1, 0)?;
        for faces in above.all_faces().chunks(1 << 12) {
            cancel.check(faces.len())?;
            faces.iter().for_each(|&face| starts[face as usize] += 1);
        }
        (0..count).for_each(|cell| starts[cell + 1] += starts[cell]);
        // Each list is filled from its end, which leaves its start behind.
        let mut cells = cancel.filled(starts[count], 0)?;
        for coface in (0..above.len() as u32).rev() {
            cancel.check(1)?;
            for &face in above.faces(coface) {
                starts[face as usize] -= 1;
                cells[starts[face as usize]] = coface;
            }
        }
        Ok(Self { starts, cells })
    }

    #[inline]
    pub fn prefetch_start(&self, cell: u32) {
        prefetch(self.starts.get(cell as usize));
    }

    #[inline]
    pub fn of(&self, cell: u32) -> &[u32] {
        &self.cells[self.starts[cell as usize]..self.starts[cell as usize + 1]]
    }
}
