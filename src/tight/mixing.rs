//! The choice of bars to add to one another.
//!
//! Each bar is known at its checkpoints as a sum of small basis cycles, and costs what those cost.
//! A bar takes on any other that it may, for as long as that makes it cheaper.

use crate::algebra::{Field, Zp};
use crate::barcode::Span;
use crate::homology::{Sum, Vector, add_multiple, scaled};
use crate::host::{Buf, NONE, Pulse, Work};
use std::ops::Range;

/// In each sweep over the bars, the most others that are tried for one basis cycle. At first very
/// many hold it, and the cheapest few are enough.
const HOLDERS: [usize; 4] = [3, 8, 16, 16];
/// The most additions that cost which are tried for one bar.
const DETOURS: usize = 32;
/// The terms that may be looked at, for each that there is and besides. Detours get a quarter.
const EFFORT: (usize, usize) = (96, 1 << 25);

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

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It is reported, and is to be tightened.
    Wanted,
    /// It is reported as it is.
    Fixed,
    /// It is not reported, and changes only to be of more use to others.
    Helper,
}

pub(super) struct Mixture {
    /// The bar, in indices that tell apart only what the caller can see.
    pub span: Span,
    /// The basis cycles of its checkpoints, and its class in them.
    pub range: Range<u32>,
    pub class: Vector,
    /// The original representatives that it is the sum of, by their positions among the mixtures.
    pub parts: Vector,
    pub role: Role,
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
    /// The class of the bar whose turn it is, and the multiples of others that it has gained.
    own: Sum,
    added: Buf<(usize, u32)>,
    /// By bar, whether it is among the offers in hand.
    is_offered: Buf<bool>,
    holders: usize,
    work: usize,
}

