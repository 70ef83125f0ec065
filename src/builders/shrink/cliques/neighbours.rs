//! The neighbours of each vertex during one block of stations.

use crate::host::{Buf, NONE, Work};

/// A vertex, and the stations at which it is a neighbour.
#[derive(Clone, Copy, Default)]
pub(super) struct Neighbour {
    pub vertex: u32,
    pub first: u32,
    pub last: u32,
}

impl Neighbour {
    /// The same, at the stations that it shares with `other`, if there are any.
    #[inline]
    pub fn during(self, other: Self) -> Option<Self> {
        let (first, last) = (self.first.max(other.first), self.last.min(other.last));
        (first <= last).then_some(Self { first, last, ..self })
    }
}

/// A vertex is listed once for each life of its edge.
pub(super) struct Neighbours {
    /// By vertex, where its list starts and how long it is.
    lists: Buf<(usize, usize)>,
    entries: Buf<Neighbour>,
    /// The vertices that have a list.
    pub listed: Buf<u32>,
}

impl Neighbours {
    pub fn new(vertices: usize) -> Work<Self> {
        Ok(Self { lists: Buf::filled(vertices, (0, 0))?, entries: Buf::new(), listed: Buf::new() })
    }

    /// Makes the lists those of these pairs.
    pub fn assign(&mut self, pairs: impl Iterator<Item = (u32, Neighbour)> + Clone) -> Work {
        while let Some(vertex) = self.listed.pop() {
            self.lists[vertex as usize] = (0, 0);
        }
        for (vertex, _) in pairs.clone() {
            self.lists[vertex as usize].1 += 1;
            if self.lists[vertex as usize].1 == 1 {
                self.listed.push(vertex)?;
            }
        }
        let mut end = 0;
        for &vertex in self.listed.iter() {
            let list = &mut self.lists[vertex as usize];
            (*list, end) = ((end, 0), end + list.1);
        }
        self.entries.resize(end, Neighbour::default())?;
        for (vertex, neighbour) in pairs {
            let (start, len) = &mut self.lists[vertex as usize];
            self.entries[*start + *len] = neighbour;
            *len += 1;
        }
        Ok(())
    }

    #[inline]
    pub fn of(&self, vertex: u32) -> &[Neighbour] {
        let (start, len) = self.lists[vertex as usize];
        &self.entries[start..start + len]
    }

    /// Gives one entry of a list other stations, or removes it.
    pub fn replace(&mut self, vertex: u32, old: Neighbour, new: Option<(u32, u32)>) {
        let (start, len) = &mut self.lists[vertex as usize];
        let list = &mut self.entries[*start..*start + *len];
        let at =
            list.iter().position(|entry| entry.vertex == old.vertex && entry.first == old.first);
        let at = at.expect("the edge is listed");
        list[at] = new.map_or(list[*len - 1], |(first, last)| Neighbour { first, last, ..old });
        *len -= usize::from(new.is_none());
    }
}

/// Finds the entries that one list has for a vertex.
pub(super) struct Index {
    /// By vertex, its last position in the list, and by position, the one before of the same vertex.
    last: Buf<u32>,
    before: Buf<u32>,
}

impl Index {
    pub fn new(vertices: usize) -> Work<Self> {
        Ok(Self { last: Buf::filled(vertices, NONE)?, before: Buf::new() })
    }

    /// Indexes a list, until it is released.
    #[inline]
    pub fn hold(&mut self, list: &[Neighbour]) -> Work {
        self.before.clear();
        let last = &mut self.last;
        self.before.extend(
            list.iter()
                .enumerate()
                .map(|(at, entry)| std::mem::replace(&mut last[entry.vertex as usize], at as u32)),
        )
    }

    #[inline]
    pub fn release(&mut self, list: &[Neighbour]) {
        list.iter().for_each(|entry| self.last[entry.vertex as usize] = NONE);
    }

    #[inline]
    pub fn positions(&self, vertex: u32) -> impl Iterator<Item = usize> {
        let mut next = self.last[vertex as usize];
        std::iter::from_fn(move || {
            let at = next as usize;
            next = *self.before.get(at)?;
            Some(at)
        })
    }

    /// Appends the neighbours that the indexed list shares with another, within `window`.
    #[inline]
    pub fn push_common(
        &self,
        own: &[Neighbour],
        other: &[Neighbour],
        window: Neighbour,
        out: &mut Buf<Neighbour>,
    ) -> Work {
        for entry in other {
            for at in self.positions(entry.vertex) {
                if let Some(common) = entry.during(window).and_then(|entry| entry.during(own[at])) {
                    out.push(common)?;
                }
            }
        }
        Ok(())
    }
}
