//! Annotations (Busaryev et al., arXiv:1107.3793): a vector on each cell, whose sum over a cycle is
//! the cycle's class.
//!
//! They are found by peeling, not by reducing a matrix. The cells of a spanning forest get zero. A
//! coface with one face left gives that face its value, as its boundary must sum to zero. When there
//! is no such coface, some cell becomes a new generator. The cofaces that were not used then show
//! which generators are not independent after all.

use super::values::{Value, Vectors};
use super::{Echelon, Slice};
use crate::algebra::{Field, Vector, scaled, sum_terms};
use crate::complex::Boundaries;
use crate::host::{Buf, CancelCheck, Groups, Heap, NONE, Work};

/// Entries of `Annotation::origin` that are no coface.
const IN_FOREST: u32 = NONE - 1;
const GENERATOR: u32 = NONE - 2;

/// The annotation of the cells of one dimension.
pub(crate) struct Annotation {
    dim: usize,
    /// Left for the caller, if peeling has needed them.
    pub cofaces: Option<Groups<u32>>,
    values: Buf<Value>,
    vectors: Vectors,
    /// For each cell, the coface that gave it its value, and its place in the order of peeling.
    origin: Buf<u32>,
    turn: Buf<u32>,
    turns: u32,
    /// The cells that became generators. A vector's rows are positions in this list.
    generators: Buf<u32>,
    /// The sums of generators that are zero, each traced by a chain of cofaces that shows it.
    relations: Echelon,
}

impl Annotation {
    /// The annotations of every dimension of the slice but the highest.
    pub fn all(slice: &Slice, cancel: &mut CancelCheck) -> Work<Buf<Self>> {
        if let Some(core) = &slice.core {
            let mut all = Self::all(&core.slice, cancel)?;
            return all[1].pull_back(&core.edges).map(|()| all);
        }
        let mut all = Buf::<Self>::new();
        let mut forest = Buf::filled(slice.vertices, false)?;
        let mut order = Buf::new();
        for dim in 0..slice.boundaries.len() - 1 {
            let mut annotation = Self {
                dim,
                cofaces: None,
                values: cancel.filled(forest.len(), Value::default())?,
                vectors: Vectors::new(slice.field)?,
                origin: Buf::collect(
                    forest.iter().map(|&is_in| if is_in { IN_FOREST } else { NONE }),
                )?,
                turn: cancel.filled(forest.len(), 0)?,
                turns: 0,
                generators: Buf::new(),
                relations: Echelon::new(slice.field),
            };
            // The cofaces that are used have independent boundaries, and all others depend on
            // them. So they are the forest of the next dimension.
            forest = Buf::filled(slice.count(dim + 1), false)?;
            if slice.is_in_scan_order {
                annotation.scan(slice, &mut forest, cancel)?;
            } else {
                // Near the faces that were peeled first, a generator lies just behind its hole.
                let below = all.last().and_then(|below| below.cofaces.as_ref());
                let near = order.iter().flat_map(|&face| {
                    below.map_or(&[][..], |below| below.of(face)).iter().copied()
                });
                order = annotation.peel(slice, near, &mut forest, cancel)?;
            }
            annotation.relate(slice, &mut forest, cancel)?;
            all.push(annotation)?;
        }
        Ok(all)
    }

    /// Gives each edge of another complex the value of its image. Only classes can be read from then on.
    fn pull_back(&mut self, images: &[u32]) -> Work {
        let mut preimages = Buf::filled(self.values.len(), NONE)?;
        for (edge, &image) in (0..).zip(images).filter(|entry| *entry.1 != NONE) {
            preimages[image as usize] = edge;
        }
        self.generators.iter_mut().for_each(|edge| *edge = preimages[*edge as usize]);
        let value = |&image: &u32| self.values.get(image as usize).copied().unwrap_or_default();
        self.values = Buf::collect(images.iter().map(value))?;
        Ok(())
    }

    #[inline]
    fn is_left(&self, cell: u32) -> bool {
        self.origin[cell as usize] == NONE
    }

    #[inline]
    fn set(&mut self, cell: u32, origin: u32, value: Value) {
        self.turns += 1;
        (self.origin[cell as usize], self.turn[cell as usize], self.values[cell as usize]) =
            (origin, self.turns, value);
    }

    fn make_generator(&mut self, cell: u32) -> Work {
        let unit = self.vectors.value_of(Buf::copy_of(&[(self.generators.len() as u32, 1)])?)?;
        self.set(cell, GENERATOR, unit);
        self.generators.push(cell)
    }

