//! Reads from the dual solution where to cut next.
//!
//! The dual solution is a distribution over runs. Where it is spread out within a piece, one polynomial has
//! to serve runs that differ, and a cut through their mean lets each half have its own.

use super::partition::{Address, Cell, Occupancy, Partition};
use crate::poly::{Poly, to_f64};
use crate::prove::solving::attempt::Attempt;
use crate::prove::solving::moments::{self, Distribution};
use crate::rules::{Region, Setting};
use std::collections::BTreeMap;

/// A piece that has less of the dual solution's mass is idle. The solver's noise is well below it.
const IDLE_MASS: f64 = 1e-5;
/// A piece whose mass times relative variance is below this has nothing to gain from a cut.
const LEAST_SPREAD: f64 = 1e-9;
/// The pieces of a round that are cut are those with at least this share of its greatest spread. With a greater
/// one, the dual solution only moves on to the pieces that were spared.
const CUT_SHARE: f64 = 0.2;

/// A cut that a piece asks for.
struct ProposedCut<'a> {
    /// The piece's mass times its variance, relative to the squared width of the whole round.
    spread: f64,
    address: &'a Address,
    variable: usize,
    mean: f64,
    deviation: f64,
}

/// The partition with the most spread-out pieces of each round cut in two, unless none is spread out.
pub fn refined(
    partition: &Partition,
    addresses: &[Vec<Address>],
    attempt: &Attempt,
    setting: &Setting,
    regions: &[Region],
) -> Option<Partition> {
    let model = setting.model;
    let (mut finer, mut is_changed) = (partition.clone(), false);
    let layers = attempt.relaxation.by_piece[1..]
        .iter()
        .zip(addresses)
        .zip(regions);
    for (((obligations, addresses), region), round) in layers.zip(1..) {
        let parameters = setting
            .active_parameters()
            .into_iter()
            .map(|v| (v, &model.parameters[v].extent));
        let axes: Vec<_> = parameters
            .chain(model.state_indices().zip(&region.extents))
            .collect();
        let (mut proposals, mut masses) = (Vec::new(), BTreeMap::<&Address, f64>::new());
        for (obligation, address) in obligations.iter().zip(addresses) {
            let distribution = Distribution {
                attempt,
                obligation,
            };
            let mass = distribution.mass().unwrap_or(0.0);
            *masses.entry(address).or_default() += mass;
            let proposal = |&(variable, (low, high)): &(usize, &(_, _))| {
                let (mean, variance) = distribution.spread(&Poly::variable(variable))?;
                let spread = mass * variance / to_f64(&(high - low)).powi(2);
                (mass >= IDLE_MASS && spread > LEAST_SPREAD).then(|| ProposedCut {
                    spread,
                    address,
                    variable,
                    mean,
                    deviation: variance.sqrt(),
                })
            };
            proposals.extend(
                axes.iter()
                    .filter_map(proposal)
                    .max_by(|a, b| a.spread.total_cmp(&b.spread)),
            );
        }
        for (address, mass) in masses {
            if let Cell::Whole(occupancy) = finer.cell_mut(round, address) {
                is_changed |= *occupancy == Occupancy::Idle && mass >= IDLE_MASS;
                *occupancy = match (*occupancy, mass < IDLE_MASS) {
                    (Occupancy::Visited | Occupancy::Idle, true) => Occupancy::Idle,
                    (Occupancy::Visited, false) => Occupancy::Visited,
                    _ => Occupancy::Revisited,
                };
            }
        }
        let greatest = proposals
            .iter()
            .map(|proposal| proposal.spread)
            .fold(0.0, f64::max);
        for proposal in proposals
            .iter()
            .filter(|proposal| proposal.spread >= CUT_SHARE * greatest)
        {
            let at = moments::level_near(proposal.mean, proposal.deviation);
            *finer.cell_mut(round, proposal.address) = Cell::cut(proposal.variable, at);
            is_changed = true;
        }
    }
    is_changed.then_some(finer)
}
