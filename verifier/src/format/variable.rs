//! The unknowns of a model, or of a region of quantum states.

use super::number::Number;
use serde::{Deserialize, Serialize};

/// A parameter or a control.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Variable {
    /// For display only.
    pub name: String,
    /// Where it lies.
    pub domain: Domain,
}

/// The values of one variable, before the model's constraints.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Domain {
    /// Any real number.
    Free,
    /// A closed interval.
    Range(Number, Number),
    /// A finite set.
    Values(Vec<Number>),
}
