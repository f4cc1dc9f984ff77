//! A formula for every number of rounds. The best totals at a few N show what to expect. Forward inductions come first,
//! as their limits are exact, and then every backward scheme is tried cheaply before any is tried at length.

mod best;
mod potentials;
mod schemes;
mod survey;
mod trend;
mod trial;

use super::cases::Scope;
use super::target;
use crate::prove::arguments::forward::{self, Induction};
use crate::prove::arguments::{self, crude, occupation};
use crate::prove::context::Context;
use crate::prove::supervisor::Ending;
use crate::prove::tuning::{MAX_UNKNOWNS_TO_CONFIRM, PASSES, PREFIX};
use crate::prove::{ProveError, SchemeKind};
use best::Best;
use schemes::{asked_for, describe};
use std::cell::OnceCell;
use survey::Survey;
use trial::{Reachable, Trial};

pub fn search(context: &Context) -> Result<Ending, ProveError> {
    let (options, asked) = (context.options, asked_for(context));
    let mut best = Best {
        context,
        trend: None,
        formula: None,
        is_exact: false,
    };
    if asked.is_none() && options.prefix.is_none() {
        best.consider(crude::for_all_rounds(context).as_ref());
    }
    let mut tried = Vec::new();
    let goes_forward = asked.is_none_or(|kind| kind == SchemeKind::Forward);
    if goes_forward && let Err(cause) = without_estimate(context, &mut best) {
        tried.push(format!("the suggested invariants ({cause})"));
    }

    if best.vanishes() && context.problem.model.unknowns().count() > MAX_UNKNOWNS_TO_CONFIRM {
        return Ok(Ending::default());
    }

    context.stage("estimating the limit");
    let survey = Survey::new(context);
    if survey.run.is_none() && arguments::has_no_run(context) {
        return Err(ProveError::EmptyDomain);
    }
    best.trend = survey.trend;
    best.is_exact = best.vanishes() && !survey.trend.is_some_and(|trend| trend.is_clear);
    best.tell_estimate();
    let reachable = Reachable {
        context,
        run: (survey.run.as_ref()).map_or(Vec::new(), |run| target::states(context, run)),
        invariants: OnceCell::new(),
    };

    let can_gain = !best.is_good_enough() || best.is_slower_than_trend();
    if goes_forward && can_gain && forward::applies(&context.setting(Vec::new())) {
        let mut keep = |found: Induction| {
            best.consider(Some(&found.proved()));
        };
        let has_found = potentials::of_observed(context, &survey, &mut keep)
            || potentials::of_whole(context, &survey, || reachable.invariants(), &mut keep);
        best.is_exact |= has_found;
        tried.push("forward potentials".into());
    }
    if !best.is_good_enough() {
        tried.extend(backward(&survey, &reachable, &mut best));
    }
    Ok(best.ending(&tried))
}

/// The forward inductions that need no estimate: from suggested invariants, and from the time spent in each state.
/// The error says why invariants that were suggested gave none.
fn without_estimate(context: &Context, best: &mut Best) -> Result<(), String> {
    let from = context.options.prefix.unwrap_or(1);
    let mut keep = |found: Induction| {
        best.consider(Some(&found.proved()));
    };
    let suggested = match context.problem.hints.induction {
        Some(_) => forward::prove(context, from).map(&mut keep),
        None => Ok(()),
    };
    if let Some(found) = occupation::prove(context, from) {
        keep(found);
    }
    suggested
}

/// Gives each scheme more work in each pass, and then the best one all that it needs. It says what became of each.
fn backward(survey: &Survey, reachable: &Reachable, best: &mut Best) -> Vec<String> {
    let context = best.context;
    let mut trials = Vec::from_iter(
        schemes::all(context, survey.trend)
            .into_iter()
            .map(Trial::new),
    );
    if asked_for(context).is_none() && !context.problem.model.earns_on_the_way() {
        let prefixes = context
            .options
            .prefix
            .map_or(vec![1, PREFIX], |prefix| vec![prefix]);
        trials.extend(prefixes.into_iter().map(Trial::absorbing));
    }
    let resting = context.resting_at(survey.rest(context));
    let unlimited = Scope {
        cases: context.options.max_cases,
        work: None,
    };
    let passes = PASSES.map(|(cases, work)| Scope {
        cases: cases.min(unlimited.cases),
        work: Some(work),
    });
    let is_only_one = trials.len() == 1;
    let mut leader = 0;
    for scope in passes.into_iter().filter(|_| !is_only_one) {
        for (i, trial) in trials.iter_mut().enumerate() {
            if trial.is_worth(scope, best) && trial.run(&resting, reachable, scope, best) {
                leader = i;
            }
        }
    }
    // A constant bound that has met its floor can only be bettered by a longer prefix.
    let decay = trials.get(leader).map(|trial| trial.scheme.decay.clone());
    for trial in
        (trials.iter_mut().skip(leader)).filter(|trial| Some(&trial.scheme.decay) == decay.as_ref())
    {
        if (best.is_far() || asked_for(context).is_some()) && trial.is_worth(unlimited, best) {
            trial.run(&resting, reachable, unlimited, best);
            if trial.obstacle.is_some() {
                break;
            }
        }
    }
    trials.retain(|trial| trial.obstacle.is_some());
    trials.dedup_by_key(|trial| trial.scheme.decay.clone());
    let failure = |trial: &Trial| {
        let cause = trial.obstacle.as_ref()?.cause();
        Some(format!("{} ({cause})", describe(&trial.scheme.decay)))
    };
    trials.iter().filter_map(failure).collect()
}
