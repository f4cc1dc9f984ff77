//! Strategies that play the same simple controls in every round.
//!
//! One of them can be best by a margin, such as 2⁻¹⁰⁰, that no search in floating point sees.

use crate::poly::Rational;
use crate::strategies::floating::objective::Objective;
use crate::strategies::optima::local::LocalSearch;

/// The most controls that are listed.
const MAX_LISTED: usize = 2500;
/// The operations after which no more are tried.
const MAX_WORK: usize = 100_000_000;
/// The most rounds, over all strategies, that are run in exact arithmetic.
const MAX_EXACT_ROUNDS: usize = 4000;
/// The most strategies that are run in exact arithmetic, however short the run.
const MAX_RIVALS: usize = 40;
/// A total within this share of the best is a tie, as far as floats can tell.
const TIE: f64 = 1e-10;
/// Testing a simple point takes this many times less work than testing a rounded one.
const SIMPLER: usize = 10;

/// The constant choices with the parameters of `found` that may be as good as it, best first.
pub(crate) fn rivals(search: &mut LocalSearch, found: Option<&[Rational]>) -> Vec<Vec<Rational>> {
    let (objective, playable) = (search.objective, search.objective.playable);
    let (parameters, played, floor) = match found {
        Some(_) if playable.controls() == 0 => return Vec::new(),
        Some(found) => {
            let z = objective.coordinates(found);
            let floor = search.measure(z.clone()).value - TIE * search.size(&z);
            let played =
                [1, playable.rounds / 2 + 1].map(|round| found[playable.span(round)].to_vec());
            (found[playable.span(0)].to_vec(), played.to_vec(), floor)
        }
        None => {
            let middles = playable.span(0).map(|i| objective.axis(i).middle());
            (middles.collect(), Vec::new(), f64::NEG_INFINITY)
        }
    };
    let limit = search.meter.work() + MAX_WORK;
    let mut rivals = Vec::new();
    for controls in grid(objective).into_iter().chain(played) {
        if search.meter.work() > limit || search.meter.is_late() {
            break;
        }
        let point = [&parameters[..], &controls].concat();
        search.meter.add(playable.admission_work() / SIMPLER);
        if playable.admits(&point) {
            let mut z = objective.coordinates(&point);
            z.extend(z[playable.span(1)].repeat(playable.rounds - 1));
            let measured = search.measure(z);
            rivals.extend(measured.reaches(floor).then_some((measured.value, point)));
        }
    }
    rivals.sort_by(|a, b| b.0.total_cmp(&a.0));
    rivals.truncate((MAX_EXACT_ROUNDS / playable.rounds).clamp(1, MAX_RIVALS));
    let choices = rivals
        .into_iter()
        .map(|(_, point)| repeated(objective, point));
    choices
        .filter(|choice| Some(&choice[..]) != found)
        .collect()
}

/// A choice at the smallest landmarks that meet the constraints on the unknowns, which is quick to run.
pub(crate) fn plainest(objective: &Objective) -> Option<Vec<Rational>> {
    let playable = objective.playable;
    let smallest = |i: usize| objective.axis(i).landmarks().swap_remove(0);
    let parameters: Vec<_> = playable.span(0).map(smallest).collect();
    let points = grid(objective)
        .into_iter()
        .map(|controls| [parameters.clone(), controls].concat());
    let mut points = points.take(MAX_WORK / playable.admission_work().max(1));
    Some(repeated(
        objective,
        points.find(|point| playable.admits(point))?,
    ))
}

/// The choice that goes on from its first round with the same controls.
fn repeated(objective: &Objective, mut choice: Vec<Rational>) -> Vec<Rational> {
    for _ in 1..objective.rounds {
        choice.extend_from_within(objective.playable.span(1));
    }
    choice
}

/// Controls that are each at a landmark of their axis, those with the fewest away from the first
/// landmark first.
fn grid(objective: &Objective) -> Vec<Vec<Rational>> {
    let controls = objective.playable.span(1);
    let landmarks: Vec<_> = controls.map(|i| objective.axis(i).landmarks()).collect();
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
