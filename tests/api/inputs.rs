//! Times, sequences of complexes, closures and general cells.

use crate::common::*;
use fastrand::Rng;
use std::collections::HashMap;
use zz::{Barcode, ErrorKind, Join, Options, Zigzag, builders};

fn each_setting(test: impl Fn(&mut Rng, &Options)) {
    for (k, options) in verified_settings().enumerate() {
        (0..12).for_each(|seed| test(&mut Rng::with_seed(100 * k as u64 + seed), &options));
    }
}

/// Asserts that each bar's cycle at each index is the one that `plain` has at `marks[index]`.
fn assert_restricts(coarse: &Barcode, plain: &Barcode, marks: &[u64]) {
    let cycles = |barcode: &Barcode, bar: usize, indices: &mut dyn Iterator<Item = u64>| {
        Vec::from_iter(indices.map(|index| pieces(barcode.cycle_at(bar, index)).remove(0).terms))
    };
    let mut expected = Vec::new();
    for (number, bar) in plain.bars().enumerate() {
        let inside = Vec::from_iter(
            (0..).zip(marks).filter(|(_, mark)| (bar.birth..=bar.death).contains(mark)),
        );
        if let (Some(first), Some(last)) = (inside.first(), inside.last()) {
            expected.push((
                bar.dim,
                first.0,
                last.0,
                cycles(plain, number, &mut inside.iter().map(|at| *at.1)),
            ));
        }
    }
    let found = coarse.bars().enumerate().map(|(k, bar)| {
        (bar.dim, bar.birth, bar.death, cycles(coarse, k, &mut (bar.birth..=bar.death)))
    });
    let mut found = Vec::from_iter(found);
    assert!(intervals(coarse).is_sorted());
    expected.sort();
    found.sort();
    assert_eq!(found, expected);
    for (bar, pieces) in coarse.bars().zip(all_pieces(coarse)) {
        assert!(pieces.iter().flat_map(|piece| piece.first..=piece.last).eq(bar.birth..=bar.death));
    }
}

#[test]
fn a_sequence_sees_the_cycles_of_its_steps_at_its_own_complexes() {
    each_setting(|rng, options| {
        let steps = small_zigzag(rng.u64(..1000));
        let mut marks = Vec::from_iter(
            (0..12).map(|_| rng.u64(..steps.len() as u64)).chain([steps.len() as u64]),
        );
        marks.push(marks[3]);
        marks.sort_unstable();
        let coarse = compute(options, |zigzag| {
            marks.iter().try_for_each(|&mark| {
                zigzag.next_complex()?;
                apply(zigzag, &steps[zigzag.steps() as usize..mark as usize])
            })
        });
        assert_restricts(&coarse.unwrap(), &run(options, &steps), &marks);
    });
}

/// The barcode of complexes that are nested in turn, by way of single steps.
pub fn brute_force(field: u32, complexes: &[Complex], stride: usize) -> Vec<(usize, u64, u64)> {
    let (mut steps, mut marks, mut before) = (Vec::new(), Vec::new(), &Complex::new());
    for complex in complexes {
        steps.extend(steps_between(before, complex));
        marks.push(steps.len() as u64);
        before = complex;
    }
    let marks = Vec::from_iter(marks.into_iter().step_by(stride));
    let restrict = |(dim, birth, death)| {
        let [from, to] =
            [birth, death + 1].map(|index| marks.partition_point(|&mark| mark < index) as u64);
        (from < to).then(|| (dim, from, to - 1))
    };
    let mut bars = Vec::from_iter(
        intervals(&run(&options(|o| o.field = field), &steps)).into_iter().filter_map(restrict),
    );
    bars.sort_unstable();
    bars
}

/// The snapshots with their joins between them.
pub fn joined(snapshots: &[Complex], unions: bool) -> Vec<Complex> {
    let join = |pair: &[Complex]| if unions { &pair[0] | &pair[1] } else { &pair[0] & &pair[1] };
    snapshots[..1]
        .iter()
        .cloned()
        .chain(snapshots.windows(2).flat_map(|pair| [join(pair), pair[1].clone()]))
        .collect()
}

