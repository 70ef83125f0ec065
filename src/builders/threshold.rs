//! Which values put an edge or a pixel into its frame.

use crate::error::{Result, fail};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Threshold {
    NotZero,
    AtLeast(f64),
    AtMost(f64),
}

impl Threshold {
    /// The values from a bound up, or down. Without one, those that are not 0, or at most 0.
    pub fn new(bound: Option<f64>, keeps_low: bool) -> Result<Self> {
        Ok(match bound {
            Some(bound) if bound.is_nan() => {
                fail!(InvalidArgument, "the threshold must be a number, not NaN")
            }
            _ if keeps_low => Self::AtMost(bound.unwrap_or(0.0)),
            Some(bound) => Self::AtLeast(bound),
            None => Self::NotZero,
        })
    }

    /// For values in single precision, so that one which is written like the bound passes.
    pub fn in_single_precision(self) -> Self {
        let single = |bound: f64| f64::from(bound as f32);
        match self {
            Self::NotZero => self,
            Self::AtLeast(bound) => Self::AtLeast(single(bound)),
            Self::AtMost(bound) => Self::AtMost(single(bound)),
        }
    }

    #[inline]
    pub fn admits(self, value: f64) -> bool {
        match self {
            Self::NotZero => value != 0.0,
            Self::AtLeast(bound) => value >= bound,
            Self::AtMost(bound) => value <= bound,
        }
    }
}
