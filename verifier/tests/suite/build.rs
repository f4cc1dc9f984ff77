//! A short notation for writing certificates by hand.

use num_rational::BigRational;
use num_traits::Zero;
use seqbound_verifier::format::*;
use seqbound_verifier::text;
use std::collections::BTreeMap;

/// A number such as `27/256` or `1e-30`, or a sum such as `1/4 + -1e-30`.
pub fn rational(written: &str) -> BigRational {
    written.split(" + ").map(|part| text::parse(part).unwrap_or_else(|| panic!("bad number {part}"))).sum()
}

pub fn number(written: &str) -> Number {
    Number(rational(written))
}

pub fn numbers(written: &[&str]) -> Vec<Number> {
    written.iter().map(|n| number(n)).collect()
}

/// A sum of terms such as `1 - 1/2*a^2*s`, in variables whose names are separated by spaces.
pub fn poly(names: &str, written: &str) -> Polynomial {
    let mut terms = BTreeMap::<Vec<(u32, u32)>, BigRational>::new();
    for term in written.replace(" - ", " + -1*").split(" + ") {
        let (mut coefficient, mut monomial) = (rational("1"), BTreeMap::new());
        for factor in term.split('*') {
            let (base, exponent) = factor.split_once('^').unwrap_or((factor, "1"));
            match (0..).zip(names.split(' ')).find(|name| name.1 == base) {
                Some((variable, _)) => *monomial.entry(variable).or_default() += exponent.parse::<u32>().unwrap(),
                None => coefficient *= rational(factor),
            }
        }
        *terms.entry(monomial.into_iter().collect()).or_default() += coefficient;
    }
    terms.into_iter().filter(|term| !term.1.is_zero()).map(|(monomial, c)| Term(Number(c), monomial)).collect()
}

pub fn gram(upper: &[&str]) -> Gram {
    Gram { scale: number("1"), upper: numbers(upper) }
}

pub fn range(name: &str, low: &str, high: &str) -> Variable {
    Variable { name: name.into(), domain: Domain::Range(number(low), number(high)) }
}

pub fn values(name: &str, values: &[&str]) -> Variable {
    Variable { name: name.into(), domain: Domain::Values(numbers(values)) }
}

pub fn free(name: &str) -> Variable {
    Variable { name: name.into(), domain: Domain::Free }
}

pub fn witness(squares: Vec<Block>) -> Witness {
    Witness { squares, ..Witness::default() }
}

pub fn interval(lower: Option<&str>, upper: &str) -> Claim {
    Claim::Interval { lower: lower.map(number), upper: number(upper) }
}

pub fn formula(clock: Clock, growth: u32, coefficients: &[&str]) -> Formula {
    Formula { from: 1, clock, growth, coefficients: numbers(coefficients) }
}

pub fn strategy(parameters: &[&str], controls: &[&[&str]]) -> Option<Strategy> {
    Some(Strategy { parameters: numbers(parameters), controls: controls.iter().map(|round| numbers(round)).collect() })
}

/// The variables' names, and the tables of a proof as they grow.
pub struct Draft {
    names: String,
    bases: Vec<Vec<Polynomial>>,
    grams: Vec<Gram>,
}

impl Draft {
    pub fn new(names: &str) -> Self {
        Self { names: names.into(), bases: Vec::new(), grams: Vec::new() }
    }

    pub fn poly(&self, written: &str) -> Polynomial {
        poly(&self.names, written)
    }

    /// A model with no unknowns and no constraints yet, whose state is given as `[name, start, next]`.
    pub fn model(&self, rounds: Option<u64>, state: &[[&str; 3]], reward: &str, last: &str) -> Model {
        Model {
            rounds,
            parameters: Vec::new(),
            controls: Vec::new(),
            state: state.iter().map(|s| StateVariable { name: s[0].into(), start: self.poly(s[1]) }).collect(),
            inequalities: Vec::new(),
            equalities: Vec::new(),
            phases: vec![Phase { next: state.iter().map(|s| self.poly(s[2])).collect(), reward: self.poly(reward) }],
            schedule: vec![0],
            last: self.poly(last),
        }
    }

    pub fn block(&mut self, constraints: &[u32], basis: &[&str], gram: Gram) -> Block {
        let basis = basis.iter().map(|p| self.poly(p)).collect();
        Block {
            constraints: constraints.into(),
            basis: index(&mut self.bases, basis),
            gram: index(&mut self.grams, gram),
        }
    }

    /// The single witness `Σ weight·Π constraints`.
    pub fn products(&mut self, terms: &[(&str, &[u32])]) -> Witnesses {
        vec![witness(terms.iter().map(|(weight, factors)| self.block(factors, &["1"], gram(&[weight]))).collect())]
    }

    pub fn round(&self, next_value: &str, witnesses: Witnesses) -> Round {
        Round { next_value: self.poly(next_value), witnesses, lemmas: Vec::new() }
    }

    pub fn finish(self, statement: Statement, claim: Claim, case: Case, strategy: Option<Strategy>) -> Body {
        Body { statement, claim, proof: Proof { bases: self.bases, grams: self.grams, case, strategy } }
    }
}

/// The witness of the polynomial 0.
pub fn nothing() -> Witnesses {
    vec![Witness::default()]
}

fn index<T: PartialEq>(table: &mut Vec<T>, entry: T) -> u32 {
    let position = table.iter().position(|other| *other == entry).unwrap_or(table.len());
    if position == table.len() {
        table.push(entry);
    }
    position.try_into().unwrap()
}

/// A row whose entries are written `re` or `re,im`.
pub fn row(written: &str) -> Vec<Complex> {
    let entry = |z: &str| {
        let (re, im) = z.split_once(',').unwrap_or((z, "0"));
        Complex(number(re), number(im))
    };
    written.split_whitespace().map(entry).collect()
}

pub fn matrix(written: &str) -> Matrix {
    written.split(';').map(row).collect()
}

pub fn matrices(written: &[&str]) -> Vec<Matrix> {
    written.iter().copied().map(matrix).collect()
}
