//! Shortening loops along edges that last.
//!
//! Take a bar that an insertion begins and no insertion ends. A loop that is there throughout, and also just before or
//! just after, is a sum of bars that may be added to it. So the edges that its cycle never changes may give way to any
//! such paths between the same ends. In a graph whose edges come one at a time, that gives the shortest cycle.

use super::input::{Input, Rewrite};
use super::lasting::{LastingGraph, Search, Term};
use crate::algebra::{Field, Zp, sum_terms};
use crate::barcode::{Draft, Link, Span};
use crate::complex::CHAIN;
use crate::host::{Buf, CancelCheck, Work, Workers};

/// A bar's representative by the names of its edges.
struct Named<'a> {
    input: &'a Input<'a>,
    draft: &'a Draft,
}

impl Named<'_> {
    fn term(&self, (cell, a): (u32, u32)) -> Term {
        let own = Some(&self.draft.names).filter(|names| names.len() > 0);
        let name = own.unwrap_or(&self.input.store.cells.layers[1].names).of(cell);
        ([name[0], name[1]], a)
    }

    fn first(&self) -> impl Iterator<Item = Term> {
        self.draft.first.iter().map(|&term| self.term(term))
    }

    /// The edges of the first cycle that no change has.
    fn constant_part(&self) -> Work<Buf<Term>> {
        let mut changed = Buf::new();
        for link in self.draft.links.iter() {
            match link.cell.checked_sub(CHAIN) {
                Some(chain) => {
                    changed.extend(self.draft.chains.terms(chain).map(|term| self.term(term).0))?
                }
                None => changed.extend(
                    self.input.store.cells.wire(2, link.cell).map(|term| self.term(term).0),
                )?,
            }
        }
        changed.sort_dedup();
        Buf::collect(self.first().filter(|term| changed.binary_search(&term.0).is_err()))
    }

    /// The same with a cycle added throughout.
    fn plus(&self, cycle: &[Term]) -> Work<Draft> {
        let (mut first, mut draft) =
            (Buf::collect(self.first().chain(cycle.iter().copied()))?, Draft::new(1, true));
        sum_terms(&mut first, self.input.store.cells.prime, |a, b| a.cmp(&b));
        first.iter().try_for_each(|(ends, a)| draft.add_name(ends, *a))?;
        draft.close(0)?;
        for &link @ Link { index, cell, .. } in self.draft.links.iter() {
            let Some(chain) = cell.checked_sub(CHAIN) else {
                draft.links.push(link)?;
                continue;
            };
            let mut terms = self.draft.chains.terms(chain).map(|term| self.term(term));
            terms.try_for_each(|(ends, a)| draft.add_name(&ends, a))?;
            draft.close(index)?;
        }
        Ok(draft)
    }
}

/// The ranges through which a loop must last to be added to a bar: from just before it, and until just after it.
fn ranges(input: &Input, span: Span) -> impl Iterator<Item = [u32; 2]> + Clone {
    let Span { birth, death, .. } = input.in_stations(span);
    let index = |at: u32| {
        if input.stations.is_empty() { Some(at) } else { input.stations.get(at as usize).copied() }
    };
    let earlier = birth.checked_sub(1).and_then(index).zip(index(death));
    let later = index(birth).zip(span.died_by_insertion.and_then(|_| index(death + 1)));
    earlier.into_iter().chain(later).map(Into::into)
}

/// The cycle to add to a bar, which is empty if nothing shortens it.
fn detour(
    (graph, field): (&LastingGraph, Zp),
    constant: &[Term],
    ranges: impl Iterator<Item = [u32; 2]> + Clone,
    search: &mut Search,
    cancel: &mut CancelCheck,
) -> Work<Buf<Term>> {
    let (mut edges, count) = (Buf::copy_of(constant)?, ranges.clone().count());
    // The number of ranges in a row that have brought no gain.
    let mut settled = 0;
    for range in ranges.cycle() {
        let (mut lasting, mut fixed) = (Buf::new(), Buf::new());
        for &term in edges.iter() {
            if graph.has(term.0, range) { &mut lasting } else { &mut fixed }.push(term)?;
        }
        settled += 1;
        if let Some(paths) = graph.shortcut((field, &lasting), range, search, cancel)? {
            fixed.append(&paths)?;
            sum_terms(&mut fixed, field.prime(), |a, b| a.cmp(&b));
            (edges, settled) = (fixed, 1);
        }
        if settled == count {
            break;
        }
    }
    edges.extend(constant.iter().map(|&(ends, a)| (ends, field.neg(a))))?;
    sum_terms(&mut edges, field.prime(), |a, b| a.cmp(&b));
    Ok(edges)
}

/// Shortens what it can of the `rewrites`, which are in the order of the result, and adds others.
pub(super) fn run(input: &Input, rewrites: &mut Buf<Rewrite>, workers: &mut Workers) -> Work {
    let (store, Some(lives)) = (input.store, input.graph) else { return Ok(()) };
    let can_gain = |span: Span| {
        span.dim == 1
            && span.born_by_insertion
            && span.died_by_insertion != Some(true)
            && input.is_reported(span)
            && ranges(input, span).next().is_some()
    };
    let records = (0..store.records.len()).filter(|&record| can_gain(store.records[record].span()));
    let mut bars = Buf::collect(records.map(|record| (record, None)))?;
    if bars.is_empty() {
        return Ok(());
    }
    let (graph, field) =
        (workers.alone(|cancel| LastingGraph::new(lives, cancel))?, Zp::new(store.cells.prime));
    let position = |rewrites: &[Rewrite], record: usize| {
        rewrites.binary_search_by_key(&record, |own| own.record)
    };
    workers.each(
        &mut bars,
        &mut workers.scratch::<Search>()?,
        |(record, shorter), search, cancel| {
            let (own, mut loose) =
                (position(rewrites, *record).ok().map(|at| &rewrites[at]), Draft::new(1, true));
            if own.is_none() {
                let packed = store.packed(&store.records[*record]);
                (loose.first, loose.links) =
                    (Buf::collect(packed.first())?, Buf::collect(packed.links())?);
            }
            let named = Named { input, draft: own.map_or(&loose, |own| &own.draft) };
            let ranges = ranges(input, store.records[*record].span());
            let cycle = detour((&graph, field), &named.constant_part()?, ranges, search, cancel)?;
            if !cycle.is_empty() {
                let witness = own
                    .and_then(|own| own.witness.as_ref())
                    .map(|draft| Named { input, draft }.plus(&cycle));
                *shorter = Some(Rewrite {
                    record: *record,
                    draft: named.plus(&cycle)?,
                    witness: witness.transpose()?,
                });
            }
            Ok(())
        },
    )?;
    let count = rewrites.len();
    for rewrite in bars.iter_mut().filter_map(|bar| bar.1.take()) {
        match position(&rewrites[..count], rewrite.record) {
            Ok(at) => rewrites[at] = rewrite,
            Err(_) => rewrites.push(rewrite)?,
        }
    }
    Ok(())
}
