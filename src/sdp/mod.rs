//! Semidefinite programmes in floating point. Nothing here is a proof.

mod chain;
mod check;
mod dense;
mod error;
mod options;
mod programme;

pub use chain::{Cost, cost};
pub use error::SdpError;
pub use options::*;
pub use programme::*;

/// Solves the programme, on the threads of rayon's current pool.
pub fn solve(programme: &Programme, options: &Options) -> Result<Solution, SdpError> {
    check::programme(programme)?;
    if let Some(start) = options.start {
        check::point(start, programme)?;
    }
    match options.precision {
        Precision::Double => chain::solve::<f64>(programme, options),
        Precision::DoubleDouble => chain::solve::<dense::Twofold>(programme, options),
    }
}
