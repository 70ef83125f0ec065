//! What a result says of itself is right by default, and stays so once it is saved.

use crate::common::*;
use crate::scenes::scene;
use zz::ErrorKind::{InvalidArgument, Parse, Unavailable};
use zz::{At, Barcode, Data, Form, Join, Page, TimeKind, Zigzag, builders};

const SQUARE: [f64; 8] = [0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0];
const CONTACTS: &str = "time,from,to\n1,a,b\n2,b,c\n4,c,d\n8,d,a\n";

fn and_saved(barcode: Barcode) -> [Barcode; 2] {
    [Barcode::from_bytes(&barcode.to_bytes().unwrap()).unwrap(), barcode]
}

/// A square of each size, which has a hole if that is 1.
fn squares(zigzag: &mut Zigzag, sizes: &[f64], times: Option<&[f64]>) -> zz::Result<()> {
    let points = Vec::from_iter(sizes.iter().flat_map(|size| SQUARE.map(|x| x * size)));
    zigzag.feed(|sink| moving_rips(sink, &points, [4, 2], times, settings().radius(1.1)))
}

#[test]
fn the_indices_of_contacts_count_their_times_on_every_route() {
    for (shrink, algorithm) in [(true, ROUTES[0]), (false, ROUTES[0]), (true, ROUTES[1])] {
        let options = options(|o| (o.shrink, o.algorithm) = (shrink, algorithm));
        // The times are 1, 2, 4, 8, and ten later.
        for barcode in and_saved(read_with(&options, CONTACTS, "window=10 isolated=no").unwrap()) {
            assert_eq!(intervals(&barcode), [(0, 0, 6), (1, 3, 3)]);
            assert!(barcode.is_sequence() && !barcode.has_frames());
        }
    }
    let in_steps = read_with(&options(|o| o.count_steps = true), CONTACTS, "window=10 isolated=no");
    assert_eq!(intervals(&in_steps.unwrap()), [(0, 1, 15), (1, 8, 8)]);
}

#[test]
fn snapshots_take_the_same_steps_shrunk_or_not() {
    for shrink in [true, false] {
        let options = options(|o| (o.max_dim, o.shrink) = (Some(0), shrink));
        let barcode = compute(&options, |z| z.snapshot([[0, 1, 2, 3]], None, &settings()));
        assert_eq!(barcode.unwrap().steps(), 10);
    }
}

#[test]
fn the_last_frame_lasts_as_long_as_the_one_before() {
    let holes = |sizes: &[f64], times: Option<&[f64]>| {
        let both = and_saved(compute(&small(), |z| squares(z, sizes, times)).unwrap());
        let [saved, own] = both.map(|barcode| barcode.finite_diagram(1, None).unwrap());
        assert_eq!(saved, own);
        own
    };
    for times in [None, Some(&[0.0, 1.0, 2.0][..])] {
        assert_eq!(holes(&[3.0, 3.0, 1.0], times), [[2.0, 3.0]]);
        assert_eq!(holes(&[1.0, 1.0, 3.0], times), [[0.0, 2.0]]);
        assert_eq!(holes(&[1.0, 1.0, 1.0], times), [[0.0, 3.0]]);
    }
    assert_eq!(holes(&[1.0, 1.0, 1.0], Some(&[0.0, 1.0, 10.0])), [[0.0, 19.0]]);
    assert_eq!(holes(&[1.0], Some(&[0.0])), holes(&[1.0], None));
}

