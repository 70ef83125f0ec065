//! A short loop for each hole.
//!
//! Where holes lie close together, all loops are tried by rising length, as in Horton's method for a minimum basis.
//! The holes that are left then get a search each, as in de Pina's, from a few vertices in place of all.
//! The classes that have been found count as zero in the hashes, so searches do not stop at them again.

use super::annotated::AnnotatedComplex;
use super::graph::Graph;
use super::paths::{CheapestLoops, ClosingArc, Loop, PathTree};
use crate::algebra::{Field, Vector, sum_terms};
use crate::homology::Echelon;
use crate::host::{Buf, CancelCheck, Map, NONE, Work};
use std::cmp::Reverse;

/// The arcs that the searches of one complex may follow: for each arc that it has, and for each hole.
const EFFORT: [usize; 2] = [128, 1 << 14];
/// Longer loops are tried too if the last round has followed at most this many arcs for each hole that is left.
const ARCS_PER_HOLE_LEFT: usize = 192;
/// The arcs that the searches of all checkpoints may follow from further sources.
const SPARE: usize = 1 << 24;
const LEAST_SPARE: usize = 256;
/// A loop of more arcs than this takes too long to search for again. It is left to its tube.
pub(super) const LONG: usize = 10;

/// Loops whose classes are a basis.
pub(super) struct Loops {
    pub cycles: Buf<Vector>,
    /// Their classes, each traced by its position.
    pub classes: Echelon,
    /// Whether the effort ran out, so that some are the first loops that were met.
    pub is_rough: bool,
}

/// The loops that have been taken.
struct Chosen<'a> {
    complex: &'a AnnotatedComplex,
    loops: Loops,
    /// By the hash of a class, the number of loops that had been taken when it was last found
    /// independent of them, or `NONE` if it depends on them.
    verdicts: Map<u64, u32>,
}

impl Chosen<'_> {
    fn holes_left(&self) -> usize {
        self.complex.annotations[1].betti() - self.loops.cycles.len()
    }

    fn lacks(
        &mut self,
        tree: &mut PathTree,
        closing: ClosingArc,
        cancel: &mut CancelCheck,
    ) -> Work<bool> {
        let (rank, hash) = (self.loops.cycles.len() as u32, closing.hash);
        if let Some(&verdict) = self.verdicts.get(hash).filter(|&&verdict| verdict >= rank) {
            return Ok(verdict != NONE);
        }
        let cycle = tree.loop_of(closing)?.cycle;
        let mut class = self.complex.class(1, &cycle)?;
        tree.followed += 16 + cycle.len() + class.len();
        self.loops.classes.reduce(&mut class, cancel)?;
        self.verdicts.remove(hash);
        self.verdicts.insert(hash, if class.is_empty() { NONE } else { rank })?;
        Ok(!class.is_empty())
    }

    /// Takes a loop if it is independent.
    fn offer(&mut self, mut cycle: Vector, cancel: &mut CancelCheck) -> Work {
        let position = self.loops.cycles.len() as u32;
        if self.holes_left() > 0
            && self.loops.classes.add(self.complex.class(1, &cycle)?, position, cancel)?
        {
            sum_terms(&mut cycle, self.complex.slice.field.prime(), |a, b| a.cmp(&b));
            self.loops.cycles.push(cycle)?;
        }
        cancel.check(16)
    }
}

struct LoopFinder<'a> {
    graph: &'a Graph,
    tree: PathTree<'a>,
    taken: Chosen<'a>,
    /// The arcs that one hole may have followed before no further source is tried, and those of all searches.
    spare: usize,
    effort: usize,
}

