//! A filtration that stands for a builder's steps, and has far fewer.

use super::sink::Sink;
use crate::barcode::{Store, Timeline};
use crate::error::Result;
use crate::host::{Buf, Work, Workers};
use crate::scene::Skeleton;
use crate::settings::Options;
use crate::tight::Complexes;

/// A builder's filtration, in a form that is quicker to reduce. It agrees with the true one at its
/// *stations*: complexes between which the true steps all insert or all delete.
pub(crate) trait Shrunk: Send + Sync {
    /// The number of true steps.
    fn steps(&self) -> u32;

    /// Makes the true steps, and calls `at_station` at each station.
    fn replay(&self, sink: &mut dyn Sink, at_station: &dyn Fn() -> Work) -> Result<()>;

    /// The bars that `options.filter` keeps.
    fn reduce(&self, options: &Options, workers: &mut Workers) -> Result<Reduced>;

    /// The true complexes of a sequence, by the number of the station.
    fn frames(&self) -> Option<&dyn Complexes>;

    /// The true simplices, if it has such, with the stations at these indices.
    fn graph(&self, _stations: &[u32]) -> Work<Option<Skeleton>> {
        Ok(None)
    }
}

pub(crate) struct Reduced {
    pub store: Store,
    pub timeline: Timeline,
    /// The index that each station has in the result.
    pub stations: Buf<u32>,
    /// Whether the bars that live only at one station between two smaller ones are left out.
    pub lacks_peaks: bool,
}
