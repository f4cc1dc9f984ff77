//! Hermitian matrices of complex polynomials, and the exact factorisation of constant ones.

use super::{Monomial, Poly, Rational, compare, int};
use num_traits::{Signed, Zero};
use seqbound_verifier::format::v2;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// A real and an imaginary part.
pub type Complex = [Poly; 2];

/// A complex number with rational parts.
pub type Number = num_complex::Complex<Rational>;

pub fn real(poly: Poly) -> Complex {
    [poly, Poly::default()]
}

pub fn times([a, b]: &Complex, [c, d]: &Complex) -> Complex {
    [a * c - b * d, a * d + b * c]
}

pub fn sum(terms: impl IntoIterator<Item = Complex>) -> Complex {
    let add = |[a, b]: Complex, [c, d]: Complex| [a + c, b + d];
    terms.into_iter().fold(Complex::default(), add)
}

/// The pairs `i ≤ j`, by rows.
pub fn upper_triangle(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(move |i| (i..size).map(move |j| (i, j)))
}

/// `(i, j, part)` for each coordinate of a Hermitian matrix: over `i ≤ j` by rows, the real part (0), and above
/// the diagonal the imaginary part (1).
pub fn places(side: usize) -> impl Iterator<Item = (usize, usize, usize)> {
    upper_triangle(side).flat_map(|(i, j)| (0..=usize::from(i < j)).map(move |part| (i, j, part)))
}

/// Where an entry goes when the second of two parts, which has this dimension, is transposed.
pub fn transposed_place(row: usize, column: usize, second: usize) -> (usize, usize) {
    let (a, c) = (row % second, column % second);
    (row - a + c, column - c + a)
}

/// A square matrix that is Hermitian wherever its variables are real.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Hermitian {
    side: usize,
    /// By rows.
    entries: Vec<Complex>,
}

/// As its coordinates, which any matrix that is read back is then Hermitian in.
impl Serialize for Hermitian {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Vec::from_iter(self.coordinates()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Hermitian {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let coordinates = Vec::<Poly>::deserialize(deserializer)?;
        let (count, side) = (coordinates.len(), coordinates.len().isqrt());
        if side * side != count {
            return Err(serde::de::Error::invalid_length(
                count,
                &"a square number of coordinates",
            ));
        }
        Ok(Self::from_coordinates(side, coordinates))
    }
}

impl Hermitian {
    pub fn from_fn(side: usize, mut entry: impl FnMut(usize, usize) -> Complex) -> Self {
        let entries = (0..side * side).map(|at| entry(at / side, at % side));
        Self {
            side,
            entries: entries.collect(),
        }
    }

    /// The matrix with these coordinates, in the order of [`places`].
    pub fn from_coordinates(side: usize, values: impl IntoIterator<Item = Poly>) -> Self {
        let mut matrix = Self::from_fn(side, |_, _| Complex::default());
        for ((i, j, part), value) in places(side).zip(values) {
            matrix.entries[j * side + i][part] = if part == 0 { value.clone() } else { -&value };
            matrix.entries[i * side + j][part] = value;
        }
        matrix
    }

    pub fn side(&self) -> usize {
        self.side
    }

    pub fn entry(&self, i: usize, j: usize) -> &Complex {
        &self.entries[i * self.side + j]
    }

    pub fn coordinates(&self) -> impl Iterator<Item = &Poly> {
        places(self.side).map(|(i, j, part)| &self.entry(i, j)[part])
    }

    /// The real (0) or the imaginary (1) part of every entry.
    pub fn part(&self, part: usize) -> impl Iterator<Item = &Poly> {
        self.entries.iter().map(move |entry| &entry[part])
    }

    pub fn variables(&self) -> BTreeSet<usize> {
        self.coordinates().flat_map(Poly::variables).collect()
    }

    /// The sum of the monomials that occur in any entry.
    pub fn outline(&self) -> Poly {
        let terms = self.entries.as_flattened().iter().flat_map(Poly::terms);
        let monomials: BTreeSet<&Monomial> = terms.map(|(monomial, _)| monomial).collect();
        monomials.into_iter().map(|m| (m.clone(), int(1))).collect()
    }

    /// The largest magnitude of a coefficient.
    pub fn height(&self) -> Rational {
        self.coordinates()
            .map(Poly::height)
            .max()
            .unwrap_or_default()
    }

    /// The matrix after a change of variables, or another linear map of its parts.
    pub fn map(&self, linear: impl Fn(&Poly) -> Poly) -> Self {
        Self::from_fn(self.side, |i, j| self.entry(i, j).each_ref().map(&linear))
    }

