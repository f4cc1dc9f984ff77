//! Numbers that are exact while they are short, and otherwise intervals rounded outward to a binary grid.

use crate::poly::Rational;
use crate::strategies::playable::Function;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

/// The low and the high end, in steps of a grid.
pub(crate) type Ends = [BigInt; 2];

#[derive(Clone)]
pub(crate) enum Enclosure {
    Exact(Rational),
    Between(Ends),
}

/// The multiples of 2 to the power minus this.
#[derive(Clone, Copy)]
pub(crate) struct Grid(pub u32);

impl Grid {
    /// The number that is this many steps.
    pub fn value(self, steps: BigInt) -> Rational {
        Rational::new(steps, BigInt::one() << self.0)
    }

    /// The steps around a fraction.
    pub fn around(self, x: &Rational) -> Ends {
        outward(&(x.numer() << self.0), x.denom())
    }

    pub fn ends(self, x: &Enclosure) -> Ends {
        match x {
            Enclosure::Exact(x) => self.around(x),
            Enclosure::Between(ends) => ends.clone(),
        }
    }

    /// The number itself, or an interval around it if its denominator is finer than the grid.
    pub fn shortened(self, x: Enclosure) -> Enclosure {
        match x {
            Enclosure::Exact(x) if x.denom().bits() > self.0.into() => {
                Enclosure::Between(self.around(&x))
            }
            _ => x,
        }
    }

    pub fn product(self, [a, b]: &Ends, [c, d]: &Ends) -> Ends {
        let (low, high) = match a.is_negative() || c.is_negative() {
            true => (
                (a * c).min(a * d).min(b * c).min(b * d),
                (a * c).max(a * d).max(b * c).max(b * d),
            ),
            false => (a * c, b * d),
        };
        [low >> self.0, -(-high >> self.0)]
    }

    /// For an exponent of at least 1.
    pub fn power(self, x: &Ends, exponent: usize) -> Ends {
        let [low, high] = x;
        let base = match exponent.is_even() && low.is_negative() {
            true => [(-high).max(BigInt::zero()), (-low).max(high.clone())],
            false => x.clone(),
        };
        (1..exponent).fold(base.clone(), |power, _| self.product(&power, &base))
    }

    /// The function's range, unless it is not defined throughout.
    pub fn apply(self, function: Function, a: Enclosure, b: Enclosure) -> Option<Enclosure> {
        if let (Enclosure::Exact(a), Enclosure::Exact(b)) = (&a, &b)
            && let Some(value) = function.exactly(a, b)
        {
            return Some(Enclosure::Exact(value));
        }
        let ([a0, a1], [b0, b1]) = (self.ends(&a), self.ends(&b));
        let is_maximum = function == Function::Maximum;
        Some(Enclosure::Between(match function {
            Function::Root if a0.is_negative() => return None,
            Function::Root => [(a0 << self.0).sqrt(), (a1 << self.0).sqrt() + 1],
            Function::Quotient if !b0.is_positive() && !b1.is_negative() => return None,
            Function::Quotient => {
                let corners = [(&a0, &b0), (&a0, &b1), (&a1, &b0), (&a1, &b1)];
                let ends = corners.map(|(p, q)| outward(&(p << self.0), q)).concat();
                [ends.iter().min()?.clone(), ends.iter().max()?.clone()]
            }
            // An exact argument that wins throughout stays exact.
            _ if a0 >= b1 => return Some(if is_maximum { a } else { b }),
            _ if b0 >= a1 => return Some(if is_maximum { b } else { a }),
            Function::Maximum => [a0.max(b0), a1.max(b1)],
            Function::Minimum => [a0.min(b0), a1.min(b1)],
        }))
    }
}

/// The integers around `p/q`.
fn outward(p: &BigInt, q: &BigInt) -> Ends {
    let (floor, remainder) = p.div_mod_floor(q);
    let ceiling = &floor + u8::from(!remainder.is_zero());
    [floor, ceiling]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::ratio;
    use proptest::prelude::*;

    const GRID: Grid = Grid(6);

    fn holds(ends: Ends, x: &Rational) -> bool {
        let [low, high] = ends.map(|end| GRID.value(end));
        low <= *x && *x <= high
    }

    proptest! {
        #[test]
        fn every_operation_encloses_its_exact_result(p in -500..500i64, q in -500..500i64, n in 1..6usize) {
            let (a, b) = (ratio(p, 97), ratio(q, 89));
            let [x, y] = [&a, &b].map(|x| GRID.around(x));
            prop_assert!(holds(GRID.product(&x, &y), &(&a * &b)));
            prop_assert!(holds(GRID.power(&x, n), &a.pow(n as i32)));
            let apply = |function, x: &Ends| {
                let [x, y] = [x, &y].map(|ends| Enclosure::Between(ends.clone()));
                GRID.apply(function, x, y).map(|range| GRID.ends(&range))
            };
            for function in [Function::Quotient, Function::Maximum, Function::Minimum] {
                if let Some(range) = apply(function, &x) {
                    prop_assert!(holds(range, &function.exactly(&a, &b).unwrap()));
                }
            }
            prop_assert!(holds(apply(Function::Root, &GRID.power(&x, 2)).unwrap(), &a.abs()));
            prop_assert_eq!(apply(Function::Root, &x).is_none(), p < 0);
        }
    }
}
