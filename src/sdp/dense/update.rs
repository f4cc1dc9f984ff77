//! What a matrix product `C ± A Bᵀ` does to C.

/// The entries of C that are wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    /// Every entry.
    All,
    /// The lower triangle of a square matrix. What is left above the diagonal is unspecified.
    Lower,
}

/// What becomes of C.
#[derive(Clone, Copy, PartialEq)]
pub enum Update {
    /// C = A Bᵀ.
    Set,
    /// C += A Bᵀ.
    Add,
    /// C -= A Bᵀ.
    Subtract,
}
