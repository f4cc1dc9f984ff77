//! A formula for every number of rounds: tries schemes in turn, and keeps the one with the best limit.

use super::cells::{Budget, Search};
use super::context::Context;
use super::step::Argument;
use super::target::Target;
use super::{Exactness, Found, ProveError, SchemeKind, finite, forward};
use crate::model::Model;
use crate::poly::{Rational, ratio, to_f64};
use crate::relax::{Decay, Scheme};
use crate::strategy::{self, Strategy};
use seqbound_verifier::format::{Body, Case, Claim, Formula};

/// The prefix, unless one is asked for.
const PREFIX: usize = 10;
/// The rounds at which the best strategy stands in for the limit.
const HORIZON: usize = 48;
/// The rates tried for the exponential scheme.
const RATES: [(i64, i64); 4] = [(1, 2), (3, 4), (9, 10), (49, 50)];
/// What a scheme may cost once there is a bound and the user did not name the scheme.
const SPECULATIVE: Budget = Budget {
    cases: 4,
    flops: 3e8,
};
/// The greatest power of N that is tried unasked.
const MAX_POWER: usize = 3;
/// Schemes are compared by their bounds at this N.
const FAR: f64 = 1e9;

pub fn prove(context: &Context) -> Result<Found, ProveError> {
    let (model, options) = (&context.problem.model, context.options);
    if model.phases.len() > 1 {
        return Err(ProveError::Options(
            "a proof for all rounds needs rounds that are all alike, and these differ".into(),
        ));
    }
    context.stage("estimating the limit");
    let (long, run) = best_run(context, HORIZON).unzip();
    let run = run.or_else(|| Some(best_run(context, PREFIX)?.1));
    if run.is_none() {
        finite::refuse_empty_domain(context)?;
    }
    let power = long
        .as_ref()
        .and_then(|long| apparent_growth(context, &long.value));
    let converges = power.map_or(model.phase(1).reward.is_zero(), |power| power == 0);
    let expected = long.map(|strategy| strategy.value).filter(|_| converges);
    let mut trials = Trials {
        context,
        expected,
        run: run.unwrap_or_default(),
        best: None,
        tried: Vec::new(),
    };

    if asked_for(context).is_none_or(|kind| kind == SchemeKind::Forward) {
        let outcome = forward::prove(context, options.prefix.unwrap_or(1));
        trials.record("the forward induction".into(), outcome.map(Case::Forward));
    }
    for scheme in schemes(context, converges, power.unwrap_or(0)) {
        if trials.is_worth_trying(&scheme) {
            let outcome = trials.backward(&scheme)?;
            trials.record(describe(&scheme), outcome);
        }
    }

    let Some((formula, case)) = trials.best else {
        let tried = trials.tried.join("; ");
        let ran_out = if context.out_of_time() {
            " within the time limit"
        } else {
            ""
        };
        return Err(ProveError::NoBound(format!(
            "no induction was found{ran_out}, and none need exist, as the problem is undecidable in general. Tried {tried}"
        )));
    };
    let inexact = (options.exactness == Exactness::Required)
        .then(|| "a proof for all rounds has no lower bound".to_owned());
    let proof = context.tables.proof(case, None);
    let body = Body {
        statement: context.problem.statement.clone(),
        claim: Claim::AllRounds(formula),
        proof,
    };
    Ok(Found {
        body,
        too_wide: None,
        inexact,
    })
}

struct Trials<'a> {
    context: &'a Context<'a>,
    /// About the true limit, if the totals seem to have one.
    expected: Option<Rational>,
    run: Vec<Vec<Rational>>,
    best: Option<(Formula, Case)>,
    tried: Vec<String>,
}

impl Trials<'_> {
    fn is_worth_trying(&self, scheme: &Scheme) -> bool {
        let Some((formula, _)) = &self.best else {
            return !self.context.out_of_time();
        };
        let good_enough =
            |limit: &Rational| far(formula) <= to_f64(limit) + self.context.options.gap;
        let grows_faster =
            matches!(scheme.decay, Decay::Growth(power) if power > formula.growth.max(1) as usize);
        !(self.context.out_of_time()
            || grows_faster
            || self.expected.as_ref().is_some_and(good_enough))
    }

    /// The best case that a scheme gives, or why it gives none.
    fn backward(&self, scheme: &Scheme) -> Result<Result<Case, String>, ProveError> {
        let context = self.context;
        context.stage(&format!("trying {}", describe(scheme)));
        let floor = match scheme.decay {
            // The bound holds at the end of the prefix too, and these shapes cannot fall from there.
            Decay::Constant | Decay::Polynomial => {
                let at_prefix =
                    best_run(context, scheme.prefix).map(|(strategy, _)| strategy.value);
                let at_horizon = self.expected.clone().filter(|_| scheme.prefix < HORIZON);
                self.expected.as_ref().and(at_prefix.max(at_horizon))
            }
            _ => self.expected.clone(),
        };
        let full = Budget {
            cases: context.options.max_cases,
            flops: finite::MAX_FLOPS,
        };
        let named = asked_for(context).is_some();
        let budget = if named || (self.best.is_none() && scheme.decay == Decay::Constant) {
            full
        } else {
            SPECULATIVE
        };
        let mut search = Search::new(context, Argument::Backward(scheme.clone()), budget);
        let stopped = match search.run(&mut Target::near(context, floor, self.run.clone())) {
            Ok(stopped) => stopped,
            Err(ProveError::TooLarge(cause)) => Some(cause),
            Err(error) => return Err(error),
        };
        Ok(search
            .proof()
            .map(|leaf| leaf.case)
            .ok_or(stopped.unwrap_or_default()))
    }

    fn record(&mut self, name: String, outcome: Result<Case, String>) {
        match outcome.map(|case| (formula_of(&case), case)) {
            Ok((Some(formula), case)) => {
                let gap = self.context.options.gap;
                if self
                    .best
                    .as_ref()
                    .is_none_or(|(best, _)| far(&formula) < far(best) - gap)
                {
                    self.best = Some((formula, case));
                }
            }
            Ok((None, _)) => {}
            Err(cause) => self.tried.push(format!("{name} ({cause})")),
        }
    }
}

