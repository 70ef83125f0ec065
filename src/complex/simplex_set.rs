//! Sets of simplices that are not yet a complex.

use super::Names;
use crate::error::{Result, fail};
use crate::host::{Buf, Table, Work, hash_words};
use crate::limits::MAX_CLOSURE_VERTICES;

#[inline]
fn is_listed(table: &Table<u32>, names: &Names, simplex: &[u32]) -> bool {
    table.find(hash_words(simplex), |&number| names.of(number).iter().eq(simplex)).is_some()
}

/// A set of simplices, by dimension and then in order of arrival.
#[derive(Default)]
pub(crate) struct SimplexSet(Buf<(Names, Table<u32>)>);

impl SimplexSet {
    /// Refuses a simplex that has too many faces to be added for the caller.
    pub fn check_closure(simplex: &[u32]) -> Result<()> {
        if simplex.len() > MAX_CLOSURE_VERTICES {
            let len = simplex.len();
            fail!(Limit, "faces are added for at most {MAX_CLOSURE_VERTICES} vertices, not {len}");
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|(_, table)| table.len()).sum()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[u32]> {
        self.0.iter().flat_map(|(names, _)| names.iter())
    }

    pub fn contains(&self, simplex: &[u32]) -> bool {
        let layer = self.0.get(simplex.len() - 1);
        layer.is_some_and(|(names, table)| is_listed(table, names, simplex))
    }

    /// Returns whether the simplex is new.
    pub fn add(&mut self, simplex: &[u32]) -> Work<bool> {
        while self.0.len() < simplex.len() {
            self.0.push((Names::new(self.0.len(), true), Table::default()))?;
        }
        let (names, table) = &mut self.0[simplex.len() - 1];
        let is_new = !is_listed(table, names, simplex);
        if is_new {
            let number = names.push(simplex)?;
            table.insert(hash_words(simplex), number, |&other| hash_words(names.of(other)))?;
        }
        Ok(is_new)
    }

    /// Adds the faces that are `wanted`, and theirs in turn.
    pub fn close(&mut self, mut wanted: impl FnMut(&[u32]) -> Work<bool>) -> Work {
        let mut face = Buf::new();
        for dim in (1..self.0.len()).rev() {
            for number in 0..self.0[dim].1.len() as u32 {
                for k in (0..=dim).rev() {
                    face.assign(self.0[dim].0.of(number))?;
                    face.remove(k);
                    if wanted(&face)? {
                        self.add(&face)?;
                    }
                }
            }
        }
        Ok(())
    }
}
