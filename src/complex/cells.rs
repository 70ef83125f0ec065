//! The cells of a filtration. Each insertion makes a new cell, numbered within its dimension.

use crate::error::{Error, ErrorKind, Result};
use crate::host::{Buf, CancelCheck, Groups, NONE, Work, prefetch};
use crate::limits::MAX_CELLS;

/// What the caller calls each cell of one dimension: its vertices, or the two halves of its id.
pub(crate) struct Names {
    pub width: usize,
    pub words: Buf<u32>,
}

impl Names {
    pub fn new(dim: usize, simplicial: bool) -> Self {
        Self { width: if simplicial { dim + 1 } else { 2 }, words: Buf::new() }
    }

    pub fn len(&self) -> usize {
        self.words.len() / self.width
    }

    #[inline]
    pub fn of(&self, cell: u32) -> &[u32] {
        &self.words[cell as usize * self.width..][..self.width]
    }

    pub fn iter(&self) -> std::slice::ChunksExact<'_, u32> {
        self.words.chunks_exact(self.width)
    }

    /// Whether a cell has this name.
    #[inline(always)]
    pub fn is(&self, cell: u32, name: &[u32]) -> bool {
        let start = cell as usize * name.len();
        self.words.get(start..start + name.len()).is_some_and(|own| own.iter().eq(name))
    }

    /// Adds a name and returns its number.
    #[inline]
    pub fn push(&mut self, name: &[u32]) -> Work<u32> {
        // A copy of a known length needs no call.
        match name.len() {
            1 => self.words.append(&name[..1]),
            2 => self.words.append(&name[..2]),
            3 => self.words.append(&name[..3]),
            _ => self.words.append(name),
        }?;
        Ok(self.len() as u32 - 1)
    }
}

/// The number that the next cell of a dimension gets after `count` others, unless that is past the limit.
#[inline(always)]
pub(crate) fn next_cell(dim: usize, count: usize) -> Result<u32> {
    if count < MAX_CELLS { Ok(count as u32) } else { Err(too_many_cells(dim)) }
}

#[cold]
fn too_many_cells(dim: usize) -> Error {
    let message = format!("dimension {dim} has reached the limit of {MAX_CELLS} cells");
    Error::new(ErrorKind::Limit, message)
}

/// The name of a general cell. Names sort as the ids do.
pub(crate) fn name_of_id(id: u64) -> [u32; 2] {
    [(id >> 32) as u32, id as u32]
}

pub(crate) fn id_of_name(name: &[u32]) -> u64 {
    u64::from(name[0]) << 32 | u64::from(name[1])
}

/// The boundary of each cell of one dimension.
pub(crate) struct Boundaries {
    /// For simplices, the number of faces: face k lacks vertex k and has the sign (-1)^k. Other
    /// cells can be kept like that too if their signs alternate.
    width: Option<usize>,
    minus_one: u32,
    faces: Buf<u32>,
    /// For general cells, where each boundary ends, and the coefficient of each face.
    ends: Buf<usize>,
    coefficients: Buf<u16>,
}

impl Boundaries {
    pub fn new(dim: usize, simplicial: bool, prime: u32) -> Self {
        let width = simplicial.then_some(if dim == 0 { 0 } else { dim + 1 });
        Self {
            width,
            minus_one: prime - 1,
            faces: Buf::new(),
            ends: Buf::new(),
            coefficients: Buf::new(),
        }
    }

    /// Room for `count` cells with `width` faces each, whose signs are 1, -1, 1, and so on.
    pub fn alternating(width: usize, count: usize, prime: u32) -> Work<Self> {
        Ok(Self {
            width: Some(width),
            faces: Buf::with_capacity(width * count)?,
            ..Self::new(0, true, prime)
        })
    }

    /// Room for any chains, with their coefficients.
    pub fn general() -> Self {
        Self::new(0, false, 2)
    }

    fn copy(&self) -> Work<Self> {
        let (faces, ends) = (Buf::copy_of(&self.faces)?, Buf::copy_of(&self.ends)?);
        Ok(Self { faces, ends, coefficients: Buf::copy_of(&self.coefficients)?, ..*self })
    }

