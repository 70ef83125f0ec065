//! Tight cycles where the best ones are known: lattices, concave holes, components and graphs.

use crate::common::*;
use fastrand::Rng;
use std::collections::{BTreeMap, VecDeque};
use zz::builders;
use zz::settings::Duration;
use zz::{Algorithm, Barcode, Intake, Join, Options, Result};

const CUBIC: &[[f64; 3]] = &[[0.0; 3]];
const FACE_CENTRED: &[[f64; 3]] = &[[0.0; 3], [0.0, 0.5, 0.5], [0.5, 0.0, 0.5], [0.5, 0.5, 0.0]];

/// The atoms of `side` cells along each axis, in no order.
fn crystal(side: usize, cell: &[[f64; 3]]) -> Vec<f64> {
    let corners = (0..side.pow(3)).map(|k| [k / side / side, k / side % side, k % side]);
    let mut atoms = Vec::from_iter(corners.flat_map(|at| {
        cell.iter().map(move |atom| [0, 1, 2].map(|axis| at[axis] as f64 + atom[axis]))
    }));
    Rng::with_seed(1).shuffle(&mut atoms);
    atoms.concat()
}

/// The result with the option `tight`, and the loose one once it is saved and tightened. Thresholds are the true ones.
fn both_ways(
    change: impl Fn(&mut Options),
    builder: impl Fn(&mut dyn Intake) -> Result<()>,
) -> [Barcode; 2] {
    let mut options = Options::default();
    change(&mut options);
    let loose =
        Barcode::from_bytes(&build(&options, &builder).unwrap().to_bytes().unwrap()).unwrap();
    [build(&options.tight(true), &builder).unwrap(), loose.tighten(None).unwrap()]
}

/// How many of the cycles of one dimension at an index have each size.
fn sizes(barcode: &Barcode, dim: usize, index: u64) -> Vec<(usize, usize)> {
    let mut counts = BTreeMap::new();
    for (number, bar) in barcode.bars().enumerate() {
        if bar.dim == dim && (bar.birth..=bar.death).contains(&index) {
            assert!(barcode.is_tight(number).unwrap());
            *counts.entry(pieces(barcode.cycle_at(number, index))[0].terms.len()).or_default() += 1;
        }
    }
    counts.into_iter().collect()
}

#[test]
fn the_rings_of_shuffled_crystals_are_the_smallest() {
    let diamond =
        Vec::from_iter(FACE_CENTRED.iter().flat_map(|&atom| [atom, atom.map(|x| x + 0.25)]));
    // In a box, three loops go round it.
    let cases = [
        (14, CUBIC, 1.1, false, vec![(4, 4901)]),
        (15, CUBIC, 1.1, true, vec![(4, 6748), (15, 3)]),
        (8, &diamond[..], 0.5, true, vec![(6, 4094), (32, 3)]),
    ];
    for (field, (side, cell, radius, is_periodic, expected)) in FIELDS.into_iter().zip(cases) {
        let atoms = crystal(side, cell);
        let mut chosen = settings().radius(radius);
        if is_periodic {
            chosen = chosen.r#box(vec![side as f64]);
        }
        let builder = |sink: &mut dyn Intake| {
            moving_rips(sink, &atoms, [atoms.len() / 3, 3], None, chosen.clone())
        };
        for barcode in both_ways(|o| o.field = field, builder) {
            assert_eq!(sizes(&barcode, 1, 0), expected);
        }
    }
}

#[test]
fn so_are_those_of_a_crystal_that_loses_atoms_one_by_one() {
    // Each frame has another corner far away.
    let atoms = crystal(13, CUBIC);
    let moved = |corner: [f64; 3]| {
        atoms.chunks(3).flat_map(move |atom| if atom == corner { &[99.0; 3] } else { atom })
    };
    let frames = [[0.0; 3], [12.0; 3], [0.0, 12.0, 0.0]]
        .into_iter()
        .flat_map(moved)
        .copied()
        .collect::<Vec<_>>();
    let builder = |sink: &mut dyn Intake| {
        moving_rips(sink, &frames, [atoms.len() / 3, 3], None, settings().radius(1.1))
    };
    for barcode in both_ways(|_| (), builder) {
        assert!(
            (0..3).all(|frame| sizes(&barcode, 1, frame) == [(4, 3886)]),
            "{:?}",
            sizes(&barcode, 1, 1)
        );
    }
}

#[test]
fn the_voids_of_a_close_packing_are_octahedra() {
    let atoms = crystal(8, FACE_CENTRED);
    let builder = |sink: &mut dyn Intake| {
        moving_rips(sink, &atoms, [atoms.len() / 3, 3], None, settings().radius(0.8))
    };
    for barcode in both_ways(|o| (o.max_dim, o.field) = (Some(2), 3), builder) {
        assert_eq!(sizes(&barcode, 2, 0), [(8, 1372)]);
    }
}

