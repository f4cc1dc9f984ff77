//! The tables that protocols and games share: memory, measurements, start and steps.

use super::keys::{dimension, probability};
use super::operators::{Operators, pauli};
use crate::families::quantum::algebra::operator::Operator;
use crate::families::quantum::referee::{Measurement, Referee, Setting, Step, certain};
use crate::poly::{Rational, int, ratio};
use crate::problem::ProblemError;
use crate::problem::input::{InputError, Table, Tolerance, Value, look_alikes, quoted};

/// The most memory states and measurements. They keep the tables of a file quick to check.
const MAX_MEMORY: usize = 64;
pub(crate) const MAX_MEASUREMENTS: usize = 1000;

/// The most numbers in the tables of all the steps, once they are written out in full.
const MAX_ENTRIES: usize = 1 << 20;

/// The keys of a step that are not memory states.
const RESERVED: [&str; 2] = ["rounds", "otherwise"];

/// Things that a file refers to by name.
#[derive(Clone)]
pub(crate) struct Names {
    what: &'static str,
    names: Vec<String>,
}

impl Names {
    pub(crate) fn new(what: &'static str, names: &[impl ToString]) -> Self {
        let names = names.iter().map(ToString::to_string).collect();
        Self { what, names }
    }

    /// The position of the thing that a value names.
    pub(crate) fn find(&self, value: &Value) -> Result<usize, InputError> {
        value.place_among(&self.names, self.what)
    }

    /// A number for each thing, from a table in which those left out are 0.
    pub(crate) fn numbers(
        &self,
        table: &Table,
        read: fn(&Value) -> Result<Rational, InputError>,
    ) -> Result<Vec<Rational>, InputError> {
        let mut numbers = vec![int(0); self.names.len()];
        for (key, value) in table.entries() {
            numbers[self.find(key)?] += read(value)?;
        }
        Ok(numbers)
    }

    /// One name, or a table of names and their probabilities.
    fn distribution(
        &self,
        value: &Value,
        tolerance: &Tolerance,
    ) -> Result<Vec<Rational>, InputError> {
        let Ok(table) = value.table() else {
            return Ok(certain(self.find(value)?, self.names.len()));
        };
        exact(value, self.numbers(&table, probability)?, tolerance)
    }

    fn add(&mut self, value: &Value) -> Result<(), InputError> {
        let name = value.expression()?;
        if self.names.iter().any(|known| known == name) {
            return Err(value.error(format!("the name {} is taken", quoted(name))));
        }
        self.names.push(name.to_owned());
        Ok(())
    }
}

/// The probabilities at `place`, which must sum to 1 or be moved to do so.
fn exact(
    place: &Value,
    written: Vec<Rational>,
    tolerance: &Tolerance,
) -> Result<Vec<Rational>, InputError> {
    (tolerance.distribution(written))
        .map_err(|total| place.error(format!("these probabilities sum to {total}, not 1")))
}

/// Reads a file's steps, and collects the measurements that they use.
pub(crate) struct Reader {
    pub(crate) operators: Operators,
    pub(crate) memory: Names,
    defined: Names,
    /// The effects of each defined measurement.
    effects: Vec<Vec<Operator>>,
    used: Vec<Measurement>,
    entries: usize,
    warnings: Vec<String>,
}

