//! Claims and their proofs.

use super::number::{Number, Polynomial};
use super::statement::Statement;
use serde::{Deserialize, Serialize};

/// The hashed part of a certificate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Body {
    /// The problem.
    pub statement: Statement,
    /// What is said of its maximum.
    pub claim: Claim,
    /// Why that holds.
    pub proof: Proof,
}

/// What a certificate says of the maximum.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Claim {
    /// For the statement's number of rounds.
    Interval {
        /// At most the total of the proof's strategy; present exactly when that is.
        lower: Option<Number>,
        /// At least every total.
        upper: Number,
    },
    /// For a statement with no number of rounds.
    AllRounds(Formula),
}

/// The bound `Σ coefficients[i]·α^(i - growth)` at `α = clock(N)`, for every `N ≥ from`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Formula {
    /// The first N, at least 1.
    pub from: u64,
    /// How α depends on N.
    pub clock: Clock,
    /// The power of 1/α that the bound may grow with.
    pub growth: u32,
    /// By ascending power of α.
    pub coefficients: Vec<Number>,
}

/// A positive, decreasing function of a count j of rounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Clock {
    /// `α = 1/j`.
    Harmonic,
    /// `α = γ^j`, for `0 < γ < 1`.
    Geometric(Number),
}

/// The evidence for both bounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proof {
    /// The vectors z that blocks refer to.
    pub bases: Vec<Vec<Polynomial>>,
    /// The matrices Q that blocks refer to.
    pub grams: Vec<Gram>,
    /// The argument for the upper bound.
    pub case: Case,
    /// The run that gives the lower bound.
    pub strategy: Option<Strategy>,
}

/// A symmetric matrix: `scale` times the upper triangle, row by row.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Gram {
    /// Positive.
    pub scale: Number,
    /// The n(n+1)/2 entries on and above the diagonal.
    pub upper: Vec<Number>,
}

/// A value for each parameter, and for each control in each round.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Strategy {
    /// In the model's order.
    pub parameters: Vec<Number>,
    /// One list a round, empty if the model has no controls.
    pub controls: Vec<Vec<Number>>,
}

/// An argument for the parameters that lie on the chosen side of each enclosing cut.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Case {
    /// Two cases.
    Split {
        /// A polynomial in the parameters alone.
        cut: Polynomial,
        /// May assume `-cut ≥ 0`.
        below: Box<Case>,
        /// May assume `cut ≥ 0`.
        above: Box<Case>,
    },
    /// The Bellman chain.
    Chain {
        /// The bound that it proves.
        bound: Number,
        /// One for each round.
        rounds: Vec<Round>,
    },
    /// One inequality in the parameters and the controls of all rounds.
    Direct {
        /// The bound that it proves.
        bound: Number,
        /// That the bound is at least the total.
        witnesses: Witnesses,
    },
    /// Induction over the rounds played.
    Forward(Forward),
    /// Induction over the rounds left.
    Backward(Backward),
}

/// Round k of a Bellman chain.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Round {
    /// V_(k+1), in state and parameters. It must be zero in the last round.
    pub next_value: Polynomial,
    /// That V_k (the bound, if k = 1) is at least the reward plus V_(k+1) of the next state.
    pub witnesses: Witnesses,
    /// What round k + 1 may assume of its state.
    pub lemmas: Vec<Lemma>,
}

/// A polynomial in state and parameters that is at least 0 at the next state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lemma {
    /// The polynomial.
    pub fact: Polynomial,
    /// That it is at least 0 after this round.
    pub witnesses: Witnesses,
}

/// A polynomial that is at least 0 in every round.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Invariant {
    /// In state and parameters and, in a forward induction, α.
    pub fact: Polynomial,
    /// That it holds in round 1.
    pub base: Witnesses,
    /// That it holds after a round in which all the invariants held.
    pub step: Witnesses,
}

/// Invariants in `α = clock(k)` for round k, which bound the last reward.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Forward {
    /// The bound that it proves.
    pub formula: Formula,
    /// Of the reachable states.
    pub invariants: Vec<Invariant>,
    /// That the formula is at least the last reward.
    pub conclusion: Witnesses,
}

/// Value functions for j rounds left: listed up to `j = formula.from`, and cyclic from there on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Backward {
    /// The bound that it proves.
    pub formula: Formula,
    /// Of the reachable states, free of α.
    pub invariants: Vec<Invariant>,
    /// For j = 1 to `formula.from`.
    pub prefix: Vec<PrefixValue>,
    /// That the first function of the cycle is at least the last of the prefix.
    pub attachment: Witnesses,
    /// Phase c serves every `j = formula.from + c` modulo the period.
    pub cycle: Vec<CycleValue>,
}

/// The value function for j rounds left.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PrefixValue {
    /// In state and parameters.
    pub value: Polynomial,
    /// That it is at least the reward plus the value for j - 1 rounds of the next state.
    pub witnesses: Witnesses,
}

/// One phase of a cycle, whose value function is `W(α)/α^growth` at `α = clock(j)`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CycleValue {
    /// W, in state, parameters and α.
    pub value: Polynomial,
    /// That the next phase, with one more round left, is at least the reward plus this one.
    pub step: Witnesses,
    /// That the formula is at least this one at the start state.
    pub conclusion: Witnesses,
}

/// One witness for each admissible assignment of the variables that have finitely many values.
pub type Witnesses = Vec<Witness>;

/// The identity `divisor·p = Σ squares + Σ multiples`, which shows `p ≥ 0`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Witness {
    /// 1 if absent.
    pub divisor: Option<Divisor>,
    /// Terms that are at least 0.
    pub squares: Vec<Block>,
    /// Terms that are 0.
    pub multiples: Vec<Multiple>,
}

/// The strictly positive factor `Π positive + Σ squares`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Divisor {
    /// Indices of inequality constraints that are known to be strict.
    pub positive: Vec<u32>,
    /// Terms that are at least 0.
    pub squares: Vec<Block>,
}

/// The term `(Π constraints)·zᵀQz`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Block {
    /// Indices of inequality constraints, which may repeat.
    pub constraints: Vec<u32>,
    /// The index of z in the table of bases.
    pub basis: u32,
    /// The index of Q in the table of matrices.
    pub gram: u32,
}

/// The term `equality·factor`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Multiple {
    /// The index of an equality constraint.
    pub equality: u32,
    /// Any polynomial.
    pub factor: Polynomial,
}
