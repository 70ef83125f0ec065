//! However a call is stopped, no bar is lost or delivered twice, and a refused call leaves nothing.

use crate::common::*;
use crate::scenes::scene;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;
use zz::formats::Source;
use zz::{Algorithm, Barcode, ErrorKind, Intake, Join, Options, Result, Zigzag, builders};

type Input<'a> = dyn Fn(&mut dyn Intake) -> Result<()> + 'a;

/// An engine whose callback stops the work at every `period`th bar, and the bars that it gets.
fn stopping(options: &Options, keep: bool, period: usize) -> (Zigzag, Receiver<Barcode>) {
    let (mut zigzag, (sender, receiver)) = (Zigzag::new(options).unwrap(), channel());
    let mut count = 0;
    let callback = move |bar| {
        sender.send(bar).unwrap();
        count += 1;
        if count % period == 0 { Break(()) } else { Continue(()) }
    };
    zigzag.on_bar(keep, callback).unwrap();
    (zigzag, receiver)
}

/// Makes a call again for as long as it is stopped. Returns its value, and how often that was.
#[track_caller]
fn persist<T>(mut call: impl FnMut() -> Result<T>) -> (T, usize) {
    for stops in 0..100_000 {
        match call() {
            Err(error) if error.kind() == ErrorKind::Cancelled => {}
            outcome => return (outcome.unwrap(), stops),
        }
    }
    panic!("the call makes no progress")
}

fn saved(bars: impl IntoIterator<Item = Barcode>) -> Vec<Vec<u8>> {
    bars.into_iter().map(|bar| bar.to_bytes().unwrap()).collect()
}

/// Gives the same input with and without stops, and returns the number of those before the finish.
#[track_caller]
fn assert_stops_change_nothing(
    options: &Options,
    period: usize,
    input: impl Fn(&mut Zigzag) -> usize,
) -> usize {
    let [whole, stopped] = [usize::MAX, period].map(|period| {
        let (mut zigzag, bars) = stopping(options, true, period);
        let stops = input(&mut zigzag);
        let (kept, _) = persist(|| zigzag.finish());
        (saved(bars.try_iter()), kept.to_bytes().unwrap(), stops)
    });
    assert!(stopped.0 == whole.0 && stopped.1 == whole.1 && whole.2 == 0);
    stopped.2
}

#[test]
fn a_bar_callback_stops_the_work_after_its_step() {
    let steps = example();
    let (mut zigzag, bars) = stopping(&small(), false, 1);
    for (made, bar) in [(4, (0, 2, 3)), (5, (0, 3, 4)), (7, (1, 6, 6)), (9, (1, 8, 8))] {
        let rest = &steps[zigzag.steps() as usize..];
        assert_fails(apply(&mut zigzag, rest), ErrorKind::Cancelled, "cancelled");
        let delivered = Vec::from_iter(bars.try_iter().flat_map(|one| intervals(&one)));
        assert_eq!((zigzag.steps(), delivered), (made, vec![bar]));
    }
    apply(&mut zigzag, &steps[9..]).unwrap();
    for _ in 0..2 {
        assert_fails(zigzag.finish(), ErrorKind::Cancelled, "cancelled");
        assert_eq!(bars.try_iter().count(), 1);
        // The bar that was delivered as alive must stay so.
        assert_fails(zigzag.insert(&[9]), ErrorKind::Finished, "must be made again");
        assert_fails(zigzag.living(), ErrorKind::Finished, "must be made again");
    }
    assert!(zigzag.finish().unwrap().is_empty() && bars.try_iter().count() == 0);
}

#[test]
fn steps_are_resumed_at_their_count() {
    for seed in 0..40 {
        let options =
            options(|o| (o.boundary, o.tight, o.verify) = (seed % 2 == 0, seed % 3 == 0, true));
        let steps = small_zigzag(seed);
        let stops = assert_stops_change_nothing(&options, 1 + seed as usize % 4, |zigzag| {
            persist(|| apply(zigzag, &steps[zigzag.steps() as usize..])).1
        });
        assert!(stops > 0);
    }
}