    /// Gives the one face of a coface that has no value the value that makes their sum zero.
    #[inline]
    fn derive(
        &mut self,
        above: &Boundaries,
        coface: u32,
        cell: u32,
        cancel: &mut CancelCheck,
    ) -> Work {
        // The two ends of an edge are in one component, so the new end gets the value of the other.
        if let (0, &[head, tail]) = (self.dim, above.faces(coface)) {
            self.set(cell, coface, self.values[(head ^ tail ^ cell) as usize]);
            return Ok(());
        }
        // The cell's own value is still zero.
        let mut value = self.vectors.sum(&self.values, above, coface, cancel)?;
        if value.vector != 0 {
            let own = above.terms(coface).find(|term| term.0 == cell).map_or(1, |term| term.1);
            value.factor = self.vectors.field.cancel(value.factor, own);
        }
        self.set(cell, coface, value);
        Ok(())
    }

    /// Gives every cell a value, in one pass over cofaces that each lie next to those before. Where
    /// the scan meets a new part, it makes generators that turn out not to be needed. That costs
    /// less than jumping about in memory.
    fn scan(&mut self, slice: &Slice, used: &mut [bool], cancel: &mut CancelCheck) -> Work {
        let above = &slice.boundaries[self.dim + 1];
        for (coface, used) in (0..).zip(used) {
            cancel.check(2)?;
            let mut last = NONE;
            for &face in above.faces(coface) {
                if self.is_left(face) {
                    if last != NONE {
                        self.make_generator(last.min(face))?;
                    }
                    last = if last == NONE { face } else { last.max(face) };
                }
            }
            if last != NONE {
                self.derive(above, coface, last, cancel)?;
                *used = true;
            }
        }
        (0..self.origin.len() as u32).try_for_each(|cell| {
            if self.is_left(cell) { self.make_generator(cell) } else { Ok(()) }
        })
    }

    /// Gives every cell a value, and returns the order of that. Generators are made only when no
    /// coface has one face left, and are taken from `preferred` while it lasts.
    fn peel(
        &mut self,
        slice: &Slice,
        preferred: impl Iterator<Item = u32>,
        used: &mut [bool],
        cancel: &mut CancelCheck,
    ) -> Work<Buf<u32>> {
        let above = &slice.boundaries[self.dim + 1];
        let cofaces = slice.cofaces(self.dim, cancel)?;
        let mut faces_left = Buf::with_capacity(above.len())?;
        let mut order = Buf::new();
        // A queue that every coface joins once at most. Each is written in any case, and kept if it
        // is ready, as a test would often be mispredicted.
        let mut ready = Buf::filled(above.len() + 1, 0)?;
        let mut next = 0;
        let mut end = 0;
        for coface in 0..above.len() as u32 {
            cancel.check(1)?;
            let left: u32 =
                above.faces(coface).iter().map(|&face| u32::from(self.is_left(face))).sum();
            faces_left.push(left)?;
            (ready[end], end) = (coface, end + usize::from(left == 1));
        }
        let mut cells = preferred.chain(0..self.origin.len() as u32);
        loop {
            while next < end && faces_left[ready[next] as usize] == 0 {
                next += 1;
            }
            let cell = if next < end {
                let cell = *above
                    .faces(ready[next])
                    .iter()
                    .find(|&&face| self.is_left(face))
                    .expect("one is left");
                self.derive(above, ready[next], cell, cancel)?;
                used[ready[next] as usize] = true;
                cell
            } else if let Some(cell) = cells.find(|&cell| self.is_left(cell)) {
                self.make_generator(cell).map(|()| cell)?
            } else {
                break;
            };
            order.push(cell)?;
            cancel.check(2 + cofaces.of(cell).len())?;
            for &coface in cofaces.of(cell) {
                faces_left[coface as usize] -= 1;
                (ready[end], end) = (coface, end + usize::from(faces_left[coface as usize] == 1));
            }
        }
        self.cofaces = Some(cofaces);
        Ok(order)
    }

    /// Makes the boundaries of the unused cofaces sum to zero too, by giving up generators.
    fn relate(&mut self, slice: &Slice, used: &mut [bool], cancel: &mut CancelCheck) -> Work {
        let (field, above) = (slice.field, &slice.boundaries[self.dim + 1]);
        let mut is_related = Buf::new();
        for (coface, used) in (0..).zip(used).filter(|(_, used)| !**used) {
            cancel.check(1)?;
            let sum = self.vectors.sum(&self.values, above, coface, cancel)?;
            if sum.vector == 0 {
                continue;
            }
            is_related.grow_with(self.vectors.all.len(), || false)?;
            if !std::mem::replace(&mut is_related[sum.vector as usize], true) {
                *used = self.relations.add(self.vectors.written(sum)?, coface, cancel)?;
            }
        }
        if self.relations.rank() == 0 {
            return Ok(());
        }
        let mut old = std::mem::replace(&mut self.vectors, Vectors::new(field)?);
        let mut renewed = Buf::filled(old.all.len(), None)?;
        for value in self.values.iter_mut().filter(|value| value.vector != 0) {
            let number = value.vector as usize;
            let new = match renewed[number] {
                Some(new) => new,
                None => {
                    let mut rest = std::mem::take(&mut old.all[number]);
                    let mut kept = Buf::new();
                    while !rest.is_empty() {
                        self.relations.reduce(&mut rest, cancel)?;
                        kept.extend(rest.pop())?;
                    }
                    kept.reverse();
                    *renewed[number].insert(self.vectors.value_of(kept)?)
                }
            };
            *value = Value { factor: field.mul(new.factor, value.factor), ..new };
        }
        Ok(())
    }

