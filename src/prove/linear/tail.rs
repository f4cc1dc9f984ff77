//! How the totals of a network go on as the rounds do.

use super::cell::Cell;
use super::form::{Form, Shown};
use super::network::{Affine, Network};
use crate::poly::{Poly, Rational, dyadic, int, simplest_near, to_f64};
use num_traits::{Signed, Zero};

/// The most multiplications of one value iteration. They take about a tenth of a second.
const ITERATION_WORK: usize = 50_000_000;
/// The most steps of one.
const MAX_STEPS: usize = 200_000;
/// It has converged once no value moves by more than this share of the greatest.
const CONVERGED: f64 = 1e-15;
/// The steps in which the slowest decay of the mass is measured.
const DECAY_STEPS: usize = 400;
/// The proved rate gives up between these shares of that decay's distance from 1.
const RATE_LOSS: (f64, f64) = (0.1, 0.4);
/// A slower decay than this counts as none.
const SLOWEST_DECAY: f64 = 1e-7;
/// The binary places of a weight, which is at least 1.
const WEIGHT_BITS: i32 = 6;

pub enum Tail {
    /// There is a last round.
    Finite,
    /// All mass is discounted, leaves, or settles where it earns no more. The bound is `ν + C·γ^N`.
    Decaying(Decay),
    /// No round earns on average, but mass may linger. The bound is a constant.
    Flat,
    /// All mass stays, undiscounted. The bound is `ν·N + C`.
    Growing,
}

/// Weights w of the situations, whose total over the mass falls by a factor γ in each round.
pub struct Decay {
    /// γ.
    pub rate: Rational,
    /// It is 0 exactly where a situation is settled.
    pub weights: Vec<Rational>,
    /// For each situation, that `γ·w_i − δ·Σ_j A_ji·w_j ≥ 0`.
    pub shown: Vec<Shown>,
    /// The value of each situation that nothing changes any more.
    pub settled: Vec<Option<Rational>>,
}

impl Tail {
    /// That of a network with a last round, or whose mass decays.
    pub fn of(network: &Network) -> Option<Self> {
        match network.model.rounds {
            Some(_) => Some(Self::Finite),
            None => Decay::of(network).map(Self::Decaying),
        }
    }

    /// That of a network whose totals may grow, if it can be bounded so.
    pub fn growing(network: &Network) -> Option<Self> {
        (network.model.discount.is_none() && network.conserves_mass()).then_some(Self::Growing)
    }

    /// The value of a situation, if that is known beforehand.
    pub fn settled(&self, situation: usize) -> Option<&Rational> {
        let Self::Decaying(decay) = self else {
            return None;
        };
        decay.settled.get(situation)?.as_ref()
    }

    /// About γ, if the mass decays.
    pub fn rate(&self) -> Option<f64> {
        let Self::Decaying(decay) = self else {
            return None;
        };
        Some(to_f64(&decay.rate))
    }

    /// About by how much an error in each round's inequality is multiplied in the bound.
    pub fn horizon(&self, network: &Network) -> f64 {
        match self {
            Self::Finite => network.model.rounds.unwrap_or(1) as f64,
            Self::Decaying(decay) => 1.0 / (1.0 - to_f64(&decay.rate)),
            Self::Flat | Self::Growing => 1.0,
        }
    }

    /// About the values of the situations if each may choose the parameters for itself. Where the total grows, they are
    /// what is left beside that.
    pub fn observed_values(&self, network: &Network) -> Vec<f64> {
        let known = |i| self.settled(i).map(to_f64);
        let in_last_round = |i: usize| {
            let earned = [
                network.situations[i].combined(1, |_| int(0)),
                network.situations[i].last.clone(),
            ]
            .concat();
            -to_f64(&least(network, &negated(earned)).least)
        };
        let first = |i| {
            if matches!(self, Self::Flat) {
                in_last_round(i)
            } else {
                known(i).unwrap_or(0.0)
            }
        };
        let step = |i: usize, values: &[f64]| match (self, network.best(i, 1.0, values)) {
            (Self::Flat, best) => best.max(values[i]),
            // Half steps converge on a periodic chain too.
            (Self::Growing, best) => {
                (best + values[i] - network.best(0, 1.0, values) - values[0]) / 2.0
            }
            (_, best) => known(i).unwrap_or(best),
        };
        iterated(network, (0..network.root()).map(first).collect(), step)
    }
}

