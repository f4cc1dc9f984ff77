//! Which forward potentials to look for: the limit that they are to show, their clock and their degrees.

use super::survey::{Survey, at_rest};
use super::trend::rates_from;
use crate::poly::{Poly, Rational, int, magnitude, to_f64};
use crate::problem::reduction::Reduction;
use crate::prove::arguments::forward::Induction;
use crate::prove::arguments::potential::Potentials;
use crate::prove::arguments::reduced::Reduced;
use crate::prove::context::Context;
use crate::prove::reachable;
use crate::prove::reachable::Invariants;
use crate::prove::tuning::KEPT_SLOPES;
use crate::rules::{Equilibrium, Slope, Template};
use seqbound_verifier::format::{Clock, Number};
use std::collections::BTreeMap;

/// Looks among the few functions of the state that the last reward depends on. It shows `keep` each better induction,
/// and says whether there was any.
pub fn of_observed(context: &Context, survey: &Survey, mut keep: impl FnMut(Induction)) -> bool {
    let Some((reduction, limit)) = Reduction::observed(context.problem) else {
        return false;
    };
    let reduced = Reduced::new(context, reduction);
    let origin = reduced.problem.model.state_indices().map(|v| (v, int(0)));
    let smaller = context.about(&reduced.problem).resting_at(origin.collect());
    let setting = smaller.setting(Vec::new());
    let extents = reachable::guessed_extents(&setting, &[]);
    let kept = Invariants::among(&smaller, &setting, Vec::new(), extents, None);
    // The functions may take either sign, so a potential is at least quadratic in them.
    let shapes = geometric_shapes(&smaller, Some(1))
        .into_iter()
        .filter(|shape| shape.power > 1);
    geometric(&smaller, &kept, &limit, shapes, survey, |found| {
        reduced.lift(context, found).map(&mut keep).is_some()
    })
}

/// The same among functions of the whole state, for the limit that the totals suggest.
pub fn of_whole<'a>(
    context: &Context,
    survey: &Survey,
    kept: impl FnOnce() -> &'a Invariants,
    mut keep: impl FnMut(Induction),
) -> bool {
    let Some(trend) = survey.trend.filter(|trend| trend.power == 0) else {
        return false;
    };
    let model = &context.problem.model;
    let rest: Equilibrium = Some(survey.rest(context))
        .filter(|rest| rest.len() == model.state.len())
        .unwrap_or_default();
    let resting = at_rest(&model.last, &rest)
        .as_constant()
        .filter(|_| !rest.is_empty());
    // A slow approach is extrapolated badly, and the reward at rest is the better guess.
    let run = survey.run.as_ref();
    let reached = run.map_or(trend.leading, |run| to_f64(&run.strategy.value));
    let doubt = 4.0 * trend.error + (reached - trend.leading).abs() / 2.0 + 1e-9;
    let resting = resting.filter(|limit| (to_f64(limit) - trend.leading).abs() <= doubt);
    let order = (resting.as_ref())
        .map(|limit| order(&(&model.last - Poly::constant(limit.clone())), &rest));
    let Some(limit) = resting.or_else(|| trend.exact_limit()) else {
        return false;
    };
    let (context, kept) = (&context.resting_at(rest), kept());

    let shapes = geometric_shapes(context, order);
    let accept = |found| {
        keep(found);
        true
    };
    if trend.rate.is_some() && geometric(context, kept, &limit, shapes, survey, accept) {
        return true;
    }
    let shapes = harmonic_shapes(context, order);
    let slope = run.map(|run| int(run.points.len() as i64) * (&run.strategy.value - &limit));
    let found = slope.and_then(|slope| harmonic(context, kept, &limit, &shapes, &slope));
    found.map(keep).is_some()
}

/// Finds a bound `limit + C/N`, where the totals show that C is at least `least`.
fn harmonic(
    context: &Context,
    kept: &Invariants,
    limit: &Rational,
    shapes: &[Template],
    least: &Rational,
) -> Option<Induction> {
    context.stage(format!("looking for a potential that gives {limit} + C/N"));
    let (model, clock) = (&context.problem.model, &Clock::Harmonic);
    let of = |shape| Potentials {
        context,
        kept,
        limit,
        template: shape,
    };
    let directly = |potentials: Potentials| potentials.prove(clock, &potentials.slope(clock)?);
    let can_be_kept = model
        .last
        .degree_in(|v| model.control_indices().contains(&v))
        == 0
        && (context.problem.model.endings.iter()).all(|own| own.0 == model.last);
    // With the slope in an invariant that has a multiplier, it can only be tried. The weakest demand comes first.
    let by_keeping = |potentials: Potentials| {
        let slopes = KEPT_SLOPES.map(|times| magnitude(least) * int(times));
        let found = slopes
            .iter()
            .map_while(|slope| potentials.exactly(clock, Slope::Kept(slope)));
        found.last()
    };
    (shapes.iter().map(of).find_map(directly)).or_else(|| {
        shapes
            .iter()
            .filter(|_| can_be_kept)
            .map(of)
            .find_map(by_keeping)
    })
}

