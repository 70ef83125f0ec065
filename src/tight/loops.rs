//! A short loop for each hole: de Pina's method for a minimum basis, with searches that start at
//! a few vertices in place of all.

use super::annotated::AnnotatedComplex;
use super::graph::Graph;
use super::paths::{ClosingArc, Loop, PathTree};
use crate::algebra::{Field, Vector, sum_terms};
use crate::homology::{Annotation, Echelon, Slice};
use crate::host::{Buf, CancelCheck, Map, NONE, Work};

/// The arcs that the searches of one complex may follow, for each arc that it has.
const EFFORT: usize = 128;
/// The arcs that the searches of all checkpoints may follow from further sources.
const SPARE: usize = 1 << 24;
const LEAST_SPARE: usize = 256;
/// A loop of more arcs than this takes too long to search for again. It is left to its tube.
pub(super) const LONG: usize = 10;

/// The loops that have been taken, as far as it takes to tell whether another is independent.
struct ChosenLoops<'a> {
    annotation: &'a Annotation,
    classes: Echelon,
    /// By the hash of a class, the number of loops that had been taken when it was last found
    /// independent of them, or `NONE` if it depends on them.
    verdicts: Map<u64, u32>,
}

impl ChosenLoops<'_> {
    fn lacks(
        &mut self,
        tree: &mut PathTree,
        closing: ClosingArc,
        cancel: &mut CancelCheck,
    ) -> Work<bool> {
        let (rank, hash) = (self.classes.rank() as u32, closing.hash);
        if let Some(&verdict) = self.verdicts.get(hash).filter(|&&verdict| verdict >= rank) {
            return Ok(verdict != NONE);
        }
        let cycle = tree.loop_of(closing)?.cycle;
        let mut class = self.annotation.class(cycle.iter().copied())?;
        tree.followed += 16 + cycle.len() + class.len();
        self.classes.reduce(&mut class, None, cancel)?;
        self.verdicts.remove(hash);
        self.verdicts.insert(hash, if class.is_empty() { NONE } else { rank })?;
        Ok(!class.is_empty())
    }
}

struct LoopFinder<'a> {
    slice: &'a Slice,
    tree: PathTree<'a>,
    taken: ChosenLoops<'a>,
}

impl LoopFinder<'_> {
    /// The new loop that the cheapest closed walk from `source` goes round, if that walk has at
    /// most `most` arcs.
    fn search(&mut self, source: u32, most: u32, cancel: &mut CancelCheck) -> Work<Option<Loop>> {
        let mut best = None;
        self.tree.search(source, most, cancel, |tree, closing, cancel| {
            let is_new = self.taken.lacks(tree, closing, cancel)?;
            if is_new {
                best = Some(closing);
            }
            Ok(is_new)
        })?;
        best.map(|closing| self.tree.loop_of(closing)).transpose()
    }

    /// Searches from `source`, and keeps what it finds if that is cheaper.
    fn improve(&mut self, best: &mut Loop, source: u32, cancel: &mut CancelCheck) -> Work {
        if let Some(found) =
            self.search(source, best.cost.0, cancel)?.filter(|found| found.cost < best.cost)
        {
            *best = found;
        }
        Ok(())
    }

    /// A short new loop near a vertex. `spare` arcs may be followed beyond those that any loop needs.
    fn near(
        &mut self,
        source: u32,
        spare: usize,
        cancel: &mut CancelCheck,
    ) -> Work<Option<Vector>> {
        let Some(mut best) = self.search(source, NONE, cancel)? else { return Ok(None) };
        // The first loop had to reach out to the source. Its far side is close to the hole.
        let mut before = LONG + 1;
        while best.cycle.len() < before {
            before = best.cycle.len();
            let opposite = best.vertices[before / 2];
            self.improve(&mut best, opposite, cancel)?;
        }
        let (others, end) = match spare {
            usize::MAX => (Buf::collect(0..self.slice.vertices as u32)?, usize::MAX),
            _ => (
                Buf::collect(self.tree.reached.iter().skip(1).take(spare / 8).copied())?,
                self.tree.followed + spare,
            ),
        };
        for &other in others.iter() {
            if self.tree.followed >= end {
                break;
            }
            self.improve(&mut best, other, cancel)?;
        }
        sum_terms(&mut best.cycle, self.slice.field.prime(), |a, b| a.cmp(&b));
        Ok(Some(best.cycle))
    }
}

/// Short loops whose classes are independent. They are a basis unless that takes too much work.
pub(super) fn short_loops(
    complex: &AnnotatedComplex,
    graph: &Graph,
    checkpoints: usize,
    cancel: &mut CancelCheck,
) -> Work<Buf<Vector>> {
    let slice = &complex.slice;
    let annotation = &complex.annotations[1];
    let mut loops = Buf::new();
    let taken =
        ChosenLoops { annotation, classes: Echelon::new(slice.field), verdicts: Map::default() };
    let mut finder = LoopFinder { slice, tree: PathTree::new(complex, graph)?, taken };
    // A small complex can afford to try every vertex, which makes the basis a minimum one.
    let (arcs, betti) = (graph.arc_count(), annotation.betti().max(1));
    let allowance = (SPARE / checkpoints).min(1 << 18);
    let is_small = slice.vertices.saturating_mul(arcs).saturating_mul(betti) <= allowance;
    let spare = match allowance.min(64 * arcs) / betti {
        _ if is_small => usize::MAX,
        // A search, once begun, would go far past this.
        0..LEAST_SPARE => 0,
        share => share,
    };
    // A generator is where peeling came round a hole from both sides, so it is near one. Its search
    // may find a smaller hole first. It then waits until all the others have had their turn.
    let mut waiting = Buf::collect(annotation.generators())?;
    while !waiting.is_empty() {
        let rank = finder.taken.classes.rank();
        for &(row, edge) in waiting.iter() {
            let cycle = match slice.boundaries[1].ends(edge) {
                _ if finder.tree.followed > EFFORT * arcs + 2 * allowance => return Ok(loops),
                _ if finder.taken.classes.has(row) => continue,
                Some((source, ..)) => finder.near(source, spare, cancel)?,
                None => Some(Buf::copy_of(&[(edge, 1)])?),
            };
            if let Some(cycle) = cycle
                && finder.taken.classes.add(annotation.class(cycle.iter().copied())?, 0, cancel)?
            {
                loops.push(cycle)?;
            }
        }
        waiting.retain(|(row, _)| {
            !finder.taken.classes.has(*row) && finder.taken.classes.rank() > rank
        });
    }
    Ok(loops)
}
