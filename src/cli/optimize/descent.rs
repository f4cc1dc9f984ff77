//! The two stages of `optimize` under one time limit: the search for a policy, and the proof of its bound.

use super::checkpoint::Checkpoint;
use super::curve::as_stated;
use super::flags::Arguments;
use super::worth::worth;
use crate::cli::failure::Failure;
use crate::cli::progress::Progress;
use crate::cli::signals::Signals;
use seqbound::policy::{Sample, Stage};
use seqbound::poly::to_f64;
use seqbound::{
    Best, Cancel, Design, Interruption, Options, Outcome, PolicyError, Problem, Run, Theorem,
};
use std::time::{Duration, Instant};

/// After a checkpoint, the search works this many times as long as it took to write before the next.
const WORK_PER_CHECKPOINT: u32 = 10;
/// The least and the greatest share of the time limit that the descent may take. The proof has the rest.
const DESCENT_SHARE: (f64, f64) = (0.2, 2.0 / 3.0);
/// The proof has this long if those shares allow it, and after a signal. A first bound on a large test takes half.
const PROOF_TIME: Duration = Duration::from_secs(4);
/// A descent's bound that exceeds the proved one by this share was too loose to be a good guide.
const LOOSE: f64 = 0.02;

/// One run of the command.
pub struct Descent<'a> {
    arguments: &'a Arguments,
    pub design: &'a Design,
    pub signals: &'a Signals,
    started: Instant,
    /// The prover's options, whose limits cover both stages.
    pub proof: Options,
}

/// The end of a search for a policy.
pub struct Found {
    pub best: Best,
    pub curve: Vec<Sample>,
    /// Why it ended early, if it did.
    pub stopped: Option<String>,
}

impl<'a> Descent<'a> {
    /// The time limit began at `started`.
    pub fn new(
        arguments: &'a Arguments,
        design: &'a Design,
        signals: &'a Signals,
        started: Instant,
    ) -> Result<Self, Failure> {
        let proof = arguments.proof_options(design);
        proof.check()?;
        Ok(Self {
            arguments,
            design,
            signals,
            started,
            proof,
        })
    }

    /// Searches for a policy, from the checkpoint if there is one.
    pub fn search(
        &self,
        mut checkpoint: Option<&mut Checkpoint>,
        progress: &Progress,
    ) -> Result<Found, Failure> {
        let options = self.arguments.search_options(self.design);
        let mut search = Run::new(self.design, options.clone())?;
        if let Some(checkpoint) = checkpoint.as_ref().filter(|_| !self.arguments.restart)
            && let Some(resumed) = checkpoint.resume(self.design, &options)?
        {
            progress.note(&format!("resuming from {}", checkpoint.0));
            search = resumed;
        }
        let limit = self.proof.time_limit;
        let [least, most] = [DESCENT_SHARE.0, DESCENT_SHARE.1].map(|share| limit.mul_f64(share));
        let allowed = limit.saturating_sub(PROOF_TIME).clamp(least, most);
        let allowed = allowed.saturating_sub(self.started.elapsed());
        search.limit(allowed, self.proof.max_memory, self.signals.cancel());
        let stopped = self
            .descend(&mut search, checkpoint.as_deref_mut(), progress)?
            .map(|cause| {
                let cause = match cause {
                    Interruption::Memory => "a shortage of memory",
                    _ => self.signals.received().unwrap_or("the time limit"),
                };
                let advice = checkpoint.map_or("", |_| ": run the command again to go on");
                format!("{cause} ended the search for a policy{advice}")
            });
        let none = || Failure::no_result("the search ended before any policy had a bound");
        Ok(Found {
            best: search.best().ok_or_else(none)?,
            curve: search.curve(),
            stopped,
        })
    }

    /// Advances the search until it ends or its limit stops it, with checkpoints on the way and at the end.
    fn descend(
        &self,
        search: &mut Run,
        mut checkpoint: Option<&mut Checkpoint>,
        progress: &Progress,
    ) -> Result<Option<Interruption>, Failure> {
        let mut save = |search: &Run| checkpoint.iter_mut().for_each(|file| file.write(search));
        let sense = self.design.sense();
        let (mut shown, mut due) = (None, Instant::now());
        while !search.is_finished() {
            let (stage, ..) = search.progress();
            if shown.replace(stage) != Some(stage) {
                progress.stage(match stage {
                    Stage::Screening => "screening random starts",
                    Stage::Bound if self.arguments.is_protocol() => "polishing the best tests",
                    Stage::Bound => "descending on the bound",
                });
            }
            match search.advance() {
                Err(PolicyError::Interrupted(cause)) => {
                    save(search);
                    return Ok(Some(cause));
                }
                outcome => outcome?,
            }
            let (stage, done, total) = search.progress();
            if let Some(lowest) = search.lowest().filter(|_| shown == Some(stage)) {
                let estimate = as_stated(lowest.value, sense);
                progress.detail(&format!("{done} of {total}, best estimate {estimate:.6}"));
            }
            let now = Instant::now();
            if now >= due || search.is_finished() {
                save(search);
                due = Instant::now() + WORK_PER_CHECKPOINT * now.elapsed();
            }
        }
        Ok(None)
    }

    /// Proves the bound of the policy that was found.
    pub fn certify(
        &mut self,
        found: &Found,
        progress: Progress,
    ) -> Result<(Problem, Outcome), Failure> {
        let proof = &mut self.proof;
        proof.cancel = self.signals.cancel();
        if self.signals.received().is_some() {
            // A policy is of little use without a bound.
            proof.cancel = Cancel::new();
            proof.time_limit = proof.time_limit.min(self.started.elapsed() + PROOF_TIME);
        }
        let problem = self.design.stated(&found.best.policy)?;
        let outcome = progress.prove(&problem, proof, self.started)?;
        Ok((problem, outcome))
    }

    /// The notes on the proof, and then those on the search, given the theorem that stands.
    pub fn with_advice(
        &self,
        mut notes: Vec<String>,
        found: &Found,
        outcome: &Outcome,
        theorem: &Theorem,
    ) -> Vec<String> {
        let proved = worth(theorem);
        let advice = (proved.filter(|_| outcome.interruption.is_none()))
            .and_then(|upper| advice(self.arguments, &found.best, to_f64(&upper) + self.proof.gap));
        notes.extend(found.stopped.clone().or(advice.map(String::from)));
        let mut unsaid = self.design.warnings();
        unsaid.retain(|warning| !notes.contains(warning));
        [notes, unsaid].concat()
    }
}

/// How a better policy might be found, given about what was proved of this one.
fn advice(arguments: &Arguments, best: &Best, proved: f64) -> Option<&'static str> {
    if arguments.is_protocol() {
        (proved >= 1.0).then_some(
            "this test is not proved to be better than a coin: the target may be too noisy, or need more --memory, \
             --starts or --design-rounds",
        )
    } else if !arguments.is_model() && proved >= 1.0 {
        Some("this test is no better than a coin: try more --states, --rounds or --starts")
    } else if best.sample.stage == Stage::Bound && best.sample.value - proved > LOOSE * proved.abs()
    {
        Some("the descent followed a loose bound, so a higher --degree may find a better policy")
    } else {
        None
    }
}
