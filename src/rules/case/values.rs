//! The polynomials from which value functions are drawn.

use super::region::{Place, Region};
use super::setting::Setting;
use crate::poly::{Hermitian, Monomial, Poly, int};
use crate::sos::symmetry::{ComplexVariables, Phases, Signs};
use crate::sos::{Affine, TooLarge, monomial_count};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// The most terms in a value function. They are counted before they are listed, as listing more would take long.
const MAX_VALUE_TERMS: f64 = 2e5;

/// The degrees of a relaxation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Level {
    /// Of the value functions in the state. For a general model, their total degree.
    pub state: usize,
    /// Of the value functions in the parameters.
    pub parameters: usize,
    /// What is added to the least degree of each sum of squares.
    pub raise: usize,
    /// Whether a value function that can be written down within these degrees is, and so needs no witness.
    pub exact_tail: bool,
}

impl Setting<'_> {
    /// The continuous parameters that dynamics, rewards or the constraints on controls mention.
    pub fn active_parameters(&self) -> Vec<usize> {
        let model = self.model;
        let rounds = model
            .phases
            .iter()
            .flat_map(|phase| phase.next.iter().chain([&phase.reward]));
        let constraints = model.inequalities.iter().chain(&model.equalities);
        let on_controls =
            constraints.filter(|g| g.degree_in(|v| model.control_indices().contains(&v)) > 0);
        let (inequalities, equalities) = self.model.round_constraints();
        let matrices = self.model.all_matrices().map(Hermitian::variables);
        let beyond_parameters =
            matrices.filter(|variables| variables.last() >= Some(&model.parameters.len()));
        let used: BTreeSet<usize> = rounds
            .chain([&model.last])
            .chain(on_controls)
            .flat_map(Poly::variables)
            .chain(
                inequalities
                    .iter()
                    .chain(&equalities)
                    .flat_map(Poly::variables),
            )
            .chain(beyond_parameters.flatten())
            .collect();
        model
            .parameter_indices()
            .filter(|v| used.contains(v) && model.parameters[*v].values.is_none())
            .collect()
    }

    /// A basis of the symmetric value functions on a region, in the model's variables. With `state`
    /// false they depend on the parameters alone.
    pub fn value_basis(
        &self,
        region: &Region,
        level: Level,
        state: bool,
    ) -> Result<Vec<Poly>, TooLarge> {
        self.even_value_basis(region, level, state, &Signs::default())
    }

    /// The part of [`Self::value_basis`] that these changes of sign leave as it is.
    pub(crate) fn even_value_basis(
        &self,
        region: &Region,
        level: Level,
        state: bool,
        signs: &Signs,
    ) -> Result<Vec<Poly>, TooLarge> {
        let coordinates: Vec<usize> = self.model.state_indices().filter(|_| state).collect();
        let parameters = self.active_parameters();
        let count = monomial_count(coordinates.len(), level.state)
            * monomial_count(parameters.len(), level.parameters);
        TooLarge::check("terms in one value function", count, MAX_VALUE_TERMS)?;
        let mut in_state = Monomial::up_to(&coordinates, level.state);
        if state && self.is_conic(region) {
            in_state.retain(|m| m.degree() == 1);
        }
        let in_parameters = Monomial::up_to(&parameters, level.parameters);
        let frame = self.frame(Place::Within(region), None);
        let orbit_sum = |monomial: Monomial| {
            let images = self
                .symmetries()
                .iter()
                .map(|rename| monomial.renamed(|v| rename[v]));
            let orbit: BTreeSet<Monomial> = images.chain([monomial.clone()]).collect();
            let first = orbit.first() == Some(&monomial);
            first.then(|| frame.outward(&orbit.into_iter().map(|m| (m, int(1))).collect()))
        };
        let monomials = in_state
            .iter()
            .flat_map(|m| in_parameters.iter().map(|n| m.times(n)));
        let monomials = monomials.filter(|m| self.admits(m, level) && signs.charge(m) == 0);
        let complex = self.complex_variables(&parameters);
        if complex.is_empty() {
            return Ok(monomials.filter_map(orbit_sum).collect());
        }
        let symmetry = self.phase_symmetry(&complex);
        let is_invariant = |m: &Monomial| {
            symmetry.charge(m, []).is_empty()
                && (!symmetry.is_real || complex.stands_for_real_part(m))
        };
        let invariant = monomials.filter(is_invariant);
        Ok(invariant
            .map(|m| frame.outward(&complex.unfolded(&m)))
            .collect())
    }

    /// The complex variables among these parameters and the state.
    fn complex_variables(&self, parameters: &[usize]) -> ComplexVariables {
        let is_kept = |v: &usize| parameters.contains(v) || self.model.state_indices().contains(v);
        let matrices = self.model.matrices.iter().chain(&self.model.matrix_facts);
        let pairs = matrices.flat_map(Hermitian::complex_variables);
        ComplexVariables::new(pairs.filter(|(x, y)| is_kept(x) && is_kept(y)))
    }

    /// The phases on some complex variables that change no reward and no constraint, and commute with every round.
    fn phase_symmetry<'l>(&self, complex: &'l ComplexVariables) -> Phases<'l> {
        let (model, mut symmetry) = (self.model, Phases::new(complex));
        let rewards = model.rewards();
        let constraints = [
            &model.inequalities,
            &model.equalities,
            &model.facts,
            &self.cuts,
        ];
        for poly in rewards.chain(constraints.into_iter().flatten()) {
            symmetry.keep(&complex.rewrite(poly), &[]);
        }
        for matrix in self.model.all_matrices().chain(&self.model.matrix_facts) {
            symmetry.keep_matrix(&Hermitian::from_fn(matrix.side(), |i, j| {
                complex.rewrite_complex(matrix.entry(i, j))
            }));
        }
        let first = model.state_indices().start;
        let pairs = Vec::from_iter(complex.pairs().filter(|&(x, _)| x >= first));
        for state in model
            .phases
            .iter()
            .map(|phase| &phase.next)
            .chain([&model.start])
        {
            for (v, coordinate) in (first..).zip(state) {
                match pairs.iter().find(|&&(x, y)| v == x || v == y) {
                    Some(&(x, y)) => {
                        let parts = [x, y].map(|part| state[part - first].clone());
                        symmetry.keep(&complex.rewrite_complex(&parts), &[(x, 1)]);
                    }
                    None => symmetry.keep(&complex.rewrite(coordinate), &[]),
                }
            }
        }
        symmetry
    }

    /// Whether a monomial may occur in a value function.
    pub fn admits(&self, monomial: &Monomial, level: Level) -> bool {
        let in_state = monomial.degree_in(|v| self.model.state_indices().contains(&v));
        let in_parameters = monomial.degree_in(|v| self.model.parameter_indices().contains(&v));
        let total =
            self.structure.is_bilinear() || monomial.degree() <= level.state.max(level.parameters);
        in_state + in_parameters == monomial.degree()
            && in_state <= level.state
            && in_parameters <= level.parameters
            && total
    }

    /// `future` itself, if it needs no maximum over controls and is within the degrees. One that has unknowns
    /// serves only `within_stride`.
    pub fn exact_value(
        &self,
        future: &Affine,
        level: Level,
        within_stride: bool,
    ) -> Option<Affine> {
        let mut terms = future.parts().flat_map(Poly::terms);
        let fits =
            (within_stride || future.terms.is_empty()) && terms.all(|(m, _)| self.admits(m, level));
        (level.exact_tail && fits && !self.model.restricts_runs()).then(|| future.clone())
    }
}
