//! Shrunk filtrations against the true ones.

use crate::common::*;
use crate::scenes::{Scene, scene};
use std::ops::ControlFlow;
use zz::{Barcode, ErrorKind, Form, Intake, Join, Options, Zigzag, builders};

fn options_for(scene: &Scene, seed: u64, change: impl FnOnce(&mut Options)) -> Options {
    let mut options =
        options(|o| (o.max_dim, o.field) = (scene.max_dim, FIELDS[seed as usize / 8 % 3]));
    options.min_length = [0.0, 0.0, 2.0][seed as usize / 24 % 3];
    change(&mut options);
    options
}

fn fed(scene: &Scene, options: &Options) -> Zigzag {
    let mut zigzag = Zigzag::new(options).unwrap();
    zigzag.feed(|sink| (scene.builder)(sink)).unwrap();
    zigzag
}

#[test]
fn bars_stay_and_cycles_pass_the_checker() {
    let mut differing = [0; 8];
    for seed in 0..rounds(720) {
        let scene = scene(seed);
        let finished = |shrink: bool, verify: bool| {
            let options = options_for(&scene, seed, |o| (o.shrink, o.verify) = (shrink, verify));
            fed(&scene, &options).finish().unwrap_or_else(|error| panic!("{}: {error}", scene.name))
        };
        let (whole, shrunk, certified) =
            (finished(false, false), finished(true, false), finished(true, true));
        assert_eq!(facts(&shrunk), facts(&whole), "{}", scene.name);
        assert_eq!(all_pieces(&certified), all_pieces(&shrunk), "{}", scene.name);
        assert!(shrunk.bars().is_sorted_by_key(|bar| (bar.dim, bar.birth, bar.death)));
        differing[seed as usize % 8] +=
            usize::from(shrunk.to_bytes().unwrap() != whole.to_bytes().unwrap());

        let bare = fed(&scene, &options_for(&scene, seed, |o| o.representatives = false))
            .finish()
            .unwrap();
        assert!(bare.bars().eq(shrunk.bars()) && !bare.has_representatives());
    }
    // Or else a builder was never shrunk, and the comparison showed nothing.
    assert!(differing.iter().all(|&count| count > 30), "{differing:?}");
}

#[test]
fn all_ways_of_reading_and_saving_agree() {
    for seed in 0..rounds(240) {
        let scene = scene(seed);
        let barcode =
            fed(&scene, &options_for(&scene, seed, |o| o.keep_data = false)).finish().unwrap();
        assert_readings_agree(&barcode);
    }
}

#[test]
fn what_follows_a_builder_sees_the_true_complex() {
    type Sequel = fn(&mut Zigzag) -> zz::Result<String>;
    let sequels: [Sequel; 8] = [
        |z| z.insert(&[9999]).or_else(|_| z.insert_cell(u64::MAX, 0, &[])).map(|()| String::new()),
        |z| z.delete_with_cofaces(&[0]).or_else(|_| z.delete_cell(0)).map(|()| String::new()),
        |z| z.insert_with_faces(&[0, 3, 5]).map(|()| String::new()),
        |z| z.snapshot([[0, 3]], None, &settings()).map(|()| String::new()),
        |z| z.at_time(Some(1e6), |z| z.delete(&[9999])).map(|()| String::new()),
        |z| z.betti(0).map(|betti| betti.to_string()),
        |z| z.living().map(|living| format!("{:?}", all_pieces(&living))),
        |z| z.on_bar(true, going_on(drop)).map(|()| String::new()),
    ];
    for seed in 0..rounds(192) {
        let (scene, sequel) = (scene(seed), sequels[seed as usize / 8 % 8]);
        let [whole, shrunk] = [false, true].map(|shrink| {
            let mut zigzag = fed(
                &scene,
                &options_for(&scene, seed, |o| (o.shrink, o.verify) = (shrink, seed % 3 == 0)),
            );
            let (before, answer) =
                (zigzag.steps(), sequel(&mut zigzag).map_err(|error| error.to_string()));
            (before, answer, zigzag.steps(), zigzag.finish().unwrap().to_bytes().unwrap())
        });
        assert!(whole == shrunk, "{}", scene.name);
    }
}

#[test]
fn the_cut_off_dimension_and_the_wired_route_are_not_shrunk() {
    for seed in (0..64).filter(|seed| seed % 8 < 4) {
        let scene = scene(seed);
        let changes: [fn(&mut Options); 3] = [
            |o| o.max_dim = Some(9),
            |o| o.boundary = true,
            |o| o.algorithm = zz::Algorithm::Wired,
        ];
        for change in changes {
            let [whole, shrunk] = [false, true].map(|shrink| {
                let mut options = options_for(&scene, seed, change);
                options.shrink = shrink;
                fed(&scene, &options).finish().unwrap().to_bytes().unwrap()
            });
            assert!(whole == shrunk, "{}", scene.name);
        }
    }
}

#[test]
fn a_graph_alone_and_many_tiny_frames_are_not_shrunk() {
    let mut rng = fastrand::Rng::with_seed(5);
    let points = Vec::from_iter((0..6 * 40 * 2).map(|_| rng.f64()));
    let pixels = Vec::from_iter((0..1500 * 16).map(|_| u8::from(rng.bool())));
    let is_shrunk = |build: &dyn Fn(&mut dyn Intake) -> zz::Result<()>| {
        let [whole, shrunk] = [false, true].map(|shrink| {
            let mut zigzag =
                Zigzag::new(&options(|o| (o.max_dim, o.shrink) = (Some(0), shrink))).unwrap();
            zigzag.feed(build).unwrap();
            zigzag.finish().unwrap()
        });
        assert_eq!(facts(&shrunk), facts(&whole));
        whole.fingerprint() != shrunk.fingerprint()
    };
    for top_dim in [1, 2] {
        let rips = |sink: &mut dyn Intake| {
            moving_rips(sink, &points, [40, 2], None, settings().radius(0.3).top_dim(top_dim))
        };
        assert_eq!(is_shrunk(&rips), top_dim == 2);
    }
    for frames in [1500, 50] {
        let images = |sink: &mut dyn Intake| {
            images(sink, &pixels[..frames * 16], &[4, 4], None, Join::Union)
        };
        assert_eq!(is_shrunk(&images), frames == 50);
    }
}

