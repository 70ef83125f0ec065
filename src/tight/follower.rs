//! Keeping a cycle short step by step, with only its surroundings in view.
//!
//! The cycle is always the loose one plus the boundary of a chain. When a cell of that chain is
//! deleted, its boundary is taken out again. So the class is right at every index, whatever moves
//! are made. Moves are looked for wherever the cycle has changed or has gained a coface.

use super::history::History;
use super::incidences::Incidences;
use super::input::fewest_cells;
use super::moves::{CELL, LocalSearch, MutableCycle, Surroundings};
use super::total::TotalSize;
use crate::algebra::{Field, Vector, Zp, scaled, sum_terms};
use crate::barcode::{Draft, Link, Span, Timeline};
use crate::complex::{Boundaries, Cells, Spans};
use crate::host::{Buf, CancelCheck, Heap, Map, NONE, Work};
use std::cmp::Reverse;

/// A cell with more cofaces at once is a hub, such as the centre of a star. Trying moves at each of
/// them, whenever it gains another, would take cubic time. A move that gains is also found from the
/// other cells that it shares with the cycle.
const MOST_COFACES: usize = 128;

/// All the steps, as a follower in one dimension reads them.
#[derive(Clone, Copy)]
pub(super) struct Steps<'a> {
    pub cells: &'a Cells,
    pub timeline: &'a Timeline,
    pub history: &'a History,
    pub incidences: &'a Incidences,
}

/// The complex at one index.
#[derive(Clone, Copy)]
struct ComplexAt<'a> {
    steps: Steps<'a>,
    field: Zp,
    dim: usize,
    index: u32,
}

impl ComplexAt<'_> {
    fn cofaces_lives(&self) -> &Spans {
        &self.steps.history.lives[self.dim + 1]
    }

    /// The cofaces of a cell that have been inserted, and those that will be.
    fn cofaces_so_far_and_later(&self, cell: u32) -> (&[u32], &[u32]) {
        let all = self.steps.incidences.of(cell);
        let has_begun = |&coface: &u32| self.cofaces_lives().starts[coface as usize] <= self.index;
        all.split_at(all.partition_point(has_begun))
    }

    /// Of cofaces that have been inserted, those that are still there, the latest first.
    fn still_there(&self, inserted: &[u32]) -> impl Iterator<Item = u32> {
        let is_there = |&coface: &u32| self.index <= self.cofaces_lives().ends[coface as usize];
        inserted.iter().rev().copied().filter(is_there)
    }

    /// The cofaces at which moves are tried: none if the cell is a hub.
    fn cofaces_to_try(&self, cell: u32) -> (&[u32], &[u32]) {
        let (inserted, later) = self.cofaces_so_far_and_later(cell);
        let is_hub =
            inserted.len() > MOST_COFACES && self.still_there(inserted).nth(MOST_COFACES).is_some();
        if is_hub { (&[], &[]) } else { (inserted, later) }
    }
}

impl Surroundings for ComplexAt<'_> {
    fn field(&self) -> Zp {
        self.field
    }

    fn dim(&self) -> usize {
        self.dim
    }

    fn boundaries(&self) -> &Boundaries {
        self.steps.cells.boundaries(self.dim + 1)
    }

    fn cofaces(&self, cell: u32) -> impl Iterator<Item = u32> {
        self.still_there(self.cofaces_to_try(cell).0)
    }

    fn work_of_cofaces(&self, cell: u32) -> usize {
        self.steps.incidences.of(cell).len()
    }

    fn price(&self, _: u32) -> i64 {
        CELL
    }
}

pub(super) struct Follower {
    span: Span,
    field: Zp,
    pub cycle: Map<u32, u32>,
    index: u32,
    /// What happens to the loose cycle, the latest first: its wires, and whole cycles that it
    /// gains or loses.
    wires: Buf<Link>,
    jumps: Buf<(u32, Vector)>,
    /// The index at which a coface is gone, that coface, and the multiple of its boundary to add then.
    undos: Heap<Reverse<(u32, u32, u32)>>,
    /// The index at which a cell of the cycle gains a coface, and that cell.
    new_cofaces: Heap<Reverse<(u32, u32)>>,
    /// The cells to look for moves at, and the index at which to do so.
    unsettled: Buf<u32>,
    due: u32,
    /// What has been added at this index: a wire, and all else.
    wire: Option<Link>,
    change: Buf<(u32, u32)>,
    draft: Draft,
    total: TotalSize,
}

