//! The bars of the highest dimension, from the graph of the [cavities](super::cavities) over time.
//!
//! A cavity of a *peak*, a station that contains its neighbours, lies in one cavity of each, or outside. That
//! makes a graph, and the homology is the functions on its nodes that are 0 outside. A bar's cycle is then the
//! outline of one component of the graph between the bar's ends: the smallest that the pairing allows.
//!
//! A sweep keeps, for the cavities of one station, how far back one must look to find them connected. That is
//! the barcode forest of Dey and Hou (arXiv:2103.07353), made anew for each station by union-find.

use super::space::Space;
use crate::algebra::Vector;
use crate::host::{Buf, CancelCheck, NONE, Sets, Work};
use std::cmp::Reverse;

/// The node of a station that stands for the outside. Node k + 1 is its cavity k.
const OUTSIDE: u32 = 0;

/// A bar between two stations, and a node of the last that is in its component.
#[derive(Clone, Copy)]
pub(super) struct DualBar {
    pub birth: u32,
    pub death: u32,
    seed: u32,
}

/// Two nodes that are connected once the graph reaches back to the station `level`.
#[derive(Clone, Copy)]
struct Join {
    level: u32,
    ends: [u32; 2],
}

/// What the sweep knows of the nodes of one station.
struct Forest {
    station: u32,
    /// By falling level.
    joins: Buf<Join>,
    /// By node, the first station that its component has.
    births: Buf<u32>,
}

/// The components of a forest's nodes, as the graph reaches further back.
struct Components {
    sets: Sets,
    /// By root. The outside weighs more than all else.
    weights: Buf<u64>,
}

impl Forest {
    /// Shows each level's merges: the level, the roots of the components that merge, the heaviest first,
    /// and their new root. Returns the last components.
    fn each_merge(
        &self,
        weights: Buf<u64>,
        mut show: impl FnMut(u32, &mut [u32], u32) -> Work,
    ) -> Work<Components> {
        let mut all = Components { sets: Sets::new(weights.len())?, weights };
        let (mut roots, mut merging) = (Buf::new(), Buf::new());
        for joins in self.joins.chunk_by(|a, b| a.level == b.level) {
            roots.clear();
            roots.extend(
                joins.iter().flat_map(|join| join.ends).map(|end| (0, all.sets.root(end))),
            )?;
            for &Join { ends: [a, b], .. } in joins {
                all.sets.join(a, b);
            }
            roots.iter_mut().for_each(|(new, old)| *new = all.sets.root(*old));
            roots
                .sort_unstable_by_key(|&(new, old)| (new, Reverse(all.weights[old as usize]), old));
            for merge in roots.chunk_by(|a, b| a.0 == b.0) {
                merging.clear();
                merging.extend(merge.chunk_by(|a, b| a == b).map(|same| same[0].1))?;
                let weight = merging
                    .iter()
                    .fold(0, |sum: u64, &old| sum.saturating_add(all.weights[old as usize]));
                all.weights[merge[0].0 as usize] = weight;
                show(joins[0].level, &mut merging, merge[0].0)?;
            }
        }
        Ok(all)
    }

    fn bar(&self, birth: u32, seed: u32) -> DualBar {
        DualBar { birth, death: self.station, seed }
    }

    /// Goes on to a peak, whose nodes have these `parents` here. A component without children ends its bar.
    fn split(&self, parents: &[u32], weights: Buf<u64>, bars: &mut Buf<DualBar>) -> Work<Self> {
        // By root, one of the children of its component.
        let (mut child, mut joins) = (Buf::filled(self.births.len(), NONE)?, Buf::new());
        for (node, &parent) in (0..).zip(parents) {
            match child[parent as usize] {
                NONE => child[parent as usize] = node,
                sibling => joins.push(Join { level: self.station, ends: [sibling, node] })?,
            }
        }
        let mut last = self.each_merge(weights, |level, merging, root| {
            let survivor = merging.iter().position(|&old| child[old as usize] != NONE);
            merging.swap(0, survivor.unwrap_or(0));
            let first = child[merging[0] as usize];
            for &old in &merging[1..] {
                match child[old as usize] {
                    NONE => bars.push(self.bar(level + 1, old))?,
                    other => joins.push(Join { level, ends: [first, other] })?,
                }
            }
            child[root as usize] = first;
            Ok(())
        })?;
        let nodes = 0..self.births.len() as u32;
        let childless =
            nodes.filter(|&node| last.sets.root(node) == node && child[node as usize] == NONE);
        bars.extend(childless.map(|root| self.bar(self.births[root as usize], root)))?;
        let births = Buf::collect(parents.iter().map(|&parent| self.births[parent as usize]))?;
        Ok(Self { station: self.station + 1, joins, births })
    }

