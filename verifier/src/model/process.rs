//! An automaton that is coupled to a known process. The event of block t is that the process is in state t.

use super::automaton::Automaton;
use super::sequential::{Model, Phase, constants, discount, distribution, final_kinds, rounds};
use crate::error::{Result, well_formed};
use crate::format::v2::{Number, Process, ProcessStep};
use crate::limits::Budget;
use crate::poly::Poly;
use num_traits::Zero;

pub(super) fn model(process: &Process, budget: &Budget) -> Result<Model> {
    check(process, budget)?;
    let rounds = rounds(process.rounds, budget)?;
    let (inputs, outputs) = (process.inputs(), process.outputs as usize);
    let mut automaton = Automaton::new(process.states, process.quantum, inputs, outputs, budget)?;
    let blocks = automaton.blocks(process.signals.len(), |t| format!("[{t}]"))?;
    let (nothing, size) = (automaton.initial(Poly::zero()), blocks[0].len());
    let add = |sum: &mut [Poly], weight: &Number, block: &[Poly]| {
        let weight = Poly::constant(&weight.0);
        sum.iter_mut().zip(block).try_for_each(|(sum, p)| sum.add_product(1, &weight, p, budget))
    };
    // Σ_t weights[t]·|s_t|
    let expected = |state: &[Poly], weights: &[Number]| {
        let masses = state.chunks(size).map(|s| automaton.mass(s)).collect::<Result<Vec<_>>>()?;
        Poly::dot(masses.iter().zip(&constants(weights, budget)?), budget)
    };
    let phase = |step: &ProcessStep| {
        let (mut next, mut paid) = (vec![Poly::zero(); blocks.len().saturating_mul(size)], Poly::zero());
        for (t, (s, answers)) in blocks.iter().zip(&step.transitions).enumerate() {
            for (b, chances) in answers.iter().enumerate() {
                // a(t, b) = Σ_y P(y | t)·Λ(y, b)s_t
                let mut answered = nothing.clone();
                for (y, chance) in &process.signals[t] {
                    add(&mut answered, chance, &automaton.step(s, *y as usize, b)?)?;
                }
                for (next, chance) in next.chunks_mut(size).zip(chances).filter(|pair| !pair.1.0.is_zero()) {
                    add(next, chance, &answered)?;
                }
                if let Some(payoffs) = step.payoffs.get(t) {
                    paid.add_product(1, &Poly::constant(&payoffs[b].0), &automaton.mass(&answered)?, budget)?;
                }
            }
        }
        let reward = expected(&next, &step.rewards)?.plus(&paid, budget)?;
        Phase::unconstrained(next, reward, budget)
    };
    let phases: Vec<_> = process.steps.iter().map(phase).collect::<Result<_>>()?;
    let schedule = Vec::from_iter(0..phases.len());
    let last =
        phases[final_kinds(rounds, &schedule, phases.len())].iter().map(|phase| expected(&phase.next, &process.last));
    Ok(Model {
        rounds,
        start: constants(&process.start, budget)?.into_iter().flat_map(|chance| automaton.initial(chance)).collect(),
        discount: discount(&process.discount)?,
        last: last.collect::<Result<_>>()?,
        phases,
        schedule,
        ..automaton.model([&blocks[..]])?
    })
}

/// The facts on the state hold only because these tables are distributions.
fn check(process: &Process, budget: &Budget) -> Result<()> {
    let (size, outputs) = (process.signals.len(), process.outputs as usize);
    let fits = |length, expected| well_formed(length == expected, "a table of the process has the wrong size");
    let stochastic = |chances: &Vec<Number>| {
        fits(chances.len(), size)?;
        distribution(chances, "the process", budget).map(drop)
    };
    well_formed(outputs > 0 && !process.steps.is_empty(), "the process has no answers or no steps")?;
    stochastic(&process.start)?;
    fits(process.last.len(), size)?;
    for signal in &process.signals {
        well_formed(signal.is_sorted_by(|a, b| a.0 < b.0), "a state's signals are repeated or out of order")?;
        distribution(signal.iter().map(|(_, chance)| chance), "a signal", budget)?;
    }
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
