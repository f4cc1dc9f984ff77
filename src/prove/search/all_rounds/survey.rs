//! Searches for the best strategies at several N, for the trend of their totals and for a point of rest.

use super::trend::{Trend, period_of};
use crate::poly::{Poly, Rational, int, simplest_near, to_f64};
use crate::prove::context::Context;
use crate::prove::tuning::{MAX_PERIOD, STRATEGY_SHARE, TREND_SHARE, TREND_STEP};
use crate::rules::Equilibrium;
use crate::strategies::played::{self, Played};

/// What the best strategies show at n, 2n, 3n and 4n rounds.
pub struct Survey {
    /// There is none if some of those lengths have no strategy, or the totals rise faster than any power that is tried.
    pub trend: Option<Trend>,
    /// The longest that was found.
    pub run: Option<Played>,
}

impl Survey {
    pub fn new(context: &Context) -> Self {
        let context = &context.within(context.budget.share(TREND_SHARE));
        let period = context.problem.model.period().len();
        let step = match TREND_STEP % period {
            0 => TREND_STEP,
            _ => TREND_STEP.next_multiple_of(2 * period),
        };
        // Each may take what the longer ones can spare.
        let find = |n: usize| best_within(context, n * step, 1.0 / (5 - n) as f64);
        let mut runs = Vec::from_iter((1..=4).map_while(find));
        let totals = Vec::from_iter(runs.iter().map(|run| run.strategy.value.clone()));
        let discount = context.problem.model.discount.as_ref().map(to_f64);
        let totals = <[Rational; 4]>::try_from(totals).ok();
        let is_bounded = context.setting(Vec::new()).state_is_confined()
            && !context.problem.model.earns_on_the_way();
        Self {
            trend: totals.and_then(|totals| Trend::of(&totals, step as f64, discount, is_bounded)),
            run: runs.pop(),
        }
    }

    /// A point of rest: the origin, or the fractions near the middle of the run. It fixes the controls only if it must.
    pub fn rest(&self, context: &Context) -> Equilibrium {
        let model = &context.problem.model;
        let origin = vec![int(0); model.clock_index()];
        let short = |x: &Rational| {
            simplest_near(to_f64(x), 1e-3 * (1.0 + to_f64(x).abs())).unwrap_or_default()
        };
        let middle = (self.run.iter())
            .map(|run| Vec::from_iter(run.points[run.points.len() / 2].iter().map(short)));
        let points = Vec::from_iter(middle.chain([origin]));
        let is_continuous = |v: &usize| model.unknowns().nth(*v).is_none_or(|x| x.values.is_none());
        let of_state = |first: usize| {
            let fixed = move |point: &Vec<Rational>| -> Equilibrium {
                let variables = (first..model.clock_index()).filter(is_continuous);
                variables.map(|v| (v, point[v].clone())).collect()
            };
            points.iter().rev().map(fixed)
        };
        let rests = |rest: &Equilibrium| {
            model.phases.iter().all(|phase| {
                let mut next = model.state_indices().zip(&phase.next);
                at_rest(&phase.reward, rest).is_zero()
                    && next.all(|(v, f)| at_rest(f, rest) == Poly::constant(rest[&v].clone()))
            })
        };
        let mut candidates =
            of_state(model.state_indices().start).chain(of_state(model.control_indices().start));
        candidates.find(rests).unwrap_or_default()
    }
}

/// A polynomial with the values of a point of rest put in.
pub fn at_rest(poly: &Poly, rest: &Equilibrium) -> Poly {
    let fix = |poly: Poly, (&v, x): (&usize, &Rational)| {
        let x = Poly::constant(x.clone());
        poly.substitute(|w| (w == v).then_some(&x))
    };
    rest.iter().fold(poly.clone(), fix)
}

/// The period that the best totals show, or 1.
pub fn period(context: &Context) -> usize {
    let context = &context.within(context.budget.share(TREND_SHARE));
    let lengths = TREND_STEP..=TREND_STEP + 2 * MAX_PERIOD;
    let totals = lengths.map(|rounds| Some(to_f64(&best_run(context, rounds)?.strategy.value)));
    (totals.collect::<Option<Vec<f64>>>()).map_or(1, |totals| period_of(&totals))
}

/// The best strategy found for this many rounds.
pub fn best_run(context: &Context, rounds: usize) -> Option<Played> {
    best_within(context, rounds, STRATEGY_SHARE)
}

fn best_within(context: &Context, rounds: usize, share: f64) -> Option<Played> {
    let model = context.problem.model.ending_at(rounds);
    played::find(&model, &context.budget.share(share))
}
