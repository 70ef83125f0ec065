//! Properties of both routes on random zigzags.

use crate::common::*;
use std::collections::BTreeSet;
use zz::ErrorKind::{AlreadyPresent, HasCoface, MissingFace, NotPresent};
use zz::{Algorithm, Bar, Form, Module, Options, Zigzag};

fn bars(options: &Options, steps: &[Step]) -> Vec<Bar> {
    run(options, steps).bars().collect()
}

fn assert_routes_agree_and_pass(field: u32, steps: &[Step], seed: u64) {
    let results = [(Algorithm::Batch, false), (Algorithm::Wired, false), (Algorithm::Wired, true)]
        .map(|(route, boundary)| {
            run(&options(|o| (o.field, o.algorithm, o.boundary) = (field, route, boundary)), steps)
        });
    for barcode in &results {
        certify(barcode, steps, false)
            .unwrap_or_else(|error| panic!("seed {seed}, Z{field}: {error}"));
        assert!(
            barcode.bars().filter(|bar| bar.module == Module::Homology).eq(results[0].bars()),
            "seed {seed}"
        );
    }
    assert!(results[2].len() > results[1].len(), "seed {seed} has no boundary bars");
}

#[test]
fn routes_agree_and_pass_the_checker() {
    for seed in 0..450 {
        assert_routes_agree_and_pass(FIELDS[seed as usize % 3], &small_zigzag(seed / 3), seed);
    }
}

#[test]
fn so_they_do_when_columns_fill_in() {
    // Random triangles on a complete graph, near the threshold at which its cycles all bound.
    for (seed, field) in (0..).zip([2, 3, 5, 65521]) {
        let (mut rng, count) = (fastrand::Rng::with_seed(seed), 19);
        let graph = closure((0..count).flat_map(|u| (0..u).map(move |v| vec![v, u])));
        let (mut steps, mut held) = (steps_between(&Complex::new(), &graph), Vec::new());
        while steps.len() < 1100 {
            let triangle = random_simplex(&mut rng, count, 3);
            if triangle.len() == 3 && !held.contains(&triangle) {
                held.push(triangle.clone());
                steps.push((true, triangle));
            }
            if held.len() > 160 {
                steps.push((false, held.swap_remove(rng.usize(..held.len()))));
            }
        }
        assert_routes_agree_and_pass(field, &steps, seed);
    }
}

#[test]
fn so_they_do_round_a_few_hubs() {
    // Triangles share the hubs' edges like the pages of a book, and lose those edges last.
    for seed in 0..rounds(12) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut steps, mut held, mut pages) = (Vec::new(), Complex::new(), Vec::new());
        for _ in 0..150 {
            let (hub, rim) = (rng.u32(..3), rng.u32(3..40));
            pages.push(vec![hub, rim, rng.u32(rim + 1..41)]);
            pages.push(vec![0, 1, rim]);
            if pages.len() > 120 {
                pages.retain(|_| rng.u8(..4) > 0);
            }
            let next = closure(pages.iter().cloned());
            steps.extend(steps_between(&held, &next));
            held = next;
        }
        assert_routes_agree_and_pass(FIELDS[seed as usize % 3], &steps, seed);
    }
}

/// The cliques of a graph on a ring whose edges come and go, or in the end stay.
fn changing_cliques(seed: u64, top_dim: usize) -> Vec<Step> {
    let (mut rng, count) = (fastrand::Rng::with_seed(seed), 9 + seed as u32 % 4);
    let mut complex = closure((0..count).map(|vertex| vec![vertex]));
    let mut steps = steps_between(&Complex::new(), &complex);
    for round in 0..90 {
        let u = rng.u32(..count);
        let mut edge = vec![u, (u + rng.u32(1..5)) % count];
        edge.sort_unstable();
        let mut next = complex.clone();
        if !complex.contains(&edge) {
            next.insert(edge.clone());
            for size in 1..top_dim {
                for rest in complex.iter().filter(|rest| rest.len() == size) {
                    let clique = Vec::from_iter(BTreeSet::from_iter([&edge[..], rest].concat()));
                    if facets(&clique).iter().all(|facet| next.contains(facet)) {
                        next.insert(clique);
                    }
                }
            }
        } else if round < 30 * (seed % 4) && rng.bool() {
            next.retain(|simplex| !edge.iter().all(|vertex| simplex.contains(vertex)));
        }
        steps.extend(steps_between(&complex, &next));
        complex = next;
    }
    steps
}

