//! Guesses invariants of a distribution from which states can lead to which.
//!
//! The states fall into classes such that all that leaves one class enters one other, or a state that is never
//! left. A class then never holds more than some class did at the start.

use crate::disjoint::DisjointSets;
use crate::poly::{Monomial, Poly, Rational, int};
use crate::problem::Model;
use num_traits::Signed;
use std::collections::{BTreeMap, BTreeSet};

/// For each class that may never hold everything, its greatest mass less its mass. There are none unless the
/// facts are a distribution, whose last probability is no coordinate, and the dynamics are affine in it.
pub fn mass_bounds(model: &Model) -> Option<Vec<Poly>> {
    let (chances, count) = (&model.facts, model.state.len() + 1);
    (model.state_is_confined() && chances.len() == count).then_some(())?;
    let mut successors = successors(model)?;
    let is_absorbing = Vec::from_iter((0..count).map(|i| successors[i].iter().eq([&i])));
    (successors.iter_mut()).for_each(|next| next.retain(|&j| !is_absorbing[j]));

    // State i stands for itself before a round, and `count + i` for it after one.
    let mut ties = DisjointSets::new(2 * count);
    for (i, next) in successors.iter().enumerate() {
        ties.join(next.iter().map(|j| count + j).chain([i]));
    }
    for _ in 0..count {
        for (before, after) in [(0, count), (count, 0)] {
            let mut first_of = BTreeMap::new();
            for i in 0..count {
                let first = *first_of.entry(ties.root(before + i)).or_insert(i);
                ties.join([after + first, after + i]);
            }
        }
    }

    let class = Vec::from_iter((0..count).map(|i| ties.root(i)));
    let mut classes = BTreeMap::<usize, (Poly, Rational)>::new();
    for (chance, root) in chances.iter().zip(&class) {
        let (mass, most) = classes.entry(*root).or_default();
        *mass += chance;
        *most += model.at_state(chance, &model.start).as_constant()?;
    }
    let moves = successors.iter().zip(&class);
    let moves =
        BTreeSet::from_iter(moves.filter_map(|(next, &from)| Some((from, class[*next.first()?]))));
    for (from, to) in moves.iter().cycle().take(moves.len().pow(2)) {
        let arriving = classes[from].1.clone();
        let most = &mut classes.get_mut(to)?.1;
        *most = arriving.max(most.clone());
    }
    let telling = classes
        .into_values()
        .filter(|(_, most)| most.is_positive() && *most < int(1));
    Some(
        telling
            .map(|(mass, most)| Poly::constant(most) - mass)
            .collect(),
    )
}

/// For each state of the distribution, those that some round can lead to from it.
fn successors(model: &Model) -> Option<Vec<BTreeSet<usize>>> {
    let (state, last) = (model.state_indices(), model.state.len());
    let mut successors = vec![BTreeSet::new(); last + 1];
    for phase in &model.phases {
        for (to, chance) in model.facts.iter().enumerate() {
            // What each coordinate multiplies, and then the rest.
            let mut slopes = vec![Poly::default(); last + 1];
            for (monomial, coefficient) in model.at_state(chance, &phase.next).terms() {
                let (own, others): (Vec<_>, Vec<_>) =
                    monomial.factors().partition(|v| state.contains(v));
                (own.len() <= 1).then_some(())?;
                let from = own.first().map_or(last, |v| v - state.start);
                slopes[from].add_term(Monomial::of(others), coefficient.clone());
            }
            let rest = std::mem::take(&mut slopes[last]);
            for (next, _) in successors
                .iter_mut()
                .zip(slopes)
                .filter(|(_, slope)| !(slope + &rest).is_zero())
            {
                next.insert(to);
            }
        }
    }
    Some(successors)
}
