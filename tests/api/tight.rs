//! Tight cycles: valid, no larger than loose ones, and the best on small shapes.

use crate::common::*;
use crate::scenes::scene;
use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use zz::{Algorithm, Bar, Barcode, ErrorKind, Form, Intake, Join, Options, Zigzag};

fn tight(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = options(|o| (o.tight, o.verify) = (true, true));
    change(&mut options);
    options
}

/// For each bar, the cells of its cycles summed over its indices.
fn totals(barcode: &Barcode) -> Vec<u64> {
    let total = |pieces: Vec<Piece>| {
        pieces.iter().map(|piece| piece.terms.len() as u64 * (piece.last - piece.first + 1)).sum()
    };
    all_pieces(barcode).into_iter().map(total).collect()
}

/// Returns the cells that were saved. Twins count together, and outlines are not held to this.
#[track_caller]
pub fn assert_no_larger(tight: &Barcode, loose: &Barcode, name: &str) -> u64 {
    assert!(tight.bars().eq(loose.bars()), "{name}");
    let is_outline = |bar: &Bar| {
        tight.has_frames() && tight.grid().is_some_and(|shape| shape.len() == bar.dim + 1)
    };
    let all = Vec::from_iter(tight.bars().zip(totals(tight).into_iter().zip(totals(loose))));
    let groups = all.chunk_by(|a, b| a.0 == b.0).filter(|twins| !is_outline(&twins[0].0));
    let saved = groups.map(|twins| {
        let saved: i64 =
            twins.iter().map(|(_, (tight, loose))| *loose as i64 - *tight as i64).sum();
        u64::try_from(saved).unwrap_or_else(|_| panic!("{name}: {:?} has grown", twins[0].0))
    });
    saved.sum()
}

#[test]
fn random_steps_pass_the_checker_and_do_not_grow() {
    let mut saved = 0;
    for seed in 0..rounds(150) {
        let steps =
            if seed % 10 == 0 { random_zigzag(seed, 12, 3, 700) } else { small_zigzag(seed) };
        let mut options = options(|o| {
            (o.field, o.algorithm) = (FIELDS[seed as usize % 3], ROUTES[seed as usize / 3 % 2])
        });
        options.boundary = options.algorithm == Algorithm::Wired && seed % 4 == 0;
        (options.min_length, options.max_dim) =
            if seed % 7 == 0 { (9.0, Some(1)) } else { (0.0, None) };
        let loose = run(&options, &steps);
        options.tight = true;
        let barcode = run(&options, &steps);
        certify(&barcode, &steps, seed % 7 == 0)
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        saved += assert_no_larger(&barcode, &loose, &format!("seed {seed}"));
        if seed % 5 == 0 {
            assert_readings_agree(&barcode);
        }
    }
    assert!(saved > 5000, "{saved}");
}

#[test]
fn so_do_sequences_with_any_steps_between_their_complexes() {
    for seed in 0..rounds(72) {
        let (steps, stride) = (random_zigzag(seed, 9, 4, 500), [1, 7, 90][seed as usize / 6 % 3]);
        let [barcode, loose] = [true, false].map(|is_tight| {
            let options = tight(|o| {
                (o.tight, o.field, o.algorithm) =
                    (is_tight, FIELDS[seed as usize % 3], ROUTES[seed as usize % 2])
            });
            let input = |zigzag: &mut Zigzag| {
                steps
                    .chunks(stride)
                    .try_for_each(|part| zigzag.next_complex().and_then(|()| apply(zigzag, part)))
            };
            compute(&options, input).unwrap_or_else(|error| panic!("seed {seed}: {error}"))
        });
        assert_no_larger(&barcode, &loose, &format!("seed {seed}"));
    }
}

