//! Numbers and polynomials as a file holds them.

use num_rational::BigRational;
use num_traits::ToPrimitive;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// An exact rational: a CBOR integer if it is an `i64`, else the text `p` or `p/q` in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Number(pub BigRational);

/// A coefficient, not zero, and its `(variable, exponent)` pairs: variables ascending, exponents positive.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Term(pub Number, pub Vec<(u32, u32)>);

/// Terms in strictly ascending lexicographic order of their lists of pairs.
pub type Polynomial = Vec<Term>;

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.numer().to_i64() {
            Some(small) if self.0.is_integer() => serializer.serialize_i64(small),
            _ => serializer.serialize_str(&self.0.to_string()),
        }
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum Written {
            Small(i64),
            Text(String),
        }
        match Written::deserialize(deserializer)? {
            Written::Small(small) => Ok(Self(BigRational::from_integer(small.into()))),
            Written::Text(text) => text.parse().map(Self).map_err(de::Error::custom),
        }
    }
}
