//! Version 1 as a part of version 2.

use super::proof::*;
use super::statement::*;
use crate::format::{self as v1, Number};
use num_rational::BigRational;
use num_traits::One;

impl From<v1::Body> for Body {
    fn from(v1::Body { statement, claim, proof }: v1::Body) -> Self {
        Self { statement: statement.into(), names: Names::default(), claim, proof: proof.into() }
    }
}

impl From<v1::Statement> for Statement {
    fn from(statement: v1::Statement) -> Self {
        let quantum = false;
        match statement {
            v1::Statement::Tick { states, length } => Self::Tick { states, quantum, length },
            v1::Statement::Sequence { states, word, inputs } => Self::Sequence { states, quantum, word, inputs },
            v1::Statement::Coupled(coupled) => Self::Process(coupled.into()),
            v1::Statement::Model(model) => Self::Model(Box::new(model.into())),
            v1::Statement::Protocol(protocol) => Self::Protocol(protocol),
            v1::Statement::Game(game) => Self::Game(game.into()),
            v1::Statement::Magic(magic) => Self::Magic(magic),
        }
    }
}

impl From<v1::Coupled> for Process {
    fn from(v1::Coupled { states, rounds, outputs, signals, start, steps, last }: v1::Coupled) -> Self {
        let signals = signals.into_iter().map(|signal| vec![(signal, one())]).collect();
        let step = |v1::ProcessStep { transitions, rewards }| ProcessStep { transitions, rewards, payoffs: Vec::new() };
        let steps = steps.into_iter().map(step).collect();
        Self { states, quantum: false, rounds, discount: one(), outputs, signals, start, steps, last }
    }
}

impl From<v1::Game> for Game {
    fn from(v1::Game { referee, scores, player }: v1::Game) -> Self {
        Self { referee, scores, player, ppt: None }
    }
}

impl From<v1::Model> for Model {
    fn from(model: v1::Model) -> Self {
        let v1::Model { rounds, parameters, controls, state, inequalities, equalities, phases, schedule, last } = model;
        let phase = |v1::Phase { next, reward }| Phase { next, reward, ..Phase::default() };
        Self {
            rounds,
            sense: Sense::Max,
            discount: one(),
            parameters,
            derived: Vec::new(),
            controls,
            state,
            constraints: Constraints { inequalities, equalities, semidefinite: Vec::new() },
            phases: phases.into_iter().map(phase).collect(),
            schedule,
            ending: Ending { last, ..Ending::default() },
        }
    }
}

impl From<v1::Proof> for Proof {
    fn from(v1::Proof { bases, grams, case, strategy }: v1::Proof) -> Self {
        let bases = bases.into_iter().map(Basis::Scalars).collect();
        Self { bases, grams, unenumerated: Vec::new(), case: case.into(), strategy: strategy.map(Into::into) }
    }
}

impl From<v1::Strategy> for Strategy {
    fn from(v1::Strategy { parameters, controls }: v1::Strategy) -> Self {
        Self { parameters, controls, precision: None }
    }
}

impl From<v1::Case> for Case {
    fn from(case: v1::Case) -> Self {
        match case {
            v1::Case::Split { cut, below, above } => {
                Self::Split { cut, below: Box::new((*below).into()), above: Box::new((*above).into()) }
            }
            v1::Case::Chain { bound, rounds } => {
                // From the last round back: a round is the tree of the node that the round before it leads to.
                let (mut tree, mut layers) = (Tree::End, Vec::new());
                for v1::Round { next_value, witnesses, lemmas } in rounds.into_iter().rev() {
                    let (guards, shown): (_, Vec<_>) = lemmas.into_iter().map(|l| (l.fact, l.witnesses)).unzip();
                    layers.push(vec![Node { fixed: Vec::new(), guards, value: next_value, tree }]);
                    tree = Tree::Step(0, std::iter::once(witnesses).chain(shown).map(Some).collect());
                }
                layers.reverse();
                Self::Pieces { bound, root: tree, layers }
            }
            v1::Case::Direct { bound, witnesses } => Self::Direct { bound, witnesses },
            v1::Case::Forward(v1::Forward { formula, invariants, conclusion }) => {
                Self::Forward { formula, positions: vec![Forward { invariants, conclusion }] }
            }
            v1::Case::Backward(v1::Backward { formula, invariants, prefix, attachment, cycle }) => {
                Self::Backward { formula, positions: vec![Backward { invariants, prefix, attachment, cycle }] }
            }
        }
    }
}

fn one() -> Number {
    Number(BigRational::one())
}
