//! Each builder against a brute-force construction, and on a shape whose answer is known.

use crate::common::*;
use crate::film::{Film, cliques, distance};
use crate::inputs::{JOINS, brute_force, joined};
use crate::shapes::glued_square;
use fastrand::Rng;
use std::f64::consts::TAU;
use zz::builders::{self, Clouds};
use zz::settings::Duration;
use zz::{ErrorKind, Intake, Join, Result};

fn random_values(rng: &mut Rng, count: usize) -> Vec<f64> {
    (0..count).map(|_| rng.f64()).collect()
}

fn ring(count: u32, radius: f64) -> Vec<f64> {
    (0..count)
        .map(|k| TAU * f64::from(k) / f64::from(count))
        .flat_map(|a| [radius * a.cos(), radius * a.sin()])
        .collect()
}

fn in_dim(dim: usize, barcode: Result<zz::Barcode>) -> Vec<(f64, f64)> {
    diagram(&barcode.unwrap())
        .into_iter()
        .filter(|bar| bar.0 == dim)
        .map(|bar| (bar.1, bar.2))
        .collect()
}

#[test]
fn rips_has_the_complexes_of_all_pairs() {
    for seed in 0..24 {
        let (mut rng, axes, top_dim) =
            (Rng::with_seed(seed), 1 + seed as usize % 4, seed as usize % 6);
        let frames = Vec::from_iter((0..4).map(|_| {
            let mut ids = Vec::from_iter((0..60).map(|k| 7 * k));
            rng.shuffle(&mut ids);
            ids.truncate(rng.usize(..45));
            ids
        }));
        let (ids, sizes) = (frames.concat(), Vec::from_iter(frames.iter().map(Vec::len)));
        let (coordinates, radius) =
            (random_values(&mut rng, ids.len() * axes), 0.13 * axes as f64 - 0.09);
        let clouds =
            Clouds { coordinates: &coordinates, axes, sizes: &sizes, ids: Some(&ids), times: None };
        let at = |frame: usize, id: u32| {
            let point = sizes[..frame].iter().sum::<usize>()
                + frames[frame].iter().position(|&other| other == id)?;
            Some(&coordinates[point * axes..][..axes])
        };
        let near = |a: Option<&[f64]>, b: Option<&[f64]>| {
            a.zip(b).is_some_and(|(a, b)| distance(a, b) <= radius)
        };
        let rips = Vec::from_iter(
            (0..4).map(|k| cliques(frames[k].clone(), top_dim, |u, v| near(at(k, u), at(k, v)))),
        );
        let mut through_unions = joined(&rips, true);
        for k in 0..3 {
            let hands_over =
                |u, v| at(k + 1, u).is_none() && at(k, v).is_none() && near(at(k, u), at(k + 1, v));
            let joined = |u, v| {
                near(at(k, u), at(k, v))
                    || near(at(k + 1, u), at(k + 1, v))
                    || hands_over(u, v)
                    || hands_over(v, u)
            };
            through_unions[2 * k + 1] = cliques(frames[k..k + 2].concat(), top_dim, joined);
        }
        for (join, expected) in [
            (Join::CountedUnion, through_unions),
            (Join::CountedIntersection, joined(&rips, false)),
        ] {
            let builder = |sink: &mut dyn Intake| {
                builders::rips(
                    sink,
                    &clouds,
                    &settings().radius(radius).top_dim(top_dim).join(join),
                )
            };
            assert!(
                Film::of(builder).into_iter().map(|frame| frame.1).eq(expected.clone()),
                "seed {seed}"
            );
            let all_dims = options(|o| o.max_dim = Some(top_dim));
            assert_eq!(
                intervals(&build(&all_dims, builder).unwrap()),
                brute_force(2, &expected, 1)
            );
        }
    }
}

