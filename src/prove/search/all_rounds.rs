//! A formula for every number of rounds: tries schemes in turn, and keeps the one with the best limit.

use super::cases::{Cases, Scope};
use super::target::{self, Target};
use crate::model::Model;
use crate::poly::{Rational, ratio, to_f64};
use crate::prove::arguments::{self, Proved, crude, forward};
use crate::prove::context::Context;
use crate::prove::outcome::Obstacle;
use crate::prove::supervisor::Ending;
use crate::prove::tuning::{FAR, HORIZON, MAX_POWER, PREFIX, RATES, SPECULATIVE, STRATEGY_SHARE};
use crate::prove::{ProveError, SchemeKind};
use crate::relax::{Decay, Scheme};
use crate::strategy::played::{self, Played};
use seqbound_verifier::format::v2::Case;
use seqbound_verifier::format::{self, Claim, Formula};

pub fn search(context: &Context) -> Result<Ending, ProveError> {
    let (model, options) = (&context.problem.model, context.options);
    if model.phases.len() > 1 {
        return Err(ProveError::Options(
            "a proof for all rounds needs rounds that are all alike, and these differ".into(),
        ));
    }
    let mut trials = Trials {
        context,
        expected: None,
        run: Vec::new(),
        best: None,
        is_crude: true,
        tried: Vec::new(),
    };
    if asked_for(context).is_none() && options.prefix.is_none() {
        crude::for_all_rounds(context)
            .iter()
            .for_each(|proof| trials.consider(proof));
        trials.is_crude = true;
    }

    context.stage("estimating the limit");
    let long = best_run(context, HORIZON);
    match long.clone().or_else(|| best_run(context, PREFIX)) {
        Some(played) => trials.run = target::states(context, &played),
        None if arguments::has_no_run(context) => return Err(ProveError::EmptyDomain),
        None => {}
    }
    let total = long.map(|played| played.strategy.value);
    let power = total
        .as_ref()
        .and_then(|total| apparent_growth(context, total));
    let converges = power.map_or(model.phase(1).reward.is_zero(), |power| power == 0);
    trials.expected = total.filter(|_| converges);

    if asked_for(context).is_none_or(|kind| kind == SchemeKind::Forward) {
        match forward::prove(context, options.prefix.unwrap_or(1)) {
            Ok(forward) => {
                let limit = forward.formula.coefficients[0].0.clone();
                trials.consider(&Proved::new(limit, format::Case::Forward(forward)));
            }
            Err(cause) => trials
                .tried
                .push(format!("the forward induction ({cause})")),
        }
    }
    for scheme in schemes(context, converges, power.unwrap_or(0)) {
        if let Err(interruption) = context.budget.check() {
            return Ok(Obstacle::Interrupted(interruption).into());
        }
        if trials.is_worth_trying(&scheme) {
            trials.backward(&scheme);
        }
    }
    Ok(match (context.budget.check(), &trials.best) {
        (Err(interruption), _) => Obstacle::Interrupted(interruption).into(),
        (_, Some(_)) if !trials.is_crude => Ending::default(),
        _ => Obstacle::Other(format!(
            "no induction was found, and none need exist, as the problem is undecidable in general. Tried {}",
            trials.tried.join("; ")
        ))
        .into(),
    })
}

struct Trials<'a> {
    context: &'a Context<'a>,
    /// About the true limit, if the totals seem to have one.
    expected: Option<Rational>,
    run: Vec<Vec<Rational>>,
    best: Option<Formula>,
    /// Whether nothing has bettered the crude bound.
    is_crude: bool,
    tried: Vec<String>,
}

impl Trials<'_> {
    fn is_worth_trying(&mut self, scheme: &Scheme) -> bool {
        let Some(formula) = &self.best else {
            return true;
        };
        let good_enough =
            |limit: &Rational| far(formula) <= to_f64(limit) + self.context.options.gap;
        let is_good_enough = self.expected.as_ref().is_some_and(good_enough);
        self.is_crude &= !is_good_enough;
        let grows_faster =
            matches!(scheme.decay, Decay::Growth(power) if power > formula.growth.max(1) as usize);
        !(grows_faster || is_good_enough)
    }

    /// Refines a scheme for as long as it is worth it.
    fn backward(&mut self, scheme: &Scheme) {
        let context = self.context;
        context.stage(format!("trying {}", describe(scheme)));
        let floor = match scheme.decay {
            // The bound holds at the end of the prefix too, and these shapes cannot fall from there.
            Decay::Constant | Decay::Polynomial => {
                let at_prefix =
                    best_run(context, scheme.prefix).map(|played| played.strategy.value);
                let at_horizon = self.expected.clone().filter(|_| scheme.prefix < HORIZON);
                self.expected.as_ref().and(at_prefix.max(at_horizon))
            }
            _ => self.expected.clone(),
        };
        let is_main =
            asked_for(context).is_some() || (self.is_crude && scheme.decay == Decay::Constant);
        let scope = Scope {
            cases: if is_main {
                context.options.max_cases
            } else {
                SPECULATIVE.0
            },
            work: (!is_main).then_some(SPECULATIVE.1),
        };
        let mut target = Target::near(context, floor, self.run.clone());
        let mut cases = Cases::new(context, Some(scheme), scope, None, Default::default());
        if let Err(obstacle) = cases.refine(&mut target, |proof, _| {
            self.consider(proof);
            Ok(())
        }) {
            self.tried
                .push(format!("{} ({})", describe(scheme), obstacle.cause()));
        }
    }

    /// Hands a proof over if its formula is the best far out.
    fn consider(&mut self, proof: &Proved) {
        let formula = formula_of(&proof.case).expect("an induction has a formula");
        let is_same_shape = |best: &Formula| {
            (best.from, &best.clock, best.coefficients.len())
                == (formula.from, &formula.clock, formula.coefficients.len())
        };
        // Another shape must gain more than the gap, as the earlier ones are the simpler.
        let margin = |best: &Formula| {
            if is_same_shape(best) {
                0.0
            } else {
                self.context.options.gap
            }
        };
        if self
            .best
            .as_ref()
            .is_none_or(|best| far(&formula) < far(best) - margin(best))
        {
            proof
                .hand_over(self.context, Claim::AllRounds(formula.clone()), None, false)
                .ok();
            (self.best, self.is_crude) = (Some(formula), false);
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

/// The best strategy found for this many rounds.
fn best_run(context: &Context, rounds: usize) -> Option<Played> {
    let model = Model {
        rounds: Some(rounds),
        ..context.problem.model.clone()
    };
    played::find(
        &model,
        &context.problem.extension,
        &context.budget.share(STRATEGY_SHARE),
    )
}

/// The power of N that the best totals seem to rise with, given the one at the horizon: doubling N
/// multiplies their increments by 2 to that power.
fn apparent_growth(context: &Context, at_horizon: &Rational) -> Option<usize> {
    let total =
        |rounds: usize| best_run(context, rounds).map(|played| to_f64(&played.strategy.value));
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
        Case::Forward { formula, .. } | Case::Backward { formula, .. } => Some(formula.clone()),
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
        _ => None,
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