    /// The transpose of the second of two parts, which has this dimension.
    pub fn partially_transposed(&self, second: usize) -> Self {
        Self::from_fn(self.side, |row, column| {
            let (i, j) = transposed_place(row, column, second);
            self.entry(i, j).clone()
        })
    }

    /// The real and the imaginary variable of each entry that is a multiple of `x ± iy`.
    pub fn complex_variables(&self) -> impl Iterator<Item = (usize, usize)> {
        let alone = |part: &Poly| match Vec::from_iter(part.terms())[..] {
            [(m, c)] if m.degree() == 1 => Some((m.factors().next()?, c.abs())),
            _ => None,
        };
        self.entries.iter().filter_map(move |[re, im]| {
            let ((x, a), (y, b)) = alone(re).zip(alone(im))?;
            (a == b && x != y).then_some((x, y))
        })
    }

    /// The elementary symmetric functions of its eigenvalues, by Newton's identities. They are all at least 0
    /// exactly where it is positive semidefinite.
    pub fn symmetric_functions(&self) -> Vec<Poly> {
        let times_self = |power: &Self| {
            let entry =
                |i, j| sum((0..self.side).map(|k| times(power.entry(i, k), self.entry(k, j))));
            Self::from_fn(self.side, entry)
        };
        let (mut power, mut traces) = (self.clone(), Vec::<Poly>::new());
        let mut functions = vec![Poly::integer(1)];
        for k in 1..=self.side {
            if k > 1 {
                power = times_self(&power);
            }
            traces.push((0..self.side).map(|i| power.entry(i, i)[0].clone()).sum());
            let signed = traces
                .iter()
                .zip(functions.iter().rev())
                .zip([1, -1].into_iter().cycle());
            let total: Poly = signed
                .map(|((p, e), sign)| (p * e).scaled(&int(sign)))
                .sum();
            functions.push(total.scaled(&int(k as i64).recip()));
        }
        functions.split_off(1)
    }

    /// Its [`rank_one_terms`] at a point, unless it is not positive semidefinite there.
    pub fn terms_at(&self, point: &[Rational]) -> Option<Vec<(Rational, Vec<Number>)>> {
        let value = |[re, im]: &Complex| Number::new(re.evaluate(point), im.evaluate(point));
        let rows = self
            .entries
            .chunks(self.side)
            .map(|row| row.iter().map(value).collect());
        rank_one_terms(rows.collect())
    }

    /// As a certificate holds it.
    pub fn to_format(&self) -> v2::Hermitian {
        let entry = |[re, im]: &Complex| (re.to_format(), im.to_format());
        let rows = self.entries.chunks(self.side);
        rows.map(|row| row.iter().map(entry).collect()).collect()
    }
}

/// A square matrix as `Σ weight·v·v†` with falling positive weights, if it is positive semidefinite. This is
/// Cholesky's method with the greatest diagonal entry as the pivot.
pub fn rank_one_terms(mut rows: Vec<Vec<Number>>) -> Option<Vec<(Rational, Vec<Number>)>> {
    let mut terms = Vec::new();
    loop {
        let diagonal = rows
            .iter()
            .enumerate()
            .rev()
            .map(|(i, row)| (&row[i].re, i));
        let greatest = diagonal.max_by(|a, b| compare(a.0, b.0));
        let Some((weight, pivot)) = greatest.filter(|(weight, _)| weight.is_positive()) else {
            return rows.iter().flatten().all(Zero::is_zero).then_some(terms);
        };
        let column = Vec::from_iter(rows.iter().map(|row| row[pivot].clone()));
        let (weight, vector) = (
            weight.clone(),
            Vec::from_iter(column.iter().map(|z| z / weight)),
        );
        for (row, left) in rows.iter_mut().zip(&column).filter(|(_, z)| !z.is_zero()) {
            for (entry, right) in row.iter_mut().zip(&vector).filter(|(_, z)| !z.is_zero()) {
                *entry -= left * right.conj();
            }
        }
        terms.push((weight, vector));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #[test]
        fn both_tests_of_positivity_agree(values in proptest::collection::vec(-1i64..=2, 9), shift in 0i64..3) {
            let shifted = places(3).zip(values).map(|((i, j, _), x)| x + shift * i64::from(i == j));
            let matrix = Hermitian::from_coordinates(3, shifted.map(Poly::integer));
            let functions = matrix.symmetric_functions();
            let has_no_negative = functions.iter().all(|e| !e.evaluate(&[]).is_negative());
            proptest::prop_assert_eq!(matrix.terms_at(&[]).is_some(), has_no_negative);
        }
    }
}
