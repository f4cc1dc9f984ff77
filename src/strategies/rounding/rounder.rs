//! From a point in floating point to a choice with short fractions, which meets the constraints on the
//! unknowns exactly.

use super::equations::Solver;
use super::pin::Pinned;
use crate::poly::{Poly, Rational, to_f64};
use crate::strategies::floating::descent::Bounds;
use crate::strategies::floating::objective::Objective;
use crate::strategies::meter::Meter;
use crate::strategies::optima::local::{Candidate, LocalSearch};
use crate::strategies::playable::within;
use num_traits::Signed;

/// For a large model, or once the budget is spent, no tolerance is tried before 10 to the power minus this.
const DIGITS_IN_HASTE: i32 = 9;

/// The margins by which a choice steps inside constraints that it cannot meet exactly.
pub(crate) const MARGINS: [f64; 5] = [1e-13, 1e-11, 1e-9, 1e-6, 1e-3];
/// The finest tolerance is 10 to the power minus this, about the accuracy of a refined optimum.
const MAX_DIGITS: i32 = 13;
/// Unless the model is small, the tolerances are this many digits apart, as each try is costly.
const DIGITS_APART: usize = 4;
/// A point steps inside by this many tolerances, so that rounding several coordinates does not take it out again.
const STEP_INSIDE: f64 = 4.0;
/// A point that must keep a margin is rounded this many times more finely.
const FINER_THAN_MARGIN: f64 = 50.0;
/// Settling one round takes about as much work as this many tests of feasibility.
const TESTS_PER_ROUND: usize = 8;
/// An optimum is on a facet whose value there is at most this share of the size of its terms.
const ON_FACET: f64 = 1e-11;

/// The share of its margin by which a choice is rounded, if a few unknowns must then make up for all the others.
const ROOMY_SHARE: f64 = 1e-4;

pub(crate) struct Rounder<'a> {
    pub objective: &'a Objective<'a>,
    pub meter: &'a Meter,
    solver: Solver<'a>,
}

impl<'a> Rounder<'a> {
    pub fn new(objective: &'a Objective<'a>, meter: &'a Meter) -> Self {
        Self {
            objective,
            meter,
            solver: Solver::new(meter),
        }
    }

    /// Choices near a local optimum, best first. They end at the simplest that keeps its value.
    pub fn choices(&mut self, search: &mut LocalSearch, pinned: &Pinned) -> Vec<Vec<Rational>> {
        let mut choices: Vec<(Candidate, Vec<Rational>)> = Vec::new();
        let stride = if self.objective.is_small() {
            1
        } else {
            DIGITS_APART
        };
        for digits in (1..=MAX_DIGITS).step_by(stride) {
            let is_late = self.meter.is_late();
            if (is_late || self.objective.is_large()) && digits < DIGITS_IN_HASTE {
                continue;
            }
            let tolerance = 10f64.powi(-digits);
            let mut inside = pinned.z.clone();
            search.restore(&mut inside, &pinned.bounds, STEP_INSIDE * tolerance);
            let Some(choice) = self.round(pinned, &inside, tolerance) else {
                continue;
            };
            let measured = search.measure(self.objective.coordinates(&choice));
            let is_last = is_late || measured.reaches(pinned.floor);
            choices.push((measured, choice));
            if is_last {
                break;
            }
        }
        // Pins can leave a matrix no way off the boundary of its cone, where rounding seldom lands.
        let is_short = |(measured, _): &(Candidate, _)| !measured.reaches(pinned.floor);
        if !self.objective.playable.matrices.is_empty() && choices.iter().all(is_short) {
            let inside = MARGINS
                .into_iter()
                .find_map(|margin| self.inside(search, &pinned.z, margin));
            choices.extend(
                inside.map(|choice| (search.measure(self.objective.coordinates(&choice)), choice)),
            );
        }
        choices.dedup_by(|a, b| a.1 == b.1);
        choices.sort_by(|a, b| a.0.best_first(&b.0));
        choices.into_iter().map(|(_, choice)| choice).collect()
    }

    /// A choice near `z` at which each inequality that can holds by about `margin`, apart from the bounds.
    pub fn inside(
        &mut self,
        search: &mut LocalSearch,
        z: &[f64],
        margin: f64,
    ) -> Option<Vec<Rational>> {
        let bounds = search.discrete_bounds(z);
        self.restored(search, z, bounds, margin, margin / FINER_THAN_MARGIN)
    }

