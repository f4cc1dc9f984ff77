//! What the parser does with an operation whose result may be no polynomial.

use super::arithmetic::{Arithmetic, Quotient};
use super::functions::CUBE_ROOT;
use super::quantities::fold;
use super::scope::Scope;
use super::token::Fault;
use crate::poly::{Poly, Rational, exact_root};
use crate::problem::{Derived, Operation};
use num_traits::{Signed, ToPrimitive};

/// Computes what the parser reads, and notes the quantities that it needs.
pub(super) struct Evaluator<'a> {
    pub scope: &'a Scope,
    /// The quantities so far, each after those that it uses.
    pub mentioned: Vec<Derived>,
}

impl Evaluator<'_> {
    pub(super) fn compute<T>(
        &self,
        at: usize,
        operation: impl FnOnce(&Arithmetic) -> Result<T, String>,
    ) -> Result<T, Fault> {
        operation(&self.scope.arithmetic).map_err(|cause| (at, cause))
    }

    pub(super) fn divide(
        &mut self,
        at: usize,
        top: Quotient,
        bottom: Quotient,
    ) -> Result<Quotient, Fault> {
        if self.scope.quantities.is_none() || bottom.as_constant().is_some() {
            return self.compute(at, |a| a.multiply(top, &a.invert(bottom)?));
        }
        let quotient = Operation::Quotient(top.numerator, bottom.numerator);
        self.apply(at, quotient).map(Into::into)
    }

    /// `base^(p/q)` is the qth root of the base to the power |p|, or 1 over that.
    pub(super) fn raise(
        &mut self,
        at: usize,
        base: Quotient,
        exponent: &Quotient,
    ) -> Result<Quotient, Fault> {
        let exponent = exponent.as_constant().ok_or_else(|| {
            let cause = "an exponent must be a whole number or a half, and this depends on a variable: \
                         keep the power in the state, and multiply it in each round";
            (at, cause.to_owned())
        })?;
        let root = self.root(at, base, &exponent)?;
        let size = exponent.numer().magnitude().to_u32();
        let size = size.ok_or((at, "this exponent is too large".into()))?;
        let power = self.compute(at, |a| a.power(root, size))?;
        match exponent.is_negative() {
            true => self.divide(at, Poly::integer(1).into(), power),
            false => Ok(power),
        }
    }

    /// The root that an exponent's denominator calls for, if it is rational or is made of square roots.
    fn root(&mut self, at: usize, base: Quotient, exponent: &Rational) -> Result<Quotient, Fault> {
        if exponent.is_integer() {
            return Ok(base);
        }
        let order = exponent.denom().to_u16().map(u32::from);
        let constant = base.as_constant();
        if let Some(root) = constant
            .zip(order)
            .and_then(|(x, order)| exact_root(&x, order))
        {
            return Ok(Poly::constant(root).into());
        }
        match order {
            _ if self.scope.quantities.is_none() => {
                Err((at, "an exponent must be a whole number here".into()))
            }
            Some(order) if order.is_power_of_two() => (0..order.ilog2())
                .try_fold(base.numerator, |x, _| self.apply(at, Operation::Root(x)))
                .map(Into::into),
            _ => Err((
                at,
                format!(
                    "an exponent must be a whole number, or have a denominator of 2, 4, 8 and so on. {CUBE_ROOT}"
                ),
            )),
        }
    }

    /// The value of an operation: a polynomial if that is evident, and else a multiple of a quantity.
    pub(super) fn apply(&mut self, at: usize, operation: Operation) -> Result<Poly, Fault> {
        if let Some(value) = fold(&operation).map_err(|cause| (at, cause))? {
            return Ok(value);
        }
        let Some(quantities) = &self.scope.quantities else {
            let name = operation.name();
            let cause = match operation.arguments().all(|p| p.degree() == 0) {
                true => format!(
                    "numbers must be rational here, and this {name} is not: write a decimal"
                ),
                false => format!("an expression must be a polynomial here, and this {name} is not"),
            };
            return Err((at, cause));
        };
        // It is compared with each of the others.
        let others = quantities.borrow().end();
        self.compute(at, |a| a.charge(others / 8 + size(&operation), 0))?;
        let shared = quantities.borrow_mut().share(operation);
        let (quantity, factor) = shared.map_err(|cause| (at, cause))?;
        self.mention(at, &quantity)?;
        Ok(Poly::variable(quantity.variable).scaled(&factor))
    }

    pub(super) fn mention(&mut self, at: usize, quantity: &Derived) -> Result<(), Fault> {
        let is_new = (self.mentioned.iter()).all(|other| other.variable != quantity.variable);
        let work = if is_new { size(&quantity.operation) } else { 0 };
        self.compute(at, |a| a.charge(1 + work, 0))?;
        self.mentioned.extend(is_new.then(|| quantity.clone()));
        Ok(())
    }
}

/// The number of terms in an operation's arguments.
fn size(operation: &Operation) -> usize {
    operation.arguments().map(|p| p.terms().len()).sum()
}
