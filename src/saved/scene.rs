//! The scene of a saved result. `docs/formats.md` has the layout.

use super::words::{Reader, Writer};
use crate::barcode::Timeline;
use crate::complex::{Cells, Names};
use crate::error::Result;
use crate::host::{Buf, NONE, Work};
use crate::limits::{MAX_AXES, MAX_CELLS, MAX_CLOSURE_VERTICES, MAX_DIM};
use crate::scene::{
    Domain, Filling, Film, Geometry, Lattice, Life, Scene, Schedule, Simplices, Skeleton,
};
use std::sync::Arc;

impl Writer {
    fn doubles(&mut self, values: &[f64]) -> Work {
        self.count(values.len())?;
        values.iter().try_for_each(|value| self.0.append(&value.to_le_bytes()))
    }

    fn shape(&mut self, shape: &[usize]) -> Work {
        self.count(shape.len())?;
        shape.iter().try_for_each(|&side| self.count(side))
    }

    fn schedule(&mut self, schedule: &Schedule, frames: usize) -> Work {
        self.words([schedule.complexes_per_frame as u32, frames as u32])?;
        self.doubles(&schedule.times)
    }

    fn points(&mut self, points: &Geometry) -> Work {
        self.schedule(&points.schedule, points.frames.len())?;
        for (number, frame) in points.frames.iter().enumerate() {
            self.count(frame.vertices.len())?;
            for (vertex, place) in points.points(number) {
                self.words([vertex])?;
                place.iter().try_for_each(|x| self.0.append(&x.to_le_bytes()))?;
            }
        }
        self.count(points.lattices.0.len())?;
        for lattice in points.lattices.0.iter() {
            self.doubles(&Buf::collect(
                lattice.vectors().iter().flat_map(|vector| &vector[..points.axes]).copied(),
            )?)?;
        }
        Ok(())
    }

    pub(super) fn scene(&mut self, scene: &Scene, cells: &Cells) -> Work {
        self.count(scene.points.as_ref().map_or(0, |points| points.axes))?;
        scene.points.iter().try_for_each(|points| self.points(points))?;
        match scene.domain.as_deref() {
            None => self.words([0])?,
            Some(Domain::Images(film)) => {
                self.words([1 + u32::from(film.of_vertices)])?;
                self.shape(&film.shape)?;
                self.schedule(&film.schedule, film.frames)?;
                self.0.append(&film.bits)?;
                self.words([film.join.unwrap_or(NONE)])?;
            }
            Some(Domain::Field { shape, values }) => {
                self.words([3])?;
                self.shape(shape)?;
                self.doubles(values)?;
            }
            Some(Domain::Mesh { values, vertices, ends }) => {
                self.words([4])?;
                self.doubles(values)?;
                self.count(ends.len())?;
                for (&start, &end) in [0].iter().chain(ends.iter()).zip(ends.iter()) {
                    self.count(end - start)?;
                    self.words(vertices[start..end].iter().copied())?;
                }
            }
        }
        let lives =
            scene.graph.as_ref().map(|graph| graph.lives(cells)).transpose()?.unwrap_or_default();
        self.count(lives.len())?;
        self.words(
            lives.iter().flat_map(|life| [life.ends[0], life.ends[1], life.first, life.last]),
        )?;
        self.words([u32::from(scene.is_extended)])?;
        scene
            .graph
            .iter()
            .filter(|_| !lives.is_empty())
            .try_for_each(|graph| self.filling(graph, cells))
    }

    fn filling(&mut self, graph: &Skeleton, cells: &Cells) -> Work {
        let listed = graph.listed(cells)?;
        self.words(match graph.filling {
            Filling::Unknown => [0, 0],
            Filling::Cliques(top_dim) => [1, top_dim as u32],
            Filling::Listed(_) => [2, listed.len() as u32 + 1],
        })?;
        for Simplices { names, spans } in listed {
            self.count(spans.len())?;
            self.words(
                names
                    .iter()
                    .zip(spans.iter())
                    .flat_map(|(name, span)| name.iter().chain(span).copied()),
            )?;
        }
        Ok(())
    }
}

