//! Symmetric matrices, and the exact test that one is positive semidefinite.

use crate::error::{Flaw, Result, require, well_formed};
use crate::format::Gram;
use crate::integer::words;
use crate::limits::{Budget, within};
use crate::memory::Lease;
use crate::poly::common_denominator;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// The bits of a Cholesky factor, in the order tried. The last decides eigenvalues down to about 1e-145.
const PRECISIONS: [u64; 4] = [62, 126, 254, 510];

/// A positive scale times a symmetric matrix of integers.
pub(crate) struct Matrix {
    pub scale: BigRational,
    /// Row i holds the entries from the diagonal on.
    pub rows: Vec<Vec<BigInt>>,
    lease: Lease,
}

impl Gram {
    /// Its side n, if it has n(n+1)/2 entries, since n² ≤ n(n+1) < (n+1)².
    pub(crate) fn side(&self) -> usize {
        self.upper.len().saturating_mul(2).isqrt()
    }
}

impl Matrix {
    pub fn read(gram: &Gram, budget: &Budget) -> Result<Self> {
        let side = within("side", gram.side(), budget.limits.side)?;
        let triangular = side.saturating_mul(side.saturating_add(1)) == gram.upper.len().saturating_mul(2);
        well_formed(triangular, "a matrix's entries do not fill a triangle")?;
        require(side > 0, "it is empty")?;
        require(gram.scale.0.is_positive(), "its scale is not positive")?;

        let (entries, denominator, lease) = common_denominator(&Vec::from_iter(&gram.upper), budget)?;
        let mut entries = entries.into_iter();
        let rows = (1..=side).rev().map(|length| entries.by_ref().take(length).collect()).collect();
        let denominator = budget.product(&denominator, gram.scale.0.denom())?;
        let scale = BigRational::new_raw(gram.scale.0.numer().clone(), denominator);
        Ok(Self { scale, rows, lease })
    }

    pub fn check_semidefinite(self, budget: &Budget) -> Result<()> {
        for precision in PRECISIONS {
            if self.has_dominant_remainder(precision, budget)? {
                return Ok(());
            }
        }
        self.eliminate(budget)
    }

    fn entry(&self, i: usize, j: usize) -> &BigInt {
        &self.rows[i.min(j)][i.abs_diff(j)]
    }

    /// Tries to write `DQD = LLᵀ + R + E`, with D diagonal and positive and `R + E` diagonally dominant.
    ///
    /// D brings the diagonal near `4^precision`, and E, with entries below 1, is what rounding DQD to integers drops.
    /// L is an integer Cholesky factor and R its exact remainder, so a poor L can only lead to `false`.
    fn has_dominant_remainder(&self, precision: u64, budget: &Budget) -> Result<bool> {
        let side = self.rows.len();
        // Rows of zeros play no part.
        let kept: Vec<_> = (0..side).filter(|&i| (0..side).any(|j| !self.entry(i, j).is_zero())).collect();
        let half_bits = |i| self.entry(i, i).bits() / 2;
        let margin = BigInt::from(side) << precision.saturating_add(2);
        let mut factor: Vec<Vec<BigInt>> = Vec::new();
        let mut lease = Lease::default();
        // For each row, R_ii − Σ |R_ij| so far, less `side` for E.
        let mut surplus: Vec<BigInt> = Vec::new();
        for &i in &kept {
            let scaled = |j| {
                budget.spend([words(self.entry(i, j)).saturating_add(32), 8])?;
                let raised = self.entry(i, j) << precision.saturating_mul(2);
                Result::Ok(raised >> half_bits(i).saturating_add(half_bits(j)))
            };
            let mut row = Vec::new();
            let mut own_surplus = -BigInt::from(side);
            for ((&j, above), its_surplus) in kept.iter().zip(&factor).zip(&mut surplus) {
                let rest = scaled(j)? - dot(&row, above, budget)?;
                let (entry, remainder) = budget.divide(&rest, &above[row.len()])?;
                *its_surplus -= remainder.abs();
                own_surplus -= remainder.abs();
                if entry.bits() > precision.saturating_add(1) {
                    return Ok(false);
                }
                row.push(lease.cover(entry));
            }
            let rest = scaled(i)? - dot(&row, &row, budget)?;
            if rest <= margin {
                return Ok(false);
            }
            let pivot = (&rest - &margin).sqrt();
            surplus.push(own_surplus + rest - &pivot * &pivot);
            row.push(pivot);
            factor.push(row);
        }
        Ok(!surplus.iter().any(Signed::is_negative))
    }

    /// Exact LDLᵀ, free of fractions (Bareiss): what is left is always a positive multiple of the Schur complement.
    fn eliminate(mut self, budget: &Budget) -> Result<()> {
        let mut previous = BigInt::one();
        let mut rest = self.rows.as_mut_slice();
        while let Some((top, below)) = rest.split_first_mut() {
            let (pivot, beside) = (&top[0], &top[1..]);
            if pivot.is_positive() {
                for (i, row) in below.iter_mut().enumerate() {
                    for (entry, over) in row.iter_mut().zip(&beside[i..]) {
                        let minor = budget.product(pivot, entry)? - budget.product(&beside[i], over)?;
                        let next = budget.divide(&minor, &previous)?.0;
                        self.lease.grow(words(&next).saturating_sub(words(entry)));
                        *entry = next;
                    }
                }
                previous = pivot.clone();
            } else if !top.iter().all(Zero::is_zero) {
                return Err(Flaw::NotSemidefinite.into());
            }
            rest = below;
        }
        Ok(())
    }
}

fn dot(a: &[BigInt], b: &[BigInt], budget: &Budget) -> Result<BigInt> {
    // At the first precision the entries fit a machine word, and the sum two.
    budget.spend([a.len(), 8])?;
    let add = |sum: i128, (a, b): (&BigInt, &BigInt)| {
        sum.checked_add(i128::from(a.to_i64()?).checked_mul(b.to_i64()?.into())?)
    };
    match a.iter().zip(b).try_fold(0, add) {
        Some(sum) => Ok(sum.into()),
        None => a.iter().zip(b).map(|(a, b)| budget.product(a, b)).sum(),
    }
}
