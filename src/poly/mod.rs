//! Exact multivariate polynomials: the prover's own arithmetic, which the verifier does not share.

pub(crate) mod linear;
mod monomial;
mod polynomial;
mod rational;

pub use monomial::{MAX_VARIABLES, Monomial};
pub use polynomial::Poly;
pub use rational::{
    Rational, dyadic, int, magnitude, power_of_two, ratio, simplest_between, to_f64,
};
