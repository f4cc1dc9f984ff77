//! Hermitian matrices: the known ones, which are checked, and unknown states.

use crate::error::{Error, Result, well_formed};
use crate::format::{self, Gram, Number};
use crate::limits::{Budget, within};
use crate::matrix::Matrix;
use crate::model::{Model, one_less_sum, variables};
use crate::poly::Poly;
use num_rational::BigRational;
use num_traits::One;

/// The real and imaginary part of each entry, by rows. For Hermitian A and B, `tr(AB)` is their dot product.
pub(super) type Operator = Vec<Poly>;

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

    fn entries(self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.d).flat_map(move |i| (0..self.d).map(move |j| (i, j)))
    }

    /// The position of the real (0) or imaginary (1) part of an entry.
    fn at(self, i: usize, j: usize, part: usize) -> usize {
        let entry = i.saturating_mul(self.d).saturating_add(j);
        entry.saturating_mul(2).saturating_add(part)
    }

    pub fn identity(self) -> Operator {
        let entry = |(i, j)| [if i == j { Poly::one() } else { Poly::zero() }, Poly::zero()];
        self.entries().flat_map(entry).collect()
    }

    /// `Σ weight·operator`.
    pub fn combine<'b>(self, terms: impl IntoIterator<Item = (&'b Poly, &'b Operator)>) -> Result<Operator> {
        self.budget.spend([self.d, self.d, 512])?;
        let mut sum = vec![Poly::zero(); self.at(self.d, 0, 0)];
        for (weight, operator) in terms.into_iter().filter(|term| !term.0.is_zero()) {
            for (sum, part) in sum.iter_mut().zip(operator) {
                sum.add(&part.times(weight, self.budget)?, self.budget)?;
            }
        }
        Ok(sum)
    }

    /// `tr(AB)`.
    pub fn trace(self, a: &Operator, b: &Operator) -> Result<Poly> {
        self.budget.spend([a.len()])?;
        let pairs = a.iter().zip(b);
        Poly::dot(pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()), self.budget)
    }

    /// A matrix of the file, which must be Hermitian and positive semidefinite. Errors call it `what`.
    fn positive(self, rows: &format::Matrix, what: &str) -> Result<Operator> {
        let square = rows.len() == self.d && rows.iter().all(|row| row.len() == self.d);
        well_formed(square, &format!("{what} has the wrong size"))?;
        let parts = rows.iter().flatten().flat_map(|z| [&z.0, &z.1]);
        let operator: Operator = parts.map(|part| Poly::constant(&part.0)).collect();
        for (i, j) in self.entries() {
            let real = operator[self.at(i, j, 0)].minus(&operator[self.at(j, i, 0)], self.budget)?;
            let mut imaginary = operator[self.at(i, j, 1)].clone();
            imaginary.add(&operator[self.at(j, i, 1)], self.budget)?;
            well_formed(real.is_zero() && imaginary.is_zero(), &format!("{what} is not Hermitian"))?;
        }
        // A + iB is positive semidefinite exactly when [[A, Bᵀ], [B, A]] is.
        let mut upper = Vec::new();
        for i in 0..self.d {
            upper.extend(rows[i][i..].iter().map(|z| z.0.clone()));
            upper.extend(rows.iter().map(|row| row[i].1.clone()));
        }
        upper.extend((0..self.d).flat_map(|i| rows[i][i..].iter().map(|z| z.0.clone())));
        let scale = Number(BigRational::one());
        match Matrix::read(&Gram { scale, upper }, self.budget)?.check_semidefinite(self.budget) {
            Err(Error::Invalid { .. }) => Err(Error::Malformed(format!("{what} is not positive semidefinite"))),
            verdict => verdict.map(|()| operator),
        }
    }

    /// The effects of a POVM, which errors call `what`.
    pub fn povm(self, effects: &[format::Matrix], what: &str) -> Result<Vec<Operator>> {
        let effect = |(b, rows)| self.positive(rows, &format!("effect {b} of {what}"));
        let effects: Vec<_> = effects.iter().enumerate().map(effect).collect::<Result<_>>()?;
        let (one, identity) = (Poly::one(), self.identity());
        let sum = self.combine(effects.iter().map(|effect| (&one, effect)))?;
        for (sum, expected) in sum.iter().zip(&identity) {
            let otherwise = format!("the effects of {what} do not sum to the identity");
            well_formed(sum.minus(expected, self.budget)?.is_zero(), &otherwise)?;
        }
        Ok(effects)
    }

    /// One or more density matrices.
    pub fn states(self, states: &[format::Matrix]) -> Result<Vec<Operator>> {
        well_formed(!states.is_empty(), "the player has no states")?;
        let state = |(n, rows)| {
            let state = self.positive(rows, &format!("the player's state {n}"))?;
            let excess = self.trace(&state, &self.identity())?.minus(&Poly::one(), self.budget)?;
            well_formed(excess.is_zero(), &format!("the trace of the player's state {n} is not 1"))?;
            Ok(state)
        };
        states.iter().enumerate().map(state).collect()
    }

    /// The names of the coordinates of a state.
    pub fn coordinates(self) -> Vec<String> {
        let names = |(i, j)| match i == j {
            true => vec![format!("p{i}")],
            false => vec![format!("re{i}{j}"), format!("im{i}{j}")],
        };
        let mut names: Vec<_> = self.entries().filter(|(i, j)| i <= j).flat_map(names).collect();
        names.pop();
        if self.d == 2 { ["x", "y", "z"].map(String::from).into() } else { names }
    }

    /// The Hermitian matrix of trace 1 with these coordinates.
    pub fn density(self, coordinates: &[Poly]) -> Result<Operator> {
        let (budget, zero) = (self.budget, Poly::zero());
        let mut free = coordinates.to_vec();
        if let [x, y, z] = coordinates {
            // (1 + xX + yY + zZ)/2 has the first row (1 + z, x − iy)/2.
            let half = Poly::constant(&BigRational::new_raw(1.into(), 2.into()));
            let top = Poly::one().minus(&zero.minus(z, budget)?, budget)?;
            let doubled = [&top, x, &zero.minus(y, budget)?];
            free = doubled.iter().map(|p| p.times(&half, budget)).collect::<Result<_>>()?;
        }
        let (mut free, mut rest) = (free.into_iter(), Poly::one());
        let mut state = self.combine([])?;
        for (i, j) in self.entries().filter(|(i, j)| i <= j) {
            // Only the last diagonal entry is not free.
            let real = free.next().unwrap_or_else(|| rest.clone());
            if i == j {
                rest.subtract(&real, budget)?;
            } else if let Some(imaginary) = free.next() {
                state[self.at(j, i, 1)] = zero.minus(&imaginary, budget)?;
                state[self.at(i, j, 1)] = imaginary;
            }
            state[self.at(j, i, 0)] = real.clone();
            state[self.at(i, j, 0)] = real;
        }
        Ok(state)
    }

    /// `ρ²`, for a Hermitian ρ: entry (i, j) is `Σ_k ρ[i][k]·conj ρ[j][k]`.
    fn square(self, state: &Operator) -> Result<Operator> {
        let row = |i, part| (0..self.d).map(move |k| &state[self.at(i, k, part)]);
        let dot = |i, j, [a, b]: [usize; 2]| Poly::dot(row(i, a).zip(row(j, b)), self.budget);
        let mut square = Vec::new();
        for (i, j) in self.entries() {
            let mut real = dot(i, j, [0, 0])?;
            real.add(&dot(i, j, [1, 1])?, self.budget)?;
            square.extend([real, dot(i, j, [1, 0])?.minus(&dot(i, j, [0, 1])?, self.budget)?]);
        }
        Ok(square)
    }

    /// The inequalities that hold exactly when the density with these coordinates is positive semidefinite.
    pub fn positivity(self, coordinates: &[Poly]) -> Result<Vec<Poly>> {
        well_formed(self.d <= 3, "a region of mixed states needs dimension 2 or 3")?;
        let (budget, one) = (self.budget, Poly::one());
        if self.d == 2 {
            return Ok(vec![one.minus(&Poly::dot(coordinates.iter().zip(coordinates), budget)?, budget)?]);
        }
        let state = self.density(coordinates)?;
        let (purity, cube) = (self.trace(&state, &state)?, self.trace(&self.square(&state)?, &state)?);
        // 2·e₂ and 6·e₃ of the eigenvalues.
        let weights = [1, -3, 2].map(|n: i32| Poly::constant(&BigRational::from_integer(n.into())));
        let determinant = Poly::dot(weights.iter().zip([&one, &purity, &cube]), budget)?;
        Ok(vec![one.minus(&purity, budget)?, determinant])
    }

    /// Adds unknowns that range over states, every pure one among them, and gives their density.
    pub fn any_state(self, model: &mut Model, suffix: &str) -> Result<Operator> {
        let names = self.coordinates().into_iter().map(|name| format!("{name}{suffix}"));
        let coordinates = variables(&mut model.names, names);
        let state = self.density(&coordinates)?;
        if self.d == 2 {
            model.inequalities.extend(self.positivity(&coordinates)?);
            return Ok(state);
        }
        let square = self.square(&state)?;
        for (i, j) in self.entries().filter(|(i, j)| i <= j) {
            for at in (0..=usize::from(i < j)).map(|part| self.at(i, j, part)) {
                model.equalities.push(square[at].minus(&state[at], self.budget)?);
            }
        }
        Ok(state)
    }

    /// Adds unknowns that range over the mixtures of some states, and gives their density.
    pub fn mixture(self, model: &mut Model, suffix: &str, states: &[Operator]) -> Result<Operator> {
        let names = (0..states.len().saturating_sub(1)).map(|n| format!("w{n}{suffix}"));
        let mut weights = variables(&mut model.names, names);
        weights.push(one_less_sum(&weights, self.budget)?);
        model.inequalities.extend_from_slice(&weights);
        self.combine(weights.iter().zip(states))
    }
}
