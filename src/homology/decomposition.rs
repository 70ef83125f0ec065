//! The bars of a zigzag of vector spaces, each with its representative as a sum of the spaces' generators.
//!
//! Two neighbouring spaces map into a third, where their generators are related. Each generator becomes a sphere,
//! and each relation a cell that is there in between. A generator that merely goes on keeps its sphere, so the
//! batch route has steps only for what changes.

use super::Sum;
use super::spheres::Spheres;
use crate::algebra::{Field, Vector, Zp, scaled};
use crate::barcode::{Bar, Store};
use crate::complex::id_of_name;
use crate::error::{Result, fail};
use crate::host::{Buf, Groups, NONE, Work, Workers};
use crate::limits::MAX_CELLS;
use crate::thresholds::Thresholds;

/// The way from one space to the next. The first comes from a space with no generators.
#[derive(Default)]
pub(crate) struct Transition {
    /// The number of generators of the next space.
    pub count: usize,
    /// Independent sums that are zero in between. Their rows are the earlier space's generators, and then the next's.
    pub relations: Buf<Vector>,
}

/// The generators of all spaces are numbered in turn.
struct Generators {
    field: Zp,
    /// By space, the number of its first, and at last the number of all.
    starts: Buf<u32>,
    /// Each as a multiple of a sphere.
    spheres: Buf<(u32, u32)>,
    /// By sphere, the first space that has it.
    births: Buf<u32>,
}

impl Generators {
    /// Makes the steps to the next space.
    fn advance(&mut self, next: &Transition, steps: &mut Spheres) -> Result<()> {
        let (field, space) = (self.field, self.starts.len() - 1);
        let (start, end) = (self.starts[space.saturating_sub(1)] as usize, self.spheres.len());
        if end + next.count > MAX_CELLS {
            fail!(Limit, "all frames together have more than {MAX_CELLS} features");
        }
        self.spheres.resize(end + next.count, (NONE, 1))?;
        self.starts.push(self.spheres.len() as u32)?;
        let (before, both) = (end - start, &mut self.spheres[start..]);
        let (mut goes_on, mut others) = (Buf::filled(before, false)?, Buf::new());
        for relation in next.relations.iter() {
            match relation[..] {
                [(old, a), (new, b)]
                    if goes_on.get(old as usize) == Some(&false)
                        && both[new as usize].0 == NONE =>
                {
                    let (sphere, factor) = both[old as usize];
                    both[new as usize] = (sphere, field.mul(factor, field.cancel(a, b)));
                    goes_on[old as usize] = true;
                }
                _ => others.push(relation)?,
            }
        }
        steps.timeline.next_complex()?;
        for new in both[before..].iter_mut().filter(|new| new.0 == NONE) {
            new.0 = self.births.len() as u32;
            self.births.push(space as u32)?;
            steps.insert(2 * u64::from(new.0), &[])?;
        }
        let (ids, mut boundary) = ((0..others.len() as u64).map(|k| 2 * k + 1), Buf::new());
        for (id, relation) in ids.clone().zip(others.iter()) {
            boundary.clear();
            boundary.extend(relation.iter().map(|&(row, a)| {
                let (sphere, factor) = both[row as usize];
                (2 * u64::from(sphere), i64::from(field.mul(a, factor)))
            }))?;
            steps.insert(id, &boundary)?;
        }
        let ended = both.iter().zip(goes_on.iter()).filter(|old| !old.1);
        ids.rev()
            .chain(ended.map(|(old, _)| 2 * u64::from(old.0)))
            .try_for_each(|id| steps.delete(id))
    }
}

/// The bars, whose indices count the spaces.
pub(crate) struct Intervals {
    store: Store,
    generators: Generators,
    /// By sphere, its generator in each space that has it.
    of_sphere: Groups<u32>,
    sum: Sum,
}

impl Intervals {
    pub fn new(
        (prime, are_components): (u32, bool),
        transitions: impl Iterator<Item = Work<Transition>>,
        (representatives, thresholds): (bool, &Thresholds),
        workers: &mut Workers,
    ) -> Result<Self> {
        let mut generators = Generators {
            field: Zp::new(prime),
            starts: Buf::copy_of(&[0])?,
            spheres: Buf::new(),
            births: Buf::new(),
        };
        let mut steps = Spheres::new(prime, are_components, workers);
        for transition in transitions {
            generators.advance(&transition?, &mut steps)?;
        }
        let store = steps.reduce(representatives, thresholds)?;
        let members = || generators.spheres.iter().map(|own| own.0).zip(0..);
        let of_sphere =
            workers.alone(|cancel| Groups::new(generators.births.len(), members, cancel))?;
        Ok(Self { store, generators, of_sphere, sum: Sum::default() })
    }

    pub fn len(&self) -> usize {
        self.store.records.len()
    }

    pub fn bar(&self, number: usize) -> Bar {
        self.store.timeline.bar(self.store.records[number].span())
    }

    /// The number of a space's first generator.
    pub fn start(&self, space: usize) -> u32 {
        self.generators.starts[space]
    }

    /// A bar's cycles in all its spaces, as one sum of generators.
    pub fn class(&mut self, number: usize) -> Work<Vector> {
        let (Store { cells, timeline, .. }, record) = (&self.store, &self.store.records[number]);
        let (bar, packed) = (timeline.bar(record.span()), self.store.packed(record));
        let Generators { field, ref spheres, ref births, .. } = self.generators;
        let names = &cells.layers[bar.dim].names;
        let named = |(cell, a): (u32, u32)| ((id_of_name(names.of(cell)) / 2) as u32, a);
        let mut links = packed.links().peekable();
        let (mut cycle, mut class) = (Buf::collect(packed.first().map(named))?, Buf::new());
        for space in bar.birth..=bar.death {
            self.sum.add(field, cycle.iter().copied())?;
            while let Some(link) = links.next_if(|link| timeline.index(link.index) <= space) {
                let wire = cells.wire(bar.dim + 1, link.cell).map(named);
                self.sum.add(field, scaled(field, link.coefficient, wire))?;
            }
            cycle = self.sum.take_unsorted()?;
            let start = class.len();
            class.extend(cycle.iter().map(|&(sphere, a)| {
                let age = space as usize - births[sphere as usize] as usize;
                let generator = self.of_sphere.of(sphere)[age];
                (generator, field.div(a, spheres[generator as usize].1))
            }))?;
            class[start..].sort_unstable();
        }
        Ok(class)
    }
}
