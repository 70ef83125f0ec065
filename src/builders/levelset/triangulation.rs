//! A mesh or a triangulated grid, with a number for each simplex.

use super::mesh::{Kind, Mesh, Place};
use crate::builders::order::strides;
use crate::error::{Result, fail};
use crate::filtration::Intake;
use crate::host::Groups;
use crate::host::{Buf, Table, Work, hash_of, hash_words};
use std::cmp::Reverse;
use std::collections::HashMap;

/// Simplices are numbered below this, which leaves a bit for marks.
pub(in crate::builders) const MOST_NUMBERS: usize = 1 << 31;

pub(in crate::builders) trait Triangulation: Send + Sync + 'static {
    /// A hash of its simplices and their ids.
    fn hash(&self) -> u64;
    /// A bound on the numbers. Not every number below it need be a simplex.
    fn bound(&self) -> usize;
    /// In increasing order.
    fn vertices(&self, simplex: u32) -> impl ExactSizeIterator<Item = u32>;
    /// Face k lacks vertex k. A vertex has none.
    fn faces(&self, simplex: u32) -> impl Iterator<Item = u32>;
    /// The simplices that have this vertex, in the order of [`Mesh::places`].
    fn star(&self, vertex: u32) -> impl Iterator<Item = u32>;
    /// The part of its cuts' ids that names a simplex.
    fn code(&self, simplex: u32) -> u64;
    /// The dimensions of the simplices, with the number of each.
    fn counts(&self) -> impl Iterator<Item = (usize, u64)>;
}

/// A simplex of a vertex's star, on a grid.
struct Member {
    /// Its number less that of the vertex itself, wrapped.
    offset: u32,
    /// The axes along which it reaches behind the vertex, and ahead of it.
    behind: u32,
    ahead: u32,
}

/// A simplex's number is its first vertex, and below that its kind.
pub(in crate::builders) struct FreudenthalGrid {
    shape: Vec<usize>,
    strides: Vec<usize>,
    kind_bits: u32,
    /// With the numbers of its faces less its own first vertex's.
    kinds: Vec<(Kind, Vec<u32>)>,
    star: Vec<Member>,
}

impl FreudenthalGrid {
    /// `None` if its numbers would be too many.
    pub fn new(shape: &[usize]) -> Option<Self> {
        let (all, strides) = (Kind::all(shape), strides(shape));
        let kind_bits = all.len().next_power_of_two().ilog2();
        let numbers: HashMap<_, _> =
            all.iter().map(|kind| kind.steps.clone()).zip(0u32..).collect();
        let face = |kind: &Kind, k: usize| {
            // Without an inner vertex, the steps to it and from it become one.
            let mut steps = kind.steps.clone();
            let gone = steps.remove(k.saturating_sub(1));
            if let Some(next) = steps.get_mut(k.wrapping_sub(1)) {
                *next |= gone;
            }
            kind.offsets[usize::from(k == 0)].wrapping_shl(kind_bits) | numbers[&steps]
        };
        let (mut kinds, mut star) = (Vec::new(), Vec::new());
        for (number, kind) in (0u32..).zip(all.iter()) {
            for (k, offset) in kind.offsets.iter().enumerate() {
                let behind = kind.steps[..k].iter().sum();
                let ahead = kind.steps[k..].iter().sum();
                star.push((
                    (kind.steps.len(), Reverse(offset), number),
                    Member {
                        offset: number.wrapping_sub(offset.wrapping_shl(kind_bits)),
                        behind,
                        ahead,
                    },
                ));
            }
            let faces =
                (0..kind.offsets.len()).filter(|_| !kind.steps.is_empty()).map(|k| face(kind, k));
            kinds.push((kind.clone(), faces.collect()));
        }
        star.sort_unstable_by_key(|entry| entry.0);
        let star = star.into_iter().map(|entry| entry.1).collect();
        Some(Self { shape: shape.to_vec(), strides, kind_bits, kinds, star })
            .filter(|grid| grid.bound() < MOST_NUMBERS)
    }

    #[inline]
    fn split(&self, simplex: u32) -> (u32, &(Kind, Vec<u32>)) {
        (simplex >> self.kind_bits, &self.kinds[(simplex & ((1 << self.kind_bits) - 1)) as usize])
    }
}

impl Triangulation for FreudenthalGrid {
    fn hash(&self) -> u64 {
        hash_of(&self.shape)
    }

    fn bound(&self) -> usize {
        self.shape.iter().product::<usize>().saturating_mul(1 << self.kind_bits)
    }

    #[inline]
    fn vertices(&self, simplex: u32) -> impl ExactSizeIterator<Item = u32> {
        let (first, (kind, _)) = self.split(simplex);
        kind.offsets.iter().map(move |offset| first + offset)
    }

