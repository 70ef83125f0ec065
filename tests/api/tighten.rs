//! Tightening the bars of a result, held to the definition in the true complexes.

use crate::common::*;
use crate::scenes::scene;
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use zz::{Algorithm, Barcode, ErrorKind, Intake, Options, Result, Sink, Zigzag};

type Chain = BTreeMap<Simplex, u32>;
/// Each cell's dimension and boundary.
type Cells = BTreeMap<Simplex, (usize, Vec<(Simplex, i64)>)>;

/// The cells of a filtration as it goes, and its complexes at each of a result's indices.
#[derive(Default)]
struct Truth {
    options: Options,

    now: Cells,
    /// The complex before each turn of the steps and at the end of each index, with that index in the second case.
    stations: Vec<(Option<u64>, Cells)>,
    has_frames: bool,
    time: Option<f64>,
    count: u64,
    inserts: bool,
}

impl Truth {
    fn step(&mut self, name: Simplex, cell: Option<(usize, Vec<(Simplex, i64)>)>) -> Result<()> {
        if std::mem::replace(&mut self.inserts, cell.is_some()) != cell.is_some() {
            self.stations.push((None, self.now.clone()));
        }
        match cell {
            Some(cell) => self.now.insert(name, cell),
            None => self.now.remove(&name),
        };
        Ok(())
    }

    fn end_index(&mut self) {
        self.stations.push((self.count.checked_sub(1), self.now.clone()));
        self.count += 1;
    }
}

impl Sink for Truth {
    fn insert(&mut self, vertices: &[u32]) -> Result<()> {
        let simplex = Vec::from_iter(
            Complex::from_iter(vertices.iter().map(|&v| vec![v])).into_iter().flatten(),
        );
        let boundary =
            Vec::from_iter(facets(&simplex).into_iter().zip([1, -1].into_iter().cycle()));
        self.step(simplex, Some((vertices.len() - 1, boundary)))
    }

    fn delete(&mut self, vertices: &[u32]) -> Result<()> {
        let mut simplex = vertices.to_vec();
        simplex.sort_unstable();
        self.step(simplex, None)
    }

    fn insert_cell(&mut self, id: u64, dim: usize, boundary: &[(u64, i64)]) -> Result<()> {
        self.step(
            words_of(id),
            Some((dim, boundary.iter().map(|&(face, a)| (words_of(face), a)).collect())),
        )
    }

    fn delete_cell(&mut self, id: u64) -> Result<()> {
        self.step(words_of(id), None)
    }

    fn set_time(&mut self, time: f64) -> Result<()> {
        if !self.has_frames && self.time.replace(time) != Some(time) {
            self.end_index();
        }
        Ok(())
    }

    fn next_complex(&mut self) -> Result<()> {
        self.end_index();
        Ok(())
    }
}

impl Intake for Truth {
    fn options(&self) -> &Options {
        &self.options
    }
}

/// A subspace of the chains over Z_p.
struct Span(u32, BTreeMap<Simplex, Chain>);

impl Span {
    /// Returns whether the chain was independent.
    fn add(&mut self, terms: impl IntoIterator<Item = (Simplex, i64)>) -> bool {
        let (p, mut chain) = (i64::from(self.0), Chain::new());
        let add = |chain: &mut Chain, cell: Simplex, a: i64| {
            let sum = (i64::from(chain.remove(&cell).unwrap_or(0)) + a).rem_euclid(p);
            chain.extend((sum != 0).then_some((cell, sum as u32)));
        };
        terms.into_iter().for_each(|(cell, a)| add(&mut chain, cell, a));
        while let Some((last, &a)) = chain.last_key_value() {
            let Some(other) = self.1.get(last) else {
                return self.1.insert(last.clone(), chain).is_none();
            };
            // Over Z2 and Z3, each unit is its own inverse.
            let factor = -i64::from(a * other[last]);
            other
                .iter()
                .for_each(|(cell, &b)| add(&mut chain, cell.clone(), factor * i64::from(b)));
        }
        false
    }
}

