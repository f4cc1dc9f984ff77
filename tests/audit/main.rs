//! The audit of what the project publishes: each file in `certs/` must be a proof of the statement that its name
//! promises, no strategy may beat it, and each figure quoted from it must be what the verifier reports.
//! Each link of a page must lead somewhere.

mod imports;
mod instruments;
mod links;
mod names;
mod planted;
mod strategies;
mod tables;

use rayon::prelude::*;
use seqbound_verifier::{Limits, Theorem, verify};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The result of a check, or what is wrong.
type Checked<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[test]
fn published_certificates_and_tables_hold() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for folder in ["certs", "docs"] {
        assert!(
            !files_under(&root.join(folder)).is_empty(),
            "{folder} has nothing to audit"
        );
    }
    let faults = audit(root);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Everything that is wrong in the project at `root`.
fn audit(root: &Path) -> Vec<String> {
    let mut files = files_under(&root.join("certs"));
    files.retain(|file| !file.ends_with("certs/SHA256SUMS") && !file.ends_with("certs/README.md"));
    let verdicts: Vec<_> = files
        .par_iter()
        .map(|file| (relative(root, file), certificate(root, file)))
        .collect();
    let (mut theorems, mut faults) = (BTreeMap::new(), Vec::new());
    for (name, verdict) in verdicts {
        match verdict {
            Ok(theorem) => drop(theorems.insert(name, theorem)),
            Err(fault) => faults.push(format!("{name}: {fault}")),
        }
    }
    for page in &pages(root) {
        let found = tables::check(&std::fs::read_to_string(page).unwrap(), &theorems);
        faults.extend(
            found
                .iter()
                .map(|fault| format!("{}:{fault}", relative(root, page))),
        );
    }
    faults
}

/// The Markdown files that the project publishes.
fn pages(root: &Path) -> Vec<PathBuf> {
    let mut pages = vec![root.join("README.md")];
    pages.extend(
        ["docs", "certs"]
            .iter()
            .flat_map(|folder| files_under(&root.join(folder))),
    );
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages
}

fn certificate(root: &Path, file: &Path) -> Checked<Theorem> {
    let theorem = verify(&std::fs::read(file)?, &Limits::default())?;
    let name = relative(&root.join("certs"), file);
    let misnamed = || {
        format!(
            "its name promises another statement than {}",
            theorem.statement()
        )
    };
    if let Some((problem, words)) = names::about_a_qubit(root, &name)? {
        (*problem.statement() == theorem.lifted().statement)
            .then_some(())
            .ok_or_else(misnamed)?;
        (words.iter()).try_for_each(|word| instruments::none_beats(&theorem, word))?;
    } else {
        let statement = &theorem.body().statement;
        let problem = names::promised(root, &name, statement)?;
        (problem.statement == *statement)
            .then_some(())
            .ok_or_else(misnamed)?;
        strategies::none_beats(&theorem, problem.model)?;
    }
    Ok(theorem)
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder)
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = entries
        .flat_map(|path| {
            if path.is_dir() {
                files_under(&path)
            } else {
                vec![path]
            }
        })
        .collect();
    files.sort();
    files
}

fn relative(root: &Path, file: &Path) -> String {
    file.strip_prefix(root)
        .unwrap()
        .to_string_lossy()
        .replace('\\', "/")
}
