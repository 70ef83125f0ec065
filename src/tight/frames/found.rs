//! The bars of one dimension as sums of small cycles, in either of two ways.

use super::relations;
use super::stops::Stops;
use crate::algebra::Vector;
use crate::barcode::Span;
use crate::error::Result;
use crate::homology::{Intervals, Sum};
use crate::host::{Buf, CancelCheck, Work, Workers};
use crate::tight::annotated::AnnotatedComplex;
use crate::tight::catalogue::Catalogue;
use crate::tight::checkpoints::Checkpoints;
use crate::tight::input::Input;
use crate::tight::mixing::mix;
use crate::tight::mixture::{Mixture, Role};
use crate::tight::prices::Prices;
use crate::tight::survey::{SurveyedBar, survey};
use std::ops::Range;

/// A bar's ends, where stop k has the index 2k + 1 and the peak before it 2k. Twins have the same.
pub(super) type Ends = (u32, u32);

pub(super) fn ends(life: &Range<usize>, span: Span) -> Ends {
    let died_by_insertion = span.died_by_insertion == Some(true);
    (
        2 * life.start as u32 + u32::from(!span.born_by_insertion),
        2 * life.end as u32 - u32::from(died_by_insertion),
    )
}

/// A sum of more small cycles than this, at an average stop, is long.
const LONG_SUM: usize = 3;

/// A wanted bar before others are added to it.
struct Before {
    ends: Ends,
    bar: usize,
    life: Range<usize>,
    class: Vector,
}

pub(super) struct Found {
    pub catalogue: Catalogue,
    pub mixtures: Buf<Mixture>,
    /// By mixture, the position in the result of a bar whose loose cycles have its classes.
    pub records: Buf<Option<usize>>,
    /// The positions and the stops of those that are to be written.
    pub wanted: Buf<(usize, Range<usize>)>,
    /// The ends of those for which the search was cut short.
    pub rough: Buf<Ends>,
}

impl Found {
    fn of(catalogue: Catalogue) -> Self {
        Self {
            catalogue,
            mixtures: Buf::new(),
            records: Buf::new(),
            wanted: Buf::new(),
            rough: Buf::new(),
        }
    }

    /// Of `span`, only the dimension and the kinds of the ends are read.
    fn push(
        &mut self,
        (life, span): (Range<usize>, Span),
        class: Vector,
        is_rough: bool,
        wanted: &[Ends],
    ) -> Work {
        let own @ (birth, death) = ends(&life, span);
        let is_wanted = wanted.binary_search(&own).is_ok();
        self.wanted.extend(is_wanted.then(|| (self.mixtures.len(), life.clone())))?;
        self.rough.extend((is_wanted && is_rough).then_some(own))?;
        self.mixtures.push(Mixture {
            span: Span { birth, death, ..span },
            range: self.catalogue.range(life),
            class,
            parts: Buf::new(),
            role: if is_wanted { Role::Wanted } else { Role::Helper },
        })
    }

    /// Writes the loose cycles in the small ones. They lie near their features, which is a good start for adding bars.
    fn from_loose(
        (input, dim): (&Input, u8),
        stops: &Stops,
        wanted: &[Ends],
        workers: &mut Workers,
    ) -> Work<Self> {
        let spans = input.store.records.iter().map(|record| record.span()).enumerate();
        let seen = spans.filter(|&(_, span)| span.dim == dim && input.is_seen(span));
        let bars = seen
            .map(|(record, span)| SurveyedBar::new(record, span, stops.checkpoints.within(span)));
        let mut bars = Buf::collect(bars.filter(|bar| !bar.checkpoints.is_empty()))?;
        let mut found = Self::of(survey(input, &stops.checkpoints, &mut bars, workers)?);
        for SurveyedBar { record, span, checkpoints, class, is_rough } in bars.iter_mut() {
            found.records.push(Some(*record))?;
            found.push((checkpoints.clone(), *span), std::mem::take(class), *is_rough, wanted)?;
        }
        Ok(found)
    }

    /// Finds the bars anew from the relations between the small cycles. In a crystal, each loose cycle would be a sum
    /// of hundreds, and here most bars are a single one from the start.
    fn anew(
        (input, dim): (&Input, u8),
        stops: &Stops,
        wanted: &[Ends],
        workers: &mut Workers,
    ) -> Result<Self> {
        let relations::Survey { catalogue, mut transitions, is_rough } =
            relations::survey(input, dim.into(), stops, workers)?;
        let transitions = transitions.iter_mut().map(|transition| Ok(std::mem::take(transition)));
        let what = (input.store.cells.prime, dim == 0);
        let mut bars = Intervals::new(what, transitions, (true, input.thresholds), workers)?;
        let mut found = Self::of(catalogue);
        workers.alone(|cancel| {
            (0..bars.len()).try_for_each(|number| {
                let (bar, class) = (bars.bar(number), bars.class(number)?);
                cancel.check(16 + 4 * class.len())?;
                let (born_by_insertion, died_by_insertion) =
                    (bar.born_by_insertion, Some(bar.died_by_insertion));
                let span = Span { dim, born_by_insertion, died_by_insertion, ..Span::default() };
                let life = bar.birth as usize..bar.death as usize + 1;
                let is_rough = is_rough[life.clone()].contains(&true);
                found.records.push(None)?;
                found.push((life, span), class, is_rough, wanted)
            })
        })?;
        Ok(found)
    }

