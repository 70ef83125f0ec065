//! The first pass over the checkpoints: a small basis at each, and every living bar's class in it.

use super::annotated::{AnnotatedComplex, Scratch};
use super::basis::Basis;
use super::catalogue::Catalogue;
use super::checkpoints::{Checkpoints, Sweep};
use super::composites::{self, Composite};
use super::input::Input;
use super::loose::Cursor;
use crate::algebra::{Vector, Zp};
use crate::barcode::Span;
use crate::host::{Buf, CancelCheck, NONE, Stage, Work, Workers};
use std::ops::Range;

/// A bar that lives at some checkpoint, or that is to be tightened.
pub(super) struct SurveyedBar {
    /// Its position in the result.
    pub record: usize,
    pub span: Span,
    pub checkpoints: Range<usize>,
    /// Its class at each checkpoint, in the numbers of the basis cycles.
    pub class: Vector,
    /// Whether the search for loops was cut short at one of them.
    pub is_rough: bool,
}

impl SurveyedBar {
    pub fn new(record: usize, span: Span, checkpoints: Range<usize>) -> Self {
        Self { record, span, checkpoints, class: Buf::new(), is_rough: false }
    }
}

/// A bar's loose cycles at the checkpoints of one batch.
struct Reading {
    bar: usize,
    cursor: Cursor,
    cycles: Buf<(usize, Vector)>,
}

/// The basis at one checkpoint, and for each bar its number and its class in that basis.
#[derive(Default)]
struct Findings {
    cycles: Buf<Vector>,
    composites: Buf<Composite>,
    classes: Buf<(usize, Vector)>,
    is_rough: bool,
}

/// The loose cycles of one dimension in the numbers of a complex. Many share their cells, so
/// `numbers` remembers those that have been looked up. It is all `NONE` before and after.
fn located<'a>(
    (input, complex, dim): (&Input, &AnnotatedComplex, usize),
    cycles: impl Iterator<Item = &'a Vector>,
    numbers: &mut Buf<u32>,
    cancel: &mut CancelCheck,
) -> Work<Buf<Vector>> {
    let mut all = Buf::new();
    let mut known = Buf::new();
    let lies_in = "a representative lies in its complexes";
    numbers.grow_with(input.store.cells.count(dim), || NONE)?;
    for cycle in cycles {
        cancel.check(4 * cycle.len())?;
        for (cell, _) in cycle.iter() {
            if numbers[*cell as usize] == NONE {
                numbers[*cell as usize] =
                    complex.slice.find(dim, input.key(dim, cell)).expect(lies_in);
                known.push(*cell)?;
            }
        }
        all.push(Buf::collect(cycle.iter().map(|&(cell, a)| (numbers[cell as usize], a)))?)?;
    }
    known.iter().for_each(|&cell| numbers[cell as usize] = NONE);
    Ok(all)
}

fn examine(
    input: &Input,
    complex: &AnnotatedComplex,
    living: &[(u8, usize, &Vector)],
    (checkpoints, is_seen): (usize, bool),
    scratch: &mut Scratch,
    cancel: &mut CancelCheck,
) -> Work<Findings> {
    let mut findings = Findings::default();
    for bars in living.chunk_by(|a, b| a.0 == b.0) {
        let dim = usize::from(bars[0].0);
        let cycles = located(
            (input, complex, dim),
            bars.iter().map(|bar| bar.2),
            &mut scratch.numbers,
            cancel,
        )?;
        let mut basis = Basis::new(complex, dim, checkpoints, scratch, cancel)?;
        findings.is_rough |= basis.is_rough;
        for (&(_, bar, _), cycle) in bars.iter().zip(cycles.iter()) {
            let mut class = basis.coordinates(complex, dim, cycle, cancel)?;
            class.iter_mut().for_each(|term| term.0 += findings.cycles.len() as u32);
            findings.classes.push((bar, class))?;
        }
        if dim == 1 && is_seen {
            findings.composites = composites::find(input, complex, &basis, checkpoints, cancel)?;
            let terms = findings.composites.iter_mut().flat_map(|found| found.class.iter_mut());
            terms.for_each(|term| term.0 += findings.cycles.len() as u32);
        }
        findings.cycles.extend(basis.cycles.iter_mut().map(std::mem::take))?;
    }
    Ok(findings)
}

/// Fills in the classes of the bars, among which are all that live at a checkpoint.
pub(super) fn survey(
    input: &Input,
    checkpoints: &Checkpoints,
    bars: &mut [SurveyedBar],
    workers: &mut Workers,
) -> Work<Catalogue> {
    let mut catalogue = Catalogue::new(Zp::new(input.store.cells.prime))?;
    let mut scratch = workers.scratch::<Scratch>()?;
    let ranges = bars.iter().map(|bar| bar.checkpoints.clone()).enumerate();
    let mut sweep = Sweep::new(ranges.filter(|range| !range.1.is_empty()))?;
    for batch in checkpoints.batches(4 * scratch.len()) {
        let cursor = |bar: usize| Cursor::new(input.store.records[bars[bar].record]);
        sweep.enter(&batch, |bar| Reading { bar, cursor: cursor(bar), cycles: Buf::new() })?;
        workers.each(&mut sweep.living, &mut scratch, |reading, scratch, cancel| {
            let SurveyedBar { span, checkpoints: own, .. } = &bars[reading.bar];
            let both = own.start.max(batch.start)..own.end.min(batch.end);
            reading.cycles.clear();
            for at in both.filter(|&at| checkpoints.all[at].has(span.dim)) {
                let cycle =
                    reading.cursor.cells_at(input, checkpoints.all[at].index, &mut scratch.sum)?;
                cancel.check(8 * cycle.len())?;
                reading.cycles.push((at, Buf::copy_of(cycle)?))?;
            }
            Ok(())
        })?;

        let mut jobs = Buf::collect(
            batch.clone().map(|at| (checkpoints.all[at], Buf::new(), Findings::default())),
        )?;
        for Reading { bar, cycles, .. } in sweep.living.iter() {
            for (at, cycle) in cycles.iter() {
                jobs[at - batch.start].1.push((bars[*bar].span.dim, *bar, cycle))?;
            }
        }
        workers.each(
            &mut jobs,
            &mut scratch,
            |(checkpoint, living, findings), scratch, cancel| {
                living.sort_unstable_by_key(|&(dim, bar, _)| (dim, bar));
                let complex =
                    AnnotatedComplex::new(input, checkpoint.index, checkpoint.dims, cancel)?;
                examine(
                    input,
                    &complex,
                    living,
                    (checkpoints.all.len(), checkpoint.weight > 0),
                    scratch,
                    cancel,
                )
                .map(|found| *findings = found)
            },
        )?;

        for (.., Findings { cycles, composites, classes, is_rough }) in jobs.iter_mut() {
            let start = workers
                .reporter
                .while_finishing(|cancel| catalogue.push(cycles, composites, cancel))?;
            for (bar, class) in classes.iter() {
                workers.reporter.tick(16 + class.len(), Stage::Finish, 0, 0)?;
                bars[*bar].class.extend(class.iter().map(|&(cycle, a)| (start + cycle, a)))?;
                bars[*bar].is_rough |= *is_rough && bars[*bar].span.dim == 1;
            }
        }
    }
    Ok(catalogue)
}
