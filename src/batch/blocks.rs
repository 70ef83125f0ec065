//! Blocks of time, in which the cells of one dimension are reduced independently.
//!
//! A block has the cells that are inserted in it, and those that it *carries*: that are there as it
//! begins. The cuts depend on the steps alone, so results do not depend on the number of threads.

use super::lifetimes::Lifetimes;
use crate::complex::Boundaries;
use crate::host::{Buf, CancelCheck, NONE, Work, sort_polling};
use crate::thresholds::Thresholds;
use std::ops::Range;

/// More would gain little, as the steps and the other reductions are not shared out.
pub(crate) const MOST_BLOCKS: usize = 4;

#[derive(Clone)]
pub(crate) struct Block {
    /// Its place in time.
    pub number: usize,
    /// The numbers of the cells that are inserted in it.
    pub cells: Range<u32>,
    /// From the step that inserts the first of them to the start of the next block.
    steps: Range<u32>,
}

impl Block {
    fn new(own: &Lifetimes, number: usize, cells: Range<u32>) -> Self {
        let insertion = |cell: u32| own.inserted_at.get(cell as usize).copied().unwrap_or(NONE);
        Self { number, steps: insertion(cells.start)..insertion(cells.end), cells }
    }

    /// The cells that it carries, and then its own.
    pub fn all_cells<'a>(&self, own: &'a Lifetimes) -> impl Iterator<Item = u32> + use<'a> {
        let undeleted = own.outlasting(self.steps.start);
        let is_carried = move |&cell: &u32| own.rank[cell as usize] < undeleted;
        (0..self.cells.start).filter(is_carried).chain(self.cells.clone())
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

    /// Gives the faces that are there at some time in the block rows without gaps. Returns each face's row by its
    /// number, and the number of rows.
    ///
    /// The sooner a face's last coface is deleted, the higher is its row. Its own deletion only breaks ties: a
    /// face that lingers without cofaces would otherwise make a pivot of those that all columns share.
    pub fn rows(
        &self,
        [faces, own]: [&Lifetimes; 2],
        boundaries: &Boundaries,
        cancel: &mut CancelCheck,
    ) -> Work<(Buf<u32>, usize)> {
        // At first, the lowest rank among each face's cofaces.
        let mut rows = cancel.filled(self.own_faces(faces).end as usize, NONE)?;
        for cell in self.all_cells(own) {
            cancel.check(4)?;
            for &face in boundaries.faces(cell) {
                rows[face as usize] = rows[face as usize].min(own.rank[cell as usize]);
            }
        }
        let present = faces.cell[..faces.outlasting(self.steps.start) as usize].iter().copied();
        let keyed =
            present.filter_map(|face| Some((*rows.get(face as usize)?, faces.rank[face as usize])));
        let mut order =
            Buf::collect(keyed.map(|(coface, rank)| u64::from(coface) << 32 | u64::from(rank)))?;
        sort_polling(&mut |work| cancel.check(work), &mut order, |&key| key)?;
        for (&key, row) in order.iter().zip(0..) {
            rows[faces.cell[key as u32 as usize] as usize] = row;
        }
        Ok((rows, order.len()))
    }
}

pub(crate) fn share(all: Range<u32>, number: usize, count: usize) -> Range<u32> {
    let start =
        |number: usize| all.start + (all.len() as u64 * number as u64 / count as u64) as u32;
    start(number)..start(number + 1)
}

/// The number of threads that this many `cells` can keep busy.
pub(crate) fn count_for(cells: usize, threads: usize, thresholds: &Thresholds) -> usize {
    (cells / thresholds.cells_per_block).min(threads).clamp(1, MOST_BLOCKS)
}

/// The blocks for [Up](crate::batch::up), which needs no cells carried.
pub(crate) fn of_inserted(own: &Lifetimes, thresholds: &Thresholds) -> Vec<Block> {
    equal(own, count_for(own.len(), MOST_BLOCKS, thresholds))
}

fn equal(own: &Lifetimes, count: usize) -> Vec<Block> {
    let cells = |number| share(0..own.len() as u32, number, count);
    Vec::from_iter((0..count).map(|number| Block::new(own, number, cells(number))))
}

/// The ranks of the cells that are deleted, in blocks for [Down](crate::batch::down).
pub(crate) fn of_deleted(own: &Lifetimes, thresholds: &Thresholds) -> Vec<Range<u32>> {
    let ranks = own.staying..own.len() as u32;
    let count = count_for(ranks.len(), MOST_BLOCKS, thresholds);
    (0..count).map(move |number| share(ranks.clone(), number, count)).collect()
}

/// Whether the edges of a graph are worth cutting into blocks: most of them close a cycle that no
/// triangle fills. Cycles that wait for Across come out the same without blocks, and need no joining then.
fn suits_graph(lifetimes: &[Lifetimes], threads: usize, thresholds: &Thresholds) -> bool {
    let [vertices, edges, triangles] =
        [0, 1, 2].map(|dim| lifetimes.get(dim).map_or(0, Lifetimes::len));
    edges >= MOST_BLOCKS * thresholds.cells_per_block
        && edges / 2 >= vertices + triangles
        && (lifetimes.len() == 2 || count_for(edges, threads, thresholds) > 1)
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

/// `count` blocks with [quiet starts](quiet_start), unless those cost too much.
fn quiet_blocks(own: &Lifetimes, count: usize, thresholds: &Thresholds) -> Option<Vec<Block>> {
    let all = 0..own.len() as u32;
    let (costs, cuts): (Vec<_>, Vec<_>) =
        (1..count).map(|k| quiet_start(own, share(all.clone(), k, count))).unzip();
    let ends = [&[all.start], &cuts[..], &[all.end]].concat();
    let block = |number: usize| Block::new(own, number, ends[number]..ends[number + 1]);
    let pays = costs.iter().sum::<usize>() <= all.len() / thresholds.cells_per_carried;
    pays.then(|| (0..count).map(block).collect())
}

/// The blocks for the search for the longest-lived cycles: as many as pay.
pub(crate) fn for_search(own: &Lifetimes, thresholds: &Thresholds) -> Vec<Block> {
    let mut counts = [MOST_BLOCKS, 2]
        .into_iter()
        .filter(|count| own.len() >= count * thresholds.cells_per_block);
    counts.find_map(|count| quiet_blocks(own, count, thresholds)).unwrap_or_else(|| equal(own, 1))
}

/// The blocks for the cycles of the edges.
pub(crate) fn for_graph(
    lifetimes: &[Lifetimes],
    threads: usize,
    thresholds: &Thresholds,
) -> Vec<Block> {
    equal(&lifetimes[1], if suits_graph(lifetimes, threads, thresholds) { MOST_BLOCKS } else { 1 })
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
        let blocks = for_search(&own, &Thresholds::default());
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
