//! Proves single inequalities, which may be tight, and estimates the constants in them.

use super::context::{Context, Run};
use crate::poly::{Rational, int};
use crate::relax::{Affine, Form, Inequality, Solved, System};
use crate::round::{self, Numeric};
use crate::sdp::{Precision, Solution, Status};
use seqbound_verifier::format::Witnesses;
use std::collections::BTreeMap;

/// The forms and raises of degree that are tried, in order.
const EFFORTS: [(Form, usize); 3] = [(Form::Mixed, 0), (Form::Schmuedgen, 0), (Form::Mixed, 2)];
/// No lemma is worth more operations an iteration than this.
const MAX_FLOPS: f64 = 4e8;
/// A solution with a greater error is taken as a sign that there is none.
const FEASIBLE: f64 = 1e-5;
/// The tolerance of a solve whose kernels are to be read.
pub const SHARP_TOLERANCE: f64 = 1e-22;

/// Witnesses of an inequality with no unknowns, if any can be found.
pub fn witnesses(context: &Context, inequality: &Inequality) -> Option<Witnesses> {
    EFFORTS.into_iter().find_map(|(form, raise)| {
        let mut system = System::new(&inequality.size());
        let obligation = system.require(&inequality.with_effort(form, raise)).ok()?;
        Some(obligation.witnesses(&feasible_point(context, &system)?))
    })
}

/// An exact solution of a system without cost, whether or not it has an interior.
pub fn feasible_point(context: &Context, system: &System) -> Option<Solved> {
    if system.identities.is_empty() {
        return Some(Solved {
            unknowns: vec![int(0); system.cost.len()],
            witnesses: Vec::new(),
        });
    }
    let numeric = Numeric::new(system);
    let round = |solution: &Solution| {
        round::on_face(
            system,
            &numeric,
            &solution.point,
            solution.last.error(),
            &BTreeMap::new(),
            &context.tables,
        )
        .ok()
    };
    let rough = solve(context, &numeric)?;
    round(&rough).or_else(|| {
        round(&context.solve_quietly(&numeric.programme, Run::continuing(&rough, SHARP_TOLERANCE))?)
    })
}

/// Estimates of the numbers that minimise `Σ weights·numbers` while an inequality in them holds.
pub fn least(
    context: &Context,
    size: &Rational,
    weights: &[Rational],
    inequality: impl Fn(&[Affine]) -> Inequality,
) -> Option<Vec<Rational>> {
    EFFORTS.into_iter().find_map(|(form, raise)| {
        let mut system = System::new(size);
        let numbers: Vec<Affine> = weights.iter().map(|_| system.number()).collect();
        for (number, weight) in numbers.iter().zip(weights) {
            system.minimise(number, weight);
        }
        system
            .require(&inequality(&numbers).with_effort(form, raise))
            .ok()?;
        let numeric = Numeric::new(&system);
        let solution = solve(context, &numeric)?;
        context.offer(&numeric.programme);
        let unknowns: Vec<Rational> = solution
            .point
            .unknowns
            .iter()
            .map(|&v| round::to_rational(v))
            .collect();
        Some(
            numbers
                .iter()
                .map(|number| number.number_at(&unknowns))
                .collect(),
        )
    })
}

/// A solution in double precision, unless the programme is too costly or seems to have none.
fn solve(context: &Context, numeric: &Numeric) -> Option<Solution> {
    context
        .cost(&numeric.programme, Precision::Double)
        .ok()
        .filter(|&flops| flops <= MAX_FLOPS)?;
    let solution = context.solve_quietly(&numeric.programme, Run::double(1e-11))?;
    let converged = matches!(solution.status, Status::Optimal | Status::Stalled)
        && solution.last.error() < FEASIBLE;
    converged.then_some(solution)
}
