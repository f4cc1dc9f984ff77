//! Numbers, polynomials and untrusted text as people read and write them.

pub(crate) use crate::escaping::quote;
pub use crate::escaping::{escape, json};

use crate::format::{Clock, Formula, Term};
use crate::integer::gcd;
use crate::limits::LONGEST_NAME;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed, Zero};
use std::fmt::Display;

/// A fraction is short if its numerator and denominator have this many bits in all, which is about 24 digits.
const SHORT_BITS: u64 = 80;

/// What a theorem for people writes in or beside an equation, where a variable could stand too.
const OWN_WORDS: [&str; 12] =
    ["N", "lower", "upper", "reward", "cost", "let", "real", "in", "sqrt", "abs", "min", "max"];

/// The side on which a decimal may miss its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    /// For a lower bound.
    Down,
    /// For an upper bound.
    Up,
}

/// A decimal with at most this many significant digits, such as `0.105469` or `1.2e-7`, on the given side.
pub fn decimal(value: &BigRational, digits: usize, rounding: Rounding) -> String {
    let (mantissa, exponent) = round(value, digits, rounding);
    let (sign, digits) = (if mantissa.is_negative() { "-" } else { "" }, mantissa.abs().to_string());
    // The value is 0.digits × 10^point.
    let point = exponent.saturating_add_unsigned(digits.len() as u64);
    let places = usize::try_from(point.unsigned_abs()).unwrap_or(usize::MAX);
    match point {
        -4..=0 => format!("{sign}0.{}{digits}", "0".repeat(places)),
        1..=15 if exponent >= 0 => format!("{sign}{digits:0<places$}"),
        1..=15 => format!("{sign}{}.{}", &digits[..places], &digits[places..]),
        _ => {
            let (first, rest) = digits.split_at(1);
            format!("{sign}{first}{}{rest}e{}", if rest.is_empty() { "" } else { "." }, point.saturating_sub(1))
        }
    }
}

/// A bound exactly and as a decimal, such as `27/256 (0.10546875)` or `4/27 (at most 0.148148148149)`.
pub fn bound(value: &BigRational, rounding: Rounding) -> String {
    let [down, up] = [Rounding::Down, Rounding::Up].map(|side| decimal(value, 12, side));
    match rounding {
        _ if value.is_integer() => value.to_string(),
        _ if down == up => format!("{value} ({up})"),
        Rounding::Down => format!("{value} (at least {down})"),
        Rounding::Up => format!("{value} (at most {up})"),
    }
}

/// `a − b`, not in lowest terms. Use its sign to compare numbers from a file: the ordering of `BigRational` recurses
/// once for each term that two continued fractions share, which a crafted pair turns into a stack overflow.
pub fn difference(a: &BigRational, b: &BigRational) -> BigRational {
    BigRational::new_raw(a.numer() * b.denom() - b.numer() * a.denom(), a.denom() * b.denom())
}

/// The m and e of the nearest `m·10^e` on the given side, where m has at most this many digits and ends in no zero.
fn round(value: &BigRational, digits: usize, rounding: Rounding) -> (BigInt, i64) {
    if value.is_zero() {
        return (BigInt::zero(), 0);
    }
    let divide = |a: &BigInt, b: &BigInt| {
        if rounding == Rounding::Up { a.div_ceil(b) } else { a.div_floor(b) }
    };
    // Start with a few digits too many: log₁₀ 2 is 0.30103.
    let bits = BigInt::from(value.numer().bits()) - BigInt::from(value.denom().bits());
    let start = bits * BigInt::from(30_103) / BigInt::from(100_000) - BigInt::from(digits) - BigInt::from(3);
    let mut exponent = i64::try_from(start).unwrap_or(0);
    let (up, down) = power_of_ten(exponent).into_raw();
    let mut mantissa = divide(&(value.numer() * down), &(value.denom() * up));
    let (ten, ceiling) = (BigInt::from(10), Pow::pow(BigInt::from(10), digits.max(1)));
    while mantissa.abs() >= ceiling || (mantissa.is_multiple_of(&ten) && !mantissa.is_zero()) {
        (mantissa, exponent) = (divide(&mantissa, &ten), exponent.saturating_add(1));
    }
    (mantissa, exponent)
}

/// The least number with this many significant digits that is at least the value.
pub(crate) fn round_up(value: &BigRational, digits: usize) -> BigRational {
    let (mantissa, exponent) = round(value, digits, Rounding::Up);
    scaled(mantissa, exponent)
}

fn power_of_ten(exponent: i64) -> BigRational {
    let power = BigRational::from_integer(Pow::pow(BigInt::from(10), exponent.unsigned_abs()));
    if exponent < 0 { power.recip() } else { power }
}

fn scaled(mantissa: BigInt, exponent: i64) -> BigRational {
    let (up, down) = power_of_ten(exponent).into_raw();
    let numerator = mantissa * up;
    let common = gcd(&numerator, &down);
    BigRational::new_raw(numerator / &common, down / common)
}

/// The size of a discrepancy, for a message.
pub(crate) fn roughly(value: &BigRational) -> String {
    let size = BigRational::new_raw(value.numer().abs(), value.denom().clone());
    decimal(&size, 3, Rounding::Up)
}

/// Always `p/q`, as in JSON.
pub fn fraction(value: &BigRational) -> String {
    format!("{}/{}", value.numer(), value.denom())
}