    /// A choice near `z` that keeps this margin from the bounds too, so that every continuous unknown can move.
    pub fn with_room(
        &mut self,
        search: &mut LocalSearch,
        z: &[f64],
        margin: f64,
    ) -> Option<Vec<Rational>> {
        let mut bounds = search.discrete_bounds(z);
        for (low, high) in bounds.low.iter_mut().zip(&mut bounds.high) {
            let room = margin.min((*high - *low) / 2.0);
            (*low, *high) = (*low + room, *high - room);
        }
        self.restored(search, z, bounds, margin, ROOMY_SHARE * margin)
    }

    /// A choice within `tolerance` of a point near `z` and within the bounds, where each inequality holds by `margin`.
    fn restored(
        &mut self,
        search: &mut LocalSearch,
        z: &[f64],
        bounds: Bounds,
        margin: f64,
        tolerance: f64,
    ) -> Option<Vec<Rational>> {
        let mut point = Pinned {
            z: z.to_vec(),
            exact: vec![None; z.len()],
            bounds,
            floor: f64::NEG_INFINITY,
        };
        search.restore(&mut point.z, &point.bounds, margin);
        self.round(&point, &point.z, tolerance)
    }

    /// A choice within about `tolerance` of the optimum, or else of the point `inside`.
    fn round(&mut self, pinned: &Pinned, inside: &[f64], tolerance: f64) -> Option<Vec<Rational>> {
        let playable = self.objective.playable;
        let parameters = self.settle(pinned, inside, 0, &[], tolerance)?;
        let mut choice = parameters.clone();
        for round in (1..=playable.rounds).take_while(|_| playable.controls() > 0) {
            let point = self.settle(pinned, inside, round, &parameters, tolerance)?;
            choice.extend(point.into_iter().skip(parameters.len()));
        }
        Some(choice)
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
        let (objective, playable) = (self.objective, self.objective.playable);
        self.meter
            .spend(TESTS_PER_ROUND * playable.admission_work())?;
        let span = playable.span(round);
        let value = |i: usize| to_f64(&objective.axis(i).value(pinned.z[i]));
        let approximate: Vec<_> = span.clone().map(value).collect();
        let rounded = |z: &[f64]| -> Vec<Rational> {
            let value = |i: usize| {
                let simplest = || objective.axis(i).simplest(z[i], tolerance);
                pinned.exact[i].clone().unwrap_or_else(simplest)
            };
            let values = span.clone().map(value);
            known.iter().cloned().chain(values).collect()
        };
        if let Some(snap) = playable.snap.filter(|_| round > 0) {
            let point = [known, &(snap.apply)(&approximate, tolerance)?].concat();
            return (point.len() == playable.unknowns.len() && playable.admits(&point))
                .then_some(point);
        }
        let nearest = rounded(&pinned.z);
        let is_pinned = |v: usize| pinned.exact[span.start + v - known.len()].is_some();
        let movable = self.movable(&nearest, known.len(), is_pinned);
        let inequalities = || within(&playable.inequalities, nearest.len());
        let floats: Vec<_> = known.iter().map(to_f64).chain(approximate).collect();
        let is_facet = |g: &&Poly| {
            let terms = g.terms().map(|(m, c)| Poly::term(m.clone(), c.clone()));
            let size = || terms.map(|t| t.estimate(&floats).abs()).sum::<f64>();
            g.degree() == 1 && g.estimate(&floats).abs() <= ON_FACET * size()
        };
        let is_violated = |g: &&Poly| g.evaluate(&nearest).is_negative();
        // Stay on the facets that the optimum is on; or round; or step inside first; or, where there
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
    pub fn movable(
        &self,
        point: &[Rational],
        first: usize,
        is_pinned: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let axes = &self.objective.axes;
        let continuous = (first..point.len()).filter(|&v| axes[v].values.is_empty());
        let mut movable: Vec<_> = continuous.collect();
        movable.sort_by_key(|&v| (axes[v].is_bound(&point[v]), is_pinned(v)));
        movable
    }

    /// `point`, moved onto the equalities on the unknowns and these further ones, if it is then feasible.
    pub fn solved<'p>(
        &mut self,
        mut point: Vec<Rational>,
        further: impl IntoIterator<Item = &'p Poly>,
        movable: &[usize],
    ) -> Option<Vec<Rational>> {
        let playable = self.objective.playable;
        let mut equations: Vec<_> = within(&playable.equalities, point.len()).cloned().collect();
        equations.extend(further.into_iter().cloned());
        self.solver.solve(&equations, movable, &mut point)?;
        playable.admits(&point).then_some(point)
    }
}
