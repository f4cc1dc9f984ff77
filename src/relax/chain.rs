//! The Bellman chain: `V_k ≥ r_k + V_(k+1)∘f_k` in each round, with V_1 the bound.

use super::{Affine, Level, Place, Region, Relaxation, Setting, Size, Solved, TooLarge};
use crate::poly::int;
use seqbound_verifier::format::{Case, Lemma, Number, Round};

/// The rounds from which the size of the rest is judged.
const SAMPLE_ROUNDS: usize = 3;

/// The chain for a model whose rounds 2 to N have their states in `regions`.
pub fn chain(setting: &Setting, regions: &[Region], level: Level) -> Result<Relaxation, TooLarge> {
    let model = setting.model;
    let rounds = regions.len() + 1;
    let place = |round: usize| {
        round
            .checked_sub(2)
            .map_or(Place::Start, |i| Place::Within(&regions[i]))
    };
    let size = (1..=rounds)
        .map(|k| setting.size(&model.reward(k), place(k)))
        .max();
    let mut system = setting.system(&size.unwrap_or_default());

    let mut values = vec![Affine::default()];
    let mut obligations = Vec::new();
    let mut last_round = Size::default();
    for round in (1..=rounds).rev() {
        let future = setting
            .after_move(&values[values.len() - 1], model.phase_index(round))
            .plus(&model.reward(round).into());
        let value = match place(round) {
            Place::Start => system.number(),
            Place::Within(region) => match setting.exact_value(&future, level) {
                Some(exact) => exact,
                None => system.unknown(setting.value_basis(region, level, true)?),
            },
        };
        let target = value.clone().minus(&future);
        obligations.push(system.require(&setting.during(round).symmetric_inequality(
            target,
            place(round),
            None,
            level.raise,
        ))?);
        values.push(value);
        // The rounds still to be built are like those so far, apart from the last.
        match rounds - round {
            0 => last_round = system.size(),
            built @ SAMPLE_ROUNDS.. => system
                .expect_more((system.size() - last_round) * ((round - 1) as f64 / built as f64))?,
            _ => {}
        }
    }
    let bound = values.pop().unwrap_or_default();
    values.reverse();
    obligations.reverse();
    system.minimise(&bound, &int(1));

    let lemmas: Vec<Vec<Lemma>> = regions.iter().map(lemmas).chain([Vec::new()]).collect();
    let parts = (bound.clone(), values.clone(), obligations.clone());
    let write = move |solved: &Solved| {
        let (bound, values, obligations) = &parts;
        let round = |k: usize| Round {
            next_value: values[k].at(&solved.unknowns).to_format(),
            witnesses: obligations[k].witnesses(solved),
            lemmas: lemmas[k].clone(),
        };
        Case::Chain {
            bound: Number(bound.number_at(&solved.unknowns)),
            rounds: (0..rounds).map(round).collect(),
        }
    };
    Ok(Relaxation {
        system,
        bound,
        rounds: obligations,
        values,
        write: Box::new(move |solved| write(solved).into()),
    })
}

/// A region as the round before it lists it.
pub(crate) fn lemmas(region: &Region) -> Vec<Lemma> {
    let pairs = region.lemmas.iter().zip(&region.witnesses);
    pairs
        .map(|(fact, witnesses)| Lemma {
            fact: fact.to_format(),
            witnesses: witnesses.clone(),
        })
        .collect()
}
