//! Changes of more than one simplex: closures, stars and snapshots.

use super::state::State;
use super::{Half, Join};
use crate::complex::{SimplexSet, sorted};
use crate::error::{Result, fail};
use crate::host::Buf;

impl State {
    pub fn insert_with_faces(&mut self, vertices: &[u32]) -> Result<()> {
        self.unshrink()?;
        let mut missing = SimplexSet::default();
        let planned = sorted(vertices, |simplex| {
            SimplexSet::check_closure(simplex)?;
            if self.complex.find(simplex).is_none() {
                missing.add(simplex)?;
            }
            missing.close(|face| self.poll(16).map(|()| self.complex.find(face).is_none()))?;
            self.timeline.check_room(missing.len())
        });
        planned.map_err(|error| self.refusal_of(error, "insert", vertices))?;
        self.insert_all(&missing)
    }

    fn insert_all(&mut self, simplices: &SimplexSet) -> Result<()> {
        simplices.iter().try_for_each(|simplex| self.insert(simplex))
    }

    fn delete_all(&mut self, simplices: &SimplexSet) -> Result<()> {
        simplices.iter().rev().try_for_each(|simplex| self.delete(simplex))
    }

    pub fn delete_with_cofaces(&mut self, vertices: &[u32]) -> Result<()> {
        self.unshrink()?;
        let mut star = SimplexSet::default();
        let planned = sorted(vertices, |simplex| {
            let Some(cell) = self.complex.find(simplex) else {
                fail!(NotPresent, "it is not in the complex");
            };
            for &(dim, cell) in self.complex.star(simplex.len() - 1, cell)?.iter() {
                star.add(self.complex.cells.layers[dim].names.of(cell))?;
            }
            self.timeline.check_room(star.len())
        });
        planned.map_err(|error| self.refusal_of(error, "delete", vertices))?;
        self.delete_all(&star)
    }

    pub fn snapshot<S: AsRef<[u32]>>(
        &mut self,
        simplices: impl IntoIterator<Item = S>,
        join: Join,
        time: Option<f64>,
    ) -> Result<()> {
        self.unshrink()?;
        let planned = self.plan_snapshot(simplices, join, time);
        let (entering, leaving) =
            planned.map_err(|error| self.refusal(error, "take a snapshot"))?;
        let before = self.timeline.is_sequence().then(|| self.timeline.time_now());
        join.lead(self, before, time, |state, half| match half {
            Half::Insertions => state.insert_all(&entering),
            Half::Deletions => state.delete_all(&leaving),
        })
    }

    /// The simplices that enter and those that leave. All that can refuse a snapshot is here.
    fn plan_snapshot<S: AsRef<[u32]>>(
        &mut self,
        simplices: impl IntoIterator<Item = S>,
        join: Join,
        time: Option<f64>,
    ) -> Result<(SimplexSet, SimplexSet)> {
        self.timeline.check_complexes(2)?;
        time.map_or(Ok(()), |time| self.timeline.check_time(time))?;
        self.complex.admit(0, true)?;
        let (mut all, mut entering, mut leaving) =
            <(SimplexSet, SimplexSet, SimplexSet)>::default();
        for (number, simplex) in simplices.into_iter().enumerate() {
            self.poll(16)?;
            let add = |simplex: &[u32]| {
                SimplexSet::check_closure(simplex).and_then(|()| Ok(all.add(simplex)?))
            };
            sorted(simplex.as_ref(), add)
                .map_err(|error| error.at(format_args!("simplex {number}")))?;
        }
        all.close(|_| self.poll(16).map(|()| true))?;
        for simplex in all.iter() {
            self.poll(16)?;
            if self.complex.find(simplex).is_none() {
                entering.add(simplex)?;
            }
        }
        for dim in 0..self.complex.cells.layers.len() {
            let living: Buf<u32> = self.complex.living(dim)?;
            for &cell in living.iter() {
                self.poll(16)?;
                let simplex = self.complex.cells.layers[dim].names.of(cell);
                if !all.contains(simplex) {
                    leaving.add(simplex)?;
                }
            }
        }
        if let (Join::Nested, Some(new), Some(gone)) =
            (join, entering.iter().next(), leaving.iter().next())
        {
            fail!(
                NotNested,
                "it gains {new:?} and loses {gone:?}: join it by union or intersection"
            );
        }
        self.timeline.check_room(entering.len() + leaving.len())?;
        Ok((entering, leaving))
    }
}
