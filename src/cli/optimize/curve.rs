//! The learning curve, as rows and as a plot.

use crate::cli::plot::{Mark, Plot, Series};
use seqbound::Sense;
use seqbound::policy::{Sample, Stage};

/// The plot shows no more starts than it has colours for.
const MAX_PLOTTED: usize = 6;

/// A point of the learning curve: the start, the stage, the step and the estimate.
pub type CurveRow = (usize, &'static str, usize, f64);

/// A value of the search, which is a reward, as the user's reward or cost.
pub fn as_stated(value: f64, sense: Sense) -> f64 {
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

/// A line for each stage of the starts that went lowest. The steps on the bound follow the screening's.
pub fn plot(curve: &[Sample], sense: Sense) -> Plot<'static> {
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
