//! Runs a search on threads of its own, has its proofs verified, and answers in time.
//!
//! The calling thread does no mathematics. It holds the best certificate that has been verified, so that
//! nothing the search does, be it slow, short of memory or broken, can cost a bound that it has found.

use super::certificate::Certificate;
use super::context::Context;
use super::error::{ProveError, refusal};
use super::events::{Candidate, News, Note, Stage};
use super::obstacle::{Ending, Obstacle};
use super::options::{Event, Exactness, Options};
use super::outcome::{Estimate, Outcome};
use crate::Problem;
use crate::budget::{Budget, Cancel, Interruption, allocator, threads};
use crate::poly::{compare, to_f64};
use crate::sdp::{self, Precision, Programme};
use num_traits::Zero;
use seqbound_verifier::Theorem;
use seqbound_verifier::format::v2::{Claim, Sense};
use seqbound_verifier::format::v3::Body;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};
use std::time::{Duration, Instant};

/// How often the supervisor looks at the clock when there is no news.
const POLL: Duration = Duration::from_millis(10);
/// A proof that may still be bettered is verified only after this long, so that a quick search verifies once.
const FIRST_VERIFICATION: Duration = Duration::from_millis(250);
/// After verifying such a proof, the supervisor rests this many times as long, so that the search keeps
/// nine tenths of a core.
const VERIFICATION_REST: u32 = 9;
/// The rest ends this many times as long before the time limit, as the next proof may have more cases.
const VERIFICATION_LEAD: u32 = 4;
/// How long a search whose budget is spent may take to hand over its last proof.
const WIND_DOWN: Duration = Duration::from_millis(250);
/// How long past the time limit the last proof may be verified: this long, or this share of the limit.
const OVERTIME: (Duration, f64) = (Duration::from_millis(1200), 0.06);
/// How long it may be verified after a signal or a shortage of memory. Batch systems warn at least half a minute ahead.
const OVERTIME_IF_STOPPED: Duration = Duration::from_secs(15);

/// A search. It hands over its proofs as [`News`].
pub type Search = fn(&Context) -> Result<Ending, ProveError>;

enum Message {
    News(News),
    Ended(Result<Ending, ProveError>),
    Verdict(Box<Verdict>),
}

/// What the verifier made of a proof.
struct Verdict {
    /// The proof, or what is left of it without its strategy.
    certificate: Option<Certificate>,
    refusal: Option<ProveError>,
}

struct Supervisor<'a> {
    problem: Arc<Problem>,
    options: &'a Options,
    budget: Budget,
    sender: Sender<Message>,
    best: Option<Certificate>,
    /// Proofs that would better it, the best last.
    waiting: Vec<Candidate>,
    /// Since when a proof has been with the verifier, and how many that wait are worse than it.
    verifying: Option<(Instant, usize)>,
    /// Before this, only the last proof is worth verifying.
    rests_until: Instant,
    /// The search, if it is waiting to hear whether its last proof passes.
    asker: Option<Sender<bool>>,
    refusal: Option<ProveError>,
    ending: Option<Result<Ending, ProveError>>,
    /// Why the budget ran out, and when.
    stopped: Option<(Interruption, Instant)>,
    notes: Vec<String>,
    setbacks: Vec<Note>,
    estimate: Option<Estimate>,
    unmatched: Option<String>,
    /// The total of the best run, for the error if there is no bound.
    best_total: Option<f64>,
    costliest: Option<(f64, Programme)>,
}

/// Cancels the search however the supervisor leaves.
struct Dismissal(Cancel);

