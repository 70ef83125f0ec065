//! The steps from the current complex to a given one.

use super::state::State;
use super::unfinished::Transition;
use crate::complex::{SimplexSet, each_face, sort_vertices, sorted};
use crate::error::{Result, fail};
use crate::filtration::{Half, Origin, Sink};
use crate::host::{Buf, hash_of, hash_words};
use crate::limits::{MAX_CLOSURE_VERTICES, MAX_DIM};
use crate::settings::{Join, Settings, Use};

impl State {
    pub fn snapshot<S: AsRef<[u32]>>(
        &mut self,
        simplices: impl IntoIterator<Item = S>,
        time: Option<f64>,
        settings: &Settings,
    ) -> Result<()> {
        self.prepare()?;
        settings.check_for(&[Use::Snapshot])?;
        let Settings { join, top_dim, .. } = *settings;
        let refusal = |state: &Self, error| state.refusal(error, "take a snapshot");
        let (all, capped) =
            self.closure(simplices, top_dim).map_err(|error| refusal(self, error))?;
        let sum = all.iter().map(hash_words).fold(0, u64::wrapping_add);
        let hash = hash_of(&(sum, join as u8, time.map(f64::to_bits)));
        if let Some(plan) = self.snapshot.take().filter(|_| self.was_stopped_in(Origin::Snapshot)) {
            let is_same = plan.hash == hash;
            self.follow(plan)?;
            if is_same {
                return Ok(());
            }
        }
        let plan =
            self.plan((all, capped), (join, time, hash)).map_err(|error| refusal(self, error))?;
        // Bars of the top dimension would only show where the complex was cut off.
        if let Some(top_dim) = top_dim.filter(|_| self.setup.options.max_dim.is_none()) {
            self.options.max_dim = Some(self.options.highest_dim().min(top_dim.saturating_sub(1)));
        }
        self.follow(plan)
    }

    fn follow(&mut self, plan: Transition) -> Result<()> {
        let capped = self.capped.take();
        let outcome = self.journaled(|state| {
            state.announce(Origin::Snapshot)?;
            plan.join.lead(state, plan.before, plan.time, |state, half| match half {
                Half::Insertions => plan.entering.iter().try_for_each(|s| Sink::insert(state, s)),
                Half::Deletions => {
                    plan.leaving.iter().rev().try_for_each(|s| Sink::delete(state, s))
                }
            })
        });
        if self.was_stopped_in(Origin::Snapshot) {
            self.snapshot = Some(plan);
        } else if outcome.is_err() {
            self.capped = capped;
        } else if plan.capped.len() > 0 {
            self.capped = Some(plan.capped);
        }
        outcome
    }

    /// Inserts the faces that the last snapshot left out, as a single step may need any of them.
    #[inline(always)]
    pub fn complete_snapshot_faces(&mut self) -> Result<()> {
        if self.capped.is_some() { self.insert_capped_faces() } else { Ok(()) }
    }

    #[cold]
    fn insert_capped_faces(&mut self) -> Result<()> {
        let Some(capped) = self.capped.take() else { return Ok(()) };
        let outcome = capped.iter().try_for_each(|simplex| self.insert_with_faces(simplex));
        outcome.inspect_err(|_| self.capped = Some(capped))
    }

    /// The simplices with all their faces up to a dimension, and those to be completed on demand.
    fn closure<S: AsRef<[u32]>>(
        &mut self,
        simplices: impl IntoIterator<Item = S>,
        top_dim: Option<usize>,
    ) -> Result<(SimplexSet, SimplexSet)> {
        self.complex.admit(0, true)?;
        // Higher faces cannot change a reported bar.
        let enough = self.options.max_dim.map(|dim| dim.min(MAX_DIM) + 1);
        let most = top_dim.or(enough).map_or(usize::MAX, |dim| dim.saturating_add(1));
        let mut all = SimplexSet::default();
        let mut capped = SimplexSet::default();
        let mut simplex = Buf::new();
        for (number, given) in simplices.into_iter().enumerate() {
            self.poll(16)?;
            let given = given.as_ref();
            let is_small = given.len() <= MAX_CLOSURE_VERTICES;
            let mut add = || {
                if given.len() <= most {
                    return sorted(given, |simplex| {
                        SimplexSet::check_closure(simplex)?;
                        Ok(all.add(simplex).map(drop)?)
                    });
                }
                simplex.assign(given)?;
                sort_vertices(&mut simplex)?;
                SimplexSet::check_closure(&simplex[..most])?;
                if is_small && top_dim.is_none() {
                    capped.add(&simplex)?;
                }
                each_face(&simplex, most, |face| Ok(self.poll(16).and(all.add(face)).map(drop)?))
            };
            add().map_err(|error| error.at(format_args!("simplex {number}")))?;
        }
        all.close(|_| self.poll(16).map(|()| true))?;
        Ok((all, capped))
    }

    /// Finds the simplices that enter and those that leave. Nothing can refuse them after this.
    fn plan(
        &mut self,
        (all, capped): (SimplexSet, SimplexSet),
        (join, time, hash): (Join, Option<f64>, u64),
    ) -> Result<Transition> {
        self.timeline.check_complexes(2)?;
        time.map_or(Ok(()), |time| self.timeline.check_time(time))?;
        let mut entering = SimplexSet::default();
        let mut leaving = SimplexSet::default();
        for simplex in all.iter() {
            self.poll(16)?;
            if self.complex.find(simplex)?.is_none() {
                entering.add(simplex)?;
            }
        }
        for dim in 0..self.complex.cells.layers.len() {
            for &cell in self.complex.living(dim)?.iter() {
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
        let before = self.timeline.is_sequence().then(|| self.timeline.time_now());
        Ok(Transition { entering, leaving, join, before, time, hash, capped })
    }
}
