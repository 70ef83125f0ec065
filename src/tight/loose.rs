//! Reading the cycles that a route has found, at indices that only rise.

use super::input::Input;
use crate::algebra::{Vector, Zp, scaled};
use crate::barcode::Record;
use crate::homology::Sum;
use crate::host::{Buf, Work};

/// A place in one bar's representative.
pub(super) struct Cursor {
    record: Record,
    /// The number of links that have been added to the cycle, which is empty before the first read.
    added: usize,
    cycle: Vector,
}

impl Cursor {
    pub fn new(record: Record) -> Self {
        Self { record, added: 0, cycle: Buf::new() }
    }

    /// The cycle at an index, in the cells of the result and in no order. The bar must not be deferred.
    pub fn cells_at(&mut self, input: &Input, index: u32, sum: &mut Sum) -> Work<&Vector> {
        let packed = input.store.packed(&self.record);
        let cells = &input.store.cells;
        let field = Zp::new(cells.prime);
        let dim = usize::from(self.record.span().dim);
        let due = |added: usize| packed.link(added).filter(|link| link.index <= index);
        if self.cycle.is_empty() {
            sum.add(field, packed.first())?;
        } else if due(self.added).is_some() {
            sum.add(field, self.cycle.iter().copied())?;
        } else {
            return Ok(&self.cycle);
        }
        while let Some(link) = due(self.added) {
            sum.add(field, scaled(field, link.coefficient, cells.wire(dim + 1, link.cell)))?;
            self.added += 1;
        }
        self.cycle = sum.take_unsorted()?;
        Ok(&self.cycle)
    }
}
