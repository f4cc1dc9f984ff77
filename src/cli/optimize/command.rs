//! The command: a search, its files, and what is printed.

use super::descent::{Descent, Found};
use super::files::Files;
use super::flags::{Arguments, Stated};
use super::worth::worth;
use crate::cli::failure::Failure;
use crate::cli::output;
use crate::cli::progress::Progress;
use crate::cli::result::{Finished, tell_misplaced};
use crate::cli::signals::Signals;
use crate::cli::store::Store;
use seqbound::verifier::Figure;
use seqbound::verifier::text::{self, Rounding};
use seqbound::{Best, Design, Problem};
use std::process::ExitCode;
use std::time::Instant;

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

    let (found, problem, finished) = search_and_certify(&mut descent, &mut files, progress)
        .inspect_err(|_| tell_misplaced(&files.misplaced()))?;
    let result = result(&finished, &problem, &design, &found.best, &files, arguments);
    let printed = output::print_about(&[files.certificate.file().path()], result);
    finished.tell("");
    printed?;
    Ok(finished.exit_code(0).into())
}

/// Writes each file as soon as it is known, so that a proof that fails does not cost the policy.
fn search_and_certify(
    descent: &mut Descent,
    files: &mut Files,
    progress: Progress,
) -> Result<(Found, Problem, Finished), Failure> {
    let found = descent.search(Some(&mut files.checkpoint), &progress)?;
    files.write_curve(&found.curve, descent.design.sense())?;
    let policy = descent.design.to_toml(&found.best.policy)?;
    files.write_first_policy(policy.as_deref());

    let (problem, outcome) = descent.certify(&found, progress)?;
    let standing = files.write_certified(&outcome.certificate, policy.as_deref())?;
    let mut finished = Finished::new(standing, &outcome, &descent.proof, descent.signals);
    finished.notes =
        descent.with_advice(finished.notes, &found, &outcome, &finished.standing.theorem);
    finished.estimate = None;
    // With the checkpoint, the same command skips to the proof, and writes the files where they belong.
    if found.stopped.is_none() && files.are_in_place() {
        files.checkpoint.remove();
    }
    finished.misplaced = files.misplaced();
    finished
        .misplaced
        .splice(..0, finished.standing.misplaced.clone());
    Ok((found, problem, finished))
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
    let theorem = &finished.standing.theorem;
    let sum = worth(theorem).filter(|_| arguments.is_protocol());
    if arguments.printing.json {
        let mut line = finished.json();
        line["policy"] = coordinates
            .map(|(name, x)| (name, text::fraction(x)))
            .collect();
        if let Some(sum) = &sum {
            line["errors_upper"] = text::fraction(sum).into();
        }
        return text::json(&line);
    }
    let mut lines = vec![finished.text(problem)];
    lines.extend(sum.map(|sum| {
        let proviso = theorem
            .figure(Figure::TypeIiIfPositive)
            .map_or("", |_| ", if the target is a state");
        format!(
            "So e_I + e_II is at most {}{proviso}.",
            text::decimal(&sum, 6, Rounding::Up)
        )
    }));
    // The theorem of a test shows its POVMs itself.
    if arguments.is_model() {
        let values: Vec<_> = coordinates
            .map(|(name, x)| format!("{} = {x}", text::escape(&name)))
            .collect();
        lines.push(format!("The policy is {}.", values.join(", ")));
    }
    lines.push(files.to_string());
    lines.join("\n")
}
