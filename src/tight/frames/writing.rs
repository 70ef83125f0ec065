//! The second pass over the stops: each bar's cycles, one whole cycle at a time.

use crate::algebra::{Field, scaled};
use crate::barcode::Draft;
use crate::homology::{KeyedChain, Sum};
use crate::host::{Buf, CancelCheck, Work, Workers};
use crate::tight::annotated::{AnnotatedComplex, LARGEST, Scratch};
use crate::tight::catalogue::Catalogue;
use crate::tight::checkpoints::{Checkpoint, Checkpoints, Sweep};
use crate::tight::cliques::Cliques;
use crate::tight::improvement::{Class, may_stay};
use crate::tight::input::Input;
use crate::tight::loose::Cursor;
use crate::tight::mixture::Mixture;
use crate::tight::moves::CELL;
use crate::tight::patch::Moves;
use crate::tight::total::TotalSize;
use std::cell::RefCell;
use std::ops::Range;

/// The moves without a gain that a cycle may make among the true cells.
const PATIENCE: usize = 6;

/// A representative that is written one whole cycle at a time.
pub(super) struct Pieces {
    pub draft: Draft,
    latest: KeyedChain,
}

impl Pieces {
    fn new(input: &Input, dim: usize) -> Self {
        Self { draft: Draft::new(dim, input.store.cells.simplicial), latest: KeyedChain::default() }
    }

    fn push(&mut self, input: &Input, index: u32, cycle: KeyedChain) -> Work {
        let change = cycle.minus(&self.latest, input.store.cells.prime)?;
        if change.len() > 0 {
            change.terms().try_for_each(|(key, a)| input.write(&mut self.draft, key, a))?;
            self.draft.close(index)?;
        }
        self.latest = cycle;
        Ok(())
    }
}

/// One bar on its way through the stops.
pub(super) struct Written {
    pub bar: usize,
    pub pieces: Pieces,
    /// For the checker, the same with cycles at the stops that the caller cannot see.
    pub witness: Option<Pieces>,
    /// It has yet to be ended.
    pub total: TotalSize,
    /// If slices lack some true cells: the latest cycle in a slice, before it was moved among those.
    in_slice: KeyedChain,
    /// Its loose cycles, if they are of its classes.
    loose: Option<Cursor>,
}

/// A stop, with all that it takes to write cycles there.
struct Place {
    stop: Checkpoint,
    complex: AnnotatedComplex,
    cliques: Option<Cliques>,
}

pub(super) struct Writer<'a> {
    pub input: &'a Input<'a>,
    pub dim: usize,
    pub stops: &'a Checkpoints,
    pub catalogue: &'a Catalogue,
    pub mixtures: &'a [Mixture],
    /// By mixture, the position in the result of a bar whose loose cycles have its classes.
    pub records: &'a [Option<usize>],
}

