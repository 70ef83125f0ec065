//! Shortening a cycle of any dimension by adding the boundaries of single cofaces.
//!
//! Most gains lie behind moves that gain nothing. So, as in Fiduccia and Mattheyses's heuristic, a
//! run makes the best moves near its first for a while, and is taken back unless it has gained.

use crate::algebra::{Field, Zp, scaled};
use crate::complex::Boundaries;
use crate::homology::Sum;
use crate::host::{Buf, CancelCheck, Heap, Map, Work};
use std::cmp::Reverse;

/// The cost of a cell, beside which the weights that break ties are small.
pub(crate) const CELL: i64 = 1 << 32;

/// The cells that a cycle can move over.
pub(super) trait Surroundings {
    fn field(&self) -> Zp;
    /// The dimension of the cycle.
    fn dim(&self) -> usize;
    /// The boundaries one dimension above it.
    fn boundaries(&self) -> &Boundaries;
    fn cofaces(&self, cell: u32) -> impl Iterator<Item = u32>;
    /// What it takes to find them, beyond their own number.
    fn work_of_cofaces(&self, _cell: u32) -> usize {
        0
    }
    /// What a cell costs, which is about [`CELL`].
    fn price(&self, cell: u32) -> i64;
    /// Whether prices differ so much that the number of cells tells little.
    fn is_weighted(&self) -> bool {
        false
    }
    /// The moves that a run may make without a gain. Simplices offer more moves at each turn, and
    /// cubes must be pushed a whole row at a time.
    fn patience(&self, among_simplices: bool) -> usize {
        if among_simplices { 8 } else { 24 }
    }
    /// Comes before a cell's cofaces are asked for.
    fn open(&mut self, _cell: u32) -> Work {
        Ok(())
    }
}

/// A cycle that changes a few cells at a time.
pub(super) trait MutableCycle {
    fn coefficient(&self, cell: u32) -> u32;
    fn add(&mut self, field: Zp, terms: impl IntoIterator<Item = (u32, u32)>) -> Work;

    /// The multiple of a coface's boundary that is best to add, and what adding it costs, if that
    /// leaves at most `most` cells more.
    #[inline]
    fn best_move(
        &self,
        around: &impl Surroundings,
        coface: u32,
        most: usize,
    ) -> Option<(i64, u32)> {
        let field = around.field();
        let faces = around.boundaries().faces(coface);
        let shared: usize =
            faces.iter().map(|&face| usize::from(self.coefficient(face) != 0)).sum();
        if shared == 0 || faces.len() > 2 * shared + most && !around.is_weighted() {
            return None;
        }
        // Each multiple that cancels some faces, with their price. Large cells have room for a few.
        let (mut multiples, mut gained) = ([(0, 0); 4], 0);
        for (face, b) in around.boundaries().terms(coface) {
            let price = around.price(face);
            match self.coefficient(face) {
                0 => gained += price,
                own => {
                    let a = if field.prime() == 2 { 1 } else { field.cancel(own, b) };
                    if let Some(entry) =
                        multiples.iter_mut().find(|entry| entry.1 == a || entry.1 == 0)
                    {
                        *entry = (entry.0 + price, a);
                    }
                }
            }
        }
        let (lost, a) = multiples.into_iter().max()?;
        (gained - lost < most as i64 * CELL + CELL / 2).then_some((gained - lost, a))
    }
}

/// For a cycle that is worked on alone.
impl MutableCycle for Sum {
    #[inline]
    fn coefficient(&self, cell: u32) -> u32 {
        self.get(cell)
    }

    #[inline]
    fn add(&mut self, field: Zp, terms: impl IntoIterator<Item = (u32, u32)>) -> Work {
        Sum::add(self, field, terms)
    }
}

/// For one of many cycles that are kept at once.
impl MutableCycle for Map<u32, u32> {
    #[inline]
    fn coefficient(&self, cell: u32) -> u32 {
        self.get(cell).copied().unwrap_or(0)
    }

    #[inline]
    fn add(&mut self, field: Zp, terms: impl IntoIterator<Item = (u32, u32)>) -> Work {
        for (cell, a) in terms {
            match field.add(self.remove(cell).unwrap_or(0), a) {
                0 => {}
                sum => self.insert(cell, sum)?,
            }
        }
        Ok(())
    }
}

/// Room for [`improve`](Self::improve) to work in.
#[derive(Default)]
pub(super) struct LocalSearch {
    /// The cofaces that a run is yet to start from, cheapest first.
    seeds: Heap<Reverse<(i64, u32)>>,
    is_seed: Map<u32, ()>,
    /// The moves that may continue the run: cheapest first, and then latest first.
    offers: Heap<(Reverse<i64>, usize, u32)>,
    run: Buf<(u32, u32)>,
}

