//! The sequential model that a statement denotes. A file supplies the statement, and never the model's facts.

mod automaton;
mod explicit;
mod quantum;

use crate::error::{Result, well_formed};
use crate::figure::Figure;
use crate::format::{Number, Statement};
use crate::limits::{Budget, within};
use crate::poly::Poly;

/// A sequential model. Its variables are numbered: parameters, controls, state, and then α.
#[derive(Default)]
pub(crate) struct Model {
    /// What is maximised, in words.
    pub words: String,
    /// At least 1; none means every number of rounds.
    pub rounds: Option<usize>,
    /// For each parameter, control and coordinate of the state, its name as it is shown.
    pub names: Vec<String>,
    /// The number of parameters.
    pub parameters: usize,
    /// The number of controls.
    pub controls: usize,
    /// The parameters and controls that have finitely many values, in ascending order, with at least one value each.
    pub finite: Vec<(usize, Vec<Poly>)>,
    /// Polynomials in parameters and controls that are at least 0.
    pub inequalities: Vec<Poly>,
    /// Polynomials in parameters and controls that are 0.
    pub equalities: Vec<Poly>,
    /// Polynomials that are at least 0 at every reachable state by the statement's meaning. These are trusted.
    pub facts: Vec<Poly>,
    /// The first state, in the parameters.
    pub start: Vec<Poly>,
    /// The kinds of round.
    pub phases: Vec<Phase>,
    /// Indices of phases, repeated cyclically. It is not empty.
    pub schedule: Vec<usize>,
    /// Earned as well in the last round.
    pub last: Poly,
    /// What the statement alone determines, beside the maximum.
    pub figures: Vec<(Figure, Poly)>,
}

/// One kind of round.
pub(crate) struct Phase {
    /// The next state.
    pub next: Vec<Poly>,
    pub reward: Poly,
}

impl Model {
    pub fn derive(statement: &Statement, budget: &Budget) -> Result<Self> {
        match statement {
            Statement::Tick { states, length } => automaton::tick(*states, *length, budget),
            Statement::Sequence { states, word, inputs } => {
                automaton::sequence(*states, word, inputs.as_deref(), budget)
            }
            Statement::Coupled(coupled) => automaton::coupled(coupled, budget),
            Statement::Model(model) => explicit::model(model, budget),
            Statement::Protocol(protocol) => quantum::protocol(protocol, budget),
            Statement::Game(game) => quantum::game(game, budget),
            Statement::Magic(magic) => quantum::magic(magic, budget),
        }
    }

    /// The variable of the state's first coordinate.
    pub fn first_state(&self) -> usize {
        self.parameters.saturating_add(self.controls)
    }

    /// The variable α.
    pub fn alpha(&self) -> usize {
        self.first_state().saturating_add(self.start.len())
    }

    /// The kind of each round in turn, without end.
    pub fn each_phase(&self) -> impl Iterator<Item = &Phase> {
        self.schedule.iter().cycle().map(|&phase| &self.phases[phase])
    }

    /// `p` with the state replaced by another.
    pub fn at_state(&self, p: &Poly, state: &[Poly], budget: &Budget) -> Result<Poly> {
        p.substitute(|variable| state.get(variable.checked_sub(self.first_state())?), budget)
    }
}

/// A statement's number of rounds, which must be positive and within the limit.
fn rounds(stated: Option<u64>, budget: &Budget) -> Result<Option<usize>> {
    well_formed(stated != Some(0), "the statement has no rounds")?;
    stated.map(|rounds| within("rounds", rounds, budget.limits.rounds)).transpose()
}

/// "1 state" or "3 states".
fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "5 rounds", or "N rounds" for all of them.
fn rounds_in_words(rounds: Option<usize>) -> String {
    rounds.map_or("N rounds".into(), |rounds| counted(rounds, "round"))
}

/// New variables, numbered after those that already have names.
fn variables(names: &mut Vec<String>, new: impl Iterator<Item = String>) -> Vec<Poly> {
    let first = names.len();
    names.extend(new);
    (first..names.len()).map(Poly::variable).collect()
}

fn one_less_sum(terms: &[Poly], budget: &Budget) -> Result<Poly> {
    let mut rest = Poly::one();
    terms.iter().try_for_each(|term| rest.subtract(term, budget))?;
    Ok(rest)
}

/// Numbers that must be at least 0 and sum to 1. An error names their owner.
fn distribution<'a>(chances: impl IntoIterator<Item = &'a Number>, owner: &str, budget: &Budget) -> Result<Vec<Poly>> {
    let chances: Vec<_> = chances.into_iter().map(|chance| Poly::constant(&chance.0)).collect();
    let valid = one_less_sum(&chances, budget)?.is_zero() && !chances.iter().any(Poly::is_negative_constant);
    well_formed(valid, &format!("{owner} has probabilities that are negative or do not sum to 1"))?;
    Ok(chances)
}
