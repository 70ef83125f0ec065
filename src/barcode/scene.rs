//! What a result keeps of its input, so that its cycles can be seen.

use super::{Geometry, Schedule};
use crate::complex::{Cells, Log};
use crate::host::{Buf, NONE, Work};
use std::sync::{Arc, OnceLock};

#[derive(Clone, Default)]
pub(crate) struct Scene {
    pub points: Option<Arc<Geometry>>,
    pub domain: Option<Arc<Domain>>,
    pub graph: Option<Arc<Graph>>,
}

/// What the ids of cells refer to.
pub(crate) enum Domain {
    Images(Film),
    /// A function on a grid.
    Field {
        shape: Vec<usize>,
        values: Buf<f64>,
    },
    /// A function on a mesh. The vertices of each simplex rise, and end where `ends` says.
    Mesh {
        values: Buf<f64>,
        vertices: Buf<u32>,
        ends: Buf<usize>,
    },
}

/// The lit pixels of each frame.
pub(crate) struct Film {
    pub shape: Vec<usize>,
    /// Whether a pixel is a vertex, and not a cube.
    pub of_vertices: bool,
    pub schedule: Schedule,
    pub frames: usize,
    /// A bit for each pixel of all frames in turn, the lowest first.
    pub bits: Buf<u8>,
}

impl Film {
    pub fn pack(pixels: &[u8], mut poll: impl FnMut(usize) -> Work) -> Work<Buf<u8>> {
        let mut bits = Buf::with_capacity(pixels.len().div_ceil(8))?;
        let byte = |eight: &[u8]| {
            eight.iter().rev().fold(0, |byte, &pixel| byte << 1 | u8::from(pixel != 0))
        };
        let (whole, rest) = pixels.as_chunks::<8>();
        for part in whole.chunks(1 << 14) {
            poll(part.len())?;
            bits.extend(part.iter().map(|eight| byte(eight)))?;
        }
        bits.extend((!rest.is_empty()).then(|| byte(rest))).map(|()| bits)
    }

    pub fn size(&self) -> usize {
        self.shape.iter().product()
    }

    /// Tells which pixels of a frame are lit.
    pub fn frame(&self, frame: usize) -> impl Fn(usize) -> bool + Copy {
        let start = frame * self.size();
        move |pixel| {
            self.bits
                .get((start + pixel) / 8)
                .is_some_and(|byte| byte >> ((start + pixel) % 8) & 1 == 1)
        }
    }
}

/// An edge, or a vertex twice, and the first and last step index at which it is there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Life {
    pub ends: [u32; 2],
    pub first: u32,
    pub last: u32,
}

/// The vertices and edges of all complexes. They are taken from the steps when first asked for.
pub(crate) struct Graph {
    log: Log,
    lives: OnceLock<Buf<Life>>,
}

impl Graph {
    pub fn of_log(mut log: Log) -> Self {
        log.dims.truncate(2);
        Self { log, lives: OnceLock::new() }
    }

    pub fn of_lives(lives: Buf<Life>) -> Self {
        Self { log: Log::default(), lives: lives.into() }
    }

    /// `cells` are those of the steps.
    pub fn lives(&self, cells: &Cells) -> Work<&[Life]> {
        if let Some(lives) = self.lives.get() {
            return Ok(lives);
        }
        let mut lives = Buf::new();
        for (dim, (changes, layer)) in self.log.dims.iter().zip(cells.layers.iter()).enumerate() {
            let start = lives.len();
            lives.extend(changes.inserted_at.iter().zip(0..).map(|(&step, cell)| {
                let name = layer.names.of(cell);
                Life { ends: [name[0], name[dim]], first: step + 1, last: NONE }
            }))?;
            for (&cell, &step) in changes.deleted.iter().zip(changes.deleted_at.iter()) {
                lives[start + cell as usize].last = step;
            }
        }
        lives.sort_unstable_by_key(|life| life.first);
        Ok(self.lives.get_or_init(|| lives))
    }
}
