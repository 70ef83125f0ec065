//! The route for a filtration that is known in full: three ordinary reductions, called Up, Down
//! and Across, after Dey and Hou (arXiv:2204.11080) and Dey, Hou and Morozov (arXiv:2502.17704).
//!
//! A cell σ is inserted at step a(σ) and deleted at step e(σ). Each reduction is R = DV, and the file of
//! each states the bars and the cycles that it gives. There, c|P is the part of the chain c on the
//! cells that satisfy P.

mod across;
mod blocks;
mod down;
mod emit;
mod graph;
mod input;
mod lifetimes;
mod matrix;
mod schedule;
mod up;

use crate::algebra::{Z2, Z3, Zp};
use crate::barcode::{Filter, Store};
use crate::complex::{Cells, Log};
use crate::host::{Work, Workers};
use crate::thresholds::Thresholds;
use input::Input;
use lifetimes::Lifetimes;

/// Computes the bars of these steps. Cycles are written in the numbers of `cells`, which the
/// result does not hold yet. The log is left as it was.
pub(crate) fn run(
    cells: &Cells,
    log: &mut Log,
    filter: Filter,
    thresholds: &Thresholds,
    workers: &mut Workers,
) -> Work<Store> {
    // Homology up to `max_dim` depends on one more dimension only.
    let dims = cells.layers.len().min(filter.max_dim + 2);
    let borrowed = Lifetimes::borrow(log, dims, workers)?;
    let lifetimes = &borrowed[..];
    let bar_lists = match cells.prime {
        2 => schedule::run(
            &Input { field: Z2::new(), cells, lifetimes, filter, thresholds },
            workers,
        ),
        3 => schedule::run(
            &Input { field: Z3::new(), cells, lifetimes, filter, thresholds },
            workers,
        ),
        p => schedule::run(
            &Input { field: Zp::new(p), cells, lifetimes, filter, thresholds },
            workers,
        ),
    };
    Lifetimes::give_back(borrowed, log);
    let (bar_lists, steps) = (bar_lists?, filter.timeline.steps());
    workers.alone(|cancel| {
        Store::gather(cells.prime, bar_lists, filter.representatives, steps, cancel)
    })
}
