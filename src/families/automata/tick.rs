//! The one-tick problem: how likely can a d-state automaton be to emit `0…01`?

use super::automaton::{AboutAutomaton, Automaton, Memory, relabellings};
use super::instruments::Instruments;
use crate::families::command::{Flags, Named, Request, suffix};
use crate::poly::{Poly, int, ratio};
use crate::problem::{
    Family, Hints, InductionHints, Model, Phase, Problem, ProblemError, Variable,
};
use clap::Args;
use seqbound_verifier::format::Clock;
use seqbound_verifier::format::v2::Statement;
use std::sync::Arc;

/// The greatest probability of the word `0…01` of this length, or of every length.
#[derive(Debug)]
pub(crate) struct Tick {
    pub memory: Memory,
    pub length: Option<usize>,
}

impl Family for Tick {
    fn state(&self) -> Result<Problem, ProblemError> {
        self.memory.check()?;
        ProblemError::check_rounds(self.length)?;
        let (model, hints) = match self.memory.is_quantum {
            true => (quantum(&self.automaton()?, self.length), Hints::default()),
            false => classical(self.memory.states, self.length)?,
        };
        let statement = Statement::Tick {
            states: self.memory.states as u32,
            quantum: self.memory.is_quantum,
            length: self.length.map(|n| n as u64),
        };
        Ok(Problem::new(statement, model, hints))
    }
}

impl AboutAutomaton for Tick {
    /// Only the quantum model is built on it. The classical one has no parameters for the moves after a tick.
    fn automaton(&self) -> Result<Automaton, ProblemError> {
        match self.memory.is_quantum {
            true => Automaton::quantum(Instruments::until_tick(self.memory.states)?, 1),
            false => Automaton::new(self.memory, 1, 2, 1),
        }
    }
}

/// The state is the unnormalised density matrix while no tick has come, so only the output 0 is followed.
fn quantum(automaton: &Automaton, rounds: Option<usize>) -> Model {
    let next = automaton.flow(0, 0, 0);
    Model {
        rounds,
        start: automaton.initial(Poly::integer(1)),
        last: automaton.mass(&automaton.copy(0)) - automaton.mass(&next),
        phases: vec![Phase {
            next,
            reward: Poly::default(),
        }],
        schedule: vec![0],
        ..automaton.model(|_, state| format!("s{state}"))
    }
}

/// With `A[i][j] = P(j, 0 | i)` and `t = 1 − A·1`, the probability is `e₀ᵀ A^(length−1) t`.
fn classical(d: usize, length: Option<usize>) -> Result<(Model, Hints), ProblemError> {
    ProblemError::check_variables(d as u128 * (d as u128 + 1))?;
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
    Ok((model, hints))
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

/// The greatest probability that an automaton emits 0...01
#[derive(Args, Debug)]
#[command(after_help = "Example: seqbound prove tick --states 3 --length 10")]
pub(crate) struct TickFlags {
    #[command(flatten)]
    memory: Memory,
    /// The length of the word
    #[arg(long, value_name = "L")]
    length: Option<usize>,
}

impl Flags for TickFlags {
    fn state(&self, request: Request) -> Result<Named, ProblemError> {
        let (memory, length) = (self.memory, request.count("--length", self.length)?);
        Ok(Named {
            problem: Problem::of(Arc::new(Tick { memory, length }))?,
            name: format!("tick_{}_{}", memory.label(), suffix('L', length)),
        })
    }
}
