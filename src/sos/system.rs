//! A set of polynomial inequalities in shared unknowns, as exact linear identities.

use super::affine::Affine;
use super::cone::{Cone, Specification};
use super::domain::{Assignment, Domain};
use super::frame::Frame;
use super::inequality::Inequality;
use super::size::{Allowance, Size, TooLarge};
use crate::budget::Budget;
use crate::poly::linear::Vector;
use crate::poly::{Monomial, Poly, Rational, magnitude};
use crate::proof::{Witness, Witnesses};
use num_traits::Zero;
use rayon::prelude::*;
use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

/// `target = Σ multiplier·zᵀQz` for one assignment of the finite variables, row by row.
#[derive(Clone, Debug)]
pub struct Identity {
    /// The right-hand side.
    pub cone: Arc<Cone>,
    /// The left-hand side: in the solver's variables, in units, and without the factors of α below.
    pub target: Affine,
    /// The rows of the target's constant.
    pub constant: Vector<usize>,
    /// The rows of what each unknown multiplies.
    pub coupling: Vec<(usize, Vector<usize>)>,
    /// The solver's variables.
    pub frame: Frame,
    /// The constraints in the model's variables.
    pub domain: Arc<Domain>,
    /// The values of the finite variables.
    pub assignment: Assignment,
    /// What each inequality was divided by, and then each matrix and its transpose.
    pub inequality_scales: Vec<Rational>,
    /// The power of the clock that divides the target. It is an inequality's forced zero at α = 0,
    /// without which the rest has slack to give.
    pub clock_power: usize,
}

/// The identities of one inequality by assignment, each with its domain. A target that is zero needs none.
#[derive(Clone, Debug)]
pub struct Obligation(Vec<Option<(usize, Arc<Domain>)>>);

/// An exact solution of a system.
#[derive(Clone, Debug)]
pub struct Solved {
    /// The value of each unknown.
    pub unknowns: Vec<Rational>,
    /// The witness of each identity. It names each constraint by its index in that identity's domain.
    pub witnesses: Vec<Witness<usize>>,
}

impl Obligation {
    /// The identities of several inequalities together.
    pub(crate) fn joined(all: &[Self]) -> Self {
        Self(all.iter().flat_map(|part| part.0.iter().cloned()).collect())
    }

    /// The indices of its identities.
    pub fn identities(&self) -> impl Iterator<Item = usize> + '_ {
        self.by_assignment().flatten()
    }

    /// For each assignment, the index of its identity if it needs one.
    pub(crate) fn by_assignment(&self) -> impl Iterator<Item = Option<usize>> + '_ {
        self.0.iter().map(|identity| Some(identity.as_ref()?.0))
    }
}

impl Solved {
    /// The witnesses of one inequality.
    pub fn witnesses(&self, obligation: &Obligation) -> Witnesses {
        let named = |(identity, domain): &(usize, Arc<Domain>)| {
            self.witnesses[*identity].renamed(|&index| domain.id(index))
        };
        let all = obligation.0.iter();
        all.map(|identity| identity.as_ref().map(named).unwrap_or_default())
            .collect()
    }
}

/// Identities, and a cost on their unknowns to minimise.
#[derive(Clone, Debug)]
pub struct System {
    /// The size of a typical value. Unknowns and targets are measured in it.
    pub unit: Rational,
    /// The cost of each unknown.
    pub cost: Vec<Rational>,
    /// The identities.
    pub identities: Vec<Identity>,
    cones: Arc<Mutex<HashMap<Specification, Arc<Cone>>>>,
    size: Size,
    allowance: Allowance,
}

impl System {
    /// An empty system for values of about this size.
    pub fn new(size: &Rational) -> Self {
        Self::within(size, Allowance::default())
    }

    /// An empty system for values of about this size, which refuses to grow past an allowance.
    pub(crate) fn within(size: &Rational, allowance: impl Into<Allowance>) -> Self {
        Self {
            unit: magnitude(size),
            cost: Vec::new(),
            identities: Vec::new(),
            cones: Arc::default(),
            size: Size::default(),
            allowance: allowance.into(),
        }
    }

    /// How large it is so far.
    pub(crate) fn size(&self) -> Size {
        self.size
    }

    /// What any work on it may spend.
    pub(crate) fn budget(&self) -> &Budget {
        &self.allowance.budget
    }

    /// Refuses now a system that is going to grow by this much.
    pub(crate) fn expect_more(&self, more: Size) -> Result<(), TooLarge> {
        self.allowance.admit(self.size + more)
    }

    /// A combination of `basis` with new unknowns as its coefficients.
    pub fn unknown(&mut self, basis: impl IntoIterator<Item = Poly>) -> Affine {
        let mut sum = Affine::default();
        for poly in basis {
            sum.terms.insert(self.cost.len(), poly.scaled(&self.unit));
            self.cost.push(Rational::zero());
        }
        sum
    }

    /// A new unknown number.
    pub fn number(&mut self) -> Affine {
        self.unknown([Poly::integer(1)])
    }

    /// Adds `weight·number` to the cost.
    pub fn minimise(&mut self, number: &Affine, weight: &Rational) {
        for (&j, poly) in &number.terms {
            self.cost[j] += poly.evaluate(&[]) * weight / &self.unit;
        }
    }