impl Mixer<'_> {
    fn list(&mut self, cycle: u32, bar: usize) -> Work {
        self.entries.push((bar as u32, self.latest[cycle as usize]))?;
        self.latest[cycle as usize] = self.entries.len() as u32 - 1;
        Ok(())
    }

    /// Makes the lists anew, with the first bars of `order` where searches begin.
    fn list_all(&mut self, order: &[usize], pulse: &mut Pulse) -> Work {
        self.entries.clear();
        self.latest.fill(NONE);
        for &bar in order.iter().rev() {
            pulse.tick(self.bars[bar].class.len())?;
            (0..self.bars[bar].class.len())
                .try_for_each(|at| self.list(self.bars[bar].class[at].0, bar))?;
        }
        Ok(())
    }

    /// The best multiple of another bar to add to the one in hand, or 0 if none cancels anything,
    /// and what that saves.
    fn saving(&mut self, bar: usize, other: usize) -> (i64, u32) {
        let (terms, mut multiples, mut gained) =
            (self.bars[other].class_in(&self.bars[bar].range), [(0, 0); 8], 0);
        self.work += 8 + terms.len();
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

    /// Adds a multiple of another bar to the class in hand, and appends the basis cycles of that.
    fn add(&mut self, bar: usize, (other, a): (usize, u32), cycles: &mut Buf<u32>) -> Work {
        let terms = self.bars[other].class_in(&self.bars[bar].range);
        cycles.extend(terms.iter().map(|term| term.0))?;
        self.own.add(self.field, scaled(self.field, a, terms.iter().copied()))
    }

    /// The bars that may be added to the one in hand and share one of these basis cycles with it,
    /// each with what that saves, the best first.
    fn offers(&mut self, bar: usize, cycles: &[u32], pulse: &mut Pulse) -> Work<Buf<(i64, usize)>> {
        let (mut offers, before) = (Buf::new(), self.work);
        for &cycle in cycles.iter().filter(|&&cycle| self.own.get(cycle) != 0) {
            let entry = |at: u32| self.entries.get(at as usize);
            for entry in
                std::iter::successors(entry(self.latest[cycle as usize]), |last| entry(last.1))
                    .take(self.holders)
            {
                let other = entry.0 as usize;
                self.work += 1;
                if other != bar && !std::mem::replace(&mut self.is_offered[other], true) {
                    offers.push((0, other))?;
                }
            }
        }
        offers.retain(|(saving, other)| {
            self.is_offered[*other] = false;
            let may = may_be_added(self.bars[*other].span, self.bars[bar].span);
            may.then(|| self.saving(bar, *other))
                .inspect(|best| *saving = best.0)
                .is_some_and(|best| best.1 != 0)
        });
        offers.sort_unstable_by_key(|&(saving, other)| (-saving, other));
        pulse.tick(self.work - before).map(|()| offers)
    }

    /// Adds all that make the bar in hand cheaper, but for one, and returns what that has saved.
    /// Only those that share one of `cycles`, or one that is gained on the way, can.
    fn descend(
        &mut self,
        bar: usize,
        mut cycles: Buf<u32>,
        barred: usize,
        pulse: &mut Pulse,
    ) -> Work<i64> {
        let mut saved = 0;
        while !cycles.is_empty() {
            let offers = self.offers(bar, &std::mem::take(&mut cycles), pulse)?;
            for &(_, other) in
                offers.iter().take_while(|offer| offer.0 > 0).filter(|offer| offer.1 != barred)
            {
                if let (saving @ 1.., a) = self.saving(bar, other) {
                    self.add(bar, (other, a), &mut cycles)?;
                    self.added.push((other, a))?;
                    saved += saving;
                }
            }
        }
        Ok(saved)
    }

    /// Makes an addition that may cost and then descends, and takes all back unless it has saved.
    fn try_detour(&mut self, bar: usize, other: usize, pulse: &mut Pulse) -> Work {
        let ((saving, a @ 1..), mark, mut cycles) =
            (self.saving(bar, other), self.added.len(), Buf::new())
        else {
            return Ok(());
        };
        self.add(bar, (other, a), &mut cycles)?;
        self.added.push((other, a))?;
        if saving + self.descend(bar, cycles, other, pulse)? <= 0 {
            while let Some((other, a)) =
                (self.added.len() > mark).then(|| self.added.pop()).flatten()
            {
                self.add(bar, (other, self.field.neg(a)), &mut Buf::new())?;
            }
        }
        Ok(())
    }

    /// Makes one bar cheaper, and returns whether it could.
    fn improve(&mut self, bar: usize, takes_detours: bool, pulse: &mut Pulse) -> Work<bool> {
        let before = std::mem::take(&mut self.bars[bar].class);
        self.own.add(self.field, before.iter().copied())?;
        let cycles = Buf::collect(before.iter().map(|term| term.0))?;
        if takes_detours {
            let offers = self.offers(bar, &cycles, pulse)?;
            offers
                .iter()
                .take(DETOURS)
                .try_for_each(|offer| self.try_detour(bar, offer.1, pulse))?;
        } else {
            self.descend(bar, cycles, bar, pulse)?;
        }
        let (class, has_changed) = (self.own.take()?, !self.added.is_empty());
        for &(cycle, _) in class.iter().filter(|_| has_changed) {
            if before.binary_search_by_key(&cycle, |term| term.0).is_err() {
                self.list(cycle, bar)?;
            }
        }
        self.bars[bar].class = class;
        while let Some((other, a)) = self.added.pop() {
            // A part of the other bar comes along only if it lives where both do.
            let [own, others] = [bar, other].map(|at| self.bars[at].span);
            let meets = |part: &(u32, u32)| {
                let span = self.bars[part.0 as usize].span;
                span.birth <= own.death.min(others.death)
                    && own.birth.max(others.birth) <= span.death
            };
            let parts = Buf::collect(self.bars[other].parts.iter().copied().filter(meets))?;
            self.work += parts.len() + self.bars[bar].parts.len();
            add_multiple(self.field, &mut self.bars[bar].parts, a, &parts)?;
        }
        Ok(has_changed)
    }
}

/// Makes the bars cheaper. Those that are not reported take part, as a cheap bar is a finer tool.
pub(super) fn mix(field: Zp, bars: &mut [Mixture], costs: &[i64], pulse: &mut Pulse) -> Work {
    let mut order = Buf::collect(0..bars.len())?;
    order.sort_unstable_by_key(|&bar| (bars[bar].class.len(), bar));
    let effort = EFFORT.0 * bars.iter().map(|bar| bar.class.len()).sum::<usize>() + EFFORT.1;
    let mut mixer = Mixer {
        field,
        latest: Buf::filled(costs.len(), NONE)?,
        is_offered: Buf::filled(bars.len(), false)?,
        bars,
        costs,
        entries: Buf::new(),
        own: Sum::default(),
        added: Buf::new(),
        holders: 0,
        work: 0,
    };
    // Detours cost too much while there is still an easy way down. The longest bars get them first.
    for (takes_detours, effort) in [(false, effort), (true, effort / 4)] {
        mixer.work = 0;
        for &holders in &HOLDERS[if takes_detours { 2 } else { 0 }..] {
            mixer.holders = holders;
            mixer.list_all(&order, pulse)?;
            let mut has_changed = false;
            for turn in 0..order.len() {
                let bar = order[if takes_detours { order.len() - 1 - turn } else { turn }];
                let role = mixer.bars[bar].role;
                if mixer.work < effort
                    && (role == Role::Wanted || role == Role::Helper && !takes_detours)
                {
                    has_changed |= mixer.improve(bar, takes_detours, pulse)?;
                }
            }
            if !has_changed && holders == HOLDERS[3] {
                break;
            }
        }
    }
    Ok(())
}
