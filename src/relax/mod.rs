//! Relaxations: each turns an argument for a bound into exact linear identities between unknown
//! coefficients and unknown positive semidefinite Gram matrices.

mod affine;
mod ansatz;
mod backward;
mod chain;
mod cliques;
mod clock;
mod cone;
mod direct;
mod domain;
mod forward;
mod frame;
mod group;
mod kronecker;
mod letters;
mod pieces;
mod potential;
mod products;
mod recipe;
mod rows;
mod setting;
mod signs;
mod size;
mod slots;
mod system;

pub use affine::Affine;
pub use ansatz::{Level, Structure};
pub(crate) use backward::periodic_backward;
pub use backward::{Decay, Scheme, backward};
pub use chain::chain;
pub(crate) use chain::lemmas;
pub use clock::{clock_at, formula_at};
pub use cone::{Block, Cone};
pub use direct::direct;
pub(crate) use direct::{kronecker, unrolled};
pub(crate) use domain::{Domain, MAX_ASSIGNMENTS, make_room};
pub use forward::{Induction, conclusion_target};
pub use frame::Extent;
pub(crate) use pieces::{Graph, Path, Piece, Tree, end, pieces};
pub(crate) use potential::{Potential, Shape, Slope, ellipsoid};
pub use products::Form;
pub(crate) use setting::Rest;
pub use setting::{Place, Region, Setting};
pub use size::TooLarge;
pub(crate) use size::{Allowance, Excess, Size};
pub use system::{Identity, Inequality, Obligation, Solved, System};

use seqbound_verifier::format::{Case, v2};
use size::monomial_count;

/// A system whose every exact solution is a proof.
pub struct Relaxation {
    /// The identities.
    pub system: System,
    /// The bound that a solution proves: for all rounds, the formula's first coefficient.
    pub bound: Affine,
    /// The inequalities in the order of play, so that the first is taken at the start state.
    pub rounds: Vec<Obligation>,
    /// V_2 to V_(N+1), if this is a Bellman chain.
    pub values: Vec<Affine>,
    /// For each round of a chain or a graph, the inequalities of each piece.
    pub(crate) by_piece: Vec<Vec<Obligation>>,
    write: Writer,
}

type Writer = Box<dyn Fn(&Solved) -> v2::Case + Send + Sync>;

impl Relaxation {
    /// The proof that a solution amounts to.
    pub fn case(&self, solved: &Solved) -> Case {
        (self.argument(solved).to_version_1()).expect("every public relaxation fits format 1")
    }

    /// The same in the present format.
    pub(crate) fn argument(&self, solved: &Solved) -> v2::Case {
        (self.write)(solved)
    }
}
