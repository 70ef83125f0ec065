//! Periodic boxes, against distances that try every image.

use crate::common::*;
use crate::film::{Film, cliques, distance};
use fastrand::Rng;
use zz::builders::{self, Clouds, Layers};
use zz::{At, Barcode, Data, ErrorKind, Intake, Join, Settings};

/// A square or slanted box with sides of about 1, some of them open, as the rows of a matrix.
fn random_box(rng: &mut Rng, axes: usize) -> Vec<f64> {
    let (slant, mut rows) = ([0.0, 0.5, 1.5][rng.usize(..3)], vec![0.0; axes * axes]);
    for (axis, row) in rows.chunks_mut(axes).enumerate() {
        if rng.u8(..5) > 0 {
            row[axis] = 1.0 + rng.f64() / 2.0;
            row[..axis].iter_mut().for_each(|x| *x = slant * (rng.f64() - 0.5));
        }
    }
    rows
}

fn periodic_distance(a: &[f64], b: &[f64], rows: &[f64]) -> f64 {
    let Some((row, rest)) = rows.split_at_checked(a.len()) else { return distance(a, b) };
    let shifted = |n: i32| Vec::from_iter(a.iter().zip(row).map(|(x, v)| x + f64::from(n) * v));
    (-4..=4).map(|n| periodic_distance(&shifted(n), b, rest)).fold(INF, f64::min)
}

/// Three frames of points in and round their boxes.
struct Sample {
    axes: usize,
    coordinates: Vec<f64>,
    boxes: Vec<Vec<f64>>,
}

const POINTS: usize = 16;

impl Sample {
    fn new(seed: u64) -> Self {
        let (mut rng, axes) = (Rng::with_seed(seed), 1 + seed as usize % 3);
        let coordinates = Vec::from_iter((0..3 * POINTS * axes).map(|_| 1.6 * rng.f64() - 0.3));
        Self {
            axes,
            coordinates,
            boxes: Vec::from_iter((0..3).map(|_| random_box(&mut rng, axes))),
        }
    }

    fn settings(&self) -> Settings {
        settings().r#box(self.boxes.concat()).top_dim(2).join(Join::CountedUnion)
    }

    fn distances(&self, frame: usize) -> Vec<Vec<f64>> {
        let points = || self.coordinates.chunks(self.axes).skip(frame * POINTS).take(POINTS);
        Vec::from_iter(
            points()
                .map(|a| points().map(|b| periodic_distance(a, b, &self.boxes[frame])).collect()),
        )
    }
}

#[test]
fn rips_joins_the_nearest_images() {
    for seed in 0..30 {
        let (sample, radius) = (Sample::new(seed), 0.2 + 0.14 * (seed % 3) as f64);
        let builder = |sink: &mut dyn Intake| {
            moving_rips(
                sink,
                &sample.coordinates,
                [POINTS, sample.axes],
                None,
                sample.settings().radius(radius),
            )
        };
        for (frame, (_, complex)) in Film::of(builder).into_iter().step_by(2).enumerate() {
            let apart = sample.distances(frame);
            assert_eq!(
                complex,
                cliques(0..POINTS as u32, 2, |u, v| apart[u as usize][v as usize] <= radius),
                "seed {seed}"
            );
        }
        let [plain, tight] = [false, true].map(|tight| {
            build(
                &options(|o| {
                    (o.max_dim, o.verify, o.shrink, o.tight) = (Some(1), true, tight, tight)
                }),
                builder,
            )
            .unwrap()
        });
        assert_eq!(intervals(&plain), intervals(&tight));
    }
}

#[test]
fn neighbours_are_the_nearest_of_all_images() {
    for seed in 0..30 {
        let (sample, count) = (Sample::new(seed), [1, 3, 12][seed as usize / 3 % 3]);
        let layers = Layers {
            coordinates: &sample.coordinates,
            axes: &[sample.axes; 3],
            sizes: &[POINTS; 3],
            ids: None,
            times: None,
        };
        let film = Film::of(|sink| {
            builders::neighbours(sink, &layers, &sample.settings().neighbours(count).top_dim(1))
        });
        for (frame, (_, complex)) in film.into_iter().step_by(2).enumerate() {
            let apart = sample.distances(frame);
            let chooses = |u: u32, v: u32| {
                apart[u as usize]
                    .iter()
                    .filter(|&&other| other < apart[u as usize][v as usize])
                    .count()
                    <= count
            };
            assert_eq!(
                complex,
                cliques(0..POINTS as u32, 1, |u, v| chooses(u, v) || chooses(v, u)),
                "seed {seed}"
            );
        }
    }
}

/// A square of side 1 that lies across a corner of the box.
const SQUARE: [f64; 8] = [9.5, 9.5, 0.5, 9.5, 0.5, 0.5, 9.5, 0.5];

fn rips(points: &[f64], frames: usize, chosen: Settings) -> zz::Result<Barcode> {
    build(&options(|o| (o.tight, o.verify) = (true, true)), |sink| {
        moving_rips(sink, &points.repeat(frames), [points.len() / 2, 2], None, chosen)
    })
}

