//! The best proof and the best strategy so far. The supervisor hears of each change.

use super::formulas::Formulas;
use crate::poly::{Rational, magnitude, power_of_two, to_f64};
use crate::proof::Proof;
use crate::prove::attained::{self, Bounder, Periodic};
use crate::prove::context::Context;
use crate::prove::error::ProveError;
use crate::prove::events::{Candidate, News, Note, Refused, Stage};
use crate::prove::interface::{Findings, Outlook, Target};
use crate::prove::obstacle::{Ending, Obstacle};
use crate::prove::reachable::{self, Reach};
use crate::prove::survey::{self, Survey, Trend};
use seqbound_verifier::format::v3::Attained;
use seqbound_verifier::format::{Claim, Number, v2};
use std::sync::Arc;

/// A lower bound with a longer denominator is rounded down for the reader, unless it is the maximum.
const MAX_LOWER_BITS: u64 = 512;
/// It then keeps this many leading bits.
const SHORT_LOWER_BITS: i32 = 128;
/// Once the limit 0 is proved, strategies are searched for only with at most this many unknowns. They would only
/// confirm it, and a qutrit's take minutes.
const MAX_UNKNOWNS_TO_CONFIRM: usize = 16;

/// All that a search has found about the whole problem.
pub struct Incumbent<'a> {
    pub context: &'a Context<'a>,
    proof: Option<Proof>,
    /// Whether that proof was found before any strategy was.
    is_provisional: bool,
    /// How often a better proof has been taken.
    pub improvements: usize,
    /// The work of all the steps on ladders so far.
    pub work: f64,
    /// The best strategy, and how near a bound must come to it.
    pub target: Target,
    survey: Survey,
    /// For all rounds, the best strategy whose total has a formula.
    attained: Option<Arc<Attained>>,
    pub reach: Reach,
    /// Why no argument could better the proof, if that is known.
    pub finality: Option<String>,
}

impl<'a> Incumbent<'a> {
    pub fn new(context: &'a Context) -> Self {
        Self {
            context,
            proof: None,
            is_provisional: false,
            improvements: 0,
            work: 0.0,
            target: Target::new(context),
            survey: Survey::default(),
            attained: None,
            reach: Reach::default(),
            finality: None,
        }
    }

    /// For all rounds, with a trend that is known before any strategy is sought.
    pub fn expecting(context: &'a Context, trend: Trend) -> Self {
        let survey = Survey {
            trend: Some(trend),
            run: None,
        };
        Self {
            survey,
            ..Self::new(context)
        }
    }

    pub fn into_proof(self) -> Option<Proof> {
        self.proof
    }

    /// Whether a problem for all rounds has invariants, and no trend is known yet.
    pub fn awaits_advice(&self) -> bool {
        self.is_for_all_rounds()
            && self.survey.trend.is_none()
            && self.context.problem.hints.has_advice()
    }

    fn is_for_all_rounds(&self) -> bool {
        self.context.problem.model.rounds.is_none()
    }

