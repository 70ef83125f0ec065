//! Annotations (Busaryev et al., arXiv:1107.3793): a vector on each cell, whose sum over a cycle is
//! the cycle's class.
//!
//! They are found by peeling, not by reducing a matrix. The cells of a spanning forest get zero. A
//! coface with one face left gives that face its value, as its boundary must sum to zero. When there
//! is no such coface, some cell becomes a new generator. The cofaces that were not used then show
//! which generators are not independent after all.

use super::{Cofaces, Echelon, Slice, Vector, add_multiple, scaled};
use crate::algebra::{Field, Zp, sum_terms};
use crate::host::{Buf, Heap, NONE, Pulse, Table, Work, hash_of};

/// A multiple of one of the `Vectors`.
#[derive(Clone, Copy, Default)]
struct Value {
    vector: u32,
    factor: u32,
}

/// Each distinct vector once, scaled to end in 1. Number 0 is zero. Few cells have a vector that
/// none of their neighbours has, so most sums are settled by comparing these numbers.
struct Vectors {
    field: Zp,
    all: Buf<Vector>,
    numbers: Table<u32>,
    parts: Buf<(u32, u32)>,
}

impl Vectors {
    fn new(field: Zp) -> Work<Self> {
        Ok(Self {
            field,
            all: Buf::collect([Buf::new()])?,
            numbers: Table::default(),
            parts: Buf::new(),
        })
    }

    fn value_of(&mut self, mut vector: Vector) -> Work<Value> {
        let Some(&(_, factor)) = vector.last() else { return Ok(Value::default()) };
        let inverse = self.field.div(1, factor);
        vector.iter_mut().for_each(|term| term.1 = self.field.mul(term.1, inverse));
        let (hash, new) = (hash_of(&&vector[..]), self.all.len() as u32);
        if let Some(&vector) = self.numbers.find(hash, |&k| self.all[k as usize] == vector) {
            return Ok(Value { vector, factor });
        }
        self.all.push(vector)?;
        self.numbers.insert(hash, new, |&k| hash_of(&&self.all[k as usize][..]))?;
        Ok(Value { vector: new, factor })
    }

    fn written(&self, value: Value) -> Work<Vector> {
        Buf::collect(scaled(
            self.field,
            value.factor,
            self.all[value.vector as usize].iter().copied(),
        ))
    }

    /// The sum of the values of a boundary's cells.
    #[inline]
    fn sum(
        &mut self,
        values: &[Value],
        terms: impl Iterator<Item = (u32, u32)>,
        pulse: &mut Pulse,
    ) -> Work<Value> {
        let field = self.field;
        self.parts.clear();
        for (cell, a) in terms {
            let Value { vector, factor } = values[cell as usize];
            if vector != 0 {
                let b = field.mul(a, factor);
                match self.parts.iter_mut().take(8).find(|part| part.0 == vector) {
                    Some(part) => part.1 = field.add(part.1, b),
                    None => self.parts.push((vector, b))?,
                }
            }
        }
        self.parts.retain(|part| part.1 != 0);
        match self.parts[..] {
            [] => Ok(Value::default()),
            [(vector, factor)] => Ok(Value { vector, factor }),
            _ => {
                let mut sum = Buf::new();
                for &(vector, a) in self.parts.iter() {
                    add_multiple(field, &mut sum, a, &self.all[vector as usize])?;
                    pulse.tick(8 + sum.len())?;
                }
                self.value_of(sum)
            }
        }
    }
}

/// Entries of `Annotation::origin` that are no coface.
const IN_FOREST: u32 = NONE - 1;
const GENERATOR: u32 = NONE - 2;

/// The annotation of the cells of one dimension.
pub(crate) struct Annotation {
    dim: usize,
    pub cofaces: Cofaces,
    values: Buf<Value>,
    vectors: Vectors,
    /// For each cell, the coface that gave it its value, and its place in the order of peeling.
    origin: Buf<u32>,
    turn: Buf<u32>,
    /// The cells that became generators. A vector's rows are positions in this list.
    generators: Buf<u32>,
    /// The sums of generators that are zero, each traced by a chain of cofaces that shows it.
    relations: Echelon,
}