    /// Whether the sums of some twins have stayed long, and are not priced far below their loose cycles. Prices overlook
    /// what cancels.
    fn are_doubtful(
        &self,
        (input, stops): (&Input, &Checkpoints),
        twins: &[Before],
        sum: &mut Sum,
        cancel: &mut CancelCheck,
    ) -> Work<bool> {
        let (catalogue, mixtures) =
            (&self.catalogue, twins.iter().map(|twin| &self.mixtures[twin.bar]));
        let terms = mixtures.clone().flat_map(|mixture| mixture.class.iter());
        if self.mixtures[twins[0].bar].span.dim == 0
            || terms.clone().count() <= LONG_SUM * twins.len() * twins[0].life.len()
        {
            return Ok(false);
        }
        let mut loose = 0;
        for record in twins.iter().filter_map(|twin| self.records[twin.bar]) {
            loose += input.loose_total(record, sum, cancel)?.by_index;
        }
        let price = |&(cycle, _): &(u32, u32)| {
            u128::from(stops.all[catalogue.checkpoint_of(cycle)].weight)
                * catalogue.cycles[cycle as usize].len() as u128
        };
        Ok(4 * terms.map(price).sum::<u128>() > 3 * loose)
    }

    /// Adds bars to one another. Twins for which that may not have paid are wanted again, as they were.
    /// Returns the position of each such copy's original.
    pub fn mix(
        &mut self,
        input: &Input,
        stops: &Checkpoints,
        workers: &mut Workers,
    ) -> Work<Buf<usize>> {
        let mut before = Buf::new();
        for (bar, life) in
            self.wanted.iter().filter(|bar| self.mixtures[bar.0].role == Role::Wanted)
        {
            let Mixture { span, class, .. } = &self.mixtures[*bar];
            let ends = (span.birth, span.death);
            before.push(Before {
                ends,
                bar: *bar,
                life: life.clone(),
                class: Buf::copy_of(class)?,
            })?;
        }
        // In a single complex, the basis is the answer.
        if before.is_empty() || stops.all.len() == 1 {
            return Ok(Buf::new());
        }
        let prices = Prices::new(&self.catalogue, &stops.all)?;
        workers.alone(|cancel| mix(self.catalogue.field, &mut self.mixtures, prices, cancel))?;
        before.retain(|own| own.class != self.mixtures[own.bar].class);
        before.sort_unstable_by_key(|own| (own.ends, own.bar));
        let (mut originals, mut sum) = (Buf::new(), Sum::default());
        for twins in before.chunk_by_mut(|a, b| a.ends == b.ends) {
            let is_doubtful = workers
                .alone(|cancel| self.are_doubtful((input, stops), twins, &mut sum, cancel))?;
            for Before { bar, life, class, .. } in twins {
                let record = self.records[*bar].take();
                let Mixture { span, range, role, .. } = &self.mixtures[*bar];
                if is_doubtful {
                    let copy = Mixture {
                        span: *span,
                        range: range.clone(),
                        class: std::mem::take(class),
                        parts: Buf::new(),
                        role: *role,
                    };
                    self.wanted.push((self.mixtures.len(), life.clone()))?;
                    self.mixtures.push(copy)?;
                    self.records.push(record)?;
                    originals.push(*bar)?;
                }
            }
        }
        Ok(originals)
    }

    /// `wanted` has the ends of the bars that are to be written, in order.
    pub fn new(
        (input, dim): (&Input, u8),
        stops: &Stops,
        wanted: &[Ends],
        workers: &mut Workers,
    ) -> Result<Self> {
        let all = &stops.checkpoints.all;
        // Components are related by union-find, and the loose cycles of images would have to be written first.
        if dim == 0 || all.len() == 1 || input.store.deferred.is_some() {
            return Self::anew((input, dim), stops, wanted, workers);
        }
        let sample = workers.alone(|cancel| {
            AnnotatedComplex::new(input, all[all.len() / 2].index, 1 << dim, cancel)
        })?;
        if sample.annotations[usize::from(dim)].betti() <= input.thresholds.many_holes
            || !sample.is_crowded(dim.into())
        {
            return Ok(Self::from_loose((input, dim), stops, wanted, workers)?);
        }
        let mut found = Self::anew((input, dim), stops, wanted, workers)?;
        // The effort goes to the few that are not a single small cycle throughout.
        let is_single = |bar: &&mut Mixture| {
            bar.class.len() as u32 == bar.span.death.div_ceil(2) - bar.span.birth / 2
        };
        found.mixtures.iter_mut().filter(is_single).for_each(|bar| bar.role = Role::Fixed);
        // Where those are nearly all, the rest are sums that cancel down to a small cycle, and adding more would spoil that.
        let singles =
            found.mixtures.iter().filter(|bar| bar.role == Role::Fixed).map(|bar| bar.class.len());
        if 4 * singles.sum::<usize>() >= 3 * found.catalogue.cycles.len() {
            found.mixtures.iter_mut().for_each(|bar| bar.role = Role::Fixed);
        }
        Ok(found)
    }
}
