//! Routine steps: valid ones of a simplex up to a tetrahedron, for which nothing must grow.
//!
//! Nearly all steps are such. Each size has code of its own, which neither allocates nor panics, so a
//! call from C needs no guard around it. It changes nothing unless it makes the step.

use super::living::needs_name;
use super::simplices::{is_increasing, sorted_array};
use super::{Complex, Layer, Log};
use crate::host::NONE;
use crate::limits::MAX_CELLS;

pub(crate) const MOST_ROUTINE_VERTICES: usize = 4;

/// Calls a method whose last two parameters tell whether there is a grid, and the size of the simplex.
/// It gets the vertices as an array.
macro_rules! by_kind {
    ($complex:ident.$method:ident::<$inserts:ident>($vertices:ident $(, $more:expr)*)) => {
        match $complex.grid.is_some() {
            true => by_kind!($complex.$method::<$inserts, true>($vertices $(, $more)*)),
            false => by_kind!($complex.$method::<$inserts, false>($vertices $(, $more)*)),
        }
    };
    ($complex:ident.$method:ident::<$inserts:ident, $grid:literal>($vertices:ident $(, $more:expr)*)) => {
        // Four tests in a row would become a jump through a table, which is more often mispredicted.
        if $vertices.len() > 2 {
            match $vertices.try_into() {
                Ok(triangle) => $complex.$method::<$inserts, $grid, 3>(triangle $(, $more)*),
                _ => $complex.$method::<$inserts, $grid, 4>($vertices.try_into().ok()? $(, $more)*),
            }
        } else {
            match $vertices.try_into() {
                Ok(edge) => $complex.$method::<$inserts, $grid, 2>(edge $(, $more)*),
                _ => $complex.$method::<$inserts, $grid, 1>($vertices.try_into().ok()? $(, $more)*),
            }
        }
    };
}

/// Tells the compiler that a way out is rare. It would take each for as likely as going on, and
/// then not inline the look-ups that come after a few of them.
#[cold]
#[inline(never)]
fn seldom() -> Option<u32> {
    std::hint::black_box(None)
}

/// The number of a layer's next cell, if it can take one with no more ado.
#[inline(always)]
fn ready_cell<const N: usize>(layer: &mut Layer, is_named: bool) -> Option<u32> {
    if is_named && (layer.lacks_names() || !layer.names.words.is_ready_for(N)) {
        return None;
    }
    let words = if N == 1 { &layer.names.words } else { layer.boundaries.faces_mut() };
    let is_ready = words.len() < MAX_CELLS.saturating_mul(N) && words.is_ready_for(N);
    is_ready.then_some((words.len() / N) as u32)
}

/// Adds that cell.
#[inline(always)]
fn append<const N: usize>(layer: &mut Layer, name: Option<&[u32; N]>, faces: &[u32; N]) {
    if N > 1 {
        layer.boundaries.faces_mut().append_in_room(faces);
    }
    if let Some(name) = name {
        layer.names.words.append_in_room(name);
    }
}

impl Complex {
    /// Inserts or deletes a simplex and logs that as step `index`, if both are routine. Returns its
    /// cell, whose [name](super::naming) may be left for later. Its vertices come in any order.
    #[inline(always)]
    pub fn logged_routine_step<const INSERTS: bool>(
        &mut self,
        vertices: &[u32],
        log: &mut Log,
        index: u32,
    ) -> Option<u32> {
        by_kind!(self.logged::<INSERTS>(vertices, log, index))
    }

    /// The same without a log, for vertices in increasing order. A new cell is not listed in stars.
    #[inline(always)]
    pub(super) fn routine_step<const INSERTS: bool>(&mut self, simplex: &[u32]) -> Option<u32> {
        by_kind!(self.unlogged::<INSERTS>(simplex))
    }

    #[inline(never)]
    fn logged<const INSERTS: bool, const GRID: bool, const N: usize>(
        &mut self,
        simplex: &[u32; N],
        log: &mut Log,
        index: u32,
    ) -> Option<u32> {
        if !is_increasing(simplex) {
            return self.logged::<INSERTS, GRID, N>(&sorted_array(*simplex)?, log, index);
        }
        // A star may have to grow.
        let changes = log.dims.get_mut(N - 1).filter(|_| !INSERTS || self.stars.is_none());
        let is_named = N == 1 || !GRID && (self.tables_need_names || needs_name(simplex));
        if let Some(changes) = changes
            && changes.is_ready_for(INSERTS)
            && let Some(cell) = self.small_step::<INSERTS, GRID, N>(simplex, is_named)
        {
            changes.push_in_room(INSERTS, cell, index);
            return Some(cell);
        }
        seldom()
    }

    #[inline(never)]
    fn unlogged<const INSERTS: bool, const GRID: bool, const N: usize>(
        &mut self,
        simplex: &[u32; N],
    ) -> Option<u32> {
        self.small_step::<INSERTS, GRID, N>(simplex, true).or_else(seldom)
    }

    /// A new cell gets its name at once if it `is_named`.
    #[inline(always)]
    fn small_step<const INSERTS: bool, const GRID: bool, const N: usize>(
        &mut self,
        simplex: &[u32; N],
        is_named: bool,
    ) -> Option<u32> {
        match (INSERTS, GRID) {
            (true, true) => self.insert_in_grid(simplex, is_named),
            (false, true) => self.grid.as_mut()?.delete(simplex),
            (true, false) => self.insert_in_tables(simplex, is_named),
            (false, false) => self.delete_in_tables(simplex),
        }
    }

