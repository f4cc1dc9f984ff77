//! Statements about an unknown automaton. The state is a list of probabilities of disjoint events.

use super::{Model, Phase, counted, distribution, one_less_sum, rounds, rounds_in_words, variables};
use crate::error::{Result, well_formed};
use crate::format::{Coupled, Number, ProcessStep};
use crate::limits::{Budget, within};
use crate::poly::Poly;
use crate::text::{list, quote};
use num_traits::Zero;
use std::collections::BTreeSet;

/// An unknown automaton, and the variables of a model that tracks it.
struct Automaton {
    states: usize,
    /// `rows[y][σ]` is a distribution: parameters, and then 1 less their sum.
    rows: Vec<Vec<Vec<Poly>>>,
    /// Of the parameters so far.
    names: Vec<String>,
}

impl Automaton {
    /// `name(y, σ, i)` names entry i of a row, which has `width ≥ 1` entries.
    fn new(
        [inputs, states, width]: [usize; 3],
        name: impl Fn(usize, usize, usize) -> String,
        budget: &Budget,
    ) -> Result<Self> {
        well_formed(states > 0, "the automaton has no states")?;
        within("variables", inputs.saturating_mul(states).saturating_mul(width), budget.limits.variables)?;
        let mut names = Vec::new();
        let mut row = |input, state| {
            let mut row = variables(&mut names, (0..width.saturating_sub(1)).map(|i| name(input, state, i)));
            row.push(one_less_sum(&row, budget)?);
            Ok(row)
        };
        let rows = (0..inputs).map(|y| (0..states).map(|state| row(y, state)).collect());
        Ok(Self { states, rows: rows.collect::<Result<_>>()?, names })
    }

    /// One whose rows hold P(σ', b | σ, y), by b and then σ'.
    fn with_alphabets(inputs: usize, states: usize, outputs: usize, budget: &Budget) -> Result<Self> {
        let name = |y, state, i| {
            let (b, next) = num_integer::div_rem(i, states);
            format!("P({next},{b}|{state},{y})")
        };
        Self::new([inputs, states, outputs.saturating_mul(states)], name, budget)
    }

    /// For each σ', `Σ_σ s[σ]·P(σ', b | σ, y)`.
    fn step(&self, s: &[Poly], y: usize, b: usize, budget: &Budget) -> Result<Vec<Poly>> {
        let column = |i| Poly::dot(s.iter().zip(self.rows[y].iter().map(|row| &row[i])), budget);
        (b.saturating_mul(self.states)..).take(self.states).map(column).collect()
    }

    /// The variables of the state, which follow the parameters.
    fn state(&mut self, names: impl Iterator<Item = String>) -> Vec<Poly> {
        variables(&mut self.names, names)
    }

    /// The model so far: it starts in the first coordinate, and has no rounds and no reward yet.
    fn model(self, state: Vec<Poly>, budget: &Budget) -> Result<Model> {
        let start = (0..state.len()).map(|i| if i == 0 { Poly::one() } else { Poly::zero() }).collect();
        let parameters = self.names.len().saturating_sub(state.len());
        let mut facts = state;
        facts.push(one_less_sum(&facts, budget)?);
        Ok(Model {
            words: String::new(),
            rounds: None,
            names: self.names,
            parameters,
            controls: 0,
            finite: Vec::new(),
            inequalities: self.rows.into_iter().flatten().flatten().collect(),
            equalities: Vec::new(),
            facts,
            start,
            phases: Vec::new(),
            schedule: Vec::new(),
            last: Poly::zero(),
            figures: Vec::new(),
        })
    }
}

/// The state is the probability of being in each state after only zeros.
pub(super) fn tick(states: u32, length: Option<u64>, budget: &Budget) -> Result<Model> {
    let (d, rounds) = (states as usize, rounds(length, budget)?);
    let mut automaton = Automaton::new([1, d, d.saturating_add(1)], |_, i, j| format!("A[{i}][{j}]"), budget)?;
    let s = automaton.state((0..d).map(|i| format!("s[{i}]")));
    let next = automaton.step(&s, 0, 0, budget)?;
    let last = Poly::dot(s.iter().zip(automaton.rows[0].iter().map(|row| &row[d])), budget)?;
    let word = match rounds {
        Some(length @ ..=32) => format!("{:0>length$} of length {length}", 1),
        Some(length) => format!("0...01 of length {length}"),
        None => "0...01 of length N".into(),
    };
    Ok(Model {
        words: format!("the probability that an automaton with {} emits the one-tick word {word}", counted(d, "state")),
        rounds,
        phases: vec![Phase { next, reward: Poly::zero() }],
        schedule: vec![0],
        last,
        ..automaton.model(s, budget)?
    })
}

/// The state is the probability of being in each state after the word so far.
pub(super) fn sequence(states: u32, word: &str, inputs: Option<&str>, budget: &Budget) -> Result<Model> {
    let (output_symbols, outputs) = ranks(word.chars().collect());
    let rounds = rounds(Some(outputs.len() as u64), budget)?;
    let (input_symbols, fed) = ranks(inputs.map_or(vec!['0'; outputs.len()], |text| text.chars().collect()));
    well_formed(fed.len() == outputs.len(), "the inputs and the word differ in length")?;
    let d = states as usize;
    let mut automaton = Automaton::with_alphabets(input_symbols.len(), d, output_symbols.len(), budget)?;
    let s = automaton.state((0..d).map(|i| format!("s[{i}]")));

    let (kinds, schedule) = ranks(fed.into_iter().zip(outputs).collect());
    let phase = |&(y, b): &_| Ok(Phase { next: automaton.step(&s, y, b, budget)?, reward: Poly::zero() });
    let phases: Vec<_> = kinds.iter().map(phase).collect::<Result<_>>()?;
    let one = Poly::one();
    let survivors = schedule.last().into_iter().flat_map(|&kind| &phases[kind].next);
    let last = Poly::dot(survivors.map(|p| (p, &one)), budget)?;
    let given = inputs.map_or(String::new(), |inputs| format!(" on the inputs {}", quote(inputs)));
    Ok(Model {
        words: format!(
            "the probability that an automaton with {} emits the word {} of length {}{given}",
            counted(d, "state"),
            quote(word),
            schedule.len()
        ),
        rounds,
        phases,
        schedule,
        last,
        ..automaton.model(s, budget)?
    })
}

