//! Bundles with their prefix folded: only the wires from a bar's birth on are listed.

use crate::algebra::Field;
use crate::host::{Buf, SmallBuf, Work};

/// A wire in a bundle: from `index` on, the cycle gains `coefficient` times the boundary of `cell`,
/// or times the chain that `cell` stands for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Link {
    pub index: u32,
    pub cell: u32,
    pub coefficient: u32,
}

/// Links by rising index. An index has one wire. Most bundles have only the one of their birth.
#[derive(Default)]
pub(crate) struct Bundle(pub SmallBuf<Link, 2>);

impl Bundle {
    /// The links at `index` and later.
    #[inline]
    pub fn from(&self, index: u32) -> &[Link] {
        &self.0[self.0.partition_point(|link| link.index < index)..]
    }

    pub fn forget_before(&mut self, index: u32) -> Work {
        self.0.splice(0..self.0.len() - self.from(index).len(), &[])
    }

    /// `self += a other`, at a cost that leaves out the links before those of `other`.
    #[inline]
    pub fn add(&mut self, field: impl Field, a: u32, other: &[Link], sum: &mut Buf<Link>) -> Work {
        let Some(first) = other.first() else { return Ok(()) };
        let mut own = self.from(first.index);
        let untouched = self.0.len() - own.len();
        sum.clear();
        for link in other {
            while let Some(&earlier) = own.first().filter(|own| own.index < link.index) {
                sum.push(earlier)?;
                own = &own[1..];
            }
            let mut coefficient = field.mul(a, link.coefficient);
            if let Some(same) = own.first().filter(|own| own.index == link.index) {
                coefficient = field.add(coefficient, same.coefficient);
                own = &own[1..];
            }
            if coefficient != 0 {
                sum.push(Link { coefficient, ..*link })?;
            }
        }
        sum.append(own)?;
        self.0.splice(untouched..self.0.len(), sum)
    }

    /// Follows a renumbering of the cells whose boundaries are the wires.
    pub fn renumber(&mut self, renumbering: &[u32]) {
        self.0.iter_mut().for_each(|link| link.cell = renumbering[link.cell as usize]);
    }
}