    #[inline(always)]
    fn insert_in_grid<const N: usize>(
        &mut self,
        simplex: &[u32; N],
        is_named: bool,
    ) -> Option<u32> {
        let layer = self.cells.layers.get_mut(N - 1)?;
        let cell = ready_cell::<N>(layer, is_named)?;
        let faces = self.grid.as_mut()?.insert(simplex, cell)?;
        append(layer, is_named.then_some(simplex), &faces);
        Some(cell)
    }

    #[inline(always)]
    fn insert_in_tables<const N: usize>(
        &mut self,
        simplex: &[u32; N],
        is_named: bool,
    ) -> Option<u32> {
        let (own, lower) = self.simplices.get_mut(..N)?.split_last_mut()?;
        let (layer, lower_layers) = self.cells.layers.get_mut(..N)?.split_last_mut()?;
        let (cell, mut faces) = (ready_cell::<N>(layer, is_named)?, [NONE; N]);
        if let (Some(below), Some(layer_below)) = (lower.last(), lower_layers.last()) {
            own.prefetch(below, simplex);
            let facets = below.facets(simplex, &layer_below.names)?;
            faces = facets.map(|facet| facet.cell);
            let is_added = match N > 2 && N == self.unindexed.width {
                true => self.unindexed.add_in_room(&faces),
                false => own.add_in_room(simplex, cell, &layer.names),
            };
            if !is_added {
                return None;
            }
            facets.iter().for_each(|facet| facet.count_coface(1));
        } else if !own.add_in_room(simplex, cell, &layer.names) {
            return None;
        }
        append(layer, is_named.then_some(simplex), &faces);
        Some(cell)
    }

    #[inline(always)]
    fn delete_in_tables<const N: usize>(&mut self, simplex: &[u32; N]) -> Option<u32> {
        let (own, lower) = self.simplices.get_mut(..N)?.split_last_mut()?;
        let (layer, lower_layers) = self.cells.layers.get(..N)?.split_last()?;
        let (Some(below), Some(layer_below)) = (lower.last(), lower_layers.last()) else {
            return own.remove_maximal(simplex, &layer.names);
        };
        own.prefetch(below, simplex);
        let cell = own.remove_maximal(simplex, &layer.names)?;
        if let Some(facets) = below.facets(simplex, &layer_below.names) {
            facets.iter().for_each(|facet| facet.count_coface(-1));
        }
        Some(cell)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::{Step, sorted};
    use crate::error::Result;
    use crate::host::memory;

    fn general_step(complex: &mut Complex, inserts: bool, vertices: &[u32]) -> Result<u32> {
        sorted(vertices, |simplex| match inserts {
            true => complex.insert_any(simplex),
            false => complex.delete_any(simplex),
        })
    }

    fn routine_step(
        complex: &mut Complex,
        log: &mut Log,
        (inserts, index): (bool, u32),
        vertices: &[u32],
    ) -> Option<u32> {
        let _no_memory = memory::Scope::enter(0);
        let cell = match inserts {
            true => complex.logged_routine_step::<true>(vertices, log, index),
            false => complex.logged_routine_step::<false>(vertices, log, index),
        };
        assert_eq!(memory::remaining(), 0);
        cell
    }

    #[test]
    fn routine_steps_make_what_the_general_code_does_and_leave_the_rest_untouched() {
        // Labels that index an array, that fit in the keys of some sizes, and that fit in none.
        for (seed, spacing) in (0..).zip([1, 300, 1 << 14, 1 << 19, 1 << 29]) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (mut tried, mut general) = (Complex::new(2), Complex::new(2));
            let (mut log, mut general_log) = (Log::default(), Log::default());
            let (mut made, mut routine) = (0, [[0; 2]; 5]);
            for attempt in 0..40_000 {
                let inserts = rng.u32(..100) < if attempt / 5000 % 2 == 0 { 97 } else { 3 };
                let vertices = Vec::from_iter((0..rng.usize(..=5)).map(|_| rng.u32(..6) * spacing));
                let expected =
                    general_step(&mut general, inserts, &vertices).map_err(|e| e.to_string());
                let step = |cell| Step { cell, dim: vertices.len() as u8 - 1, inserts };
                if let Some(cell) = routine_step(&mut tried, &mut log, (inserts, made), &vertices) {
                    assert_eq!(Ok(cell), expected);
                    routine[vertices.len()][usize::from(inserts)] += 1;
                } else {
                    let outcome = tried.step(inserts, &vertices).map_err(|e| e.to_string());
                    assert_eq!(outcome, expected);
                    outcome.into_iter().for_each(|cell| log.push(step(cell), made).unwrap());
                }
                if let Ok(cell) = expected {
                    general_log.push(step(cell), made).unwrap();
                    made += 1;
                }
            }
            assert!(routine[1..].iter().flatten().all(|&count| count > 0), "{routine:?}");
            tried.cells.name_all_at_once().unwrap();
            for (own, other) in tried.cells.layers.iter().zip(general.cells.layers.iter()) {
                assert_eq!(own.names.words, other.names.words);
                assert_eq!(own.boundaries.all_faces(), other.boundaries.all_faces());
            }
            for (own, other) in log.dims.iter().zip(general_log.dims.iter()) {
                assert_eq!(own.inserted_at, other.inserted_at);
                assert_eq!((&own.deleted, &own.deleted_at), (&other.deleted, &other.deleted_at));
            }
        }
    }
}
