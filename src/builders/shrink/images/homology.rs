//! The homology of every station, with the maps that the inclusions make.

use super::ShrunkImages;
use super::cavities::Cavities;
use super::cycles::Generators;
use super::nerve::Nerve;
use super::runs::RowRuns;
use super::space::Space;
use crate::algebra::Vector;
use crate::host::{Buf, CancelCheck, Work, Workers};
use std::ops::Range;

/// The homology of one station.
struct Homology<'a> {
    runs: RowRuns,
    nerve: Nerve<'a>,
    cavities: Option<Cavities>,
}

/// One dimension of a station, with its generators written out.
#[derive(Default)]
struct Found {
    generators: Buf<Buf<(u32, u32)>>,
    maps: [Buf<Vector>; 2],
}

impl ShrunkImages {
    fn homology(&self, station: usize, cancel: &mut CancelCheck) -> Work<Homology<'_>> {
        let runs = self.runs(station)?;
        cancel.check(4 * runs.runs.len())?;
        let has_cavities = self.has_cavities();
        let nerve =
            Nerve::new(&self.lattice, &runs, self.max_dim - usize::from(has_cavities), cancel)?;
        let cavities =
            has_cavities.then(|| Cavities::new(&self.lattice, &runs, cancel)).transpose()?;
        Ok(Homology { runs, nerve, cavities })
    }

    /// A station's generators by dimension, and their classes in those of its neighbours that are given.
    fn describe(
        &self,
        own: &Homology,
        larger: [Option<&Homology>; 2],
        cancel: &mut CancelCheck,
    ) -> Work<Buf<Found>> {
        let mut found = Buf::new();
        for (dim, generators) in own.nerve.generators.iter().enumerate() {
            let mut one = Found::default();
            for (_, cycle) in generators.iter() {
                cancel.check(8 * cycle.len())?;
                one.generators.push(own.nerve.lifted(&own.runs, dim, cycle)?)?;
            }
            for (map, larger) in
                one.maps.iter_mut().zip(larger).filter_map(|(map, larger)| Some((map, larger?)))
            {
                *map = own.nerve.map_to(&own.runs, dim, (&larger.nerve, &larger.runs), cancel)?;
            }
            found.push(one)?;
        }
        if let Some(cavities) = &own.cavities {
            let mut one = Found::default();
            cavities
                .pixels
                .iter()
                .try_for_each(|pixels| one.generators.push(Buf::copy_of(pixels)?))?;
            for (map, larger) in one
                .maps
                .iter_mut()
                .zip(larger)
                .filter_map(|(map, larger)| Some((map, larger?.cavities.as_ref()?)))
            {
                *map = cavities.map_to(&self.lattice, &own.runs, larger)?;
            }
            found.push(one)?;
        }
        Ok(found)
    }

    /// Describes a run of stations.
    fn describe_all(
        &self,
        stations: Range<usize>,
        cancel: &mut CancelCheck,
    ) -> Work<Buf<Buf<Found>>> {
        // A neighbour outside the run is needed only if a station of the run lies in it.
        let homology = |station: usize, cancel: &mut CancelCheck| {
            let is_needed = station < self.station_count()
                && (stations.contains(&station) || self.is_peak(station));
            is_needed.then(|| self.homology(station, cancel)).transpose()
        };
        let mut near = [
            None,
            homology(stations.start.wrapping_sub(1), cancel)?,
            homology(stations.start, cancel)?,
        ];
        let mut all = Buf::new();
        for station in stations.clone() {
            near.rotate_left(1);
            near[2] = None;
            near[2] = homology(station + 1, cancel)?;
            let larger =
                [&near[0], &near[2]].map(|other| other.as_ref().filter(|_| !self.is_peak(station)));
            all.push(self.describe(
                near[1].as_ref().expect("it is in the run"),
                larger,
                cancel,
            )?)?;
        }
        Ok(all)
    }

    /// The homology of every station.
    pub fn spaces(
        &self,
        generators: &mut Generators,
        workers: &mut Workers,
    ) -> Work<Buf<Buf<Space>>> {
        let count = self.station_count();
        let length = count.div_ceil(2 * workers.threads.min(count)).min(32);
        let mut spaces = Buf::new();
        for start in (0..count).step_by(length * workers.threads.min(count)) {
            let run =
                |k: usize| (start + k * length).min(count)..(start + (k + 1) * length).min(count);
            let runs = (count - start).div_ceil(length).min(workers.threads);
            let mut described = workers.map(runs, |k, cancel| self.describe_all(run(k), cancel))?;
            for station in described.iter_mut().flat_map(|run| run.iter_mut()) {
                let mut own = Buf::new();
                for (dim, found) in station.iter_mut().enumerate() {
                    let mut space =
                        Space { generators: Buf::new(), maps: std::mem::take(&mut found.maps) };
                    for generator in found.generators.iter_mut() {
                        space
                            .generators
                            .push(generators.number((dim, std::mem::take(generator)))?)?;
                    }
                    own.push(space)?;
                }
                spaces.push(own)?;
            }
        }
        Ok(spaces)
    }
}
