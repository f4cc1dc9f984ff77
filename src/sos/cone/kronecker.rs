//! Blocks `Σ Q_ab·Re(z_a†·G·z_b)` in which G is a Kronecker product of constraints, and some of those are matrices.

use super::block::Block;
use crate::poly::hermitian::{self, Complex, Hermitian};
use crate::poly::{Monomial, Poly};
use crate::sos::symmetry::{Charge, ComplexVariables, Phases};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The constraints of an identity that has matrices among them, in complex variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Factors {
    pub complex: ComplexVariables,
    /// The inequalities as 1 × 1 matrices, and then the matrices.
    pub all: Vec<Factor>,
    pub scalars: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Factor {
    pub matrix: Hermitian,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    /// It is its own transpose.
    Real,
    /// Its transpose is another constraint.
    Complex,
    /// Nothing else mentions its imaginary part, so its mean with its transpose stands in for both.
    Averaged,
}

/// What a [`Block`] has besides, in an identity with matrices. Its basis lists each vector's monomial.
#[derive(Debug)]
pub(crate) struct Kronecker {
    /// For each vector, its one row, and whether it is multiplied by i.
    pub(crate) vectors: Vec<(usize, bool)>,
    /// The factors of G, each with whether it is transposed.
    factors: Arc<Vec<(Hermitian, bool)>>,
    /// The positions among the block's constraints at which it stands for a mean of two blocks.
    pub(crate) averaged: Vec<usize>,
}

impl Factors {
    /// For an identity whose target has these parts.
    pub fn new<'a>(
        target: impl Iterator<Item = &'a Poly>,
        [inequalities, equalities]: [&'a [Poly]; 2],
        matrices: &'a [Hermitian],
    ) -> Self {
        let mut used: BTreeSet<usize> = target.flat_map(Poly::variables).collect();
        let real_parts = matrices.iter().flat_map(|matrix| matrix.part(0));
        used.extend(
            inequalities
                .iter()
                .chain(equalities)
                .chain(real_parts)
                .flat_map(Poly::variables),
        );
        let kind = |matrix: &Hermitian| {
            let mut terms = matrix.part(1).flat_map(Poly::terms).peekable();
            let is_odd_and_unused =
                |m: &Monomial| m.degree() == 1 && m.factors().all(|v| !used.contains(&v));
            match terms.peek().is_some() {
                false => Kind::Real,
                _ if terms.all(|(m, _)| is_odd_and_unused(m)) => Kind::Averaged,
                _ => Kind::Complex,
            }
        };
        let scalars = inequalities
            .iter()
            .map(|g| Hermitian::from_coordinates(1, [g.clone()]));
        let stated = Vec::from_iter(
            scalars
                .chain(matrices.iter().cloned())
                .map(|matrix| (kind(&matrix), matrix)),
        );
        let with_conjugates = stated.iter().filter(|(kind, _)| *kind == Kind::Complex);
        // Multiples of equalities are found in real variables.
        let complex = match equalities.iter().all(Poly::is_zero) {
            true => ComplexVariables::new(
                with_conjugates.flat_map(|(_, matrix)| matrix.complex_variables()),
            ),
            false => ComplexVariables::default(),
        };
        let factor = |(kind, matrix): &(Kind, Hermitian)| Factor {
            matrix: Hermitian::from_fn(matrix.side(), |i, j| match kind {
                Kind::Averaged => complex.rewrite(&matrix.entry(i, j)[0]),
                _ => complex.rewrite_complex(matrix.entry(i, j)),
            }),
            kind: *kind,
        };
        Self {
            all: stated.iter().map(factor).collect(),
            complex,
            scalars: inequalities.len(),
        }
    }

    /// For each constraint, a polynomial with its variables and degrees, and an inequality's slopes.
    pub fn outlines(&self) -> Vec<Poly> {
        let (scalars, matrices) = self.all.split_at(self.scalars);
        let scalars = scalars
            .iter()
            .map(|g| g.matrix.entry(0, 0).iter().cloned().sum());
        scalars
            .chain(matrices.iter().map(|factor| factor.matrix.outline()))
            .collect()
    }

    /// The index of a constraint in its domain, where each matrix is followed by its transpose.
    fn position(&self, index: usize, is_transposed: bool) -> usize {
        index + index.saturating_sub(self.scalars) + usize::from(is_transposed)
    }
}

/// Divides each product of constraints into its blocks.
pub(crate) struct Sectors<'a> {
    factors: &'a Factors,
    symmetry: Phases<'a>,
    /// For each factor, the symmetry's key of its first row.
    first_rows: Vec<usize>,
}

impl<'a> Sectors<'a> {
    /// For a target with these monomials, once it is folded.
    pub fn new(factors: &'a Factors, support: &BTreeSet<Monomial>) -> Self {
        let mut symmetry = Phases::new(&factors.complex);
        support
            .iter()
            .for_each(|monomial| symmetry.keep_folded(monomial));
        let first_rows = factors
            .all
            .iter()
            .map(|factor| symmetry.keep_matrix(&factor.matrix))
            .collect();
        Self {
            factors,
            symmetry,
            first_rows,
        }
    }

    /// The side of the product of these constraints.
    pub fn side(&self, constraints: &[usize]) -> f64 {
        constraints
            .iter()
            .map(|&i| self.factors.all[i].matrix.side() as f64)
            .product()
    }

