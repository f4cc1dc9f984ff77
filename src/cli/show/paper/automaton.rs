//! Statements about an automaton. Each function returns the symbol of its optimum.

use super::writer::{Writer, counted, quoted};
use crate::cli::latex;
use crate::cli::show::typeset::Sparse;
use num_traits::Zero;
use seqbound::poly::Rational;
use seqbound::verifier::format::v2::{Number, Pomdp, Process, Sum, Word};
use seqbound::verifier::text::escape;

/// A one-tick word of up to this length is written out.
const LONGEST_SPELT: u64 = 16;
/// A line may break after this many symbols of a word.
const WORD_PART: usize = 16;

fn automaton(states: u32, quantum: bool) -> String {
    match quantum {
        true => format!(
            "a quantum automaton with {}",
            counted(states as usize, "level")
        ),
        false => format!("an automaton with {}", counted(states as usize, "state")),
    }
}

/// A word of anyone's symbols, in math mode.
fn word(symbols: &str) -> String {
    let part = |part: &[char]| match escape(&String::from_iter(part)) {
        digits if digits.bytes().all(|byte| byte.is_ascii_digit()) => digits,
        text => format!(
            "\\mbox{{\\ttfamily {}}}",
            latex::text(&text).replace(' ', "\\ ")
        ),
    };
    Vec::from_iter(Vec::from_iter(symbols.chars()).chunks(WORD_PART).map(part))
        .join("\\allowbreak ")
}

pub fn tick(writer: &mut Writer, states: u32, quantum: bool, length: Option<u64>) -> String {
    let (optimum, automaton) = (writer.optimum("P"), automaton(states, quantum));
    let word = match length {
        Some(length @ ..=LONGEST_SPELT) => {
            format!("${:0>1$}$ of length ${length}$", 1, length as usize)
        }
        Some(length) => format!("$0\\ldots01$ of length ${length}$"),
        None => "$0\\ldots01$ of length $N$".into(),
    };
    writer.say(format!("Let ${optimum}$ be the greatest probability that {automaton} emits the one-tick word {word}."));
    optimum
}

pub fn sequence(
    writer: &mut Writer,
    states: u32,
    quantum: bool,
    symbols: &str,
    inputs: Option<&str>,
) -> String {
    let given = inputs.map_or(String::new(), |inputs| {
        format!(" on the inputs ${}$", word(inputs))
    });
    let (automaton, word) = (automaton(states, quantum), word(symbols));
    writer.say(format!(
        "Let $P$ be the greatest probability that {automaton} emits the word ${word}${given}."
    ));
    "P".into()
}

pub fn sum(writer: &mut Writer, sum: &Sum) -> String {
    let term = |Word {
                    weight,
                    word: symbols,
                    inputs,
                }: &Word| {
        let given = inputs
            .as_ref()
            .map_or(String::new(), |inputs| format!(" \\mid {}", word(inputs)));
        writer
            .numbers
            .term(&weight.0, &format!("p({}{given})", word(symbols)))
    };
    let total = latex::sum(
        sum.terms
            .iter()
            .filter(|term| !term.weight.0.is_zero())
            .map(term),
    );
    let (arguments, given) = match sum.terms.iter().any(|term| term.inputs.is_some()) {
        true => ("w \\mid v", " on the inputs $v$"),
        false => ("w", ""),
    };
    let outputs = sum
        .outputs
        .chars()
        .map(|symbol| format!("${}$", word(&symbol.to_string())));
    writer.say(format!(
        "For {} and the outputs {}, let $p({arguments})$ be the probability that it begins by emitting the word $w${given}. \
         Let $S$ be the greatest value, over all such automata, of",
        automaton(sum.states, sum.quantum),
        Vec::from_iter(outputs).join(", ")
    ));
    writer.display(&format!("{total}."));
    "S".into()
}

/// The matrix of the probability of each signal in each state.
fn signals<'a>(rows: impl Iterator<Item = &'a Vec<(u32, Number)>>, count: usize) -> Sparse {
    let entry =
        |(y, Number(chance)): &(u32, Number)| (*y as usize, [chance.clone(), Rational::zero()]);
    Sparse::new(count, rows.map(|row| row.iter().map(entry)))
}

