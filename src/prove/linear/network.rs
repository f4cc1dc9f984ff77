//! A linear model as a network of situations: each coordinate of the state in each round, or at each position of the
//! period, with what it earns and where its mass goes.

use super::rows::Rows;
use crate::poly::{Poly, Rational, add_to, int, product, to_f64};
use crate::problem::Model;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::collections::{BTreeMap, BTreeSet};

/// The most terms of a network, over all its layers.
const MAX_TERMS: usize = 3_000_000;

/// A sum of multiples of coordinates.
pub type Affine = Vec<(usize, Rational)>;

pub struct Network<'a> {
    pub model: &'a Model,
    pub rows: Rows,
    /// Layer by layer, a situation for each coordinate of the state, and then the root. For one N the layers are rounds
    /// 2 to N, and the root is round 1. For all N they are the positions, and the root only enters the first.
    pub situations: Vec<Situation>,
}

#[derive(Default)]
pub struct Situation {
    /// Ascending by coordinate.
    pub terms: Vec<Term>,
    /// Of all their weights.
    pub denominator: BigInt,
    /// The rows that they mention.
    pub reads: Vec<usize>,
    /// For all N, what it earns in round N besides.
    pub last: Affine,
}

/// `weight·p_coordinate`, which is earned, or else is the discounted mass that goes to another situation.
pub struct Term {
    pub coordinate: usize,
    pub target: Option<usize>,
    pub weight: Rational,
    /// The weight over the situation's denominator.
    pub numerator: BigInt,
    pub float: f64,
}

/// A situation's weights by coordinate and target, while they are being collected.
type Weights = BTreeMap<(usize, Option<usize>), Rational>;

impl<'a> Network<'a> {
    /// That of a model of this kind, unless it is too large.
    pub fn of(model: &'a Model) -> Option<Self> {
        let start: Vec<Rational> = model
            .start
            .iter()
            .map(Poly::as_constant)
            .collect::<Option<_>>()?;
        (!start.is_empty() && !start.iter().any(Signed::is_negative)).then_some(())?;
        let (size, layers) = (
            start.len(),
            model
                .rounds
                .map_or(model.period().len(), |rounds| rounds - 1),
        );
        let terms: usize = model.dynamics().map(|next| next.terms().len() + 1).sum();
        (terms / model.phases.len() * layers <= MAX_TERMS).then_some(())?;
        let mut network = Self {
            model,
            rows: Rows::of(model)?,
            situations: Vec::new(),
        };
        let mut root = Weights::new();
        if let Some(rounds) = model.rounds {
            let of_round =
                |round: usize| network.weights(round, (round < rounds).then(|| (round - 1) * size));
            for (weights, chance) in of_round(1)?.into_iter().zip(&start) {
                (weights.into_iter())
                    .for_each(|(key, x)| add_to(root.entry(key).or_default(), product(&x, chance)));
            }
            let later: Vec<_> = (2..=rounds).map(of_round).collect::<Option<_>>()?;
            network.situations = later
                .into_iter()
                .flatten()
                .map(|weights| network.situation(weights))
                .collect();
        } else {
            root.extend(
                start
                    .into_iter()
                    .enumerate()
                    .map(|(i, chance)| ((0, Some(i)), chance)),
            );
            for round in 1..=layers {
                let last = model.last_of(model.phase_index(round));
                for (weights, last) in network
                    .weights(round, Some(round % layers * size))?
                    .into_iter()
                    .zip(network.by_state(last)?)
                {
                    network.situations.push(Situation {
                        last,
                        ..network.situation(weights)
                    });
                }
            }
        }
        network.situations.push(network.situation(root));
        Some(network)
    }

    /// The factor of each coordinate of the state in a polynomial, if it is linear in those and affine in the rows.
    pub fn by_state(&self, poly: &Poly) -> Option<Vec<Affine>> {
        let mut factors = vec![Affine::new(); self.size()];
        self.each_term(poly, |i, coordinate, x| factors[i].push((coordinate, x)))?;
        Some(factors)
    }

    /// Visits the coordinate of the state, that of the rows and the weight of each term of such a polynomial.
    pub fn each_term(
        &self,
        poly: &Poly,
        mut visit: impl FnMut(usize, usize, Rational),
    ) -> Option<()> {
        for (monomial, weight) in poly.terms() {
            // The factors ascend, so a coordinate of the state is the last.
            let (parameter, s) = match Vec::from_iter(monomial.factors())[..] {
                [s] => (None, s),
                [parameter, s] => (Some(parameter), s),
                _ => return None,
            };
            let i = s.checked_sub(self.model.state_indices().start)?;
            (self.rows.expand(parameter, weight)?.into_iter())
                .for_each(|(coordinate, x)| visit(i, coordinate, x));
        }
        Some(())
    }