impl Follower {
    /// The jumps must include one at the birth.
    pub fn new(
        cells: &Cells,
        span: Span,
        mut wires: Buf<Link>,
        mut jumps: Buf<(u32, Vector)>,
    ) -> Self {
        wires.sort_unstable_by_key(|link| link.index);
        wires.reverse();
        jumps.sort_unstable_by_key(|jump| Reverse(jump.0));
        Self {
            span,
            field: Zp::new(cells.prime),
            cycle: Map::default(),
            index: span.birth,
            wires,
            jumps,
            undos: Heap::new(),
            new_cofaces: Heap::new(),
            unsettled: Buf::new(),
            due: NONE,
            wire: None,
            change: Buf::new(),
            draft: Draft::new(usize::from(span.dim), cells.simplicial),
            total: TotalSize::default(),
        }
    }

    fn dim(&self) -> usize {
        usize::from(self.span.dim)
    }

    /// Writes down what has changed at the present index, and goes to a later one.
    fn go_to(&mut self, steps: Steps, index: u32) -> Work {
        if index == self.index {
            return Ok(());
        }
        match self.wire.take() {
            Some(wire) if self.change.is_empty() => self.draft.links.push(wire)?,
            wire => {
                if let Some(Link { cell, coefficient, .. }) = wire {
                    self.change.extend(scaled(
                        self.field,
                        coefficient,
                        steps.cells.wire(self.dim() + 1, cell),
                    ))?;
                }
                sum_terms(&mut self.change, self.field.prime(), |a, b| a.cmp(&b));
                if !self.change.is_empty() {
                    self.change.iter().try_for_each(|&(cell, a)| self.draft.add_cell(cell, a))?;
                    self.draft.close(self.index)?;
                    self.change.clear();
                }
            }
        }
        self.total.change(steps.timeline, self.index, self.cycle.len());
        self.index = index;
        Ok(())
    }

    /// Notes that the cycle has gained `a` times the boundary of a coface.
    fn schedule_undo(
        undos: &mut Heap<Reverse<(u32, u32, u32)>>,
        present: &ComplexAt,
        death: u32,
        (coface, a): (u32, u32),
    ) -> Work {
        let end = present.cofaces_lives().ends[coface as usize];
        if end < death {
            undos.push(Reverse((end + 1, coface, present.field.neg(a))))
        } else {
            Ok(())
        }
    }

