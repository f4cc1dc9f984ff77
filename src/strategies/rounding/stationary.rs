//! The exact optimum of a total that is quadratic on an active set that is linear, as in linear-quadratic
//! control with constraints and kinks.
//!
//! Its coordinates are rational, but their denominators soon outgrow what floats can identify. They solve
//! the linear equations of Karush, Kuhn and Tucker.

use super::active::{ActiveSet, Symbolic};
use crate::poly::linear::{Echelon, Pivot, Vector, add_entry};
use crate::poly::{Poly, Rational, bits, int};
use crate::strategies::floating::objective::Objective;
use crate::strategies::meter::{Meter, fraction_work};

/// The largest problems that are solved this way. A total with more terms couples too many unknowns.
const MAX_FREE: usize = 128;
const MAX_ROUNDS: usize = 300;
const MAX_TERMS: usize = 500;
const MAX_WORK: usize = 2_000_000_000;

/// The stationary point in the entries of `near` that are free. It need not be feasible.
pub(crate) fn solve(
    objective: &Objective,
    active: &ActiveSet,
    near: &[Rational],
    meter: &Meter,
) -> Option<Vec<Rational>> {
    let free: Vec<_> = (0..near.len())
        .filter(|&i| objective.is_free(near, i))
        .collect();
    if !(1..=MAX_FREE).contains(&free.len()) || objective.rounds > MAX_ROUNDS {
        return None;
    }
    let limit = meter.work() + MAX_WORK;
    let symbolic = Symbolic {
        objective,
        active,
        max_degree: 2,
        meter,
    };
    let (mut total, mut weight) = (Poly::default(), int(1));
    let (mut state, mut equations) = (Vec::new(), Vec::new());
    for round in 0..=objective.rounds {
        let outcome = symbolic.play(round, &state, near, &free)?;
        total.add_scaled(&symbolic.reward(round, &outcome)?, &weight);
        for equation in outcome.equations {
            equations.push(equation.filter(|e| e.degree() <= 1)?);
        }
        if total.terms().len() > MAX_TERMS || meter.work() > limit || meter.is_late() {
            return None;
        }
        if let Some(discount) = objective.playable.discount.as_ref().filter(|_| round > 0) {
            weight *= discount;
        }
        state = outcome.next;
    }

    // The keys are the free entries, and then a multiplier for each independent equation.
    let mut echelon = Echelon::new(Pivot::Last);
    let mut insert = |(row, constant): (Vector<usize>, Vector<usize>)| {
        let length = row.values().map(bits).max().unwrap_or(0);
        meter.add(row.len() * echelon.pivots().len() * fraction_work(length));
        (meter.work() <= limit && !meter.is_late()).then(|| echelon.insert(row, constant))
    };
    let mut slopes: Vec<_> = (0..free.len())
        .map(|v| linear(&total.derivative(v)))
        .collect();
    for (multiplier, equation) in (free.len()..).zip(&equations) {
        match insert(linear(equation))? {
            Some(contradiction) if !contradiction.is_empty() => return None,
            Some(_) => {}
            None => {
                for (v, coefficient) in linear(equation).0 {
                    add_entry(&mut slopes[v].0, multiplier, coefficient);
                }
            }
        }
    }
    for slope in slopes {
        insert(slope)?;
    }
    // Where the optimum is not unique, what the equations leave open stays as it was.
    let open = (0..free.len()).filter(|v| echelon.pivots().all(|pivot| pivot != v));
    let mut given = Vector::new();
    open.for_each(|v| add_entry(&mut given, v, near[free[v]].clone()));
    let solution = echelon.solve(given);
    let mut choice = near.to_vec();
    for (v, &i) in free.iter().enumerate() {
        choice[i] = solution.get(&v).cloned().unwrap_or_default();
    }
    Some(choice)
}

/// The row and the right-hand side that say that a linear polynomial is 0.
fn linear(poly: &Poly) -> (Vector<usize>, Vector<usize>) {
    let (mut row, mut constant) = (Vector::new(), Vector::new());
    for (monomial, coefficient) in poly.terms() {
        match monomial.factors().next() {
            Some(v) => add_entry(&mut row, v, coefficient.clone()),
            None => add_entry(&mut constant, 0, -coefficient),
        }
    }
    (row, constant)
}