#[test]
fn a_ring_that_grows_has_a_hole_until_it_breaks() {
    let frames = [0.2, 1.0, 1.5, 3.0].map(|radius| ring(12, radius)).concat();
    for options in verified_settings() {
        let times = Some(&[10.0, 20.0, 30.0, 40.0][..]);
        let moving = build(&options, |sink| {
            moving_rips(sink, &frames, [12, 2], times, settings().radius(0.8))
        });
        assert_eq!(in_dim(1, moving), [(20.0, 40.0)]);
        // As clouds of points that have nothing to do with each other, the two rings are 0.5 apart.
        let clouds = Clouds {
            coordinates: &frames[24..72],
            axes: 2,
            sizes: &[12, 12],
            ids: None,
            times: None,
        };
        assert_eq!(
            in_dim(
                1,
                build(&options, |sink| builders::rips(sink, &clouds, &settings().radius(0.9)))
            ),
            [(0.0, INF)]
        );
    }
}

#[test]
fn a_network_has_the_cliques_of_its_edges_at_each_time() {
    for seed in 0..30 {
        let (mut rng, top_dim, isolated) =
            (Rng::with_seed(seed), 1 + seed as usize % 5, seed % 2 == 0);
        let pairs = Vec::from_iter(
            (0..90).map(|_| [3 * rng.u32(..8), 3 * rng.u32(..8)]).filter(|pair| pair[0] != pair[1]),
        );
        let starts = Vec::from_iter(pairs.iter().map(|_| f64::from(rng.i8(-5..15))));
        let ends = Vec::from_iter(
            starts.iter().map(|start| start + [0.0, 1.0, 3.0, 7.0, INF][rng.usize(..5)]),
        );
        let builder = |sink: &mut dyn Intake| {
            builders::edge_intervals(
                sink,
                &pairs,
                &starts,
                &ends,
                &settings().isolated(isolated).top_dim(top_dim),
            )
        };
        let film = Film::of(builder);
        for time in (0..25).map(f64::from) {
            let edges = Vec::from_iter(
                (0..pairs.len()).filter(|&k| starts[k] <= time && time < ends[k]).map(|k| pairs[k]),
            );
            let vertices = if isolated { pairs.concat() } else { edges.concat() };
            let expected = cliques(vertices, top_dim, |u, v| {
                edges.contains(&[u, v]) || edges.contains(&[v, u])
            });
            assert_eq!(
                film.iter().rfind(|frame| frame.0 <= time).unwrap().1,
                expected,
                "seed {seed} at {time}"
            );
        }
        assert!(!build(&options(|o| o.verify = true), builder).unwrap().is_empty());
    }
}

#[test]
fn a_ring_of_contacts_lasts_while_each_is_renewed() {
    let pairs = [[0, 1], [1, 2], [2, 3], [3, 0], [1, 0]];
    for options in verified_settings() {
        let barcode = build(&options, |sink| {
            builders::contacts(
                sink,
                &pairs,
                &[0.0, 1.0, 2.0, 3.0, 5.0],
                &settings().window(Duration::plain(5.0)),
            )
        });
        assert_eq!(in_dim(1, barcode), [(3.0, 6.0)]);
    }
}

#[test]
fn oscillating_rips_has_the_bars_of_its_definition() {
    for seed in 0..12 {
        let (axes, [eta, rho]) = (2 + seed as usize % 2, [1.5, 2.4]);
        let coordinates = random_values(&mut Rng::with_seed(seed), 30 * axes);
        let between = |u: u32, v: u32| {
            distance(
                &coordinates[u as usize * axes..][..axes],
                &coordinates[v as usize * axes..][..axes],
            )
        };
        let (mut placed, mut gaps) = (vec![0], Vec::new());
        while placed.len() < 30 {
            let gap = |v: u32| placed.iter().map(|&u| between(u, v)).fold(INF, f64::min);
            let farthest = (0..30).max_by(|&u, &v| gap(u).total_cmp(&gap(v))).unwrap();
            gaps.push(gap(farthest));
            placed.push(farthest);
        }
        let rips = |count: usize, radius: f64| {
            cliques(placed[..count].to_vec(), 3, |u, v| between(u, v) <= radius)
        };
        let (mut complexes, last) = (Vec::new(), gaps.len() - 1);
        for (k, gap) in gaps.iter().enumerate() {
            complexes.extend([rips(k + 1, eta * gap), rips(k + 2, rho * gap)]);
        }
        complexes.push(rips(30, rho * gaps[last]));
        let in_time = |(dim, birth, death): (usize, u64, u64)| {
            (dim, gaps[birth as usize], gaps.get(death as usize + 1).map_or(INF, |&gap| gap))
        };
        let expected =
            sorted(brute_force(2, &complexes[2..], 2).into_iter().map(in_time).collect());
        let barcode = build(&options(|o| o.max_dim = Some(3)), |sink| {
            oscillating_rips(
                sink,
                &coordinates,
                axes,
                [eta, rho],
                settings().top_dim(3).to_zero(false),
            )
        });
        assert_eq!(diagram(&barcode.unwrap()), expected, "seed {seed}");
    }
}