/// Finds the least rate that each shape admits, until one is about as good as the totals' own. It says whether
/// `accept` took any.
fn geometric(
    context: &Context,
    kept: &Invariants,
    limit: &Rational,
    shapes: impl IntoIterator<Item = Template>,
    survey: &Survey,
    mut accept: impl FnMut(Induction) -> bool,
) -> bool {
    context.stage(format!(
        "looking for a potential that gives {limit} + C*rate^N"
    ));
    let seen = survey.trend.and_then(|trend| trend.rate);
    let rates = match &context.options.rate {
        Some(rate) => vec![rate.clone()],
        None => rates_from(seen.unwrap_or(0.5)),
    };
    let clocks = Vec::from_iter(rates.into_iter().map(|rate| Clock::Geometric(Number(rate))));
    let mut best = clocks.len();
    for shape in shapes {
        let potentials = Potentials {
            context,
            kept,
            limit,
            template: &shape,
        };
        // The weakest demand comes first, as most shapes fail it.
        let mut slopes = Vec::from_iter(
            (0..best)
                .rev()
                .map_while(|i| Some((i, potentials.slope(&clocks[i])?))),
        );
        slopes.reverse();
        let prove =
            |(i, slope): &(usize, _)| accept(potentials.prove(&clocks[*i], slope)?).then_some(*i);
        best = slopes.iter().find_map(prove).unwrap_or(best);
        if best <= 1 && best < clocks.len() {
            break;
        }
    }
    best < clocks.len()
}

/// The least degree of a polynomial's terms, in the state as measured from the point of rest.
fn order(poly: &Poly, rest: &Equilibrium) -> usize {
    let shift = |(&v, x): (&usize, &Rational)| (v, Poly::variable(v) + Poly::constant(x.clone()));
    let shifts = BTreeMap::from_iter(rest.iter().map(shift));
    let shifted = poly.substitute(|v| shifts.get(&v));
    let degrees = shifted
        .terms()
        .map(|(m, _)| m.degree_in(|v| rest.contains_key(&v)));
    degrees.min().unwrap_or(1)
}

/// The degrees of the last reward in the state and in the parameters, and whether the rounds are affine in the state.
fn degrees(context: &Context) -> (usize, usize, bool) {
    let model = &context.problem.model;
    let in_state = |p: &Poly| p.degree_in(|v| model.state_indices().contains(&v));
    let in_parameters = model.last.degree_in(|v| v < model.parameters.len());
    let is_affine = model.dynamics().all(|f| in_state(f) <= 1);
    // A derived quantity can hide the state.
    (in_state(&model.last).max(1), in_parameters, is_affine)
}

/// The shapes to try with a geometric clock, for a reward that approaches its limit to this order at the point of
/// rest, if there is one.
fn geometric_shapes(context: &Context, order: Option<usize>) -> Vec<Template> {
    let (state, parameters, is_affine) = degrees(context);
    let shape = |power: usize, more: usize| Template {
        power,
        state: power * order.unwrap_or(0)..=power * state + more,
        parameters,
    };
    let powers = [1, 2, 4]
        .into_iter()
        .filter(|power| *power == 1 || power * state <= 6);
    let mut shapes = Vec::from_iter(powers.map(|power| shape(power, 0)));
    if !is_affine || order.is_none() {
        shapes.extend([shape(1, 1 + state % 2), shape(1, 2)]);
        shapes.dedup();
    }
    shapes
}

/// Likewise for the harmonic clock.
fn harmonic_shapes(context: &Context, order: Option<usize>) -> Vec<Template> {
    let (state, parameters, _) = degrees(context);
    let has_parameters = !context.problem.model.parameters.is_empty();
    let shape = |(in_state, in_parameters): (usize, usize)| Template {
        power: 1,
        state: order.map_or(0, |order| order.min(1))..=state + in_state,
        parameters: parameters + in_parameters * usize::from(has_parameters),
    };
    let mut shapes = [(0, 0), (0, 2), (2, 0)].map(shape).to_vec();
    shapes.dedup();
    shapes
}
