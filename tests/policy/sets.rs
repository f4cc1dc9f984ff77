//! Projection and exact rounding.

use super::{assert_near, assert_refused, hundredths};
use proptest::prelude::*;
use seqbound::model::Builder;
use seqbound::policy::{Design, Set};
use seqbound::poly::{int, ratio, to_f64};

fn over(set: Set) -> Design {
    Design::model(Builder::new(), 1, vec![("v".into(), set)]).unwrap()
}

fn nearest(design: &Design, point: &[f64]) -> Vec<f64> {
    design.round(point).unwrap().iter().map(to_f64).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        failure_persistence: None,
        rng_seed: prop::test_runner::RngSeed::Fixed(0),
        ..ProptestConfig::default()
    })]

    /// The projection p of y is exactly admissible, and (y − p)·(q − p) ≤ 0 for any other member q.
    #[test]
    fn rounding_gives_the_nearest_member(
        kind in 0..5usize,
        numbers in prop::collection::vec(-1.0..1.0f64, 54),
    ) {
        let range = Set::range(ratio(-1, 3), ratio(1, 7));
        let sets = [range, Set::simplex(5), Set::povm(2, 2), Set::povm(6, 2), Set::povm(3, 3)];
        let design = over(sets[kind].clone().unwrap());
        let size = design.coordinates().len();
        let (y, other) = (&numbers[..size], &numbers[27..27 + size]);
        prop_assert!(design.problem(&design.round(y).unwrap()).is_ok());
        let (p, q) = (nearest(&design, y), nearest(&design, other));
        // A qutrit's entries off the diagonal count twice.
        let counts = |c: usize| if kind == 4 && !(c % 9).is_multiple_of(4) { 2.0 } else { 1.0 };
        let angle: f64 = (0..size).map(|c| counts(c) * (y[c] - p[c]) * (q[c] - p[c])).sum();
        prop_assert!(angle < 1e-3, "{angle}");
        for (again, once) in nearest(&design, &p).into_iter().zip(p) {
            assert_near(again, once, 1e-4);
        }
    }
}

#[test]
fn a_member_on_the_grid_is_kept_exactly() {
    let projective = [0.5, 0.3, 0.0, -0.4, 0.0, 0.0, 0.0, 0.0, 0.5, -0.3, 0.0, 0.4];
    let rounded = over(Set::povm(3, 2).unwrap()).round(&projective).unwrap();
    assert_eq!(
        rounded,
        hundredths(&[50, 30, 0, -40, 0, 0, 0, 0, 50, -30, 0, 40])
    );
    let rounded = over(Set::simplex(3).unwrap())
        .round(&[0.25, 0.0, 0.75])
        .unwrap();
    assert_eq!(rounded, hundredths(&[25, 0, 75]));
}

#[test]
fn a_distant_point_still_rounds_to_a_member() {
    for set in [Set::simplex(3), Set::povm(3, 2), Set::povm(2, 3)] {
        let design = over(set.unwrap());
        for size in [1e8, 1e300] {
            let point: Vec<f64> = (0..design.coordinates().len())
                .map(|c| size * (c as f64).sin())
                .collect();
            design.problem(&design.round(&point).unwrap()).unwrap();
        }
    }
}

#[test]
fn coordinates_are_named() {
    assert_eq!(over(Set::simplex(2).unwrap()).coordinates(), ["v_0", "v_1"]);
    let qubit = over(Set::povm(2, 2).unwrap()).coordinates();
    assert_eq!(qubit[3..6], ["v_0_z", "v_1_w", "v_1_x"]);
    let qutrit = over(Set::povm(2, 3).unwrap()).coordinates();
    assert_eq!(qutrit[11..14], ["v_1_re_0_2", "v_1_im_0_1", "v_1_re_1_1"]);
}

#[test]
fn a_policy_outside_its_set_is_refused() {
    let range = over(Set::range(int(0), int(1)).unwrap());
    assert_refused(range.problem(&[int(2)]), "outside the range [0, 1]");
    assert_refused(range.problem(&[]), "has 0 coordinates");
    let (simplex, povm) = (
        over(Set::simplex(2).unwrap()),
        over(Set::povm(2, 2).unwrap()),
    );
    for weights in [[50, 49], [101, -1]] {
        assert_refused(
            simplex.problem(&hundredths(&weights)),
            "outside the simplex",
        );
    }
    for effects in [[50, 51, 0, 0, 50, -51, 0, 0], [50, 10, 0, 0, 50, 0, 0, 0]] {
        assert_refused(povm.problem(&hundredths(&effects)), "outside the POVMs");
    }
}
