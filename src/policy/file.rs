//! Model files with a `[policy]` table.

use super::design::Design;
use super::filled::POLICY;
use super::set::{MAX_DIMENSION, MAX_OUTCOMES, Set, Space};
use crate::families::model::{builder::Builder, file};
use crate::poly::Poly;
use crate::problem::input::{InputError, Scope, Table, Value};
use crate::problem::{ProblemError, Rounds};
use std::path::Path;

const FORMS: &str =
    "expected { range = [low, high] }, { simplex = weights } or { povm = outcomes, dimension = d }";

impl Design {
    /// Reads a model file that has a `[policy]` table.
    pub fn read(path: &Path, rounds: Rounds) -> Result<Self, ProblemError> {
        Self::from_table(Table::read(path)?, rounds)
    }

    /// Reads the text or the bytes of such a file, which errors call `name`.
    pub fn parse(
        name: &str,
        contents: impl AsRef<[u8]>,
        rounds: Rounds,
    ) -> Result<Self, ProblemError> {
        Self::from_table(Table::parse(name, contents.as_ref())?, rounds)
    }

    fn from_table(file: Table, rounds: Rounds) -> Result<Self, ProblemError> {
        let file = file.only(&[&file::KEYS[..], &[POLICY]].concat())?;
        let rounds = rounds.resolve(&file)?.ok_or_else(|| {
            ProblemError::Invalid("a policy is optimised for a fixed number of rounds".into())
        })?;
        let (mut variables, mut scope) = (Vec::new(), Scope::default());
        for (name, value) in file.section(POLICY)?.entries() {
            variables.push((scope.declare(name, Poly::default())?, read_set(value)?));
        }
        if variables.is_empty() {
            let cause = "there is nothing to optimise: add a [policy] table, with a line such as `x = { range = [0, 1] }`";
            return Err(file.error(cause).into());
        }
        Self::modelled(Builder::read(&file)?, rounds, Space(variables), Some(file))
    }
}

fn read_set(value: &Value) -> Result<Set, InputError> {
    let table = value.table().map_err(|_| value.error(FORMS))?;
    let table = table.only(&["range", "simplex", "povm", "dimension"])?;
    let set = match ["range", "simplex", "povm", "dimension"].map(|key| table.get(key)) {
        [Some(range), None, None, None] => {
            let ends = range.list_of(2, "the low and the high end")?;
            Set::range(ends[0].number()?, ends[1].number()?)
        }
        [None, Some(weights), None, None] => Set::simplex(weights.count(2..=MAX_OUTCOMES)?),
        [None, None, Some(outcomes), dimension] => Set::povm(
            outcomes.count(2..=MAX_OUTCOMES)?,
            dimension.map_or(Ok(2), |d| d.count(2..=MAX_DIMENSION))?,
        ),
        _ => return Err(value.error(FORMS)),
    };
    set.map_err(|cause| value.error(cause))
}
