//! The choice of bars to add to one another.
//!
//! Each bar is known at its checkpoints as a sum of small basis cycles, and costs what those cost.
//! A bar takes on any other that it may, for as long as that makes it cheaper. At the end, loops
//! around several holes (`composites`) are priced too.

use super::mixture::{Mixture, Role, may_be_added};
use super::prices::Prices;
use crate::algebra::{Field, Zp, add_multiple, scaled};
use crate::homology::Sum;
use crate::host::{Buf, CancelCheck, NONE, Work};

/// In each sweep over the bars, the most others that are tried for one basis cycle. At first very
/// many hold it, and the cheapest few are enough.
const HOLDERS: [usize; 4] = [3, 8, 16, 16];
/// A *detour* is an addition that makes a bar larger, in the hope that the next ones more than make up for it.
/// At most this many are tried for one bar.
const DETOURS: usize = 32;
/// The budget in terms looked at: the first number for each term of the input, plus the second. Detours get a quarter.
const EFFORT: (usize, usize) = (96, 1 << 25);

/// The detours and the budget of the last round, which prices classes with [composites](super::composites).
const COMPOSITE_DETOURS: usize = 16;
const COMPOSITE_EFFORT: usize = 1 << 27;

struct Mixer<'a, 'c> {
    field: Zp,
    bars: &'a mut [Mixture],
    prices: Prices<'c>,
    /// Whether prices take loops around several holes into account, which is slow.
    uses_composites: bool,
    /// By basis cycle, its latest entry. An entry is a bar that has held the cycle, and the entry before.
    latest: Buf<u32>,
    entries: Buf<(u32, u32)>,
    /// The class of the bar whose turn it is, and the multiples of others that it has gained.
    own: Sum,
    added: Buf<(usize, u32)>,
    /// By bar, whether it is among the offers in hand.
    is_offered: Buf<bool>,
    /// Whether an addition that costs has been made on trial. Only good leads are followed then.
    is_on_detour: bool,
    holders: usize,
    work: usize,
    checked_work: usize,
}

impl Mixer<'_, '_> {
    /// Lets the caller cancel, after the work that has been counted since the last time.
    fn check(&mut self, cancel: &mut CancelCheck) -> Work {
        let before = std::mem::replace(&mut self.checked_work, self.work);
        cancel.check(16 + self.work.saturating_sub(before))
    }

    /// In a dense graph one bar alone has work for many minutes, so this is asked at every offer.
    fn has_spent_effort(&self) -> bool {
        self.uses_composites && self.work >= COMPOSITE_EFFORT
    }

    fn list(&mut self, cycle: u32, bar: usize) -> Work {
        self.entries.push((bar as u32, self.latest[cycle as usize]))?;
        self.latest[cycle as usize] = self.entries.len() as u32 - 1;
        Ok(())
    }

    /// Makes the lists anew, with the first bars of `order` where searches begin.
    fn list_all(&mut self, order: &[usize], cancel: &mut CancelCheck) -> Work {
        self.entries.clear();
        self.latest.fill(NONE);
        for &bar in order.iter().rev() {
            cancel.check(self.bars[bar].class.len())?;
            (0..self.bars[bar].class.len())
                .try_for_each(|at| self.list(self.bars[bar].class[at].0, bar))?;
        }
        Ok(())
    }