    /// The number of boundaries, in a dimension above 0.
    pub fn len(&self) -> usize {
        self.width.map_or(self.ends.len(), |width| self.faces.len() / width.max(1))
    }

    #[inline(always)]
    fn range(&self, cell: u32) -> std::ops::Range<usize> {
        let cell = cell as usize;
        match self.width {
            Some(width) => cell * width..(cell + 1) * width,
            None => cell.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[cell],
        }
    }

    #[inline]
    pub fn faces(&self, cell: u32) -> &[u32] {
        &self.faces[self.range(cell)]
    }

    /// Asks for the boundary of a cell without waiting for it.
    #[inline(always)]
    pub fn prefetch(&self, cell: u32) {
        prefetch(self.faces.get(self.range(cell).start));
    }

    /// The faces of all cells, end to end.
    pub fn all_faces(&self) -> &[u32] {
        &self.faces
    }

    /// The cofaces of each of `count` faces, by rising number.
    pub fn cofaces(&self, count: usize, cancel: &mut CancelCheck) -> Work<Groups<u32>> {
        let of_cell = |cell| self.faces(cell).iter().map(move |&face| (face, cell));
        Groups::new(count, || (0..self.len() as u32).flat_map(of_cell), cancel)
    }

    /// Faces with their coefficients.
    #[inline]
    pub fn terms(&self, cell: u32) -> impl ExactSizeIterator<Item = (u32, u32)> + Clone + '_ {
        let range = self.range(cell);
        let start = range.start;
        self.faces[range].iter().enumerate().map(move |(k, &face)| match self.width {
            Some(_) => (face, if k % 2 == 0 { 1 } else { self.minus_one }),
            None => (face, u32::from(self.coefficients[start + k])),
        })
    }

    /// An edge's tail and head, and the `c` of its boundary `c (head - tail)`. A loop has none.
    #[inline(always)]
    pub fn ends(&self, edge: u32) -> Option<(u32, u32, u32)> {
        let range = self.range(edge);
        let &[head, tail] = self.faces[range.clone()].first_chunk()?;
        Some((tail, head, self.coefficients.get(range.start).map_or(1, |&c| u32::from(c))))
    }

    /// The face that was inserted last.
    #[inline(always)]
    pub fn youngest(&self, cell: u32) -> Option<u32> {
        self.highest(cell, |face| face)
    }

    /// The highest `row` of any face.
    #[inline(always)]
    pub fn highest(&self, cell: u32, row: impl Fn(u32) -> u32) -> Option<u32> {
        // The loop for any length takes three times as long on these.
        match *self.faces(cell) {
            [a, b] => Some(row(a).max(row(b))),
            [a, b, c] => Some(row(a).max(row(b)).max(row(c))),
            [a, b, c, d] => Some(row(a).max(row(b)).max(row(c).max(row(d)))),
            ref faces => faces.iter().map(|&face| row(face)).max(),
        }
    }

    /// Adds the next simplex's boundary.
    #[inline(always)]
    pub fn push_faces(&mut self, faces: &[u32]) -> Work {
        self.faces.append(faces)
    }

    /// Adds the next cell's boundary. The coefficients of a simplex are implied.
    #[inline]
    pub fn push(&mut self, terms: impl IntoIterator<Item = (u32, u32)>) -> Work {
        if self.width.is_some() {
            return self.faces.extend(terms.into_iter().map(|term| term.0));
        }
        for (face, coefficient) in terms {
            self.faces.push(face)?;
            self.coefficients.push(coefficient as u16)?;
        }
        self.ends.push(self.faces.len())
    }

    /// Keeps the boundaries whose fate is not `NONE`, with each face `moved`.
    fn renumber(&mut self, fates: &[u32], moved: impl Fn(u32) -> u32) -> Work {
        if let Some(width) = self.width {
            keep_runs(&mut self.faces, width, fates, moved);
            return Ok(());
        }
        let mut new = Self { minus_one: self.minus_one, ..Self::general() };
        for cell in (0..fates.len() as u32).filter(|&cell| fates[cell as usize] != NONE) {
            new.push(self.terms(cell).map(|(face, a)| (moved(face), a)))?;
        }
        *self = new;
        Ok(())
    }
}

/// Marks a wire as a position among a layer's `chains`. Cells are numbered below it.
pub(crate) const CHAIN: u32 = 1 << 31;

