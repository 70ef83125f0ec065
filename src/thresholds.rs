//! The sizes at which the library changes its method. No bar depends on them.

use std::time::Duration;

/// Each method for large input begins at one of these. Tests lower them, so that small input, which
/// the checker can certify, reaches that code too. They are no part of the stable API.
#[derive(Clone, Copy, Debug)]
pub struct Thresholds {
    /// With fewer steps, threads cost more than they save.
    pub steps_for_threads: usize,
    /// Other threads join work only once it has taken this long.
    pub alone_for: Duration,
    /// With fewer simplices of one dimension, hash tables are as quick as a grid.
    pub cells_for_grid: u64,

    /// Batch: fewer cells than this are not worth a block of time.
    pub cells_per_block: usize,
    /// Batch: a cell that is there as a block begins is reduced twice. One is allowed for this many cells.
    pub cells_per_carried: usize,
    /// Batch: Up gives up if more than one in this many columns finds no pivot. With 0 it never does.
    pub columns_per_vanishing: usize,
    /// Batch: it also gives up once it has done this much work for each cell.
    pub most_work_per_cell: usize,
    /// Batch: after this many additions, a column replaces those on its way that lead less far.
    pub additions_before_shortcuts: usize,
    /// Batch: the search for vanishing columns gives up once it has added this many terms for each cell.
    pub terms_per_cell: usize,
    /// Batch: fewer terms of replaced columns than this are not worth collecting.
    pub least_garbage: usize,
    /// Batch: Across seeks a smaller cycle in place of one with more terms, or half as many for a loop.
    pub large_cycle: usize,
    /// Batch: Across seeks none before it has done this much work for each cell.
    pub work_before_search: usize,

    /// Wired: fewer deleted cells than this are not worth reclaiming.
    pub least_reclaimed: usize,
    /// Wired: cells are reclaimed this many times while as many are deleted as are kept.
    pub reclaims_per_turnover: usize,
    /// Wired: fewer stale blocks than this are not worth rebuilding the index of the rows.
    pub least_stale_blocks: usize,
    /// Wired: a climb in the spanning forest gives up after this many moves.
    pub longest_climb: usize,

    /// Tightening: all checkpoints together may have this many cells, and one more for every two steps.
    pub checkpoint_cells: usize,
    /// Tightening: a sequence has a checkpoint at every complex if that takes at most this many times as many.
    pub sequence_allowance: usize,

    /// Tightening: among more holes than this, loops round several are too many to be listed.
    pub many_holes: usize,
    /// Shrinking: fewer moving points than this are not worth numbering by their place.
    pub points_for_reordering: usize,
    /// Shrinking: a graph is collapsed in parts of about this many vertices, which fit the processor's cache.
    pub vertices_per_part: usize,
    /// Shrinking: a vertex with more neighbours than this keeps its newest ones apart.
    pub recent_neighbours: usize,
    /// Shrinking: there is no collapse if vertices and edges take over this many times the steps of the rest.
    pub graph_steps_per_other: usize,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            steps_for_threads: 1 << 12,
            alone_for: Duration::from_millis(1),
            cells_for_grid: 1 << 11,
            cells_per_block: 1 << 11,
            cells_per_carried: 4,
            columns_per_vanishing: 4,
            most_work_per_cell: 256,
            additions_before_shortcuts: 8,
            terms_per_cell: 16,
            least_garbage: 1 << 14,
            large_cycle: 32,
            work_before_search: 4,
            least_reclaimed: 1 << 10,
            reclaims_per_turnover: 1,
            least_stale_blocks: 256,
            longest_climb: 96,
            checkpoint_cells: 1 << 22,
            sequence_allowance: 64,
            many_holes: 512,
            points_for_reordering: 1 << 12,
            vertices_per_part: 1 << 11,
            recent_neighbours: 128,
            graph_steps_per_other: 2,
        }
    }
}
