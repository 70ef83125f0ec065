//! What the wired route keeps between steps.

use super::column::Scratch;
use super::components::Components;
use super::level::Level;
use crate::algebra::Field;
use crate::barcode::{Bundle, Dimensions};
use crate::host::Buf;
use crate::thresholds::Thresholds;

#[derive(Clone, Copy)]
pub(crate) struct WiredOptions {
    pub thresholds: Thresholds,
    pub max_dim: usize,
    pub boundary: bool,
    pub representatives: bool,
    pub cycle_dims: Dimensions,
}

/// A column that contains the deleted cell.
#[derive(Clone, Copy)]
pub(super) struct Holder {
    /// Where it comes in the order in which columns may be added.
    pub order: u64,
    pub column: u32,
    pub pivot: u32,
    pub coefficient: u32,
    pub cost: u32,
    /// The position of the holder that is added to it.
    pub partner: u32,
}

pub(super) struct WiredZigzag<F: Field> {
    pub field: F,
    pub settings: WiredOptions,
    pub levels: Buf<Level<F>>,
    /// Stands in for the matrices of dimension 0, unless boundary bars need them.
    pub components: Option<Components<F>>,
    pub scratch: Scratch<F>,
    /// A cycle on its way into Z or into a report.
    pub cycle: Buf<(u32, u32)>,
    /// The bundle of the column being reduced.
    pub bundle: Bundle,
    /// Room for the columns that contain the cell being deleted. Boxed, it is quicker to lend.
    pub holders: Option<Box<Buf<Holder>>>,
}
