//! Edge collapse over time, after Glisse and Pritam's *Swap, Shift and Trim to Edge Collapse a
//! Filtration*.
//!
//! An edge is *dominated* by a common neighbour of its ends that is a neighbour of all the others.
//! The clique complex then collapses to the one without it. So an edge may enter late, or leave
//! early, by as many stations as it is dominated at. Cutting the middle of a life would add steps.

use super::graphs::Graphs;
use super::neighbours::{Index, Neighbour, Neighbours};
use crate::host::{Buf, Pulse, Work};

/// A pass over all blocks is followed by another if it has removed this share of the lives.
const WORTH_ANOTHER_PASS: f64 = 0.1;
const MOST_PASSES: usize = 8;

/// The first and the last station of a life that is left.
pub(super) type Life = Option<(u32, u32)>;

/// The search for dominators of one edge. It looks forwards, or backwards with all stations mirrored.
struct Dominators {
    /// The common neighbours of the edge's ends.
    common: Buf<Neighbour>,
    index: Index,
    /// For each of those, the first station from now on at which it is there and is not known to
    /// be a neighbour of the vertex that was last looked at.
    apart: Buf<u32>,
    /// The positions of those that may yet dominate now.
    candidates: Buf<u32>,
    work: usize,
}

/// Later than any station, mirrored or not.
const NEVER: u32 = u32::MAX;

/// Stations count down from this when they are mirrored.
const MIRROR: u32 = u32::MAX - 1;

#[inline]
fn mirrored(entry: Neighbour) -> Neighbour {
    Neighbour { first: MIRROR - entry.last, last: MIRROR - entry.first, ..entry }
}

impl Dominators {
    /// Fills `apart` for one of the common neighbours, and returns the least.
    #[inline]
    fn look_at<const BACKWARDS: bool>(
        &mut self,
        neighbours: &Neighbours,
        own: usize,
        now: u32,
    ) -> Work<u32> {
        let vertex = self.common[own].vertex;
        self.apart.clear();
        self.apart.extend(self.common.iter().map(|other| {
            if other.last < now || other.vertex == vertex { NEVER } else { other.first.max(now) }
        }))?;
        for &entry in neighbours.of(vertex) {
            for at in self.index.positions(entry.vertex) {
                let (Neighbour { first, last, .. }, apart) =
                    (if BACKWARDS { mirrored(entry) } else { entry }, &mut self.apart[at]);
                if first <= *apart && *apart <= last {
                    *apart = if last < self.common[at].last { last + 1 } else { NEVER };
                }
            }
        }
        self.work += neighbours.of(vertex).len() + self.common.len();
        Ok(self.apart.iter().copied().fold(self.common[own].last + 1, u32::min))
    }

    /// The first station from `now` on at which the edge is not dominated.
    fn first_needed<const BACKWARDS: bool>(
        &mut self,
        neighbours: &Neighbours,
        mut now: u32,
    ) -> Work<u32> {
        'stations: loop {
            let is_there = |&at: &u32| {
                (self.common[at as usize].first..=self.common[at as usize].last).contains(&now)
            };
            self.candidates.clear();
            self.candidates.extend((0..self.common.len() as u32).filter(is_there))?;
            // One that stays long is likely to be close to both ends, and serves for longest.
            while let Some(&own) =
                self.candidates.iter().max_by_key(|&&at| self.common[at as usize].last)
            {
                let until = self.look_at::<BACKWARDS>(neighbours, own as usize, now)?;
                if until > now {
                    now = until;
                    continue 'stations;
                }
                // A dominator is a neighbour of this one, and of one that this is apart from.
                self.candidates.retain(|at| *at != own && self.apart[*at as usize] > now);
                if let Some(far) = self
                    .apart
                    .iter()
                    .position(|&apart| apart == now)
                    .filter(|_| self.candidates.len() > 1)
                {
                    self.look_at::<BACKWARDS>(neighbours, far, now)?;
                    self.candidates.retain(|at| self.apart[*at as usize] > now);
                }
            }
            return Ok(now);
        }
    }
}

struct Collapse<'a> {
    graphs: &'a Graphs,
    lives: Buf<Life>,
    /// By station, the last one at or before it that an edge can enter at, and the first at or
    /// after it that an edge can leave after. So the graphs stay nested as the true ones are.
    entry: Buf<u32>,
    exit: Buf<u32>,
    neighbours: Neighbours,
    dominators: Dominators,
}

