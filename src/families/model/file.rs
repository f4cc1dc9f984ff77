//! Model files, as `docs/guide/model-files.md` describes them.

use super::builder::{Builder, Coordinate, Objective};
use crate::families::automata::file::{self as automaton_file, AUTOMATON};
use crate::families::command::{Flags, Named, Request, stem};
use crate::problem::input::keys::discount;
use crate::problem::input::keys::domain::read_range;
use crate::problem::input::keys::timeline::Cycle;
use crate::problem::input::{InputError, Table, Value};
use crate::problem::{Domain, Problem, ProblemError, Rounds};
use clap::Args;
use std::path::{Path, PathBuf};

/// How many of [`KEYS`] are no tables, and so must stand above the first heading.
const PLAIN_KEYS: usize = 7;
/// The keys at the top of a model file, the tables last.
pub(crate) const KEYS: [&str; 14] = [
    "rounds",
    "discount",
    "constraints",
    "final",
    "semidefinite",
    "invariants",
    "cuts",
    "parameters",
    "controls",
    "state",
    "definitions",
    "reward",
    "cost",
    "induction",
];

/// The problem that a model file states.
pub(crate) fn problem(file: Table, rounds: Rounds) -> Result<Problem, ProblemError> {
    if file.get(AUTOMATON).is_some() {
        return automaton_file::problem(file, rounds);
    }
    let (builder, rounds) = read(&file, rounds)?;
    let mut problem = builder.stated(rounds)?;
    problem.warnings.extend(warnings(&file)?);
    Ok(problem)
}

/// What looks like a slip in the layout of a model file.
pub(crate) fn warnings(file: &Table) -> Result<Vec<String>, InputError> {
    let mut warnings = Vec::from_iter(discount::misplaced(file)?);
    for key in ["reward", "cost"] {
        if file.section(key)?.entries().len() == 0 {
            let remark = format!("[{key}] has no `each` and no `last`, so the total is 0");
            warnings.extend(file.get(key).map(|table| table.warning(remark)));
        }
    }
    Ok(warnings)
}

pub(crate) fn read(file: &Table, rounds: Rounds) -> Result<(Builder, Option<usize>), ProblemError> {
    if let Some(policy) = file.get("policy") {
        let cause = "this model has a policy to choose: run `seqbound optimize model` on it";
        return Err(policy.error(cause).into());
    }
    let file = file.clone().only(&KEYS)?;
    Ok((Builder::read(&file)?, rounds.resolve(&file)?))
}

impl Builder {
    /// Reads those keys of a file that are among [`KEYS`], apart from `rounds`.
    pub(crate) fn read(file: &Table) -> Result<Self, InputError> {
        check_placement(file)?;
        if let (Some(_), Some(cost)) = (file.get("reward"), file.get("cost")) {
            return Err(cost.error("give [reward] or [cost], not both: a cost is minus a reward"));
        }
        Ok(Self {
            parameters: file.named("parameters", Domain::read)?,
            controls: file.named("controls", Domain::read)?,
            state: file
                .section("state")?
                .entries()
                .map(coordinate)
                .collect::<Result<_, _>>()?,
            definitions: file.named("definitions", Cycle::read)?,
            constraints: file.items("constraints").to_vec(),
            finals: file.items("final").to_vec(),
            matrices: file
                .items("semidefinite")
                .iter()
                .map(matrix)
                .collect::<Result<_, _>>()?,
            discount: file.get("discount").cloned(),
            invariants: file.items("invariants").to_vec(),
            cuts: file.items("cuts").to_vec(),
            reward: file.get("reward").map(objective).transpose()?,
            cost: file.get("cost").map(objective).transpose()?,
            induction: file.get("induction").map(Value::table).transpose()?,
        })
    }
}

/// Refuses a top-level key that was written below a table's heading, where TOML gives it to that table.
fn check_placement(file: &Table) -> Result<(), InputError> {
    for name in [
        "parameters",
        "controls",
        "state",
        "definitions",
        "reward",
        "cost",
    ] {
        let section = file.section(name)?;
        // `discount` and `final` are good names for a variable or a definition too.
        let is_misplaced = |key: &&str| match (name, section.get(key)) {
            ("definitions", Some(value)) if *key == "semidefinite" => {
                value.items().iter().any(|item| item.list().is_ok())
            }
            ("definitions", Some(value)) => *key == "final" && value.has_comparison(),
            (_, value) => value.is_some_and(|value| value.table().is_err()),
        };
        let mut top = vec!["rounds", "constraints", "invariants", "cuts"];
        top.extend(
            ["discount", "final", "semidefinite"]
                .into_iter()
                .filter(is_misplaced),
        );
        section.refuse_misplaced(&top, &format!("[{name}]"))?;
    }
    Ok(())
}

/// One item of `semidefinite`, and its rows.
fn matrix(value: &Value) -> Result<(Value, Vec<Vec<Value>>), InputError> {
    let advice = "expected a list of matrices, each a list of rows, as in [[[\"1\", \"x\"], [\"x\", \"y\"]]]";
    let list = |value: &Value| {
        value
            .list()
            .map(<[_]>::to_vec)
            .map_err(|_| value.error(advice))
    };
    Ok((
        value.clone(),
        list(value)?.iter().map(list).collect::<Result<_, _>>()?,
    ))
}

fn objective(value: &Value) -> Result<Objective, InputError> {
    let table = value.table()?.only(&["each", "last"])?;
    let last = table
        .get("last")
        .map(|last| last.expression().map(|_| last));
    Ok(Objective {
        each: Cycle::or_zero(table.get("each"))?,
        last: Cycle::or_zero(last.transpose()?)?,
    })
}

fn coordinate((name, value): (&Value, &Value)) -> Result<Coordinate, InputError> {
    let table = value.table()?;
    table.refuse_misplaced(&KEYS[..PLAIN_KEYS], "a coordinate of the state")?;
    let table = table.only(&["start", "next", "range"])?;
    Ok(Coordinate {
        name: name.clone(),
        start: table.require("start")?.clone(),
        next: Cycle::read(table.require("next")?)?,
        range: read_range(&table)?,
    })
}

/// The greatest total reward, or the least total cost, of the model in a file
#[derive(Args, Debug)]
#[command(after_help = "Example: seqbound prove model examples/models/fishery.toml")]
pub(crate) struct ModelFlags {
    /// The model, in TOML
    file: PathBuf,
    /// The number of rounds, in place of the file's
    #[arg(long, value_name = "N")]
    rounds: Option<usize>,
}

impl Flags for ModelFlags {
    fn state(&self, request: Request) -> Result<Named, ProblemError> {
        let (file, rounds) = request.read(&self.file, self.rounds)?;
        Ok(Named::by_rounds(&stem(&self.file), problem(file, rounds)?))
    }

    fn file(&self) -> Option<&Path> {
        Some(&self.file)
    }
}
