//! Refusals that several builders share.

use crate::error::{Result, fail};
use crate::filtration::{Fact, Intake, Origin};
use crate::limits::{MAX_AXES, MAX_CELLS};
use crate::settings::{Settings, Use};

/// Every builder begins with this. It refuses settings that have none of these `uses`, and an engine
/// that has had other input.
pub(super) fn begin(sink: &mut dyn Intake, settings: &Settings, uses: &[Use]) -> Result<()> {
    sink.begin(Origin::Builder)?;
    settings.check_for(uses)
}

/// The dimension at which the builder's complexes are cut off. Bars of that dimension would only show
/// the cut, so unless the caller has chosen one of the two limits, they are not reported.
pub(super) fn top_dim(sink: &mut dyn Intake, settings: &Settings) -> usize {
    let max_dim = sink.options().max_dim;
    let top_dim = settings.top_dim_for(max_dim);
    if max_dim.is_none() {
        // In the top dimension, bars only show where the complex was cut off.
        sink.describe(Fact::MaxDim(top_dim.saturating_sub(1)));
    }
    top_dim
}

/// The sum of some sizes, which cannot overflow.
pub(crate) fn total(sizes: impl IntoIterator<Item = usize>) -> usize {
    sizes.into_iter().fold(0, usize::saturating_add)
}

pub(super) fn require_finite(what: &str, values: &[f64]) -> Result<()> {
    match values.iter().position(|value| !value.is_finite()) {
        Some(at) => fail!(InvalidArgument, "{what} {at} is {}, not a finite number", values[at]),
        None => Ok(()),
    }
}

pub(super) fn require_length(what: &str, found: usize, due: usize) -> Result<()> {
    if found != due {
        fail!(InvalidArgument, "there are {found} {what}, but {due} are needed");
    }
    Ok(())
}

/// The number of points in `coordinates`.
pub(super) fn point_count(coordinates: &[f64], axes: usize) -> Result<usize> {
    if axes == 0 || !coordinates.len().is_multiple_of(axes) {
        fail!(InvalidArgument, "{} coordinates do not make points of {axes}", coordinates.len());
    }
    if coordinates.len() / axes > MAX_CELLS {
        fail!(Limit, "there are more than {MAX_CELLS} points");
    }
    Ok(coordinates.len() / axes)
}

/// The number of entries in an array of this shape.
pub(crate) fn volume(shape: &[usize]) -> Result<usize> {
    if shape.is_empty() || shape.contains(&0) {
        fail!(InvalidArgument, "the shape {shape:?} is empty");
    }
    let product = shape.iter().try_fold(1usize, |product, &side| product.checked_mul(side));
    match product.filter(|&product| product <= MAX_CELLS && shape.len() <= MAX_AXES) {
        Some(product) => Ok(product),
        None => fail!(Limit, "a grid has at most {MAX_AXES} axes and {MAX_CELLS} entries"),
    }
}
