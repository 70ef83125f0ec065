//! Tightening bars that have been found already, from the data that their result has kept.
//!
//! A second engine gets the complexes around those bars, and reports just them, tight. Its representatives may stand in
//! for the old ones, as long as all twins are replaced together: the change of basis is then triangular by blocks.

use super::certify::rewrite;
use super::state::State;
use crate::barcode::{Barcode, Draft, Ends, Form, Store, Timeline};
use crate::builders::Replay;
use crate::complex::name_of_id;
use crate::error::{Result, fail};
use crate::homology::KeyedChain;
use crate::host::{Buf, Reporter, Stage};
use crate::scene::Scene;
use crate::settings::Options;
use crate::tight::{Rewrite, Tightened};
use std::mem::take;
use std::sync::Arc;

/// The bars that there are, and what they were made of.
pub(super) struct Old<'a> {
    pub store: &'a Store,
    pub timeline: &'a Timeline,
    pub scene: &'a Scene,
}

impl Old<'_> {
    /// The ends and the positions of some bars, in order.
    fn sorted(
        store: &Store,
        timeline: &Timeline,
        bars: impl Iterator<Item = usize>,
    ) -> Result<Buf<(Ends, usize)>> {
        let mut all =
            Buf::collect(bars.map(|bar| (timeline.ends(store.records[bar].span()), bar)))?;
        all.sort_unstable();
        Ok(all)
    }

    /// The second engine, for bars up to this dimension. It takes the threads and the like from `options`.
    fn engine(&self, max_dim: Option<usize>, options: &Options) -> Result<State> {
        let mut state = State::new(Options {
            field: self.store.cells.prime,
            max_dim,
            tight: true,
            keep_data: false,
            count_steps: !self.timeline.is_sequence() && !self.store.cells.simplicial,

            threads: options.threads,
            verify: options.verify,
            thresholds: options.thresholds,
            ..Options::default()
        })?;
        state.geometry =
            self.scene.points.clone().filter(|points| points.schedule.complexes_per_frame > 0);
        Ok(state)
    }

    /// A bar of the second engine, in the step indices of the first.
    fn draft(
        &self,
        (new, bar): (&Barcode, usize),
        replay: &Replay,
        reporter: &mut Reporter,
    ) -> Result<Draft> {
        let mut pieces = new.representative(bar, Form::Compact)?;
        let mut draft = Draft::new(new.bar(bar)?.dim, self.store.cells.simplicial);
        let (mut change, mut index) = (KeyedChain::default(), None);
        loop {
            let piece = pieces.next_cycle()?;
            // Complexes that are the same can have one step index.
            let next = piece.map(|piece| self.timeline.moment_of(replay.index(piece.first)));
            if let Some(index) =
                std::mem::replace(&mut index, next).filter(|&index| Some(index) != next)
            {
                let sum = take(&mut change).minus(&KeyedChain::default(), new.field())?;
                sum.terms().try_for_each(|(name, a)| draft.add_name(name, a))?;
                if sum.len() > 0 {
                    draft.close(index)?;
                }
            }
            let Some(piece) = piece else { return Ok(draft) };
            reporter.tick(8 * piece.coefficients.len(), Stage::Finish, 0, 0)?;
            piece
                .simplices()
                .zip(piece.coefficients)
                .try_for_each(|(simplex, &a)| change.push(simplex, a))?;
            piece
                .cells
                .iter()
                .zip(piece.coefficients)
                .try_for_each(|(&id, &a)| change.push(&name_of_id(id), a))?;
        }
    }

    fn find_anew(&self, old: &[(Ends, usize)], engine: &mut State) -> Result<Tightened> {
        let mut chosen = Buf::collect(old.chunk_by(|a, b| a.0 == b.0).map(|twins| twins[0].0))?;
        let replay = Replay::new(engine, (self.scene, &self.store.cells, self.timeline), &chosen)?;
        chosen.iter_mut().for_each(|bar| *bar = replay.ends(*bar));
        chosen.sort_dedup();
        engine.options.chosen = Some(Arc::new(chosen));
        replay.build(engine)?;
        let (found, mut tightened) = (engine.finish()?, Tightened::default());
        let new = Self::sorted(&found.0, &found.0.timeline, 0..found.len())?;
        if !new.iter().map(|bar| bar.0).eq(old.iter().map(|bar| replay.ends(bar.0))) {
            fail!(
                Unavailable,
                "the data that this result has kept does not give its bars: compute it again, or set `tight`"
            );
        }
        for (&(_, record), &(_, bar)) in old.iter().zip(new.iter()) {
            let draft = self.draft((&found, bar), &replay, &mut engine.setup.reporter)?;
            tightened.rewrites.push(Rewrite { record, draft, witness: None })?;
            tightened.rough.extend((!found.is_tight(bar)?).then_some(record))?;
        }
        Ok(tightened)
    }

    /// New representatives for the homology bars at these positions, which include all their twins.
    pub fn tightened(
        &self,
        bars: &[usize],
        options: &Options,
        reporter: &mut Reporter,
    ) -> Result<Tightened> {
        let old = Self::sorted(self.store, self.timeline, bars.iter().copied())?;
        let Some(&(Ends { dim, .. }, _)) = old.last() else { return Ok(Tightened::default()) };
        let mut engine = self.engine(Some(dim.into()), options)?;
        engine.setup.reporter = take(reporter);
        let outcome = self.find_anew(&old, &mut engine);
        *reporter = take(&mut engine.setup.reporter);
        outcome
    }
}

/// See [`Barcode::tighten`].
pub(super) fn tighten(
    barcode: &Barcode,
    bars: Option<&[usize]>,
    options: &Options,
    reporter: &mut Reporter,
) -> Result<Barcode> {
    let (store, timeline) = (&*barcode.0, &barcode.0.timeline);
    bars.unwrap_or_default().iter().try_for_each(|&bar| barcode.record(bar).map(drop))?;
    if !store.has_representatives {
        fail!(Unavailable, "there is nothing to tighten without representatives");
    }
    let span = |bar: usize| store.records[bar].span();
    let has_freedom = |&bar: &usize| !span(bar).boundary && store.has_cycles(span(bar).dim);
    let asked = bars.map_or_else(|| Buf::collect(0..barcode.len()), Buf::copy_of)?;
    let loose =
        asked.iter().copied().filter(|bar| has_freedom(bar) && !store.records[*bar].is_tight());
    let mut chosen = Buf::collect(loose.map(|bar| timeline.ends(span(bar))))?;
    if chosen.is_empty() {
        return Ok(barcode.clone());
    }
    chosen.sort_dedup();
    let is_twin = |&bar: &usize| chosen.binary_search(&timeline.ends(span(bar))).is_ok();
    let twins = Buf::collect((0..barcode.len()).filter(has_freedom).filter(is_twin))?;
    let Tightened { rewrites, rough } =
        Old { store, timeline, scene: &store.legend.scene }.tightened(&twins, options, reporter)?;
    let mut copy = store.copy()?;
    rewrite(&mut copy, &rewrites, reporter)?;
    for (bars, is_tight) in [(&twins, true), (&rough, false)] {
        bars.iter().for_each(|&bar| copy.records[bar] = copy.records[bar].marked(is_tight));
    }
    Ok(Barcode(Arc::new(copy)))
}
