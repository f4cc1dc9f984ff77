//! The exact summit of a total that is quadratic, as in linear-quadratic control.
//!
//! Its coordinates are rational, but their denominators soon outgrow what floats can identify.

use super::Strategy;
use super::equations::Solver;
use super::landscape::Landscape;
use crate::poly::{Monomial, Poly};

/// The largest problems that are solved this way.
const MAX_FREE: usize = 30;
const MAX_ROUNDS: usize = 100;

/// The stationary point in the coordinates of `near` that are not at a bound, if the total is
/// quadratic in those and the point is feasible.
pub(super) fn solve(landscape: &Landscape, near: &Strategy) -> Option<Strategy> {
    let mut point = [near.parameters.clone(), near.controls.concat()].concat();
    let is_free =
        |&i: &usize| landscape.axis(i).values.is_empty() && !landscape.axis(i).is_bound(&point[i]);
    let free: Vec<_> = (0..point.len()).filter(is_free).collect();
    let is_large = landscape.rounds > MAX_ROUNDS || near.is_long();
    if !(1..=MAX_FREE).contains(&free.len()) || is_large || landscape.is_late() {
        return None;
    }
    let mut coordinates: Vec<_> = point.iter().cloned().map(Poly::constant).collect();
    for (v, &i) in free.iter().enumerate() {
        coordinates[i] = Poly::variable(v);
    }
    let total = total(landscape, &coordinates)?;
    let slopes: Vec<_> = (0..free.len()).map(|v| total.derivative(v)).collect();
    let mut values: Vec<_> = free.iter().map(|&i| point[i].clone()).collect();
    Solver::default().solve(&slopes, &Vec::from_iter(0..free.len()), &mut values)?;
    for (i, value) in free.into_iter().zip(values) {
        point[i] = value;
    }
    let controls = (1..=near.controls.len()).map(|round| point[landscape.span(round)].to_vec());
    Strategy::run(
        landscape.model,
        point[landscape.span(0)].to_vec(),
        controls.collect(),
    )
}

/// The total, with these polynomials for the coordinates, unless its degree may be above 2.
fn total(landscape: &Landscape, coordinates: &[Poly]) -> Option<Poly> {
    let model = landscape.model;
    let compose = |poly: &Poly, images: &[Poly]| {
        let degree = |monomial: &Monomial| {
            monomial
                .factors()
                .map(|v| images[v].degree())
                .sum::<usize>()
        };
        let is_quadratic = poly.terms().all(|(monomial, _)| degree(monomial) <= 2);
        is_quadratic.then(|| poly.substitute(|v| images.get(v)))
    };
    let parameters = &coordinates[landscape.span(0)];
    let mut state: Vec<_> = model
        .start
        .iter()
        .map(|s| compose(s, parameters))
        .collect::<Option<_>>()?;
    let mut total = Poly::default();
    for round in 1..=landscape.rounds {
        let images = [parameters, &coordinates[landscape.span(round)], &state].concat();
        total += &compose(&model.reward(round), &images)?;
        if round < landscape.rounds {
            let next = model
                .phase(round)
                .next
                .iter()
                .map(|next| compose(next, &images));
            state = next.collect::<Option<_>>()?;
        }
    }
    Some(total)
}