#[test]
fn every_builder_is_resumed_by_running_it_again() {
    let mut stops = 0;
    for seed in 0..60 {
        let scene = scene(seed);
        let options = options(|o| (o.max_dim, o.tight) = (scene.max_dim, seed % 5 == 0));
        stops += assert_stops_change_nothing(&options, 1 + seed as usize % 7, |zigzag| {
            persist(|| zigzag.feed(&scene.builder)).1
        });
    }
    assert!(stops > 100, "{stops}");
}

#[test]
fn a_stopped_builder_refuses_other_input_and_still_goes_on() {
    let ring = |window: f64| {
        move |sink: &mut dyn Intake| {
            let pairs = [[0, 1], [1, 2], [2, 3], [3, 0]];
            builders::contacts(
                sink,
                &pairs,
                &[0.0, 1.0, 2.0, 3.0],
                &settings().window(zz::settings::Duration::plain(window)),
            )
        }
    };
    let (mut zigzag, bars) = stopping(&small(), false, 3);
    assert_fails(zigzag.feed(ring(10.0)), ErrorKind::Cancelled, "cancelled");
    let made = zigzag.steps();
    assert_fails(zigzag.feed(ring(0.5)), ErrorKind::MixedInput, "does not begin with them");
    let short = |sink: &mut dyn Intake| builders::lifetimes(sink, &[[0]], &[[0.0]], &settings());
    assert_fails(zigzag.feed(short), ErrorKind::MixedInput, "does not begin with them");
    assert_eq!(zigzag.steps(), made);
    persist(|| zigzag.feed(ring(10.0)));
    assert_fails(zigzag.feed(ring(10.0)), ErrorKind::MixedInput, "nothing else");
    persist(|| zigzag.finish());
    let delivered = sorted(bars.try_iter().flat_map(|one| diagram(&one)).collect());
    assert_eq!(delivered, diagram(&build(&small(), ring(10.0)).unwrap()));
}

#[test]
fn a_stopped_snapshot_is_completed_by_the_next_whether_that_is_the_same_or_not() {
    for seed in 0..40 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut complex = || Vec::from_iter((0..8).map(|_| random_simplex(&mut rng, 7, 3)));
        let complexes = Vec::from_iter((0..8).map(|_| complex()));
        let join = [Join::Union, Join::CountedUnion, Join::CountedIntersection][seed as usize % 3];
        let input = |zigzag: &mut Zigzag, repeats: bool| {
            let mut stops = 0;
            for (k, complex) in complexes.iter().enumerate() {
                let time = (seed % 2 == 0).then_some(k as f64);
                stops += match repeats || k % 2 == 1 {
                    true => persist(|| zigzag.snapshot(complex, time, &settings().join(join))).1,
                    false => {
                        usize::from(zigzag.snapshot(complex, time, &settings().join(join)).is_err())
                    }
                };
            }
            stops
        };
        for repeats in [true, false] {
            let stops = assert_stops_change_nothing(&small(), 1, |z| input(z, repeats));
            assert!(stops > 0);
        }
    }
}

#[test]
fn a_file_of_steps_goes_on_after_a_stop_or_once_it_is_mended() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let read = |zigzag: &mut Zigzag| {
        zigzag.feed(|sink| Source::open(file.path(), &settings())?.read(sink))
    };
    let text = "i 0\ni 1\ni 2\ni 0 1\ni 0 2\ni 1 2\ni 0 1 2\nd 0 1 2\nd 1 2\nd 0 1\n";
    std::fs::write(file.path(), text).unwrap();
    let stops = assert_stops_change_nothing(&small(), 1, |z| persist(|| read(z)).1);
    assert_eq!(stops, 4);

    let mut zigzag = Zigzag::new(&small()).unwrap();
    std::fs::write(file.path(), text.replace("d 1 2", "d 1 3")).unwrap();
    assert_fails(read(&mut zigzag), ErrorKind::NotPresent, "line 9");
    assert_eq!(zigzag.steps(), 8);
    std::fs::write(file.path(), text).unwrap();
    read(&mut zigzag).unwrap();
    assert_eq!(intervals(&zigzag.finish().unwrap()), intervals(&run(&small(), &example())));
}

