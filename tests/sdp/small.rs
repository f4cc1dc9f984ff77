//! Small programmes whose answers are known, the degenerate ones above all.

use crate::build::*;
use seqbound::sdp::*;

/// Asserts that each solver, in each precision, attains the optimum.
#[track_caller]
fn all_attain(programme: &Programme, optimum: impl Into<Wide> + Copy) {
    for backend in [Backend::Chain, Backend::Clarabel] {
        let solution = attains(programme, &options(backend, 1e-9), optimum, 1e-7);
        assert_eq!(solution.status, Status::Optimal, "{backend:?}");
    }
    assert_eq!(
        attains(programme, &precise(1e-22), optimum, 1e-20).status,
        Status::Optimal
    );
}

#[track_caller]
fn all_report(programme: &Programme, status: Status) {
    for options in [
        options(Backend::Chain, 1e-9),
        options(Backend::Clarabel, 1e-9),
        precise(1e-22),
    ] {
        let solution = solve(programme, &options).unwrap();
        assert_eq!(
            solution.status, status,
            "{:?} {:?}",
            options.backend, options.precision
        );
        assert!(solution.last.error().is_finite());
    }
}

/// A 2 × 2 block whose entries X00, X01 + X10 and X11 are rows 0, 1 and 2.
fn plain() -> Block {
    block(
        2,
        &[
            ((0, 0), &[(0, 1.0)]),
            ((0, 1), &[(1, 1.0)]),
            ((1, 1), &[(2, 1.0)]),
        ],
    )
}

/// The least v with [v 1; 1 v/2] ⪰ 0, which is √2.
pub fn root_of_two() -> Programme {
    programme(
        &[1.0],
        vec![group(
            vec![plain()],
            &[(0, 0, -1.0), (2, 0, -0.5)],
            &[0.0, 2.0, 0.0],
        )],
    )
}

/// The inequality Σ weight·v ≥ bound.
pub fn at_least(weights: &[(usize, f64)], bound: f64) -> Group {
    let coupling: Vec<_> = weights
        .iter()
        .map(|&(unknown, weight)| (0, unknown, weight))
        .collect();
    group(vec![scalar(&[(0, -1.0)])], &coupling, &[bound])
}

#[test]
fn an_irrational_optimum() {
    all_attain(&root_of_two(), Wide::from(2.0).sqrt());
}

#[test]
fn a_linear_programme() {
    let groups = vec![
        at_least(&[(0, 1.0), (1, 2.0)], 4.0),
        at_least(&[(0, 3.0), (1, 1.0)], 7.0),
        at_least(&[(0, 1.0)], 0.0),
    ];
    all_attain(&programme(&[1.0, 1.0], groups), 3.0);
}

#[test]
fn rows_that_no_block_reaches_are_equalities() {
    let mut programme = root_of_two();
    programme.cost = wide(&[0.0, 1.0]);
    programme
        .groups
        .push(group(vec![], &[(0, 0, 3.0), (0, 1, -1.0)], &[0.0]));
    all_attain(&programme, Wide::from(18.0).sqrt());
}

#[test]
fn equalities_alone() {
    let coupling = [(0, 0, 1.0), (0, 1, 1.0), (1, 0, 1.0), (1, 1, -1.0)];
    all_attain(
        &programme(
            &[1.0, 0.0],
            vec![group(vec![], &coupling, &[3.0, 1.0, 0.0])],
        ),
        2.0,
    );
}

#[test]
fn rows_that_are_dependent_in_the_blocks_alone_constrain_the_unknowns() {
    // x = v0 and 3x = v1 + 1, so v1 ≥ -1.
    let rows = group(
        vec![scalar(&[(0, 1.0), (1, 3.0)])],
        &[(0, 0, -1.0), (1, 1, -1.0)],
        &[0.0, 1.0],
    );
    all_attain(&programme(&[0.0, 1.0], vec![rows]), -1.0);
}