/// The kind of scheme that the options name or imply.
fn asked_for(context: &Context) -> Option<SchemeKind> {
    let options = context.options;
    let by_rate = options.rate.as_ref().map(|_| SchemeKind::Exponential);
    let by_growth = options.growth.map(|_| SchemeKind::Growth);
    options
        .scheme
        .or(by_rate)
        .or(by_growth)
        .or(options.period.map(|_| SchemeKind::Polynomial))
}

/// The backward schemes that the options leave open, the likeliest first, for totals that grow at
/// least as this power of N.
fn schemes(context: &Context, converges: bool, power: usize) -> Vec<Scheme> {
    let options = context.options;
    let prefix = options.prefix.unwrap_or(PREFIX);
    let scheme = |decay: Decay, period: usize| Scheme {
        decay,
        prefix,
        period: options.period.unwrap_or(period),
    };
    let rates = options.rate.clone().map_or_else(
        || RATES.map(|(p, q)| ratio(p, q)).to_vec(),
        |rate| vec![rate],
    );
    let powers = options
        .growth
        .map_or(power.clamp(1, MAX_POWER)..=MAX_POWER, |power| power..=power);
    let longer = [2, 4, 8]
        .into_iter()
        .filter(|_| options.prefix.is_none() && asked_for(context).is_none());
    let mut all = vec![(SchemeKind::Constant, scheme(Decay::Constant, 1))];
    all.extend(
        rates
            .into_iter()
            .map(|rate| (SchemeKind::Exponential, scheme(Decay::Exponential(rate), 1))),
    );
    all.extend([1, 2].map(|period| (SchemeKind::Polynomial, scheme(Decay::Polynomial, period))));
    all.extend(longer.map(|times| {
        (
            SchemeKind::Constant,
            Scheme {
                prefix: times * prefix,
                ..scheme(Decay::Constant, 1)
            },
        )
    }));
    let growing = powers.map(|power| (SchemeKind::Growth, scheme(Decay::Growth(power), 1)));
    if (1..=MAX_POWER).contains(&power) && asked_for(context).is_none() {
        all = growing.collect();
    } else if converges {
        all.extend(growing);
    } else {
        all.splice(0..0, growing);
    }
    all.retain(|(kind, _)| asked_for(context).is_none_or(|asked| asked == *kind));
    all.dedup();
    all.into_iter().map(|(_, scheme)| scheme).collect()
}

fn describe(
    Scheme {
        decay,
        prefix,
        period,
    }: &Scheme,
) -> String {
    let shape = match decay {
        Decay::Constant => "a constant bound".to_owned(),
        Decay::Polynomial => "convergence in 1/N".to_owned(),
        Decay::Exponential(rate) => format!("convergence as ({rate})^N"),
        Decay::Growth(power) => format!("growth as N^{power}"),
    };
    format!("{shape} from N = {prefix} with period {period}")
}

/// The best strategy found for this many rounds, and its states.
fn best_run(context: &Context, rounds: usize) -> Option<(Strategy, Vec<Vec<Rational>>)> {
    let model = Model {
        rounds: Some(rounds),
        ..context.problem.model.clone()
    };
    let strategy = strategy::search(&model, context.search_deadline())?;
    let states = strategy.states(&model);
    Some((strategy, states))
}

/// The power of N that the best totals seem to rise with, given the one at the horizon: doubling N
/// multiplies their increments by 2 to that power.
fn apparent_growth(context: &Context, at_horizon: &Rational) -> Option<usize> {
    let total =
        |rounds: usize| best_run(context, rounds).map(|(strategy, _)| to_f64(&strategy.value));
    let (last, half) = (to_f64(at_horizon), total(HORIZON / 2)?);
    if last - half <= context.options.gap {
        return Some(0);
    }
    Some(
        ((last - half) / (half - total(HORIZON / 4)?))
            .log2()
            .round() as usize,
    )
}

/// The least formula that is at least each leaf's, coefficient by coefficient.
fn formula_of(case: &Case) -> Option<Formula> {
    match case {
        Case::Forward(forward) => Some(forward.formula.clone()),
        Case::Backward(backward) => Some(backward.formula.clone()),
        Case::Split { below, above, .. } => {
            let mut formula = formula_of(below)?;
            for (mine, other) in formula
                .coefficients
                .iter_mut()
                .zip(formula_of(above)?.coefficients)
            {
                mine.0 = other.0.max(mine.0.clone());
            }
            Some(formula)
        }
        Case::Chain { .. } | Case::Direct { .. } => None,
    }
}

/// The leading term of a formula, far out.
fn far(formula: &Formula) -> f64 {
    let terms = formula
        .coefficients
        .iter()
        .zip((0..=formula.growth as i32).rev());
    terms.map(|(c, power)| to_f64(&c.0) * FAR.powi(power)).sum()
}