    #[inline]
    fn faces(&self, simplex: u32) -> impl Iterator<Item = u32> {
        let (first, (_, faces)) = self.split(simplex);
        faces.iter().map(move |face| (first << self.kind_bits) + face)
    }

    #[inline]
    fn star(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let (mut at_start, mut at_end) = (0, 0);
        for (axis, (&side, &stride)) in self.shape.iter().zip(&self.strides).enumerate() {
            let place = vertex / stride as u32 % side as u32;
            at_start |= u32::from(place == 0) << axis;
            at_end |= u32::from(place as usize + 1 == side) << axis;
        }
        let inside = self
            .star
            .iter()
            .filter(move |member| member.behind & at_start | member.ahead & at_end == 0);
        inside.map(move |member| (vertex << self.kind_bits).wrapping_add(member.offset))
    }

    fn code(&self, simplex: u32) -> u64 {
        let (first, (kind, _)) = self.split(simplex);
        u64::from(first) << 32 | kind.code
    }

    fn counts(&self) -> impl Iterator<Item = (usize, u64)> {
        self.kinds.iter().map(|(kind, _)| {
            let room =
                |(axis, &side): (usize, &usize)| side as u64 - u64::from(kind.axes() >> axis & 1);
            (kind.steps.len(), self.shape.iter().enumerate().map(room).product())
        })
    }
}

/// A mesh whose simplices are numbered by rising dimension.
pub(in crate::builders) struct Listed {
    mesh: Mesh,
    /// By dimension, the number of its first simplex, and all its faces.
    starts: Buf<u32>,
    faces: Buf<Buf<u32>>,
    stars: Groups<Place>,
}

impl Listed {
    pub fn new(sink: &mut dyn Intake, mesh: Mesh, vertices: usize) -> Result<Self> {
        if mesh.counts().sum::<usize>() >= MOST_NUMBERS {
            fail!(Limit, "the mesh has {MOST_NUMBERS} simplices or more");
        }
        let mut table = Table::default();
        let hash = |&place: &Place| hash_words(mesh.vertices(place));
        for place in mesh.places() {
            sink.poll(4)?;
            table.insert(hash(&place), place, hash)?;
        }
        let find =
            |face: &[u32]| table.find(hash_words(face), |&place| mesh.vertices(place) == face);
        let mut starts = Buf::copy_of(&[0])?;
        mesh.counts().try_for_each(|count| starts.push(starts[starts.len() - 1] + count as u32))?;
        let (mut faces, mut face) = (Buf::<Buf<u32>>::new(), Buf::new());
        faces.grow_with(starts.len() - 1, Buf::new)?;
        for place in mesh.places().filter(|place| place.0 > 0) {
            let (dim, simplex) = (usize::from(place.0), mesh.vertices(place));
            sink.poll(8 * simplex.len())?;
            (0..=dim).try_for_each(|k| -> Work {
                face.assign(simplex)?;
                face.remove(k);
                faces[dim].push(starts[dim - 1] + find(&face).expect("a mesh has all its faces").1)
            })?;
        }
        drop(table);
        let members = || {
            mesh.places()
                .flat_map(|place| mesh.vertices(place).iter().map(move |&vertex| (vertex, place)))
        };
        let stars = sink.cancellable(|cancel| Groups::new(vertices, members, cancel))?;
        Ok(Self { mesh, starts, faces, stars })
    }

    #[inline]
    fn place(&self, simplex: u32) -> Place {
        let dim = self.starts.iter().take_while(|&&start| start <= simplex).count() - 1;
        (dim as u8, simplex - self.starts[dim])
    }
}

impl Triangulation for Listed {
    fn hash(&self) -> u64 {
        (0..self.bound() as u32).fold(0, |hash, simplex| {
            self.vertices(simplex)
                .fold(hash, |hash, vertex| hash_of(&(hash, vertex, self.code(simplex))))
        })
    }

    fn bound(&self) -> usize {
        self.starts[self.starts.len() - 1] as usize
    }

    #[inline]
    fn vertices(&self, simplex: u32) -> impl ExactSizeIterator<Item = u32> {
        self.mesh.vertices(self.place(simplex)).iter().copied()
    }

    #[inline]
    fn faces(&self, simplex: u32) -> impl Iterator<Item = u32> {
        let (dim, number) = self.place(simplex);
        let width = if dim == 0 { 0 } else { usize::from(dim) + 1 };
        self.faces[usize::from(dim)][number as usize * width..][..width].iter().copied()
    }

    fn star(&self, vertex: u32) -> impl Iterator<Item = u32> {
        self.stars.of(vertex).iter().map(|&(dim, number)| self.starts[usize::from(dim)] + number)
    }

    fn code(&self, simplex: u32) -> u64 {
        self.mesh.code(self.place(simplex))
    }

    fn counts(&self) -> impl Iterator<Item = (usize, u64)> {
        self.mesh.counts().map(|count| count as u64).enumerate()
    }
}
