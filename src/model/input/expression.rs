//! Expressions and comparisons, read into polynomials.
//!
//! ```text
//! comparison = sum (("<=" | ">=" | "==") sum)+
//! sum        = product (("+" | "-") product)*
//! product    = signed (("*" | "/") signed)*
//! signed     = ("+" | "-")* atom ("^" ("+" | "-")* atom | superscript)?
//! atom       = number | name | "(" sum ")"
//! ```

use super::arithmetic::{Arithmetic, Quotient};
use super::source::suggestion;
use super::token::{Fault, Token, first_token, is_blank};
use super::{InputError, Value, quoted};
use crate::poly::{Poly, Rational};
use std::collections::BTreeMap;

/// The most brackets that may be open at once.
const MAX_NESTING: usize = 64;
const MAX_NAME_BYTES: usize = 200;

/// One comparison, with everything moved to one side.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Constraint {
    /// The polynomial is at least 0.
    Inequality(Poly),
    /// The polynomial is 0.
    Equality(Poly),
}

impl Constraint {
    /// The polynomials that it says are at least 0.
    pub(crate) fn inequalities(self) -> impl Iterator<Item = Poly> {
        match self {
            Self::Inequality(g) => vec![g],
            Self::Equality(h) => vec![-&h, h],
        }
        .into_iter()
    }
}

/// The names that expressions may use. All that one scope reads shares one limit on work.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    names: BTreeMap<String, Poly>,
    arithmetic: Arithmetic,
}

impl Scope {
    /// Gives a meaning to a name that the user chose, and returns it as expressions will spell it.
    pub(crate) fn declare(&mut self, name: &Value, meaning: Poly) -> Result<String, InputError> {
        let text = name.text()?;
        match first_token(text) {
            _ if text.len() > MAX_NAME_BYTES => Err(name.error(format!(
                "this name is past the limit of {MAX_NAME_BYTES} bytes"
            ))),
            Ok((Token::Name(spelt), length)) if length == text.len() => {
                match self.names.insert(spelt.clone(), meaning) {
                    None => Ok(spelt),
                    Some(_) => Err(name.error(format!("the name {} is taken", quoted(text)))),
                }
            }
            _ => Err(name.error(format!(
                "{} is not a name: use letters, digits and `_`, and start with a letter",
                quoted(text)
            ))),
        }
    }

    /// Gives a name a meaning, in place of any that it had.
    pub(crate) fn bind(&mut self, name: &str, meaning: Poly) {
        self.names.insert(name.to_owned(), meaning);
    }

    /// Takes away a name's meaning.
    pub(crate) fn forget(&mut self, name: &str) {
        self.names.remove(name);
    }

