//! The cells of a changing graph's clique complexes, where it is known when each edge leaves.
//!
//! Each cell lists its cofaces under their *apex*, the vertex that it lacks of them. An apex that all
//! facets of a new simplex have makes a cell one dimension up, and the lists give its boundary. That
//! cell leaves with the first of its edges, so nothing is ever looked up to be deleted.

use crate::complex::{Cells, Log, Step};
use crate::error::Result;
use crate::host::{Buf, CancelCheck, SmallBuf, Work, warm};
use crate::limits::{MOST_VERTICES, check_cliques};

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
#[repr(align(64))]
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
        self.0.insert(at, coface)
    }
}

/// The cells and the steps so far.
struct Made {
    cells: Cells,
    /// Room is left in it for the deleted cells above dimension 0, which are written at the end.
    log: Log,
    /// The number of steps. The caller refuses it if it has passed the limit.
    steps: usize,
    /// By dimension from 1 on, each cell's exit.
    exits: Buf<Buf<u32>>,
    /// By exit and dimension, the number of cells that leave. Once they have, where they end in the log.
    leaving: Buf<u32>,
}

impl Made {
    #[inline(always)]
    fn step(&mut self, step: Step) -> Work {
        self.steps += 1;
        self.log.push(step, (self.steps - 1) as u32)
    }

    #[inline(always)]
    fn insert(&mut self, simplex: &[u32], faces: &[u32]) -> Result<u32> {
        let dim = simplex.len() - 1;
        self.cells.reach(dim)?;
        let layer = &mut self.cells.layers[dim];
        let cell = layer.names.next_cell(dim, simplex.len())?;
        layer.names.words.append(simplex)?;
        layer.boundaries.push_faces(faces)?;
        self.step(Step { cell, dim: dim as u8, inserts: true })?;
        Ok(cell)
    }

    #[inline(always)]
    fn insert_until(&mut self, exit: u32, simplex: &[u32], faces: &[u32]) -> Result<()> {
        self.insert(simplex, faces)?;
        self.leaving[exit as usize * self.exits.len() + simplex.len() - 2] += 1;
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
        cofaces.get_mut(1).map_or(Ok(()), |of_edges| of_edges.reserve(edges))?;
        let made = Made {
            cells: Cells::new(prime),
            log: Log::default(),
            steps: 0,
            exits: Buf::collect((0..top_dim).map(|_| Buf::new()))?,
            leaving: Buf::filled(edges.saturating_mul(top_dim), 0)?,
        };
        Ok(Self { names, top_dim, vertices: Buf::filled(names.len(), 0)?, cofaces, now: 0, made })
    }

    pub fn steps(&self) -> usize {
        self.made.steps
    }

    /// A step that changes nothing, so that the complex after it has an index of its own.
    pub fn idle(&mut self) {
        self.made.steps += 1;
    }

    pub fn vertex(&mut self, inserts: bool, position: u32) -> Result<()> {
        let cell = &mut self.vertices[position as usize];
        match inserts {
            true => *cell = self.made.insert(&[self.names[position as usize]], &[])?,
            false => self.made.step(Step { cell: *cell, dim: 0, inserts })?,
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
        let edge = [name(low), name(high)];
        self.made.insert_until(exit, &edge, &faces)?;
        let steps_before = self.made.steps;
        for dim in 1..self.top_dim {
            let new = first_new..self.made.exits[dim - 1].len();
            first_new = self.made.exits[dim].len();
            if let Some(lists) = self.cofaces.get_mut(dim) {
                lists.grow_with(new.end, Cofaces::default)?;
            }
            if dim > 1 {
                let layer = self.made.cells.layers.get(dim);
                let faces = layer.map_or(&[][..], |layer| layer.boundaries.all_faces());
                let lists = faces[new.start * (dim + 1)..].iter();
                warm(lists.map(|&face| self.cofaces[dim - 1][face as usize].0.len() as u32));
            }
            for cell in new {
                let work = match dim {
                    1 => self.fill_shells::<3>(1, cell as u32, Some(&[high, low])),
                    2 => self.fill_shells::<4>(2, cell as u32, None),
                    _ => self.fill_shells::<MOST_VERTICES>(dim, cell as u32, None),
                }?;
                cancel.check(16 + 4 * work)?;
                check_cliques(edge, self.made.steps - steps_before)?;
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
        ends: Option<&[u32]>,
    ) -> Result<usize> {
        let (made, lists, now) = (&mut self.made, &mut self.cofaces[dim - 1], self.now);
        let (mut own, mut facets) = ([0; ROOM], [0; ROOM]);
        let (own, facets) = (&mut own[..=dim], &mut facets[..=dim]);
        let (layer, own_exit) = (&made.cells.layers[dim], made.exits[dim - 1][cell as usize]);
        own.copy_from_slice(layer.names.of(cell));
        facets.copy_from_slice(ends.unwrap_or_else(|| layer.boundaries.faces(cell)));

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

    /// Deletes the edge whose exit is next, after its cliques.
    pub fn leave(&mut self) -> Work {
        let leaving = &mut self.made.leaving[self.now as usize * self.top_dim..][..self.top_dim];
        self.now += 1;
        for (count, changes) in leaving.iter_mut().zip(&mut self.made.log.dims[1..]).rev() {
            let first = self.made.steps;
            self.made.steps += *count as usize;
            changes.deleted_at.extend((first..self.made.steps).map(|step| step as u32))?;
            *count = changes.deleted_at.len() as u32;
        }
        Ok(())
    }

    pub fn finish(mut self, cancel: &mut CancelCheck) -> Work<(Cells, Log)> {
        while let Some(lists) = self.cofaces.pop() {
            cancel.free(lists)?;
        }
        let Made { cells, mut log, exits, mut leaving, .. } = self.made;
        for (at, (exits, changes)) in exits.iter().zip(log.dims.iter_mut().skip(1)).enumerate() {
            changes.deleted = cancel.filled(changes.deleted_at.len(), 0)?;
            // Of the cells of one exit, the youngest goes first.
            for (&exit, cell) in exits.iter().zip(0..).filter(|(exit, _)| **exit < self.now) {
                cancel.check(4)?;
                let end = &mut leaving[exit as usize * self.top_dim + at];
                *end -= 1;
                changes.deleted[*end as usize] = cell;
            }
        }
        Ok((cells, log))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::ErrorKind;
    use crate::limits::MAX_CLIQUES_PER_EDGE;

    #[test]
    fn an_edge_in_too_many_cliques_is_refused() {
        // Vertices 0 and 1 are joined to a complete bipartite graph, whose sides are few and many.
        let (few, many) = (2..10, 10..10 + MAX_CLIQUES_PER_EDGE as u32 / 8);
        let names = Vec::from_iter(0..many.end);
        let between = few.flat_map(|u| many.clone().map(move |v| [u, v]));
        let spokes = (0..2).flat_map(|hub| (2..many.end).map(move |v| [hub, v]));
        let mut ask = || Ok(());
        let cancel = &mut CancelCheck::new(&mut ask);
        let mut filling = Filling::new(&names, 1, 3, 2).unwrap();
        names.iter().for_each(|&vertex| filling.vertex(true, vertex).unwrap());
        for ends in between.chain(spokes) {
            filling.enter(Edge { ends, exit: 0 }, cancel).unwrap();
        }
        let error = filling.enter(Edge { ends: [0, 1], exit: 0 }, cancel).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains("the edge [0, 1] is in more than 1048576"), "{error}");
    }
}