#[test]
fn oscillating_rips_finds_one_circle_even_if_points_repeat() {
    let points = [ring(64, 1.0), ring(64, 1.0)].concat();
    for options in verified_settings() {
        let holes = in_dim(
            1,
            build(&options, |sink| oscillating_rips(sink, &points, 2, [2.2, 2.5], settings())),
        );
        // Until the points are dense enough, the circle comes and goes.
        assert!(holes.iter().all(|hole| hole.0 > 0.5 && hole.1 < INF), "{holes:?}");
        assert_eq!(holes.iter().filter(|hole| hole.1 < 0.5).count(), 1);
    }
}

/// Freudenthal's simplices of the cube at `corner`, one for each order of the strides.
fn cube(corner: u32, strides: &[u32]) -> Vec<Simplex> {
    let after = |k: usize| cube(corner + strides[k], &[&strides[..k], &strides[k + 1..]].concat());
    let tails = if strides.is_empty() {
        vec![vec![]]
    } else {
        (0..strides.len()).flat_map(after).collect()
    };
    tails.into_iter().map(|tail| [vec![corner], tail].concat()).collect()
}

/// The triangulation of the cubes of this shape that are `lit`.
fn triangulated(shape: &[usize], lit: impl Fn(usize) -> bool) -> Vec<Simplex> {
    let product =
        |axis: usize, more: usize| shape[axis..].iter().map(|side| side + more).product::<usize>();
    let strides = Vec::from_iter((0..shape.len()).map(|axis| product(axis + 1, 1) as u32));
    let corner = |k: usize| {
        (0..shape.len())
            .map(|axis| (k / product(axis + 1, 0) % shape[axis]) as u32 * strides[axis])
            .sum()
    };
    (0..product(0, 0)).filter(|&k| lit(k)).flat_map(|k| cube(corner(k), &strides)).collect()
}

#[test]
fn images_have_the_bars_of_their_triangulations() {
    let shapes: [&[usize]; 3] = [&[9], &[5, 6], &[3, 4, 3]];
    for (seed, options) in (0..).zip(verified_settings()) {
        for (shape, (join, unions, stride)) in
            shapes.into_iter().flat_map(|shape| JOINS.map(|join| (shape, join)))
        {
            let (mut rng, size) = (Rng::with_seed(seed), shape.iter().product());
            let pixels = Vec::from_iter((0..4 * size).map(|_| rng.u8(..2) * rng.u8(1..)));
            let frames = Vec::from_iter(
                pixels.chunks(size).map(|image| closure(triangulated(shape, |k| image[k] != 0))),
            );
            let barcode = build(&options, |sink| images(sink, &pixels, shape, None, join)).unwrap();
            assert_eq!(
                intervals(&barcode),
                brute_force(options.field, &joined(&frames, unions), stride)
            );
        }
    }
}

#[test]
fn a_missing_pixel_is_a_hole_with_its_four_sides() {
    let pixels = Vec::from_iter((0..27).map(|k| u8::from(k != 13)));
    let barcode =
        build(&small(), |sink| images(sink, &pixels, &[3, 3], None, Join::Union)).unwrap();
    assert_eq!(intervals(&barcode), [(0, 0, 2), (1, 1, 1)]);
    let sides = [(2, 3), (3, 2), (3, 4), (4, 3)].map(|(row, column)| vec![7 * row + column]);
    assert!(all_pieces(&barcode)[1][0].terms.keys().eq(&sides));
}

