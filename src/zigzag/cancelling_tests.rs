//! Whichever report cancels, the call fails and no report follows. Callers that hold an exception
//! back in their callback rely on that. These tests are here because a caller's reports go by the
//! clock, and so cannot be counted.

use super::Zigzag;
use crate::builders::{self, Clouds, Images, Layers, Matrices, Pixels};
use crate::error::{ErrorKind, Result};
use crate::filtration::Intake;
use crate::host::Reporter;
use crate::settings::{Algorithm, Duration, Options, Settings};
use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

type Builder<'a> = dyn Fn(&mut dyn Intake) -> Result<()> + 'a;

/// Cancels a whole job at its `nth` report. Returns whether it had that many.
fn is_cancelled_at(nth: usize, options: &Options, builder: &Builder) -> bool {
    let (mut zigzag, reports) = (Zigzag::new(options).unwrap(), Arc::new(AtomicUsize::new(0)));
    let counted = Arc::clone(&reports);
    // It cancels only once, as Ctrl-C does.
    let once =
        move |_| if counted.fetch_add(1, Relaxed) + 1 == nth { Break(()) } else { Continue(()) };
    zigzag.state.as_mut().unwrap().setup.reporter = Reporter::by_work(Box::new(once));
    let outcome = zigzag.feed(builder).and_then(|()| zigzag.finish());
    let (failure, reports) = (outcome.err().map(|error| error.kind()), reports.load(Relaxed));
    assert!(reports <= nth, "{reports} reports, though number {nth} cancelled, with {options:?}");
    assert_eq!(failure, (reports == nth).then_some(ErrorKind::Cancelled), "at report {nth}");
    reports == nth
}

fn cancel_everywhere(builder: &Builder) {
    let base = Options { max_dim: Some(1), threads: 2, ..Options::default() };
    for options in [
        Options { tight: true, ..base.clone() },
        Options { shrink: false, ..base.clone() },
        Options { algorithm: Algorithm::Wired, ..base },
    ] {
        let mut nth = 1;
        while is_cancelled_at(nth, &options, builder) {
            nth += 1 + nth / 3;
        }
        assert!(nth > 5, "only {nth} reports");
    }
}

fn random(count: usize) -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(1);
    Vec::from_iter((0..count).map(|_| rng.f64()))
}

#[test]
fn points_and_their_graphs() {
    let points = random(2 * 4200);
    let clouds = Clouds { coordinates: &points, axes: 2, sizes: &[700; 6], ids: None, times: None };
    cancel_everywhere(&|sink| {
        builders::rips(sink, &clouds, &Settings::default().radius(0.03).moving(true))
    });
    let layers = Layers {
        coordinates: &points[..1800],
        axes: &[2; 3],
        sizes: &[300; 3],
        ids: None,
        times: None,
    };
    cancel_everywhere(&|sink| {
        builders::neighbours(sink, &layers, &Settings::default().neighbours(3))
    });
    cancel_everywhere(&|sink| {
        builders::oscillating_rips(
            sink,
            &Clouds::single(&points[..200], 2, &100),
            &Settings::default().eta(1.5).rho(2.0),
        )
    });
}

#[test]
fn networks() {
    let values = random(4 * 40 * 40);
    let pair = |ends: &[f64]| [(ends[0] * 20.0) as u32, 20 + (ends[1] * 20.0) as u32];
    let pairs = Vec::from_iter(values.chunks(2).map(pair));
    cancel_everywhere(&|sink| {
        builders::contacts(
            sink,
            &pairs,
            &values[..pairs.len()],
            &Settings::default().window(Duration::plain(0.02)),
        )
    });
    let entry = |at: usize| values[at - at % 1600 + (at % 40) * (at / 40 % 40)];
    let symmetric = Vec::from_iter((0..values.len()).map(entry));
    cancel_everywhere(&|sink| {
        builders::matrices(
            sink,
            &Matrices { entries: &symmetric, side: 40, times: None },
            &Settings::default().share(0.2),
        )
    });
}

#[test]
fn images_and_fields() {
    let values = random(4 * 32 * 32);
    let pixels = Vec::from_iter(values.iter().map(|&value| u8::from(value < 0.6)));
    cancel_everywhere(&|sink| {
        builders::images(
            sink,
            &Images { pixels: Pixels::U8(&pixels), shape: &[32, 32], times: None },
            &Settings::default(),
        )
    });
    cancel_everywhere(&|sink| {
        builders::grid_levelset(sink, &values[..1600], &[40, 40], &Settings::default())
    });
}
