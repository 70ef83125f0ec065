//! The data and the cycles of a page, as lists of whole numbers.

use super::blobs::Blobs;
use super::layout::layout;
use crate::barcode::Barcode;
use crate::error::Result;
use crate::host::{Buf, Work};
use crate::limits::MAX_AXES;
use crate::scene::{Domain, Geometry};
use crate::view::components::label;
use crate::view::shapes::Places;
use crate::view::{At, Data, unravel};

/// Coordinates are whole numbers up to this.
pub(super) const RESOLUTION: f64 = ((1 << 21) - 1) as f64;
/// The pixels that are kept along a side.
const LONGEST_SIDE: usize = 1024;

/// How much of the data is left out, to keep a page small.
#[derive(Clone, Copy)]
pub(super) struct Detail {
    pub has_edges: bool,
    /// One in this many points is kept, or one in this many pixels along each axis.
    pub stride: usize,
}

impl Detail {
    pub fn first_for(barcode: &Barcode) -> Self {
        let longest = barcode.grid().and_then(|shape| shape.iter().max());
        Self { has_edges: true, stride: longest.map_or(1, |side| side.div_ceil(LONGEST_SIDE)) }
    }
}

/// The data at one moment. Each field is the number of a blob.
#[derive(Clone, Copy)]
pub(super) struct Backdrop {
    /// The coordinates of the points.
    pub places: u32,
    /// The vertex that each point is.
    pub vertices: u32,
    /// The component of each point, or 0 if it is not in the complex.
    pub components: u32,
    /// Pairs of positions among the points.
    pub edges: u32,
    /// Grey values, each followed by the length of its run.
    pub pixels: u32,
}

/// A cycle at one moment. Each field is the number of a blob.
#[derive(Clone, Copy, Default)]
pub(super) struct CycleBlobs {
    /// The coordinates of the corners of each cell.
    pub places: u32,
    /// Its vertices, each once, if they have names of their own.
    pub vertices: u32,
}

/// The space that is drawn.
pub(super) struct Stage<'a> {
    barcode: &'a Barcode,
    /// For a network without positions.
    layout: Option<Geometry>,
    /// The coordinates that a place has.
    pub axes: usize,
    pub shown_axes: usize,
    pub origin: [f64; 3],
    pub extent: [f64; 3],
}

/// Places for a network that has none. An edge pulls its ends together the more, the longer it lives.
fn network_layout(barcode: &Barcode) -> Work<Option<Geometry>> {
    let (None, Some(graph)) = (barcode.axes(), &barcode.scene().graph) else { return Ok(None) };
    let timeline = &barcode.0.timeline;
    let end = |last: u32| {
        if last < timeline.steps() { timeline.time(last + 1) } else { barcode.last_time() }
    };
    let lives = graph.lives(&barcode.0.cells)?;
    layout(lives, |life| (end(life.last) - timeline.time(life.first)).abs()).map(Some)
}

/// Whether some of its complexes have no points or no image to be drawn over.
fn outlasts_its_data(barcode: &Barcode) -> bool {
    match (barcode.scene().domain.as_deref(), &barcode.scene().points) {
        (Some(Domain::Images(film)), _) => barcode.outlasts(&film.schedule, film.frames),
        (_, Some(points)) => barcode.outlasts(&points.schedule, points.frames.len()),
        _ => false,
    }
}

impl<'a> Stage<'a> {
    /// `None` if there is nothing to draw.
    pub fn new(barcode: &'a Barcode) -> Work<Option<Self>> {
        let layout = network_layout(barcode)?;
        let axes = if layout.is_some() { Some(2) } else { barcode.axes() };
        let Some(axes) = axes.filter(|_| !outlasts_its_data(barcode)) else { return Ok(None) };
        let shown_axes = axes.clamp(2, 3);
        let mut stage =
            Self { barcode, layout, axes, shown_axes, origin: [0.0; 3], extent: [0.0; 3] };
        if let Some([low, high]) = stage.bounds() {
            stage.origin = low;
            // The difference of two finite numbers can be infinite, which JSON cannot hold.
            stage.extent = [0, 1, 2].map(|axis| (high[axis] - low[axis]).min(f64::MAX));
        }
        Ok(Some(stage))
    }

