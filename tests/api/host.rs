//! Memory, cancelling, threads and stack.

use crate::common::*;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use zz::settings::Duration;
use zz::{Algorithm, ErrorKind, Join, Options, Stage, Zigzag, builders};

#[test]
fn any_cap_gives_the_right_result_or_the_status() {
    let steps = random_zigzag(3, 12, 4, 9000);
    for route in ROUTES {
        let expected = run(&options(|o| o.algorithm = route), &steps).to_bytes().unwrap();
        let mut outcomes = [0, 0];
        for cap in (0..70).map(|k| 1.25f64.powi(k) as u64) {
            let mut zigzag = Zigzag::new(&options(|o| {
                (o.algorithm, o.memory_cap, o.threads) = (route, Some(cap), 2)
            }))
            .unwrap();
            match apply(&mut zigzag, &steps).map(|()| zigzag.finish()) {
                Ok(Ok(barcode)) => {
                    assert!(barcode.to_bytes().unwrap() == expected);
                    outcomes[0] += 1;
                }
                Ok(failed) => assert_fails(failed, ErrorKind::MemoryCap, "memory cap"),
                failed => {
                    assert_fails(failed, ErrorKind::MemoryCap, "memory cap");
                    // What is left is either nothing, or the steps that were accepted.
                    match zigzag.finish() {
                        Ok(barcode) => {
                            certify(&barcode, &steps[..zigzag.steps() as usize], false).unwrap()
                        }
                        failed => assert_fails(failed, ErrorKind::MemoryCap, "memory cap"),
                    }
                    outcomes[1] += 1;
                }
            }
        }
        assert!(outcomes[0] > 0 && outcomes[1] > 0, "{outcomes:?}");
    }
}

#[test]
fn the_steps_stay_counted_when_a_source_ignores_the_cap() {
    let mut zigzag = Zigzag::new(&options(|o| o.memory_cap = Some(32 << 10))).unwrap();
    let made = zigzag.feed(|sink| Ok((0..).take_while(|&v| sink.insert(&[v]).is_ok()).count()));
    assert!(zigzag.steps() > 0);
    assert_eq!(zigzag.steps(), made.unwrap() as u64);
}

#[test]
fn the_largest_vertex_costs_no_more_than_the_smallest() {
    for route in ROUTES {
        let capped = options(|o| (o.algorithm, o.memory_cap) = (route, Some(32 << 10)));
        let barcode = compute(&capped, |zigzag| zigzag.insert_with_faces(&[0, u32::MAX])).unwrap();
        assert!(all_pieces(&barcode)[1][0].terms.contains_key(&vec![u32::MAX]));
        let network = build(&capped, |sink| {
            builders::contacts(
                sink,
                &[[0, u32::MAX]],
                &[0.0],
                &settings().window(Duration::plain(1.0)),
            )
        });
        assert_eq!(diagram(&network.unwrap()), [(0, 0.0, INF), (0, 1.0, INF)]);
    }
}

/// An engine whose progress callback cancels the given stage while the flag is set.
fn cancellable(options: &Options, stage: Stage) -> (Zigzag, Arc<AtomicBool>) {
    let (mut zigzag, flag) = (Zigzag::new(options).unwrap(), Arc::new(AtomicBool::new(true)));
    let (seen, caller) = (flag.clone(), std::thread::current().id());
    let callback = move |progress: zz::Progress| {
        assert_eq!(std::thread::current().id(), caller);
        if progress.stage == stage && seen.load(Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    zigzag.on_progress(callback).unwrap();
    (zigzag, flag)
}

#[test]
fn a_cancelled_step_or_finish_can_be_made_again() {
    let steps = small_zigzag(9);
    for route in ROUTES {
        let options = options(|o| o.algorithm = route);
        let (mut zigzag, cancels) = cancellable(&options, Stage::Steps);
        assert_fails(apply(&mut zigzag, &steps), ErrorKind::Cancelled, "step 0");
        cancels.store(false, Relaxed);
        apply(&mut zigzag, &steps).unwrap();
        zigzag.on_progress(|_| ControlFlow::Break(())).unwrap();
        assert_fails(zigzag.finish(), ErrorKind::Cancelled, "cancelled");
        zigzag.on_progress(|_| ControlFlow::Continue(())).unwrap();
        assert_eq!(
            zigzag.finish().unwrap().to_bytes().unwrap(),
            run(&options, &steps).to_bytes().unwrap()
        );
    }
}

#[test]
fn a_finish_on_threads_can_be_cancelled_once_they_are_at_work() {
    let mut zigzag = Zigzag::new(&options(|o| (o.threads, o.field) = (2, 3))).unwrap();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut triangles =
        Vec::from_iter((0..9000).map(|_| random_simplex(&mut rng, 70, 3)).filter(|s| s.len() == 3));
    triangles.extend((0..9000).map(|_| Vec::from_iter(rng.choose_multiple(0..70, 3))));
    triangles.iter().try_for_each(|triangle| zigzag.insert_with_faces(triangle)).unwrap();
    (0..70).try_for_each(|vertex| zigzag.delete_with_cofaces(&[vertex])).unwrap();
    // The first report comes before any thread is started.
    let mut flows = [ControlFlow::Continue(())].into_iter();
    zigzag.on_progress(move |_| flows.next().unwrap_or(ControlFlow::Break(()))).unwrap();
    assert_fails(zigzag.finish(), ErrorKind::Cancelled, "cancelled");
    zigzag.on_progress(|_| ControlFlow::Continue(())).unwrap();
    assert_eq!(zigzag.finish().unwrap().len() as u64, zigzag.steps() / 2);
}

#[test]
fn catching_up_and_builders_can_be_cancelled() {
    let (mut zigzag, cancels) = cancellable(&options(|o| o.verify = true), Stage::Steps);
    let ring = Vec::from_iter((0..200).flat_map(|k| [f64::from(k).cos(), f64::from(k).sin()]));
    assert_fails(
        zigzag.feed(|sink| oscillating_rips(sink, &ring, 2, [2.0, 3.0], settings())),
        ErrorKind::Cancelled,
        "cancelled",
    );
    assert_fails(
        zigzag.feed(|sink| builders::grid_levelset(sink, &ring, &[20, 20], &settings())),
        ErrorKind::Cancelled,
        "cancelled",
    );
    assert_fails(
        zigzag.feed(|sink| moving_rips(sink, &ring, [50, 2], None, settings().radius(0.2))),
        ErrorKind::Cancelled,
        "cancelled",
    );
    cancels.store(false, Relaxed);
    apply(&mut zigzag, &small_zigzag(9)).unwrap();
    zigzag.on_progress(|_| ControlFlow::Break(())).unwrap();
    assert_fails(zigzag.betti(0), ErrorKind::Cancelled, "cancelled");
    zigzag.on_progress(|_| ControlFlow::Continue(())).unwrap();
    assert_eq!(intervals(&zigzag.finish().unwrap()), intervals(&run(&small(), &small_zigzag(9))));
}

#[test]
fn a_callback_that_panics_leaves_an_engine_that_only_fails() {
    let mut zigzag = Zigzag::new(&small()).unwrap();
    zigzag.on_bar(true, going_on(|_| std::panic::resume_unwind(Box::new(())))).unwrap();
    assert!(
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| apply(&mut zigzag, &example())))
            .is_err()
    );
    assert_fails(zigzag.finish(), ErrorKind::Internal, "earlier call");
}

