//! Expressions and comparisons, read into polynomials in the variables and the derived quantities.
//!
//! ```text
//! comparison = sum (("<=" | ">=" | "==") sum)+
//! sum        = product (("+" | "-") product)*
//! product    = signed (("*" | "/") signed)*
//! signed     = ("+" | "-")* atom ("^" ("+" | "-")* atom | superscript)?
//! atom       = number | name | name "(" sum ("," sum)* ")" | "(" sum ")" | "√" atom
//! ```

use super::arithmetic::{Arithmetic, Quotient};
use super::functions::{self, CUBE_ROOT, Function};
use super::quantities::{exact_root, fold};
use super::source::suggestion;
use super::token::{Fault, Token, first_token, is_blank};
use super::{Constraint, Scope, quoted};
use crate::model::extension::{Derived, Operation};
use crate::poly::{Poly, Rational};
use num_traits::{Signed, ToPrimitive};

/// The most brackets that may be open at once.
const MAX_NESTING: usize = 64;

const STRAY_COMMA: &str =
    "unexpected `,`: write decimals with a point, and no separator of thousands";

/// A recursive descent that computes as it reads.
pub(super) struct Parser<'a> {
    scope: &'a Scope,
    text: &'a str,
    /// The next token, which is `text[at..end]`.
    token: Token,
    at: usize,
    end: usize,
    depth: usize,
    /// The quantities so far, each after those that it uses.
    mentioned: Vec<Derived>,
}

