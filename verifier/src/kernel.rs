//! The one way in which a polynomial is shown to be at least 0: `divisor·p = Σ (Π g)·zᵀQz + Σ h·q`.

use crate::error::{Flaw, Result, count, lookup, require};
use crate::format::{Block, Divisor, Polynomial, Proof, Witness};
use crate::limits::{Budget, within};
use crate::matrix::Matrix;
use crate::poly::{Monomial, Poly, common_denominator, read_monomials};
use crate::text;
use num_bigint::BigInt;
use num_traits::Zero;
use std::collections::BTreeMap;

/// The set on which an inequality is to hold.
pub(crate) struct Region<'a> {
    /// One for each variable.
    pub names: &'a [String],
    /// The variables that have finitely many values, in ascending order, with at least one value each.
    pub finite: Vec<(usize, &'a [Poly])>,
    /// Each is at least 0.
    pub inequalities: Vec<&'a Poly>,
    /// The inequality, if any, that is known to be strict.
    pub strict: Option<usize>,
    /// Each is 0.
    pub equalities: Vec<&'a Poly>,
}

/// A vector z of polynomials with integer coefficients over one denominator.
struct Basis {
    /// The distinct monomials.
    support: Vec<Monomial>,
    /// For each polynomial, its terms as positions in the support and coefficients.
    polynomials: Vec<Vec<(usize, BigInt)>>,
    denominator: BigInt,
}

impl Basis {
    fn read(written: &[Polynomial], budget: &Budget) -> Result<Self> {
        within("side", written.len(), budget.limits.side)?;
        require(!written.is_empty(), "it is empty")?;
        let coefficients: Vec<_> = written.iter().flatten().map(|term| &term.0).collect();
        let (numerators, denominator) = common_denominator(&coefficients, budget)?;
        let mut numerators = numerators.into_iter();
        let (mut support, mut positions, mut polynomials) = (Vec::new(), BTreeMap::new(), Vec::new());
        for polynomial in written {
            let position = |monomial| {
                *positions.entry(monomial).or_insert_with_key(|monomial: &Monomial| {
                    let position = support.len();
                    support.push(monomial.clone());
                    position
                })
            };
            let monomials = read_monomials(polynomial, budget)?.into_iter();
            polynomials.push(monomials.map(position).zip(&mut numerators).collect());
        }
        Ok(Self { support, polynomials, denominator })
    }

    /// `zᵀQz = Σ_i z_i·(Q_ii·z_i + 2·Σ_(j>i) Q_ij·z_j)`.
    fn quadratic_form(&self, matrix: &Matrix, budget: &Budget) -> Result<Poly> {
        count("rows of the matrix", matrix.rows.len(), self.polynomials.len())?;
        let squared = budget.product(&self.denominator, &self.denominator)?;
        let mut form = Poly::zero_over(budget.product(&squared, matrix.scale.denom())?);
        for (i, row) in matrix.rows.iter().enumerate() {
            budget.spend([self.support.len().saturating_add(row.len()), 8])?;
            let mut bracket = vec![BigInt::zero(); self.support.len()];
            for (offset, (entry, z_j)) in row.iter().zip(&self.polynomials[i..]).enumerate() {
                for (position, coefficient) in z_j.iter().take_while(|_| !entry.is_zero()) {
                    bracket[*position] += budget.stored_product(entry, coefficient)? << offset.min(1);
                }
            }
            for (position, coefficient) in &self.polynomials[i] {
                budget.spend([self.support.len(), 2])?;
                let outer = (&self.support[*position], &budget.product(coefficient, matrix.scale.numer())?);
                for inner in self.support.iter().zip(&bracket).filter(|term| !term.1.is_zero()) {
                    form.add_product(outer, inner, budget)?;
                }
            }
        }
        Ok(form)
    }
}

/// The tables of a proof. What it accepts holds only once [`Kernel::finish`] has passed too.
pub(crate) struct Kernel<'a> {
    bases: Vec<Basis>,
    matrices: Vec<Matrix>,
    budget: &'a Budget<'a>,
}

impl<'a> Kernel<'a> {
    pub fn new(proof: &Proof, budget: &'a Budget<'a>) -> Result<Self> {
        let basis = |(i, z): (_, &Vec<_>)| Basis::read(z, budget).map_err(|e| e.within(format_args!("basis {i}")));
        let matrix = |(i, q)| Matrix::read(q, budget).map_err(|e| e.within(format_args!("matrix {i}")));
        Ok(Self {
            bases: proof.bases.iter().enumerate().map(basis).collect::<Result<_>>()?,
            matrices: proof.grams.iter().enumerate().map(matrix).collect::<Result<_>>()?,
            budget,
        })
    }

    /// Checks each matrix, once however many blocks use it.
    pub fn finish(self) -> Result<()> {
        self.matrices.into_iter().enumerate().try_for_each(|(i, matrix)| {
            let checked = matrix.check_semidefinite(self.budget);
            checked.map_err(|error| error.within(format_args!("matrix {i}")))
        })
    }