    /// The best multiple of another bar to add to the one in hand, or 0 if none cancels anything,
    /// and what that saves.
    fn saving_in_basis(&mut self, bar: usize, other: usize) -> (i64, u32) {
        let terms = self.bars[other].class_in(&self.bars[bar].range);
        let mut multiples = [(0, 0); 8];
        let mut gained = 0;
        self.work += 8 + terms.len();
        for &(cycle, b) in terms {
            let cost = self.prices.of_cycle(cycle);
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

    /// The best multiple of another bar to add to the one in hand, or 0, and what that saves.
    fn saving(&mut self, bar: usize, other: usize, cancel: &mut CancelCheck) -> Work<(i64, u32)> {
        self.check(cancel)?;
        if self.has_spent_effort() {
            return Ok((0, 0));
        }
        let in_basis = self.saving_in_basis(bar, other);
        if !self.uses_composites || self.is_on_detour && in_basis.1 == 0 {
            return Ok(in_basis);
        }
        // A bar that cancels nothing can still complete a composite, with either sign.
        let terms = self.bars[other].class_in(&self.bars[bar].range);
        let mut best = None;
        let multiples = match in_basis.1 {
            0 => &[1, self.field.neg(1)][..if self.field.prime() == 2 { 1 } else { 2 }],
            a => &[a],
        };
        for &a in multiples.iter().filter(|_| !terms.is_empty()) {
            let saving = self.prices.saving(
                &self.own,
                (a, terms),
                self.is_on_detour,
                &mut self.work,
                cancel,
            )?;
            best = best.max(Some((saving, a)));
        }
        Ok(best.unwrap_or((0, 0)))
    }

    /// Those of these basis cycles that the class in hand has, and those that would complete a composite.
    fn leads(&mut self, cycles: &[u32], cancel: &mut CancelCheck) -> Work<Buf<u32>> {
        let mut leads = Buf::collect(cycles.iter().copied().filter(|&at| self.own.get(at) != 0))?;
        if self.uses_composites && !self.is_on_detour {
            self.work += leads.len();
            self.prices.add_leads(&self.own, &mut leads, &mut self.work, cancel)?;
            leads.sort_dedup();
        }
        Ok(leads)
    }

    /// Adds a multiple of another bar to the class in hand, and appends the basis cycles of that.
    fn add(&mut self, bar: usize, (other, a): (usize, u32), cycles: &mut Buf<u32>) -> Work {
        let terms = self.bars[other].class_in(&self.bars[bar].range);
        cycles.extend(terms.iter().map(|term| term.0))?;
        self.prices.forget();
        self.own.add(self.field, scaled(self.field, a, terms.iter().copied()))
    }

    /// The bars that may be added to the one in hand and share one of these basis cycles with it,
    /// each with what that saves, the best first.
    fn offers(
        &mut self,
        bar: usize,
        cycles: &[u32],
        cancel: &mut CancelCheck,
    ) -> Work<Buf<(i64, usize)>> {
        let mut others = Buf::new();
        let mut offers = Buf::new();
        for &cycle in self.leads(cycles, cancel)?.iter() {
            let entry = |at: u32| self.entries.get(at as usize);
            for entry in
                std::iter::successors(entry(self.latest[cycle as usize]), |last| entry(last.1))
                    .take(self.holders)
            {
                let other = entry.0 as usize;
                self.work += 1;
                if other != bar && !std::mem::replace(&mut self.is_offered[other], true) {
                    others.push(other)?;
                }
            }
        }
        for &other in others.iter() {
            self.is_offered[other] = false;
            if may_be_added(self.bars[other].span, self.bars[bar].span)
                && let (saving, 1..) = self.saving(bar, other, cancel)?
            {
                offers.push((saving, other))?;
            }
        }
        offers.sort_unstable_by_key(|&(saving, other)| (-saving, other));
        self.check(cancel).map(|()| offers)
    }

    /// Adds all that make the bar in hand cheaper, but for one, and returns what that has saved.
    /// Only those that share one of `cycles`, or one that is gained on the way, can.
    fn descend(
        &mut self,
        bar: usize,
        mut cycles: Buf<u32>,
        barred: usize,
        cancel: &mut CancelCheck,
    ) -> Work<i64> {
        let mut saved = 0;
        while !cycles.is_empty() {
            let offers = self.offers(bar, &std::mem::take(&mut cycles), cancel)?;
            for &(_, other) in
                offers.iter().take_while(|offer| offer.0 > 0).filter(|offer| offer.1 != barred)
            {
                if let (saving @ 1.., a) = self.saving(bar, other, cancel)? {
                    self.add(bar, (other, a), &mut cycles)?;
                    self.added.push((other, a))?;
                    saved += saving;
                }
            }
        }
        Ok(saved)
    }

    /// Makes an addition that may cost and then descends, and takes all back unless it has saved.
    fn try_detour(&mut self, bar: usize, other: usize, cancel: &mut CancelCheck) -> Work {
        let (saving, a @ 1..) = self.saving(bar, other, cancel)? else { return Ok(()) };
        let added_before = self.added.len();
        let mut cycles = Buf::new();
        self.add(bar, (other, a), &mut cycles)?;
        self.added.push((other, a))?;
        self.is_on_detour = true;
        let saved = self.descend(bar, cycles, other, cancel)?;
        self.is_on_detour = false;
        if saving + saved <= 0 {
            while self.added.len() > added_before
                && let Some((other, a)) = self.added.pop()
            {
                self.add(bar, (other, self.field.neg(a)), &mut Buf::new())?;
            }
        }
        Ok(())
    }

    /// Makes one bar cheaper, and returns whether it could.
    fn improve(&mut self, bar: usize, takes_detours: bool, cancel: &mut CancelCheck) -> Work<bool> {
        let before = std::mem::take(&mut self.bars[bar].class);
        self.own.add(self.field, before.iter().copied())?;
        self.prices.forget();
        let cycles = Buf::collect(before.iter().map(|term| term.0))?;
        if takes_detours {
            let offers = self.offers(bar, &cycles, cancel)?;
            offers
                .iter()
                .take(if self.uses_composites { COMPOSITE_DETOURS } else { DETOURS })
                .try_for_each(|offer| self.try_detour(bar, offer.1, cancel))?;
        } else {
            self.descend(bar, cycles, bar, cancel)?;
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
            cancel.check(self.bars[other].parts.len() + self.bars[bar].parts.len())?;
        }
        Ok(has_changed)
    }

    /// Sweeps over the bars at the prices of their basis cycles. Those that are not reported take
    /// part, as a cheap bar is a finer tool.
    fn mix_in_basis(&mut self, cancel: &mut CancelCheck) -> Work {
        let order = self.by_terms()?;
        let terms = self.bars.iter().map(|bar| bar.class.len()).sum::<usize>();
        let effort = EFFORT.0 * terms + EFFORT.1;
        // Detours cost too much while there is still an easy way down. The longest bars get them first.
        for (takes_detours, effort) in [(false, effort), (true, effort / 4)] {
            self.work = 0;
            for &holders in &HOLDERS[if takes_detours { 2 } else { 0 }..] {
                self.holders = holders;
                self.list_all(&order, cancel)?;
                let mut has_changed = false;
                for turn in 0..order.len() {
                    let bar = order[if takes_detours { order.len() - 1 - turn } else { turn }];
                    let role = self.bars[bar].role;
                    if self.work < effort
                        && (role == Role::Wanted || role == Role::Helper && !takes_detours)
                    {
                        has_changed |= self.improve(bar, takes_detours, cancel)?;
                    }
                }
                if !has_changed && holders == HOLDERS[3] {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Goes on with composites, from the longest bar down for as long as the effort lasts.
    fn mix_with_composites(&mut self, cancel: &mut CancelCheck) -> Work {
        let is_wanted =
            |&bar: &usize| self.bars[bar].role == Role::Wanted && self.bars[bar].span.dim == 1;
        let mut wanted = Buf::collect((0..self.bars.len()).filter(is_wanted))?;
        wanted.sort_unstable_by_key(|&bar| {
            (self.bars[bar].span.death - self.bars[bar].span.birth, bar)
        });
        (self.uses_composites, self.work) = (true, 0);
        for takes_detours in [false, true] {
            self.list_all(&self.by_terms()?, cancel)?;
            for &bar in wanted.iter().rev() {
                while !self.has_spent_effort() && self.improve(bar, takes_detours, cancel)? {}
            }
        }
        Ok(())
    }

    /// The bars, those with the fewest basis cycles first.
    fn by_terms(&self) -> Work<Buf<usize>> {
        let mut order = Buf::collect(0..self.bars.len())?;
        order.sort_unstable_by_key(|&bar| (self.bars[bar].class.len(), bar));
        Ok(order)
    }
}

/// Makes the bars cheaper.
pub(super) fn mix(
    field: Zp,
    bars: &mut [Mixture],
    prices: Prices,
    cancel: &mut CancelCheck,
) -> Work {
    let mut mixer = Mixer {
        field,
        latest: Buf::filled(prices.len(), NONE)?,
        is_offered: Buf::filled(bars.len(), false)?,
        bars,
        prices,
        uses_composites: false,
        entries: Buf::new(),
        own: Sum::default(),
        added: Buf::new(),
        is_on_detour: false,
        holders: 0,
        work: 0,
        checked_work: 0,
    };
    mixer.mix_in_basis(cancel)?;
    if mixer.prices.has_composites() {
        mixer.mix_with_composites(cancel)?;
    }
    Ok(())
}
