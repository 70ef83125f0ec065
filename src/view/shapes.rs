//! The cells of a cycle as the coordinates of their corners.

use super::unwrapping::unwrap;
use super::{Array, At, unravel};
use crate::barcode::{Barcode, Cycle};
use crate::builders::strides;
use crate::error::{Result, fail};
use crate::host::Buf;
use crate::limits::MAX_AXES;
use crate::scene::{Domain, Film, Geometry, Lattice};

/// Where the vertices are at one moment.
#[derive(Clone, Copy)]
pub(super) enum Places<'a> {
    Points(&'a Geometry, usize),
    Grid(&'a [usize]),
}

impl<'a> Places<'a> {
    pub fn lattice(self) -> Option<&'a Lattice> {
        match self {
            Self::Points(points, frame) => points.lattices.of(frame),
            Self::Grid(_) => None,
        }
    }

    /// Appends the coordinates of a vertex, if it has any.
    pub fn push(self, vertex: u32, out: &mut Buf<f64>) -> Result<bool> {
        match self {
            // Between two frames, a vertex may be in either.
            Self::Points(points, frame) => {
                match points.in_frame(frame, vertex).or_else(|| points.in_frame(frame + 1, vertex))
                {
                    Some(place) => out.append(place)?,
                    None => return Ok(false),
                }
            }
            Self::Grid(shape) => {
                let mut along = [0; MAX_AXES];
                unravel(vertex as usize, shape, &mut along);
                out.extend(along[..shape.len()].iter().map(|&at| at as f64))?
            }
        }
        Ok(true)
    }

    fn require(self, vertex: u32, out: &mut Buf<f64>) -> Result<()> {
        if !self.push(vertex, out)? {
            fail!(Unavailable, "vertex {vertex} has no position");
        }
        Ok(())
    }
}

impl Film {
    /// The number of cells along each axis.
    pub(super) fn sides(&self) -> Vec<usize> {
        self.shape
            .iter()
            .map(|side| if self.of_vertices { 2 * side - 1 } else { 2 * side + 1 })
            .collect()
    }
}

fn unknown<T>(id: u64) -> Result<T> {
    fail!(Unavailable, "cell {id} is not one of the builder's, and has no position")
}

/// The corners come in Gray's order, which for a square goes round it.
fn cubes(film: &Film, cycle: Cycle, out: &mut Buf<f64>) -> Result<()> {
    let (sides, mut along) = (film.sides(), [0; MAX_AXES]);
    let origin = if film.of_vertices { 0.0 } else { -0.5 };
    for &id in cycle.cells {
        unravel(id as usize, &sides, &mut along);
        let along = &along[..sides.len()];
        if id >= sides.iter().product::<usize>() as u64
            || along.iter().filter(|&at| at % 2 == 1).count() != cycle.dim
        {
            return unknown(id);
        }
        for mut ahead in (0..1usize << cycle.dim).map(|corner| corner ^ corner >> 1) {
            for &at in along {
                out.push(origin + (at / 2 + (at & ahead & 1)) as f64)?;
                ahead >>= at % 2;
            }
        }
    }
    Ok(())
}

/// The vertices of the simplex that a level set's cell cuts. `docs/inputs.md` has the bits of its id.
fn cut_simplex(domain: &Domain, id: u64) -> Option<Vec<u32>> {
    let first = (id >> 32) as usize;
    match domain {
        Domain::Mesh { vertices, ends, .. } => {
            // `first` is the number of a maximal simplex, and a bit from 8 on picks each of its vertices.
            let start = first.checked_sub(1).map_or(Some(&0), |before| ends.get(before))?;
            let maximal = (8..).zip(&vertices[*start..*ends.get(first)?]);
            Some(
                maximal.filter(|&(bit, _)| id >> bit & 1 == 1).map(|(_, &vertex)| vertex).collect(),
            )
        }
        Domain::Field { shape, .. } => {
            // `first` is the lowest vertex. Four bits for each axis tell which vertex is the first
            // to be one further along it, or are 0 if none is.
            let strides = strides(shape);
            let moves_at = |axis: usize| id >> (8 + 4 * axis) & 15;
            let vertex = |k: u64| {
                let moved = (0..strides.len()).filter(|&axis| (1..=k).contains(&moves_at(axis)));
                u32::try_from(first + moved.map(|axis| strides[axis]).sum::<usize>()).ok()
            };
            (0..=(0..strides.len()).map(moves_at).max()?).map(vertex).collect()
        }
        Domain::Images(_) => None,
    }
}

