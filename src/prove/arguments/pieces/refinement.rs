//! Reads from the dual solution where to cut next.
//!
//! The dual solution is a distribution over runs. Where it is spread out within a piece, one polynomial has
//! to serve runs that differ, and a cut through their mean lets each half have its own.

use super::partition::{Address, Cell, Partition, Traffic};
use crate::poly::{Poly, to_f64};
use crate::prove::solving::attempt::Attempt;
use crate::prove::solving::moments::{self, Distribution};
use crate::prove::tuning::{CUT_SHARE, IDLE_MASS, LEAST_SPREAD};
use crate::relax::{Region, Setting};
use std::collections::BTreeMap;

/// A cut that a piece asks for.
struct Wish<'a> {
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
        let (mut wishes, mut masses) = (Vec::new(), BTreeMap::<&Address, f64>::new());
        for (obligation, address) in obligations.iter().zip(addresses) {
            let distribution = Distribution {
                attempt,
                obligation,
            };
            let mass = distribution.mass().unwrap_or(0.0);
            *masses.entry(address).or_default() += mass;
            let wish = |&(variable, (low, high)): &(usize, &(_, _))| {
                let (mean, variance) = distribution.spread(&Poly::variable(variable))?;
                let spread = mass * variance / to_f64(&(high - low)).powi(2);
                (mass >= IDLE_MASS && spread > LEAST_SPREAD).then(|| Wish {
                    spread,
                    address,
                    variable,
                    mean,
                    deviation: variance.sqrt(),
                })
            };
            wishes.extend(
                axes.iter()
                    .filter_map(wish)
                    .max_by(|a, b| a.spread.total_cmp(&b.spread)),
            );
        }
        for (address, mass) in masses {
            if let Cell::Whole(traffic) = finer.cell_mut(round, address) {
                is_changed |= *traffic == Traffic::Idle && mass >= IDLE_MASS;
                *traffic = match (*traffic, mass < IDLE_MASS) {
                    (Traffic::Visited | Traffic::Idle, true) => Traffic::Idle,
                    (Traffic::Visited, false) => Traffic::Visited,
                    _ => Traffic::Revisited,
                };
            }
        }
        let greatest = wishes.iter().map(|wish| wish.spread).fold(0.0, f64::max);
        for wish in wishes
            .iter()
            .filter(|wish| wish.spread >= CUT_SHARE * greatest)
        {
            let at = moments::level_near(wish.mean, wish.deviation);
            *finer.cell_mut(round, wish.address) = Cell::cut(wish.variable, at);
            is_changed = true;
        }
    }
    is_changed.then_some(finer)
}
