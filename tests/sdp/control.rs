//! Options, and input that is refused.

use crate::build::*;
use crate::small::root_of_two;
use crate::tick::tick;
use seqbound::sdp::*;
use std::sync::Mutex;
use std::time::Instant;

#[test]
fn a_passed_deadline_returns_the_start() {
    for backend in [Backend::Chain, Backend::Clarabel] {
        let options = Options {
            deadline: Some(Instant::now()),
            ..options(backend, 1e-9)
        };
        let solution = solve(&tick(2, 5, 3, false), &options).unwrap();
        assert_eq!(
            (solution.status, solution.last.number),
            (Status::OutOfTime, 0)
        );
    }
}

#[test]
fn the_observer_sees_each_iterate() {
    for backend in [Backend::Chain, Backend::Clarabel] {
        let seen = Mutex::new(Vec::new());
        let observe = |iteration: &Iteration| seen.lock().unwrap().push(*iteration);
        let options = Options {
            observe: Some(&observe),
            ..options(backend, 1e-8)
        };
        let last = solve(&root_of_two(), &options).unwrap().last;
        let seen = seen.into_inner().unwrap();
        assert!(
            seen.iter()
                .map(|iteration| iteration.number)
                .eq(0..=last.number)
        );
        assert!((seen[last.number].primal_objective - last.primal_objective).abs() < 1e-12);
    }
}

#[test]
fn a_tolerance_out_of_reach_stalls_at_a_good_point() {
    let solution = attains(
        &tick(2, 5, 3, false),
        &options(Backend::Chain, 0.0),
        4.0 / 27.0,
        1e-10,
    );
    assert_eq!(solution.status, Status::Stalled);
}

#[test]
fn auto_gives_clarabel_a_large_sparse_linear_programme_only() {
    // x_k + x_(k+1) = 1 and x_0 = v, as one group.
    const ROWS: usize = 3000;
    let blocks =
        (0..ROWS).map(|k| scalar(&[(k, 1.0), (k + 1, 1.0)][..if k + 1 < ROWS { 2 } else { 1 }]));
    let sparse = programme(
        &[1.0],
        vec![group(blocks.collect(), &[(0, 0, 1.0)], &[1.0; ROWS])],
    );
    // Only the chain solver gives a checkpoint.
    assert!(
        attains(&sparse, &Options::default(), 0.0, 1e-7)
            .checkpoint
            .is_none()
    );
    let dense = tick(3, 10, 4, false);
    assert_eq!(
        memory(&dense, &Options::default()),
        cost(&dense, Precision::Double).bytes
    );
    assert!(
        memory(&dense, &options(Backend::Clarabel, 1e-9))
            > 10.0 * memory(&dense, &Options::default())
    );
}

#[test]
fn malformed_programmes_are_errors() {
    let one = |block| group(vec![block], &[], &[1.0]);
    let cases = [
        (one(scalar(&[(1, 1.0)])), "names a row that does not exist"),
        (one(scalar(&[(0, f64::NAN)])), "a weight is not finite"),
        (one(block(0, &[])), "a block is empty"),
        (
            one(block(2, &[((1, 0), &[(0, 1.0)])])),
            "outside the upper triangle",
        ),
        (
            group(vec![], &[(0, 0, 1.0)], &[1.0]),
            "a coupling is out of range",
        ),
        (
            group(vec![], &[], &[f64::INFINITY]),
            "a right-hand side is not finite",
        ),
        (
            group(vec![scalar(&[(0, 1e300)])], &[], &[1e300]),
            "too large to compute with",
        ),
    ];
    for (group, expected) in cases {
        let error = solve(&programme(&[], vec![group]), &Options::default()).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_start_that_does_not_fit_is_an_error() {
    let mut start = solve(&root_of_two(), &Options::default()).unwrap().point;
    let from = |start, programme| {
        solve(
            programme,
            &Options {
                start: Some(start),
                ..Options::default()
            },
        )
        .map(drop)
    };
    let (own, other, unchanged) = (root_of_two(), tick(2, 5, 3, false), start.clone());
    assert!(matches!(
        from(&unchanged, &other),
        Err(SdpError::StartShape)
    ));
    start.primal[0][0][(0, 0)] = -Wide::ONE;
    assert!(matches!(from(&start, &own), Err(SdpError::StartOutside)));
}
