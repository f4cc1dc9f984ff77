//! The names that expressions may use, and what reading an expression gives.

use super::arithmetic::Arithmetic;
use super::quantities::Quantities;
use super::token::{Token, first_token};
use crate::poly::Poly;
use crate::problem::Derived;
use crate::problem::input::{InputError, Value, is_blank, quoted};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// The longest name of a variable or a definition.
const MAX_NAME_BYTES: usize = 200;

/// One comparison, with everything moved to one side.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Constraint {
    /// The polynomial is at least 0.
    Inequality(Poly),
    /// The polynomial is 0.
    Equality(Poly),
}

impl Constraint {
    /// The polynomials that it says are at least 0.
    pub(crate) fn inequalities(self) -> impl Iterator<Item = Poly> {
        match self {
            Self::Inequality(g) => vec![g],
            Self::Equality(h) => vec![-&h, h],
        }
        .into_iter()
    }

    /// The side that is compared with 0.
    pub(crate) fn poly(&self) -> &Poly {
        let (Self::Inequality(poly) | Self::Equality(poly)) = self;
        poly
    }

    /// A comparison of this kind, of another polynomial.
    pub(crate) fn of(&self, poly: Poly) -> Self {
        match self {
            Self::Inequality(_) => Self::Inequality(poly),
            Self::Equality(_) => Self::Equality(poly),
        }
    }
}

/// What a value means, and the derived quantities that it needs, each after those that it uses.
///
/// A root or a quotient is needed even if it cancels, as in `0*sqrt(x)`, since it must be defined.
#[derive(Clone, Debug)]
pub(crate) struct Reading<T> {
    pub(crate) meaning: T,
    pub(crate) quantities: Vec<Derived>,
}

impl From<Poly> for Reading<Poly> {
    fn from(meaning: Poly) -> Self {
        Self {
            meaning,
            quantities: Vec::new(),
        }
    }
}

/// The names that expressions may use. All that one scope reads shares one limit on work.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    pub(super) names: BTreeMap<String, Reading<Poly>>,
    pub(super) arithmetic: Arithmetic,
    /// Without these, every expression must come out as a polynomial.
    pub(super) quantities: Option<RefCell<Quantities>>,
}

impl Scope {
    /// Gives a meaning to a name that the user chose, and returns it as expressions will spell it.
    pub(crate) fn declare(
        &mut self,
        name: &Value,
        meaning: impl Into<Reading<Poly>>,
    ) -> Result<String, InputError> {
        let text = name.text()?;
        match first_token(text) {
            _ if text.len() > MAX_NAME_BYTES => Err(name.error(format!(
                "this name is past the limit of {MAX_NAME_BYTES} bytes"
            ))),
            Ok((Token::Name(spelt), length)) if length == text.len() => {
                match self.names.insert(spelt.clone(), meaning.into()) {
                    None => Ok(spelt),
                    Some(_) => Err(name.error(format!("the name {} is taken", quoted(text)))),
                }
            }
            _ => Err(name.error(format!(
                "{} is not a name: use letters, digits and `_`, and start with a letter",
                quoted(text)
            ))),
        }
    }

    /// Gives a name a meaning, in place of any that it had.
    pub(crate) fn bind(&mut self, name: &str, meaning: impl Into<Reading<Poly>>) {
        self.names.insert(name.to_owned(), meaning.into());
    }

    /// Takes away a name's meaning.
    pub(crate) fn forget(&mut self, name: &str) {
        self.names.remove(name);
    }

    /// Whether a name has a meaning.
    pub(crate) fn knows(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    /// Lets comparisons divide by polynomials with positive coefficients in this positive variable, and
    /// allows nothing else that is not a polynomial.
    pub(crate) fn assume_positive(&mut self, variable: usize) {
        self.arithmetic.positive = Some(variable);
        self.quantities = None;
    }

    /// Allows roots, quotients, `abs`, `min` and `max`. Each is a new variable, numbered from `first`.
    pub(crate) fn allow_quantities(&mut self, first: usize) {
        self.quantities = Some(RefCell::new(Quantities::new(first)));
    }

    /// The number that the next new quantity will have.
    pub(crate) fn next_quantity(&self) -> usize {
        (self.quantities.as_ref()).map_or(0, |quantities| quantities.borrow().end())
    }

    /// Frees the numbers of the quantities from `first` on. A name that uses one must be bound again.
    pub(crate) fn drop_quantities(&self, first: usize) {
        if let Some(quantities) = &self.quantities {
            quantities.borrow_mut().truncate(first);
        }
    }

    /// The names in all the expressions within a value, as far as each can be read.
    pub(crate) fn names_in(value: &Value) -> impl Iterator<Item = String> {
        value.texts().into_iter().flat_map(|mut rest| {
            std::iter::from_fn(move || {
                loop {
                    rest = rest.trim_start_matches(is_blank);
                    let (token, length) = first_token(rest).ok()?;
                    rest = &rest[length..];
                    let is_call = || rest.trim_start_matches(is_blank).starts_with('(');
                    match token {
                        Token::Name(name) if !is_call() => return Some(name),
                        Token::End => return None,
                        _ => {}
                    }
                }
            })
        })
    }

    /// `poly` with the variables from `first` on replaced by `images`, within the limits on an expression.
    pub(crate) fn compose(
        &self,
        poly: &Poly,
        first: usize,
        images: &[Poly],
    ) -> Result<Poly, String> {
        (self.arithmetic).substitute(poly, |v| images.get(v.checked_sub(first)?))
    }
}
