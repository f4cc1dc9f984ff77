//! The automaton of a theorem about a process, as a table with the user's names.

use super::coupled::Signals;
use crate::poly::{Rational, int};
use num_traits::{Signed, Zero};
use seqbound_verifier::Theorem;
use seqbound_verifier::format::Number;
use seqbound_verifier::format::v2::{Names, Pomdp, Process, Statement};
use seqbound_verifier::text::{self, Rounding};
use std::collections::BTreeSet;

/// One line of a controller's table: what a classical automaton may do in one state on one signal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The automaton's state. It starts in 0.
    pub state: usize,
    /// The signal's name, or else its number.
    pub signal: String,
    /// The answer's name, or else its number.
    pub answer: String,
    /// The automaton's next state.
    pub next: usize,
    /// Of that answer and that next state together. It is positive.
    pub probability: Rational,
}

impl Move {
    /// What [`Self::cells`] holds.
    pub const HEADERS: [&str; 5] = ["State", "Signal", "Answer", "Next state", "Probability"];

    /// The moves of a theorem's strategy, if that is a classical automaton against a process. A state and a signal that
    /// never come together have none.
    pub fn of(theorem: &Theorem) -> Option<Vec<Self>> {
        Self::named(theorem, &theorem.lifted().names)
    }

    /// The same with other names for the signals and answers, such as the problem's.
    pub fn named(theorem: &Theorem, names: &Names) -> Option<Vec<Self>> {
        let (process, later) = match &theorem.lifted().statement {
            Statement::Process(process) => (process, None),
            Statement::Pomdp(Pomdp {
                process, signals, ..
            }) => (process, Some(signals)),
            _ => return None,
        };
        let for_all = theorem.attained().map(|attained| &attained.parameters);
        let parameters = for_all.or(theorem.strategy().map(|run| &run.parameters));
        let automaton = Rows {
            process,
            parameters: parameters.filter(|_| !process.quantum)?,
        };
        let mut moves = Vec::new();
        let name =
            |names: &[String], n: usize| names.get(n).cloned().unwrap_or_else(|| n.to_string());
        for (state, signal) in automaton.read(later) {
            moves.extend(
                automaton
                    .row(state, signal)
                    .map(|(answer, next, probability)| Self {
                        state,
                        signal: name(&names.signals, signal),
                        answer: name(&names.answers, answer),
                        next,
                        probability,
                    }),
            );
        }
        Some(moves)
    }

    /// As text that is safe to print. A long fraction is a decimal after `~`, unless `exact`.
    pub fn cells(&self, exact: bool) -> [String; 5] {
        let probability = match exact || text::is_short(&self.probability) {
            true => self.probability.to_string(),
            false => format!("~{}", text::short(&self.probability, Rounding::Down)),
        };
        let [signal, answer] = [&self.signal, &self.answer].map(|name| text::escape(name));
        [
            self.state.to_string(),
            signal,
            answer,
            self.next.to_string(),
            probability,
        ]
    }

    /// The table of some moves, with its columns aligned.
    pub fn table(moves: &[Self], exact: bool) -> String {
        let lines = moves.iter().map(|line| line.cells(exact));
        let lines = Vec::from_iter([Self::HEADERS.map(String::from)].into_iter().chain(lines));
        let widths: [usize; 5] = std::array::from_fn(|i| {
            lines
                .iter()
                .map(|cells| cells[i].chars().count())
                .fold(0, usize::max)
        });
        let aligned = |cells: &[String; 5]| {
            let padded = cells
                .iter()
                .zip(widths)
                .map(|(cell, width)| format!("{cell:width$}  "));
            String::from_iter(padded).trim_end().to_owned()
        };
        Vec::from_iter(lines.iter().map(aligned)).join("\n")
    }
}

/// The rows of probabilities that a strategy's parameters stand for.
struct Rows<'a> {
    process: &'a Process,
    parameters: &'a [Number],
}

impl Rows<'_> {
    /// Each answer and next state that has a positive probability, with that.
    fn row(&self, state: usize, signal: usize) -> impl Iterator<Item = (usize, usize, Rational)> {
        let states = self.process.states as usize;
        let width = self.process.outputs as usize * states - 1;
        let listed = self.parameters[(signal * states + state) * width..][..width]
            .iter()
            .map(|x| &x.0);
        let rest = int(1) - listed.clone().sum::<Rational>();
        let entries = listed.cloned().chain([rest]).enumerate();
        entries
            .filter(|(_, p)| p.is_positive())
            .map(move |(i, p)| (i / states, i % states, p))
    }

    /// Each state of the automaton with each signal that it may read there.
    fn read(&self, later: Option<&Vec<Vec<Signals>>>) -> BTreeSet<(usize, usize)> {
        let process = self.process;
        let shown = |signals: &[(u32, Number)], t: usize, state: usize| {
            let possible = signals.iter().filter(|(_, p)| !p.0.is_zero());
            Vec::from_iter(possible.map(|(y, _)| (t, state, *y as usize)))
        };
        let possible = |chances: &[Number]| {
            Vec::from_iter((0..chances.len()).filter(|&t| !chances[t].0.is_zero()))
        };
        let first = possible(&process.start)
            .into_iter()
            .flat_map(|t| shown(&process.signals[t], t, 0));
        let (mut waiting, mut seen, mut answered) =
            (Vec::from_iter(first), BTreeSet::new(), BTreeSet::new());
        while let Some((t, state, signal)) = waiting.pop() {
            if !seen.insert((t, state, signal)) {
                continue;
            }
            for (answer, next, _) in self
                .row(state, signal)
                .filter(|(b, next, _)| answered.insert((t, *b, *next)))
            {
                for u in process
                    .steps
                    .iter()
                    .flat_map(|step| possible(&step.transitions[t][answer]))
                {
                    waiting.extend(shown(
                        later.map_or(&process.signals[u], |later| &later[u][answer]),
                        u,
                        next,
                    ));
                }
            }
        }
        seen.into_iter()
            .map(|(_, state, signal)| (state, signal))
            .collect()
    }
}
