//! An interval of the barcode, as the caller sees it.

/// The zigzag module that a bar belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Module {
    /// The homology groups of the complexes.
    Homology,
    /// Their boundary groups.
    Boundary,
}

/// An interval of the barcode.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bar {
    /// The module that it belongs to.
    pub module: Module,
    /// The dimension of its cycles.
    pub dim: usize,
    /// The index of the first complex that it lives in.
    pub birth: u64,
    /// The index of the last complex that it lives in.
    pub death: u64,
    /// The time at which it appears. Without times, `birth`.
    pub birth_time: f64,
    /// The time at which it is gone, or infinity if it is alive. Without times, `death + 1`.
    pub death_time: f64,
    /// Whether it lives in the last complex.
    pub alive: bool,
    /// Whether an insertion, not a deletion, began it.
    pub born_by_insertion: bool,
    /// Whether an insertion, not a deletion, ended it. False if it is alive.
    pub died_by_insertion: bool,
}
