//! The cliques that each entering edge of a changing graph completes.
//!
//! They grow from the edge by one vertex at a time, each lower than the last. Two cliques with one
//! parent, whose last vertices are neighbours, make one a dimension up. Only the vertices keep
//! lists, so what is read at random is as small as one graph. Faces are found in the [tree](super::tree).

use super::adjacency::{Adjacency, Neighbour};
use super::made::Made;
use super::tree::{self, Children, Root};
use crate::algebra::sort_few;
use crate::complex::{Cells, Log, Step};
use crate::error::Result;
use crate::host::{Buf, CancelCheck, Work};
use crate::limits::{MOST_VERTICES, check_cliques};

/// An edge's ends, as positions among the vertices, and its *exit*: its place in the order in which all edges leave.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub ends: [u32; 2],
    pub exit: u32,
}

#[derive(Default)]
#[repr(align(64))]
struct Vertex {
    neighbours: Adjacency,
    name: u32,
    /// Its latest cell.
    cell: u32,
}

/// A clique that has the entering edge.
#[derive(Clone, Copy)]
struct Clique {
    /// The last vertex that it has grown by.
    apex: u32,
    /// Until it is inserted, this is the cell of its facet that lacks its parent's last vertex.
    cell: u32,
    exit: u32,
    /// For each end of the entering edge, the youngest edge of the facet that lacks it.
    youngest: [Root; 2],
}

/// Shows the cliques whose apex is a neighbour, with that neighbour. `cliques` rise by apex. Only the
/// shorter list is read in full, so a hub costs little more than other vertices.
#[inline]
fn each_adjacent(
    cliques: &[Clique],
    (neighbours, now): (&Adjacency, u32),
    mut show: impl FnMut(&Clique, &Neighbour) -> Work,
) -> Work {
    if cliques.len() <= neighbours.all().len() {
        return cliques.iter().try_for_each(|clique| {
            neighbours.find(clique.apex, now).map_or(Ok(()), |near| show(clique, near))
        });
    }
    neighbours.all().iter().filter(|near| near.exit >= now).try_for_each(|near| {
        let found = cliques.binary_search_by_key(&near.vertex, |clique| clique.apex);
        found.map_or(Ok(()), |at| show(&cliques[at], near))
    })
}

pub(super) struct Filling {
    /// See [`Adjacency::add`].
    recent_neighbours: usize,
    /// By position.
    vertices: Buf<Vertex>,
    /// By dimension from 2 on, the children of the clique in hand one dimension down.
    siblings: Buf<Buf<Clique>>,
    /// The same dimensions without the top one, whose cells are the faces of none.
    tree: Buf<Children>,
    /// The entering edge, and the step that inserted it.
    entering: Root,
    entered_at: usize,
    /// The positions of the vertices of the clique in hand, in the order in which it has grown.
    path: [u32; MOST_VERTICES],
    pub made: Made,
}

impl Filling {
    /// For these vertices, this number of `edges`, and cliques up to `top_dim`, which is 1 or more.
    pub fn new(
        names: &[u32],
        edges: usize,
        top_dim: usize,
        prime: u32,
        recent_neighbours: usize,
    ) -> Work<Self> {
        Ok(Self {
            recent_neighbours,
            vertices: Buf::collect(names.iter().map(|&name| Vertex { name, ..Vertex::default() }))?,
            siblings: Buf::collect((1..top_dim).map(|_| Buf::new()))?,
            tree: Buf::collect((2..top_dim).map(|_| Children::default()))?,
            entering: Root::default(),
            entered_at: 0,
            path: [0; MOST_VERTICES],
            made: Made::new(edges, top_dim, prime)?,
        })
    }

    pub fn vertex(&mut self, inserts: bool, position: u32) -> Result<()> {
        let Vertex { name, cell, .. } = &mut self.vertices[position as usize];
        match inserts {
            true => *cell = self.made.insert(&[*name], &[])?,
            false => self.made.step(Step { cell: *cell, dim: 0, inserts })?,
        }
        Ok(())
    }

    /// Inserts an edge and the cliques that it completes, each after its faces.
    pub fn enter(
        &mut self,
        Edge { ends: [u, v], exit }: Edge,
        cancel: &mut CancelCheck,
    ) -> Result<()> {
        // Only the first end's neighbours are read in full.
        let degree = |end: u32| self.vertices[end as usize].neighbours.all().len();
        let ends = if degree(u) <= degree(v) { [u, v] } else { [v, u] };
        self.path[..2].copy_from_slice(&ends);
        let faces = [ends[1], ends[0]].map(|end| self.vertices[end as usize].cell);
        let edge = insert::<2>(&mut self.made, &self.vertices, (&ends, &faces), exit)?;
        (self.entering, self.entered_at) = (Root { cell: edge, ends }, self.made.steps());
        if !self.siblings.is_empty() {
            self.add_triangles(exit, cancel)?;
            for (end, vertex) in [(ends[0], ends[1]), (ends[1], ends[0])] {
                self.vertices[end as usize].neighbours.add(
                    Neighbour { vertex, edge, exit },
                    self.made.now(),
                    self.recent_neighbours,
                )?;
            }
        }
        Ok(cancel.check(16)?)
    }

