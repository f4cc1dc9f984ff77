//! Proofs. They and the claim are about the total reward, which for a cost is minus the total cost.

use super::statement::{Names, Statement};
use crate::format::bipartitions::{Multiplier, Product};
use crate::format::{Claim, CycleValue, Formula, Gram, Invariant, Number, Polynomial, PrefixValue, Witnesses};
use serde::{Deserialize, Serialize};

/// The hashed part of a certificate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Body {
    /// The problem.
    pub statement: Statement,
    /// For display only.
    pub names: Names,
    /// What is said of the greatest total reward.
    pub claim: Claim,
    /// Why that holds.
    pub proof: Proof,
}

/// The evidence for both bounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proof {
    /// The lists z that blocks refer to.
    pub bases: Vec<Basis>,
    /// The matrices Q that blocks refer to.
    pub grams: Vec<Gram>,
    /// The finite variables that are not enumerated, ascending. For each in turn, `x − least` and `greatest − x` are
    /// appended to the model's common inequalities, and `Π (x − value)` to its common equalities.
    pub unenumerated: Vec<u32>,
    /// The argument for the upper bound.
    pub case: Case,
    /// The run that gives the lower bound.
    pub strategy: Option<Strategy>,
}

/// The z of a block `Σ Q_ab·Re(z_a†·G·z_b)`, where G is the Kronecker product of the constraints that it names.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Basis {
    /// Each `z_a` is one real polynomial, in row 0.
    Scalars(Vec<Polynomial>),
    /// Each `z_a` is a sparse vector, whose components add up.
    Vectors(Vec<Vec<Component>>),
}

/// A row of G, counted with the first factor slowest, and the real and the imaginary part of a vector's entry there.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Component(pub u32, pub Polynomial, pub Polynomial);

/// A value for each parameter, and for each control in each round. Derived quantities are not listed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Strategy {
    /// In the model's order.
    pub parameters: Vec<Number>,
    /// One list a round, empty if the model has no controls.
    pub controls: Vec<Vec<Number>>,
    /// None for an exact run. Otherwise the run is enclosed in intervals, of which a point whose denominator is at most
    /// `2^precision` stays, and anything else is rounded outward to multiples of `2^-precision`.
    pub precision: Option<u32>,
}

/// An argument for the parameters that lie on the chosen side of each enclosing cut.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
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
    /// Value functions on pieces of the state space. With one node a layer this is the Bellman chain.
    Pieces {
        /// The bound that it proves, which is the value of the start state.
        bound: Number,
        /// Round 1, from the start state.
        root: Tree,
        /// N layers: `layers[k - 1]` holds the nodes that round k leads to. Those of the last have the value 0 and the
        /// tree `End`.
        layers: Vec<Vec<Node>>,
    },
    /// One inequality in the parameters and the controls of all rounds.
    Direct {
        /// The bound that it proves.
        bound: Number,
        /// That the bound is at least the total.
        witnesses: Witnesses,
    },
    /// Induction over the rounds played.
    Forward {
        /// The bound that it proves.
        formula: Formula,
        /// Round k is at `positions[(k - 1) % positions.len()]`.
        positions: Vec<Forward>,
    },
    /// Induction over the rounds left.
    Backward {
        /// The bound that it proves.
        formula: Formula,
        /// Round k is at `positions[(k - 1) % positions.len()]`.
        positions: Vec<Backward>,
    },
    /// An argument about the model with more coordinates and more facts. It may only be the root of the tree of cases.
    Augmented {
        /// They are numbered after the state, and α after them.
        records: Vec<Record>,
        /// They are listed after the matrices among the facts.
        lemmas: Vec<Lemma>,
        /// The argument.
        case: Box<Case>,
    },
    /// The whole proof of a [`Statement::Biseparable`], whose operator is M, and of no other. It needs version 3.
    Bipartitions {
        /// For each bipartition A in turn, a Q such that it and `upper − M − Q^(T_A)` are positive semidefinite.
        multipliers: Vec<Multiplier>,
        /// The state that gives the lower bound, in place of a strategy.
        product: Option<Product>,
    },
}

/// One more coordinate of the state, on which no reward and no constraint depends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Record {
    /// In the parameters.
    pub start: Polynomial,
    /// In the parameters, the state and the records. It is the same in every kind of round.
    pub next: Polynomial,
}

/// A Hermitian matrix M that is positive semidefinite in every round. Its witnesses are of `ξ†·M·ξ ≥ 0`, where the real
/// and the imaginary part of each `ξ_i` in turn are the variables after α.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lemma {
    /// Over `i ≤ j` by rows, the real part of `M[i][j]` and, above the diagonal, the imaginary part.
    pub matrix: Vec<Polynomial>,
    /// That it holds in round 1.
    pub base: Witnesses,
    /// For each phase, that it holds after such a round.
    pub steps: Vec<Witnesses>,
}

/// Says that from a state with these fixed coordinates that meets these guards, at most the value is still earned.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Node {
    /// Coordinates of the state, counted from 0 and ascending, and what each is equal to: a polynomial in the
    /// parameters and the coordinates that are not fixed.
    pub fixed: Vec<(u32, Polynomial)>,
    /// Polynomials in state and parameters that are at least 0.
    pub guards: Vec<Polynomial>,
    /// In state and parameters.
    pub value: Polynomial,
    /// Covers every choice in the node's round.
    pub tree: Tree,
}

/// A division of one round's states and choices.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Tree {
    /// Two parts.
    Cut {
        /// A polynomial in the variables of the round.
        cut: Polynomial,
        /// May assume `-cut ≥ 0`.
        below: Box<Tree>,
        /// May assume `cut ≥ 0`.
        above: Box<Tree>,
    },
    /// An enumerated variable, and a part for each of its values in turn, in which it has only that value.
    Each(u32, Vec<Tree>),
    /// A variable that is a maximum, a minimum or an absolute value of a and b, and two parts. In the first it is
    /// replaced by a, with the cut `a − b ≥ 0` (`b − a` for a minimum), and in the second by b, with the opposite cut.
    Branch(u32, Box<Tree>, Box<Tree>),
    /// A leaf that no run reaches, since `−1 ≥ 0` there.
    Empty(Evidence),
    /// A leaf that leads to this node of the next layer. It shows, in order: `V − r − discount·V′∘f ≥ 0`; `guard∘f ≥ 0`
    /// for each guard of that node; and `d∘f ≥ 0` and `−d∘f ≥ 0` for each fixed coordinate, where d is the coordinate
    /// less its polynomial.
    Step(u32, Vec<Evidence>),
    /// There is no round left.
    End,
}

/// None says that the inequality is evident: each assignment of the finite variables, with the derived quantities that
/// it makes rational constants, violates a constraint or turns the target into a constant that is at least 0.
pub type Evidence = Option<Witnesses>;

/// One position in the period of a forward induction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Forward {
    /// Of the states at this position. Each `step` is taken in a round at the position before, and `base` is empty
    /// except at position 0.
    pub invariants: Vec<Invariant>,
    /// That the formula is at least the last reward, if round N is at this position.
    pub conclusion: Witnesses,
}

/// One position in the period of a backward induction. Its value functions are for a round at this position, and
/// their inequalities are taken in such a round, against those of the next position.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Backward {
    /// As in a forward induction, but free of α.
    pub invariants: Vec<Invariant>,
    /// For j = 1 to `formula.from` rounds left.
    pub prefix: Vec<PrefixValue>,
    /// That the first function of the cycle is at least the last of the prefix.
    pub attachment: Witnesses,
    /// As long at every position. Each `conclusion` is empty except at position 0.
    pub cycle: Vec<CycleValue>,
}