#[test]
fn so_they_do_where_most_columns_vanish() {
    for seed in 0..rounds(60) {
        let (field, top_dim) = (FIELDS[seed as usize % 3], 2 + seed as usize / 3 % 2);
        let mut steps = changing_cliques(seed, top_dim);
        if seed % 5 == 0 {
            // A lone simplex above them makes the crowded dimension an inner one.
            let lone = closure([Vec::from_iter(100..102 + top_dim as u32)]);
            steps.extend(steps_between(&Complex::new(), &lone));
        }
        assert_routes_agree_and_pass(field, &steps, seed);
        let mut expected = intervals(&run(&options(|o| o.field = field), &steps));
        expected.retain(|bar| bar.0 < top_dim);
        for representatives in [false, true] {
            let lower = options(|o| {
                (o.field, o.max_dim) = (field, Some(top_dim - 1));
                (o.representatives, o.verify) = (representatives, representatives);
            });
            assert_eq!(intervals(&run(&lower, &steps)), expected, "seed {seed}");
        }
    }
}

/// While cliques only grow, the highest ones are in no table until something needs it.
#[test]
fn a_growing_complex_knows_all_its_simplices() {
    type Probe = fn(&mut Zigzag, &[u32]);
    let probes: [Probe; 5] = [
        |z, simplex| assert_fails(z.insert(simplex), AlreadyPresent, "already"),
        |z, simplex| assert_fails(z.delete(&simplex[1..]), HasCoface, "it is a face of"),
        |z, simplex| assert_fails(z.delete(&[&simplex[1..], &[99]].concat()), NotPresent, "not in"),
        |z, simplex| assert_fails(z.insert(&[simplex, &[99]].concat()), MissingFace, "99]"),
        |z, simplex| z.insert_with_faces(simplex).unwrap(),
    ];
    for seed in 0..rounds(200) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let steps = changing_cliques(4 * seed, 2 + seed as usize % 2);
        let highest = steps.iter().map(|step| step.1.len()).max().unwrap();
        let at_top = Vec::from_iter((0..steps.len()).filter(|&at| steps[at].1.len() == highest));
        let last = rng.usize(..at_top.len());
        let known = last.saturating_sub([0, 1, 2, rng.usize(..=last)][rng.usize(..4)]);
        let (before, after) = steps.split_at(at_top[last] + 1);

        let mut zigzag = Zigzag::new(&small()).unwrap();
        apply(&mut zigzag, before).unwrap();
        probes[seed as usize % 5](&mut zigzag, &steps[at_top[known]].1);
        apply(&mut zigzag, after).unwrap();
        let expected = run(&small(), &steps).to_bytes().unwrap();
        assert!(zigzag.finish().unwrap().to_bytes().unwrap() == expected, "seed {seed}");
    }
}

