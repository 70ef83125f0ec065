//! The search for the vertices that dominate an edge, at all the stations of a block at once.
//!
//! A block's stations fall into at most 32 *buckets*, each a bit of a mask. Where a bucket has more
//! than one station, an edge counts as dominated in it only if one vertex does that throughout.

use super::neighbours::Lists;
use crate::host::{Buf, Work};

/// The buckets in which an edge is there at some station, and those in which it is at all.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Presence {
    pub ever: u32,
    pub always: u32,
}

/// A neighbour, with one life of the edge to it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Adjacent {
    pub vertex: u32,
    pub presence: Presence,
}

/// The other vertices are sent to this many slots that nothing reads, so that scans need no test.
/// With a single one, each write would wait for the last.
const SPARE: usize = 16;

/// Whether a list is so much longer than another that scanning it would not pay. An edge at a hub
/// then stays, and a hub dominates no edge between its leaves.
pub(super) fn is_far_longer(long: usize, short: usize) -> bool {
    long > 32 * short + 256
}

#[derive(Default)]
pub(super) struct Dominators {
    /// By vertex: its edge to one end of the edge in hand, and its slot.
    to_end: Buf<Presence>,
    slots: Buf<u32>,
    /// By slot, the common neighbours of the two ends, and when they are that.
    vertices: Buf<u32>,
    ever: Buf<u32>,
    /// By slot, when it may yet turn out to dominate, and when it is sure to be a neighbour of the
    /// one that was last looked at.
    may_dominate: Buf<u32>,
    near: Buf<u32>,
    end: usize,
    /// The number of neighbours that the two ends have.
    degrees: usize,
    /// The buckets in which the edge is known to be dominated.
    dominated: u32,
    pub work: usize,
}

impl Dominators {
    pub fn fit(&mut self, vertices: usize) -> Work {
        self.to_end.resize(vertices, Presence::default())?;
        self.slots.extend((self.slots.len()..vertices).map(|vertex| (vertex % SPARE) as u32))
    }

    /// Takes up the edge between two vertices, in these buckets.
    pub fn begin(&mut self, lists: &Lists<Adjacent>, [u, v]: [u32; 2], buckets: u32) -> Work {
        let (own, other) = (lists.of(u), lists.of(v));
        for &vertex in self.vertices.get(SPARE..self.end).unwrap_or_default() {
            self.slots[vertex as usize] = vertex % SPARE as u32;
        }
        for by_slot in [&mut self.vertices, &mut self.ever, &mut self.may_dominate, &mut self.near]
        {
            by_slot.grow_with(SPARE + other.len() + 1, || 0)?;
        }
        let (to_end, slots) = (&mut self.to_end[..], &mut self.slots[..]);
        for entry in own {
            let known = &mut to_end[entry.vertex as usize];
            *known = Presence {
                ever: known.ever | entry.presence.ever,
                always: known.always | entry.presence.always,
            };
        }
        let vertices = &mut self.vertices[..];
        let ever_near = &mut self.ever[..];
        let may_dominate = &mut self.may_dominate[..];
        let mut end = SPARE;
        for &Adjacent { vertex, presence } in other {
            let known = to_end[vertex as usize];
            let slot = &mut slots[vertex as usize];
            let ever = presence.ever & known.ever & buckets;
            let always = presence.always & known.always & buckets;
            if *slot as usize >= SPARE {
                ever_near[*slot as usize] |= ever;
                may_dominate[*slot as usize] |= always;
                continue;
            }
            // It is written in any case, and kept if it is a common neighbour.
            (vertices[end], ever_near[end], may_dominate[end]) = (vertex, ever, always);
            *slot = std::hint::select_unpredictable(ever != 0, end as u32, *slot);
            end += usize::from(ever != 0);
        }
        own.iter().for_each(|entry| to_end[entry.vertex as usize] = Presence::default());
        (self.end, self.degrees, self.dominated) = (end, own.len() + other.len(), 0);
        self.work += own.len() + other.len();
        Ok(())
    }

    /// Finds out when one common neighbour dominates, and when it keeps the others from doing so.
    #[inline]
    fn look_at(&mut self, lists: &Lists<Adjacent>, slot: usize) {
        let list = lists.of(self.vertices[slot]);
        let near = &mut self.near[..self.end];
        let slots = &self.slots[..];
        if is_far_longer(list.len(), self.degrees) {
            self.may_dominate[slot] = 0;
            return;
        }
        near.fill(0);
        for entry in list {
            near[slots[entry.vertex as usize] as usize] |= entry.presence.always;
        }
        near[slot] = u32::MAX;
        let own_buckets = std::mem::take(&mut self.may_dominate[slot]);
        let absent = !self.ever[slot];
        let mut apart = 0;
        let common = self.may_dominate[SPARE..self.end]
            .iter_mut()
            .zip(&self.ever[SPARE..self.end])
            .zip(&near[SPARE..]);
        for ((buckets_left, &ever), &near) in common {
            // A common neighbour that is not adjacent to this one keeps each of the two from dominating.
            apart |= ever & !near;
            *buckets_left &= near | absent;
        }
        self.dominated |= own_buckets & !apart;
        self.work += list.len();
    }

    /// The slot with the greatest score above zero.
    #[inline]
    fn best(scores: impl Iterator<Item = u32> + Clone) -> Option<usize> {
        let best = scores.clone().fold(0, u32::max);
        scores.into_iter().position(|score| score == best).filter(|_| best > 0).map(|at| SPARE + at)
    }

    /// The first of these buckets in which the edge is not dominated, or the last, as a mask.
    pub fn needed<const LAST: bool>(
        &mut self,
        lists: &Lists<Adjacent>,
        buckets: u32,
    ) -> Option<u32> {
        loop {
            let left = Some(buckets & !self.dominated).filter(|&left| left != 0)?;
            let bucket = 1 << if LAST { left.ilog2() } else { left.trailing_zeros() };
            // One that stays far into the life is likely to be close to both ends, and serves longest.
            let reach = |buckets_left: u32| {
                if LAST { !(buckets_left & buckets_left.wrapping_neg()) } else { buckets_left }
            };
            let scores = self.may_dominate[SPARE..self.end].iter().map(|&buckets_left| {
                if buckets_left & bucket != 0 { reach(buckets_left) } else { 0 }
            });
            let Some(slot) = Self::best(scores) else { return Some(bucket) };
            self.look_at(lists, slot);
            if self.dominated & bucket == 0
                && self.may_dominate[SPARE..self.end]
                    .iter()
                    .filter(|&&buckets_left| buckets_left & bucket != 0)
                    .count()
                    > 1
            {
                // One that it is apart from lies on the far side, and rules out many more.
                let is_far = |&slot: &usize| self.ever[slot] & !self.near[slot] & bucket != 0;
                if let Some(far) = (SPARE..self.end).find(is_far) {
                    self.look_at(lists, far);
                }
            }
        }
    }
}
