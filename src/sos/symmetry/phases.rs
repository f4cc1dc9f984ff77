//! Complex variables, and the phases that can be put on them without changing an inequality.
//!
//! An entry `x + iy` of a matrix is a complex variable w. It takes the number of x, and its conjugate w̄ that of y.
//! A phase multiplies a monomial in those by a number of modulus 1, according to its *charge*. An
//! inequality that no phase changes has a witness made of neutral terms alone, and that is far smaller.

use crate::poly::hermitian::{self, Complex, Hermitian};
use crate::poly::linear::{Echelon, Pivot, Vector, add_entry};
use crate::poly::{MAX_VARIABLES, Monomial, Poly, int, ratio};
use std::collections::BTreeMap;

/// About the share of the monomials that are left as rows by the phase symmetry of complex matrices.
pub(crate) const NEUTRAL_SHARE: f64 = 1.0 / 16.0;

/// For each w and w̄, its conjugate and whether it is the w. Every other variable is real.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ComplexVariables(BTreeMap<usize, (usize, bool)>);

impl ComplexVariables {
    /// From the numbers of real and imaginary parts. A variable stays with its first partner.
    pub fn new(pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut complex = BTreeMap::new();
        for (x, y) in pairs {
            if !complex.contains_key(&x) && !complex.contains_key(&y) {
                complex.extend([(x, (y, true)), (y, (x, false))]);
            }
        }
        Self(complex)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The numbers of the real and the imaginary part of each w.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0
            .iter()
            .filter(|(_, (_, is_w))| *is_w)
            .map(|(&x, &(y, _))| (x, y))
    }

    pub fn conjugate(&self, monomial: &Monomial) -> Monomial {
        monomial.renamed(|v| self.0.get(&v).map_or(v, |&(other, _)| other))
    }

    /// A polynomial in real variables as one in complex ones, by `x = (w + w̄)/2` and `y = −i(w − w̄)/2`.
    pub fn rewrite(&self, poly: &Poly) -> Complex {
        let mut parts = Complex::default();
        for (monomial, coefficient) in poly.terms() {
            let power = monomial.degree_in(|v| self.0.get(&v).is_some_and(|(_, is_w)| !is_w));
            let sign = if matches!(power % 4, 1 | 2) { -1 } else { 1 };
            parts[power % 2].add_term(monomial.clone(), coefficient * int(sign));
        }
        let halves = |(x, y): (usize, usize)| {
            let [w, bar] = [x, y].map(|v| Poly::variable(v).scaled(&ratio(1, 2)));
            [(x, &w + &bar), (y, w - bar)]
        };
        let images = BTreeMap::from_iter(self.pairs().flat_map(halves));
        parts.map(|part| part.substitute(|v| images.get(&v)))
    }

    /// [`Self::rewrite`] for `re + i·im`.
    pub fn rewrite_complex(&self, [re, im]: &Complex) -> Complex {
        let ([a, b], [c, d]) = (self.rewrite(re), self.rewrite(im));
        [a - d, b + c]
    }

    /// A monomial in complex variables, as a polynomial in real variables.
    pub fn expand(&self, monomial: &Monomial) -> Complex {
        let factor = |v: usize| match self.0.get(&v) {
            Some(&(y, true)) => [Poly::variable(v), Poly::variable(y)],
            Some(&(x, false)) => [Poly::variable(x), -Poly::variable(v)],
            None => hermitian::real(Poly::variable(v)),
        };
        let one = hermitian::real(Poly::integer(1));
        monomial
            .factors()
            .fold(one, |product, v| hermitian::times(&product, &factor(v)))
    }

    /// The real part of `shift·poly`, with one real coefficient for each monomial. Of two conjugate monomials,
    /// the greater stands for its own real part, and the lesser for the imaginary part of the greater.
    pub fn fold(&self, [re, im]: &Complex, shift: &Monomial) -> Poly {
        let mut folded = Poly::default();
        for (part, is_real) in [(re, true), (im, false)] {
            for (monomial, coefficient) in part.terms() {
                let own = monomial.times(shift);
                let other = self.conjugate(&own);
                match own.cmp(&other) {
                    _ if is_real => folded.add_term(own.max(other), coefficient.clone()),
                    std::cmp::Ordering::Greater => folded.add_term(other, -coefficient),
                    std::cmp::Ordering::Less => folded.add_term(own, coefficient.clone()),
                    std::cmp::Ordering::Equal => {}
                }
            }
        }
        folded
    }

