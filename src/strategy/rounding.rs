//! From a point in floating point to an exactly feasible one with short fractions.

use super::climb::Climber;
use super::equations::Solver;
use super::landscape::Landscape;
use super::pin::Pinned;
use super::{Strategy, exact};
use crate::poly::{Poly, Rational, power_of_two, to_f64};
use num_traits::Signed;

/// A coordinate of the state with more bits than this is steered to a shorter value.
const LONG_BITS: u64 = 400;

/// The parameters and then each round's controls, as in a [`Strategy`].
pub(super) type Choice = (Vec<Rational>, Vec<Vec<Rational>>);

/// Feasible choices near a summit, best first. They end at the simplest that keeps its value.
pub(super) fn choices(landscape: &Landscape, pinned: &Pinned) -> Vec<Choice> {
    let mut rounder = Rounder::new(landscape);
    let mut choices: Vec<(f64, Choice)> = Vec::new();
    let stride = if landscape.is_small() { 1 } else { 4 };
    for exponent in (1..=13).step_by(stride) {
        if landscape.is_late() && !choices.is_empty() {
            break;
        }
        let Some(choice) = rounder.realise(pinned, 10f64.powi(-exponent)) else {
            continue;
        };
        let z = landscape.coordinates(&choice.0, &choice.1);
        let value = rounder.climber.measure(z).value;
        choices.push((value, choice));
        if value >= pinned.floor {
            break;
        }
    }
    choices.dedup_by(|a, b| a.1 == b.1);
    choices.sort_by(|a, b| b.0.total_cmp(&a.0));
    choices.into_iter().map(|(_, choice)| choice).collect()
}

/// Runs the best choice. If its value is too long, that of a coarser one may not be.
pub(super) fn run(landscape: &Landscape, choices: Vec<Choice>) -> Option<Strategy> {
    let mut rounder = Rounder::new(landscape);
    let last = choices.len().checked_sub(1)?;
    let is_tried = |&(i, _): &(usize, Choice)| {
        i == 0 || ([last / 2, last].contains(&i) && !landscape.is_late())
    };
    let mut tried = choices.into_iter().enumerate().filter(is_tried);
    tried.find_map(|(_, (parameters, mut controls))| {
        rounder.steer(&parameters, &mut controls);
        Strategy::run(landscape.model, parameters, controls)
    })
}

struct Rounder<'a> {
    landscape: &'a Landscape<'a>,
    climber: Climber<'a>,
    solver: Solver,
}

impl<'a> Rounder<'a> {
    fn new(landscape: &'a Landscape<'a>) -> Self {
        Self {
            landscape,
            climber: Climber::new(landscape),
            solver: Solver::default(),
        }
    }

    /// A feasible choice within about `tolerance` of the summit.
    fn realise(&mut self, pinned: &Pinned, tolerance: f64) -> Option<Choice> {
        let landscape = self.landscape;
        let mut inside = pinned.z.clone();
        self.climber
            .restore(&mut inside, &pinned.bounds, 4.0 * tolerance);
        let parameters = self.settle(pinned, &inside, 0, &[], tolerance)?;
        let rounds = if landscape.model.controls.is_empty() {
            0
        } else {
            landscape.rounds
        };
        let controls = (1..=rounds).map(|round| {
            let point = self.settle(pinned, &inside, round, &parameters, tolerance)?;
            Some(point[parameters.len()..].to_vec())
        });
        let controls = controls.collect::<Option<_>>()?;
        Some((parameters, controls))
    }

