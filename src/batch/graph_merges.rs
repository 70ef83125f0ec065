//! Up and Down on the edges, by union-find, and Across on the vertices. The chain of a bar is a
//! path in the spanning forest, and is walked only when the bar's cycle has to move.

use super::{Emitter, Input};
use crate::algebra::Field;
use crate::barcode::Span;
use crate::host::{Buf, CancelCheck, NONE, Sets, Work};

/// An edge that joins two components, in the order at hand.
#[derive(Clone, Copy)]
pub(super) struct Merge {
    pub edge: u32,
    /// The edge's end in the smaller component.
    pub smaller_end: u32,
    /// The first vertex of the component that ends, and a near, earlier one in the other.
    vertex: u32,
    elder: u32,
    /// Whether both vertices are joined by cells that are there with the edge.
    direct: bool,
}

/// Union-find with time running forwards or backwards. Components are sets of positions in that
/// order, so the root of each is its first vertex.
fn merges<F: Field>(
    input: &Input<F>,
    forwards: bool,
    cancel: &mut CancelCheck,
) -> Work<(Buf<Merge>, Sets)> {
    let vertices = &input.lifetimes[0];
    let position = |vertex: u32| if forwards { vertex } else { vertices.rank[vertex as usize] };
    let vertex_at = |at: u32| if forwards { at } else { vertices.cell[at as usize] };
    let mut sets = Sets::new(vertices.len())?;
    // For a root: its set's size, and when the first of the edges that joined it is gone.
    let mut roots = cancel.filled(vertices.len(), (1u32, NONE))?;
    let mut elders = cancel.filled(vertices.len(), NONE)?;
    let mut found = Buf::new();
    let Some(edges) = input.lifetimes.get(1) else { return Ok((found, sets)) };
    for k in 0..edges.len() as u32 {
        cancel.check(4)?;
        let edge = if forwards { k } else { edges.cell[k as usize] };
        let Some((tail, head, _)) = input.cells.ends(edge) else { continue };
        let mut sides = [tail, head].map(|end| (sets.root(position(end)), end));
        if sides[0].0 == sides[1].0 {
            continue;
        }
        sides.sort_unstable();
        let [(old, old_end), (young, young_end)] = sides;
        let (a, e) = (edges.inserted_at[edge as usize], edges.end_of(edge));
        // Negating the bits reverses the order of the steps.
        let (comes, goes) = if forwards { (a, e) } else { (!e, !a) };
        let (old_size, old_goes) = roots[old as usize];
        let (size, young_goes) = roots[young as usize];
        // The bar is the young root less an older vertex. That difference is its cycle throughout if
        // the edge joins the two itself, or if no edge that holds either component together is gone yet.
        let mut elder = position(old_end);
        let mut direct = elder < young && position(young_end) == young;
        if !direct && old_goes.min(young_goes) > comes {
            (elder, direct) = (old, true);
        }
        while elder > young {
            elder = elders[elder as usize];
        }
        elders[young as usize] = elder;
        sets.join(old, young);
        roots[old as usize] = (old_size + size, goes.min(old_goes).min(young_goes));
        let smaller_end = if size < old_size { young_end } else { old_end };
        let (vertex, elder) = (vertex_at(young), vertex_at(elder));
        found.push(Merge { edge, smaller_end, vertex, elder, direct })?;
    }
    Ok((found, sets))
}

/// The spanning forest of the merges, rooted when a path is first needed.
struct Paths<'a, F> {
    input: &'a Input<'a, F>,
    merges: &'a [Merge],
    /// For each vertex, the edge to its parent, and a number below its parent's.
    rooted: Buf<(u32, u32)>,
    path: Buf<(u32, u32)>,
}

impl<'a, F: Field> Paths<'a, F> {
    fn new(input: &'a Input<'a, F>, merges: &'a [Merge]) -> Self {
        Self { input, merges, rooted: Buf::new(), path: Buf::new() }
    }

    /// Peels off leaves. The last edge of a vertex is the XOR of all that it had and lost.
    fn root(&mut self, cancel: &mut CancelCheck) -> Work {
        let count = self.input.lifetimes[0].len();
        let (mut degrees, mut peeled) = (cancel.filled(count, 0u32)?, 0);
        self.rooted = cancel.filled(count, (0, NONE))?;
        for merge in self.merges {
            cancel.check(4)?;
            for &end in self.input.cells.boundaries(1).faces(merge.edge) {
                degrees[end as usize] += 1;
                self.rooted[end as usize].0 ^= merge.edge;
            }
        }
        for mut leaf in 0..count {
            while degrees[leaf] == 1 {
                cancel.check(8)?;
                let edge = self.rooted[leaf].0;
                (degrees[leaf], self.rooted[leaf].1, peeled) = (0, peeled, peeled + 1);
                leaf = self.input.cross(edge, leaf as u32).0 as usize;
                degrees[leaf] -= 1;
                self.rooted[leaf].0 ^= edge;
            }
        }
        Ok(())
    }

