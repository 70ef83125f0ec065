//! The second pass over the checkpoints: writing one bar's tight representative.

use super::annotated::{AnnotatedComplex, Scratch};
use super::catalogue::{Catalogue, Decomposition};
use super::checkpoints::Checkpoints;
use super::follower::{Follower, Steps};
use super::incidences::Incidences;
use super::loops::LONG;
use super::loose::{Cursor, KeyedChain};
use super::mixture::Mixture;
use super::survey::SurveyedBar;
use super::total::TotalSize;
use super::{Input, Rewrite, Source};
use crate::algebra::{Field, Vector, Zp, scaled, sum_terms};
use crate::barcode::{Draft, Link, Record};
use crate::homology::Sum;
use crate::host::{Buf, CancelCheck, Work};

/// A cycle with as many cells as the best stays until its geometric size is this much larger.
const SLACK: f64 = 1.1;

/// What every track reads.
pub(super) struct Decisions<'a> {
    pub input: &'a Input<'a>,
    pub checkpoints: &'a Checkpoints,
    pub catalogue: &'a Catalogue,
    pub bars: &'a [SurveyedBar],
    pub mixtures: &'a [Mixture],
    /// By dimension, where followers are needed.
    pub incidences: &'a [Incidences],
}

impl Decisions<'_> {
    fn field(&self) -> Zp {
        Zp::new(self.input.store.cells.prime)
    }

    fn steps(&self, dim: usize) -> Steps<'_> {
        let Source::Steps(history) = self.input.source else {
            unreachable!("frames are all that is seen")
        };
        let (cells, timeline) = (&self.input.store.cells, self.input.timeline);
        Steps { cells, timeline, history: history.1, incidences: &self.incidences[dim] }
    }

    /// The loose representatives that a bar is now the sum of, with their multiples.
    fn parts(&self, bar: usize) -> impl Iterator<Item = (Record, u32)> {
        let record = |part: u32| self.input.store.records[self.bars[part as usize].record];
        self.mixtures[bar].parts.iter().map(move |&(part, a)| (record(part), a))
    }

    /// A follower of the sum of a bar's parts.
    fn follower(&self, bar: usize, sum: &mut Sum, cancel: &mut CancelCheck) -> Work<Follower> {
        let input = self.input;
        let field = self.field();
        let span = self.bars[bar].span;
        let (mut wires, mut jumps) = (Buf::new(), Buf::new());
        for (part, a) in self.parts(bar) {
            let first = part.span().birth.max(span.birth);
            let last = part.span().death.min(span.death);
            let (mut cursor, before) = (Cursor::new(part), wires.len());
            let mut jump = |at: u32, index: u32, a: u32| {
                jumps.push((
                    at,
                    Buf::collect(scaled(
                        field,
                        a,
                        cursor.cells_at(input, index, sum)?.iter().copied(),
                    ))?,
                ))
            };
            jump(first, first, a)?;
            if last < span.death {
                jump(last + 1, last, field.neg(a))?;
            }
            let links = input
                .store
                .packed(&part)
                .links()
                .filter(|link| first < link.index && link.index <= last);
            wires.extend(
                links.map(|link| Link { coefficient: field.mul(a, link.coefficient), ..link }),
            )?;
            cancel.check(16 + 4 * (wires.len() - before))?;
        }
        Ok(Follower::new(&input.store.cells, span, wires, jumps))
    }

    /// The best cycle that is found for a bar at a checkpoint, unless `present` is as good.
    /// `loose` gives another cycle of its class to start from.
    fn improvement(
        &self,
        (bar, at, complex): (usize, usize, &AnnotatedComplex),
        present: Option<&Vector>,
        loose: impl FnOnce(&mut Sum) -> Work<Vector>,
        scratch: &mut Scratch,
        cancel: &mut CancelCheck,
    ) -> Work<Option<Vector>> {
        let SurveyedBar { span, checkpoints, sizes, .. } = &self.bars[bar];
        let field = self.field();
        let dim = usize::from(span.dim);
        let mut decomposition = Decomposition::default();
        let class = self.mixtures[bar].class_in(&self.catalogue.range(at..at + 1));
        self.catalogue.decompose(class, &mut decomposition, cancel)?;
        for &(cycle, a) in decomposition.parts.iter() {
            scratch.sum.add(field, scaled(field, a, cycle.iter().copied()))?;
        }
        let mut best = scratch.sum.take()?;
        cancel.check(16 + 8 * best.len())?;
        let own_class = complex.class(dim, &best)?;
        let present = match present {
            Some(present) if complex.class(dim, present)? == own_class => Some(present),
            _ => None,
        };
        if dim == 1 && decomposition.parts.len() > 1 {
            best = complex.without_pinches(best, &mut scratch.sum)?;
        }
        // Basis cycles are as short as they get, but for long loops and where two have met.
        let sizes_apart = decomposition.parts.iter().map(|part| part.0.len());
        if best.len() < sizes_apart.clone().sum() || dim == 1 && sizes_apart.max() > Some(LONG) {
            best = complex.shorten(dim, best, scratch, cancel)?;
        }
        // One cycle around several holes can be smaller than one around each. A start that is much
        // larger is not worth its time.
        let loose_size = sizes[at - checkpoints.start] as usize;
        let present_size = present.map_or(usize::MAX, |present| present.len());
        let is_promising = present_size.min(loose_size) <= best.len() + best.len() / 2
            && present_size != best.len();
        if dim > 0 && class.len() > 1 && is_promising || best.len() > loose_size {
            let start = match present {
                Some(present) if present_size <= loose_size => Buf::copy_of(present)?,
                _ => loose(&mut scratch.sum)?,
            };
            let other = complex.shorten(dim, start, scratch, cancel)?;
            if complex.cost(dim, &other) < complex.cost(dim, &best) {
                best = other;
            }
        }
        let is_as_good = |present: &Vector| {
            let [own, best] = [present, &best].map(|cycle| complex.cost(dim, cycle));
            let is_as_small =
                dim == 0 || self.input.geometry.is_none() || own.1 as f64 <= SLACK * best.1 as f64;
            own.0 < best.0 || own.0 == best.0 && is_as_small
        };
        Ok((!present.is_some_and(is_as_good)).then_some(best))
    }
}