#[test]
fn progress_cancels_steps_and_builders_in_their_midst() {
    // The bar callback takes long enough for the progress callback to be due again.
    let slow = || {
        let (mut zigzag, mut pauses) = (Zigzag::new(&small()).unwrap(), 0..1);
        let pause = |_| std::thread::sleep(Duration::from_millis(25));
        zigzag.on_bar(true, going_on(move |_| pauses.next().into_iter().for_each(pause))).unwrap();
        let mut flows = [Break(())].into_iter();
        let once = move |progress: zz::Progress| {
            (progress.done > 0).then(|| flows.next()).flatten().unwrap_or(Continue(()))
        };
        zigzag.on_progress(once).unwrap();
        zigzag
    };
    let wired = options(|o| o.algorithm = Algorithm::Wired);
    let (mut zigzag, steps) = (slow(), random_zigzag(1, 10, 3, 2000));
    assert_fails(apply(&mut zigzag, &steps), ErrorKind::Cancelled, "cancelled");
    let made = zigzag.steps() as usize;
    assert!((1..200).contains(&made), "{made}");
    apply(&mut zigzag, &steps[made..]).unwrap();
    assert!(saved([zigzag.finish().unwrap()]) == saved([run(&wired, &steps)]));

    let values = Vec::from_iter((0..400).map(|k| f64::from(k * k).sin()));
    let builder =
        |sink: &mut dyn Intake| builders::grid_levelset(sink, &values, &[20, 20], &settings());
    let (mut zigzag, whole) = (slow(), build(&wired, builder).unwrap());
    assert_fails(zigzag.feed(builder), ErrorKind::Cancelled, "cancelled");
    assert!((1..whole.steps() / 2).contains(&zigzag.steps()), "{}", zigzag.steps());
    zigzag.feed(builder).unwrap();
    assert!(saved([zigzag.finish().unwrap()]) == saved([whole]));
}

#[test]
fn a_finish_that_is_cancelled_late_can_be_made_again() {
    for (route, tight) in [(ROUTES[0], false), (ROUTES[0], true), (ROUTES[1], true)] {
        let options =
            options(|o| (o.algorithm, o.tight, o.verify, o.threads) = (route, tight, true, 1));
        let stops_with = |length: usize| {
            let (steps, mut zigzag) =
                (random_zigzag(5, 14, 3, length), Zigzag::new(&options).unwrap());
            apply(&mut zigzag, &steps).unwrap();
            // Each try gets twice as far as the last, so all long stages are cancelled at some time.
            let mut nth = 1;
            let (barcode, stops) = persist(|| {
                let mut calls = 1..;
                let flow =
                    move |_| if calls.next() == Some(nth) { Break(()) } else { Continue(()) };
                zigzag.on_progress(flow).unwrap();
                nth *= 2;
                zigzag.finish()
            });
            assert!(saved([barcode]) == saved([run(&options, &steps)]));
            stops
        };
        // Progress is reported by the clock, so a faster machine needs a longer input.
        assert!((0..9).any(|doublings| stops_with(5000 << doublings) > 1));
    }
}

#[test]
fn a_batch_finish_that_meets_the_cap_leaves_the_engine_whatever_its_stage() {
    let steps = random_zigzag(3, 10, 3, 600);
    for tight in [false, true] {
        let mut failures = 0;
        for cap in (0..90).map(|k| (1e5 * 1.05f64.powi(k)) as u64) {
            let options = options(|o| {
                (o.verify, o.tight, o.memory_cap, o.threads) = (true, tight, Some(cap), 1)
            });
            let mut zigzag = Zigzag::new(&options).unwrap();
            if apply(&mut zigzag, &steps).is_ok() && zigzag.finish().is_err() {
                assert_fails(zigzag.finish(), ErrorKind::MemoryCap, "the memory cap was reached");
                assert_fails(zigzag.delete(&[99]), ErrorKind::NotPresent, "step 600");
                failures += 1;
            }
        }
        assert!(failures > 3, "{failures}");
    }
}

