//! The files of one run of `optimize`, which are all named after its certificate.

use super::{Checkpoint, as_stated, rows};
use crate::cli::certificate::{compare, is_about};
use crate::cli::failure::Failure;
use crate::cli::plot::{Mark, Plot, Series};
use crate::cli::store::{Claimed, Slot, Store};
use seqbound::policy::{Sample, Stage};
use seqbound::{Best, Design, Sense, Theorem};
use std::path::{Path, PathBuf};

/// The plot shows no more starts than it has colours for.
const MAX_PLOTTED: usize = 6;

pub struct Files {
    pub certificate: Slot,
    policy: Claimed,
    table: Claimed,
    plot: Claimed,
    pub checkpoint: Checkpoint,
}

impl Files {
    /// Fails now if one of them could not be written.
    pub fn claim(mut store: Store, given: Option<&Path>, name: &str) -> Result<Self, Failure> {
        let default = PathBuf::from(format!("{name}.cbor"));
        let certificate = store.certificate(given.unwrap_or(&default))?;
        // No files belong beside a device or a pipe.
        let is_file = |path: &&Path| {
            !path.starts_with("/dev/fd")
                && *path != Path::new("/dev/stdout")
                && (path.is_file() || !path.exists())
        };
        let namesake = given.filter(is_file).unwrap_or(&default);
        let mut beside = |role: &str, ending: &str| {
            let path = match namesake.extension() {
                Some(extension) if extension == "cbor" => namesake.with_extension(ending),
                _ => {
                    let mut path = namesake.as_os_str().to_owned();
                    path.push(format!(".{ending}"));
                    path.into()
                }
            };
            store.file(role, &path)
        };
        Ok(Self {
            certificate,
            policy: beside("the policy", "policy.toml")?,
            table: beside("the learning curve", "curve.csv")?,
            plot: beside("the plot", "curve.svg")?,
            checkpoint: Checkpoint(beside("the checkpoint", "checkpoint.json")?),
        })
    }

    /// Copies the earlier certificate and its policy, if they may be of a better policy than the new theorem's.
    /// Each policy has a statement of its own, so the certificate would otherwise be replaced.
    pub fn set_better_aside(&self, new: &Theorem) -> Result<Option<String>, Failure> {
        let (slot, statement) = (&self.certificate, &new.lifted().statement);
        let is_rival = |old: &&Theorem| {
            let bounds = old
                .upper_throughout()
                .ok()
                .flatten()
                .zip(new.upper_throughout().ok().flatten());
            !is_about(old, statement)
                && bounds.is_some_and(|(old, new)| compare(&old, &new).is_lt())
        };
        let policy = self.policy.path();
        let policy = policy
            .is_file()
            .then(|| std::fs::read(policy).ok())
            .flatten();
        let Some((old, policy)) = slot.earlier().filter(is_rival).zip(policy) else {
            return Ok(None);
        };
        let certificate = slot.set_aside(old, "cbor", slot.bytes())?;
        let policy = slot.set_aside(old, "policy.toml", &policy)?;
        Ok(Some(format!(
            "the earlier policy has the better bound, so it stays as {certificate} and {policy}"
        )))
    }

    pub fn write_policy(&self, design: &Design, best: &Best) -> Result<(), Failure> {
        let text = design.to_toml(&best.policy)?;
        text.map_or(Ok(()), |text| self.policy.write(text))
    }

    pub fn write_curve(&self, curve: &[Sample], sense: Sense) -> Result<(), Failure> {
        let line = |(start, stage, step, estimate)| format!("{start},{stage},{step},{estimate}\n");
        let rows: String = rows(curve, sense).into_iter().map(line).collect();
        self.table
            .write(format!("start,stage,step,estimate\n{rows}"))?;
        self.plot.write(plot(curve, sense).to_svg()?)
    }
}

/// A line for each stage of the starts that went lowest. The steps on the bound follow the screening's.
fn plot(curve: &[Sample], sense: Sense) -> Plot<'static> {
    let screening = curve.iter().filter(|s| s.stage == Stage::Screening);
    let offset = screening.map(|s| s.step).max().unwrap_or(0);
    let lowest = |samples: &[Sample]| {
        samples
            .iter()
            .map(|s| s.value)
            .fold(f64::INFINITY, f64::min)
    };
    let mut starts: Vec<&[Sample]> = curve.chunk_by(|a, b| a.start == b.start).collect();
    starts.sort_by(|a, b| lowest(a).total_cmp(&lowest(b)));
    let line = |samples: &[Sample]| {
        let (what, offset) = match samples[0].stage {
            Stage::Screening => ("sampled", 0),
            Stage::Bound => ("bound", offset),
        };
        Series {
            label: format!("start {}, {what}", samples[0].start),
            points: samples
                .iter()
                .map(|s| ((offset + s.step) as f64, as_stated(s.value, sense)))
                .collect(),
            mark: Mark::Line,
            bars: Vec::new(),
        }
    };
    let stages = starts
        .into_iter()
        .flat_map(|start| start.chunk_by(|a, b| a.stage == b.stage));
    Plot {
        title: "Learning curve",
        axes: [
            "step",
            if sense == Sense::Min {
                "least cost (estimate)"
            } else {
                "worst case (estimate)"
            },
        ],
        series: stages.take(MAX_PLOTTED).map(line).collect(),
    }
}

impl std::fmt::Display for Files {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let [policy, table, plot] = [&self.policy, &self.table, &self.plot];
        write!(
            f,
            "The policy's file is {policy}, and the learning curve is in {table} and {plot}."
        )
    }
}