impl Drop for Dismissal {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

pub fn supervise(
    problem: &Problem,
    options: &Options,
    search: Search,
) -> Result<Outcome, ProveError> {
    let (problem, (sender, inbox)) = (Arc::new(problem.clone()), channel());
    let (budget, dismissal) = (options.budget(), Dismissal(Cancel::new()));
    let its_budget = budget.clone().with_cancel(dismissal.0.clone());
    start(
        problem.clone(),
        options.clone(),
        its_budget,
        search,
        sender.clone(),
    )?;
    let mut supervisor = Supervisor {
        problem,
        options,
        budget,
        sender,
        best: None,
        waiting: Vec::new(),
        verifying: None,
        rests_until: Instant::now() + FIRST_VERIFICATION,
        asker: None,
        refusal: None,
        ending: None,
        stopped: None,
        notes: Vec::new(),
        setbacks: Vec::new(),
        estimate: None,
        unmatched: None,
        best_total: None,
        costliest: None,
    };
    while !supervisor.is_done() {
        if let Ok(message) = inbox.recv_timeout(POLL) {
            supervisor.take(message);
        }
        supervisor.watch_budget();
        supervisor.verify_if_due();
    }
    supervisor.outcome()
}

/// Starts the search on as many threads as rayon's current pool has.
fn start(
    problem: Arc<Problem>,
    options: Options,
    budget: Budget,
    search: Search,
    sender: Sender<Message>,
) -> Result<(), ProveError> {
    let pool = threads::workers()
        .map_err(|error| ProveError::TooLarge(format!("its threads cannot start: {error}")))?;
    pool.spawn(move || {
        // Once the supervisor has left, nobody needs to hear.
        let listener = |news| drop(sender.send(Message::News(news)));
        let context = Context::new(&problem, &options, budget, &listener);
        let ending = contain(|| search(&context)).unwrap_or_else(|fault| {
            listener(News::Note(fault.clone()));
            Ok(Ending {
                obstacle: Some(Obstacle::Other(fault.to_string())),
                inexact: None,
            })
        });
        sender.send(Message::Ended(ending)).ok();
    });
    Ok(())
}

/// The result of some work, or the broken invariant that it panicked on.
fn contain<T>(work: impl FnOnce() -> T) -> Result<T, Note> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        let cause = owned.or(panic.downcast_ref().copied()).unwrap_or("unknown");
        Note::Fault(cause.to_owned())
    })
}

/// Verifies a proof. If its strategy is what is refused, the other bound is kept.
fn judge(problem: &Problem, mut candidate: Candidate) -> Verdict {
    let certify = |candidate: &Candidate| {
        let mut proof = candidate.proof.to_format(&problem.model);
        proof.strategy.clone_from(&candidate.strategy);
        proof.unenumerated.clone_from(&problem.unenumerated);
        let body = Body {
            statement: problem.statement.clone(),
            names: problem.names.clone(),
            claim: candidate.claim.clone(),
            proof,
            attained: candidate.attained.as_deref().cloned(),
        };
        Certificate::of(body, problem.stores_names)
    };
    let (certificate, refusal) = match certify(&candidate) {
        Ok(certificate) => (Some(certificate), None),
        Err(refusal) => {
            if let Claim::Interval { lower, .. } = &mut candidate.claim {
                *lower = None;
            }
            let had_strategy =
                candidate.strategy.take().is_some() | candidate.attained.take().is_some();
            (
                had_strategy.then(|| certify(&candidate).ok()).flatten(),
                Some(refusal),
            )
        }
    };
    Verdict {
        certificate,
        refusal,
    }
}

/// How long to leave the verifier idle after a proof that took it this long, with so much of the time limit left.
fn rest(took: Duration, left: Duration) -> Duration {
    (VERIFICATION_REST * took).min(left.saturating_sub(VERIFICATION_LEAD * took))
}