#[test]
fn there_is_a_diagram_for_each_dimension_that_can_be_reported() {
    let field = |width| {
        build(&small(), |sink| {
            builders::grid_levelset(sink, &[0.0; 8], &[2; 3], &settings().width(width))
        })
    };
    let cases = [
        (build(&small(), |sink| images(sink, &[1; 4], &[2, 2], None, Join::Union)), 2),
        (build(&small(), |sink| images(sink, &[0; 8], &[2; 3], None, Join::Union)), 3),
        (field(0.0), 3),
        (field(1.0), 3),
        (compute(&small(), |z| z.insert_with_faces(&[0, 1])), 2),
        (compute(&small(), |z| squares(z, &[3.0], None)), 2),
    ];
    for (number, (barcode, dimensions)) in cases.into_iter().enumerate() {
        let found = and_saved(barcode.unwrap()).map(|barcode| barcode.dimensions());
        assert_eq!(found, [dimensions; 2], "{number}");
    }
    for barcode in and_saved(compute(&small(), |z| squares(z, &[1.0], None)).unwrap()) {
        assert_eq!((barcode.max_dim(), barcode.is_positional()), (Some(1), true));
        assert_fails(barcode.betti_curve(2, &[0.0]), Unavailable, "raise `max_dim`");
        assert_fails(barcode.finite_diagram(2, None), Unavailable, "raise `max_dim`");
    }
}

#[test]
fn min_length_has_a_unit_just_if_the_times_have_one() {
    let lasting = |min_length: &str, table: &str, texts: &str| {
        let options = options(|o| o.set("min_length", min_length).unwrap());
        read_with(&options, table, &format!("{texts} isolated=no")).map(|barcode| barcode.len())
    };
    let dated = CONTACTS.replace('\n', "\n2024-01-0");
    let dated = dated.trim_end_matches("2024-01-0");
    assert_eq!(
        [lasting("3d", dated, "window=10d"), lasting("4d", dated, "window=10d")]
            .map(Result::unwrap),
        [2, 1]
    );
    assert_fails(lasting("3", dated, "window=10d"), InvalidArgument, "min_length does not suit");
    assert_fails(
        lasting("3ms", CONTACTS, "window=10"),
        InvalidArgument,
        "min_length does not suit",
    );
    for (min_length, count) in [("3ms", 2), ("4ms", 1), ("3", 2), ("4", 1)] {
        assert_eq!(lasting(min_length, CONTACTS, "window=10 unit=ms").unwrap(), count);
    }
    let mut zigzag = Zigzag::new(&options(|o| o.min_length = 2.0)).unwrap();
    assert_fails(zigzag.declare_times(TimeKind::Days, &[], 0.0), InvalidArgument, "min_length");
    zigzag.declare_times(TimeKind::Numbers, &[], 0.0).unwrap();
}

#[test]
fn a_table_tells_the_engine_what_its_times_are() {
    for (time, window, kind) in [
        ("2024-01-01 10:00+01:00", "1h", TimeKind::ZonedDates),
        ("2024-01-01 10:00", "1h", TimeKind::Dates),
        ("5", "1", TimeKind::Numbers),
    ] {
        let (mut zigzag, mut reading) = (Zigzag::new(&small()).unwrap(), settings());
        reading.set("window", window).unwrap();
        let table = format!("time,from,to\n{time},a,b\n");
        zigzag
            .feed(|sink| zz::formats::Source::new(table.as_bytes(), &reading)?.read(sink))
            .unwrap();
        for other in [TimeKind::ZonedDates, TimeKind::Dates, TimeKind::Numbers] {
            assert_eq!(zigzag.declare_times(other, &[], 0.0).is_ok(), other == kind);
        }
        assert_eq!(
            and_saved(zigzag.finish().unwrap()).map(|barcode| barcode.time_kind()),
            [kind; 2]
        );
    }
}

#[test]
fn integers_and_dates_that_would_be_rounded_together_are_refused() {
    let field = |descr: &str, values: [u64; 3]| {
        let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': (3,)}}");
        let head = [&b"\x93NUMPY\x01\x00"[..], &[header.len() as u8, 0], header.as_bytes()];
        told([head.concat(), values.map(u64::to_le_bytes).concat()].concat(), "format=field")
    };
    assert_eq!(field("<i8", [0, 4, 1]).unwrap().0, "0 0 4; 0 1 4");
    assert_fails(field("<i8", [0, 4, 1].map(|k| k + (1 << 60))), InvalidArgument, "too close");
    assert_fails(field("<u8", [0, 4, 1].map(|k| u64::MAX - k)), InvalidArgument, "too close");
    let dates = |fraction: &str| {
        told(
            format!("time,from,to\n2024-01-01 10:00:00,a,b\n2024-01-01 10:00:00.{fraction},b,c\n"),
            "window=1s",
        )
    };
    assert_fails(dates("000000050"), InvalidArgument, "too close");
    assert!(dates("000001").is_ok() && dates("500000050").is_ok());
}