/// A process, whose signals after round 1 are those of `pomdp` if that is given.
pub fn process(writer: &mut Writer, process: &Process, pomdp: Option<&Pomdp>) -> String {
    let later = pomdp
        .iter()
        .flat_map(|pomdp| pomdp.signals.iter().flatten());
    let shown = process.signals.iter().chain(later).flatten();
    let inputs = shown.map(|(y, _)| *y as usize + 1).max().unwrap_or(1);
    writer.fix_rounds();
    writer.say(format!(
        "Consider {}, coupled to a process whose first state is drawn from $\\pi$. In each round the process shows a signal \
         $y$ of its state $t$, and the automaton reads it and gives an answer $b$. The process then enters the state $t'$ \
         with probability $T_b(t, t')$.",
        automaton(process.states, process.quantum)
    ));
    writer.say(match pomdp {
        None => "The signal has the probability $O(t, y)$.",
        Some(_) => {
            "The signal has the probability $O(t, y)$ in round~1, and $O_b(t, y)$ after the answer $b$. The automaton \
             starts in its state $0$, and draws its answer and its next state together."
        }
    });
    let names = &writer.theorem.lifted().names;
    for (what, names, count) in [
        ("states $t$", &names.process, process.signals.len()),
        ("signals $y$", &names.signals, inputs),
        ("answers $b$", &names.answers, process.outputs as usize),
    ] {
        let listed = Vec::from_iter(names.iter().map(|name| quoted(name))).join(", ");
        let named = if names.is_empty() {
            listed
        } else {
            format!(", in the order {listed}")
        };
        writer.say(format!(
            "The {what} are numbered from $0$ to ${}${named}.",
            count - 1
        ));
    }

    let mut tables = vec![
        writer
            .numbers
            .matrix("\\pi", &Sparse::real(&[&process.start])),
        writer
            .numbers
            .matrix("O", &signals(process.signals.iter(), inputs)),
    ];
    if let Some(pomdp) = pomdp {
        let after = |b: usize| signals(pomdp.signals.iter().map(|by_answer| &by_answer[b]), inputs);
        tables.extend(
            (0..process.outputs as usize)
                .map(|b| writer.numbers.matrix(&format!("O_{{{b}}}"), &after(b))),
        );
    }
    writer.list("Here", &tables);
    earnings(writer, process)
}

/// The moves and the rewards of a process, and the optimum that they define.
fn earnings(writer: &mut Writer, process: &Process) -> String {
    let (theorem, k) = (writer.theorem, writer.round.clone());
    let in_own_sense = |rows: &[Vec<Number>]| {
        let row = |row: &Vec<Number>| {
            Vec::from_iter(row.iter().map(|x| Number(theorem.in_own_sense(&x.0))))
        };
        Sparse::real(&Vec::from_iter(rows.iter().map(row)))
    };
    let schedule = Vec::from_iter((0..).take(process.steps.len()));
    for (kind, rounds) in writer.turns(&schedule, false) {
        let step = &process.steps[kind];
        let moves = |b: usize| {
            Sparse::real(&Vec::from_iter(
                step.transitions.iter().map(|by_answer| &by_answer[b]),
            ))
        };
        let mut tables = Vec::from_iter(
            (0..process.outputs as usize)
                .map(|b| writer.numbers.matrix(&format!("T_{{{b}}}"), &moves(b))),
        );
        let mut terms = Vec::new();
        for (name, arguments, table) in [
            ("G", "t, b", in_own_sense(&step.payoffs)),
            ("h", "t'", in_own_sense(std::slice::from_ref(&step.rewards))),
        ] {
            if !table.is_zero() {
                terms.push((false, format!("{name}({arguments})")));
                tables.push(writer.numbers.matrix(name, &table));
            }
        }
        let noun = writer.by_sense("reward", "cost");
        writer.list(
            format!(
                "In {rounds} the {noun} is $r_{{{k}}} = {}$, and",
                latex::sum(terms.into_iter())
            ),
            &tables,
        );
    }
    let last = in_own_sense(std::slice::from_ref(&process.last));
    if !last.is_zero() {
        writer.list(
            "The last round adds $f(t')$, with",
            &[writer.numbers.matrix("f", &last)],
        );
    }
    let optimum = writer.optimum(writer.by_sense("R", "C"));
    let total = writer.total(
        &format!("r_{{{k}}}"),
        (!last.is_zero()).then_some("f(t')"),
        &process.discount,
    );
    writer.say("Over all such automata, let");
    writer.display(&format!(
        "{optimum} = {} \\mathrm{{E}} {total}.",
        writer.by_sense("\\max", "\\min")
    ));
    optimum
}
