//! Which cycles a result gives, where the caller has asked for fewer than all.

use crate::limits::MAX_DIM;

/// A set of dimensions, which is collected from them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dimensions(pub(crate) u64);

impl Dimensions {
    /// Every dimension.
    pub const ALL: Self = Self(u64::MAX);

    /// Whether a dimension is among them.
    #[inline]
    pub fn contains(self, dim: usize) -> bool {
        dim <= MAX_DIM && self.0 >> dim & 1 != 0
    }
}

impl FromIterator<usize> for Dimensions {
    /// No bar has a dimension above the limit, so those are left out.
    fn from_iter<I: IntoIterator<Item = usize>>(dims: I) -> Self {
        Self(dims.into_iter().filter(|&dim| dim <= MAX_DIM).fold(0, |bits, dim| bits | 1 << dim))
    }
}

impl<const N: usize> From<[usize; N]> for Dimensions {
    fn from(dims: [usize; N]) -> Self {
        Self::from_iter(dims)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct CycleChoice {
    pub dims: Dimensions,
    /// Whether a bar has only the cycle of its last moment.
    pub last_only: bool,
}

impl Default for CycleChoice {
    fn default() -> Self {
        Self { dims: Dimensions::ALL, last_only: false }
    }
}