    #[inline]
    fn add_triangles(&mut self, exit: u32, cancel: &mut CancelCheck) -> Result<()> {
        let (Root { cell: edge, ends: [u, v] }, triangles) = (self.entering, &mut self.siblings[0]);
        let ([of_u, of_v], now) =
            ([u, v].map(|end| &self.vertices[end as usize].neighbours), self.made.now());
        triangles.clear();
        cancel.check(4 * of_u.all().len())?;
        for to_u in of_u.all().iter().filter(|near| near.exit >= now) {
            let Some(to_v) = of_v.find(to_u.vertex, now) else { continue };
            let (apex, exit) = (to_u.vertex, exit.min(to_u.exit).min(to_v.exit));
            let youngest = [(to_v.edge, v), (to_u.edge, u)]
                .map(|(cell, end)| Root { cell, ends: [end, apex] });
            triangles.push(Clique { apex, cell: to_u.edge, exit, youngest })?;
        }
        triangles.sort_unstable_by_key(|triangle| triangle.apex);
        for Clique { apex, cell, exit, youngest } in triangles.iter_mut() {
            let faces = [youngest[0].cell, *cell, edge];
            *cell = insert::<3>(&mut self.made, &self.vertices, (&[u, v, *apex], &faces), *exit)?;
        }
        self.grow(2, cancel)
    }

    /// Grows each of the siblings of one dimension, which have just been inserted.
    fn grow(&mut self, dim: usize, cancel: &mut CancelCheck) -> Result<()> {
        let names = || self.entering.ends.map(|end| self.vertices[end as usize].name);
        check_cliques(self.made.steps() - self.entered_at, names)?;
        let Some(children) = self.tree.get_mut(dim - 2) else { return Ok(()) };
        children.add(self.siblings[dim - 2].iter().map(|clique| clique.apex))?;
        for at in 0..self.siblings[dim - 2].len() {
            let work = match dim {
                2 => self.add_children::<4>(2, at),
                _ => self.add_children::<MOST_VERTICES>(dim, at),
            }?;
            cancel.check(16 + 4 * work)?;
            self.grow(dim + 1, cancel)?;
        }
        Ok(())
    }

    /// Inserts the children of one of the siblings, and returns the work. `ROOM` vertices must be enough.
    #[inline]
    fn add_children<const ROOM: usize>(&mut self, dim: usize, at: usize) -> Result<usize> {
        let [.., siblings, children] = &mut self.siblings[..dim] else {
            unreachable!("the top has no children")
        };
        let (parent, lower) = (siblings[at], &siblings[..at]);
        let neighbours = &self.vertices[parent.apex as usize].neighbours;
        children.clear();
        each_adjacent(lower, (neighbours, self.made.now()), |other, near| {
            let link = Root { cell: near.edge, ends: [parent.apex, other.apex] };
            let youngest =
                [0, 1].map(|k| link.younger(parent.youngest[k]).younger(other.youngest[k]));
            let exit = near.exit.min(parent.exit).min(other.exit);
            children.push(Clique { exit, youngest, ..*other })
        })?;
        children.sort_unstable_by_key(|child| child.apex);
        self.path[dim] = parent.apex;
        for Clique { apex, cell, exit, youngest } in children.iter_mut() {
            self.path[dim + 1] = *apex;
            let (vertices, faces) = (&self.path[..dim + 2], &mut [0; ROOM][..dim + 2]);
            for (k, face) in faces[..dim].iter_mut().enumerate() {
                let root = youngest.get(k).unwrap_or(&self.entering);
                *face = tree::facet::<ROOM>(&self.tree, *root, vertices, k);
            }
            (faces[dim], faces[dim + 1]) = (*cell, parent.cell);
            *cell = insert::<ROOM>(&mut self.made, &self.vertices, (vertices, faces), *exit)?;
        }
        Ok(at.min(neighbours.all().len()) + 8 * children.len())
    }

    pub fn finish(self, cancel: &mut CancelCheck) -> Work<(Cells, Log)> {
        drop(self.tree);
        cancel.free(self.vertices)?;
        self.made.finish(cancel)
    }
}