#[test]
fn a_cycle_comes_in_one_piece_even_once_it_is_saved() {
    let barcode = rips(&SQUARE, 1, settings().radius(1.1).r#box(vec![10.0])).unwrap();
    let stored = Barcode::from_bytes(include_bytes!("../data/result-v4.bin")).unwrap();
    for barcode in [Barcode::from_bytes(&barcode.to_bytes().unwrap()).unwrap(), barcode, stored] {
        assert_eq!(intervals(&barcode), [(0, 0, 0), (1, 0, 0)]);
        let cycle = barcode.geometry(1, At::Index(0)).unwrap().values;
        assert!(cycle.len() == 16 && cycle.iter().all(|x| [9.5, 10.5].contains(x)), "{cycle:?}");
        let edges = barcode.data(Data::Edges, 0.0).unwrap().values;
        assert!(
            edges.len() == 16
                && edges.chunks(4).all(|ends| distance(&ends[..2], &ends[2..]) == 1.0)
        );
    }
}

#[test]
fn a_lattice_that_fills_its_box_is_a_torus() {
    let points = Vec::from_iter((0..36).flat_map(|k| [k / 6, k % 6]).map(f64::from));
    let loops = |sides: [f64; 2]| {
        let barcode = rips(&points, 1, settings().radius(1.5).r#box(sides.into())).unwrap();
        let holes = (0..barcode.len()).filter(|&bar| barcode.bar(bar).unwrap().dim == 1);
        Vec::from_iter(holes.map(|bar| {
            let cycle = barcode.geometry(bar, At::Index(0)).unwrap().values;
            cycle.chunks(4).map(|ends| distance(&ends[..2], &ends[2..])).sum::<f64>()
        }))
    };
    assert_eq!(
        [loops([6.0, 6.0]), loops([6.0, INF]), loops([0.0, 0.0])],
        [vec![6.0; 2], vec![6.0], vec![]]
    );
}

#[test]
fn landmarks_bridges_and_oscillation_reach_through_the_walls() {
    let periodic = || settings().r#box(vec![10.0]);
    // The farthest from the first point is the one in the middle of the box.
    let line = [0.0, 9.0, 5.0];
    let film = Film::of(|sink| {
        moving_rips(sink, &line, [3, 1], None, periodic().radius(1.0).landmarks(2))
    });
    assert_eq!(film[0].1, closure([vec![0], vec![2]]));
    let clouds =
        Clouds { coordinates: &line[..2], axes: 1, sizes: &[1, 1], ids: None, times: None };
    assert_eq!(
        intervals(
            &build(&small(), |sink| builders::rips(sink, &clouds, &periodic().radius(1.5)))
                .unwrap()
        ),
        [(0, 0, 1)]
    );
    let circle = Vec::from_iter((0..40).map(|k| f64::from(k) / 4.0));
    let barcode =
        build(&small(), |sink| oscillating_rips(sink, &circle, 1, [3.0, 3.2], periodic())).unwrap();
    assert!(barcode.bars().any(|bar| bar.dim == 1));
}

#[test]
fn a_box_that_cannot_be_or_may_mean_two_things_is_refused() {
    let given = |frames: usize, numbers: &[f64]| {
        rips(&SQUARE, frames, settings().radius(1.1).r#box(numbers.into()))
    };
    for (frames, numbers, words) in [
        (1, &[10.0, 2.2][..], "must be below 1.1"),
        (1, &[10.0, 0.0, 9.0, 1.0], "too large for the `box`"),
        (3, &[9.0, 9.0, 9.0, 9.0, 9.0, -9.0], "frame 2: `box` needs sides"),
        (1, &[10.0, f64::NAN], "needs sides"),
        (1, &[10.0, 3.0, 20.0, 6.0], "sum of multiples"),
        (1, &[10.0; 3], "has 3 numbers"),
        (2, &[10.0, 11.0, 12.0, 10.0], "may be one matrix"),
    ] {
        assert_fails(given(frames, numbers), ErrorKind::InvalidArgument, words);
    }
    for numbers in [[10.0, 0.0, 0.0, 10.0], [10.0; 4]] {
        assert_eq!(intervals(&given(2, &numbers).unwrap()), [(0, 0, 1), (1, 0, 1)]);
    }
}

#[test]
fn a_trajectory_has_its_own_box_times_and_ids() {
    let frame = |comment: &str| {
        format!("4\n{comment}\nAr 9.5 0 0 7\nAr 0.5 0 0 5\nAr 0.5 1 0 3\nAr 9.5 1 0 1\n")
    };
    let (ring, torn) = ("0 0 inf; 1 0 inf", "0 0 inf; 0 0 inf");
    let cube = "Lattice=\"10 0 0 0 10 0 0 0 10\"";
    for (comment, chosen, bars) in [
        (cube.into(), "", ring),
        ("LATTICE = [[10, 0, 0], [0, 10, 0], [0, 0, 10]] pbc = [T, F, F]".into(), "", ring),
        (format!("{cube} pbc=\"F T T\""), "", torn),
        (format!("note=\"Lattice=1\" {cube}"), " --box=0", torn),
        ("no box".into(), " --box=10,0,0", ring),
    ] {
        assert_reads(frame(&comment), &format!("radius=1.1{chosen}"), bars, "");
    }
    let columns = "properties = species:S:1:pos:R:3:id:I:1";
    let two = frame(&format!("{cube} Time=0.5 {columns}"))
        + &frame(&format!("Lattice=\"12 12 12\" time = 2, {columns}"));
    assert_reads(&two, "radius=1.1", "0 0.5 inf; 0 2 inf; 1 0.5 2", "");
    let hole = all_pieces(&read(&two, "radius=1.1").unwrap()).pop().unwrap().remove(0);
    assert!(hole.terms.keys().eq(&[[1, 3], [1, 7], [3, 5], [5, 7]]));
    assert_fails(
        read(frame("Lattice=\"1 2\""), "radius=1"),
        ErrorKind::Parse,
        "line 2: the Lattice has 2",
    );
}
