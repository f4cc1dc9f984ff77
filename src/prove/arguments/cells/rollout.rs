//! A strategy from a solved graph: a beam search, in which the value functions say what each state may still earn.

use super::algebra::{Float, Powers};
use super::graph::Guide;
use super::relaxation::Solved;
use crate::poly::to_f64;
use crate::problem::{Guess, Model};
use std::collections::HashSet;
use std::rc::Rc;

/// The runs that are kept in each round.
const BEAM: usize = 128;
/// Of the runs whose states agree to this share of each scale, only the best is kept.
const RESOLUTION: f64 = 1.0 / 8192.0;
/// A run that breaks a constraint by all of its terms' size loses this many times the size of the total. The local
/// search that follows mends a slight breach, if there is anything continuous to adjust.
const PENALTY: f64 = 10.0;

/// The values of the finite variables, and the continuous controls that the solution takes with them.
#[derive(PartialEq)]
struct Choice<'a> {
    finite: &'a [(usize, usize)],
    controls: Vec<f64>,
}

/// The rounds played so far, from the last back.
struct History<'a> {
    choice: &'a Choice<'a>,
    earlier: Option<Rc<History<'a>>>,
}

struct Run<'a> {
    /// Every axis.
    point: Vec<f64>,
    earned: f64,
    /// That, and what the node may still earn.
    promise: f64,
    node: usize,
    history: Option<Rc<History<'a>>>,
}

/// The mean of an axis over the runs through some edges of a node.
fn mean(solved: &Solved, (index, node): (usize, usize), edges: &[usize], axis: usize) -> f64 {
    let moment = |m: Powers| {
        edges
            .iter()
            .map(|&edge| solved.moment(edge, m))
            .sum::<f64>()
    };
    let frame = &solved.graph.layers[index][node].frame;
    let local = moment(Powers::of(axis)) / moment(Powers::ONE);
    frame.centres[axis] + frame.radii[axis] * if local.is_finite() { local } else { 0.0 }
}

fn choices<'a>(guide: &Guide, solved: &'a Solved, index: usize, node: usize) -> Vec<Choice<'a>> {
    let (axes, mut all) = (&guide.rounds.axes, Vec::<Choice>::new());
    let leaves = solved.graph.layers[index][node].leaves.iter();
    for (leaf, edge) in leaves.zip(&solved.programme.edges[index][node]) {
        let control = |axis: usize| {
            let [low, high] = axes.ranges[axis];
            mean(solved, (index, node), edge.as_slice(), axis)
                .max(low)
                .min(high)
        };
        let choice = Choice {
            finite: &leaf.departure.motion.whole.choices,
            controls: axes.controls.clone().map(control).collect(),
        };
        all.extend((edge.is_some() && all.last() != Some(&choice)).then_some(choice));
    }
    all
}

/// By what share of its terms a constraint is broken at a point.
fn breach(g: &Float, point: &[f64]) -> f64 {
    let size = |&(m, c): &(Powers, f64)| m.factors().fold(c, |x, axis| x * point[axis]).abs();
    match -g.at(point) {
        missing if missing > 0.0 => missing / g.0.iter().map(size).sum::<f64>(),
        _ => 0.0,
    }
}

/// The live node whose box is nearest to a point, and among those that hold it the one that promises least.
fn place(
    guide: &Guide,
    solved: &Solved,
    (index, values): (usize, &[Float]),
    point: &[f64],
) -> Option<(usize, f64)> {
    let (state, layer) = (guide.rounds.axes.state.clone(), &solved.graph.layers[index]);
    let distance = |node: usize| {
        let outside = |(axis, &[low, high]): (usize, &[f64; 2])| {
            (low - point[axis]).max(point[axis] - high).max(0.0) / guide.scales[axis]
        };
        state
            .clone()
            .zip(&layer[node].ends)
            .map(outside)
            .sum::<f64>()
    };
    let live = (0..layer.len()).filter(|&node| layer[node].is_live);
    let distances = Vec::from_iter(live.map(|node| (node, distance(node))));
    let least = distances.iter().map(|pair| pair.1).reduce(f64::min)?;
    let nearest = distances.into_iter().filter(|pair| pair.1 == least);
    let valued = nearest.map(|(node, _)| (node, values[node].at(&layer[node].frame.locate(point))));
    valued.min_by(|a, b| a.1.total_cmp(&b.1))
}

