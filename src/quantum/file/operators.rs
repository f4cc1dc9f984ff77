//! Complex numbers, matrices, states and POVMs.

use super::keyword;
use crate::model::input::{InputError, Scope, Value, quoted};
use crate::poly::{Poly, Rational, int};
use crate::quantum::operator::{Amplitude, Operator};

/// The eigenstates of the Pauli matrices, in the order of [`Operator::stabiliser_states`].
const STATE_NAMES: [(&str, usize); 6] =
    [("+", 0), ("-", 1), ("+i", 2), ("-i", 3), ("0", 4), ("1", 5)];

/// Reads operators on a system of one dimension.
pub(super) struct Operators {
    pub(super) dimension: usize,
    /// Knows the imaginary unit, as a variable.
    scope: Scope,
}

impl Operators {
    pub(super) fn new(dimension: usize) -> Self {
        let mut scope = Scope::default();
        scope.bind("i", Poly::variable(0));
        Self { dimension, scope }
    }

    /// A number, or an expression in `i`.
    fn amplitude(&self, value: &Value) -> Result<Amplitude, InputError> {
        let poly = self.scope.polynomial(value)?;
        let terms = poly.terms();
        Ok(terms
            .map(|(power, c)| Amplitude::i().powu(power.degree() as u32) * c)
            .sum())
    }

    /// A list of complex numbers, of this length for this reason.
    pub(super) fn vector(
        &self,
        value: &Value,
        length: usize,
        reason: &str,
    ) -> Result<Vec<Amplitude>, InputError> {
        let entries = value.list_of(length, reason)?;
        entries.iter().map(|entry| self.amplitude(entry)).collect()
    }

    /// A density matrix.
    pub(super) fn state(&self, value: &Value) -> Result<Operator, InputError> {
        let state = self.operator(value)?;
        match state.state_defect() {
            None => Ok(state),
            Some(defect) => Err(value.error(format!("this is not a state: it {defect}"))),
        }
    }

    /// The effects of a Pauli matrix, of `{ bloch = … }`, or of a list. `name` is for errors.
    pub(super) fn povm(&self, name: &str, value: &Value) -> Result<Vec<Operator>, InputError> {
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
        match Operator::povm_defect(&effects) {
            None => Ok(effects),
            Some(defect) => Err(value.error(format!(
                "the measurement {} is not a POVM: {defect}",
                quoted(name)
            ))),
        }
    }

    /// A matrix, the name of a state, or a table that gives a state and perhaps a weight.
    fn operator(&self, value: &Value) -> Result<Operator, InputError> {
        if value.expression().is_ok() {
            return self.named_state(value);
        }
        let Ok(table) = value.table() else {
            let reason = "the dimension";
            let row = |row| self.vector(row, self.dimension, reason);
            let rows = value.list_of(self.dimension, reason)?.iter().map(row);
            let rows = rows.collect::<Result<Vec<_>, _>>()?;
            return Ok(Operator::from_fn(self.dimension, |i, j| rows[i][j].clone()));
        };
        let table = table.only(&["bloch", "ket", "weight"])?;
        let state = match (table.get("bloch"), table.get("ket")) {
            (Some(vector), None) => Operator::bloch(&self.bloch_vector(vector)?),
            (None, Some(ket)) => {
                Operator::projector(&self.vector(ket, self.dimension, "the dimension")?)
                    .ok_or_else(|| ket.error("a ket cannot be 0"))?
            }
            _ => return Err(table.error("give either `bloch` or `ket`")),
        };
        Ok(state.scaled(&table.get("weight").map_or(Ok(int(1)), Value::number)?))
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

    fn bloch_vector(&self, value: &Value) -> Result<[Rational; 3], InputError> {
        self.need_qubit(value, "a Bloch vector")?;
        let parts = value.list_of(3, "x, y and z")?;
        Ok([parts[0].number()?, parts[1].number()?, parts[2].number()?])
    }

    /// Refuses `what` at `value` unless the system is a qubit.
    pub(super) fn need_qubit(&self, value: &Value, what: &str) -> Result<(), InputError> {
        match self.dimension {
            2 => Ok(()),
            other => Err(value.error(format!(
                "{what} is for qubits, and the dimension is {other}"
            ))),
        }
    }
}

/// The effects of X, Y or Z: outcome 0 is the eigenvalue 1.
pub(super) fn pauli(axis: usize) -> Vec<Operator> {
    Operator::stabiliser_states()[2 * axis..][..2].to_vec()
}
