//! Edge collapse over time, after Glisse and Pritam's *Swap, Shift and Trim to Edge Collapse a
//! Filtration*.
//!
//! An edge is *dominated* by a common neighbour of its ends that is a neighbour of all the others.
//! The clique complex then collapses to the one without it. So an edge may enter late, or leave
//! early, by as many stations as it is dominated at. Cutting the middle of a life would add steps.

use super::dominators::{Adjacent, Dominators, Presence, is_far_longer};
use super::graphs::GraphHistory;
use super::neighbours::Lists;
use crate::host::{Buf, CancelCheck, NONE, Work, Workers};

/// A pass over all blocks is followed by another if it has removed this share of the lives.
const WORTH_ANOTHER_PASS: f64 = 0.15;
const MOST_PASSES: usize = 8;

/// The first and the last station of a life that is left.
type Life = Option<(u32, u32)>;

/// A life that meets a block, with the numbers that its ends have there.
#[derive(Clone, Copy)]
struct Edge {
    life: u32,
    ends: [u32; 2],
    span: (u32, u32),
}

/// A run of stations, and the lives that were last trimmed in it.
// Threads work on neighbouring blocks, which so share no line of the cache.
#[repr(align(128))]
struct Block {
    start: u32,
    end: u32,
    /// Each bucket has 2 to this power of the stations.
    shift: u32,
    /// Listed in the first pass.
    edges: Option<Buf<Edge>>,
    trimmed: Buf<(u32, Life)>,
}

impl Block {
    fn new(start: u32, end: u32) -> Self {
        Self {
            start,
            end,
            shift: ((end - start) / 32).checked_ilog2().map_or(0, |log| log + 1),
            edges: None,
            trimmed: Buf::new(),
        }
    }

    fn meets(&self, &(first, last): &(u32, u32)) -> bool {
        first <= self.end && self.start <= last
    }

    /// The presence of a life that meets the block.
    #[inline]
    fn presence(&self, (first, last): (u32, u32)) -> Presence {
        let first = first.max(self.start) - self.start;
        let end = last.min(self.end) + 1 - self.start;
        let below = |bucket: u32| ((1u64 << bucket) - 1) as u32;
        let [first_up, end_up] = [first, end].map(|station| station.div_ceil(1 << self.shift));
        // The last bucket may be cut short.
        let end_down = if last >= self.end { end_up } else { end >> self.shift };
        Presence {
            ever: below(end_up) & !below(first >> self.shift),
            always: below(end_down) & !below(first_up),
        }
    }

    /// The first and the last station of a bucket that is given as a mask.
    fn stations(&self, bucket: u32) -> (u32, u32) {
        let first = self.start + (bucket.ilog2() << self.shift);
        (first, self.end.min(first + ((1 << self.shift) - 1)))
    }
}

/// Room for one thread to work in.
#[derive(Default)]
struct Scratch {
    lists: Lists<Adjacent>,
    /// For the block that is being listed: neighbours with their lives, and by vertex its number
    /// there or `NONE`.
    stars: Lists<(u32, u32)>,
    numbers: Buf<u32>,
    dominators: Dominators,
}

struct Collapse<'a> {
    /// A block is trimmed in parts of about this many vertices, whose lists stay in the processor's cache.
    vertices_per_part: usize,
    graphs: &'a GraphHistory,
    vertices: usize,
    lives: Buf<Life>,
    /// By station, the last one at or before it that an edge can enter at, and the first at or
    /// after it that an edge can leave after. So the graphs stay nested as the true ones are.
    entry: Buf<u32>,
    exit: Buf<u32>,
}

