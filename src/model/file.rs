//! Model files, as `docs/model-files.md` describes them.

use super::builder::Coordinate;
use super::domain::read_range;
use super::input::{InputError, Table, Value};
use super::timeline::Cycle;
use super::{Builder, Domain, Problem, ProblemError, Rounds};
use std::path::Path;

/// The keys at the top of a model file.
pub(crate) const KEYS: [&str; 10] = [
    "rounds",
    "constraints",
    "invariants",
    "cuts",
    "parameters",
    "controls",
    "state",
    "definitions",
    "reward",
    "induction",
];

/// Reads a model file.
pub fn read_model(path: &Path, rounds: Rounds) -> Result<Problem, ProblemError> {
    problem(Table::read(path)?, rounds)
}

/// Reads the text or the bytes of a model file, which errors call `name`.
pub fn parse_model(
    name: &str,
    contents: impl AsRef<[u8]>,
    rounds: Rounds,
) -> Result<Problem, ProblemError> {
    problem(Table::parse(name, contents.as_ref())?, rounds)
}

fn problem(file: Table, rounds: Rounds) -> Result<Problem, ProblemError> {
    if let Some(policy) = file.get("policy") {
        let cause = "this model has a policy to choose: run `seqbound optimize model` on it";
        return Err(policy.error(cause).into());
    }
    let file = file.only(&KEYS)?;
    Builder::read(&file)?.build(rounds.resolve(&file)?)
}

impl Builder {
    /// Reads those keys of a file that are among [`KEYS`], apart from `rounds`.
    pub(crate) fn read(file: &Table) -> Result<Self, InputError> {
        check_placement(file)?;
        let reward = file.section("reward")?.only(&["each", "last"])?;
        let last = reward
            .get("last")
            .map(|last| last.expression().map(|_| last));
        Ok(Self {
            parameters: named(file, "parameters", Domain::read)?,
            controls: named(file, "controls", Domain::read)?,
            state: file
                .section("state")?
                .entries()
                .map(coordinate)
                .collect::<Result<_, _>>()?,
            definitions: named(file, "definitions", Cycle::read)?,
            constraints: file.items("constraints").to_vec(),
            invariants: file.items("invariants").to_vec(),
            cuts: file.items("cuts").to_vec(),
            each: Cycle::or_zero(reward.get("each"))?,
            last: Cycle::or_zero(last.transpose()?)?,
            induction: file.get("induction").map(Value::table).transpose()?,
        })
    }
}

/// Refuses a top-level key that was written below a table's heading, where TOML gives it to that table.
fn check_placement(file: &Table) -> Result<(), InputError> {
    for section in ["parameters", "controls", "state", "definitions", "reward"] {
        for (key, _) in file.section(section)?.entries() {
            if let name @ ("rounds" | "constraints" | "invariants" | "cuts") = key.text()? {
                return Err(key.error(format!(
                    "`{name}` is inside [{section}] here: move it above the first table"
                )));
            }
        }
    }
    Ok(())
}

/// Each name in a section, with what `read` makes of its value.
pub(super) fn named<T>(
    file: &Table,
    section: &str,
    read: fn(&Value) -> Result<T, InputError>,
) -> Result<Vec<(Value, T)>, InputError> {
    let section = file.section(section)?;
    section
        .entries()
        .map(|(name, value)| Ok((name.clone(), read(value)?)))
        .collect()
}

fn coordinate((name, value): (&Value, &Value)) -> Result<Coordinate, InputError> {
    let table = value.table()?.only(&["start", "next", "range"])?;
    Ok(Coordinate {
        name: name.clone(),
        start: table.require("start")?.clone(),
        next: Cycle::read(table.require("next")?)?,
        range: read_range(&table)?,
    })
}
