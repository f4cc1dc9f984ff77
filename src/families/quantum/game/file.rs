//! The game file.

use super::rules::{Game, Player};
use crate::families::command::{Described, Flags, Named, Request, stem};
use crate::families::quantum::algebra::density::Density;
use crate::families::quantum::file::keys::invariants;
use crate::families::quantum::file::keys::keyword;
use crate::families::quantum::file::operators::Operators;
use crate::families::quantum::file::referee::Reader;
use crate::poly::Poly;
use crate::problem::input::keys::domain::FeasibleSet;
use crate::problem::input::{Constraint, Scope, Table, Value};
use crate::problem::{Domain, Hints, Problem, ProblemError, Rounds};
use clap::Args;
use seqbound_verifier::format;
use std::path::Path;
use std::sync::Arc;

const KEYS: [&str; 11] = [
    "rounds",
    "dimension",
    "tolerance",
    "configurations",
    "start",
    "measurements",
    "step",
    "scores",
    "player",
    "invariants",
    "induction",
];

impl Game {
    /// Reads a game file.
    pub fn read(path: &Path, rounds: Rounds) -> Result<Self, ProblemError> {
        Self::from_table(Table::read(path)?, rounds)
    }

    /// Reads the bytes of a game file, which errors call `name`.
    pub fn parse(name: &str, bytes: &[u8], rounds: Rounds) -> Result<Self, ProblemError> {
        Self::from_table(Table::parse(name, bytes)?, rounds)
    }

    fn from_table(file: Table, rounds: Rounds) -> Result<Self, ProblemError> {
        let file = file.only(&KEYS)?;
        let rounds = rounds.resolve(&file)?;
        let mut reader = Reader::new(&file, "configurations", "configuration")?;
        let steps = reader.steps(&file)?;
        let choices = file.require("player")?.table()?;
        let mut game = Self {
            ppt: parts(&choices, reader.operators.dimension)?,
            scores: reader
                .memory
                .numbers(&file.require("scores")?.table()?, Value::number)?,
            player: player(choices, &mut reader.operators)?,
            referee: reader.referee(&file, steps, rounds, 0)?,
            hints: Hints::default(),
        };
        if file.get("invariants").or(file.get("induction")).is_some() {
            let (unknowns, mut scope) = (game.unknowns(&game.sources()?), Scope::default());
            for (v, parameter) in unknowns.parameters.iter().enumerate() {
                scope.bind(&parameter.name, Poly::variable(v));
            }
            let first = unknowns.state_indices().start;
            ProblemError::check_variables((first + game.referee.memory.len() - 1) as u128)?;
            game.hints = invariants(&file, scope, &game.referee.memory, first)?;
        }
        Ok(game)
    }
}

/// The dimensions that `ppt` names.
fn parts(table: &Table, dimension: usize) -> Result<Option<(usize, usize)>, ProblemError> {
    let Some(ppt) = table.get("ppt") else {
        return Ok(None);
    };
    if table.get("states").is_some() {
        return Err(ppt.error("this is for a player with no `states`").into());
    }
    let parts = ppt.list_of(2, "the dimensions of the two parts")?;
    let (first, second) = (
        parts[0].count(2..=dimension)?,
        parts[1].count(2..=dimension)?,
    );
    if first * second != dimension {
        let cause = format!(
            "these parts make a system of dimension {}, but `dimension` is {dimension}",
            first * second
        );
        return Err(ppt.error(cause).into());
    }
    Ok(Some((first, second)))
}

fn player(table: Table, operators: &mut Operators) -> Result<Player, ProblemError> {
    table.refuse_misplaced(&["tolerance", "invariants"], "[player]")?;
    let table = table.only(&["kind", "states", "constraints", "parameters", "ppt"])?;
    let kind = table.require("kind")?;
    let is_adaptive = keyword(
        kind,
        "kind of player",
        &[("adaptive", true), ("iid", false)],
    )?;
    let states = match table.get("states") {
        Some(listed) if listed.list()?.is_empty() => {
            return Err(listed.error("give at least one state").into());
        }
        Some(listed) => {
            ProblemError::check_variables(listed.list()?.len() as u128)?;
            Some(
                listed
                    .list()?
                    .iter()
                    .map(|state| operators.state(state))
                    .collect::<Result<_, _>>()?,
            )
        }
        None => None,
    };
    match (states, table.get("constraints").or(table.get("parameters"))) {
        (None, _) if !is_adaptive => region(&table, operators.dimension),
        (_, Some(unused)) => Err(unused
            .error("this is for an IID player with no `states`")
            .into()),
        (Some(states), None) if !is_adaptive => Ok(Player::IidMixture(states)),
        (states, None) => Ok(Player::Adaptive(states)),
    }
}

/// The states that meet the constraints, which may mention further parameters.
fn region(table: &Table, dimension: usize) -> Result<Player, ProblemError> {
    ProblemError::check_variables((dimension * dimension) as u128)?;
    let (state, mut scope, mut stated) =
        (Density::mixed(dimension, 0), Scope::default(), Vec::new());
    for (unknown, variable) in state.unknowns.iter().zip(state.variables()) {
        scope.bind(&unknown.name, variable);
        stated.push(format::Variable {
            name: unknown.name.clone(),
            domain: format::Domain::Free,
        });
    }
    for (name, domain) in table.section("parameters")?.entries() {
        ProblemError::check_variables(stated.len() as u128 + 1)?;
        stated.push(format::Variable {
            name: scope.declare(name, Poly::variable(stated.len()))?,
            domain: Domain::read(domain)?.evaluate(name, Value::number)?,
        });
    }
    // With the state's own inequalities, constraints that no state meets are more often evident.
    let place = table.require("kind")?;
    let own = state.inequalities.iter().cloned();
    let mut constraints: Vec<_> = own
        .map(|own| (place, Constraint::Inequality(own)))
        .collect();
    for comparison in table.items("constraints") {
        constraints.extend(
            scope
                .constraints(comparison)?
                .into_iter()
                .map(|c| (comparison, c)),
        );
    }
    let mut region = FeasibleSet::new(&stated, constraints)?;
    region.inequalities.drain(..state.inequalities.len());
    region.variables.drain(..state.unknowns.len());
    Ok(Player::Iid(stated.split_off(state.unknowns.len()), region))
}

/// The best player's score in the preparation game in a file
#[derive(Args, Debug)]
#[command(after_help = "Example: seqbound prove game examples/games/pattern.toml")]
pub(crate) struct GameFlags {
    #[command(flatten)]
    given: Described,
}

impl Flags for GameFlags {
    fn state(&self, request: Request) -> Result<Named, ProblemError> {
        let (file, rounds) = request.read(&self.given.file, self.given.rounds)?;
        let problem = Problem::of(Arc::new(Game::from_table(file, rounds)?))?;
        Ok(Named::by_rounds(&stem(&self.given.file), problem))
    }

    fn file(&self) -> Option<&Path> {
        Some(&self.given.file)
    }
}