impl Reader {
    /// Reads the dimension, the measurements, and the memory states, each a `what`, under `key`.
    pub(crate) fn new(file: &Table, key: &str, what: &'static str) -> Result<Self, InputError> {
        let dimension = dimension(file)?;
        let mut reader = Self {
            operators: Operators::for_file(dimension, file)?,
            memory: Names {
                what,
                names: Vec::new(),
            },
            defined: Names {
                what: "measurement",
                names: Vec::new(),
            },
            effects: Vec::new(),
            used: Vec::new(),
            entries: 0,
            warnings: look_alikes(what, file.items(key)),
        };
        let memory = file.require(key)?;
        if !(1..=MAX_MEMORY).contains(&memory.list()?.len()) {
            return Err(memory.error(format!("expected from 1 to {MAX_MEMORY} names")));
        }
        for name in memory.list()? {
            if RESERVED.contains(&name.expression()?) {
                return Err(name.error("this name is a key of every step: choose another"));
            }
            reader.memory.add(name)?;
        }
        let measurements = file.section("measurements")?;
        if measurements.entries().len() > MAX_MEASUREMENTS {
            let cause =
                format!("the number of measurements is past the limit of {MAX_MEASUREMENTS}");
            return Err(measurements.error(cause));
        }
        if measurements
            .get("tolerance")
            .is_some_and(|value| value.number().is_ok())
        {
            measurements.refuse_misplaced(&["tolerance"], "[measurements]")?;
        }
        for (name, povm) in measurements.entries() {
            reader.defined.add(name)?;
            reader
                .effects
                .push(reader.operators.povm(name.text()?, povm)?);
        }
        for (axis, name) in ["X", "Y", "Z"].into_iter().enumerate() {
            if dimension == 2 && measurements.get(name).is_none() {
                reader.defined.names.push(name.into());
                reader.effects.push(pauli(axis));
            }
        }
        Ok(reader)
    }

    fn tolerance(&self) -> &Tolerance {
        &self.operators.moves.tolerance
    }

    /// The file's steps.
    pub(crate) fn steps(&mut self, file: &Table) -> Result<Vec<Step>, InputError> {
        let memory = self.memory.clone();
        let step = |step: &Value| self.step(&step.table()?, "next", &memory);
        file.require("step")?.items().iter().map(step).collect()
    }

    /// Reads the start and the schedule, which must cover every round but the last `decided`.
    pub(crate) fn referee(
        mut self,
        file: &Table,
        steps: Vec<Step>,
        rounds: Option<usize>,
        decided: usize,
    ) -> Result<Referee, InputError> {
        let start = match file.get("start") {
            Some(start) => self.memory.distribution(start, self.tolerance())?,
            None => certain(0, self.memory.names.len()),
        };
        // Mentioning `X` takes the Pauli matrix, even if the file defines an `x`.
        let defined = file.section("measurements")?;
        let built_in = (self.used.iter())
            .filter(|used| defined.get(&used.name).is_none() && used.effects.len() > 1);
        let built_in: Vec<_> = built_in.map(|used| Value::named("", &used.name)).collect();
        let names = built_in
            .iter()
            .chain(defined.entries().map(|(name, _)| name));
        self.warnings.extend(look_alikes("measurement", names));
        self.warnings.extend(self.operators.moves.warning());
        self.warnings.extend(self.tolerance().warning());
        Ok(Referee {
            dimension: self.operators.dimension,
            rounds,
            memory: self.memory.names,
            measurements: self.used,
            start,
            steps,
            schedule: schedule(file.require("step")?, rounds.map(|n| n - decided))?,
            warnings: self.warnings,
        })
    }

    /// The settings of each memory state, whose key `key` leads to one of `ends`.
    pub(crate) fn step(
        &mut self,
        table: &Table,
        key: &str,
        ends: &Names,
    ) -> Result<Step, InputError> {
        let mut rows = vec![table.get("otherwise"); self.memory.names.len()];
        for (name, row) in table.entries() {
            if !RESERVED.contains(&name.text()?) {
                rows[self.memory.find(name)?] = Some(row);
            }
        }
        let mut step = Vec::new();
        for (t, row) in rows.into_iter().enumerate() {
            let row = row.ok_or_else(|| {
                let (what, name) = (self.memory.what, quoted(&self.memory.names[t]));
                table.error(format!(
                    "the {what} {name} is missing here: list it, or give `otherwise`"
                ))
            })?;
            let share = ratio(1, row.items().len().max(1) as i64);
            let settings = row
                .items()
                .iter()
                .map(|item| self.setting(item, &share, key, ends));
            let mut settings = settings.collect::<Result<Vec<_>, _>>()?;
            let written = settings.iter().map(|setting| setting.probability.clone());
            let chances = exact(row, written.collect(), self.tolerance())?;
            for (setting, chance) in settings.iter_mut().zip(chances) {
                setting.probability = chance;
            }
            step.push(settings);
        }
        Ok(step)
    }

