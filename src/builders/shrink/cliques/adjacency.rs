//! One vertex's neighbours in a changing graph, where it is known when each edge leaves.

use crate::host::{Buf, SmallBuf, Work};

/// A vertex by its position, with the cell and the exit of the edge to it.
#[derive(Clone, Copy, Default)]
pub(super) struct Neighbour {
    pub vertex: u32,
    pub edge: u32,
    pub exit: u32,
}

/// Two runs by rising position: the settled neighbours, which only a hub has, and the recent ones.
/// So a hub's list is not moved for each new edge. Those that have left are dropped when it is full.
#[derive(Default)]
pub(super) struct Adjacency {
    list: SmallBuf<Neighbour, 8>,
    settled: u32,
}

/// Where a vertex is in a run, or else where it belongs.
#[inline]
fn search(run: &[Neighbour], vertex: u32) -> Result<usize, usize> {
    run.binary_search_by_key(&vertex, |other| other.vertex)
}

impl Adjacency {
    /// In no order, and with some that have left.
    #[inline]
    pub fn all(&self) -> &[Neighbour] {
        &self.list
    }

    /// Where a vertex is, or else where it belongs.
    #[inline]
    fn search(&self, vertex: u32) -> Result<usize, usize> {
        let (settled, recent) = self.list.split_at(self.settled as usize);
        let in_list = |at: usize| settled.len() + at;
        search(settled, vertex).or_else(|_| search(recent, vertex).map(in_list).map_err(in_list))
    }

    /// The neighbour at a position, unless its exit is before `now`.
    #[inline]
    pub fn find(&self, vertex: u32, now: u32) -> Option<&Neighbour> {
        self.search(vertex).ok().map(|at| &self.list[at]).filter(|found| found.exit >= now)
    }

    /// Up to `most_recent` neighbours are put in their places one by one.
    #[inline]
    pub fn add(&mut self, new: Neighbour, now: u32, most_recent: usize) -> Work {
        let len = self.list.len();
        if len == self.list.capacity() || len - self.settled as usize >= most_recent {
            self.tidy(now, most_recent)?;
        }
        match self.search(new.vertex) {
            Ok(at) => self.list[at] = new,
            Err(at) => self.list.insert(at, new)?,
        }
        Ok(())
    }

    /// Makes one run of the two, and makes room if the list is full.
    fn tidy(&mut self, now: u32, most_recent: usize) -> Work {
        let (list, mut end) = (&mut self.list, self.settled as usize);
        if end > 0 {
            for (before, new) in Buf::copy_of(&list[end..])?.iter().enumerate().rev() {
                let (Ok(at) | Err(at)) = search(&list[..end], new.vertex);
                list.copy_within(at..end, at + before + 1);
                (list[at + before], end) = (*new, at);
            }
        }
        if list.len() == list.capacity() {
            list.retain(|other| other.exit >= now);
            // A long list that stayed nearly full would be read through for every few edges.
            list.reserve(list.len() / 8)?;
        }
        self.settled = if list.len() < most_recent { 0 } else { list.len() as u32 };
        Ok(())
    }
}