    /// Whether a name has a meaning.
    pub(crate) fn knows(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    /// Lets comparisons divide by polynomials with positive coefficients in this positive variable.
    pub(crate) fn assume_positive(&mut self, variable: usize) {
        self.arithmetic.positive = Some(variable);
    }

    /// The names in all the expressions within a value, as far as each can be read.
    pub(crate) fn names_in(value: &Value) -> impl Iterator<Item = String> {
        value.texts().into_iter().flat_map(|mut rest| {
            std::iter::from_fn(move || {
                loop {
                    rest = rest.trim_start_matches(is_blank);
                    let (token, length) = first_token(rest).ok()?;
                    rest = &rest[length..];
                    match token {
                        Token::Name(name) => return Some(name),
                        Token::End => return None,
                        _ => {}
                    }
                }
            })
        })
    }

    /// The polynomial that a value spells.
    pub(crate) fn polynomial(&self, value: &Value) -> Result<Poly, InputError> {
        let quotient = self.parse(value, Parser::sum)?;
        match quotient.denominator {
            None => Ok(quotient.numerator),
            Some(_) => Err(value.error("only a comparison may divide by the round number")),
        }
    }

    /// The number that a value spells.
    pub(crate) fn number(&self, value: &Value) -> Result<Rational, InputError> {
        let constant = self.polynomial(value)?.as_constant();
        constant.ok_or_else(|| value.error("this must be a number, and it depends on a variable"))
    }

    /// The comparisons of a chain such as `0 <= x <= y`, from left to right.
    pub(crate) fn constraints(&self, value: &Value) -> Result<Vec<Constraint>, InputError> {
        self.parse(value, Parser::comparison)
    }

    fn parse<'a, T>(
        &'a self,
        value: &'a Value,
        rule: fn(&mut Parser<'a>) -> Result<T, Fault>,
    ) -> Result<T, InputError> {
        let mut parser = Parser {
            scope: self,
            text: value.expression()?,
            token: Token::End,
            at: 0,
            end: 0,
            depth: 0,
        };
        let mut whole = || {
            parser.advance()?;
            let result = rule(&mut parser)?;
            parser.expect(&Token::End)?;
            Ok(result)
        };
        whole().map_err(|(offset, cause): Fault| value.error_within(offset, cause))
    }
}

/// A recursive descent that computes as it reads.
struct Parser<'a> {
    scope: &'a Scope,
    text: &'a str,
    /// The next token, which is `text[at..end]`.
    token: Token,
    at: usize,
    end: usize,
    depth: usize,
}

