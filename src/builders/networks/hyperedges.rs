//! Snapshots of a hypergraph, all given at once.

use crate::builders::checks::{begin, require_finite, require_length, top_dim};
use crate::builders::frames::Frames;
use crate::builders::order::{ordered, sort};
use crate::complex::{SimplexSet, each_face, sort_vertices};
use crate::error::Result;
use crate::filtration::{Half, Intake};
use crate::host::Buf;
use crate::settings::{Settings, Use};

/// Builds the zigzag that has a snapshot at each time that occurs. Simplex k is in those at
/// `times[k]`, with its faces up to the setting `top_dim`.
pub fn hyperedges(
    sink: &mut dyn Intake,
    simplices: &[impl AsRef<[u32]>],
    times: &[impl AsRef<[f64]>],
    settings: &Settings,
) -> Result<()> {
    begin(sink, settings, &[Use::Snapshot])?;
    require_length("lists of times", times.len(), simplices.len())?;
    let most = top_dim(sink, settings).saturating_add(1);
    let mut entries = Buf::new();
    for (number, times) in times.iter().enumerate() {
        require_finite("time", times.as_ref())
            .map_err(|error| error.at(format_args!("simplex {number}")))?;
        entries.extend(times.as_ref().iter().map(|&time| (time, number)))?;
    }
    sort(sink, &mut entries, |entry| (ordered(entry.0), entry.1))?;
    let snapshots = || entries.chunk_by(|a, b| a.0 == b.0);
    let times = Buf::collect(snapshots().map(|snapshot| snapshot[0].0))?;
    let frames = Frames::new(times.len(), Some(&times), settings)?;
    let mut old = SimplexSet::default();
    for (frame, snapshot) in snapshots().enumerate() {
        let mut new = SimplexSet::default();
        for &(_, number) in snapshot {
            let mut simplex = Buf::copy_of(simplices[number].as_ref())?;
            let added = sort_vertices(&mut simplex).and_then(|()| {
                let size = most.min(simplex.len());
                SimplexSet::check_closure(&simplex[..size])?;
                let mut add =
                    |face: &[u32]| sink.poll(16).and_then(|()| Ok(new.add(face).map(drop)?));
                (1..=size).rev().try_for_each(|size| each_face(&simplex, size, &mut add))
            });
            added.map_err(|error| error.at(format_args!("simplex {number}")))?;
        }
        frames.advance(sink, frame, |sink, half| {
            let (all, other) =
                if matches!(half, Half::Insertions) { (&new, &old) } else { (&old, &new) };
            let mut changed = Buf::collect(all.iter().filter(|simplex| !other.contains(simplex)))?;
            sort(sink, &mut changed, |&simplex| (simplex.len(), simplex))?;
            match half {
                Half::Insertions => changed.iter().try_for_each(|simplex| sink.insert(simplex)),
                Half::Deletions => {
                    changed.iter().rev().try_for_each(|simplex| sink.delete(simplex))
                }
            }
        })?;
        old = new;
    }
    Ok(())
}
