//! Semidefinite programmes in floating point. Nothing here is a proof.

mod chain;
mod check;
mod clarabel;
mod dense;
mod error;
mod options;
mod programme;
mod sdpa;

pub use chain::{Cost, cost};
pub use error::SdpError;
pub use options::*;
pub use programme::*;
pub use sdpa::{read_sdpa, write_sdpa};

/// Solves the programme, on the threads of rayon's current pool.
pub fn solve(programme: &Programme, options: &Options) -> Result<Solution, SdpError> {
    check::programme(programme)?;
    if let Some(start) = options.start {
        check::point(start, programme)?;
    }
    let clarabel_is_faster =
        || clarabel::is_faster(programme, cost(programme, Precision::Double).flops);
    match (options.precision, options.backend) {
        (Precision::DoubleDouble, _) => chain::solve::<dense::Twofold>(programme, options),
        // Clarabel panics on a programme without rows.
        (_, Backend::Clarabel) if programme.groups.iter().any(|group| group.cone.rows > 0) => {
            clarabel::solve(programme, options)
        }
        (_, Backend::Auto) if options.start.is_none() && clarabel_is_faster() => {
            clarabel::solve(programme, options)
        }
        _ => chain::solve::<f64>(programme, options),
    }
}