    /// Goes on from a peak to the `count` nodes in which its own lie. A bar ends where components meet
    /// again, and else where the younger of two does.
    fn merge(
        &self,
        (parents, count): (&[u32], usize),
        weights: Buf<u64>,
        bars: &mut Buf<DualBar>,
    ) -> Work<Self> {
        let (mut next, mut joins) = (Sets::new(count)?, Buf::new());
        let mut last = self.each_merge(weights, |level, merging, _| {
            merging[1..].iter().try_for_each(|&old| {
                let ends = [merging[0], old].map(|node| parents[node as usize]);
                if next.root(ends[0]) == next.root(ends[1]) {
                    return bars.push(self.bar(level + 1, old));
                }
                next.join(ends[0], ends[1]);
                joins.push(Join { level, ends })
            })
        })?;
        let nodes = 0..self.births.len() as u32;
        let mut roots = Buf::collect(nodes.filter(|&node| last.sets.root(node) == node))?;
        roots.sort_unstable_by_key(|&root| {
            (self.births[root as usize], Reverse(last.weights[root as usize]), root)
        });
        let station = self.station + 1;
        let mut eldest = Buf::filled(count, station)?;
        for &root in roots.iter() {
            let birth = self.births[root as usize];
            match &mut eldest[next.root(parents[root as usize]) as usize] {
                first if *first == station => *first = birth,
                _ => bars.push(self.bar(birth, root))?,
            }
        }
        let births = Buf::collect((0..count as u32).map(|node| eldest[next.root(node) as usize]))?;
        Ok(Self { station, joins, births })
    }
}

/// The cavities of all stations, and how they lie in one another.
pub(super) struct DualGraph {
    spaces: Buf<Space>,
    /// By station and then by node: for a peak, the node that it lies in before and after.
    parents: Buf<[Buf<u32>; 2]>,
    /// By station and then by node, the last search that has met it.
    visits: Buf<Buf<u32>>,
    searches: u32,
    is_first_a_peak: bool,
}

impl DualGraph {
    pub fn new(spaces: Buf<Space>, is_first_a_peak: bool, cancel: &mut CancelCheck) -> Work<Self> {
        let (parents, visits) = (Buf::new(), Buf::new());
        let mut graph = Self { spaces, parents, visits, searches: 0, is_first_a_peak };
        for station in 0..graph.spaces.len() {
            let nodes = graph.spaces[station].generators.len() + 1;
            cancel.check(4 * nodes)?;
            let mut parents = [Buf::new(), Buf::new()];
            for (side, parents) in parents.iter_mut().enumerate().filter(|_| graph.is_peak(station))
            {
                *parents = Buf::filled(nodes, OUTSIDE)?;
                let neighbour = graph.spaces.get((station + 2 * side).wrapping_sub(1));
                for (parent, parts) in
                    (1..).zip(neighbour.iter().flat_map(|space| space.maps[1 - side].iter()))
                {
                    parts.iter().for_each(|&(part, _)| parents[part as usize + 1] = parent);
                }
            }
            graph.parents.push(parents)?;
            graph.visits.push(Buf::filled(nodes, 0)?)?;
        }
        Ok(graph)
    }

    fn is_peak(&self, station: usize) -> bool {
        station.is_multiple_of(2) == self.is_first_a_peak
    }

    /// All bars. Where there is a choice, a bar gets the cavities with less `weight` by their generators.
    pub fn bars(
        &self,
        weight: impl Fn(u32) -> u64,
        cancel: &mut CancelCheck,
    ) -> Work<Buf<DualBar>> {
        let births = Buf::filled(self.visits[0].len(), 0)?;
        let (mut forest, mut bars) = (Forest { station: 0, joins: Buf::new(), births }, Buf::new());
        for (station, space) in self.spaces.iter().enumerate() {
            cancel.check(16 + 16 * space.generators.len())?;
            let own = space.generators.iter().map(|&generator| weight(generator));
            let weights = Buf::collect([u64::MAX].into_iter().chain(own))?;
            forest = match self.visits.get(station + 1) {
                // Past the end, only the outside goes on.
                None => forest.split(&[OUTSIDE], weights, &mut bars)?,
                Some(next) if self.is_peak(station) => {
                    forest.merge((&self.parents[station][1], next.len()), weights, &mut bars)?
                }
                Some(_) => forest.split(&self.parents[station + 1][0], weights, &mut bars)?,
            };
        }
        Ok(bars)
    }

    /// A bar's cycle at each of its stations, as a sum of generators.
    pub fn cycles(&mut self, bar: DualBar, cancel: &mut CancelCheck) -> Work<Buf<Vector>> {
        let DualBar { birth, death, seed } = bar;
        let mut sums = Buf::collect((birth..=death).map(|_| Vector::new()))?;
        let mut pending = Buf::copy_of(&[(death, seed)])?;
        self.searches += 1;
        while let Some((station, node)) = pending.pop() {
            let (at, cavity) = (station as usize, node as usize - 1);
            if std::mem::replace(&mut self.visits[at][node as usize], self.searches)
                == self.searches
            {
                continue;
            }
            cancel.check(8)?;
            sums[(station - birth) as usize].push((self.spaces[at].generators[cavity], 1))?;
            for (side, other) in [station.wrapping_sub(1), station + 1].into_iter().enumerate() {
                match self.is_peak(at) {
                    _ if !(birth..=death).contains(&other) => {}
                    true => pending.push((other, self.parents[at][side][node as usize]))?,
                    false => {
                        let parts = self.spaces[at].maps[side][cavity].iter();
                        pending.extend(parts.map(|&(part, _)| (other, part + 1)))?
                    }
                }
            }
        }
        sums.iter_mut().for_each(|sum| sum.sort_unstable());
        Ok(sums)
    }
}
