//! A model that is stated by its polynomials. It has no facts: whatever holds of its state must be proved.

use super::{Model, Phase, rounds, rounds_in_words};
use crate::error::{Result, well_formed};
use crate::format::{self, Domain, Polynomial};
use crate::limits::{Budget, within};
use crate::poly::Poly;
use crate::text::{self, list};
use std::collections::BTreeSet;

/// Names are repeated in every term that is shown, so their length is bounded.
const LONGEST_NAME: usize = 256;
/// The Greek letters that do not look like a Latin one.
const GREEK: &str = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ";

pub(super) fn model(stated: &format::Model, budget: &Budget) -> Result<Model> {
    let rounds = rounds(stated.rounds, budget)?;
    let names = names(stated, budget)?;
    let (parameters, controls) = (stated.parameters.len(), stated.controls.len());
    let read = |written: &Polynomial, variables: usize, otherwise: &str| {
        let p = Poly::read(written, budget)?;
        well_formed(p.factors().all(|factor| factor.0 < variables), otherwise)?;
        budget.show(p.factors().map(|factor| &names[factor.0]))?;
        Ok(p)
    };
    let start = |p| read(p, parameters, "a start value may mention only parameters");
    let constraint =
        |p| read(p, parameters.saturating_add(controls), "a constraint may mention only parameters and controls");
    let general = |p| read(p, names.len(), "the model mentions a variable that it does not have");

    let (mut finite, mut inequalities) = (Vec::new(), Vec::new());
    for (index, variable) in stated.parameters.iter().chain(&stated.controls).enumerate() {
        match &variable.domain {
            Domain::Free => {}
            Domain::Range(low, high) => {
                let (x, low, high) = (Poly::variable(index), Poly::constant(&low.0), Poly::constant(&high.0));
                well_formed(!high.minus(&low, budget)?.is_negative_constant(), "a variable's range is empty")?;
                inequalities.extend([x.minus(&low, budget)?, high.minus(&x, budget)?]);
            }
            Domain::Values(values) => {
                well_formed(!values.is_empty(), "a variable has no values")?;
                within("terms", values.len(), budget.limits.terms)?;
                finite.push((index, values.iter().map(|value| Poly::constant(&value.0)).collect()));
            }
        }
    }
    for inequality in &stated.inequalities {
        inequalities.push(constraint(inequality)?);
    }
    let mut phases = Vec::new();
    for phase in &stated.phases {
        well_formed(phase.next.len() == stated.state.len(), "a next state has the wrong number of coordinates")?;
        let next = phase.next.iter().map(general).collect::<Result<_>>()?;
        phases.push(Phase { next, reward: general(&phase.reward)? });
    }
    let schedule: Vec<_> = stated.schedule.iter().map(|&phase| phase as usize).collect();
    let scheduled = !schedule.is_empty() && schedule.iter().all(|&phase| phase < phases.len());
    well_formed(scheduled, "the schedule is empty or names a phase that is not there")?;
    Ok(Model {
        rounds,
        parameters,
        controls,
        finite,
        inequalities,
        equalities: stated.equalities.iter().map(constraint).collect::<Result<_>>()?,
        facts: Vec::new(),
        start: stated.state.iter().map(|s| start(&s.start)).collect::<Result<_>>()?,
        phases,
        schedule,
        last: general(&stated.last)?,
        words: format!(
            "the total reward over {} of the model with {}",
            rounds_in_words(rounds),
            in_words(stated, &names)
        ),
        names,
        figures: Vec::new(),
    })
}

/// Parameters and their constraints alone, whose words are just those.
pub(super) fn region(parameters: Vec<format::Variable>, region: &format::Region, budget: &Budget) -> Result<Model> {
    let stated = format::Model {
        rounds: None,
        parameters,
        controls: Vec::new(),
        state: Vec::new(),
        inequalities: region.inequalities.clone(),
        equalities: region.equalities.clone(),
        phases: vec![format::Phase { next: Vec::new(), reward: Vec::new() }],
        schedule: vec![0],
        last: Vec::new(),
    };
    let model = model(&stated, budget)?;
    let words = joined(&unknowns_in_words(&stated, &model.names));
    Ok(Model { words, ..model })
}