pub(crate) struct Layer {
    pub names: Names,
    pub boundaries: Boundaries,
    /// In a result, the wires that are not the boundary of a single cell.
    pub chains: Boundaries,
}

/// One insertion or deletion, as the routes see it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Step {
    pub cell: u32,
    pub dim: u8,
    pub inserts: bool,
}

pub(crate) struct Cells {
    pub prime: u32,
    pub simplicial: bool,
    pub layers: Buf<Layer>,
}

impl Cells {
    pub fn new(prime: u32) -> Self {
        Self { prime, simplicial: true, layers: Buf::new() }
    }

    pub fn copy(&self) -> Work<Self> {
        let mut layers = Buf::new();
        for Layer { names, boundaries, chains } in self.layers.iter() {
            let names = Names { words: Buf::copy_of(&names.words)?, ..*names };
            layers.push(Layer { names, boundaries: boundaries.copy()?, chains: chains.copy()? })?;
        }
        Ok(Self { layers, ..*self })
    }

    fn empty_layer(&self, dim: usize) -> Layer {
        Layer {
            names: Names::new(dim, self.simplicial),
            boundaries: Boundaries::new(dim, self.simplicial, self.prime),
            chains: Boundaries::general(),
        }
    }

    /// Makes sure that there are layers up to `dim`.
    #[inline]
    pub fn reach(&mut self, dim: usize) -> Work {
        while self.layers.len() <= dim {
            self.layers.push(self.empty_layer(self.layers.len()))?;
        }
        Ok(())
    }

    pub fn count(&self, dim: usize) -> usize {
        self.layers.get(dim).map_or(0, |layer| layer.names.len())
    }

    #[inline]
    pub fn boundaries(&self, dim: usize) -> &Boundaries {
        &self.layers[dim].boundaries
    }

    /// The terms of a wire of this layer, which are cells one dimension down.
    #[inline]
    pub fn wire(
        &self,
        dim: usize,
        wire: u32,
    ) -> impl ExactSizeIterator<Item = (u32, u32)> + Clone + '_ {
        let layer = &self.layers[dim];
        if wire < CHAIN { &layer.boundaries } else { &layer.chains }.terms(wire & !CHAIN)
    }

    /// See [`Boundaries::ends`].
    #[inline(always)]
    pub fn ends(&self, edge: u32) -> Option<(u32, u32, u32)> {
        self.boundaries(1).ends(edge)
    }

    /// Drops the cells that `renumbering` sends to `NONE`. A deleted cell may lose its faces: only
    /// the boundaries of wires are read again, and their faces are kept.
    pub fn renumber(&mut self, renumbering: &[Buf<u32>]) -> Work {
        for (dim, (layer, fates)) in self.layers.iter_mut().zip(renumbering).enumerate() {
            keep_runs(&mut layer.names.words, layer.names.width, fates, |word| word);
            let below = dim.checked_sub(1).map_or(&[][..], |below| &renumbering[below]);
            layer
                .boundaries
                .renumber(fates, |face| below.get(face as usize).map_or(NONE, |&f| f))?;
        }
        Ok(())
    }
}

/// Keeps the runs of `width` words whose fate is not `NONE`, with each word `moved`.
fn keep_runs(words: &mut Buf<u32>, width: usize, fates: &[u32], moved: impl Fn(u32) -> u32) {
    // A width that is known unrolls the loop.
    let kept = match width {
        1 => move_runs(words, 1, fates, moved),
        2 => move_runs(words, 2, fates, moved),
        3 => move_runs(words, 3, fates, moved),
        _ => move_runs(words, width, fates, moved),
    };
    words.truncate(kept);
}

/// Returns the number of words that are kept.
#[inline(always)]
fn move_runs(words: &mut [u32], width: usize, fates: &[u32], moved: impl Fn(u32) -> u32) -> usize {
    let mut kept = 0;
    // A run that is dropped is copied too, and then written over, so no branch depends on its fate.
    for (cell, &fate) in fates.iter().enumerate() {
        for k in 0..width {
            words[kept + k] = moved(words[cell * width + k]);
        }
        kept += width * usize::from(fate != NONE);
    }
    kept
}
