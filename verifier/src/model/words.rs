//! The probabilities of words. The event of a block is that the automaton has emitted the word so far.

use super::automaton::Automaton;
use super::sequential::{Model, Phase, rounds};
use crate::error::{Result, well_formed};
use crate::format::v2::Sum;
use crate::limits::Budget;
use crate::poly::Poly;
use std::collections::BTreeSet;

pub(super) fn tick(states: u32, quantum: bool, length: Option<u64>, budget: &Budget) -> Result<Model> {
    let rounds = rounds(length, budget)?;
    let mut automaton = Automaton::until_tick(states, quantum, budget)?;
    let s = automaton.blocks(1, |_| String::new())?;
    let next = automaton.step(&s[0], 0, 0)?;
    Ok(Model {
        rounds,
        start: automaton.initial(Poly::one()),
        last: vec![automaton.mass(&s[0])?.minus(&automaton.mass(&next)?, budget)?],
        phases: vec![Phase::unconstrained(next, Poly::zero(), budget)?],
        schedule: vec![0],
        ..automaton.model([&s[..]])?
    })
}

pub(super) fn sequence(states: u32, quantum: bool, word: &str, inputs: Option<&str>, budget: &Budget) -> Result<Model> {
    let (input_symbols, output_symbols) = (distinct(inputs.unwrap_or("0").chars()), distinct(word.chars()));
    let spelled = spell(word, inputs, &input_symbols, &output_symbols, budget)?;
    let mut automaton = Automaton::new(states, quantum, input_symbols.len(), output_symbols.len(), budget)?;
    let s = automaton.blocks(1, |_| String::new())?;
    let kinds = distinct(spelled.iter().copied());
    let phase = |&(y, b): &_| Phase::unconstrained(automaton.step(&s[0], y, b)?, Poly::zero(), budget);
    let phases: Vec<_> = kinds.iter().map(phase).collect::<Result<_>>()?;
    let schedule = Vec::from_iter(spelled.iter().map(|symbols| kinds.partition_point(|kind| kind < symbols)));
    Ok(Model {
        rounds: Some(schedule.len()),
        start: automaton.initial(Poly::one()),
        last: vec![automaton.mass(&phases[schedule[schedule.len().saturating_sub(1)]].next)?],
        phases,
        schedule,
        ..automaton.model([&s[..]])?
    })
}

/// Each term has a block of its own, which is cashed in when its word ends.
pub(super) fn sum(sum: &Sum, budget: &Budget) -> Result<Model> {
    let alike = sum.terms.iter().all(|term| term.inputs.is_some() == sum.terms[0].inputs.is_some());
    well_formed(alike && !sum.terms.is_empty(), "a sum needs terms, of which all have inputs or none has")?;
    let outputs = Vec::from_iter(sum.outputs.chars());
    well_formed(outputs.is_sorted_by(|a, b| a < b), "the outputs of a sum are repeated or out of order")?;
    let inputs = distinct(sum.terms.iter().flat_map(|term| term.inputs.as_deref().unwrap_or("0").chars()));
    let words = sum.terms.iter().map(|term| spell(&term.word, term.inputs.as_deref(), &inputs, &outputs, budget));
    let words = words.collect::<Result<Vec<_>>>()?;
    let mut automaton = Automaton::new(sum.states, sum.quantum, inputs.len(), outputs.len(), budget)?;
    let blocks = automaton.blocks(words.len(), |j| format!("[{j}]"))?;
    let phase = |k: usize| {
        let (mut next, mut reward) = (Vec::new(), Poly::zero());
        for ((s, word), term) in blocks.iter().zip(&words).zip(&sum.terms) {
            let mut block = automaton.initial(Poly::zero());
            match word.get(k..) {
                Some(&[(y, b)]) => {
                    let chance = automaton.mass(&automaton.step(s, y, b)?)?;
                    reward.add_product(1, &Poly::constant(&term.weight.0), &chance, budget)?;
                }
                Some(&[(y, b), ..]) => block = automaton.step(s, y, b)?,
                _ => {}
            }
            next.append(&mut block);
        }
        Phase::unconstrained(next, reward, budget)
    };
    let rounds = words.iter().map(Vec::len).max().unwrap_or(1);
    Ok(Model {
        rounds: Some(rounds),
        start: blocks.iter().flat_map(|_| automaton.initial(Poly::one())).collect(),
        phases: (0..rounds).map(phase).collect::<Result<_>>()?,
        schedule: (0..rounds).collect(),
        last: vec![Poly::zero()],
        ..automaton.model(blocks.chunks(1))?
    })
}

/// In ascending order.
fn distinct<T: Ord>(symbols: impl Iterator<Item = T>) -> Vec<T> {
    Vec::from_iter(BTreeSet::from_iter(symbols))
}

/// The input and the output of each round, by their places in the alphabets. There is at least one round.
fn spell(
    word: &str,
    fed: Option<&str>,
    inputs: &[char],
    outputs: &[char],
    budget: &Budget,
) -> Result<Vec<(usize, usize)>> {
    let length = word.chars().count();
    rounds(Some(length as u64), budget)?;
    let fed = fed.map_or(vec!['0'; length], |fed| fed.chars().collect());
    well_formed(fed.len() == length, "the inputs and the word differ in length")?;
    let places = |(y, b)| Some((inputs.binary_search(&y).ok()?, outputs.binary_search(&b).ok()?));
    let spelled: Vec<_> = fed.into_iter().zip(word.chars()).filter_map(places).collect();
    well_formed(spelled.len() == length, "a word has a symbol that is not among the outputs").map(|()| spelled)
}