impl Collapse<'_> {
    /// What is left of a life.
    fn trimmed(
        &self,
        block: &Block,
        ends: [u32; 2],
        (mut first, mut last): (u32, u32),
        scratch: &mut Scratch,
    ) -> Work<Life> {
        let Scratch { lists, dominators, .. } = scratch;
        let buckets = block.presence((first, last)).ever;
        let [own, other] = ends.map(|end| lists.of(end).len());
        if is_far_longer(own.max(other), own.min(other)) {
            return Ok(Some((first, last)));
        }
        dominators.begin(lists, ends, buckets)?;
        if first >= block.start {
            let needed = match dominators.needed::<false>(lists, buckets) {
                Some(bucket) => block.stations(bucket).0.max(first),
                None if last <= block.end => return Ok(None),
                None => block.end + 1,
            };
            first = self.entry[needed as usize];
        }
        if last <= block.end {
            let needed = dominators
                .needed::<true>(lists, buckets)
                .map(|bucket| block.stations(bucket).1.min(last));
            last = self.exit[needed.unwrap_or_else(|| block.start - 1) as usize];
        }
        Ok(Some((first, last)))
    }

    /// The lives that meet a block. Vertices are numbered and edges listed by a search from each
    /// to its neighbours, which keeps the work on one edge close in memory to that on the last.
    fn edges_of(
        &self,
        block: &Block,
        Scratch { stars: lists, numbers, .. }: &mut Scratch,
        cancel: &mut CancelCheck,
    ) -> Work<Buf<Edge>> {
        let all = &self.graphs.edges;
        let mut edges = Buf::new();
        let mut reached = Buf::new();
        let lives = all.spans.meeting(block.start, block.end)?;
        cancel.check(8 * lives.len())?;
        lists.assign(
            self.vertices,
            lives.iter().flat_map(|&life| {
                let [u, v] = all.ends[life as usize];
                [(u, (v, life)), (v, (u, life))]
            }),
        )?;
        numbers.resize(self.vertices, NONE)?;
        let mut next = 0;
        for &root in lists.listed.iter() {
            if numbers[root as usize] == NONE {
                numbers[root as usize] = reached.len() as u32;
                reached.push(root)?;
            }
            while let Some(&vertex) = reached.get(next as usize) {
                cancel.check(lists.of(vertex).len())?;
                for &(other, life) in lists.of(vertex) {
                    let number = &mut numbers[other as usize];
                    if *number == NONE {
                        *number = reached.len() as u32;
                        reached.push(other)?;
                    }
                    if *number > next {
                        edges.push(Edge { life, ends: [next, *number], span: (0, 0) })?;
                    }
                }
                next += 1;
            }
        }
        reached.iter().for_each(|&vertex| numbers[vertex as usize] = NONE);
        Ok(edges)
    }

    /// Trims the lives that begin or end in a block.
    fn trim(&self, block: &mut Block, scratch: &mut Scratch, cancel: &mut CancelCheck) -> Work {
        let mut edges =
            block.edges.take().map_or_else(|| self.edges_of(block, scratch, cancel), Ok)?;
        edges.retain(|edge| {
            let span = self.lives[edge.life as usize].filter(|span| block.meets(span));
            span.inspect(|&span| edge.span = span).is_some()
        });
        cancel.check(8 * edges.len())?;
        scratch.dominators.fit(self.vertices)?;
        scratch.lists.assign(
            self.vertices,
            edges.iter().flat_map(|&Edge { ends: [u, v], span, .. }| {
                let presence = block.presence(span);
                [(u, Adjacent { vertex: v, presence }), (v, Adjacent { vertex: u, presence })]
            }),
        )?;
        let parts = scratch.lists.listed.len() / self.vertices_per_part;
        for part in edges.chunks(edges.len() / parts.max(1) + 1) {
            self.trim_part(block, part, scratch, cancel)?;
        }
        block.edges = Some(edges);
        Ok(())
    }

    fn trim_part(
        &self,
        block: &mut Block,
        edges: &[Edge],
        scratch: &mut Scratch,
        cancel: &mut CancelCheck,
    ) -> Work {
        // Short lives go first. They are the long edges, and cost the most steps for their use.
        let mut by_length = Buf::<Buf<Edge>>::new();
        for edge @ &Edge { span: (first, last), .. } in edges {
            if first >= block.start || last <= block.end {
                // Sorting by half powers of two is enough, and keeps neighbours together within a class.
                let class = u64::from(last - first + 1).pow(2).ilog2() as usize;
                by_length.grow_with(class + 1, Buf::new)?;
                by_length[class].push(*edge)?;
            }
        }
        for &Edge { life, ends: [u, v], span } in by_length.iter().flat_map(|class| class.iter()) {
            let left = self.trimmed(block, [u, v], span, scratch)?;
            cancel.check(4 + std::mem::take(&mut scratch.dominators.work) / 8)?;
            if left != Some(span) {
                let old = block.presence(span);
                let new = left.filter(|left| block.meets(left)).map(|left| block.presence(left));
                for (end, vertex) in [(u, v), (v, u)] {
                    scratch.lists.replace(
                        end,
                        Adjacent { vertex, presence: old },
                        new.map(|presence| Adjacent { vertex, presence }),
                    );
                }
                block.trimmed.push((life, left))?;
            }
        }
        Ok(())
    }

    /// The blocks, in groups that share no station and so can be trimmed at the same time.
    fn waves(&self) -> Work<Buf<Buf<Block>>> {
        let mut waves = Buf::<Buf<Block>>::new();
        for stations in self.graphs.blocks()?.iter() {
            // Blocks overlap a little, so that an end that one has trimmed away is in the next.
            let block = Block::new(
                self.entry[stations.start as usize],
                self.exit[stations.end as usize - 1],
            );
            let wave = waves
                .iter()
                .position(|wave| wave[wave.len() - 1].end < block.start)
                .unwrap_or(waves.len());
            waves.grow_with(wave + 1, Buf::new)?;
            waves[wave].push(block)?;
        }
        Ok(waves)
    }
}

