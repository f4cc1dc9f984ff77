//! `seqbound optimize`.

mod files;
mod flags;

use super::failure::Failure;
use super::output;
use super::progress::Progress;
use super::prove::shortfalls;
use files::Files;
use flags::Stated;
use seqbound::policy::{Best, Design, PolicyError, Run, Stage};
use seqbound::poly::to_f64;
use seqbound::prove::{Certificate, prove};
use seqbound::verifier::text;
use std::process::ExitCode;
use std::time::{Duration, Instant};

pub use flags::Arguments;

/// After a checkpoint, the search works this many times as long as it took to write before the next.
const WORK_PER_CHECKPOINT: u32 = 10;
/// A descent's bound that exceeds the proved one by this share was too loose to be a good guide.
const LOOSE: f64 = 0.02;

/// Searches for a policy, writes it with its learning curve, and certifies it.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let Stated {
        design,
        name,
        input,
    } = arguments.state()?;
    let options = arguments.search_options(&design);
    let mut proof = arguments.proof_options(&design);
    proof.check()?;
    let files = Files::new(arguments.output.clone(), &name, input)?;
    let progress = Progress::new(arguments.quiet);

    let mut search = match files.read_checkpoint()?.filter(|_| !arguments.restart) {
        Some(bytes) => {
            let resumed = Run::resume(&design, options, &bytes).map_err(|e| files.unusable(e))?;
            progress.note(&format!("resuming from {}", files.checkpoint_name()));
            resumed
        }
        None => Run::new(&design, options)?,
    };
    descend(&mut search, &files, &progress, proof.time_limit)?;
    let best = search.best().ok_or_else(|| {
        Failure::no_result("the time limit was reached before any policy had a bound")
    })?;
    files.write_curve(&search.curve())?;
    files.write_policy(&design, &best)?;

    proof.observer = Some(progress.observer());
    let outcome = prove(&design.problem(&best.policy)?, &proof)?;
    shortfalls(&outcome, proof.gap).for_each(|note| progress.note(&note));
    let proved = outcome.certificate.theorem().upper_throughout();
    if let Some(advice) = proved
        .ok()
        .flatten()
        .and_then(|upper| advice(arguments, &best, to_f64(&upper) + proof.gap))
    {
        progress.note(advice);
    }
    drop(progress);

    publish(&outcome.certificate, &design, &best, &files, arguments)?;
    if search.is_finished() {
        files.remove_checkpoint();
    }
    Ok(ExitCode::SUCCESS)
}

/// Advances the search until it ends or its time does, with checkpoints on the way and at the end.
fn descend(
    search: &mut Run,
    files: &Files,
    progress: &Progress,
    limit: Duration,
) -> Result<(), Failure> {
    let started = Instant::now();
    let (mut shown, mut due) = (None, started);
    while !search.is_finished() {
        let (stage, ..) = search.progress();
        if shown.replace(stage) != Some(stage) {
            progress.stage(match stage {
                Stage::Screening => "screening random starts",
                Stage::Bound => "descending on the bound",
            });
        }
        search.advance()?;
        let (stage, done, total) = search.progress();
        if let Some(lowest) = search.lowest().filter(|_| shown == Some(stage)) {
            progress.detail(&format!(
                "{done} of {total}, least estimate {:.6}",
                lowest.value
            ));
        }
        let (now, late) = (Instant::now(), started.elapsed() >= limit);
        if now >= due || late || search.is_finished() {
            files.write_checkpoint(search)?;
            due = Instant::now() + WORK_PER_CHECKPOINT * now.elapsed();
        }
        if late && !search.is_finished() {
            progress.note("the time limit ended the search: run the command again to go on");
            break;
        }
    }
    Ok(())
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

/// Writes the certificate, and prints its theorem and where the rest is.
fn publish(
    certificate: &Certificate,
    design: &Design,
    best: &Best,
    files: &Files,
    arguments: &Arguments,
) -> Result<(), Failure> {
    let coordinates = design.coordinates().into_iter().zip(&best.policy);
    if arguments.json {
        output::write(&files.certificate, certificate.bytes())?;
        let mut result = certificate
            .theorem()
            .to_json(&files.certificate.to_string_lossy());
        result["policy"] = coordinates
            .map(|(name, x)| (name, text::fraction(x)))
            .collect();
        return output::print(text::json(&result));
    }
    output::publish(certificate, &files.certificate, false)?;
    // The theorem of a magic-state test shows its POVMs itself.
    if arguments.is_model() {
        let values: Vec<_> = coordinates
            .map(|(name, x)| format!("{} = {x}", text::escape(&name)))
            .collect();
        output::print(format!("The policy is {}.", values.join(", ")))?;
    }
    output::print(files)
}

impl From<PolicyError> for Failure {
    fn from(error: PolicyError) -> Self {
        match error {
            PolicyError::NoBound(_) => Self::no_result(error),
            _ => Self::input(error),
        }
    }
}