    /// `known` followed by feasible values for the parameters, if `round` is 0, or its controls.
    fn settle(
        &mut self,
        pinned: &Pinned,
        inside: &[f64],
        round: usize,
        known: &[Rational],
        tolerance: f64,
    ) -> Option<Vec<Rational>> {
        let (landscape, model) = (self.landscape, self.landscape.model);
        let span = landscape.span(round);
        let approximate: Vec<_> = span
            .clone()
            .map(|i| to_f64(&landscape.axis(i).value(pinned.z[i])))
            .collect();
        let rounded = |z: &[f64]| -> Vec<Rational> {
            let value = |i: usize| {
                let simplest = || landscape.axis(i).simplest(z[i], tolerance);
                pinned.exact[i].clone().unwrap_or_else(simplest)
            };
            known
                .iter()
                .cloned()
                .chain(span.clone().map(value))
                .collect()
        };
        if let Some(snap) = model.snap.filter(|_| round > 0) {
            let point = [known, &snap(&approximate, tolerance)?].concat();
            return exact::is_feasible(model, &point).then_some(point);
        }
        let nearest = rounded(&pinned.z);
        let is_pinned = |v: usize| pinned.exact[span.start + v - known.len()].is_some();
        let movable = self.movable(&nearest, known.len(), is_pinned);
        let inequalities = || exact::within(&model.inequalities, nearest.len());
        let floats: Vec<_> = known.iter().map(to_f64).chain(approximate).collect();
        let is_facet = |g: &&Poly| {
            let size: f64 = g
                .terms()
                .map(|(m, c)| Poly::term(m.clone(), c.clone()).estimate(&floats).abs())
                .sum();
            g.degree() == 1 && g.estimate(&floats).abs() <= 1e-11 * size
        };
        let is_violated = |g: &&Poly| g.evaluate(&nearest).is_negative();
        // Stay on the facets that the summit is on; or round; or step inside first; or, where there
        // is no inside, move onto the boundary.
        self.solved(nearest.clone(), inequalities().filter(is_facet), &movable)
            .or_else(|| self.solved(nearest.clone(), [], &movable))
            .or_else(|| self.solved(rounded(inside), [], &movable))
            .or_else(|| {
                self.solved(
                    nearest.clone(),
                    inequalities().filter(is_violated),
                    &movable,
                )
            })
    }

    /// The continuous variables of `point` from `first` on, those with room to move first.
    fn movable(
        &self,
        point: &[Rational],
        first: usize,
        is_pinned: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let axes = &self.landscape.axes;
        let mut movable: Vec<_> = (first..point.len())
            .filter(|&v| axes[v].values.is_empty())
            .collect();
        movable.sort_by_key(|&v| (axes[v].is_bound(&point[v]), is_pinned(v)));
        movable
    }

    /// `point`, moved onto the model's equalities and these further ones, if it is then feasible.
    fn solved<'p>(
        &mut self,
        mut point: Vec<Rational>,
        further: impl IntoIterator<Item = &'p Poly>,
        movable: &[usize],
    ) -> Option<Vec<Rational>> {
        let model = self.landscape.model;
        let mut equations: Vec<_> = exact::within(&model.equalities, point.len())
            .cloned()
            .collect();
        equations.extend(further.into_iter().cloned());
        self.solver.solve(&equations, movable, &mut point)?;
        exact::is_feasible(model, &point).then_some(point)
    }

    /// Adjusts controls in their last digits so that the state stays short. Under nonlinear dynamics
    /// its length would otherwise double in each round.
    fn steer(&mut self, parameters: &[Rational], controls: &mut [Vec<Rational>]) {
        let model = self.landscape.model;
        let is_state = |v: usize| model.state_indices().contains(&v);
        let mut dynamics = model.phases.iter().flat_map(|phase| &phase.next);
        if dynamics.all(|next| next.degree_in(is_state) <= 1) {
            return;
        }
        let bits = |x: &Rational| x.numer().bits().max(x.denom().bits());
        let mut state: Vec<_> = model.start.iter().map(|s| s.evaluate(parameters)).collect();
        for (index, controls) in controls.iter_mut().enumerate() {
            let constants: Vec<_> = state.iter().cloned().map(Poly::constant).collect();
            let dynamics = model.phase(index + 1).next.iter();
            let next: Vec<_> = dynamics
                .map(|next| model.at_state(next, &constants))
                .collect();
            let mut point = [parameters, controls].concat();
            let movable = self.movable(&point, parameters.len(), |_| false);
            let mut targets = Vec::new();
            for coordinate in &next {
                if bits(&coordinate.evaluate(&point)) <= LONG_BITS {
                    continue;
                }
                // A control on the boundary needs a little room first.
                let steered = [None, Some(-40)].into_iter().find_map(|room| {
                    let mut start = point.clone();
                    for &v in movable.iter().filter(|_| room.is_some()) {
                        let inward = self.landscape.axes[v].middle() - &start[v];
                        start[v] += short(&(inward * power_of_two(room?)));
                    }
                    let target = coordinate - Poly::constant(short(&coordinate.evaluate(&start)));
                    let point = self.solved(start, targets.iter().chain([&target]), &movable)?;
                    Some((point, target))
                });
                if let Some((steered, target)) = steered {
                    point = steered;
                    targets.push(target);
                }
            }
            controls.clone_from_slice(&point[parameters.len()..]);
            state = next.iter().map(|next| next.evaluate(&point)).collect();
            if state.iter().any(|x| bits(x) > 20 * LONG_BITS) {
                return;
            }
        }
    }
}

/// The nearest float, as a fraction.
fn short(x: &Rational) -> Rational {
    Rational::from_float(to_f64(x)).unwrap_or_default()
}
