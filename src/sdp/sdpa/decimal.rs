//! Double-double numbers in decimal.

use crate::poly::Rational;
use crate::sdp::DoubleDouble;
use num_traits::ToPrimitive;
use seqbound_verifier::text;

/// The significant digits that a double-double needs.
const DIGITS: usize = 32;
/// A double holds every whole number below this exactly.
pub const WHOLE_BELOW: f64 = 1e15;

/// A longer word is no number: reading it would take time that grows as its square.
const MAX_LENGTH: usize = 10_000;

/// The value of a decimal or a fraction, if it is finite. An exponent may follow Fortran's `D` or Mathematica's `*^`.
pub fn parse(word: &str) -> Option<DoubleDouble> {
    if word.len() > MAX_LENGTH {
        return None;
    }
    let plain = word.replace("*^", "e").replace(['d', 'D'], "e");
    let exact = text::parse(&plain.replace('−', "-"))?;
    let high = exact.to_f64()?;
    let mut value = DoubleDouble::from(high);
    value.1 = text::difference(&exact, &Rational::from_float(high)?).to_f64()?;
    Some(value)
}

/// The number to 32 digits, without the zeros at the end.
pub fn format(value: DoubleDouble) -> String {
    rounded(value, DIGITS)
}

/// The number to at most this many significant digits, or in full if it is a short integer.
pub fn rounded(value: DoubleDouble, wanted: usize) -> String {
    if !value.is_finite() {
        return value.0.to_string();
    }
    if value.1 == 0.0 && value.0.fract() == 0.0 && value.0.abs() < WHOLE_BELOW {
        return format!("{}", value.0 as i64);
    }
    // The digits of the high part are exact, and the low part changes only the last half of them.
    let high = format!("{:.*e}", DIGITS - 1, value.0.abs());
    let (mantissa, exponent) = high.split_once('e').expect("`e` formats with an exponent");
    let mantissa: i128 = mantissa.replace('.', "").parse().expect("32 digits fit");
    let mantissa = mantissa + (mantissa as f64 * (value.1 / value.0)).round() as i128;
    let wanted = wanted.clamp(1, DIGITS);
    let unit = 10i128.pow((DIGITS - wanted) as u32);
    let digits = ((mantissa + unit / 2) / unit).to_string();
    let exponent =
        exponent.parse::<i64>().expect("an exponent") + digits.len() as i64 - wanted as i64;
    let sign = if value.0 < 0.0 { "-" } else { "" };
    format!(
        "{sign}{}.{:0<1}e{exponent}",
        &digits[..1],
        digits[1..].trim_end_matches('0')
    )
}
