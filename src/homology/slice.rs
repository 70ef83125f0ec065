//! One complex of a filtration, with its cells numbered from 0.

use crate::algebra::Zp;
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
        })
    }

    pub fn count(&self, dim: usize) -> usize {
        if dim == 0 { self.vertices } else { self.boundaries[dim].len() }
    }

    /// Lets keys be found that come in no order.
    pub fn index_keys(&mut self, cancel: &mut CancelCheck) -> Work {
        for keys in self.keys.iter() {
            let mut table = Table::with_capacity(keys.len())?;
            let hash = |&cell: &u32| hash_words(keys.of(cell));
            (0..keys.len() as u32).try_for_each(|cell| {
                cancel.check(2).and_then(|()| table.insert(hash(&cell), cell, hash))
            })?;
            self.tables.push(table)?;
        }
        Ok(())
    }

    /// The number of the cell with this key.
    pub fn find(&self, dim: usize, key: &[u32]) -> Option<u32> {
        let keys = &self.keys[dim];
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
        None
    }

    pub fn cofaces(&self, dim: usize, cancel: &mut CancelCheck) -> Work<Groups<u32>> {
        self.boundaries[dim + 1].cofaces(self.count(dim), cancel)
    }
}
