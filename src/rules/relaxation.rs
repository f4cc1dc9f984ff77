//! What a rule with unknowns amounts to.

use crate::proof::{Proof, Rule};
use crate::sos::{Affine, Obligation, Solved, System};

/// A system whose every exact solution is a proof.
pub struct Relaxation {
    pub system: System,
    /// The bound that a solution proves: for all rounds, the formula's first coefficient.
    pub bound: Affine,
    /// The inequalities in the order of play, so that the first is taken at the start state.
    pub rounds: Vec<Obligation>,
    /// V_2 to V_(N+1), if this is a Bellman chain.
    pub values: Vec<Affine>,
    /// For each round of a chain or a graph, the inequalities of each piece.
    pub by_piece: Vec<Vec<Obligation>>,
    pub(super) rule: Box<dyn Fn(&Solved) -> Rule + Send + Sync>,
}

impl Relaxation {
    /// The proof that a solution amounts to.
    pub fn proof(&self, solved: &Solved) -> Proof {
        (self.rule)(solved).into()
    }
}
