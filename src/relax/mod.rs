//! Relaxations: each turns an argument for a bound into exact linear identities between unknown
//! coefficients and unknown positive semidefinite Gram matrices.

mod affine;
mod ansatz;
mod backward;
mod chain;
mod clock;
mod cone;
mod direct;
mod domain;
mod forward;
mod frame;
mod products;
mod rows;
mod setting;
mod system;

pub use affine::Affine;
pub use ansatz::{Level, Structure};
pub use backward::{Decay, Scheme, backward};
pub use chain::chain;
pub use clock::{clock_at, formula_at};
pub use cone::{Block, Cone};
pub use direct::direct;
pub use forward::{Induction, conclusion_target};
pub use frame::Extent;
pub use products::Form;
pub use setting::{Place, Region, Setting};
pub use system::{Identity, Inequality, Obligation, Solved, System};

use seqbound_verifier::format::Case;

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
    write: Writer,
}

type Writer = Box<dyn Fn(&Solved) -> Case + Send + Sync>;

impl Relaxation {
    /// The proof that a solution amounts to.
    pub fn case(&self, solved: &Solved) -> Case {
        (self.write)(solved)
    }
}

/// A relaxation that is refused before it is built.
#[derive(Clone, Debug, thiserror::Error)]
#[error("it needs about {count:.1e} {what}, which will not fit in memory")]
pub struct TooLarge {
    what: &'static str,
    count: f64,
}

impl TooLarge {
    fn check(what: &'static str, count: f64, limit: f64) -> Result<(), Self> {
        if count > limit {
            Err(Self { what, count })
        } else {
            Ok(())
        }
    }
}

/// The number of monomials of degree at most `degree` in `variables` variables.
fn monomial_count(variables: usize, degree: usize) -> f64 {
    (1..=degree)
        .map(|i| (variables + i) as f64 / i as f64)
        .product()
}
