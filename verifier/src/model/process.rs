//! An automaton that is coupled to a known process. The event of a block is that the process is in some state and, in a
//! `pomdp`, shows some signal.

use super::automaton::Automaton;
use super::sequential::{Model, Phase, constants, discount, distribution, final_kinds, rounds};
use crate::error::{Result, well_formed};
use crate::format::v2::{Number, Pomdp, Process, ProcessStep};
use crate::limits::Budget;
use crate::poly::Poly;
use num_traits::Zero;
use std::collections::BTreeMap;

/// The event of one block.
struct Event {
    label: String,
    /// The state of the process.
    state: usize,
    /// The inputs that the automaton reads, with their probabilities given the event.
    reads: Vec<(usize, Poly)>,
    /// Its probability in round 1, given the state.
    first: Poly,
    /// Its probability in later rounds, given the state, for each last answer that makes it possible.
    later: BTreeMap<usize, Poly>,
}

pub(super) fn model(process: &Process, budget: &Budget) -> Result<Model> {
    check(process, budget)?;
    let event = |(state, signals): (usize, &Vec<(u32, Number)>)| Event {
        label: format!("[{state}]"),
        state,
        reads: signals.iter().map(|(y, chance)| (*y as usize, Poly::constant(&chance.0))).collect(),
        first: Poly::one(),
        later: (0..process.outputs as usize).map(|b| (b, Poly::one())).collect(),
    };
    coupled(process, process.inputs(), &Vec::from_iter(process.signals.iter().enumerate().map(event)), budget)
}

/// There is a block for each state t and each signal y that one of t's distributions lists.
pub(super) fn pomdp(pomdp: &Pomdp, budget: &Budget) -> Result<Model> {
    let process = &pomdp.process;
    check(process, budget)?;
    fits(pomdp.signals.len(), process.signals.len())?;
    let mut events = Vec::new();
    for (state, (first, later)) in process.signals.iter().zip(&pomdp.signals).enumerate() {
        fits(later.len(), process.outputs as usize)?;
        later.iter().try_for_each(|signal| check_signal(signal, budget))?;
        let mut shown = BTreeMap::new();
        let answers = std::iter::once(None).chain((0..later.len()).map(Some));
        for (answer, signal) in answers.zip(std::iter::once(first).chain(later)) {
            for (y, chance) in signal {
                let event = shown.entry(*y).or_insert_with(|| Event {
                    label: format!("[{state},{y}]"),
                    state,
                    reads: vec![(*y as usize, Poly::one())],
                    first: Poly::zero(),
                    later: BTreeMap::new(),
                });
                *answer.map_or(&mut event.first, |b| event.later.entry(b).or_default()) = Poly::constant(&chance.0);
            }
        }
        events.extend(shown.into_values());
    }
    coupled(process, pomdp.inputs(), &events, budget)
}

