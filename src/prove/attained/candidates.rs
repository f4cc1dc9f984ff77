//! Strategies that may serve for every number of rounds.

use super::strategy::Periodic;
use crate::poly::{Poly, Rational, simplest_near, to_f64};
use crate::problem::Model;
use crate::prove::context::Context;
use crate::prove::linear::{Network, Tail, best_parameters};
use crate::strategies::played::{self, Played};
use faer::Mat;
use faer::linalg::solvers::SolveLstsq;

/// The share of the time left that each search for a strategy may take.
const SHARE: f64 = 0.1;
/// The rounds of a short run, in which what dies away quickly still counts. It is rounded up to the period.
const SHORT_RUN: usize = 4;
/// The rounds of a run between that and the longest.
const MIDDLING_RUN: usize = 12;
/// With more unknowns than this, and no run to go by, only a run of one round is sought.
const MANY_UNKNOWNS: usize = 16;
/// The multiples of the rounds' period that a cycle may have.
const MULTIPLES: [usize; 4] = [1, 2, 3, 4];
/// Controls are also tried at the simplest fractions that are this near, relative to their size.
const NEAR: [f64; 2] = [1e-3, 1e-6];
/// The most coordinates of a state to which a law of feedback is fitted.
const MAX_FEEDBACK: usize = 12;

/// For a linear model with rows of probabilities, the parameters that are best in the long run, and the rate at which
/// its mass decays if it does.
pub fn stationary(context: &Context) -> Option<(Periodic, Option<f64>)> {
    let model = &context.problem.model;
    let network = Network::of(model)?;
    let tail = Tail::of(&network);
    let parameters = best_parameters(&network, tail.as_ref(), &context.budget.share(SHARE))?;
    let cycle = vec![Vec::new(); model.period().len()];
    Some((
        Periodic::new(&parameters, &[], &cycle),
        tail.and_then(|tail| tail.rate()),
    ))
}

/// What can be made of the longest run that has been found, if any has, and of some that are cheap to find.
pub fn from_runs(context: &Context, longest: Option<&Played>) -> Vec<Periodic> {
    let (model, period) = (&context.problem.model, context.problem.model.period().len());
    let find = |model: &Model, rounds: usize| {
        played::find(&model.ending_at(rounds), &context.budget.share(SHARE))
    };
    let is_large = longest.is_none() && model.unknowns().count() > MANY_UNKNOWNS;
    let short = find(
        model,
        if is_large {
            1
        } else {
            SHORT_RUN.next_multiple_of(period)
        },
    );
    // A long run of an unstable model is too sensitive to be near the best.
    let middling =
        (longest.filter(|_| admits_feedback(model))).and_then(|_| find(model, MIDDLING_RUN));
    let runs = longest.into_iter().chain(&short).chain(&middling);
    let mut all = Vec::from_iter(runs.flat_map(|run| cut_from(model, run)));
    if let Some((constant, longest)) = with_constant_controls(model).zip(longest) {
        for run in [MIDDLING_RUN, longest.points.len()]
            .into_iter()
            .filter_map(|rounds| find(&constant, rounds))
        {
            let (parameters, controls) = run.strategy.parameters.split_at(model.parameters.len());
            all.push(Periodic::new(
                parameters,
                &[],
                &vec![controls.to_vec(); period],
            ));
        }
    }
    let centre =
        |network: Network| Periodic::new(&network.rows.centre(), &[], &vec![Vec::new(); period]);
    all.extend(Network::of(model).map(centre));
    let mut distinct = Vec::new();
    for strategy in all {
        if !distinct.contains(&strategy) {
            distinct.push(strategy);
        }
    }
    distinct
}

/// The model in which the controls are parameters, if it has any and their numbers can stay.
fn with_constant_controls(model: &Model) -> Option<Model> {
    let chosen = model.controls.len() - model.derived_controls();
    (chosen > 0 && model.derived_parameters.is_empty() && model.snap.is_none()).then_some(())?;
    let mut constant = Model {
        source: None,
        ..model.clone()
    };
    constant
        .parameters
        .extend(constant.controls.drain(..chosen));
    Some(constant)
}

