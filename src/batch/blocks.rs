//! Blocks of time, in which the cells of one dimension are reduced independently.
//!
//! A block has the cells that are inserted in it, and those that it *carries*: that are there as it
//! begins. The cuts depend on the steps alone, so results do not depend on the number of threads.

use super::lifetimes::Lifetimes;
use crate::host::{Buf, CancelCheck, NONE, Work};
use std::ops::Range;

/// More would gain little, as the steps and the other reductions are not shared out.
pub(super) const MOST_BLOCKS: usize = 4;

/// The [slices](Slice) of a block, if it is cut into any.
pub(super) const SLICES: usize = 4;

/// With fewer cells, a block that changes threads loses more to cold caches than taking turns gains.
const LEAST_CELLS_FOR_TURNS: usize = if cfg!(debug_assertions) { 16 } else { 1 << 17 };

/// Fewer cells than this are not worth a block. Small tests must reach the cuts too.
const LEAST_CELLS: usize = if cfg!(debug_assertions) { 3 } else { 1 << 11 };

/// A carried cell is reduced twice. One is allowed for this many cells.
const CELLS_PER_CARRIED: usize = if cfg!(debug_assertions) { 1 } else { 4 };

#[derive(Clone)]
pub(super) struct Block {
    /// Its place in time.
    pub number: usize,
    /// The numbers of the cells that are inserted in it.
    pub cells: Range<u32>,
    /// From the step that inserts the first of them to the start of the next block.
    steps: Range<u32>,
}

/// A part of a block's own cells. Unlike a block it goes on from the one before,
/// so it costs no more work and changes no result.
#[derive(Clone)]
pub(super) struct Slice {
    pub block: Block,
    /// Its place within the block.
    pub number: usize,
    /// The numbers of the cells that are inserted in it.
    pub cells: Range<u32>,
    pub is_last: bool,
}

impl Slice {
    /// Its own cells, which in the first slice follow those that the block carries.
    pub fn all_cells<'a>(&self, own: &'a Lifetimes) -> impl Iterator<Item = u32> + use<'a> {
        let undeleted = own.outlasting(self.block.steps.start);
        let is_carried = move |&cell: &u32| own.rank[cell as usize] < undeleted;
        let earlier = if self.number == 0 { 0..self.cells.start } else { 0..0 };
        earlier.filter(is_carried).chain(self.cells.clone())
    }
}

impl Block {
    fn new(own: &Lifetimes, number: usize, cells: Range<u32>) -> Self {
        let insertion = |cell: u32| own.inserted_at.get(cell as usize).copied().unwrap_or(NONE);
        Self { number, steps: insertion(cells.start)..insertion(cells.end), cells }
    }

    /// The cells that are not yet deleted as it ends have the ranks below this.
    pub fn outlasting(&self, own: &Lifetimes) -> u32 {
        own.outlasting(self.steps.end)
    }

    /// The numbers of the faces that are inserted in it, or before it if it is the first.
    pub fn own_faces(&self, faces: &Lifetimes) -> Range<u32> {
        let before = |end: u32| faces.inserted_at.partition_point(|&step| step < end) as u32;
        (if self.cells.start == 0 { 0 } else { before(self.steps.start) })..before(self.steps.end)
    }

    /// Gives the faces that are there at some time in the block rows without gaps, in the order of
    /// their ranks. Returns each face's row by its number, and the number of rows.
    pub fn rows(&self, faces: &Lifetimes, cancel: &mut CancelCheck) -> Work<(Buf<u32>, usize)> {
        let mut rows = cancel.filled(self.own_faces(faces).end as usize, NONE)?;
        let mut count = 0;
        for &face in &faces.cell[..faces.outlasting(self.steps.start) as usize] {
            cancel.check(2)?;
            if let Some(row) = rows.get_mut(face as usize) {
                *row = count;
                count += 1;
            }
        }
        Ok((rows, count as usize))
    }
}

