//! The cells of a changing graph's clique complexes, where it is known when each edge leaves.
//!
//! Each cell lists its cofaces under their *apex*, the vertex that it lacks of them. An apex that all
//! facets of a new simplex have makes a cell one dimension up, and the lists give its boundary. That
//! cell leaves with the first of its edges, so nothing is ever looked up to be deleted.

use crate::complex::{Cells, Log, Step};
use crate::error::{Result, fail};
use crate::host::{Buf, CancelCheck, SmallBuf, Work, warm};
use crate::limits::{MAX_CELLS, MAX_DIM};

/// An edge's ends, as positions among the vertices, and its *exit*: its turn among all edges to leave.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub ends: [u32; 2],
    pub exit: u32,
}

#[derive(Clone, Copy, Default)]
struct Coface {
    apex: u32,
    cell: u32,
    exit: u32,
}

/// By rising apex. Those that have left are dropped when the list is full.
#[derive(Default)]
struct Cofaces(SmallBuf<Coface, 5>);

impl Cofaces {
    /// Where an apex is, or belongs.
    #[inline(always)]
    fn place(list: &[Coface], apex: u32) -> usize {
        list.partition_point(|coface| coface.apex < apex)
    }

    /// The coface with this apex, unless its exit is before `now`.
    #[inline(always)]
    fn find(&self, apex: u32, now: u32) -> Option<&Coface> {
        let list = &self.0[..];
        list.get(Self::place(list, apex)).filter(|found| found.apex == apex && found.exit >= now)
    }

    #[inline]
    fn add(&mut self, coface: Coface, now: u32) -> Work {
        if self.0.len() == self.0.capacity() {
            self.0.retain(|other| other.exit >= now);
        }
        let at = Self::place(&self.0, coface.apex);
        if let Some(old) = self.0.get_mut(at).filter(|old| old.apex == coface.apex) {
            *old = coface;
            return Ok(());
        }
        self.0.push(coface)?;
        let later = self.0[at..].iter_mut();
        later.fold(coface, |moving, place| std::mem::replace(place, moving));
        Ok(())
    }
}

/// The cells and the steps so far.
struct Made {
    cells: Cells,
    /// Room is left for the deletions of all but vertices, which are written at the end.
    steps: Buf<Step>,
    /// By dimension from 1 on, each cell's exit.
    exits: Buf<Buf<u32>>,
    /// By exit, the number of cells that leave then. Once they have, the step after theirs.
    leaving: Buf<usize>,
}

impl Made {
    #[inline(always)]
    fn insert(&mut self, simplex: &[u32], faces: &[u32]) -> Result<u32> {
        let dim = simplex.len() - 1;
        self.cells.reach(dim)?;
        let layer = &mut self.cells.layers[dim];
        if layer.names.words.len() >= MAX_CELLS.saturating_mul(simplex.len()) {
            fail!(Limit, "dimension {dim} has reached the limit of {MAX_CELLS} cells");
        }
        let cell = layer.names.push(simplex)?;
        layer.boundaries.push_faces(faces)?;
        self.steps.push(Step { cell, dim: dim as u8, inserts: true })?;
        Ok(cell)
    }

    #[inline(always)]
    fn insert_until(&mut self, exit: u32, simplex: &[u32], faces: &[u32]) -> Result<()> {
        self.insert(simplex, faces)?;
        self.leaving[exit as usize] += 1;
        Ok(self.exits[simplex.len() - 2].push(exit)?)
    }
}

pub(super) struct Filling<'a> {
    names: &'a [u32],
    top_dim: usize,
    /// By position, each vertex's latest cell.
    vertices: Buf<u32>,
    /// By dimension, up to two below the top: for vertices by position, and for the rest by cell.
    cofaces: Buf<Buf<Cofaces>>,
    /// The number of exits that have passed.
    now: u32,
    made: Made,
}

impl<'a> Filling<'a> {
    /// For these vertices, so many edges, and cliques up to `top_dim`, which is 1 or more.
    pub fn new(names: &'a [u32], edges: usize, top_dim: usize, prime: u32) -> Work<Self> {
        let mut cofaces = Buf::collect((1..top_dim).map(|_| Buf::new()))?;
        if let Some(of_vertices) = cofaces.first_mut() {
            of_vertices.grow_with(names.len(), Cofaces::default)?;
        }
        let made = Made {
            cells: Cells::new(prime),
            steps: Buf::new(),
            exits: Buf::collect((0..top_dim).map(|_| Buf::new()))?,
            leaving: Buf::filled(edges, 0)?,
        };
        Ok(Self { names, top_dim, vertices: Buf::filled(names.len(), 0)?, cofaces, now: 0, made })
    }

    pub fn steps(&self) -> usize {
        self.made.steps.len()
    }

    /// A step that changes nothing, so that the complex after it has an index of its own.
    pub fn idle(&mut self) -> Work {
        self.made.steps.push(Step::IDLE)
    }

    pub fn vertex(&mut self, inserts: bool, position: u32) -> Result<()> {
        let cell = &mut self.vertices[position as usize];
        match inserts {
            true => *cell = self.made.insert(&[self.names[position as usize]], &[])?,
            false => self.made.steps.push(Step { cell: *cell, dim: 0, inserts })?,
        }
        Ok(())
    }