/// The strategies that follow a run for some rounds, and then repeat a part of its middle, where neither end is felt.
fn cut_from(model: &Model, run: &Played) -> Vec<Periodic> {
    let (parameters, controls, period) = (
        &run.strategy.parameters,
        &run.strategy.controls,
        model.period().len(),
    );
    if controls.is_empty() {
        return vec![Periodic::new(parameters, &[], &vec![Vec::new(); period])];
    }
    let (middle, mut all) = (controls.len() / 2, Vec::new());
    let doubling = std::iter::successors(Some(1), |length| Some(2 * length))
        .take_while(|&length| length < middle);
    let prefixes = Vec::from_iter([0, middle].into_iter().chain(doubling));
    let laws = feedback(model, run);
    for &prefix in &prefixes {
        for length in MULTIPLES.map(|times| times * period) {
            let first = prefix + (middle - prefix) / length * length;
            let Some(cycle) = controls.get(first..first + length) else {
                continue;
            };
            // A simple fraction near a point of a curved domain lies outside it.
            let near = NEAR
                .iter()
                .filter(|_| !model.has_matrices() && model.equalities.is_empty());
            let simple = |near: &f64| {
                Vec::from_iter(
                    cycle
                        .iter()
                        .map(|round| round.iter().map(|x| simplified(to_f64(x), *near)).collect()),
                )
            };
            let cycles = near.map(simple).chain([cycle.to_vec()]);
            all.extend(cycles.map(|cycle| Periodic::new(parameters, &controls[..prefix], &cycle)));
        }
        let with = |law: &Vec<Poly>| Periodic {
            cycle: vec![law.clone()],
            ..Periodic::new(parameters, &controls[..prefix], &[])
        };
        all.extend(laws.iter().map(with));
    }
    all
}

fn simplified(x: f64, near: f64) -> Rational {
    simplest_near(x, near * x.abs().max(1.0)).unwrap_or_default()
}

/// The affine functions of the state that fit the controls best, over the first half of a run and over all of that but
/// its first rounds, where a control may be at the end of its range. An unstable state needs such a law.
fn feedback(model: &Model, run: &Played) -> Vec<Vec<Poly>> {
    let (state, chosen) = (model.state_indices(), run.strategy.controls[0].len());
    let fit = |(points, columns): (&[Vec<Rational>], usize)| {
        let term = |point: &[Rational], j: usize| {
            if j < state.len() {
                to_f64(&point[state.start + j])
            } else {
                1.0
            }
        };
        // The last rows keep the coefficients small where the run does not decide them.
        let entry = |i: usize, j| {
            points.get(i).map_or_else(
                || f64::from(i - points.len() == j) * NEAR[1],
                |point| term(point, j),
            )
        };
        let control = |i: usize, c: usize| {
            points
                .get(i)
                .map_or(0.0, |point| to_f64(&point[model.parameters.len() + c]))
        };
        let rows = points.len() + columns;
        let solution = Mat::from_fn(rows, columns, entry)
            .qr()
            .solve_lstsq(Mat::from_fn(rows, chosen, control));
        let terms = Vec::from_iter(state.clone().map(Poly::variable).chain([Poly::integer(1)]));
        let law = |c: usize, near| {
            terms[..columns]
                .iter()
                .enumerate()
                .map(|(j, term)| term.scaled(&simplified(solution[(j, c)], near)))
                .sum()
        };
        NEAR.map(|near| Vec::from_iter((0..chosen).map(|c| law(c, near))))
    };
    let half = &run.points[..run.points.len() / 2];
    let windows = [0, SHORT_RUN]
        .into_iter()
        .filter_map(|first| half.get(first..));
    // The last column is the constant term. Without it a law holds the state at 0.
    (windows.filter(|points| admits_feedback(model) && points.len() > state.len()))
        .flat_map(|points| [(points, state.len()), (points, state.len() + 1)])
        .flat_map(fit)
        .collect()
}

/// Whether there are controls that could follow the state.
fn admits_feedback(model: &Model) -> bool {
    let is_free = model.controls.iter().all(|x| x.values.is_none())
        && model.equalities.is_empty()
        && !model.has_matrices();
    let has_controls = model.controls.len() > model.derived_controls();
    is_free
        && has_controls
        && model.facts.is_empty()
        && model.period().len() == 1
        && (1..=MAX_FEEDBACK).contains(&model.state.len())
}
