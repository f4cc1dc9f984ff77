//! Strategies that play the same simple controls in every round.
//!
//! One of them can be best by a margin, such as 2⁻¹⁰⁰, that no search in floating point sees.

use super::climb::Climber;
use super::landscape::Landscape;
use super::{Strategy, exact};
use crate::poly::Rational;

/// The most controls that are listed.
const MAX_LISTED: usize = 2500;
/// The most rounds, over all strategies, that are run in exact arithmetic.
const MAX_EXACT_ROUNDS: usize = 4000;

/// The best of `found` and the constant strategies with the same parameters.
pub(super) fn improve(landscape: &Landscape, found: Option<Strategy>) -> Option<Strategy> {
    let model = landscape.model;
    if model.controls.is_empty() || landscape.is_late() {
        return found;
    }
    let mut climber = Climber::new(landscape);
    let (parameters, played, floor) = match &found {
        Some(found) => {
            let z = landscape.coordinates(&found.parameters, &found.controls);
            let floor = climber.measure(z.clone()).value - 1e-10 * climber.size(&z);
            let played = [0, landscape.rounds / 2].map(|round| found.controls[round].clone());
            (found.parameters.clone(), played.to_vec(), floor)
        }
        None => {
            let middles = landscape.span(0).map(|i| landscape.axis(i).middle());
            (middles.collect(), Vec::new(), f64::NEG_INFINITY)
        }
    };
    let mut rivals = Vec::new();
    for controls in grid(landscape).into_iter().chain(played) {
        if climber.work < 100_000_000
            && exact::is_feasible(model, &[&parameters[..], &controls].concat())
        {
            let mut z = landscape.coordinates(&parameters, std::slice::from_ref(&controls));
            z.extend(z[landscape.span(1)].repeat(landscape.rounds - 1));
            rivals.push((climber.measure(z).value, controls));
        }
    }
    rivals.retain(|(value, _)| *value >= floor);
    rivals.sort_by(|a, b| b.0.total_cmp(&a.0));
    rivals.truncate((MAX_EXACT_ROUNDS / landscape.rounds).clamp(1, 40));
    rivals
        .into_iter()
        .take_while(|_| !landscape.is_late())
        .filter_map(|(_, controls)| {
            Strategy::run(model, parameters.clone(), vec![controls; landscape.rounds])
        })
        .fold(found, Strategy::better)
}

/// Controls that are each at a landmark of their axis, those with the fewest away from the first
/// landmark first.
fn grid(landscape: &Landscape) -> Vec<Vec<Rational>> {
    let landmarks: Vec<_> = landscape
        .span(1)
        .map(|i| landscape.axis(i).landmarks())
        .collect();
    // Each point, and the first control that may still be changed in it.
    let origin: Vec<_> = landmarks.iter().map(|values| values[0].clone()).collect();
    let mut points = vec![(origin, 0)];
    let mut next = 0;
    while let Some((point, first)) = points.get(next).cloned() {
        for (i, values) in landmarks.iter().enumerate().skip(first) {
            for value in values[1..].iter().take(MAX_LISTED - points.len()) {
                let mut changed = point.clone();
                changed[i] = value.clone();
                points.push((changed, i + 1));
            }
        }
        next += 1;
    }
    points.into_iter().map(|(point, _)| point).collect()
}
