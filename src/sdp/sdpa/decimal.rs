//! Double-double numbers in decimal.

use crate::sdp::Wide;

/// The significant digits that a double-double needs.
const DIGITS: usize = 32;

/// The value of a finite decimal, whose exponent may follow Fortran's `D`.
pub fn parse(text: &str) -> Option<Wide> {
    let text = text.replace(['d', 'D', 'E'], "e").replace('−', "-");
    let high = text.parse::<f64>().ok().filter(|value| value.is_finite())?;
    if !(1e-200..1e200).contains(&high.abs()) {
        return Some(high.into());
    }
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let (whole, places) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{places}");
    let digits = digits.trim_start_matches(['+', '-', '0']);
    let kept = digits[..digits.len().min(DIGITS + 4)].trim_end_matches('0');
    let exponent =
        exponent.parse::<i64>().ok()? + (digits.len() - kept.len()) as i64 - places.len() as i64;

    let ten = Wide::from(10.0);
    let integer = kept.bytes().fold(Wide::ZERO, |sum, digit| {
        sum * ten + Wide::from(f64::from(digit - b'0'))
    });
    let power = (0..exponent.abs()).fold(Wide::ONE, |power, _| power * ten);
    let size = if exponent < 0 {
        integer / power
    } else {
        integer * power
    };
    let mut value = Wide::from(high);
    value.1 = high.signum() * (size - Wide::from(high.abs())).0;
    Some(value)
}

/// The number to 32 digits, without the zeros at the end.
pub fn format(value: Wide) -> String {
    rounded(value, DIGITS)
}

/// The number to at most this many significant digits, or in full if it is a short integer.
pub fn rounded(value: Wide, wanted: usize) -> String {
    if !value.is_finite() {
        return value.0.to_string();
    }
    if value.1 == 0.0 && value.0.fract() == 0.0 && value.0.abs() < 1e15 {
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
