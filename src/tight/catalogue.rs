//! The small cycles of all checkpoints, and the cheapest way that is found to make a class of them.

use super::composites::Composite;
use crate::algebra::{Field, Vector, Zp, add_multiple, scaled};
use crate::homology::Sum;
use crate::host::{Buf, CancelCheck, Halt, Work};
use std::ops::Range;

/// The terms that may be looked at to write one class. Only a class of very many cycles, as in a
/// dense graph, needs more, and it keeps the composites that have been found by then.
const EFFORT: usize = 1 << 18;

pub(super) struct Catalogue {
    pub field: Zp,
    /// The basis cycles of all checkpoints, each in the cell numbers of its own.
    pub cycles: Buf<Vector>,
    /// Empty, or for each of them the number of vertices in its component.
    pub masses: Buf<u32>,
    /// Where each checkpoint's basis cycles begin, and at last where they end.
    starts: Buf<u32>,
    composites: Buf<Composite>,
    /// By basis cycle, as far as there are any, the composites whose classes have it.
    holders: Buf<Buf<Holder>>,
}

#[derive(Clone, Copy)]
struct Holder {
    composite: u32,
    /// Its coefficient of the basis cycle.
    coefficient: u32,
    signature: u64,
}

/// A bit for each basis cycle of a class, to tell quickly that two classes share few.
fn signature(class: &[(u32, u32)]) -> u64 {
    class.iter().fold(0, |bits, term| bits | 1 << (term.0 % 64))
}

/// Multiples of cycles whose sum has some class.
#[derive(Default)]
pub(super) struct Decomposition<'a> {
    pub parts: Buf<(&'a Vector, u32)>,
    /// The terms that it took to find.
    pub work: usize,
    rest: Vector,
}

impl Decomposition<'_> {
    pub fn add_to(&self, field: Zp, sum: &mut Sum) -> Work {
        self.parts
            .iter()
            .try_for_each(|&(cycle, a)| sum.add(field, scaled(field, a, cycle.iter().copied())))
    }

    /// The cells of all parts, as if none cancelled.
    pub fn size(&self) -> usize {
        self.parts.iter().map(|part| part.0.len()).sum()
    }
}

impl Catalogue {
    pub fn new(field: Zp) -> Work<Self> {
        let starts = Buf::copy_of(&[0])?;
        Ok(Self {
            field,
            cycles: Buf::new(),
            masses: Buf::new(),
            starts,
            composites: Buf::new(),
            holders: Buf::new(),
        })
    }

    /// Takes the next checkpoint's cycles, and returns the number that the first of them gets.
    pub fn push(
        &mut self,
        basis: &mut [Vector],
        composites: &mut Buf<Composite>,
        cancel: &mut CancelCheck,
    ) -> Work<u32> {
        let start = self.cycles.len() as u32;
        self.cycles.extend(basis.iter_mut().map(std::mem::take))?;
        self.starts.push(u32::try_from(self.cycles.len()).map_err(|_| Halt::OutOfMemory)?)?;
        while let Some(mut composite) = composites.pop() {
            cancel.check(4 * composite.class.len())?;
            self.holders.grow_with(self.cycles.len(), Buf::new)?;
            composite.class.iter_mut().for_each(|term| term.0 += start);
            let number = self.composites.len() as u32;
            let signature = signature(&composite.class);
            for &(cycle, coefficient) in composite.class.iter() {
                self.holders[cycle as usize].push(Holder {
                    composite: number,
                    coefficient,
                    signature,
                })?;
            }
            self.composites.push(composite)?;
        }
        Ok(start)
    }

    pub fn free(self, cancel: &mut CancelCheck) -> Work {
        cancel.free(self.cycles)?;
        cancel.free(self.composites)?;
        cancel.free(self.holders)
    }

    /// The basis cycles of some checkpoints.
    pub fn range(&self, checkpoints: Range<usize>) -> Range<u32> {
        self.starts[checkpoints.start]..self.starts[checkpoints.end]
    }

    /// The checkpoint of a basis cycle.
    pub fn checkpoint_of(&self, cycle: u32) -> usize {
        self.starts.partition_point(|&start| start <= cycle) - 1
    }

    pub fn has_composites(&self) -> bool {
        !self.composites.is_empty()
    }

    fn holders_of(&self, cycle: u32) -> &[Holder] {
        self.holders.get(cycle as usize).map_or(&[], |holders| holders)
    }

    /// The other basis cycles of the composites that lack only one to be part of a class.
    pub fn leads(&self, class: &[(u32, u32)]) -> impl Iterator<Item = u32> {
        let own = signature(class);
        let holders = class.iter().flat_map(|term| self.holders_of(term.0));
        holders
            .filter(move |holder| (holder.signature & !own).count_ones() <= 1)
            .flat_map(|holder| self.composites[holder.composite as usize].class.iter())
            .map(|term| term.0)
    }

    /// The cells that are saved by taking `a` times a composite out of a class.
    fn saving(&self, class: &[(u32, u32)], composite: &Composite, a: u32) -> i64 {
        let change = |&(cycle, b): &(u32, u32)| {
            let size = self.cycles[cycle as usize].len() as i64;
            match class.binary_search_by_key(&cycle, |term| term.0) {
                Ok(at) if class[at].1 == self.field.mul(a, b) => size,
                Ok(_) => 0,
                Err(_) => -size,
            }
        };
        composite.class.iter().map(change).sum::<i64>() - composite.cycle.len() as i64
    }

    /// The multiple of a composite that saves most in a class, if any saves.
    fn best_composite(
        &self,
        class: &[(u32, u32)],
        work: &mut usize,
        cancel: &mut CancelCheck,
    ) -> Work<Option<(&Composite, u32)>> {
        let mut best = (0, None);
        let all = signature(class);
        let mut unseen = all;
        for &(cycle, own) in class {
            cancel.check(1 + self.holders_of(cycle).len())?;
            *work += self.holders_of(cycle).len() / 4;
            for holder in self.holders_of(cycle) {
                // A composite saves only if the class has most of its cycles. It is tried at the first.
                let shared = holder.signature & all;
                if shared & !unseen != 0 || 2 * shared.count_ones() <= holder.signature.count_ones()
                {
                    continue;
                }
                if *work > EFFORT {
                    return Ok(best.1);
                }
                let composite = &self.composites[holder.composite as usize];
                let a = self.field.div(own, holder.coefficient);
                let saving = self.saving(class, composite, a);
                *work += 2 * composite.class.len();
                cancel.check(composite.class.len())?;
                if saving > best.0 {
                    best = (saving, Some((composite, a)));
                }
            }
            unseen &= !signature(&[(cycle, own)]);
        }
        Ok(best.1)
    }

    /// Writes a class of one checkpoint as the composites that save most, and then basis cycles.
    pub fn decompose<'a>(
        &'a self,
        class: &[(u32, u32)],
        decomposition: &mut Decomposition<'a>,
        cancel: &mut CancelCheck,
    ) -> Work {
        let Decomposition { parts, work, rest } = decomposition;
        parts.clear();
        rest.assign(class)?;
        *work = class.len();
        while let Some((composite, a)) = self.best_composite(rest, work, cancel)? {
            parts.push((&composite.cycle, a))?;
            add_multiple(self.field, rest, self.field.neg(a), &composite.class)?;
        }
        parts.extend(rest.iter().map(|&(cycle, a)| (&self.cycles[cycle as usize], a)))
    }
}
