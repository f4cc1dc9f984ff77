//! Reads from the dual solution where to cut next.
//!
//! The dual solution is a distribution over runs, but those that leave a node need only have the same means and
//! covariances as those that arrive. That freedom is what the bound has above the optimum. So a node is cut where the
//! two differ most, weighted by how much the slope of the earnings varies there. A parameter is cut in all rounds at once.

use super::algebra::Powers;
use super::graph::{Guide, Node, Partition, Wall};
use super::moments::{Cluster, Spread};
use super::relaxation::Solved;
use crate::poly::to_f64;

/// The nodes that are cut are those that promise most, as many as promise this share of the whole.
const CUT_SHARE: f64 = 0.7;
/// The parameters or the state are cut unless the other's spread is this many times as great.
const DOMINANCE: f64 = 3.0;
/// No cut is made for a deviation below this share of its axis's scale.
const LEAST_DEVIATION: f64 = 1e-5;
/// Even where arrivals and departures look alike, they may differ by this share of their deviation.
const HIDDEN: f64 = 0.3;
/// The places that are tried for a cut, in deviations from the mean.
const PLACES: [f64; 11] = [0.0, -0.3, 0.3, -0.6, 0.6, -1.0, 1.0, -2.0, 2.0, -4.0, 4.0];

/// What should follow a solution.
pub struct Refinement {
    /// Whether the partition has new cuts.
    pub is_finer: bool,
    /// A cut on a parameter.
    pub split: Option<Wall>,
}

/// The best cut along one axis of the state, and about what it takes off the bound.
fn proposal(guide: &Guide, node: &Node, axis: usize, spread: &Spread) -> Option<(f64, Wall)> {
    let whole = Cluster::merged(&spread.departures);
    let (deviation, scale) = (whole.variance.sqrt(), guide.scales[axis]);
    (deviation > LEAST_DEVIATION * scale).then_some(())?;
    let [low, high] = node.ends[axis - guide.rounds.axes.state.start];
    let distance = |clusters: &[Cluster], at: f64| {
        let mass: f64 = clusters.iter().map(|own| own.mass).sum();
        clusters.iter().map(|own| own.distance(at)).sum::<f64>() * whole.mass / mass
    };
    let mismatch = |place: f64| {
        let wall = Wall::near(axis, whole.mean + place * deviation, deviation);
        let seen =
            (distance(&spread.arrivals, wall.at) - distance(&spread.departures, wall.at)).abs();
        let is_inside = (wall.at - low).min(high - wall.at) > 2.0 * wall.tolerance;
        (is_inside && seen.is_finite()).then_some((
            seen + HIDDEN * whole.mass * deviation / (1.0 + place.abs()),
            wall,
        ))
    };
    let (mismatch, wall) = PLACES
        .into_iter()
        .filter_map(mismatch)
        .max_by(|a, b| a.0.total_cmp(&b.0))?;
    let jump = Cluster::merged(&spread.slopes).variance.sqrt();
    Some((mismatch * jump, wall))
}

/// The variances of a node's runs, each times their mass and over its axis's squared scale. Those of the state are
/// what the parameters leave unexplained.
fn variances(guide: &Guide, solved: &Solved, index: usize, number: usize) -> Vec<(usize, f64)> {
    let (axes, node) = (&guide.rounds.axes, &solved.graph.layers[index][number]);
    let edges = || solved.programme.edges[index][number].iter().flatten();
    let moment = |m: Powers| edges().map(|&edge| solved.moment(edge, m)).sum::<f64>();
    let own = axes.parameters().chain(axes.state.clone());
    let own = Vec::from_iter(own.filter(|&axis| node.is_curved[axis]));
    let basis = Vec::from_iter(
        [Powers::ONE]
            .into_iter()
            .chain(own.iter().map(|&axis| Powers::of(axis))),
    );
    let mut left = Vec::from_iter(
        basis
            .iter()
            .map(|&a| Vec::from_iter(basis.iter().map(|&b| moment(a + b)))),
    );
    let mut all = Vec::new();
    for i in 0..basis.len() {
        let (pivot, axis) = (left[i].clone(), basis[i].factors().next());
        let relative = |axis: usize| {
            (
                axis,
                pivot[i].max(0.0) * (node.frame.radii[axis] / guide.scales[axis]).powi(2),
            )
        };
        all.extend(axis.map(relative));
        if axis.is_none_or(|axis| axes.parameters().contains(&axis)) && pivot[i] > 0.0 {
            for row in &mut left[i + 1..] {
                let factor = row[i] / pivot[i];
                row.iter_mut()
                    .zip(&pivot)
                    .for_each(|(x, p)| *x -= factor * p);
            }
        }
    }
    all
}

