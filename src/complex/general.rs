//! General cells, found by the caller's ids.

use super::{Complex, Step, id_of_name, name_of_id};
use crate::algebra::sum_terms;
use crate::error::{Result, fail};
use crate::host::{Buf, NONE, Work};

impl Complex {
    pub fn check_insert_cell(
        &mut self,
        id: u64,
        dim: usize,
        boundary: &[(u64, i64)],
    ) -> Result<()> {
        self.admit(dim, false)?;
        if self.general.get(id).is_some() {
            fail!(AlreadyPresent, "a cell with this id is already in the complex");
        }
        let prime = self.cells.prime;
        self.boundary.clear();
        for &(face, coefficient) in boundary {
            let Some((face_dim, cell)) = self.general.get(face) else {
                fail!(MissingFace, "its face {face} is not in the complex");
            };
            if usize::from(face_dim) + 1 != dim {
                fail!(NotACycle, "it has dimension {dim}, but its face {face} has {face_dim}");
            }
            self.boundary.push((
                cell,
                match coefficient {
                    1 => 1,
                    -1 => prime - 1,
                    _ => coefficient.rem_euclid(i64::from(prime)) as u32,
                },
            ))?;
        }
        sum_terms(&mut self.boundary, prime, |a, b| a.cmp(&b));
        match (dim, &self.boundary[..]) {
            (_, []) => Ok(()),
            (1, [(_, a), (_, b)]) if a + b == prime => Ok(()),
            (1, _) => fail!(
                NotACycle,
                "its boundary is not a cycle: an edge has no ends, or two with opposite coefficients"
            ),
            _ => self.check_cycle(dim),
        }
    }

    fn check_cycle(&mut self, dim: usize) -> Result<()> {
        let (prime, below, sums) =
            (self.cells.prime, self.cells.boundaries(dim - 1), &mut self.ridge_sums);
        sums.grow_with(self.cells.count(dim - 2), || 0)?;
        let mut nonzero = 0;
        for &(face, a) in self.boundary.iter() {
            for (ridge, b) in below.terms(face) {
                let sum = &mut sums[ridge as usize];
                nonzero += i64::from(*sum == 0);
                *sum = if prime == 2 { *sum ^ 1 } else { (*sum + a * b) % prime };
                nonzero -= i64::from(*sum == 0);
            }
        }
        if nonzero > 0 {
            let ridges = self.boundary.iter().flat_map(|term| below.faces(term.0));
            let left =
                ridges.filter(|&&ridge| std::mem::take(&mut sums[ridge as usize]) != 0).min();
            let ridge = *left.expect("some sum is not 0");
            let id = id_of_name(self.cells.layers[dim - 2].names.of(ridge));
            fail!(
                NotACycle,
                "its boundary is not a cycle over Z{prime}: cell {id} does not cancel"
            );
        }
        Ok(())
    }

    /// Inserts the cell that has just passed `check_insert_cell`.
    pub fn insert_cell(&mut self, id: u64, dim: usize) -> Work<Step> {
        self.cells.simplicial = false;
        self.cells.reach(dim)?;
        self.cofaces.grow_with(dim + 1, Buf::new)?;
        let cell = self.cofaces[dim].len() as u32;
        self.cofaces[dim].push(0)?;
        let layer = &mut self.cells.layers[dim];
        layer.names.words.append(&name_of_id(id))?;
        layer.boundaries.push(self.boundary.iter().copied())?;
        for &(face, _) in self.boundary.iter() {
            self.cofaces[dim - 1][face as usize] += 1;
        }
        self.general.insert(id, (dim as u8, cell))?;
        Ok(Step { cell, dim: dim as u8, inserts: true })
    }

    pub fn delete_cell(&mut self, id: u64) -> Result<Step> {
        let Some((dim, cell)) = self.general.get(id) else {
            fail!(NotPresent, "it is not in the complex");
        };
        let dim = usize::from(dim);
        if self.cofaces[dim][cell as usize] != 0 {
            fail!(HasCoface, "it is a face of cell {}", id_of_name(&self.a_coface(dim, cell)));
        }
        self.general.remove(id);
        self.cofaces[dim][cell as usize] = NONE;
        for &face in self.cells.boundaries(dim).faces(cell) {
            self.cofaces[dim - 1][face as usize] -= 1;
        }
        Ok(Step { cell, dim: dim as u8, inserts: false })
    }
}