#[test]
fn frames_of_pure_noise_are_shrunk_and_pass_the_checker() {
    for seed in 0..rounds(24) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let shape = [&[14, 15][..], &[5, 6, 5]][seed as usize % 2];
        let lit = [0.5, 0.7, 0.9][seed as usize / 2 % 3];
        let pixels = Vec::from_iter(
            (0..6 * shape.iter().product::<usize>()).map(|_| u8::from(rng.f64() < lit)),
        );
        let join = [Join::Union, Join::Intersection][seed as usize / 6 % 2];
        let [whole, shrunk] = [false, true].map(|shrink| {
            let options = options(|o| {
                (o.shrink, o.verify, o.field) = (shrink, true, FIELDS[seed as usize / 12 % 3])
            });
            build(&options, |sink| images(sink, &pixels, shape, None, join)).unwrap()
        });
        assert_eq!(facts(&shrunk), facts(&whole));
        assert!(shape.len() == 3 || shrunk.fingerprint() != whole.fingerprint());
    }
}

/// Points that swirl, images of waves and a field of waves, each large enough for threads.
fn large_scenes() -> [Scene; 3] {
    let wave = |k: usize, width: usize| {
        ((k % width) as f64 * 0.7).sin() * ((k / width) as f64 * 0.45 + k as f64 * 1e-3).cos()
    };
    let points = Vec::from_iter(
        (0..12 * 800)
            .map(|k| (f64::from(k % 800).powi(2) * 0.61 + f64::from(k / 800) * 0.02).sin()),
    );
    let (pixels, values) = (
        Vec::from_iter((0..12 * 2500).map(|k| u8::from(wave(k, 50) < 0.4))),
        Vec::from_iter((0..2500).map(|k| wave(k, 50))),
    );
    let builders: [crate::scenes::Builder; 3] = [
        Box::new(move |sink| moving_rips(sink, &points, [400, 2], None, settings().radius(0.2))),
        Box::new(move |sink| images(sink, &pixels, &[50, 50], None, Join::Union)),
        Box::new(move |sink| builders::grid_levelset(sink, &values, &[50, 50], &settings())),
    ];
    builders.map(|builder| Scene { name: String::new(), max_dim: Some(1), builder })
}

#[test]
fn results_do_not_depend_on_the_threads() {
    for (scene, tight) in large_scenes().iter().flat_map(|scene| [(scene, false), (scene, true)]) {
        let on = |threads| {
            fed(scene, &options_for(scene, 8, |o| (o.threads, o.tight) = (threads, tight)))
                .finish()
                .unwrap()
        };
        assert!(
            [2, 5].map(|threads| on(threads).to_bytes().unwrap())
                == [(); 2].map(|()| on(1).to_bytes().unwrap())
        );
    }
}

#[test]
fn a_cancelled_call_leaves_the_shrunk_filtration() {
    for scene in large_scenes() {
        let options = options_for(&scene, 0, |_| ());
        let (mut zigzag, expected) =
            (fed(&scene, &options), fed(&scene, &options).finish().unwrap());
        zigzag.on_progress(|_| ControlFlow::Break(())).unwrap();
        assert_fails(zigzag.next_complex(), ErrorKind::Cancelled, "cancelled");
        assert_fails(zigzag.finish(), ErrorKind::Cancelled, "cancelled");
        zigzag.on_progress(|_| ControlFlow::Continue(())).unwrap();
        assert!(zigzag.finish().unwrap().to_bytes().unwrap() == expected.to_bytes().unwrap());
    }
}

#[test]
fn any_cap_gives_the_right_result_or_the_status() {
    for (seed, tight) in (0..16).map(|seed| (seed, seed >= 8)) {
        let (scene, mut outcomes) = (scene(seed), [0; 2]);
        let capped = |cap| {
            build(
                &options_for(&scene, seed, |o| (o.memory_cap, o.tight) = (cap, tight)),
                &scene.builder,
            )
        };
        let expected = capped(None).unwrap().to_bytes().unwrap();
        for cap in (20..80).map(|k| 1.25f64.powi(k) as u64) {
            let outcome = capped(Some(cap));
            outcomes[usize::from(outcome.is_ok())] += 1;
            match outcome {
                Ok(barcode) => assert!(barcode.to_bytes().unwrap() == expected),
                failed => assert_fails(failed, ErrorKind::MemoryCap, "memory cap"),
            }
        }
        assert!(outcomes[0] > 0 && outcomes[1] > 0, "{}: {outcomes:?}", scene.name);
    }
}

#[test]
fn a_hole_that_stands_still_is_one_piece() {
    let frame = |number: usize| (0..36).map(move |k| u8::from(k != 7 && k != 30 + number % 6));
    let pixels = Vec::from_iter((0..9).flat_map(frame));
    let barcode: Barcode =
        build(&small(), |sink| images(sink, &pixels, &[6, 6], None, Join::Union)).unwrap();
    assert_eq!(intervals(&barcode), [(0, 0, 8), (1, 0, 8)]);
    let hole = pieces(barcode.representative(1, Form::Pieces));
    assert_eq!((hole.len(), hole[0].terms.len()), (1, 4));
}
