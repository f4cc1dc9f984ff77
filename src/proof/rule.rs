//! The tree of a proof. It follows `docs/referee/format.md`, which says what each witness must show.
//!
//! Value functions, guards and invariants are kept as a file lists their terms. That takes a fraction of the memory of
//! a [`Poly`], and dynamic programming has several for each state.

use super::formula::formula_at;
use super::witness::Witnesses;
use crate::poly::{Poly, Rational};
use seqbound_verifier::format::v2::Record;
use seqbound_verifier::format::{Formula, Polynomial};
use std::sync::Arc;

/// An exact argument for an upper bound, which has not been verified. Clones are cheap.
///
/// A proof of a case is also one of any case within it.
#[derive(Clone, Debug)]
pub struct Proof {
    /// What no total exceeds. For all numbers of rounds it is the formula's first coefficient.
    pub bound: Rational,
    rule: Arc<Rule>,
}

/// The last step of a proof.
#[derive(Debug)]
pub enum Rule {
    /// The cases in which a polynomial in the parameters is at most 0 and at least 0.
    Split {
        cut: Poly,
        below: Proof,
        above: Proof,
    },
    /// Value functions on pieces of the state space. `layers[k − 1]` holds the nodes that round k leads to.
    Pieces {
        bound: Rational,
        root: Tree,
        layers: Vec<Vec<Node>>,
    },
    /// One inequality in the parameters and the controls of all rounds.
    Direct {
        bound: Rational,
        witnesses: Witnesses,
    },
    /// Induction over the rounds played.
    Forward {
        formula: Formula,
        positions: Vec<ForwardPosition>,
    },
    /// Induction over the rounds left.
    Backward {
        formula: Formula,
        positions: Vec<BackwardPosition>,
    },
    /// A proof for the model with more coordinates and more facts. A file admits it only at the root.
    Augmented {
        records: Vec<Record>,
        lemmas: Vec<MatrixLemma>,
        proof: Proof,
    },
}

/// Says that from a state with these fixed coordinates that meets these guards, at most the value is still earned.
#[derive(Clone, Debug)]
pub struct Node {
    /// Coordinates of the state, counted from 0 and ascending, and what each is equal to.
    pub fixed: Vec<(u32, Polynomial)>,
    pub guards: Vec<Polynomial>,
    pub value: Polynomial,
    pub tree: Tree,
}

/// A division of a piece's states and its round's choices.
#[derive(Clone, Debug)]
pub enum Tree {
    /// Where a polynomial is at most 0, and where it is at least 0.
    Cut(Poly, Box<[Tree; 2]>),
    /// Where a finite variable has each of its values.
    Each(usize, Vec<Tree>),
    /// Where a maximum, a minimum or an absolute value is its first argument, and where it is its second.
    Branch(usize, Box<[Tree; 2]>),
    /// No run comes here.
    Empty(Evidence),
    /// Leads to this node of the next layer. It shows that the value falls by the reward, that each guard of that node
    /// holds, and that each of its fixed coordinates is at least and at most its polynomial.
    Step(usize, Vec<Evidence>),
    /// There is no round left.
    End,
}

/// `None` says that an inequality is evident, as every assignment turns it into a true one between numbers.
pub type Evidence = Option<Witnesses>;

/// A polynomial that is at least 0 in the rounds at one position of an induction.
#[derive(Clone, Debug)]
pub struct Invariant {
    pub fact: Polynomial,
    /// That it holds in round 1. It is empty at every position but the first.
    pub base: Witnesses,
    /// That it holds after a round at the position before.
    pub step: Witnesses,
}

/// One position in the period of a forward induction.
#[derive(Clone, Debug)]
pub struct ForwardPosition {
    pub invariants: Vec<Invariant>,
    /// That the formula is at least the last reward.
    pub conclusion: Witnesses,
}

/// One position in the period of a backward induction.
#[derive(Clone, Debug)]
pub struct BackwardPosition {
    pub invariants: Vec<Invariant>,
    /// For 1 to `formula.from` rounds left.
    pub prefix: Vec<PrefixValue>,
    /// That the first function of the cycle is at least the last of the prefix.
    pub attachment: Witnesses,
    pub cycle: Vec<CycleValue>,
}