impl Reader<'_> {
    fn doubles(&mut self) -> Result<Buf<f64>> {
        let mut values = Buf::new();
        for _ in 0..self.word()? {
            values.push(self.double()?)?;
        }
        Ok(values)
    }

    /// The sides of a grid, and their product.
    fn shape(&mut self) -> Result<(Vec<usize>, usize)> {
        let axes = self.below(MAX_AXES + 1, "a grid has too many axes")?;
        let shape: Vec<_> =
            (0..axes).map(|_| self.word().map(|side| side as usize)).collect::<Result<_>>()?;
        let size = shape.iter().fold(1, |size: usize, &side| size.saturating_mul(side));
        self.require(axes > 0 && (1..=MAX_CELLS).contains(&size), "a shape is out of range")
            .map(|()| (shape, size))
    }

    fn schedule(&mut self, timeline: &Timeline) -> Result<(Schedule, usize)> {
        let complexes_per_frame = self.below(3, "a frame has too many complexes")?.into();
        let (frames, times) = (self.word()? as usize, self.doubles()?);
        self.require(
            [0, frames].contains(&times.len()),
            "the frames and their times differ in number",
        )?;
        // The frames of a builder are complexes of the result, and have its times.
        if complexes_per_frame > 0 && frames > 1 {
            let fits = timeline.last_index() >= (frames as u64 - 1) * complexes_per_frame
                && timeline.timed != times.is_empty()
                && times.is_sorted_by(|&a, &b| timeline.in_order(a, b));
            self.require(fits || !timeline.has_frames(), "the frames do not suit the complexes")?;
        }
        Ok((Schedule { complexes_per_frame, times }, frames))
    }

    fn points(&mut self, axes: usize, timeline: &Timeline) -> Result<Geometry> {
        let (schedule, frames) = self.schedule(timeline)?;
        let mut points = Geometry::new(axes, schedule);
        for _ in 0..frames {
            let (mut vertices, mut coordinates) = (Buf::new(), Buf::new());
            for _ in 0..self.word()? {
                vertices.push(self.word()?)?;
                for _ in 0..axes {
                    coordinates.push(self.double()?)?;
                }
            }
            points.push_frame(vertices.iter().copied(), &coordinates)?;
        }
        for _ in 0..if self.version > 3 { self.word()? } else { 0 } {
            let entries = self.doubles()?;
            let lattice = Lattice::new(entries.chunks(axes)).filter(|_| axes <= MAX_AXES);
            points
                .lattices
                .0
                .push(lattice.ok_or_else(|| self.damaged("a periodic box is flat"))?)?;
        }
        Ok(points)
    }

    fn mesh(&mut self) -> Result<Domain> {
        let values = self.doubles()?;
        let mut vertices = Buf::new();
        let mut ends = Buf::new();
        for _ in 0..self.word()? {
            for _ in 0..self.below(MAX_CLOSURE_VERTICES + 1, "a simplex is too large")? {
                vertices.push(self.below(values.len(), "a vertex has no value")?)?;
            }
            ends.push(vertices.len())?;
        }
        Ok(Domain::Mesh { values, vertices, ends })
    }

    fn domain(&mut self, timeline: &Timeline) -> Result<Option<Domain>> {
        Ok(Some(match self.below(5, "the kind of data is unknown")? {
            0 => return Ok(None),
            kind @ (1 | 2) => {
                let (shape, size) = self.shape()?;
                let (schedule, frames) = self.schedule(timeline)?;
                let bits = Buf::copy_of(self.bytes(size.saturating_mul(frames).div_ceil(8))?)?;
                let join = (self.version > 3)
                    .then(|| self.word())
                    .transpose()?
                    .filter(|&join| join != NONE);
                Domain::Images(Film { shape, of_vertices: kind == 2, join, schedule, frames, bits })
            }
            3 => {
                let ((shape, size), values) = (self.shape()?, self.doubles()?);
                self.require(values.len() == size, "the values do not fill their grid")?;
                Domain::Field { shape, values }
            }
            _ => self.mesh()?,
        }))
    }

    pub(super) fn scene(&mut self, timeline: &Timeline) -> Result<Scene> {
        let axes = self.word()? as usize;
        let points = (axes > 0).then(|| self.points(axes, timeline)).transpose()?.map(Arc::new);
        let (domain, mut lives) = (self.domain(timeline)?.map(Arc::new), Buf::new());
        for _ in 0..self.word()? {
            lives.push(Life {
                ends: [self.word()?, self.word()?],
                first: self.word()?,
                last: self.word()?,
            })?;
        }
        let is_extended = self.version > 3 && self.word()? != 0;
        let filling = match self.version {
            _ if lives.is_empty() => return Ok(Scene { points, domain, graph: None, is_extended }),
            4.. => self.filling()?,
            // Only the builders of cliques have points in frames of their own.
            _ if points.as_ref().is_some_and(|points| points.schedule.complexes_per_frame > 0) => {
                Filling::Cliques(MAX_DIM)
            }
            _ => Filling::Unknown,
        };
        Ok(Scene {
            points,
            domain,
            graph: Some(Arc::new(Skeleton::of_lives(lives, filling))),
            is_extended,
        })
    }

    fn filling(&mut self) -> Result<Filling> {
        let kind = self.below(3, "what fills the graph is unknown")?;
        let top_dim = self.below(MAX_DIM + 1, "a dimension is out of range")? as usize;
        if kind < 2 {
            return Ok(if kind == 0 { Filling::Unknown } else { Filling::Cliques(top_dim) });
        }
        let mut listed = Buf::new();
        for dim in 2..=top_dim {
            let (mut names, mut spans) = (Names::new(dim, true), Buf::new());
            for _ in 0..self.word()? {
                for _ in 0..=dim {
                    names.words.push(self.word()?)?;
                }
                spans.push([self.word()?, self.word()?])?;
            }
            listed.push(Simplices { names, spans })?;
        }
        Ok(Filling::Listed(listed.into()))
    }
}