    /// For all rounds, the best formula beside the trend.
    pub fn formulas(&self) -> Formulas<'a> {
        Formulas {
            context: self.context,
            best: self.proof.as_ref().and_then(Proof::formula),
            trend: self.survey.trend,
            reached: self
                .attained
                .as_ref()
                .and_then(|it| Trend::of_formula(&it.formula)),
            gap: to_f64(&self.target.gap),
        }
    }

    pub fn outlook(&self) -> Outlook<'_> {
        Outlook {
            context: self.context,
            target: &self.target,
            survey: &self.survey,
            formula: self.formulas().best,
            is_good_enough: self.is_good_enough(),
        }
    }

    /// The proof that a tree of cases starts from. A formula is no such start, as it has a shape of its own. Where
    /// the user names a relaxation, a provisional proof only stands in until that has done as well.
    pub fn proof_to_beat(&self) -> Option<&Proof> {
        let stands_in = self.is_provisional && self.context.options.names_relaxation();
        (self.proof.as_ref()).filter(|_| !self.is_for_all_rounds() && !stands_in)
    }

    /// Whether the bound is as near to the best strategies as was asked.
    pub fn is_good_enough(&self) -> bool {
        match self.is_for_all_rounds() {
            true => self.finality.is_some() || self.formulas().is_close(),
            false => self.target.is_met_by(self.proof_to_beat()),
        }
    }

    /// Whether the bound is worth all the work that it may take.
    pub fn is_far(&self) -> bool {
        !self.is_for_all_rounds() || (!self.is_good_enough() && self.formulas().is_far())
    }

    /// Takes in the findings of a step on the whole problem.
    pub fn take_in(&mut self, findings: Findings) {
        let earlier = self.target.clone();
        let has_better_strategy = self.target.consider(self.context, findings.played);
        let proof = findings.proof.filter(|proof| self.loses_to(proof));
        let is_news = has_better_strategy || proof.is_some();
        if is_news && self.offer(proof.as_ref()).is_err() {
            // The strategy's total may be as false as the proof.
            self.target = earlier;
        } else if is_news || self.is_for_all_rounds() {
            self.finality = findings.finality;
        }
    }

    fn loses_to(&self, proof: &Proof) -> bool {
        if self.is_for_all_rounds() {
            return (proof.formula()).is_some_and(|formula| self.formulas().loses_to(&formula));
        }
        match (&self.proof, self.proof_to_beat()) {
            (None, _) => true,
            (Some(old), None) => proof.bound <= old.bound || self.target.is_near(&proof.bound),
            (Some(old), Some(_)) => proof.bound < old.bound,
        }
    }

    /// Takes a proof if it is the better one, and hands the best proof and the best strategy to the supervisor.
    /// If they are refused, the earlier proof stands.
    pub fn offer(&mut self, proof: Option<&Proof>) -> Result<(), Refused> {
        let better = proof.filter(|proof| self.loses_to(proof));
        if let (None, Some(played)) = (&self.proof, &self.target.played) {
            let total = self.context.as_stated(to_f64(&played.strategy.value));
            self.context.tell(News::Strategy(total));
        }
        let unchanged = self.proof.as_ref().filter(|_| !self.is_for_all_rounds());
        if let Some(best) = better.or(unchanged) {
            let is_last = !self.is_for_all_rounds() && self.target.is_met_by(Some(best));
            self.context.hand_over(self.candidate(best), is_last)?;
        }
        if let Some(better) = better {
            (self.proof, self.is_provisional) = (Some(better.clone()), false);
            self.improvements += 1;
            self.tell_estimate();
        }
        Ok(())
    }

    /// The theorem that a proof and the best strategy amount to.
    fn candidate(&self, proof: &Proof) -> Candidate {
        let played = (self.target.played.as_deref())
            .filter(|played| played.precision.is_none() || self.context.may_use_format_2());
        let lower = played.map(|played| match self.target.is_attained(&proof.bound) {
            true => played.strategy.value.clone(),
            false => shortened(&played.strategy.value),
        });
        let claim = match proof.formula().filter(|_| self.is_for_all_rounds()) {
            Some(formula) => Claim::AllRounds(formula),
            None => Claim::Interval {
                lower: lower.map(Number),
                upper: Number(proof.bound.clone()),
            },
        };
        let strategy = played.map(|played| v2::Strategy {
            precision: played.precision,
            ..played.strategy.to_format().into()
        });
        Candidate {
            claim,
            proof: proof.clone(),
            strategy,
            attained: self.attained.clone(),
        }
    }

    fn tell_estimate(&self) {
        if self.is_for_all_rounds() {
            (self.context).tell(News::Estimate(self.formulas().estimate()));
        }
    }

    /// Searches for the best strategy or, for all rounds, for the trend of the best ones, and with a `bounder` for one
    /// that serves every N. It fails if there can be none.
    pub fn find_strategies(&mut self, bounder: Option<Bounder>) -> Result<(), ProveError> {
        self.is_provisional = true;
        let is_found = match self.context.problem.model.rounds {
            Some(_) => self.finality.is_some() || self.find_best_strategy(),
            None => self.find_trend(bounder),
        };
        match !is_found && reachable::has_no_run(self.context) {
            true => Err(ProveError::EmptyDomain),
            false => Ok(()),
        }
    }

    fn find_best_strategy(&mut self) -> bool {
        self.context.stage(Stage::FindingStrategy);
        for find in [survey::best_strategy, survey::best_guessed] {
            let played = find(self.context).map(Arc::new);
            if self.target.consider(self.context, played) && self.offer(None).is_err() {
                self.proof = None;
            }
        }
        self.target.played.is_some()
    }

    fn find_trend(&mut self, bounder: Option<Bounder>) -> bool {
        let (context, vanishes) = (self.context, self.formulas().vanishes());
        context.stage(Stage::Estimating);
        let (stationary, rate) = (bounder.and_then(|_| attained::stationary(context))).unzip();
        let mut is_surveyed =
            !vanishes || context.problem.model.unknowns().count() <= MAX_UNKNOWNS_TO_CONFIRM;
        if let Some(bounder) = bounder {
            self.attain(stationary.iter().cloned().collect(), bounder);
        }
        // Where mass decays or the total grows, nothing beats the best stationary parameters in the long run.
        let rate = rate.flatten();
        if let Some(reached) = self
            .formulas()
            .reached
            .filter(|it| rate.is_some() || it.power > 0)
        {
            (self.survey.trend, is_surveyed) = (Some(Trend { rate, ..reached }), false);
        } else {
            if is_surveyed {
                context.stage(Stage::Estimating);
                self.survey = Survey::new(context);
                (self.survey.run.iter()).for_each(|run| self.target.follow(context, run));
            }
            if let Some(bounder) = bounder {
                let of_runs = attained::from_runs(context, self.survey.run.as_ref());
                self.attain(stationary.into_iter().chain(of_runs).collect(), bounder);
                self.survey.trend = self.formulas().corrected_trend();
            }
        }
        // A limit that may be 0 has no size to measure the gap by.
        let trend = self.survey.trend.filter(|t| t.leading.abs() > t.margin());
        (self.target).aim_at(context.options.width_for(trend.map(|t| t.leading)));
        self.tell_estimate();
        if vanishes && !self.survey.trend.is_some_and(|trend| trend.is_clear) {
            self.finality = Some("the bound falls to 0".into());
        }
        if bounder.is_some() && self.attained.is_none() {
            context.tell(News::Note(Note::Unattained));
        }
        !is_surveyed || self.survey.run.is_some() || self.attained.is_some()
    }

    /// Takes the best of these strategies whose total has a formula, and hands it over with the best proof so far.
    fn attain(&mut self, candidates: Vec<Periodic>, bounder: Bounder) {
        let leading = self.survey.trend.map(|trend| trend.leading);
        let gap = self
            .context
            .options
            .width_for(leading)
            .min(self.context.options.gap);
        let known = self.formulas().reached;
        let is_no_worse = |attained: &Attained| match (known, Trend::of_formula(&attained.formula))
        {
            (Some(old), Some(new)) => new.excess_over(old) >= -gap,
            (old, _) => old.is_none(),
        };
        let found = attained::prove(self.context, candidates, gap, bounder);
        if let Some(attained) = found.filter(is_no_worse) {
            self.attained = Some(Arc::new(attained));
            if let Some(proof) = &self.proof {
                self.context.hand_over(self.candidate(proof), false).ok();
            }
        }
    }

    /// How a search ends in which these steps and ladders failed, the ladders last.
    pub fn ending(mut self, mut failures: Vec<(String, Obstacle)>) -> Ending {
        if self.formulas().is_unmatched() {
            self.context.tell(News::Note(Note::Unmatched));
        }
        let obstacle = match self.is_for_all_rounds() {
            true if self.is_good_enough() => None,
            true => self.formulas().shortfall(&failures),
            false => {
                let of_ladders = failures.pop().filter(|(kind, _)| kind.is_empty());
                (self.finality.map(Obstacle::Other)).or(of_ladders.map(|(_, obstacle)| obstacle))
            }
        };
        Ending {
            obstacle,
            inexact: self.target.failures.pop().map(|why| why.to_string()),
        }
    }
}

/// A strategy's total, or a short fraction just below it.
fn shortened(total: &Rational) -> Rational {
    if total.denom().bits() <= MAX_LOWER_BITS {
        return total.clone();
    }
    let step = magnitude(total) * power_of_two(-SHORT_LOWER_BITS);
    let steps = Rational::new_raw(total.numer() * step.denom(), total.denom() * step.numer());
    steps.floor() * step
}