/// The cycles are independent at each index. Where one complex contains those of two indices in a row, each bar's
/// cycles there are homologous, and that of a bar which begins or ends on the way bounds if its end says so.
fn assert_compatible(barcode: &Barcode, truth: &Truth, name: &str) {
    let all = all_pieces(barcode);
    let cycle = |bar: usize, index: u64, sign: i64| {
        let piece =
            all[bar].iter().filter(move |piece| (piece.first..=piece.last).contains(&index));
        piece
            .flat_map(|piece| &piece.terms)
            .map(move |(cell, &a)| (cell.clone(), sign * i64::from(a)))
    };
    let boundaries = |at: usize| {
        let mut span = Span(barcode.field(), BTreeMap::new());
        truth.stations[at].1.values().for_each(|cell| _ = span.add(cell.1.clone()));
        span
    };
    let seen = Vec::from_iter(
        truth.stations.iter().enumerate().filter_map(|(at, own)| Some((at, own.0?))),
    );
    for &(at, index) in &seen {
        let (mut span, complex) = (boundaries(at), &truth.stations[at].1);
        for (bar, _) in
            barcode.bars().enumerate().filter(|bar| (bar.1.birth..=bar.1.death).contains(&index))
        {
            let faces = cycle(bar, index, 1).flat_map(|(cell, a)| {
                complex[&cell].1.iter().map(move |(face, b)| (face.clone(), a * b))
            });
            assert!(
                !Span(barcode.field(), BTreeMap::new()).add(faces),
                "{name}: bar {bar} has a boundary at {index}"
            );
            assert!(span.add(cycle(bar, index, 1)), "{name}: bar {bar} is dependent at {index}");
        }
    }
    for (&(from, index), &(to, next)) in seen.iter().zip(seen.iter().skip(1)) {
        let contains = |at: &usize| {
            (from..=to).all(|other| {
                truth.stations[other].1.keys().all(|cell| truth.stations[*at].1.contains_key(cell))
            })
        };
        let Some(mut span) = (from..=to).find(contains).map(boundaries) else { continue };
        for (number, bar) in
            barcode.bars().enumerate().filter(|bar| bar.1.birth <= next && index <= bar.1.death)
        {
            let is_free = bar.birth == next && bar.born_by_insertion
                || bar.death == index && !bar.died_by_insertion;
            let change = cycle(number, index, 1).chain(cycle(number, next, -1));
            assert!(
                is_free || !span.add(change),
                "{name}: bar {number} is not compatible from {index}"
            );
        }
    }
}

#[test]
fn chosen_bars_of_every_builder_become_tight_and_the_rest_stay() {
    let mut changed = 0;
    for seed in 0..rounds(240) {
        let (scene, mut rng) = (scene(seed), fastrand::Rng::with_seed(seed));
        let options = options(|o| {
            (o.max_dim, o.field, o.shrink) =
                (scene.max_dim, FIELDS[seed as usize / 8 % 2], seed / 8 % 3 > 0);
            o.min_length = [0.0, 0.0, 2.0][rng.usize(..3)];
        });
        let mut loose = build(&options, &scene.builder).unwrap();
        let mut truth =
            Truth { options: options.clone(), has_frames: loose.has_frames(), ..Truth::default() };
        (scene.builder)(&mut truth).unwrap();
        truth.end_index();
        let mut engine = Zigzag::new(&self::options(|o| o.verify = true)).unwrap();
        // The second round tightens more bars of the first one's result.
        for _ in 0..2 {
            if rng.bool() {
                loose = Barcode::from_bytes(&loose.to_bytes().unwrap()).unwrap();
            }
            let chosen = Vec::from_iter((0..loose.len()).filter(|_| rng.u8(..4) == 0));
            let tight = engine
                .tighten(&loose, Some(&chosen))
                .unwrap_or_else(|error| panic!("{}: {error}", scene.name));
            assert!(tight.bars().eq(loose.bars()), "{}", scene.name);
            for (bar, (new, old)) in
                all_pieces(&tight).into_iter().zip(all_pieces(&loose)).enumerate()
            {
                let is_chosen =
                    chosen.iter().any(|&own| tight.bar(own).unwrap() == tight.bar(bar).unwrap());
                assert_eq!(
                    tight.is_tight(bar).unwrap(),
                    is_chosen || loose.is_tight(bar).unwrap(),
                    "{}",
                    scene.name
                );
                assert!(is_chosen || new == old, "{}", scene.name);
                changed += usize::from(new != old);
            }
            assert_readings_agree(&tight);
            assert_compatible(&tight, &truth, &scene.name);
            loose = tight;
        }
    }
    assert!(changed > 200, "{changed}");
}

