//! The right-hand side `Σ multiplier·zᵀQz` of an identity, as a linear map from the Q to rows.

use super::products::{Plan, Recipe};
use super::rows::{Ideal, Rows};
use super::{Size, System, TooLarge};
use crate::budget::{Budget, Interruption};
use crate::poly::linear::Vector;
use crate::poly::{Monomial, Poly, Rational};
use num_traits::Signed;
use std::collections::{BTreeMap, BTreeSet};

const MAX_GRAM_ENTRIES: f64 = 1e7;

/// The blocks of an identity, one for each orbit under its symmetries.
#[derive(Debug)]
pub struct Cone {
    /// The blocks.
    pub blocks: Vec<Block>,
    /// Each symmetry as a renaming of the variables and of the inequalities. The identity is one.
    pub symmetries: Vec<(Vec<usize>, Vec<usize>)>,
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
        let (plan, budget) = (Plan::new(recipe)?, system.budget());
        let symmetries = symmetries(recipe);
        let parts = plan.parts();
        let of_rows = Size::of_rows(plan.least_rows() / symmetries.len() as f64, parts);
        system.expect_more(of_rows)?;
        let ideal = Ideal::new(recipe, &plan, budget)?;
        let mut blocks = Vec::new();
        let mut entries = 0.0;
        for (mut constraints, halves) in plan.blocks()? {
            constraints.sort_unstable();
            if symmetries
                .iter()
                .all(|(_, rename)| image(&constraints, rename) >= constraints)
            {
                let factors = constraints.iter().map(|&i| recipe.inequalities[i].clone());
                let multiplier: Poly = factors.product();
                let mut basis = plan.basis(halves, &multiplier);
                basis.retain(|m| !ideal.reduces(m));
                if basis.is_empty() {
                    continue;
                }
                entries += (basis.len() as f64).powi(2);
                TooLarge::check("Gram entries in one inequality", entries, MAX_GRAM_ENTRIES)?;
                system.expect_more(Size {
                    entries: entries / 2.0,
                    ..of_rows
                })?;
                blocks.push(Block {
                    constraints,
                    multiplier,
                    basis,
                    slots: Vec::new(),
                });
            }
        }
        loop {
            let rows = fill_slots(&mut blocks, recipe, &ideal, budget)?;
            let rows_of = |m: &Monomial| {
                rows.of(&Poly::integer(1), m)
                    .unwrap_or_default()
                    .into_keys()
            };
            let reached = recipe.support.iter().flat_map(rows_of).collect();
            if !drop_forced_zeros(&mut blocks, rows.count, &reached) {
                return Ok(Self {
                    blocks,
                    symmetries,
                    rows,
                    ideal,
                    parts,
                });
            }
        }
    }

    /// What an identity with this cone adds to a system, apart from its target.
    pub(super) fn size(&self) -> Size {
        let sides = self.blocks.iter().map(|block| block.basis.len() as f64);
        Size {
            entries: sides.map(|side| side * (side + 1.0) / 2.0).sum(),
            ..Size::of_rows(self.rows.count as f64, self.parts)
        }
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.rows.count
    }

    /// What a polynomial in the solver's variables adds to each row, unless its degree is too high.
    pub fn rows_of(&self, poly: &Poly) -> Option<Vector<usize>> {
        self.rows.of(poly, &Monomial::default())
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

/// A set of constraints after a renaming.
fn image(constraints: &[usize], rename: &[usize]) -> Vec<usize> {
    let mut renamed: Vec<usize> = constraints.iter().map(|&i| rename[i]).collect();
    renamed.sort_unstable();
    renamed
}

/// The recipe's symmetries with their action on the inequalities, or else the identity alone.
fn symmetries(recipe: &Recipe) -> Vec<(Vec<usize>, Vec<usize>)> {
    let action = |rename: &Vec<usize>| {
        let find = |g: &Poly| {
            let image = g.renamed(|v| rename[v]);
            recipe.inequalities.iter().position(|h| *h == image)
        };
        Some((
            rename.clone(),
            recipe
                .inequalities
                .iter()
                .map(find)
                .collect::<Option<_>>()?,
        ))
    };
    let found: Vec<_> = recipe.symmetries.iter().filter_map(action).collect();
    if found.is_empty() {
        return vec![(
            (0..crate::poly::MAX_VARIABLES).collect(),
            (0..recipe.inequalities.len()).collect(),
        )];
    }
    found
}

/// Numbers the rows, and records what each entry of each block adds to them.
fn fill_slots(
    blocks: &mut Vec<Block>,
    recipe: &Recipe,
    ideal: &Ideal,
    budget: &Budget,
) -> Result<Rows, Interruption> {
    let group = |block: &Block| {
        let mut squares = BTreeMap::<Monomial, Vec<(usize, usize)>>::new();
        for (j, z) in block.basis.iter().enumerate() {
            for (i, y) in block.basis[..=j].iter().enumerate() {
                squares.entry(y.times(z)).or_default().push((i, j));
            }
        }
        squares
    };
    let squares: Vec<_> = blocks.iter().map(group).collect();
    let mut monomials = recipe.support.clone();
    for (block, squares) in blocks.iter().zip(&squares) {
        budget.check()?;
        monomials.extend(
            block
                .multiplier
                .terms()
                .flat_map(|(m, _)| squares.keys().map(|z| m.times(z))),
        );
    }
    let rows = Rows::new(monomials, ideal, &recipe.symmetries, budget)?;
    for (block, squares) in blocks.iter_mut().zip(squares) {
        budget.check()?;
        let slot = |(monomial, entries): (Monomial, Vec<(usize, usize)>)| Slot {
            entries,
            rows: rows
                .of(&block.multiplier, &monomial)
                .expect("every product has a row")
                .into_iter()
                .collect(),
        };
        block.slots = squares.into_iter().map(slot).collect();
    }
    blocks.retain(|block| block.slots.iter().any(|slot| !slot.rows.is_empty()));
    Ok(rows)
}

/// Drops basis elements whose diagonal entry must be 0, and says whether there were any.
///
/// That is so in a row that the target does not reach and to which only diagonal entries add, all
/// with one sign. Keeping them would leave the programme with no interior.
fn drop_forced_zeros(blocks: &mut [Block], rows: usize, reached: &BTreeSet<usize>) -> bool {
    let mut signs = vec![[false; 2]; rows];
    for slot in blocks.iter().flat_map(|block| &block.slots) {
        let diagonal = slot.entries.iter().all(|(i, j)| i == j);
        for (row, weight) in &slot.rows {
            signs[*row][0] |= !diagonal || weight.is_positive();
            signs[*row][1] |= !diagonal || weight.is_negative();
        }
    }
    let forces = |(row, _): &(usize, Rational)| signs[*row] != [true; 2] && !reached.contains(row);
    let mut dropped = false;
    for block in blocks {
        let forced = block
            .slots
            .iter()
            .filter(|slot| slot.rows.iter().any(forces));
        let zeros: BTreeSet<usize> = forced
            .flat_map(|slot| slot.entries.iter().map(|&(i, _)| i))
            .collect();
        for &i in zeros.iter().rev() {
            block.basis.remove(i);
            dropped = true;
        }
    }
    dropped
}