    /// Demands an inequality.
    pub fn require(&mut self, inequality: &Inequality) -> Result<Obligation, TooLarge> {
        let built = self.build(inequality)?;
        self.add(built)
    }

    /// Demands several, which are built in parallel.
    pub(crate) fn require_all(
        &mut self,
        inequalities: &[Inequality],
    ) -> Result<Vec<Obligation>, TooLarge> {
        let built: Vec<_> = inequalities
            .par_iter()
            .map(|inequality| self.build(inequality))
            .collect();
        built.into_iter().map(|built| self.add(built?)).collect()
    }

    /// The identity of each admissible assignment, unless its target is zero, and their size.
    fn build(&self, inequality: &Inequality) -> Result<(Vec<Option<Identity>>, Size), TooLarge> {
        let (mut identities, mut size) = (Vec::new(), Size::default());
        for (assignment, domain) in inequality.domain.choices()? {
            // Both we and the verifier put each assignment into the whole target.
            if !assignment.is_empty() {
                size.terms += inequality.target.constant.terms().len() as f64;
            }
            let per_unit = self.unit.recip();
            let target = inequality.target.map(|p| {
                let fixed = if assignment.is_empty() {
                    p
                } else {
                    &p.substitute(|v| assignment.get(&v))
                };
                inequality.frame.inward(fixed).scaled(&per_unit)
            });
            size.terms += target.parts().map(|p| p.terms().len()).sum::<usize>() as f64;
            self.expect_more(size)?;
            let is_zero = target.parts().all(Poly::is_zero);
            let identity = (!is_zero)
                .then(|| self.identity(inequality, target, assignment, domain))
                .transpose()?;
            size = identity
                .iter()
                .fold(size, |size, identity| size + identity.cone.size());
            identities.push(identity);
        }
        Ok((identities, size))
    }

    fn add(
        &mut self,
        (identities, size): (Vec<Option<Identity>>, Size),
    ) -> Result<Obligation, TooLarge> {
        self.expect_more(size)?;
        self.size = self.size + size;
        let mut number = |identity: Identity| {
            let domain = identity.domain.clone();
            self.identities.push(identity);
            (self.identities.len() - 1, domain)
        };
        Ok(Obligation(
            identities
                .into_iter()
                .map(|identity| identity.map(&mut number))
                .collect(),
        ))
    }

    /// Demands that an unknown number be at least 0. No proof needs the witness.
    pub fn require_number(&mut self, number: Affine) -> Result<(), TooLarge> {
        let inequality = Inequality {
            target: number,
            ..Inequality::default()
        };
        self.require(&inequality).map(drop)
    }

    /// Refuses now a system that would be this many times as long.
    pub fn check_repeated(&self, times: f64) -> Result<(), TooLarge> {
        self.allowance.admit(self.size * times)
    }

    /// A copy with these unknowns held at 0.
    pub fn without(&self, unknowns: &BTreeSet<usize>) -> Self {
        let mut pruned = self.clone();
        for identity in &mut pruned.identities {
            identity.coupling.retain(|(j, _)| !unknowns.contains(j));
        }
        pruned
    }

    fn identity(
        &self,
        inequality: &Inequality,
        target: Affine,
        assignment: Assignment,
        domain: Domain,
    ) -> Result<Identity, TooLarge> {
        let Inequality { frame, classes, .. } = inequality;
        let (target, clock_power) = if inequality.factor_clock {
            without_clock(target, classes.clock)
        } else {
            (target, 0)
        };
        let (mut spec, inequality_scales) = Specification::new(inequality, &target, &domain);
        let folded =
            (spec.factors.as_ref()).map(|factors| target.map(|p| factors.complex.folded(p)));
        let in_rows = folded.as_ref().unwrap_or(&target);
        (spec.support).extend(
            in_rows
                .parts()
                .flat_map(Poly::terms)
                .map(|(m, _)| m.clone()),
        );
        let cones = || self.cones.lock().unwrap_or_else(PoisonError::into_inner);
        let known = cones().get(&spec).cloned();
        let cone = match known {
            Some(cone) => cone,
            None => {
                let cone = Cone::new(&spec, self.budget(), &|more| self.expect_more(more))?;
                let cone = Arc::new(cone);
                cones().entry(spec).or_insert(cone).clone()
            }
        };
        let rows = |poly: &Poly| {
            cone.rows_of_folded(poly)
                .expect("a cone has a row for every monomial of its target")
        };
        Ok(Identity {
            constant: rows(&in_rows.constant),
            coupling: in_rows
                .terms
                .iter()
                .map(|(&j, poly)| (j, rows(poly)))
                .collect(),
            cone,
            target,
            frame: frame.clone(),
            domain: Arc::new(domain),
            assignment,
            inequality_scales,
            clock_power,
        })
    }
}

/// The target divided by the greatest power of the clock that divides it, and that power.
fn without_clock(target: Affine, clock: usize) -> (Affine, usize) {
    let powers = target
        .parts()
        .flat_map(Poly::terms)
        .map(|(m, _)| m.degree_in(|v| v == clock));
    let power = powers.min().unwrap_or(0);
    if power == 0 {
        return (target, 0);
    }
    // The clock is the last variable, so its factors come last.
    let lower = |m: &Monomial| Monomial::of(m.factors().take(m.degree() - power));
    (
        target.map(|p| p.terms().map(|(m, c)| (lower(m), c.clone())).collect()),
        power,
    )
}