    /// The folded form of a polynomial in real variables.
    pub fn folded(&self, poly: &Poly) -> Poly {
        self.fold(&self.rewrite(poly), &Monomial::default())
    }

    /// What a monomial of a folded polynomial stands for, in real variables.
    pub fn unfolded(&self, monomial: &Monomial) -> Poly {
        let [re, im] = self.expand(monomial);
        if self.stands_for_real_part(monomial) {
            re
        } else {
            -im
        }
    }

    pub fn stands_for_real_part(&self, monomial: &Monomial) -> bool {
        *monomial >= self.conjugate(monomial)
    }
}

/// What a phase does to a term. Two terms change alike under every symmetry exactly if theirs are equal.
pub(crate) type Charge = Vector<usize>;

/// The symmetries that some polynomials and matrices in complex variables have in common.
pub(crate) struct Phases<'a> {
    complex: &'a ComplexVariables,
    /// The charges that must be 0. The keys are the variables w, and after all variables the matrices' rows.
    neutral: Echelon<usize>,
    /// Whether conjugating every variable is a symmetry too.
    pub is_real: bool,
    /// The first key that no row has.
    next_row: usize,
}

impl<'a> Phases<'a> {
    pub fn new(complex: &'a ComplexVariables) -> Self {
        Self {
            complex,
            neutral: Echelon::new(Pivot::Last),
            is_real: true,
            next_row: MAX_VARIABLES,
        }
    }

    /// Keeps the symmetries that leave a monomial of a folded polynomial as it is.
    pub fn keep_folded(&mut self, monomial: &Monomial) {
        self.is_real &= self.complex.stands_for_real_part(monomial);
        self.neutral.insert(self.raw(monomial, []), Vector::new());
    }

    /// Keeps the symmetries under which a polynomial changes as the sum of these keys, each with a sign.
    pub fn keep(&mut self, poly: &Complex, keys: &[(usize, i64)]) {
        self.is_real &= poly[1].is_zero();
        for (monomial, _) in poly.iter().flat_map(Poly::terms) {
            let opposite = keys.iter().map(|&(key, sign)| (key, -sign));
            self.neutral
                .insert(self.raw(monomial, opposite), Vector::new());
        }
    }

    /// Keeps the symmetries that conjugate a matrix by a diagonal unitary, and returns the key of its first row.
    pub fn keep_matrix(&mut self, matrix: &Hermitian) -> usize {
        let (first, side) = (self.next_row, matrix.side());
        self.next_row += side;
        self.neutral.insert([(first, int(1))].into(), Vector::new());
        for (i, j) in (0..side * side).map(|at| (at / side, at % side)) {
            self.keep(matrix.entry(i, j), &[(first + i, 1), (first + j, -1)]);
        }
        first
    }

    /// The charge of a monomial plus these keys, each with a sign.
    pub fn charge(
        &self,
        monomial: &Monomial,
        keys: impl IntoIterator<Item = (usize, i64)>,
    ) -> Charge {
        self.neutral.reduce(self.raw(monomial, keys)).0
    }

    fn raw(&self, monomial: &Monomial, keys: impl IntoIterator<Item = (usize, i64)>) -> Charge {
        let of_variable = |v: usize| match self.complex.0.get(&v)? {
            (_, true) => Some((v, 1)),
            &(w, false) => Some((w, -1)),
        };
        let mut charge = Charge::new();
        for (key, sign) in monomial.factors().filter_map(of_variable).chain(keys) {
            add_entry(&mut charge, key, int(sign));
        }
        charge
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_loses_nothing() {
        let [x, y, t, u, v] = [0, 1, 2, 3, 4].map(Poly::variable);
        let poly = (&x + y.scaled(&int(2)) - &t + u.scaled(&int(5)) * &v + v).pow(3);
        let complex = ComplexVariables::new([(0, 1), (4, 3)]);
        let folded = complex.folded(&poly);
        let terms = folded.terms().map(|(m, c)| complex.unfolded(m).scaled(c));
        assert_eq!(terms.sum::<Poly>(), poly);
    }
}