#[test]
fn a_snapshot_after_a_builder_has_no_positions() {
    for times in [None, Some(&[0.0, 1.0][..])] {
        let barcode = compute(&small(), |zigzag| {
            squares(zigzag, &[1.0, 1.0], times)?;
            zigzag.snapshot([[0, 1], [1, 2], [2, 3], [0, 3]], times.map(|_| 2.0), &settings())
        });
        for barcode in and_saved(barcode.unwrap()) {
            assert!(
                [At::Index(1), At::Time(1.0)].iter().all(|&at| barcode.geometry(1, at).is_ok())
            );
            assert_fails(
                barcode.geometry(1, At::Index(2)),
                Unavailable,
                "after the builder's last frame",
            );
            assert_fails(
                barcode.geometry(1, At::Time(2.0)),
                Unavailable,
                "after the builder's last frame",
            );
            assert!(barcode.data(Data::Points, 2.0).unwrap().shape.is_empty());
            assert!(barcode.page(&Page::default()).is_ok());
        }
    }
}

#[test]
fn a_bar_by_itself_has_its_cycles_and_their_places() {
    for seed in 0..rounds(96) {
        let scene = scene(seed);
        let whole = build(&options(|o| o.max_dim = scene.max_dim), &scene.builder).unwrap();
        for (number, bar) in whole.bars().enumerate().step_by(3) {
            let [single, _] = and_saved(whole.of_bar(number).unwrap());
            assert_eq!(Vec::from_iter(single.bars()), [bar]);
            assert_eq!(all_pieces(&single)[0], pieces(whole.representative(number, Form::Pieces)));
            let has_places = whole.axes().is_some()
                && (whole.has_frames() || !whole.has_cells() && whole.grid().is_none());
            for time in whole.moments(number, 3).unwrap().into_iter().filter(|_| has_places) {
                let at = At::Time(time);
                assert_eq!(single.geometry(0, at).unwrap(), whole.geometry(number, at).unwrap());
            }
            assert!(single.page(&Page::default()).is_ok());
        }
    }
    let named = read(CONTACTS, "window=10").unwrap().of_bar(1).unwrap();
    assert_eq!([0, 1, 2, 3].map(|vertex| named.label(vertex).unwrap_or("")).concat().len(), 2);
}

#[test]
fn bytes_that_contradict_themselves_are_refused_or_harmless() {
    let film =
        build(&small(), |sink| images(sink, &[1, 0, 1, 1, 1, 1, 0, 0, 1], &[3], None, Join::Union));
    let points = compute(&small(), |z| squares(z, &[1.0, 3.0, 1.0], Some(&[5.0, 6.0, 8.0])));
    for barcode in [film, points, read(CONTACTS, "window=10")] {
        let bytes = barcode.unwrap().to_bytes().unwrap();
        let with_bit = |bit: usize| {
            let mut body = bytes[..bytes.len() - 4].to_vec();
            body[bit / 8] ^= 1 << (bit % 8);
            Barcode::from_bytes(&[&body[..], &crc32fast::hash(&body).to_le_bytes()].concat())
        };
        // This bit says that times fall.
        assert_fails(with_bit(12 * 8 + 4), Parse, "damaged");
        for changed in (0..8 * (bytes.len() - 4)).filter_map(|bit| with_bit(bit).ok()) {
            // A refusal is fine, but a panic is not.
            let _ = changed.page(&Page::default());
        }
    }
}
