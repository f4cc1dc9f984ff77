//! Roots, quotients, absolute values, minima and maxima: folded where they are constant, and else each a
//! variable that all its mentions share.

use crate::poly::{MAX_VARIABLES, Poly, Rational, int, square_root};
use crate::problem::{Derived, Operation};
use num_traits::Signed;

/// The most different quantities. Each new one is compared with all before it.
const MAX_QUANTITIES: usize = 1000;

/// The quantities that expressions have mentioned, as consecutive variables.
#[derive(Clone, Debug)]
pub(super) struct Quantities {
    first: usize,
    table: Vec<Operation>,
}

impl Quantities {
    pub(super) fn new(first: usize) -> Self {
        Self {
            first,
            table: Vec::new(),
        }
    }

    /// The first number that is free.
    pub(super) fn end(&self) -> usize {
        self.first + self.table.len()
    }

    pub(super) fn truncate(&mut self, end: usize) {
        self.table.truncate(end.saturating_sub(self.first));
    }

    /// A quantity, and the number to multiply it by to get this operation's value.
    pub(super) fn share(&mut self, operation: Operation) -> Result<(Derived, Rational), String> {
        let mut known = self.table.iter().enumerate();
        let found = known.find_map(|(at, known)| Some((at, factor(&operation, known)?)));
        if found.is_none() && self.table.len() >= MAX_QUANTITIES {
            return Err(format!(
                "the number of different roots, quotients, `abs`, `min` and `max` is past the limit of {MAX_QUANTITIES}"
            ));
        }
        if found.is_none() && self.end() >= MAX_VARIABLES {
            return Err(format!(
                "the number of variables, with one for each root, quotient, `abs`, `min` and `max`, \
                 is past the limit of {}",
                MAX_VARIABLES - 1
            ));
        }
        let (at, factor) = found.unwrap_or_else(|| {
            self.table.push(operation);
            (self.table.len() - 1, int(1))
        });
        let quantity = Derived {
            variable: self.first + at,
            operation: self.table[at].clone(),
        };
        Ok((quantity, factor))
    }
}

/// The c with `new = c·known`, if that is evident and they are defined at the same points.
fn factor(new: &Operation, known: &Operation) -> Option<Rational> {
    use Operation::*;
    match (new, known) {
        (Root(p), Root(q)) => square_root(&proportion(p, q)?),
        (Absolute(p), Absolute(q)) => Some(proportion(p, q)?.abs()),
        (Quotient(p, q), Quotient(r, s)) => Some(proportion(p, r)? / proportion(q, s)?),
        (Maximum(a, b), Maximum(c, d)) | (Minimum(a, b), Minimum(c, d)) => {
            ((a, b) == (c, d) || (a, b) == (d, c)).then(|| int(1))
        }
        _ => None,
    }
}

/// The c ≠ 0 with `p = c·q`.
fn proportion(p: &Poly, q: &Poly) -> Option<Rational> {
    if !p
        .terms()
        .map(|term| term.0)
        .eq(q.terms().map(|term| term.0))
    {
        return None;
    }
    let mut ratios = p.terms().zip(q.terms()).map(|((_, a), (_, b))| a / b);
    let first = ratios.next().unwrap_or_else(|| int(1));
    ratios.all(|ratio| ratio == first).then_some(first)
}

/// The value of an operation as a polynomial, if it evidently is one.
pub(super) fn fold(operation: &Operation) -> Result<Option<Poly>, String> {
    Ok(match operation {
        Operation::Root(p) => match p.as_constant() {
            Some(x) if x.is_negative() => {
                return Err("this takes the root of a negative number".into());
            }
            x => x.and_then(|x| square_root(&x)).map(Poly::constant),
        },
        Operation::Absolute(p) => p.as_constant().map(|x| Poly::constant(x.abs())),
        Operation::Maximum(a, b) => is_below(a, b).map(|below| if below { b } else { a }.clone()),
        Operation::Minimum(a, b) => is_below(a, b).map(|below| if below { a } else { b }.clone()),
        Operation::Quotient(..) => None,
    })
}

/// Whether `a < b`, if they differ by a constant.
fn is_below(a: &Poly, b: &Poly) -> Option<bool> {
    (a - b).as_constant().map(|excess| excess.is_negative())
}