/// A representative that is written one whole cycle at a time.
struct Pieces {
    draft: Draft,
    latest: KeyedChain,
}

impl Pieces {
    fn new(input: &Input, dim: usize) -> Self {
        Self { draft: Draft::new(dim, input.store.cells.simplicial), latest: KeyedChain::default() }
    }

    fn push(&mut self, input: &Input, index: u32, cycle: KeyedChain) -> Work {
        let prime = input.store.cells.prime;
        let change = KeyedChain::sum(prime, [(&cycle, 1), (&self.latest, prime - 1)])?;
        if change.len() > 0 {
            change.terms().try_for_each(|(key, a)| input.write(&mut self.draft, key, a))?;
            self.draft.close(index)?;
        }
        self.latest = cycle;
        Ok(())
    }
}

/// A bar that is seen at its checkpoints alone.
struct SampledBar {
    parts: Buf<(Cursor, Record, u32)>,
    pieces: Pieces,
    total: TotalSize,
    /// For the checker, the same pieces with loose cycles between them, and the next station.
    witness: Option<(Pieces, usize)>,
}

/// The sum of the loose cycles of the parts that live at an index.
fn loose_sum(
    input: &Input,
    parts: &mut [(Cursor, Record, u32)],
    index: u32,
    sum: &mut Sum,
) -> Work<KeyedChain> {
    let mut cycles = Buf::new();
    for (cursor, _, a) in
        parts.iter_mut().filter(|part| (part.1.span().birth..=part.1.span().death).contains(&index))
    {
        cycles.push((cursor.keyed_at(input, index, sum)?, *a))?;
    }
    KeyedChain::sum(input.store.cells.prime, cycles.iter().map(|(cycle, a)| (cycle, *a)))
}

impl SampledBar {
    fn new(decided: &Decisions, bar: usize) -> Work<Self> {
        let (input, span) = (decided.input, decided.bars[bar].span);
        let pieces = || Pieces::new(input, usize::from(span.dim));
        Ok(Self {
            parts: Buf::collect(decided.parts(bar).map(|(part, a)| (Cursor::new(part), part, a)))?,
            pieces: pieces(),
            total: TotalSize::default(),
            witness: input
                .for_checker
                .then(|| (pieces(), input.stations.partition_point(|&index| index < span.birth))),
        })
    }

    /// Gives the witness the loose cycles at the stations before `end`, and passes over one at `end`.
    fn witness_until(&mut self, input: &Input, end: u32, sum: &mut Sum) -> Work {
        let Some((witness, next)) = &mut self.witness else { return Ok(()) };
        while let Some(&index) = input.stations.get(*next).filter(|&&index| index <= end) {
            if index < end {
                witness.push(input, index, loose_sum(input, &mut self.parts, index, sum)?)?;
            }
            *next += 1;
        }
        Ok(())
    }