    /// Reads what these edges will need first, all at once.
    pub fn read_ahead(&self, edges: &[Edge]) {
        let ends = edges.iter().flat_map(|edge| edge.ends).map(|end| end as usize);
        warm(ends.clone().map(|end| self.vertices[end] ^ self.names[end]));
        if let Some(lists) = self.cofaces.first() {
            warm(ends.map(|end| lists[end].0.last().map_or(0, |coface| coface.apex)));
        }
    }

    /// Inserts an edge and the cliques that it completes, by rising dimension.
    pub fn enter(&mut self, Edge { ends, exit }: Edge, cancel: &mut CancelCheck) -> Result<()> {
        let name = |end: u32| self.names[end as usize];
        let [low, high] = if name(ends[0]) < name(ends[1]) { ends } else { [ends[1], ends[0]] };
        let faces = [high, low].map(|end| self.vertices[end as usize]);
        let mut first_new = self.made.exits[0].len();
        self.made.insert_until(exit, &[name(low), name(high)], &faces)?;
        for dim in 1..self.top_dim {
            let new = first_new..self.made.exits[dim - 1].len();
            first_new = self.made.exits[dim].len();
            if let Some(lists) = self.cofaces.get_mut(dim) {
                lists.grow_with(new.end, Cofaces::default)?;
            }
            for cell in new {
                let work = match dim {
                    1 => self.fill_shells::<3>(1, cell as u32, Some([high, low])),
                    2 => self.fill_shells::<4>(2, cell as u32, None),
                    _ => self.fill_shells::<{ MAX_DIM + 1 }>(dim, cell as u32, None),
                }?;
                cancel.check(16 + 4 * work)?;
            }
        }
        Ok(cancel.check(16)?)
    }

    /// Inserts the cells whose last facet a new simplex is, and lists that simplex under its own
    /// facets, which for an edge are its `ends`. Returns the work. `ROOM` vertices must be enough.
    #[inline(always)]
    fn fill_shells<const ROOM: usize>(
        &mut self,
        dim: usize,
        cell: u32,
        ends: Option<[u32; 2]>,
    ) -> Result<usize> {
        let (made, lists, now) = (&mut self.made, &mut self.cofaces[dim - 1], self.now);
        let (mut own, mut facets) = ([0; ROOM], [0; ROOM]);
        let (own, facets) = (&mut own[..=dim], &mut facets[..=dim]);
        let (layer, own_exit) = (&made.cells.layers[dim], made.exits[dim - 1][cell as usize]);
        own.copy_from_slice(layer.names.of(cell));
        facets.copy_from_slice(ends.as_ref().map_or_else(|| layer.boundaries.faces(cell), |e| e));

        let of_facets = facets.iter().map(|&facet| &lists[facet as usize]);
        let fewest = of_facets.clone().map(|list| &list.0[..]).min_by_key(|list| list.len());
        let candidates = fewest.unwrap_or_default();
        let (mut simplex, mut faces) = ([0; ROOM], [0; ROOM]);
        'apexes: for &Coface { apex, .. } in candidates.iter().filter(|one| one.exit >= now) {
            let place = own.iter().filter(|&&vertex| vertex < apex).count();
            let mut exit = own_exit;
            for (k, list) in of_facets.clone().enumerate() {
                let Some(side) = list.find(apex, now) else { continue 'apexes };
                let at = k + usize::from(k >= place);
                (simplex[at], faces[at], exit) = (own[k], side.cell, exit.min(side.exit));
            }
            (simplex[place], faces[place]) = (apex, cell);
            made.insert_until(exit, &simplex[..dim + 2], &faces[..dim + 2])?;
        }
        let work = candidates.len();
        for (&facet, &apex) in facets.iter().zip(&*own) {
            lists[facet as usize].add(Coface { apex, cell, exit: own_exit }, now)?;
        }
        Ok(work)
    }

    /// Deletes the edge whose exit is next, with its cliques.
    pub fn leave(&mut self) -> Work {
        let Made { steps, leaving, .. } = &mut self.made;
        let leaving = &mut leaving[self.now as usize];
        *leaving += steps.len();
        self.now += 1;
        steps.resize(*leaving, Step::IDLE)
    }

    pub fn finish(mut self, cancel: &mut CancelCheck) -> Work<(Cells, Log)> {
        while let Some(lists) = self.cofaces.pop() {
            cancel.free(lists)?;
        }
        // The cliques of one exit go by falling dimension, and the youngest first.
        let Made { cells, mut steps, exits, mut leaving } = self.made;
        for (exits, dim) in exits.iter().zip(1..) {
            for (&exit, cell) in exits.iter().zip(0..).filter(|(exit, _)| **exit < self.now) {
                cancel.check(4)?;
                leaving[exit as usize] -= 1;
                steps[leaving[exit as usize]] = Step { cell, dim, inserts: false };
            }
        }
        drop((exits, leaving));
        let mut log = Log::default();
        for (&step, index) in steps.iter().zip(0..).filter(|(step, _)| !step.is_idle()) {
            cancel.check(2)?;
            log.push(step, index)?;
        }
        Ok((cells, log))
    }
}
