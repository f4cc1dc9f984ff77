//! `seqbound optimize`.

mod files;
mod flags;

use super::failure::Failure;
use super::output;
use super::progress::Progress;
use super::result::Finished;
use super::signals::Signals;
use super::store::Store;
use files::Files;
use flags::Stated;
use seqbound::policy::Stage;
use seqbound::poly::to_f64;
use seqbound::verifier::text;
use seqbound::{Best, Cancel, Design, Interruption, PolicyError, Problem, Run, Sense};
use std::process::ExitCode;
use std::time::{Duration, Instant};

pub use flags::Arguments;

/// After a checkpoint, the search works this many times as long as it took to write before the next.
const WORK_PER_CHECKPOINT: u32 = 10;
/// The least and the greatest share of the time limit that the descent may take. The proof has the rest.
const DESCENT_SHARE: (f64, f64) = (0.2, 2.0 / 3.0);
/// The proof has this long if those shares allow it, and after a signal. A first bound on a large test takes half.
const PROOF_TIME: Duration = Duration::from_secs(4);
/// A descent's bound that exceeds the proved one by this share was too loose to be a good guide.
const LOOSE: f64 = 0.02;

/// Searches for a policy, writes it with its learning curve, and certifies it.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let (started, signals) = (Instant::now(), Signals::catch());
    let Stated {
        design,
        name,
        input,
    } = arguments.state()?;
    let options = arguments.search_options(&design);
    let mut proof = arguments.proof_options(&design);
    proof.check()?;
    let store = Store::new(arguments.replacing.force).reading("the model file", input);
    let mut files = Files::claim(store, arguments.output.as_deref(), &name)?;
    let progress = Progress::new(arguments.printing.quiet);

    let mut search = match files.read_checkpoint()?.filter(|_| !arguments.restart) {
        Some(bytes) => {
            let resumed = Run::resume(&design, options, &bytes).map_err(|e| files.unusable(e))?;
            progress.note(&format!("resuming from {}", files.checkpoint));
            resumed
        }
        None => Run::new(&design, options)?,
    };
    let [least, most] =
        [DESCENT_SHARE.0, DESCENT_SHARE.1].map(|share| proof.time_limit.mul_f64(share));
    let allowed = proof
        .time_limit
        .saturating_sub(PROOF_TIME)
        .clamp(least, most);
    let allowed = allowed.saturating_sub(started.elapsed());
    search.limit(allowed, proof.max_memory, signals.cancel());
    let interruption = descend(&mut search, &files, &progress, design.sense())?;
    let stopped = interruption.map(|cause| {
        let cause = match cause {
            Interruption::Memory => "a shortage of memory",
            _ => signals.received().unwrap_or("the time limit"),
        };
        format!("{cause} ended the search for a policy: run the command again to go on")
    });
    let best = search
        .best()
        .ok_or_else(|| Failure::no_result("the search ended before any policy had a bound"))?;
    files.write_curve(&search.curve(), design.sense())?;
    if files.certificate.earlier().is_none() {
        files.write_policy(&design, &best)?;
    }

    proof.cancel = signals.cancel();
    if signals.received().is_some() {
        // A policy is of little use without a bound.
        proof.cancel = Cancel::new();
        proof.time_limit = proof.time_limit.min(started.elapsed() + PROOF_TIME);
    }
    let problem = design.stated(&best.policy)?;
    let outcome = progress.prove(&problem, &proof, started)?;
    let aside = files.set_better_aside(outcome.certificate.theorem())?;
    files.write_policy(&design, &best)?;
    let mut standing = files.certificate.offer(&outcome.certificate)?;
    standing.note = aside.or(standing.note);
    let mut finished = Finished::new(standing, &outcome, &proof, &signals);
    let proved = finished.standing.theorem.upper_throughout().ok().flatten();
    let advice = (proved.filter(|_| outcome.interruption.is_none()))
        .and_then(|upper| advice(arguments, &best, to_f64(&upper) + proof.gap));
    finished.notes.extend(stopped.or(advice.map(String::from)));
    let unsaid = design.warnings().into_iter();
    let unsaid: Vec<_> = unsaid
        .filter(|warning| !finished.notes.contains(warning))
        .collect();
    finished.notes.extend(unsaid);
    let result = result(&finished, &problem, &design, &best, &files, arguments);
    output::print_about(&[files.certificate.file().path()], result)?;
    finished.tell("");
    if search.is_finished() {
        files.remove_checkpoint();
    }
    Ok(ExitCode::SUCCESS)
}

/// Advances the search until it ends or its limit stops it, with checkpoints on the way and at the end.
fn descend(
    search: &mut Run,
    files: &Files,
    progress: &Progress,
    sense: Sense,
) -> Result<Option<Interruption>, Failure> {
    let (mut shown, mut due) = (None, Instant::now());
    while !search.is_finished() {
        let (stage, ..) = search.progress();
        if shown.replace(stage) != Some(stage) {
            progress.stage(match stage {
                Stage::Screening => "screening random starts",
                Stage::Bound => "descending on the bound",
            });
        }
        match search.advance() {
            Err(PolicyError::Interrupted(cause)) => {
                files.write_checkpoint(search)?;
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
            files.write_checkpoint(search)?;
            due = Instant::now() + WORK_PER_CHECKPOINT * now.elapsed();
        }
    }
    Ok(None)
}

/// A value of the search, which is a reward, as the user's reward or cost.
fn as_stated(value: f64, sense: Sense) -> f64 {
    if sense == Sense::Min { -value } else { value }
}

/// How a better policy might be found, given about what was proved of this one.
fn advice(arguments: &Arguments, best: &Best, proved: f64) -> Option<&'static str> {
    if !arguments.is_model() && proved >= 1.0 {
        Some("this test is no better than a coin: try more --states, --rounds or --starts")
    } else if best.sample.stage == Stage::Bound && best.sample.value - proved > LOOSE * proved.abs()
    {
        Some("the descent followed a loose bound, so a higher --degree may find a better policy")
    } else {
        None
    }
}

/// The theorem, the policy, and where the rest is.
fn result(
    finished: &Finished,
    problem: &Problem,
    design: &Design,
    best: &Best,
    files: &Files,
    arguments: &Arguments,
) -> String {
    let coordinates = design.coordinates().into_iter().zip(&best.policy);
    if arguments.printing.json {
        let mut line = finished.json();
        line["policy"] = coordinates
            .map(|(name, x)| (name, text::fraction(x)))
            .collect();
        return text::json(&line);
    }
    let mut lines = vec![finished.text(problem)];
    // The theorem of a magic-state test shows its POVMs itself.
    if arguments.is_model() {
        let values: Vec<_> = coordinates
            .map(|(name, x)| format!("{} = {x}", text::escape(&name)))
            .collect();
        lines.push(format!("The policy is {}.", values.join(", ")));
    }
    lines.push(files.to_string());
    lines.join("\n")
}
