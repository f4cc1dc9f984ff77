//! Programmes of many rounds.

use crate::build::*;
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
#[ignore]
fn experiment() {
    let cases = std::env::var("CASES").unwrap();
    for case in cases.split(' ') {
        let (case, dd) = (case.trim_end_matches('w'), case.ends_with('w'));
        let programme = if case.ends_with(".dat-s") {
            read_sdpa(&std::fs::read_to_string(case).unwrap()).unwrap()
        } else {
            let n: Vec<usize> = case.split(',').map(|n| n.parse().unwrap()).collect();
            tick(n[0], n[1], n[2], n.len() > 3)
        };
        let run = |options: &Options| {
            let count = std::sync::atomic::AtomicUsize::new(0);
            let observe =
                |i: &Iteration| count.store(i.number, std::sync::atomic::Ordering::Relaxed);
            let t = std::time::Instant::now();
            let s = solve(
                &programme,
                &Options {
                    observe: Some(&observe),
                    ..*options
                },
            )
            .unwrap();
            let l = s.last;
            println!(
                "{case:>28} {:>8} it {:3}/{:3} p {:.11} gap {:.0e} pinf {:.0e} dinf {:.0e} {:.3}s",
                format!("{:?}", s.status),
                l.number,
                count.into_inner(),
                l.primal_objective,
                l.gap,
                l.primal_infeasibility,
                l.dual_infeasibility,
                t.elapsed().as_secs_f64()
            );
            s
        };
        let tol = std::env::var("TOL").map_or(1e-10, |t| t.parse().unwrap());
        let s = run(&options(
            if std::env::var("CLARABEL").is_ok() {
                Backend::Clarabel
            } else {
                Backend::Chain
            },
            tol,
        ));
        if dd {
            run(&Options {
                start: s.checkpoint.as_ref(),
                ..precise(1e-23)
            });
        }
    }
}
