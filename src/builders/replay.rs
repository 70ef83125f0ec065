//! A result's filtration again, from the data that it has kept. It has no times, and lacks what is far in time from some
//! chosen bars.

use super::cliques::build;
use super::cliques::complex::Outline;
use super::images::{Images, Pixels, images};
use super::levelset::{grid_levelset, mesh_levelset};
use super::order::{position, sort};
use crate::barcode::{Ends, Timeline};
use crate::complex::{Cells, Complex};
use crate::error::{Result, fail};
use crate::filtration::{Fact, Intake};
use crate::host::{Buf, NONE, Work};
use crate::scene::{Domain, Filling, Film, Scene, Skeleton};
use crate::settings::{Join, Settings};

/// The indices of some bars, and one more on either side: disjoint closed ranges, in order.
struct Windows(Buf<[u64; 2]>);

impl Windows {
    fn new(bars: &[Ends]) -> Work<Self> {
        let (mut all, mut merged) = (
            Buf::collect(bars.iter().map(|bar| [bar.birth.saturating_sub(1), bar.end]))?,
            Buf::<[u64; 2]>::new(),
        );
        all.sort_unstable();
        for &[first, last] in all.iter() {
            match merged.last_mut() {
                Some([_, end]) if first <= *end => *end = last.max(*end),
                _ => merged.push([first, last])?,
            }
        }
        Ok(Self(merged))
    }

    fn meet(&self, [first, last]: [u64; 2]) -> bool {
        self.0
            .get(self.0.partition_point(|window| window[1] < first))
            .is_some_and(|window| window[0] <= last)
    }

    fn last(&self) -> u64 {
        self.0.last().map_or(0, |window| window[1])
    }
}

fn film(sink: &mut dyn Intake, film: &Film, join: Join, windows: &Windows) -> Result<()> {
    let (size, step) = (film.size(), join.complexes_per_frame());
    let count = film.frames.min(windows.last().div_ceil(step) as usize + 1);
    let mut pixels = Buf::filled(count * size, 0)?;
    for (frame, pixels) in (0..).zip(pixels.chunks_exact_mut(size)) {
        // A join that has an index needs the frames on both sides.
        if windows.meet([(frame * step + 1).saturating_sub(step), frame * step + step - 1]) {
            sink.poll(size / 8)?;
            let is_lit = film.frame(frame as usize);
            pixels.iter_mut().enumerate().for_each(|(at, pixel)| *pixel = u8::from(is_lit(at)));
        }
    }
    let mut settings = Settings::default().join(join);
    settings.connectivity = film.of_vertices.then_some(2 * film.shape.len());
    images(
        sink,
        &Images { pixels: Pixels::U8(&pixels), shape: &film.shape, times: None },
        &settings,
    )
}

/// The insertions and deletions of simplices, in order.
struct Steps<'a> {
    timeline: &'a Timeline,
    /// The result's indices that get a complex.
    indices: Buf<u64>,
    /// The step index that each leads to, whether it inserts, and what.
    all: Buf<(u32, bool, &'a [u32])>,
}

impl<'a> Steps<'a> {
    /// An index gets a complex if something changes there, or if it is below `frames`.
    fn new(
        sink: &mut dyn Intake,
        (graph, cells, timeline): (&'a Skeleton, &Cells, &'a Timeline),
        windows: &Windows,
        frames: u64,
    ) -> Result<Self> {
        let lives = graph.lives(cells)?.iter().map(|life| {
            (&life.ends[..1 + usize::from(life.ends[0] != life.ends[1])], [life.first, life.last])
        });
        let listed = graph.listed(cells)?.iter().take(sink.options().highest_dim());
        let listed = listed.flat_map(|layer| layer.names.iter().zip(layer.spans.iter().copied()));
        // The steps that lead to the first complex tell how its bars begin.
        let start = |first: u64| if first == 0 { 0 } else { timeline.moment_of(first) };
        let in_steps = windows
            .0
            .iter()
            .map(|&[first, last]| [start(first), timeline.moment_of(last)].map(u64::from));
        let (in_steps, mut all) = (Windows(Buf::collect(in_steps)?), Buf::new());
        for (simplex, [first, last]) in lives.chain(listed) {
            sink.poll(2)?;
            if in_steps.meet([first.into(), last.into()]) {
                all.push((first, true, simplex))?;
                all.extend((last != NONE).then(|| (last + 1, false, simplex)))?;
            }
        }
        // Where a shrunk filtration has many at one index, faces come first and go last.
        sort(sink, &mut all, |&(index, inserts, simplex)| {
            (index, if inserts { simplex.len() } else { !simplex.len() }, simplex)
        })?;
        let changes = all.chunk_by(|a, b| a.0 == b.0).map(|same| timeline.index(same[0].0));
        let mut indices = Buf::collect(
            (0..frames)
                .chain(changes)
                .filter(|&index| index <= windows.last().min(timeline.last_index())),
        )?;
        indices.sort_dedup();
        Ok(Self { timeline, indices, all })
    }

