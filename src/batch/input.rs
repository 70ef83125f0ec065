//! What every task of the batch route reads.

use super::lifetimes::Lifetimes;
use crate::barcode::Filter;
use crate::complex::Cells;
use crate::thresholds::Thresholds;

pub(crate) struct Input<'a, F> {
    pub field: F,
    pub cells: &'a Cells,
    /// By dimension, up to one above the highest that is reported.
    pub lifetimes: &'a [Lifetimes],
    pub filter: Filter<'a>,
    pub thresholds: &'a Thresholds,
}
