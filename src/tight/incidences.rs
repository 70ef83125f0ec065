//! All the cofaces that the cells of one dimension have had.
//!
//! A cell that lives long can have had thousands, of which few are there at once. So each cell's lie
//! side by side, in order, where a search skips those that are yet to come.

use crate::complex::Cells;
use crate::host::{Buf, CancelCheck, Work};

/// Where one cell's cofaces are.
#[derive(Clone, Copy, Default)]
struct List {
    start: usize,
    len: u32,
    room: u32,
}

#[derive(Default)]
pub(crate) struct Incidences {
    /// By cell.
    lists: Buf<List>,
    cofaces: Buf<u32>,
    /// The number of cofaces that have been listed.
    listed: u32,
}

impl Incidences {
    /// Lists the cofaces that are new since the last call.
    pub fn catch_up(&mut self, cells: &Cells, dim: usize, cancel: &mut CancelCheck) -> Work {
        cancel.grow(&mut self.lists, cells.count(dim), List::default())?;
        let new = self.listed..cells.count(dim + 1) as u32;
        if new.start == 0 && !new.is_empty() {
            self.make_room(cells.boundaries(dim + 1).all_faces(), cancel)?;
        }
        for coface in new {
            cancel.check(8)?;
            for &face in cells.boundaries(dim + 1).faces(coface) {
                self.add(face, coface)?;
            }
            self.listed += 1;
        }
        Ok(())
    }

    /// Gives the lists, which are all empty, a place for each time that their cell is among `faces`.
    fn make_room(&mut self, faces: &[u32], cancel: &mut CancelCheck) -> Work {
        for part in faces.chunks(1024) {
            cancel.check(part.len())?;
            part.iter().for_each(|&face| self.lists[face as usize].room += 1);
        }
        let mut start = 0;
        for list in self.lists.iter_mut() {
            list.start = start;
            start += list.room as usize;
        }
        self.cofaces = cancel.filled(start, 0)?;
        Ok(())
    }

    /// A full list moves to the end, with twice the room. So the gaps are less than what is in use.
    #[inline]
    fn add(&mut self, face: u32, coface: u32) -> Work {
        let list = &mut self.lists[face as usize];
        if list.len == list.room {
            let (end, room) = (self.cofaces.len(), (2 * list.room).max(2));
            self.cofaces.resize(end + room as usize, 0)?;
            self.cofaces.copy_within(list.start..list.start + list.len as usize, end);
            *list = List { start: end, room, ..*list };
        }
        self.cofaces[list.start + list.len as usize] = coface;
        list.len += 1;
        Ok(())
    }

    /// The cofaces of a cell, in the order of their insertion.
    #[inline]
    pub fn of(&self, cell: u32) -> &[u32] {
        let list = self.lists.get(cell as usize).copied().unwrap_or_default();
        &self.cofaces[list.start..][..list.len as usize]
    }
}
