//! Decimal times, empty intervals, extreme coordinates, and defaults that show no artefacts.

use crate::common::*;
use zz::settings::Duration;
use zz::{Barcode, ErrorKind, Intake, Join, Result, builders, check_integers};

const RING: [[u32; 2]; 4] = [[0, 1], [1, 2], [2, 3], [3, 0]];
const SQUARE: [f64; 8] = [0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0];

fn holes(barcode: Result<Barcode>) -> Vec<(f64, f64)> {
    let bars = diagram(&barcode.unwrap()).into_iter();
    bars.filter(|bar| bar.0 == 1).map(|bar| (bar.1, bar.2)).collect()
}

/// The holes of a ring that is seen at these times.
fn ring_at(times: impl Iterator<Item = f64>, window: f64) -> Vec<(f64, f64)> {
    let times = Vec::from_iter(times.flat_map(|time| [time; 4]));
    let pairs = RING.repeat(times.len() / 4);
    holes(build(&small(), |sink| {
        builders::contacts(sink, &pairs, &times, &settings().window(Duration::plain(window)))
    }))
}

#[test]
fn contacts_that_follow_each_other_leave_no_gap_however_their_times_were_made() {
    let ways: [fn(f64) -> f64; 6] = [
        |k| k / 10.0,
        |k| k * 0.1,
        |k| -5.0 + k * 0.1,
        |k| 1.7e9 + k / 10.0,
        |k| f64::from((k / 10.0) as f32),
        |k| (0..k as u32).map(|_| 0.1).sum(),
    ];
    for (number, way) in ways.into_iter().enumerate() {
        assert_eq!(ring_at((0..100).map(f64::from).map(way), 0.1).len(), 1, "way {number}");
    }
    assert_eq!(ring_at((0..90).map(|k| f64::from(k) / 30.0), 1.0 / 30.0).len(), 1);
}

#[test]
fn a_true_gap_between_contacts_stays() {
    assert_eq!(ring_at([0.0, 0.1 + 1e-12].into_iter(), 0.1).len(), 2);
    assert_eq!(ring_at([1.7e15, 1.7e15 + 1001.0].into_iter(), 1000.0).len(), 2);
    let lost = build(&small(), |sink| {
        builders::contacts(sink, &RING, &[1e18; 4], &settings().window(Duration::plain(1.0)))
    });
    assert_fails(lost, ErrorKind::InvalidArgument, "window of 1 is lost in rounding");
}

#[test]
fn a_band_and_a_minimum_length_are_the_same_in_tenths_as_in_whole_numbers() {
    let mut rng = fastrand::Rng::with_seed(2);
    let whole = Vec::from_iter((0..144).map(|_| f64::from(rng.u8(..12))));
    for min_length in [0.0, 1.0, 2.0, 3.0] {
        let in_units = |parts: f64| {
            let values = Vec::from_iter(whole.iter().map(|value| value / parts));
            let options = options(|o| o.min_length = min_length / parts);
            let band = |sink: &mut dyn Intake| {
                builders::grid_levelset(sink, &values, &[12, 12], &settings().width(6.0 / parts))
            };
            let bars = diagram(&build(&options, band).unwrap()).into_iter();
            sorted(
                bars.map(|bar| (bar.0, (bar.1 * parts).round(), (bar.2 * parts).round())).collect(),
            )
        };
        assert_eq!(in_units(10.0), in_units(1.0));
    }
}

#[test]
fn an_empty_interval_is_never_there() {
    let pairs = [&RING[..], &[[0, 2], [7, 8]]].concat();
    let (starts, ends) = ([0.0, 0.0, 0.0, 0.0, 5.0, -1.0], [10.0, 10.0, 10.0, 10.0, 5.0, -1.0]);
    for isolated in [true, false] {
        let of_first = |count: usize| {
            let (starts, ends) = (&starts[..count], &ends[..count]);
            build(&small(), |sink| {
                builders::edge_intervals(
                    sink,
                    &pairs[..count],
                    starts,
                    ends,
                    &settings().isolated(isolated),
                )
            })
        };
        assert_eq!(holes(of_first(6)), [(0.0, 10.0)]);
        assert_eq!(diagram(&of_first(6).unwrap()), diagram(&of_first(4).unwrap()));
    }
}

#[test]
fn a_square_has_its_hole_at_any_scale() {
    for scale in [1e-320, 1e-170, 1e-150, 1e-120, 1e120, 1e160, 1e300] {
        // The last point is far away on any scale.
        let points = [&SQUARE.map(|x| x * scale)[..], &[1e307, -1e307]].concat();
        let options = options(|o| (o.tight, o.verify) = (true, true));
        let rips = |radius: f64| {
            build(&options, |sink| {
                moving_rips(sink, &points, [5, 2], None, settings().radius(radius * scale))
            })
        };
        assert_eq!([0.0, 0.9, 1.2, 1.5].map(|radius| holes(rips(radius)).len()), [0, 0, 1, 0]);
        assert_eq!(rips(0.0).unwrap().len(), 5);
        let oscillating = build(&options, |sink| {
            oscillating_rips(sink, &points, 2, [1.0, 1.2], settings().to_zero(false))
        });
        assert_eq!(holes(oscillating), [(scale, INF)]);
    }
    let beyond =
        build(&small(), |sink| oscillating_rips(sink, &[-1e308, 1e308], 1, [1.0; 2], settings()));
    assert_fails(beyond, ErrorKind::InvalidArgument, "point 1 is too far");
}

