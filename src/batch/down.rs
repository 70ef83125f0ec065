//! Down: the reduction against the order of deletion. Its pairs are the bars between two deletions.

use super::columns::Reduced;
use super::{Emitter, Input};
use crate::algebra::{Accumulator, Field};
use crate::host::{CancelCheck, Work};

/// Reduces the p-cells that are deleted and whose ranks are not `positive`, so no column vanishes.
/// A column whose pivot stays to the end is a living bar whatever else is added, and stops there.
pub(super) fn reduce<'a, F: Field>(
    input: &Input<'a, F>,
    p: usize,
    positive: &[bool],
    out: &mut Emitter<F>,
    cancel: &mut CancelCheck,
) -> Work<Reduced<'a, F>> {
    let (own, faces) = (&input.lifetimes[p], &input.lifetimes[p - 1]);
    let tracks = input.filter.representatives;
    let mut reduced = Reduced::new(input, p, true)?;
    let mut r = Accumulator::new(input.field, faces.len())?;
    let mut v = Accumulator::new(input.field, own.len())?;
    let independent = "a negative column does not vanish";
    for rank in (own.staying..own.len() as u32).filter(|&rank| !positive[rank as usize]) {
        cancel.check(16)?;
        let sigma = own.cell[rank as usize];
        let start = (own.deleted_at[rank as usize], false);
        let end = |tau: u32| (faces.deleted_at[tau as usize], false);
        // The face that is deleted first has the highest rank.
        let tau = reduced.boundary(sigma).map(|term| term.0).max().expect(independent);
        if !reduced.has(tau) {
            if tau >= faces.staying {
                reduced.put_cell(tau, rank)?;
            }
            if let Some(span) = out.open(p - 1, start, end(tau))? {
                out.boundary(span, sigma)?;
            }
            continue;
        }
        r.add_terms(1, reduced.boundary(sigma));
        v.add_term(rank, 1);
        while let Some(pivot) = r.pivot().filter(|pivot| reduced.has(pivot.0)) {
            cancel.check(reduced.eliminate(pivot, &mut r, tracks.then_some(&mut v)))?;
        }
        let (cycle, chain) = (r.take()?, v.take()?);
        let (tau, _) = cycle.pivot().expect(independent);
        if tau >= faces.staying {
            reduced.hold(cycle, chain)?;
            reduced.put_held(tau)?;
        }
        if let Some(span) = out.open(p - 1, start, end(tau))? {
            out.close(span, 1, chain.terms())?;
        }
    }
    Ok(reduced)
}