    /// A table that says what to measure and what follows, or just the name of what follows.
    fn setting(
        &mut self,
        value: &Value,
        share: &Rational,
        key: &str,
        ends: &Names,
    ) -> Result<Setting, InputError> {
        let table = match value.expression() {
            Ok(_) => None,
            Err(_) => Some(value.table()?.only(&["measure", "probability", key])?),
        };
        let field = |name| table.as_ref().and_then(|table| table.get(name));
        let follows = table
            .as_ref()
            .map_or(Ok(value), |table| table.require(key))?;
        let measurement = self.measurement(field("measure"))?;
        let outcomes = self.used[measurement].effects.len();
        self.entries += outcomes * ends.names.len() * self.operators.dimension.pow(2);
        if self.entries > MAX_ENTRIES {
            let cause =
                format!("written out, the steps are past the limit of {MAX_ENTRIES} numbers");
            return Err(value.error(cause));
        }
        let follows = match field("measure") {
            Some(_) => follows.list_of(outcomes, "one for each outcome")?,
            None if follows.list().is_ok() => {
                return Err(value.error("the key `measure` is missing"));
            }
            None => follows.items(),
        };
        Ok(Setting {
            probability: field("probability").map_or(Ok(share.clone()), probability)?,
            measurement,
            next: follows
                .iter()
                .map(|end| ends.distribution(end, self.tolerance()))
                .collect::<Result<_, _>>()?,
        })
    }

    /// The index among those in use of a named measurement, or of the trivial one.
    fn measurement(&mut self, name: Option<&Value>) -> Result<usize, InputError> {
        let trivial = [Operator::scalar(self.operators.dimension, &int(1))];
        let (name, effects) = match name.map(|name| self.defined.find(name)).transpose()? {
            Some(index) => (self.defined.names[index].as_str(), &self.effects[index][..]),
            None => ("nothing", &trivial[..]),
        };
        let is_same = |used: &Measurement| used.name == name && used.effects == effects;
        Ok(self.used.iter().position(is_same).unwrap_or_else(|| {
            self.used.push(Measurement {
                name: name.into(),
                effects: effects.to_vec(),
            });
            self.used.len() - 1
        }))
    }
}

/// The step of each of `played` rounds: the one that lists it, or else the others by turns.
fn schedule(place: &Value, played: Option<usize>) -> Result<Vec<usize>, InputError> {
    let steps = place
        .items()
        .iter()
        .map(Value::table)
        .collect::<Result<Vec<_>, _>>()?;
    let regular: Vec<_> = (0..steps.len())
        .filter(|&n| steps[n].get("rounds").is_none())
        .collect();
    if steps.is_empty() {
        return Err(place.error("give at least one step"));
    }
    if regular.len() == steps.len() {
        return Ok(regular);
    }
    let played = played.ok_or_else(|| {
        place.error("a proof for all N needs steps that take turns, with no `rounds`")
    })?;
    let mut listed = vec![None; played];
    for (index, step) in steps.iter().enumerate() {
        for span in step.items("rounds") {
            let (first, last) = span_of_rounds(span)?;
            for round in first..=last.min(played) {
                if listed[round - 1].replace(index).is_some() {
                    return Err(span.error(format!("round {round} is listed twice")));
                }
            }
        }
    }
    let mut turns = regular.into_iter().cycle();
    let choose = |(listed, round): (Option<usize>, usize)| {
        let cause =
            || format!("no step covers round {round}: list it, or add a step with no `rounds`");
        listed
            .or_else(|| turns.next())
            .ok_or_else(|| place.error(cause()))
    };
    let schedule = listed.into_iter().zip(1..).map(choose);
    // A protocol of one round plays no step, and a schedule cannot be empty.
    if played == 0 {
        Ok(vec![0])
    } else {
        schedule.collect()
    }
}

/// One round, or `{ from = 3, to = 7 }` with either end optional.
fn span_of_rounds(value: &Value) -> Result<(usize, usize), InputError> {
    const LAST: usize = ProblemError::MAX_ROUNDS;
    let Ok(table) = value.table() else {
        return value.count(1..=LAST).map(|round| (round, round));
    };
    let table = table.only(&["from", "to"])?;
    let first = table
        .get("from")
        .map_or(Ok(1), |from| from.count(1..=LAST))?;
    Ok((
        first,
        table
            .get("to")
            .map_or(Ok(LAST), |to| to.count(first..=LAST))?,
    ))
}
