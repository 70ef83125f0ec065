//! Random zigzags, and short ways to run them.

use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;
use zz::builders::{self, Clouds, Images, Pixels};
use zz::formats::Source;
use zz::{
    Algorithm, Barcode, Checker, Cycles, Error, ErrorKind, Form, Intake, Join, Options, Result,
    Settings, Thresholds, Zigzag,
};

pub type Simplex = Vec<u32>;
pub type Complex = BTreeSet<Simplex>;
/// Whether it inserts, and what.
pub type Step = (bool, Simplex);

pub const ROUTES: [Algorithm; 2] = [Algorithm::Batch, Algorithm::Wired];
pub const FIELDS: [u32; 3] = [2, 3, 65521];
pub const INF: f64 = f64::INFINITY;

/// The default options, with thresholds so low that small input takes the code for large input.
pub fn small() -> Options {
    let mut options = Options::default();
    options.thresholds = Thresholds {
        alone_for: std::time::Duration::ZERO,
        cells_for_grid: 6,
        cells_per_block: 3,
        cells_per_carried: 1,
        terms_per_cell: 3,
        least_garbage: 8,
        large_cycle: 4,
        work_before_search: 0,
        additions_before_shortcuts: 1,
        most_work_per_cell: 4,
        least_reclaimed: 4,
        reclaims_per_turnover: 8,
        least_stale_blocks: 1,
        longest_climb: 4,
        checkpoint_cells: 1 << 13,
        sequence_allowance: 4,
        many_holes: 12,
        points_for_reordering: 6,
        vertices_per_part: 16,
        recent_neighbours: 3,
        graph_steps_per_other: 32,
        ..Thresholds::default()
    };
    options
}

pub fn settings() -> Settings {
    Settings::default()
}

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = small();
    change(&mut options);
    options
}

/// Both routes over each field, with every result certified.
pub fn verified_settings() -> impl Iterator<Item = Options> {
    ROUTES.into_iter().flat_map(|route| {
        FIELDS.map(|field| options(|o| (o.algorithm, o.field, o.verify) = (route, field, true)))
    })
}

pub fn facets(simplex: &[u32]) -> Vec<Simplex> {
    (0..simplex.len())
        .filter(|_| simplex.len() > 1)
        .map(|k| [&simplex[..k], &simplex[k + 1..]].concat())
        .collect()
}

pub fn closure(simplices: impl IntoIterator<Item = Simplex>) -> Complex {
    let (mut complex, mut pending) = (Complex::new(), Vec::from_iter(simplices));
    while let Some(mut simplex) = pending.pop() {
        simplex.sort_unstable();
        if !complex.contains(&simplex) {
            pending.extend(facets(&simplex));
            complex.insert(simplex);
        }
    }
    complex
}

pub fn random_simplex(rng: &mut Rng, vertices: u32, most: usize) -> Simplex {
    BTreeSet::from_iter((0..rng.usize(1..=most)).map(|_| rng.u32(..vertices))).into_iter().collect()
}

/// The steps from one complex to another, through their union.
pub fn steps_between(from: &Complex, to: &Complex) -> Vec<Step> {
    let mut steps: Vec<_> =
        from.symmetric_difference(to).map(|s| (to.contains(s), s.clone())).collect();
    steps.sort_by_key(|(inserts, s)| if *inserts { s.len() } else { 100 - s.len() });
    steps
}

/// Spells of growth and of decay, in which simplices come back many times.
pub fn random_zigzag(seed: u64, vertices: u32, most: usize, length: usize) -> Vec<Step> {
    let (mut rng, mut steps) = (Rng::with_seed(seed), Vec::new());
    let (mut cofaces, mut growth) = (BTreeMap::<Simplex, i32>::new(), 0.9);
    while steps.len() < length {
        if rng.u8(..30) == 0 && steps.len() > length / 4 {
            growth = [0.25, 0.6, 0.8, 0.95][rng.usize(..4)];
        }
        let inserts = rng.f64() < growth || cofaces.is_empty();
        let simplex = if inserts {
            let mut simplex = random_simplex(&mut rng, vertices, most);
            while let Some(face) = rng.choice(Vec::from_iter(
                facets(&simplex).into_iter().filter(|f| !cofaces.contains_key(f)),
            )) {
                simplex = face;
            }
            simplex
        } else {
            let free = Vec::from_iter(cofaces.iter().filter(|entry| *entry.1 == 0));
            rng.choice(free).unwrap().0.clone()
        };
        if inserts == cofaces.contains_key(&simplex) {
            continue;
        }
        if inserts {
            cofaces.insert(simplex.clone(), 0)
        } else {
            cofaces.remove(&simplex)
        };
        facets(&simplex)
            .iter()
            .for_each(|face| *cofaces.get_mut(face).unwrap() += if inserts { 1 } else { -1 });
        steps.push((inserts, simplex));
    }
    steps
}

