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
const TICK_AXES: [&str; 2] = ["length L", "greatest probability"];

/// The name and the text of an SVG file.
type File = (String, String);

/// Every plot. The entries must be in order.
pub fn plots(entries: &[Entry]) -> Result<Vec<File>, Failure> {
    let groups = Vec::from_iter(entries.chunk_by(|a, b| a.group == b.group));
    let (mut files, mut taken) = (Vec::new(), HashSet::new());
    for entries in &groups {
        if let Some(svg) = of_group(entries)? {
            let name = unique(&name(&entries[0].group), &mut taken);
            files.push((format!("{name}.svg"), svg));
        }
    }
    files.extend(of_ticks(&groups)?);
    files.extend(of_errors(&groups)?);
    Ok(files)
}

/// The name, with a number after it if it is taken. Some file systems ignore case.
fn unique(name: &str, taken: &mut HashSet<String>) -> String {
    let numbered = (2..).map(|n| format!("{name}-{n}"));
    let mut names = [name.to_owned()].into_iter().chain(numbered);
    names
        .find(|name| taken.insert(name.to_lowercase()))
        .unwrap_or_default()
}

/// One group's bounds, if there are at least two or a theorem has both sides for all N.
fn of_group(entries: &[Entry]) -> Result<Option<String>, Failure> {
    let group = &entries[0].group;
    let [upper, lower] = bounds(entries);
    let ([proved_side, played_side], proved, played) = match group.is_cost() {
        true => (["lower", "upper"], lower, upper),
        false => (["upper", "lower"], upper, lower),
    };
    let is_two_sided = entries.iter().any(|entry| entry.reached.is_some());
    if proved.len() < 2 && !is_two_sided {
        return Ok(None);
    }
    let plotted = [proved.as_slice(), &played].concat();
    let [curve, reached] = formulas(entries, if proved.len() < 2 { &[] } else { &plotted });
    let mark = match group {
        Group::Words { .. } => Mark::Dots,
        _ => Mark::Line,
    };
    let mut drawn = vec![
        series(mark, format!("{proved_side} bound"), proved),
        series(Mark::Rings, format!("{played_side} bound"), played),
        series(
            Mark::Curve,
            format!("{proved_side} bound for all {}", group.letter()),
            curve,
        ),
        series(
            Mark::Curve,
            format!("{played_side} bound for all {}", group.letter()),
            reached,
        ),
    ];
    drawn.retain(|series| !series.points.is_empty());
    let plot = Plot {
        title: &group.title(),
        axes: axes(group),
        series: drawn,
    };
    plot.to_svg().map(Some)
}

/// The one-tick word: the classical automata of all sizes together, and each beside the quantum one of its size.
fn of_ticks(groups: &[&[Entry]]) -> Result<Vec<File>, Failure> {
    let (mut classical, mut by_size) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    for entries in groups {
        if let Group::Tick { states, quantum } = entries[0].group {
            if !quantum {
                classical.extend(interval(&format!("d = {states}"), entries));
            }
            let kind = if quantum { "quantum" } else { "classical" };
            by_size
                .entry(states)
                .or_default()
                .extend(interval(kind, entries));
        }
    }
    let title = "The one-tick word 0…01 from an automaton with d states";
    let mut plots = vec![("tick.svg".to_owned(), title.to_owned(), classical)];
    for (states, series) in by_size {
        let title = format!("The one-tick word 0…01, classical and quantum, d = {states}");
        plots.push((
            format!("tick_classical_quantum_d{states}.svg"),
            title,
            series,
        ));
    }
    // Each group has two series, and a comparison needs two groups.
    plots.retain(|(.., series)| series.len() > 2);
    let draw = |(name, title, series): (String, String, _)| {
        let plot = Plot {
            title: &title,
            axes: TICK_AXES,
            series,
        };
        Ok((name, plot.to_svg()?))
    };
    plots.into_iter().map(draw).collect()
}

/// Both errors of the built-in protocols, if some error is known for two numbers of rounds.
fn of_errors(groups: &[&[Entry]]) -> Result<Option<File>, Failure> {
    let mut errors = Vec::new();
    for entries in groups {
        if let group @ (Group::Ghz | Group::BitSequence) = &entries[0].group {
            errors.extend(interval(&format!("{}, type I", group.title()), entries));
            let missed = type_ii(entries);
            let label = format!("{}, type II", group.title());
            errors.extend((!missed.is_empty()).then(|| series(Mark::Dots, label, missed)));
        }
    }
    if errors.iter().all(|series| series.points.len() < 2) {
        return Ok(None);
    }
    let plot = Plot {
        title: "Errors of the entanglement tests",
        axes: ["rounds N", "probability of error"],
        series: errors,
    };
    Ok(Some(("errors.svg".into(), plot.to_svg()?)))
}

/// A series for each end of a group's intervals, unless there is no upper bound.
fn interval(name: &str, entries: &[Entry]) -> Vec<Series> {
    let [upper, lower] = bounds(entries);
    if upper.is_empty() {
        return Vec::new();
    }
    vec![
        series(Mark::Line, format!("{name}, upper bound"), upper),
        series(Mark::Rings, format!("{name}, lower bound"), lower),
    ]
}

/// The probability that a protocol misses its target, for each number of rounds.
fn type_ii(entries: &[Entry]) -> Vec<(f64, f64)> {
    let mut errors = BTreeMap::new();
    for entry in entries {
        let mut figures = FIGURES.iter().zip(&entry.figures);
        let error = figures
            .find_map(|((figure, _), value)| value.as_ref().filter(|_| *figure == Figure::TypeIi));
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

/// The best of the proved bounds for all numbers of rounds, and the best of the strategies'. If some points are plotted
/// too, these go only as far as they lie within the plot of those, which a loose one would otherwise flatten.
fn formulas(entries: &[Entry], plotted: &[(f64, f64)]) -> [Vec<(f64, f64)>; 2] {
    let rounds = || plotted.iter().map(|point| point.0 as usize);
    let (first, last) = (
        rounds().min().unwrap_or(1),
        rounds().max().unwrap_or(SAMPLES),
    );
    // A theorem evaluates its bounds on the reward, which is minus a cost.
    let sign = if entries[0].group.is_cost() {
        -1.0
    } else {
        1.0
    };
    let end =
        |further: fn(f64, f64) -> f64| plotted.iter().map(|point| sign * point.1).reduce(further);
    let (mut upper, mut lower) = (BTreeMap::new(), BTreeMap::new());
    for entry in entries {
        let Bounds::AllRounds(.., theorem) = &entry.bounds else {
            continue;
        };
        for n in (first..=last).step_by(1 + (last - first) / SAMPLES) {
            (theorem.upper_at(n).iter()).for_each(|y| keep_best(&mut upper, n, y, f64::min));
            (theorem.attained_at(n).iter().flatten())
                .for_each(|y| keep_best(&mut lower, n, y, f64::max));
        }
    }
    upper.retain(|_, y| end(f64::max).is_none_or(|top| *y <= top));
    lower.retain(|_, y| end(f64::min).is_none_or(|bottom| *y >= bottom));
    [upper, lower].map(|mut values| {
        values.values_mut().for_each(|y| *y *= sign);
        points(values)
    })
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
        Group::Tick { .. } => TICK_AXES,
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
