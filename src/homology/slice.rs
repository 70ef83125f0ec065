//! One complex of a filtration, with its cells numbered from 0.

use super::KeyedChain;
use crate::algebra::{Vector, Zp};
use crate::complex::{Boundaries, Names};
use crate::host::{Buf, CancelCheck, Groups, Table, Work, hash_words};

pub(crate) struct Slice {
    pub field: Zp,
    pub vertices: usize,
    /// Whether the cells are numbered as a front that sweeps over the complex meets them.
    pub is_in_scan_order: bool,
    /// By dimension. Those of dimension 0 are not used.
    pub boundaries: Buf<Boundaries>,
    /// By dimension, where they are needed: what stays the same of each cell from one slice to
    /// the next. They rise with the cells' numbers, unless they have been indexed.
    pub keys: Buf<Names>,
    tables: Buf<Table<u32>>,
    /// If edges are sorted by the numbers of their ends: by vertex where those to higher ones begin, and by edge its higher end.
    pub sorted_edges: Option<(Buf<usize>, Buf<u32>)>,
    /// By edge, where it is known: the last station or index that has it.
    pub lasts: Buf<u32>,
    /// By dimension, if each cell stands for a run of an image's cells: their number. Its key is the first of them.
    pub run_lengths: Buf<Buf<u32>>,
    /// If this is a graph within a larger complex, what says which of its loops bound there.
    pub core: Option<Box<Core>>,
}

/// A complex that another is squashed onto, which keeps the homology.
pub(crate) struct Core {
    pub slice: Slice,
    /// The image of each edge, or `NONE` if that is a point.
    pub edges: Buf<u32>,
}

impl Slice {
    /// An empty complex with room for cells up to `top_dim`.
    pub fn new(prime: u32, top_dim: usize, simplicial: bool) -> Work<Self> {
        let boundaries =
            Buf::collect((0..=top_dim).map(|dim| Boundaries::new(dim, simplicial, prime)))?;
        Ok(Self {
            field: Zp::new(prime),
            vertices: 0,
            is_in_scan_order: false,
            boundaries,
            keys: Buf::new(),
            tables: Buf::new(),
            sorted_edges: None,
            lasts: Buf::new(),
            run_lengths: Buf::new(),
            core: None,
        })
    }

    pub fn count(&self, dim: usize) -> usize {
        if dim == 0 { self.vertices } else { self.boundaries[dim].len() }
    }

    /// Lets keys be found that come in no order.
    pub fn index_keys(&mut self, cancel: &mut CancelCheck) -> Work {
        for (dim, keys) in self.keys.iter().enumerate() {
            let count = if dim == 1 && self.sorted_edges.is_some() { 0 } else { keys.len() };
            let mut table = Table::with_capacity(count)?;
            let hash = |&cell: &u32| hash_words(keys.of(cell));
            (0..count as u32).try_for_each(|cell| {
                cancel.check(2).and_then(|()| table.insert(hash(&cell), cell, hash))
            })?;
            self.tables.push(table)?;
        }
        Ok(())
    }

    /// The number of the cell with this key.
    pub fn find(&self, dim: usize, key: &[u32]) -> Option<u32> {
        let keys = &self.keys[dim];
        if let (1, Some((starts, tips))) = (dim, &self.sorted_edges) {
            let [u, v] = [self.find(0, &key[..1])?, self.find(0, &key[1..])?];
            let (start, end) = (starts[u.min(v) as usize], starts[u.min(v) as usize + 1]);
            return tips[start..end].binary_search(&u.max(v)).ok().map(|at| (start + at) as u32);
        }
        if let Some(table) = self.tables.get(dim) {
            return table.find(hash_words(key), |&cell| keys.of(cell).iter().eq(key)).copied();
        }
        let (mut low, mut high) = (0, keys.len() as u32);
        while low < high {
            let middle = low.midpoint(high);
            match keys.of(middle).iter().cmp(key) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        // The cells of a run have every other id.
        let (run, lengths) = (low.checked_sub(1)?, self.run_lengths.get(dim)?);
        (key[1] - keys.of(run)[1] < 2 * lengths[run as usize]).then_some(run)
    }

    /// A cycle in this complex's numbers and in no order, if all its cells are here.
    pub fn locate(&self, dim: usize, cycle: &KeyedChain) -> Work<Option<Vector>> {
        let mut located = Buf::with_capacity(cycle.len())?;
        for (key, a) in cycle.terms() {
            match self.find(dim, key) {
                Some(cell) => located.push((cell, a))?,
                // An edge along a run is squashed to a point.
                None if dim > 0 && !self.run_lengths.is_empty() => {}
                None => return Ok(None),
            }
        }
        Ok(Some(located))
    }

    pub fn keyed(&self, dim: usize, cycle: &[(u32, u32)]) -> Work<KeyedChain> {
        KeyedChain::of(cycle.iter().map(|&(cell, a)| (self.keys[dim].of(cell), a)))
    }

    pub fn cofaces(&self, dim: usize, cancel: &mut CancelCheck) -> Work<Groups<u32>> {
        self.boundaries[dim + 1].cofaces(self.count(dim), cancel)
    }
}
