//! What a reader returns.

use super::points::Points;

/// What a reader learnt besides the steps.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// What the reader assumed or passed over, in words for the user.
    pub notes: Vec<String>,
    /// The points of a file with coordinates.
    pub points: Option<Points>,
}