impl LocalSearch {
    /// Moves `cycle` until no run that starts at these cells, or at one that has changed, gains.
    /// `moved` hears of each coface whose boundary is added, and of the multiple.
    pub fn improve(
        &mut self,
        around: &mut impl Surroundings,
        cycle: &mut impl MutableCycle,
        cells: &[u32],
        moved: &mut impl FnMut(u32, u32) -> Work,
        cancel: &mut CancelCheck,
    ) -> Work {
        self.add_seeds(around, cycle, cells, cancel)?;
        while let Some(Reverse((_, coface))) = self.seeds.pop() {
            self.is_seed.remove(coface);
            self.run_from(around, cycle, coface, moved, cancel)?;
        }
        Ok(())
    }

    /// The cells that the first move of a run may add. That lets a simplex be pushed over any
    /// coface, and a side of a square or an edge of a cube over that.
    fn first_step(around: &impl Surroundings) -> usize {
        around.dim().max(2)
    }

    fn add_seeds(
        &mut self,
        around: &mut impl Surroundings,
        cycle: &impl MutableCycle,
        cells: &[u32],
        cancel: &mut CancelCheck,
    ) -> Work {
        for &cell in cells.iter().filter(|&&cell| cycle.coefficient(cell) != 0) {
            around.open(cell)?;
            cancel.check(around.work_of_cofaces(cell))?;
            for coface in around.cofaces(cell) {
                cancel.check(4)?;
                if self.is_seed.get(coface).is_none()
                    && let Some((cost, _)) =
                        cycle.best_move(around, coface, Self::first_step(around))
                {
                    self.is_seed.insert(coface, ())?;
                    self.seeds.push(Reverse((cost, coface)))?;
                }
            }
        }
        Ok(())
    }

    fn run_from(
        &mut self,
        around: &mut impl Surroundings,
        cycle: &mut impl MutableCycle,
        seed: u32,
        moved: &mut impl FnMut(u32, u32) -> Work,
        cancel: &mut CancelCheck,
    ) -> Work {
        let field = around.field();
        let first = cycle.best_move(around, seed, Self::first_step(around));
        let (mut next, mut spent) = (first.map(|best| (seed, best)), 0);
        self.offers.clear();
        while let Some((coface, (cost, a))) = next {
            cycle.add(field, scaled(field, a, around.boundaries().terms(coface)))?;
            self.run.push((coface, a))?;
            spent += cost;
            if spent < 0 {
                while let Some((coface, a)) = self.run.pop() {
                    moved(coface, a)?;
                    for k in 0..around.boundaries().faces(coface).len() {
                        let face = around.boundaries().faces(coface)[k];
                        self.add_seeds(around, cycle, &[face], cancel)?;
                    }
                }
                return Ok(());
            }
            let is_simplex = around.boundaries().faces(coface).len() <= around.dim() + 2;
            if self.run.len() == around.patience(is_simplex) {
                break;
            }
            next = self.next_move(around, cycle, coface, cancel)?;
        }
        while let Some((coface, a)) = self.run.pop() {
            cycle.add(field, scaled(field, field.neg(a), around.boundaries().terms(coface)))?;
        }
        Ok(())
    }

    /// The best move near the run that adds no cell, now that it has moved over `last`.
    fn next_move(
        &mut self,
        around: &mut impl Surroundings,
        cycle: &impl MutableCycle,
        last: u32,
        cancel: &mut CancelCheck,
    ) -> Work<Option<(u32, (i64, u32))>> {
        for k in 0..around.boundaries().faces(last).len() {
            let face = around.boundaries().faces(last)[k];
            if cycle.coefficient(face) == 0 {
                continue;
            }
            around.open(face)?;
            cancel.check(around.work_of_cofaces(face))?;
            for coface in around.cofaces(face).filter(|&coface| coface != last) {
                cancel.check(4)?;
                if let Some((cost, _)) = cycle.best_move(around, coface, 0) {
                    self.offers.push((Reverse(cost), self.run.len(), coface))?;
                }
            }
        }
        while let Some((_, _, coface)) = self.offers.pop() {
            if self.run.iter().all(|made| made.0 != coface)
                && let Some(best) = cycle.best_move(around, coface, 0)
            {
                return Ok(Some((coface, best)));
            }
        }
        Ok(None)
    }
}
