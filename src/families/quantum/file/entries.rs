//! Complex numbers as files spell them, with `i` and perhaps with roots.

use crate::families::quantum::algebra::operator::Amplitude;
use crate::poly::{Poly, Rational, int, power_of_two, square_root};
use crate::problem::Operation;
use crate::problem::input::{InputError, Scope, Value};
use num_traits::{Signed, Zero};

/// An irrational root is taken to this many bits, far more than the exact operators keep.
const ROOT_BITS: i32 = 100;
/// The most bits that all the terms of an entry with roots or quotients may have.
const MAX_BITS: u64 = 50_000;

/// Reads entries, and remembers whether one was irrational.
pub(crate) struct Entries {
    /// Knows the imaginary unit, as variable 0.
    scope: Scope,
    was_irrational: bool,
}

impl Entries {
    pub(crate) fn new() -> Self {
        let mut scope = Scope::default();
        scope.bind("i", Poly::variable(0));
        scope.allow_quantities(1);
        Self {
            scope,
            was_irrational: false,
        }
    }

    /// Whether an entry since the last call was only an approximation of what was written.
    pub(crate) fn take_irrational(&mut self) -> bool {
        std::mem::take(&mut self.was_irrational)
    }

    /// A number, or an expression in `i`.
    pub(crate) fn complex(&mut self, value: &Value) -> Result<Amplitude, InputError> {
        self.scope.drop_quantities(1);
        let reading = self.scope.expression(value)?;
        let mut point = vec![Amplitude::zero(); self.scope.next_quantity()];
        point[0] = Amplitude::i();
        for quantity in &reading.quantities {
            let result = self.apply(&quantity.operation, &point);
            point[quantity.variable] = result.map_err(|cause| value.error(cause))?;
        }
        evaluate(&reading.meaning, &point).map_err(|cause| value.error(cause))
    }

    /// A real number.
    pub(crate) fn real(&mut self, value: &Value) -> Result<Rational, InputError> {
        real(self.complex(value)?).map_err(|_| value.error("this must be a real number"))
    }

    fn apply(
        &mut self,
        operation: &Operation,
        point: &[Amplitude],
    ) -> Result<Amplitude, &'static str> {
        let at = |poly| evaluate(poly, point);
        Ok(match operation {
            Operation::Root(p) => self.root(real(at(p)?)?)?.into(),
            Operation::Absolute(p) => self.root(at(p)?.norm_sqr())?.into(),
            Operation::Maximum(a, b) => real(at(a)?)?.max(real(at(b)?)?).into(),
            Operation::Minimum(a, b) => real(at(a)?)?.min(real(at(b)?)?).into(),
            Operation::Quotient(p, q) => match at(q)? {
                // A divisor such as `sqrt(2)^2 - 2` is 0, though its approximation is not.
                q if q.is_zero()
                    || self.was_irrational && q.norm_sqr() < power_of_two(-ROOT_BITS) =>
                {
                    return Err("this divides by 0");
                }
                q => at(p)? / q,
            },
        })
    }

    fn root(&mut self, x: Rational) -> Result<Rational, &'static str> {
        if x.is_negative() {
            return Err(
                "this takes the root of a negative number: write the imaginary unit as `i`",
            );
        }
        Ok(square_root(&x).unwrap_or_else(|| {
            self.was_irrational = true;
            let size = (x.numer().bits() as i32 - x.denom().bits() as i32) / 2;
            let unit = power_of_two(size - ROOT_BITS);
            let steps = (x / unit.pow(2)).to_integer().sqrt();
            unit * steps
        }))
    }
}

fn real(z: Amplitude) -> Result<Rational, &'static str> {
    let cause = "`sqrt`, `min` and `max` are of real numbers: write a phase as `(1 + i)/sqrt(2)`";
    z.im.is_zero().then_some(z.re).ok_or(cause)
}

/// The value of a polynomial in `i` and the quantities.
fn evaluate(poly: &Poly, point: &[Amplitude]) -> Result<Amplitude, &'static str> {
    let bits = |x: &Rational| x.numer().bits() + x.denom().bits();
    let factors = poly.terms().flat_map(|(monomial, _)| monomial.factors());
    let lengths = factors
        .filter(|&v| v > 0)
        .map(|v| bits(&point[v].re) + bits(&point[v].im));
    if lengths.sum::<u64>() > MAX_BITS {
        return Err("this has too many roots and quotients: write it as a decimal");
    }
    let terms = poly.terms().map(|(monomial, coefficient)| {
        let powers = monomial
            .powers()
            .map(|(v, exponent)| point[v].powu(exponent as u32));
        powers.fold(Amplitude::from(int(1)), |product, power| product * power) * coefficient
    });
    Ok(terms.sum())
}
