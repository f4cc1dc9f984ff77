//! The one way in which a polynomial is shown to be at least 0: `divisor·p = Σ Q_ab·Re(z_a†·G·z_b) + Σ h·q`.

mod basis;
mod region;

pub(crate) use region::{Images, Region};

use crate::error::{Flaw, Result, count, lookup, require};
use crate::format::v2::{Block, Divisor, Proof, Witness};
use crate::hermitian::{self, Complex, Hermitian};
use crate::integer::words;
use crate::limits::Budget;
use crate::matrix::Matrix;
use crate::poly::Poly;
use crate::text;
use basis::{Basis, Slot};
use num_integer::div_rem;

/// That `target ≥ 0`, and why. With no witnesses it is said to be evident.
pub(crate) struct Goal<'a> {
    pub name: String,
    pub target: Poly,
    pub witnesses: Option<&'a [Witness]>,
}

/// The tables of a proof. What it accepts holds only once [`Kernel::finish`] has passed too.
pub(crate) struct Kernel<'a> {
    bases: Vec<Basis>,
    matrices: Vec<Matrix>,
    budget: &'a Budget<'a>,
}

impl<'a> Kernel<'a> {
    pub fn new(proof: &Proof, budget: &'a Budget<'a>) -> Result<Self> {
        let basis = |(i, z)| Basis::read(z, budget).map_err(|e| e.within(format_args!("basis {i}")));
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

    /// Shows each goal on the region.
    pub fn nonnegative(&self, goals: &[Goal], region: &Region) -> Result<()> {
        for goal in goals {
            let checked = goal.witnesses.map(|witnesses| self.witnessed(&goal.target, witnesses, region));
            checked.transpose().map_err(|error| error.within(&goal.name))?;
        }
        let evident = Vec::from_iter(goals.iter().filter(|goal| goal.witnesses.is_none()));
        if evident.is_empty() { Ok(()) } else { self.evident(&evident, region) }
    }

    /// Each admissible assignment, with the derived quantities that it settles, makes each target a constant ≥ 0.
    fn evident(&self, goals: &[&Goal], region: &Region) -> Result<()> {
        let budget = self.budget;
        region.each_assignment(budget, &mut |assignment| match region.settle(assignment, budget)? {
            Some(assignment) if !region.excludes(&assignment, budget)? => goals.iter().try_for_each(|goal| {
                let target = assignment.apply(&goal.target, budget)?;
                let holds = target.is_constant() && !target.is_negative_constant();
                require(holds, "it has no witness, and is not evident").map_err(|error| error.within(&goal.name))
            }),
            _ => Ok(()),
        })
    }

    /// There is one witness for each admissible assignment.
    fn witnessed(&self, target: &Poly, witnesses: &[Witness], region: &Region) -> Result<()> {
        let (budget, mut used) = (self.budget, 0);
        region.each_assignment(budget, &mut |assignment| {
            if !region.excludes(&assignment, budget)? {
                let witness = witnesses.get(used).ok_or(Flaw::Condition("a witness is missing"))?;
                let assign = |p: &Poly| assignment.apply(p, budget);
                let checked = self.identity(&assign(target)?, witness, &region.map(&assign, budget)?);
                checked.map_err(|error| error.within(format_args!("witness {used}")))?;
                used = used.saturating_add(1);
            }
            Ok(())
        })?;
        count("witnesses", witnesses.len(), used)
    }

    /// `Σ squares + Σ multiples − divisor·target = 0`.
    fn identity(&self, target: &Poly, witness: &Witness, region: &Region) -> Result<()> {
        let budget = self.budget;
        let divisor = witness.divisor.as_ref().map_or(Ok(Poly::one()), |divisor| self.divisor(divisor, region))?;
        let mut sum = Poly::zero();
        witness.squares.iter().try_for_each(|block| self.add_square(&mut sum, block, region))?;
        for multiple in &witness.multiples {
            let equality = lookup("equality", &region.constraints.equalities, multiple.equality)?;
            let factor = Poly::read(&multiple.factor, budget)?;
            known_variable(factor.stray(|variable| variable < region.names.len()))?;
            sum.add_product(1, equality, &factor, budget)?;
        }
        sum.add_product(-1, &divisor, target, budget)?;
        let Some((monomial, difference)) = sum.terms().next() else {
            return Ok(());
        };
        let monomial = text::monomial(monomial, region.names);
        Err(Flaw::Identity { monomial, difference: text::roughly(&difference) }.into())
    }

    /// `Π positive + Σ squares`, which is strictly positive on the region.
    fn divisor(&self, divisor: &Divisor, region: &Region) -> Result<Poly> {
        let mut sum = Poly::one();
        for &index in &divisor.positive {
            sum = sum.times(lookup("inequality", &region.constraints.inequalities, index)?, self.budget)?;
            require(Some(index as usize) == region.strict, "the divisor has a factor that may be zero")?;
        }
        divisor.squares.iter().try_for_each(|block| self.add_square(&mut sum, block, region)).map(|()| sum)
    }

    /// Adds `Σ Q_ab·Re(z_a†·G·z_b)`, which is at least 0 on the region.
    fn add_square(&self, sum: &mut Poly, block: &Block, region: &Region) -> Result<()> {
        let (budget, basis) = (self.budget, lookup("basis", &self.bases, block.basis)?);
        let gram = lookup("matrix", &self.matrices, block.gram)?;
        budget.spend([words(gram.scale.numer()).saturating_add(words(gram.scale.denom()))])?;
        let product = Kronecker::new(Poly::constant(&gram.scale), &block.constraints, region, budget)?;
        for ((row, _), monomial) in &basis.support {
            budget.spend([8])?;
            known_variable(
                monomial.factors().last().map(|factor| factor.0).filter(|&last| last >= region.names.len()),
            )?;
            if *row >= product.side {
                return Err(Flaw::Index { table: "row", index: *row }.into());
            }
        }
        let mut forms = basis.forms(gram, budget)?.into_iter();
        forms.try_for_each(|((s, t), form)| sum.add_product(1, &form, &product.between(s, t, budget)?, budget))
    }
}

/// `G = scalar·(M₁ ⊗ M₂ ⊗ …)`, where each M may be transposed.
struct Kronecker<'a> {
    scalar: Poly,
    matrices: Vec<(&'a Hermitian, bool)>,
    side: usize,
}

impl<'a> Kronecker<'a> {
    /// The indices run through the inequalities, and then through each matrix and its transpose.
    fn new(scalar: Poly, indices: &[u32], region: &'a Region, budget: &Budget) -> Result<Self> {
        let (inequalities, matrices) = (&region.constraints.inequalities, &region.constraints.matrices);
        let mut product = Self { scalar, matrices: Vec::new(), side: 1 };
        for index in indices.iter().map(|&index| index as usize) {
            budget.spend([8])?;
            let Some(past) = index.checked_sub(inequalities.len()) else {
                product.scalar = product.scalar.times(&inequalities[index], budget)?;
                continue;
            };
            let matrix = matrices.get(past / 2).ok_or(Flaw::Index { table: "inequality", index })?;
            product.matrices.push((matrix, past % 2 == 1));
            product.side = product.side.saturating_mul(matrix.side);
        }
        Ok(product)
    }

    /// `G[row][column]`. The index of the last matrix runs fastest.
    fn entry(&self, mut row: usize, mut column: usize, budget: &Budget) -> Result<Complex> {
        let mut entry = hermitian::real(self.scalar.clone());
        for &(matrix, transposed) in self.matrices.iter().rev() {
            let (i, j);
            ((row, i), (column, j)) = (div_rem(row, matrix.side), div_rem(column, matrix.side));
            entry =
                hermitian::dot([[&entry, if transposed { matrix.entry(j, i) } else { matrix.entry(i, j) }]], budget)?;
        }
        Ok(entry)
    }

    /// `Re(u†·G·v)`, where u and v are 1 or i in one row each.
    fn between(&self, (row, u): Slot, (column, v): Slot, budget: &Budget) -> Result<Poly> {
        let [real, imaginary] = self.entry(row, column, budget)?;
        match (u, v) {
            // Re(−i·G) and Re(G·i)
            (1, 0) => Ok(imaginary),
            (0, 1) => imaginary.negated(budget),
            _ => Ok(real),
        }
    }
}

fn known_variable(stray: Option<usize>) -> Result<()> {
    stray.map_or(Ok(()), |index| Err(Flaw::Index { table: "variable", index }.into()))
}
