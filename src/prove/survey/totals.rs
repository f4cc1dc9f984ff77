//! Searches for the best strategies at several N, for the trend of their totals and for an equilibrium.

use super::runs::{best_run, best_run_within};
use super::trend::{MAX_PERIOD, Trend, period_of};
use crate::poly::{Poly, Rational, int, simplest_near, to_f64};
use crate::prove::context::Context;
use crate::rules::Equilibrium;
use crate::strategies::played::Played;
use serde::{Deserialize, Serialize};

/// The best totals are found at 1 to 4 times this many rounds. It is a multiple of every period up to 4.
const TREND_STEP: usize = 12;
/// The share of the time left that all of those may take. They only guide the search.
const TREND_SHARE: f64 = 0.4;
/// A run is taken to sit at a fraction that is this near, relative to its size. It has not quite settled.
const SETTLED: f64 = 1e-3;

/// What the best strategies show at n, 2n, 3n and 4n rounds.
#[derive(Clone, Default, Serialize, Deserialize)]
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
        let find = |n: usize| best_run_within(context, n * step, 1.0 / (5 - n) as f64);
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

    /// A state that no round moves and that earns nothing: the origin, or the fractions near the middle of the run. It fixes the controls only if it must.
    pub fn equilibrium(&self, context: &Context) -> Equilibrium {
        let model = &context.problem.model;
        let origin = vec![int(0); model.clock_index()];
        let short = |x: &Rational| {
            simplest_near(to_f64(x), SETTLED * (1.0 + to_f64(x).abs())).unwrap_or_default()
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
        let is_fixed = |equilibrium: &Equilibrium| {
            model.phases.iter().all(|phase| {
                let mut next = model.state_indices().zip(&phase.next);
                at_equilibrium(&phase.reward, equilibrium).is_zero()
                    && next.all(|(v, f)| {
                        at_equilibrium(f, equilibrium) == Poly::constant(equilibrium[&v].clone())
                    })
            })
        };
        let mut candidates =
            of_state(model.state_indices().start).chain(of_state(model.control_indices().start));
        candidates.find(is_fixed).unwrap_or_default()
    }
}

/// A polynomial with the values of an equilibrium put in.
pub fn at_equilibrium(poly: &Poly, equilibrium: &Equilibrium) -> Poly {
    let fix = |poly: Poly, (&v, x): (&usize, &Rational)| {
        let x = Poly::constant(x.clone());
        poly.substitute(|w| (w == v).then_some(&x))
    };
    equilibrium.iter().fold(poly.clone(), fix)
}

/// The period that the best totals show, or 1.
pub fn period(context: &Context) -> usize {
    let context = &context.within(context.budget.share(TREND_SHARE));
    let lengths = TREND_STEP..=TREND_STEP + 2 * MAX_PERIOD;
    let totals = lengths.map(|rounds| Some(to_f64(&best_run(context, rounds)?.strategy.value)));
    (totals.collect::<Option<Vec<f64>>>()).map_or(1, |totals| period_of(&totals))
}
