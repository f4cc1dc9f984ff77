//! The SDPA sparse format, which states the pair
//!
//! ```text
//! minimise  c·x  such that  Σ x_i F_i - F_0 ⪰ 0        maximise  ⟨F_0, Y⟩  such that  ⟨F_i, Y⟩ = c_i,  Y ⪰ 0
//! ```
//!
//! Our minimisation is the problem on the right, with Y = X and F_0 the negated cost. So the optimum of a
//! file is **minus** that of its [`Programme`](super::Programme).

mod decimal;
mod groups;
mod read;
mod write;

pub use read::read_sdpa;
pub use write::write_sdpa;
