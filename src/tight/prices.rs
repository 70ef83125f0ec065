//! What a class costs a bar: its cells, times the indices that its checkpoint stands for.

use super::catalogue::{Catalogue, Decomposition};
use super::checkpoints::Checkpoint;
use crate::algebra::{Vector, add_multiple};
use crate::homology::Sum;
use crate::host::{Buf, CancelCheck, Work};

/// The edges of the smallest hole of a clique complex or an image.
const SMALL_LOOP: i64 = 4;
/// The price of a lone vertex. One of a larger component costs a little less.
const VERTEX: i64 = 1 << 20;

/// What is known of the bar in hand at one checkpoint.
#[derive(Default)]
struct CachedClass {
    /// The version of the bar that it is true of.
    version: u64,
    class: Vector,
    size: i64,
}

pub(super) struct Prices<'a> {
    catalogue: &'a Catalogue,
    checkpoints: &'a [Checkpoint],
    /// By basis cycle.
    costs: Buf<i64>,
    /// By checkpoint.
    known: Buf<CachedClass>,
    version: u64,
    decomposition: Decomposition<'a>,
    /// Room for a class at one checkpoint.
    class: Vector,
}

impl<'a> Prices<'a> {
    pub fn new(catalogue: &'a Catalogue, checkpoints: &'a [Checkpoint]) -> Work<Self> {
        let mut costs = Buf::new();
        for (at, checkpoint) in checkpoints.iter().enumerate() {
            let size = |cycle: u32| match catalogue.masses.get(cycle as usize) {
                Some(&mass) => VERTEX - (16.0 * f64::from(mass).log2()) as i64,
                None => catalogue.cycles[cycle as usize].len() as i64,
            };
            let cycles = catalogue.range(at..at + 1);
            costs.extend(cycles.map(|cycle| size(cycle) * checkpoint.weight as i64))?;
        }
        let (known, decomposition) = (Buf::new(), Decomposition::default());
        Ok(Self {
            catalogue,
            checkpoints,
            costs,
            known,
            version: 1,
            decomposition,
            class: Buf::new(),
        })
    }

    /// The number of basis cycles.
    pub fn len(&self) -> usize {
        self.costs.len()
    }

    #[inline]
    pub fn of_cycle(&self, cycle: u32) -> i64 {
        self.costs[cycle as usize]
    }

    pub fn has_composites(&self) -> bool {
        self.catalogue.has_composites()
    }

    /// To be called whenever the bar in hand changes.
    pub fn forget(&mut self) {
        self.version += 1;
    }

    /// Brings what is known of the bar in hand at a checkpoint up to date.
    fn learn(&mut self, own: &Sum, at: usize, work: &mut usize, cancel: &mut CancelCheck) -> Work {
        self.known.grow_with(at + 1, CachedClass::default)?;
        let known = &mut self.known[at];
        let range = self.catalogue.range(at..at + 1);
        if std::mem::replace(&mut known.version, self.version) != self.version {
            *work += range.len();
            known.class.clear();
            known.class.extend(range.map(|at| (at, own.get(at))).filter(|term| term.1 != 0))?;
            self.catalogue.decompose(&known.class, &mut self.decomposition, cancel)?;
            known.size = self.decomposition.size() as i64;
        }
        Ok(())
    }

    /// Adds the basis cycles that would complete a composite, at the checkpoints of those given.
    pub fn add_leads(
        &mut self,
        own: &Sum,
        cycles: &mut Buf<u32>,
        work: &mut usize,
        cancel: &mut CancelCheck,
    ) -> Work {
        let catalogue = self.catalogue;
        let mut checkpoints = Buf::collect(cycles.iter().map(|&at| catalogue.checkpoint_of(at)))?;
        checkpoints.sort_dedup();
        let mut is_listed = Buf::new();
        for &at in checkpoints.iter() {
            self.learn(own, at, work, cancel)?;
            // In a dense graph each comes up thousands of times.
            let range = catalogue.range(at..at + 1);
            is_listed.clear();
            is_listed.resize(range.len(), false)?;
            for cycle in catalogue.leads(&self.known[at].class) {
                cancel.check(1)?;
                *work += 1;
                if !std::mem::replace(&mut is_listed[(cycle - range.start) as usize], true) {
                    cycles.push(cycle)?;
                }
            }
        }
        Ok(())
    }

    /// About the most that the bar in hand can save at a checkpoint that has been learnt.
    fn excess(&self, at: usize) -> i64 {
        (self.known[at].size - SMALL_LOOP).max(0) * self.checkpoints[at].weight as i64
    }

    /// What is saved, with composites, by adding `a` times some terms to the bar in hand. If only
    /// a gain matters, the count ends once the loss is too large to be made good.
    pub fn saving(
        &mut self,
        own: &Sum,
        (a, mut terms): (u32, &[(u32, u32)]),
        must_gain: bool,
        work: &mut usize,
        cancel: &mut CancelCheck,
    ) -> Work<i64> {
        let catalogue = self.catalogue;
        let mut saving = 0;
        let mut excess = 0;
        let (Some(first), Some(last)) = (terms.first(), terms.last()) else { return Ok(0) };
        for at in catalogue.checkpoint_of(first.0)..=catalogue.checkpoint_of(last.0) {
            self.learn(own, at, work, cancel)?;
            excess += self.excess(at);
        }
        while !terms.is_empty() && (!must_gain || saving + excess / 2 >= 0) {
            let at = catalogue.checkpoint_of(terms[0].0);
            let end = catalogue.range(at..at + 1).end;
            let (here, later) = terms.split_at(terms.partition_point(|term| term.0 < end));
            self.class.assign(&self.known[at].class)?;
            add_multiple(catalogue.field, &mut self.class, a, here)?;
            catalogue.decompose(&self.class, &mut self.decomposition, cancel)?;
            let saved = self.known[at].size - self.decomposition.size() as i64;
            saving += saved * self.checkpoints[at].weight as i64;
            excess -= self.excess(at);
            *work += 16 + self.decomposition.work;
            terms = later;
        }
        Ok(saving)
    }
}