    /// Each way to transpose some of these constraints. Transposing all of them gives nothing new.
    pub fn transpositions(&self, constraints: &[usize]) -> Vec<Vec<bool>> {
        let is_complex = |at: &usize| self.factors.all[constraints[*at]].kind == Kind::Complex;
        let mut patterns = vec![vec![false; constraints.len()]];
        for at in (0..constraints.len()).filter(is_complex).skip(1) {
            let before = patterns.len();
            patterns.extend_from_within(..);
            patterns[before..]
                .iter_mut()
                .for_each(|pattern| pattern[at] = true);
        }
        patterns
    }

    /// The blocks of one product, whose vectors are these monomials in any row. Vectors of unlike charge are
    /// never multiplied.
    pub fn blocks(
        &self,
        constraints: &[usize],
        transposed: &[bool],
        monomials: &[Monomial],
    ) -> Vec<(Block, Kronecker)> {
        let Factors { all, complex, .. } = self.factors;
        let chosen = || constraints.iter().copied().zip(transposed.iter().copied());
        let is_complex = constraints.iter().any(|&i| all[i].kind == Kind::Complex);
        let has_real_vectors = self.symmetry.is_real || (!is_complex && complex.is_empty());
        let mut sectors = BTreeMap::<Charge, Vec<(Monomial, (usize, bool))>>::new();
        for monomial in monomials {
            for row in 0..self.side(constraints) as usize {
                let mut rest = row;
                let key = |(i, is_transposed): (usize, bool)| {
                    let side = all[i].matrix.side();
                    let own = self.first_rows[i] + rest % side;
                    rest /= side;
                    (own, if is_transposed { 1 } else { -1 })
                };
                let sector = sectors
                    .entry(self.symmetry.charge(monomial, chosen().rev().map(key)))
                    .or_default();
                let phases = if has_real_vectors {
                    &[false][..]
                } else {
                    &[false, true]
                };
                sector.extend(phases.iter().map(|&phase| (monomial.clone(), (row, phase))));
            }
        }
        // With a real G, conjugating the vectors turns a block into that of the opposite charge.
        let is_copy = |charge: &Charge| {
            !is_complex
                && charge
                    .values()
                    .next()
                    .is_some_and(|c| *c.numer() < 0.into())
        };
        let averaged =
            (0..constraints.len()).filter(|&at| all[constraints[at]].kind == Kind::Averaged);
        let is_all_real = !is_complex && complex.is_empty();
        let averaged = Vec::from_iter(averaged.skip(is_all_real.into()));
        let factors = Arc::new(Vec::from_iter(
            chosen().map(|(i, turned)| (all[i].matrix.clone(), turned)),
        ));
        let block = |elements: Vec<(Monomial, (usize, bool))>| {
            let (basis, vectors) = elements.into_iter().unzip();
            let block = Block {
                constraints: chosen()
                    .map(|(i, turned)| self.factors.position(i, turned))
                    .collect(),
                multiplier: Poly::integer(1),
                basis,
                slots: Vec::new(),
            };
            (
                block,
                Kronecker {
                    vectors,
                    factors: factors.clone(),
                    averaged: averaged.clone(),
                },
            )
        };
        let kept = sectors.into_iter().filter(|(charge, _)| !is_copy(charge));
        kept.map(|(_, elements)| block(elements)).collect()
    }
}

/// Entries of a Gram matrix on and above its diagonal, and the folded polynomial that each multiplies.
pub(crate) type Product = (Vec<(usize, usize)>, Poly);

impl Kronecker {
    /// `Re(z_a†·G·z_b)` for every pair of vectors.
    pub(crate) fn products(&self, basis: &[Monomial], complex: &ComplexVariables) -> Vec<Product> {
        let conjugates = Vec::from_iter(basis.iter().map(|m| complex.conjugate(m)));
        let mut alike = BTreeMap::<_, BTreeMap<Monomial, Vec<(usize, usize)>>>::new();
        for (b, right) in self.vectors.iter().enumerate() {
            for (a, left) in self.vectors[..=b].iter().enumerate() {
                let monomial = conjugates[a].times(&basis[b]);
                alike
                    .entry((*left, *right))
                    .or_default()
                    .entry(monomial)
                    .or_default()
                    .push((a, b));
            }
        }
        let mut products = Vec::new();
        for (((row, is_left_turned), (column, is_right_turned)), pairs) in alike {
            let [re, im] = self.entry(row, column);
            let entry = match (is_left_turned, is_right_turned) {
                (true, false) => [im, -re],
                (false, true) => [-im, re],
                _ => [re, im],
            };
            products.extend(
                pairs
                    .into_iter()
                    .map(|(shift, entries)| (entries, complex.fold(&entry, &shift))),
            );
        }
        products
    }

    /// `G[row][column]`. The index of the last factor runs fastest.
    fn entry(&self, mut row: usize, mut column: usize) -> Complex {
        let mut entry = hermitian::real(Poly::integer(1));
        for (matrix, is_transposed) in self.factors.iter().rev() {
            let (side, i, j) = (matrix.side(), row % matrix.side(), column % matrix.side());
            entry = hermitian::times(
                &entry,
                if *is_transposed {
                    matrix.entry(j, i)
                } else {
                    matrix.entry(i, j)
                },
            );
            (row, column) = (row / side, column / side);
        }
        entry
    }

    /// The lists of constraints whose blocks this one is the mean of.
    pub fn copies(&self, constraints: &[usize]) -> Vec<Vec<usize>> {
        let copy = |choice: usize| {
            let mut copy = constraints.to_vec();
            (self.averaged.iter().enumerate()).for_each(|(bit, &at)| copy[at] += choice >> bit & 1);
            copy
        };
        (0..1 << self.averaged.len()).map(copy).collect()
    }
}
