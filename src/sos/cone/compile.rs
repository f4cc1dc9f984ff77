//! The right-hand side `Σ multiplier·zᵀQz` of an identity, as a linear map from the Q to rows.

use super::block::Block;
use super::grading::Grading;
use super::kronecker::{Kronecker, Sectors};
use super::orbits::{Flips, Image, renamings};
use super::rows::{Ideal, Rows};
use super::slots::{fill_kronecker_slots, fill_slots, forced_zeros};
use super::specification::Specification;
use crate::budget::Budget;
use crate::poly::hermitian::Complex;
use crate::poly::linear::Vector;
use crate::poly::{Monomial, Poly, Rational, int};
use crate::sos::size::{Size, TooLarge};
use crate::sos::symmetry::ComplexVariables;
use std::collections::HashSet;

/// The most Gram entries in one identity. Their exact arithmetic alone would take several gigabytes.
const MAX_GRAM_ENTRIES: f64 = 1e7;
/// The most vectors in one product of matrices, before their charges divide them into blocks that would still be too large.
const MAX_VECTORS: f64 = 2e4;
/// Verifying a copy of a block of side n takes, for each entry, as long as n over this many terms of a target do.
const SIDE_PER_TERM: f64 = 8.0;

/// The blocks of an identity, one for each orbit under its symmetries.
#[derive(Debug)]
pub struct Cone {
    /// The blocks.
    pub blocks: Vec<Block>,
    /// Each symmetry as a renaming of the variables and of the inequalities. The identity is one.
    pub symmetries: Vec<(Vec<usize>, Vec<usize>)>,
    /// For each block, if any constraint is a matrix. Else there are none.
    pub(crate) kroneckers: Vec<Kronecker>,
    flips: Flips,
    complex: ComplexVariables,
    rows: Rows,
    ideal: Ideal,
    /// The number of parts that no block ties together, as far as the grading shows.
    parts: f64,
}

impl Cone {
    /// The cone of a specification, unless `expect` refuses a size that it is going to have.
    pub(crate) fn new(
        spec: &Specification,
        budget: &Budget,
        expect: &dyn Fn(Size) -> Result<(), TooLarge>,
    ) -> Result<Self, TooLarge> {
        let mut cliques = Vec::new();
        let gradings = Grading::all(spec, &mut cliques)?;
        let (symmetries, flips) = (renamings(spec), Flips::of(spec));
        let parts = gradings[0].parts();
        let least_rows = gradings.iter().map(Grading::least_rows).fold(0.0, f64::max);
        let of_rows = Size::of_rows(least_rows / symmetries.len() as f64 / flips.order(), parts);
        expect(of_rows)?;
        let ideal = Ideal::new(spec, &gradings, budget)?;
        let sectors = (spec.factors.as_ref()).map(|factors| Sectors::new(factors, &spec.support));
        let (mut blocks, mut kroneckers, mut entries) = (Vec::new(), Vec::new(), 0.0);
        let mut admit = |block: &Block| {
            entries += (block.basis.len() as f64).powi(2);
            TooLarge::check("Gram entries in one inequality", entries, MAX_GRAM_ENTRIES)?;
            expect(Size {
                entries: entries / 2.0,
                ..of_rows
            })
        };
        let (mut products, mut known) = (Vec::new(), HashSet::new());
        for grading in &gradings {
            products.extend(
                grading
                    .blocks()?
                    .into_iter()
                    .map(|product| (grading, product)),
            );
        }
        for (grading, (mut constraints, halves)) in products {
            constraints.sort_unstable();
            let images = flips.images(&symmetries, &constraints);
            if images.iter().any(|image| image.product() < constraints) {
                continue;
            }
            let factors = constraints.iter().map(|&i| spec.inequalities[i].clone());
            // The product of many outlines is long, and only a sparse grading reads it.
            let is_read = sectors.is_none() || spec.truncation.is_sparse;
            let multiplier: Poly = factors.filter(|_| is_read).product();
            let mut basis = grading.basis(halves, &multiplier);
            basis.retain(|m| !ideal.reduces(m));
            // Cliques overlap.
            if gradings.len() > 1 && !known.insert((constraints.clone(), basis.clone())) {
                continue;
            }
            let Some(sectors) = &sectors else {
                for basis in flips.signs.split(basis, &multiplier) {
                    let block = Block {
                        constraints: constraints.clone(),
                        multiplier: multiplier.clone(),
                        basis,
                        slots: Vec::new(),
                    };
                    admit(&block)?;
                    blocks.extend(Some(block).filter(|block| !block.basis.is_empty()));
                }
                continue;
            };
            let vectors = sectors.side(&constraints) * basis.len() as f64;
            TooLarge::check("vectors in one product of matrices", vectors, MAX_VECTORS)?;
            for transposed in sectors.transpositions(&constraints) {
                for (block, kronecker) in sectors.blocks(&constraints, &transposed, &basis) {
                    admit(&block)?;
                    blocks.push(block);
                    kroneckers.push(kronecker);
                }
            }
        }
        let complex = (spec.factors.as_ref())
            .map_or_else(ComplexVariables::default, |factors| factors.complex.clone());
        loop {
            let rows = match sectors {
                Some(_) => {
                    fill_kronecker_slots(&mut blocks, &kroneckers, &complex, spec, &ideal, budget)?
                }
                None => fill_slots(&mut blocks, spec, &ideal, &flips.signs, budget)?,
            };
            let mut is_used = blocks.iter().map(Block::reaches_a_row);
            kroneckers.retain(|_| is_used.next().unwrap_or(false));
            blocks.retain(Block::reaches_a_row);
            let rows_of = |m: &Monomial| {
                rows.of(&Poly::integer(1), m)
                    .unwrap_or_default()
                    .into_keys()
            };
            let reached = spec.support.iter().flat_map(rows_of).collect();
            let zeros = forced_zeros(&blocks, rows.count, &reached);
            if zeros.is_empty() {
                return Ok(Self {
                    blocks,
                    symmetries,
                    kroneckers,
                    flips,
                    complex,
                    rows,
                    ideal,
                    parts,
                });
            }
            for &(block, element) in zeros.iter().rev() {
                blocks[block].basis.remove(element);
                kroneckers
                    .get_mut(block)
                    .map(|kronecker| kronecker.vectors.remove(element));
            }
        }
    }

