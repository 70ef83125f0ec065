//! From the representatives of a zigzag of spheres to sums of the generators that they stand for.

use super::spheres::{Space, sphere};
use crate::algebra::{Vector, Zp, scaled};
use crate::barcode::Store;
use crate::complex::id_of_name;
use crate::homology::Sum;
use crate::host::{Buf, Work};

pub(super) struct Sums<'a> {
    bars: &'a Store,
    /// By dimension of the images, the generator of each sphere.
    generators: Buf<Buf<u32>>,
    sum: Sum,
}

impl<'a> Sums<'a> {
    pub fn new(bars: &'a Store, spaces: &[Buf<Space>]) -> Work<Self> {
        let mut generators = Buf::new();
        for (dim, layer) in bars.cells.layers.iter().step_by(2).enumerate() {
            generators.push(Buf::collect((0..layer.names.len() as u32).map(|cell| {
                let (station, position) = sphere(id_of_name(layer.names.of(cell)));
                spaces[station][dim].generators[position]
            }))?)?;
        }
        Ok(Self { bars, generators, sum: Sum::default() })
    }

    /// A bar's cycle at each of its stations.
    pub fn of_bar(&mut self, number: usize) -> Work<Buf<Vector>> {
        let (Store { cells, timeline, .. }, record) = (self.bars, &self.bars.records[number]);
        let (bar, packed) = (timeline.bar(record.span()), self.bars.packed(record));
        let (field, generators) = (Zp::new(cells.prime), &self.generators[bar.dim / 2]);
        let named = |(cell, a): (u32, u32)| (generators[cell as usize], a);
        let (mut links, mut sums) = (packed.links().peekable(), Buf::<Vector>::new());
        for station in bar.birth..=bar.death {
            match sums.last() {
                Some(before) => self.sum.add(field, before.iter().copied())?,
                None => self.sum.add(field, packed.first().map(named))?,
            }
            while let Some(link) = links.next_if(|link| timeline.index(link.index) <= station) {
                let wire = cells.wire(bar.dim + 1, link.cell).map(named);
                self.sum.add(field, scaled(field, link.coefficient, wire))?;
            }
            sums.push(self.sum.take()?)?;
        }
        Ok(sums)
    }
}
