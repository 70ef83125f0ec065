//! Bad input gets its own error, and the engine goes on unharmed.

use crate::common::*;
use zz::ErrorKind::*;
use zz::{Algorithm, Form, Join, Zigzag};

#[test]
fn each_bad_step_is_named_and_changes_nothing() {
    for options in verified_settings() {
        let mut zigzag = Zigzag::new(&options).unwrap();
        apply(&mut zigzag, &example()[..5]).unwrap();
        assert_fails(
            zigzag.insert(&[2, 0, 1]),
            MissingFace,
            "step 5: cannot insert [2, 0, 1]: its face [1, 2] is not",
        );
        assert_fails(zigzag.insert(&[1, 0]), AlreadyPresent, "step 5: cannot insert [1, 0]");
        assert_fails(zigzag.insert(&[1, 2, 1]), RepeatedVertex, "vertex 1 is repeated");
        assert_fails(zigzag.insert(&[]), EmptySimplex, "step 5: cannot insert []");
        assert_fails(zigzag.delete(&[]), EmptySimplex, "step 5: cannot delete []");
        assert_fails(zigzag.delete(&[1, 2]), NotPresent, "step 5: cannot delete [1, 2]");
        assert_fails(zigzag.delete(&[4, 5, 6, 7]), NotPresent, "[4, 5, 6, 7]");
        assert_fails(zigzag.delete(&[2]), HasCoface, "it is a face of [0, 2]");
        assert_fails(zigzag.delete_with_cofaces(&[9]), NotPresent, "cannot delete [9]");
        assert_fails(zigzag.insert(&Vec::from_iter(0..65)), Limit, "and 53 more: dimension 64");
        assert_fails(
            zigzag.insert_with_faces(&Vec::from_iter(0..40)),
            Limit,
            "at most 24 vertices, not 40",
        );
        assert_fails(zigzag.insert_cell(1, 0, &[]), MixedInput, "not both");
        assert_fails(zigzag.set_time(1.0), MixedInput, "had no time");
        assert_fails(zigzag.snapshot([[0]], None, &settings()), MixedInput, "after single steps");
        apply(&mut zigzag, &example()[5..]).unwrap();
        let barcode = zigzag.finish().unwrap();
        assert_eq!(barcode.to_bytes().unwrap(), run(&options, &example()).to_bytes().unwrap());

        assert_fails(zigzag.insert(&[7]), Finished, "step 10: cannot insert [7]");
        assert_fails(zigzag.finish(), Finished, "has been finished");
        assert_fails(barcode.bar(6), OutOfRange, "bar 6 is out of range: there are 6 bars");
        assert_fails(barcode.cycle_at(4, 7), OutOfRange, "index 7 is outside the bar [6, 6]");
    }
}

#[test]
fn bad_cells() {
    let mut zigzag = Zigzag::new(&options(|o| (o.field, o.verify) = (3, true))).unwrap();
    (0..2).for_each(|id| zigzag.insert_cell(id, 0, &[]).unwrap());
    (2..4).for_each(|id| zigzag.insert_cell(id, 1, &[(0, -1), (1, 1)]).unwrap());
    assert_fails(
        zigzag.insert_cell(4, 2, &[(2, 1), (3, 1)]),
        NotACycle,
        "step 4: cannot insert cell 4: its boundary is not a cycle over Z3",
    );
    assert_fails(zigzag.insert_cell(4, 1, &[(0, 1), (1, 1)]), NotACycle, "opposite");
    assert_fails(zigzag.insert_cell(4, 1, &[(0, 1)]), NotACycle, "opposite");
    assert_fails(zigzag.insert_cell(4, 2, &[(0, 1)]), NotACycle, "its face 0 has 0");
    assert_fails(zigzag.insert_cell(4, 1, &[(0, 1), (9, -1)]), MissingFace, "face 9");
    assert_fails(zigzag.insert_cell(3, 0, &[]), AlreadyPresent, "cell 3");
    assert_fails(zigzag.insert_cell(4, 64, &[]), Limit, "dimension 64");
    assert_fails(zigzag.delete_cell(0), HasCoface, "a face of cell 3");
    assert_fails(zigzag.delete_cell(u64::MAX), NotPresent, "18446744073709551615");
    assert_fails(zigzag.insert(&[0]), MixedInput, "not both");
    // These vertices spell the name under which cell 1 is stored.
    assert_fails(zigzag.delete(&[0, 1]), NotPresent, "[0, 1]");
    zigzag.insert_cell(4, 2, &[(2, 1), (3, -1)]).unwrap();
    assert_eq!(intervals(&zigzag.finish().unwrap()), [(0, 1, 5), (0, 2, 2), (1, 4, 4)]);
}

