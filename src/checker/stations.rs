//! A check of bars that are given only at *stations*: some of the complexes, each of which
//! contains the next or lies in it.
//!
//! Many bars may then begin or end between two stations, so the ends of one bar no longer settle
//! anything. Instead the cycles must be a basis of the homology at each station, and each inclusion
//! must take a cycle to its sequel or to zero. That is the definition of a barcode.

use super::echelon::{Vector, combine};
use super::history::{History, cell_name};
use super::{Checker, boundaries};
use crate::barcode::{Bar, Barcode, Cycle, Form, Module};
use crate::error::{Error, ErrorKind, Result, fail};
use crate::host::{Buf, CancelCheck};

#[derive(Clone, Copy)]
pub(crate) struct Station {
    /// Its index in the result, and among the checker's steps.
    pub index: u32,
    pub step: u32,
    /// Whether the bars that live here alone may be left out. That is sound where both neighbours
    /// lie in this complex: what the others do not span splits off as such bars.
    pub may_lack_bars: bool,
}

/// What must hold at one station in one dimension.
#[derive(Default)]
struct Demands {
    basis: Buf<Vector>,
    /// Cycles that must bound, with the numbers of their bars.
    bounding: Buf<(usize, Vector)>,
}

fn wrong(bar: &Bar, complaint: &str, index: u32) -> Error {
    let Bar { dim, birth, death, .. } = *bar;
    Error::new(
        ErrorKind::CheckFailed,
        format!("homology bar {dim} [{birth}, {death}]: {complaint} at {index}"),
    )
}

/// A cycle's names, as the history knows them, with their coefficients.
fn names(history: &History, cycle: &Cycle) -> Result<Buf<(Option<u32>, u32)>> {
    let simplices = cycle.simplices().map(|simplex| history.find(simplex));
    let cells = cycle.cells.iter().map(|&id| history.find(&cell_name(id)));
    Ok(Buf::collect(simplices.chain(cells).zip(cycle.coefficients.iter().copied()))?)
}

/// These terms as a chain of the complex at a station, if they are a cycle there.
fn cycle_at(
    history: &History,
    bar: &Bar,
    terms: &[(Option<u32>, u32)],
    station: Station,
) -> Result<Vector> {
    let (p, step) = (history.prime, u64::from(station.step));
    let (mut cycle, mut boundary) = (Buf::new(), Buf::new());
    for &(name, a) in terms {
        let life = name.and_then(|name| history.life(name, step, step));
        let Some(life) = life.filter(|&life| history.dim(life) == bar.dim && (1..p).contains(&a))
        else {
            return Err(wrong(bar, "the cycle is not in the complex", station.index));
        };
        cycle.push((life, a))?;
        boundary.extend(history.boundary(life).iter().map(|&(face, b)| (face, a * b % p)))?;
    }
    if !combine(boundary, p)?.is_empty() {
        return Err(wrong(bar, "the chain is not a cycle", station.index));
    }
    Ok(combine(cycle, p)?)
}

/// For each station, whether insertions lead to it, if any step does.
fn directions(history: &History, stations: &[Station]) -> Result<Buf<Option<bool>>> {
    let (mut directions, mut start) = (Buf::new(), 0);
    for station in stations {
        let mut inserts = (start..u64::from(station.step)).map(|step| history.step(step).0);
        let first = inserts.next();
        if inserts.any(|other| Some(other) != first) {
            fail!(CheckFailed, "the steps to station {} both insert and delete", station.index);
        }
        directions.push(first)?;
        start = u64::from(station.step);
    }
    if start != history.steps() {
        fail!(CheckFailed, "the stations end at step {start} of {}", history.steps());
    }
    Ok(directions)
}

/// For each station, the number of cells of one dimension.
fn counts(history: &History, stations: &[Station], dim: usize) -> Result<Buf<usize>> {
    let (mut count, mut step) = (0, 0);
    Ok(Buf::collect(stations.iter().map(|station| {
        for (inserts, life) in (step..u64::from(station.step)).map(|step| history.step(step)) {
            if history.dim(life) == dim {
                count = if inserts { count + 1 } else { count - 1 };
            }
        }
        step = u64::from(station.step);
        count
    }))?)
}