    /// Shows `target ≥ 0` on the region, with one witness for each admissible assignment of its finite variables.
    pub fn nonnegative(&self, target: &Poly, region: &Region, witnesses: &[Witness]) -> Result<()> {
        let mut choices = vec![0_usize; region.finite.len()];
        let mut used = 0;
        loop {
            self.budget.spend([choices.len().saturating_add(8), 64])?;
            let chosen = region.finite.iter().zip(&choices);
            let assignment: BTreeMap<_, _> = chosen.map(|(&(v, values), &i)| (v, &values[i])).collect();
            let assign = |p: &Poly| p.substitute(|variable| assignment.get(&variable).copied(), self.budget);
            if let Some(constraints) = Constraints::unless_violated(region, assign)? {
                let witness: &Witness = witnesses.get(used).ok_or(Flaw::Condition("a witness is missing"))?;
                let checked = self.identity(assign(target)?, &constraints, witness);
                checked.map_err(|error| error.within(format_args!("witness {used}")))?;
                used = used.saturating_add(1);
            }
            // The next assignment, with the last variable fastest.
            let has_more = |&i: &usize| choices[i].saturating_add(1) < region.finite[i].1.len();
            let Some(i) = (0..choices.len()).rev().find(has_more) else {
                return count("witnesses", witnesses.len(), used);
            };
            let next = choices[i].saturating_add(1);
            choices[i..].fill(0);
            choices[i] = next;
        }
    }

    fn identity(&self, mut rest: Poly, constraints: &Constraints, witness: &Witness) -> Result<()> {
        let (budget, names) = (self.budget, constraints.region.names);
        if let Some(divisor) = &witness.divisor {
            rest = rest.times(&self.divisor(divisor, constraints)?, budget)?;
        }
        for block in &witness.squares {
            rest.subtract(&self.square(block, constraints)?, budget)?;
        }
        for multiple in &witness.multiples {
            let equality = lookup("equality", &constraints.equalities, multiple.equality)?;
            let factor = Poly::read(&multiple.factor, budget)?;
            known_variables(factor.factors(), names)?;
            rest.subtract(&equality.times(&factor, budget)?, budget)?;
        }
        let Some((monomial, difference)) = rest.terms().next() else {
            return Ok(());
        };
        let monomial = text::monomial(monomial.iter().copied(), names);
        Err(Flaw::Identity { monomial, difference: text::roughly(&difference) }.into())
    }

    /// `Π positive + Σ squares`, which is strictly positive on the region.
    fn divisor(&self, divisor: &Divisor, constraints: &Constraints) -> Result<Poly> {
        let mut sum = constraints.product(&divisor.positive, self.budget)?;
        let strict = |&index: &u32| Some(index as usize) == constraints.region.strict;
        require(divisor.positive.iter().all(strict), "the divisor has a factor that may be zero")?;
        for block in &divisor.squares {
            sum.add(&self.square(block, constraints)?, self.budget)?;
        }
        Ok(sum)
    }

    /// `(Π constraints)·zᵀQz`, which is at least 0 on the region.
    fn square(&self, block: &Block, constraints: &Constraints) -> Result<Poly> {
        let basis = lookup("basis", &self.bases, block.basis)?;
        for monomial in &basis.support {
            self.budget.spend([8])?;
            known_variables(monomial.last().copied(), constraints.region.names)?;
        }
        let form = basis.quadratic_form(lookup("matrix", &self.matrices, block.gram)?, self.budget)?;
        form.times(&constraints.product(&block.constraints, self.budget)?, self.budget)
    }
}

/// A region's constraints under one assignment of its finite variables.
struct Constraints<'a> {
    region: &'a Region<'a>,
    inequalities: Vec<Poly>,
    equalities: Vec<Poly>,
}

impl<'a> Constraints<'a> {
    /// Nothing, if the assignment turns a constraint into a constant that violates it.
    fn unless_violated(region: &'a Region, assign: impl Fn(&Poly) -> Result<Poly>) -> Result<Option<Self>> {
        let assign_all = |list: &[&Poly], violated: fn(&Poly) -> bool| {
            let kept = |p: &&Poly| Ok(Some(assign(p)?).filter(|p| !violated(p)));
            list.iter().map(kept).collect::<Result<Option<Vec<_>>>>()
        };
        let Some(equalities) = assign_all(&region.equalities, Poly::is_nonzero_constant)? else {
            return Ok(None);
        };
        let inequalities = assign_all(&region.inequalities, Poly::is_negative_constant)?;
        Ok(inequalities.map(|inequalities| Self { region, inequalities, equalities }))
    }

    fn product(&self, indices: &[u32], budget: &Budget) -> Result<Poly> {
        indices.iter().try_fold(Poly::one(), |product, &index| {
            product.times(lookup("inequality", &self.inequalities, index)?, budget)
        })
    }
}

fn known_variables(factors: impl IntoIterator<Item = (usize, usize)>, names: &[String]) -> Result<()> {
    match factors.into_iter().find(|factor| factor.0 >= names.len()) {
        Some((index, _)) => Err(Flaw::Index { table: "variable", index }.into()),
        None => Ok(()),
    }
}