impl Supervisor<'_> {
    fn take(&mut self, message: Message) {
        match message {
            Message::News(News::Stage(stage)) => self.stage(stage),
            Message::News(News::Iteration(step)) => self.tell(Event::Iteration(&step)),
            Message::News(News::Note(note @ Note::Unmatched)) => {
                self.unmatched = Some(note.to_string())
            }
            Message::News(News::Note(note)) => self.note(note),
            Message::News(News::Setback(setback)) => self.setbacks.push(setback),
            Message::News(News::Strategy(total)) => self.best_total = Some(total),
            Message::News(News::Estimate(estimate)) => self.estimate = estimate,
            Message::News(News::Candidate(candidate, asker)) => {
                self.waiting.push(*candidate);
                self.asker = asker;
            }
            Message::News(News::Programme(programme)) => {
                let flops = sdp::cost(&programme, Precision::Double).flops;
                if (self.costliest.as_ref()).is_none_or(|(most, _)| flops >= *most) {
                    self.costliest = Some((flops, programme));
                }
            }
            Message::Ended(ending) => self.ending = Some(ending),
            Message::Verdict(verdict) => self.take_verdict(*verdict),
        }
    }

    fn take_verdict(&mut self, verdict: Verdict) {
        let Some((since, worse)) = self.verifying.take() else {
            return;
        };
        self.rests_until = Instant::now() + rest(since.elapsed(), self.budget.time_left());
        if let Some(asker) = self.asker.take_if(|_| self.waiting.len() == worse) {
            asker.send(verdict.certificate.is_some()).ok();
        }
        if let Some(certificate) = verdict.certificate {
            self.waiting.drain(..worse);
            self.best = Some(certificate);
        }
        if let Some(ProveError::Refused(error)) = &verdict.refusal {
            self.note(Note::Refused(refusal(error)));
        }
        self.refusal = verdict.refusal.or(self.refusal.take());
    }

    fn tell(&self, event: Event) {
        self.options.observer.iter().for_each(|tell| tell(event));
    }

    fn stage(&self, stage: Stage) {
        self.tell(Event::Stage(&stage.to_string()));
    }

    /// Tells the user something, once.
    fn note(&mut self, note: Note) {
        let note = note.to_string();
        if !self.notes.contains(&note) {
            self.tell(Event::Note(&note));
            self.notes.push(note);
        }
    }

    fn watch_budget(&mut self) {
        if self.stopped.is_none() {
            self.stopped = self.budget.check().err().map(|why| (why, Instant::now()));
        }
    }

    /// Whether any further proof is to be expected.
    fn is_searching(&self) -> bool {
        self.ending.is_none() && self.stopped.is_none_or(|(_, at)| at.elapsed() < WIND_DOWN)
    }

    fn verify_if_due(&mut self) {
        let is_last = !self.is_searching() || self.asker.is_some();
        let is_due = is_last || Instant::now() >= self.rests_until;
        if self.verifying.is_some() || !is_due {
            return;
        }
        let Some(candidate) = self.waiting.pop() else {
            return;
        };
        if is_last {
            self.stage(Stage::Verifying);
        }
        let (problem, sender) = (self.problem.clone(), self.sender.clone());
        let verify = move || {
            allocator::this_thread_may_stall();
            let verdict = contain(|| judge(&problem, candidate)).unwrap_or_else(|fault| Verdict {
                certificate: None,
                refusal: Some(ProveError::NoBound(fault.to_string())),
            });
            sender.send(Message::Verdict(Box::new(verdict))).ok();
        };
        match std::thread::Builder::new().spawn(verify) {
            Ok(_) => self.verifying = Some((Instant::now(), self.waiting.len())),
            Err(_) => self.stopped = Some((Interruption::Memory, Instant::now())),
        }
    }

    fn is_done(&self) -> bool {
        let is_settled = self.waiting.is_empty() && self.verifying.is_none();
        let is_overdue = self.stopped.is_some_and(|(why, at)| match why {
            // A late answer is better than none.
            Interruption::Time if self.best.is_some() => {
                at.elapsed() > OVERTIME.0.max(self.options.time_limit.mul_f64(OVERTIME.1))
            }
            _ => at.elapsed() > OVERTIME_IF_STOPPED,
        });
        (!self.is_searching() && is_settled) || is_overdue
    }

    fn outcome(mut self) -> Result<Outcome, ProveError> {
        let is_cut_short = self.ending.is_none() || self.verifying.is_some();
        let Ending { obstacle, inexact } = self.ending.take().transpose()?.unwrap_or_default();
        let obstacle = match self.stopped.filter(|_| is_cut_short) {
            Some((why, _)) => Some(Obstacle::Interrupted(why)),
            None => obstacle,
        };
        let Some(certificate) = self.best.take() else {
            let unexplained = || ProveError::NoBound("the search found none".into());
            let cause = self.refusal.or(obstacle.map(Obstacle::without_bound));
            let error = cause.unwrap_or_else(unexplained);
            return Err(self
                .best_total
                .into_iter()
                .fold(error, ProveError::beside_run));
        };
        let interruption = match obstacle {
            Some(Obstacle::Interrupted(why)) => Some(why),
            _ => None,
        };
        let cause = (obstacle.map(|obstacle| obstacle.to_string()))
            .or(self.refusal.take().map(|_| Obstacle::Refused.to_string()));
        let (too_wide, inexact) = self.shortfalls(certificate.theorem(), cause, inexact);
        Ok(Outcome {
            certificate,
            too_wide,
            inexact,
            programme: self.costliest.map(|(_, programme)| programme),
            interruption,
            notes: self.notes,
            estimate: self.estimate,
            unmatched: self.unmatched,
        })
    }

    /// Why what was verified is wider than asked, and why it is not exact although that was asked.
    fn shortfalls(
        &mut self,
        theorem: &Theorem,
        cause: Option<String>,
        sharp_failure: Option<String>,
    ) -> (Option<String>, Option<String>) {
        let unexplained = || "the search found nothing better".to_owned();
        let (claim, why) = (theorem.claim(), || {
            cause.clone().unwrap_or_else(unexplained)
        });
        let (too_wide, inexact) = match claim {
            Claim::AllRounds(_) => {
                let widths = theorem
                    .long_run()
                    .map(|it| (&it.upper - &it.lower, it.lower));
                let is_wide =
                    |(width, size): &_| to_f64(width) > self.options.width_for(Some(to_f64(size)));
                let too_wide = widths.as_ref().is_some_and(is_wide).then(why);
                if let Some(cause) = cause.as_ref().filter(|_| too_wide.is_none()) {
                    self.note(Note::Improvable(cause.clone()));
                }
                let inexact = match widths {
                    Some((width, _)) => (!width.is_zero()).then(|| "the two limits differ".into()),
                    None => Some("the theorem has no two limits to compare".into()),
                };
                (too_wide, inexact)
            }
            Claim::Interval { lower: None, .. } => {
                let side = if self.problem.sense() == Sense::Min {
                    "upper"
                } else {
                    "lower"
                };
                let none = format!(
                    "no strategy with rational values was found, so there is no {side} bound"
                );
                let why = (cause.as_ref()).map_or(none.clone(), |cause| format!("{none}; {cause}"));
                (Some(why.clone()), Some(why))
            }
            Claim::Interval {
                lower: Some(lower),
                upper,
            } => {
                let differ = compare(&upper.0, &lower.0).is_ne();
                (
                    (!self.options.is_met_by(claim)).then(why),
                    differ.then(|| sharp_failure.unwrap_or_else(why)),
                )
            }
        };
        if too_wide.is_some() || (matches!(claim, Claim::AllRounds(_)) && cause.is_some()) {
            // The last is about the tightest relaxation.
            self.setbacks
                .pop()
                .into_iter()
                .for_each(|setback| self.note(setback));
        }
        if too_wide.is_none() {
            (self.options.note_on_width(claim).into_iter()).for_each(|note| self.note(note));
            if let Some(cause) = cause.filter(|_| self.options.could_narrow(claim)) {
                self.note(Note::Improvable(cause));
            }
        }
        let insists = self.options.exactness == Exactness::Required;
        (too_wide, inexact.filter(|_| insists))
    }
}

#[cfg(test)]
mod tests;