impl Writer<'_> {
    /// The cycle moved among the true cells, unless `present` is of its class and as good.
    fn among_true_cells(
        &self,
        (index, graph): (u32, &Cliques),
        cycle: &KeyedChain,
        present: &KeyedChain,
        cancel: &mut CancelCheck,
    ) -> Work<Option<KeyedChain>> {
        let (input, room) = (self.input, RefCell::new(Buf::new()));
        let size = |simplex: &[u32]| {
            input.geometry.map_or(Ok(0.0), |points| {
                points.size(
                    points.frame(input.timeline.index(index)),
                    simplex,
                    &mut room.borrow_mut(),
                )
            })
        };
        let largest =
            cycle.terms().try_fold(0.0, |most: f64, term| Work::Ok(most.max(size(term.0)?)))?;
        let weight =
            |simplex: &[u32]| Work::Ok(((size(simplex)? / largest).min(16.0) * LARGEST) as u64);
        let cost = |chain: &KeyedChain| {
            Work::Ok((chain.len(), chain.terms().map(|term| weight(term.0)).sum::<Work<u64>>()?))
        };
        let price = &|simplex: &[u32]| Ok(CELL + weight(simplex)? as i64);
        let field = self.catalogue.field;
        // Nearly all moves that gain need no further vertex, and there are far fewer of those to try.
        let shorten = |chain: &KeyedChain, cancel: &mut CancelCheck| {
            let mut vertices = Buf::collect(chain.terms().flat_map(|term| term.0.iter().copied()))?;
            vertices.sort_dedup();
            let stars = &graph.among(&vertices)?;
            Moves { stars, field, dim: self.dim, price, is_weighted: false, patience: PATIENCE }
                .shorten(chain, cancel)
        };
        let best = shorten(cycle, cancel)?;
        let stays = present.len() > 0
            && present.terms().all(|term| graph.has(term.0))
            && may_stay(cost(present)?, cost(&best)?, input.geometry.is_some())
            && shorten(&best.minus(present, field.prime())?, cancel)?.len() == 0;
        Ok((!stays).then_some(best))
    }

    fn visit(
        &self,
        own: &mut Written,
        (at, Place { stop, complex, cliques }): (usize, &Place),
        scratch: &mut Scratch,
        cancel: &mut CancelCheck,
    ) -> Work {
        let Self { input, dim, catalogue, .. } = *self;
        let (slice, index) = (&complex.slice, stop.index);
        let terms = self.mixtures[own.bar].class_in(&catalogue.range(at..at + 1));
        if let Some(witness) = own.witness.as_mut().filter(|_| stop.weight == 0) {
            for &(cycle, a) in terms {
                scratch.sum.add(
                    slice.field,
                    scaled(slice.field, a, catalogue.cycles[cycle as usize].iter().copied()),
                )?;
            }
            return witness.push(input, index, slice.keyed(dim, &scratch.sum.take()?)?);
        }
        let present = slice
            .locate(dim, if cliques.is_some() { &own.in_slice } else { &own.pieces.latest })?;
        let loose = |fewer: usize, sum: &mut Sum| {
            let cycle =
                own.loose.as_mut().map(|loose| loose.cells_at(input, index, sum)).transpose()?;
            let Some(cycle) = cycle.filter(|cycle| cycle.len() < fewer) else { return Ok(None) };
            slice.locate(
                dim,
                &KeyedChain::of(cycle.iter().map(|(cell, a)| (input.key(dim, cell), *a)))?,
            )
        };
        let better = Class { catalogue, complex, dim, terms }.improvement(
            present.as_ref(),
            loose,
            scratch,
            cancel,
        )?;
        let mut better = better.map(|cycle| slice.keyed(dim, &cycle)).transpose()?;
        if let Some(graph) = cliques {
            own.in_slice = better.unwrap_or(std::mem::take(&mut own.in_slice));
            better =
                self.among_true_cells((index, graph), &own.in_slice, &own.pieces.latest, cancel)?;
        }
        if let Some(cycle) = better {
            own.total.change(input.timeline, index, cycle.len());
            own.pieces.push(input, index, cycle)?;
        }
        let witness = own.witness.as_mut();
        witness.map_or(Ok(()), |witness| {
            witness.push(input, index, KeyedChain::of(own.pieces.latest.terms())?)
        })
    }

    /// Writes some bars, each of which comes with its stops. They are returned in order.
    pub fn write(
        &self,
        bars: &[(usize, Range<usize>)],
        workers: &mut Workers,
    ) -> Work<Buf<Written>> {
        let (&Self { input, dim, stops, .. }, mut scratch) = (self, workers.scratch::<Scratch>()?);
        let mut sweep = Sweep::new(bars.iter().map(|bar| bar.1.clone()).enumerate())?;
        let begin = |bar: usize| Written {
            bar,
            pieces: Pieces::new(input, dim),
            witness: input.for_checker.then(|| Pieces::new(input, dim)),
            total: TotalSize::default(),
            in_slice: KeyedChain::default(),
            loose: self.records[bar].map(|record| Cursor::new(input.store.records[record])),
        };
        let mut done = Buf::new();
        for batch in stops.batches(2 * scratch.len()) {
            sweep.enter(&batch, |at| (bars[at].1.clone(), Some(begin(bars[at].0))))?;
            let living = &sweep.living;
            let places = workers.map(batch.len(), |at, cancel| {
                let (at, stop) = (batch.start + at, stops.all[batch.start + at]);
                if stop.weight == 0 && !input.for_checker
                    || !living.iter().any(|bar| bar.0.contains(&at))
                {
                    return Ok(None);
                }
                let complex = AnnotatedComplex::new(input, stop.index, 1 << dim, cancel)?;
                Ok(Some(Place {
                    stop,
                    complex,
                    cliques: input.complexes().cliques(stop.index, dim)?,
                }))
            })?;
            workers.each(&mut sweep.living, &mut scratch, |(life, own), scratch, cancel| {
                let own = own.as_mut().expect("a bar is taken only once it has ended");
                let places =
                    batch.clone().zip(places.iter()).filter(|place| life.contains(&place.0));
                places
                    .filter_map(|(at, place)| Some((at, place.as_ref()?)))
                    .try_for_each(|place| self.visit(own, place, scratch, cancel))
            })?;
            let ended = sweep.living.iter_mut().filter(|bar| bar.0.end <= batch.end);
            done.extend(ended.filter_map(|bar| bar.1.take()))?;
        }
        done.sort_unstable_by_key(|own| own.bar);
        Ok(done)
    }
}
