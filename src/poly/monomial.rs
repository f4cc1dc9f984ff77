//! Products of variables.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use std::cmp::Ordering;

/// Variables are numbered below this. It allows as many as the verifier does by default, and the clock.
pub const MAX_VARIABLES: usize = 10_001;

/// The numbers of the factors. Only a degree above 12 needs an allocation.
type Factors = SmallVec<[u16; 12]>;

/// A product of variables, ordered by degree and then reverse lexicographically.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Monomial(Factors);

impl Monomial {
    /// The product of these variables, which may repeat.
    ///
    /// # Panics
    /// It may if one is not below [`MAX_VARIABLES`].
    pub fn of(variables: impl IntoIterator<Item = usize>) -> Self {
        let index = |v: usize| u16::try_from(v).expect("a model has a limited number of variables");
        let mut factors: Factors = variables.into_iter().map(index).collect();
        factors.sort_unstable();
        Self(factors)
    }

    /// Every monomial in `variables` of degree at most `degree`, ascending.
    pub fn up_to(variables: &[usize], degree: usize) -> Vec<Self> {
        Self::up_to_each(variables, degree, |_| degree)
    }

    /// Those of them in which each variable v has a degree of at most `most(v)`.
    pub(crate) fn up_to_each(
        variables: &[usize],
        degree: usize,
        most: impl Fn(usize) -> usize,
    ) -> Vec<Self> {
        let mut all = vec![Self::default()];
        for &variable in variables {
            let factor = Self::of([variable]);
            let mut next = 0;
            while next < all.len() {
                if all[next].degree() < degree
                    && all[next].degree_in(|v| v == variable) < most(variable)
                {
                    all.push(all[next].times(&factor));
                }
                next += 1;
            }
        }
        all.sort();
        all
    }

    /// The variables, ascending, each as often as its exponent.
    pub fn factors(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().map(|&v| usize::from(v))
    }

    /// The `(variable, exponent)` pairs, ascending.
    pub fn powers(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.0
            .chunk_by(u16::eq)
            .map(|run| (usize::from(run[0]), run.len()))
    }

    /// The total degree.
    pub fn degree(&self) -> usize {
        self.0.len()
    }

    /// The degree in the variables that `counts` picks.
    pub fn degree_in(&self, counts: impl Fn(usize) -> bool) -> usize {
        self.factors().filter(|&v| counts(v)).count()
    }

    /// The product.
    pub fn times(&self, other: &Self) -> Self {
        let mut factors = self.0.clone();
        factors.extend_from_slice(&other.0);
        factors.sort_unstable();
        Self(factors)
    }

    /// The product with each variable v replaced by `rename(v)`.
    pub fn renamed(&self, rename: impl Fn(usize) -> usize) -> Self {
        Self::of(self.factors().map(rename))
    }
}

impl Serialize for Monomial {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.as_slice().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Monomial {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let factors = Vec::<u16>::deserialize(deserializer)?;
        Ok(Self::of(factors.into_iter().map(usize::from)))
    }
}

impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.0.len(), self.0.as_slice()).cmp(&(other.0.len(), other.0.as_slice()))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
