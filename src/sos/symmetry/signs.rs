//! Sign symmetries: the ways to negate some variables that change neither a target nor its domain.
//!
//! The average of a witness over such a group is a witness too. So only the invariant monomials need rows, one
//! block stands for all its images, and monomials that the group treats differently need not share a block.

use crate::poly::{Monomial, Poly, Rational};
use std::collections::BTreeMap;

/// A set of the group's generators, one bit each. As a *flip* it is their product. As a *charge* it lists
/// those that negate a monomial.
pub(crate) type Generators = u128;

/// A group of sign changes, by the charge of each variable that has one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Signs(BTreeMap<usize, Generators>);

impl Signs {
    /// Every sign change of these variables, or of as many as there are bits.
    pub fn of(variables: impl IntoIterator<Item = usize>) -> Self {
        Self(variables.into_iter().zip(bits(Generators::MAX)).collect())
    }

    pub fn is_trivial(&self) -> bool {
        self.0.is_empty()
    }

    /// The generators that negate a monomial.
    pub fn charge(&self, monomial: &Monomial) -> Generators {
        let charges = monomial.factors().filter_map(|v| self.0.get(&v));
        charges.fold(0, |sum, charge| sum ^ charge)
    }

    pub fn generators(&self) -> impl Iterator<Item = Generators> + use<> {
        bits(self.0.values().fold(0, |all, charge| all | charge))
    }

    /// Passes to the subgroup that leaves this monomial as it is.
    pub fn keep(&mut self, monomial: &Monomial) {
        let charge = self.charge(monomial);
        let Some(pivot) = bits(charge).next() else {
            return;
        };
        // The pivot goes, and each other generator that negates the monomial is multiplied by it.
        self.0.retain(|_, own| {
            *own ^= if *own & pivot == 0 { 0 } else { charge };
            *own != 0
        });
    }

    /// Passes to the subgroup under which a polynomial changes its sign just as this monomial does.
    pub fn keep_like(&mut self, poly: &Poly, like: &Monomial) {
        poly.terms().for_each(|(m, _)| self.keep(&m.times(like)));
    }

    /// Passes to a subgroup that permutes the inequalities, and changes at most the sign of an equality.
    pub fn keep_domain(&mut self, inequalities: &[Poly], equalities: &[Poly]) {
        for equality in equalities {
            if let Some((first, _)) = equality.terms().next() {
                self.keep_like(equality, first);
            }
        }
        // A subgroup has other generators, which the inequalities that passed before may not survive.
        loop {
            let before = self.generators().count();
            for g in inequalities {
                let moving = g.terms().fold(0, |all, (m, _)| all | self.charge(m));
                if !bits(moving).all(|flip| inequalities.contains(&self.flipped(g, flip))) {
                    self.keep_like(g, &Monomial::default());
                }
            }
            if self.generators().count() == before {
                return;
            }
        }
    }

    pub fn negates(&self, flip: Generators, monomial: &Monomial) -> bool {
        (self.charge(monomial) & flip).count_ones() % 2 == 1
    }

    pub fn flipped(&self, poly: &Poly, flip: Generators) -> Poly {
        let term = |(m, c): (&Monomial, &Rational)| {
            (
                m.clone(),
                if self.negates(flip, m) { -c } else { c.clone() },
            )
        };
        poly.terms().map(term).collect()
    }

    /// The parts of a basis that can have a block each, beside this multiplier.
    pub fn split(&self, basis: Vec<Monomial>, multiplier: &Poly) -> Vec<Vec<Monomial>> {
        if self.is_trivial() {
            return vec![basis];
        }
        let mut stabiliser = self.clone();
        stabiliser.keep_like(multiplier, &Monomial::default());
        let mut parts = BTreeMap::<Generators, Vec<Monomial>>::new();
        for monomial in basis {
            let part = parts.entry(stabiliser.charge(&monomial));
            part.or_default().push(monomial);
        }
        parts.into_values().collect()
    }
}

/// Each member of a set, as a set of one.
fn bits(set: Generators) -> impl Iterator<Item = Generators> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    (rests.take_while(|&rest| rest != 0)).map(|rest| 1 << rest.trailing_zeros())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_terms_of_a_path_leave_the_flip_of_all_and_a_lopsided_range_leaves_none() {
        let mut signs = Signs::of(0..3);
        [[0, 1], [1, 2], [0, 2]]
            .into_iter()
            .for_each(|edge| signs.keep(&Monomial::of(edge)));
        let (one, x) = (Poly::integer(1), Poly::variable(0));
        signs.keep_domain(&[&one - &x, &one + &x], &[x.pow(3) - &x]);
        let flips = Vec::from_iter(signs.generators());
        assert_eq!(flips.len(), 1);
        assert!((0..3).all(|v| signs.negates(flips[0], &Monomial::of([v]))));

        let basis = Monomial::up_to(&[0, 1, 2], 2);
        let sides = |multiplier: &Poly| {
            Vec::from_iter(signs.split(basis.clone(), multiplier).iter().map(Vec::len))
        };
        assert_eq!((sides(&one), sides(&(&one - &x))), (vec![7, 3], vec![10]));

        signs.keep_domain(&[&one - &x, Poly::integer(2) + &x], &[]);
        assert!(signs.is_trivial());
    }

    #[test]
    fn a_flip_of_two_needs_the_fourth_side_of_a_diamond() {
        let (one, [x, y]) = (Poly::integer(1), [0, 1].map(Poly::variable));
        // The second leaves only the flip of both, which takes the first to the last.
        let inequalities = [
            &one - &x - &y,
            &one + &x * &y,
            &one + &x - &y,
            &one - &x + &y,
            &one + &x + &y,
        ];
        let flips = |inequalities: &[Poly]| {
            let mut signs = Signs::of(0..2);
            signs.keep_domain(inequalities, &[]);
            signs.generators().count()
        };
        assert_eq!((flips(&inequalities[..4]), flips(&inequalities)), (0, 1));
    }
}
