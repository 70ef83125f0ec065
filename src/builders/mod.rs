//! Users' data turned into steps.
//!
//! Each builder streams a whole filtration into a [`Sink`] that has been given nothing else.
//! `docs/inputs.md` defines what each one builds.
//!
//! ```
//! use zz::{Options, Zigzag, builders};
//!
//! // Four people meet in a ring, and each contact counts for ten minutes.
//! let pairs = [[0, 1], [1, 2], [2, 3], [3, 0]];
//! let mut zigzag = Zigzag::new(&Options::default())?;
//! zigzag.feed(|sink| builders::contacts(sink, &pairs, &[0.0, 1.0, 2.0, 3.0], 10.0, 2, true))?;
//! let ring = zigzag.finish()?.bars().find(|bar| bar.dim == 1).unwrap();
//! assert_eq!((ring.birth_time, ring.death_time), (3.0, 10.0));
//! # Ok::<(), zz::Error>(())
//! ```

mod boxes;
mod cliques;
mod cubes;
mod distance;
mod frames;
mod graph;
mod graphs;
mod hyperedges;
mod images;
mod kd_tree;
mod levelset;
mod lifetimes;
mod mesh;
mod nearest;
mod neighbours;
mod network;
mod oscillating;
mod pixels;
mod positions;
mod rips;
mod rips_graph;
mod shrink;
mod thinning;
mod triangulation;

pub use graphs::{EdgeLists, Edges, graphs, matrices};
pub use hyperedges::hyperedges;
pub use images::{ImageOptions, images, images_with};
pub use levelset::{grid_levelset, mesh_levelset};
pub use lifetimes::lifetimes;
pub use neighbours::{Layers, Neighbours, nearest_neighbours};
pub use network::{contacts, edge_intervals};
pub(crate) use oscillating::{Oscillation, oscillating_rips_of};
pub use oscillating::{oscillating_rips, oscillating_rips_to_zero};
pub use pixels::{Lit, Pixels};
pub use positions::positions;
pub(crate) use positions::show_as;
pub(crate) use rips::rips_counting;
pub use rips::{Clouds, RipsOptions, moving_rips, rips, rips_with};

use crate::error::{Result, fail};
use crate::host::sort_polling;
use crate::limits::{MAX_AXES, MAX_CELLS, MAX_DIM};
use crate::sink::Sink;
use crate::zigzag::{EngineAccess, Origin};

/// As the `top_dim` of a clique builder: one more than the highest dimension that is reported. An
/// engine that has no `max_dim` then gets 1, as bars of the top dimension only show where the
/// complex was cut off.
pub const TOP_DIM_AUTO: usize = usize::MAX;

fn resolve_top_dim(sink: &mut dyn Sink, top_dim: usize) -> usize {
    match sink.max_dim() {
        _ if top_dim != TOP_DIM_AUTO => top_dim,
        Some(max_dim) => max_dim.min(MAX_DIM - 1) + 1,
        None => {
            EngineAccess::set_max_dim(sink, 1);
            2
        }
    }
}

/// A builder makes a whole filtration, so it cannot follow other input than its own first part.
pub(crate) fn require_fresh(sink: &mut dyn Sink) -> Result<()> {
    if !EngineAccess::announce(sink, Origin::Builder)? && !sink.is_fresh() {
        fail!(MixedInput, "a builder or a table needs an engine that has been given nothing else");
    }
    Ok(())
}

fn require_finite(what: &str, values: &[f64]) -> Result<()> {
    match values.iter().position(|value| !value.is_finite()) {
        Some(at) => fail!(InvalidArgument, "{what} {at} is {}, not a finite number", values[at]),
        None => Ok(()),
    }
}

fn require_length(what: &str, found: usize, due: usize) -> Result<()> {
    if found != due {
        fail!(InvalidArgument, "there are {found} {what}, but {due} are needed");
    }
    Ok(())
}

/// The number of points in `coordinates`.
fn point_count(coordinates: &[f64], axes: usize) -> Result<usize> {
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

/// How far apart the neighbours along each axis are, with the last axis running fastest.
pub(crate) fn strides(shape: &[usize]) -> Vec<usize> {
    (0..shape.len()).map(|axis| shape[axis + 1..].iter().product()).collect()
}

/// An integer that sorts as the number does.
#[inline]
pub(crate) fn ordered(number: f64) -> u64 {
    let bits = (number + 0.0).to_bits();
    // The bits of positive doubles sort as they do, and those of negative ones in reverse.
    if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }
}

/// Sorts in parts, between which the caller can cancel.
pub(crate) fn sort<T, K: Ord>(
    sink: &mut dyn Sink,
    items: &mut [T],
    key: impl Fn(&T) -> K,
) -> Result<()> {
    sort_polling(&mut |work| sink.poll(work), items, key)
}
