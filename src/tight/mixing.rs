//! The choice of bars to add to one another.
//!
//! Each bar is known at its checkpoints as a sum of small basis cycles, and costs what those cost.
//! A bar takes on any other that it may, for as long as that makes it cheaper.

use crate::algebra::{Field, Zp};
use crate::barcode::Span;
use crate::homology::{Sum, Vector, add_multiple, scaled};
use crate::host::{Buf, NONE, Pulse, Work};
use std::ops::Range;

/// The most times that every bar gets its turn.
const SWEEPS: usize = 4;
/// The most bars that are tried for one basis cycle.
const HOLDERS: usize = 64;

/// Whether the representative of `other` may be added to that of `bar` where both live: it must
/// come first, or be level, in the order of births and in that of deaths.
fn may_be_added(other: Span, bar: Span) -> bool {
    use std::cmp::Ordering::*;
    let by_birth = match other.birth.cmp(&bar.birth) {
        Less => bar.born_by_insertion,
        Equal => true,
        Greater => !other.born_by_insertion,
    };
    let by_death = match other.death.cmp(&bar.death) {
        Less => other.died_by_insertion == Some(true),
        Equal => true,
        Greater => bar.died_by_insertion != Some(true),
    };
    by_birth && by_death
}

pub(super) struct Mixture {
    /// The bar, in indices that tell apart only what the caller can see.
    pub span: Span,
    /// The basis cycles of its checkpoints, and its class in them.
    pub range: Range<u32>,
    pub class: Vector,
    /// The original representatives that it is the sum of, by their positions among the mixtures.
    pub parts: Vector,
    pub may_change: bool,
}

impl Mixture {
    /// Whether anything has been added to it, given its own position.
    pub fn is_mixed(&self, own: usize) -> bool {
        self.parts[..] != [(own as u32, 1)]
    }

    pub fn class_in(&self, range: &Range<u32>) -> &[(u32, u32)] {
        let before = |end: u32| self.class.partition_point(|term| term.0 < end);
        &self.class[before(range.start)..before(range.end)]
    }
}

struct Mixer<'a> {
    field: Zp,
    bars: &'a mut [Mixture],
    /// By basis cycle.
    costs: &'a [i64],
    /// By basis cycle, its latest entry. An entry is a bar that has held the cycle, and the entry before.
    latest: Buf<u32>,
    entries: Buf<(u32, u32)>,
    /// The class of the bar whose turn it is.
    own: Sum,
}

impl Mixer<'_> {
    fn list(&mut self, cycle: u32, bar: u32) -> Work {
        self.entries.push((bar, self.latest[cycle as usize]))?;
        self.latest[cycle as usize] = self.entries.len() as u32 - 1;
        Ok(())
    }

    /// The best multiple of these terms to add to the class in hand, and what that saves.
    fn saving(&self, terms: &[(u32, u32)]) -> (i64, u32) {
        let (mut multiples, mut gained) = ([(0, 0); 8], 0);
        for &(cycle, b) in terms {
            let cost = self.costs[cycle as usize];
            match self.own.get(cycle) {
                0 => gained += cost,
                own => {
                    let a = self.field.cancel(own, b);
                    if let Some(entry) =
                        multiples.iter_mut().find(|entry| entry.1 == a || entry.1 == 0)
                    {
                        *entry = (entry.0 + cost, a);
                    }
                }
            }
        }
        multiples.into_iter().max().map_or((0, 0), |(lost, a)| (lost - gained, a))
    }

    /// Adds `a` times one bar to another.
    fn add(&mut self, bar: usize, a: u32, other: usize) -> Work {
        let terms = Buf::copy_of(self.bars[other].class_in(&self.bars[bar].range))?;
        self.own.add(self.field, scaled(self.field, a, terms.iter().copied()))?;
        let [own, others] = [bar, other].map(|at| self.bars[at].span);
        let (birth, death) = (own.birth.max(others.birth), own.death.min(others.death));
        let meets = |part: &(u32, u32)| {
            let span = self.bars[part.0 as usize].span;
            span.birth <= death && birth <= span.death
        };
        let parts = Buf::collect(self.bars[other].parts.iter().copied().filter(meets))?;
        add_multiple(self.field, &mut self.bars[bar].parts, a, &parts)
    }

    /// Adds to a bar those that share a basis cycle with it and make it cheaper. Returns whether
    /// there were any.
    fn improve(&mut self, bar: usize, pulse: &mut Pulse) -> Work<bool> {
        let (span, range, mut others) =
            (self.bars[bar].span, self.bars[bar].range.clone(), Buf::new());
        for &(cycle, _) in self.bars[bar].class.iter() {
            let entry = |at: u32| self.entries.get(at as usize);
            let holders =
                std::iter::successors(entry(self.latest[cycle as usize]), |last| entry(last.1));
            let may = |&other: &usize| other != bar && may_be_added(self.bars[other].span, span);
            others.extend(holders.map(|entry| entry.0 as usize).take(HOLDERS).filter(may))?;
            pulse.tick(HOLDERS)?;
        }
        others.sort_dedup();
        self.own.add(self.field, self.bars[bar].class.iter().copied())?;
        let mut offers = Buf::new();
        for &other in others.iter() {
            let terms = self.bars[other].class_in(&range);
            pulse.tick(4 + terms.len())?;
            offers.extend(Some((self.saving(terms).0, other)).filter(|offer| offer.0 > 0))?;
        }
        offers.sort_unstable();
        for &(_, other) in offers.iter().rev() {
            let terms = self.bars[other].class_in(&range);
            pulse.tick(4 + terms.len())?;
            if let (1.., a) = self.saving(terms) {
                self.add(bar, a, other)?;
            }
        }
        let class = self.own.take()?;
        for &(cycle, _) in class.iter().filter(|_| !offers.is_empty()) {
            if self.bars[bar].class.binary_search_by_key(&cycle, |term| term.0).is_err() {
                self.list(cycle, bar as u32)?;
            }
        }
        self.bars[bar].class = class;
        Ok(!offers.is_empty())
    }
}

/// Makes the bars cheaper. Those that are not reported take part, as a cheap bar is a finer tool.
pub(super) fn mix(field: Zp, bars: &mut [Mixture], costs: &[i64], pulse: &mut Pulse) -> Work {
    let mut order = Buf::collect(0..bars.len())?;
    order.sort_unstable_by_key(|&bar| (bars[bar].class.len(), bar));
    let latest = Buf::filled(costs.len(), NONE)?;
    let mut mixer = Mixer { field, bars, costs, latest, entries: Buf::new(), own: Sum::default() };
    for _ in 0..SWEEPS {
        // The lists are made anew, with the cheapest bars where searches begin.
        mixer.entries.clear();
        mixer.latest.fill(NONE);
        for &bar in order.iter().rev() {
            pulse.tick(mixer.bars[bar].class.len())?;
            for at in 0..mixer.bars[bar].class.len() {
                mixer.list(mixer.bars[bar].class[at].0, bar as u32)?;
            }
        }
        let mut has_changed = false;
        for &bar in order.iter() {
            while mixer.bars[bar].may_change && mixer.improve(bar, pulse)? {
                has_changed = true;
            }
        }
        if !has_changed {
            break;
        }
    }
    Ok(())
}
