//! The convex sets that policies range over, and their products.

use super::grid::on_grid;
use super::povm::Povm;
use crate::poly::{Rational, int, to_f64};
use crate::problem::ProblemError;
use num_traits::{One, Signed};
use rand::Rng;
use std::ops::Range;

/// The most weights of a simplex, and the most outcomes of a POVM.
pub(super) const MAX_OUTCOMES: usize = 256;
/// The greatest dimension of a POVM.
pub(super) const MAX_DIMENSION: usize = 8;
/// Floats must resolve the grid, so a range is at least this share of its ends.
const LEAST_RELATIVE_WIDTH: f64 = 1e-9;
/// The least and the greatest width of a range.
const WIDTHS: std::ops::RangeInclusive<f64> = 1e-50..=1e50;

/// The values of one policy variable, which may have several coordinates.
#[derive(Clone, Debug)]
pub struct Set(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Range(Rational, Rational),
    Simplex(usize),
    Povm(Povm),
}

impl Set {
    /// A closed interval. Its coordinate has the variable's name.
    pub fn range(low: Rational, high: Rational) -> Result<Self, ProblemError> {
        let width = to_f64(&(&high - &low));
        let cause = if low >= high {
            "a policy's range must start below its end"
        } else if !WIDTHS.contains(&width) || width < LEAST_RELATIVE_WIDTH * to_f64(&low).abs() {
            "this range is too narrow or too wide to search in floating point: rescale the variable"
        } else {
            return Ok(Self(Kind::Range(low, high)));
        };
        Err(ProblemError::Invalid(cause.into()))
    }

    /// Weights that are at least 0 and sum to 1. Those of a variable `p` are `p_0`, `p_1` and so on.
    pub fn simplex(weights: usize) -> Result<Self, ProblemError> {
        check_count("the number of weights", weights, MAX_OUTCOMES)?;
        Ok(Self(Kind::Simplex(weights)))
    }

    /// A measurement. For a qubit, effect b of a variable `M` is `M_b_w + M_b_x·X + M_b_y·Y + M_b_z·Z`.
    /// Otherwise its entry (i, j) is `M_b_re_i_j + i·M_b_im_i_j`, for i ≤ j.
    pub fn povm(outcomes: usize, dimension: usize) -> Result<Self, ProblemError> {
        check_count("the number of outcomes", outcomes, MAX_OUTCOMES)?;
        check_count("the dimension", dimension, MAX_DIMENSION)?;
        Ok(Self(Kind::Povm(Povm {
            outcomes,
            dimension,
        })))
    }

    /// The number of coordinates.
    pub(super) fn size(&self) -> usize {
        match &self.0 {
            Kind::Range(..) => 1,
            Kind::Simplex(weights) => *weights,
            Kind::Povm(povm) => povm.outcomes * povm.width(),
        }
    }

    fn names(&self, name: &str) -> Vec<String> {
        let coordinate = |c: usize| match &self.0 {
            Kind::Range(..) => name.to_owned(),
            Kind::Simplex(_) => format!("{name}_{c}"),
            Kind::Povm(povm) => format!("{name}_{}", povm.name(c)),
        };
        (0..self.size()).map(coordinate).collect()
    }

    /// The length in which steps are measured.
    pub(super) fn width(&self) -> f64 {
        match &self.0 {
            Kind::Range(low, high) => to_f64(&(high - low)),
            _ => 1.0,
        }
    }

    /// Turns a gradient into the direction of steepest ascent along the set's affine hull.
    pub(super) fn steepest(&self, gradient: &mut [f64]) {
        match &self.0 {
            Kind::Range(..) => {}
            Kind::Simplex(weights) => {
                let mean = gradient.iter().sum::<f64>() / *weights as f64;
                gradient.iter_mut().for_each(|g| *g -= mean);
            }
            Kind::Povm(povm) => povm.steepest(gradient),
        }
    }

    /// Moves a point to the nearest one of the set.
    pub(super) fn project(&self, point: &mut [f64]) {
        match &self.0 {
            Kind::Range(low, high) => point[0] = point[0].max(to_f64(low)).min(to_f64(high)),
            Kind::Simplex(_) => {
                // The projection is max(x − θ, 0), and θ is the greatest (sum of the top k − 1)/k.
                let mut sorted = point.to_vec();
                sorted.sort_by(|a, b| b.total_cmp(a));
                let (mut excess, mut threshold) = (-1.0, f64::NEG_INFINITY);
                for (k, x) in (1u32..).zip(sorted) {
                    excess += x;
                    threshold = threshold.max(excess / f64::from(k));
                }
                point
                    .iter_mut()
                    .for_each(|x| *x = (*x - threshold).max(0.0));
            }
            Kind::Povm(povm) => povm.project(point),
        }
    }

