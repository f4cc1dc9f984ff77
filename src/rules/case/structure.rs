//! How the state enters a model, which decides what its value functions look like.

use crate::poly::{Monomial, Poly};
use crate::problem::Model;

/// How the state enters a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Structure {
    /// There are no controls, and dynamics and rewards are linear forms in the state. So are the true
    /// value functions.
    Linear,
    /// The dynamics are affine in the state, with coefficients that vary.
    Bilinear,
    /// Anything else.
    General,
}

impl Model {
    /// How the state enters the dynamics and the rewards.
    pub fn structure(&self) -> Structure {
        let degree = |m: &Monomial| m.degree_in(|v| self.state_indices().contains(&v));
        let dynamics = || self.dynamics().flat_map(Poly::terms);
        let rewards = self.rewards().flat_map(Poly::terms);
        let controlled = |m: &Monomial| m.factors().any(|v| self.control_indices().contains(&v));
        if !self.state.is_empty()
            && dynamics()
                .chain(rewards)
                .all(|(m, _)| degree(m) == 1 && !controlled(m))
        {
            Structure::Linear
        } else if dynamics().all(|(m, _)| degree(m) <= 1)
            && dynamics().any(|(m, _)| degree(m) == 1 && m.degree() > 1)
        {
            Structure::Bilinear
        } else {
            Structure::General
        }
    }
}

impl Structure {
    pub(crate) fn is_bilinear(self) -> bool {
        self != Self::General
    }
}
