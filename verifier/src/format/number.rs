//! Numbers and polynomials as a file holds them.

use crate::integer::gcd;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// An exact rational: a CBOR integer if it is an `i64`, else the text `p` or `p/q` in lowest terms.
#[derive(Clone, Debug, Eq, Hash)]
#[allow(clippy::derived_hash_with_manual_eq, reason = "both go by the value")]
pub struct Number(pub BigRational);

/// Not that of `BigRational`, which [can exhaust the stack](crate::text::difference).
impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        if a.denom() == b.denom() { a.numer() == b.numer() } else { a.numer() * b.denom() == b.numer() * a.denom() }
    }
}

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
        deserializer.deserialize_any(NumberVisitor)
    }
}

struct NumberVisitor;

impl de::Visitor<'_> for NumberVisitor {
    type Value = Number;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a signed 64-bit integer, or the text p or p/q")
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Number, E> {
        Ok(Number(BigRational::from_integer(value.into())))
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Number, E> {
        let too_large = |_| E::invalid_value(de::Unexpected::Unsigned(value), &self);
        let value = i64::try_from(value).map_err(too_large)?;
        self.visit_i64(value)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Number, E> {
        parse(text).map_err(|why| E::custom(format_args!("the number {text:.40} {why}")))
    }
}

/// Reads the one spelling that a number has.
fn parse(text: &str) -> Result<Number, &'static str> {
    let Some((numerator, denominator)) = text.split_once('/') else {
        let value = integer(text)?;
        if value.to_i64().is_some() {
            return Err("must be written as a CBOR integer");
        }
        return Ok(Number(BigRational::from_integer(value)));
    };
    let (numerator, denominator) = (integer(numerator)?, integer(denominator)?);
    if !denominator.is_positive() {
        return Err("has a denominator that is not positive");
    }
    if denominator.is_one() || !gcd(&numerator, &denominator).is_one() {
        return Err("is not in lowest terms");
    }
    Ok(Number(BigRational::new_raw(numerator, denominator)))
}

fn integer(text: &str) -> Result<BigInt, &'static str> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let plain = digits.bytes().all(|byte| byte.is_ascii_digit());
    let value = text.parse().ok();
    value.filter(|_| plain && (text == "0" || !digits.starts_with('0'))).ok_or("is not written in plain decimal digits")
}
