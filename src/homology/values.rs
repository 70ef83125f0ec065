//! The values that an annotation gives its cells.

use crate::algebra::{Field, Vector, Zp, add_multiple, scaled};
use crate::complex::Boundaries;
use crate::host::{Buf, CancelCheck, Table, Work, hash_of};

/// A multiple of one of the `Vectors`.
#[derive(Clone, Copy, Default)]
pub(super) struct Value {
    pub vector: u32,
    pub factor: u32,
}

/// Each distinct vector once, scaled to end in 1. Number 0 is zero. Few cells have a vector that
/// none of their neighbours has, so most sums are settled by comparing these numbers.
pub(super) struct Vectors {
    pub field: Zp,
    pub all: Buf<Vector>,
    numbers: Table<u32>,
    parts: Buf<(u32, u32)>,
}

impl Vectors {
    pub fn new(field: Zp) -> Work<Self> {
        Ok(Self {
            field,
            all: Buf::collect([Buf::new()])?,
            numbers: Table::default(),
            parts: Buf::new(),
        })
    }

    pub fn value_of(&mut self, mut vector: Vector) -> Work<Value> {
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

    pub fn written(&self, value: Value) -> Work<Vector> {
        Buf::collect(scaled(
            self.field,
            value.factor,
            self.all[value.vector as usize].iter().copied(),
        ))
    }

    /// The sum of the values of a boundary's cells.
    #[inline]
    pub fn sum(
        &mut self,
        values: &[Value],
        above: &Boundaries,
        coface: u32,
        cancel: &mut CancelCheck,
    ) -> Work<Value> {
        let value = |face: u32| values[face as usize];
        // Nearly always, the values that are not zero are two of one vector, which cancel.
        let (mut count, mut any, mut odd) = (0, 0, 0);
        for &face in above.faces(coface) {
            let vector = value(face).vector;
            (count, any, odd) = (count + u32::from(vector != 0), any | vector, odd ^ vector);
        }
        match (count, self.field.prime()) {
            (0, _) => Ok(Value::default()),
            (1, 2) => Ok(Value { vector: any, factor: 1 }),
            (2, 2) if odd == 0 => Ok(Value::default()),
            _ => self.sum_of_some(values, above.terms(coface), cancel),
        }
    }

    #[inline(never)]
    fn sum_of_some(
        &mut self,
        values: &[Value],
        terms: impl Iterator<Item = (u32, u32)>,
        cancel: &mut CancelCheck,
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
                    cancel.check(8 + sum.len())?;
                }
                self.value_of(sum)
            }
        }
    }
}
