//! Expressions and comparisons, read into polynomials in the variables and the derived quantities.
//!
//! ```text
//! comparison = sum (("<=" | ">=" | "==") sum)+
//! sum        = product (("+" | "-") product)*
//! product    = signed (("*" | "/") signed)*
//! signed     = ("+" | "-")* atom ("^" ("+" | "-")* atom | superscript)?
//! atom       = number | name | name "(" sum ("," sum)* ")" | "(" sum ")" | "√" atom
//! ```

use super::arithmetic::Quotient;
use super::functions::{self, Function};
use super::operations::Evaluator;
use super::quantities::fold;
use super::token::{Fault, Token, first_token};
use crate::poly::Poly;
use crate::problem::input::text::source::suggestion;
use crate::problem::input::{Constraint, Scope, is_blank, quoted};
use crate::problem::{Derived, Operation};

/// The most brackets that may be open at once.
const MAX_NESTING: usize = 64;

const STRAY_COMMA: &str =
    "unexpected `,`: write decimals with a point, and no separator of thousands";

/// A recursive descent that computes as it reads.
pub(super) struct Parser<'a> {
    evaluator: Evaluator<'a>,
    text: &'a str,
    /// The next token, which is `text[at..end]`.
    token: Token,
    at: usize,
    end: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// Reads the whole text by a rule, and gives the quantities that it mentions too.
    pub(super) fn run<T>(
        scope: &'a Scope,
        text: &'a str,
        rule: fn(&mut Self) -> Result<T, Fault>,
    ) -> Result<(T, Vec<Derived>), Fault> {
        let mut parser = Self {
            evaluator: Evaluator {
                scope,
                mentioned: Vec::new(),
            },
            text,
            token: Token::End,
            at: 0,
            end: 0,
            depth: 0,
        };
        parser.advance()?;
        let result = rule(&mut parser)?;
        parser.expect(&Token::End)?;
        Ok((result, parser.evaluator.mentioned))
    }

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
        self.evaluator
            .compute(at, |arithmetic| arithmetic.charge(1 + skipped, bits))?;
        self.end = at + length;
        Ok((
            std::mem::replace(&mut self.token, token),
            std::mem::replace(&mut self.at, at),
        ))
    }

    /// Takes the token that must follow a whole sum.
    fn expect(&mut self, closing: &Token) -> Result<(), Fault> {
        if self.token == *closing {
            return self.advance().map(drop);
        }
        let found = quoted(&self.text[self.at..self.end]);
        let cause = match self.token {
            Token::End => "a `)` is missing".into(),
            Token::Comma => STRAY_COMMA.into(),
            Token::Close => "this `)` closes nothing".into(),
            Token::AtMost | Token::AtLeast | Token::Equal => {
                "a comparison cannot stand here".into()
            }
            _ => format!("an operator is missing before {found}: write a product with `*`"),
        };
        Err((self.at, cause))
    }

    pub(super) fn comparison(&mut self) -> Result<Vec<Constraint>, Fault> {
        let mut left = self.sum()?;
        let mut constraints = Vec::new();
        let mut direction = None;
        while matches!(self.token, Token::AtMost | Token::AtLeast | Token::Equal) {
            let (relation, at) = self.advance()?;
            if relation != Token::Equal && *direction.get_or_insert(relation.clone()) != relation {
                return Err((at, "a chain of comparisons must run one way".into()));
            }
            let right = self.sum()?;
            let excess = self
                .evaluator
                .compute(at, |a| a.add(left, a.negate(right.clone())?))?;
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

    pub(super) fn sum(&mut self) -> Result<Quotient, Fault> {
        let mut sum = self.product()?;
        while matches!(self.token, Token::Plus | Token::Minus) {
            // The sign is read as part of the next product.
            let at = self.at;
            let term = self.product()?;
            sum = self.evaluator.compute(at, |a| a.add(sum, term))?;
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<Quotient, Fault> {
        let mut product = self.signed(Self::power)?;
        while matches!(self.token, Token::Times | Token::Over) {
            let (operator, at) = self.advance()?;
            let factor = self.signed(Self::power)?;
            product = match operator {
                Token::Over => self.evaluator.divide(at, product, factor)?,
                _ => self
                    .evaluator
                    .compute(at, |a| a.multiply(product, &factor))?,
            };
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
        self.evaluator
            .compute(at, |a| if negative { a.negate(value) } else { Ok(value) })
    }

    fn power(&mut self) -> Result<Quotient, Fault> {
        let is_root = self.token == Token::Root;
        let base = self.atom()?;
        if !matches!(self.token, Token::Power | Token::Superscript(_)) {
            return Ok(base);
        }
        if is_root {
            let cause = "a power under `√` is ambiguous: write sqrt(a^b) or sqrt(a)^b";
            return Err((self.at, cause.into()));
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
        self.evaluator.raise(at, base, &exponent)
    }

    fn atom(&mut self) -> Result<Quotient, Fault> {
        let written = &self.text[self.at..self.end];
        match self.advance()? {
            (Token::Number(value), _) => Ok(Poly::constant(value).into()),
            (Token::Name(name), at) if self.token == Token::Open => self.call(at, &name),
            (Token::Name(name), at) => self.look_up(at, &name),
            (Token::Root, at) => {
                let radicand = self.nested(at, Self::atom)?;
                let radicand = polynomial(at, radicand)?;
                self.evaluator
                    .apply(at, Operation::Root(radicand))
                    .map(Into::into)
            }
            (Token::Open, at) => {
                let inner = self.nested(at, Self::sum)?;
                self.expect(&Token::Close).map(|()| inner)
            }
            (Token::Comma, at) => Err((at, STRAY_COMMA.into())),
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

    fn nested(
        &mut self,
        at: usize,
        rule: fn(&mut Self) -> Result<Quotient, Fault>,
    ) -> Result<Quotient, Fault> {
        if self.depth == MAX_NESTING {
            let cause = format!("brackets are nested past the limit of {MAX_NESTING}");
            return Err((at, cause));
        }
        self.depth += 1;
        let inner = rule(self)?;
        self.depth -= 1;
        Ok(inner)
    }

    fn look_up(&mut self, at: usize, name: &str) -> Result<Quotient, Fault> {
        let Some(named) = self.evaluator.scope.names.get(name) else {
            return Err((at, self.unknown(name)));
        };
        for quantity in &named.quantities {
            self.evaluator.mention(at, quantity)?;
        }
        self.evaluator.compute(at, |a| a.copy(&named.meaning))
    }

    /// Reads the arguments that follow a name. A user's variable may have a function's name, since it is
    /// never followed by a bracket.
    fn call(&mut self, at: usize, name: &str) -> Result<Quotient, Fault> {
        let Some(function) = Function::named(name) else {
            return match self.evaluator.scope.knows(name) && functions::rewriting(name).is_none() {
                // This is a product that lacks its `*`, which the caller will find.
                true => self.look_up(at, name),
                false => Err((at, functions::refusal(name))),
            };
        };
        self.advance()?;
        let first = polynomial(at, self.nested(at, Self::sum)?)?;
        let value = match function {
            Function::Minimum => self.extremum(at, first, Operation::Minimum)?,
            Function::Maximum => self.extremum(at, first, Operation::Maximum)?,
            _ if self.token == Token::Comma => {
                let cause = format!("`{name}` takes one argument: write decimals with a point");
                return Err((self.at, cause));
            }
            Function::Root => self.evaluator.apply(at, Operation::Root(first))?,
            Function::Absolute => self.evaluator.apply(at, Operation::Absolute(first))?,
        };
        self.expect(&Token::Close).map(|()| value.into())
    }

    /// Reads the rest of a list, and takes its least or greatest, two at a time.
    fn extremum(
        &mut self,
        at: usize,
        first: Poly,
        pair: fn(Poly, Poly) -> Operation,
    ) -> Result<Poly, Fault> {
        // Of arguments that differ by a constant, only one can matter.
        let mut rivals = vec![first];
        'arguments: while self.token == Token::Comma {
            self.advance()?;
            let argument = polynomial(at, self.nested(at, Self::sum)?)?;
            for rival in &mut rivals {
                let terms = rival.terms().len() + argument.terms().len();
                self.evaluator.compute(at, |a| a.charge(1 + terms, 0))?;
                if let Ok(Some(winner)) = fold(&pair(rival.clone(), argument.clone())) {
                    *rival = winner;
                    continue 'arguments;
                }
            }
            rivals.push(argument);
        }
        let first = rivals.remove(0);
        (rivals.into_iter()).try_fold(first, |so_far, rival| {
            self.evaluator.apply(at, pair(so_far, rival))
        })
    }

    fn unknown(&self, name: &str) -> String {
        let is_product = name.len() > 1
            && name
                .chars()
                .all(|c| self.evaluator.scope.knows(&c.to_string()));
        let advice = if Function::named(name).is_some() {
            Some(format!(
                "a function's arguments stand in brackets, as in `{name}(x)`"
            ))
        } else if is_product {
            Some("write a product with `*`".into())
        } else if matches!(name, "pi" | "π") {
            Some("numbers must be rational".into())
        } else if matches!(name, "k" | "n" | "t") && self.evaluator.scope.knows("round") {
            Some("the number of the round is `round`".into())
        } else if name == "rounds" {
            Some("a proof for all rounds cannot use their number".into())
        } else {
            suggestion(name, self.evaluator.scope.names.keys().map(String::as_str))
        };
        let advice = advice.map_or(String::new(), |advice| format!(": {advice}"));
        format!("unknown name {}{advice}", quoted(name))
    }
}

/// A function's argument.
fn polynomial(at: usize, argument: Quotient) -> Result<Poly, Fault> {
    match argument.denominator {
        None => Ok(argument.numerator),
        Some(_) => Err((
            at,
            "only a comparison may divide by the round number".into(),
        )),
    }
}
