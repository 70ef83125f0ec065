//! Cycles as coordinates and components, before and after saving.

use crate::common::*;
use crate::film::Film;
use crate::scenes::scene;
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};
use zz::builders::{self, Clouds, Images, Pixels};
use zz::{Array, At, Barcode, Data, ErrorKind, Intake, Join, Page};

fn and_saved(barcode: Barcode) -> [Barcode; 2] {
    [Barcode::from_bytes(&barcode.to_bytes().unwrap()).unwrap(), barcode]
}

fn cells(array: &Array) -> impl Iterator<Item = Vec<&[f64]>> {
    array
        .values
        .chunks(array.shape[1] * array.shape[2])
        .map(|cell| cell.chunks(array.shape[2]).collect())
}

/// Whether each end of a segment, or each side of a polygon, occurs an even number of times.
fn is_closed(array: &Array) -> bool {
    let key = |place: &[f64]| Vec::from_iter(place.iter().map(|x| (x * 1e6).round() as i64));
    let mut counts = BTreeMap::new();
    for cell in cells(array) {
        for k in 0..cell.len() {
            let next = if cell.len() == 2 { k } else { (k + 1) % cell.len() };
            *counts.entry(BTreeSet::from([key(cell[k]), key(cell[next])])).or_insert(0) += 1;
        }
    }
    !counts.is_empty() && counts.values().all(|count| count % 2 == 0)
}

#[test]
fn every_cycle_is_a_closed_shape_and_survives_saving() {
    let mut checked = [0; 8];
    for seed in 0..rounds(320) {
        let scene = scene(seed);
        let options = options(|o| {
            (o.max_dim, o.shrink, o.tight) = (scene.max_dim, seed % 3 > 0, seed % 5 == 0)
        });
        let [saved, barcode] = and_saved(build(&options, &scene.builder).unwrap());
        assert_eq!(
            saved.page(&Page::default()).unwrap(),
            barcode.page(&Page::default()).unwrap(),
            "{}",
            scene.name
        );
        for (number, bar) in barcode.bars().enumerate().filter(|_| barcode.axes().is_some()) {
            for time in barcode.moments(number, 3).unwrap() {
                let shapes = barcode.geometry(number, At::Time(time)).unwrap();
                assert_eq!(shapes, saved.geometry(number, At::Time(time)).unwrap());
                // A level through a vertex squashes some cells.
                let is_flat = !barcode.has_frames() && barcode.has_cells() && time.fract() == 0.0;
                if (1..3).contains(&bar.dim) && !is_flat {
                    assert!(is_closed(&shapes), "{} at {time}", scene.name);
                    checked[seed as usize % 8] += 1;
                }
            }
        }
    }
    assert!([0, 1, 3, 4, 6].iter().all(|&kind| checked[kind] > 10), "{checked:?}");
}

#[test]
fn points_are_where_their_frame_has_them_even_if_no_edge_changes() {
    let frames = [0.0, 10.0, 20.0].map(|x| [x, 0.0, x + 1.0, 0.0, x + 1.0, 1.0, x, 1.0]).concat();
    for (join, last) in [(Join::Union, 2), (Join::CountedUnion, 4)] {
        let builder = |sink: &mut dyn Intake| {
            moving_rips(
                sink,
                &frames,
                [4, 2],
                Some(&[9.0, 7.0, 1.0]),
                settings().radius(1.1).join(join),
            )
        };
        for barcode in and_saved(build(&options(|o| o.max_dim = Some(1)), builder).unwrap()) {
            let left = |at| barcode.geometry(1, at).unwrap().values[0];
            assert_eq!(
                [At::Time(8.0), At::Time(7.0), At::Index(last)].map(left),
                [0.0, 10.0, 20.0]
            );
            assert_eq!(barcode.data(Data::Points, 7.0).unwrap().values, frames[8..16]);
            assert_eq!(barcode.data(Data::Edges, 7.0).unwrap().shape, [4, 2, 2]);
            assert_eq!(barcode.moments(1, 2).unwrap(), [9.0, 1.0]);
        }
    }
}

#[test]
fn the_middle_of_a_pixel_has_whole_coordinates() {
    let pixels = [1, 1, 1, 1, 1, 1, 0, 1, 1, 1, 1, 1];
    for (by_sides, reach) in [(false, 0.5), (true, 1.0)] {
        let rule = settings().connectivity(if by_sides { 4 } else { 8 });
        let builder = |sink: &mut dyn Intake| {
            builders::images(
                sink,
                &Images { pixels: Pixels::U8(&pixels), shape: &[3, 4], times: None },
                &rule,
            )
        };
        for barcode in and_saved(build(&options(|o| o.tight = true), builder).unwrap()) {
            let hole = barcode.geometry(1, At::Index(0)).unwrap();
            assert!(
                cells(&hole)
                    .flatten()
                    .all(|at| (at[0] - 1.0).abs().max((at[1] - 2.0).abs()) == reach)
            );
            assert_eq!(barcode.data(Data::Grid, 0.0).unwrap().values, pixels.map(f64::from));
        }
    }
}

