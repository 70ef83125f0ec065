//! The bars of the level sets, from extended persistence (Carlsson, de Silva and Morozov).
//!
//! Each bar has a chain in the mesh whose boundary lies outside the bar's range of values. Where a
//! level in that range cuts the chain, there is the bar's cycle.

use super::sweep::{Sweep, settle};
use crate::algebra::{Accumulator, Field, Vector, Zp, add_multiple, scaled, sum_terms};
use crate::builders::levelset::triangulation::Triangulation;
use crate::host::{Buf, CancelCheck, NONE, Work};

/// A bar between the vertices of two ranks, and the columns of V that its chain is made of.
pub(super) struct LevelBar {
    pub dim: usize,
    pub low: u32,
    pub high: u32,
    /// Whether it lives in the level set at `low`, and in that at `high`.
    pub is_closed: [bool; 2],
    up: Vector,
    down: Vector,
}

/// The sweep from the lowest vertex up, and the one from the highest down.
pub(super) struct Sweeps {
    pub up: Sweep,
    pub down: Sweep,
}

impl Sweeps {
    /// A height of one sweep as a height of the other.
    fn flipped(&self, height: u32) -> u32 {
        self.up.gradient.heights.len() as u32 - 1 - height
    }

    pub fn chain(&self, space: (&impl Triangulation, Zp), bar: &LevelBar) -> Work<Buf<(u32, u32)>> {
        let below_top = self.flipped(bar.high) + 1;
        match bar.is_closed {
            // What fills a cycle from above, or from below.
            [true, false] => self.up.chain(space, &bar.up, &[], bar.low + 1),
            [false, true] => self.down.chain(space, &bar.down, &[], below_top),
            // A cycle of the mesh, or what it sweeps over on its way from the bottom to the top.
            [false, false] => self.up.chain(space, &bar.up, &[], 0),
            [true, true] => self.down.chain(
                space,
                &bar.down,
                &self.up.chain(space, &bar.up, &[], 0)?,
                below_top,
            ),
        }
    }

    /// All the bars that live between two vertices.
    pub fn bars(
        &self,
        space: (&impl Triangulation, Zp),
        cancel: &mut CancelCheck,
    ) -> Work<Buf<LevelBar>> {
        let mut bars = Buf::new();
        for (sweep, is_up) in [(&self.up, true), (&self.down, false)] {
            for (row, &column) in (0..).zip(sweep.owner.iter()).filter(|entry| *entry.1 != NONE) {
                cancel.check(8)?;
                let dim = space.0.vertices(sweep.gradient.critical[row as usize].2).len() - 1;
                let birth = sweep.height(row);
                let death = sweep.height(column);
                let own = Buf::copy_of(&[(column, 1)])?;
                let (low, high, up, down) = match is_up {
                    true => (birth, death, own, Buf::new()),
                    false => (self.flipped(death), self.flipped(birth), Buf::new(), own),
                };
                bars.push(LevelBar { dim, low, high, is_closed: [is_up, !is_up], up, down })?;
            }
        }
        self.add_essential(space, &mut bars, cancel)?;
        bars.retain(|bar| bar.low < bar.high);
        Ok(bars)
    }

    /// Pairs each class of the whole mesh, where it first appears from below, with where it first
    /// appears from above.
    fn add_essential(
        &self,
        space: (&impl Triangulation, Zp),
        bars: &mut Buf<LevelBar>,
        cancel: &mut CancelCheck,
    ) -> Work {
        let (Self { up, down }, field) = (self, space.1);
        let mut sum = Accumulator::new(field, down.owner.len())?;
        // By row of the downward sweep, the bar whose cycle ends there, and that cycle.
        let mut taken = Buf::collect(down.owner.iter().map(|_| None::<(usize, Vector)>))?;
        for column in (0..up.owner.len() as u32).filter(|&column| up.is_essential(column)) {
            let mut from_below = Buf::copy_of(&[(column, 1)])?;
            let mut from_above = Buf::new();
            let cycle = up.chain(space, &from_below, &[], 0)?;
            settle(space, &down.gradient, cycle.iter().copied(), &mut sum, cancel)?;
            let row = loop {
                let (row, lead) = sum.pivot().expect("the classes are independent");
                let (owner, earlier) = (down.owner[row as usize], &taken[row as usize]);
                let Some(other) =
                    earlier.as_ref().map(|earlier| &earlier.1).or(down.reduced.get(owner as usize))
                else {
                    break row;
                };
                let a = field.cancel(lead, other[other.len() - 1].1);
                sum.add_terms(a, other.iter().copied());
                cancel.check(4 + other.len())?;
                match *earlier {
                    Some((bar, _)) => {
                        add_multiple(field, &mut from_below, a, &bars[bar].up)?;
                        from_above.extend(scaled(field, a, bars[bar].down.iter().copied()))?;
                    }
                    None => from_above.push((owner, a))?,
                }
            };
            sum_terms(&mut from_above, field.prime(), |a, b| a.cmp(&b));
            taken[row as usize] = Some((bars.len(), Buf::collect(sum.take()?.terms())?));
            let (first, last) = (up.height(column), self.flipped(down.height(row)));
            let dim = space.0.vertices(up.gradient.critical[column as usize].2).len() - 1;
            // A cycle that is complete from above only below where it is from below is cut by the
            // levels between, one dimension down.
            let dim = dim - usize::from(last < first);
            let is_closed = [first <= last; 2];
            bars.push(LevelBar {
                dim,
                low: first.min(last),
                high: first.max(last),
                is_closed,
                up: from_below,
                down: from_above,
            })?;
        }
        Ok(())
    }
}
