//! The files of one run of `optimize`, which are all named after its certificate.

use crate::cli::plot::{Mark, Plot, Series};
use crate::cli::{Failure, output};
use seqbound::policy::{Best, Design, PolicyError, Run, Sample, Stage};
use seqbound::verifier::text::escape;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// The plot shows no more starts than it has colours for.
const MAX_PLOTTED: usize = 6;

pub struct Files {
    pub certificate: PathBuf,
    policy: PathBuf,
    table: PathBuf,
    plot: PathBuf,
    checkpoint: PathBuf,
}

impl Files {
    /// Fails now if one of them could not be written, or would replace the input.
    pub fn new(given: Option<PathBuf>, name: &str, input: Option<&Path>) -> Result<Self, Failure> {
        let certificate = given.unwrap_or_else(|| format!("{name}.cbor").into());
        let beside = |ending: &str| match certificate.extension() {
            Some(extension) if extension == "cbor" => certificate.with_extension(ending),
            _ => {
                let mut path = certificate.clone().into_os_string();
                path.push(format!(".{ending}"));
                path.into()
            }
        };
        let endings = ["policy.toml", "curve.csv", "curve.svg", "checkpoint.json"];
        let others = endings.map(beside);
        for path in [&certificate].into_iter().chain(&others) {
            if input.is_some_and(|input| output::is_same(input, path)) {
                return Err(Failure::unwritable(path, "it is the model file"));
            }
            output::check_writable(path)?;
        }
        let [policy, table, plot, checkpoint] = others;
        Ok(Self {
            certificate,
            policy,
            table,
            plot,
            checkpoint,
        })
    }

    pub fn checkpoint_name(&self) -> String {
        shown(&self.checkpoint)
    }

    pub fn read_checkpoint(&self) -> Result<Option<Vec<u8>>, Failure> {
        match std::fs::read(&self.checkpoint) {
            Ok(bytes) => Ok(Some(bytes)),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(Failure::input(format!(
                "cannot read {}: {error}",
                self.checkpoint_name()
            ))),
        }
    }

    /// Why a run cannot be resumed, with advice if the checkpoint is at fault.
    pub fn unusable(&self, error: PolicyError) -> Failure {
        match error {
            PolicyError::Checkpoint(cause) => Failure::input(format!(
                "cannot resume from {}: {cause}. Choose another -o, or give --restart to discard it",
                self.checkpoint_name()
            )),
            other => other.into(),
        }
    }

    pub fn write_checkpoint(&self, search: &Run) -> Result<(), Failure> {
        output::write(&self.checkpoint, search.checkpoint().as_bytes())
    }

    pub fn remove_checkpoint(&self) {
        // One that stays only lets the same command skip to the proof.
        std::fs::remove_file(&self.checkpoint).ok();
    }

    pub fn write_policy(&self, design: &Design, best: &Best) -> Result<(), Failure> {
        let text = design.to_toml(&best.policy)?;
        text.map_or(Ok(()), |text| output::write(&self.policy, text.as_bytes()))
    }

    pub fn write_curve(&self, curve: &[Sample]) -> Result<(), Failure> {
        let row = |sample: &Sample| {
            let stage = match sample.stage {
                Stage::Screening => "screening",
                Stage::Bound => "bound",
            };
            format!(
                "{},{stage},{},{}\n",
                sample.start, sample.step, sample.value
            )
        };
        let rows: String = curve.iter().map(row).collect();
        output::write(
            &self.table,
            format!("start,stage,step,estimate\n{rows}").as_bytes(),
        )?;
        output::write(&self.plot, plot(curve).to_svg()?.as_bytes())
    }
}

/// A line for each stage of the starts that went lowest. The steps on the bound follow the screening's.
fn plot(curve: &[Sample]) -> Plot<'static> {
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
                .map(|s| ((offset + s.step) as f64, s.value))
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
        axes: ["step", "worst case (estimate)"],
        series: stages.take(MAX_PLOTTED).map(line).collect(),
    }
}

fn shown(path: &Path) -> String {
    escape(&path.to_string_lossy())
}

impl std::fmt::Display for Files {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let [policy, table, plot] = [&self.policy, &self.table, &self.plot].map(|path| shown(path));
        write!(
            f,
            "The policy's file is {policy}, and the learning curve is in {table} and {plot}."
        )
    }
}