/// A ring that bounds at first, is open while the triangles of a complete graph come and go, and is then filled anew.
fn long_hole_in_a_crowd(seed: u64, changes: usize) -> Vec<Step> {
    let cone = |apex: u32| closure([[0, 20], [20, 21], [0, 21]].map(|[u, v]| vec![u, v, apex]));
    let edges = (0..7).flat_map(|u| (u + 1..7).map(move |v| vec![u, v]));
    let graph = closure(edges.chain([vec![0, 20], vec![20, 21], vec![0, 21]]));
    let first = Complex::from_iter(graph.union(&cone(30)).cloned());
    let mut steps = steps_between(&Complex::new(), &first);
    steps.extend(steps_between(&first, &graph));
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut complex = graph;
    for _ in 0..changes {
        let mut triangle = rng.choose_multiple(0..7, 3);
        triangle.sort_unstable();
        let mut next = complex.clone();
        if !next.remove(&triangle) {
            next.insert(triangle);
        }
        steps.extend(steps_between(&complex, &next));
        complex = next;
    }
    steps.extend(steps_between(&complex, &complex.union(&cone(31)).cloned().collect()));
    steps
}

#[test]
fn so_they_do_where_a_cycle_reaches_back_through_every_block_of_time() {
    for seed in 0..rounds(24) {
        let steps = long_hole_in_a_crowd(seed, 200 + seed as usize);
        assert_routes_agree_and_pass(FIELDS[seed as usize % 3], &steps, seed);
        let is_the_ring =
            |bar: &Bar| bar.dim == 1 && !bar.born_by_insertion && bar.death - bar.birth > 200;
        assert_eq!(
            bars(&small(), &steps).into_iter().filter(is_the_ring).count(),
            1,
            "seed {seed}"
        );
    }
}

/// Small labels are looked up in an array or packed into a word, and large ones are hashed.
#[test]
fn the_size_of_the_labels_changes_neither_bars_nor_refusals() {
    for seed in 0..rounds(60) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let least = [0, 1020, 1040, 4090, 65530, (1 << 21) - 5, u32::MAX - 40];
        let mut labels = Vec::from_iter((0..10).map(|k| least[rng.usize(..least.len())] + k));
        labels.sort_unstable();
        let route = options(|o| (o.algorithm, o.verify) = (ROUTES[seed as usize % 2], true));
        let [mut small, mut large] = [(); 2].map(|()| Zigzag::new(&route).unwrap());
        let mut made = Vec::new();
        for step in small_zigzag(seed) {
            // Nearly all of these are refused, and must leave no trace in the counts of cofaces.
            let stray = (rng.bool(), random_simplex(&mut rng, 10, 5));
            for (inserts, simplex) in [step, stray] {
                let renamed = simplex.iter().map(|&vertex| labels[vertex as usize]).collect();
                let step = [(inserts, simplex)];
                let outcome = apply(&mut small, &step).map_err(|error| error.kind());
                assert_eq!(apply(&mut large, &[(inserts, renamed)]).map_err(|e| e.kind()), outcome);
                made.extend(outcome.ok().and(step.into_iter().next()));
            }
        }
        let expected = bars(&Options::default(), &made);
        assert_eq!(Vec::from_iter(small.finish().unwrap().bars()), expected, "seed {seed}");
        assert_eq!(Vec::from_iter(large.finish().unwrap().bars()), expected, "seed {seed}");
    }
}

#[test]
fn so_they_do_on_long_sparse_graphs() {
    for (seed, field) in (0..).zip(FIELDS) {
        assert_routes_agree_and_pass(field, &random_zigzag(seed, 150, 2, 3000), seed);
    }
}

/// Edges that come and go among twelve vertices. Now and then one brings a triangle, which leaves with any of its edges.
fn network_with_few_triangles(seed: u64, length: usize) -> Vec<Step> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut complex = closure((0..12).map(|vertex| vec![vertex]));
    let mut steps = steps_between(&Complex::new(), &complex);
    while steps.len() < length {
        let size = if rng.u8(..8) == 0 { 3 } else { 2 };
        let mut simplex = rng.choose_multiple(0..12, size);
        simplex.sort_unstable();
        let mut next = complex.clone();
        match complex.contains(&simplex) {
            true => next.retain(|other| !simplex.iter().all(|vertex| other.contains(vertex))),
            false => next.extend(closure([simplex])),
        }
        steps.extend(steps_between(&complex, &next));
        complex = next;
    }
    steps
}

