//! The one-tick problem: how likely can a d-state automaton be to emit `0…01`?

use super::{Hints, InductionHints, Model, Phase, Problem, ProblemError, Variable};
use crate::poly::{Poly, int, ratio};
use seqbound_verifier::format::{Clock, Statement};

/// The most states whose relabellings are all listed.
const MAX_SYMMETRIC_STATES: usize = 5;

/// The greatest probability of the word `0…01` of this length, or of every length.
///
/// With `A[i][j] = P(j, 0 | i)` and `t = 1 − A·1`, the probability is `e₀ᵀ A^(length−1) t`.
pub fn tick(states: usize, length: Option<usize>) -> Result<Problem, ProblemError> {
    check_states(states)?;
    ProblemError::check_rounds(length)?;
    ProblemError::check_variables(states as u128 * (states as u128 + 1))?;
    let d = states;
    let a = |i: usize, j: usize| Poly::variable(i * d + j);
    let s = |i: usize| Poly::variable(d * d + i);
    let t = |i: usize| Poly::integer(1) - (0..d).map(|j| a(i, j)).sum::<Poly>();
    let mass: Poly = (0..d).map(s).sum();
    let model = Model {
        rounds: length,
        parameters: (0..d * d)
            .map(|v| Variable::within(format!("a{}_{}", v / d, v % d), int(0), int(1)))
            .collect(),
        state: (0..d).map(|i| format!("s{i}")).collect(),
        start: (0..d).map(|i| Poly::integer(i64::from(i == 0))).collect(),
        inequalities: (0..d)
            .flat_map(|i| (0..d).map(move |j| a(i, j)).chain([t(i)]))
            .collect(),
        facts: (0..d).map(s).chain([Poly::integer(1) - &mass]).collect(),
        phases: vec![Phase {
            next: (0..d)
                .map(|j| (0..d).map(|i| s(i) * a(i, j)).sum())
                .collect(),
            reward: Poly::default(),
        }],
        schedule: vec![0],
        last: (0..d).map(|i| s(i) * t(i)).sum(),
        ..Model::default()
    };
    let relabel = |p: Vec<usize>| {
        let entries = (0..d * d).map(|v| p[v / d] * d + p[v % d]);
        entries.chain(p.iter().map(|i| d * d + i)).collect()
    };
    let hints = Hints {
        symmetries: relabellings(d).into_iter().map(relabel).collect(),
        // These span the linear forms that no relabelling changes. The trace separates the cyclic automata from
        // the one-way ones, and the chances to tick tell the cyclic ones apart.
        cuts: vec![(0..d).map(|i| a(i, i)).sum(), (0..d).map(t).sum()],
        claims: Vec::new(),
        induction: decay(d, &mass, &model.last),
        ..Hints::default()
    };
    let statement = Statement::Tick {
        states: d as u32,
        length: length.map(|n| n as u64),
    };
    Ok(Problem::new(statement, model, hints))
}

/// Refuses an automaton with no states.
pub(super) fn check_states(states: usize) -> Result<(), ProblemError> {
    if states == 0 {
        return Err(ProblemError::Invalid(
            "the number of states is 0: give at least 1".into(),
        ));
    }
    Ok(())
}

/// Every permutation of `0..states`, or none if there are too many.
pub(super) fn relabellings(states: usize) -> Vec<Vec<usize>> {
    if states > MAX_SYMMETRIC_STATES {
        return Vec::new();
    }
    (0..states).fold(vec![Vec::new()], |shorter: Vec<Vec<usize>>, new| {
        let insert = |p: &Vec<usize>, at: usize| [&p[..at], &[new], &p[at..]].concat();
        shorter
            .iter()
            .flat_map(|p| (0..=new).rev().map(move |at| insert(p, at)))
            .collect()
    })
}

/// Invariants that make the probability fall as C/k, for one and two states, in format 1. In round k = 1/α,
/// `m` is the probability of no tick so far and `p` that of the first tick now.
fn decay(d: usize, m: &Poly, p: &Poly) -> Option<InductionHints> {
    let one = || Poly::integer(1);
    let alpha = Poly::variable(d * d + d);
    let a = Poly::variable;
    let (invariants, divisors) = match d {
        // m + (k − 1)·p never grows.
        1 => (
            vec![&alpha * (one() - m) - (one() - &alpha) * p],
            Vec::new(),
        ),
        // With τ and δ the trace and determinant of 1 − A, Cayley–Hamilton gives
        // m' = m − p and p' = (1 − τ)·p + δ·m.
        2 => {
            let tau = Poly::integer(2) - a(0) - a(3);
            let delta = (one() - a(0)) * (one() - a(3)) - a(1) * a(2);
            // τ·m − p + (k − 1)·δ·m never grows, so k·δ·m ≤ τ: the source term of p decays.
            let lifetime = &alpha * (&tau * (one() - m) + p) - (one() - &alpha) * delta * m;
            // Hence (k·τ + 2)·p ≤ 4τ.
            let hazard = (&alpha * &tau).scaled(&int(4)) - (&tau + alpha.scaled(&int(2))) * p;
            (vec![lifetime, hazard], vec![tau.scaled(&ratio(1, 2))])
        }
        _ => return None,
    };
    Some(InductionHints {
        clock: Clock::Harmonic,
        invariants,
        divisors,
    })
}