    fn present<'a>(&self, steps: Steps<'a>) -> ComplexAt<'a> {
        ComplexAt { steps, field: self.field, dim: self.dim(), index: self.index }
    }

    /// Adds the boundary of a chain of the present complex.
    pub fn add_boundary(
        &mut self,
        steps: Steps,
        boundary: &[(u32, u32)],
        chain: impl Iterator<Item = (u32, u32)>,
    ) -> Work {
        let present = self.present(steps);
        chain.into_iter().try_for_each(|term| {
            Self::schedule_undo(&mut self.undos, &present, self.span.death, term)
        })?;
        self.cycle.add(self.field, boundary.iter().copied())?;
        self.change.append(boundary)?;
        boundary.iter().try_for_each(|term| self.await_coface(steps, term.0))
    }

    fn await_coface(&mut self, steps: Steps, cell: u32) -> Work {
        if self.cycle.coefficient(cell) == 0 {
            return Ok(());
        }
        let present = self.present(steps);
        let (_, &[next, ..]) = present.cofaces_to_try(cell) else { return Ok(()) };
        let start = present.cofaces_lives().starts[next as usize];
        if start <= self.span.death {
            self.new_cofaces.push(Reverse((start, cell)))
        } else {
            Ok(())
        }
    }

    /// Makes the changes that the step before the present index forces.
    fn take_step(&mut self, steps: Steps) -> Work {
        let (field, index) = (self.field, self.index);
        // A step deletes one cell, so all the wires of an index are multiples of one.
        let mut wire = Link { index, cell: NONE, coefficient: 0 };
        let mut add =
            |cell, a| (wire.cell, wire.coefficient) = (cell, field.add(wire.coefficient, a));
        while let Some(link) = self.wires.last().copied().filter(|link| link.index == index) {
            self.wires.pop();
            add(link.cell, link.coefficient);
        }
        while let Some(Reverse((_, coface, a))) = self.undos.pop_if(|undos| undos.0.0 == index) {
            add(coface, a);
        }
        if wire.coefficient != 0 {
            let boundaries = steps.cells.boundaries(self.dim() + 1);
            self.cycle.add(field, scaled(field, wire.coefficient, boundaries.terms(wire.cell)))?;
            self.unsettled.append(boundaries.faces(wire.cell))?;
            self.wire = Some(wire);
        }
        while let Some((_, jump)) = self.jumps.last().filter(|jump| jump.0 == index) {
            self.cycle.add(field, jump.iter().copied())?;
            self.change.append(jump)?;
            self.unsettled.extend(jump.iter().map(|term| term.0))?;
            self.jumps.pop();
        }
        while let Some(Reverse((_, cell))) =
            self.new_cofaces.pop_if(|new_coface| new_coface.0.0 == index)
        {
            self.unsettled.push(cell)?;
        }
        Ok(())
    }

    fn settle(
        &mut self,
        steps: Steps,
        local_search: &mut LocalSearch,
        cancel: &mut CancelCheck,
    ) -> Work {
        let present = self.present(steps);
        let mut cells = std::mem::take(&mut self.unsettled);
        cells.retain(|cell| self.cycle.coefficient(*cell) != 0);
        cells.sort_dedup();
        if self.cycle.len() > fewest_cells(self.span, steps.cells.simplicial) {
            let Self { cycle, undos, change, span, .. } = &mut *self;
            let mut gained = Buf::new();
            let moved = &mut |coface, a| {
                change.extend(scaled(present.field, a, present.boundaries().terms(coface)))?;
                gained.append(present.boundaries().faces(coface))?;
                Self::schedule_undo(undos, &present, span.death, (coface, a))
            };
            local_search.improve(&mut { present }, cycle, &cells, moved, cancel)?;
            cells.append(&gained)?;
            cells.sort_dedup();
            cells.iter().try_for_each(|&cell| self.await_coface(steps, cell))?;
        }
        cells.clear();
        (self.unsettled, self.due) = (cells, NONE);
        Ok(())
    }

    /// Takes all the steps up to an index.
    pub fn advance(
        &mut self,
        steps: Steps,
        end: u32,
        local_search: &mut LocalSearch,
        cancel: &mut CancelCheck,
    ) -> Work {
        loop {
            let coming = [
                self.wires.last().map(|link| link.index),
                self.jumps.last().map(|jump| jump.0),
                self.undos.peek().map(|undos| undos.0.0),
                self.new_cofaces.peek().map(|new_coface| new_coface.0.0),
            ];
            let next = coming.into_iter().flatten().fold(self.due, u32::min);
            if next > end {
                return self.go_to(steps, end);
            }
            cancel.check(16)?;
            self.go_to(steps, next)?;
            self.take_step(steps)?;
            // Moves in the middle of a time or of a complex would be seen by no one.
            if self.due == NONE && !self.unsettled.is_empty() {
                self.due = steps.timeline.next_moment(next);
            }
            if self.due == next {
                self.settle(steps, local_search, cancel)?;
            }
        }
    }

    pub fn finish(
        mut self,
        steps: Steps,
        local_search: &mut LocalSearch,
        cancel: &mut CancelCheck,
    ) -> Work<(Draft, TotalSize)> {
        self.advance(steps, self.span.death, local_search, cancel)?;
        self.go_to(steps, self.span.death + 1)?;
        Ok((self.draft, self.total.end(steps.timeline, self.span)))
    }
}
