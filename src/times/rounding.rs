//! Times are doubles. This is what keeps their rounding from changing a bar.

use crate::error::{Result, fail};
use crate::host::Buf;

/// Below this, every whole number is a double.
const EXACT: f64 = (1u64 << 53) as f64;

/// A sum or difference of two decimal numbers is within this many units in the last place of its
/// true value, even if each came from a product.
const ROUNDINGS: f64 = 4.0;

fn is_whole(number: f64) -> bool {
    number.abs() <= EXACT && number == number as i64 as f64
}

/// Whether the time between two others is at least `length`, or falls short by rounding alone.
#[inline]
pub(crate) fn lasts([first, second]: [f64; 2], length: f64) -> bool {
    let duration = (second - first).abs();
    let is_near = || {
        let error = ROUNDINGS * f64::EPSILON * first.abs().max(second.abs());
        length - duration <= error.min(length / 16.0)
    };
    duration >= length || is_near() && ![first, second, length].into_iter().all(is_whole)
}

/// Adds a span to times, so that a sum which misses another of the times by rounding alone is that time.
pub(crate) struct Offset<'a> {
    span: f64,
    /// All the times, rising.
    times: &'a [f64],
    tolerance: f64,
}

impl<'a> Offset<'a> {
    /// `name` says what the span is, should it be too short to be added.
    pub fn new(name: &str, span: f64, times: &'a [f64]) -> Result<Self> {
        let ends = times.first().into_iter().chain(times.last());
        let largest = ends.fold(0.0, |largest: f64, time| largest.max(time.abs()));
        if largest + span == largest {
            fail!(
                InvalidArgument,
                "the {name} of {span} is lost in rounding beside {largest}: count from a nearer origin"
            );
        }
        let is_single = |&time: &f64| f64::from(time as f32) == time;
        let precision = match times.iter().copied().all(is_whole) {
            true if is_whole(span) => 0.0,
            false if times.iter().all(is_single) && largest < EXACT => f64::from(f32::EPSILON),
            _ => f64::EPSILON,
        };
        let tolerance = (ROUNDINGS * precision * largest).min(span / 16.0);
        Ok(Self { span, times, tolerance })
    }

    pub fn after(&self, time: f64) -> f64 {
        let sum = time + self.span;
        if self.tolerance == 0.0 {
            return sum;
        }
        // Of several times that near, the last joins all that should be joined.
        let within = self.times.partition_point(|&other| other <= sum + self.tolerance);
        let last = self.times[..within].last().copied();
        last.filter(|&last| last >= sum - self.tolerance).unwrap_or(sum)
    }
}

/// Refuses whole numbers that doubles cannot tell apart, or only by as little as rounding may add.
pub(crate) fn check_distinct(numbers: impl Iterator<Item = i128> + Clone) -> Result<()> {
    let is_exact = |number: i128| number as f64 as i128 == number;
    if numbers.clone().all(|number| number.unsigned_abs() <= 1 << 53) {
        return Ok(());
    }
    let mut sorted = Buf::collect(numbers)?;
    sorted.sort_dedup();
    for pair in sorted.windows(2).filter(|pair| !is_exact(pair[0]) || !is_exact(pair[1])) {
        if (pair[1] - pair[0]) as f64 <= ROUNDINGS * f64::EPSILON * (pair[1] as f64).abs() {
            fail!(
                InvalidArgument,
                "{} and {} are too close for doubles of their size: subtract the first value from all, or use a coarser unit",
                pair[0],
                pair[1]
            );
        }
    }
    Ok(())
}

/// Refuses 64-bit integers, such as times in nanoseconds, that would be rounded together as doubles.
/// With a `window` that will be added to each, the sums must stay apart from them too.
pub fn check_integers(integers: &[i64], window: f64) -> Result<()> {
    let all = integers.iter().map(|&integer| i128::from(integer));
    let sums =
        all.clone().filter(|_| window > 0.0 && window < 2e19).map(|time| time + window as i128);
    check_distinct(all.chain(sums))
}