/// The events must ascend by state, and those of each state must divide it.
fn coupled(process: &Process, inputs: usize, events: &[Event], budget: &Budget) -> Result<Model> {
    let rounds = rounds(process.rounds, budget)?;
    let mut automaton = Automaton::new(process.states, process.quantum, inputs, process.outputs as usize, budget)?;
    let blocks = automaton.blocks(events.len(), |n| events[n].label.clone())?;
    let (nothing, size) = (automaton.initial(Poly::zero()), blocks[0].len());
    let numbered = Vec::from_iter(events.iter().enumerate());
    let by_state = Vec::from_iter(numbered.chunk_by(|a, b| a.1.state == b.1.state));
    let add = |sum: &mut [Poly], weight: &Poly, block: &[Poly]| {
        sum.iter_mut().zip(block).try_for_each(|(sum, p)| sum.add_product(1, weight, p, budget))
    };
    // Σ weights[t]·|s| over the blocks s of each state t
    let expected = |state: &[Poly], weights: &[Number]| {
        let masses = state.chunks(size).map(|s| automaton.mass(s)).collect::<Result<Vec<_>>>()?;
        Poly::dot(masses.iter().zip(&constants(events.iter().map(|event| &weights[event.state]), budget)?), budget)
    };
    let phase = |step: &ProcessStep| {
        let (mut next, mut paid) = (vec![nothing.clone(); blocks.len()], Poly::zero());
        for (t, answers) in step.transitions.iter().enumerate() {
            for (b, chances) in answers.iter().enumerate() {
                // a(t, b) = Σ P(y | s)·Λ(y, b)s over the blocks s of t
                let mut answered = nothing.clone();
                for &(n, event) in by_state[t] {
                    for (y, chance) in &event.reads {
                        add(&mut answered, chance, &automaton.step(&blocks[n], *y, b)?)?;
                    }
                }
                for (entered, chance) in by_state.iter().zip(chances).filter(|pair| !pair.1.0.is_zero()) {
                    budget.spend([entered.len(), 8])?;
                    for (n, shown) in entered.iter().filter_map(|(n, event)| Some((*n, event.later.get(&b)?))) {
                        add(&mut next[n], &Poly::constant(&chance.0).times(shown, budget)?, &answered)?;
                    }
                }
                if let Some(payoffs) = step.payoffs.get(t) {
                    paid.add_product(1, &Poly::constant(&payoffs[b].0), &automaton.mass(&answered)?, budget)?;
                }
            }
        }
        let next = Vec::from_iter(next.into_iter().flatten());
        let reward = expected(&next, &step.rewards)?.plus(&paid, budget)?;
        Phase::unconstrained(next, reward, budget)
    };
    let phases: Vec<_> = process.steps.iter().map(phase).collect::<Result<_>>()?;
    let schedule = Vec::from_iter(0..phases.len());
    let last =
        phases[final_kinds(rounds, &schedule, phases.len())].iter().map(|phase| expected(&phase.next, &process.last));
    let mut start = Vec::new();
    for event in events {
        start.extend(automaton.initial(Poly::constant(&process.start[event.state].0).times(&event.first, budget)?));
    }
    Ok(Model {
        rounds,
        start,
        discount: discount(&process.discount)?,
        last: last.collect::<Result<_>>()?,
        phases,
        schedule,
        ..automaton.model([&blocks[..]])?
    })
}

fn fits(length: usize, expected: usize) -> Result<()> {
    well_formed(length == expected, "a table of the process has the wrong size")
}

fn check_signal(signal: &[(u32, Number)], budget: &Budget) -> Result<()> {
    well_formed(signal.is_sorted_by(|a, b| a.0 < b.0), "a state's signals are repeated or out of order")?;
    distribution(signal.iter().map(|(_, chance)| chance), "a signal", budget).map(drop)
}

/// The facts on the state hold only because these tables are distributions.
fn check(process: &Process, budget: &Budget) -> Result<()> {
    let (size, outputs) = (process.signals.len(), process.outputs as usize);
    let stochastic = |chances: &Vec<Number>| {
        fits(chances.len(), size)?;
        distribution(chances, "the process", budget).map(drop)
    };
    well_formed(outputs > 0 && !process.steps.is_empty(), "the process has no answers or no steps")?;
    stochastic(&process.start)?;
    fits(process.last.len(), size)?;
    process.signals.iter().try_for_each(|signal| check_signal(signal, budget))?;
    for step in &process.steps {
        fits(step.rewards.len(), size)?;
        fits(step.transitions.len(), size)?;
        for answers in &step.transitions {
            fits(answers.len(), outputs)?;
            answers.iter().try_for_each(stochastic)?;
        }
        if !step.payoffs.is_empty() {
            fits(step.payoffs.len(), size)?;
            step.payoffs.iter().try_for_each(|payoffs| fits(payoffs.len(), outputs))?;
        }
    }
    Ok(())
}