/// A life's number, and its first and last station.
pub(super) type Kept = (u32, (u32, u32));

pub(super) fn untrimmed(graphs: &GraphHistory) -> impl Iterator<Item = Kept> {
    let spans = &graphs.edges.spans;
    let last = graphs.stations.len().saturating_sub(1) as u32;
    (0..).zip(
        spans
            .starts
            .iter()
            .zip(spans.ends.iter())
            .map(move |(&first, &end)| (first, end.min(last))),
    )
}

/// What is left of the edges' lives, with neighbours close together. At every station, the true
/// clique complex collapses to that of these edges.
pub(super) fn collapse(
    graphs: &GraphHistory,
    vertices: usize,
    vertices_per_part: usize,
    workers: &mut Workers,
) -> Work<Buf<Kept>> {
    let stations = &graphs.stations;
    let last = graphs.stations.len().saturating_sub(1) as u32;
    let mut entry = Buf::filled(stations.len(), 0)?;
    let mut exit = Buf::filled(stations.len(), last)?;
    for at in 1..stations.len() {
        entry[at] = if stations[at].inserts == Some(true) { at as u32 } else { entry[at - 1] };
        let back = stations.len() - at;
        exit[back - 1] =
            if stations[back].inserts == Some(false) { back as u32 - 1 } else { exit[back] };
    }
    let mut collapse = Collapse {
        vertices_per_part,
        graphs,
        vertices,
        lives: Buf::collect(untrimmed(graphs).map(|life| Some(life.1)))?,
        entry,
        exit,
    };
    let mut waves = collapse.waves()?;
    let mut scratch = workers.scratch::<Scratch>()?;
    let mut left = collapse.lives.len();
    for _ in 0..MOST_PASSES {
        let mut removed = 0;
        for wave in waves.iter_mut() {
            workers.each(wave, &mut scratch, |block, scratch, cancel| {
                collapse.trim(block, scratch, cancel)
            })?;
            for block in wave.iter_mut() {
                for &(life, new) in std::mem::take(&mut block.trimmed).iter() {
                    // One block may have trimmed its start, and another its end.
                    let life = &mut collapse.lives[life as usize];
                    *life = life.zip(new).map(|(old, new)| (old.0.max(new.0), old.1.min(new.1)));
                    removed += usize::from(life.is_none());
                }
            }
        }
        if (removed as f64) <= WORTH_ANOTHER_PASS * left as f64 {
            break;
        }
        left -= removed;
    }
    let mut kept = Buf::new();
    workers.alone(|cancel| {
        for block in waves.iter_mut().flat_map(|wave| wave.iter_mut()) {
            let edges = block.edges.take().unwrap_or_default();
            cancel.check(4 * edges.len())?;
            let left = |edge: &Edge| Some((edge.life, collapse.lives[edge.life as usize].take()?));
            kept.extend(edges.iter().filter_map(left))?;
        }
        Ok(kept)
    })
}