pub(super) fn share(all: Range<u32>, number: usize, count: usize) -> Range<u32> {
    let start =
        |number: usize| all.start + (all.len() as u64 * number as u64 / count as u64) as u32;
    start(number)..start(number + 1)
}

/// How many of the threads the work on so many cells has use for.
pub(super) fn count_for(cells: usize, threads: usize) -> usize {
    // Small tests get one thread, and must reach the cuts too.
    let threads = threads.saturating_add(if cfg!(debug_assertions) { cells % 3 } else { 0 });
    (cells / LEAST_CELLS).min(threads).clamp(1, MOST_BLOCKS)
}

/// The blocks for [Up](super::up), which needs no cells carried.
pub(super) fn of_inserted(own: &Lifetimes) -> Vec<Block> {
    equal(own, count_for(own.len(), MOST_BLOCKS))
}

fn equal(own: &Lifetimes, count: usize) -> Vec<Block> {
    let cells = |number| share(0..own.len() as u32, number, count);
    Vec::from_iter((0..count).map(|number| Block::new(own, number, cells(number))))
}

/// The ranks of the cells that are deleted, in blocks for [Down](super::down).
pub(super) fn of_deleted(own: &Lifetimes) -> Vec<Range<u32>> {
    let ranks = own.staying..own.len() as u32;
    let count = count_for(ranks.len(), MOST_BLOCKS);
    (0..count).map(move |number| share(ranks.clone(), number, count)).collect()
}

/// Whether the edges of a graph are worth cutting into blocks: most of them close a cycle that no
/// triangle fills. Cycles that wait for Across come out the same without blocks, and need no joining then.
fn suits_graph(lifetimes: &[Lifetimes], threads: usize) -> bool {
    let [vertices, edges, triangles] =
        [0, 1, 2].map(|dim| lifetimes.get(dim).map_or(0, Lifetimes::len));
    edges >= MOST_BLOCKS * LEAST_CELLS
        && edges / 2 >= vertices + triangles
        && (lifetimes.len() == 2 || count_for(edges, threads) > 1)
}

/// The number of cells that a block carries if it begins with this one.
fn carried_count(own: &Lifetimes, first: u32) -> u32 {
    let deleted_before = own.len() as u32 - own.outlasting(own.inserted_at[first as usize]);
    first - deleted_before
}

/// The cost, in carried cells, and the first cell of the best block of about these `cells`. Real complexes
/// swell and shrink, so a moment nearby often has far fewer to carry. It is less than half a block away,
/// so no block is left empty.
fn quiet_start(own: &Lifetimes, cells: Range<u32>) -> (usize, u32) {
    let stride = cells.len() as u32 / 16;
    let candidates = (0..=14).map(|k| cells.start - 7 * stride + k * stride);
    // Uneven blocks cost only where threads are left idle, so less than carried cells do.
    let cost = |first: u32| (carried_count(own, first) + first.abs_diff(cells.start) / 2) as usize;
    candidates.map(|first| (cost(first), first)).min().expect("there are candidates")
}

/// So many blocks with [quiet starts](quiet_start), unless those cost too much.
fn quiet_blocks(own: &Lifetimes, count: usize) -> Option<Vec<Block>> {
    let all = 0..own.len() as u32;
    let (costs, cuts): (Vec<_>, Vec<_>) =
        (1..count).map(|k| quiet_start(own, share(all.clone(), k, count))).unzip();
    let ends = [&[all.start], &cuts[..], &[all.end]].concat();
    let block = |number: usize| Block::new(own, number, ends[number]..ends[number + 1]);
    let pays = costs.iter().sum::<usize>() <= all.len() / CELLS_PER_CARRIED;
    pays.then(|| (0..count).map(block).collect())
}

