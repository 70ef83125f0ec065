//! The zigzag of the components and the tunnels, given by its matrices, as a filtration for the batch route.
//!
//! Each generator of a space is a sphere: a cell with no boundary. Each column of a matrix is a cell
//! that joins a sphere to the sum that it is mapped to. So that the dimensions do not mix, the
//! spheres of dimension p are cells of dimension 2p. Components then make a graph, where union-find does the work.

use super::steps::ShrunkSteps;
use crate::algebra::Vector;
use crate::error::Result;
use crate::host::Buf;

/// The homology of one station in one dimension.
#[derive(Default)]
pub(super) struct Space {
    /// The number of each of its generators among those of all stations.
    pub generators: Buf<u32>,
    /// For a station that lies in its neighbours, each generator's class in the one before it and
    /// in the one after it.
    pub maps: [Buf<Vector>; 2],
}

/// The id of a station's sphere, or of the cell that joins it to the station on one side.
fn id(station: usize, dim: usize, generator: usize, side: Option<usize>) -> u64 {
    (station as u64) << 34
        | (generator as u64) << 4
        | (dim as u64) << 2
        | side.map_or(0, |side| side as u64 + 1)
}

/// The station and the position among its generators of the sphere with this id.
pub(super) fn sphere(id: u64) -> (usize, usize) {
    ((id >> 34) as usize, (id >> 4) as usize & ((1 << 30) - 1))
}

/// By station and by dimension.
pub(super) struct Spheres<'a>(pub &'a [Buf<Space>]);

impl Spheres<'_> {
    fn each(&self, station: usize) -> impl Iterator<Item = (usize, usize)> {
        let spaces = self.0.get(station).into_iter().flat_map(|spaces| spaces.iter().enumerate());
        spaces.flat_map(|(dim, space)| {
            (0..space.generators.len()).map(move |generator| (dim, generator))
        })
    }

    fn insert(&self, steps: &mut ShrunkSteps, station: usize) -> Result<()> {
        self.each(station)
            .try_for_each(|(dim, own)| steps.insert_cell(id(station, dim, own, None), 2 * dim, &[]))
    }

    fn join(&self, steps: &mut ShrunkSteps, station: usize, side: usize) -> Result<()> {
        let mut boundary = Buf::new();
        for (dim, own) in self.each(station) {
            let image = self.0[station][dim].maps[side][own].iter();
            boundary.assign(&[(id(station, dim, own, None), -1)])?;
            boundary.extend(image.map(|&(other, a)| {
                (id(station + 2 * side - 1, dim, other as usize, None), i64::from(a))
            }))?;
            steps.insert_cell(id(station, dim, own, Some(side)), 2 * dim + 1, &boundary)?;
        }
        Ok(())
    }

    fn delete(&self, steps: &mut ShrunkSteps, station: usize, side: Option<usize>) -> Result<()> {
        self.each(station).try_for_each(|(dim, own)| steps.delete_cell(id(station, dim, own, side)))
    }

    /// Leads to a station that contains its neighbours. Its complex has their spheres too, each
    /// joined to its image, so that only deletions lead on.
    pub fn rise_to(&self, steps: &mut ShrunkSteps, station: usize) -> Result<()> {
        self.insert(steps, station)?;
        self.join(steps, station.wrapping_sub(1), 1)?;
        self.insert(steps, station + 1)?;
        self.join(steps, station + 1, 0)
    }

    /// Leads to a station that lies in its neighbours.
    pub fn fall_to(&self, steps: &mut ShrunkSteps, station: usize) -> Result<()> {
        // The first station of this kind is empty.
        let Some(before) = station.checked_sub(1) else { return Ok(()) };
        self.delete(steps, before.wrapping_sub(1), Some(1))?;
        self.delete(steps, before.wrapping_sub(1), None)?;
        self.delete(steps, station, Some(0))?;
        self.delete(steps, before, None)
    }
}
