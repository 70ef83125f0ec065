//! The cubical complex of a changing binary image, cell by cell.

use crate::builders::frames::Frames;
use crate::builders::order::strides;
use crate::error::Result;
use crate::filtration::{Half, Sink};
use crate::host::{Buf, Work};
use crate::settings::Join;

/// How images become complexes, and how those are joined.
#[derive(Clone, Copy)]
pub(in crate::builders) struct Construction {
    /// Whether a pixel is a vertex, and a cell is there if all its vertices are. If not, a pixel is
    /// a closed cube.
    pub of_vertices: bool,
    pub join: Join,
}

impl Construction {
    /// The number of cubes along each axis.
    pub fn cubes(self, shape: &[usize]) -> Vec<usize> {
        shape.iter().map(|side| side - usize::from(self.of_vertices)).collect()
    }

    /// Whether pixels are lit before others are put out. Between complexes, the order is the one
    /// in which a cell that both have is never missing, and one that neither has is never there.
    fn lights_first(self) -> bool {
        if self.join.is_pixelwise() { !self.join.deletes_first() } else { !self.of_vertices }
    }
}

/// The grid of all cells: a coordinate is odd where the cell has extent along that axis.
struct CellGrid {
    sides: Vec<usize>,
    strides: Vec<usize>,
}

impl CellGrid {
    /// The faces of a cell with their signs, in pairs, one pair for each axis that it extends along.
    fn boundary(&self, cell: usize, faces: &mut Vec<(u64, i64)>) {
        faces.clear();
        for (&side, &stride) in self.sides.iter().zip(&self.strides) {
            if (cell / stride % side) % 2 == 1 {
                let sign = if faces.len().is_multiple_of(4) { 1 } else { -1 };
                faces.extend([((cell + stride) as u64, sign), ((cell - stride) as u64, -sign)]);
            }
        }
    }
}

/// A cell that a pixel has a part in.
#[derive(Clone, Copy, Default)]
struct Part {
    /// Its id less that of the pixel, wrapped.
    offset: usize,
    /// A bit for each axis along which it lies behind the pixel, and ahead of it.
    behind: u8,
    ahead: u8,
}

pub(in crate::builders) struct Cubes<'a> {
    shape: &'a [usize],
    frames: Frames<'a>,
    construction: Construction,
    grid: CellGrid,
    /// For each cell, the number of lit pixels that have a part in it.
    cover: Buf<u8>,
    parts: Vec<Part>,
    /// The cells that enter and those that leave, by dimension.
    changed: [Vec<Buf<usize>>; 2],
}

impl<'a> Cubes<'a> {
    pub fn new(shape: &'a [usize], frames: Frames<'a>, construction: Construction) -> Work<Self> {
        let sides: Vec<_> = construction.cubes(shape).iter().map(|side| 2 * side + 1).collect();
        let cover = Buf::filled(sides.iter().product(), 0)?;
        let grid = CellGrid { strides: strides(&sides), sides };
        let mut parts = vec![Part::default()];
        for (axis, &stride) in grid.strides.iter().enumerate() {
            let around = |&part: &Part| {
                let Part { offset, behind, ahead } = part;
                [
                    Part { offset: offset.wrapping_sub(stride), behind: behind | 1 << axis, ahead },
                    part,
                    Part { offset: offset.wrapping_add(stride), behind, ahead: ahead | 1 << axis },
                ]
            };
            parts = parts.iter().flat_map(around).collect();
        }
        let changed = [(); 2].map(|()| (0..=shape.len()).map(|_| Buf::new()).collect());
        Ok(Self { shape, frames, construction, grid, cover, parts, changed })
    }

    /// Lights a pixel or puts it out, and lists the cells that enter or leave with that.
    fn switch(&mut self, mut pixel: usize, lights: bool) -> Work {
        let of_vertices = self.construction.of_vertices;
        // A pixel that is a vertex has no cells beyond the sides of the image.
        let (mut centre, mut first, mut last) = (0, 0, 0);
        for (axis, &side) in self.shape.iter().enumerate().rev() {
            let at = pixel % side;
            centre += (2 * at + usize::from(!of_vertices)) * self.grid.strides[axis];
            first |= u8::from(of_vertices && at == 0) << axis;
            last |= u8::from(of_vertices && at + 1 == side) << axis;
            pixel /= side;
        }
        for part in self.parts.iter().filter(|part| part.behind & first | part.ahead & last == 0) {
            let cell = centre.wrapping_add(part.offset);
            let moves = (part.behind | part.ahead).count_ones() as usize;
            let (dim, needed) =
                if of_vertices { (moves, 1 << moves) } else { (self.shape.len() - moves, 1) };
            let count = &mut self.cover[cell];
            *count = if lights { *count + 1 } else { *count - 1 };
            // The cell enters as its count reaches what it needs, and leaves as the count falls below that.
            if *count + u8::from(!lights) == needed {
                self.changed[usize::from(!lights)][dim].push(cell)?;
            }
        }
        Ok(())
    }

    /// Leads from one image to frame number `number`, and calls `after_half` after the insertions
    /// and after the deletions.
    pub fn advance(
        &mut self,
        sink: &mut dyn Sink,
        number: usize,
        (before, image): (Option<&[u8]>, &[u8]),
        after_half: &dyn Fn() -> Work,
    ) -> Result<()> {
        self.changed.iter_mut().flatten().for_each(Buf::clear);
        for lights in [true, false].map(|first| first == self.construction.lights_first()) {
            for (pixel, &value) in image.iter().enumerate() {
                if pixel % 4096 == 0 {
                    sink.poll(4096)?;
                }
                if (value != 0) == lights
                    && before.is_some_and(|before| before[pixel] != 0) != lights
                {
                    self.switch(pixel, lights)?;
                }
            }
        }
        let [entering, leaving] = &self.changed;
        let grid = &self.grid;
        let mut faces = Vec::new();
        self.frames.advance(sink, number, |sink, half| {
            match half {
                Half::Insertions => {
                    entering.iter().flat_map(|cells| cells.iter()).try_for_each(|&cell| {
                        grid.boundary(cell, &mut faces);
                        sink.insert_cell(cell as u64, faces.len() / 2, &faces)
                    })
                }
                Half::Deletions => leaving
                    .iter()
                    .rev()
                    .flat_map(|cells| cells.iter())
                    .try_for_each(|&cell| sink.delete_cell(cell as u64)),
            }?;
            Ok(after_half()?)
        })
    }
}
