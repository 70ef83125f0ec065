//! The images that a result was made of.

use super::geometry::Schedule;
use crate::host::{Buf, Work};

/// The lit pixels of each frame.
pub(crate) struct Film {
    pub shape: Vec<usize>,
    /// Whether a pixel is a vertex, and not a cube.
    pub of_vertices: bool,
    /// The position of their join among all, if that is known.
    pub join: Option<u32>,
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