impl<'a> Parser<'a> {
    /// Reads the whole text by a rule, and gives the quantities that it mentions too.
    pub(super) fn run<T>(
        scope: &'a Scope,
        text: &'a str,
        rule: fn(&mut Self) -> Result<T, Fault>,
    ) -> Result<(T, Vec<Derived>), Fault> {
        let mut parser = Self {
            scope,
            text,
            token: Token::End,
            at: 0,
            end: 0,
            depth: 0,
            mentioned: Vec::new(),
        };
        parser.advance()?;
        let result = rule(&mut parser)?;
        parser.expect(&Token::End)?;
        Ok((result, parser.mentioned))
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

    pub(super) fn sum(&mut self) -> Result<Quotient, Fault> {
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
            let factor = self.signed(Self::power)?;
            product = match operator {
                Token::Over => self.divide(at, product, factor)?,
                _ => self.compute(at, |a| a.multiply(product, &factor))?,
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
        self.compute(at, |a| if negative { a.negate(value) } else { Ok(value) })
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
        self.raise(at, base, &exponent)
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
                self.apply(at, Operation::Root(radicand)).map(Into::into)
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
        let Some(named) = self.scope.names.get(name) else {
            return Err((at, self.unknown(name)));
        };
        for quantity in &named.quantities {
            self.mention(at, quantity)?;
        }
        self.compute(at, |a| a.copy(&named.meaning))
    }

    /// Reads the arguments that follow a name. A user's variable may have a function's name, since it is
    /// never followed by a bracket.
    fn call(&mut self, at: usize, name: &str) -> Result<Quotient, Fault> {
        let Some(function) = Function::named(name) else {
            return match self.scope.knows(name) && functions::rewriting(name).is_none() {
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
            Function::Root => self.apply(at, Operation::Root(first))?,
            Function::Absolute => self.apply(at, Operation::Absolute(first))?,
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
                self.compute(at, |a| a.charge(1 + terms, 0))?;
                if let Ok(Some(winner)) = fold(&pair(rival.clone(), argument.clone())) {
                    *rival = winner;
                    continue 'arguments;
                }
            }
            rivals.push(argument);
        }
        let first = rivals.remove(0);
        (rivals.into_iter()).try_fold(first, |so_far, rival| self.apply(at, pair(so_far, rival)))
    }

    fn divide(&mut self, at: usize, top: Quotient, bottom: Quotient) -> Result<Quotient, Fault> {
        if self.scope.quantities.is_none() || bottom.as_constant().is_some() {
            return self.compute(at, |a| a.multiply(top, &a.invert(bottom)?));
        }
        let quotient = Operation::Quotient(top.numerator, bottom.numerator);
        self.apply(at, quotient).map(Into::into)
    }

    /// `base^(p/q)` is the qth root of the base to the power |p|, or 1 over that.
    fn raise(&mut self, at: usize, base: Quotient, exponent: &Quotient) -> Result<Quotient, Fault> {
        let exponent = exponent.as_constant().ok_or_else(|| {
            let cause = "an exponent must be a whole number or a half, and this depends on a variable: \
                         keep the power in the state, and multiply it in each round";
            (at, cause.to_owned())
        })?;
        let root = self.root(at, base, &exponent)?;
        let size = exponent.numer().magnitude().to_u32();
        let size = size.ok_or((at, "this exponent is too large".into()))?;
        let power = self.compute(at, |a| a.power(root, size))?;
        match exponent.is_negative() {
            true => self.divide(at, Poly::integer(1).into(), power),
            false => Ok(power),
        }
    }

    /// The root that an exponent's denominator calls for, if it is rational or is made of square roots.
    fn root(&mut self, at: usize, base: Quotient, exponent: &Rational) -> Result<Quotient, Fault> {
        if exponent.is_integer() {
            return Ok(base);
        }
        let order = exponent.denom().to_u16().map(u32::from);
        let constant = base.as_constant();
        if let Some(root) = constant
            .zip(order)
            .and_then(|(x, order)| exact_root(&x, order))
        {
            return Ok(Poly::constant(root).into());
        }
        match order {
            _ if self.scope.quantities.is_none() => {
                Err((at, "an exponent must be a whole number here".into()))
            }
            Some(order) if order.is_power_of_two() => (0..order.ilog2())
                .try_fold(base.numerator, |x, _| self.apply(at, Operation::Root(x)))
                .map(Into::into),
            _ => Err((
                at,
                format!(
                    "an exponent must be a whole number, or have a denominator of 2, 4, 8 and so on. {CUBE_ROOT}"
                ),
            )),
        }
    }

    /// The value of an operation: a polynomial if that is evident, and else a multiple of a quantity.
    fn apply(&mut self, at: usize, operation: Operation) -> Result<Poly, Fault> {
        if let Some(value) = fold(&operation).map_err(|cause| (at, cause))? {
            return Ok(value);
        }
        let Some(quantities) = &self.scope.quantities else {
            let name = operation.name();
            let cause = match operation.arguments().all(|p| p.degree() == 0) {
                true => format!(
                    "numbers must be rational here, and this {name} is not: write a decimal"
                ),
                false => format!("an expression must be a polynomial here, and this {name} is not"),
            };
            return Err((at, cause));
        };
        // It is compared with each of the others.
        let others = quantities.borrow().end();
        self.compute(at, |a| a.charge(others / 8 + size(&operation), 0))?;
        let shared = quantities.borrow_mut().share(operation);
        let (quantity, factor) = shared.map_err(|cause| (at, cause))?;
        self.mention(at, &quantity)?;
        Ok(Poly::variable(quantity.variable).scaled(&factor))
    }

    fn mention(&mut self, at: usize, quantity: &Derived) -> Result<(), Fault> {
        let is_new = (self.mentioned.iter()).all(|other| other.variable != quantity.variable);
        let work = if is_new { size(&quantity.operation) } else { 0 };
        self.compute(at, |a| a.charge(1 + work, 0))?;
        self.mentioned.extend(is_new.then(|| quantity.clone()));
        Ok(())
    }

    fn unknown(&self, name: &str) -> String {
        let is_product = name.len() > 1 && name.chars().all(|c| self.scope.knows(&c.to_string()));
        let advice = if Function::named(name).is_some() {
            Some(format!(
                "a function's arguments stand in brackets, as in `{name}(x)`"
            ))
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

/// The number of terms in an operation's arguments.
fn size(operation: &Operation) -> usize {
    operation.arguments().map(|p| p.terms().len()).sum()
}