#[test]
fn a_band_has_the_simplices_whose_values_lie_in_it() {
    for (seed, cubes) in [&[7][..], &[4, 3], &[2, 3, 2]].into_iter().enumerate() {
        let (shape, mesh) =
            (Vec::from_iter(cubes.iter().map(|side| side + 1)), triangulated(cubes, |_| true));
        let mut rng = Rng::with_seed(seed as u64);
        let values =
            Vec::from_iter((0..shape.iter().product()).map(|_: usize| f64::from(rng.u8(..9))));
        let film =
            Film::of(|sink| builders::grid_levelset(sink, &values, &shape, &settings().width(4.0)));
        assert_eq!(
            film,
            Film::of(|sink| builders::mesh_levelset(sink, &mesh, &values, &settings().width(4.0)))
        );
        assert!(film.len() > 6);
        for (time, complex) in film {
            let in_band = |simplex: &Simplex| {
                simplex
                    .iter()
                    .all(|&v| time - 4.0 < values[v as usize] && values[v as usize] <= time)
            };
            assert_eq!(complex, closure(mesh.clone()).into_iter().filter(in_band).collect());
        }
    }
}

/// The barycentric subdivision of the part of a complex between two values that no vertex has. It
/// is the order complex of the simplices that meet that part.
fn preimage(complex: &Complex, values: &[f64], [low, high]: [f64; 2]) -> Complex {
    let all = Vec::from_iter(complex);
    let meets = |s: &Simplex| {
        s.iter().any(|&v| values[v as usize] < high) && s.iter().any(|&v| values[v as usize] > low)
    };
    let within =
        |a: u32, b: u32| all[a as usize].iter().all(|vertex| all[b as usize].contains(vertex));
    cliques((0..all.len() as u32).filter(|&k| meets(all[k as usize])), 9, |a, b| {
        within(a, b) || within(b, a)
    })
}

#[test]
fn exact_level_sets_have_the_bars_of_the_subdivided_preimages() {
    for (seed, options) in (0..).zip(verified_settings()) {
        let mut rng = Rng::with_seed(seed);
        let random = Vec::from_iter((0..22).map(|_| random_simplex(&mut rng, 12, 4)));
        for (mesh, grid) in [
            (random, None),
            (triangulated(&[2, 3], |_| true), Some(&[3, 4][..])),
            (triangulated(&[1, 2, 1], |_| true), Some(&[2, 3, 2])),
        ] {
            let (mut values, complex) =
                (Vec::from_iter((0..12).map(f64::from)), closure(mesh.clone()));
            rng.shuffle(&mut values);
            let ranges =
                (0..12).map(f64::from).flat_map(|v| [[v - 0.5, v + 0.5], [v + 0.5, v + 0.5]]);
            let complexes = Vec::from_iter(ranges.map(|range| preimage(&complex, &values, range)));
            // A bar that lives in slabs alone has no duration.
            let in_time = |(dim, birth, death): (usize, u64, u64)| {
                (dim, (birth / 2) as f64, death.div_ceil(2) as f64)
            };
            let expected = brute_force(options.field, &complexes, 1)
                .into_iter()
                .map(in_time)
                .filter(|bar| bar.1 < bar.2);
            let barcode = build(&options, |sink| match grid {
                Some(shape) => builders::grid_levelset(sink, &values, shape, &settings()),
                None => builders::mesh_levelset(sink, &mesh, &values, &settings()),
            });
            assert_eq!(diagram(&barcode.unwrap()), sorted(expected.collect()), "seed {seed}");
        }
    }
}

