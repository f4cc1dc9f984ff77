//! The direct Lasserre–Parrilo relaxation: one inequality in the parameters and all rounds' controls.

use crate::poly::{Hermitian, Poly, int};
use crate::problem::{Conditions, Model, Phase, Variable};
use crate::proof::Rule;
use crate::rules::case::{Place, Setting};
use crate::rules::relaxation::Relaxation;
use crate::sos::symmetry::NEUTRAL_SHARE;
use crate::sos::{Size, Solved, TooLarge, Truncation, monomial_count};

/// The most terms that the state may reach as the rounds are composed. No programme that has them all could be solved.
const MAX_TERMS: f64 = 1e5;
/// The most unknowns of all rounds together. One inequality in more could be solved only if it were trivial.
const MAX_UNKNOWNS: f64 = 255.0;
/// A degree of the total that is past every limit. Nonlinear rounds would raise it until it overflowed.
const HOPELESS_DEGREE: f64 = 1e6;

/// The relaxation of a protocol by the one product `ρ_1 ⊗ … ⊗ ρ_N` of its states, with any of them transposed.
pub fn kronecker(setting: &Setting, rounds: usize) -> Result<Relaxation, TooLarge> {
    let model = Model {
        matrices: Vec::from_iter(setting.model.source.clone()),
        ..setting.model.clone()
    };
    let mut setting = setting.clone();
    setting.model = &model;
    let truncation = Truncation {
        form: setting.form,
        is_multilinear: true,
        ..Truncation::default()
    };
    relax(&setting, rounds, truncation)
}

/// The relaxation for `rounds` rounds.
pub fn direct(setting: &Setting, rounds: usize, raise: usize) -> Result<Relaxation, TooLarge> {
    let truncation = Truncation {
        form: setting.form,
        raise,
        ..Truncation::default()
    };
    relax(setting, rounds, truncation)
}

fn relax(setting: &Setting, rounds: usize, truncation: Truncation) -> Result<Relaxation, TooLarge> {
    let model = unroll(setting, rounds, truncation.is_multilinear)?;
    let setting = setting.of_unrolled(&model);
    let mut system = setting.system(&setting.size(&model.last, Place::Start));
    let bound = system.number();
    system.minimise(&bound, &int(1));
    let target = bound.clone().minus(&model.last.clone().into());
    let mut inequality = setting.inequality(target, Place::Start, None, 0);
    inequality.truncation = truncation;
    let obligation = system.require(&inequality)?;
    let parts = (bound.clone(), obligation.clone());
    let rule = move |solved: &Solved| Rule::Direct {
        bound: parts.0.number_at(&solved.unknowns),
        witnesses: solved.witnesses(&parts.1),
    };
    Ok(Relaxation {
        system,
        bound,
        rounds: vec![obligation],
        values: Vec::new(),
        by_piece: Vec::new(),
        rule: Box::new(rule),
    })
}

/// The model of one round and no state whose controls are those of all the rounds.
pub fn unrolled(setting: &Setting, rounds: usize) -> Result<Model, TooLarge> {
    unroll(setting, rounds, false)
}

