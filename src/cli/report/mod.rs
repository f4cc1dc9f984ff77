//! `seqbound report`.

mod entry;
mod markup;
mod naming;
mod plots;
mod sheet;
mod table;

use super::certificate::verified;
use super::failure::Failure;
use super::flags::Replacing;
use super::output;
use super::store::{Store, make_folder};
use clap::{Args, ValueEnum};
use entry::Entry;
use rayon::prelude::*;
use seqbound::Limits;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// The arguments of `report`.
#[derive(Args)]
#[command(after_help = "\
Examples:
  seqbound report certs
  seqbound report certs --format csv > bounds.csv
  seqbound report certs -o report --link=..

A file that does not verify is named and left out, and the exit code is then that of `verify`.")]
pub struct Arguments {
    /// Certificates, or folders whose .cbor files are taken
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Write the tables in all formats, and the plots, into this folder
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
    /// Print the tables in this format
    #[arg(long, value_enum, default_value_t = Format::Markdown, conflicts_with = "output")]
    format: Format,
    /// Significant digits of decimals, which are rounded outward
    #[arg(long = "digits", value_name = "N", default_value_t = 9, value_parser = clap::value_parser!(u8).range(1..=100))]
    significant: u8,
    /// In Markdown, link to each certificate by its path, after BASE if given
    #[arg(long, value_name = "BASE", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    link: Option<String>,
    /// In Markdown and LaTeX, leave out the column of certificates
    #[arg(long, conflicts_with = "link")]
    no_files: bool,
    #[command(flatten)]
    replacing: Replacing,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Markdown,
    Csv,
    Latex,
}

/// Verifies every file, and reports those that pass.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let files = files(&arguments.paths)?;
    let check = |path: &PathBuf| Ok(Entry::new(path, verified(path, &arguments.limits)?));
    let (mut entries, mut code) = (Vec::new(), 0);
    for verdict in files
        .par_iter()
        .map(check)
        .collect::<Vec<Result<_, Failure>>>()
    {
        match verdict {
            Ok(entry) => entries.push(entry),
            Err(failure) => {
                output::remark(format_args!("error: {failure}"));
                code = code.max(failure.code());
            }
        }
    }
    if code != 0 {
        output::remark(format_args!(
            "{} of {} files left out",
            files.len() - entries.len(),
            files.len()
        ));
    }
    entries.sort_by(|a, b| a.order().cmp(&b.order()));
    match &arguments.output {
        _ if entries.is_empty() => {}
        Some(folder) => write_all(&entries, &files, arguments, folder)?,
        None => output::print(render(&entries, arguments, arguments.format)?.trim_end())?,
    }
    Ok(code.into())
}

/// The files that are named, and the certificates directly within the folders that are.
fn files(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let mut files = BTreeSet::new();
    for path in paths {
        if !path.is_dir() {
            files.insert(path.clone());
            continue;
        }
        let name = output::shown(path);
        let listing = path
            .read_dir()
            .and_then(|listing| listing.map(|item| Ok(item?.path())).collect());
        let mut listing: Vec<_> =
            listing.map_err(|error| Failure::input(format!("cannot read {name}: {error}")))?;
        listing.retain(|path| is_certificate(path));
        if listing.is_empty() {
            return Err(Failure::input(format!(
                "{name} holds no .cbor files: make some with `seqbound sweep`"
            )));
        }
        files.extend(listing);
    }
    Ok(files.into_iter().collect())
}

/// A hidden file is none: macOS leaves a `._NAME` beside each file that it copies.
fn is_certificate(path: &Path) -> bool {
    let is_hidden = path
        .file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    !is_hidden
        && path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("cbor"))
}

fn render(entries: &[Entry], arguments: &Arguments, format: Format) -> Result<String, Failure> {
    let digits = arguments.significant.into();
    let tables = || table::tables(entries, digits, !arguments.no_files);
    match format {
        Format::Markdown => Ok(markup::markdown(&tables(), arguments.link.as_deref())),
        Format::Csv => {
            let is_for_a_program = arguments.output.is_none() && output::is_piped();
            sheet::csv(entries, digits, !is_for_a_program)
        }
        Format::Latex => Ok(markup::latex(&tables())),
    }
}

/// Writes every table and plot, and prints their paths.
fn write_all(
    entries: &[Entry],
    inputs: &[PathBuf],
    arguments: &Arguments,
    folder: &Path,
) -> Result<(), Failure> {
    let mut files = Vec::new();
    for (format, extension) in [
        (Format::Markdown, "md"),
        (Format::Csv, "csv"),
        (Format::Latex, "tex"),
    ] {
        files.push((
            format!("bounds.{extension}"),
            render(entries, arguments, format)?,
        ));
    }
    files.extend(plots::plots(entries)?);
    make_folder(folder)?;
    let mut store = Store::new(arguments.replacing.force).reading("the certificate", inputs);
    let claim = |(name, _): &(String, String)| store.file("another part", &folder.join(name));
    let claimed = files.iter().map(claim).collect::<Result<Vec<_>, _>>()?;
    for (file, (_, text)) in claimed.iter().zip(files) {
        file.write(text)?;
        output::print(file)?;
    }
    Ok(())
}