impl LoopFinder<'_> {
    /// Lets the classes that have been taken count as zero.
    fn rehash(&mut self) -> Work {
        let Chosen { complex, loops, .. } = &self.taken;
        self.tree.table = self.graph.table_modulo(&complex.annotations[1], &loops.classes)?;
        self.taken.verdicts = Map::default();
        Ok(())
    }

    /// Takes the new loops of at most this many arcs, the shortest first.
    fn take_all_up_to(&mut self, most: u32, cancel: &mut CancelCheck) -> Work {
        let (slice, mut found) = (&self.taken.complex.slice, CheapestLoops::default());
        for source in 0..slice.vertices as u32 {
            if self.tree.followed <= self.effort && self.tree.is_promising(source) {
                self.tree.search(source, most, cancel, |tree, closing, _| {
                    found.offer(tree, closing).map(|_| false)
                })?;
                self.tree.avoid(source);
            }
        }
        self.tree.admit_all();
        // Loops that last are the best for a bar. Else the order is that in space, which keeps the echelon form sparse.
        let key = |(at, one): (usize, &Loop)| {
            let last = one.cycle.iter().filter_map(|term| slice.lasts.get(term.0 as usize)).min();
            (one.cost.0, Reverse(last), at)
        };
        let mut order = Buf::collect(found.all.iter().enumerate().map(key))?;
        order.sort_unstable();
        order.iter().try_for_each(|&(.., at)| {
            self.taken.offer(std::mem::take(&mut found.all[at].cycle), cancel)
        })?;
        self.rehash()
    }

    /// Tries all loops by rising length, for as long as that pays.
    fn take_by_length(&mut self, cancel: &mut CancelCheck) -> Work {
        let (mut most, mut work) = (4, 4 * self.graph.arc_count());
        while work < ARCS_PER_HOLE_LEFT * self.taken.holes_left()
            && self.tree.followed <= self.effort
        {
            let before = self.tree.followed;
            self.take_all_up_to(most, cancel)?;
            self.tree.followed += self.graph.arc_count();
            (most, work) = (most + 2 * (most / 8).max(1), self.tree.followed - before);
        }
        Ok(())
    }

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

    /// Takes a short new loop near a vertex, and returns whether its component has one.
    fn take_near(&mut self, source: u32, cancel: &mut CancelCheck) -> Work<bool> {
        let end = self.tree.followed.saturating_add(self.spare);
        let Some(mut best) = self.search(source, NONE, cancel)? else { return Ok(false) };
        // The first loop had to reach out to the source. Its far side is close to the hole.
        let mut before = LONG + 1;
        while best.cycle.len() < before {
            before = best.cycle.len();
            let opposite = best.vertices[before / 2];
            self.improve(&mut best, opposite, cancel)?;
        }
        let others = match self.spare {
            usize::MAX => Buf::collect(0..self.taken.complex.slice.vertices as u32)?,
            spare => Buf::collect(self.tree.reached.iter().skip(1).take(spare / 8).copied())?,
        };
        for &other in others.iter() {
            if self.tree.followed >= end {
                break;
            }
            self.improve(&mut best, other, cancel)?;
        }
        self.taken.offer(best.cycle, cancel).map(|()| true)
    }

    /// A generator is where peeling came round a hole from both sides, so it is near one. Its search
    /// may find a smaller hole first. It then waits until all the others have had their turn.
    fn take_near_generators(&mut self, cancel: &mut CancelCheck) -> Work {
        let complex = self.taken.complex;
        let mut waiting = Buf::collect(complex.annotations[1].generators())?;
        while self.taken.holes_left() > 0 && !waiting.is_empty() {
            for (row, edge) in waiting.iter_mut() {
                if self.tree.followed > self.effort {
                    return Ok(());
                }
                match complex.slice.boundaries[1].ends(*edge) {
                    Some((source, ..))
                        if !self.taken.loops.classes.has(*row)
                            && self.take_near(source, cancel)? => {}
                    _ => *row = NONE,
                }
            }
            waiting.retain(|(row, _)| *row != NONE);
            self.rehash()?;
        }
        Ok(())
    }

    /// Goes through each component. Once the effort is spent, it takes any loop that a spanning tree gives.
    fn take_rest(&mut self, cancel: &mut CancelCheck) -> Work {
        let mut is_done = Buf::filled(self.taken.complex.slice.vertices, false)?;
        for root in 0..is_done.len() {
            if is_done[root] || self.taken.holes_left() == 0 {
                continue;
            }
            while self.tree.followed <= self.effort && self.take_near(root as u32, cancel)? {}
            let (left, taken) = (self.taken.holes_left(), &mut self.taken);
            self.tree.search(root as u32, NONE, cancel, |tree, closing, cancel| {
                if taken.holes_left() > 0 && taken.lacks(tree, closing, cancel)? {
                    taken.offer(tree.loop_of(closing)?.cycle, cancel)?;
                }
                Ok(false)
            })?;
            self.taken.loops.is_rough |= self.taken.holes_left() < left;
            self.tree.reached.iter().for_each(|&vertex| is_done[vertex as usize] = true);
        }
        Ok(())
    }
}

/// The more checkpoints there are, the less care each gets.
pub(super) fn short_loops(
    complex: &AnnotatedComplex,
    graph: &Graph,
    checkpoints: usize,
    cancel: &mut CancelCheck,
) -> Work<Loops> {
    let slice = &complex.slice;
    let loops = Loops { cycles: Buf::new(), classes: Echelon::new(slice.field), is_rough: false };
    let mut taken = Chosen { complex, loops, verdicts: Map::default() };
    // A general cell can be a loop by itself.
    for edge in
        (0..slice.count(1) as u32).filter(|&edge| slice.boundaries[1].faces(edge).is_empty())
    {
        taken.offer(Buf::copy_of(&[(edge, 1)])?, cancel)?;
    }
    // A small complex can afford to try every vertex, which makes the basis a minimum one.
    let (arcs, betti) = (graph.arc_count(), complex.annotations[1].betti().max(1));
    let allowance = (SPARE / checkpoints).min(1 << 18);
    let spare = match allowance.min(64 * arcs) / betti {
        _ if slice.vertices.saturating_mul(arcs).saturating_mul(betti) <= allowance => usize::MAX,
        // A search, once begun, would go far past this.
        0..LEAST_SPARE => 0,
        share => share,
    };
    let effort = EFFORT[0] * arcs + EFFORT[1] * betti + 2 * allowance;
    let mut finder =
        LoopFinder { graph, tree: PathTree::new(complex, graph)?, taken, spare, effort };
    finder.take_by_length(cancel)?;
    finder.take_near_generators(cancel)?;
    finder.take_rest(cancel)?;
    Ok(finder.taken.loops)
}