pub fn small_zigzag(seed: u64) -> Vec<Step> {
    random_zigzag(
        seed,
        4 + (seed % 7) as u32,
        2 + (seed % 5) as usize,
        40 + (seed * 37 % 400) as usize,
    )
}

pub fn apply(zigzag: &mut Zigzag, steps: &[Step]) -> Result<()> {
    steps
        .iter()
        .try_for_each(|(inserts, s)| if *inserts { zigzag.insert(s) } else { zigzag.delete(s) })
}

pub fn compute(
    options: &Options,
    input: impl FnOnce(&mut Zigzag) -> Result<()>,
) -> Result<Barcode> {
    let mut zigzag = Zigzag::new(options)?;
    input(&mut zigzag)?;
    zigzag.finish()
}

pub fn run(options: &Options, steps: &[Step]) -> Barcode {
    compute(options, |zigzag| apply(zigzag, steps)).unwrap()
}

pub fn build(
    options: &Options,
    builder: impl FnOnce(&mut dyn Intake) -> Result<()>,
) -> Result<Barcode> {
    compute(options, |zigzag| zigzag.feed(builder))
}

/// The Rips complexes of frames that all have the same `points`.
pub fn moving_rips(
    sink: &mut dyn Intake,
    coordinates: &[f64],
    [points, axes]: [usize; 2],
    times: Option<&[f64]>,
    settings: Settings,
) -> Result<()> {
    let sizes = vec![points; coordinates.len() / (points * axes).max(1)];
    builders::rips(
        sink,
        &Clouds { coordinates, axes, sizes: &sizes, ids: None, times },
        &settings.moving(true),
    )
}

pub fn oscillating_rips(
    sink: &mut dyn Intake,
    coordinates: &[f64],
    axes: usize,
    [eta, rho]: [f64; 2],
    settings: Settings,
) -> Result<()> {
    let size = coordinates.len() / axes.max(1);
    builders::oscillating_rips(
        sink,
        &Clouds::single(coordinates, axes, &size),
        &settings.eta(eta).rho(rho),
    )
}

pub fn images(
    sink: &mut dyn Intake,
    pixels: &[u8],
    shape: &[usize],
    times: Option<&[f64]>,
    join: Join,
) -> Result<()> {
    builders::images(
        sink,
        &Images { pixels: Pixels::U8(pixels), shape, times },
        &settings().join(join),
    )
}

pub fn read_with(options: &Options, bytes: impl AsRef<[u8]>, texts: &str) -> Result<Barcode> {
    let mut reading = settings();
    for (key, value) in texts.split_whitespace().filter_map(|setting| setting.split_once('=')) {
        reading.set(key, value)?;
    }
    build(options, |sink| Source::new(bytes.as_ref(), &reading)?.read(sink).map(drop))
}

pub fn read(bytes: impl AsRef<[u8]>, texts: &str) -> Result<Barcode> {
    read_with(&small(), bytes, texts)
}

/// A bar callback that never stops the engine.
pub fn going_on(
    mut show: impl FnMut(Barcode) + Send,
) -> impl FnMut(Barcode) -> ControlFlow<()> + Send {
    move |bar| {
        show(bar);
        ControlFlow::Continue(())
    }
}

pub fn parse(text: &str) -> Vec<Step> {
    let step = |step: &str| {
        (step.starts_with('i'), step.split(' ').skip(1).map(|v| v.parse().unwrap()).collect())
    };
    text.split(", ").map(step).collect()
}

pub fn example() -> Vec<Step> {
    parse("i 0, i 1, i 2, i 0 1, i 0 2, i 1 2, i 0 1 2, d 0 1 2, d 1 2, d 0 1")
}

pub fn checker(field: u32, steps: &[Step]) -> Checker {
    let mut checker = Checker::new(field).unwrap();
    for (inserts, simplex) in steps {
        if *inserts { checker.insert(simplex) } else { checker.delete(simplex) }.unwrap();
    }
    checker
}

pub fn certify(barcode: &Barcode, steps: &[Step], partial: bool) -> Result<()> {
    let mut checker = checker(barcode.field(), steps);
    checker.add_barcode(barcode)?;
    checker.run(partial)
}

pub fn intervals(barcode: &Barcode) -> Vec<(usize, u64, u64)> {
    barcode.bars().map(|bar| (bar.dim, bar.birth, bar.death)).collect()
}

pub fn sorted(mut diagram: Vec<(usize, f64, f64)>) -> Vec<(usize, f64, f64)> {
    diagram.sort_by(|a, b| a.partial_cmp(b).unwrap());
    diagram
}

pub fn diagram(barcode: &Barcode) -> Vec<(usize, f64, f64)> {
    sorted(barcode.bars().map(|bar| (bar.dim, bar.birth_time, bar.death_time)).collect())
}