    /// The lowest and highest corner of a box around the data of all times, unless there is no point.
    fn bounds(&self) -> Option<[[f64; 3]; 2]> {
        let (mut low, mut high) = ([f64::MAX; 3], [f64::MIN; 3]);
        let mut cover = |place: &[f64]| {
            for (axis, x) in self.on_page(place).into_iter().enumerate() {
                low[axis] = low[axis].min(x);
                high[axis] = high[axis].max(x);
            }
        };
        match self.places(0.0) {
            Places::Points(points, _) => (0..points.frames.len())
                .flat_map(|frame| points.points(frame))
                .for_each(|(_, place)| cover(place)),
            // A pixel reaches half a unit to each side of its index.
            Places::Grid(shape) => {
                cover(&[-0.5; MAX_AXES][..self.axes]);
                cover(&Vec::from_iter(shape.iter().map(|&side| side as f64 - 0.5)));
            }
        }
        // A cycle in a periodic box reaches out of it.
        if let Some(lattice) = self.places(0.0).lattice() {
            for axis in 0..3 {
                let margin: f64 =
                    lattice.vectors().iter().map(|vector| vector[axis].abs() / 2.0).sum();
                (low[axis], high[axis]) = (low[axis] - margin, high[axis] + margin);
            }
        }
        (low[0] <= high[0]).then_some([low, high])
    }

    pub fn is_layout(&self) -> bool {
        self.layout.is_some()
    }