    /// Finishes a bar with `a` times the path whose boundary is `to - from`.
    fn close(
        &mut self,
        span: Span,
        a: u32,
        ends: [u32; 2],
        out: &mut Emitter<F>,
        cancel: &mut CancelCheck,
    ) -> Work {
        let (field, [mut from, mut to]) = (self.input.field, ends);
        if self.rooted.is_empty() && from != to {
            self.root(cancel)?;
        }
        self.path.clear();
        while from != to {
            let onwards = self.rooted[from as usize].1 < self.rooted[to as usize].1;
            let lower = if onwards { &mut from } else { &mut to };
            let edge = self.rooted[*lower as usize].0;
            let (parent, b) = self.input.cross(edge, *lower);
            *lower = parent;
            let rank = self.input.lifetimes[1].rank[edge as usize];
            self.path.push((rank, if onwards { b } else { field.neg(b) }))?;
        }
        out.close(span, a, self.path.iter().copied())?;
        cancel.check(4 * self.path.len())
    }
}

impl<F: Field> Input<'_, F> {
    /// The other end of an edge, and the multiple of the edge whose boundary leads there.
    #[inline]
    pub(super) fn cross(&self, edge: u32, from: u32) -> (u32, u32) {
        let (tail, head, c) = self.cells.ends(edge).expect("a loop is in no forest");
        let a = self.field.div(1, c);
        if from == tail { (head, a) } else { (tail, self.field.neg(a)) }
    }
}

/// The bars of dimension 0 between two insertions. Returns the edges that end them.
pub(super) fn up<F: Field>(
    input: &Input<F>,
    out: &mut Emitter<F>,
    cancel: &mut CancelCheck,
) -> Work<Buf<Merge>> {
    let (merges, _) = merges(input, true, cancel)?;
    let mut paths = Paths::new(input, &merges);
    let minus_one = input.field.neg(1);
    for &Merge { edge, vertex, elder, direct, .. } in merges.iter() {
        cancel.check(16)?;
        let start = (input.lifetimes[0].inserted_at[vertex as usize], true);
        let end = (input.lifetimes[1].inserted_at[edge as usize], true);
        let Some(span) = out.open(0, start, end)? else { continue };
        let cycle = [(vertex, 1), (elder, minus_one)];
        if direct {
            out.constant(span, cycle)?;
        } else {
            out.add(cycle)?;
            paths.close(span, 1, [vertex, elder], out, cancel)?;
        }
    }
    Ok(merges)
}

/// The bars of dimension 0 that a deletion ends, or that stay alive after one began them.
pub(super) fn down<F: Field>(
    input: &Input<F>,
    out: &mut Emitter<F>,
    cancel: &mut CancelCheck,
) -> Work {
    let (merges, mut sets) = merges(input, false, cancel)?;
    let mut paths = Paths::new(input, &merges);
    let vertices = &input.lifetimes[0];
    for &Merge { edge, vertex, elder, direct, .. } in merges.iter() {
        cancel.check(16)?;
        let start = (input.lifetimes[1].end_of(edge), false);
        if start.0 == NONE {
            continue;
        }
        let Some(span) = out.open(0, start, (vertices.end_of(vertex), false))? else { continue };
        if direct {
            out.constant(span, [(vertex, 1), (elder, input.field.neg(1))])?;
        } else {
            paths.close(span, 1, [elder, vertex], out, cancel)?;
        }
    }

    // Each component of the union of all complexes lives from its first vertex to its last.
    let mut seen = Buf::filled(vertices.len(), false)?;
    for first in 0..vertices.len() as u32 {
        cancel.check(4)?;
        let root = sets.root(vertices.rank[first as usize]) as usize;
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        let start = (vertices.inserted_at[first as usize], true);
        if let Some(span) = out.open(0, start, (vertices.deleted_at[root], false))? {
            out.add([(first, 1)])?;
            paths.close(span, 1, [first, vertices.cell[root]], out, cancel)?;
        }
    }
    Ok(())
}