pub const JOINS: [(Join, bool, usize); 4] = [
    (Join::Union, true, 2),
    (Join::Intersection, false, 2),
    (Join::CountedUnion, true, 1),
    (Join::CountedIntersection, false, 1),
];

#[test]
fn snapshots_agree_with_brute_force() {
    each_setting(|rng, options| {
        let maximal = Vec::from_iter(
            (0..6).map(|_| Vec::from_iter((0..rng.u8(..12)).map(|_| random_simplex(rng, 7, 3)))),
        );
        let snapshots = Vec::from_iter(maximal.iter().map(|simplices| closure(simplices.clone())));
        for (join, unions, stride) in JOINS {
            let complexes = joined(&snapshots, unions);
            let barcode = compute(options, |zigzag| {
                maximal.iter().try_for_each(|simplices| {
                    zigzag.snapshot(simplices, None, &settings().join(join))
                })
            });
            assert_eq!(
                intervals(&barcode.unwrap()),
                brute_force(options.field, &complexes, stride)
            );
            let nested = compute(options, |zigzag| {
                complexes.iter().try_for_each(|complex| {
                    zigzag.snapshot(complex, None, &settings().join(Join::Nested))
                })
            });
            assert_eq!(intervals(&nested.unwrap()), brute_force(options.field, &complexes, 1));
        }
    });
}

#[test]
fn a_counted_join_has_the_time_halfway() {
    let barcode = compute(&small(), |zigzag| {
        zigzag.snapshot([[0, 1], [1, 2]], Some(10.0), &settings().join(Join::CountedUnion))?;
        zigzag.snapshot([[0, 2], [1, 2]], Some(20.0), &settings().join(Join::CountedUnion))
    });
    assert_eq!(diagram(&barcode.unwrap()), [(0, 10.0, INF), (1, 15.0, 20.0)]);
}

#[test]
fn times_rising_or_falling_map_the_bars_and_the_cycles() {
    each_setting(|rng, options| {
        let (steps, way) = (small_zigzag(rng.u64(..1000)), if rng.bool() { 0.25 } else { -0.25 });
        let times = Vec::from_iter(steps.iter().scan(7.0, |time, _| {
            *time += way * f64::from(rng.u8(..3) / 2);
            Some(*time)
        }));
        let mut timed = options.clone();
        timed.min_length = f64::from(rng.u8(..3)) / 2.0;
        let at_times = |zigzag: &mut Zigzag| {
            steps
                .chunks(1)
                .zip(&times)
                .try_for_each(|(step, &time)| zigzag.at_time(Some(time), |z| apply(z, step)))
        };
        let barcode = compute(&timed, at_times).unwrap();
        let in_time = |(dim, birth, death): (usize, u64, u64)| {
            (dim, times[birth as usize - 1], times.get(death as usize).map_or(INF, |&t| t))
        };
        let expected = intervals(&run(options, &steps)).into_iter().map(in_time);
        let is_long =
            |bar: &(usize, f64, f64)| bar.1 != bar.2 && (bar.2 - bar.1).abs() >= timed.min_length;
        assert_eq!(diagram(&barcode), sorted(expected.filter(is_long).collect()));
        for (number, bar) in barcode.bars().enumerate() {
            for time in [0.0, 0.5, 1.0, 3.0, -1.0].map(|later| bar.birth_time + way * later) {
                let index = times.iter().filter(|&&t| (time - t) / way >= 0.0).count() as u64;
                if (bar.birth..=bar.death).contains(&index) {
                    assert_eq!(
                        pieces(barcode.cycle_at_time(number, time)),
                        pieces(barcode.cycle_at(number, index))
                    );
                } else {
                    assert_fails(
                        barcode.cycle_at_time(number, time),
                        ErrorKind::OutOfRange,
                        "outside the bar",
                    );
                }
            }
        }
    });
}

