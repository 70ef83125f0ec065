//! Long sums of sparse vectors.

use crate::algebra::{Field, Vector, Zp};
use crate::host::{Buf, Work};

/// A sum of very many terms, most of which cancel. It has a place for every row.
#[derive(Default)]
pub(crate) struct Sum {
    coefficients: Buf<u16>,
    /// Each row that has left zero, as often as it has.
    touched: Buf<u32>,
    len: usize,
}

impl Sum {
    /// The number of non-zero rows.
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, row: u32) -> u32 {
        self.coefficients.get(row as usize).map_or(0, |&a| u32::from(a))
    }

    #[inline]
    pub fn add(&mut self, field: Zp, terms: impl IntoIterator<Item = (u32, u32)>) -> Work {
        for (row, a) in terms {
            self.coefficients.grow_with(row as usize + 1, || 0)?;
            let old = u32::from(self.coefficients[row as usize]);
            if old == 0 {
                self.touched.push(row)?;
            }
            let new = field.add(old, a);
            self.coefficients[row as usize] = new as u16;
            self.len = self.len + usize::from(new != 0) - usize::from(old != 0);
        }
        Ok(())
    }

    /// The sum, leaving zero.
    pub fn take(&mut self) -> Work<Vector> {
        let mut vector = self.take_unsorted()?;
        vector.sort_unstable_by_key(|term| term.0);
        Ok(vector)
    }

    pub fn take_unsorted(&mut self) -> Work<Buf<(u32, u32)>> {
        let mut vector = Buf::with_capacity(self.len)?;
        for &row in self.touched.iter() {
            match std::mem::take(&mut self.coefficients[row as usize]) {
                0 => {}
                a => vector.push((row, u32::from(a)))?,
            }
        }
        self.touched.clear();
        self.len = 0;
        Ok(vector)
    }
}
