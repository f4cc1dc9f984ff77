//! Dense linear algebra in either precision, on column-major matrices.
//!
//! Everything reduces to one product, `C ± A Bᵀ`.

mod double;
mod layout;
#[cfg(target_arch = "x86_64")]
mod packed;
mod product;
mod real;
mod simd;
#[cfg(test)]
mod tests;
mod triangular;
mod twofold;
mod update;
mod vector;

pub use layout::{clear, column, column_mut, square, square_mut, zeros};
pub use product::product;
pub use real::{LANES, Lanes, Real};
#[cfg(target_arch = "x86_64")]
pub use simd::once;
pub(super) use simd::vectorised;
pub use triangular::{backward, cholesky, cholesky_with, cholesky_within, divide, forward};
pub use twofold::Twofold;
pub use update::{Part, Update};
pub use vector::{add_scaled, dot, largest};