/// Adds what one bar demands of each station.
fn add_demands(
    (history, stations, directions): (&History, &[Station], &[Option<bool>]),
    (barcode, number): (&Barcode, usize),
    demands: &mut [Demands],
    cancel: &mut CancelCheck,
) -> Result<()> {
    let bar = barcode.bar(number)?;
    let mut pieces = barcode.representative(number, Form::Pieces)?;
    let [first, end] = [bar.birth, bar.death + 1]
        .map(|end| stations.partition_point(|s| u64::from(s.index) < end));
    if first == end {
        return Ok(());
    }
    let mut before = Buf::new();
    let mut terms = Buf::new();
    let mut last = None;
    // The cycle is taken to be zero at the stations on either side of the bar.
    for at in first..stations.len().min(end + 1) {
        let (station, mut is_same) = (stations[at], at < end);
        before.assign(&terms)?;
        while at < end && last < Some(u64::from(station.index)) {
            let Some(piece) = pieces.next_cycle()? else {
                return Err(wrong(&bar, "no cycle is given", station.index));
            };
            (terms, last, is_same) = (names(history, &piece)?, Some(piece.last), false);
        }
        cancel.check(16 + 16 * terms.len())?;
        if at < end {
            demands[at].basis.push(cycle_at(history, &bar, &terms, station)?)?;
        } else {
            terms.clear();
        }
        let by_insertion = [(first, bar.born_by_insertion), (end, bar.died_by_insertion)];
        if by_insertion.iter().any(|&(own, inserts)| own == at && directions[at] != Some(inserts)) {
            return Err(wrong(&bar, "the steps go the other way", station.index));
        }
        // The inclusion must take the cycle in the smaller complex, if there is one, to the other.
        let (larger, is_in_smaller) = match directions[at] {
            Some(false) => (at - 1, at < end),
            _ => (at, at > first),
        };
        if is_in_smaller && !is_same {
            let minus = before.iter().map(|&(name, a)| (name, history.prime - a));
            let change = Buf::collect(terms.iter().copied().chain(minus))?;
            demands[larger]
                .bounding
                .push((number, cycle_at(history, &bar, &change, stations[larger])?))?;
        }
    }
    if bar.alive != (end == stations.len()) {
        return Err(wrong(
            &bar,
            "it is wrongly taken to be alive or dead",
            stations[end - 1].index,
        ));
    }
    Ok(())
}

