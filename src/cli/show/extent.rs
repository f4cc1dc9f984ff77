//! The box around a piece of the states, as far as its guards show one.

use crate::cli::certificate::compare;
use num_traits::{Signed, Zero};
use seqbound::Rational;
use seqbound::verifier::format::v2::{Node, Term};
use std::ops::Range;

/// The least and the greatest value of a coordinate, where they are known.
pub type Extent = [Option<Rational>; 2];

/// A guard `a + b·x ≥ 0` on one coordinate x: its number, the end of its extent that this bounds, and −a/b.
pub fn side(guard: &[Term], state: &Range<usize>) -> Option<(usize, usize, Rational)> {
    let (constant, varying): (Vec<_>, Vec<_>) = guard.iter().partition(|term| term.1.is_empty());
    let [Term(slope, powers)] = varying[..] else {
        return None;
    };
    let [(variable, 1)] = powers[..] else {
        return None;
    };
    let offset: Rational = constant.iter().map(|term| &term.0.0).sum();
    let is_side = state.contains(&(variable as usize)) && !slope.0.is_zero();
    is_side.then(|| {
        (
            variable as usize - state.start,
            usize::from(slope.0.is_negative()),
            -offset / &slope.0,
        )
    })
}

/// The value of a polynomial without variables.
pub fn constant(polynomial: &[Term]) -> Option<Rational> {
    let is_constant = polynomial.iter().all(|term| term.1.is_empty());
    is_constant.then(|| polynomial.iter().map(|term| &term.0.0).sum())
}

/// The extent of each coordinate, whose variables are `state`.
pub fn extents(node: &Node, state: &Range<usize>) -> Vec<Extent> {
    let mut extents = vec![Extent::default(); state.len()];
    for (coordinate, end, value) in node.guards.iter().filter_map(|guard| side(guard, state)) {
        let known = &mut extents[coordinate][end];
        if known
            .as_ref()
            .is_none_or(|known| compare(&value, known).is_gt() == (end == 0))
        {
            *known = Some(value);
        }
    }
    for (coordinate, value) in &node.fixed {
        if let Some(extent) = image(value, &extents, state) {
            extents[*coordinate as usize] = extent;
        }
    }
    extents
}

/// The extent of an affine function of the state, unless it is unbounded or no such function.
fn image(polynomial: &[Term], extents: &[Extent], state: &Range<usize>) -> Option<Extent> {
    let term_at = |Term(slope, powers): &Term, end: usize| match powers[..] {
        [] => Some(slope.0.clone()),
        [(variable, 1)] => {
            let extent = extents.get((variable as usize).checked_sub(state.start)?)?;
            Some(&slope.0 * extent[end ^ usize::from(slope.0.is_negative())].as_ref()?)
        }
        _ => None,
    };
    let ends = [0, 1].map(|end| {
        polynomial
            .iter()
            .map(|term| term_at(term, end))
            .sum::<Option<Rational>>()
    });
    ends.iter().all(Option::is_some).then_some(ends)
}

/// Whether a box holds one state.
pub fn is_point(extents: &[Extent]) -> bool {
    extents
        .iter()
        .all(|[low, high]| low.is_some() && low == high)
}

#[cfg(test)]
mod tests {
    use super::*;
    use seqbound::poly::{Poly, int};
    use seqbound::verifier::format::v2::Tree;

    #[test]
    fn a_dependent_coordinate_has_the_extent_of_its_function() {
        let x = Poly::variable(1);
        let node = Node {
            fixed: vec![(1, (Poly::integer(5) - x.scaled(&int(2))).to_format())],
            guards: vec![x.to_format(), (Poly::integer(3) - x).to_format()],
            value: Vec::new(),
            tree: Tree::End,
        };
        assert_eq!(extents(&node, &(1..3))[1], [Some(int(-1)), Some(int(5))]);
    }
}
