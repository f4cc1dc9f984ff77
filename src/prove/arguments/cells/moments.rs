//! How the runs of a dual solution lie along each axis, as they arrive at a node and as they leave it.

use super::algebra::{Algebra, Float, Powers};
use super::graph::Axes;
use super::relaxation::Solved;

/// The runs through one edge, along one axis.
#[derive(Clone, Copy, Default)]
pub struct Cluster {
    pub mass: f64,
    pub mean: f64,
    pub variance: f64,
}

/// The runs through one node, along one axis.
#[derive(Clone, Default)]
pub struct Spread {
    pub arrivals: Vec<Cluster>,
    pub departures: Vec<Cluster>,
    /// For each departure, the slope along the axis of what it still earns.
    pub slopes: Vec<Cluster>,
}

impl Cluster {
    /// The runs of several together.
    pub fn merged(clusters: &[Self]) -> Self {
        let mass: f64 = clusters.iter().map(|own| own.mass).sum();
        let average = |x: &dyn Fn(&Self) -> f64| {
            clusters
                .iter()
                .map(|own| own.mass / mass * x(own))
                .sum::<f64>()
        };
        let mean = average(&|own| own.mean);
        let variance = average(&|own| own.variance + (own.mean - mean).powi(2));
        Self {
            mass,
            mean,
            variance,
        }
    }

    /// About the mass times the mean distance from a point.
    pub fn distance(&self, point: f64) -> f64 {
        self.mass * ((self.mean - point).powi(2) + self.variance).sqrt()
    }
}

impl Solved {
    /// A polynomial in a node's coordinates over the runs through an edge. Its square must be among the edge's rows.
    fn cluster(&self, edge: usize, poly: &Float) -> Cluster {
        let mass = self.moment(edge, Powers::ONE);
        let mean = |poly: &Float| {
            poly.0
                .iter()
                .map(|&(m, c)| c * self.moment(edge, m))
                .sum::<f64>()
                / mass
        };
        let (mean, offset) = (mean(poly), |centre: f64| {
            let offset = poly.clone().plus(Float::number(-centre));
            mean(&offset.times(&offset))
        });
        Cluster {
            mass,
            mean,
            variance: offset(mean).max(0.0),
        }
    }

    /// `r + δ·V′∘f` on an edge.
    fn earned(&self, edge: usize) -> Float {
        let (own, rows) = (
            &self.programme.network.edges[edge],
            &self.programme.shapes[edge].rows,
        );
        let mut earned = own.reward.clone();
        if let [from, to] = own.nodes[..] {
            let columns = own
                .coupling
                .chunks(rows.len())
                .skip(self.flow.values[from].len());
            for (column, value) in columns.zip(&self.flow.values[to]) {
                earned
                    .iter_mut()
                    .zip(column)
                    .for_each(|(sum, c)| *sum -= c * value);
            }
        }
        Float::from_terms(rows.iter().copied().zip(earned).collect())
    }

    /// By round, node and axis. It is empty for an axis that does not bend the node's value function.
    pub fn spreads(&self, axes: &Axes, discount: f64) -> Vec<Vec<Vec<Spread>>> {
        let layers = &self.graph.layers;
        let empty = |layer: &Vec<_>| vec![vec![Spread::default(); axes.count()]; layer.len()];
        let mut all = Vec::from_iter(layers.iter().map(empty));
        for (index, layer) in self.programme.edges.iter().enumerate() {
            for ((number, edges), node) in layer.iter().enumerate().zip(&layers[index]) {
                let outward: Vec<Float> = node.frame.outward();
                let live = (node.leaves.iter().zip(edges))
                    .filter_map(|(leaf, edge)| Some((leaf, (*edge)?)));
                for (leaf, edge) in live.filter(|&(_, edge)| self.moment(edge, Powers::ONE) > 0.0) {
                    let mass = self.moment(edge, Powers::ONE);
                    let mean = |axis| self.moment(edge, Powers::of(axis)) / mass;
                    let (earned, centre) = (
                        self.earned(edge),
                        Vec::from_iter((0..axes.count()).map(mean)),
                    );
                    for axis in (axes.parameters().chain(axes.state.clone()))
                        .filter(|&axis| node.is_curved[axis])
                    {
                        let slope = earned.derivative(axis).tangent(&centre);
                        let spread = &mut all[index][number][axis];
                        spread.departures.push(self.cluster(edge, &outward[axis]));
                        spread.slopes.push(
                            self.cluster(edge, &slope.scaled(node.frame.radii[axis].recip())),
                        );
                    }
                    let to = &layers[index + 1][leaf.to];
                    for (axis, next) in axes
                        .state
                        .clone()
                        .zip(&leaf.departure.motion.next)
                        .filter(|&(axis, _)| to.is_curved[axis])
                    {
                        let mass = discount * mass;
                        all[index + 1][leaf.to][axis].arrivals.push(Cluster {
                            mass,
                            ..self.cluster(edge, next)
                        });
                    }
                }
            }
        }
        all
    }
}