/// The blocks for the [search](super::lasting): as many as pay.
fn cut(own: &Lifetimes) -> Vec<Block> {
    let mut counts = [MOST_BLOCKS, 2].into_iter().filter(|count| own.len() >= count * LEAST_CELLS);
    counts.find_map(|count| quiet_blocks(own, count)).unwrap_or_else(|| equal(own, 1))
}

/// The slices of the blocks of the [`cut`], in order of time.
pub(super) fn for_search(own: &Lifetimes, threads: usize) -> Vec<Slice> {
    let (blocks, threads) = (cut(own), count_for(own.len(), threads));
    let pays = threads > 1 && (blocks.len() <= threads || own.len() >= LEAST_CELLS_FOR_TURNS);
    sliced(&blocks, if pays { SLICES } else { 1 })
}

/// The same for the cycles of the edges. Their search keeps little, so turns always pay.
pub(super) fn for_graph(lifetimes: &[Lifetimes], threads: usize) -> Vec<Slice> {
    let edges = &lifetimes[1];
    let blocks = if suits_graph(lifetimes, threads) { MOST_BLOCKS } else { 1 };
    let takes_turns = blocks > 1 && count_for(edges.len(), threads) > 1;
    sliced(&equal(edges, blocks), if takes_turns { SLICES } else { 1 })
}

/// Each slice but the last has half of the cells that are left. Every turn costs cold caches, and only
/// the last ones need to be short for the threads to end together.
fn sliced(blocks: &[Block], count: usize) -> Vec<Slice> {
    Vec::from_iter((0..blocks.len() * count).map(|k| {
        let (block, number) = (blocks[k / count].clone(), k % count);
        let start = |number: usize| match number < count {
            true => block.cells.end - (block.cells.len() >> number) as u32,
            false => block.cells.end,
        };
        let cells = start(number)..start(number + 1);
        Slice { block, number, cells, is_last: number + 1 == count }
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first cells of the blocks, if cells leave in the order in which they come. A cell stays
    /// until the one that `successor` names is about to come.
    fn starts(count: u32, successor: impl Fn(u32) -> u32) -> Vec<u32> {
        let reversed = || Buf::collect((0..count).rev()).unwrap();
        let own = Lifetimes {
            inserted_at: Buf::collect((0..count).map(|cell| 2 * cell)).unwrap(),
            deleted_at: Buf::collect((0..count).rev().map(|cell| 2 * successor(cell) - 1)).unwrap(),
            rank: reversed(),
            cell: reversed(),
            staying: 0,
        };
        let blocks = cut(&own);
        assert!(blocks.windows(2).all(|pair| pair[0].cells.end == pair[1].cells.start));
        assert!(blocks.iter().all(|block| !block.cells.is_empty()));
        assert_eq!(blocks.last().unwrap().cells.end, count);
        blocks.iter().map(|block| block.cells.start).collect()
    }

    #[test]
    fn a_complex_of_steady_size_is_cut_evenly() {
        assert_eq!(starts(64_000, |cell| cell + 900), [0, 16_000, 32_000, 48_000]);
    }

    #[test]
    fn a_cut_avoids_a_swelling_that_it_would_have_to_carry() {
        // The cells from 11,000 to 37,000 are all there at once, and any other is alone.
        let successor = |cell| if (11_000..37_000).contains(&cell) { 37_000 } else { cell + 1 };
        assert_eq!(starts(64_000, successor), [0, 11_000, 37_000, 48_000]);
    }

    #[test]
    fn a_complex_that_keeps_growing_gets_no_more_blocks_by_earlier_cuts() {
        // One cell leaves for five that come, so an early cut carries less but leaves the last block as large.
        assert!(starts(64_000, |cell| 5 * (cell + 1)).len() < MOST_BLOCKS);
    }

    #[test]
    fn no_block_is_empty_however_the_complex_swells() {
        let mut rng = fastrand::Rng::with_seed(4);
        for count in 1..400 {
            let period = rng.u32(1..=count);
            assert_eq!(starts(count, |cell| (cell / period + 1) * period)[0], 0);
        }
    }
}