#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub first: u64,
    pub last: u64,
    pub terms: BTreeMap<Simplex, u32>,
}

/// A cell's id as one word if it fits, and else as two.
pub fn words_of(id: u64) -> Simplex {
    u32::try_from(id).map_or(vec![(id >> 32) as u32, id as u32], |id| vec![id])
}

pub fn pieces(cycles: Result<Cycles>) -> Vec<Piece> {
    let (mut cycles, mut all) = (cycles.unwrap(), Vec::new());
    while let Some(cycle) = cycles.next_cycle().unwrap() {
        let names =
            cycle.simplices().map(Vec::from).chain(cycle.cells.iter().map(|&id| words_of(id)));
        let terms = BTreeMap::from_iter(names.zip(cycle.coefficients.iter().copied()));
        assert_eq!(terms.len(), cycle.coefficients.len(), "a term is repeated");
        all.push(Piece { first: cycle.first, last: cycle.last, terms });
    }
    all
}

pub fn all_pieces(barcode: &Barcode) -> Vec<Vec<Piece>> {
    (0..barcode.len()).map(|bar| pieces(barcode.representative(bar, Form::Pieces))).collect()
}

#[track_caller]
pub fn assert_fails<T: std::fmt::Debug>(outcome: Result<T>, kind: ErrorKind, words: &str) {
    let error: Error = outcome.unwrap_err();
    assert!(
        error.kind() == kind && error.to_string().contains(words),
        "{error:?} is not {kind:?} with {words:?}"
    );
}

/// The number of seeds for a property test. `ZZ_ROUNDS` multiplies it, for a longer search.
pub fn rounds(usual: u64) -> u64 {
    usual * std::env::var("ZZ_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

/// All that a result says apart from its cycles.
pub fn facts(barcode: &Barcode) -> impl PartialEq + std::fmt::Debug + use<> {
    let kinds =
        (barcode.has_times(), barcode.has_cells(), barcode.is_sequence(), barcode.dimensions());
    (
        Vec::from_iter(barcode.bars()),
        barcode.steps(),
        barcode.last_index(),
        barcode.end_time(),
        kinds,
    )
}

/// Pieces, the compact form, single cycles and a saved copy all give the same representatives.
pub fn assert_readings_agree(barcode: &Barcode) {
    let (all, copy) =
        (all_pieces(barcode), Barcode::from_bytes(&barcode.to_bytes().unwrap()).unwrap());
    assert!(copy.bars().eq(barcode.bars()) && all_pieces(&copy) == all);
    for ((number, bar), whole) in barcode.bars().enumerate().zip(all) {
        assert!(whole.iter().flat_map(|piece| piece.first..=piece.last).eq(bar.birth..=bar.death));
        let (compact, mut sum) =
            (pieces(barcode.representative(number, Form::Compact)), BTreeMap::new());
        assert_eq!(compact.len(), whole.len());
        for (wire, piece) in compact.into_iter().zip(whole) {
            for (simplex, a) in wire.terms {
                sum.entry(simplex).and_modify(|b| *b = (*b + a) % barcode.field()).or_insert(a);
            }
            sum.retain(|_, a| *a != 0);
            assert_eq!((wire.first, wire.last, &sum), (piece.first, piece.last, &piece.terms));
            for index in [piece.first, piece.last] {
                assert_eq!(pieces(barcode.cycle_at(number, index)), std::slice::from_ref(&piece));
            }
        }
        for time in [bar.birth_time, bar.birth_time.midpoint(bar.death_time)]
            .into_iter()
            .filter(|time| time.is_finite())
        {
            assert_eq!(
                pieces(barcode.cycle_at_time(number, time)),
                pieces(copy.cycle_at_time(number, time))
            );
        }
    }
}

/// The bars of a file as `dim birth death; ...`, and its notes. Settings are parted by ` --`.
pub fn told(bytes: impl AsRef<[u8]>, texts: &str) -> Result<(String, String)> {
    let (mut reading, mut zigzag) = (settings(), Zigzag::new(&options(|o| o.verify = true))?);
    for (key, value) in texts.split(" --").filter_map(|setting| setting.split_once('=')) {
        reading.set(key, value)?;
    }
    let notes = zigzag.feed(|sink| Source::new(bytes.as_ref(), &reading)?.read(sink))?.notes;
    let bars = diagram(&zigzag.finish()?)
        .into_iter()
        .map(|(dim, birth, death)| format!("{dim} {birth} {death}"));
    Ok((Vec::from_iter(bars).join("; "), notes.join("\n")))
}

#[track_caller]
pub fn assert_reads(bytes: impl AsRef<[u8]>, texts: &str, bars: &str, note: &str) {
    let (found, notes) = told(bytes, texts).unwrap();
    assert!(found == bars && notes.contains(note), "{found}\n{notes}");
}