/// The value function for some number of rounds left, and that it is at least the reward plus the next one.
#[derive(Clone, Debug)]
pub struct PrefixValue {
    pub value: Polynomial,
    pub witnesses: Witnesses,
}

/// One value function of a cycle.
#[derive(Clone, Debug)]
pub struct CycleValue {
    pub value: Polynomial,
    /// That the next one, with one more round left, is at least the reward plus this one.
    pub step: Witnesses,
    /// That the formula is at least this one at the start. It is empty at every position but the first.
    pub conclusion: Witnesses,
}

/// A Hermitian matrix, by its coordinates, that is positive semidefinite in every round.
#[derive(Clone, Debug)]
pub struct MatrixLemma {
    pub matrix: Vec<Polynomial>,
    /// That it holds in round 1.
    pub base: Witnesses,
    /// For each phase, that it holds after such a round.
    pub steps: Vec<Witnesses>,
}

impl From<Rule> for Proof {
    /// An induction is taken as a proof for all numbers of rounds. [`Proof::at_rounds`] makes it one for a single number.
    fn from(rule: Rule) -> Self {
        let bound = match &rule {
            Rule::Split { below, above, .. } => (&below.bound).max(&above.bound).clone(),
            Rule::Pieces { bound, .. } | Rule::Direct { bound, .. } => bound.clone(),
            Rule::Forward { formula, .. } | Rule::Backward { formula, .. } => {
                let first = formula.coefficients.first();
                first.map(|first| first.0.clone()).unwrap_or_default()
            }
            Rule::Augmented { proof, .. } => proof.bound.clone(),
        };
        Self {
            bound,
            rule: Arc::new(rule),
        }
    }
}

impl Proof {
    pub fn rule(&self) -> &Rule {
        &self.rule
    }

    /// The one with the lower bound, and the first if they tie.
    pub fn better(first: Option<Self>, second: Option<Self>) -> Option<Self> {
        let both = first.into_iter().chain(second);
        both.min_by(|a, b| a.bound.cmp(&b.bound))
    }

    /// The proof of a case from those of its halves, in which `cut` is at most 0 and at least 0.
    pub fn split(cut: Poly, below: Self, above: Self) -> Self {
        Rule::Split { cut, below, above }.into()
    }

    /// If every case is an induction, the least formula that is at least each of theirs, coefficient by coefficient.
    /// They must all have one clock, growth, first N and length.
    pub fn formula(&self) -> Option<Formula> {
        match self.rule() {
            Rule::Forward { formula, .. } | Rule::Backward { formula, .. } => Some(formula.clone()),
            Rule::Augmented { proof, .. } => proof.formula(),
            Rule::Split { below, above, .. } => {
                let (mut formula, other) = (below.formula()?, above.formula()?);
                for (mine, other) in formula.coefficients.iter_mut().zip(other.coefficients) {
                    mine.0 = other.0.max(mine.0.clone());
                }
                Some(formula)
            }
            Rule::Pieces { .. } | Rule::Direct { .. } => None,
        }
    }

    /// This proof, with the bound that its formula gives for this many rounds if it has one.
    pub fn at_rounds(mut self, rounds: usize) -> Self {
        if let Some(formula) = self.formula() {
            self.bound = formula_at(&formula, rounds);
        }
        self
    }
}

impl Node {
    /// The one node after round N.
    pub fn end() -> Self {
        Self {
            fixed: Vec::new(),
            guards: Vec::new(),
            value: Vec::new(),
            tree: Tree::End,
        }
    }
}

impl Tree {
    /// The node and the evidence of each step, from left to right.
    pub fn steps_mut(&mut self) -> Vec<(&mut usize, &mut Vec<Evidence>)> {
        match self {
            Self::Cut(_, sides) | Self::Branch(_, sides) => {
                sides.iter_mut().flat_map(Self::steps_mut).collect()
            }
            Self::Each(_, parts) => parts.iter_mut().flat_map(Self::steps_mut).collect(),
            Self::Step(node, evidence) => vec![(node, evidence)],
            Self::Empty(_) | Self::End => Vec::new(),
        }
    }
}
