//! Complex numbers, matrices, states and POVMs.

use super::entries::Entries;
use super::keys::keyword;
use super::moves::Moves;
use crate::families::quantum::algebra::operator::{Amplitude, Operator};
use crate::poly::{Rational, int};
use crate::problem::input::{InputError, Table, Value};

/// The eigenstates of the Pauli matrices, in the order of [`Operator::stabiliser_states`].
const STATE_NAMES: [(&str, usize); 6] =
    [("+", 0), ("-", 1), ("+i", 2), ("-i", 3), ("0", 4), ("1", 5)];

/// Reads operators on a system of one dimension.
pub(crate) struct Operators {
    pub(crate) dimension: usize,
    entries: Entries,
    pub(crate) moves: Moves,
}

impl Operators {
    /// With no tolerance.
    pub(crate) fn new(dimension: usize) -> Self {
        Self {
            dimension,
            entries: Entries::new(),
            moves: Moves::default(),
        }
    }

    /// With the tolerance that a file gives.
    pub(crate) fn for_file(dimension: usize, file: &Table) -> Result<Self, InputError> {
        Ok(Self {
            moves: Moves::read(file)?,
            ..Self::new(dimension)
        })
    }

    /// An entry of the target's tensors, which is moved to a fraction if it has a root.
    pub(crate) fn target_entry(&mut self, value: &Value) -> Result<Amplitude, InputError> {
        let entry = self.entries.complex(value)?;
        match self.entries.take_irrational() {
            true => self.moves.target_entry(value, &entry),
            false => Ok(entry),
        }
    }

    /// A complex number for each level.
    fn vector(&mut self, value: &Value) -> Result<Vec<Amplitude>, InputError> {
        let entries = value.list_of(self.dimension, "the dimension")?;
        entries
            .iter()
            .map(|entry| self.entries.complex(entry))
            .collect()
    }

    /// A density matrix.
    pub(crate) fn state(&mut self, value: &Value) -> Result<Operator, InputError> {
        let state = self.operator(value)?;
        self.moves
            .state(value, state, self.entries.take_irrational())
    }

    /// The effects of a Pauli matrix, of `{ bloch = … }`, or of a list. `name` is for messages.
    pub(crate) fn povm(&mut self, name: &str, value: &Value) -> Result<Vec<Operator>, InputError> {
        let effects = if value.text().is_ok() {
            self.need_qubit(value, "a Pauli matrix")?;
            pauli(keyword(
                value,
                "Pauli matrix",
                &[("X", 0), ("Y", 1), ("Z", 2)],
            )?)
        } else if let Ok(table) = value.table() {
            let axis = self.bloch_vector(table.only(&["bloch"])?.require("bloch")?)?;
            vec![Operator::bloch(&axis), Operator::bloch(&axis.map(|x| -x))]
        } else {
            let effects = value.list()?.iter().map(|effect| self.operator(effect));
            effects.collect::<Result<_, _>>()?
        };
        self.moves
            .povm(name, value, effects, self.entries.take_irrational())
    }

    /// A matrix, the name of a state, or a table that gives a state and perhaps a weight.
    fn operator(&mut self, value: &Value) -> Result<Operator, InputError> {
        if value.expression().is_ok() {
            return self.named_state(value);
        }
        let Ok(table) = value.table() else {
            let rows = value.list_of(self.dimension, "the dimension")?;
            let rows = rows.iter().map(|row| self.vector(row));
            let rows = rows.collect::<Result<Vec<_>, _>>()?;
            return Ok(Operator::from_fn(self.dimension, |i, j| rows[i][j].clone()));
        };
        let table = table.only(&["bloch", "ket", "weight"])?;
        let state = match (table.get("bloch"), table.get("ket")) {
            (Some(vector), None) => Operator::bloch(&self.bloch_vector(vector)?),
            (None, Some(ket)) => Operator::projector(&self.vector(ket)?)
                .ok_or_else(|| ket.error("a ket cannot be 0"))?,
            _ => return Err(table.error("give either `bloch` or `ket`")),
        };
        let weight = table.get("weight").map(|weight| self.entries.real(weight));
        Ok(state.scaled(&weight.unwrap_or(Ok(int(1)))?))
    }

    fn named_state(&self, value: &Value) -> Result<Operator, InputError> {
        if self.dimension == 2 {
            return Ok(
                Operator::stabiliser_states()[keyword(value, "state", &STATE_NAMES)?].clone(),
            );
        }
        let level = value.count(0..=self.dimension - 1)?;
        let entry = |i, j| int((i == level && j == level).into()).into();
        Ok(Operator::from_fn(self.dimension, entry))
    }

    fn bloch_vector(&mut self, value: &Value) -> Result<[Rational; 3], InputError> {
        self.need_qubit(value, "a Bloch vector")?;
        let parts = value.list_of(3, "x, y and z")?;
        let [x, y, z] = [0, 1, 2].map(|axis| self.entries.real(&parts[axis]));
        Ok([x?, y?, z?])
    }

    /// Refuses `what` at `value` unless the system is a qubit.
    pub(crate) fn need_qubit(&self, value: &Value, what: &str) -> Result<(), InputError> {
        match self.dimension {
            2 => Ok(()),
            other => Err(value.error(format!(
                "{what} is for qubits, and the dimension is {other}"
            ))),
        }
    }
}

/// The effects of X, Y or Z: outcome 0 is the eigenvalue 1.
pub(crate) fn pauli(axis: usize) -> Vec<Operator> {
    Operator::stabiliser_states()[2 * axis..][..2].to_vec()
}
