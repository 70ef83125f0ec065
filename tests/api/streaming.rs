//! Bars as they close, the live state, and memory that does not grow.

use crate::common::*;
use std::sync::mpsc::channel;
use zz::{Algorithm, ErrorKind, Options, Zigzag};

#[test]
fn the_callback_gets_each_bar_when_it_closes() {
    for seed in 0..60 {
        let steps = small_zigzag(seed);
        let options = options(|o| {
            (o.field, o.algorithm, o.boundary) =
                (FIELDS[seed as usize % 3], Algorithm::Wired, seed % 2 == 0)
        });
        let (mut zigzag, (sender, receiver)) = (Zigzag::new(&options).unwrap(), channel());
        zigzag.on_bar(seed % 4 == 0, going_on(move |bar| sender.send(bar).unwrap())).unwrap();
        let mut streamed = Vec::new();
        for (i, step) in (0..).zip(steps.chunks(1)) {
            apply(&mut zigzag, step).unwrap();
            streamed.extend(
                receiver.try_iter().inspect(|one| assert_eq!(one.bar(0).unwrap().death, i)),
            );
        }
        let (kept, whole) = (zigzag.finish().unwrap(), run(&options, &steps));
        assert_eq!(kept.len(), if seed % 4 == 0 { whole.len() } else { 0 });
        streamed.extend(receiver.try_iter());
        streamed.sort_by_key(|one| one.bar(0).map(|bar| (bar.module, bar.dim, bar.birth)).unwrap());
        assert!(streamed.iter().flat_map(|one| one.bars()).eq(whole.bars()));
        assert_eq!(Vec::from_iter(streamed.iter().flat_map(all_pieces)), all_pieces(&whole));
    }
}

#[test]
fn streamed_bars_keep_their_times_and_complexes() {
    for seed in 0..30 {
        let steps = small_zigzag(seed);
        let input = |zigzag: &mut Zigzag| {
            steps.chunks(3).zip(0..).try_for_each(|(part, k)| {
                zigzag.set_time(f64::from(k / 2))?;
                if seed % 2 == 0 { zigzag.next_complex() } else { Ok(()) }?;
                apply(zigzag, part)
            })
        };
        let (sender, receiver) = channel();
        let callback = move |one: zz::Barcode| {
            sender.send((one.bar(0).unwrap(), all_pieces(&one).remove(0))).unwrap()
        };
        compute(&small(), |zigzag| {
            zigzag.on_bar(false, going_on(callback)).and_then(|()| input(zigzag))
        })
        .unwrap();
        let whole = compute(&options(|o| o.algorithm = Algorithm::Wired), input).unwrap();
        let (streamed, expected) =
            (Vec::from_iter(receiver), Vec::from_iter(whole.bars().zip(all_pieces(&whole))));
        assert!(
            streamed.len() == expected.len() && expected.iter().all(|bar| streamed.contains(bar)),
            "seed {seed}"
        );
    }
}

#[test]
fn the_living_bars_are_those_of_the_filtration_so_far() {
    for seed in 0..30 {
        let (steps, options) =
            (small_zigzag(seed), options(|o| o.field = FIELDS[seed as usize % 3]));
        let mut zigzag = Zigzag::new(&options).unwrap();
        for part in steps.chunks(37) {
            apply(&mut zigzag, part).unwrap();
            let (living, so_far) = (zigzag.living().unwrap(), &steps[..zigzag.steps() as usize]);
            assert!(living.bars().eq(run(&options, so_far).bars().filter(|bar| bar.alive)));
            certify(&living, so_far, true).unwrap();
            for dim in 0..5 {
                assert_eq!(
                    zigzag.betti(dim).unwrap(),
                    living.bars().filter(|bar| bar.dim == dim).count()
                );
            }
        }
        assert_fails(
            zigzag.on_bar(true, going_on(drop)),
            ErrorKind::Unavailable,
            "before the wired route",
        );
        certify(&zigzag.finish().unwrap(), &steps, false).unwrap();
    }
}

#[test]
fn a_long_stream_fits_in_a_small_cap() {
    // A strip of triangles crawls along, and every vertex and every time is new.
    let crawl = |zigzag: &mut Zigzag| {
        (0..20_000).try_for_each(|v| {
            zigzag.set_time(f64::from(v))?;
            zigzag.insert_with_faces(&[v, v + 1, v + 2])?;
            v.checked_sub(20).map_or(Ok(()), |old| zigzag.delete_with_cofaces(&[old]))
        })
    };
    let capped = options(|o| (o.memory_cap, o.representatives) = (Some(1 << 20), false));
    let (sender, receiver) = channel();
    compute(&capped, |zigzag| {
        zigzag
            .on_bar(false, going_on(move |bar| sender.send(diagram(&bar)).unwrap()))
            .and_then(|()| crawl(zigzag))
    })
    .unwrap();
    assert_eq!(Vec::from_iter(receiver), [[(0, 0.0, INF)]]);
    assert_fails(compute(&capped, crawl), ErrorKind::MemoryCap, "memory cap");
}

#[test]
fn with_chosen_cycles_a_component_that_slides_on_for_ever_fits_in_a_small_cap() {
    let slide = |is_timed: bool, choose: fn(&mut Options)| {
        let mut capped = options(|o| o.memory_cap = Some(1 << 19));
        choose(&mut capped);
        compute(&capped, |zigzag| {
            zigzag.on_bar(false, going_on(drop))?;
            (0..30_000).try_for_each(|v| {
                zigzag.at_time(is_timed.then_some(f64::from(v)), |z| {
                    z.insert_with_faces(&[v, v + 1])
                })?;
                v.checked_sub(100).map_or(Ok(()), |old| zigzag.delete_with_cofaces(&[old]))
            })
        })
    };
    for is_timed in [false, true] {
        assert_fails(slide(is_timed, |_| {}), ErrorKind::MemoryCap, "memory cap");
        slide(is_timed, |o| o.last_cycle_only = true).unwrap();
        slide(is_timed, |o| o.cycle_dims = Some([1].into())).unwrap();
    }
}