/// Gives finite variables the values at these positions.
pub fn choose(model: &Model, choices: &[(usize, usize)], unknowns: &mut [f64]) {
    for &(v, position) in choices {
        let values = model.unknowns().nth(v).and_then(|x| x.values.as_ref());
        unknowns[v] = values.map_or(0.0, |values| to_f64(&values[position]));
    }
}

/// The best run that the beam finds, and about its total. Its parameters are the solution's means.
pub fn roll_out(model: &Model, guide: &Guide, solved: &Solved) -> Option<(Guess, f64)> {
    let (axes, layers) = (&guide.rounds.axes, &solved.graph.layers);
    axes.derived().is_empty().then_some(())?;
    let of_layer = |index: usize| {
        Vec::from_iter((0..layers[index].len()).map(|node| choices(guide, solved, index, node)))
    };
    let choices = Vec::from_iter((0..layers.len() - 1).map(of_layer));
    let first = Vec::from_iter(solved.programme.edges[0][0].iter().flatten().copied());
    let mut point = vec![0.0; axes.count()];
    (axes.parameters()).for_each(|axis| point[axis] = mean(solved, (0, 0), &first, axis));
    let mut beam = vec![Run {
        point,
        earned: 0.0,
        promise: 0.0,
        node: 0,
        history: None,
    }];
    let penalty = match axes.state.start {
        0 => f64::INFINITY,
        _ => PENALTY * solved.estimate.abs(),
    };
    let (mut weight, discount) = (1.0, to_f64(&guide.rounds.discount));
    for (index, choices) in choices.iter().enumerate() {
        let values =
            Vec::from_iter((0..layers[index + 1].len()).map(|node| solved.value(index + 1, node)));
        let mut longer = Vec::new();
        for (run, choice) in beam
            .iter()
            .flat_map(|run| choices[run.node].iter().map(move |c| (run, c)))
        {
            let mut at = run.point.clone();
            at[axes.controls.clone()].copy_from_slice(&choice.controls);
            let Some(way) = guide.rounds.forks[index].way(choice.finite, &at) else {
                continue;
            };
            let broken: f64 = way.constraints.iter().map(|g| breach(&g.float, &at)).sum();
            let lost = if broken > 0.0 { penalty * broken } else { 0.0 };
            let earned = run.earned + weight * way.reward.float.at(&at) - lost;
            let mut point = at.clone();
            (axes.state.clone().zip(&way.next)).for_each(|(axis, f)| point[axis] = f.float.at(&at));
            let Some((node, value)) = place(guide, solved, (index + 1, &values), &point) else {
                continue;
            };
            let (promise, earlier) = (earned + weight * discount * value, run.history.clone());
            let history = Some(Rc::new(History { choice, earlier }));
            longer.extend(promise.is_finite().then_some(Run {
                point,
                earned,
                promise,
                node,
                history,
            }));
        }
        longer.sort_by(|a, b| b.promise.total_cmp(&a.promise));
        let mut seen = HashSet::new();
        let cell = |run: &Run| {
            Vec::from_iter(
                axes.state
                    .clone()
                    .map(|axis| (run.point[axis] / guide.scales[axis] / RESOLUTION) as i64),
            )
        };
        beam = longer
            .into_iter()
            .filter(|run| seen.insert(cell(run)))
            .take(BEAM)
            .collect();
        weight *= discount;
    }
    let best = beam.first()?;
    let mut unknowns = vec![0.0; model.state_indices().start];
    (axes.parameters()).for_each(|axis| unknowns[axes.variables[axis]] = best.point[axis]);
    let mut guess = Guess::default();
    for played in std::iter::successors(best.history.as_deref(), |own| own.earlier.as_deref()) {
        let continuous = axes.variables[axes.controls.clone()]
            .iter()
            .copied()
            .zip(played.choice.controls.clone());
        continuous.for_each(|(v, x)| unknowns[v] = x);
        choose(model, played.choice.finite, &mut unknowns);
        guess.controls.extend(
            (!model.controls.is_empty()).then(|| unknowns[model.control_indices()].to_vec()),
        );
    }
    guess.controls.reverse();
    guess.parameters = unknowns[model.parameter_indices()].to_vec();
    Some((guess, best.earned))
}