fn picture(rows: &[&str]) -> Vec<u8> {
    rows.concat().bytes().map(|pixel| u8::from(pixel == b'#')).collect()
}

#[test]
fn a_concave_hole_or_void_gets_its_outline_on_every_route() {
    let bay =
        picture(&["#########", "#..###..#", "#..###..#", "#..###..#", "#.......#", "#########"]);
    let solid = [vec![1; 54], bay.clone(), vec![1; 54]].concat();
    // The hole has 19 pixels and 28 sides. Round both its arms, 22 would do.
    let cases = [
        (bay.clone(), vec![6, 9], 28),
        (bay.repeat(300), vec![6, 9], 28),
        (solid, vec![3, 6, 9], 2 * 19 + 28),
    ];
    let routes: [fn(&mut Options); 3] =
        [|_| (), |o| o.shrink = false, |o| o.algorithm = Algorithm::Wired];
    for ((pixels, shape, sides), route) in
        cases.iter().flat_map(|case| routes.map(|route| (case, route)))
    {
        for barcode in both_ways(route, |sink| images(sink, pixels, shape, None, Join::Union)) {
            assert_eq!(sizes(&barcode, shape.len() - 1, 0), [(*sides, 1)]);
        }
    }
}

#[test]
fn images_are_tightened_with_fewer_steps_than_frames_and_with_complexes_after_them() {
    for (shrink, more) in [(true, 0), (false, 0), (true, 2), (false, 2)] {
        let barcode =
            compute(&options(|o| (o.tight, o.verify, o.shrink) = (true, true, shrink)), |zigzag| {
                zigzag.feed(|sink| images(sink, &[0, 1, 0].repeat(5), &[3], None, Join::Union))?;
                (0..more).try_for_each(|_| zigzag.next_complex())
            });
        assert_eq!(intervals(&barcode.unwrap()), [(0, 0, 4 + more)]);
    }
}

#[test]
fn a_component_follows_the_nucleus_and_not_the_speck_that_it_sheds() {
    let frames = [
        picture(&["#.........", "...####...", "...####..."]),
        picture(&["###.......", "..#####...", "...####..."]),
        picture(&[".#........", "...####...", "...####..#"]),
        picture(&[".##.......", "...#####..", "...#######"]),
        picture(&[".........#", "...####...", "...####..."]),
    ];
    let pixels = frames.concat();
    for barcode in both_ways(|_| (), |sink| images(sink, &pixels, &[3, 10], None, Join::Union)) {
        let lasting =
            barcode.bars().position(|bar| (bar.dim, bar.birth, bar.alive) == (0, 0, true)).unwrap();
        for frame in 0..5 {
            let components = barcode.components(lasting, f64::from(frame)).unwrap();
            assert!(
                components.len() == 1 && components[0].contains(&14),
                "frame {frame}: {components:?}"
            );
        }
    }
}

#[test]
fn a_loop_among_contacts_is_the_shortest_that_lasts() {
    // Each contact joins an even person to an odd one, so there are no triangles.
    let mut rng = Rng::with_seed(3);
    let mut pairs = Vec::from_iter((0..120 * 120).map(|k| [2 * (k / 120), 2 * (k % 120) + 1]));
    rng.shuffle(&mut pairs);
    pairs.truncate(1500);
    let times = Vec::from_iter((0..1500).map(f64::from));
    let chosen = settings().window(Duration::plain(400.5));
    for barcode in
        both_ways(|o| o.field = 3, |sink| builders::contacts(sink, &pairs, &times, &chosen))
    {
        let holes = Vec::from_iter(barcode.bars().enumerate().filter(|bar| bar.1.dim == 1));
        assert!(holes.len() > 1000);
        for (number, bar) in holes {
            // The contacts from the one whose end ends the bar to the one that begins it.
            let (oldest, newest) = ((bar.death_time - 400.5) as usize, bar.birth_time as usize);
            let [from, to] = pairs[newest];
            let (mut distances, mut queue) = (BTreeMap::from([(from, 0)]), VecDeque::from([from]));
            while let Some(person) = queue.pop_front().filter(|_| !distances.contains_key(&to)) {
                for [u, v] in pairs[oldest..newest].iter().filter(|pair| pair.contains(&person)) {
                    if !distances.contains_key(&(u ^ v ^ person)) {
                        distances.insert(u ^ v ^ person, distances[&person] + 1);
                        queue.push_back(u ^ v ^ person);
                    }
                }
            }
            assert_eq!(
                pieces(barcode.cycle_at(number, bar.birth))[0].terms.len(),
                distances[&to] + 1,
                "{bar:?}"
            );
        }
    }
}
