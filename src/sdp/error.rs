//! What can go wrong in the floating-point stage.

/// Why a programme could not be read or solved. A solver that stalls is a [`Status`](super::Status) instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SdpError {
    /// The programme breaks a rule of its types.
    #[error("the programme is malformed: {0}")]
    Malformed(String),
    /// The starting point belongs to a programme of another shape.
    #[error("the starting point does not have the shape of the programme")]
    StartShape,
    /// The starting point is not inside the cones.
    #[error("the starting point is not finite with positive definite blocks")]
    StartOutside,
    /// The data overflow the arithmetic.
    #[error(
        "the numbers of the programme are too large to compute with; scale its rows and its cost"
    )]
    Overflow,
    /// Clarabel failed.
    #[error("Clarabel failed: {0}; try --solver chain")]
    Clarabel(String),
    /// A file cannot be read, or is not a programme. The message starts with its name.
    #[error("{0}")]
    File(String),
    /// The text is not a programme in SDPA sparse format.
    #[error("line {line}: {reason}")]
    Sdpa {
        /// The line, counted from 1.
        line: usize,
        /// What is wrong there.
        reason: String,
    },
}
