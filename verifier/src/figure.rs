//! Exact numbers that a theorem gives beside its bounds.

/// What such a number is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Figure {
    /// The type-I error of a test whose maximum is the sum of both errors.
    TypeI,
    /// An upper bound on the type-II error of such a test.
    TypeIiUpper,
    /// A protocol's type-II error on its target.
    TypeIi,
    /// A protocol's type-II error on a target that is not known to be a state.
    TypeIiIfPositive,
}

impl Figure {
    /// Every kind of figure.
    pub const ALL: &[Self] = &[Self::TypeI, Self::TypeIiUpper, Self::TypeIi, Self::TypeIiIfPositive];

    /// Its key in JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::TypeI => "type_i",
            Self::TypeIiUpper => "type_ii_upper",
            Self::TypeIi => "type_ii",
            Self::TypeIiIfPositive => "type_ii_if_positive",
        }
    }

    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::TypeI => "e_I",
            Self::TypeIiUpper => "upper bound on e_II",
            Self::TypeIi => "type-II error on the target",
            Self::TypeIiIfPositive => "type-II error on the target, if that is a state",
        }
    }
}
