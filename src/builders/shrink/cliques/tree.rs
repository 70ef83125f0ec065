//! Finds a clique's cell from its youngest edge, with no table.
//!
//! A clique enters with its youngest edge, as the child of the clique that lacks the lowest of its
//! other vertices: its *apex*. The children of a cell have consecutive numbers, by rising apex.

use crate::host::{Buf, Work};

/// An edge's cell, and the positions of its ends.
#[derive(Clone, Copy, Default)]
pub(super) struct Root {
    pub cell: u32,
    pub ends: [u32; 2],
}

impl Root {
    #[inline]
    pub fn younger(self, other: Self) -> Self {
        std::hint::select_unpredictable(self.cell > other.cell, self, other)
    }
}

/// The cells of one dimension as children.
#[derive(Default)]
pub(super) struct Children {
    /// By parent, the number of its first child.
    first: Buf<u32>,
    apexes: Buf<u32>,
}

impl Children {
    /// Adds those of the next parent.
    #[inline]
    pub fn add(&mut self, apexes: impl Iterator<Item = u32>) -> Work {
        self.first.push(self.apexes.len() as u32)?;
        self.apexes.extend(apexes)
    }

    #[inline]
    fn find(&self, parent: u32, apex: u32) -> u32 {
        let first = self.first[parent as usize];
        let end =
            self.first.get(parent as usize + 1).map_or(self.apexes.len(), |&end| end as usize);
        let place = self.apexes[first as usize..end].binary_search(&apex);
        first + place.expect("a clique's faces have entered") as u32
    }
}

/// The cell of the clique that has these vertices but one, and this youngest edge. The `tree` has
/// the children of each dimension from 2 on.
#[inline]
pub(super) fn facet<const ROOM: usize>(
    tree: &[Children],
    root: Root,
    vertices: &[u32],
    missing: usize,
) -> u32 {
    if let [a, b, c, d] = *vertices {
        let apex = a ^ b ^ c ^ d ^ vertices[missing] ^ root.ends[0] ^ root.ends[1];
        return tree[0].find(root.cell, apex);
    }
    let is_apex = |&&vertex: &&u32| vertex != vertices[missing] && !root.ends.contains(&vertex);
    let apexes = &mut [0; ROOM][..vertices.len() - 3];
    apexes.iter_mut().zip(vertices.iter().filter(is_apex)).for_each(|(place, &apex)| *place = apex);
    apexes.sort_unstable();
    tree.iter()
        .zip(apexes.iter().rev())
        .fold(root.cell, |cell, (children, &apex)| children.find(cell, apex))
}
