//! Reads the dual solution as a distribution over runs: its atoms are strategies, and its spread shows
//! where to cut.

use super::attempt::Attempt;
use crate::poly::{Poly, Rational, dyadic, simplest_between, to_f64};
use crate::problem::Model;
use crate::rules::Setting;
use crate::sos::Obligation;
use crate::strategies::Guess;
use faer::{Mat, Side};

/// An eigenvalue of the moment matrix below this is the solver's noise.
const MOMENT_NOISE: f64 = 1e-5;
/// A variance below this, relative to the squared range, is no reason to cut.
const LEAST_VARIANCE: f64 = 1e-6;
/// A suggested cut keeps the symmetries, so it is preferred unless a coordinate has this many times its
/// relative variance.
const CUT_PREFERENCE: f64 = 100.0;

/// The distribution at one inequality.
pub struct Distribution<'a> {
    pub attempt: &'a Attempt<'a>,
    pub obligation: &'a Obligation,
}

impl Distribution<'_> {
    fn total(&self, poly: &Poly) -> Option<f64> {
        let identities = self.obligation.identities();
        identities.map(|i| self.attempt.moment(i, poly)).sum()
    }

    /// The share of the runs that come here.
    pub fn mass(&self) -> Option<f64> {
        self.total(&Poly::integer(1))
    }

    fn mean(&self, poly: &Poly) -> Option<f64> {
        Some(self.total(poly)? / self.mass()?).filter(|mean| mean.is_finite())
    }

    /// The mean and the variance. Where squares have too high a degree, the variance is taken as 1.
    pub fn spread(&self, poly: &Poly) -> Option<(f64, f64)> {
        let mean = self.mean(poly)?;
        let variance = self
            .mean(&poly.pow(2))
            .map_or(1.0, |square| square - mean * mean);
        Some((mean, variance))
    }

    /// The points of a distribution whose atoms are affinely independent.
    ///
    /// With M the matrix of moments of `(1, x)`, and M_ℓ the same weighted by a generic linear form, each
    /// eigenvector of the pencil is a polynomial p that vanishes at all atoms but one: `⟨x·p²⟩/⟨p²⟩`.
    fn atoms(&self, coordinates: &[Poly]) -> Option<Vec<Vec<f64>>> {
        let basis: Vec<Poly> = [&[Poly::integer(1)], coordinates].concat();
        let weighted = |weight: &Poly| {
            let entries: Option<Vec<f64>> = basis
                .iter()
                .flat_map(|y| basis.iter().map(move |z| self.mean(&(y * z * weight))))
                .collect();
            entries.map(|entries| {
                Mat::from_fn(basis.len(), basis.len(), |i, j| {
                    entries[i * basis.len() + j]
                })
            })
        };
        let plain = weighted(&basis[0])?.self_adjoint_eigen(Side::Lower).ok()?;
        let range: Vec<usize> = (0..basis.len())
            .filter(|&i| plain.S()[i] > MOMENT_NOISE)
            .collect();
        let whiten = Mat::from_fn(basis.len(), range.len(), |i, j| {
            plain.U()[(i, range[j])] / plain.S()[range[j]].sqrt()
        });
        let operators: Vec<Mat<f64>> = coordinates
            .iter()
            .map(|x| Some(whiten.transpose() * weighted(x)? * &whiten))
            .collect::<Option<_>>()?;
        let generic = Mat::from_fn(range.len(), range.len(), |i, j| {
            operators
                .iter()
                .zip(1..)
                .map(|(operator, k)| f64::from(k).sin() * operator[(i, j)])
                .sum::<f64>()
        });
        let pencil = generic.self_adjoint_eigen(Side::Lower).ok()?;
        let atom = |k: usize| {
            operators
                .iter()
                .map(|x| pencil.U().col(k).transpose() * x * pencil.U().col(k))
                .collect()
        };
        Some((0..range.len()).map(atom).collect())
    }
}

/// The middle and the half-width of a variable's extent.
fn middle(model: &Model, variable: usize) -> (f64, f64) {
    let (low, high) = model
        .unknowns()
        .nth(variable)
        .map_or((-1.0, 1.0), |x| (to_f64(&x.extent.0), to_f64(&x.extent.1)));
    (
        (low + high) / 2.0,
        if high > low { (high - low) / 2.0 } else { 1.0 },
    )
}