/// The spread of the state, and the parameter with the greatest spread beside that.
fn total_spreads(guide: &Guide, solved: &Solved) -> (f64, Option<(usize, f64)>) {
    let (mut of_state, mut of_parameters) = (0.0, vec![0.0; guide.rounds.axes.parameters().len()]);
    for (index, layer) in solved.programme.edges.iter().enumerate() {
        for number in 0..layer.len() {
            let mut widest = 0.0_f64;
            for (axis, variance) in variances(guide, solved, index, number) {
                match of_parameters.get_mut(axis) {
                    Some(sum) => *sum += variance,
                    None => widest = widest.max(variance),
                }
            }
            of_state += widest;
        }
    }
    let parameters = of_parameters
        .into_iter()
        .enumerate()
        .filter(|&(_, spread)| spread > 0.0);
    (of_state, parameters.max_by(|a, b| a.1.total_cmp(&b.1)))
}

/// Cuts the cells of a partition that promise most, and says whether there were any.
fn cut_cells(
    guide: &Guide,
    solved: &Solved,
    spreads: &[Vec<Vec<Spread>>],
    partition: &mut Partition,
) -> bool {
    let mut proposals = Vec::new();
    for (index, (layer, spreads)) in solved.graph.layers.iter().zip(spreads).skip(1).enumerate() {
        for (node, spreads) in layer.iter().zip(spreads) {
            let state = guide.rounds.axes.state.clone();
            let own = state.filter_map(|axis| proposal(guide, node, axis, &spreads[axis]));
            let best = own
                .filter(|(gain, _)| *gain > 0.0)
                .max_by(|a, b| a.0.total_cmp(&b.0));
            proposals.extend(best.map(|(gain, wall)| (gain, index, &node.address, wall)));
        }
    }
    proposals.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut left = CUT_SHARE * proposals.iter().map(|proposal| proposal.0).sum::<f64>();
    for &(gain, index, address, wall) in &proposals {
        if left >= 0.0 {
            partition.cut(index, address, wall);
            left -= gain;
        }
    }
    !proposals.is_empty()
}

/// Refines a partition by its solution, and chooses a parameter to cut. If asked to, it prefers that to any other cut.
pub fn refine(
    guide: &Guide,
    solved: &Solved,
    partition: &mut Partition,
    prefers_split: bool,
) -> Refinement {
    let axes = &guide.rounds.axes;
    let spreads = solved.spreads(axes, to_f64(&guide.rounds.discount));
    let (of_state, widest) = total_spreads(guide, solved);
    let of_widest = widest.map_or(
        0.0,
        |(_, spread)| if prefers_split { f64::INFINITY } else { spread },
    );
    let mut first_ways = solved.graph.layers[0][0]
        .leaves
        .iter()
        .map(|leaf| &leaf.departure.motion.whole);
    // With nothing to choose, the state is a function of the parameters.
    let is_chosen = !axes.controls.is_empty() || first_ways.any(|way| !way.choices.is_empty());
    let is_finer = DOMINANCE * of_state >= of_widest
        && (is_chosen || widest.is_none())
        && cut_cells(guide, solved, &spreads, partition);
    let wall = |(axis, _): (usize, f64)| {
        let whole = Cluster::merged(&spreads[0][0][axis].departures);
        let deviation = whole.variance.sqrt();
        (deviation > LEAST_DEVIATION * guide.scales[axis])
            .then(|| Wall::near(axis, whole.mean, deviation))
    };
    let split = widest
        .filter(|_| DOMINANCE * of_widest >= of_state || !is_finer)
        .and_then(wall);
    Refinement { is_finer, split }
}
