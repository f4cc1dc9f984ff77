//! Semidefinite programmes in floating point. Nothing here is a proof.

mod check;
mod clarabel;
mod dense;
mod error;
mod interior;
pub(crate) mod network;
mod options;
mod programme;
mod sdpa;
mod solve;

pub use error::SdpError;
pub use interior::{Cost, cost};
pub use options::*;
pub use programme::*;
pub use sdpa::{read_sdpa, read_sdpa_file, sdpa_objectives, write_sdpa};
pub(crate) use solve::solve_within;
pub use solve::{memory, solve};
