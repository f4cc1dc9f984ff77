//! The list z of a block, and the quadratic form that a Gram matrix makes of it.

use crate::error::{Result, count, require};
use crate::format::v2::{self, Component};
use crate::integer::words;
use crate::limits::{Budget, within};
use crate::matrix::Matrix;
use crate::memory::Lease;
use crate::monomial::Monomial;
use crate::poly::{Poly, common_denominator};
use num_bigint::BigInt;
use num_traits::Zero;
use std::collections::{BTreeMap, BTreeSet};

/// One real coordinate of a complex vector: a row, and its real (0) or imaginary (1) part.
pub(super) type Slot = (usize, usize);

/// Vectors `z_a` of polynomials, with integer coefficients over one denominator.
pub(super) struct Basis {
    /// Each slot and monomial that occurs, ascending.
    pub support: Vec<(Slot, Monomial)>,
    /// For each vector, its terms as positions in the support and coefficients.
    vectors: Vec<Vec<(usize, BigInt)>>,
    /// For each vector, the terms of `2·z_a`.
    doubled: Vec<Vec<(usize, BigInt)>>,
    denominator: BigInt,
    _lease: Lease,
}

impl Basis {
    pub fn read(written: &v2::Basis, budget: &Budget) -> Result<Self> {
        let vectors: Vec<Vec<(Slot, _)>> = match written {
            v2::Basis::Scalars(scalars) => scalars.iter().map(|p| vec![((0, 0), p)]).collect(),
            v2::Basis::Vectors(vectors) => vectors.iter().map(|z| z.iter().flat_map(slots).collect()).collect(),
        };
        within("side", vectors.len(), budget.limits.side)?;
        require(!vectors.is_empty(), "it is empty")?;
        let coefficients: Vec<_> = vectors.iter().flatten().flat_map(|part| part.1).map(|term| &term.0).collect();
        let (numerators, denominator, mut lease) = common_denominator(&coefficients, budget)?;
        let mut keys = vec![Vec::new(); vectors.len()];
        for (keys, vector) in keys.iter_mut().zip(vectors) {
            for (slot, p) in vector {
                keys.extend(Monomial::read_all(p, budget)?.into_iter().map(|monomial| (slot, monomial)));
            }
        }
        let support = Vec::from_iter(BTreeSet::from_iter(keys.iter().flatten()).into_iter().cloned());
        support.iter().for_each(|key| lease.grow(key.1.words()));
        let (position, mut numerators) = (|key| support.partition_point(|other| other < key), numerators.into_iter());
        let vectors: Vec<Vec<_>> =
            keys.iter().map(|keys| keys.iter().map(position).zip(&mut numerators).collect()).collect();
        let two = BigInt::from(2);
        let mut double = |(position, c): &(usize, BigInt)| Ok((*position, lease.cover(budget.product(c, &two)?)));
        let doubled = vectors.iter().map(|z| z.iter().map(&mut double).collect()).collect::<Result<_>>()?;
        Ok(Self { support, vectors, doubled, denominator, _lease: lease })
    }

    /// For each pair of slots s and t, the polynomial `Σ_a z_a[s]·(Q_aa·z_a[t] + 2·Σ_(b>a) Q_ab·z_b[t])`. With these as
    /// F, `Σ_ab Q_ab·B(z_a, z_b) = Σ_st F_st·B(e_s, e_t)` for every symmetric bilinear B. Q's scale is left out.
    pub fn forms(&self, matrix: &Matrix, budget: &Budget) -> Result<BTreeMap<(Slot, Slot), Poly>> {
        count("rows of the matrix", matrix.rows.len(), self.vectors.len())?;
        let squared = budget.product(&self.denominator, &self.denominator)?;
        let mut forms = BTreeMap::new();
        for (a, row) in matrix.rows.iter().enumerate() {
            budget.spend([self.support.len().saturating_add(row.len()), 8])?;
            let (mut bracket, mut lease) = (vec![BigInt::zero(); self.support.len()], Lease::default());
            // z_a, and then 2·z_b for each b > a
            let weighted = self.vectors[a..=a].iter().chain(&self.doubled[a..][1..]);
            for (entry, z_b) in row.iter().zip(weighted) {
                for (position, coefficient) in z_b.iter().take_while(|_| !entry.is_zero()) {
                    budget.add(&mut bracket[*position], lease.cover(budget.product(entry, coefficient)?))?;
                }
            }
            let terms = Vec::from_iter(self.support.iter().zip(&bracket).filter(|term| !term.1.is_zero()));
            for (position, coefficient) in &self.vectors[a] {
                let (s, monomial) = &self.support[*position];
                for in_slot in terms.chunk_by(|x, y| x.0.0 == y.0.0) {
                    budget.spend([words(&squared)])?;
                    let form = forms.entry((*s, in_slot[0].0.0)).or_insert_with(|| Poly::new([], squared.clone()));
                    form.add_terms((monomial, coefficient), in_slot.iter().map(|(key, c)| (&key.1, *c)), budget)?;
                }
            }
        }
        Ok(forms)
    }
}

fn slots(Component(row, real, imaginary): &Component) -> [(Slot, &v2::Polynomial); 2] {
    [((*row as usize, 0), real), ((*row as usize, 1), imaginary)]
}