#[test]
fn so_they_do_on_networks_with_few_triangles() {
    for seed in 0..rounds(18) {
        let steps = network_with_few_triangles(seed, 400 + seed as usize);
        assert_routes_agree_and_pass(FIELDS[seed as usize % 3], &steps, seed);
    }
}

#[test]
fn options_only_leave_bars_out() {
    for seed in 0..240 {
        let (mut rng, steps) = (fastrand::Rng::with_seed(seed), small_zigzag(seed));
        let all = options(|o| {
            (o.field, o.algorithm) = (FIELDS[rng.usize(..3)], ROUTES[rng.usize(..2)]);
            o.boundary = o.algorithm == Algorithm::Wired && rng.bool();
        });
        let mut some = all.clone();
        (some.max_dim, some.min_length) =
            (rng.bool().then(|| rng.usize(..3)), f64::from(rng.u8(..3) * 4));
        some.representatives = rng.bool();
        some.verify = some.representatives && rng.bool();
        let mut expected = bars(&all, &steps);
        expected.retain(|bar| {
            bar.dim <= some.max_dim.unwrap_or(9)
                && (bar.death - bar.birth + 1) as f64 >= some.min_length
        });
        let barcode = run(&some, &steps);
        assert_eq!(Vec::from_iter(barcode.bars()), expected, "seed {seed}");
        if some.representatives {
            certify(&barcode, &steps, true).unwrap();
        }
    }
}

#[test]
fn the_three_ways_of_reading_agree() {
    for (seed, options) in (0..60).zip(verified_settings().collect::<Vec<_>>().iter().cycle()) {
        let barcode = run(options, &small_zigzag(seed));
        for (bar, whole) in all_pieces(&barcode).into_iter().enumerate() {
            let compact = pieces(barcode.representative(bar, Form::Compact));
            let mut sum = std::collections::BTreeMap::new();
            assert_eq!(compact.len(), whole.len());
            for (wire, piece) in compact.into_iter().zip(whole) {
                for (simplex, a) in wire.terms {
                    sum.entry(simplex).and_modify(|b| *b = (*b + a) % options.field).or_insert(a);
                }
                sum.retain(|_, a| *a != 0);
                assert_eq!((wire.first, wire.last, &sum), (piece.first, piece.last, &piece.terms));
                for index in [piece.first, piece.last] {
                    assert_eq!(pieces(barcode.cycle_at(bar, index)), std::slice::from_ref(&piece));
                }
            }
        }
    }
}

#[test]
fn results_do_not_depend_on_the_threads() {
    let steps = random_zigzag(5, 14, 5, 14_000);
    let on = |threads| {
        run(&options(|o| (o.threads, o.field) = (threads, 3)), &steps).to_bytes().unwrap()
    };
    assert!([2, 3, 0].map(on) == [(); 3].map(|()| on(1)));
}

#[test]
fn nor_do_they_where_blocks_of_time_are_searched_at_once() {
    for seed in 0..6 {
        let steps = long_hole_in_a_crowd(seed, 5000 + seed as usize);
        let on = |threads| run(&options(|o| o.threads = threads), &steps).to_bytes().unwrap();
        assert!(on(4) == on(1), "seed {seed}");
    }
}

#[test]
fn nor_do_they_where_the_blocks_of_down_are_reduced_at_once() {
    for seed in 0..rounds(9) {
        let field = FIELDS[seed as usize % 3];
        let steps = random_zigzag(seed, 12 + 3 * (seed % 4) as u32, 3 + seed as usize % 2, 4200);
        let on = |threads| run(&options(|o| (o.threads, o.field) = (threads, field)), &steps);
        let [one, shared @ ..] = [1, 2, 3, 5].map(|threads| on(threads).to_bytes().unwrap());
        assert!(shared.iter().all(|own| *own == one), "seed {seed}");
    }
}

