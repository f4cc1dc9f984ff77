//! The SDPA sparse format, which states the pair
//!
//! ```text
//! minimise  c·x  such that  Σ x_i F_i - F_0 ⪰ 0        maximise  ⟨F_0, Y⟩  such that  ⟨F_i, Y⟩ = c_i,  Y ⪰ 0
//! ```
//!
//! Our minimisation is the problem on the right, with Y = X and F_0 the negated cost. So the optimum of a
//! file is **minus** that of its [`Programme`](super::Programme).

mod comment;
mod decimal;
mod groups;
mod read;
mod write;

pub use read::{read_sdpa, read_sdpa_file};
pub use write::write_sdpa;

use super::{DoubleDouble, Point, Programme};

/// The objectives c·x and ⟨F_0, Y⟩ of the programme's file at a point, in decimal to at most 32 `digits`.
pub fn sdpa_objectives(programme: &Programme, point: &Point, digits: usize) -> [String; 2] {
    let less = |sum: DoubleDouble, (a, b): (&DoubleDouble, &DoubleDouble)| sum - a * b;
    let rhs = programme.groups.iter().flat_map(|group| &group.rhs);
    let primal = rhs
        .zip(point.multipliers.iter().flatten())
        .fold(DoubleDouble::ZERO, less);
    let dual = programme
        .cost
        .iter()
        .zip(&point.unknowns)
        .fold(DoubleDouble::ZERO, less);
    [primal, dual].map(|value| decimal::rounded(value, digits))
}
