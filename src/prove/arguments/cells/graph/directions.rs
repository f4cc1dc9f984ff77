//! More directions in which to bound the states of a node.
//!
//! A round that turns the state takes a box to a slanted one, and the box around that is larger. Over many rounds this
//! wrapping can blow up a state that really stays small. So a node also bounds the linear forecasts of each coordinate,
//! one round ahead, two, and so on. A round takes each forecast to the one before, and only the furthest is wrapped.

use super::forks::{Formula, Rounds};
use crate::prove::arguments::cells::algebra::{Algebra, Exact, Float, Powers, power_above};
use std::sync::Arc;

/// A direction is new if its cosine with each known one is below this.
const PARALLEL: f64 = 0.998;
/// Its components are multiples of about the greatest over this.
const DIRECTION_GRID: f64 = 256.0;

/// A linear formula in the parameters and the state.
pub struct Direction {
    pub formula: Arc<Formula>,
    /// How many rounds it looks ahead.
    pub lead: usize,
    /// Its size where each axis has its scale.
    pub scale: f64,
}

/// What forecasts are made from: the rounds, every axis in each round of a good run, and the size of each axis.
pub struct Forecaster<'a> {
    pub rounds: &'a Rounds,
    pub points: &'a [Vec<f64>],
    pub scales: &'a [f64],
}

impl Forecaster<'_> {
    /// The mean slopes of each coordinate's move along each axis, in units of their scales. Of the ways of a round it
    /// takes the one on which the coordinate depends most on the others, as a kink's other side is often a constant.
    fn slopes(&self) -> Vec<Vec<f64>> {
        let (axes, mut moves) = (&self.rounds.axes, Vec::new());
        (self.rounds.forks.iter().skip(1).take(1)).for_each(|fork| fork.moves(&mut moves));
        let mean = |axis: usize| {
            self.points.iter().map(|point| point[axis]).sum::<f64>() / self.points.len() as f64
        };
        let point = Vec::from_iter((0..axes.count()).map(mean));
        let row = |own: usize| {
            let slopes = |next: &Arc<Formula>| {
                let is_kept =
                    |axis: &usize| axes.parameters().contains(axis) || axes.state.contains(axis);
                let slope = |axis: usize| {
                    next.float.derivative(axis).at(&point) * self.scales[axis] / self.scales[own]
                };
                Vec::from_iter(
                    (0..axes.count()).map(|axis| if is_kept(&axis) { slope(axis) } else { 0.0 }),
                )
            };
            let all = moves
                .iter()
                .filter_map(|way| way.next.get(own - axes.state.start))
                .map(slopes);
            all.max_by(|a, b| dot(a, a).total_cmp(&dot(b, b)))
                .unwrap_or_else(|| vec![0.0; axes.count()])
        };
        axes.state.clone().map(row).collect()
    }

    /// The coordinates of the state, and then their forecasts up to so many rounds ahead.
    pub fn directions(&self, most_lead: usize) -> Vec<Direction> {
        let (axes, slopes) = (&self.rounds.axes, self.slopes());
        let coordinate = |axis: usize| Direction {
            formula: self.rounds.coordinates[axis].clone(),
            lead: 0,
            scale: self.scales[axis],
        };
        let mut all = Vec::from_iter(axes.state.clone().map(coordinate));
        let unit =
            |own: usize| Vec::from_iter((0..axes.count()).map(|axis| f64::from(axis == own)));
        let mut forecasts = Vec::from_iter(axes.state.clone().map(unit));
        let mut known = Vec::from_iter((0..axes.count()).map(unit));
        for lead in 1..=most_lead {
            for forecast in &mut forecasts {
                let weights =
                    Vec::from_iter(forecast[axes.state.clone()].iter_mut().map(std::mem::take));
                for (weight, row) in weights.into_iter().zip(&slopes) {
                    forecast
                        .iter_mut()
                        .zip(row)
                        .for_each(|(sum, slope)| *sum += weight * slope);
                }
                let length = dot(forecast, forecast).sqrt();
                forecast.iter_mut().for_each(|x| *x /= length);
                if length.is_normal() && known.iter().all(|old| dot(old, forecast).abs() < PARALLEL)
                {
                    known.push(forecast.clone());
                    all.push(self.direction(forecast, lead));
                }
            }
        }
        all
    }

    fn direction(&self, components: &[f64], lead: usize) -> Direction {
        let term = |(axis, (component, scale)): (usize, (&f64, &f64))| {
            let step = power_above(1.0 / scale / DIRECTION_GRID);
            (Powers::of(axis), (component / scale / step).round() * step)
        };
        let float = Float::from_terms(
            components
                .iter()
                .zip(self.scales)
                .enumerate()
                .map(term)
                .collect(),
        );
        let exact = Exact::from_float(&float);
        Direction {
            formula: Arc::new(Formula { float, exact }),
            lead,
            scale: 1.0,
        }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
