//! Sparse vectors in echelon form, which can tell what sum of them another vector is.

use crate::algebra::{Field, Vector, Zp, add_multiple, scaled, sum_terms};
use crate::host::{Buf, CancelCheck, Heap, NONE, Work};

struct Member {
    vector: Vector,
    /// The caller's number for the vector that it was given as.
    label: u32,
    /// Where the multiples of earlier members that were added to that end in `additions`.
    end: usize,
}

/// Vectors with distinct last rows.
pub(crate) struct Echelon {
    field: Zp,
    /// By last row, a position in `members`.
    owner: Buf<u32>,
    members: Buf<Member>,
    /// Written out, these sums would fill in. So that is done only for those that are asked for.
    additions: Buf<(u32, u32)>,
}

impl Echelon {
    pub fn new(field: Zp) -> Self {
        Self { field, owner: Buf::new(), members: Buf::new(), additions: Buf::new() }
    }

    pub fn rank(&self) -> usize {
        self.members.len()
    }

    /// Whether some vector ends at this row.
    pub fn has(&self, row: u32) -> bool {
        self.ending_at(row).is_some()
    }

    #[inline]
    pub fn ending_at(&self, row: u32) -> Option<&Vector> {
        self.members.get(*self.owner.get(row as usize)? as usize).map(|member| &member.vector)
    }

    /// Cancels the last row of `vector` for as long as that can be done, and shows each multiple of a member that it adds.
    fn cancel_ends(
        &self,
        vector: &mut Vector,
        cancel: &mut CancelCheck,
        mut show: impl FnMut((u32, u32)) -> Work,
    ) -> Work {
        while let Some(&(row, a)) = vector.last()
            && let Some(other) = self.ending_at(row)
        {
            let a = self.field.cancel(a, other[other.len() - 1].1);
            cancel.check(8 + vector.len() + other.len())?;
            add_multiple(self.field, vector, a, other)?;
            show((self.owner[row as usize], a))?;
        }
        Ok(())
    }

    pub fn reduce(&self, vector: &mut Vector, cancel: &mut CancelCheck) -> Work {
        self.cancel_ends(vector, cancel, |_| Ok(()))
    }

    /// A sum of members as a sum of the vectors that were given, by their labels.
    fn in_labels(&self, members: &[(u32, u32)], cancel: &mut CancelCheck) -> Work<Vector> {
        let (mut pending, mut sum) = (Heap::new(), Buf::new());
        members.iter().try_for_each(|&term| pending.push(term))?;
        while let Some((position, mut a)) = pending.pop() {
            cancel.check(8)?;
            while let Some(same) = pending.pop_if(|next| next.0 == position) {
                a = self.field.add(a, same.1);
            }
            if a != 0 {
                let Member { label, end, .. } = self.members[position as usize];
                let start =
                    position.checked_sub(1).map_or(0, |before| self.members[before as usize].end);
                sum.push((label, a))?;
                scaled(self.field, a, self.additions[start..end].iter().copied())
                    .try_for_each(|term| pending.push(term))?;
            }
        }
        sum.sort_unstable();
        Ok(sum)
    }

    /// The multiples of the given vectors, by their labels, that cancel one in their span.
    pub fn cancelling(&self, mut vector: Vector, cancel: &mut CancelCheck) -> Work<Vector> {
        let mut added = Buf::new();
        self.cancel_ends(&mut vector, cancel, |term| added.push(term))?;
        assert!(vector.is_empty(), "the vector is in the span");
        self.in_labels(&added, cancel)
    }

    /// Adds a vector if it is independent. If not, the multiples of members that cancel it are returned.
    fn insert(
        &mut self,
        mut vector: Vector,
        label: u32,
        cancel: &mut CancelCheck,
    ) -> Work<Option<Vector>> {
        let (field, mut added) = (self.field, Buf::new());
        self.cancel_ends(&mut vector, cancel, |term| added.push(term))?;
        let Some(&(last, _)) = vector.last() else { return Ok(Some(added)) };
        // A row that is zero, or a multiple of one other, is replaced. In a lattice, that spares later vectors a long way down.
        let before = added.len();
        for term in vector.iter_mut() {
            while let Some([rest @ .., (_, lead)]) = self
                .ending_at(term.0)
                .filter(|other| other.len() <= 2 && term.1 != 0)
                .map(|other| &other[..])
            {
                let a = field.cancel(term.1, *lead);
                added.push((self.owner[term.0 as usize], a))?;
                *term = rest.first().map_or((term.0, 0), |&(row, b)| (row, field.mul(a, b)));
            }
        }
        if added.len() > before {
            sum_terms(&mut vector, field.prime(), |a, b| a.cmp(&b));
        }
        self.owner.grow_with(last as usize + 1, || NONE)?;
        self.owner[last as usize] = self.members.len() as u32;
        self.additions.append(&added)?;
        self.members.push(Member { vector, label, end: self.additions.len() }).map(|()| None)
    }

    /// Adds a vector, and returns whether it was independent.
    pub fn add(&mut self, vector: Vector, label: u32, cancel: &mut CancelCheck) -> Work<bool> {
        Ok(self.insert(vector, label, cancel)?.is_none())
    }

    /// Adds a vector whose label is the highest so far. If it is not independent, a sum that shows this is returned.
    pub fn relate(
        &mut self,
        vector: Vector,
        label: u32,
        cancel: &mut CancelCheck,
    ) -> Work<Option<Vector>> {
        let Some(added) = self.insert(vector, label, cancel)? else { return Ok(None) };
        let mut relation = self.in_labels(&added, cancel)?;
        relation.push((label, 1)).map(|()| Some(relation))
    }
}
