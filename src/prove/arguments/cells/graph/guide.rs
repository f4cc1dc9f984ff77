//! A good run, and the sizes that it suggests. Boxes are measured by them, and centred on the run.

use super::directions::{Direction, Forecaster};
use super::forks::Rounds;
use crate::poly::{Rational, to_f64};
use crate::prove::arguments::cells::algebra::Powers;

/// The rounds that the directions of a graph may look ahead.
pub const LEADS: [usize; 4] = [0, 2, 5, 12];

pub struct Guide<'a> {
    pub rounds: &'a Rounds,
    /// Every axis in each round.
    pub points: Vec<Vec<f64>>,
    /// The size of each axis.
    pub scales: Vec<f64>,
    /// Those that a node may bound, by their lead. The first are the coordinates of the state.
    pub directions: Vec<Direction>,
}

impl<'a> Guide<'a> {
    /// From the model's variables in each round of the run.
    pub fn new(rounds: &'a Rounds, run: &[Vec<Rational>]) -> Self {
        let axes = &rounds.axes;
        let point =
            |all: &Vec<Rational>| Vec::from_iter(axes.variables.iter().map(|&v| to_f64(&all[v])));
        let points = Vec::from_iter(run.iter().map(point));
        let scale = |axis: usize| match axes.ranges.get(axis) {
            Some([low, high]) if (high - low).is_finite() => high - low,
            _ => {
                // The upper quartile, as even a good run may end by escaping.
                let mut sizes = Vec::from_iter(points.iter().map(|point| point[axis].abs()));
                sizes.sort_by(f64::total_cmp);
                sizes[sizes.len() * 3 / 4].max(points[0][axis].abs())
            }
        };
        let scales = (0..axes.count()).map(scale).collect();
        let mut guide = Self {
            rounds,
            points,
            scales,
            directions: Vec::new(),
        };
        guide.spread_scales();
        let forecaster = Forecaster {
            rounds,
            points: &guide.points,
            scales: &guide.scales,
        };
        guide.directions = forecaster.directions(LEADS[LEADS.len() - 1]);
        guide
    }

    /// A good run may keep a coordinate at 0. Its scale is then at least what another axis adds to it in a round.
    fn spread_scales(&mut self) {
        let (state, mut moves) = (self.rounds.axes.state.clone(), Vec::new());
        (self.rounds.forks.iter().take(2)).for_each(|fork| fork.moves(&mut moves));
        for _ in state.clone() {
            for (axis, next) in moves.iter().flat_map(|way| state.clone().zip(&way.next)) {
                let inputs = next
                    .float
                    .part(|m| m.degree() <= 1 && m != Powers::of(axis));
                let size =
                    |&(m, c): &(Powers, f64)| m.factors().fold(c.abs(), |x, i| x * self.scales[i]);
                self.scales[axis] = inputs.0.iter().map(size).fold(self.scales[axis], f64::max);
            }
        }
        let unknown = self.scales.iter_mut().filter(|scale| !scale.is_normal());
        unknown.for_each(|scale| *scale = 1.0);
    }
}