    /// Those of each coordinate in a round that leads to the layer that begins at `next`, if to any.
    fn weights(&self, round: usize, next: Option<usize>) -> Option<Vec<Weights>> {
        let mut all = vec![Weights::new(); self.size()];
        let mut add = |poly: &Poly, target| {
            self.each_term(poly, |i, c, x| {
                add_to(all[i].entry((c, target)).or_default(), x)
            })
        };
        add(&self.model.reward(round), None)?;
        for (j, poly) in self
            .model
            .phase(round)
            .next
            .iter()
            .enumerate()
            .filter(|_| next.is_some())
        {
            add(
                &self.model.discounted(poly.clone()),
                next.map(|first| first + j),
            )?;
        }
        Some(all)
    }

    fn situation(&self, mut weights: Weights) -> Situation {
        weights.retain(|_, x| !x.is_zero());
        let common = |all: BigInt, x: &Rational| {
            if (&all % x.denom()).is_zero() {
                all
            } else {
                all.lcm(x.denom())
            }
        };
        let denominator = weights.values().fold(BigInt::one(), common);
        let reads = BTreeSet::from_iter(weights.keys().filter_map(|key| self.rows.owner(key.0)));
        let term = |((coordinate, target), weight): (_, Rational)| Term {
            coordinate,
            target,
            numerator: weight.numer() * (&denominator / weight.denom()),
            float: to_f64(&weight),
            weight,
        };
        let terms = weights.into_iter().map(term).collect();
        Situation {
            terms,
            denominator,
            reads: reads.into_iter().collect(),
            last: Affine::new(),
        }
    }

    /// The number of situations in a layer.
    pub fn size(&self) -> usize {
        self.model.state.len()
    }

    /// The number of the root, and so of the situations before it.
    pub fn root(&self) -> usize {
        self.situations.len() - 1
    }

    pub fn term_count(&self) -> usize {
        self.situations
            .iter()
            .map(|situation| situation.terms.len())
            .sum()
    }

    /// The greatest value over all parameters of `reward·r + Σ_j A_j·values[j]` in a situation.
    pub fn best(&self, situation: usize, reward: f64, values: &[f64]) -> f64 {
        let (mut sum, mut row, mut most) = (0.0, None, 0.0);
        for terms in self.situations[situation]
            .terms
            .chunk_by(|a, b| a.coordinate == b.coordinate)
        {
            let slope: f64 = terms
                .iter()
                .map(|term| term.float * term.target.map_or(reward, |j| values[j]))
                .sum();
            match self.rows.owner(terms[0].coordinate) {
                None => sum += slope,
                same if same == row => most = slope.max(most),
                other => (sum, row, most) = (sum + most, other, slope.max(0.0)),
            }
        }
        sum + most
    }

    /// Whether every round passes on all of each situation's mass, before the discount.
    pub fn conserves_mass(&self) -> bool {
        let mass: Poly = self.model.state_indices().map(Poly::variable).sum();
        (self.model.phases.iter()).all(|phase| phase.next.iter().cloned().sum::<Poly>() == mass)
    }

    /// For each situation, the rows that it or any after it reads. Its value depends on no others.
    pub fn dependence(&self) -> Vec<BTreeSet<usize>> {
        let mut all = Vec::from_iter(
            self.situations
                .iter()
                .map(|it| BTreeSet::from_iter(it.reads.iter().copied())),
        );
        let mut is_growing = true;
        while std::mem::take(&mut is_growing) {
            for (i, situation) in self.situations.iter().enumerate().rev() {
                let targets =
                    BTreeSet::from_iter(situation.terms.iter().filter_map(|term| term.target));
                let (before, more) = (
                    all[i].len(),
                    Vec::from_iter(targets.iter().flat_map(|&j| all[j].iter().copied())),
                );
                all[i].extend(more);
                is_growing |= all[i].len() > before;
            }
        }
        all
    }
}

impl Situation {
    /// `reward·r + Σ_j A_j·value(j)`, for numbers.
    pub fn combined(&self, reward: i64, value: impl Fn(usize) -> Rational) -> Affine {
        let mut sum = BTreeMap::<usize, Rational>::new();
        for term in &self.terms {
            let factor = term.target.map_or_else(|| int(reward), &value);
            add_to(
                sum.entry(term.coordinate).or_default(),
                product(&term.weight, &factor),
            );
        }
        sum.into_iter().filter(|(_, x)| !x.is_zero()).collect()
    }
}
