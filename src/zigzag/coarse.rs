//! Changes of more than one simplex: closures and stars.

use super::state::State;
use crate::complex::Action;
use crate::complex::{SimplexSet, sorted};
use crate::error::{Result, fail};

impl State {
    pub fn insert_with_faces(&mut self, vertices: &[u32]) -> Result<()> {
        self.prepare()?;
        self.complete_snapshot_faces()?;
        let mut missing = SimplexSet::default();
        let planned = sorted(vertices, |simplex| {
            SimplexSet::check_closure(simplex)?;
            if self.complex.find(simplex)?.is_none() {
                missing.add(simplex)?;
            }
            missing.close(|face| {
                self.poll(16).and_then(|()| Ok(self.complex.find(face)?.is_none()))
            })?;
            self.timeline.check_room(missing.len())
        });
        planned.map_err(|error| self.refusal(error, Action { inserts: true, vertices }))?;
        missing.iter().try_for_each(|simplex| self.insert(simplex))
    }

    pub fn delete_with_cofaces(&mut self, vertices: &[u32]) -> Result<()> {
        self.prepare()?;
        self.complete_snapshot_faces()?;
        let mut star = SimplexSet::default();
        let planned = sorted(vertices, |simplex| {
            let Some(cell) = self.complex.find(simplex)? else {
                fail!(NotPresent, "it is not in the complex");
            };
            for &(dim, cell) in self.complex.star(simplex.len() - 1, cell)?.iter() {
                star.add(self.complex.cells.layers[dim].names.of(cell))?;
            }
            self.timeline.check_room(star.len())
        });
        planned.map_err(|error| self.refusal(error, Action { inserts: false, vertices }))?;
        star.iter().rev().try_for_each(|simplex| self.delete(simplex))
    }
}
