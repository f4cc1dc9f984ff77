//! What `prove`, `sweep` and `optimize` have to say when a proof is done.

use super::certificate::width;
use super::failure::BAD_INPUT;
use super::output::{remark, shown};
use super::signals::Signals;
use super::store::{Misplaced, Standing};
use num_traits::Zero;
use seqbound::{Estimate, Exactness, Options, Outcome, Problem, Theorem};
use serde_json::{Value, json};

/// The certificate that stands, and all that the user should know of how it came about.
pub struct Finished {
    pub standing: Standing,
    pub notes: Vec<String>,
    pub estimate: Option<Estimate>,
    /// The command's files that are not where they belong.
    pub misplaced: Vec<Misplaced>,
}

impl Finished {
    /// The result of a search with these options.
    pub fn new(
        standing: Standing,
        outcome: &Outcome,
        options: &Options,
        signals: &Signals,
    ) -> Self {
        let scope = if standing.kept { "in this run, " } else { "" };
        let notes = notes(outcome, options, signals, scope).into_iter();
        Self {
            notes: (notes
                .chain(outcome.unmatched.clone())
                .chain(standing.note.clone()))
            .collect(),
            misplaced: standing.misplaced.iter().cloned().collect(),
            standing,
            estimate: outcome.estimate,
        }
    }

    /// The file's name, and its theorem in words, with the problem's names.
    pub fn text(&self, problem: &Problem) -> String {
        let (name, status) = (shown(&self.standing.path), self.standing.status());
        let theorem = self.standing.theorem.lay_out(problem.names(), false);
        let estimate = (self.estimate).map_or(String::new(), |estimate| {
            format!("\n  estimate, not proved: {estimate}")
        });
        format!(
            "{name}: {status} and verified\n{}{estimate}",
            theorem.trim_end()
        )
    }

    /// The line of `verify --json`.
    pub fn verifier_line(&self) -> Value {
        let Standing { theorem, path, .. } = &self.standing;
        theorem.to_json(&path.to_string_lossy())
    }

    /// The line of `verify --json` with `status` and `notes`, for all rounds the `estimate`, and anything `misplaced`.
    pub fn json(&self) -> Value {
        let mut line = self.verifier_line();
        line["status"] = self.standing.status().into();
        line["notes"] = self.notes.clone().into();
        if let Some(estimate) = self.estimate {
            line["estimate"] = json!({
                "coefficient": estimate.coefficient,
                "power": estimate.power,
                "error": estimate.error,
            });
        }
        if !self.misplaced.is_empty() {
            line["misplaced"] = self.misplaced.iter().map(Misplaced::json).collect();
        }
        line
    }

    /// Prints the notes, and what is misplaced, on standard error.
    pub fn tell(&self, prefix: &str) {
        for note in &self.notes {
            remark(format_args!("note: {prefix}{note}"));
        }
        tell_misplaced(&self.misplaced);
    }

    /// The exit code, if the proof itself earns this one. A script must not take a path for written that is not.
    pub fn exit_code(&self, earned: u8) -> u8 {
        if self.misplaced.is_empty() {
            earned
        } else {
            BAD_INPUT
        }
    }
}

/// Says on standard error where these files went.
pub fn tell_misplaced(files: &[Misplaced]) {
    for file in files {
        remark(format_args!("error: {file}"));
    }
}

/// The notes of a search, and then how it fell short, each time with `scope` before it.
pub fn notes(outcome: &Outcome, options: &Options, signals: &Signals, scope: &str) -> Vec<String> {
    let gap = options.gap_flag(outcome.certificate.theorem().claim());
    let stopped = (signals
        .received()
        .filter(|_| outcome.interruption.is_some()))
    .map(|signal| format!("{signal} stopped the search, at the best bound proved so far"));
    let wide =
        (outcome.too_wide.iter()).map(|cause| format!("the interval is wider than {gap}: {cause}"));
    let inexact = (outcome.inexact.iter()).map(|cause| format!("the bound is not exact: {cause}"));
    let of_search =
        (stopped.into_iter().chain(wide).chain(inexact)).map(|note| format!("{scope}{note}"));
    outcome.notes.iter().cloned().chain(of_search).collect()
}

/// Whether a theorem's interval is as narrow as the options ask.
pub fn meets(theorem: &Theorem, options: &Options) -> bool {
    width(theorem).is_some_and(|width| match options.exactness {
        Exactness::Required => width.is_zero(),
        _ => options.is_met_by(theorem.claim()),
    })
}
