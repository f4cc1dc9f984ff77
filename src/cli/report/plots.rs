//! A plot of each group's bounds, and plots that compare groups.

use super::entry::{Bounds, Entry, Group};
use crate::cli::certificate::FIGURES;
use crate::cli::failure::Failure;
use crate::cli::plot::{Mark, Plot, Series};
use seqbound::poly::{Rational, to_f64};
use seqbound::verifier::Figure;
use std::collections::{BTreeMap, HashSet};

/// Larger values are left out, as their differences might overflow.
const MAX_VALUE: f64 = 1e100;
/// A formula is evaluated for at most about this many numbers of rounds.
const SAMPLES: usize = 200;
/// The most characters of a user's file name in the name of a plot.
const MAX_NAME: usize = 100;

/// The name and the text of each SVG file. The entries must be in order.
pub fn plots(entries: &[Entry]) -> Result<Vec<(String, String)>, Failure> {
    let (mut files, mut taken, mut ticks) = (Vec::new(), HashSet::new(), Vec::new());
    let (mut kinds, mut errors) = (BTreeMap::new(), Vec::new());
    for entries in entries.chunk_by(|a, b| a.group == b.group) {
        let group = &entries[0].group;
        let [upper, lower] = bounds(entries);
        if let Group::Tick { states, quantum } = *group {
            let kind = if quantum { "quantum" } else { "classical" };
            if !quantum {
                ticks.extend(interval(&format!("d = {states}"), &upper, &lower));
            }
            let both = kinds.entry(states).or_insert_with(Vec::new);
            both.extend(interval(kind, &upper, &lower));
        }
        if matches!(group, Group::Ghz | Group::BitSequence) {
            errors.extend(interval(
                &format!("{}, type I", group.title()),
                &upper,
                &lower,
            ));
            let missed = type_ii(entries);
            let label = format!("{}, type II", group.title());
            errors.extend((!missed.is_empty()).then(|| series(Mark::Dots, label, missed)));
        }
        let ([proved_side, played_side], proved, played) = match group.is_cost() {
            true => (["lower", "upper"], lower, upper),
            false => (["upper", "lower"], upper, lower),
        };
        if proved.len() < 2 {
            continue;
        }
        let curve = formulas(entries, &proved);
        let mark = if matches!(group, Group::Words { .. }) {
            Mark::Dots
        } else {
            Mark::Line
        };
        let mut drawn = vec![
            series(mark, format!("{proved_side} bound"), proved),
            series(Mark::Rings, format!("{played_side} bound"), played),
            series(
                Mark::Curve,
                format!("{proved_side} bound for all {}", group.letter()),
                curve,
            ),
        ];
        drawn.retain(|series| !series.points.is_empty());
        let plot = Plot {
            title: &group.title(),
            axes: axes(group),
            series: drawn,
        };
        // Some file systems ignore case.
        let names = (1..).map(|n| {
            if n == 1 {
                name(group)
            } else {
                format!("{}-{n}", name(group))
            }
        });
        let name = names
            .into_iter()
            .find(|name| taken.insert(name.to_lowercase()))
            .unwrap_or_default();
        files.push((format!("{name}.svg"), plot.to_svg()?));
    }
    if ticks.len() > 2 {
        let title = "The one-tick word 0…01 from an automaton with d states";
        let plot = Plot {
            title,
            axes: axes(&Group::Tick {
                states: 0,
                quantum: false,
            }),
            series: ticks,
        };
        files.push(("tick.svg".into(), plot.to_svg()?));
    }
    for (states, series) in kinds.into_iter().filter(|(_, series)| series.len() > 2) {
        let plot = Plot {
            title: &format!("The one-tick word 0…01, classical and quantum, d = {states}"),
            axes: axes(&Group::Tick {
                states,
                quantum: true,
            }),
            series,
        };
        files.push((
            format!("tick_classical_quantum_d{states}.svg"),
            plot.to_svg()?,
        ));
    }
    if errors.iter().any(|series| series.points.len() > 1) {
        let plot = Plot {
            title: "Errors of the entanglement tests",
            axes: ["rounds N", "probability of error"],
            series: errors,
        };
        files.push(("errors.svg".into(), plot.to_svg()?));
    }
    Ok(files)
}

/// The two series of an interval, unless there is no upper bound.
fn interval(name: &str, upper: &[(f64, f64)], lower: &[(f64, f64)]) -> Vec<Series> {
    let sides = [(Mark::Line, "upper", upper), (Mark::Rings, "lower", lower)];
    let side = |(mark, side, points): (_, _, &[_])| {
        series(mark, format!("{name}, {side} bound"), points.to_vec())
    };
    sides
        .into_iter()
        .filter(|_| !upper.is_empty())
        .map(side)
        .collect()
}

