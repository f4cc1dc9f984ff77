//! The right-hand side `Σ multiplier·zᵀQz` of an identity, as a linear map from the Q to rows.

use super::group::{Flips, Image, renamings};
use super::kronecker::{Kronecker, Sectors};
use super::letters::Letters;
use super::products::Plan;
use super::recipe::Recipe;
use super::rows::{Ideal, Rows};
use super::slots::{fill_kronecker_slots, fill_slots, forced_zeros};
use super::{Size, System, TooLarge};
use crate::poly::hermitian::Complex;
use crate::poly::linear::Vector;
use crate::poly::{Monomial, Poly, Rational, int};
use std::collections::HashSet;

const MAX_GRAM_ENTRIES: f64 = 1e7;
const MAX_VECTORS: f64 = 2e4;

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
    letters: Letters,
    rows: Rows,
    ideal: Ideal,
    /// The number of parts that no block ties together, as far as the plan shows.
    parts: f64,
}

/// The term `multiplier·zᵀQz`.
#[derive(Debug)]
pub struct Block {
    /// The inequalities whose product is the multiplier.
    pub constraints: Vec<usize>,
    /// That product, in the solver's variables.
    pub multiplier: Poly,
    /// The vector z, ascending.
    pub basis: Vec<Monomial>,
    /// The entries of Q, grouped by the monomial `z_i·z_j`.
    pub slots: Vec<Slot>,
}

/// The entries of a Gram matrix that belong to one monomial.
#[derive(Debug)]
pub struct Slot {
    /// Positions `(i, j)` with `i ≤ j`.
    pub entries: Vec<(usize, usize)>,
    /// The rows of the multiplier times the monomial.
    pub rows: Vec<(usize, Rational)>,
}

impl Cone {
    /// The cone of a recipe, unless the system has no room for it.
    pub(super) fn new(recipe: &Recipe, system: &System) -> Result<Self, TooLarge> {
        let mut cliques = Vec::new();
        let (plans, budget) = (Plan::all(recipe, &mut cliques)?, system.budget());
        let (symmetries, flips) = (renamings(recipe), Flips::of(recipe));
        let parts = plans[0].parts();
        let least_rows = plans.iter().map(Plan::least_rows).fold(0.0, f64::max);
        let of_rows = Size::of_rows(least_rows / symmetries.len() as f64 / flips.order(), parts);
        system.expect_more(of_rows)?;
        let ideal = Ideal::new(recipe, &plans, budget)?;
        let sectors =
            (recipe.factors.as_ref()).map(|factors| Sectors::new(factors, &recipe.support));
        let (mut blocks, mut kroneckers, mut entries) = (Vec::new(), Vec::new(), 0.0);
        let mut admit = |block: &Block| {
            entries += (block.basis.len() as f64).powi(2);
            TooLarge::check("Gram entries in one inequality", entries, MAX_GRAM_ENTRIES)?;
            system.expect_more(Size {
                entries: entries / 2.0,
                ..of_rows
            })
        };
        let (mut products, mut known) = (Vec::new(), HashSet::new());
        for plan in &plans {
            products.extend(plan.blocks()?.into_iter().map(|product| (plan, product)));
        }
        for (plan, (mut constraints, halves)) in products {
            constraints.sort_unstable();
            let images = flips.images(&symmetries, &constraints);
            if images.iter().any(|image| image.product() < constraints) {
                continue;
            }
            let factors = constraints.iter().map(|&i| recipe.inequalities[i].clone());
            // The product of many outlines is long, and only a sparse plan reads it.
            let is_read = sectors.is_none() || recipe.is_sparse;
            let multiplier: Poly = factors.filter(|_| is_read).product();
            let mut basis = plan.basis(halves, &multiplier);
            basis.retain(|m| !ideal.reduces(m));
            // Cliques overlap.
            if plans.len() > 1 && !known.insert((constraints.clone(), basis.clone())) {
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
        let letters = (recipe.factors.as_ref())
            .map_or_else(Letters::default, |factors| factors.letters.clone());
        loop {
            let rows = match sectors {
                Some(_) => fill_kronecker_slots(
                    &mut blocks,
                    &kroneckers,
                    &letters,
                    recipe,
                    &ideal,
                    budget,
                )?,
                None => fill_slots(&mut blocks, recipe, &ideal, &flips.signs, budget)?,
            };
            let mut is_used = blocks.iter().map(Block::reaches_a_row);
            kroneckers.retain(|_| is_used.next().unwrap_or(false));
            blocks.retain(Block::reaches_a_row);
            let rows_of = |m: &Monomial| {
                rows.of(&Poly::integer(1), m)
                    .unwrap_or_default()
                    .into_keys()
            };
            let reached = recipe.support.iter().flat_map(rows_of).collect();
            let zeros = forced_zeros(&blocks, rows.count, &reached);
            if zeros.is_empty() {
                return Ok(Self {
                    blocks,
                    symmetries,
                    kroneckers,
                    flips,
                    letters,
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
    pub(super) fn size(&self) -> Size {
        let side = |block: &Block| block.basis.len() as f64;
        let entries = |block: &Block| side(block) * (side(block) + 1.0) / 2.0;
        // The verifier multiplies out every entry of every copy of a block.
        let copied = |(block, kronecker): (&Block, &Kronecker)| {
            (2f64.powi(kronecker.averaged.len() as i32) - 1.0) * entries(block) * side(block) / 8.0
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
        match self.letters.is_empty() {
            true => self.rows_of_folded(poly),
            false => self.rows_of_folded(&self.letters.folded(poly)),
        }
    }

    /// The same for one that is in letters and folded already, if the identity has letters.
    pub(super) fn rows_of_folded(&self, poly: &Poly) -> Option<Vector<usize>> {
        self.rows.of(poly, &Monomial::default())
    }

    /// Of a block with matrices, the row of one vector and its entry there, in the solver's real variables.
    pub(crate) fn component(&self, block: usize, element: usize) -> (usize, Complex) {
        let (row, is_imaginary) = self.kroneckers[block].vectors[element];
        let [re, im] = self.letters.expand(&self.blocks[block].basis[element]);
        (row, if is_imaginary { [-im, re] } else { [re, im] })
    }

    /// The polynomial of a block with matrices and no letters, whose Gram matrix has these entries.
    pub(crate) fn polynomial(&self, block: usize, gram: impl Fn(usize, usize) -> Rational) -> Poly {
        let mut sum = Poly::default();
        for (entries, poly) in
            self.kroneckers[block].products(&self.blocks[block].basis, &self.letters)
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

impl Block {
    fn reaches_a_row(&self) -> bool {
        self.slots.iter().any(|slot| !slot.rows.is_empty())
    }
}
