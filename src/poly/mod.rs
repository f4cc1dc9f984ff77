//! Exact multivariate polynomials: the prover's own arithmetic, which the verifier does not share.

mod fraction;
pub(crate) mod hermitian;
pub(crate) mod linear;
mod monomial;
mod polynomial;
mod rational;

pub use fraction::simplest_between;
pub(crate) use fraction::{recognise, simplest_near};
pub(crate) use hermitian::Hermitian;
pub use monomial::{MAX_VARIABLES, Monomial};
pub use polynomial::Poly;
pub use rational::{Rational, dyadic, int, magnitude, power_of_two, ratio, to_f64};
pub(crate) use rational::{add_to, bits, compare, exact_root, product, short_above, square_root};