#[test]
fn so_does_every_builder_shrunk_or_not() {
    for seed in 0..rounds(400) {
        let scene = scene(seed);
        let mut options =
            tight(|o| (o.max_dim, o.field) = (scene.max_dim, FIELDS[seed as usize / 8 % 3]));
        (options.shrink, options.min_length) =
            (seed / 8 % 5 > 1, [0.0, 2.0][seed as usize / 8 % 2]);
        options.algorithm = ROUTES[usize::from(seed / 8 % 5 == 0)];
        let built = |options: &Options| {
            build(options, &scene.builder).unwrap_or_else(|error| panic!("{}: {error}", scene.name))
        };
        let certified = built(&options);
        options.verify = false;
        let barcode = built(&options);
        assert_eq!(all_pieces(&barcode), all_pieces(&certified), "{}", scene.name);
        assert!((0..barcode.len()).all(|bar| barcode.is_tight(bar).unwrap()), "{}", scene.name);
        // Without frames, only level sets are shrunk if they are to be tight.
        options.shrink &= barcode.has_frames() || barcode.has_cells();
        options.tight = false;
        assert_no_larger(&barcode, &built(&options), &scene.name);
        assert_readings_agree(&barcode);
    }
}

#[test]
fn so_do_cycles_through_a_hub() {
    // Vertex 0 has over 200 edges at a time, and the edge from 0 to 1 over 150 triangles.
    let input = |zigzag: &mut Zigzag| {
        let mut rng = fastrand::Rng::with_seed(4);
        for round in 0..1500 {
            let (spoke, next) = (rng.u32(2..300), rng.u32(1..4));
            zigzag.insert_with_faces(&[0, 1, spoke])?;
            zigzag.insert_with_faces(&[spoke, spoke + next])?;
            if round > 500 && rng.u8(..4) == 0 {
                zigzag.delete_with_cofaces(&[rng.u32(..2), spoke])?;
                zigzag.delete_with_cofaces(&[spoke, spoke + next])?;
            }
        }
        Ok(())
    };
    for (route, field) in ROUTES.into_iter().zip([2, 3]) {
        let [barcode, loose] = [true, false].map(|is_tight| {
            let options = tight(|o| (o.tight, o.algorithm, o.field) = (is_tight, route, field));
            compute(&options, input).unwrap()
        });
        assert!(assert_no_larger(&barcode, &loose, "hub") > 0);
    }
}

#[test]
fn so_do_general_cells_with_any_coefficients() {
    for (seed, field) in (0..rounds(60)).zip([2, 5, 7].into_iter().cycle()) {
        // Each simplex is a cell, scaled by a unit of its own.
        let id = |simplex: &[u32]| simplex.iter().map(|vertex| 1 << vertex).sum::<u64>();
        let unit = |simplex: &[u32]| {
            if simplex.len() == 1 { 1 } else { 1 + (id(simplex) * 7 / 3 % (field - 1)) as i64 }
        };
        let inverse = |a: i64| (1..field as i64).find(|b| a * b % field as i64 == 1).unwrap();
        let input = |zigzag: &mut Zigzag| {
            zigzag.insert_cell(0, 1, &[])?;
            small_zigzag(seed).iter().try_for_each(|(inserts, simplex)| {
                let signed = facets(simplex).into_iter().zip([1, -1].into_iter().cycle());
                let boundary =
                    Vec::from_iter(signed.map(|(face, sign)| {
                        (id(&face), sign * unit(simplex) * inverse(unit(&face)))
                    }));
                if *inserts {
                    zigzag.insert_cell(id(simplex), simplex.len() - 1, &boundary)
                } else {
                    zigzag.delete_cell(id(simplex))
                }
            })
        };
        let [barcode, loose] = [true, false].map(|is_tight| {
            compute(&tight(|o| (o.tight, o.field) = (is_tight, field as u32)), input).unwrap()
        });
        assert_no_larger(&barcode, &loose, &format!("seed {seed}"));
    }
}

/// A chain over Z2, with a bit for each of some simplices.
fn bits<'a>(all: &[&Simplex], chain: impl IntoIterator<Item = &'a Simplex>) -> u64 {
    chain
        .into_iter()
        .map(|simplex| 1 << all.iter().position(|&other| other == simplex).unwrap())
        .sum()
}