/// Composes the rounds, unless the relaxation of the result would be too large.
fn unroll(setting: &Setting, rounds: usize, is_multilinear: bool) -> Result<Model, TooLarge> {
    let model = setting.model;
    let (controls, first_state) = (model.control_indices(), model.state_indices().start);
    // The ending's derived quantities have one copy, which follows those of round N.
    let (repeated, ending) = model
        .controls
        .split_at(controls.len() - model.ending.derived.len());
    let variables = controls.start + rounds * repeated.len() + ending.len();
    TooLarge::check("variables", variables as f64, MAX_UNKNOWNS)?;
    setting
        .allowance
        .admit(least_size(setting, repeated, rounds, is_multilinear))?;
    let in_round = |poly: &Poly, round: usize, state: &[Poly]| {
        setting.allowance.budget.check()?;
        check_composition(poly.degree_in(|v| v >= first_state), state)?;
        let moved = |v: usize| {
            if controls.contains(&v) {
                v + (round - 1) * repeated.len()
            } else {
                v
            }
        };
        let images: Vec<Poly> = (0..first_state).map(|v| Poly::variable(moved(v))).collect();
        let image = |v: usize| images.get(v).or_else(|| state.get(v - first_state));
        Ok::<Poly, TooLarge>(poly.substitute(image))
    };
    let all_in_round = |polys: &[Poly], round: usize, state: &[Poly]| {
        let polys = polys.iter().map(|p| in_round(p, round, state));
        polys.collect::<Result<Vec<Poly>, _>>()
    };

    let mut whole = Model {
        rounds: Some(1),
        parameters: model.parameters.clone(),
        controls: (0..rounds)
            .flat_map(|_| repeated)
            .chain(ending)
            .cloned()
            .collect(),
        phases: vec![Phase::default()],
        schedule: vec![0],
        ..Model::default()
    };
    let matrices_in_round = |matrices: &[Hermitian], round: usize, state: &[Poly]| {
        let moved = |matrix: &Hermitian| {
            let coordinates = Vec::from_iter(matrix.coordinates().cloned());
            Ok(Hermitian::from_coordinates(
                matrix.side(),
                all_in_round(&coordinates, round, state)?,
            ))
        };
        matrices
            .iter()
            .map(moved)
            .collect::<Result<Vec<_>, TooLarge>>()
    };
    let (mut conditions, mut matrices) = (Conditions::default(), Vec::new());
    let (mut state, mut weight) = (model.start.clone(), Poly::integer(1));
    for round in 1..=rounds {
        if round == 1 || controls.len() > model.derived_controls() {
            whole
                .inequalities
                .extend(all_in_round(&model.inequalities, round, &[])?);
            whole
                .equalities
                .extend(all_in_round(&model.equalities, round, &[])?);
            matrices.extend(matrices_in_round(&model.matrices, round, &[])?);
        }
        for own in setting.during(round).conditions() {
            let (inequalities, equalities) = own.constraints();
            conditions
                .inequalities
                .extend(all_in_round(&inequalities, round, &state)?);
            conditions
                .equalities
                .extend(all_in_round(&equalities, round, &state)?);
            (conditions.matrices).extend(matrices_in_round(&own.matrices, round, &state)?);
        }
        whole.last += &(in_round(&model.reward(round), round, &state)? * &weight);
        weight = model.discounted(weight);
        if round < rounds {
            state = all_in_round(&model.phase(round).next, round, &state)?;
        }
    }
    Ok(Model {
        derived_parameters: model.derived_parameters.clone(),
        ending: conditions,
        matrices,
        ..whole
    })
}

/// About the size of the direct relaxation, from the degrees alone, as composing the rounds can take long.
/// `controls` are those that each round has a copy of.
fn least_size(
    setting: &Setting,
    controls: &[Variable],
    rounds: usize,
    is_multilinear: bool,
) -> Size {
    let (model, matrices) = (setting.model, &setting.model.matrices);
    if is_multilinear {
        let real_entries = matrices
            .iter()
            .map(|m| (m.side() * (m.side() + 1) / 2) as f64);
        return Size::of_rows(real_entries.product::<f64>().powi(rounds as i32), 1.0);
    }
    let degree = |poly: &Poly, degrees: &[f64]| {
        let terms = poly
            .terms()
            .map(|(m, _)| m.factors().map(|v| degrees[v]).sum());
        terms.fold(0.0, f64::max)
    };
    // A finite variable is enumerated, and adds nothing to the degree.
    let mut degrees = Vec::from_iter(model.unknowns().map(|x| f64::from(x.values.is_none())));
    let mut state = Vec::from_iter(model.start.iter().map(|start| degree(start, &degrees)));
    let mut total: f64 = 0.0;
    for round in 1..=rounds {
        degrees.truncate(model.state_indices().start);
        degrees.extend(state);
        total = total.max(degree(&model.reward(round), &degrees));
        state = model
            .phase(round)
            .next
            .iter()
            .map(|f| degree(f, &degrees))
            .collect();
    }
    let all = || {
        model
            .parameters
            .iter()
            .chain((0..rounds).flat_map(|_| controls))
    };
    let assignments: f64 = all()
        .filter_map(|x| Some(x.values.as_ref()?.len() as f64))
        .product();
    let continuous = all().filter(|x| x.values.is_none()).count();
    // Each equality takes away about one variable.
    let free = continuous
        .saturating_sub(model.equalities.len() * if controls.is_empty() { 1 } else { rounds });
    let is_complex = matrices
        .iter()
        .any(|m| m.complex_variables().next().is_some());
    let rows = monomial_count(total.min(HOPELESS_DEGREE) as usize, free)
        * if is_complex { NEUTRAL_SHARE } else { 1.0 };
    (Size::of_rows(rows, 1.0)
        + Size {
            entries: rows,
            ..Size::default()
        })
        * assignments
}

/// Refuses to raise the state to a power at which it would have too many terms.
fn check_composition(power: usize, state: &[Poly]) -> Result<(), TooLarge> {
    let terms = state.iter().map(|s| s.terms().len()).max().unwrap_or(0);
    let degree = state.iter().map(Poly::degree).max().unwrap_or(0);
    let count = monomial_count(terms, power).max((degree * power).pow(3) as f64);
    TooLarge::check("terms in the total", count, MAX_TERMS)
}
