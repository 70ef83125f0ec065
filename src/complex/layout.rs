//! Whether the living simplices are in hash tables or in a [grid](super::grid), and the moves between
//! the two. A move takes time in proportion to the cells, so their number must grow between tries.
//! Cells are counted in the dimension that has the most.

use super::Complex;
use super::grid::{Shapes, SimplexGrid};
use super::living::Living;
use crate::host::{Buf, Work};

/// With at most this many slots for each cell, a grid takes no more memory than the tables do at their peak.
const SLOTS_PER_CELL: u64 = 26;

/// The fewest cells for which a grid with these `slots` is worth its memory.
fn cells_to_afford(slots: u64) -> u64 {
    slots / SLOTS_PER_CELL
}

impl Complex {
    fn most_cells(&self) -> u64 {
        self.cells.layers.iter().map(|layer| layer.names.len() as u64).max().unwrap_or(0)
    }

    /// Moves to a grid if it is time to try, now that a simplex has become this cell.
    #[inline(always)]
    pub(super) fn try_grid(&mut self, cell: u32) {
        if u64::from(cell) >= self.next_try_of_grid && self.grid.is_none() {
            // The tables do as well if there is no memory for it.
            self.grid = self.grid_of_tables().ok().flatten();
        }
    }

    /// For a simplex that has its facets in the grid, but no slot: adds rows up to its own or a
    /// column for its shape, or else goes back to tables.
    pub(super) fn make_slot(&mut self, simplex: &[u32]) -> Work {
        let cells = self.most_cells();
        let stays = |grid: &&mut SimplexGrid| {
            grid.slot_count_with(simplex).is_some_and(|slots| cells >= cells_to_afford(slots))
        };
        match self.grid.as_mut().filter(stays) {
            Some(grid) => grid.make_slot(simplex),
            None => self.leave_grid(),
        }
    }

    /// Called after cells have been reclaimed. That has visited all cells, so another try of the grid costs little more.
    /// It has also read the whole grid, so a grid that has become mostly empty is given up.
    pub(super) fn review_layout(&mut self) -> Work {
        // A caller who has listed the cells since the last renumbering is likely to do so again.
        if !std::mem::take(&mut self.was_listed) {
            self.next_try_of_grid = self.cells_for_grid;
        }
        let slots = self.grid.as_ref().map_or(0, SimplexGrid::slot_count) as u64;
        if slots > 4 * SLOTS_PER_CELL * self.most_cells() { self.leave_grid() } else { Ok(()) }
    }

    /// Empties the tables into a grid, if all cells so far make one. A failure leaves them their simplices.
    #[cold]
    fn grid_of_tables(&mut self) -> Work<Option<SimplexGrid>> {
        let cells = self.most_cells();
        self.next_try_of_grid = 2 * cells;
        let (layers, mut shapes) = (&self.cells.layers, Shapes::new()?);

        let mut has_shapes =
            |dim: usize| layers[dim].names.iter().all(|name| shapes.include(name).is_some());
        if !(1..layers.len()).all(&mut has_shapes) || shapes.len() == 0 {
            return Ok(None);
        }
        // The vertices of a living simplex are living cells.
        let highest = layers[0].names.words.iter().fold(0, |high, &label| label.max(high));
        let needed = cells_to_afford((u64::from(highest) + 1) * shapes.len() as u64);
        if cells < needed {
            self.next_try_of_grid = needed.max(cells + cells / 4);
            return Ok(None);
        }
        self.index_all()?;
        let mut grid = SimplexGrid::new(shapes, highest)?;
        for (dim, living) in self.simplices.iter_mut().enumerate() {
            for simplex in std::mem::take(living).iter() {
                grid.add(self.cells.layers[dim].names.of(simplex.cell), simplex);
            }
        }
        Ok(Some(grid))
    }

    /// Goes back to tables for a listing of the cells. More listings tend to follow, so the next try
    /// waits until the cells have doubled.
    pub(super) fn keep_to_tables(&mut self) -> Work {
        self.was_listed = true;
        self.next_try_of_grid = self.next_try_of_grid.max(2 * self.most_cells());
        self.leave_grid()
    }