impl Annotation {
    /// The annotations of every dimension of the slice but the highest.
    pub fn all(slice: &Slice, pulse: &mut Pulse) -> Work<Buf<Self>> {
        let (mut all, mut forest) = (Buf::new(), Buf::filled(slice.vertices, false)?);
        for dim in 0..slice.boundaries.len() - 1 {
            let mut annotation = Self {
                dim,
                cofaces: Cofaces::new(slice, dim, pulse)?,
                values: Buf::filled(forest.len(), Value::default())?,
                vectors: Vectors::new(slice.field)?,
                origin: Buf::collect(
                    forest.iter().map(|&is_in| if is_in { IN_FOREST } else { NONE }),
                )?,
                turn: Buf::filled(forest.len(), 0)?,
                generators: Buf::new(),
                relations: Echelon::new(slice.field),
            };
            // The cofaces that are used have independent boundaries, and all others depend on
            // them. So they are the forest of the next dimension.
            forest = annotation.peel(slice, pulse)?;
            annotation.relate(slice, &mut forest, pulse)?;
            all.push(annotation)?;
        }
        Ok(all)
    }

    /// Gives every cell a value, and returns which cofaces were used.
    fn peel(&mut self, slice: &Slice, pulse: &mut Pulse) -> Work<Buf<bool>> {
        let (field, above) = (slice.field, &slice.boundaries[self.dim + 1]);
        let (mut used, mut ready) = (Buf::filled(above.len(), false)?, Buf::new());
        let mut faces_left = Buf::with_capacity(above.len())?;
        for coface in 0..above.len() as u32 {
            pulse.tick(1)?;
            let left =
                above.faces(coface).iter().filter(|&&face| self.origin[face as usize] == NONE);
            faces_left.push(left.count() as u32)?;
            if faces_left[coface as usize] == 1 {
                ready.push(coface)?;
            }
        }
        let (mut next_ready, mut cells) = (0, 0..self.origin.len() as u32);
        for turn in 1.. {
            while ready.get(next_ready).is_some_and(|&coface| faces_left[coface as usize] == 0) {
                next_ready += 1;
            }
            let is_left = |cell: u32| self.origin[cell as usize] == NONE;
            let (cell, origin, value) = if let Some(&coface) = ready.get(next_ready) {
                let (cell, a) =
                    above.terms(coface).find(|term| is_left(term.0)).expect("one is left");
                // The cell's own value is still zero.
                let Value { vector, factor } =
                    self.vectors.sum(&self.values, above.terms(coface), pulse)?;
                used[coface as usize] = true;
                (
                    cell,
                    coface,
                    Value { vector, factor: if vector == 0 { 0 } else { field.cancel(factor, a) } },
                )
            } else if let Some(cell) = cells.find(|&cell| is_left(cell)) {
                let unit = Buf::copy_of(&[(self.generators.len() as u32, 1)])?;
                self.generators.push(cell)?;
                (cell, GENERATOR, self.vectors.value_of(unit)?)
            } else {
                break;
            };
            let at = cell as usize;
            (self.origin[at], self.turn[at], self.values[at]) = (origin, turn, value);
            let cofaces = self.cofaces.of(cell);
            pulse.tick(2 + cofaces.len())?;
            for &coface in cofaces {
                faces_left[coface as usize] -= 1;
                if faces_left[coface as usize] == 1 {
                    ready.push(coface)?;
                }
            }
        }
        Ok(used)
    }

