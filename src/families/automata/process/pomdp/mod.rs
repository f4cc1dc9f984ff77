//! Cassandra's `.POMDP` format, as `docs/guide/pomdp.md` describes it.

mod parser;
mod rows;
mod table;
mod tokens;

use super::coupled::{Coupled, Later, Remarks};
use crate::families::automata::automaton::Memory;
use crate::poly::{Rational, add_to, int, product, ratio};
use crate::problem::input::{InputError, Text, quoted, storable};
use crate::problem::{ProblemError, Rounds};
use num_traits::Zero;
use parser::{PREAMBLE, Parsed};
use rows::Mender;
use seqbound_verifier::format::Number;
use seqbound_verifier::format::v2::{Names, Process, ProcessStep, Sense};
use std::path::Path;
use table::{Cell, Table};
use tokens::{Printed, Tokens};

/// The signal of round 1, when nothing has been observed yet. The format has no name with brackets.
const FIRST_SIGNAL: &str = "(start)";

/// Whether a file is in this format: by its extension, or because it begins as only such a file does.
pub(crate) fn is_pomdp(name: &str, bytes: &[u8]) -> bool {
    let begins = |text: Text| {
        let tokens = Tokens::new(&text);
        tokens
            .peek(0)
            .is_some_and(|first| PREAMBLE.iter().any(|word| first.is(word)))
            && tokens.is_at_entry()
    };
    let extension = Path::new(name).extension();
    extension.is_some_and(|extension| extension.eq_ignore_ascii_case("pomdp"))
        || Text::parse_lossy(name, bytes).is_ok_and(begins)
}

/// Reads a file, for an automaton with this memory.
pub(crate) fn read(
    name: &str,
    bytes: &[u8],
    memory: Memory,
    rounds: Rounds,
) -> Result<Coupled, ProblemError> {
    let text = Text::parse_lossy(name, bytes)?;
    let file = parser::parse(&text)?;
    let rounds = match rounds {
        Rounds::AsInFile => {
            Err(text.error("a .POMDP file has no number of rounds: give --rounds or --all-rounds"))?
        }
        Rounds::Exactly(rounds) => Some(rounds),
        Rounds::All => None,
    };
    ProblemError::check_rounds(rounds)?;
    let (states, actions, observations) = (
        file.states.len(),
        file.actions.len(),
        file.observations.len(),
    );
    let rows = (states * actions) as u128;
    Coupled::check_entries(rows * states as u128)?;
    let what = "the number of observation probabilities";
    ProblemError::check_size(what, rows * observations as u128, Coupled::MAX_ENTRIES)?;

    let mut mender = Mender::new(&text);
    let start = mender.mend(file.start.0.clone(), Some(file.start.1), || {
        "the probabilities of the start".into()
    })?;
    let mut distributions =
        |table, letter, width| file.distributions(table, letter, width, &start, &mut mender);
    let transitions = distributions(&file.transitions, 'T', states)?;
    let sparse =
        |row: Vec<Number>| Vec::from_iter((0..).zip(row).filter(|(_, chance)| !chance.0.is_zero()));
    let signals = distributions(&file.signals, 'O', observations)?.into_iter();
    let signals = Vec::from_iter(signals.map(|rows| Vec::from_iter(rows.into_iter().map(sparse))));

    let mut coupled = Coupled {
        process: Process {
            states: u32::try_from(memory.states).unwrap_or(u32::MAX),
            quantum: memory.is_quantum,
            rounds: rounds.map(|rounds| rounds as u64),
            discount: Number(file.discount.clone()),
            outputs: actions as u32,
            signals: vec![vec![(observations as u32, Number(int(1)))]; states],
            start: start.into_iter().map(Number).collect(),
            steps: vec![ProcessStep {
                transitions,
                rewards: vec![Number(int(0)); states],
                payoffs: Vec::new(),
            }],
            last: vec![Number(int(0)); states],
        },
        later: Some(Later {
            sense: file.sense,
            signals,
        }),
        remarks: Remarks {
            names: file.names(),
            warnings: Vec::from_iter(mender.note()),
            ..Remarks::default()
        },
    };
    // The payoffs take as long as there are terms.
    coupled.check_terms()?;
    let payoffs = |state| {
        (0..actions)
            .map(|action| Number(file.payoff(&coupled, state, action)))
            .collect()
    };
    coupled.process.steps[0].payoffs = (0..states).map(payoffs).collect();
    Ok(coupled)
}

impl Parsed {
    /// The rows of the table `T` or `O`, by state and then action.
    fn distributions(
        &self,
        table: &Table,
        letter: char,
        width: usize,
        start: &[Rational],
        mender: &mut Mender,
    ) -> Result<Vec<Vec<Vec<Number>>>, InputError> {
        let exactly = |value| Printed {
            value,
            ..Printed::default()
        };
        let mut row = |state: usize, action: usize| {
            let entries =
                Vec::from_iter((0..width).map(|column| table.get([action, state, column, 0])));
            let chance = |column: usize| match entries[column].map(|entry| &entry.cell) {
                None => Printed::default(),
                Some(Cell::Number(number)) => number.clone(),
                Some(Cell::Uniform) => exactly(ratio(1, width as i64)),
                Some(Cell::Identity) => exactly(int((column == state).into())),
                Some(Cell::Reset) => exactly(start[column].clone()),
            };
            let name = || {
                let row = format!(
                    "{letter}: {} : {}",
                    self.actions.names[action], self.states.names[state]
                );
                format!("the probabilities of {}", quoted(&row))
            };
            let offset = entries.iter().flatten().map(|entry| entry.offset).max();
            Ok(mender
                .mend((0..width).map(chance).collect(), offset, name)?
                .into_iter()
                .map(Number)
                .collect())
        };
        (0..self.states.len())
            .map(|state| {
                (0..self.actions.len())
                    .map(|action| row(state, action))
                    .collect()
            })
            .collect()
    }

    /// The reward that an action earns in a state, on average over the next state and the observation.
    fn payoff(&self, coupled: &Coupled, state: usize, action: usize) -> Rational {
        let (mut sum, entered) = (int(0), &coupled.process.steps[0].transitions[state][action]);
        for (next, chance) in entered
            .iter()
            .enumerate()
            .filter(|(_, chance)| !chance.0.is_zero())
        {
            for (observation, shown) in coupled.signals_after(next, action) {
                let entry = self
                    .rewards
                    .get([action, state, next, *observation as usize]);
                if let Some(Cell::Number(reward)) = entry.map(|entry| &entry.cell) {
                    add_to(
                        &mut sum,
                        product(&product(&chance.0, &shown.0), &reward.value),
                    );
                }
            }
        }
        if self.sense == Sense::Min { -sum } else { sum }
    }

    fn names(&self) -> Names {
        let (mut signals, mut first) = (self.observations.names.clone(), FIRST_SIGNAL.to_owned());
        while signals.contains(&first) {
            first = format!("({first})");
        }
        signals.push(first);
        Names {
            process: storable(&self.states.names),
            signals: storable(&signals),
            answers: storable(&self.actions.names),
            ..Names::default()
        }
    }
}