impl Decay {
    fn of(network: &Network) -> Option<Self> {
        let discount = network
            .model
            .discount
            .clone()
            .filter(|discount| *discount < int(1));
        let count = network.root();
        let by_discount = |rate| Self::with(network, rate, vec![int(1); count], vec![None; count]);
        discount.and_then(by_discount).or_else(|| {
            let settled = settled(network);
            let unsettled = Vec::from_iter(settled.iter().map(|value| f64::from(value.is_none())));
            let decay = slowest_decay(network, &unsettled);
            let loss = (1.0 - decay) * (RATE_LOSS.0 + RATE_LOSS.1) / 2.0;
            let rate = simplest_near(
                decay + loss,
                (1.0 - decay) * (RATE_LOSS.1 - RATE_LOSS.0) / 2.0,
            )?;
            (decay < 1.0 - SLOWEST_DECAY).then_some(())?;
            let inverse = 1.0 / to_f64(&rate);
            let step = |i: usize, weights: &[f64]| {
                unsettled[i] * (1.0 + inverse * network.best(i, 0.0, weights))
            };
            let weights = iterated(network, unsettled.clone(), step);
            Self::with(
                network,
                rate,
                weights.iter().map(|&w| dyadic(w, WEIGHT_BITS)).collect(),
                settled,
            )
        })
    }

    /// The decay at this rate with these weights, if it holds.
    fn with(
        network: &Network,
        rate: Rational,
        weights: Vec<Rational>,
        settled: Vec<Option<Rational>>,
    ) -> Option<Self> {
        let show = |i: usize| {
            let mut fall = network.situations[i].combined(0, |j| -&weights[j]);
            fall.push((0, &rate * &weights[i]));
            let is_weighed = weights[i].is_positive() || settled[i].is_some();
            Some(least(network, &fall)).filter(|shown| is_weighed && !shown.least.is_negative())
        };
        let shown = (0..network.root()).map(show).collect::<Option<_>>()?;
        Some(Self {
            rate,
            weights,
            shown,
            settled,
        })
    }

    /// Whether the weighted mass falls by exactly the rate, so that a multiple of either sign is a value function.
    pub fn is_exact(&self) -> bool {
        (self.shown.iter()).all(|shown| shown.least.is_zero() && shown.products.is_empty())
    }
}

/// The least value of an affine function over all parameters, with its witness.
pub fn least(network: &Network, function: &Affine) -> Shown {
    Form::affine(function).show(&network.rows, &Cell::whole(&network.rows), None, &[])
}

pub fn negated(function: Affine) -> Affine {
    function
        .into_iter()
        .map(|(coordinate, x)| (coordinate, -x))
        .collect()
}

/// The greatest set of situations that earn a fixed amount for any number of rounds left, and lead only to each other.
fn settled(network: &Network) -> Vec<Option<Rational>> {
    let constant = |function: Affine| {
        let poly: Poly = function
            .iter()
            .map(|(c, x)| network.rows.poly(*c).scaled(x))
            .sum();
        poly.as_constant()
    };
    let situations = &network.situations[..network.root()];
    let in_last_round = situations
        .iter()
        .map(|it| constant([it.combined(1, |_| int(0)), it.last.clone()].concat()));
    let (mut values, mut is_shrinking) = (Vec::from_iter(in_last_round), true);
    while std::mem::take(&mut is_shrinking) {
        for (i, situation) in situations.iter().enumerate() {
            let is_closed = situation
                .terms
                .iter()
                .filter_map(|term| term.target)
                .all(|j| values[j].is_some());
            let earlier =
                || constant(situation.combined(1, |j| values[j].clone().unwrap_or_default()));
            if values[i].is_some() && !(is_closed && earlier() == values[i]) {
                (values[i], is_shrinking) = (None, true);
            }
        }
    }
    values
}

/// About the factor by which the mass of some situations falls in a round, at its slowest.
fn slowest_decay(network: &Network, counted: &[f64]) -> f64 {
    let steps = DECAY_STEPS
        .min(ITERATION_WORK / network.term_count().max(1))
        .max(2);
    let (mut mass, mut logarithm) = (counted.to_vec(), 0.0);
    for step in 0..steps {
        mass = (0..mass.len())
            .map(|i| counted[i] * network.best(i, 0.0, &mass))
            .collect();
        let most = mass.iter().copied().fold(0.0, f64::max);
        if most <= 0.0 {
            return 0.0;
        }
        mass.iter_mut().for_each(|x| *x /= most);
        logarithm += if step >= steps / 2 { most.ln() } else { 0.0 };
    }
    (logarithm / (steps - steps / 2) as f64).exp()
}

/// Value iteration, until it converges or has had its share of work.
fn iterated(
    network: &Network,
    mut values: Vec<f64>,
    step: impl Fn(usize, &[f64]) -> f64,
) -> Vec<f64> {
    for _ in 0..MAX_STEPS.min(ITERATION_WORK / network.term_count().max(1)) {
        let next = Vec::from_iter((0..values.len()).map(|i| step(i, &values)));
        let change = next
            .iter()
            .zip(&values)
            .map(|(a, b)| (a - b).abs())
            .fold(0.0, f64::max);
        values = next;
        if change <= CONVERGED * values.iter().map(|x| x.abs()).fold(0.0, f64::max) {
            break;
        }
    }
    values
}