    fn sample(&self, random: &mut impl Rng) -> Vec<f64> {
        let (low, width) = match &self.0 {
            Kind::Range(low, _) => (to_f64(low), self.width()),
            Kind::Simplex(weights) => (0.0, 2.0 / *weights as f64),
            Kind::Povm(_) => (-1.0, 2.0),
        };
        let coordinate = |_| low + width * random.random::<f64>();
        let mut point: Vec<f64> = (0..self.size()).map(coordinate).collect();
        self.project(&mut point);
        point
    }

    /// An exact member near the projection of a point.
    fn round(&self, point: &[f64]) -> Vec<Rational> {
        let mut point = point.to_vec();
        self.project(&mut point);
        match &self.0 {
            Kind::Range(low, high) => {
                let share = on_grid((point[0] - to_f64(low)) / self.width());
                vec![low + share.clamp(int(0), int(1)) * (high - low)]
            }
            Kind::Simplex(_) => {
                // Rounding the running total keeps the weights at least 0.
                let (mut total, mut given) = (0.0, int(0));
                let mut weights = Vec::new();
                for x in &point {
                    total += x;
                    let reached = on_grid(total).min(int(1));
                    weights.push(&reached - &given);
                    given = reached;
                }
                weights[0] += int(1) - given;
                weights
            }
            Kind::Povm(povm) => povm.round(&point),
        }
    }

    fn contains(&self, policy: &[Rational]) -> bool {
        match &self.0 {
            Kind::Range(low, high) => (low..=high).contains(&&policy[0]),
            Kind::Simplex(_) => {
                !policy.iter().any(Signed::is_negative) && policy.iter().sum::<Rational>().is_one()
            }
            Kind::Povm(povm) => povm.contains(policy),
        }
    }
}

impl std::fmt::Display for Set {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match &self.0 {
            Kind::Range(low, high) => write!(f, "the range [{low}, {high}]"),
            Kind::Simplex(weights) => write!(f, "the simplex of {weights} weights"),
            Kind::Povm(povm) => write!(
                f,
                "the POVMs of {} outcomes in dimension {}",
                povm.outcomes, povm.dimension
            ),
        }
    }
}

fn check_count(what: &'static str, count: usize, limit: usize) -> Result<(), ProblemError> {
    if count < 2 {
        return Err(ProblemError::Invalid(format!(
            "{what} is {count}: give at least 2"
        )));
    }
    ProblemError::check_size(what, count as u128, limit)
}

/// Named policy variables, whose coordinates follow one another.
#[derive(Clone, Debug)]
pub(super) struct Space(pub Vec<(String, Set)>);

impl Space {
    pub fn size(&self) -> usize {
        self.0.iter().map(|(_, set)| set.size()).sum()
    }

    pub fn names(&self) -> Vec<String> {
        let names = self.0.iter().flat_map(|(name, set)| set.names(name));
        names.collect()
    }

    /// Each set, with the positions of its coordinates.
    pub fn sets(&self) -> impl Iterator<Item = (&Set, Range<usize>)> {
        self.0.iter().scan(0, |end, (_, set)| {
            *end += set.size();
            Some((set, *end - set.size()..*end))
        })
    }

    pub fn sample(&self, random: &mut impl Rng) -> Vec<f64> {
        self.sets()
            .flat_map(|(set, _)| set.sample(random))
            .collect()
    }

    pub fn round(&self, point: &[f64]) -> Vec<Rational> {
        let parts = self.sets().flat_map(|(set, at)| set.round(&point[at]));
        parts.collect()
    }

    /// Refuses a list, which errors call `what`, that has not one number for each coordinate.
    pub fn check_length(&self, what: &str, length: usize) -> Result<(), ProblemError> {
        if length == self.size() {
            return Ok(());
        }
        Err(ProblemError::Invalid(format!(
            "{what} has {length} coordinates, and the design has {}",
            self.size()
        )))
    }

    /// Refuses a policy that is not a member.
    pub fn check(&self, policy: &[Rational]) -> Result<(), ProblemError> {
        self.check_length("the policy", policy.len())?;
        for ((set, at), (name, _)) in self.sets().zip(&self.0) {
            if !set.contains(&policy[at]) {
                return Err(ProblemError::Invalid(format!(
                    "the policy's {} is outside {set}",
                    name.escape_debug()
                )));
            }
        }
        Ok(())
    }
}
