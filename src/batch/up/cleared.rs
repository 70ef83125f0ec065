//! Clearing: a cell that Up pairs with one of the dimension above closes a cycle, and needs no reduction.

use crate::host::Buf;

/// By number, the cells of one dimension whose columns Up leaves out. By default there are none.
#[derive(Default)]
pub(crate) struct Cleared(pub Buf<bool>);

impl Cleared {
    #[inline(always)]
    pub fn has(&self, cell: u32) -> bool {
        self.0.get(cell as usize) == Some(&true)
    }

    pub fn count(&self) -> usize {
        self.0.iter().filter(|&&is_cleared| is_cleared).count()
    }
}
