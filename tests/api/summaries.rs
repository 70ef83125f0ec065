//! Betti curves and finite diagrams.

use crate::common::*;
use zz::{ErrorKind, Zigzag};

#[test]
fn a_betti_curve_has_the_betti_number_of_each_complex() {
    for seed in 0..20 {
        let (steps, mut zigzag) =
            (small_zigzag(seed), Zigzag::new(&options(|o| o.algorithm = ROUTES[1])).unwrap());
        let expected = Vec::from_iter(steps.chunks(1).map(|step| {
            apply(&mut zigzag, step).unwrap();
            zigzag.betti(1).unwrap() as u64
        }));
        let indices = Vec::from_iter((1..=steps.len()).map(|index| index as f64));
        assert_eq!(
            run(&options(|o| o.boundary = true), &steps).betti_curve(1, &indices).unwrap(),
            expected
        );
    }
}

#[test]
fn finite_diagrams_end_living_bars_and_rise() {
    let barcode = run(&small(), &example());
    assert_eq!(
        barcode.finite_diagram(0, None).unwrap(),
        [[1.0, 11.0], [2.0, 4.0], [3.0, 5.0], [10.0, 11.0]]
    );
    assert_eq!(barcode.finite_diagram(0, Some(20.0)).unwrap()[3], [10.0, 20.0]);
    assert_fails(barcode.finite_diagram(0, Some(5.0)), ErrorKind::InvalidTime, "before the birth");
    let falling = compute(&small(), |zigzag| {
        let steps = [(9.0, &[0][..]), (7.0, &[1]), (4.0, &[0, 1])];
        steps
            .into_iter()
            .try_for_each(|(time, simplex)| zigzag.at_time(Some(time), |z| z.insert(simplex)))
    });
    let falling = falling.unwrap();
    assert_eq!(falling.finite_diagram(0, None).unwrap(), [[-9.0, -1.0], [-7.0, -4.0]]);
    assert_eq!(falling.betti_curve(0, &[10.0, 9.0, 7.0, 5.0, 4.0]).unwrap(), [0, 1, 2, 2, 1]);
}
