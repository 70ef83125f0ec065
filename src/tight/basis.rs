//! A basis of small cycles at one checkpoint, and the bars' classes in it.

use super::annotated::{AnnotatedComplex, Scratch};
use super::loops::{Loops, short_loops};
use super::voids::first_cycles;
use crate::algebra::{Field, Vector, add_multiple, scaled};
use crate::homology::Echelon;
use crate::host::{Buf, CancelCheck, Map, Sets, Work};

/// The most times that the cycles of a basis are shortened and chosen anew.
const ROUNDS: usize = 6;
/// The most others that a cycle is summed with in one round.
const MOST_NEIGHBOURS: usize = 8;

struct Candidate {
    cycle: Vector,
    is_shortened: bool,
}

pub(super) struct Basis {
    pub cycles: Buf<Vector>,
    /// The classes of the cycles, each traced by its position.
    classes: Echelon,
    /// Whether the search had to be cut short, so that some cycles may be far from small.
    pub is_rough: bool,
}

impl Basis {
    /// The more checkpoints there are, the less care each gets.
    pub fn new(
        complex: &AnnotatedComplex,
        dim: usize,
        checkpoints: usize,
        scratch: &mut Scratch,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        if let Some(graph) = complex.graph.as_ref().filter(|_| dim == 1) {
            let Loops { cycles, classes, is_rough } =
                short_loops(complex, graph, checkpoints, cancel)?;
            return Ok(Self { cycles, classes, is_rough });
        }
        let mut pool = CandidatePool { complex, dim, candidates: Buf::new() };
        if dim == 0 {
            for (_, vertex) in complex.annotations[0].generators() {
                pool.candidates
                    .push(Candidate { cycle: Buf::copy_of(&[(vertex, 1)])?, is_shortened: true })?;
            }
        } else {
            first_cycles(complex, dim, cancel)?
                .iter()
                .try_for_each(|cycle| pool.add_parts(cycle, false, cancel))?;
        }
        let mut classes = pool.choose(cancel)?;
        for _ in 0..ROUNDS {
            if !pool.refine(scratch, cancel)? {
                break;
            }
            classes = pool.choose(cancel)?;
        }
        let cycles = Buf::collect(
            pool.candidates.iter_mut().map(|chosen| std::mem::take(&mut chosen.cycle)),
        )?;
        Ok(Self { cycles, classes, is_rough: false })
    }

    /// The multiples of the basis's cycles whose sum is homologous to `cycle`.
    pub fn coordinates(
        &self,
        complex: &AnnotatedComplex,
        dim: usize,
        cycle: &[(u32, u32)],
        cancel: &mut CancelCheck,
    ) -> Work<Vector> {
        let field = complex.slice.field;
        let trace = self.classes.cancelling(complex.class(dim, cycle)?, cancel)?;
        Buf::collect(scaled(field, field.neg(1), trace.iter().copied()))
    }
}

/// The cycles that a basis is chosen from.
struct CandidatePool<'a> {
    complex: &'a AnnotatedComplex,
    dim: usize,
    candidates: Buf<Candidate>,
}

