//! Where one round can take a piece, and the evidence for that.

use crate::poly::{Poly, Rational, int, magnitude, power_of_two};
use crate::proof::{Witness, Witnesses};
use crate::prove::context::Context;
use crate::prove::reachable::{FEW_ROUNDS, MAX_BOX_BITS};
use crate::prove::solving::bernstein;
use crate::prove::solving::intervals::Intervals;
use crate::prove::solving::nonnegative::Certifier;
use crate::rules::{Path, Piece, Setting, on_piece};
use crate::sos::Inequality;
use num_traits::Signed;

/// A bound that the solver estimates is raised to a multiple of about the round's width over this. That is slack enough
/// to round it, and no more than the narrowest piece is wide.
const ESTIMATE_GRID: i64 = 4096;

/// A piece, or the start, under one assignment of the finite variables.
pub struct Source<'a> {
    pub context: &'a Context<'a>,
    /// In the piece's round.
    pub setting: &'a Setting<'a>,
    pub piece: Option<&'a Piece>,
    /// With a value for every finite variable, and no cuts.
    pub path: Path,
}

/// That `sign·x ≤ most` after the round, for a coordinate x. Side 0 has the sign −1, and side 1 the sign 1.
#[derive(Clone)]
pub struct Side {
    pub most: Rational,
    /// Of `most − sign·x`.
    pub witness: Witness,
}

impl Source<'_> {
    /// A polynomial in the parameters and the next state, in the variables that are left in this round.
    pub fn after_move(&self, poly: &Poly, round: usize) -> Poly {
        let model = self.setting.model;
        let moved = model.at_state(poly, &model.phase(round).next);
        let placed = match self.piece {
            Some(piece) => piece.fix(&moved),
            None => model.at_state(&moved, &model.start),
        };
        let values: Vec<_> = (self
            .path
            .values
            .iter()
            .map(|(v, x)| (*v, Poly::constant(x.clone()))))
        .collect();
        placed.substitute(|v| Some(&values.iter().find(|(chosen, _)| *chosen == v)?.1))
    }

    pub fn at_least_zero(&self, target: Poly) -> Inequality {
        on_piece(self.setting, target.into(), self.piece, &self.path)
    }

    /// Whether the assignment makes a constraint evidently false.
    pub fn is_excluded(&self) -> bool {
        let choices = self.at_least_zero(Poly::default()).domain.choices();
        choices.is_ok_and(|choices| choices.is_empty())
    }

    /// The witness that a polynomial in this round's variables is at least 0.
    pub fn show(&self, target: Poly) -> Option<Witness> {
        only(Certifier::new(self.context).witnesses(&self.at_least_zero(target))?)
    }

    /// A short bound on a polynomial from above. `known` is one that holds for all pieces together.
    pub fn greatest(&self, poly: &Poly, known: Option<Rational>, width: &Rational) -> Option<Side> {
        let negated = self.at_least_zero(-poly);
        let side = |certifier: Certifier, most: Rational| {
            let witnesses =
                certifier.witnesses(&negated.plus(&Poly::constant(most.clone()).into()))?;
            Some(Side {
                most,
                witness: only(witnesses)?,
            })
        };
        let certifier = Certifier::new(self.context);
        let by_squares = || {
            let step = magnitude(width) / int(ESTIMATE_GRID);
            let estimate = certifier.shortfall(&negated.leaner())?;
            side(certifier, ((estimate / &step).round() + int(1)) * step)
        };
        let by_intervals = || {
            (self.setting.model.rounds > Some(FEW_ROUNDS)).then_some(())?;
            let intervals = Intervals::new(&negated.domain)?;
            let bound = intervals.lower(&negated.target.constant)?;
            (!bound.is_loose()).then_some(())?;
            let most = bound.shortfall();
            let witness = only(bound.witnesses(&most)?)?;
            Some(Side { most, witness })
                .filter(|side| side.most.abs() <= width * power_of_two(MAX_BOX_BITS as i32))
        };
        let Some(most) = bernstein::least(&negated).map(|least| -least) else {
            return by_intervals().or_else(by_squares);
        };
        // A box alone overlooks the other constraints, and would grow from round to round.
        let tighter = (known.filter(|known| *known < most))
            .and_then(|known| side(certifier.hasty(), known).or_else(by_squares))
            .filter(|side| side.most < most);
        let is_modest = most.abs() <= width * power_of_two(MAX_BOX_BITS as i32);
        tighter.or_else(|| is_modest.then(|| side(certifier, most))?)
    }
}

impl Side {
    /// The witness of `end − sign·x`, for a number that is at least `most`.
    pub fn widened_to(&self, end: &Rational) -> Witness {
        assert!(*end >= self.most, "a guard is tighter than what was shown");
        let mut witness = self.witness.clone();
        witness.add_product(Vec::new(), end - &self.most);
        witness
    }
}

/// With a value for every finite variable, an inequality has one witness.
fn only(mut witnesses: Witnesses) -> Option<Witness> {
    witnesses.pop().filter(|_| witnesses.is_empty())
}
