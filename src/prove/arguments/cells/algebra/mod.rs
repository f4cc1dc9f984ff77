//! Small polynomials in a few axes, in floating point and exactly. The two share their code, so that a witness which was
//! planned in one can be written in the other.

mod exact;
mod frame;
mod simplex;
mod sparse;

pub use exact::{Exact, rational};
pub use frame::{Frame, power_above, round_up};
pub use simplex::minimise;
pub use sparse::{Algebra, Float, MAX_AXES, MAX_DEGREE, Powers};
