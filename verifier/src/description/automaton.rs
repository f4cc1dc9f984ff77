//! Statements about an automaton.

use super::names::labels;
use super::writer::{Section, Writer, counted, rounds, table};
use crate::format::v2::{Number, Pomdp, Process, ProcessStep, Sense, Sum, Word};
use crate::text::{self, list, quote};
use num_traits::Zero;

/// How the automaton of a `pomdp` acts. Tools for such problems differ in this.
const CONVENTION: [&str; 2] = [
    "It starts in its state 0. In each round it reads the signal, and then draws its answer and its next state together.",
    "The signal of round 1 has its own table. Each later one follows the last answer and the state entered.",
];

fn automaton(states: u32, quantum: bool) -> String {
    match quantum {
        true => format!("a quantum automaton with {}", counted(states, "level")),
        false => format!("an automaton with {}", counted(states, "state")),
    }
}

pub(super) fn tick(states: u32, quantum: bool, length: Option<u64>) -> String {
    let word = match length.map(usize::try_from) {
        Some(Ok(length @ ..=32)) => format!("{:0>length$} of length {length}", 1),
        _ => format!("0...01 of length {}", length.map_or("N".into(), |length| length.to_string())),
    };
    format!("the probability that {} emits the one-tick word {word}", automaton(states, quantum))
}

pub(super) fn sequence(states: u32, quantum: bool, word: &str, inputs: Option<&str>) -> String {
    let (automaton, length) = (automaton(states, quantum), word.chars().count());
    let given = inputs.map_or(String::new(), |inputs| format!(" on the inputs {}", quote(inputs)));
    format!("the probability that {automaton} emits the word {} of length {length}{given}", quote(word))
}

/// What a process's numbers are called: those for entering a state, and those for an answer.
fn nouns(pomdp: Option<&Pomdp>) -> [&'static str; 2] {
    if pomdp.is_some_and(|pomdp| pomdp.sense == Sense::Min) { ["cost", "cost"] } else { ["reward", "payoff"] }
}