    pub fn betti(&self) -> usize {
        self.generators.len() - self.relations.rank()
    }

    /// The rows that classes can have, each with the cell whose cycle in the forest has that class.
    pub fn generators(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..).zip(self.generators.iter().copied()).filter(|&(row, _)| !self.relations.has(row))
    }

    /// The class of a cycle.
    pub fn class(&self, cycle: impl IntoIterator<Item = (u32, u32)>) -> Work<Vector> {
        let (field, mut parts) = (self.vectors.field, Buf::with_capacity(16)?);
        for (cell, a) in cycle {
            let Value { vector, factor } = self.values[cell as usize];
            if vector != 0 {
                parts.push((vector, field.mul(a, factor)))?;
            }
        }
        sum_terms(&mut parts, field.prime(), |a, b| a.cmp(&b));
        let terms = parts.iter().map(|part| self.vectors.all[part.0 as usize].len());
        let mut class = Buf::with_capacity(terms.sum())?;
        for &(vector, a) in parts.iter() {
            class.extend(scaled(field, a, self.vectors.all[vector as usize].iter().copied()))?;
        }
        if parts.len() > 1 {
            sum_terms(&mut class, field.prime(), |a, b| a.cmp(&b));
        }
        Ok(class)
    }

    /// The class that a cell adds to a cycle, as a multiple of one of the [`vectors`](Self::vectors),
    /// of which number 0 is zero.
    #[inline]
    pub fn value(&self, cell: u32) -> (u32, u32) {
        let Value { vector, factor } = self.values[cell as usize];
        (vector, factor)
    }

    pub fn vectors(&self) -> &[Vector] {
        &self.vectors.all
    }

    /// The coface that gave a cell its value, and the cell's place in the order of peeling, which
    /// is later than those of the coface's other faces.
    pub fn origin(&self, cell: u32) -> (Option<u32>, u32) {
        (
            Some(self.origin[cell as usize]).filter(|&origin| origin < GENERATOR),
            self.turn[cell as usize],
        )
    }

    /// Undoes the peeling on a cycle. Returns a chain, and the generators that are left of the
    /// cycle without that chain's boundary.
    fn unpeel(
        &self,
        slice: &Slice,
        cycle: impl Iterator<Item = (u32, u32)>,
        cancel: &mut CancelCheck,
    ) -> Work<(Buf<(u32, u32)>, Vector)> {
        let (field, above) = (slice.field, &slice.boundaries[self.dim + 1]);
        let mut pending = Heap::new();
        let mut chain = Buf::new();
        let mut left = Buf::new();
        let push = |pending: &mut Heap<_>, (cell, a): (u32, u32)| match self.turn[cell as usize] {
            0 => Ok(()),
            turn => pending.push((turn, cell, a)),
        };
        cycle.into_iter().try_for_each(|term| push(&mut pending, term))?;
        while let Some((turn, cell, mut a)) = pending.pop() {
            cancel.check(8)?;
            while let Some(same) = pending.pop_if(|next| next.0 == turn) {
                a = field.add(a, same.2);
            }
            match self.origin[cell as usize] {
                _ if a == 0 => {}
                GENERATOR => left.push((
                    self.generators.partition_point(|&other| self.turn[other as usize] < turn)
                        as u32,
                    a,
                ))?,
                coface => {
                    let own =
                        above.terms(coface).find(|term| term.0 == cell).map_or(1, |term| term.1);
                    let b = field.div(a, own);
                    chain.push((coface, b))?;
                    let others = above.terms(coface).filter(|term| term.0 != cell);
                    scaled(field, field.neg(b), others)
                        .try_for_each(|term| push(&mut pending, term))?;
                }
            }
        }
        left.reverse();
        Ok((chain, left))
    }

    /// A chain, in no order, whose boundary is a cycle of class zero.
    pub fn filling(
        &self,
        slice: &Slice,
        cycle: &[(u32, u32)],
        cancel: &mut CancelCheck,
    ) -> Work<Buf<(u32, u32)>> {
        let (field, above) = (slice.field, &slice.boundaries[self.dim + 1]);
        let (chain, left) = self.unpeel(slice, cycle.iter().copied(), cancel)?;
        if left.is_empty() {
            return Ok(chain);
        }
        // With the boundaries of the cofaces that relate those generators, none is left.
        let related = self.relations.cancelling(left, cancel)?;
        let boundaries =
            related.iter().flat_map(|&(coface, a)| scaled(field, a, above.terms(coface)));
        let (mut chain, _) = self.unpeel(slice, cycle.iter().copied().chain(boundaries), cancel)?;
        chain.extend(scaled(field, field.neg(1), related.iter().copied()))?;
        Ok(chain)
    }
}
