//! What all rules share in one case of a proof.

mod coordinates;
mod region;
mod setting;
mod structure;
mod values;

pub use region::{Place, Region};
pub use setting::{Equilibrium, Setting};
pub use structure::Structure;
pub use values::Level;
