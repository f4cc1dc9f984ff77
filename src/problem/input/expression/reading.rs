//! Reads a value as an expression, a comparison or a number.

use super::parser::Parser;
use super::scope::{Constraint, Reading, Scope};
use super::token::Fault;
use crate::poly::{Poly, Rational};
use crate::problem::Derived;
use crate::problem::input::{InputError, Value};
use num_traits::ToPrimitive;
use std::collections::BTreeSet;

impl Value {
    /// An exact number, quoted or not. [`Scope::number`] also knows named constants.
    pub(crate) fn number(&self) -> Result<Rational, InputError> {
        Scope::default().number(self)
    }

    /// A whole number within `range`.
    pub(crate) fn count(
        &self,
        range: std::ops::RangeInclusive<usize>,
    ) -> Result<usize, InputError> {
        let number = self.number()?;
        let count = number
            .to_integer()
            .to_usize()
            .filter(|_| number.is_integer());
        count.filter(|count| range.contains(count)).ok_or_else(|| {
            let (low, high) = range.into_inner();
            self.error(format!("expected a whole number from {low} to {high}"))
        })
    }
}

impl Scope {
    /// The expression that a value spells.
    pub(crate) fn expression(&self, value: &Value) -> Result<Reading<Poly>, InputError> {
        let (quotient, mentioned) = self.parse(value, Parser::sum)?;
        if quotient.denominator.is_some() {
            return Err(value.error("only a comparison may divide by the round number"));
        }
        Ok(Reading {
            quantities: needed(mentioned, [&quotient.numerator]),
            meaning: quotient.numerator,
        })
    }

    /// The comparisons of a chain such as `0 <= x <= y`, from left to right.
    pub(crate) fn comparison(&self, value: &Value) -> Result<Reading<Vec<Constraint>>, InputError> {
        let (meaning, mentioned) = self.parse(value, Parser::comparison)?;
        Ok(Reading {
            quantities: needed(mentioned, meaning.iter().map(Constraint::poly)),
            meaning,
        })
    }

    /// The polynomial that a value spells, where there are no quantities or they need not be defined.
    pub(crate) fn polynomial(&self, value: &Value) -> Result<Poly, InputError> {
        Ok(self.expression(value)?.meaning)
    }

    /// The comparisons that a value spells, where there are no quantities or they need not be defined.
    pub(crate) fn constraints(&self, value: &Value) -> Result<Vec<Constraint>, InputError> {
        Ok(self.comparison(value)?.meaning)
    }

    /// The number that a value spells.
    pub(crate) fn number(&self, value: &Value) -> Result<Rational, InputError> {
        let reading = self.expression(value)?;
        reading.meaning.as_constant().ok_or_else(|| {
            let is_derived = |v| reading.quantities.iter().any(|q| q.variable == v);
            let arguments = reading.quantities.iter().flat_map(|q| q.operation.arguments());
            let mut variables = arguments.chain([&reading.meaning]).flat_map(Poly::variables);
            value.error(match variables.all(is_derived) {
                true => "this must be a rational number: write a decimal, or put a bound with a root in `constraints`",
                false => "this must be a number, and it depends on a variable",
            })
        })
    }

    fn parse<'a, T>(
        &'a self,
        value: &'a Value,
        rule: fn(&mut Parser<'a>) -> Result<T, Fault>,
    ) -> Result<(T, Vec<Derived>), InputError> {
        Parser::run(self, value.expression()?, rule)
            .map_err(|(offset, cause)| value.error_within(offset, cause))
    }
}

/// Those of the quantities that the polynomials depend on, or that can be undefined.
fn needed<'a>(mentioned: Vec<Derived>, polys: impl IntoIterator<Item = &'a Poly>) -> Vec<Derived> {
    if mentioned.is_empty() {
        return mentioned;
    }
    let mut used: BTreeSet<_> = polys.into_iter().flat_map(Poly::variables).collect();
    let mut needed = Vec::new();
    for quantity in mentioned.into_iter().rev() {
        if used.contains(&quantity.variable) || quantity.operation.can_be_undefined() {
            used.extend(quantity.operation.arguments().flat_map(Poly::variables));
            needed.push(quantity);
        }
    }
    needed.reverse();
    needed
}
