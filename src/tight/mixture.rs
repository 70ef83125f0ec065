//! A bar to which others have been added, and the rule for which may be.

use crate::algebra::Vector;
use crate::barcode::Span;
use std::ops::Range;

/// Whether the representative of `other` may be added to that of `bar` where both live: it must
/// come first, or be level, in the order of births and in that of deaths.
pub(super) fn may_be_added(other: Span, bar: Span) -> bool {
    use std::cmp::Ordering::*;
    let by_birth = match other.birth.cmp(&bar.birth) {
        Less => bar.born_by_insertion,
        Equal => true,
        Greater => !other.born_by_insertion,
    };
    let by_death = match other.death.cmp(&bar.death) {
        Less => other.died_by_insertion == Some(true),
        Equal => true,
        Greater => bar.died_by_insertion != Some(true),
    };
    by_birth && by_death
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It is reported, and is to be tightened.
    Wanted,
    /// It is reported as it is.
    Fixed,
    /// It is not reported, and changes only to be of more use to others.
    Helper,
}

pub(super) struct Mixture {
    /// The bar, in indices that tell apart only what the caller can see.
    pub span: Span,
    /// The basis cycles of its checkpoints, and its class in them.
    pub range: Range<u32>,
    pub class: Vector,
    /// The original representatives that it is the sum of, by their positions among the mixtures.
    pub parts: Vector,
    pub role: Role,
}

impl Mixture {
    /// Whether anything has been added to it, given its own position.
    pub fn is_mixed(&self, own: usize) -> bool {
        self.parts[..] != [(own as u32, 1)]
    }

    pub fn class_in(&self, range: &Range<u32>) -> &[(u32, u32)] {
        let before = |end: u32| self.class.partition_point(|term| term.0 < end);
        &self.class[before(range.start)..before(range.end)]
    }
}
