//! When each of an engine's cells was there, so that any of its complexes can be had again.

use super::cliques::Cliques;
use crate::complex::{Cells, Log, Names, Spans, Step};
use crate::homology::Slice;
use crate::host::{Buf, CancelCheck, Work};
use crate::scene::Life;

/// An index after which the steps change direction, and the number of cells there.
#[derive(Clone, Copy, Default)]
struct Turn {
    index: u32,
    size: u32,
}

#[derive(Default)]
pub(crate) struct History {
    /// By dimension, the indices of the complexes that have each cell.
    pub lives: Buf<Spans>,
    /// The steps insert until the first turn, delete until the second, and so on.
    turns: Buf<Turn>,
    now: Turn,
}

impl History {
    pub fn of_log(log: &Log, cancel: &mut CancelCheck) -> Work<Self> {
        let (mut history, steps) = (Self::default(), log.steps(cancel)?);
        steps.iter().try_for_each(|&step| cancel.check(2).and_then(|()| history.take(step)))?;
        Ok(history)
    }

    #[inline]
    pub fn take(&mut self, step: Step) -> Work {
        if step.inserts != self.turns.len().is_multiple_of(2) {
            self.turns.push(self.now)?;
        }
        self.lives.grow_with(usize::from(step.dim) + 1, Spans::default)?;
        let lives = &mut self.lives[usize::from(step.dim)];
        let Turn { index, size } = self.now;
        if step.inserts {
            lives.begin(index + 1)?;
        } else {
            lives.ends[step.cell as usize] = index;
        }
        self.now = Turn { index: index + 1, size: if step.inserts { size + 1 } else { size - 1 } };
        Ok(())
    }

    /// Prepares for slicing.
    pub fn index(&mut self) -> Work {
        self.lives.iter_mut().try_for_each(Spans::index)
    }

    /// The indices after which the steps change direction.
    pub fn turns(&self) -> impl Iterator<Item = u32> {
        self.turns.iter().map(|turn| turn.index)
    }

    /// The vertices and edges, of cells that are simplices.
    pub fn graph(&self, cells: &Cells) -> Work<Buf<Life>> {
        let layers = self.lives.iter().zip(cells.layers.iter()).take(2);
        Buf::collect(layers.flat_map(|(Spans { starts, ends, .. }, layer)| {
            let spans = starts.iter().zip(ends.iter());
            layer
                .names
                .iter()
                .zip(spans)
                .map(|(name, (&first, &last))| Life::of(name, [first, last]))
        }))
    }

    /// The number of cells at an index.
    pub fn size(&self, index: u32) -> usize {
        let passed = self.turns.partition_point(|turn| turn.index <= index);
        let turn = passed.checked_sub(1).map_or(Turn::default(), |last| self.turns[last]);
        let since = index - turn.index;
        (if passed.is_multiple_of(2) { turn.size + since } else { turn.size - since }) as usize
    }

    /// Follows a renumbering of the cells. Only the lives can be read afterwards.
    pub fn renumber(&mut self, renumbering: &[Buf<u32>]) {
        self.turns.truncate(self.turns.len() % 2);
        for (lives, fates) in self.lives.iter_mut().zip(renumbering) {
            lives.starts.compact(fates);
            lives.ends.compact(fates);
        }
    }
}

/// The position of each of some sorted cells among them.
struct Positions {
    lowest: u32,
    /// For each run of 64 cells, the number of members before it, and a bit for each member.
    runs: Buf<(u32, u64)>,
}

impl Positions {
    fn new(cells: &[u32]) -> Work<Self> {
        let lowest = cells.first().copied().unwrap_or(0);
        let mut runs = Buf::new();
        for (position, &cell) in (0..).zip(cells) {
            let run = (cell - lowest) as usize / 64;
            runs.grow_with(run + 1, || (position, 0))?;
            runs[run].1 |= 1 << ((cell - lowest) % 64);
        }
        Ok(Self { lowest, runs })
    }

    #[inline]
    fn of(&self, cell: u32) -> u32 {
        let (before, members) = self.runs[(cell - self.lowest) as usize / 64];
        before + (members & ((1 << ((cell - self.lowest) % 64)) - 1)).count_ones()
    }
}

/// The true complexes of a filtration.
pub(crate) trait Complexes: Sync {
    /// About the number of cells at an index.
    fn size(&self, index: u32) -> usize;
    /// Whether the steps that lead to a station insert. If there are none, either answer is right.
    fn rises(&self, index: u32) -> bool;

    /// The complex at an index up to a dimension, or a part of it that has the same homology one dimension lower.
    /// All cells below `top_dim` have keys.
    fn slice(&self, index: u32, top_dim: usize, cancel: &mut CancelCheck) -> Work<Slice>;

    /// A complex that tells the classes of the cycles in the slices that lie in this one.
    fn core(&self, index: u32, top_dim: usize, cancel: &mut CancelCheck) -> Work<Slice> {
        self.slice(index, top_dim, cancel)
    }

    /// The true graph, if the slice lacks cliques that a small cycle of this dimension may need.
    fn cliques(&self, _index: u32, _dim: usize) -> Work<Option<Cliques>> {
        Ok(None)
    }
}

/// The complexes of an engine. A cell's key is its number.
impl Complexes for (&Cells, &History) {
    fn rises(&self, index: u32) -> bool {
        self.1.turns.partition_point(|turn| turn.index < index).is_multiple_of(2)
    }

    fn size(&self, index: u32) -> usize {
        self.1.size(index)
    }

    fn slice(&self, index: u32, top_dim: usize, cancel: &mut CancelCheck) -> Work<Slice> {
        let (cells, history) = *self;
        let mut slice = Slice::new(cells.prime, top_dim, cells.simplicial)?;
        for dim in 0..=top_dim {
            let lives = history.lives.get(dim);
            let there = lives.map_or(Ok(Buf::new()), |lives| lives.meeting(index, index))?;
            if let Some(faces) = slice.keys.last() {
                let faces = Positions::new(&faces.words)?;
                for &cell in there.iter() {
                    cancel.check(2)?;
                    let terms = cells.boundaries(dim).terms(cell);
                    slice.boundaries[dim].push(terms.map(|(face, a)| (faces.of(face), a)))?;
                }
            }
            if let Some(lives) = lives.filter(|_| dim == 1) {
                slice.lasts = Buf::collect(there.iter().map(|&edge| lives.ends[edge as usize]))?;
            }
            slice.keys.push(Names { width: 1, words: there })?;
        }
        slice.vertices = slice.keys[0].len();
        Ok(slice)
    }
}