#[test]
fn bad_times() {
    let mut zigzag = Zigzag::new(&small()).unwrap();
    assert_fails(zigzag.set_time(f64::NAN), InvalidTime, "NaN");
    assert_fails(zigzag.set_time(INF), InvalidTime, "inf");
    // The time of a refused step is taken back, and with it the direction that it would have set.
    zigzag.at_time(Some(5.0), |z| z.insert(&[0])).unwrap();
    assert_fails(zigzag.at_time(Some(9.0), |z| z.insert(&[0])), AlreadyPresent, "step 1");
    zigzag.at_time(Some(3.0), |z| z.insert(&[1])).unwrap();
    assert_fails(
        zigzag.set_time(4.0),
        InvalidTime,
        "step 2: cannot set the time: time 4 follows 3, but times have been falling",
    );
    zigzag.at_time(Some(1.0), |z| z.insert(&[0, 1])).unwrap();
    assert_eq!(diagram(&zigzag.finish().unwrap()), [(0, 3.0, 1.0), (0, 5.0, INF)]);
}

#[test]
fn bad_snapshots() {
    let mut zigzag = Zigzag::new(&small()).unwrap();
    zigzag.snapshot([[0, 1]], Some(1.0), &settings().join(Join::Nested)).unwrap();
    assert_fails(
        zigzag.snapshot([[1, 2]], Some(8.0), &settings().join(Join::Nested)),
        NotNested,
        "gains [2] and loses [0]",
    );
    assert_fails(
        zigzag.snapshot([[0, 1], [2, 2]], Some(8.0), &settings()),
        RepeatedVertex,
        "simplex 1",
    );
    assert_fails(zigzag.snapshot([Vec::from_iter(0..40)], None, &settings()), Limit, "not 40");
    zigzag.snapshot([[0], [1]], Some(2.0), &settings().join(Join::Nested)).unwrap();
    assert_eq!(intervals(&zigzag.finish().unwrap()), [(0, 0, 1), (0, 1, 1)]);
}

#[test]
fn bad_options() {
    for field in [0, 1, 4, 65535, 65537] {
        assert_fails(
            Zigzag::new(&options(|o| o.field = field)),
            InvalidArgument,
            &format!("not {field}"),
        );
    }
    assert_fails(Zigzag::new(&options(|o| o.min_length = f64::NAN)), InvalidArgument, "NaN");
    assert_fails(
        Zigzag::new(&options(|o| (o.boundary, o.algorithm) = (true, Algorithm::Batch))),
        Unavailable,
        "boundary",
    );
    let mut batch = Zigzag::new(&options(|o| o.algorithm = Algorithm::Batch)).unwrap();
    assert_fails(batch.betti(0), Unavailable, "live state");
    assert_fails(batch.on_bar(true, going_on(drop)), Unavailable, "bar callback");
    assert_fails(
        Zigzag::new(&options(|o| o.max_dim = Some(0))).unwrap().betti(1),
        Unavailable,
        "above",
    );
    let barcode = run(&options(|o| o.representatives = false), &example());
    assert_fails(barcode.representative(0, Form::Pieces), Unavailable, "no representatives");
}
