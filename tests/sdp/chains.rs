//! Programmes of many rounds.

use crate::build::*;
use crate::small::at_least;
use crate::tick::tick;
use seqbound::sdp::*;

/// The greatest probability of ticking at length 9 or 10 with two states: (1/5)(4/5)⁴.
fn optimum() -> Wide {
    Wide::from(256.0) / Wide::from(3125.0)
}

#[test]
fn doubles_reach_the_accuracy_that_rounding_needs() {
    let solution = attains(
        &tick(2, 10, 3, false),
        &options(Backend::Chain, 1e-9),
        optimum(),
        1e-8,
    );
    assert!(
        solution.last.primal_infeasibility < 1e-11,
        "{:?}",
        solution.last
    );
}

#[test]
fn double_doubles_continue_from_the_checkpoint() {
    let programme = tick(2, 10, 3, false);
    let rough = solve(&programme, &Options::default()).unwrap();
    let options = Options {
        start: rough.checkpoint.as_ref(),
        ..precise(1e-22)
    };
    attains(&programme, &options, optimum(), 1e-21);
}

#[test]
fn the_two_solvers_agree() {
    // The second relaxation is not tight, so only a solver knows its value.
    for programme in [tick(2, 6, 3, true), tick(2, 9, 2, false)] {
        let chain = solve(&programme, &options(Backend::Chain, 1e-9)).unwrap();
        assert!(defect(&programme, &chain.point) < 1e-9);
        attains(
            &programme,
            &options(Backend::Clarabel, 1e-9),
            chain.last.primal_objective,
            1e-7,
        );
    }
}

#[test]
fn three_states() {
    attains(&tick(3, 5, 3, false), &Options::default(), 0.25, 1e-8);
}

#[test]
fn a_checkpoint_saves_iterations_when_the_right_hand_side_moves() {
    let mut programme = tick(2, 10, 3, false);
    let first = solve(&programme, &Options::default()).unwrap();
    // Row 0 is the constant term, so the bound rises by as much.
    programme.groups[0].rhs[0] -= Wide::from(1e-7);
    let options = Options {
        start: first.checkpoint.as_ref(),
        ..Options::default()
    };
    let second = attains(&programme, &options, optimum() + Wide::from(1e-7), 1e-8);
    assert!(
        2 * second.last.number < first.last.number,
        "{:?} after {:?}",
        second.last,
        first.last
    );
}

#[test]
fn a_rough_solve_can_be_carried_further() {
    let programme = tick(2, 10, 3, false);
    let whole = solve(&programme, &Options::default()).unwrap();
    let rough = solve(&programme, &options(Backend::Chain, 1e-2)).unwrap();
    let options = Options {
        start: rough.checkpoint.as_ref(),
        ..Options::default()
    };
    let rest = attains(&programme, &options, optimum(), 1e-8);
    assert!(rough.last.number + rest.last.number <= whole.last.number + 1);
}

#[test]
fn a_start_need_not_have_the_symmetry_of_the_programme() {
    // The least -2·X_01 with X_00 + X_11 = 2, where nothing tells the two indices apart.
    let (trace, corner): (&[_], &[_]) = (&[(0, 1.0)], &[(1, 1.0)]);
    let square = block(2, &[((0, 0), trace), ((1, 1), trace), ((0, 1), corner)]);
    let rows = group(vec![square], &[(1, 0, 1.0)], &[2.0, 0.0]);
    let programme = programme(&[1.0], vec![rows]);
    let lopsided =
        |a: f64, b: f64| faer::Mat::from_fn(2, 2, |i, j| [[a, 0.0], [0.0, b]][i][j].into());
    let start = Point {
        unknowns: wide(&[0.0]),
        primal: vec![vec![lopsided(100.0, 1e-3)]],
        multipliers: vec![wide(&[0.0, 0.0])],
        dual: vec![vec![lopsided(1e-3, 100.0)]],
    };
    let options = Options {
        start: Some(&start),
        ..Options::default()
    };
    let solution = attains(&programme, &options, -2.0, 1e-8);
    assert!(solution.last.number < 15, "{:?}", solution.last);
}

#[test]
fn the_digits_do_not_depend_on_the_threads() {
    let programme = tick(2, 12, 3, false);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| solve(&programme, &Options::default()).unwrap())
    });
    assert_eq!(one.point.unknowns, three.point.unknowns);
}

#[test]
fn the_cost_is_linear_in_the_rounds_even_with_a_loop_and_a_global_unknown() {
    let [short, long] = [100, 1000].map(|rounds| {
        let mut programme = tick(2, rounds + 3, 3, false);
        programme.groups[1..]
            .iter_mut()
            .for_each(|group| group.coupling.push((1, 0, Wide::ONE)));
        programme.groups[rounds - 1]
            .coupling
            .extend((1..20).map(|unknown| (2, unknown, Wide::ONE)));
        cost(&programme, Precision::Double)
    });
    assert!(
        (9.0..10.5).contains(&(long.flops / short.flops)),
        "{short:?} {long:?}"
    );
    assert!(
        (9.0..10.5).contains(&(long.bytes / short.bytes)),
        "{short:?} {long:?}"
    );
}

#[test]
fn a_long_loop_of_tiny_groups() {
    // v_k + v_(k+1) ≥ 1 round a cycle of odd length.
    const LENGTH: usize = 2001;
    let groups = (0..LENGTH).map(|k| at_least(&[(k, 1.0), ((k + 1) % LENGTH, 1.0)], 1.0));
    let programme = programme(&[1.0; LENGTH], groups.collect());
    attains(
        &programme,
        &options(Backend::Chain, 1e-11),
        LENGTH as f64 / 2.0,
        1e-7,
    );
}
