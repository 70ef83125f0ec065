//! Up: the reduction in order of insertion. Its pairs are the bars between two insertions.

use super::columns::{EssentialCycles, Reduced};
use super::shells::Shells;
use super::{Emitter, Input};
use crate::algebra::{Accumulator, Field};
use crate::host::{Buf, CancelCheck, Work};

/// Reduces the p-cells that are not `cleared`. Returns which (p - 1)-cells they pair with, and a
/// cycle for each that pairs with none.
pub(super) fn reduce<F: Field>(
    input: &Input<F>,
    p: usize,
    cleared: &[bool],
    out: &mut Emitter<F>,
    cancel: &mut CancelCheck,
) -> Work<(Buf<bool>, EssentialCycles<F>)> {
    let (field, layer) = (input.field, &input.cells.layers[p]);
    let (own, faces) = (&input.lifetimes[p], &input.lifetimes[p - 1]);
    let mut reduced = Reduced::new(input, p, false)?;
    // The column in hand of R = DV, and of V.
    let mut r = Accumulator::new(field, faces.len())?;
    let mut v = Accumulator::new(field, own.len())?;
    let mut essential = EssentialCycles::new();
    let mut shells = Shells::new(layer, own, field.prime(), input.cells.simplicial);
    for sigma in 0..own.len() as u32 {
        cancel.check(16)?;
        let now = own.inserted_at[sigma as usize];
        let rank = own.rank[sigma as usize];
        if cleared.get(sigma as usize) == Some(&true) {
            continue;
        }
        let start = |tau: u32| (faces.inserted_at[tau as usize], true);
        // Most columns need no reduction: their youngest face is not yet a pivot.
        let youngest = layer.boundaries.youngest(sigma);
        if let Some(tau) = youngest.filter(|&tau| !reduced.has(tau)) {
            reduced.put_cell(tau, rank)?;
            if let Some(span) = out.open(p - 1, start(tau), (now, true))? {
                out.boundary(span, sigma)?;
            }
            continue;
        }

        // σ closes a cycle, so its column would vanish. Its boundary is still the better column
        // for its pivot if it lasts longer than the one that is there.
        if let Some(shell) = shells.find(sigma)? {
            essential.cycles.push((sigma, essential.arena.push_terms(shell)?))?;
            if let Some(tau) = youngest.filter(|&tau| rank < reduced.expiry(tau)) {
                reduced.put_cell(tau, rank)?;
            }
            cancel.check(64)?;
            continue;
        }

        r.add_terms(1, layer.boundaries.terms(sigma));
        v.add_term(rank, 1);
        let (mut expiry, mut work) = (rank, 0);
        while let Some(pivot) = r.pivot().filter(|pivot| reduced.has(pivot.0)) {
            // Of two columns with one pivot, the one whose cells last longer stays. That keeps
            // later reductions among recent cells, and leaves Across little to do.
            let (other, untouched) = (reduced.expiry(pivot.0), work == 0);
            if expiry < other && !untouched {
                reduced.hold(r.view()?, v.view()?)?;
            }
            let cost = reduced.eliminate(pivot, &mut r, Some(&mut v));
            cancel.check(cost)?;
            if expiry < other {
                if untouched {
                    reduced.put_cell(pivot.0, rank)
                } else {
                    reduced.put_held(pivot.0)
                }?;
            }
            // The cell that goes first can cancel only if both chains have it.
            expiry = if expiry == other {
                v.pivot().map_or(0, |term| term.0)
            } else {
                expiry.max(other)
            };
            work += cost;
        }
        let (cycle, chain) = (r.take()?, v.take()?);
        let Some((tau, _)) = cycle.pivot() else {
            essential.cycles.push((sigma, essential.arena.push(chain)?))?;
            shells.note_vanished(work);
            continue;
        };
        reduced.hold(cycle, chain)?;
        reduced.put_held(tau)?;
        if let Some(span) = out.open(p - 1, start(tau), (now, true))? {
            out.add(cycle.terms())?;
            out.close(span, field.neg(1), chain.terms())?;
        }
    }
    Ok((reduced.pivots()?, essential))
}
