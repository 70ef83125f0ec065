//! The checker rejects each kind of damage.

use crate::common::*;
use zz::ErrorKind::{self, CheckFailed};
use zz::{Checker, Module, Result};

struct Claim {
    module: Module,
    dim: usize,
    pieces: Vec<Piece>,
}

fn claims(field: u32, steps: &[Step]) -> Vec<Claim> {
    let barcode = run(&options(|o| (o.field, o.boundary) = (field, true)), steps);
    barcode
        .bars()
        .zip(all_pieces(&barcode))
        .map(|(bar, pieces)| Claim { module: bar.module, dim: bar.dim, pieces })
        .collect()
}

fn judge(field: u32, steps: &[Step], claims: &[Claim], partial: bool) -> Result<()> {
    let mut checker = checker(field, steps);
    for Claim { module, dim, pieces } in claims {
        checker.add_bar(*module, *dim, pieces[0].first, pieces[pieces.len() - 1].last)?;
        for Piece { first, last, terms } in pieces {
            let vertices = Vec::from_iter(terms.keys().flatten().copied());
            checker.add_piece(
                *first,
                *last,
                &vertices,
                &Vec::from_iter(terms.values().copied()),
            )?;
        }
    }
    checker.run(partial)
}

/// Judges one bar of dimension 0 over Z3, as a selection.
fn judge_one(steps: &str, module: Module, pieces: &[(u64, u64, [u32; 3])]) -> Result<()> {
    let terms = |coefficients: [u32; 3]| {
        (0..).zip(coefficients).filter(|t| t.1 != 0).map(|(v, a)| (vec![v], a)).collect()
    };
    let pieces =
        pieces.iter().map(|&(first, last, a)| Piece { first, last, terms: terms(a) }).collect();
    judge(3, &parse(steps), &[Claim { module, dim: 0, pieces }], true)
}

#[test]
fn each_condition_of_the_definition_can_fail() {
    let steps = "i 0, i 1, i 2, i 1 2, i 0 1, d 1 2, d 2";
    let homology = |pieces: &[_]| judge_one(steps, Module::Homology, pieces);
    homology(&[(2, 3, [2, 1, 0]), (4, 4, [2, 0, 1])]).unwrap();
    assert_fails(
        homology(&[(2, 2, [2, 1, 0]), (3, 4, [2, 0, 1])]),
        CheckFailed,
        "not homologous at 3",
    );
    assert_fails(
        homology(&[(2, 3, [2, 1, 0]), (4, 4, [1, 2, 0])]),
        CheckFailed,
        "not homologous at 4",
    );
    assert_fails(homology(&[(2, 4, [1, 1, 0])]), CheckFailed, "death condition fails at 5");
    assert_fails(homology(&[(2, 4, [1, 0, 0])]), CheckFailed, "lacks the cell of step 1");
    assert_fails(homology(&[(2, 4, [2, 0, 1])]), CheckFailed, "not in every complex");
    assert_fails(
        homology(&[(2, 2, [2, 1, 0]), (4, 4, [2, 1, 0])]),
        CheckFailed,
        "gap or overlap at 3",
    );
    assert_fails(homology(&[(2, 4, [0, 0, 0])]), CheckFailed, "empty");
    assert_fails(homology(&[(2, 4, [3, 1, 0])]), CheckFailed, "coefficient 3");
    assert_fails(homology(&[(2, 8, [2, 1, 0])]), CheckFailed, "not within [1, 7]");
    homology(&[(6, 6, [0, 2, 1])]).unwrap();
    assert_fails(homology(&[(6, 6, [0, 0, 1])]), CheckFailed, "birth condition fails at 5");
    assert_fails(homology(&[(6, 7, [2, 1, 0])]), CheckFailed, "birth condition fails at 6");
    assert_fails(homology(&[(1, 6, [1, 0, 0])]), CheckFailed, "lacks the cell of step 6");

    let boundary = |pieces: &[_]| judge_one(steps, Module::Boundary, pieces);
    boundary(&[(5, 7, [2, 1, 0])]).unwrap();
    assert_fails(boundary(&[(5, 6, [2, 0, 1])]), CheckFailed, "not a boundary at 6");
    assert_fails(boundary(&[(5, 5, [0, 2, 1])]), CheckFailed, "birth condition fails at 4");
    assert_fails(boundary(&[(5, 5, [2, 1, 0])]), CheckFailed, "death condition fails at 6");
    assert_fails(boundary(&[(5, 5, [2, 0, 1]), (6, 7, [2, 1, 0])]), CheckFailed, "changes at 6");
}

#[test]
fn random_damage_is_rejected() {
    for seed in 0..120 {
        let (mut rng, field) = (fastrand::Rng::with_seed(seed), FIELDS[seed as usize % 3]);
        let steps = random_zigzag(seed, 7, 4, 200);
        let mut all = claims(field, &steps);
        judge(field, &steps, &all, false).unwrap();
        let at = rng.choice(Vec::from_iter((0..all.len()).filter(|&k| all[k].dim > 0))).unwrap();
        let complaint = match seed / 3 % 4 {
            0 => {
                all[at].pieces[0].terms.pop_first();
                "not a cycle"
            }
            1 => {
                all.remove(at);
                judge(field, &steps, &all, true).unwrap();
                "begins or ends 0"
            }
            2 => {
                all.push(Claim { pieces: all[at].pieces.clone(), ..all[at] });
                "begins or ends 2"
            }
            _ => {
                all[at].dim -= 1;
                "do not have dimension"
            }
        };
        assert_fails(judge(field, &steps, &all, false), CheckFailed, complaint);
    }
}

#[test]
fn a_result_of_another_filtration_is_rejected_and_stays_so() {
    let other = parse("i 0, i 1, i 2, i 0 2, i 0 1, i 1 2, i 0 1 2, d 0 1 2, d 1 2, d 0 1");
    let mut checker = checker(2, &other);
    let outcome = checker
        .add_barcode(&run(&Default::default(), &example()))
        .and_then(|()| checker.run(false));
    assert_fails(outcome, CheckFailed, "condition fails");
    assert_fails(checker.run(true), CheckFailed, "condition fails");
}

#[test]
fn a_bar_without_its_last_cycle_and_an_invalid_filtration_are_rejected() {
    let mut unfinished = checker(2, &example());
    unfinished.add_bar(Module::Homology, 0, 1, 10).unwrap();
    unfinished.add_piece(1, 9, &[0], &[1]).unwrap();
    assert_fails(unfinished.run(true), CheckFailed, "no cycle is given for index 10");
    let mut checker = Checker::new(2).unwrap();
    assert_fails(checker.insert(&[0, 1]), ErrorKind::MissingFace, "step 0");
    assert_fails(checker.delete(&[0]), ErrorKind::NotPresent, "step 0");
}