#[test]
fn a_repeated_row() {
    let twice = block(
        2,
        &[
            ((0, 0), &[(0, 1.0), (3, 3.0)]),
            ((0, 1), &[(1, 1.0)]),
            ((1, 1), &[(2, 1.0)]),
        ],
    );
    let rows = group(
        vec![twice],
        &[(0, 0, -1.0), (2, 0, -0.5), (3, 0, -3.0)],
        &[0.0, 2.0, 0.0, 0.0],
    );
    all_attain(&programme(&[1.0], vec![rows]), Wide::from(2.0).sqrt());
}

#[test]
fn dependent_and_unused_unknowns() {
    let coupling = [
        (0, 0, -1.0),
        (2, 0, -0.5),
        (0, 2, -3.0),
        (2, 2, -1.5),
        (1, 3, 0.0),
    ];
    let rows = group(vec![plain()], &coupling, &[0.0, 2.0, 0.0]);
    all_attain(
        &programme(&[1.0, 0.0, 3.0, 0.0], vec![rows]),
        Wide::from(2.0).sqrt(),
    );
}

#[test]
fn nothing_at_all() {
    all_attain(&programme(&[], vec![]), 0.0);
    all_attain(&programme(&[0.0], vec![group(vec![], &[], &[])]), 0.0);
}

#[test]
fn a_feasible_set_without_interior_gives_a_point_inside_its_face() {
    // X00 = 0 and X11 + X22 = 1: the face is that of the last two rows and columns.
    let entries = block(
        3,
        &[
            ((0, 0), &[(0, 1.0)]),
            ((1, 1), &[(1, 1.0)]),
            ((2, 2), &[(1, 1.0)]),
        ],
    );
    let programme = programme(&[], vec![group(vec![entries], &[], &[0.0, 1.0])]);
    for (options, within) in [
        (options(Backend::Chain, 1e-12), 1e-11),
        (precise(1e-24), 1e-23),
    ] {
        let x = &attains(&programme, &options, 0.0, within).point.primal[0][0];
        assert!(
            x[(0, 0)].0 < within && (x[(1, 1)].0 - 0.5).abs() < 1e-6 && x[(1, 2)].0.abs() < 1e-6,
            "{x:?}"
        );
    }
}

#[test]
fn a_solution_far_larger_than_the_data() {
    for size in [1e3, 1e4, 1e5, 1e6, 1e7] {
        // [v 1; 1 1/size] ⪰ 0.
        let rows = group(vec![plain()], &[(0, 0, -1.0)], &[0.0, 2.0, 1.0 / size]);
        let last = solve(&programme(&[1.0], vec![rows]), &Options::default())
            .unwrap()
            .last;
        assert!(
            (last.primal_objective / size - 1.0).abs() < 1e-6,
            "{last:?}"
        );
    }
}

#[test]
fn infeasible_programmes() {
    let negative_determinant = group(vec![plain()], &[], &[1.0, 4.0, 1.0]);
    all_report(
        &programme(&[], vec![negative_determinant]),
        Status::Infeasible,
    );
    let apart = vec![at_least(&[(0, 1.0)], 2.0), at_least(&[(0, -1.0)], -1.0)];
    all_report(&programme(&[1.0], apart), Status::Infeasible);
    let mut zero_is_one = root_of_two();
    zero_is_one.groups.push(group(vec![], &[], &[1.0]));
    all_report(&zero_is_one, Status::Infeasible);
    let inconsistent = group(vec![scalar(&[(0, 1.0), (1, 1.0)])], &[], &[1.0, 2.0]);
    all_report(&programme(&[], vec![inconsistent]), Status::Infeasible);
}

#[test]
fn unbounded_programmes() {
    let mut upward = root_of_two();
    upward.cost = wide(&[-1.0]);
    all_report(&upward, Status::Unbounded);
    let mut unused = root_of_two();
    unused.cost = wide(&[1.0, 1.0]);
    all_report(&unused, Status::Unbounded);
    let sideways = vec![at_least(&[(0, 1.0), (1, 1.0)], 0.0)];
    all_report(&programme(&[1.0, 2.0], sideways), Status::Unbounded);
}