/// Anything but a plain identifier is quoted, so that no name can pass for mathematics, for another name or for the
/// verifier's own words.
fn names(stated: &format::Model, budget: &Budget) -> Result<Vec<String>> {
    let unknowns = stated.parameters.iter().chain(&stated.controls).map(|variable| &variable.name);
    let names: Vec<_> = unknowns.chain(stated.state.iter().map(|variable| &variable.name)).collect();
    within("variables", names.len(), budget.limits.variables)?;
    well_formed(BTreeSet::from_iter(&names).len() == names.len(), "two variables have the same name")?;
    well_formed(names.iter().all(|name| name.len() <= LONGEST_NAME), "a variable's name is too long")?;
    let letter = |c: char| c.is_ascii_alphabetic() || c == '_' || GREEK.contains(c);
    let shown = |name: &&String| {
        let identifier = name.starts_with(letter) && name.chars().all(|c| letter(c) || c.is_ascii_digit());
        let reserved = stated.rounds.is_none() && ["N", "α"].contains(&name.as_str());
        if identifier && !reserved { name.to_string() } else { text::quote(name) }
    };
    Ok(names.iter().map(shown).collect())
}

/// The unknowns and their constraints, under headings.
fn unknowns_in_words(stated: &format::Model, names: &[String]) -> Vec<(String, String)> {
    let show = |p: &Polynomial| text::polynomial(p, names);
    let (parameters, rest) = names.split_at(stated.parameters.len());
    let controls = &rest[..stated.controls.len()];
    let domains = |names: &[String], variables: &[format::Variable]| {
        list(names.iter().zip(variables).map(|(name, variable)| match &variable.domain {
            Domain::Free => format!("{name} real"),
            Domain::Range(low, high) => format!("{name} in [{}, {}]", low.0, high.0),
            Domain::Values(values) => format!("{name} in {{{}}}", list(values.iter().map(|value| &value.0))),
        }))
    };
    let inequalities = stated.inequalities.iter().map(|p| format!("{} >= 0", show(p)));
    let equalities = stated.equalities.iter().map(|p| format!("{} = 0", show(p)));
    vec![
        ("parameters".into(), domains(parameters, &stated.parameters)),
        ("controls".into(), domains(controls, &stated.controls)),
        ("constraints".into(), list(inequalities.chain(equalities))),
    ]
}

/// The whole model, since nothing shorter says what has been proved.
fn in_words(stated: &format::Model, names: &[String]) -> String {
    let show = |p: &Polynomial| text::polynomial(p, names);
    let state = &names[names.len().saturating_sub(stated.state.len())..];
    let start = state.iter().zip(&stated.state).map(|(name, s)| format!("{name} = {}", show(&s.start)));
    let mut parts = unknowns_in_words(stated, names);
    parts.push(("start".into(), list(start)));
    let several = stated.phases.len() > 1;
    for (index, phase) in stated.phases.iter().enumerate() {
        let next = state.iter().zip(&phase.next).map(|(name, p)| format!("{name}' = {}", show(p)));
        let heading = if several { format!("phase {index}:") } else { "each round".into() };
        parts.push((heading, list(next.chain([format!("reward {}", show(&phase.reward))]))));
    }
    if several {
        parts.push(("phases in turn".into(), list(&stated.schedule)));
    }
    parts.push(("from the state before the last step, also the reward".into(), show(&stated.last)));
    joined(&parts)
}

/// Each part that is not empty, after its heading.
fn joined(parts: &[(String, String)]) -> String {
    let parts = parts.iter().filter(|part| !part.1.is_empty()).map(|(heading, part)| format!("{heading} {part}"));
    Vec::from_iter(parts).join("; ")
}