/// Inserts the simplex with these positions, in any order, and the face that lacks each of them.
#[inline]
fn insert<const ROOM: usize>(
    made: &mut Made,
    vertices: &[Vertex],
    (positions, faces): (&[u32], &[u32]),
    exit: u32,
) -> Result<u32> {
    let len = positions.len();
    let mut pairs = [0; ROOM];
    for (pair, (&position, &face)) in pairs.iter_mut().zip(positions.iter().zip(faces)) {
        *pair = u64::from(vertices[position as usize].name) << 32 | u64::from(face);
    }
    sort_few(&mut pairs[..len]);
    let (simplex, faces) = (pairs.map(|pair| (pair >> 32) as u32), pairs.map(|pair| pair as u32));
    made.insert_until(exit, &simplex[..len], &faces[..len])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::Complex;
    use crate::error::ErrorKind;
    use crate::limits::MAX_CLIQUES_PER_EDGE;

    /// Lets random edges enter and leave a dense graph. Returns the number of cliques that have
    /// entered, counted among all sets of vertices.
    fn fill_at_random(
        filling: &mut Filling,
        (count, edges): (u32, u32),
        top_dim: u32,
        rng: &mut fastrand::Rng,
    ) -> usize {
        let mut ask = || Ok(());
        let cancel = &mut CancelCheck::new(&mut ask);
        (0..count).for_each(|vertex| filling.vertex(true, vertex).unwrap());
        let (mut living, mut cliques) = (Vec::<(u32, u32)>::new(), count as usize);
        let mut exits = Vec::from_iter(0..edges);
        exits.chunks_mut(12).for_each(|part| rng.shuffle(part));
        for exit in exits {
            while living.len() as u32 > count * (count - 1) * 2 / 5 {
                living.retain(|edge| edge.1 != filling.made.now());
                filling.made.leave().unwrap();
            }
            let mask = |ends: &[u32; 2]| 1u32 << ends[0] | 1 << ends[1];
            let is_new = |ends: &[u32; 2]| {
                ends[0] != ends[1] && living.iter().all(|edge| edge.0 != mask(ends))
            };
            let ends = std::iter::repeat_with(|| [rng.u32(..count), rng.u32(..count)])
                .find(is_new)
                .unwrap();
            living.push((mask(&ends), exit));
            filling.enter(Edge { ends, exit }, cancel).unwrap();
            let is_clique = |set: &u32| {
                let (size, edges) =
                    (set.count_ones(), living.iter().filter(|edge| edge.0 & !set == 0));
                mask(&ends) & !set == 0
                    && size <= top_dim + 1
                    && edges.count() as u32 == size * (size - 1) / 2
            };
            cliques += (0..1 << count).filter(is_clique).count();
        }
        cliques
    }

    #[test]
    fn every_clique_enters_once_with_the_faces_that_are_there() {
        let mut rng = fastrand::Rng::with_seed(9);
        for top_dim in 1..=6 {
            let mut names = Vec::from_iter((0..12).map(|k| 7 * k));
            rng.shuffle(&mut names);
            let mut filling = Filling::new(&names, 240, top_dim, 3, 3).unwrap();
            let cliques = fill_at_random(&mut filling, (12, 240), top_dim as u32, &mut rng);
            let mut ask = || Ok(());
            let cancel = &mut CancelCheck::new(&mut ask);
            let (cells, log) = filling.finish(cancel).unwrap();
            assert_eq!((0..=top_dim).map(|dim| cells.count(dim)).sum::<usize>(), cliques);
            assert!(cells.count(top_dim) > 0);
            // A complex refuses an invalid step, and looks up the faces by itself.
            let mut complex = Complex::new(3, 6);
            for step in log.steps(cancel).unwrap().iter() {
                let simplex = cells.layers[usize::from(step.dim)].names.of(step.cell);
                assert_eq!(complex.step(step.inserts, simplex).unwrap(), step.cell);
            }
            for dim in 1..=top_dim {
                assert_eq!(
                    cells.boundaries(dim).all_faces(),
                    complex.cells.boundaries(dim).all_faces()
                );
            }
        }
    }

    #[test]
    fn an_edge_in_too_many_cliques_is_refused() {
        // Vertices 0 and 1 are joined to a complete bipartite graph, whose sides are few and many.
        let (few, many) = (2..10, 10..10 + MAX_CLIQUES_PER_EDGE as u32 / 8);
        let names = Vec::from_iter(0..many.end);
        let between = few.flat_map(|u| many.clone().map(move |v| [u, v]));
        let spokes = (0..2).flat_map(|hub| (2..many.end).map(move |v| [hub, v]));
        let mut ask = || Ok(());
        let cancel = &mut CancelCheck::new(&mut ask);
        let mut filling = Filling::new(&names, 1, 3, 2, 128).unwrap();
        names.iter().for_each(|&vertex| filling.vertex(true, vertex).unwrap());
        for ends in between.chain(spokes) {
            filling.enter(Edge { ends, exit: 0 }, cancel).unwrap();
        }
        let error = filling.enter(Edge { ends: [0, 1], exit: 0 }, cancel).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains("the edge [0, 1] is in more than 1048576"), "{error}");
    }
}