#[test]
fn at_the_cap_the_steps_that_count_are_those_whose_bars_were_delivered() {
    let steps = random_zigzag(8, 12, 3, 3000);
    let whole = intervals(&run(&small(), &steps));
    let mut failures = 0;
    for cap in (0..150).map(|k| (2e3 * 1.03f64.powi(k)) as u64) {
        let (mut zigzag, bars) = stopping(&options(|o| o.memory_cap = Some(cap)), true, usize::MAX);
        failures += usize::from(apply(&mut zigzag, &steps).is_err());
        let closed = whole.iter().filter(|bar| bar.2 < zigzag.steps());
        assert_eq!(bars.try_iter().count(), closed.count(), "cap {cap}");
    }
    assert!(failures > 50, "{failures}");
}

#[test]
fn a_refused_builder_or_table_leaves_nothing() {
    let table = |text: &'static str, window: &'static str| {
        move |sink: &mut dyn Intake| {
            let mut reading = settings();
            reading.set("window", window)?;
            Source::new(text.as_bytes(), &reading)?.read(sink).map(drop)
        }
    };
    let line = Vec::from_iter((0..10_000).map(|k| f64::from(if k < 5000 { k * 9999 } else { k })));
    let refused: [&Input; 5] = [
        &table("time,from,to\n1,Al,Bo\n", "0"),
        &|sink| {
            builders::lifetimes(
                sink,
                &[&[0][..], &[1], &[0, 2]],
                &[&[0.0, 1.0][..], &[0.0], &[2.0]],
                &settings(),
            )
        },
        &|sink| builders::lifetimes(sink, &[[0, 1]], &[[5.0]], &settings()),
        &|sink| oscillating_rips(sink, &[0.0], 1, [2.0, 1.0], settings()),
        &|sink| moving_rips(sink, &line, [5000, 1], None, settings().radius(3e3)),
    ];
    for (refused, streams) in refused.iter().flat_map(|one| [(one, false), (one, true)]) {
        let (mut zigzag, bars) = match streams {
            true => stopping(&small(), true, usize::MAX),
            false => (Zigzag::new(&small()).unwrap(), channel().1),
        };
        zigzag.feed(refused).unwrap_err();
        assert!(zigzag.steps() == 0 && !zigzag.is_positional() && bars.try_iter().count() == 0);
        zigzag.feed(table("time,from,to\n1,0,1\n", "2")).unwrap();
        let barcode = zigzag.finish().unwrap();
        assert_eq!(
            (diagram(&barcode), barcode.label(0)),
            (vec![(0, 1.0, INF), (0, 3.0, INF)], None)
        );
        assert_eq!(bars.try_iter().count(), if streams { 2 } else { 0 });
    }
}

#[test]
fn a_cancelled_builder_that_shrinks_leaves_no_steps_and_can_be_repeated() {
    let mut rng = fastrand::Rng::with_seed(1);
    let points = Vec::from_iter((0..400_000).map(|_| rng.f64()));
    let rips =
        |sink: &mut dyn Intake| moving_rips(sink, &points, [500, 2], None, settings().radius(0.03));
    let mut zigzag = Zigzag::new(&small()).unwrap();
    zigzag
        .on_progress(|progress| if progress.done > 0 { Break(()) } else { Continue(()) })
        .unwrap();
    assert_fails(zigzag.feed(rips), ErrorKind::Cancelled, "cancelled");
    assert_eq!(zigzag.steps(), 0);
    zigzag.on_progress(|_| Continue(())).unwrap();
    zigzag.feed(rips).unwrap();
    assert!(saved([zigzag.finish().unwrap()]) == saved([build(&small(), rips).unwrap()]));
}