    fn visit(
        &mut self,
        decided: &Decisions,
        place: (usize, usize, &AnnotatedComplex),
        scratch: &mut Scratch,
        cancel: &mut CancelCheck,
    ) -> Work {
        let (input, (bar, at, complex)) = (decided.input, place);
        let dim = usize::from(decided.bars[bar].span.dim);
        let index = decided.checkpoints.all[at].index;
        self.witness_until(input, index, &mut scratch.sum)?;
        let present = complex.locate(dim, &self.pieces.latest)?;
        let loose = |sum: &mut Sum| {
            let cycle = loose_sum(input, &mut self.parts, index, sum)?;
            Ok(complex.locate(dim, &cycle)?.expect("a representative lies in its complexes"))
        };
        if let Some(cycle) = decided.improvement(place, present.as_ref(), loose, scratch, cancel)? {
            self.pieces.push(input, index, complex.keyed(dim, &cycle)?)?;
            self.total.change(input.timeline, index, cycle.len());
        }
        match &mut self.witness {
            Some((witness, _)) => {
                witness.push(input, index, KeyedChain::of(self.pieces.latest.terms())?)
            }
            None => Ok(()),
        }
    }
}

/// Brings a follower to a checkpoint, and has it jump to a better cycle if there is one.
fn visit_with(
    follower: &mut Follower,
    decided: &Decisions,
    place: (usize, usize, &AnnotatedComplex),
    scratch: &mut Scratch,
    cancel: &mut CancelCheck,
) -> Work {
    let ((bar, at, complex), field) = (place, decided.field());
    let dim = usize::from(decided.bars[bar].span.dim);
    follower.advance(
        decided.steps(dim),
        decided.checkpoints.all[at].index,
        &mut scratch.local_search,
        cancel,
    )?;
    let keyed =
        KeyedChain::of(follower.cycle.iter().map(|(cell, a)| (std::slice::from_ref(cell), *a)))?;
    let present = complex.locate(dim, &keyed)?.expect("a follower stays in the complex");
    let better =
        decided.improvement(place, Some(&present), |_| Buf::copy_of(&present), scratch, cancel)?;
    let Some(mut change) = better else { return Ok(()) };
    change.extend(scaled(field, field.neg(1), present.iter().copied()))?;
    sum_terms(&mut change, field.prime(), |a, b| a.cmp(&b));
    let chain = complex.annotations[dim].filling(&complex.slice, &change, cancel)?;
    let numbered = |dim: usize| {
        move |&(cell, a): &(u32, u32)| (complex.slice.keys[dim].words[cell as usize], a)
    };
    let change = Buf::collect(change.iter().map(numbered(dim)))?;
    follower.add_boundary(decided.steps(dim), &change, chain.iter().map(numbered(dim + 1)))
}

/// One bar on its way through the checkpoints.
pub(super) struct Track {
    pub bar: usize,
    sampled: Option<SampledBar>,
    follower: Option<Follower>,
    /// Once it has ended: its representative, unless that came out larger than the loose one.
    pub outcome: Option<Option<Rewrite>>,
}

impl Track {
    pub fn new(bar: usize) -> Self {
        Self { bar, sampled: None, follower: None, outcome: None }
    }

    /// Goes through the checkpoints from `start` on that have these complexes, and ends if they
    /// include its last.
    pub fn run(
        &mut self,
        decided: &Decisions,
        start: usize,
        complexes: &[AnnotatedComplex],
        scratch: &mut Scratch,
        cancel: &mut CancelCheck,
    ) -> Work {
        let bar = self.bar;
        let input = decided.input;
        let surveyed = &decided.bars[self.bar];
        let SurveyedBar { record, span, ref checkpoints, .. } = *surveyed;
        let end = start + complexes.len();
        let mut places = (checkpoints.start.max(start)..checkpoints.end.min(end))
            .map(|at| (bar, at, &complexes[at - start]));
        let (rewrite, total, loose) = if decided.checkpoints.are_all_that_is_seen {
            let mut sampled =
                self.sampled.take().map_or_else(|| SampledBar::new(decided, bar), Ok)?;
            places.try_for_each(|place| sampled.visit(decided, place, scratch, cancel))?;
            if checkpoints.end > end {
                self.sampled = Some(sampled);
                return Ok(());
            }
            sampled.witness_until(input, span.death + 1, &mut scratch.sum)?;
            let draft = sampled.pieces.draft;
            let witness = sampled.witness.map(|witness| witness.0.draft);
            let total = sampled.total.end(input.timeline, span);
            (Rewrite { record, draft, witness }, total, surveyed.total(input, decided.checkpoints))
        } else {
            let mut follower = self
                .follower
                .take()
                .map_or_else(|| decided.follower(bar, &mut scratch.sum, cancel), Ok)?;
            places
                .try_for_each(|place| visit_with(&mut follower, decided, place, scratch, cancel))?;
            if checkpoints.end > end && !checkpoints.is_empty() {
                self.follower = Some(follower);
                return Ok(());
            }
            let (draft, total) = follower.finish(
                decided.steps(usize::from(span.dim)),
                &mut scratch.local_search,
                cancel,
            )?;
            (
                Rewrite { record, draft, witness: None },
                total,
                input.loose_total(record, &mut scratch.sum, cancel)?,
            )
        };
        self.outcome = Some((!total.exceeds(&loose)).then_some(rewrite));
        Ok(())
    }
}
