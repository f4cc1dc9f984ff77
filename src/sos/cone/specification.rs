//! All that determines the cone of an identity.

use super::cliques::cliques;
use super::kronecker::Factors;
use crate::poly::{Hermitian, Monomial, Poly, Rational, magnitude};
use crate::sos::affine::Affine;
use crate::sos::domain::Domain;
use crate::sos::inequality::Inequality;
use crate::sos::truncation::{Classes, Truncation};
use num_traits::Signed;
use std::collections::BTreeSet;

/// The constraints and the support of an identity, in the solver's variables. Identities that agree in these share
/// their cone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Specification {
    /// If there are `factors`, their outlines.
    pub inequalities: Vec<Poly>,
    pub equalities: Vec<Poly>,
    /// The constraints, if any is a matrix.
    pub factors: Option<Factors>,
    /// The monomials that the target can have.
    pub support: BTreeSet<Monomial>,
    pub classes: Classes,
    pub symmetries: Vec<Vec<usize>>,
    pub truncation: Truncation,
}

impl Specification {
    /// The specification of one assignment, whose target is in the solver's variables, and what each constraint was divided
    /// by. The target's own monomials are still to be added to the support.
    pub fn new(inequality: &Inequality, target: &Affine, domain: &Domain) -> (Self, Vec<Rational>) {
        let frame = &inequality.frame;
        let scalars = |polys: &[Poly]| {
            let used = |g: &Poly| {
                if inequality.truncation.is_multilinear {
                    Poly::default()
                } else {
                    frame.inward(g)
                }
            };
            Vec::from_iter(polys.iter().map(used))
        };
        let (mut inequalities, equalities) =
            (scalars(&domain.inequalities), scalars(&domain.equalities));
        let mut scales = Vec::new();
        for g in &mut inequalities {
            let scale = if g.terms().len() == 1 {
                g.height()
            } else {
                magnitude(&g.height())
            };
            *g = g.scaled(&scale.recip());
            scales.push(scale);
        }
        let mut matrices: Vec<Hermitian> = Vec::new();
        for matrix in domain.matrices.iter().map(|m| m.map(|p| frame.inward(p))) {
            // A product of many states is well scaled if each has trace 1.
            let scale = magnitude(&if inequality.truncation.is_multilinear {
                Rational::default()
            } else {
                matrix.height()
            });
            matrices.push(matrix.map(|p| p.scaled(&scale.recip())));
            scales.extend([scale.clone(), scale]);
        }
        let factors = (!matrices.is_empty())
            .then(|| Factors::new(target.parts(), [&inequalities, &equalities], &matrices));
        let inequalities = factors.as_ref().map_or(inequalities, Factors::outlines);

        let mut support = BTreeSet::new();
        if target.terms.is_empty()
            && target
                .constant
                .as_constant()
                .is_some_and(|c| c.is_negative())
        {
            // Only an empty domain can prove this, and any constraint may have a part in that.
            let variables = inequalities
                .iter()
                .chain(&equalities)
                .flat_map(Poly::variables);
            support.extend(variables.map(|v| Monomial::of([v])));
        }
        let has_complex_variables = factors
            .as_ref()
            .is_some_and(|factors| !factors.complex.is_empty());
        let spec = Self {
            inequalities,
            equalities,
            factors,
            support,
            classes: inequality.classes.clone(),
            symmetries: inequality.symmetries.clone(),
            truncation: Truncation {
                is_sparse: inequality.truncation.is_sparse && !has_complex_variables,
                ..inequality.truncation
            },
        };
        (spec, scales)
    }

    /// One specification for each clique of the variables, with the terms and the constraints that lie within it. There
    /// are none if the cliques could break a symmetry or a finer structure.
    pub fn by_clique(&self) -> Vec<Self> {
        if self.symmetries.len() > 1 || self.factors.is_some() || self.is_homogeneous() {
            return Vec::new();
        }
        let constraints = || self.inequalities.iter().chain(&self.equalities);
        let linked = self.linked(constraints().collect());
        let tied = constraints()
            .map(Poly::variables)
            .filter(|variables| variables.is_subset(&linked));
        let sets = self
            .support
            .iter()
            .map(|m| m.factors().collect())
            .chain(tied);
        let within = |clique: BTreeSet<usize>| {
            let kept = |g: &Poly| {
                if g.variables().is_subset(&clique) {
                    g.clone()
                } else {
                    Poly::default()
                }
            };
            let terms = self
                .support
                .iter()
                .filter(|m| m.factors().all(|v| clique.contains(&v)));
            let variables = clique.iter().map(|&v| Monomial::of([v]));
            Self {
                inequalities: self.inequalities.iter().map(kept).collect(),
                equalities: self.equalities.iter().map(kept).collect(),
                support: terms
                    .cloned()
                    .chain(variables)
                    .chain([Monomial::default()])
                    .collect(),
                factors: None,
                classes: self.classes.clone(),
                symmetries: Vec::new(),
                ..*self
            }
        };
        cliques(sets).into_iter().map(within).collect()
    }

    /// The matrix that an inequality is the outline of, if it is no scalar.
    pub fn matrix(&self, index: usize) -> Option<&Hermitian> {
        let factors = self
            .factors
            .as_ref()
            .filter(|factors| index >= factors.scalars)?;
        Some(&factors.all[index].matrix)
    }

    /// Whether a polynomial is a linear form in the state.
    pub fn is_linear_form(&self, poly: &Poly) -> bool {
        (poly.terms()).all(|(m, _)| m.degree_in(|v| self.classes.state.contains(&v)) == 1)
    }

    /// Whether the target is a linear form in coordinates of the state that are known to be at least 0, or to be
    /// those of a positive semidefinite matrix.
    pub fn is_homogeneous(&self) -> bool {
        let all = self.inequalities.iter().enumerate();
        let cones = all.filter(|&(i, g)| self.matrix(i).is_some() && self.is_linear_form(g));
        let in_cones: BTreeSet<usize> = cones.flat_map(|(_, g)| g.variables()).collect();
        self.support.iter().all(|m| {
            let mut state = m.factors().filter(|v| self.classes.state.contains(v));
            let is_signed =
                |v: usize| in_cones.contains(&v) || self.inequalities.contains(&Poly::variable(v));
            state.next().is_some_and(is_signed) && state.next().is_none()
        })
    }

    /// The target's variables and all that constraints tie to them.
    pub fn linked(&self, constraints: Vec<&Poly>) -> BTreeSet<usize> {
        let mut linked: BTreeSet<usize> = self.support.iter().flat_map(Monomial::factors).collect();
        let mut waiting: Vec<BTreeSet<usize>> =
            constraints.into_iter().map(Poly::variables).collect();
        while let Some(at) = waiting
            .iter()
            .position(|variables| !variables.is_disjoint(&linked))
        {
            linked.extend(waiting.swap_remove(at));
        }
        linked
    }
}
