//! The inverse of the lift, for what fits version 1. No verdict depends on it.

use super::proof::*;
use super::statement::*;
use crate::format::{self as v1, Claim, Number, Player, Polynomial, StateVariable, Term};
use num_rational::BigRational;
use num_traits::Zero;

impl Body {
    /// This certificate in version 1, without its [`Names`], if it uses nothing else that version 1 lacks.
    pub fn to_version_1(&self) -> Option<v1::Body> {
        let Proof { bases, grams, unenumerated, case, strategy } = &self.proof;
        let scalars = |basis: &Basis| match basis {
            Basis::Scalars(scalars) => Some(scalars.clone()),
            Basis::Vectors(_) => None,
        };
        let statement = self.statement.to_version_1().filter(|_| unenumerated.is_empty())?;
        let strategy = match strategy.clone() {
            Some(Strategy { precision: Some(_), .. }) => return None,
            exact => exact.map(|Strategy { parameters, controls, .. }| v1::Strategy { parameters, controls }),
        };
        let (bases, case) = (bases.iter().map(scalars).collect::<Option<_>>()?, case.to_version_1()?);
        let proof = v1::Proof { bases, grams: grams.clone(), case, strategy };
        Some(v1::Body { statement, claim: self.claim.clone(), proof })
    }

    /// The claim with no proof. If the statement does not fit, it is about a model with no unknowns that earns the
    /// upper bound or, for all rounds, has no run.
    pub(crate) fn stand_in(&self) -> v1::Body {
        let constant = |value: &Number| Vec::from_iter((!value.0.is_zero()).then(|| Term(value.clone(), Vec::new())));
        let minus_one = Number(BigRational::from_integer((-1).into()));
        let (bound, inequalities) = match &self.claim {
            Claim::Interval { upper, .. } => (upper.clone(), Vec::new()),
            Claim::AllRounds(_) => (minus_one.clone(), vec![constant(&minus_one)]),
        };
        let model = v1::Model {
            rounds: self.statement.rounds(),
            parameters: Vec::new(),
            controls: Vec::new(),
            state: vec![StateVariable { name: "stand-in for a statement of version 2".into(), start: Vec::new() }],
            inequalities,
            equalities: Vec::new(),
            phases: vec![v1::Phase { next: vec![Vec::new()], reward: Vec::new() }],
            schedule: vec![0],
            last: constant(&bound),
        };
        let case = v1::Case::Direct { bound, witnesses: Vec::new() };
        v1::Body {
            statement: self.statement.to_version_1().unwrap_or(v1::Statement::Model(model)),
            claim: self.claim.clone(),
            proof: v1::Proof { bases: Vec::new(), grams: Vec::new(), case, strategy: None },
        }
    }
}

impl Statement {
    /// This statement in version 1, if that can express it.
    pub fn to_version_1(&self) -> Option<v1::Statement> {
        // This drops what version 1 lacks, and lifting it again shows whether that was anything.
        let stripped = match self.clone() {
            Self::Tick { states, length, .. } => v1::Statement::Tick { states, length },
            Self::Sequence { states, word, inputs, .. } => v1::Statement::Sequence { states, word, inputs },
            Self::Sum(_) | Self::Biseparable(_) | Self::Pomdp(_) => return None,
            Self::Process(Process { states, rounds, outputs, signals, start, steps, last, .. }) => {
                let signals = signals.iter().map(|chances| Some(chances.first()?.0)).collect::<Option<_>>()?;
                let step = |ProcessStep { transitions, rewards, .. }| v1::ProcessStep { transitions, rewards };
                let steps = steps.into_iter().map(step).collect();
                v1::Statement::Coupled(v1::Coupled { states, rounds, outputs, signals, start, steps, last })
            }
            Self::Model(model) => v1::Statement::Model(v1::Model {
                rounds: model.rounds,
                parameters: model.parameters,
                controls: model.controls,
                state: model.state,
                inequalities: model.constraints.inequalities,
                equalities: model.constraints.equalities,
                phases: model.phases.into_iter().map(|Phase { next, reward, .. }| v1::Phase { next, reward }).collect(),
                schedule: model.schedule,
                last: model.ending.last,
            }),
            Self::Protocol(protocol) => v1::Statement::Protocol(protocol),
            Self::Game(Game { referee, player: Player::Iid(_), .. }) if referee.dimension > 3 => return None,
            Self::Game(Game { referee, scores, player, .. }) => {
                v1::Statement::Game(v1::Game { referee, scores, player })
            }
            Self::Magic(magic) => v1::Statement::Magic(magic),
        };
        (Self::from(stripped.clone()) == *self).then_some(stripped)
    }
}

impl Case {
    /// This argument in version 1, if that has a rule of its shape.
    pub fn to_version_1(&self) -> Option<v1::Case> {
        Some(match self {
            Self::Split { cut, below, above } => {
                let (below, above) = (Box::new(below.to_version_1()?), Box::new(above.to_version_1()?));
                v1::Case::Split { cut: cut.clone(), below, above }
            }
            Self::Pieces { bound, root, layers } => {
                v1::Case::Chain { bound: bound.clone(), rounds: chain(root, layers)? }
            }
            Self::Direct { bound, witnesses } => {
                v1::Case::Direct { bound: bound.clone(), witnesses: witnesses.clone() }
            }
            Self::Forward { formula, positions } => {
                let Forward { invariants, conclusion } = only(positions)?.clone();
                v1::Case::Forward(v1::Forward { formula: formula.clone(), invariants, conclusion })
            }
            Self::Backward { formula, positions } => {
                let Backward { invariants, prefix, attachment, cycle } = only(positions)?.clone();
                v1::Case::Backward(v1::Backward { formula: formula.clone(), invariants, prefix, attachment, cycle })
            }
            Self::Augmented { .. } | Self::Bipartitions { .. } => return None,
        })
    }
}

fn chain<'a>(mut tree: &'a Tree, layers: &'a [Vec<Node>]) -> Option<Vec<v1::Round>> {
    let mut rounds = Vec::new();
    for layer in layers {
        let node = only(layer).filter(|node| node.fixed.is_empty())?;
        let Tree::Step(0, evidence) = tree else { return None };
        let (witnesses, shown) = evidence.split_first().filter(|(_, shown)| shown.len() == node.guards.len())?;
        let lemma =
            |(fact, shown): (&Polynomial, &Evidence)| Some(v1::Lemma { fact: fact.clone(), witnesses: shown.clone()? });
        let lemmas = node.guards.iter().zip(shown).map(lemma).collect::<Option<_>>()?;
        rounds.push(v1::Round { next_value: node.value.clone(), witnesses: witnesses.clone()?, lemmas });
        tree = &node.tree;
    }
    (*tree == Tree::End).then_some(rounds)
}

fn only<T>(list: &[T]) -> Option<&T> {
    list.first().filter(|_| list.len() == 1)
}