#[test]
fn a_level_set_lies_at_its_level() {
    let mut rng = Rng::with_seed(4);
    let (heights, mesh) =
        (Vec::from_iter((0..75).map(|_| rng.f64())), crate::shapes::glued_square(5, false));
    let values = Vec::from_iter(heights.chunks(3).map(|place| place[2]));
    let on_mesh = compute(&small(), |zigzag| {
        zigzag.feed(|sink| builders::mesh_levelset(sink, &mesh, &values, &settings()))?;
        zigzag.set_positions(&Clouds {
            coordinates: &heights,
            axes: 3,
            sizes: &[25],
            ids: None,
            times: None,
        })
    });
    // The level sets of a sum of absolute values are flat where the grid has its cells.
    let distance = |at: &[f64]| (at[0] - 3.0).abs() + (at[1] - 4.0).abs() + (at[2] - 3.0).abs();
    let field = Vec::from_iter(
        (0..7 * 9 * 7).map(|k| distance(&[k / 63, k / 7 % 9, k % 7].map(f64::from))),
    );
    let on_grid =
        build(&small(), |sink| builders::grid_levelset(sink, &field, &[7, 9, 7], &settings()));
    type Level<'a> = &'a dyn Fn(&[f64]) -> f64;
    for (barcode, level) in [(on_mesh, (&|at: &[f64]| at[2]) as Level), (on_grid, &distance)] {
        for barcode in and_saved(barcode.unwrap()) {
            assert!(barcode.bars().any(|bar| bar.dim > 0));
            for bar in 0..barcode.len() {
                let time = barcode.moments(bar, 4).unwrap()[0];
                let shapes = barcode.geometry(bar, At::Time(time)).unwrap();
                assert!(cells(&shapes).flatten().all(|at| (level(at) - time).abs() < 1e-9));
            }
        }
    }
}

/// The vertices that can be reached from one.
fn reached(from: u32, joined: impl Fn(u32) -> Vec<u32>) -> Vec<u32> {
    let (mut found, mut pending) = (BTreeSet::new(), vec![from]);
    while let Some(vertex) = pending.pop() {
        if found.insert(vertex) {
            pending.extend(joined(vertex));
        }
    }
    found.into_iter().collect()
}

#[test]
fn components_are_those_of_the_true_complex() {
    for seed in (0..rounds(160)).filter(|seed| seed % 8 < 4) {
        let scene = scene(seed);
        let options = options(|o| (o.max_dim, o.shrink) = (scene.max_dim, seed % 3 > 0));
        let (film, [saved, barcode]) =
            (Film::of(&scene.builder), and_saved(build(&options, &scene.builder).unwrap()));
        // A film has one complex for each time, or for each index where there are no times.
        for (number, _) in barcode
            .bars()
            .enumerate()
            .filter(|(_, bar)| bar.dim == 0 && barcode.has_times() != barcode.is_sequence())
        {
            for time in barcode.moments(number, 2).unwrap() {
                let is_past =
                    |own: f64| if barcode.times_fall() { own >= time } else { own <= time };
                let complex = if barcode.has_times() {
                    &film.iter().rfind(|frame| is_past(frame.0)).unwrap().1
                } else {
                    &film[time as usize].1
                };
                let joined = |vertex| {
                    complex
                        .iter()
                        .filter(|simplex| simplex.contains(&vertex))
                        .flatten()
                        .copied()
                        .collect()
                };
                let cycle = pieces(barcode.cycle_at_time(number, time)).remove(0).terms;
                let expected =
                    BTreeSet::from_iter(cycle.keys().map(|vertex| reached(vertex[0], joined)));
                let found = barcode.components(number, time).unwrap();
                assert!(
                    found.is_sorted_by_key(Vec::len)
                        && found == saved.components(number, time).unwrap()
                );
                assert_eq!(BTreeSet::from_iter(found), expected, "{} at {time}", scene.name);
            }
        }
    }
}

#[test]
fn components_of_images_and_of_steps() {
    let pixels = [1, 0, 0, 1, 0, 1, 0, 1];
    for (by_sides, expected) in
        [(false, vec![vec![0, 5], vec![3, 7]]), (true, vec![vec![0], vec![3, 7], vec![5]])]
    {
        let rule = settings().connectivity(if by_sides { 4 } else { 8 });
        let barcode = build(&small(), |sink| {
            builders::images(
                sink,
                &Images { pixels: Pixels::U8(&pixels), shape: &[2, 4], times: None },
                &rule,
            )
        })
        .unwrap();
        let all = BTreeSet::from_iter(
            (0..barcode.len()).flat_map(|bar| barcode.components(bar, 0.0).unwrap()),
        );
        assert_eq!(Vec::from_iter(all), expected);
    }
    let barcode = run(&small(), &example());
    assert_eq!(barcode.components(2, 4.0).unwrap(), [vec![2], vec![0, 1]]);
    assert_fails(barcode.components(4, 6.0), ErrorKind::InvalidArgument, "dimension 1");
    assert_fails(barcode.geometry(4, At::Index(6)), ErrorKind::Unavailable, "give positions");
    assert_fails(
        run(&options(|o| o.algorithm = ROUTES[1]), &example()).components(2, 4.0),
        ErrorKind::Unavailable,
        "batch route",
    );
}

#[test]
fn files_keep_their_own_coordinates() {
    let earth = read("time,id,lon,lat\n0,kit,10.5,50\n", "radius=1").unwrap();
    assert_eq!(earth.geometry(0, At::Index(0)).unwrap().values, [10.5, 50.0]);
    let mesh = read("OFF\n3 1 0\n0 0 0\n4 0 2\n4 0 2\n3 0 1 2\n", "").unwrap();
    assert_eq!(mesh.geometry(0, At::Time(0.5)).unwrap().values, [1.0, 0.0, 0.5]);
}

/// The file must never be written anew: it stands for what users have stored.
#[test]
fn format_version_3_opens() {
    let bytes = include_bytes!("../data/result-v3.bin");
    let barcode = Barcode::from_bytes(bytes).unwrap();
    assert_eq!(
        (bytes[4], barcode.label(1), barcode.components(0, 5.0).unwrap()),
        (3, Some("b"), vec![vec![0, 1, 2, 3]])
    );
    assert_eq!(barcode.geometry(1, At::Time(7.0)).unwrap().values[..4], [2.0, 0.0, 3.0, 0.0]);
}
