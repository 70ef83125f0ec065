//! The clique complex of a changing graph.

use crate::error::Result;
use crate::filtration::{Intake, Sink};
use crate::host::{Buf, SmallBuf, Work};
use crate::limits::{MAX_CLIQUES_PER_EDGE, MOST_VERTICES, check_cliques};

/// Vertices are positions in `names`.
pub(crate) struct Cliques<'a> {
    names: &'a [u32],
    top_dim: usize,
    /// Whether the builder is to give its vertices in the order that it has offered.
    pub is_reordered: bool,
    degrees: Buf<u32>,
    /// Sorted. They are not needed for a graph alone.
    neighbours: Buf<SmallBuf<u32, 14>>,
    /// Whether cliques are only counted.
    pub is_counting: bool,
    /// The cliques on one edge: for each number of further vertices, those vertices.
    star: Vec<Buf<u32>>,
    count: usize,
    candidates: Buf<u32>,
    chosen: Buf<u32>,
}

/// Makes the steps of a changing graph's cliques. It may be run more than once.
pub(crate) type Changes<'a> = dyn Fn(&mut dyn Intake, &mut Cliques) -> Result<()> + 'a;

/// Appends those of `few` that are in `many`. Both are sorted.
#[inline]
fn push_common(few: impl Iterator<Item = u32>, many: &[u32], out: &mut Buf<u32>) -> Work {
    out.extend(few.filter(|vertex| {
        if many.len() <= 32 { many.contains(vertex) } else { many.binary_search(vertex).is_ok() }
    }))
}

impl<'a> Cliques<'a> {
    pub fn new(names: &'a [u32], top_dim: usize) -> Work<Self> {
        Ok(Self {
            names,
            top_dim,
            is_reordered: false,
            degrees: Buf::filled(names.len(), 0)?,
            neighbours: Buf::collect(
                names.iter().filter(|_| top_dim > 1).map(|_| SmallBuf::default()),
            )?,
            is_counting: false,
            star: (0..top_dim).map(|_| Buf::new()).collect(),
            count: 0,
            candidates: Buf::new(),
            chosen: Buf::new(),
        })
    }

    pub fn vertex(&self, sink: &mut dyn Sink, inserts: bool, vertex: u32) -> Result<()> {
        let name = [self.names[vertex as usize]];
        if inserts { sink.insert(&name) } else { sink.delete(&name) }
    }

    pub fn is_isolated(&self, vertex: u32) -> bool {
        self.degrees[vertex as usize] == 0
    }

    /// Inserts an edge and the cliques that it completes, or deletes it and those that it is in.
    pub fn edge(&mut self, sink: &mut dyn Sink, inserts: bool, [u, v]: [u32; 2]) -> Result<()> {
        for (end, other) in [(u, v), (v, u)] {
            let degree = &mut self.degrees[end as usize];
            *degree = if inserts { *degree + 1 } else { *degree - 1 };
            let Some(near) = self.neighbours.get_mut(end as usize) else { continue };
            let at = near.partition_point(|&vertex| vertex < other);
            if inserts { near.insert(at, other)? } else { near.remove(at) }
        }
        if self.top_dim == 0 || self.is_counting && !inserts {
            return sink.poll(4);
        }
        let ends = [self.names[u as usize], self.names[v as usize]];
        if self.top_dim == 1 {
            let edge = [ends[0].min(ends[1]), ends[0].max(ends[1])];
            return if inserts { sink.insert(&edge) } else { sink.delete(&edge) };
        }
        self.star.iter_mut().for_each(Buf::clear);
        self.candidates.clear();
        self.count = 0;
        let mut few = &self.neighbours[u as usize];
        let mut many = &self.neighbours[v as usize];
        if few.len() > many.len() {
            std::mem::swap(&mut few, &mut many);
        }
        push_common(few.iter().copied(), many, &mut self.candidates)?;
        self.extend(0)?;
        check_cliques(self.count, || ends)?;
        sink.poll(4 + self.count)?;
        if self.is_counting { Ok(()) } else { self.make_steps(sink, inserts, ends) }
    }

    /// Inserts the cliques of `star` by rising dimension, or deletes them in the opposite order.
    #[inline]
    fn make_steps(&self, sink: &mut dyn Sink, inserts: bool, ends: [u32; 2]) -> Result<()> {
        let in_turn = |k: usize, count: usize| if inserts { k } else { count - 1 - k };
        let mut simplex = [0; MOST_VERTICES];
        for more in (0..self.top_dim).map(|k| in_turn(k, self.top_dim)) {
            // With no further vertex there is one clique: the edge itself.
            let count = self.star[more].len().checked_div(more).unwrap_or(1);
            for clique in (0..count).map(|k| in_turn(k, count)) {
                let rest = &self.star[more][more * clique..][..more];
                let simplex = &mut simplex[..more + 2];
                simplex.iter_mut().zip(rest.iter().chain(&ends)).for_each(|(to, &name)| *to = name);
                simplex.sort_unstable();
                if inserts { sink.insert(simplex) } else { sink.delete(simplex) }?;
            }
        }
        Ok(())
    }

    /// Extends the chosen clique by each candidate from `start` on. The depth is the dimension.
    fn extend(&mut self, start: usize) -> Work {
        let end = self.candidates.len();
        for at in start..end {
            self.count += 1;
            if self.count > MAX_CLIQUES_PER_EDGE {
                break;
            }
            let vertex = self.candidates[at];
            self.chosen.push(self.names[vertex as usize])?;
            if !self.is_counting {
                self.star[self.chosen.len()].append(&self.chosen)?;
            }
            if self.chosen.len() + 1 < self.top_dim {
                for later in at + 1..end {
                    let candidate = std::iter::once(self.candidates[later]);
                    push_common(
                        candidate,
                        &self.neighbours[vertex as usize],
                        &mut self.candidates,
                    )?;
                }
                self.extend(end)?;
                self.candidates.truncate(end);
            }
            self.chosen.pop();
        }
        Ok(())
    }
}

/// What a builder knows of its graphs before it makes them.
#[derive(Clone, Copy)]
pub(crate) struct Outline<'a> {
    /// The vertices. The builder knows each by its position here.
    pub names: &'a [u32],
    pub top_dim: usize,
    /// Whether indices count frames, and not times.
    pub has_frames: bool,
    /// Empty, or the positions in another order in which the builder can number its vertices. It must then
    /// delete no vertex, and sort each run of changes: the vertices first, and then the edges.
    pub order: &'a [u32],
}