#[test]
fn so_do_those_of_plain_steps() {
    for seed in 0..rounds(27) {
        let steps = random_zigzag(seed, 11, 2 + seed as usize % 3, 500);
        let saved =
            run(&options(|o| o.field = FIELDS[seed as usize / 3 % 3]), &steps).to_bytes().unwrap();
        let loose = Barcode::from_bytes(&saved).unwrap();
        let tight = loose.tighten(Some(&Vec::from_iter((0..loose.len()).step_by(3)))).unwrap();
        for barcode in [tight.tighten(None).unwrap(), tight] {
            certify(&barcode, &steps, false).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            assert_readings_agree(&barcode);
        }
    }
}

#[test]
fn a_result_without_its_complexes_is_refused_but_can_be_drawn() {
    let mut engine = Zigzag::new(&small()).unwrap();
    let extended = compute(&small(), |zigzag| {
        zigzag.feed(|sink| images(sink, &[1, 0, 1], &[3], None, zz::Join::Union))?;
        zigzag.insert_cell(99, 0, &[])
    });
    let changes: [fn(&mut Options); 2] =
        [|o| o.keep_data = false, |o| o.algorithm = Algorithm::Wired];
    for barcode in
        changes.map(|change| run(&options(change), &example())).into_iter().chain(extended)
    {
        assert_fails(barcode.tighten(None), ErrorKind::Unavailable, "has not kept its complexes");
        assert_eq!(
            all_pieces(&engine.tighten_for_drawing(&barcode, &[0]).unwrap()),
            all_pieces(&barcode)
        );
    }
    assert_fails(
        run(&small(), &example()).tighten(Some(&[6])),
        ErrorKind::OutOfRange,
        "bar 6 is out of range",
    );
    let bare = run(&options(|o| o.representatives = false), &example());
    assert_fails(bare.tighten(None), ErrorKind::Unavailable, "nothing to tighten");
}

#[test]
fn it_can_be_capped_and_cancelled_and_leaves_the_engine_as_it_was() {
    let loose = run(&small(), &random_zigzag(4, 24, 3, 3000));
    let mut capped = Zigzag::new(&options(|o| o.memory_cap = Some(40_000))).unwrap();
    assert_fails(capped.tighten(&loose, None), ErrorKind::MemoryCap, "cap was reached");
    let drawn = capped.tighten_for_drawing(&loose, &Vec::from_iter(0..loose.len())).unwrap();
    assert!(all_pieces(&drawn) == all_pieces(&loose) && !drawn.is_tight(0).unwrap());
    apply(&mut capped, &example()).unwrap();
    assert_eq!(capped.finish().unwrap().len(), 6);

    let (mut engine, mut is_first) = (Zigzag::new(&small()).unwrap(), true);
    let stop_once = move |_| {
        if std::mem::take(&mut is_first) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    engine.on_progress(stop_once).unwrap();
    assert_fails(engine.tighten(&loose, None), ErrorKind::Cancelled, "cancelled");
    let alone = Zigzag::new(&options(|o| o.threads = 1)).unwrap().tighten(&loose, None).unwrap();
    assert_eq!(all_pieces(&engine.tighten(&loose, None).unwrap()), all_pieces(&alone));
}
