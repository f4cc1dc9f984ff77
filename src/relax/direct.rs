//! The direct Lasserre–Parrilo relaxation: one inequality in the parameters and all rounds' controls.

use super::{Place, Relaxation, Setting, Solved, System, TooLarge, monomial_count};
use crate::model::{Model, Phase};
use crate::poly::{MAX_VARIABLES, Poly, int};
use seqbound_verifier::format::{Case, Number};

/// The most terms that the state may reach as the rounds are composed.
const MAX_TERMS: f64 = 1e5;

/// The relaxation for `rounds` rounds.
pub fn direct(setting: &Setting, rounds: usize, raise: usize) -> Result<Relaxation, TooLarge> {
    let model = unrolled(setting.model, rounds)?;
    let setting = Setting {
        model: &model,
        symmetries: Vec::new(),
        ..setting.clone()
    };
    let mut system = System::new(&setting.size(&model.last, Place::Start));
    let bound = system.number();
    system.minimise(&bound, &int(1));
    let target = bound.clone().minus(&model.last.clone().into());
    let obligation = system.require(&setting.inequality(target, Place::Start, None, raise))?;
    let parts = (bound.clone(), obligation.clone());
    let write = move |solved: &Solved| Case::Direct {
        bound: Number(parts.0.number_at(&solved.unknowns)),
        witnesses: parts.1.witnesses(solved),
    };
    Ok(Relaxation {
        system,
        bound,
        rounds: vec![obligation],
        values: Vec::new(),
        write: Box::new(write),
    })
}

/// The model of one round and no state whose controls are those of all the rounds.
fn unrolled(model: &Model, rounds: usize) -> Result<Model, TooLarge> {
    let (controls, first_state) = (model.control_indices(), model.state_indices().start);
    let variables = controls.start + rounds * controls.len();
    TooLarge::check("variables", variables as f64, (MAX_VARIABLES - 1) as f64)?;
    let in_round = |poly: &Poly, round: usize, state: &[Poly]| {
        let renamed: Vec<Poly> = controls
            .clone()
            .map(|v| Poly::variable(v + (round - 1) * controls.len()))
            .collect();
        poly.substitute(|v| match v.checked_sub(first_state) {
            Some(i) => state.get(i),
            None => renamed.get(v.checked_sub(controls.start)?),
        })
    };
    let (mut state, mut total) = (model.start.clone(), Poly::default());
    for round in 1..=rounds {
        let reward = model.reward(round);
        let next = if round < rounds {
            model.phase(round).next.as_slice()
        } else {
            &[]
        };
        let power = next
            .iter()
            .chain([&reward])
            .map(|p| p.degree_in(|v| v >= first_state))
            .max()
            .unwrap_or(0);
        let terms = state.iter().map(|s| s.terms().len()).max().unwrap_or(0);
        let degree = state.iter().map(Poly::degree).max().unwrap_or(0);
        TooLarge::check(
            "terms in the total",
            monomial_count(terms, power).max((degree * power).pow(3) as f64),
            MAX_TERMS,
        )?;
        total += &in_round(&reward, round, &state);
        state = next.iter().map(|f| in_round(f, round, &state)).collect();
    }
    let copies = if controls.is_empty() { 1 } else { rounds };
    let repeat = |polys: &[Poly]| {
        (1..=copies)
            .flat_map(|k| polys.iter().map(move |p| (p, k)))
            .map(|(p, k)| in_round(p, k, &[]))
            .collect()
    };
    Ok(Model {
        rounds: Some(1),
        parameters: model.parameters.clone(),
        controls: (0..rounds)
            .flat_map(|_| model.controls.iter().cloned())
            .collect(),
        inequalities: repeat(&model.inequalities),
        equalities: repeat(&model.equalities),
        phases: vec![Phase::default()],
        schedule: vec![0],
        last: total,
        ..Model::default()
    })
}