impl Checker {
    /// Certifies that these are all the homology bars up to `max_dim` that live at some station.
    /// The barcode's indices are those of the stations' `index`.
    pub(crate) fn certify_stations(
        &self,
        barcode: &Barcode,
        stations: &[Station],
        max_dim: usize,
        cancel: &mut CancelCheck,
    ) -> Result<()> {
        let history = &self.history;
        let directions = directions(&self.history, stations)?;
        let is_peak = |at: usize| {
            directions[at] != Some(false)
                && directions.get(at + 1).is_some_and(|&next| next != Some(true))
        };
        let steps = Buf::collect(stations.iter().map(|station| u64::from(station.step)))?;
        let top_dim = history
            .lives
            .iter()
            .map(|life| life.dim)
            .chain(barcode.bars().map(|bar| bar.dim))
            .max();
        // By station, the rank of the boundaries of the cells of the dimension in hand.
        let mut ranks = Buf::filled(stations.len(), 0)?;
        for dim in 0..top_dim.map_or(0, |top_dim| top_dim.min(max_dim) + 1) {
            let mut demands = Buf::collect(stations.iter().map(|_| Demands::default()))?;
            for (number, _) in barcode
                .bars()
                .enumerate()
                .filter(|(_, bar)| (bar.module, bar.dim) == (Module::Homology, dim))
            {
                add_demands(
                    (history, stations, &directions),
                    (barcode, number),
                    &mut demands,
                    cancel,
                )?;
            }
            let counts = counts(history, stations, dim)?;
            let failure =
                boundaries::search(history, dim, &steps, cancel, &mut |boundaries, at, cancel| {
                    let Demands { basis, bounding } = &demands[at];
                    let index = stations[at].index;
                    for (number, cycle) in bounding.iter() {
                        if !boundaries.spans(cycle, cancel)? {
                            let complaint = "its cycle is not compatible with its neighbour";
                            return Ok(Some(
                                barcode.bar(*number).map_or_else(
                                    |error| error,
                                    |bar| wrong(&bar, complaint, index),
                                ),
                            ));
                        }
                    }
                    // The cycles are the cells less the rank of their boundaries, found one dimension earlier.
                    let betti = counts[at] - ranks[at] - boundaries.rank();
                    ranks[at] = boundaries.rank();
                    let is_enough =
                        basis.len() == betti || stations[at].may_lack_bars && is_peak(at);
                    Ok((!is_enough || !boundaries.are_independent(basis, cancel)?).then(|| {
                        let complaint =
                            format!("the cycles of dimension {dim} are no basis at {index}");
                        Error::new(ErrorKind::CheckFailed, complaint)
                    }))
                })?;
            failure.map_or(Ok(()), Err)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::barcode::{Draft, Record, Span, Store};
    use crate::host::Reporter;
    use crate::settings::Options;
    use crate::zigzag::Zigzag;
    use std::sync::Arc;

    /// Two triangles on the edge 1 2. Then 0 1 2 is filled, and emptied again.
    const STEPS: [&[u32]; 11] = [
        &[0],
        &[1],
        &[2],
        &[3],
        &[0, 1],
        &[0, 2],
        &[1, 2],
        &[1, 3],
        &[2, 3],
        &[0, 1, 2],
        &[0, 1, 2],
    ];
    const LEFT: &[[u32; 2]] = &[[0, 1], [0, 2], [1, 2]];
    const RIGHT: &[[u32; 2]] = &[[1, 2], [1, 3], [2, 3]];

    /// The complaint about the result of these steps after a change. Its bars of dimension 1 are
    /// numbers 4 (left, until it is filled), 5 (right) and 6 (left again).
    fn verdict(stations: &[u32], change: impl FnOnce(&mut Store)) -> String {
        let mut zigzag = Zigzag::new(&Options::default()).unwrap();
        let mut checker = Checker::new(2).unwrap();
        for (step, simplex) in STEPS.into_iter().enumerate() {
            if step < 10 { zigzag.insert(simplex) } else { zigzag.delete(simplex) }.unwrap();
            if step < 10 { checker.insert(simplex) } else { checker.delete(simplex) }.unwrap();
        }
        let mut store = Arc::into_inner(zigzag.finish().unwrap().0).unwrap();
        rewrite(&mut store, 5, &[(9, RIGHT)]);
        change(&mut store);
        let stations = Vec::from_iter(stations.iter().map(|&index| Station {
            index,
            step: index,
            may_lack_bars: false,
        }));
        let outcome = checker.certify_stations(
            &Barcode(Arc::new(store)),
            &stations,
            1,
            &mut CancelCheck::new(&mut || Ok(())),
        );
        outcome.err().map_or("valid".into(), |error| error.to_string())
    }

    /// Gives a bar a first cycle, and changes at some indices.
    fn rewrite(store: &mut Store, bar: usize, chains: &[(u32, &[[u32; 2]])]) {
        let mut draft = Draft::new(1, true);
        for (index, edges) in chains {
            edges.iter().for_each(|edge| draft.add_name(edge, 1).unwrap());
            draft.close(*index).unwrap();
        }
        store.rewrite([(bar, &draft)].into_iter(), &mut Reporter::default()).unwrap();
    }

    fn flip_birth(record: &mut Record) {
        *record = Record::new(Span { born_by_insertion: true, ..record.span() }, record.place());
    }

    #[test]
    fn each_condition_can_fail() {
        let all = &[9, 10, 11];
        let cases = [
            (verdict(all, |_| ()), "valid"),
            (verdict(all, |store| rewrite(store, 5, &[(9, RIGHT), (11, LEFT)])), "valid"),
            (verdict(&[9, 11], |_| ()), "both insert and delete"),
            (verdict(&[9, 10], |_| ()), "end at step 10"),
            (verdict(all, |store| _ = store.records.remove(6)), "no basis at 11"),
            (verdict(all, |store| rewrite(store, 5, &[(9, LEFT)])), "no basis at 9"),
            (verdict(all, |store| rewrite(store, 5, &[(9, &RIGHT[1..])])), "not a cycle"),
            (verdict(all, |store| rewrite(store, 5, &[(9, &[[0, 3]])])), "not in the complex"),
            (
                verdict(all, |store| rewrite(store, 4, &[(7, &[[0, 1], [0, 2], [1, 3], [2, 3]])])),
                "not compatible",
            ),
            (
                verdict(all, |store| rewrite(store, 6, &[(11, &[[0, 1], [0, 2], [1, 3], [2, 3]])])),
                "not compatible",
            ),
            (verdict(all, |store| flip_birth(&mut store.records[6])), "the other way"),
        ];
        for (verdict, words) in cases {
            assert!(verdict.contains(words), "{verdict:?} lacks {words:?}");
        }
    }
}
