//! Why a problem cannot be stated.

/// Why a problem cannot be stated.
#[derive(Clone, Debug, thiserror::Error)]
pub enum ProblemError {
    /// A value makes no sense.
    #[error("{0}")]
    Invalid(String),
    /// A size is past a limit.
    #[error("{what} is {size}, and the limit is {limit}: try a smaller problem")]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// Its count.
        size: u128,
        /// The greatest count allowed.
        limit: usize,
    },
}

impl ProblemError {
    /// The most rounds that a problem may have.
    pub const MAX_ROUNDS: usize = 100_000;

    /// Refuses a number of rounds that is 0 or past [`Self::MAX_ROUNDS`].
    pub fn check_rounds(rounds: Option<usize>) -> Result<(), Self> {
        match rounds {
            Some(0) => Err(Self::Invalid(
                "the length or number of rounds is 0: give at least 1".into(),
            )),
            _ => Self::check_size(
                "the number of rounds",
                rounds.unwrap_or(1) as u128,
                Self::MAX_ROUNDS,
            ),
        }
    }

    /// Refuses more variables than a polynomial can hold beside the clock.
    pub fn check_variables(count: u128) -> Result<(), Self> {
        Self::check_size(
            "the number of variables",
            count,
            crate::poly::MAX_VARIABLES - 1,
        )
    }

    /// Refuses a `size` above `limit`.
    pub fn check_size(what: &'static str, size: u128, limit: usize) -> Result<(), Self> {
        if size > limit as u128 {
            Err(Self::TooLarge { what, size, limit })
        } else {
            Ok(())
        }
    }
}