#[test]
fn engines_run_in_parallel_and_one_result_is_read_by_many() {
    let shared = run(&small(), &small_zigzag(13));
    let expected = all_pieces(&shared);
    std::thread::scope(|scope| {
        for seed in 0..8 {
            let (shared, expected) = (&shared, &expected);
            scope.spawn(move || {
                let steps = small_zigzag(seed);
                let options = options(|o| {
                    (o.algorithm, o.memory_cap) = (ROUTES[seed as usize % 2], Some(8 << 20))
                });
                certify(&run(&options, &steps), &steps, false).unwrap();
                (0..5).for_each(|_| assert_eq!(&all_pieces(shared), expected));
            });
        }
    });
}

#[test]
fn a_path_of_a_million_edges_needs_little_stack() {
    const EDGES: u32 = 1_000_000;
    let work = |route: Algorithm| {
        let barcode = compute(
            &options(|o| (o.algorithm, o.min_length, o.threads) = (route, 2.0, 1)),
            |zigzag| {
                zigzag.insert(&[0])?;
                (0..EDGES).try_for_each(|v| {
                    zigzag.insert(&[v + 1]).and_then(|()| zigzag.insert(&[v, v + 1]))
                })?;
                zigzag.insert(&[0, EDGES])?;
                zigzag.insert(&[EDGES + 1])?;
                zigzag.delete(&[EDGES / 2, EDGES / 2 + 1])
            },
        );
        let mut ring = barcode.unwrap().representative(2, zz::Form::Compact).unwrap();
        ring.next_cycle().unwrap().map(|cycle| (cycle.dim, cycle.coefficients.len()))
    };
    let threads = ROUTES.map(|route| {
        std::thread::Builder::new().stack_size(256 << 10).spawn(move || work(route)).unwrap()
    });
    assert_eq!(threads.map(|thread| thread.join().unwrap()), [Some((1, EDGES as usize + 1)); 2]);
}

#[test]
fn a_clique_that_explodes_is_refused_before_any_step() {
    let mut zigzag = Zigzag::new(&options(|o| o.memory_cap = Some(1 << 20))).unwrap();
    let refused = zigzag.feed(|sink| {
        moving_rips(sink, &[0.0; 40], [40, 1], None, settings().radius(1.0).top_dim(39))
    });
    assert_fails(refused, ErrorKind::Limit, "40 points are all within the radius");
    let line = Vec::from_iter((0..5000).map(f64::from));
    let refused =
        zigzag.feed(|sink| moving_rips(sink, &line, [5000, 1], None, settings().radius(3e3)));
    assert_fails(refused, ErrorKind::Limit, "2500 points are all within the radius");
    let crowd = Vec::from_iter((0..40).flat_map(|v| (0..v).map(move |u| [u, v])));
    let refused = zigzag.feed(|sink| {
        builders::contacts(
            sink,
            &crowd,
            &[0.0; 780],
            &settings().window(Duration::plain(1.0)).top_dim(39),
        )
    });
    assert_fails(refused, ErrorKind::Limit, "is in more than 1048576 cliques");
    assert_fails(
        zigzag.feed(|sink| images(sink, &[], &[1 << 20; 4], None, Join::Union)),
        ErrorKind::Limit,
        "grid",
    );
    assert_fails(
        zigzag.feed(|sink| {
            builders::mesh_levelset(
                sink,
                &[Vec::from_iter(0..40)],
                &[0.0; 40],
                &settings().width(1.0),
            )
        }),
        ErrorKind::Limit,
        "not 40",
    );
    assert_eq!(zigzag.steps(), 0);
}
