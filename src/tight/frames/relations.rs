//! A first pass over the stops that reads no loose cycle: a small basis at each, and the relations between those of neighbours.

use super::stops::{Link, Stops};
use crate::algebra::{Field, Vector, Zp};
use crate::homology::{Annotation, Echelon, KeyedChain, Transition};
use crate::host::{Buf, CancelCheck, Table, Work, Workers, hash_of};
use crate::tight::annotated::{AnnotatedComplex, Scratch};
use crate::tight::basis::Basis;
use crate::tight::catalogue::Catalogue;
use crate::tight::checkpoints::Checkpoint;
use crate::tight::composites::{self, Composite};
use crate::tight::input::Input;

pub(super) struct Survey {
    pub catalogue: Catalogue,
    pub transitions: Buf<Transition>,
    /// By stop, whether the search for loops was cut short.
    pub is_rough: Buf<bool>,
}

/// What is found at one stop.
#[derive(Default)]
struct Findings {
    cycles: Buf<Vector>,
    keyed: Buf<KeyedChain>,
    masses: Buf<u32>,
    composites: Buf<Composite>,
    is_rough: bool,
}

fn examine(
    (input, dim): (&Input, usize),
    (stop, count): (Checkpoint, usize),
    scratch: &mut Scratch,
    cancel: &mut CancelCheck,
) -> Work<Findings> {
    let complex = AnnotatedComplex::new(input, stop.index, 1 << dim, cancel)?;
    let basis = Basis::new(&complex, dim, count, scratch, cancel)?;
    let mut found = Findings { is_rough: basis.is_rough, ..Findings::default() };
    if dim == 0 {
        found.masses = complex.masses(basis.cycles.iter().map(|cycle| cycle[0].0))?;
    } else if dim == 1 && count > 1 && stop.weight > 0 {
        found.composites = composites::find(input, &complex, &basis, count, cancel)?;
    }
    basis.cycles.iter().try_for_each(|cycle| found.keyed.push(complex.slice.keyed(dim, cycle)?))?;
    Ok(Findings { cycles: basis.cycles, ..found })
}

/// The sums of the cycles of two stops that bound in a complex that contains both.
fn relations(
    (input, dim): (&Input, usize),
    common: u32,
    cycles: [&[KeyedChain]; 2],
    cancel: &mut CancelCheck,
) -> Work<Buf<Vector>> {
    let core = input.complexes().core(common, dim + 1, cancel)?;
    let (annotations, field) = (Annotation::all(&core, cancel)?, core.field);
    let (mut relations, mut independent) = (Buf::new(), Echelon::new(field));
    // Most cycles have the class of one of the other stop. Classes are scaled to end in 1, and are kept with their factors.
    let (mut classes, mut rows) = (Buf::<(Vector, u32)>::new(), Table::<u32>::default());
    for (row, cycle) in (0..).zip(cycles.into_iter().flatten()) {
        cancel.check(8 * cycle.len())?;
        let located =
            core.locate(dim, cycle)?.expect("a stop lies in the complex that joins it to the next");
        let class = annotations[dim].class(located.iter().copied())?;
        let factor = class.last().map_or(1, |term| term.1);
        let scaled =
            Buf::collect(class.iter().map(|&(generator, a)| (generator, field.div(a, factor))))?;
        let hash = hash_of(&&scaled[..]);
        match rows
            .find(hash, |&other| classes[other as usize].0 == scaled)
            .filter(|_| !class.is_empty())
        {
            Some(&other) => {
                let multiple = field.cancel(factor, classes[other as usize].1);
                relations.push(Buf::copy_of(&[(other, multiple), (row, 1)])?)?;
            }
            None => {
                if !class.is_empty() {
                    rows.insert(hash, row, |&other| hash_of(&&classes[other as usize].0[..]))?;
                }
                relations.extend(independent.relate(class, row, cancel)?)?;
            }
        }
        classes.push((scaled, factor))?;
    }
    Ok(relations)
}

pub(super) fn survey(
    input: &Input,
    dim: usize,
    stops: &Stops,
    workers: &mut Workers,
) -> Work<Survey> {
    let catalogue = Catalogue::new(Zp::new(input.store.cells.prime))?;
    let mut survey = Survey { catalogue, transitions: Buf::new(), is_rough: Buf::new() };
    let (all, mut scratch) = (&stops.checkpoints.all, workers.scratch::<Scratch>()?);
    let mut last = Buf::new();
    for batch in stops.checkpoints.batches(4 * scratch.len()) {
        let mut found = Buf::collect(batch.clone().map(|at| (all[at], Findings::default())))?;
        workers.each(&mut found, &mut scratch, |(stop, found), scratch, cancel| {
            examine((input, dim), (*stop, all.len()), scratch, cancel).map(|own| *found = own)
        })?;
        let mut transitions = workers.map(batch.len(), |at, cancel| {
            let (Link { common, follows }, (stop, own)) =
                (stops.links[batch.start + at], &found[at]);
            let before = at.checked_sub(1).map_or(&last, |before| &found[before].1.keyed);
            let before = if follows { &before[..] } else { &[] };
            let relations =
                match before.is_empty() && (own.keyed.is_empty() || common == stop.index) {
                    true => Buf::new(),
                    false => relations((input, dim), common, [before, &own.keyed], cancel)?,
                };
            Ok(Transition { count: own.keyed.len(), relations })
        })?;
        survey.transitions.extend(transitions.iter_mut().map(std::mem::take))?;
        for (_, own) in found.iter_mut() {
            workers.alone(|cancel| {
                survey.catalogue.push(&mut own.cycles, &mut own.composites, cancel)
            })?;
            survey.catalogue.masses.append(&own.masses)?;
            survey.is_rough.push(own.is_rough)?;

            last = std::mem::take(&mut own.keyed);
        }
    }
    Ok(survey)
}
