//! Guesses invariants from the dynamics: what every round conserves, and an ellipsoid that every round keeps.

use crate::poly::linear::{Echelon, Pivot};
use crate::poly::{Monomial, Poly, int, magnitude, power_of_two, ratio};
use crate::problem::Model;
use crate::prove::context::Context;
use crate::prove::solving::nonnegative::optimum;
use crate::rules::{self, Region, Setting};

/// The most work of one programme for an ellipsoid: under a second, as one is solved for each rate.
const ELLIPSOID_WORK: f64 = 4e8;
/// By how much a round may shrink the quadratic of an ellipsoid. The least ellipsoid is near the dynamics' own rate.
const ELLIPSOID_RATES: [(i64, i64); 5] = [(1, 2), (4, 5), (9, 10), (24, 25), (99, 100)];
/// An ellipsoid's squared radius is widened by 2 to this power of itself.
const ELLIPSOID_MARGIN: i32 = -6;
/// Its coefficients are multiples of 2 to this power of that margin, so that rounding them uses little of it.
const ELLIPSOID_GRID: i32 = -14;
/// Conserved quadratics are looked for among at most this many coordinates, as their terms grow with its square.
const MAX_QUADRATIC_STATE: usize = 8;

/// That each linear function of the state which no round changes has its first value, as two inequalities. If there is
/// none, quadratic functions are tried.
pub fn equations(model: &Model) -> Vec<Poly> {
    let mut conserved = unchanged(model, 1);
    if conserved.is_empty() && model.state.len() <= MAX_QUADRATIC_STATE {
        conserved = unchanged(model, 2);
    }
    let excess = conserved
        .iter()
        .map(|p| p - model.at_state(p, &model.start));
    excess.flat_map(|excess| [-&excess, excess]).collect()
}

/// A basis of the polynomials in the state of at most this degree, without constants, for which `p∘f = p`.
fn unchanged(model: &Model, degree: usize) -> Vec<Poly> {
    let mut monomials = Monomial::up_to(&Vec::from_iter(model.state_indices()), degree);
    monomials.retain(|m| m.degree() > 0);
    let mut changes = Echelon::new(Pivot::Last);
    let dependence = |(i, monomial): (usize, &Monomial)| {
        let (before, mut change) = (
            Poly::from(monomial.clone()),
            std::collections::BTreeMap::new(),
        );
        for (phase, kind) in model.phases.iter().enumerate() {
            let difference = model.at_state(&before, &kind.next) - &before;
            change.extend(
                difference
                    .terms()
                    .map(|(m, c)| ((phase, m.clone()), c.clone())),
            );
        }
        let weights = changes.insert(change, [(i, int(1))].into())?.into_iter();
        Some(
            weights
                .map(|(j, weight)| (monomials[j].clone(), weight))
                .collect(),
        )
    };
    monomials
        .iter()
        .enumerate()
        .filter_map(dependence)
        .collect()
}

/// A quadratic that seems to stay at least 0 and bounds the state, for dynamics that contract but keep no box, as when
/// they turn.
pub fn ellipsoid(context: &Context, setting: &Setting, region: &Region) -> Option<Poly> {
    let mut setting = setting.clone();
    setting.allowance.work = Some(ELLIPSOID_WORK);
    let solve = |(p, q): (i64, i64)| {
        let (system, [invariant, radius]) =
            rules::ellipsoid(&setting, region, &ratio(p, q)).ok()?;
        let unknowns = optimum(context, &system)?;
        Some((radius.number_at(&unknowns), invariant, unknowns))
    };
    let solved = ELLIPSOID_RATES.into_iter().filter_map(solve);
    let (radius, invariant, unknowns) = solved.min_by(|a, b| a.0.cmp(&b.0))?;
    // The margin pays for rounding the coefficients, and leaves slack in the step.
    let margin = magnitude(&radius) * power_of_two(ELLIPSOID_MARGIN);
    let grid = &margin * power_of_two(ELLIPSOID_GRID);
    let short = Vec::from_iter(unknowns.iter().map(|x| (x / &grid).round() * &grid));
    Some(invariant.at(&short) + Poly::constant(margin))
}