/// The cut of a simplex has a corner on each edge from a vertex below the level to one above. Each
/// way of climbing through both lists of vertices is one of the simplices that fill it.
fn cuts(
    domain: &Domain,
    values: &[f64],
    (places, level): (Places, f64),
    cycle: Cycle,
    out: &mut Buf<f64>,
) -> Result<()> {
    let mut ends = Buf::new();
    for &id in cycle.cells {
        let below = (id & 255).div_ceil(2) as usize;
        let fits = |simplex: &Vec<u32>| {
            simplex.len() == cycle.dim + 2
                && simplex.iter().all(|&vertex| (vertex as usize) < values.len())
        };
        let Some(mut simplex) = cut_simplex(domain, id)
            .filter(fits)
            .filter(|simplex| (1..simplex.len()).contains(&below))
        else {
            return unknown(id);
        };
        simplex.sort_by(|&a, &b| (values[a as usize] + 0.0).total_cmp(&(values[b as usize] + 0.0)));
        for climb in (0..1u32 << cycle.dim).filter(|climb| climb.count_ones() as usize == below - 1)
        {
            for corner in 0..=cycle.dim {
                let lower = (climb & ((1 << corner) - 1)).count_ones() as usize;
                let edge = [simplex[lower], simplex[below + corner - lower]];
                let [low, high] = edge.map(|vertex| values[vertex as usize]);
                let share = if low < high { (level - low) / (high - low) } else { 0.0 };
                ends.clear();
                edge.into_iter().try_for_each(|vertex| places.require(vertex, &mut ends))?;
                let (from, to) = ends.split_at(ends.len() / 2);
                out.extend(from.iter().zip(to).map(|(from, to)| from + share * (to - from)))?;
            }
        }
    }
    Ok(())
}

impl Barcode {
    pub(super) fn places(&self, at: At) -> Option<Places<'_>> {
        let of_points = || {
            let points = self.scene().points.as_deref()?;
            Some(Places::Points(
                points,
                self.frame_at(&points.schedule, points.frames.len(), at)?.0,
            ))
        };
        self.grid().map(Places::Grid).or_else(of_points)
    }

    /// Whether its points lie in a periodic box.
    pub fn is_periodic(&self) -> bool {
        self.scene().points.as_ref().is_some_and(|points| {
            (0..points.lattices.0.len()).any(|frame| points.lattices.of(frame).is_some())
        })
    }

    /// A bar's cycle at a moment, as an array of cells, their corners, and the coordinates of those.
    ///
    /// A simplex has `dim + 1` corners. A cell of an image has 2^`dim`, which go round a square. The
    /// middle of a pixel has whole coordinates. A level set comes in simplices, even where it cuts
    /// a tetrahedron in a quadrilateral. In a periodic box a cycle comes in one piece, which may reach out of the box.
    pub fn geometry(&self, bar: usize, at: At) -> Result<Array> {
        let axes = self.require_axes()?;
        let Some(places) = self.places(at) else {
            fail!(
                Unavailable,
                "this moment comes after the builder's last frame, so its positions are not known"
            );
        };
        self.geometry_in(bar, at, (places, axes))
    }

    pub(super) fn geometry_in(
        &self,
        bar: usize,
        at: At,
        (places, axes): (Places, usize),
    ) -> Result<Array> {
        let domain = self.scene().domain.as_deref().filter(|_| self.has_cells());
        let time = self.time_of(at);
        let mut reader = match (at, domain) {
            (At::Index(index), None | Some(Domain::Images(_))) => self.cycle_at(bar, index)?,
            // Between two levels there are slabs, which have no width.
            (At::Index(index), _) => {
                self.cycle_at(bar, index).and_then(|_| self.cycle_at_time(bar, time))?
            }
            _ => self.cycle_at_time(bar, time)?,
        };
        let cycle = reader.next_cycle()?.expect("a bar has a cycle at each moment");
        let mut out = Buf::new();
        let mut corners = cycle.dim + 1;
        match domain {
            None => {
                cycle.vertices.iter().try_for_each(|&vertex| places.require(vertex, &mut out))?;
                if let Some(lattice) = places.lattice() {
                    unwrap(lattice, cycle.vertices, corners, &mut out)?;
                }
            }
            Some(Domain::Images(film)) => {
                cubes(film, cycle, &mut out)?;
                corners = 1 << cycle.dim.min(MAX_AXES);
            }
            Some(domain @ (Domain::Field { values, .. } | Domain::Mesh { values, .. })) => {
                cuts(domain, values, (places, time), cycle, &mut out)?
            }
        }
        Ok(Array::of_rows(&[corners, axes], out))
    }
}