/// Starting points for a local search: the atoms of the parameters, with the mean controls of each round.
pub fn guesses(attempt: &Attempt, setting: &Setting, rounds: usize) -> Vec<Guess> {
    let model = setting.model;
    let obligations = &attempt.relaxation.rounds;
    let at = |round: usize| Distribution {
        attempt,
        obligation: &obligations[round.min(obligations.len() - 1)],
    };
    let mean = |round: usize, v: usize| {
        // The direct relaxation has one inequality, in which each round has controls of its own.
        let shift = if obligations.len() < rounds && v >= model.parameters.len() {
            round * (model.controls.len() - setting.model.ending.derived.len())
        } else {
            0
        };
        at(round)
            .mean(&Poly::variable(v + shift))
            .unwrap_or_else(|| middle(model, v).0)
    };
    let played = if model.controls.is_empty() { 0 } else { rounds };
    let controls: Vec<Vec<f64>> = (0..played)
        .map(|round| model.control_indices().map(|v| mean(round, v)).collect())
        .collect();
    let centre = Guess {
        parameters: model.parameter_indices().map(|v| mean(0, v)).collect(),
        controls,
    };

    let first_controls = model.control_indices().filter(|_| rounds == 1);
    let free: Vec<usize> = setting
        .active_parameters()
        .into_iter()
        .chain(first_controls)
        .collect();
    let exact = |x: f64| Rational::from_float(x).unwrap_or_default();
    let normalised = |&v: &usize| {
        let (middle, half) = middle(model, v);
        (Poly::variable(v) - Poly::constant(exact(middle))).scaled(&exact(1.0 / half))
    };
    let guess = |atom: Vec<f64>| {
        let mut guess = Guess {
            parameters: centre.parameters.clone(),
            controls: centre.controls.clone(),
        };
        for (&v, y) in free.iter().zip(atom) {
            let (middle, half) = middle(model, v);
            *v.checked_sub(model.parameters.len())
                .map_or_else(|| &mut guess.parameters[v], |i| &mut guess.controls[0][i]) =
                middle + half * y;
        }
        guess
    };
    let atoms = at(0).atoms(&free.iter().map(normalised).collect::<Vec<Poly>>());
    let mut guesses: Vec<Guess> = atoms.into_iter().flatten().map(guess).collect();
    guesses.push(centre);
    guesses
}

/// A polynomial in the parameters whose sign divides the distribution, unless that is concentrated.
pub fn cut(attempt: &Attempt, setting: &Setting, suggested: &[Poly]) -> Option<Poly> {
    let model = setting.model;
    let first = Distribution {
        attempt,
        obligation: attempt.relaxation.rounds.first()?,
    };
    let coordinates: Vec<Poly> = setting
        .active_parameters()
        .into_iter()
        .map(Poly::variable)
        .collect();
    let half_widths: Vec<f64> = model
        .parameter_indices()
        .map(|v| middle(model, v).1)
        .collect();
    let score = |(poly, preference): (&'_ Poly, f64)| {
        let (mean, variance) = first.spread(poly)?;
        // For a linear form, this is the variance along a unit vector, with each range scaled to [-1, 1].
        let varying = poly.terms().filter(|(m, _)| m.degree() > 0);
        let sizes = varying.map(|(m, c)| Poly::term(m.clone(), c.clone()).estimate(&half_widths));
        let relative = variance / sizes.map(|size| size * size).sum::<f64>();
        (relative > LEAST_VARIANCE)
            .then(|| (relative * preference, poly.clone(), mean, variance.sqrt()))
    };
    let candidates = suggested
        .iter()
        .map(|p| (p, CUT_PREFERENCE))
        .chain(coordinates.iter().map(|p| (p, 1.0)));
    let (_, poly, mean, deviation) = candidates
        .filter_map(score)
        .max_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(poly - Poly::constant(level_near(mean, deviation)))
}

/// A simple fraction near the mean of a distribution, at which to cut it.
pub fn level_near(mean: f64, deviation: f64) -> Rational {
    let bits = 16 - deviation.log2() as i32;
    let [low, high] = [-0.25, 0.25].map(|side| dyadic(mean + side * deviation, bits));
    simplest_between(&low, &high)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prove::{Options, context::Context};
    use crate::rounding::Numeric;
    use crate::rules::direct;
    use crate::{Builder, Domain};

    #[test]
    fn two_optima_are_told_apart_from_their_mean() {
        let problem = Builder::new()
            .parameter("x", Domain::range(0, 4))
            .parameter("y", Domain::range(-1, 1))
            .last_reward("-((x - 1)^2 + (y - 1/2)^2) * ((x - 3)^2 + y^2)")
            .stated(Some(1))
            .unwrap();
        let options = Options::default();
        let context = Context::new(&problem, &options, Default::default(), &|_| {});
        let setting = context.setting(Vec::new());
        let relaxation = direct(&setting, 1, 0).unwrap();
        let system = &relaxation.system;
        let attempt = Attempt::solve(
            &context,
            &relaxation,
            system,
            Numeric::new(system),
            Default::default(),
        )
        .unwrap();
        let guesses = guesses(&attempt, &setting, 1);
        for (x, y) in [(1.0, 0.5), (3.0, 0.0)] {
            let distance = |guess: &Guess| (guess.parameters[0] - x).hypot(guess.parameters[1] - y);
            assert!(
                guesses.iter().any(|guess| distance(guess) < 1e-3),
                "{guesses:?}"
            );
        }
    }
}
