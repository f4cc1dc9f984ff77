//! The invariants that a file suggests: the key `invariants`, and the `[induction]` table for those with a clock.

use crate::poly::{Monomial, Poly, int};
use crate::problem::input::{Constraint, InputError, Scope, Table, Value};
use crate::problem::{Hints, InductionHints};
use num_traits::Signed;
use seqbound_verifier::format::{Clock, Number};
use std::ops::Range;

const CLOCK_NAMES: [&str; 2] = ["alpha", "α"];
const ROUND_NAMES: [&str; 2] = ["round", "k"];

/// Reads both from a file whose names are for parameters and for these coordinates of the state.
pub(crate) fn advice(
    file: &Table,
    scope: &Scope,
    state: &Range<usize>,
) -> Result<Hints, InputError> {
    let mut hints = Hints::default();
    for value in file.items("invariants") {
        let claims = scope.constraints(value)?.into_iter();
        for claim in claims.flat_map(Constraint::inequalities) {
            hints
                .wordings
                .push((claim.clone(), value.expression()?.to_owned()));
            hints.claims.push(claim);
        }
    }
    if let Some(table) = file.get("induction") {
        let table = table.table()?;
        let induction = read(&table, scope, state.end)?;
        let mut divisors = induction.divisors.iter().zip(table.items("divisors"));
        if let Some((_, place)) = divisors.find(|(p, _)| p.degree_in(|v| state.contains(&v)) > 0) {
            return Err(place.error("a divisor may use only parameters and `alpha`"));
        }
        hints.induction = Some(induction);
    }
    Ok(hints)
}

/// Reads the table. The clock α, variable number `clock`, is `rate^k` in round k, or 1/k with no rate.
pub(crate) fn read(
    table: &Table,
    scope: &Scope,
    clock: usize,
) -> Result<InductionHints, InputError> {
    let table = table.clone().only(&["invariants", "rate", "divisors"])?;
    table.require("invariants")?;
    let rate = table
        .get("rate")
        .map(|written| match scope.number(written)? {
            rate if rate.is_positive() && rate < int(1) => Ok(Clock::Geometric(Number(rate))),
            _ => Err(written.error("the rate must lie strictly between 0 and 1")),
        });
    let rate = rate.transpose()?;
    // The model's own names keep their meaning.
    let free = |names: [&'static str; 2]| names.into_iter().filter(|name| !scope.knows(name));
    let [by_clock, mut by_round] = [CLOCK_NAMES, ROUND_NAMES].map(|names| {
        let mut scope = scope.clone();
        free(names).for_each(|name| scope.bind(name, Poly::variable(clock)));
        scope
    });
    by_round.assume_positive(clock);
    let mentions = |value: &Value, names| {
        Scope::names_in(value).any(|name| free(names).any(|free| free == name))
    };
    let mut invariants = Vec::new();
    for value in table.items("invariants") {
        if !mentions(value, ROUND_NAMES) {
            invariants.extend(
                by_clock
                    .constraints(value)?
                    .into_iter()
                    .flat_map(Constraint::inequalities),
            );
        } else if rate.is_some() {
            return Err(
                value.error("with a rate, write an invariant with `alpha`, which is rate^k")
            );
        } else if mentions(value, CLOCK_NAMES) {
            return Err(
                value.error("write an invariant with the round number or with `alpha`, not both")
            );
        } else {
            let facts = by_round
                .constraints(value)?
                .into_iter()
                .flat_map(Constraint::inequalities);
            invariants.extend(facts.map(|fact| reversed(&fact, clock)));
        }
    }
    let divisors = table
        .items("divisors")
        .iter()
        .map(|value| by_clock.polynomial(value));
    Ok(InductionHints {
        clock: rate.unwrap_or(Clock::Harmonic),
        invariants,
        divisors: divisors.collect::<Result<_, _>>()?,
    })
}

/// `αᵐ·p(1/α)`, where α is variable `clock` and m is the degree of p in it.
fn reversed(poly: &Poly, clock: usize) -> Poly {
    let degree = poly.degree_in(|v| v == clock);
    let term = |monomial: &Monomial| {
        let clocks = std::iter::repeat_n(clock, degree - monomial.degree_in(|v| v == clock));
        Monomial::of(monomial.factors().filter(|&v| v != clock).chain(clocks))
    };
    poly.terms().map(|(m, c)| (term(m), c.clone())).collect()
}
