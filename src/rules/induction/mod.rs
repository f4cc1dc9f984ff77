//! The rules for all numbers of rounds at once.

mod backward;
mod clock;
mod forward;
mod potential;

pub use backward::{BackwardSystem, Decay, Scheme, backward};
pub use forward::{Invariance, conclusion_target};
pub use potential::{Potential, Slope, Template, ellipsoid};