    /// Goes back to tables, if there is a grid. A failure changes nothing.
    fn leave_grid(&mut self) -> Work {
        let Some(grid) = &self.grid else { return Ok(()) };

        let mut tables = Buf::collect(self.cells.layers.iter().map(|_| Living::default()))?;
        grid.each(|dim, simplex| {
            let names = &self.cells.layers[dim].names;
            tables[dim]
                .add(names.of(simplex.cell), simplex.cell, simplex.cofaces(), names)
                .map(drop)
        })?;
        (self.simplices, self.grid) = (tables, None);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::error::ErrorKind;
    use std::collections::{BTreeMap, BTreeSet};

    const SIDE: u32 = 3;

    /// A simplex of cubes that are each cut into six tetrahedra, where the labels begin at `first`.
    fn of_cubes(rng: &mut fastrand::Rng, first: u32) -> Vec<u32> {
        let mut axes = [1, SIDE, SIDE * SIDE];
        rng.shuffle(&mut axes);
        let corner = first + axes.iter().map(|axis| axis * rng.u32(..SIDE - 1)).sum::<u32>();
        let path = [0, axes[0], axes[0] + axes[1], axes.iter().sum()];
        path.into_iter().filter(|_| rng.u8(..5) < 3).map(|offset| corner + offset).collect()
    }

    /// The living simplices with their cells, and whether a step is valid, by the definition.
    #[derive(Default)]
    struct Model(BTreeMap<Vec<u32>, u32>);

    impl Model {
        fn facets(simplex: &[u32]) -> Vec<Vec<u32>> {
            let facet = |k: usize| [&simplex[..k], &simplex[k + 1..]].concat();
            (0..simplex.len()).map(facet).filter(|facet| !facet.is_empty()).collect()
        }

        fn allows(&self, inserts: bool, simplex: &[u32]) -> bool {
            let is_in = |other: &Vec<u32>| simplex.iter().all(|vertex| other.contains(vertex));
            match (inserts, self.0.contains_key(simplex)) {
                (true, false) => Self::facets(simplex).iter().all(|own| self.0.contains_key(own)),
                (false, true) => self.0.keys().filter(|other| is_in(other)).count() == 1,
                _ => false,
            }
        }

        fn renumber_with(&mut self, complex: &mut Complex) {
            let unneeded = |dim| Buf::filled(complex.cells.count(dim), false).unwrap();
            let mut needed = Vec::from_iter((0..complex.cells.layers.len()).map(unneeded));
            let fates = complex.renumbering(&mut needed).unwrap();
            complex.renumber(&fates).unwrap();
            self.0.iter_mut().for_each(|(own, cell)| *cell = fates[own.len() - 1][*cell as usize]);
        }

        fn check(&self, complex: &mut Complex) {
            for dim in 0..complex.cells.layers.len() {
                let cells = self.0.iter().filter(|own| own.0.len() == dim + 1).map(|own| *own.1);
                assert!(
                    complex.living(dim).unwrap().iter().copied().eq(BTreeSet::from_iter(cells))
                );
            }
            for (simplex, &cell) in &self.0 {
                let layer = &complex.cells.layers[simplex.len() - 1];
                let faces = Vec::from_iter(Self::facets(simplex).iter().map(|own| self.0[own]));
                assert_eq!(
                    (layer.names.of(cell), layer.boundaries.faces(cell)),
                    (&simplex[..], &faces[..])
                );
            }
        }
    }

    #[test]
    fn steps_follow_the_definition_as_simplices_move_between_tables_and_a_grid() {
        // By whether there was a grid: the valid steps of each size, and the moves away from there.
        let (mut made, mut moves) = ([[0; 4]; 2], [0; 2]);
        for seed in 0..12 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (mut complex, mut model) = (Complex::new(2, 6), Model::default());
            complex.next_try_of_grid = 6;

            for attempt in 0..6000 {
                let inserts = rng.u8(..10) < if attempt / 1500 % 2 == 0 { 9 } else { 3 };
                let mut simplex = match rng.u32(..3000) {
                    0 => vec![u32::MAX - rng.u32(..2)],
                    1..5 => vec![rng.u32(..5), rng.u32(20..27)],
                    5..30 => of_cubes(&mut rng, 40),
                    _ => of_cubes(&mut rng, 0),
                };
                let (vertices, had_grid) = (simplex.clone(), complex.grid.is_some());
                rng.shuffle(&mut simplex);
                let cell = complex.step(inserts, &simplex).ok();
                assert_eq!(
                    cell.is_some(),
                    !vertices.is_empty() && model.allows(inserts, &vertices)
                );
                moves[usize::from(had_grid)] += usize::from(complex.grid.is_some() != had_grid);
                if let Some(cell) = cell {
                    let dim = vertices.len() - 1;
                    made[usize::from(had_grid)][dim] += 1;

                    match inserts {
                        true => assert_eq!(model.0.insert(vertices, cell), None),
                        false => assert_eq!(model.0.remove(&vertices), Some(cell)),
                    }
                }
                if attempt % 500 == 499 {
                    model.renumber_with(&mut complex);
                    model.check(&mut complex);
                    complex.next_try_of_grid = 6;
                }
            }
        }
        assert!(made.iter().flatten().chain(&moves).all(|&count| count > 5), "{made:?} {moves:?}");
    }