#[test]
fn nor_do_they_where_only_threads_cut_the_edges_into_blocks() {
    for seed in 0..rounds(12) {
        let (field, steps) = (FIELDS[seed as usize % 3], network_with_few_triangles(seed, 4200));
        let on = |threads| run(&options(|o| (o.threads, o.field) = (threads, field)), &steps);
        assert!(on(2).to_bytes().unwrap() == on(1).to_bytes().unwrap(), "seed {seed}");
    }
}

#[test]
fn auto_catches_up_at_any_step() {
    for seed in 0..40 {
        let steps = small_zigzag(seed);
        let (before, after) = steps.split_at(steps.len() * (seed as usize % 5) / 4);
        let mut zigzag = Zigzag::new(&options(|o| o.verify = true)).unwrap();
        apply(&mut zigzag, before).unwrap();
        let alive = bars(&small(), before).into_iter().filter(|bar| bar.alive && bar.dim == 1);
        assert_eq!(zigzag.betti(1).unwrap(), alive.count());
        apply(&mut zigzag, after).unwrap();
        assert!(zigzag.finish().unwrap().bars().eq(bars(&small(), &steps)));
    }
}

#[test]
fn without_deletions_each_bar_has_one_cycle() {
    let complex =
        closure((0..40).map(|seed| random_simplex(&mut fastrand::Rng::with_seed(seed), 12, 4)));
    let barcode = run(&small(), &steps_between(&Complex::new(), &complex));
    assert!(barcode.len() > 30 && all_pieces(&barcode).iter().all(|pieces| pieces.len() == 1));
}

/// With nothing deleted, the columns above the reported dimensions are found to vanish without being reduced.
#[test]
fn a_growing_complex_has_the_same_low_bars_under_max_dim() {
    for seed in 0..rounds(120) {
        let (mut rng, mut complex, mut steps) =
            (fastrand::Rng::with_seed(seed), Complex::new(), Vec::new());
        let (vertices, max_dim) = (6 + seed as u32 % 11, 1 + seed as usize % 2);
        // Low dimensions come first more often, which makes many holes at a time.
        for k in 0..200 {
            let simplex =
                random_simplex(&mut rng, vertices, if k < seed % 4 * 40 { max_dim + 1 } else { 6 });
            let larger = &complex | &closure([simplex]);
            steps.extend(steps_between(&complex, &larger));
            complex = larger;
        }
        let field = FIELDS[seed as usize % 3];
        let mut expected = intervals(&run(&options(|o| o.field = field), &steps));
        expected.retain(|bar| bar.0 <= max_dim);
        let barcode = run(&options(|o| (o.field, o.max_dim) = (field, Some(max_dim))), &steps);
        assert_eq!(intervals(&barcode), expected, "seed {seed}");
        certify(&barcode, &steps, true).unwrap();
    }
}

#[test]
fn no_threshold_changes_a_bar() {
    for seed in 0..rounds(240) {
        let (mut rng, steps) = (fastrand::Rng::with_seed(seed), small_zigzag(seed));
        let mut extreme =
            options(|o| (o.field, o.verify, o.threads) = (FIELDS[seed as usize % 3], true, 3));
        let sizes = &mut extreme.thresholds;
        sizes.steps_for_threads = [1, 1 << 20][rng.usize(..2)];
        sizes.columns_per_vanishing = [0, 4, 1 << 20][rng.usize(..3)];
        sizes.work_before_search = [0, 1 << 20][rng.usize(..2)];
        sizes.cells_per_block = [1, 3, 1 << 20][rng.usize(..3)];
        sizes.most_work_per_cell = [0, 1 << 20][rng.usize(..2)];
        sizes.additions_before_shortcuts = [0, 2, usize::MAX][rng.usize(..3)];
        sizes.large_cycle = rng.usize(2..6);
        let usual = Options::default().field(extreme.field);
        assert_eq!(
            intervals(&run(&extreme, &steps)),
            intervals(&run(&usual, &steps)),
            "seed {seed}"
        );
    }
}