impl Parser<'_> {
    /// Takes the next token, and gives it with its offset.
    fn advance(&mut self) -> Result<(Token, usize), Fault> {
        let rest = self.text[self.end..].trim_start_matches(is_blank);
        let at = self.text.len() - rest.len();
        let (token, length) = first_token(rest).map_err(|cause| (at, cause))?;
        let bits = match &token {
            Token::Number(x) => x.numer().bits() + x.denom().bits(),
            _ => 0,
        };
        let skipped = (at + length - self.end) / 64;
        self.compute(at, |arithmetic| arithmetic.charge(1 + skipped, bits))?;
        self.end = at + length;
        Ok((
            std::mem::replace(&mut self.token, token),
            std::mem::replace(&mut self.at, at),
        ))
    }

    fn compute<T>(
        &self,
        at: usize,
        operation: impl FnOnce(&Arithmetic) -> Result<T, String>,
    ) -> Result<T, Fault> {
        operation(&self.scope.arithmetic).map_err(|cause| (at, cause))
    }

    /// Takes the token that must follow a whole sum.
    fn expect(&mut self, closing: &Token) -> Result<(), Fault> {
        if self.token == *closing {
            return self.advance().map(drop);
        }
        let found = quoted(&self.text[self.at..self.end]);
        let cause = match self.token {
            Token::End => "a `)` is missing".into(),
            Token::Close => "this `)` closes nothing".into(),
            Token::AtMost | Token::AtLeast | Token::Equal => {
                "a comparison cannot stand here".into()
            }
            _ => format!("an operator is missing before {found}: write a product with `*`"),
        };
        Err((self.at, cause))
    }

    fn comparison(&mut self) -> Result<Vec<Constraint>, Fault> {
        let mut left = self.sum()?;
        let mut constraints = Vec::new();
        let mut direction = None;
        while matches!(self.token, Token::AtMost | Token::AtLeast | Token::Equal) {
            let (relation, at) = self.advance()?;
            if relation != Token::Equal && *direction.get_or_insert(relation.clone()) != relation {
                return Err((at, "a chain of comparisons must run one way".into()));
            }
            let right = self.sum()?;
            let excess = self.compute(at, |a| a.add(left, a.negate(right.clone())?))?;
            constraints.push(match relation {
                Token::AtMost => Constraint::Inequality(-excess.numerator),
                Token::AtLeast => Constraint::Inequality(excess.numerator),
                _ => Constraint::Equality(excess.numerator),
            });
            left = right;
        }
        if constraints.is_empty() && self.token == Token::End {
            return Err((self.at, "expected a comparison: `<=`, `>=` or `==`".into()));
        }
        Ok(constraints)
    }

    fn sum(&mut self) -> Result<Quotient, Fault> {
        let mut sum = self.product()?;
        while matches!(self.token, Token::Plus | Token::Minus) {
            // The sign is read as part of the next product.
            let at = self.at;
            let term = self.product()?;
            sum = self.compute(at, |a| a.add(sum, term))?;
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<Quotient, Fault> {
        let mut product = self.signed(Self::power)?;
        while matches!(self.token, Token::Times | Token::Over) {
            let (operator, at) = self.advance()?;
            let mut factor = self.signed(Self::power)?;
            if operator == Token::Over {
                factor = self.compute(at, |a| a.invert(factor))?;
            }
            product = self.compute(at, |a| a.multiply(product, &factor))?;
        }
        Ok(product)
    }

    fn signed(
        &mut self,
        rule: fn(&mut Self) -> Result<Quotient, Fault>,
    ) -> Result<Quotient, Fault> {
        let (at, mut negative) = (self.at, false);
        while matches!(self.token, Token::Plus | Token::Minus) {
            negative ^= self.advance()?.0 == Token::Minus;
        }
        let value = rule(self)?;
        self.compute(at, |a| if negative { a.negate(value) } else { Ok(value) })
    }

    fn power(&mut self) -> Result<Quotient, Fault> {
        let base = self.atom()?;
        if !matches!(self.token, Token::Power | Token::Superscript(_)) {
            return Ok(base);
        }
        let (operator, at) = self.advance()?;
        let exponent = match operator {
            Token::Superscript(exponent) => Poly::constant(exponent).into(),
            _ => self.signed(Self::atom)?,
        };
        if matches!(self.token, Token::Power | Token::Superscript(_)) {
            let cause = "a power of a power is ambiguous: write (a^b)^c or a^(b^c)";
            return Err((self.at, cause.into()));
        }
        self.compute(at, |a| a.power(base, &exponent))
    }

    fn atom(&mut self) -> Result<Quotient, Fault> {
        let written = &self.text[self.at..self.end];
        match self.advance()? {
            (Token::Number(value), _) => Ok(Poly::constant(value).into()),
            (Token::Name(name), at) => match self.scope.names.get(&name) {
                Some(meaning) => self.compute(at, |a| a.copy(meaning)),
                None => Err((at, self.unknown(&name))),
            },
            (Token::Open, at) if self.depth == MAX_NESTING => Err((
                at,
                format!("brackets are nested past the limit of {MAX_NESTING}"),
            )),
            (Token::Open, _) => {
                self.depth += 1;
                let inner = self.sum()?;
                self.depth -= 1;
                self.expect(&Token::Close).map(|()| inner)
            }
            (Token::End, at) => Err((at, "the expression ends too early".into())),
            (_, at) => Err((
                at,
                format!(
                    "expected a number, a name or `(`, and found {}",
                    quoted(written)
                ),
            )),
        }
    }

    fn unknown(&self, name: &str) -> String {
        let is_product = name.len() > 1 && name.chars().all(|c| self.scope.knows(&c.to_string()));
        let advice = if self.token == Token::Open {
            Some("there are no functions, as an expression must be a polynomial".into())
        } else if is_product {
            Some("write a product with `*`".into())
        } else if matches!(name, "pi" | "π") {
            Some("numbers must be rational".into())
        } else if matches!(name, "k" | "n" | "t") && self.scope.knows("round") {
            Some("the number of the round is `round`".into())
        } else if name == "rounds" {
            Some("a proof for all rounds cannot use their number".into())
        } else {
            suggestion(name, self.scope.names.keys().map(String::as_str))
        };
        let advice = advice.map_or(String::new(), |advice| format!(": {advice}"));
        format!("unknown name {}{advice}", quoted(name))
    }
}
