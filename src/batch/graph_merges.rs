//! Up and Down on the edges, by union-find, and Across on the vertices. The chain of a bar is a
//! path in the spanning forest, and is walked only when the bar's cycle has to move.

use super::{Emitter, Input};
use crate::algebra::Field;
use crate::barcode::Span;
use crate::host::{AHEAD, Buf, CancelCheck, NONE, Sets, Work, warm};

/// An edge that joins two components, in the order at hand.
#[derive(Clone, Copy, Default)]
pub(super) struct Merge {
    pub edge: u32,
    /// The step that inserts it, or going backwards the one that deletes it.
    step: u32,
    /// The edge's end in the smaller component, and its other end.
    pub ends: [u32; 2],
    /// The first vertex of the component that ends, and a near, earlier one in the other.
    vertex: u32,
    elder: u32,
    /// Whether both vertices are joined by cells that are there with the edge.
    direct: bool,
}

/// Union-find with time running forwards or backwards. Components are sets of positions in that
/// order, so the root of each is its first vertex.
fn merges<F: Field, const FORWARDS: bool>(
    input: &Input<F>,
    cancel: &mut CancelCheck,
) -> Work<(Buf<Merge>, Sets)> {
    let vertices = &input.lifetimes[0];
    let position = |vertex: u32| if FORWARDS { vertex } else { vertices.rank[vertex as usize] };
    let vertex_at = |at: u32| if FORWARDS { at } else { vertices.cell[at as usize] };
    let mut sets = Sets::new(vertices.len())?;
    // For a root: its set's size, and when the first of the edges that joined it is gone.
    let mut roots = cancel.filled(vertices.len(), (1u32, NONE))?;
    let mut elders = cancel.filled(vertices.len(), NONE)?;
    let mut found = Buf::new();
    let Some(edges) = input.lifetimes.get(1) else { return Ok((found, sets)) };
    found.reserve(vertices.len().min(edges.len()))?;
    let boundaries = input.cells.boundaries(1);
    for k in 0..edges.len() as u32 {
        cancel.check(4)?;
        if !FORWARDS && (k as usize).is_multiple_of(AHEAD) {
            let coming = edges.cell[k as usize..].iter().take(AHEAD);
            boundaries.warm(coming.clone().copied());
            warm(coming.map(|&edge| edges.inserted_at[edge as usize]));
        }
        let edge = if FORWARDS { k } else { edges.cell[k as usize] };
        let Some((tail, head, _)) = boundaries.ends(edge) else { continue };
        let (of_tail, of_head) = (sets.root(position(tail)), sets.root(position(head)));
        if of_tail == of_head {
            continue;
        }
        let (old, young) = (of_tail.min(of_head), of_tail.max(of_head));
        let (old_end, young_end) = if old == of_tail { (tail, head) } else { (head, tail) };
        let a = edges.inserted_at[edge as usize];
        let e = if FORWARDS { edges.end_of(edge) } else { edges.deleted_at[k as usize] };
        // Negating the bits reverses the order of the steps.
        let (comes, goes) = if FORWARDS { (a, e) } else { (!e, !a) };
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
        sets.join_roots(old, young);
        roots[old as usize] = (old_size + size, goes.min(old_goes).min(young_goes));
        let ends = if size < old_size { [young_end, old_end] } else { [old_end, young_end] };
        let step = if FORWARDS { a } else { e };
        let (vertex, elder) = (vertex_at(young), vertex_at(elder));
        found.append_long(&[Merge { edge, step, ends, vertex, elder, direct }])?;
    }
    Ok((found, sets))
}

/// A vertex of a rooted forest.
#[derive(Clone, Copy)]
struct Rooted {
    parent: u32,
    edge: u32,
    /// A number below its parent's. Until it has one, the number of its edges, counted down from `NONE`.
    order: u32,
}

/// The spanning forest of the merges, rooted when a path is first needed.
struct Paths<'a, F> {
    input: &'a Input<'a, F>,
    merges: &'a [Merge],
    rooted: Buf<Rooted>,
    path: Buf<(u32, u32)>,
}

impl<'a, F: Field> Paths<'a, F> {
    fn new(input: &'a Input<'a, F>, merges: &'a [Merge]) -> Self {
        Self { input, merges, rooted: Buf::new(), path: Buf::new() }
    }

