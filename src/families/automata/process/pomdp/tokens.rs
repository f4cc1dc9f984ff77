//! The words of a `.POMDP` file, and its numbers with the digits that they were printed to.

use crate::poly::Rational;
use crate::problem::input::{InputError, Text, is_blank, is_minus, quoted};
use seqbound_verifier::text;
use std::fmt::Display;

/// The most characters of a number.
const MAX_DIGITS: usize = 100;
/// The greatest size of its exponent. No float has a greater one.
const MAX_EXPONENT: i32 = 400;

/// A word or a colon, with its offset in the text.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub word: &'a str,
    pub offset: usize,
}

/// A number as it was printed.
#[derive(Clone, Debug, Default)]
pub struct Printed {
    pub value: Rational,
    /// Its last digit stands for 10 to the power of minus this.
    pub places: i32,
    /// The digits from its first that is not 0.
    pub significant: i32,
}

/// The words of a file that are still to be read.
pub struct Tokens<'a> {
    text: &'a Text,
    all: Vec<Token<'a>>,
    next: usize,
}

impl Token<'_> {
    /// Whether it is this keyword, in any letter case.
    pub fn is(&self, keyword: &str) -> bool {
        self.word.eq_ignore_ascii_case(keyword)
    }

    /// Whether it begins as only a number does.
    pub fn is_numeric(&self) -> bool {
        (self.word).starts_with(|c: char| c.is_ascii_digit() || c == '+' || c == '.' || is_minus(c))
    }

    /// Its value, if it is all digits. One that is too long counts as the greatest.
    pub fn whole(&self) -> Option<usize> {
        let is_whole = self.word.bytes().all(|byte| byte.is_ascii_digit());
        is_whole.then(|| self.word.parse().unwrap_or(usize::MAX))
    }
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a Text) -> Self {
        let mut all = Vec::new();
        for line in text.lines() {
            let mut rest = line.text;
            while !rest.is_empty() {
                let length = rest
                    .find(|c| c == ':' || is_blank(c))
                    .unwrap_or(rest.len())
                    .max(1);
                let offset = line.start + line.text.len() - rest.len();
                all.push(Token {
                    word: &rest[..length],
                    offset,
                });
                rest = rest[length..].trim_start_matches(is_blank);
            }
        }
        Self { text, all, next: 0 }
    }

    /// The token that is this many ahead.
    pub fn peek(&self, ahead: usize) -> Option<Token<'a>> {
        self.all.get(self.next + ahead).copied()
    }

    /// Takes the next token if it is this keyword.
    pub fn take_if(&mut self, keyword: &str) -> bool {
        let is_next = self.peek(0).is_some_and(|token| token.is(keyword));
        self.next += usize::from(is_next);
        is_next
    }

    /// Takes the next token, which should be this kind of thing.
    pub fn take(&mut self, expected: &str) -> Result<Token<'a>, InputError> {
        let token = self.peek(0).ok_or_else(|| self.unexpected(expected))?;
        self.next += 1;
        Ok(token)
    }

    pub fn colon(&mut self) -> Result<(), InputError> {
        self.take_if(":")
            .then_some(())
            .ok_or_else(|| self.unexpected("`:`"))
    }

    /// Whether the file ends here, or its next entry begins: a word and a colon, or `start include:` or the like.
    pub fn is_at_entry(&self) -> bool {
        let is = |ahead, keyword| self.peek(ahead).is_some_and(|token| token.is(keyword));
        self.peek(0).is_none()
            || is(1, ":")
            || (is(0, "start") && (is(1, "include") || is(1, "exclude")) && is(2, ":"))
    }

    /// Takes a number. Its sign may stand apart.
    pub fn number(&mut self) -> Result<Printed, InputError> {
        let first = self
            .peek(0)
            .filter(Token::is_numeric)
            .ok_or_else(|| self.unexpected("a number"))?;
        let mut written = self.take("a number")?.word.replace(is_minus, "-");
        if written == "-" || written == "+" {
            written.push_str(self.take("a number")?.word);
        }
        let refuse = |cause: &str| self.error(first, format_args!("{} {cause}", quoted(&written)));
        let (mantissa, exponent) = written.split_once(['e', 'E']).unwrap_or((&written, "0"));
        let exponent: Option<i32> = exponent.parse().ok();
        if written.len() > MAX_DIGITS
            || exponent.is_some_and(|e| !(-MAX_EXPONENT..=MAX_EXPONENT).contains(&e))
        {
            return Err(refuse(&format!(
                "is past the limit of {MAX_DIGITS} characters and an exponent of {MAX_EXPONENT}"
            )));
        }
        let Some((value, exponent)) = text::parse(&written).zip(exponent) else {
            return Err(refuse(match written.contains(',') {
                true => "is not a number: write a decimal point, and only spaces between numbers",
                false => "is not a number",
            }));
        };
        let digits = mantissa.trim_start_matches(['-', '+', '0', '.']);
        Ok(Printed {
            value,
            places: mantissa
                .split_once('.')
                .map_or(0, |parts| parts.1.len() as i32)
                - exponent,
            significant: digits.bytes().filter(u8::is_ascii_digit).count() as i32,
        })
    }

    pub fn error(&self, at: Token, cause: impl Display) -> InputError {
        self.text.error_at(at.offset, cause)
    }

    /// That the next token is not this kind of thing.
    pub fn unexpected(&self, expected: &str) -> InputError {
        match (self.peek(0), self.all.last()) {
            (Some(token), _) => self.error(
                token,
                format_args!("expected {expected}, and found {}", quoted(token.word)),
            ),
            (None, Some(&last)) => {
                self.error(last, format_args!("the file ends here, before {expected}"))
            }
            (None, None) => self.text.error("the file is empty"),
        }
    }
}
