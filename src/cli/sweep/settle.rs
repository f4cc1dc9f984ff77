//! One problem of a sweep: keep the certificate that is there, or prove a better one.

use crate::cli::certificate::{verified, width};
use crate::cli::family::Named;
use crate::cli::progress::Progress;
use crate::cli::prove::shortfalls;
use crate::cli::{Failure, output};
use num_traits::{Signed, Zero};
use seqbound::poly::to_f64;
use seqbound::prove::{Exactness, Options, prove};
use seqbound::verifier::format::{Claim, Statement};
use seqbound::verifier::{Limits, Theorem, text};
use std::path::{Path, PathBuf};

/// A verified certificate in the folder.
pub struct Settled {
    pub path: PathBuf,
    pub theorem: Theorem,
    /// Whether it was there before.
    pub kept: bool,
    /// Whether it is wider than was asked for.
    pub short: bool,
}

impl Settled {
    /// `kept` or `proved`.
    pub fn status(&self) -> &'static str {
        if self.kept { "kept" } else { "proved" }
    }

    /// Whether its bounds are equal.
    pub fn is_exact(&self) -> bool {
        width(&self.theorem).is_some_and(|width| width.is_zero())
    }
}

/// Leaves the best certificate that it can under the problem's name.
pub fn settle(
    named: Named,
    folder: &Path,
    options: &Options,
    quiet: bool,
) -> Result<Settled, Failure> {
    let path = folder.join(format!("{}.cbor", named.name));
    let settled = |theorem, kept| Settled {
        short: !meets(&theorem, options),
        path: path.clone(),
        theorem,
        kept,
    };
    let progress = Progress::new(quiet);
    let earlier = match earlier(&path, &named.problem.statement, &progress) {
        Some(theorem) if meets(&theorem, options) => return Ok(settled(theorem, true)),
        earlier => earlier,
    };
    output::check_writable(&path)?;

    let mut observed = options.clone();
    observed.observer = Some(progress.observer());
    let outcome = prove(&named.problem, &observed)?;
    let name = text::escape(&named.name);
    shortfalls(&outcome, options.gap).for_each(|note| progress.note(&format!("{name}: {note}")));
    let theorem = outcome.certificate.theorem();
    if let Some(earlier) = earlier.filter(|earlier| !improves(theorem, earlier)) {
        return Ok(settled(earlier, true));
    }
    output::write(&path, outcome.certificate.bytes())?;
    Ok(settled(theorem.clone(), false))
}

/// The theorem of the file at `path`, if that verifies and is about this statement.
fn earlier(path: &Path, statement: &Statement, progress: &Progress) -> Option<Theorem> {
    if !path.is_file() {
        return None;
    }
    let fault = match verified(path, &Limits::default()) {
        Ok(theorem) if theorem.body().statement == *statement => return Some(theorem),
        Ok(_) => format!(
            "{} is about another problem",
            text::escape(&path.to_string_lossy())
        ),
        Err(failure) => failure.to_string(),
    };
    progress.note(&format!("{fault}; a new proof will replace it"));
    None
}

fn meets(theorem: &Theorem, options: &Options) -> bool {
    width(theorem).is_some_and(|width| match options.exactness {
        Exactness::Required => width.is_zero(),
        _ => to_f64(&width) <= options.gap,
    })
}

/// Whether the new interval is narrower or, if it has no lower end, reaches less high.
fn improves(new: &Theorem, old: &Theorem) -> bool {
    let is_less = |a, b| text::difference(a, b).is_negative();
    match (&width(new), &width(old), new.claim(), old.claim()) {
        (Some(new), Some(old), ..) => is_less(new, old),
        (Some(_), None, ..) => true,
        (.., Claim::Interval { upper: new, .. }, Claim::Interval { upper: old, .. }) => {
            is_less(&new.0, &old.0)
        }
        _ => false,
    }
}