impl Writer<'_> {
    pub(super) fn sum(&self, sum: &Sum) -> String {
        let term = |Word { weight, word, inputs }: &Word| {
            let given = inputs.as_ref().map_or(String::new(), |inputs| format!(" | {}", quote(inputs)));
            (self.number(weight), format!("P({}{given})", quote(word)))
        };
        let has_inputs = sum.terms.iter().any(|term| term.inputs.is_some());
        format!(
            "{}, where P({}) is the probability that one and the same {} and the outputs {} begins by emitting the word",
            text::sum(sum.terms.iter().map(term)),
            if has_inputs { "word | inputs" } else { "word" },
            automaton(sum.states, sum.quantum).split_once(' ').map_or("", |words| words.1),
            list(sum.outputs.chars().map(|symbol| quote(&symbol.to_string()))),
        )
    }

    pub(super) fn process(&self, process: &Process) -> String {
        self.coupled(process, None)
    }

    /// A process with costs is shown with them, and not with their negatives.
    pub(super) fn pomdp(&self, pomdp: &Pomdp) -> String {
        let mut process = pomdp.process.clone();
        if pomdp.sense == Sense::Min {
            let of_steps = process.steps.iter_mut().flat_map(|step| step.payoffs.iter_mut().chain([&mut step.rewards]));
            of_steps.chain([&mut process.last]).flatten().for_each(|x| x.0 = std::ops::Neg::neg(&x.0));
        }
        self.coupled(&process, Some(pomdp))
    }

    fn coupled(&self, process: &Process, pomdp: Option<&Pomdp>) -> String {
        let discount = self.discount(&process.discount);
        format!(
            "the expected {} over {}{discount} of {} and {}, coupled to {}",
            nouns(pomdp)[0],
            rounds(process.rounds),
            automaton(process.states, process.quantum),
            counted(process.outputs, "output"),
            if self.laid_out {
                self.process_as_tables(process, pomdp)
            } else {
                self.process_on_one_line(process, pomdp)
            },
        )
    }

    fn process_on_one_line(&self, process: &Process, pomdp: Option<&Pomdp>) -> String {
        let [noun, _] = nouns(pomdp);
        let rows = |rows: &Vec<Vec<Number>>| format!("[{}]", list(rows.iter().map(|row| self.numbers(row))));
        let step = |ProcessStep { transitions, rewards, payoffs }: &ProcessStep| {
            let payoffs = if payoffs.is_empty() { String::new() } else { format!(", payoffs {}", rows(payoffs)) };
            format!(
                "(transitions [{}], {noun}s {}{payoffs})",
                list(transitions.iter().map(rows)),
                self.numbers(rewards)
            )
        };
        let labels = labels(&[], pomdp.map_or(process.inputs(), Pomdp::inputs), "");
        let signals =
            |signals: &Vec<Vec<_>>| format!("[{}]", list(signals.iter().map(|row| self.signal(row, &labels))));
        let later = pomdp.map_or(String::new(), |pomdp| {
            format!(
                " in round 1, and later by the state entered and the last answer [{}]",
                list(pomdp.signals.iter().map(signals))
            )
        });
        format!(
            "the process with signals {}{later}; start {}; steps in turn {}; last {noun}s {}",
            signals(&process.signals),
            self.numbers(&process.start),
            list(process.steps.iter().map(step)),
            self.numbers(&process.last),
        )
    }

    fn signal(&self, chances: &[(u32, Number)], labels: &[String]) -> String {
        self.distribution(chances.iter().map(|(y, chance)| (&labels[*y as usize], chance)))
    }

    fn process_as_tables(&self, process: &Process, pomdp: Option<&Pomdp>) -> String {
        let [noun, payoff] = nouns(pomdp);
        let states = labels(&self.names.process, process.signals.len(), "state ");
        let signals = labels(&self.names.signals, pomdp.map_or(process.inputs(), Pomdp::inputs), "signal ");
        let answers = labels(&self.names.answers, process.outputs as usize, "answer ");
        let for_ending = |rewards: &[Number]| {
            let earning = states.iter().zip(rewards).filter(|pair| !pair.1.0.is_zero());
            let line =
                |(state, reward)| format!("{noun} {} if the process is in {state} after the move", self.number(reward));
            Vec::from_iter(earning.map(line))
        };
        let shown = states
            .iter()
            .zip(&process.signals)
            .map(|(state, signal)| format!("in {state}: {}", self.signal(signal, &signals)));
        let mut sections: Vec<Section> =
            vec![("the process starts in".into(), vec![self.distribution(states.iter().zip(&process.start))])];
        if let Some(pomdp) = pomdp {
            let first = match process.signals.iter().all(|signal| *signal == process.signals[0]) {
                true => vec![self.signal(&process.signals[0], &signals)],
                false => shown.collect(),
            };
            let mut rows = vec![["state entered", "last answer", "signal"].map(String::from).to_vec()];
            for (state, by_answer) in states.iter().zip(&pomdp.signals) {
                let row = |answer: &str, signal| vec![state.clone(), answer.into(), self.signal(signal, &signals)];
                match by_answer.iter().all(|signal| *signal == by_answer[0]) {
                    true => rows.push(row("any", &by_answer[0])),
                    false => rows.extend(answers.iter().zip(by_answer).map(|(answer, signal)| row(answer, signal))),
                }
            }
            sections.insert(0, ("the automaton".into(), CONVENTION.map(String::from).into()));
            sections.extend([
                ("the signal of round 1".into(), first),
                ("the signal of each later round".into(), table(&rows)),
            ]);
        } else {
            sections.push(("the signal that the automaton reads".into(), shown.collect()));
        }
        let schedule = Vec::from_iter((0..=u32::MAX).take(process.steps.len()));
        let turns = self.turns(&schedule, schedule.len(), process.rounds, false);
        for (heading, step) in turns.into_iter().zip(&process.steps) {
            let Some(heading) = heading else { continue };
            let mut rows = vec![["state", "answer", payoff, "next state"].map(String::from).to_vec()];
            for (t, by_answer) in step.transitions.iter().enumerate() {
                for (b, chances) in by_answer.iter().enumerate() {
                    let payoff = step.payoffs.get(t).map_or("0".into(), |payoffs| self.number(&payoffs[b]));
                    rows.push(vec![
                        states[t].clone(),
                        answers[b].clone(),
                        payoff,
                        self.distribution(states.iter().zip(chances)),
                    ]);
                }
            }
            sections.push((heading, [table(&rows), for_ending(&step.rewards)].concat()));
        }
        sections.push(("in the last round, also".into(), for_ending(&process.last)));
        // The problem's own names may be numbers too, in another order.
        let is_named = [states, signals, answers].concat().iter().all(|label| label.starts_with('"'));
        let note = if is_named {
            ""
        } else {
            "\n  (a state, signal or answer with no name is given by its place in the problem, from 0)"
        };
        format!("this process.{}{note}", self.sections(&sections))
    }
}
