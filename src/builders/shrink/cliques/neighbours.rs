//! A list of neighbours for each vertex, during one block of stations.

use crate::host::{Buf, Work};

#[derive(Default)]
pub(super) struct Lists<T> {
    /// By vertex, where its list starts and how long it is.
    places: Buf<(usize, usize)>,
    entries: Buf<T>,
    /// The vertices that have a list.
    pub listed: Buf<u32>,
}

impl<T: Copy + Default + PartialEq> Lists<T> {
    /// Makes the lists those of these pairs, at a cost that leaves out the vertices with none.
    pub fn assign(
        &mut self,
        vertices: usize,
        pairs: impl Iterator<Item = (u32, T)> + Clone,
    ) -> Work {
        self.places.resize(vertices, (0, 0))?;
        while let Some(vertex) = self.listed.pop() {
            self.places[vertex as usize] = (0, 0);
        }
        pairs.clone().try_for_each(|(vertex, _)| {
            self.places[vertex as usize].1 += 1;
            if self.places[vertex as usize].1 == 1 { self.listed.push(vertex) } else { Ok(()) }
        })?;
        // Vertices with close numbers are mostly neighbours, whose lists are read together.
        if self.listed.len() > vertices / 16 {
            self.listed.clear();
            let places = self.places.iter().zip(0..);
            self.listed
                .extend(places.filter(|(place, _)| place.1 > 0).map(|(_, vertex)| vertex))?;
        }
        let mut end = 0;
        for &vertex in self.listed.iter() {
            let place = &mut self.places[vertex as usize];
            (*place, end) = ((end, 0), end + place.1);
        }
        self.entries.resize(end, T::default())?;
        pairs.for_each(|(vertex, entry)| {
            let (start, len) = &mut self.places[vertex as usize];
            self.entries[*start + *len] = entry;
            *len += 1;
        });
        Ok(())
    }

    #[inline]
    pub fn of(&self, vertex: u32) -> &[T] {
        let (start, len) = self.places[vertex as usize];
        &self.entries[start..start + len]
    }

    /// Changes one entry of a list, or removes it.
    pub fn replace(&mut self, vertex: u32, old: T, new: Option<T>) {
        let (start, len) = &mut self.places[vertex as usize];
        let list = &mut self.entries[*start..*start + *len];
        let at = list.iter().position(|entry| *entry == old).expect("the edge is listed");
        list[at] = new.unwrap_or(list[*len - 1]);
        *len -= usize::from(new.is_none());
    }
}
