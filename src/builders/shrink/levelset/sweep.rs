//! Ordinary persistence of a function's sublevel sets, on the critical simplices alone.

use super::gradient::{Flow, Gradient, boundary};
use crate::algebra::{Accumulator, Field, Vector, Zp, scaled};
use crate::builders::levelset::triangulation::Triangulation;
use crate::host::{Buf, CancelCheck, Heap, NONE, Work};

/// One direction, reduced. Rows and columns are positions among the critical simplices.
pub(super) struct Sweep {
    pub gradient: Gradient,
    /// The columns of R = DV, and by row the one that ends there.
    pub reduced: Buf<Vector>,
    pub owner: Buf<u32>,
    /// For each column, the multiples of earlier ones that were added to it. V follows from these.
    added: Buf<Buf<(u32, u32)>>,
}

/// Where a cycle flows to: multiples of critical simplices.
pub(super) fn settle(
    (mesh, field): (&impl Triangulation, Zp),
    gradient: &Gradient,
    cycle: impl Iterator<Item = (u32, u32)>,
    sum: &mut Accumulator<Zp>,
    cancel: &mut CancelCheck,
) -> Work {
    gradient.flow((mesh, field), cycle, 0, |flow| {
        if let Flow::Critical(row, a) = flow {
            sum.add_term(row, a);
        }
        cancel.check(8)
    })
}

impl Sweep {
    pub fn new(
        (mesh, field): (&impl Triangulation, Zp),
        heights: Buf<u32>,
        cancel: &mut CancelCheck,
    ) -> Work<Self> {
        let gradient = Gradient::new(mesh, heights, cancel)?;
        let count = gradient.critical.len();
        let empty = || Buf::collect((0..count).map(|_| Buf::new()));
        let mut reduced = empty()?;
        let mut added = empty()?;
        let mut owner = Buf::filled(count, NONE)?;
        // From the top dimension down, as a column that another ends at would only vanish.
        let mut columns = Buf::collect(0..count)?;
        columns.sort_unstable_by_key(|&column| {
            (std::cmp::Reverse(mesh.vertices(gradient.critical[column].2).len()), column)
        });
        let mut sum = Accumulator::new(field, count)?;
        for &column in columns.iter() {
            if owner[column] != NONE {
                continue;
            }
            settle(
                (mesh, field),
                &gradient,
                boundary((mesh, field), (gradient.critical[column].2, 1)),
                &mut sum,
                cancel,
            )?;
            while let Some((row, lead)) = sum.pivot() {
                let Some(other): Option<&Vector> = reduced.get(owner[row as usize] as usize) else {
                    owner[row as usize] = column as u32;
                    break;
                };
                let a = field.cancel(lead, other[other.len() - 1].1);
                sum.add_terms(a, other.iter().copied());
                added[column].push((owner[row as usize], a))?;
                cancel.check(4 + other.len())?;
            }
            reduced[column] = Buf::collect(sum.take()?.terms())?;
        }
        Ok(Self { gradient, reduced, owner, added })
    }

    pub fn height(&self, column: u32) -> u32 {
        self.gradient.critical[column as usize].0
    }

    /// Whether a column begins a class that never dies.
    pub fn is_essential(&self, column: u32) -> bool {
        self.owner[column as usize] == NONE && self.reduced[column as usize].is_empty()
    }

    /// The chain in the mesh that a sum of columns of V stands for, with what `cycle` sweeps over as
    /// it flows down. Its boundary and `cycle` together lie below `floor`, if the columns are such
    /// that they can. Simplices that lie below `floor` may be left out.
    pub fn chain(
        &self,
        (mesh, field): (&impl Triangulation, Zp),
        columns: &[(u32, u32)],
        cycle: &[(u32, u32)],
        floor: u32,
    ) -> Work<Buf<(u32, u32)>> {
        let (mut pending, mut critical) = (Heap::new(), Buf::new());
        columns.iter().try_for_each(|&term| pending.push(term))?;
        while let Some((column, mut a)) = pending.pop_if(|next| self.height(next.0) >= floor) {
            while let Some(same) = pending.pop_if(|next| next.0 == column) {
                a = field.add(a, same.1);
            }
            if a != 0 {
                critical.push((self.gradient.critical[column as usize].2, a))?;
                scaled(field, a, self.added[column as usize].iter().copied())
                    .try_for_each(|term| pending.push(term))?;
            }
        }
        let mut chain = Buf::copy_of(&critical)?;
        let rim = critical.iter().flat_map(|&term| boundary((mesh, field), term));
        self.gradient.flow((mesh, field), rim.chain(cycle.iter().copied()), floor, |flow| {
            match flow {
                Flow::Across(simplex, a) => chain.push((simplex, a)),
                Flow::Critical(..) => Ok(()),
            }
        })?;
        Ok(chain)
    }
}
