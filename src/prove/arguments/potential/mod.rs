//! Forward inductions whose invariant the solver finds: the limit that they are to show, their clock and their degrees.

mod reduced;
mod solve;

use crate::poly::{Poly, Rational, int, magnitude, to_f64};
use crate::problem::reduction::Reduction;
use crate::prove::context::Context;
use crate::prove::events::Stage;
use crate::prove::induction::{self, Induction};
use crate::prove::interface::{Argument, Case, Findings, Outlook, Turn};
use crate::prove::obstacle::Obstacle;
use crate::prove::reachable::{self, Invariants, Reach};
use crate::prove::survey::{Survey, at_equilibrium, rates_from};
use crate::rules::{Equilibrium, Slope, Template};
use reduced::Reduced;
use seqbound_verifier::format::{Clock, Formula, Number};
use serde::{Deserialize, Serialize};
use solve::Potentials;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

/// The slopes that are tried for a bound that is its own invariant, as multiples of what the totals show.
const KEPT_SLOPES: [i64; 6] = [64, 16, 8, 4, 2, 1];
/// The powers of the clock that an invariant may have. An even one bounds a reward of either sign.
const POWERS: [usize; 3] = [1, 2, 4];
/// No such power is tried if it takes the potential past this degree.
const MAX_DEGREE: usize = 6;
/// The rate to start from where the totals show none.
const USUAL_RATE: f64 = 0.5;

/// The search for a potential that matches what the best strategies show.
#[derive(Serialize, Deserialize)]
pub struct Potential(Survey);

impl Argument for Potential {
    const NAME: &'static str = "potential";

    fn single_steps(outlook: &Outlook, turn: Turn) -> Vec<Self> {
        let context = outlook.context;
        // A formula with the right limit may still near it as 1/N, and the totals geometrically.
        let is_harmonic = |f: &Formula| f.clock == Clock::Harmonic && f.coefficients.len() > 1;
        let is_slow = outlook.formula.as_ref().is_some_and(is_harmonic)
            && outlook.survey.trend.is_some_and(|t| t.rate.is_some());
        let is_wanted = turn == Turn::BeforeLadders
            && context.problem.model.rounds.is_none()
            && context.options.admits_forward()
            && (!outlook.is_good_enough || is_slow)
            && induction::applies(&context.setting(Vec::new()));
        Vec::from_iter(is_wanted.then(|| Self(outlook.survey.clone())))
    }

    fn take(
        &self,
        context: &Context,
        case: &Case,
        reach: &mut Reach,
    ) -> Result<Findings, Obstacle> {
        context.stage(Stage::Taking(case.name.clone()));
        let kept = || reach.for_all_rounds(context, &case.setting(context), &case.target.run);
        let found = (of_observed(context, &self.0).or_else(|| of_whole(context, &self.0, kept)))
            .ok_or(Obstacle::Other("none was found".into()))?;
        Ok(Findings {
            finality: Some("its limit is the one that the best strategies approach".into()),
            ..Findings::of(Some(found.proved(&context.problem.model)))
        })
    }
}

impl fmt::Display for Potential {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("forward potentials")
    }
}

/// Looks among the few functions of the state that the last reward depends on.
fn of_observed(context: &Context, survey: &Survey) -> Option<Induction> {
    let (reduction, limit) = Reduction::observed(context.problem)?;
    let reduced = Reduced::new(context, reduction);
    let origin = reduced.problem.model.state_indices().map(|v| (v, int(0)));
    let smaller = context
        .about(&reduced.problem)
        .at_equilibrium(origin.collect());
    let setting = smaller.setting(Vec::new());
    let extents = reachable::guessed_extents(&setting, &[]);
    let kept = Invariants::among(&smaller, &setting, Vec::new(), extents, None);
    // The functions may take either sign, so a potential is at least quadratic in them.
    let templates = geometric_templates(&smaller, Some(1))
        .into_iter()
        .filter(|template| template.power > 1);
    geometric(&smaller, &kept, &limit, templates, survey, |found| {
        reduced.lift(context, found)
    })
}

/// Looks among functions of the whole state, for the limit that the totals suggest.
fn of_whole(
    context: &Context,
    survey: &Survey,
    kept: impl FnOnce() -> Arc<Invariants>,
) -> Option<Induction> {
    let trend = survey.trend.filter(|trend| trend.power == 0)?;
    let model = &context.problem.model;
    let equilibrium: Equilibrium = Some(survey.equilibrium(context))
        .filter(|equilibrium| equilibrium.len() == model.state.len())
        .unwrap_or_default();
    let settled = at_equilibrium(&model.last, &equilibrium)
        .as_constant()
        .filter(|_| !equilibrium.is_empty());
    // A slow approach is extrapolated badly, and the reward there is the better guess.
    let run = survey.run.as_ref();
    let reached = run.map_or(trend.leading, |run| to_f64(&run.strategy.value));
    let margin = trend.margin() + (reached - trend.leading).abs() / 2.0;
    let settled = settled.filter(|limit| (to_f64(limit) - trend.leading).abs() <= margin);
    let order = (settled.as_ref())
        .map(|limit| order(&(&model.last - Poly::constant(limit.clone())), &equilibrium));
    let limit = settled.or_else(|| trend.exact_limit())?;
    let (context, kept) = (&context.at_equilibrium(equilibrium), &kept());

    let templates = geometric_templates(context, order);
    let fast = (trend.rate).and_then(|_| geometric(context, kept, &limit, templates, survey, Some));
    fast.or_else(|| {
        let slope = int(run?.points.len() as i64) * (&run?.strategy.value - &limit);
        let templates = harmonic_templates(context, order);
        harmonic(context, kept, &limit, &templates, &slope)
    })
}

