//! What a call that was stopped or refused leaves, so that it can be taken back or resumed.

use crate::barcode::{Legend, Mark};
use crate::complex::SimplexSet;
use crate::filtration::Origin;
use crate::settings::Join;

/// The number of changes that a call has made, and their hash.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Digest {
    pub count: u64,
    pub hash: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Stopped {
    pub origin: Origin,
    pub digest: Digest,
    /// Where it left the engine. Any other input since then makes it void.
    pub mark: Mark,
}

#[derive(Default)]
pub(super) struct Journal {
    pub before: Option<Before>,
    /// Of the call at work, if it can be resumed.
    pub origin: Option<Origin>,
    pub digest: Digest,
    /// What the call at work must repeat before it does anything new.
    pub repeats: Digest,
    pub stopped: Option<Stopped>,
}

/// What a failed call puts back.
pub(super) struct Before {
    pub steps: u32,
    pub mark: Mark,
    pub legend: Legend,
    pub delivered: u64,
}

/// The way to a snapshot. It is kept if the call is stopped, so that no complex is left half made.
pub(super) struct Transition {
    pub entering: SimplexSet,
    pub leaving: SimplexSet,
    pub join: Join,
    /// The time, if any, of the complex before, if any.
    pub before: Option<Option<f64>>,
    pub time: Option<f64>,
    /// Tells whether the next call is the same again.
    pub hash: u64,
    /// The simplices whose higher faces are left out, unless a later step needs them.
    pub capped: SimplexSet,
}
