//! One bar as a result of its own, small enough to be sent or stored by itself.

use super::At;
use crate::barcode::{Bar, Barcode, Labels, Legend, Store};
use crate::error::Result;
use crate::host::{Buf, Work};
use crate::scene::{Domain, Film, Geometry, Lattices, Scene, Schedule};
use std::sync::Arc;

/// The names of these rising vertices. Those in between are empty.
fn names_of(labels: &Labels, vertices: &[u32]) -> Work<Labels> {
    let mut own = Labels::default();
    for (vertex, name) in
        vertices.iter().map_while(|&vertex| Some((vertex, labels.get(vertex as usize)?)))
    {
        (own.len()..vertex as usize).try_for_each(|_| own.push(""))?;
        own.push(name)?;
    }
    Ok(own)
}

impl Barcode {
    /// The places of some vertices in the frames of a bar. Earlier frames are empty, and later ones left out.
    fn points_of(&self, points: &Geometry, bar: &Bar, vertices: &[u32]) -> Work<Geometry> {
        let Geometry { axes, schedule, frames, lattices } = points;
        let frame_of =
            |index| self.frame_at(schedule, frames.len(), At::Index(index)).map(|frame| frame.0);
        let first = frame_of(bar.birth).unwrap_or(frames.len());
        // A bar may live on into the join with the next frame.
        let count = frame_of(bar.death).map_or(frames.len(), |last| frames.len().min(last + 2));
        let schedule = Schedule::new(schedule.complexes_per_frame, schedule.times.get(..count))?;
        let mut own = Geometry::new(*axes, schedule);
        own.lattices = Lattices(Buf::collect(lattices.0.iter().take(count).cloned())?);
        for frame in 0..count {
            let (mut present, mut coordinates) = (Buf::new(), Buf::new());
            for &vertex in vertices.iter().filter(|_| frame >= first) {
                if let Some(place) = points.in_frame(frame, vertex) {
                    present.push(vertex)?;
                    coordinates.append(place)?;
                }
            }
            own.push_frame(present.iter().copied(), &coordinates)?;
        }
        Ok(own)
    }

    /// A result with just this bar. Of the data, it keeps the names and the points of its own cycles, and the
    /// shape of images.
    pub fn of_bar(&self, bar: usize) -> Result<Barcode> {
        let record = self.record(bar)?;
        let (store, span) = (self.0.trimmed(std::slice::from_ref(record))?, record.span());
        let layer = store.cells.layers.get(usize::from(span.dim)).filter(|_| !self.has_cells());
        let mut vertices = Buf::copy_of(layer.map_or(&[][..], |layer| &layer.names.words))?;
        vertices.sort_dedup();

        let (legend, bar) = (&self.0.legend, self.bar(bar)?);
        let labels = legend.labels.as_ref().map(|labels| names_of(labels, &vertices));
        let points =
            legend.scene.points.as_ref().map(|points| self.points_of(points, &bar, &vertices));
        let domain = match legend.scene.domain.as_deref() {
            Some(Domain::Images(film)) => Some(Arc::new(Domain::Images(Film {
                shape: film.shape.clone(),
                of_vertices: film.of_vertices,
                join: None,
                schedule: Schedule::default(),
                frames: 0,
                bits: Buf::new(),
            }))),
            _ => None,
        };
        let scene = Scene { points: points.transpose()?.map(Arc::new), domain, ..Scene::default() };
        let legend = Legend { labels: labels.transpose()?.map(Arc::new), scene, ..*legend };

        let ends = [span.birth, span.death + 1];
        let within = self.0.timeline.stamped_since(ends[0]).take_while(|&index| index <= ends[1]);
        let timeline = self.0.timeline.excerpt(within.chain(ends))?;
        Ok(Barcode(Arc::new(Store { timeline, legend, max_dim: self.max_dim(), ..store })))
    }
}