impl Collapse<'_> {
    /// What is left of a life, given the complete lists of neighbours from `start` to `end`.
    fn trimmed(
        &mut self,
        [u, v]: [u32; 2],
        (mut first, mut last): (u32, u32),
        (start, end): (u32, u32),
    ) -> Work<Life> {
        let (neighbours, search) = (&self.neighbours, &mut self.dominators);
        let window = Neighbour { vertex: u, first: first.max(start), last: last.min(end) };
        search.common.clear();
        search.index.hold(neighbours.of(u))?;
        search.index.push_common(neighbours.of(u), neighbours.of(v), window, &mut search.common)?;
        search.index.release(neighbours.of(u));
        search.work += neighbours.of(u).len() + neighbours.of(v).len();
        search.index.hold(&search.common)?;
        let mut is_needed = true;
        if first >= start {
            let needed = search.first_needed::<false>(neighbours, first)?;
            is_needed = needed <= last;
            first = if is_needed { self.entry[needed as usize] } else { first };
        }
        if is_needed && last <= end {
            search.common.iter_mut().for_each(|entry| *entry = mirrored(*entry));
            let after = MIRROR + 1 - search.first_needed::<true>(neighbours, MIRROR - last)?;
            is_needed = after > first;
            last = if is_needed { self.exit[after as usize - 1] } else { last };
        }
        search.index.release(&search.common);
        Ok(is_needed.then_some((first, last)))
    }

    /// Trims the lives that begin or end from `start` to `end`, and returns how many are gone.
    fn trim_block(&mut self, (start, end): (u32, u32), pulse: &mut Pulse) -> Work<usize> {
        let (edges, mut block) = (&self.graphs.edges, Buf::new());
        for &life in edges.spans.meeting(start, end)?.iter() {
            let span =
                self.lives[life as usize].filter(|&(first, last)| first <= end && start <= last);
            block.extend(span.map(|(first, last)| (last - first, life, first, last)))?;
        }
        pulse.tick(8 * block.len())?;
        self.neighbours.assign(block.iter().flat_map(|&(_, life, first, last)| {
            let [u, v] = edges.ends[life as usize];
            [(u, Neighbour { vertex: v, first, last }), (v, Neighbour { vertex: u, first, last })]
        }))?;
        // Short lives go first. They are the long edges, and cost the most steps for their use.
        block.retain(|&mut (.., first, last)| first >= start || last <= end);
        block.sort_unstable();
        let mut removed = 0;
        for &(_, life, first, last) in block.iter() {
            let [u, v] = edges.ends[life as usize];
            let left = self.trimmed([u, v], (first, last), (start, end))?;
            pulse.tick(4 + std::mem::take(&mut self.dominators.work) / 4)?;
            if left != Some((first, last)) {
                self.neighbours.replace(u, Neighbour { vertex: v, first, last }, left);
                self.neighbours.replace(v, Neighbour { vertex: u, first, last }, left);
                self.lives[life as usize] = left;
                removed += usize::from(left.is_none());
            }
        }
        Ok(removed)
    }
}

pub(super) fn untrimmed(graphs: &Graphs) -> Work<Buf<Life>> {
    let (spans, last) = (&graphs.edges.spans, graphs.stations.len().saturating_sub(1) as u32);
    Buf::collect(
        spans
            .starts
            .iter()
            .zip(spans.ends.iter())
            .map(|(&first, &end)| Some((first, end.min(last)))),
    )
}

/// What is left of each edge's life. At every station, the true clique complex collapses to that
/// of these edges.
pub(super) fn collapse(graphs: &Graphs, vertices: usize, pulse: &mut Pulse) -> Work<Buf<Life>> {
    let (stations, spans) = (&graphs.stations, &graphs.edges.spans);
    let last = stations.len().saturating_sub(1) as u32;
    let (mut entry, mut exit) =
        (Buf::filled(stations.len(), 0)?, Buf::filled(stations.len(), last)?);
    for at in 1..stations.len() {
        entry[at] = if stations[at].inserts == Some(true) { at as u32 } else { entry[at - 1] };
        let back = stations.len() - at;
        exit[back - 1] =
            if stations[back].inserts == Some(false) { back as u32 - 1 } else { exit[back] };
    }
    let mut blocks = graphs.blocks()?;
    let mut collapse = Collapse {
        graphs,
        lives: untrimmed(graphs)?,
        entry,
        exit,
        neighbours: Neighbours::new(vertices)?,
        dominators: Dominators {
            common: Buf::new(),
            index: Index::new(vertices)?,
            apart: Buf::new(),
            candidates: Buf::new(),
            work: 0,
        },
    };
    let mut left = spans.len();
    for _ in 0..MOST_PASSES {
        let mut removed = 0;
        for block in blocks.iter() {
            // Blocks overlap a little, so that an end that one has trimmed away is in the next.
            let range =
                (collapse.entry[block.start as usize], collapse.exit[block.end as usize - 1]);
            removed += collapse.trim_block(range, pulse)?;
        }
        if (removed as f64) <= WORTH_ANOTHER_PASS * left as f64 {
            break;
        }
        left -= removed;
        blocks.reverse();
    }
    Ok(collapse.lives)
}
