//! The matrices on one system: the known ones, which are checked, and unknown states.

use crate::constraints::Constraints;
use crate::error::{Result, well_formed};
use crate::format;
use crate::hermitian::{self, Hermitian, pair};
use crate::limits::{Budget, within};
use crate::model::sequential::{Model, one_less_sum, variables};
use crate::poly::Poly;
use num_integer::div_rem;
use num_rational::BigRational;

/// The matrices on a system of dimension d ≥ 2.
#[derive(Clone, Copy)]
pub(super) struct Space<'a> {
    pub d: usize,
    pub budget: &'a Budget<'a>,
}

impl<'a> Space<'a> {
    pub fn new(dimension: u32, budget: &'a Budget<'a>) -> Result<Self> {
        let d = dimension as usize;
        well_formed(d >= 2, "the dimension is below 2")?;
        within("variables", d.saturating_mul(d), budget.limits.variables)?;
        Ok(Self { d, budget })
    }

    pub fn identity(self) -> Result<Hermitian> {
        Hermitian::identity(self.d, self.budget)
    }

    /// `Σ weight·operator`.
    pub fn combine<'b>(self, terms: impl IntoIterator<Item = (&'b Poly, &'b Hermitian)>) -> Result<Hermitian> {
        let zero = hermitian::Complex::default();
        let mut sum = Hermitian::new(self.d, self.budget, |_, _| Ok(zero.clone()))?;
        for (weight, operator) in terms.into_iter().filter(|term| !term.0.is_zero()) {
            sum.add_scaled(weight, operator, self.budget)?;
        }
        Ok(sum)
    }

    /// `tr(AB)`.
    pub fn trace(self, a: &Hermitian, b: &Hermitian) -> Result<Poly> {
        self.budget.spend([a.parts().len(), 2])?;
        Poly::dot(a.parts().iter().zip(b.parts()).filter(|(a, b)| !a.is_zero() && !b.is_zero()), self.budget)
    }

    /// A matrix of the file, which must be Hermitian and positive semidefinite. Errors call it `what`.
    fn positive(self, rows: &format::Matrix, what: &str) -> Result<Hermitian> {
        let square = rows.len() == self.d && rows.iter().all(|row| row.len() == self.d);
        well_formed(square, &format!("{what} has the wrong size"))?;
        let entry = |i: usize, j: usize| Ok([&rows[i][j].0, &rows[i][j].1].map(|part| Poly::constant(&part.0)));
        let operator = Hermitian::new(self.d, self.budget, entry)?;
        well_formed(operator.is_hermitian(self.budget)?, &format!("{what} is not Hermitian"))?;
        well_formed(operator.is_semidefinite(self.budget)?, &format!("{what} is not positive semidefinite"))?;
        Ok(operator)
    }

    /// The effects of a POVM, which errors call `what`.
    pub fn povm(self, effects: &[format::Matrix], what: &str) -> Result<Vec<Hermitian>> {
        let effect = |(b, rows)| self.positive(rows, &format!("effect {b} of {what}"));
        let effects: Vec<_> = effects.iter().enumerate().map(effect).collect::<Result<_>>()?;
        let mut rest = self.identity()?;
        effects.iter().try_for_each(|effect| rest.add_scaled(&Poly::integer(-1), effect, self.budget))?;
        let complete = rest.parts().iter().all(Poly::is_zero);
        well_formed(complete, &format!("the effects of {what} do not sum to the identity")).map(|()| effects)
    }

    /// One or more density matrices.
    pub fn states(self, states: &[format::Matrix]) -> Result<Vec<Hermitian>> {
        well_formed(!states.is_empty(), "the player has no states")?;
        let state = |(n, rows)| {
            let state = self.positive(rows, &format!("the player's state {n}"))?;
            let excess = self.trace(&state, &self.identity()?)?.minus(&Poly::one(), self.budget)?;
            well_formed(excess.is_zero(), &format!("the trace of the player's state {n} is not 1"))?;
            Ok(state)
        };
        states.iter().enumerate().map(state).collect()
    }

    /// The names of the coordinates of a state.
    pub fn coordinates(self) -> Vec<String> {
        let name = |(i, j, part): (_, _, usize)| {
            if i == j { format!("p{i}") } else { format!("{}{i}{j}", ["re", "im"][part]) }
        };
        let mut names: Vec<_> = hermitian::coordinates(self.d).map(name).collect();
        names.pop();
        if self.d == 2 { ["x", "y", "z"].map(String::from).into() } else { names }
    }

    /// The Hermitian matrix of trace 1 with these coordinates.
    pub fn density(self, coordinates: &[Poly]) -> Result<Hermitian> {
        let (budget, mut free) = (self.budget, coordinates.to_vec());
        if let [x, y, z] = coordinates {
            // (1 + xX + yY + zZ)/2 has the first row (1 + z, x − iy)/2.
            let half = Poly::constant(&BigRational::new_raw(1.into(), 2.into()));
            let doubled = [&z.plus(&Poly::one(), budget)?, x, &y.negated(budget)?];
            free = doubled.iter().map(|p| p.times(&half, budget)).collect::<Result<_>>()?;
        }
        let diagonal = hermitian::coordinates(self.d).zip(&free).filter(|((i, j, _), _)| i == j);
        free.push(one_less_sum(&Vec::from_iter(diagonal.map(|entry| entry.1.clone())), budget)?);
        Hermitian::from_coordinates(self.d, free, budget)
    }

    /// `ρ²`.
    fn square(self, state: &Hermitian) -> Result<Hermitian> {
        let entry = |i, j| hermitian::dot((0..self.d).map(|k| [state.entry(i, k), state.entry(k, j)]), self.budget);
        Hermitian::new(self.d, self.budget, entry)
    }

    /// The density with these coordinates, and constraints that make it any state, or any whose partial transpose on a
    /// second part of the given dimension is positive.
    pub fn mixed_state(self, coordinates: &[Poly], second: Option<usize>, into: &mut Constraints) -> Result<Hermitian> {
        let (budget, one, state) = (self.budget, Poly::one(), self.density(coordinates)?);
        if self.d == 2 {
            into.inequalities.push(one.minus(&Poly::dot(coordinates.iter().zip(coordinates), budget)?, budget)?);
        } else if self.d == 3 {
            let (purity, cube) = (self.trace(&state, &state)?, self.trace(&self.square(&state)?, &state)?);
            // 2·e₂ and 6·e₃ of the eigenvalues.
            let determinant = Poly::dot([1, -3, 2].map(Poly::integer).iter().zip([&one, &purity, &cube]), budget)?;
            into.inequalities.extend([one.minus(&purity, budget)?, determinant]);
        }
        into.matrices.push(state.clone());
        if let Some(second) = second {
            into.matrices.push(Hermitian::new(self.d, budget, |row, column| {
                let ((i, a), (j, c)) = (div_rem(row, second), div_rem(column, second));
                Ok(state.entry(pair(i, c, second), pair(j, a, second)).clone())
            })?);
        }
        Ok(state)
    }

    /// Adds unknowns that range over states, and gives their density. They reach every state with a positive partial
    /// transpose if that is asked for, and otherwise every pure state.
    pub fn any_state(self, model: &mut Model, suffix: &str, second: Option<usize>) -> Result<Hermitian> {
        let names = self.coordinates().into_iter().map(|name| format!("{name}{suffix}"));
        let coordinates = variables(&mut model.names, names);
        if self.d == 2 || second.is_some() {
            return self.mixed_state(&coordinates, second, &mut model.common);
        }
        let state = self.density(&coordinates)?;
        let mut defect = self.square(&state)?;
        defect.add_scaled(&Poly::integer(-1), &state, self.budget)?;
        model.common.equalities.extend(defect.coordinates());
        model.common.matrices.push(state.clone());
        Ok(state)
    }

    /// Adds unknowns that range over the mixtures of some states, and gives their density.
    pub fn mixture(self, model: &mut Model, suffix: &str, states: &[Hermitian]) -> Result<Hermitian> {
        let names = (0..states.len().saturating_sub(1)).map(|n| format!("w{n}{suffix}"));
        let mut weights = variables(&mut model.names, names);
        weights.push(one_less_sum(&weights, self.budget)?);
        model.common.inequalities.extend_from_slice(&weights);
        self.combine(weights.iter().zip(states))
    }
}