    /// Makes the boundaries of the unused cofaces sum to zero too, by giving up generators.
    fn relate(&mut self, slice: &Slice, used: &mut [bool], pulse: &mut Pulse) -> Work {
        let (field, above) = (slice.field, &slice.boundaries[self.dim + 1]);
        let mut is_related = Buf::copy_of(&[true])?;
        for (coface, used) in (0..).zip(used).filter(|(_, used)| !**used) {
            pulse.tick(1)?;
            if above.faces(coface).iter().all(|&face| self.values[face as usize].vector == 0) {
                continue;
            }
            let sum = self.vectors.sum(&self.values, above.terms(coface), pulse)?;
            is_related.grow_with(self.vectors.all.len(), || false)?;
            if !std::mem::replace(&mut is_related[sum.vector as usize], true) {
                *used = self.relations.add(self.vectors.written(sum)?, coface, pulse)?;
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
                    let (mut rest, mut kept) = (std::mem::take(&mut old.all[number]), Buf::new());
                    while !rest.is_empty() {
                        self.relations.reduce(&mut rest, None, pulse)?;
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
        let (field, mut parts, mut class) = (self.vectors.field, Buf::new(), Buf::new());
        for (cell, a) in cycle {
            let Value { vector, factor } = self.values[cell as usize];
            if vector != 0 {
                parts.push((vector, field.mul(a, factor)))?;
            }
        }
        sum_terms(&mut parts, field.prime(), |a, b| a.cmp(&b));
        for &(vector, a) in parts.iter() {
            class.extend(scaled(field, a, self.vectors.all[vector as usize].iter().copied()))?;
        }
        if parts.len() > 1 {
            sum_terms(&mut class, field.prime(), |a, b| a.cmp(&b));
        }
        Ok(class)
    }

    /// Applies a linear map to the vector of each cell: `map` to a vector, and `scale` for multiples.
    pub fn mapped<T: Copy>(
        &self,
        map: impl Fn(&[(u32, u32)]) -> T,
        scale: impl Fn(u32, T) -> T,
    ) -> Work<Buf<T>> {
        let images = Buf::collect(self.vectors.all.iter().map(|vector| map(vector)))?;
        Buf::collect(self.values.iter().map(|&Value { vector, factor }| match (vector, factor) {
            (0, _) | (_, 1) => images[vector as usize],
            _ => scale(factor, images[vector as usize]),
        }))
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
        pulse: &mut Pulse,
    ) -> Work<(Buf<(u32, u32)>, Vector)> {
        let (field, above) = (slice.field, &slice.boundaries[self.dim + 1]);
        let (mut pending, mut chain, mut left) = (Heap::new(), Buf::new(), Buf::new());
        let push = |pending: &mut Heap<_>, (cell, a): (u32, u32)| match self.turn[cell as usize] {
            0 => Ok(()),
            turn => pending.push((turn, cell, a)),
        };
        cycle.into_iter().try_for_each(|term| push(&mut pending, term))?;
        while let Some((turn, cell, mut a)) = pending.pop() {
            pulse.tick(8)?;
            while let Some(same) = pending.pop_if(|next| next.0 == turn) {
                a = field.add(a, same.2);
            }
            match self.origin[cell as usize] {
                _ if a == 0 => {}
                GENERATOR => {
                    left.push((self.generators.partition_point(|&g| g < cell) as u32, a))?
                }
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
        pulse: &mut Pulse,
    ) -> Work<Buf<(u32, u32)>> {
        let (field, above) = (slice.field, &slice.boundaries[self.dim + 1]);
        let (chain, mut left) = self.unpeel(slice, cycle.iter().copied(), pulse)?;
        if left.is_empty() {
            return Ok(chain);
        }
        // With the boundaries of the cofaces that relate those generators, none is left.
        let mut related = Buf::new();
        self.relations.reduce(&mut left, Some(&mut related), pulse)?;
        assert!(left.is_empty(), "only a cycle of class zero is filled");
        let boundaries =
            related.iter().flat_map(|&(coface, a)| scaled(field, a, above.terms(coface)));
        let (mut chain, _) = self.unpeel(slice, cycle.iter().copied().chain(boundaries), pulse)?;
        chain.extend(scaled(field, field.neg(1), related.iter().copied()))?;
        Ok(chain)
    }
}