/// The fewest cells of `cycle` plus any sum of `free`, by trying them all.
fn fewest_cells(cycle: u64, free: impl IntoIterator<Item = u64>) -> usize {
    let mut basis = Vec::new();
    for vector in free {
        let rest = basis.iter().fold(vector, |rest: u64, &other| rest.min(rest ^ other));
        basis.extend((rest != 0).then_some(rest));
    }
    let sums = (1..1u32 << basis.len()).scan(cycle, |sum, k| {
        *sum ^= basis[k.trailing_zeros() as usize];
        Some(*sum)
    });
    sums.chain([cycle]).map(|sum| sum.count_ones() as usize).min().unwrap()
}

/// A band of triangles between rings of these sizes, numbered ring by ring.
fn rings(sizes: &[u32]) -> Vec<Simplex> {
    let (mut triangles, mut start) = (Vec::new(), 0);
    for pair in sizes.windows(2) {
        let (own, next) = (|k: u32| start + k % pair[0], |k: u32| start + pair[0] + k % pair[1]);
        let (mut a, mut b) = (0, 0);
        while a < pair[0] || b < pair[1] {
            let is_own = (a + 1) * pair[1] <= (b + 1) * pair[0];
            triangles.push(vec![own(a), next(b), if is_own { own(a + 1) } else { next(b + 1) }]);
            (a, b) = (a + u32::from(is_own), b + u32::from(!is_own));
        }
        start += pair[0];
    }
    triangles
}

/// An octahedron with tetrahedra stacked on some of its faces.
fn bumpy_sphere() -> Vec<Simplex> {
    let faces = (0..8).map(|k| vec![k & 1, 2 + (k >> 1 & 1), 4 + (k >> 2)]);
    let bumps =
        [[0, 2, 4, 6], [1, 2, 4, 7], [2, 4, 6, 7], [0, 3, 5, 8], [0, 3, 8, 9], [1, 3, 4, 10]];
    faces.chain(bumps.map(Vec::from)).collect()
}