/// The exact value of `27/256`, `-0.25` or `1e-6`. Exponents run from -9999 to 9999.
pub fn parse(text: &str) -> Option<BigRational> {
    let integer = |text: &str| {
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        text.parse::<BigInt>().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()))
    };
    let text = text.trim();
    if let Some((numerator, denominator)) = text.split_once('/') {
        let denominator = integer(denominator.trim()).filter(Signed::is_positive)?;
        return Some(BigRational::new(integer(numerator.trim())?, denominator));
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.parse().ok().filter(|exponent| (-9999..=9999_i64).contains(exponent))?;
    let (whole, places) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mantissa = integer(&format!("{whole}{places}")).filter(|_| !places.starts_with(['-', '+']))?;
    Some(scaled(mantissa, exponent.checked_sub_unsigned(places.len() as u64)?))
}

/// A variable's printable name, in quotes if it is one of the theorem's own words, such as `upper` or `N`.
pub fn variable(name: &str) -> String {
    if OWN_WORDS.contains(&name) { quote(name) } else { name.into() }
}

/// A symbol that no variable can be mistaken for: the first of the letters that is not taken. If all are, they are
/// doubled, and so on.
pub fn unused_letter(letters: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let repeated = |times| letters.chars().map(move |letter| letter.to_string().repeat(times));
    (1..=LONGEST_NAME.saturating_add(1)).flat_map(repeated).find(|symbol| !is_taken(symbol)).unwrap_or_default()
}

/// Whether a fraction is short enough to read.
pub fn is_short(value: &BigRational) -> bool {
    value.numer().bits().saturating_add(value.denom().bits()) <= SHORT_BITS
}

/// A short fraction as it is, and a long one as a decimal of 12 digits on the given side.
pub fn short(value: &BigRational, rounding: Rounding) -> String {
    if is_short(value) { value.to_string() } else { decimal(value, 12, rounding) }
}

/// As [`bound`], but unless `exact` a long fraction is left out, as in `0.148148148149 (rounded up)`.
pub fn readable(value: &BigRational, rounding: Rounding, exact: bool) -> String {
    match rounding {
        _ if exact || is_short(value) => bound(value, rounding),
        Rounding::Down => format!("{} (rounded down)", short(value, rounding)),
        Rounding::Up => format!("{} (rounded up)", short(value, rounding)),
    }
}

/// A polynomial such as `1 - 3/4*x^2*y`, with a name for each variable by its number.
pub fn polynomial(terms: &[Term], names: &[String]) -> String {
    sum(terms.iter().map(|Term(coefficient, monomial)| (coefficient.0.to_string(), factors(monomial, names))))
}

/// A monomial of the file, which is empty for 1.
pub(crate) fn factors(factors: &[(u32, u32)], names: &[String]) -> String {
    let widened = factors.iter().map(|&(variable, exponent)| (variable as usize, exponent as usize));
    if factors.is_empty() { String::new() } else { monomial(widened, names) }
}

/// A bound as a function of N, such as `1/2 + (1/2)^N` or `3*N^(-1)`.
pub fn formula(formula: &Formula) -> String {
    formula_rounded(formula, None)
}

/// A bound as a function of N, with long coefficients rounded to one side. Every power of the clock is positive, so the
/// bound moves that way too.
pub(crate) fn formula_rounded(formula: &Formula, rounding: Option<Rounding>) -> String {
    sum(formula.coefficients.iter().enumerate().map(|(i, coefficient)| {
        let power = BigInt::from(i) - BigInt::from(formula.growth);
        let factor = match &formula.clock {
            _ if power.is_zero() || coefficient.0.is_zero() => String::new(),
            Clock::Harmonic if power.is_positive() => format!("N^(-{power})"),
            Clock::Harmonic if power.abs().is_one() => "N".into(),
            Clock::Harmonic => format!("N^{}", power.abs()),
            Clock::Geometric(gamma) if power.is_one() => format!("({})^N", gamma.0),
            Clock::Geometric(gamma) => format!("({})^({power}*N)", gamma.0),
        };
        (rounding.map_or_else(|| coefficient.0.to_string(), |rounding| short(&coefficient.0, rounding)), factor)
    }))
}

/// Written coefficients times factors, where an empty factor is 1.
pub(crate) fn sum(terms: impl Iterator<Item = (String, String)>) -> String {
    let mut text = String::new();
    for (coefficient, factor) in terms.filter(|term| term.0 != "0") {
        text.push_str(match (text.is_empty(), coefficient.starts_with('-')) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        });
        text.push_str(&match (coefficient.trim_start_matches('-'), factor.is_empty()) {
            (size, true) => size.into(),
            ("1", false) => factor,
            (size, false) => format!("{size}*{factor}"),
        });
    }
    if text.is_empty() { "0".into() } else { text }
}

pub(crate) fn monomial(factors: impl IntoIterator<Item = (usize, usize)>, names: &[String]) -> String {
    let factor = |(variable, exponent): (usize, usize)| {
        let name = names.get(variable).cloned().unwrap_or_else(|| format!("variable {variable}"));
        if exponent == 1 { name } else { format!("{name}^{exponent}") }
    };
    let factors = Vec::from_iter(factors.into_iter().map(factor));
    if factors.is_empty() { "1".into() } else { factors.join("*") }
}

/// The items, with commas between.
pub(crate) fn list(items: impl IntoIterator<Item: Display>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", ")
}