#[test]
fn integers_that_would_be_rounded_together_are_refused() {
    const NOW: i64 = 1_700_000_000_000_000_000;
    check_integers(&[NOW + 1_000_001, NOW + 2_000_001, NOW + 2_000_001, 3, 4], 1e6).unwrap();
    assert_fails(check_integers(&[NOW + 1, 0, NOW], 0.0), ErrorKind::InvalidArgument, "too close");
    assert_fails(
        check_integers(&[NOW, NOW + 1_000_001], 1e6),
        ErrorKind::InvalidArgument,
        "too close",
    );
    let table = format!("time,from,to\n{NOW},1,2\n{},2,3\n", NOW + 1);
    assert_fails(read(table, "window=1e9"), ErrorKind::InvalidArgument, "the times: 17");
}

#[test]
fn by_default_no_bar_shows_where_the_cliques_were_cut_off() {
    let pairs = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];
    let rows = String::from_iter(pairs.map(|[u, v]| format!("0,{u},{v}\n")));
    for (route, max_dim) in [(ROUTES[0], None), (ROUTES[1], None), (ROUTES[0], Some(2))] {
        let options = options(|o| (o.algorithm, o.max_dim, o.verify) = (route, max_dim, true));
        for barcode in [
            read_with(&options, format!("time,from,to\n{rows}"), "window=1"),
            build(&options, |sink| {
                builders::contacts(
                    sink,
                    &pairs,
                    &[0.0; 6],
                    &settings().window(Duration::plain(1.0)),
                )
            }),
            build(&options, |sink| {
                moving_rips(sink, &SQUARE, [4, 2], None, settings().radius(2.0))
            }),
            build(&options, |sink| oscillating_rips(sink, &SQUARE, 2, [2.0; 2], settings())),
        ] {
            let barcode = barcode.unwrap();
            assert!(
                barcode.bars().all(|bar| bar.dim == 0) && barcode.max_dim() == max_dim.or(Some(1))
            );
        }
    }
    let asked = read_with(
        &options(|o| o.max_dim = Some(2)),
        format!("time,from,to\n{rows}"),
        "window=1 top-dim=2",
    )
    .unwrap();
    assert!(diagram(&asked).contains(&(2, 0.0, 1.0)));
}

#[test]
fn oscillating_rips_to_zero_is_the_filtration_of_gudhi() {
    // For these points and multipliers, GUDHI's tests list 46 arrows. The square loses its diagonals
    // at the fourth point's scale, and all edges leave at the fifth's.
    let points = [0.0, 0.0, 1.2, 1.2, 0.0, 1.1, 1.0, 0.0, 0.51, 0.49];
    let (first, last) = (f64::hypot(1.2, 1.2), f64::hypot(0.49, 0.49));
    for options in verified_settings() {
        let builder =
            |sink: &mut dyn Intake| oscillating_rips(sink, &points, 2, [1.76, 2.0], settings());
        let barcode = build(&options, builder).unwrap();
        let expected = [&[(0, last, 0.0); 4][..], &[(0, first, 0.0), (1, 1.0, last)]].concat();
        let is_near = |(a, b): (&(usize, f64, f64), &(usize, f64, f64))| {
            a.0 == b.0 && (a.1 - b.1).abs() + (a.2 - b.2).abs() < 1e-12
        };
        assert_eq!((barcode.steps(), barcode.len(), barcode.times_fall()), (46, 6, true));
        assert!(diagram(&barcode).iter().zip(&expected).all(is_near), "{barcode:?}");
    }
    let table = "x,y\n0,0\n1,0\n1,0.02\n";
    let long =
        |settings| read_with(&options(|o| o.min_length = 0.5), table, settings).unwrap().len();
    assert_eq!((long("eta=0.5 rho=0.5 to-zero=no"), long("eta=0.5 rho=0.5")), (3, 2));
}

#[test]
fn a_window_may_have_a_unit() {
    let table = "time,from,to\n1970-01-01T00:00:10,1,2\n";
    for (window, seconds) in
        [("2h", 7200.0), ("1h30min", 5400.0), ("1.5e3ms", 1.5), ("10d", 864e3), ("7s", 7.0)]
    {
        let barcode = read(table, &format!("window={window} times=dates")).unwrap();
        assert_eq!(diagram(&barcode)[1], (0, 10.0 + seconds, INF));
    }
    assert_fails(read(table, "window=2months"), ErrorKind::InvalidArgument, "such as 20s");
    let numbers = read("time,from,to\n1,1,2\n", "window=2h times=dates");
    assert_fails(numbers, ErrorKind::InvalidArgument, "`times` is dates");
}

#[test]
fn results_that_differ_in_their_cycles_alone_have_different_fingerprints() {
    let of = |builder: &dyn Fn(&mut dyn Intake) -> Result<()>| build(&small(), builder).unwrap();
    let all = |k: u32| {
        let pixels = Vec::from_iter((0..200).map(|at| u8::from(at != 33 + k && at != 155)));
        let values = Vec::from_iter((0..25).map(|at| f64::from(if k == 0 { at } else { 24 - at })));
        [
            of(&|sink| {
                builders::contacts(
                    sink,
                    &RING.map(|pair| pair.map(|v| v + k)),
                    &[0.0; 4],
                    &settings().window(Duration::plain(1.0)),
                )
            }),
            of(&|sink| images(sink, &pixels, &[10, 10], None, Join::Union)),
            of(&|sink| builders::grid_levelset(sink, &values, &[5, 5], &settings())),
            of(&|sink| {
                builders::mesh_levelset(sink, &[[0, 1 + k, 3]], &[0.0, 1.0, 1.0, 2.0], &settings())
            }),
        ]
    };
    for ((one, again), other) in all(0).iter().zip(all(0)).zip(all(1)) {
        assert_eq!(diagram(one), diagram(&other));
        assert!(
            one.fingerprint() == again.fingerprint() && one.fingerprint() != other.fingerprint()
        );
    }
}
