//! Paths in the spanning forest that union-find has left.

use crate::algebra::Field;
use crate::barcode::Span;
use crate::batch::emit::Emitter;
use crate::batch::input::Input;
use crate::host::{Buf, CancelCheck, NONE, Work};

/// An edge that joins two components, in the order at hand.
#[derive(Clone, Copy, Default)]
pub(crate) struct Merge {
    pub edge: u32,
    /// The edge's end in the smaller component, and its other end.
    pub ends: [u32; 2],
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
pub(crate) struct Paths<'a, F> {
    input: &'a Input<'a, F>,
    merges: &'a [Merge],
    rooted: Buf<Rooted>,
    path: Buf<(u32, u32)>,
}

impl<'a, F: Field> Paths<'a, F> {
    pub fn new(input: &'a Input<'a, F>, merges: &'a [Merge]) -> Self {
        Self { input, merges, rooted: Buf::new(), path: Buf::new() }
    }

    /// Peels off leaves. The last edge of a vertex, and its other end, are the XOR of all that it had and lost.
    fn root(&mut self, cancel: &mut CancelCheck) -> Work {
        let lone = Rooted { parent: 0, edge: 0, order: NONE };
        self.rooted = cancel.filled(self.input.lifetimes[0].len(), lone)?;
        for &Merge { edge, ends: [a, b] } in self.merges {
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

    /// Finishes a bar with the path whose boundary is `to - from`.
    pub fn close(
        &mut self,
        span: Span,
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
        out.close(span, 1, self.path.iter().copied())?;
        cancel.check(4 * self.path.len())
    }
}

impl<F: Field> Input<'_, F> {
    /// The multiple of an edge whose boundary leads from this end to the other.
    #[inline]
    pub(crate) fn leading_from(&self, end: u32, edge: u32) -> u32 {
        if self.field.prime() == 2 {
            return 1;
        }
        let (tail, _, c) = self.cells.ends(edge).expect("a loop is in no forest");
        let a = self.field.div(1, c);
        if end == tail { a } else { self.field.neg(a) }
    }
}
