//! An interior-point method for thousands of tiny sums of squares on the edges of a graph.
//!
//! Each node has a few free unknowns v. Each edge has one small Gram matrix X and some weights λ.
//!
//! ```text
//! minimise   v₀                                          maximise   Σ_e r_e·m_e
//! such that  A_e(X_e) + G_e λ_e = C_e v − r_e             such that  Z_e = A_e*(m_e) ⪰ 0,  z_e = G_eᵀm_e ≥ 0,
//!            X_e ⪰ 0,  λ_e ≥ 0                                       Σ_e C_eᵀm_e = (1, 0, …, 0)
//! ```
//!
//! The dual unknowns m are the moments of a flow through the graph. The general solver takes each weight for a block
//! and all the nodes of a round for one dense front, which suits large rounds and is far too slow for these.

mod batch;
mod factor;
mod lanes;
mod newton;
mod path;
mod programme;
#[cfg(test)]
mod tests;

pub use path::solve;
pub use programme::{Edge, EdgeFlow, Flow, Network, Progress};