    fn make(
        &self,
        sink: &mut dyn Intake,
        mut step: impl FnMut(&mut dyn Intake, bool, &[u32]) -> Result<()>,
    ) -> Result<()> {
        let mut steps = self.all.iter().peekable();
        for (position, &index) in self.indices.iter().enumerate() {
            if self.timeline.has_frames() {
                sink.next_complex()
            } else {
                sink.set_time(position as f64)
            }?;
            sink.poll(4)?;
            let moment = self.timeline.moment_of(index);
            while let Some(&(_, inserts, simplex)) = steps.next_if(|next| next.0 <= moment) {
                step(sink, inserts, simplex)?;
            }
        }
        Ok(())
    }

    fn make_simplices(&self, sink: &mut dyn Intake) -> Result<()> {
        if !self.timeline.has_frames() {
            sink.describe(Fact::CountsTimes);
        }
        self.make(
            sink,
            |sink, inserts, simplex| {
                if inserts { sink.insert(simplex) } else { sink.delete(simplex) }
            },
        )
    }

    /// Stored bytes may say anything, and the builder of cliques trusts its graph. A complex refuses a wrong step.
    fn check_graph(&self, sink: &mut dyn Intake) -> Result<()> {
        let mut complex = Complex::new(2, u64::MAX);
        self.all.iter().try_for_each(|&(_, inserts, simplex)| {
            sink.poll(16)?;
            complex.step(inserts, simplex).map(drop)
        })
    }

    fn make_cliques(&self, sink: &mut dyn Intake, top_dim: usize) -> Result<()> {
        self.check_graph(sink)?;
        let mut names =
            Buf::collect(self.all.iter().filter(|step| step.2.len() == 1).map(|step| step.2[0]))?;
        names.sort_dedup();
        let top_dim = top_dim.min(sink.options().highest_dim().max(1) + 1);
        let outline =
            Outline { names: &names, top_dim, has_frames: self.timeline.has_frames(), order: &[] };
        build(sink, outline, &|sink, cliques| {
            self.make(sink, |sink, inserts, simplex| match *simplex {
                [u, v] => cliques.edge(sink, inserts, [u, v].map(|end| position(&names, end))),
                _ => cliques.vertex(sink, inserts, position(&names, simplex[0])),
            })
        })
    }
}

/// What a filtration is made of again.
enum Source<'a> {
    Images(&'a Film, Join, Windows),
    Field(&'a [usize], &'a [f64]),
    Mesh(Buf<&'a [u32]>, &'a [f64]),
    Simplices(Steps<'a>, &'a Filling),
}

pub(crate) struct Replay<'a>(Source<'a>);

impl<'a> Replay<'a> {
    /// `cells` and `timeline` are the result's.
    pub fn new(
        sink: &mut dyn Intake,
        (scene, cells, timeline): (&'a Scene, &Cells, &'a Timeline),
        chosen: &[Ends],
    ) -> Result<Self> {
        let windows = Windows::new(chosen)?;
        let domain = scene.domain.as_deref().filter(|_| !cells.simplicial && !scene.is_extended);
        Ok(Self(match (domain, scene.graph.as_deref()) {
            (Some(Domain::Images(kept @ Film { join: Some(join), .. })), _) => {
                Source::Images(kept, Join::numbered(*join)?, windows)
            }
            (Some(Domain::Field { shape, values }), _) => Source::Field(shape, values),
            (Some(Domain::Mesh { values, vertices, ends }), _) => {
                let simplices = [0]
                    .iter()
                    .chain(ends.iter())
                    .zip(ends.iter())
                    .map(|(&start, &end)| &vertices[start..end]);
                Source::Mesh(Buf::collect(simplices)?, values)
            }
            (_, Some(graph)) if cells.simplicial && !matches!(graph.filling, Filling::Unknown) => {
                // Points are found by the indices of their frames, so those stay as they are.
                let frames = scene
                    .points
                    .iter()
                    .map(|points| points.schedule.complexes_per_frame * points.frames.len() as u64);
                Source::Simplices(
                    Steps::new(sink, (graph, cells, timeline), &windows, frames.sum())?,
                    &graph.filling,
                )
            }
            _ => fail!(
                Unavailable,
                "this result has not kept its complexes, which needs `keep_data`, a builder or simplices, the batch route, and zz 0.2 or later: compute it again, or set `tight`"
            ),
        }))
    }

    /// What a bar of the result becomes.
    pub fn ends(&self, mut bar: Ends) -> Ends {
        if let Source::Simplices(steps, _) = &self.0 {
            let position =
                |index: u64| steps.indices.partition_point(|&other| other < index) as u64;
            (bar.birth, bar.end) = (position(bar.birth), position(bar.end));
        }
        bar
    }

    /// The result's index of one of its complexes.
    pub fn index(&self, own: u64) -> u64 {
        if let Source::Simplices(steps, _) = &self.0 { steps.indices[own as usize] } else { own }
    }

    pub fn build(&self, sink: &mut dyn Intake) -> Result<()> {
        match &self.0 {
            Source::Images(kept, join, windows) => film(sink, kept, *join, windows),
            Source::Field(shape, values) => {
                grid_levelset(sink, values, shape, &Settings::default())
            }
            Source::Mesh(simplices, values) => {
                mesh_levelset(sink, simplices, values, &Settings::default())
            }
            Source::Simplices(steps, Filling::Cliques(top_dim)) => {
                steps.make_cliques(sink, *top_dim)
            }
            Source::Simplices(steps, _) => steps.make_simplices(sink),
        }
    }
}