/// The state is the joint distribution of the process's state t and the automaton's state σ.
pub(super) fn coupled(coupled: &Coupled, budget: &Budget) -> Result<Model> {
    check_process(coupled, budget)?;
    let (d, rounds) = (coupled.states as usize, rounds(coupled.rounds, budget)?);
    let inputs = coupled.signals.iter().max().map_or(0, |&y| (y as usize).saturating_add(1));
    let mut automaton = Automaton::with_alphabets(inputs, d, coupled.outputs as usize, budget)?;
    within("variables", coupled.signals.len().saturating_mul(d), budget.limits.variables)?;
    let names = (0..coupled.signals.len()).flat_map(|t| (0..d).map(move |i| format!("s[{t}][{i}]")));
    let s = automaton.state(names);

    let expected = |state: &[Poly], rewards: &[Number]| {
        let rewards: Vec<_> = rewards.iter().map(|reward| Poly::constant(&reward.0)).collect();
        let by_process_state = state.chunks(d).zip(&rewards);
        Poly::dot(by_process_state.flat_map(|(s_t, reward)| s_t.iter().map(move |p| (p, reward))), budget)
    };
    let phase = |step: &ProcessStep| {
        budget.store(s.len().saturating_mul(8))?;
        let mut next = vec![Poly::zero(); s.len()];
        for ((s_t, &signal), answers) in s.chunks(d).zip(&coupled.signals).zip(&step.transitions) {
            for (b, chances) in answers.iter().enumerate() {
                let answered = automaton.step(s_t, signal as usize, b, budget)?;
                for (next_t, chance) in next.chunks_mut(d).zip(chances).filter(|pair| !pair.1.0.is_zero()) {
                    for (sum, p) in next_t.iter_mut().zip(&answered) {
                        sum.add(&p.times(&Poly::constant(&chance.0), budget)?, budget)?;
                    }
                }
            }
        }
        Ok(Phase { reward: expected(&next, &step.rewards)?, next })
    };
    let phases: Vec<_> = coupled.steps.iter().map(phase).collect::<Result<_>>()?;
    // Only an induction can cover every number of rounds, and it needs all rounds to be of one kind.
    let final_kind = rounds.and_then(|rounds| rounds.saturating_sub(1).checked_rem(phases.len()));
    let last = expected(&phases[final_kind.unwrap_or(0)].next, &coupled.last)?;
    let in_first_state = |chance: &Number| {
        let chance = Poly::constant(&chance.0);
        std::iter::once(chance).chain(std::iter::repeat(Poly::zero())).take(d)
    };
    Ok(Model {
        words: coupled_in_words(coupled, rounds),
        rounds,
        start: coupled.start.iter().flat_map(in_first_state).collect(),
        schedule: (0..phases.len()).collect(),
        phases,
        last,
        ..automaton.model(s, budget)?
    })
}

/// The facts on the state hold only because these tables are distributions.
fn check_process(coupled: &Coupled, budget: &Budget) -> Result<()> {
    let size = coupled.signals.len();
    let fits = |length, expected| well_formed(length == expected, "a table of the process has the wrong size");
    let stochastic = |chances: &Vec<Number>| {
        fits(chances.len(), size)?;
        distribution(chances, "the process", budget).map(drop)
    };
    well_formed(coupled.outputs > 0 && !coupled.steps.is_empty(), "the process has no answers or no steps")?;
    stochastic(&coupled.start)?;
    fits(coupled.last.len(), size)?;
    for step in &coupled.steps {
        fits(step.rewards.len(), size)?;
        fits(step.transitions.len(), size)?;
        for answers in &step.transitions {
            fits(answers.len(), coupled.outputs as usize)?;
            answers.iter().try_for_each(stochastic)?;
        }
    }
    Ok(())
}

fn coupled_in_words(coupled: &Coupled, rounds: Option<usize>) -> String {
    let numbers = |numbers: &Vec<Number>| format!("[{}]", list(numbers.iter().map(|number| &number.0)));
    let step = |step: &ProcessStep| {
        let by_state = step.transitions.iter().map(|answers| format!("[{}]", list(answers.iter().map(numbers))));
        format!("(transitions [{}], rewards {})", list(by_state), numbers(&step.rewards))
    };
    format!(
        "the expected reward over {} of an automaton with {} and {}, coupled to the process with signals [{}]; \
         start {}; steps in turn {}; last rewards {}",
        rounds_in_words(rounds),
        counted(coupled.states as usize, "state"),
        counted(coupled.outputs as usize, "output"),
        list(&coupled.signals),
        numbers(&coupled.start),
        list(coupled.steps.iter().map(step)),
        numbers(&coupled.last),
    )
}

/// The distinct symbols in ascending order, and the position among them of each symbol in turn.
fn ranks<T: Copy + Ord>(symbols: Vec<T>) -> (Vec<T>, Vec<usize>) {
    let distinct = Vec::from_iter(BTreeSet::from_iter(symbols.iter().copied()));
    let ranks = symbols.iter().map(|symbol| distinct.partition_point(|other| other < symbol)).collect();
    (distinct, ranks)
}