/// Finds a bound `limit + C/N`, where the totals show that C is at least `least`.
fn harmonic(
    context: &Context,
    kept: &Invariants,
    limit: &Rational,
    templates: &[Template],
    least: &Rational,
) -> Option<Induction> {
    let (model, clock) = (&context.problem.model, &Clock::Harmonic);
    let of = |template| Potentials {
        context,
        kept,
        limit,
        template,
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
    (templates.iter().map(of).find_map(directly)).or_else(|| {
        templates
            .iter()
            .filter(|_| can_be_kept)
            .map(of)
            .find_map(by_keeping)
    })
}

/// Finds the least rate that each template admits, until one is about as good as the totals' own. It gives the
/// best induction that `lift` could carry over to the problem.
fn geometric(
    context: &Context,
    kept: &Invariants,
    limit: &Rational,
    templates: impl IntoIterator<Item = Template>,
    survey: &Survey,
    lift: impl Fn(Induction) -> Option<Induction>,
) -> Option<Induction> {
    let seen = survey.trend.and_then(|trend| trend.rate);
    let rates = match &context.options.rate {
        Some(rate) => vec![rate.clone()],
        None => rates_from(seen.unwrap_or(USUAL_RATE)),
    };
    let clocks = Vec::from_iter(rates.into_iter().map(|rate| Clock::Geometric(Number(rate))));
    let (mut best, mut found) = (clocks.len(), None);
    for template in templates {
        let potentials = Potentials {
            context,
            kept,
            limit,
            template: &template,
        };
        // The weakest demand comes first, as most templates fail it.
        let mut slopes = Vec::from_iter(
            (0..best)
                .rev()
                .map_while(|i| Some((i, potentials.slope(&clocks[i])?))),
        );
        slopes.reverse();
        let prove =
            |(i, slope): &(usize, _)| Some((*i, lift(potentials.prove(&clocks[*i], slope)?)?));
        if let Some((i, faster)) = slopes.iter().find_map(prove) {
            (best, found) = (i, Some(faster));
        }
        if best <= 1 && found.is_some() {
            break;
        }
    }
    found
}

/// The least degree of a polynomial's terms, in the state as measured from the equilibrium.
fn order(poly: &Poly, equilibrium: &Equilibrium) -> usize {
    let shift = |(&v, x): (&usize, &Rational)| (v, Poly::variable(v) + Poly::constant(x.clone()));
    let shifts = BTreeMap::from_iter(equilibrium.iter().map(shift));
    let shifted = poly.substitute(|v| shifts.get(&v));
    let degrees = shifted
        .terms()
        .map(|(m, _)| m.degree_in(|v| equilibrium.contains_key(&v)));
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

/// The templates to try with a geometric clock, for a reward that approaches its limit to this order at the equilibrium, if there is one.
fn geometric_templates(context: &Context, order: Option<usize>) -> Vec<Template> {
    let (state, parameters, is_affine) = degrees(context);
    let template = |power: usize, more: usize| Template {
        power,
        state: power * order.unwrap_or(0)..=power * state + more,
        parameters,
    };
    let powers = POWERS
        .into_iter()
        .filter(|power| *power == 1 || power * state <= MAX_DEGREE);
    let mut templates = Vec::from_iter(powers.map(|power| template(power, 0)));
    if !is_affine || order.is_none() {
        templates.extend([template(1, 1 + state % 2), template(1, 2)]);
        templates.dedup();
    }
    templates
}

/// The templates to try with the harmonic clock, for a reward that approaches its limit to this order.
fn harmonic_templates(context: &Context, order: Option<usize>) -> Vec<Template> {
    let (state, parameters, _) = degrees(context);
    let has_parameters = !context.problem.model.parameters.is_empty();
    let template = |(in_state, in_parameters): (usize, usize)| Template {
        power: 1,
        state: order.map_or(0, |order| order.min(1))..=state + in_state,
        parameters: parameters + in_parameters * usize::from(has_parameters),
    };
    let mut templates = [(0, 0), (0, 2), (2, 0)].map(template).to_vec();
    templates.dedup();
    templates
}
