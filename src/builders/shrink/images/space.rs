//! The homology of a station in one dimension, and its maps to its neighbours.

use crate::algebra::Vector;
use crate::homology::Transition;
use crate::host::{Buf, Work};

#[derive(Default)]
pub(super) struct Space {
    /// The number of each of its generators among those of all stations.
    pub generators: Buf<u32>,
    /// For a station that lies in its neighbours, each generator's class in the one before it and
    /// in the one after it.
    pub maps: [Buf<Vector>; 2],
}

impl Space {
    /// Its own terms of a sum in which its generators have the rows from `start` on.
    pub fn part_of(&self, class: &[(u32, u32)], start: u32) -> Work<Vector> {
        let own = class[class.partition_point(|term| term.0 < start)..].iter();
        let mut part = Buf::collect(
            own.map_while(|&(row, a)| Some((*self.generators.get((row - start) as usize)?, a))),
        )?;
        part.sort_unstable();
        Ok(part)
    }
}

/// The way to a station from the one before. The smaller of the two has a map, which relates them.
pub(super) fn transition(
    spaces: &[Buf<Space>],
    (prime, dim): (u32, usize),
    station: usize,
) -> Work<Transition> {
    let (own, mut relations) = (&spaces[station][dim], Buf::new());
    if let Some(before) = station.checked_sub(1).map(|before| &spaces[before][dim]) {
        let count = before.generators.len() as u32;
        for (map, from, to) in [(&before.maps[1], 0, count), (&own.maps[0], count, 0)] {
            for (row, image) in (from..).zip(map.iter()) {
                let image = image.iter().map(|&(other, a)| (to + other, a));
                let mut relation = Buf::collect(image.chain([(row, prime - 1)]))?;
                relation.sort_unstable();
                relations.push(relation)?;
            }
        }
    }
    Ok(Transition { count: own.generators.len(), relations })
}