#[test]
fn one_hole_gets_the_exact_optimum() {
    let shapes =
        [(1, rings(&[7, 4])), (1, rings(&[5, 4, 5])), (1, rings(&[3, 4, 6])), (2, bumpy_sphere())];
    for (seed, (dim, shape)) in (0..48).zip(shapes.iter().cycle()) {
        // The order of the steps decides which loose cycle there is to start from.
        let (complex, mut rng) = (closure(shape.clone()), fastrand::Rng::with_seed(seed));
        let mut steps = steps_between(&Complex::new(), &complex);
        rng.shuffle(&mut steps);
        steps.sort_by_key(|step| step.1.len());
        let cells = Vec::from_iter(complex.iter().filter(|simplex| simplex.len() == dim + 1));
        let boundaries = complex
            .iter()
            .filter(|simplex| simplex.len() == dim + 2)
            .map(|simplex| bits(&cells, &facets(simplex)));
        let last_cycle = |options: &Options| {
            let barcode = run(options, &steps);
            let hole = barcode.bars().position(|bar| bar.dim == *dim && bar.alive).unwrap();
            pieces(barcode.cycle_at(hole, barcode.last_index())).remove(0).terms
        };
        let optimum = fewest_cells(bits(&cells, last_cycle(&small()).keys()), boundaries);
        for field in [2, 3] {
            assert_eq!(
                last_cycle(&tight(
                    |o| (o.field, o.algorithm) = (field, ROUTES[seed as usize / 4 % 2])
                ))
                .len(),
                optimum,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_bars_of_one_complex_are_a_minimum_basis() {
    for seed in 0..40 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let complex = closure((0..26).map(|k| random_simplex(&mut rng, 11, 2 + k % 2)));
        let edges = Vec::from_iter(complex.iter().filter(|simplex| simplex.len() == 2));
        let barcode =
            compute(&tight(|_| ()), |zigzag| zigzag.snapshot(&complex, None, &settings())).unwrap();
        let cycles =
            all_pieces(&barcode).into_iter().zip(barcode.bars()).filter(|bar| bar.1.dim == 1);
        let cycles = Vec::from_iter(cycles.map(|(pieces, _)| bits(&edges, pieces[0].terms.keys())));
        // A basis is a minimum one if no member can be exchanged for a smaller cycle.
        for &cycle in &cycles {
            let boundaries = complex
                .iter()
                .filter(|simplex| simplex.len() == 3)
                .map(|simplex| bits(&edges, &facets(simplex)));
            let others = cycles.iter().copied().filter(|&other| other != cycle);
            assert_eq!(
                cycle.count_ones() as usize,
                fewest_cells(cycle, boundaries.chain(others)),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn another_bar_is_added_only_where_the_orders_allow() {
    // A ring of seven gains a chord that cuts off a ring of four. Then an edge of one part goes.
    let ring =
        "i 0, i 1, i 2, i 3, i 4, i 5, i 6, i 0 1, i 1 2, i 2 3, i 3 4, i 4 5, i 5 6, i 0 6, i 0 3";
    for (sequel, size) in [("i 7", 4), ("d 4 5", 4), ("d 1 2", 5)] {
        for route in ROUTES {
            let barcode =
                run(&tight(|o| o.algorithm = route), &parse(&format!("{ring}, {sequel}")));
            let sizes = [14, 15].map(|birth| {
                let bar =
                    barcode.bars().position(|bar| (bar.dim, bar.birth) == (1, birth)).unwrap();
                pieces(barcode.cycle_at(bar, 15))[0].terms.len()
            });
            assert_eq!(sizes, [7, size], "{sequel}");
        }
    }
}

/// A hexagon whose corner 0 has a twin, vertex 6, at this distance from the centre.
fn hexagon(twin: f64) -> Vec<f64> {
    let corners = (0..6).map(|k| TAU * f64::from(k) / 6.0).flat_map(|a| [a.cos(), a.sin()]);
    corners.chain([twin, 0.0]).collect()
}

fn corners_of_hole(frames: &[Vec<f64>], shrink: bool) -> Vec<BTreeSet<u32>> {
    let builder = |sink: &mut dyn Intake| {
        moving_rips(sink, &frames.concat(), [7, 2], None, settings().radius(1.45))
    };
    let barcode = build(&tight(|o| (o.max_dim, o.shrink) = (Some(1), shrink)), builder).unwrap();
    assert_eq!(barcode.bars().filter(|bar| bar.dim == 1).count(), 1);
    let hole = pieces(barcode.representative(barcode.len() - 1, Form::Pieces));
    hole.iter().map(|piece| piece.terms.keys().flatten().copied().collect()).collect()
}

#[test]
fn geometry_breaks_ties() {
    for shrink in [true, false] {
        assert_eq!(corners_of_hole(&[hexagon(0.8)], shrink), [BTreeSet::from_iter(1..7)]);
        assert_eq!(corners_of_hole(&[hexagon(1.2)], shrink), [BTreeSet::from_iter(0..6)]);
    }
}

#[test]
fn a_cycle_that_is_as_good_stays() {
    // The twin crosses the corner again and again, and a ninth point makes each frame differ.
    let frames =
        (0..8).flat_map(|k| [hexagon([0.98, 1.02][k % 2]), vec![[2.2, 9.0][k % 2], 0.0]].concat());
    let frames = Vec::from_iter(frames);
    for shrink in [true, false] {
        let builder = |sink: &mut dyn Intake| {
            moving_rips(sink, &frames, [8, 2], None, settings().radius(1.45))
        };
        let barcode =
            build(&tight(|o| (o.max_dim, o.shrink) = (Some(1), shrink)), builder).unwrap();
        let hole = all_pieces(&barcode).pop().unwrap();
        assert_eq!((hole.len(), hole[0].first, hole[0].last, hole[0].terms.len()), (1, 0, 7, 6));
    }
}

#[test]
fn streamed_and_living_bars_are_valid_and_smaller() {
    let mut saved = 0;
    for seed in 0..rounds(60) {
        let (steps, field) = (random_zigzag(seed, 11, 4, 700), FIELDS[seed as usize % 3]);
        let [tight, loose] = [true, false].map(|tight| {
            let mut zigzag =
                Zigzag::new(&options(|o| (o.tight, o.field) = (tight, field))).unwrap();
            let (seen, mut checker) =
                (Arc::new(Mutex::new(Vec::<Barcode>::new())), checker(field, &steps));
            let all = seen.clone();
            zigzag
                .on_bar(seed % 2 == 0, going_on(move |bar| all.lock().unwrap().push(bar)))
                .unwrap();
            for (time, part) in steps.chunks(70).enumerate() {
                zigzag
                    .at_time((seed % 4 > 1).then_some(time as f64), |zigzag| apply(zigzag, part))
                    .unwrap();
                certify(&zigzag.living().unwrap(), &steps[..zigzag.steps() as usize], true)
                    .unwrap();
            }
            certify(&zigzag.finish().unwrap(), &steps, true).unwrap();
            let mut sizes = BTreeMap::new();
            for one in seen.lock().unwrap().iter() {
                let Bar { module, dim, birth, death, .. } = one.bar(0).unwrap();
                checker.add_bar(module, dim, birth, death).unwrap();
                for Piece { first, last, terms } in &all_pieces(one)[0] {
                    let vertices = Vec::from_iter(terms.keys().flatten().copied());
                    checker
                        .add_piece(
                            *first,
                            *last,
                            &vertices,
                            &Vec::from_iter(terms.values().copied()),
                        )
                        .unwrap();
                }
                sizes.insert(birth, totals(one)[0]);
            }
            checker.run(seed % 4 > 1).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            sizes
        });
        assert!(tight.keys().eq(loose.keys()));
        saved += tight
            .values()
            .zip(loose.values())
            .map(|(tight, loose)| *loose as i64 - *tight as i64)
            .sum::<i64>();
    }
    assert!(saved > 5000, "{saved}");
}

#[test]
fn a_stream_of_short_holes_fits_in_little_memory() {
    let mut zigzag =
        Zigzag::new(&options(|o| (o.tight, o.memory_cap) = (true, Some(400 << 10)))).unwrap();
    zigzag.on_bar(false, going_on(drop)).unwrap();
    let band = steps_between(&Complex::new(), &closure(rings(&[7, 4])));
    let undone = Vec::from_iter(band[1..].iter().rev().map(|step| (false, step.1.clone())));
    zigzag.at_time(Some(0.0), |zigzag| apply(zigzag, &band[..1])).unwrap();
    for time in 1..3000 {
        zigzag
            .at_time(Some(f64::from(time)), |zigzag| {
                apply(zigzag, if time % 2 == 1 { &band[1..] } else { &undone })
            })
            .unwrap();
    }
    assert!(zigzag.steps() > 100_000);
}

#[test]
fn tightening_that_is_stopped_can_be_done_again() {
    let steps = random_zigzag(4, 24, 3, 3000);
    let engine = |tight: bool, cap: Option<u64>| {
        let mut zigzag =
            Zigzag::new(&options(|o| (o.tight, o.memory_cap, o.threads) = (tight, cap, 1)))
                .unwrap();
        apply(&mut zigzag, &steps).map(|()| zigzag)
    };
    let expected = engine(true, None).unwrap().finish().unwrap().to_bytes().unwrap();
    // The smallest cap that the loose bars fit in is reached while they are tightened. An engine
    // that this had ended would say so the second time.
    let fits = |cap: &u64| engine(false, Some(*cap)).and_then(|mut zigzag| zigzag.finish()).is_ok();
    let mut capped = engine(true, (100..).map(|k| 1.1f64.powi(k) as u64).find(fits)).unwrap();
    assert_fails(capped.finish(), ErrorKind::MemoryCap, "cap was reached");
    assert_fails(capped.finish(), ErrorKind::MemoryCap, "cap was reached");

    // Reports come some time apart, so each try gets further than the last.
    let (mut zigzag, mut tries) = (engine(true, None).unwrap(), 0);
    let barcode = loop {
        let mut left = 0..1 << tries;
        zigzag
            .on_progress(move |_| {
                left.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()))
            })
            .unwrap();
        match zigzag.finish() {
            Ok(barcode) => break barcode,
            stopped => assert_fails(stopped, ErrorKind::Cancelled, "cancelled"),
        }
        tries += 1;
    };
    assert!(tries > 0 && barcode.to_bytes().unwrap() == expected);
}

#[test]
fn tight_needs_representatives() {
    let bare = options(|o| (o.tight, o.representatives) = (true, false));
    assert_fails(Zigzag::new(&bare), ErrorKind::Unavailable, "nothing to tighten");
}

#[test]
fn loops_that_touch_become_one() {
    // A ring is pinched at vertex 0 into two squares, with a triangle in each corner between them.
    // Its vertex 7 gives way to vertex 2 at the same time, so that its cycle must be found anew.
    let sides = Vec::from_iter([[3, 4], [4, 5], [5, 6], [1, 6]].map(Vec::from));
    let ring = [&sides[..], &[vec![1, 7], vec![3, 7]]].concat();
    let filled = [&sides[..], &[vec![1, 2, 7], vec![2, 3, 7]]].concat();
    let pinched = [&sides[..], &[vec![1, 2], vec![2, 3], vec![0, 3, 4], vec![0, 1, 6]]].concat();
    for field in FIELDS {
        let input = |zigzag: &mut Zigzag| {
            [&ring, &filled, &pinched]
                .into_iter()
                .try_for_each(|complex| zigzag.snapshot(complex, None, &settings()))
        };
        let barcode = compute(&tight(|o| o.field = field), input).unwrap();
        let sizes = [1, 2].map(|bar| pieces(barcode.cycle_at(bar, 2))[0].terms.len());
        assert_eq!(sizes, [6, 4]);
    }
}

/// Whether the representative of `other` may be added to that of `bar`.
fn may_be_added(other: &Bar, bar: &Bar) -> bool {
    let by_birth = other.birth == bar.birth
        || if other.birth < bar.birth { bar.born_by_insertion } else { !other.born_by_insertion };
    let by_death = other.death == bar.death
        || if other.death < bar.death { other.died_by_insertion } else { !bar.died_by_insertion };
    by_birth && by_death
}

#[test]
fn one_loop_around_several_holes_is_priced_at_its_size() {
    // Streets of a 5 x 5 town open and close. A block that gains a street is two holes, and the loop
    // around both is smaller than their two loops together.
    let across = (0..25).filter(|corner| corner % 5 < 4).map(|corner| vec![corner, corner + 1]);
    let streets = Vec::from_iter(across.chain((0..20).map(|corner| vec![corner, corner + 5])));
    let all = Vec::from_iter(&streets);
    let (mut found, mut best) = (0, 0);
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut is_open = Vec::from_iter(streets.iter().map(|_| rng.f64() < 0.8));
        let barcode = compute(&tight(|o| o.thresholds.many_holes = 100), |zigzag| {
            (0..6).try_for_each(|_| {
                for street in is_open.iter_mut() {
                    *street ^= rng.f64() < if *street { 0.05 } else { 0.3 };
                }
                let open = streets.iter().zip(&is_open).filter(|street| *street.1);
                zigzag.snapshot(
                    closure(open.map(|street| street.0.clone())),
                    None,
                    &settings().join(Join::CountedUnion),
                )
            })
        })
        .unwrap();
        let holes = Vec::from_iter(barcode.bars().enumerate().filter(|bar| bar.1.dim == 1));
        for (number, bar) in &holes {
            let cycles = |(number, other): (usize, &Bar)| {
                Vec::from_iter((bar.birth..=bar.death).map(|index| {
                    let at = || bits(&all, pieces(barcode.cycle_at(number, index))[0].terms.keys());
                    (other.birth..=other.death).contains(&index).then(at).unwrap_or(0)
                }))
            };
            let others =
                holes.iter().filter(|other| other.0 != *number && may_be_added(&other.1, bar));
            let mut others = Vec::from_iter(others.map(|other| cycles((other.0, &other.1))));
            others.retain(|other| other.iter().any(|&cycle| cycle != 0));
            let size = |cycles: &[u64]| cycles.iter().map(|cycle| cycle.count_ones()).sum::<u32>();
            let mut sum = cycles((*number, bar));
            let (own, mut least) = (size(&sum), size(&sum));
            for k in 1..1u32 << others.len().min(14) {
                sum.iter_mut().zip(&others[k.trailing_zeros() as usize]).for_each(|(a, b)| *a ^= b);
                least = least.min(size(&sum));
            }
            (found, best) = (found + own, best + least);
        }
    }
    assert_eq!(found, best);
}
