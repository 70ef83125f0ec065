//! A simplex as a list of vertices: their order, its faces, and how it is shown.

use crate::algebra::sort_few;
use crate::error::{Error, Result, fail};
use crate::host::Buf;
use crate::limits::{MAX_CELLS, MAX_DIM, MOST_VERTICES};

/// Room for the vertices of any simplex.
pub(super) type Vertices = [u32; MOST_VERTICES];

/// A simplex as the caller gave it, cut short if it is long.
struct DisplaySimplex<'a>(pub &'a [u32]);

impl std::fmt::Display for DisplaySimplex<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0.split_at_checked(12) {
            Some((start, more @ [_, ..])) => write!(f, "{start:?} and {} more", more.len()),
            _ => write!(f, "{:?}", self.0),
        }
    }
}

#[inline]
pub(crate) fn sort_vertices(vertices: &mut [u32]) -> Result<()> {
    sort_few(vertices);
    match vertices.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => fail!(RepeatedVertex, "vertex {} is repeated", pair[0]),
        None => Ok(()),
    }
}

/// Shows every face of a simplex that has `size` vertices.
pub(crate) fn each_face(
    simplex: &[u32],
    size: usize,
    mut show: impl FnMut(&[u32]) -> Result<()>,
) -> Result<()> {
    let count = (0..size).fold(1.0, |count, k| count * (simplex.len() - k) as f64 / (k + 1) as f64);
    if count > MAX_CELLS as f64 {
        fail!(
            Limit,
            "{} vertices have more than {MAX_CELLS} faces of dimension {}",
            simplex.len(),
            size - 1
        );
    }
    let (mut places, mut face) = (Buf::collect(0..size)?, Buf::new());
    loop {
        face.clear();
        face.extend(places.iter().map(|&at| simplex[at]))?;
        show(&face)?;
        // The last place that can move on does, and those after it follow closely.
        let Some(k) = (0..size).rfind(|&k| places[k] < simplex.len() - size + k) else {
            return Ok(());
        };
        let next = places[k] + 1;
        places[k..].iter_mut().zip(next..).for_each(|(place, at)| *place = at);
    }
}

/// Calls `then` with the vertices in increasing order, if they make a simplex.
#[inline]
pub(crate) fn sorted<T>(vertices: &[u32], then: impl FnOnce(&[u32]) -> Result<T>) -> Result<T> {
    let mut room: Vertices;
    let mut simplex = vertices;
    if !((1..=MOST_VERTICES).contains(&vertices.len()) && is_increasing(vertices)) {
        room = [0; MOST_VERTICES];
        simplex = sort_into(vertices, &mut room)?;
    }
    then(simplex)
}

#[inline(never)]
fn sort_into<'a>(vertices: &[u32], room: &'a mut Vertices) -> Result<&'a [u32]> {
    if vertices.is_empty() {
        fail!(EmptySimplex, "a simplex needs at least one vertex");
    }
    let Some(copy) = room.get_mut(..vertices.len()) else {
        fail!(Limit, "dimension {} is past the limit of {MAX_DIM}", vertices.len() - 1);
    };
    copy.copy_from_slice(vertices);
    sort_vertices(copy)?;
    Ok(copy)
}

#[inline(always)]
fn is_increasing(vertices: &[u32]) -> bool {
    vertices.is_sorted_by(|a, b| a < b)
}

/// The facet that lacks vertex `k`.
#[inline(always)]
pub(super) fn facet<'a>(simplex: &[u32], k: usize, room: &'a mut [u32]) -> &'a [u32] {
    let facet = &mut room[..simplex.len() - 1];
    for (at, vertex) in facet.iter_mut().enumerate() {
        *vertex = simplex[at + usize::from(at >= k)];
    }
    facet
}

/// The number of facets, which a vertex has none of.
#[inline(always)]
pub(super) fn facet_count(simplex: &[u32]) -> usize {
    if simplex.len() > 1 { simplex.len() } else { 0 }
}

/// What a caller does to a simplex, in words. It costs nothing until it is shown.
pub(crate) struct Action<'a> {
    pub inserts: bool,
    pub vertices: &'a [u32],
}

impl std::fmt::Display for Action<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let verb = if self.inserts { "insert" } else { "delete" };
        write!(f, "{verb} {}", DisplaySimplex(self.vertices))
    }
}

/// Names the step that is refused, and what it was to do.
#[cold]
pub(crate) fn at_step(
    error: Error,
    step: impl std::fmt::Display,
    action: impl std::fmt::Display,
) -> Error {
    error.at(format_args!("step {step}: cannot {action}"))
}
