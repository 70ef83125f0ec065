//! The data that a cycle is drawn over.

use super::shapes::Places;
use super::{Array, At};
use crate::barcode::Barcode;
use crate::error::Result;
use crate::host::{Buf, Work};
use crate::scene::Domain;

/// A part of the data that a result has kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Data {
    /// The coordinates of each point.
    Points,
    /// The coordinates of both ends of each edge. In a periodic box, the second is the image nearest to the first.
    Edges,
    /// The values of a field, or for an image 1 where it is lit and else 0.
    Grid,
}

impl Barcode {
    /// The edges of the complex at a time, and each vertex as a pair, if they are known.
    pub(super) fn graph_at(
        &self,
        time: f64,
    ) -> Work<Option<impl Iterator<Item = [u32; 2]> + Clone>> {
        let step = self.0.timeline.step_at(time);
        let graph = self.scene().graph.as_ref();
        let lives = graph.map(|graph| graph.lives(&self.0.cells)).transpose()?;
        Ok(lives.map(move |lives| {
            lives
                .iter()
                .filter(move |life| (life.first..=life.last).contains(&step))
                .map(|life| life.ends)
        }))
    }

    /// A part of the data at a time, or without times at an index. It has no shape if there is no such part.
    pub fn data(&self, part: Data, time: f64) -> Result<Array> {
        let (at, mut out) = (At::Time(time), Buf::new());
        Ok(match (part, self.places(at), self.scene().domain.as_deref()) {
            (Data::Points, Some(Places::Points(points, frame)), _) => {
                points.points(frame).try_for_each(|point| out.append(point.1))?;
                Array::of_rows(&[points.axes], out)
            }
            (Data::Edges, Some(places @ Places::Points(points, _)), _) => {
                let Some(graph) = self.graph_at(time)? else { return Ok(Array::default()) };
                for [u, v] in graph.filter(|ends| ends[0] != ends[1]) {
                    let start = out.len();
                    if !(places.push(u, &mut out)? && places.push(v, &mut out)?) {
                        out.truncate(start);
                    } else if let Some(lattice) = places.lattice() {
                        let (from, to) = out[start..].split_at_mut(points.axes);
                        let image = lattice.nearest_image(to, from);
                        to.copy_from_slice(&image[..points.axes]);
                    }
                }
                Array::of_rows(&[2, points.axes], out)
            }
            (Data::Grid, Some(Places::Grid(shape)), Some(Domain::Field { values, .. })) => {
                Array { shape: shape.into(), values: Buf::copy_of(values)?.into_vec() }
            }
            (Data::Grid, _, Some(Domain::Images(film))) => {
                let Some((frame, _)) = self.frame_at(&film.schedule, film.frames, at) else {
                    return Ok(Array::default());
                };
                let is_lit = film.frame(frame);
                out.extend((0..film.size()).map(|pixel| f64::from(is_lit(pixel))))?;
                Array { shape: film.shape.clone(), values: out.into_vec() }
            }
            _ => Array::default(),
        })
    }
}
