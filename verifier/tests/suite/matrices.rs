//! The test for positive semidefiniteness, reached through a matrix added to a valid certificate.

use crate::build::*;
use crate::*;
use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use seqbound_verifier::Flaw;
use seqbound_verifier::format::{Gram, Number};

fn is_semidefinite(matrix: Gram) -> bool {
    let mut body = samples::chain();
    body.proof.grams.push(matrix);
    match check(&encode(&body)) {
        Ok(_) => true,
        Err(Error::Invalid { place, flaw: Flaw::NotSemidefinite }) if place == ["matrix 2"] => false,
        Err(error) => panic!("{error}"),
    }
}

/// `MᵀDM` for a unit upper triangular M, which has the signature of D, with its rows and columns rotated.
fn congruent(diagonal: &[BigRational], entries: &[i32], rotation: usize) -> Gram {
    let n = diagonal.len();
    let m = |k: usize, i: usize| match (i + rotation) % n {
        i if i > k => BigInt::from(entries[(k * n + i) % entries.len()]),
        i => BigInt::from(u8::from(i == k)),
    };
    let entry = |i, j| Number((0..n).map(|k| &diagonal[k] * (m(k, i) * m(k, j))).sum());
    Gram { scale: number("1/7"), upper: (0..n).flat_map(|i| (i..n).map(move |j| entry(i, j))).collect() }
}

#[test]
fn corners_that_must_be_rejected() {
    for upper in [
        &["0", "1", "0"][..],
        &["0", "0", "-1"],
        &["-1", "0", "0"],
        &["0", "1e-40", "1"],
        &["-1e-40"],
        // The eigenvalues are 2 + 1e-40 and −1e-40.
        &["1", "1 + 1e-40", "1"],
        &["1", "1 + 1e-400", "1"],
        // Every leading minor is 0 or more.
        &["1", "1", "1", "1", "1", "0"],
        // A zero pivot with a row that is not zero appears only after one step.
        &["1", "1", "1", "1", "2", "5"],
        &["1", "1e400", "1"],
    ] {
        assert!(!is_semidefinite(gram(upper)), "{upper:?}");
    }
}

#[test]
fn corners_that_must_be_accepted() {
    for upper in [
        &["1", "1", "1"][..],
        &["0"],
        &["0", "0", "1"],
        &["1", "1 + -1e-40", "1"],
        &["1", "1 + -1e-400", "1"],
        &["1e-200", "1", "1e200"],
        &["1", "1", "1", "1", "1", "2"],
    ] {
        assert!(is_semidefinite(gram(upper)), "{upper:?}");
    }
}

/// The least eigenvalue passes through the range where each precision of the Cholesky factor stops deciding.
#[test]
fn a_tiny_eigenvalue_of_either_sign_at_every_scale() {
    for bits in 0..600 {
        for sign in [1, -1] {
            let tiny = BigRational::new(sign.into(), BigInt::from(1) << bits);
            let matrix = congruent(&[rational("3"), rational("5/7"), tiny], &[2, -1, 3, 1], bits);
            assert_eq!(is_semidefinite(matrix), sign > 0, "{sign}·2^-{bits}");
        }
    }
}

/// Exact elimination would take this matrix far past the budget of its file.
#[test]
fn a_large_matrix_with_an_eigenvalue_near_1e_25_is_decided_cheaply() {
    let n = 153;
    let entry = |i: usize, j: usize| {
        let rank_two = BigInt::from(10).pow(25) * BigInt::from((i + 1) * (j + 1) + (i * i % 17) * (j * j % 17));
        Number((rank_two + BigInt::from(if i == j { 40_000 } else { i * j % 101 })).into())
    };
    let upper = (0..n).flat_map(|i| (i..n).map(move |j| entry(i, j))).collect();
    let mut body = samples::chain();
    body.proof.grams.push(Gram { scale: number("1"), upper });
    let mut limits = Limits::default();
    limits.work = 500;
    assert_eq!(verify(&encode(&body), &limits).unwrap().claim(), &body.claim);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn matrices_of_known_signature(
        diagonal in prop::collection::vec((0..4_i32, prop::sample::select(vec![0, 1, 17, 25, 40, 170])), 1..9),
        negated: Option<prop::sample::Index>,
        entries in prop::collection::vec(-9..10, 1..40),
        rotation in 0..8_usize,
    ) {
        let mut diagonal: Vec<_> = diagonal.iter().map(|(digit, places)| rational(&format!("{digit}e-{places}"))).collect();
        if let Some(index) = negated {
            *index.get_mut(&mut diagonal) *= rational("-1");
        }
        let expected = diagonal.iter().all(|d| *d >= rational("0"));
        prop_assert_eq!(is_semidefinite(congruent(&diagonal, &entries, rotation)), expected);
    }
}
