//! The state whose type-II error is wanted.

use crate::families::quantum::algebra::operator::amplitude_to_format;
use crate::families::quantum::file::keys::{keyword, probability};
use crate::families::quantum::file::operators::Operators;
use crate::poly::int;
use crate::problem::input::{InputError, Table, Value};
use seqbound_verifier::format::{Complex, ManyBody, Matrix, MatrixProduct, Number, Target};

/// The greatest bond dimension of a matrix product state. The exact error takes time as a power of it.
const MAX_BOND: usize = 64;

/// The ways to give a state by its matrices.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    State,
    Purified,
    Operator,
}

/// Reads a `[target]` table for this many systems, or for any number.
pub(crate) fn read(
    table: Table,
    operators: &mut Operators,
    rounds: Option<usize>,
) -> Result<Target, InputError> {
    table.refuse_misplaced(&["tolerance"], "[target]")?;
    let table = table.only(&["state", "noise", "white_noise", "left", "sites", "right"])?;
    let forms = [
        ("ghz", None),
        ("w", None),
        ("cluster", None),
        ("mps", Some(Form::State)),
        ("purified", Some(Form::Purified)),
        ("mpo", Some(Form::Operator)),
    ];
    let name = table.require("state")?;
    let state = match keyword(name, "state", &forms)? {
        None => {
            table.clone().only(&["state", "noise", "white_noise"])?;
            built_in(name, operators)?
        }
        Some(Form::Operator) => {
            ManyBody::Operator(chain(&table, operators, Form::Operator, rounds)?)
        }
        Some(form) => ManyBody::Purified(chain(&table, operators, form, rounds)?),
    };
    let noise = |key| table.get(key).map_or(Ok(int(0)), probability).map(Number);
    Ok(Target {
        state,
        noise: noise("noise")?,
        white_noise: noise("white_noise")?,
    })
}

/// The built-in state that a flag names.
pub(super) fn noiseless(name: &str, dimension: usize) -> Result<Target, InputError> {
    Ok(Target {
        state: built_in(
            &Value::named("the target", name),
            &Operators::new(dimension),
        )?,
        noise: Number(int(0)),
        white_noise: Number(int(0)),
    })
}

/// The GHZ, W or cluster state, by name.
fn built_in(name: &Value, operators: &Operators) -> Result<ManyBody, InputError> {
    let states = [
        ("ghz", ManyBody::Ghz),
        ("w", ManyBody::W),
        ("cluster", ManyBody::Cluster),
    ];
    let state = keyword(name, "state", &states)?;
    if state != ManyBody::Ghz {
        operators.need_qubit(name, "this state")?;
    }
    Ok(state)
}

/// The sites and the two ends, whose bonds must fit each other.
fn chain(
    table: &Table,
    operators: &mut Operators,
    form: Form,
    rounds: Option<usize>,
) -> Result<MatrixProduct, InputError> {
    let place = table.require("sites")?;
    let (d, levels) = (operators.dimension, "one for each level");
    let (mut sites, mut shapes) = (Vec::new(), Vec::<(usize, usize)>::new());
    for site in place.list()? {
        let groups = match form {
            Form::State => std::slice::from_ref(site),
            Form::Purified => site.list()?,
            Form::Operator => site.list_of(d, levels)?,
        };
        let first = groups
            .first()
            .ok_or_else(|| site.error("this site has no matrices"))?;
        let first = &first.list_of(d, levels)?[0];
        let height = shapes.last().map_or(bond(first)?, |&(_, width)| width);
        let width = bond(&first.list()?[0])?;
        let mut matrix = |matrix: &Value| -> Result<Matrix, InputError> {
            let rows = matrix.list_of(height, "a row for each index of the bond on the left")?;
            rows.iter()
                .map(|row| vector(operators, row, width))
                .collect()
        };
        let group = |group: &Value| group.list_of(d, levels)?.iter().map(&mut matrix).collect();
        sites.push(groups.iter().map(group).collect::<Result<_, _>>()?);
        shapes.push((height, width));
    }
    let (Some(&(height, _)), Some(&(_, width))) = (shapes.first(), shapes.last()) else {
        return Err(place.error("give at least one site"));
    };
    if height != width && rounds.is_none_or(|rounds| rounds > sites.len()) {
        return Err(place.error(format!(
            "these {} sites repeat, but the last has {width} columns and the first has {height} rows",
            sites.len()
        )));
    }
    let mut end = |key, length| match table.get(key) {
        None if length == 1 => Ok(vec![amplitude_to_format(&int(1).into())]),
        _ => vector(operators, table.require(key)?, length),
    };
    Ok(MatrixProduct {
        left: end("left", height)?,
        right: end("right", shapes[(rounds.unwrap_or(1) - 1) % sites.len()].1)?,
        sites,
    })
}

/// The length of a list that runs over a bond.
fn bond(value: &Value) -> Result<usize, InputError> {
    match value.list()?.len() {
        length @ 1..=MAX_BOND => Ok(length),
        length => Err(value.error(format!(
            "a bond has dimension 1 to {MAX_BOND}, not {length}"
        ))),
    }
}

fn vector(
    operators: &mut Operators,
    value: &Value,
    length: usize,
) -> Result<Vec<Complex>, InputError> {
    let entries = value.list_of(length, "the dimension of the bond")?;
    let entry = |entry| Ok(amplitude_to_format(&operators.target_entry(entry)?));
    entries.iter().map(entry).collect()
}
