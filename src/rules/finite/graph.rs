//! Pieces of the state space, and which of them each round leads to.

use crate::poly::{Poly, Rational};
use crate::proof::{Constraint, Tree};
use crate::rules::case::{Place, Region, Setting};
use crate::sos::{Affine, Inequality};

/// Which pieces each round leads to. A step of its trees has evidence only for the guards of the piece that it leads
/// to. After round N there is one piece, with none.
#[derive(Clone, Debug)]
pub struct Graph {
    /// Round 1, from the start state.
    pub root: Tree,
    /// The pieces of rounds 2 to N.
    pub layers: Vec<Vec<Piece>>,
}

/// Some of the states of one round.
#[derive(Clone, Debug)]
pub struct Piece {
    pub region: Region,
    /// Variables of the state that equal a polynomial in the others, ascending.
    pub fixed: Vec<(usize, Poly)>,
    /// Whether no good run comes here, so that a cheap witness will do.
    pub is_rough: bool,
    pub tree: Tree,
}

/// The way from the root of a tree to one of its parts.
#[derive(Clone, Debug, Default)]
pub struct Path {
    /// Finite variables and their values.
    pub values: Vec<(usize, Rational)>,
    /// Each is at least 0.
    pub cuts: Vec<Poly>,
}

impl Path {
    pub fn with_cut(&self, cut: Poly) -> Self {
        let mut longer = self.clone();
        longer.cuts.push(cut);
        longer
    }

    pub fn with_value(&self, variable: usize, value: &Rational) -> Self {
        let mut longer = self.clone();
        longer.values.push((variable, value.clone()));
        longer
    }

    /// An inequality on a piece or at the start, for only this part of it.
    pub fn restrict(&self, mut inequality: Inequality, piece: Option<&Piece>) -> Inequality {
        let domain = &mut inequality.domain;
        domain.assume(Constraint::TreeCut, self.cuts.clone());
        for (variable, values) in &mut domain.finite {
            if let Some((_, value)) = self.values.iter().find(|(chosen, _)| chosen == variable) {
                *values = vec![value.clone()];
            }
        }
        if let Some(piece) = piece.filter(|piece| !piece.fixed.is_empty()) {
            let constraints = domain.inequalities.iter_mut().chain(&mut domain.equalities);
            constraints.for_each(|g| *g = piece.fix(g));
            (domain.matrices.iter_mut()).for_each(|matrix| *matrix = matrix.map(|p| piece.fix(p)));
            inequality.target = inequality.target.map(|p| piece.fix(p));
        }
        inequality
    }
}

impl Piece {
    /// Where the inequalities of a piece are taken, or those of the start.
    pub fn place(piece: Option<&Self>) -> Place<'_> {
        piece.map_or(Place::Start, |piece| Place::Within(&piece.region))
    }

    /// A polynomial with the fixed coordinates replaced.
    pub fn fix(&self, poly: &Poly) -> Poly {
        if self.fixed.is_empty() {
            return poly.clone();
        }
        poly.substitute(|v| Some(&self.fixed.iter().find(|(fixed, _)| *fixed == v)?.1))
    }
}

/// `target ≥ 0` in one part of a piece or of the start, as [`pieces`](crate::rules::pieces) would demand it.
pub fn on_piece(
    setting: &Setting,
    target: Affine,
    piece: Option<&Piece>,
    path: &Path,
) -> Inequality {
    let mut inequality = setting.inequality(target, Piece::place(piece), None, 0);
    inequality.truncation.is_sparse = true;
    path.restrict(inequality, piece)
}