#[test]
fn the_height_of_a_torus_that_stands_upright() {
    let angle = |k: u32| TAU * f64::from(k) / 8.0;
    let heights = Vec::from_iter(
        (0..64).map(|v| (1000.0 * (2.0 + angle(v % 8).cos()) * angle(v / 8).cos()).round()),
    );
    for options in verified_settings() {
        let barcode = build(&options, |sink| {
            builders::mesh_levelset(sink, &glued_square(8, false), &heights, &settings())
        })
        .unwrap();
        assert_eq!(
            diagram(&barcode),
            [(0, -3e3, 3e3), (0, -1e3, 1e3), (1, -3e3, 3e3), (1, -1e3, 1e3)]
        );
        let is_closed = Vec::from_iter(
            barcode.bars().map(|bar| (bar.born_by_insertion, !bar.died_by_insertion)),
        );
        assert_eq!(is_closed, [(true, true), (false, false), (false, false), (true, true)]);
    }
}

#[test]
fn the_id_of_a_cut_names_its_simplex() {
    let first_cell = |barcode: Result<zz::Barcode>| {
        let mut cycle = barcode.unwrap().cycle_at_time(0, 0.5).unwrap();
        cycle.next_cycle().unwrap().unwrap().cells.to_vec()
    };
    let mesh = build(&small(), |sink| {
        builders::mesh_levelset(sink, &[&[1][..], &[1, 0]], &[0.0, 1.0], &settings())
    });
    assert_eq!(first_cell(mesh), [1 << 32 | 0b11 << 8 | 1]);
    let grid = build(&small(), |sink| {
        builders::grid_levelset(sink, &[3.0, 1.0, 0.0], &[1, 3], &settings())
    });
    assert_eq!(first_cell(grid), [1 << 32 | 0x10 << 8 | 1]);
}

#[test]
fn bad_data_is_refused_with_its_place() {
    use ErrorKind::*;
    let refuses = |builder: &dyn Fn(&mut dyn Intake) -> Result<()>, kind, words| {
        assert_fails(build(&small(), builder), kind, words)
    };
    refuses(
        &|s| moving_rips(s, &[0.0, f64::NAN], [1, 2], None, settings().radius(1.0)),
        InvalidArgument,
        "coordinate 1 is NaN",
    );
    refuses(
        &|s| moving_rips(s, &[0.0; 3], [2, 1], None, settings().radius(1.0)),
        InvalidArgument,
        "3 points",
    );
    refuses(
        &|s| moving_rips(s, &[0.0], [1, 1], None, settings().radius(-1.0)),
        InvalidArgument,
        "radius",
    );
    refuses(
        &|s| moving_rips(s, &[0.0; 3], [1, 1], Some(&[1.0, 3.0, 2.0]), settings().radius(1.0)),
        InvalidTime,
        "frame 2",
    );
    let twice =
        Clouds { coordinates: &[0.0, 1.0], axes: 1, sizes: &[2], ids: Some(&[5, 5]), times: None };
    refuses(
        &|s| builders::rips(s, &twice, &settings().radius(1.0)),
        RepeatedVertex,
        "frame 0: vertex 5",
    );
    refuses(
        &|s| {
            builders::contacts(
                s,
                &[[0, 1], [4, 4]],
                &[0.0; 2],
                &settings().window(Duration::plain(1.0)),
            )
        },
        RepeatedVertex,
        "edge 1",
    );
    refuses(
        &|s| builders::edge_intervals(s, &[[0, 1]], &[2.0], &[1.0], &settings()),
        InvalidTime,
        "edge 0",
    );
    refuses(
        &|s| oscillating_rips(s, &[0.0], 1, [3.0, 2.0], settings()),
        InvalidArgument,
        "eta <= rho",
    );
    refuses(&|s| images(s, &[1; 5], &[2, 2], None, Join::Union), InvalidArgument, "5 pixels");
    refuses(
        &|s| builders::mesh_levelset(s, &[[0, 2]], &[0.0; 2], &settings().width(1.0)),
        InvalidArgument,
        "simplex 0: vertex 2 has no value",
    );
    refuses(
        &|s| {
            s.insert(&[0])
                .and_then(|()| builders::grid_levelset(s, &[0.0], &[1], &settings().width(1.0)))
        },
        MixedInput,
        "nothing else",
    );
}