#[test]
fn faces_and_cofaces_come_and_go_with_their_simplex() {
    each_setting(|rng, options| {
        let (mut zigzag, mut complex, mut count) =
            (Zigzag::new(options).unwrap(), Complex::new(), 0);
        for _ in 0..60 {
            let (simplex, before) = (random_simplex(rng, 7, 4), complex.len());
            if complex.contains(&simplex) && rng.bool() {
                zigzag.delete_with_cofaces(&simplex).unwrap();
                complex.retain(|other| !simplex.iter().all(|vertex| other.contains(vertex)));
            } else {
                zigzag.insert_with_faces(&simplex).unwrap();
                complex.extend(closure([simplex]));
            }
            count += complex.len().abs_diff(before) as u64;
            assert_eq!(zigzag.steps(), count);
        }
        apply(&mut zigzag, &steps_between(&complex, &Complex::new())).unwrap();
        assert!(zigzag.finish().unwrap().bars().all(|bar| !bar.alive));
    });
}

#[test]
fn rescaled_cells_give_the_barcode_of_their_simplices() {
    each_setting(|rng, options| {
        let (steps, p) = (small_zigzag(rng.u64(..1000)), i64::from(options.field));
        // Each cell is its simplex times a unit, with an id that is used again.
        let mut cells = HashMap::new();
        let barcode = compute(options, |zigzag| {
            steps.iter().try_for_each(|(inserts, simplex)| {
                let (id, unit) = (
                    u64::MAX - cells.len() as u64,
                    if simplex.len() == 1 { 1 } else { rng.i64(1..p) },
                );
                let (id, unit, _) = *cells
                    .entry(simplex.clone())
                    .or_insert_with(|| (id, unit, (1..p).find(|x| x * unit % p == 1).unwrap()));
                let faces = facets(simplex).into_iter().zip([1, -1].into_iter().cycle());
                let boundary = Vec::from_iter(
                    faces.map(|(face, sign)| (cells[&face].0, sign * unit * cells[&face].2)),
                );
                if *inserts {
                    zigzag.insert_cell(id, simplex.len() - 1, &boundary)
                } else {
                    zigzag.delete_cell(id)
                }
            })
        });
        assert_eq!(intervals(&barcode.unwrap()), intervals(&run(options, &steps)));
    });
}

#[test]
fn a_disc_that_winds_three_times_around_a_loop() {
    for options in verified_settings() {
        let barcode = compute(&options, |zigzag| {
            zigzag.insert_cell(10, 0, &[])?;
            zigzag.insert_cell(11, 1, &[(10, 1), (10, -1)])?;
            zigzag.insert_cell(12, 2, &[(11, 3)])?;
            zigzag.delete_cell(12)
        });
        let expected: &[_] = if options.field == 3 {
            &[(0, 1, 4), (1, 2, 4), (2, 3, 3)]
        } else {
            &[(0, 1, 4), (1, 2, 2), (1, 4, 4)]
        };
        assert_eq!(intervals(barcode.as_ref().unwrap()), expected);
        assert!(all_pieces(&barcode.unwrap())[1][0].terms.keys().eq(&[vec![11]]));
    }
}

#[test]
fn lifetimes_put_insertions_first() {
    let simplices: [&[u32]; 6] = [&[0, 1], &[0], &[1], &[2], &[1, 2], &[3]];
    let times: [&[f64]; 6] =
        [&[1.0, 2.0], &[0.0], &[0.5, 2.0, 2.0, INF], &[2.0, 4.0], &[2.0, 3.0], &[1.0, 1.0]];
    for options in verified_settings() {
        let barcode =
            build(&options, |sink| builders::lifetimes(sink, &simplices, &times, &settings()))
                .unwrap();
        assert_eq!(diagram(&barcode), [(0, 0.0, INF), (0, 0.5, 1.0), (0, 2.0, INF), (0, 3.0, 4.0)]);
    }
    let refused = |times: [&[f64]; 2]| {
        build(&small(), |sink| builders::lifetimes(sink, &[&[0][..], &[0, 1]], &times, &settings()))
    };
    assert_fails(refused([&[0.0], &[1.0]]), ErrorKind::MissingFace, "simplex 1 at time 1");
    assert_fails(refused([&[2.0, 1.0], &[]]), ErrorKind::InvalidTime, "simplex 0");
}
