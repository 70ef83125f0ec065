//! Filtrations whose answers are known.

use crate::common::*;
use crate::shapes::{glued_square, projective_plane};
use zz::{Form, Module};

#[test]
fn a_triangle_that_is_filled_and_taken_apart() {
    for options in verified_settings() {
        let barcode = run(&options, &example());
        assert_eq!(
            intervals(&barcode),
            [(0, 1, 10), (0, 2, 3), (0, 3, 4), (0, 10, 10), (1, 6, 6), (1, 8, 8)]
        );
        let ends: Vec<_> = barcode
            .bars()
            .map(|bar| (bar.born_by_insertion, bar.died_by_insertion, bar.alive))
            .collect();
        let (yes, no) = (true, false);
        assert_eq!(
            ends,
            [
                (yes, no, yes),
                (yes, yes, no),
                (yes, yes, no),
                (no, no, yes),
                (yes, yes, no),
                (no, no, no)
            ]
        );
        let mut hole = barcode.representative(4, Form::Pieces).unwrap();
        let cycle = hole.next_cycle().unwrap().unwrap();
        let a = cycle.coefficients[0];
        assert_eq!(
            (cycle.vertices, cycle.coefficients),
            (&[0, 1, 0, 2, 1, 2][..], &[a, options.field - a, a][..])
        );
    }
}

#[test]
fn its_boundary_bars() {
    let barcode = run(&options(|o| (o.boundary, o.verify) = (true, true)), &example());
    assert_eq!(intervals(&barcode)[6..], [(0, 4, 9), (0, 5, 10), (1, 7, 7)]);
    assert!(barcode.bars().skip(6).all(|bar| bar.module == Module::Boundary));
}

#[test]
fn the_empty_filtration() {
    for options in verified_settings() {
        let barcode = run(&options, &[]);
        assert_eq!((barcode.len(), barcode.steps()), (0, 0));
    }
}

#[test]
fn surfaces_whose_homology_depends_on_the_field() {
    let surfaces = [
        (projective_plane(), [1, 1, 1], [1, 0, 0]),
        (glued_square(4, true), [1, 2, 1], [1, 1, 0]),
        (glued_square(4, false), [1, 2, 1], [1, 2, 1]),
    ];
    for (triangles, over_two, over_odd) in surfaces {
        let (empty, surface) = (Complex::new(), closure(triangles));
        let steps = [steps_between(&empty, &surface), steps_between(&surface, &empty)].concat();
        for options in verified_settings() {
            let (bars, top) = (intervals(&run(&options, &steps)), surface.len() as u64);
            let betti = [0, 1, 2].map(|p| {
                bars.iter().filter(|bar| bar.0 == p && bar.1 <= top && top <= bar.2).count()
            });
            assert_eq!(betti, if options.field == 2 { over_two } else { over_odd });
        }
    }
}

#[test]
fn a_sphere_of_high_dimension() {
    for options in verified_settings() {
        let simplex = Vec::from_iter(0..8);
        let barcode = compute(&options, |zigzag| {
            zigzag.insert_with_faces(&simplex)?;
            zigzag.delete(&simplex)
        });
        let alive = barcode
            .unwrap()
            .bars()
            .filter(|bar| bar.alive)
            .map(|bar| (bar.dim, bar.birth))
            .collect::<Vec<_>>();
        assert_eq!(alive, [(0, 1), (6, 256)]);
    }
}
