//! The words of an expression, in all the ways that people type them.

use super::arithmetic::MAX_DIGITS;
use crate::poly::{Rational, int, ratio};
use crate::problem::input::is_minus;
use crate::problem::input::quoted;
use seqbound_verifier::text::parse;

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

const FRACTIONS: [(char, i64, i64); 5] = [
    ('½', 1, 2),
    ('⅓', 1, 3),
    ('⅔', 2, 3),
    ('¼', 1, 4),
    ('¾', 3, 4),
];

/// Each spelling comes before those that it starts with.
const SYMBOLS: &[(&[&str], Token)] = &[
    (&["**", "^"], Token::Power),
    (&["*", "×", "·", "⋅", "∙", "∗"], Token::Times),
    (&["/", "÷", "∕", "⁄"], Token::Over),
    (&["+"], Token::Plus),
    (&["("], Token::Open),
    (&[")"], Token::Close),
    (&[","], Token::Comma),
    (&["√"], Token::Root),
    (&["<=", "≤", "⩽", "≦"], Token::AtMost),
    (&[">=", "≥", "⩾", "≧"], Token::AtLeast),
    (&["==", "="], Token::Equal),
];

/// A byte offset in an expression, and what is wrong there.
pub(super) type Fault = (usize, String);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(Rational),
    Name(String),
    Superscript(Rational),
    Plus,
    Minus,
    Times,
    Over,
    Power,
    Open,
    Close,
    Comma,
    Root,
    AtMost,
    AtLeast,
    Equal,
    End,
}

/// The first token of `text`, which starts with no blank, and its length in bytes.
pub(super) fn first_token(text: &str) -> Result<(Token, usize), String> {
    let Some(first) = text.chars().next() else {
        return Ok((Token::End, 0));
    };
    let mut spellings = SYMBOLS
        .iter()
        .flat_map(|(spellings, token)| spellings.iter().map(move |spelling| (spelling, token)));
    if first.is_ascii_digit() || first == '.' {
        number(text)
    } else if first.is_alphabetic() || first == '_' {
        Ok(name(text))
    } else if is_minus(first) {
        Ok((Token::Minus, first.len_utf8()))
    } else if let Some((spelling, token)) = spellings.find(|(s, _)| text.starts_with(**s)) {
        Ok((token.clone(), spelling.len()))
    } else if let Some(&(_, p, q)) = FRACTIONS.iter().find(|fraction| fraction.0 == first) {
        Ok((Token::Number(ratio(p, q)), first.len_utf8()))
    } else if first == '⁻' || SUPERSCRIPTS.contains(first) {
        superscript(text)
    } else {
        let advice = match first {
            ';' => ": put `,` between a function's arguments, and write decimals with a point",
            '<' | '>' => ": a comparison is `<=`, `>=` or `==`, and never strict",
            '[' | ']' | '{' | '}' => ": group with round brackets",
            '|' => ": write an absolute value as `abs(x)`",
            '!' | '%' => ": an expression is made with + - * / ^, `sqrt`, `abs`, `min` and `max`",
            _ => "",
        };
        Err(format!("unexpected {}{advice}", quoted(&first.to_string())))
    }
}

/// The start of `text` whose characters all pass `test`.
fn prefix(text: &str, test: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !test(c)).unwrap_or(text.len())]
}

fn name(text: &str) -> (Token, usize) {
    let written = prefix(text, |c| {
        c.is_alphabetic() || matches!(c, '0'..='9' | '_' | '₀'..='₉' | '\u{300}'..='\u{36F}')
    });
    // Keyboards give the micro and ohm signs for the Greek letters that they look like.
    let name = written.replace('\u{B5}', "μ").replace('\u{2126}', "Ω");
    (Token::Name(name), written.len())
}

fn superscript(text: &str) -> Result<(Token, usize), String> {
    let signless = text.strip_prefix('⁻').unwrap_or(text);
    let written = prefix(signless, |c| SUPERSCRIPTS.contains(c));
    let digits = written
        .chars()
        .filter_map(|c| SUPERSCRIPTS.chars().position(|s| s == c));
    if !(1..=9).contains(&digits.clone().count()) {
        return Err("a superscript has from one to nine digits".into());
    }
    let size = digits.fold(0, |size, digit| 10 * size + digit as i64);
    let sign = text.len() - signless.len();
    let exponent = if sign > 0 { -size } else { size };
    Ok((Token::Superscript(int(exponent)), sign + written.len()))
}

/// A decimal such as `12`, `.5`, `1_000` or `1e-3`, exactly.
fn number(text: &str) -> Result<(Token, usize), String> {
    let written = prefix(text, |c| c.is_ascii_digit() || c == '.' || c == '_');
    let mantissa = written.replace('_', "");
    let (exponent, exponent_length) = exponent(&text[written.len()..]).unwrap_or((0, 0));
    if mantissa.len().max(exponent.unsigned_abs() as usize) > MAX_DIGITS {
        return Err(format!(
            "this number is past the limit of {MAX_DIGITS} digits"
        ));
    }
    let value = parse(&format!("{mantissa}e{exponent}"))
        .ok_or_else(|| format!("{} is not a number", quoted(written)))?;
    Ok((Token::Number(value), written.len() + exponent_length))
}

/// The power of ten that `text` starts with, as in `e-3`, and its length in bytes.
fn exponent(text: &str) -> Option<(i32, usize)> {
    let signed = text.strip_prefix(['e', 'E'])?;
    let signless = signed
        .strip_prefix(|c| c == '+' || is_minus(c))
        .unwrap_or(signed);
    let digits = prefix(signless, |c| c.is_ascii_digit());
    let size = digits.parse().unwrap_or(i32::MAX);
    let exponent = if signed.starts_with(is_minus) {
        -size
    } else {
        size
    };
    (!digits.is_empty()).then_some((exponent, text.len() - signless.len() + digits.len()))
}