    fn places(&self, time: f64) -> Places<'_> {
        let of_layout = self.layout.as_ref().map(|points| Places::Points(points, 0));
        of_layout.or(self.barcode.places(At::Time(time))).expect("a stage has places")
    }

    /// The three coordinates that the page gets. A grid's last axis comes first, and so runs to the right.
    fn on_page(&self, place: &[f64]) -> [f64; 3] {
        let mut shown = [0.0; 3];
        let is_grid = self.barcode.grid().is_some();
        for axis in 0..place.len().min(3) {
            shown[axis] = place[if is_grid { place.len() - 1 - axis } else { axis }];
        }
        shown
    }

    fn rounded(&self, place: &[f64]) -> impl Iterator<Item = u32> + use<> {
        let place = self.on_page(place);
        let span = self.extent.into_iter().fold(f64::MIN_POSITIVE, f64::max);
        [0, 1, 2]
            .map(|axis| ((place[axis] - self.origin[axis]) / span * RESOLUTION).round() as u32)
            .into_iter()
            .take(self.shown_axes)
    }

    /// How many corners a cell has, and the cycle.
    pub fn cycle(&self, bar: usize, time: f64, blobs: &mut Blobs) -> Result<(usize, CycleBlobs)> {
        let cells =
            self.barcode.geometry_in(bar, At::Time(time), (self.places(time), self.axes))?;
        let mut vertices = Buf::new();
        if self.barcode.grid().is_none()
            && !self.barcode.has_cells()
            && let Some(cycle) = self.barcode.cycle_at_time(bar, time)?.next_cycle()?
        {
            vertices.append(cycle.vertices)?;
            vertices.sort_dedup();
        }
        let places = cells.values.chunks_exact(self.axes).flat_map(|place| self.rounded(place));
        let places = blobs.add(places)?;
        let vertices = blobs.add(vertices.iter().copied())?;
        Ok((cells.shape[1], CycleBlobs { places, vertices }))
    }

    pub fn backdrop(&self, time: f64, detail: Detail, blobs: &mut Blobs) -> Result<Backdrop> {
        let none = blobs.add([])?;
        let empty =
            Backdrop { places: none, vertices: none, components: none, edges: none, pixels: none };
        Ok(match self.places(time) {
            Places::Points(points, frame) => {
                self.points(&Buf::collect(points.points(frame))?, time, detail, blobs)?
            }
            Places::Grid(shape) if shape.len() < 3 => {
                Backdrop { pixels: self.pixels(time, detail.stride, blobs)?, ..empty }
            }
            Places::Grid(shape) => {
                Backdrop { places: self.surface(shape, time, detail.stride, blobs)?, ..empty }
            }
        })
    }

    fn points(
        &self,
        all: &[(u32, &[f64])],
        time: f64,
        detail: Detail,
        blobs: &mut Blobs,
    ) -> Work<Backdrop> {
        let points = Buf::collect(all.iter().copied().step_by(detail.stride))?;
        let position = |vertex: u32| {
            points.binary_search_by_key(&vertex, |&(id, _)| id).ok().map(|at| at as u32)
        };
        let mut components = Buf::filled(points.len(), 0)?;
        let mut edges = Buf::new();
        if let Some(graph) = self.barcode.graph_at(time)? {
            for (vertex, root) in label(graph.clone())?.iter().copied() {
                if let Some(at) = position(vertex) {
                    components[at as usize] = root.saturating_add(1);
                }
            }
            let pairs = graph.filter(|[u, v]| detail.has_edges && u != v);
            let pairs = pairs.filter_map(|[u, v]| Some([position(u)?, position(v)?]));
            // An edge through the wall of a periodic box would be drawn right across it.
            let lattice = self.places(time).lattice();
            let stays_inside = |pair: &[u32; 2]| {
                let [from, to] = pair.map(|at| points[at as usize].1);
                lattice.is_none_or(|lattice| lattice.nearest_image(to, from).starts_with(to))
            };
            edges.extend(pairs.filter(stays_inside).flatten())?;
        }
        Ok(Backdrop {
            places: blobs.add(points.iter().flat_map(|(_, place)| self.rounded(place)))?,
            vertices: blobs.add(points.iter().map(|&(vertex, _)| vertex))?,
            components: blobs.add(components.iter().copied())?,
            edges: blobs.add(edges.iter().copied())?,
            pixels: blobs.add([])?,
        })
    }

    /// From 0 for the least value to 255 for the greatest.
    fn pixels(&self, time: f64, stride: usize, blobs: &mut Blobs) -> Result<u32> {
        let grid = self.barcode.data(Data::Grid, time)?;
        let values = grid.values.iter().copied();
        let (low, high) = match self.barcode.scene().domain.as_deref() {
            Some(Domain::Field { .. }) => {
                (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max))
            }
            // An image has 0 and 1, even if a frame is all dark or all lit.
            _ => (0.0, 1.0),
        };
        let rows = grid.values.chunks(grid.shape[grid.shape.len() - 1]).step_by(stride);
        let kept = rows.flat_map(|row| row.iter().step_by(stride));
        let greys = Buf::collect(kept.map(|x| ((x - low) / (high - low) * 255.0) as u8))?;
        let runs = greys.chunk_by(|a, b| a == b);
        Ok(blobs.add(runs.flat_map(|run| [run[0].into(), run.len() as u32]))?)
    }

    /// The lit voxels that have a dark neighbour, as points. A field in space has none.
    fn surface(&self, shape: &[usize], time: f64, stride: usize, blobs: &mut Blobs) -> Work<u32> {
        let Some(Domain::Images(film)) = self.barcode.scene().domain.as_deref() else {
            return blobs.add([]);
        };
        let frame = self.barcode.frame_at(&film.schedule, film.frames, At::Time(time));
        let is_lit = film.frame(frame.expect("a stage has all frames").0);
        let strides = crate::builders::strides(shape);
        let mut along = [0; MAX_AXES];
        let places = (0..film.size()).filter(|&voxel| is_lit(voxel)).filter_map(|voxel| {
            unravel(voxel, shape, &mut along);
            let borders_dark = |axis: usize| {
                along[axis] >= stride && !is_lit(voxel - stride * strides[axis])
                    || along[axis] + stride < shape[axis] && !is_lit(voxel + stride * strides[axis])
            };
            let is_sampled = along.iter().all(|at| at % stride == 0);
            let is_kept = is_sampled && (0..shape.len()).any(borders_dark);
            is_kept.then(|| self.rounded(&along.map(|at| at as f64)[..shape.len()]))
        });
        blobs.add(places.flatten())
    }
}