/// The probability that a protocol misses its target, for each number of rounds.
fn type_ii(entries: &[Entry]) -> Vec<(f64, f64)> {
    let mut errors = BTreeMap::new();
    for entry in entries {
        let mut figures = FIGURES.iter().zip(&entry.figures);
        let error = figures
            .find_map(|((figure, ..), value)| value.as_ref().filter(|_| *figure == Figure::TypeIi));
        if let Some((interval, error)) = entry.interval().zip(error) {
            keep_best(&mut errors, interval.rounds, error, f64::min);
        }
    }
    points(errors)
}

fn series(mark: Mark, label: String, points: Vec<(f64, f64)>) -> Series {
    Series {
        label,
        points,
        bars: Vec::new(),
        mark,
    }
}

/// The best upper and the best lower bound for each number of rounds, or for each word.
fn bounds(entries: &[Entry]) -> [Vec<(f64, f64)>; 2] {
    let (mut upper, mut lower) = (BTreeMap::new(), BTreeMap::new());
    for (row, entry) in (1..).zip(entries) {
        let Some(interval) = entry.interval() else {
            continue;
        };
        let x = if entry.word.is_some() {
            row
        } else {
            interval.rounds
        };
        interval
            .upper
            .iter()
            .for_each(|y| keep_best(&mut upper, x, y, f64::min));
        interval
            .lower
            .iter()
            .for_each(|y| keep_best(&mut lower, x, y, f64::max));
    }
    [upper, lower].map(points)
}

/// The best of the bounds for all numbers of rounds, as far as it lies within the plot of these points. A loose one
/// would otherwise flatten them.
fn formulas(entries: &[Entry], plotted: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let [first, last] = [0, plotted.len() - 1].map(|end| plotted[end].0 as usize);
    // A theorem evaluates its bound on the reward, which is minus a cost.
    let sign = if entries[0].group.is_cost() {
        -1.0
    } else {
        1.0
    };
    let top = plotted
        .iter()
        .map(|point| sign * point.1)
        .fold(f64::MIN, f64::max);
    let mut upper = BTreeMap::new();
    for entry in entries {
        let Bounds::AllRounds(.., theorem) = &entry.bounds else {
            continue;
        };
        for n in (first..=last).step_by(1 + (last - first) / SAMPLES) {
            theorem
                .upper_at(n)
                .iter()
                .for_each(|y| keep_best(&mut upper, n, y, f64::min));
        }
    }
    upper.retain(|_, y| *y <= top);
    upper.values_mut().for_each(|y| *y *= sign);
    points(upper)
}

fn keep_best(
    values: &mut BTreeMap<usize, f64>,
    x: usize,
    y: &Rational,
    better: fn(f64, f64) -> f64,
) {
    let y = to_f64(y);
    if y.abs() < MAX_VALUE {
        values
            .entry(x)
            .and_modify(|best| *best = better(*best, y))
            .or_insert(y);
    }
}

fn points(values: BTreeMap<usize, f64>) -> Vec<(f64, f64)> {
    values.into_iter().map(|(x, y)| (x as f64, y)).collect()
}

fn axes(group: &Group) -> [&'static str; 2] {
    match group {
        Group::Tick { .. } => ["length L", "greatest probability"],
        Group::Words { .. } => ["word, by its row in the table", "greatest probability"],
        Group::Ghz | Group::BitSequence => ["rounds N", "type-I error (best separable state)"],
        Group::Other { is_cost: true, .. } => ["rounds N", "minimum"],
        Group::Other { .. } => ["rounds N", "maximum"],
    }
}

fn name(group: &Group) -> String {
    let kind = |quantum: &bool| if *quantum { "quantum_" } else { "" };
    match group {
        Group::Tick { states, quantum } => format!("{}tick_d{states}", kind(quantum)),
        Group::Words { states, quantum } => format!("{}sequence_d{states}", kind(quantum)),
        Group::Ghz => "ghz".into(),
        Group::BitSequence => "bit_sequence".into(),
        Group::Other { kind, stem, .. } => {
            let plain = |c: char| {
                if c.is_ascii_alphanumeric() || c == '-' {
                    c
                } else {
                    '_'
                }
            };
            format!(
                "{}_{}",
                kind.to_lowercase().replace(' ', "_"),
                String::from_iter(stem.chars().take(MAX_NAME).map(plain))
            )
        }
    }
}
