//! `seqbound optimize`.

mod checkpoint;
mod descent;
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
use seqbound::policy::{Sample, Stage};
use seqbound::verifier::text;
use seqbound::{Best, Design, Problem, Sense};
use std::process::ExitCode;
use std::time::Instant;

pub use checkpoint::Checkpoint;
pub use descent::Descent;
pub use flags::Arguments;

/// A point of the learning curve: the start, the stage, the step and the estimate.
pub type CurveRow = (usize, &'static str, usize, f64);

/// Searches for a policy, writes it with its learning curve, and certifies it.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let (started, signals) = (Instant::now(), Signals::catch());
    let Stated {
        design,
        name,
        input,
    } = arguments.state(None)?;
    let mut descent = Descent::new(arguments, &design, &signals, started)?;
    let store = Store::new(arguments.replacing.force).reading("the model file", input);
    let mut files = Files::claim(store, arguments.output.as_deref(), &name)?;
    let progress = Progress::new(arguments.printing.quiet);

    let found = descent.search(Some(&files.checkpoint), &progress)?;
    files.write_curve(&found.curve, design.sense())?;
    if files.certificate.earlier().is_none() {
        files.write_policy(&design, &found.best)?;
    }

    let (problem, outcome) = descent.certify(&found, progress)?;
    let aside = files.set_better_aside(outcome.certificate.theorem())?;
    files.write_policy(&design, &found.best)?;
    let mut standing = files.certificate.offer(&outcome.certificate)?;
    standing.note = aside.or(standing.note);
    let Finished {
        standing, notes, ..
    } = Finished::new(standing, &outcome, &descent.proof, &signals);
    let notes = descent.with_advice(notes, &found, &outcome, &standing.theorem);
    let finished = Finished {
        standing,
        notes,
        estimate: None,
    };
    let result = result(&finished, &problem, &design, &found.best, &files, arguments);
    output::print_about(&[files.certificate.file().path()], result)?;
    finished.tell("");
    if found.stopped.is_none() {
        files.checkpoint.remove();
    }
    Ok(ExitCode::SUCCESS)
}

/// A value of the search, which is a reward, as the user's reward or cost.
fn as_stated(value: f64, sense: Sense) -> f64 {
    if sense == Sense::Min { -value } else { value }
}

/// The learning curve as the user gets it.
pub fn rows(curve: &[Sample], sense: Sense) -> Vec<CurveRow> {
    let row = |sample: &Sample| {
        let stage = match sample.stage {
            Stage::Screening => "screening",
            Stage::Bound => "bound",
        };
        (
            sample.start,
            stage,
            sample.step,
            as_stated(sample.value, sense),
        )
    };
    curve.iter().map(row).collect()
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
