//! The tables in full. Things are shown by number, since a name could mislead.

use crate::format::{Complex, ManyBody, Matrix, MatrixProduct, Number, Referee, Setting, Step, Target};
use crate::text::list;
use num_traits::{One, Zero};

/// "qubit", "qutrit" or "4-level system".
pub(super) fn system(dimension: u32) -> String {
    match dimension {
        2 => "qubit".into(),
        3 => "qutrit".into(),
        _ => format!("{dimension}-level system"),
    }
}

fn vector(entries: &[Complex]) -> String {
    let entry = |Complex(re, im): &Complex| match (re.0.is_zero(), im.0.is_zero()) {
        (_, true) => re.0.to_string(),
        (true, _) => format!("{}*i", im.0),
        _ => format!("{}+{}*i", re.0, im.0).replace("+-", "-"),
    };
    format!("[{}]", list(entries.iter().map(entry)))
}

pub(super) fn matrices(matrices: &[Matrix]) -> String {
    format!("({})", list(matrices.iter().map(|rows| format!("[{}]", list(rows.iter().map(|row| vector(row)))))))
}

/// A certain thing, or each possible one with its probability.
fn distribution(chances: &[Number], name: fn(usize) -> String) -> String {
    let possible = chances.iter().enumerate().filter(|(_, chance)| !chance.0.is_zero());
    let each = |(end, chance): (usize, &Number)| match chance.0.is_one() {
        true => name(end),
        false => format!("{} with probability {}", name(end), chance.0),
    };
    Vec::from_iter(possible.map(each)).join(" or ")
}

/// Such as `0: 1/2 M0 -> (0, 2) or 1/2 M1 -> (3, 1) | 1: …`.
pub(super) fn step(step: &Step, name: fn(usize) -> String) -> String {
    let setting = |Setting { probability, measurement, next }: &Setting| {
        let chance = if probability.0.is_one() { String::new() } else { format!("{} ", probability.0) };
        format!("{chance}M{measurement} -> ({})", list(next.iter().map(|next| distribution(next, name))))
    };
    let row = |(t, settings): (usize, &Vec<Setting>)| {
        format!("{t}: {}", Vec::from_iter(settings.iter().map(setting)).join(" or "))
    };
    format!("{{{}}}", Vec::from_iter(step.iter().enumerate().map(row)).join(" | "))
}

pub(super) fn referee(referee: &Referee) -> String {
    let number = |t: usize| t.to_string();
    let measurements = referee.measurements.iter().enumerate();
    let measurements = list(measurements.map(|(n, povm)| format!("M{n} = {}", matrices(&povm.effects))));
    let steps = list(referee.steps.iter().map(|table| step(table, number)));
    let turns = match referee.steps.len() {
        1 => String::new(),
        _ => format!(", taken in the repeating order {}", list(&referee.schedule)),
    };
    let start = distribution(&referee.start, number);
    format!("measurements {measurements}; start {start}; steps {steps}{turns}")
}

pub(super) fn target(target: &Target) -> String {
    let chain = |MatrixProduct { left, sites, right }: &MatrixProduct| {
        let sites = list(sites.iter().map(|site| format!("({})", list(site.iter().map(|group| matrices(group))))));
        format!("left {}, repeating sites {sites} and right {}", vector(left), vector(right))
    };
    let mut words = match &target.state {
        ManyBody::Ghz => "the GHZ state".into(),
        ManyBody::W => "the W state".into(),
        ManyBody::Cluster => "the linear cluster state".into(),
        ManyBody::Purified(state) => {
            format!("the normalised matrix product state, its ancillas traced out, with {}", chain(state))
        }
        ManyBody::Operator(operator) => format!(
            "the matrix product operator, scaled to trace 1 and NOT checked to be positive, with {}",
            chain(operator)
        ),
    };
    for (noise, what) in [(&target.noise, "each system"), (&target.white_noise, "the whole")] {
        if !noise.0.is_zero() {
            words.push_str(&format!(", with {what} depolarised with probability {}", noise.0));
        }
    }
    words
}