impl CandidatePool<'_> {
    /// Adds the parts of a cycle that share no face, each of which is a cycle.
    fn add_parts(
        &mut self,
        cycle: &[(u32, u32)],
        is_shortened: bool,
        cancel: &mut CancelCheck,
    ) -> Work {
        let mut parts = Sets::new(cycle.len())?;
        let mut first_at = Map::default();
        for (term, &(cell, _)) in (0..).zip(cycle) {
            cancel.check(8)?;
            for &face in self.complex.slice.boundaries[self.dim].faces(cell) {
                match first_at.get(face) {
                    Some(&first) => parts.join(first, term),
                    None => first_at.insert(face, term)?,
                }
            }
        }
        let mut terms = Buf::collect((0..).zip(cycle).map(|(at, &term)| (parts.root(at), term)))?;
        terms.sort_unstable();
        for part in terms.chunk_by(|a, b| a.0 == b.0) {
            self.candidates.push(Candidate {
                cycle: Buf::collect(part.iter().map(|term| term.1))?,
                is_shortened,
            })?;
        }
        Ok(())
    }

    /// Keeps the cheapest candidates that are independent, and returns their classes.
    fn choose(&mut self, cancel: &mut CancelCheck) -> Work<Echelon> {
        let Self { complex, dim, .. } = *self;
        let mut all = std::mem::take(&mut self.candidates);
        let mut classes = Echelon::new(complex.slice.field);
        let key = |(at, one): (usize, &Candidate)| (one.cycle.len(), !one.is_shortened, at);
        let mut order = Buf::collect(all.iter().enumerate().map(key))?;
        order.sort_unstable();
        for &(.., at) in order.iter() {
            let Candidate { cycle, is_shortened } = &mut all[at];
            cancel.check(cycle.len())?;
            if classes.rank() < complex.annotations[dim].betti()
                && classes.add(complex.class(dim, cycle)?, self.candidates.len() as u32, cancel)?
            {
                self.candidates.push(Candidate {
                    cycle: std::mem::take(cycle),
                    is_shortened: *is_shortened,
                })?;
            }
        }
        Ok(classes)
    }

    /// Shortens the candidates that are new. Adds their parts, and their sums with neighbours, as a
    /// cycle may go round two holes where one would do. Returns whether any was new.
    fn refine(&mut self, scratch: &mut Scratch, cancel: &mut CancelCheck) -> Work<bool> {
        let Self { complex, dim, .. } = *self;
        let count = self.candidates.len();
        let is_new = Buf::collect(self.candidates.iter().map(|one| !one.is_shortened))?;
        if !is_new.contains(&true) {
            return Ok(false);
        }
        for one in self.candidates.iter_mut().filter(|one| !one.is_shortened) {
            one.cycle = complex.shorten(dim, std::mem::take(&mut one.cycle), scratch, cancel)?;
            one.is_shortened = true;
        }
        for at in (0..count).filter(|&at| is_new[at]) {
            self.add_parts(&Buf::copy_of(&self.candidates[at].cycle)?, true, cancel)?;
        }
        for &(a, b, multiple) in
            self.neighbours(count, cancel)?.iter().filter(|pair| is_new[pair.0] || is_new[pair.1])
        {
            let [first, second] = [a, b].map(|at| &self.candidates[at].cycle);
            let mut sum = Buf::copy_of(first)?;
            let larger = first.len().max(second.len());
            add_multiple(complex.slice.field, &mut sum, multiple, second)?;
            // A sum that is far larger than both will hardly shrink to less than one of them.
            if 2 * sum.len() <= 2 * larger + first.len().min(second.len()) {
                let sum = complex.shorten(dim, sum, scratch, cancel)?;
                self.add_parts(&sum, false, cancel)?;
            }
        }
        Ok(true)
    }

    /// Pairs of the first `count` candidates that share a cell, with the multiple of the second
    /// that cancels it in the first.
    fn neighbours(&self, count: usize, cancel: &mut CancelCheck) -> Work<Buf<(usize, usize, u32)>> {
        let (mut members, mut pairs) = (Buf::new(), Buf::new());
        for (at, one) in self.candidates[..count].iter().enumerate() {
            cancel.check(4 * one.cycle.len())?;
            members.extend(one.cycle.iter().map(|&(cell, a)| (cell, at, a)))?;
        }
        members.sort_unstable();
        for holders in members.chunk_by(|a, b| a.0 == b.0) {
            for (k, &(_, at, a)) in holders.iter().enumerate() {
                // Candidates are sorted by size. A few of the smallest keep this linear.
                let field = self.complex.slice.field;
                pairs.extend(
                    holders[..k.min(3)]
                        .iter()
                        .map(|&(_, other, b)| (at, other, field.cancel(a, b))),
                )?;
            }
        }
        pairs.sort_dedup();
        // A large surface touches thousands of small voids.
        Buf::collect(
            pairs
                .chunk_by(|a, b| a.0 == b.0)
                .flat_map(|own| own.iter().take(MOST_NEIGHBOURS).copied()),
        )
    }
}
