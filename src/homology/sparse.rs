//! Long sums of sparse vectors, and their echelon form.

use crate::algebra::{Field, Vector, Zp, add_multiple};
use crate::host::{Buf, CancelCheck, NONE, Work};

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

/// Vectors with distinct last rows. Each has a *trace*, to which all that is done to it is done too.
pub(crate) struct Echelon {
    field: Zp,
    /// By last row, a position in `vectors`.
    owner: Buf<u32>,
    vectors: Buf<(Vector, Vector)>,
}

impl Echelon {
    pub fn new(field: Zp) -> Self {
        Self { field, owner: Buf::new(), vectors: Buf::new() }
    }

    pub fn rank(&self) -> usize {
        self.vectors.len()
    }

    /// Whether some vector ends at this row.
    pub fn has(&self, row: u32) -> bool {
        self.owner.get(row as usize).is_some_and(|&owner| owner != NONE)
    }

    /// Cancels the last row of `vector` for as long as that can be done.
    pub fn reduce(
        &self,
        vector: &mut Vector,
        mut trace: Option<&mut Vector>,
        cancel: &mut CancelCheck,
    ) -> Work {
        while let Some(&(row, a)) = vector.last().filter(|term| self.has(term.0)) {
            let (other, other_trace) = &self.vectors[self.owner[row as usize] as usize];
            let a = self.field.cancel(a, other[other.len() - 1].1);
            cancel.check(8 + vector.len() + other.len())?;
            add_multiple(self.field, vector, a, other)?;
            if let Some(trace) = &mut trace {
                add_multiple(self.field, trace, a, other_trace)?;
            }
        }
        Ok(())
    }

    /// Adds a vector whose trace is one row, and returns whether it was independent.
    pub fn add(&mut self, mut vector: Vector, row: u32, cancel: &mut CancelCheck) -> Work<bool> {
        let mut trace = Buf::copy_of(&[(row, 1)])?;
        self.reduce(&mut vector, Some(&mut trace), cancel)?;
        let Some(&(last, _)) = vector.last() else { return Ok(false) };
        self.owner.grow_with(last as usize + 1, || NONE)?;
        self.owner[last as usize] = self.vectors.len() as u32;
        self.vectors.push((vector, trace)).map(|()| true)
    }
}
