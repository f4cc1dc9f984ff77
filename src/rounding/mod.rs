//! From a system to a floating-point programme, and from its solution back to exact witnesses.
//!
//! Both ways of rounding choose a face for each Gram block, on which it is positive definite, round
//! there to multiples of a power of two, and absorb the exact residual.

mod absorb;
mod double_double;
mod exact;
mod face;
mod numeric;
mod witness;

pub use double_double::to_rational;
pub use exact::{RoundError, on_face, with_slack};
pub use numeric::Numeric;
