//! A function on the vertices of a mesh, and the steps of its level sets or bands.

use super::mesh::Mesh;
use super::triangulation::Triangulation;
use crate::builders::checks::require_finite;
use crate::builders::order::{ordered, sort};
use crate::error::{Result, fail};
use crate::filtration::{Intake, Sink};
use crate::host::{Buf, Groups, Work};
use crate::limits::MAX_CELLS;
use crate::times::Offset;

pub(in crate::builders) struct Function {
    width: f64,
    /// The values in rising order, the position of each vertex among them, and the vertex at each.
    values: Buf<f64>,
    /// For a band, the time at which each of those values leaves it.
    exits: Buf<f64>,
    pub rank: Buf<u32>,
    vertices: Buf<u32>,
}

impl Function {
    pub fn new(sink: &mut dyn Sink, values: &[f64], width: f64) -> Result<Self> {
        require_finite("value", values)?;
        if width.is_nan() || width < 0.0 {
            fail!(InvalidArgument, "the width must be 0 or more, not {width}");
        }
        if values.len() > MAX_CELLS {
            fail!(Limit, "there are more than {MAX_CELLS} vertices");
        }
        let mut order = Buf::collect(values.iter().map(|&value| ordered(value)).zip(0u32..))?;
        sort(sink, &mut order, |&entry| entry)?;
        let mut rank = Buf::filled(values.len(), 0)?;
        order.iter().zip(0..).for_each(|(&(_, vertex), position)| rank[vertex as usize] = position);
        let values = Buf::collect(order.iter().map(|&(_, vertex)| values[vertex as usize]))?;
        let mut exits = Buf::new();
        if width > 0.0 {
            let span = Offset::new("width", width, &values)?;
            for &value in values.iter() {
                sink.poll(8)?;
                exits.push(span.after(value))?;
            }
        }
        Ok(Self {
            width,
            values,
            exits,
            rank,
            vertices: Buf::collect(order.iter().map(|entry| entry.1))?,
        })
    }

    /// The ranks of the lowest and the highest vertex.
    #[inline]
    fn extremes(&self, simplex: &[u32]) -> [u32; 2] {
        let ranks = simplex.iter().map(|&vertex| self.rank[vertex as usize]);
        ranks.fold([u32::MAX, 0], |[low, high], rank| [low.min(rank), high.max(rank)])
    }

    pub fn value(&self, rank: u32) -> f64 {
        self.values[rank as usize]
    }

    /// Whether the simplex is ever in the band.
    #[inline]
    pub fn fits(&self, simplex: &[u32]) -> bool {
        let [low, high] = self.extremes(simplex);
        self.width == 0.0 || self.value(high) < self.exits[low as usize]
    }

    pub fn sweep_band(&self, sink: &mut dyn Intake, mesh: &Mesh) -> Result<()> {
        let count = self.rank.len() as u32;
        let mut by_extreme = |which: usize| {
            let members =
                || mesh.places().map(|place| (self.extremes(mesh.vertices(place))[which], place));
            sink.cancellable(|cancel| Groups::new(count as usize, members, cancel))
        };
        let (leaving, entering) = (by_extreme(0)?, by_extreme(1)?);
        let (mut top, mut bottom) = (0, 0);
        while bottom < count {
            let leaves_at = self.exits[bottom as usize];
            if top < count && self.value(top) <= leaves_at {
                sink.set_time(self.value(top))?;
                entering.of(top).iter().try_for_each(|&place| sink.insert(mesh.vertices(place)))?;
                top += 1;
            } else if leaves_at.is_finite() {
                sink.set_time(leaves_at)?;
                leaving
                    .of(bottom)
                    .iter()
                    .rev()
                    .try_for_each(|&place| sink.delete(mesh.vertices(place)))?;
                bottom += 1;
            } else {
                break;
            }
        }
        Ok(())
    }

    /// Passes each vertex by way of the thin slab around its value. Only the cells that cut a
    /// simplex of that vertex change: elsewhere the slab is squashed flat.
    /// `after_half` is called at each slab and at each level.
    pub fn sweep_level(
        &self,
        sink: &mut dyn Sink,
        mesh: &impl Triangulation,
        after_half: &dyn Fn() -> Work,
    ) -> Result<()> {
        let (mut star, mut boundary) = (Buf::new(), Buf::new());
        for (level, &vertex) in (0..).zip(self.vertices.iter()) {
            let slab = |simplex: u32| {
                let below =
                    mesh.vertices(simplex).filter(|&other| self.rank[other as usize] < level);
                mesh.code(simplex) + 2 * below.count() as u64
            };
            let cut_above = |simplex: u32| cut(mesh, &self.rank, simplex, level + 1);
            let cut_below = |simplex: u32| cut(mesh, &self.rank, simplex, level);
            sink.set_time(self.value(level))?;
            star.clear();
            star.extend(mesh.star(vertex))?;
            for &simplex in star.iter() {
                let dim = mesh.vertices(simplex).len() - 1;
                let above = cut_above(simplex);
                let faces = || mesh.faces(simplex).zip([1, -1].into_iter().cycle());
                if let Some((id, _)) = above {
                    boundary.clear();
                    boundary.extend(
                        faces().filter_map(|(face, a)| cut_above(face).map(|(id, b)| (id, -a * b))),
                    )?;
                    sink.insert_cell(id, dim - 1, &boundary)?;
                }
                let with_vertex =
                    faces().zip(mesh.vertices(simplex)).filter(|face| face.1 != vertex);
                boundary.clear();
                boundary.extend(with_vertex.map(|((face, a), _)| (slab(face), a)))?;
                boundary
                    .extend(above.into_iter().chain(cut_below(simplex).map(|(id, b)| (id, -b))))?;
                sink.insert_cell(slab(simplex), dim, &boundary)?;
            }
            after_half()?;
            for &simplex in star.iter().rev() {
                sink.delete_cell(slab(simplex))?;
                cut_below(simplex).map_or(Ok(()), |(id, _)| sink.delete_cell(id))?;
            }
            after_half()?;
        }
        Ok(())
    }
}

/// The id of the cell where a simplex is cut just below the vertex of rank `end`, if it is, with
/// the sign that orients an edge's.
#[inline]
pub(in crate::builders) fn cut(
    mesh: &impl Triangulation,
    ranks: &[u32],
    simplex: u32,
    end: u32,
) -> Option<(u64, i64)> {
    let ranks = || mesh.vertices(simplex).map(|vertex| ranks[vertex as usize]);
    let size = ranks().len();
    let below = ranks().filter(|&rank| rank < end).count();
    let sign = if size == 2 && !ranks().is_sorted() { -1 } else { 1 };
    (1..size).contains(&below).then(|| (mesh.code(simplex) + 2 * below as u64 - 1, sign))
}
