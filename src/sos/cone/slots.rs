//! What each entry of each Gram block adds to the rows of its identity.

use super::block::{Block, Slot};
use super::kronecker::Kronecker;
use super::rows::{Ideal, Rows};
use super::specification::Specification;
use crate::budget::{Budget, Interruption};
use crate::poly::{Monomial, Poly, Rational};
use crate::sos::symmetry::{ComplexVariables, Signs};
use num_traits::Signed;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// Numbers the rows, and records what each entry of each block adds to them.
pub(crate) fn fill_slots(
    blocks: &mut [Block],
    spec: &Specification,
    ideal: &Ideal,
    signs: &Signs,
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
    let mut monomials = spec.support.clone();
    for (block, squares) in blocks.iter().zip(&squares) {
        budget.check()?;
        monomials.extend(
            block
                .multiplier
                .terms()
                .flat_map(|(m, _)| squares.keys().map(|z| m.times(z))),
        );
    }
    let rows = Rows::new(monomials, ideal, &spec.symmetries, signs, budget)?;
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
    Ok(rows)
}

/// [`fill_slots`] for an identity with matrices.
pub(crate) fn fill_kronecker_slots(
    blocks: &mut [Block],
    kroneckers: &[Kronecker],
    complex: &ComplexVariables,
    spec: &Specification,
    ideal: &Ideal,
    budget: &Budget,
) -> Result<Rows, Interruption> {
    let multiply = |(block, kronecker): (&Block, &Kronecker)| {
        budget
            .check()
            .map(|()| kronecker.products(&block.basis, complex))
    };
    let products: Vec<_> =
        (blocks.par_iter().zip(kroneckers).map(multiply)).collect::<Result<_, _>>()?;
    let terms = products.iter().flatten().flat_map(|(_, poly)| poly.terms());
    let distinct: HashSet<&Monomial> = terms.map(|(m, _)| m).chain(&spec.support).collect();
    let monomials = distinct.into_iter().cloned().collect();
    let rows = Rows::new(monomials, ideal, &[], &Signs::default(), budget)?;
    blocks
        .par_iter_mut()
        .zip(products)
        .try_for_each(|(block, products)| {
            let slot = |(entries, poly): (Vec<(usize, usize)>, Poly)| Slot {
                entries,
                rows: Vec::from_iter(
                    rows.of(&poly, &Monomial::default())
                        .expect("every product has a row"),
                ),
            };
            budget
                .check()
                .map(|()| block.slots = products.into_iter().map(slot).collect())
        })?;
    Ok(rows)
}

/// The basis elements whose diagonal entry must be 0, each with its block.
///
/// That is so in a row that the target does not reach and to which only diagonal entries add, all
/// with one sign. Keeping them would leave the programme with no interior.
pub(crate) fn forced_zeros(
    blocks: &[Block],
    rows: usize,
    reached: &BTreeSet<usize>,
) -> BTreeSet<(usize, usize)> {
    let mut signs = vec![[false; 2]; rows];
    for slot in blocks.iter().flat_map(|block| &block.slots) {
        let diagonal = slot.entries.iter().all(|(i, j)| i == j);
        for (row, weight) in &slot.rows {
            signs[*row][0] |= !diagonal || weight.is_positive();
            signs[*row][1] |= !diagonal || weight.is_negative();
        }
    }
    let forces = |(row, _): &(usize, Rational)| signs[*row] != [true; 2] && !reached.contains(row);
    let mut zeros = BTreeSet::new();
    for (number, block) in blocks.iter().enumerate() {
        let forced = block
            .slots
            .iter()
            .filter(|slot| slot.rows.iter().any(forces));
        zeros.extend(
            forced
                .flat_map(|slot| &slot.entries)
                .map(|&(i, _)| (number, i)),
        );
    }
    zeros
}
