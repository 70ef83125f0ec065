//! The second pass over the checkpoints: writing one bar's tight representative.

use crate::algebra::{Field, Zp, scaled, sum_terms};
use crate::barcode::{Link, Record};
use crate::homology::Sum;
use crate::host::{Buf, CancelCheck, Work};
use crate::tight::annotated::{AnnotatedComplex, Scratch};
use crate::tight::catalogue::Catalogue;
use crate::tight::checkpoints::Checkpoints;
use crate::tight::follower::{Follower, Steps};
use crate::tight::improvement::Class;
use crate::tight::incidences::Incidences;
use crate::tight::input::{Input, Rewrite, Source};
use crate::tight::loose::Cursor;
use crate::tight::mixture::Mixture;
use crate::tight::survey::SurveyedBar;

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
            unreachable!("frames are not followed step by step")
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
    let find = |&(cell, a): &(u32, u32)| Some((complex.slice.find(dim, &[cell])?, a));
    let present =
        follower.cycle.iter().map(|term| find(term).expect("a follower stays in the complex"));
    let (present, catalogue) = (Buf::collect(present)?, decided.catalogue);
    let terms = decided.mixtures[bar].class_in(&catalogue.range(at..at + 1));
    let better = Class { catalogue, complex, dim, terms }.improvement(
        Some(&present),
        |_, _| Ok(None),
        scratch,
        cancel,
    )?;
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

    follower: Option<Follower>,
    /// Once it has ended: its representative, unless that came out larger than the loose one.
    pub outcome: Option<Option<Rewrite>>,
}

impl Track {
    pub fn new(bar: usize) -> Self {
        Self { bar, follower: None, outcome: None }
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
        let mut follower = self
            .follower
            .take()
            .map_or_else(|| decided.follower(bar, &mut scratch.sum, cancel), Ok)?;
        places.try_for_each(|place| visit_with(&mut follower, decided, place, scratch, cancel))?;
        if checkpoints.end > end && !checkpoints.is_empty() {
            self.follower = Some(follower);
            return Ok(());
        }
        let steps = decided.steps(usize::from(span.dim));
        let (draft, total) = follower.finish(steps, &mut scratch.local_search, cancel)?;
        let loose = input.loose_total(record, &mut scratch.sum, cancel)?;
        let rewrite = Rewrite { record, draft, witness: None };
        self.outcome = Some((!total.exceeds(&loose)).then_some(rewrite));
        Ok(())
    }
}