    /// A path whose vertices have every `spacing`th label.
    fn path(spacing: u32) -> Complex {
        let mut complex = Complex::new(2, 6);
        complex.insert(&[0]).unwrap();
        for vertex in (1..5000).map(|k| k * spacing) {
            complex.insert(&[vertex]).unwrap();
            complex.insert(&[vertex - spacing, vertex]).unwrap();
        }
        complex
    }

    #[test]
    fn listing_the_living_cells_leaves_the_grid() {
        let mut complex = path(1);
        assert!(complex.grid.is_some());
        assert_eq!((complex.living(1).unwrap().len(), complex.grid.is_some()), (4999, false));
    }

    #[test]
    fn the_grid_comes_back_once_the_cells_have_doubled_since_a_listing() {
        let mut complex = path(1);
        complex.living(1).unwrap();
        for vertex in 5000..10_100 {
            complex.insert(&[vertex]).unwrap();
            assert_eq!(complex.grid.is_some(), vertex >= 10_000, "{vertex}");
        }
    }

    #[test]
    fn renumbering_brings_the_grid_back_only_after_a_whole_round_without_listing() {
        let mut complex = path(1);
        complex.living(1).unwrap();
        for (vertex, has_grid) in [(5000, false), (5001, true)] {
            Model::default().renumber_with(&mut complex);
            complex.insert(&[vertex]).unwrap();
            assert_eq!(complex.grid.is_some(), has_grid);
        }
    }

    #[test]
    fn the_grid_takes_new_shapes_until_it_is_too_empty_or_has_too_many() {
        for (chords, most_shapes) in [(1, SLOTS_PER_CELL as u32), (4000, 32)] {
            let mut complex = path(1);
            (0..chords).for_each(|k| assert_eq!(complex.insert(&[k, k + 2]).unwrap(), 4999 + k));
            complex.next_try_of_grid = u64::MAX;
            // There is a shape for the vertices, and one for each length.
            for length in 3..=most_shapes {
                let edge = complex.insert(&[100, 100 + length]).unwrap();
                assert_eq!(complex.grid.is_some(), length < most_shapes, "{length}");
                assert_eq!(complex.cells.boundaries(1).faces(edge), [100 + length, 100]);
                assert!((0..4999).all(|k| complex.cell_of(&[k, k + 1]) == Some(k)));
                assert_eq!(complex.cell_of(&[101, 101 + length]), None);
                assert_eq!(complex.delete(&[4999]).unwrap_err().kind(), ErrorKind::HasCoface);
            }
        }
    }

    #[test]
    fn a_dimension_that_began_in_the_grid_has_only_its_living_simplices_in_the_tables() {
        let mut complex = path(1);
        for simplex in [&[0, 2][..], &[1, 3], &[0, 1, 2], &[1, 2, 3]] {
            complex.insert(simplex).unwrap();
        }
        complex.delete(&[0, 1, 2]).unwrap();
        assert!(complex.grid.is_some());
        assert_eq!(*complex.living(2).unwrap(), [1]);
        assert_eq!(complex.insert(&[0, 1, 2]).unwrap(), 2);
    }

    #[test]
    fn a_refused_simplex_without_a_slot_does_not_cost_the_grid() {
        let mut complex = path(1);
        for refused in [&[0, 1, 2][..], &[7, 9000], &[1 << 30, (1 << 30) + 1]] {
            assert_eq!(complex.insert(refused).unwrap_err().kind(), ErrorKind::MissingFace);
            assert!(complex.grid.is_some());
        }
    }

    #[test]
    fn a_renumbering_leaves_the_grid_once_few_cells_are_left() {
        let mut complex = path(1);
        for (deleted, keeps_grid) in [(0..4000, true), (4000..4990, false)] {
            for vertex in deleted {
                complex.delete(&[vertex, vertex + 1]).unwrap();
                complex.delete(&[vertex]).unwrap();
            }
            Model::default().renumber_with(&mut complex);
            assert_eq!(complex.grid.is_some(), keeps_grid);
        }
        assert_eq!(complex.find(&[4991, 4992]).unwrap(), Some(1));
    }

    #[test]
    fn there_is_no_grid_where_it_would_be_mostly_empty_and_a_cap_does_not_change_that() {
        assert!(path(4).grid.is_some());
        assert!(path(40).grid.is_none());
        let _cap = crate::host::memory::Scope::enter(1 << 24);
        assert!(path(4).grid.is_some());
    }
}
