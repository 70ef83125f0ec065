//! Up and Down on the edges, by union-find, and Across on the vertices. The chain of a bar is a
//! path in the spanning forest, and is walked only when the bar's cycle has to move.

use super::paths::{Merge, Paths};
use crate::algebra::Field;
use crate::barcode::Span;
use crate::batch::emit::Emitter;
use crate::batch::input::Input;
use crate::host::{Buf, CancelCheck, NONE, Sets, Work, prefetch};

/// The bar of the component that a merge ends.
#[derive(Clone, Copy, Default)]
struct Bar {
    /// The step that inserts the edge, or going backwards the one that deletes it.
    step: u32,
    /// The first vertex of that component, and a near, earlier one in the other.
    vertex: u32,
    elder: u32,
}

impl Bar {
    #[inline(always)]
    fn open<F: Field, const FORWARDS: bool>(
        self,
        input: &Input<F>,
        out: &mut Emitter<F>,
    ) -> Work<Option<Span>> {
        let (vertices, Self { step, vertex, .. }) = (&input.lifetimes[0], self);
        match FORWARDS {
            true => out.open(0, (vertices.inserted_at[vertex as usize], true), (step, true)),
            false => out.open(0, (step, false), (vertices.end_of(vertex), false)),
        }
    }
}

/// What is known of a vertex.
#[derive(Clone, Copy)]
struct Member {
    /// The size of its set while it is the root, and then the position of its bar's elder.
    size_or_elder: u32,
    /// For a root, when the first of the edges that joined its set is gone.
    goes: u32,
}

/// What union-find leaves.
struct Merged {
    merges: Buf<Merge>,
    /// The bars whose cycles move, and which so wait for the whole forest.
    moving: Buf<Bar>,
    sets: Sets,
}

/// Union-find with time running forwards or backwards. Components are sets of positions in that
/// order, so the root of each is its first vertex. It writes the bars whose cycles never move.
fn merge<F: Field, const FORWARDS: bool>(
    input: &Input<F>,
    out: &mut Emitter<F>,
    cancel: &mut CancelCheck,
) -> Work<Merged> {
    let vertices = &input.lifetimes[0];
    let position = |vertex: u32| if FORWARDS { vertex } else { vertices.rank[vertex as usize] };
    let vertex_at = |at: u32| if FORWARDS { at } else { vertices.cell[at as usize] };
    let (mut merges, mut moving, mut sets) = (Buf::new(), Buf::new(), Sets::new(vertices.len())?);
    let Some(edges) = input.lifetimes.get(1) else { return Ok(Merged { merges, moving, sets }) };
    let mut members = cancel.filled(vertices.len(), Member { size_or_elder: 1, goes: NONE })?;
    merges.reserve(vertices.len().min(edges.len()))?;
    let boundaries = input.cells.boundaries(1);
    for k in 0..edges.len() as u32 {
        cancel.check(8)?;
        // Backwards, the edges lie anywhere in memory.
        if !FORWARDS && let Some(&coming) = edges.cell.get(k as usize + 32) {
            boundaries.prefetch(coming);
            prefetch(edges.inserted_at.get(coming as usize));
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
        let Member { size_or_elder: old_size, goes: old_goes } = members[old as usize];
        let Member { size_or_elder: size, goes: young_goes } = members[young as usize];
        // The bar is the young root less an older vertex. That difference is its cycle throughout if
        // the edge joins the two itself, or if no edge that holds either component together is gone yet.
        let mut elder = position(old_end);
        let mut is_constant = elder < young && position(young_end) == young;
        if !is_constant && old_goes.min(young_goes) > comes {
            (elder, is_constant) = (old, true);
        }
        // Those after the young root are not the old one.
        while elder > young {
            elder = members[elder as usize].size_or_elder;
        }
        members[young as usize].size_or_elder = elder;
        sets.join_roots(old, young);
        members[old as usize] =
            Member { size_or_elder: old_size + size, goes: goes.min(old_goes).min(young_goes) };
        let ends = if size < old_size { [young_end, old_end] } else { [old_end, young_end] };
        merges.push(Merge { edge, ends })?;

        let step = if FORWARDS { a } else { e };
        // An edge that stays begins no bar.
        if step == NONE {
            continue;
        }
        let bar = Bar { step, vertex: vertex_at(young), elder: vertex_at(elder) };
        if !is_constant {
            moving.push(bar)?;
        } else if let Some(span) = bar.open::<F, FORWARDS>(input, out)? {
            close_constant(input, span, (bar, Merge { edge, ends }), out)?;
        }
    }
    Ok(Merged { merges, moving, sets })
}

/// Finishes a bar whose cycle never moves. Mostly that is the boundary of its edge, and needs no room.
#[inline(always)]
fn close_constant<F: Field>(
    input: &Input<F>,
    span: Span,
    (Bar { vertex, elder, .. }, Merge { edge, ends }): (Bar, Merge),
    out: &mut Emitter<F>,
) -> Work {
    let is_of_edge = ends == [vertex, elder] || ends == [elder, vertex];
    match is_of_edge && input.leading_from(elder, edge) == 1 {
        true => out.boundary(span, edge),
        false => out.constant(span, [(vertex, 1), (elder, input.field.neg(1))]),
    }
}

/// The bars of dimension 0 between two insertions. Returns the edges that end them.
pub(crate) fn up<F: Field>(
    input: &Input<F>,
    out: &mut Emitter<F>,
    cancel: &mut CancelCheck,
) -> Work<Buf<Merge>> {
    let Merged { merges, moving, .. } = merge::<F, true>(input, out, cancel)?;
    let mut paths = Paths::new(input, &merges);
    for &bar in moving.iter() {
        cancel.check(16)?;
        if let Some(span) = bar.open::<F, true>(input, out)? {
            out.add([(bar.vertex, 1), (bar.elder, input.field.neg(1))])?;
            paths.close(span, [bar.vertex, bar.elder], out, cancel)?;
        }
    }
    Ok(merges)
}

/// The bars of dimension 0 that a deletion ends, or that stay alive after one began them.
pub(crate) fn down<F: Field>(
    input: &Input<F>,
    out: &mut Emitter<F>,
    cancel: &mut CancelCheck,
) -> Work {
    let Merged { merges, moving, mut sets } = merge::<F, false>(input, out, cancel)?;
    let mut paths = Paths::new(input, &merges);
    for &bar in moving.iter() {
        cancel.check(16)?;
        if let Some(span) = bar.open::<F, false>(input, out)? {
            paths.close(span, [bar.elder, bar.vertex], out, cancel)?;
        }
    }

    // Each component of the union of all complexes lives from its first vertex to its last.
    let vertices = &input.lifetimes[0];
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
            paths.close(span, [first, vertices.cell[root]], out, cancel)?;
        }
    }
    Ok(())
}
