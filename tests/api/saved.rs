//! Results as bytes.

use crate::common::*;
use zz::{Barcode, ErrorKind, Join};

#[test]
fn every_kind_of_result_comes_back_whole() {
    let results = [
        run(&options(|o| (o.field, o.boundary) = (5, true)), &small_zigzag(13)),
        run(&options(|o| o.representatives = false), &small_zigzag(13)),
        run(&small(), &[]),
        build(&small(), |sink| {
            images(sink, &[1, 0, 1, 1, 1, 1, 0, 0, 1], &[3], Some(&[3.0, 2.0, 0.5]), Join::Union)
        })
        .unwrap(),
        read("time,from,to\n1,Zoë,Al\n2,Al,Bo\n", "window=5").unwrap(),
    ];
    for barcode in results {
        let copy = Barcode::from_bytes(&barcode.to_bytes().unwrap()).unwrap();
        let facts = |b: &Barcode| {
            (
                b.field(),
                b.steps(),
                b.last_index(),
                b.has_cells(),
                b.has_times(),
                b.label(2).map(String::from),
            )
        };
        assert!(copy.bars().eq(barcode.bars()) && facts(&copy) == facts(&barcode));
        assert_eq!(
            copy.has_representatives().then(|| all_pieces(&copy)),
            barcode.has_representatives().then(|| all_pieces(&barcode))
        );
    }
}

#[test]
fn damage_is_refused() {
    let bytes = run(&small(), &example()).to_bytes().unwrap();
    for at in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[at] ^= 4;
        assert_fails(Barcode::from_bytes(&damaged), ErrorKind::Parse, "saved");
        assert_fails(Barcode::from_bytes(&bytes[..at]), ErrorKind::Parse, "saved");
    }
}

/// The file must never be written anew: it stands for what users have stored.
#[test]
fn format_version_1_opens() {
    let barcode = Barcode::from_bytes(include_bytes!("../data/result-v1.bin")).unwrap();
    assert_eq!((barcode.field(), barcode.label(0), barcode.label(3)), (3, Some("Al"), Some("Zoë")));
    let expected = [
        (0, 1.0, 2.0),
        (0, 1.0, 3.0),
        (0, 1.0, INF),
        (0, 7.0, INF),
        (0, 8.0, INF),
        (0, 9.0, INF),
        (1, 4.0, 6.0),
    ];
    assert_eq!(diagram(&barcode), expected);
    let ring = pieces(barcode.cycle_at_time(6, 5.0)).remove(0).terms;
    assert_eq!(
        Vec::from_iter(ring),
        [(vec![0, 1], 2), (vec![0, 3], 1), (vec![1, 2], 2), (vec![2, 3], 2)]
    );
}

/// Nor must this one. It has a tight cycle whose wire is not the boundary of one simplex.
#[test]
fn format_version_2_opens() {
    let bytes = include_bytes!("../data/result-v2.bin");
    let barcode = Barcode::from_bytes(bytes).unwrap();
    assert_eq!(
        (bytes[4], barcode.field(), intervals(&barcode)),
        (2, 3, vec![(0, 0, 1), (1, 0, 1)])
    );
    let edges = |piece: &Piece| Vec::from_iter(piece.terms.keys().flatten().copied());
    let ring = Vec::from_iter(all_pieces(&barcode)[1].iter().map(edges));
    assert_eq!(ring, [vec![0, 1, 0, 4, 1, 2, 2, 3, 3, 4], vec![0, 1, 0, 4, 1, 4]]);
}
