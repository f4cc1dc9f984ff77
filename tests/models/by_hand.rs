//! A problem whose fields were set by hand is checked before anything indexes by them.

use crate::cases::model;
use seqbound::model::{InductionHints, Problem, Variable};
use seqbound::poly::{Poly, int};
use seqbound::verifier::format::{Clock, Number};

/// Its variables are `a`, `u`, `s` and the clock.
fn sound() -> Problem {
    model(
        "rounds = 2\nparameters.a.range = [0, 1]\ncontrols.u.values = [0, 1]\n\
         state.s = { start = 1, next = 's*a' }\nreward.each = 's*u'",
    )
}

fn x(index: usize) -> Poly {
    Poly::variable(index)
}

fn induction(clock: Clock, invariant: usize, divisor: usize) -> Option<InductionHints> {
    Some(InductionHints {
        clock,
        invariants: vec![x(invariant)],
        divisors: vec![x(divisor)],
    })
}

#[test]
fn every_kind_of_inconsistency_is_an_error() {
    type Edit = fn(&mut Problem);
    let edits: &[(Edit, &str)] = &[
        (|p| p.model.rounds = Some(0), "rounds is 0"),
        (
            |p| p.model.rounds = Some(usize::MAX),
            "the number of rounds is",
        ),
        (
            |p| p.model.rounds = Some(3),
            "the statement has another number of rounds",
        ),
        (
            |p| p.model.rounds = None,
            "the statement has another number of rounds",
        ),
        (
            |p| p.model.state = vec!["s".into(); 10_001],
            "the number of variables",
        ),
        (
            |p| p.model.controls = vec![Variable::within("u", int(0), int(1)); 9_999],
            "the number of variables",
        ),
        (|p| p.model.state.push("t".into()), "the start needs"),
        (|p| p.model.start.clear(), "the start needs"),
        (|p| p.model.phases[0].next.push(x(0)), "each phase needs"),
        (
            |p| p.model.phases.clear(),
            "names a phase that is not there",
        ),
        (|p| p.model.schedule.clear(), "the schedule is empty"),
        (
            |p| p.model.schedule.push(1),
            "names a phase that is not there",
        ),
        (
            |p| p.model.controls[0].values = Some(Vec::new()),
            "\"u\" has no values",
        ),
        (
            |p| p.model.parameters[0].extent = (int(1), int(0)),
            "an empty extent",
        ),
        (
            |p| p.model.controls.clear(),
            "a round may not mention variable 2",
        ),
        (
            |p| p.model.inequalities.push(x(2)),
            "a constraint may not mention variable 2",
        ),
        (
            |p| p.model.equalities.push(x(255)),
            "a constraint may not mention variable 255",
        ),
        (
            |p| p.model.start[0] = x(1),
            "the start may not mention variable 1",
        ),
        (
            |p| p.model.facts.push(x(1)),
            "a fact may not mention variable 1",
        ),
        (
            |p| p.model.phases[0].next[0] = x(3),
            "a round may not mention variable 3",
        ),
        (
            |p| p.model.phases[0].reward = x(9),
            "a round may not mention variable 9",
        ),
        (
            |p| p.model.last = x(3),
            "a round may not mention variable 3",
        ),
        (|p| p.hints.symmetries.push(vec![0, 1]), "a symmetry must"),
        (
            |p| p.hints.symmetries.push(vec![1, 0, 2]),
            "a symmetry must",
        ),
        (
            |p| p.hints.symmetries.push(vec![0, 1, 999]),
            "a symmetry must",
        ),
        (
            |p| p.hints.cuts.push(x(2)),
            "a cut may not mention variable 2",
        ),
        (
            |p| p.hints.claims.push(x(1)),
            "a claim may not mention variable 1",
        ),
        (|p| p.hints.guess = Some(vec![vec![0.0]]), "the guess needs"),
        (
            |p| p.hints.guess = Some(vec![vec![0.0], vec![0.0, 1.0]]),
            "the guess needs",
        ),
        (
            |p| p.hints.induction = induction(Clock::Harmonic, 1, 0),
            "an invariant may not mention variable 1",
        ),
        (
            |p| p.hints.induction = induction(Clock::Harmonic, 3, 2),
            "a divisor may not mention variable 2",
        ),
        (
            |p| p.hints.induction = induction(Clock::Geometric(Number(int(1))), 2, 0),
            "strictly between 0 and 1",
        ),
    ];
    assert_eq!(
        seqbound::Problem::try_from(sound()).unwrap().rounds(),
        Some(2)
    );
    for (edit, expected) in edits {
        let mut problem = sound();
        edit(&mut problem);
        let error = seqbound::Problem::try_from(problem)
            .map(drop)
            .expect_err(expected);
        assert!(error.to_string().contains(expected), "{expected}: {error}");
    }
}
