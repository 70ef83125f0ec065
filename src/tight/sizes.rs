//! The geometric size of a simplex, for breaking ties between cycles with as many cells.

use crate::host::{Buf, Work};
use crate::scene::{Geometry, dot};

impl Geometry {
    /// The frame of a complex. Between two frames that is the later, and past the last the last.
    pub fn frame(&self, complex: u64) -> usize {
        complex
            .div_ceil(self.schedule.complexes_per_frame.max(1))
            .min(self.frames.len().saturating_sub(1) as u64) as usize
    }

    /// A vertex that is not in a frame is where it was in the one before.
    #[inline]
    fn place(&self, frame: usize, vertex: u32) -> Option<&[f64]> {
        self.in_frame(frame, vertex).or_else(|| self.in_frame(frame.checked_sub(1)?, vertex))
    }

    /// A fixed multiple of a simplex's length, area or volume, or 0 if a vertex has no place.
    /// `sides` is room to work in.
    pub fn size(&self, frame: usize, simplex: &[u32], sides: &mut Buf<f64>) -> Work<f64> {
        let Some(origin) = self.place(frame, simplex[0]) else { return Ok(0.0) };
        let lattice = self.lattices.of(frame);
        let near_origin =
            |place: &[f64]| lattice.map(|lattice| lattice.nearest_image(place, origin));
        if let &[_, other] = simplex {
            let other = self.place(frame, other).unwrap_or(origin);
            let image = near_origin(other);
            let squares = image
                .as_ref()
                .map_or(other, |image| image)
                .iter()
                .zip(origin)
                .map(|(a, b)| (a - b).powi(2));
            return Ok(squares.sum::<f64>().sqrt());
        }
        let mut size = 1.0;
        sides.clear();
        // Gram and Schmidt: each vertex multiplies the size by its height above those before it.
        for &vertex in &simplex[1..] {
            let Some(corner) = self.place(frame, vertex) else { return Ok(0.0) };
            let start = sides.len();
            let image = near_origin(corner);
            sides.extend(
                image.as_ref().map_or(corner, |image| image).iter().zip(origin).map(|(a, b)| a - b),
            )?;
            let (earlier, side) = sides.split_at_mut(start);
            for unit in earlier.chunks_exact(self.axes) {
                let along = dot(side, unit);
                side.iter_mut().zip(unit).for_each(|(x, u)| *x -= along * u);
            }
            let height = dot(side, side).sqrt();
            if height == 0.0 {
                return Ok(0.0);
            }
            side.iter_mut().for_each(|x| *x /= height);
            size *= height;
        }
        Ok(size)
    }
}
