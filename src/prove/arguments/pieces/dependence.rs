//! Finds the coordinates of a round's state that are constant, or affine in the others, whatever is chosen.

use crate::poly::linear::{Echelon, Pivot, Vector};
use crate::poly::{Monomial, Poly, int};

/// For a state whose coordinates, from variable `first` on, are one of these lists of polynomials: each
/// coordinate that is always the same affine function of earlier ones, with that function.
pub fn fixed_coordinates(states: &[&[Poly]], first: usize) -> Vec<(usize, Poly)> {
    let one = Poly::integer(1);
    let in_all = |coordinate: Option<usize>| {
        let mut row = Vector::<(usize, Monomial)>::new();
        for (which, state) in states.iter().enumerate() {
            let terms = coordinate.map_or(&one, |i| &state[i]).terms();
            row.extend(terms.map(|(monomial, c)| ((which, monomial.clone()), c.clone())));
        }
        row
    };
    // A row's tag says which combination of 1 and the coordinates it is.
    let mut echelon = Echelon::new(Pivot::Last);
    echelon.insert(in_all(None), [(0, int(1))].into());
    let term = |tag: usize| {
        tag.checked_sub(1)
            .map_or(Poly::integer(1), |i| Poly::variable(first + i))
    };
    let mut fixed = Vec::new();
    for i in 0..states.first().map_or(0, |state| state.len()) {
        if let Some(relation) = echelon.insert(in_all(Some(i)), [(i + 1, int(1))].into()) {
            let zero: Poly = relation
                .iter()
                .map(|(&tag, weight)| term(tag).scaled(weight))
                .sum();
            fixed.push((first + i, term(i + 1) - zero));
        }
    }
    fixed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_zero_and_a_conserved_sum_are_found() {
        let [u, a, b] = [0, 5, 6].map(Poly::variable);
        let one = Poly::integer(1);
        let state = [u.clone(), u.pow(2), Poly::default(), &one - &u - u.pow(2)];
        assert_eq!(
            fixed_coordinates(&[&state], 5),
            [(7, Poly::default()), (8, one - a - b)]
        );
    }

    #[test]
    fn only_what_holds_in_each_of_several_states_is_kept() {
        let (left, right) = ([0, 1].map(Poly::integer), [1, 0].map(Poly::integer));
        assert_eq!(
            fixed_coordinates(&[&left, &right], 0),
            [(1, Poly::integer(1) - Poly::variable(0))]
        );
    }
}
