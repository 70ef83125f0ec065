//! Results with cycles in some dimensions only, or with each bar's last cycle only.

use crate::common::*;
use crate::scenes::scene;
use std::sync::mpsc::channel;
use zz::{Algorithm, Barcode, Checker, Cycles, ErrorKind, Form, Options, Zigzag};

/// A piece's last index, and its vertices, cells and coefficients.
type Read = (u64, Vec<u32>, Vec<u64>, Vec<u32>);

/// The last index, and the sorted terms, of each piece.
fn read(mut cycles: Cycles) -> Vec<Read> {
    let mut all = Vec::new();
    while let Some(z) = cycles.next_cycle().unwrap() {
        all.push((z.last, z.vertices.to_vec(), z.cells.to_vec(), z.coefficients.to_vec()));
    }
    all
}

/// `chosen` has the last cycles of `whole`, in dimension 1 or else in all.
fn assert_last_cycles(chosen: &Barcode, whole: &Barcode, only_loops: bool) {
    assert!(chosen.bars().eq(whole.bars()));
    for (number, bar) in whole.bars().enumerate() {
        let own = read(chosen.representative(number, Form::Pieces).unwrap());
        if only_loops && bar.dim != 1 {
            assert!(own.is_empty());
            assert_fails(chosen.cycle_at(number, bar.birth), ErrorKind::Unavailable, "cycle_dims");
            continue;
        }
        let mut compact = chosen.representative(number, Form::Compact).unwrap();
        let piece = compact.next_cycle().unwrap().unwrap();
        let (index, time) = (piece.first, piece.start_time);
        assert!(compact.next_cycle().unwrap().is_none());
        assert_eq!(own, read(whole.cycle_at(number, index).unwrap()));
        assert_eq!(own, read(chosen.cycle_at(number, index).unwrap()));
        if whole.has_times() && !whole.is_sequence() {
            assert_eq!(own, read(whole.cycle_at_time(number, time).unwrap()));
        } else {
            assert_eq!(own[0].0, bar.death);
        }
        if index > bar.birth {
            assert_fails(
                chosen.cycle_at(number, bar.birth),
                ErrorKind::Unavailable,
                "last_cycle_only",
            );
        }
    }
}

#[test]
fn last_cycles_are_those_of_the_whole_representatives() {
    for seed in 0..rounds(240) {
        let (steps, mut rng) = (small_zigzag(seed), fastrand::Rng::with_seed(seed));
        let stamps = Vec::from_iter((0..steps.len()).map(|step| step == 0 || rng.u8(..4) == 0));
        let input = |zigzag: &mut Zigzag| {
            for (step, _) in (0u32..).zip(&steps) {
                match seed % 3 {
                    1 if stamps[step as usize] => zigzag.set_time(f64::from(step))?,
                    2 if stamps[step as usize] => zigzag.next_complex()?,
                    _ => {}
                }
                apply(zigzag, &steps[step as usize..][..1])?;
            }
            Ok(())
        };
        let mut all = options(|o| o.field = FIELDS[seed as usize / 3 % 3]);
        all.algorithm = [Algorithm::Wired, Algorithm::Batch][seed as usize / 9 % 2];
        // The two reclaim different cells, which above dimension 0 can make them choose different cycles.
        match seed / 18 % 2 {
            0 => all.thresholds.least_reclaimed = 1 << 20,
            _ => all.max_dim = Some(0),
        }
        let last = all.clone().last_cycle_only(true);
        let (whole, chosen) = (compute(&all, input).unwrap(), compute(&last, input).unwrap());
        assert_last_cycles(&chosen, &whole, false);
        assert_last_cycles(
            &Barcode::from_bytes(&chosen.to_bytes().unwrap()).unwrap(),
            &whole,
            false,
        );

        let streamed = |options: &Options| {
            let (sender, receiver) = channel();
            let callback = going_on(move |bar| sender.send(bar).unwrap());
            let wired = options.clone().algorithm(Algorithm::Wired);
            compute(&wired, |zigzag| zigzag.on_bar(false, callback).and_then(|()| input(zigzag)))
                .unwrap();
            Vec::from_iter(receiver)
        };
        for (own, whole) in streamed(&last).iter().zip(streamed(&all)) {
            assert_eq!(own.bar(0).unwrap(), whole.bar(0).unwrap());
            let last_piece = |barcode: &Barcode, index| read(barcode.cycle_at(0, index).unwrap());
            let index =
                own.representative(0, Form::Pieces).unwrap().next_cycle().unwrap().unwrap().first;
            assert_eq!(last_piece(own, index), last_piece(&whole, index));
        }
    }
}

#[test]
fn cycles_in_chosen_dimensions_pass_the_checker() {
    for seed in 0..rounds(120) {
        let (steps, dim) = (small_zigzag(seed), seed as usize / 2 % 3);
        let mut chosen =
            options(|o| o.field = FIELDS[seed as usize / 6 % 3]).cycle_dims([dim].into());
        chosen.algorithm = [Algorithm::Wired, Algorithm::Batch][seed as usize % 2];
        let barcode = Barcode::from_bytes(&run(&chosen, &steps).to_bytes().unwrap()).unwrap();
        let mut checker = Checker::new(chosen.field).unwrap();
        for (inserts, simplex) in &steps {
            if *inserts { checker.insert(simplex) } else { checker.delete(simplex) }.unwrap();
        }
        assert_fails(
            checker.add_barcode(&barcode),
            ErrorKind::Unavailable,
            "only some of its cycles",
        );
        for (number, bar) in barcode.bars().enumerate() {
            let mut pieces = barcode.representative(number, Form::Pieces).unwrap();
            if bar.dim == dim {
                checker.add_bar(bar.module, bar.dim, bar.birth, bar.death).unwrap();
            }
            while let Some(z) = pieces.next_cycle().unwrap() {
                assert_eq!(bar.dim, dim);
                checker.add_piece(z.first, z.last, z.vertices, z.coefficients).unwrap();
            }
        }
        checker.run(true).unwrap();
    }
}

#[test]
fn builders_keep_to_the_choice_shrunk_tight_or_verified() {
    for seed in 0..rounds(96) {
        let scene = scene(seed);
        let mut all = options(|o| o.max_dim = scene.max_dim);
        (all.tight, all.verify) = (seed / 8 % 3 == 1, seed / 8 % 3 == 2);
        let built = |options: &Options| build(options, |sink| (scene.builder)(sink)).unwrap();
        let chosen = built(&all.clone().last_cycle_only(true).cycle_dims([1].into()));
        assert_last_cycles(&chosen, &built(&all), true);
    }
}

#[test]
fn vertices_at_birth_are_those_of_each_first_cycle() {
    let steps = small_zigzag(3);
    let barcode = run(&small(), &steps);
    let expected = barcode.bars().zip(0..).flat_map(|(bar, number)| {
        let vertices = read(barcode.cycle_at(number as usize, bar.birth).unwrap()).remove(0).1;
        std::collections::BTreeSet::from_iter(vertices)
            .into_iter()
            .map(move |vertex| [number, vertex])
    });
    assert_eq!(barcode.vertices_at_birth().unwrap(), Vec::from_iter(expected));
    assert!(run(&small().cycle_dims([].into()), &steps).vertices_at_birth().unwrap().is_empty());
}