    /// What an identity with this cone adds to a system, apart from its target.
    pub(crate) fn size(&self) -> Size {
        let side = |block: &Block| block.basis.len() as f64;
        let entries = |block: &Block| side(block) * (side(block) + 1.0) / 2.0;
        // The verifier multiplies out every entry of every copy of a block.
        let copied = |(block, kronecker): (&Block, &Kronecker)| {
            (2f64.powi(kronecker.averaged.len() as i32) - 1.0) * entries(block) * side(block)
                / SIDE_PER_TERM
        };
        Size {
            entries: self.blocks.iter().map(entries).sum(),
            terms: self.blocks.iter().zip(&self.kroneckers).map(copied).sum(),
            ..Size::of_rows(self.rows.count as f64, self.parts)
        }
    }

    /// The copies of a block whose average stands in a witness.
    pub(crate) fn images(&self, block: &Block) -> Vec<Image<'_>> {
        self.flips.images(&self.symmetries, &block.constraints)
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.rows.count
    }

    /// What a polynomial in the solver's variables adds to each row, unless its degree is too high.
    pub fn rows_of(&self, poly: &Poly) -> Option<Vector<usize>> {
        match self.complex.is_empty() {
            true => self.rows_of_folded(poly),
            false => self.rows_of_folded(&self.complex.folded(poly)),
        }
    }

    /// [`Self::rows_of`] for a polynomial that is folded already, if the identity has complex variables.
    pub(crate) fn rows_of_folded(&self, poly: &Poly) -> Option<Vector<usize>> {
        self.rows.of(poly, &Monomial::default())
    }

    /// Of a block with matrices, the row of one vector and its entry there, in the solver's real variables.
    pub(crate) fn component(&self, block: usize, element: usize) -> (usize, Complex) {
        let (row, is_imaginary) = self.kroneckers[block].vectors[element];
        let [re, im] = self.complex.expand(&self.blocks[block].basis[element]);
        (row, if is_imaginary { [-im, re] } else { [re, im] })
    }

    /// The polynomial of a block with matrices and no complex variables, whose Gram matrix has these entries.
    pub(crate) fn polynomial(&self, block: usize, gram: impl Fn(usize, usize) -> Rational) -> Poly {
        let mut sum = Poly::default();
        for (entries, poly) in
            self.kroneckers[block].products(&self.blocks[block].basis, &self.complex)
        {
            let weight = |&(i, j): &(usize, usize)| gram(i, j) * int(if i == j { 1 } else { 2 });
            sum.add_scaled(&poly, &entries.iter().map(weight).sum());
        }
        sum
    }

    /// Whether the identity holds only up to multiples of equalities.
    pub fn has_equalities(&self) -> bool {
        !self.ideal.is_trivial()
    }

    /// The factor of each equality in a polynomial whose rows are all zero.
    pub fn equality_factors(&self, difference: Poly) -> Vec<(usize, Poly)> {
        self.ideal.factors(difference)
    }
}
