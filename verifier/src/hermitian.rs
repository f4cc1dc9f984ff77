//! Square matrices of complex polynomials, which are meant to be Hermitian.

use crate::error::{Error, Result};
use crate::format::{Gram, Number};
use crate::limits::Budget;
use crate::matrix::Matrix;
use crate::memory::Lease;
use crate::poly::Poly;
use num_rational::BigRational;
use num_traits::One;

/// A real and an imaginary part.
pub(crate) type Complex = [Poly; 2];

/// `sum += x·y`.
pub(crate) fn add_product(sum: &mut Complex, x: &Complex, y: &Complex, budget: &Budget) -> Result<()> {
    sum[0].add_product(1, &x[0], &y[0], budget)?;
    sum[0].add_product(-1, &x[1], &y[1], budget)?;
    sum[1].add_product(1, &x[0], &y[1], budget)?;
    sum[1].add_product(1, &x[1], &y[0], budget)
}

/// `Σ x·y`.
pub(crate) fn dot<'a>(pairs: impl IntoIterator<Item = [&'a Complex; 2]>, budget: &Budget) -> Result<Complex> {
    let mut sum = Complex::default();
    pairs.into_iter().try_for_each(|[x, y]| add_product(&mut sum, x, y, budget)).map(|()| sum)
}

pub(crate) fn real(p: Poly) -> Complex {
    [p, Poly::zero()]
}

/// Each `(i, j)` with both below the side, by rows.
pub(crate) fn places(side: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..side).flat_map(move |i| (0..side).map(move |j| (i, j)))
}

/// `(i, j, part)` for each coordinate of a Hermitian matrix: over `i ≤ j` by rows, the real part (0), and above the
/// diagonal the imaginary part (1).
pub(crate) fn coordinates(side: usize) -> impl Iterator<Item = (usize, usize, usize)> {
    places(side).filter(|(i, j)| i <= j).flat_map(|(i, j)| (0..=usize::from(i < j)).map(move |part| (i, j, part)))
}

/// The row or column `(i, a)` of a Kronecker product whose second factor has this side.
pub(crate) fn pair(i: usize, a: usize, side: usize) -> usize {
    i.saturating_mul(side).saturating_add(a)
}

#[derive(Clone, Debug)]
pub(crate) struct Hermitian {
    pub side: usize,
    /// By rows.
    entries: Vec<Complex>,
    _lease: Lease,
}

impl Hermitian {
    /// The matrix with these entries, which are asked for by rows.
    pub fn new(side: usize, budget: &Budget, mut entry: impl FnMut(usize, usize) -> Result<Complex>) -> Result<Self> {
        let _lease = Lease::of(side.saturating_mul(side).saturating_mul(4));
        let entries = places(side).map(|(i, j)| budget.spend([64]).and_then(|()| entry(i, j)));
        Ok(Self { side, entries: entries.collect::<Result<_>>()?, _lease })
    }

    pub fn identity(side: usize, budget: &Budget) -> Result<Self> {
        Self::new(side, budget, |i, j| Ok(real(Poly::integer(u8::from(i == j)))))
    }

    /// The Hermitian matrix with these [`coordinates`]. Any that are missing are 0.
    pub fn from_coordinates(side: usize, values: impl IntoIterator<Item = Poly>, budget: &Budget) -> Result<Self> {
        let mut matrix = Self::new(side, budget, |_, _| Ok(Complex::default()))?;
        for ((i, j, part), value) in coordinates(side).zip(values) {
            matrix.entries[pair(j, i, side)][part] = if part == 0 { value.clone() } else { value.negated(budget)? };
            matrix.entries[pair(i, j, side)][part] = value;
        }
        Ok(matrix)
    }

    pub fn coordinates(&self) -> impl Iterator<Item = Poly> {
        coordinates(self.side).map(|(i, j, part)| self.entry(i, j)[part].clone())
    }

    pub fn entry(&self, i: usize, j: usize) -> &Complex {
        &self.entries[pair(i, j, self.side)]
    }

    /// The real and the imaginary part of each entry, by rows. For Hermitian A and B, `tr(AB)` is their dot product.
    pub fn parts(&self) -> &[Poly] {
        self.entries.as_flattened()
    }

    /// The matrix with a map applied to each part of each entry.
    pub fn map(&self, budget: &Budget, map: impl Fn(&Poly) -> Result<Poly>) -> Result<Self> {
        Self::new(self.side, budget, |i, j| Ok([map(&self.entry(i, j)[0])?, map(&self.entry(i, j)[1])?]))
    }

    /// Adds `weight·other`, for a real weight and a matrix of the same side.
    pub fn add_scaled(&mut self, weight: &Poly, other: &Self, budget: &Budget) -> Result<()> {
        let mut parts = self.entries.as_flattened_mut().iter_mut().zip(other.parts());
        parts.try_for_each(|(sum, part)| sum.add_product(1, weight, part, budget))
    }

    /// Whether `M[j][i]` is the conjugate of `M[i][j]`.
    pub fn is_hermitian(&self, budget: &Budget) -> Result<bool> {
        for (i, j) in places(self.side) {
            let ([a, b], [c, d]) = (self.entry(i, j), self.entry(j, i));
            if !a.minus(c, budget)?.is_zero() || !b.plus(d, budget)?.is_zero() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// For a Hermitian matrix of constants: `A + iB` is positive semidefinite exactly when `[[A, Bᵀ], [B, A]]` is.
    pub fn is_semidefinite(&self, budget: &Budget) -> Result<bool> {
        let (mut upper, mut lease) = (Vec::new(), Lease::default());
        let from_diagonal = |i| (i..self.side).map(move |j| &self.entry(i, j)[0]);
        let top =
            (0..self.side).flat_map(|i| from_diagonal(i).chain((0..self.side).map(move |j| &self.entry(j, i)[1])));
        for entry in top.chain((0..self.side).flat_map(from_diagonal)) {
            budget.spend([64])?;
            let (numerator, denominator) = entry.constant_term().into_raw();
            upper.push(Number(BigRational::new_raw(lease.cover(numerator), lease.cover(denominator))));
        }
        match Matrix::read(&Gram { scale: Number(BigRational::one()), upper }, budget)?.check_semidefinite(budget) {
            Err(Error::Invalid { .. }) => Ok(false),
            verdict => verdict.map(|()| true),
        }
    }
}