    /// Peels off leaves. The last edge of a vertex, and its other end, are the XOR of all that it had and lost.
    fn root(&mut self, cancel: &mut CancelCheck) -> Work {
        let lone = Rooted { parent: 0, edge: 0, order: NONE };
        self.rooted = cancel.filled(self.input.lifetimes[0].len(), lone)?;
        for &Merge { edge, ends: [a, b], .. } in self.merges {
            cancel.check(4)?;
            for (end, other) in [(a, b), (b, a)] {
                let end = &mut self.rooted[end as usize];
                *end = Rooted {
                    parent: end.parent ^ other,
                    edge: end.edge ^ edge,
                    order: end.order - 1,
                };
            }
        }
        let mut peeled = 0;
        for mut leaf in 0..self.rooted.len() as u32 {
            while self.rooted[leaf as usize].order == NONE - 1 {
                cancel.check(8)?;
                let Rooted { parent, edge, .. } = self.rooted[leaf as usize];
                self.rooted[leaf as usize].order = peeled;
                let above = &mut self.rooted[parent as usize];
                *above = Rooted {
                    parent: above.parent ^ leaf,
                    edge: above.edge ^ edge,
                    order: above.order + 1,
                };
                (leaf, peeled) = (parent, peeled + 1);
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
            let onwards = self.rooted[from as usize].order < self.rooted[to as usize].order;
            let lower = if onwards { &mut from } else { &mut to };
            let Rooted { parent, edge, .. } = self.rooted[*lower as usize];
            let b = self.input.leading_from(*lower, edge);
            *lower = parent;
            let rank = self.input.lifetimes[1].rank[edge as usize];
            self.path.push((rank, if onwards { b } else { field.neg(b) }))?;
        }
        out.close(span, a, self.path.iter().copied())?;
        cancel.check(4 * self.path.len())
    }
}

impl<F: Field> Input<'_, F> {
    /// The multiple of an edge whose boundary leads from this end to the other.
    #[inline]
    pub(super) fn leading_from(&self, end: u32, edge: u32) -> u32 {
        if self.field.prime() == 2 {
            return 1;
        }
        let (tail, _, c) = self.cells.ends(edge).expect("a loop is in no forest");
        let a = self.field.div(1, c);
        if end == tail { a } else { self.field.neg(a) }
    }
}

/// Finishes a bar whose cycle never moves. Mostly that is the boundary of its edge, and needs no room.
#[inline]
fn close_directly<F: Field>(
    input: &Input<F>,
    span: Span,
    &Merge { edge, ends, vertex, elder, .. }: &Merge,
    out: &mut Emitter<F>,
) -> Work {
    let is_of_edge = ends == [vertex, elder] || ends == [elder, vertex];
    match is_of_edge && input.leading_from(elder, edge) == 1 {
        true => out.boundary(span, edge),
        false => out.constant(span, [(vertex, 1), (elder, input.field.neg(1))]),
    }
}

/// The bars of dimension 0 between two insertions. Returns the edges that end them.
pub(super) fn up<F: Field>(
    input: &Input<F>,
    out: &mut Emitter<F>,
    cancel: &mut CancelCheck,
) -> Work<Buf<Merge>> {
    let (merges, _) = merges::<F, true>(input, cancel)?;
    let mut paths = Paths::new(input, &merges);
    for merge @ &Merge { step, vertex, elder, direct, .. } in merges.iter() {
        cancel.check(16)?;
        let start = (input.lifetimes[0].inserted_at[vertex as usize], true);
        let Some(span) = out.open(0, start, (step, true))? else { continue };
        if direct {
            close_directly(input, span, merge, out)?;
        } else {
            out.add([(vertex, 1), (elder, input.field.neg(1))])?;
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
    let (merges, mut sets) = merges::<F, false>(input, cancel)?;
    let mut paths = Paths::new(input, &merges);
    let vertices = &input.lifetimes[0];
    for merge @ &Merge { step, vertex, elder, direct, .. } in merges.iter() {
        cancel.check(16)?;
        if step == NONE {
            continue;
        }
        let Some(span) = out.open(0, (step, false), (vertices.end_of(vertex), false))? else {
            continue;
        };
        if direct {
            close_directly(input, span, merge, out)?;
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
