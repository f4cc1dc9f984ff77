//! Weighted sums of the probabilities that one automaton emits several words.

use super::automaton::{AboutAutomaton, Automaton, Memory};
use super::sequence::{self, check_word};
use crate::families::command::{Flags, Named, Request, digest, spelt};
use crate::poly::{Poly, Rational, int};
use crate::problem::input::{InputError, Value, is_blank, is_minus, quoted};
use crate::problem::{Family, Model, Phase, Problem, ProblemError};
use clap::{ArgGroup, Args};
use num_traits::{One, Zero};
use seqbound_verifier::format::Number;
use seqbound_verifier::format::v2::{Statement, Sum, Word};
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

/// The most products of a probability and a coordinate of the state, over all rounds.
const MAX_PRODUCTS: usize = 500_000;

const TIMES: [char; 6] = ['*', '×', '·', '⋅', '∙', '∗'];
const BARS: [char; 2] = ['|', '∣'];
/// What belongs to a weight, and so is a slip in a word.
const ARITHMETIC: &str = "/.()^=";

/// The greatest value of a sum such as `01|00 + 10|10 - 1/2*10|11`, over automata with this memory.
pub(crate) fn problem(memory: Memory, text: &str) -> Result<Problem, ProblemError> {
    let written = Value::named("the sum", text);
    let mut terms = read(&written)?;
    let mut outputs: BTreeSet<_> = terms.iter().flat_map(|term| term.word.chars()).collect();
    // With one symbol the automaton would have no choice, and nobody who writes bits means that.
    if outputs.is_subset(&['0', '1'].into()) {
        outputs.extend(['0', '1']);
    }
    terms.retain(|term| !term.weight.0.is_zero());
    match &terms[..] {
        [] => Err(written.error("every weight is 0").into()),
        [only] if only.weight.0.is_one() => {
            sequence::problem(memory, &only.word, only.inputs.as_deref())
        }
        _ => {
            // This refuses more states than the statement has room for.
            Automaton::new(
                memory,
                inputs(&terms).len().max(1),
                outputs.len(),
                terms.len(),
            )?;
            Problem::of(Arc::new(Sum {
                states: memory.states as u32,
                quantum: memory.is_quantum,
                outputs: outputs.into_iter().collect(),
                terms,
            }))
        }
    }
}

impl Family for Sum {
    fn state(&self) -> Result<Problem, ProblemError> {
        let automaton = self.automaton()?;
        let statement = Statement::Sum(self.clone());
        Ok(Problem::new(
            statement,
            model(self, &automaton),
            automaton.hints(),
        ))
    }

    fn check_size(&self) -> Result<(), ProblemError> {
        let automaton = self.automaton()?;
        let symbols: usize = self
            .terms
            .iter()
            .map(|term| term.word.chars().count())
            .sum();
        let entries = u128::from(self.states).pow(2) * self.outputs.chars().count() as u128;
        ProblemError::check_size(
            "symbols × states² × outputs",
            symbols as u128 * entries,
            MAX_PRODUCTS,
        )?;
        automaton.check_moves(symbols)
    }
}

impl AboutAutomaton for Sum {
    fn automaton(&self) -> Result<Automaton, ProblemError> {
        let memory = Memory {
            states: self.states as usize,
            is_quantum: self.quantum,
        };
        let (inputs, outputs) = (
            inputs(&self.terms).len().max(1),
            self.outputs.chars().count(),
        );
        Automaton::new(memory, inputs, outputs, self.terms.len())
    }
}

/// The input symbols, in order.
fn inputs(terms: &[Word]) -> Vec<char> {
    let fed = terms.iter().flat_map(|term| &term.inputs);
    Vec::from_iter(BTreeSet::from_iter(fed.flat_map(|fed| fed.chars())))
}

/// The state has a copy of the automaton's for each term: the chance of its word so far, in each state.
fn model(Sum { terms, outputs, .. }: &Sum, automaton: &Automaton) -> Model {
    let (inputs, outputs, size) = (
        inputs(terms),
        Vec::from_iter(outputs.chars()),
        automaton.size(),
    );
    let lengths = || terms.iter().map(|term| term.word.chars().count());
    let idle = Phase {
        next: vec![Poly::default(); terms.len() * size],
        reward: Poly::default(),
    };
    let mut phases = vec![idle; lengths().max().unwrap_or(1)];
    let place = |alphabet: &[char], symbol| alphabet.partition_point(|&other| other < symbol);
    for (copy, (term, length)) in terms.iter().zip(lengths()).enumerate() {
        let mut fed = term.inputs.iter().flat_map(|fed| fed.chars());
        for ((round, emitted), phase) in (1..).zip(term.word.chars()).zip(&mut phases) {
            let input = fed.next().map_or(0, |symbol| place(&inputs, symbol));
            let flow = automaton.flow(copy, input, place(&outputs, emitted));
            match round < length {
                true => phase.next[copy * size..][..size].clone_from_slice(&flow),
                false => (phase.reward).add_scaled(&automaton.mass(&flow), &term.weight.0),
            }
        }
    }
    Model {
        rounds: Some(phases.len()),
        start: (terms
            .iter()
            .flat_map(|_| automaton.initial(Poly::integer(1))))
        .collect(),
        facts: (0..terms.len())
            .flat_map(|copy| automaton.facts(copy..copy + 1))
            .collect(),
        schedule: (0..phases.len()).collect(),
        phases,
        ..automaton.model(|copy, state| format!("s{copy}_{state}"))
    }
}

fn read(written: &Value) -> Result<Vec<Word>, InputError> {
    let text = written.text()?;
    let mut terms: Vec<Word> = Vec::new();
    for (sign, span) in split(text) {
        let refusal = |cause: String| written.error_within(span.start, cause);
        let term = term(sign, &text[span.clone()]).map_err(refusal)?;
        if terms
            .first()
            .is_some_and(|first| first.inputs.is_some() != term.inputs.is_some())
        {
            return Err(refusal(
                "give inputs after `|` in every term, or in none".into(),
            ));
        }
        terms.push(term);
    }
    Ok(terms)
}

/// The sign and the place of each term. A sign within a weight, as in `(1 - 1/3)*01` or `1e-3*01`, starts none.
fn split(text: &str) -> Vec<(i64, Range<usize>)> {
    let mut terms = Vec::new();
    let (mut sign, mut start, mut depth) = (1, None, 0);
    for (at, c) in text.char_indices().filter(|&(_, c)| !is_blank(c)) {
        let is_within =
            |start| depth > 0 || is_exponent(&text[start..at], &text[at + c.len_utf8()..]);
        if (c == '+' || is_minus(c)) && !start.is_some_and(is_within) {
            if let Some(start) = start.take() {
                terms.push((std::mem::replace(&mut sign, 1), start..at));
            }
            sign *= if c == '+' { 1 } else { -1 };
        } else {
            start.get_or_insert(at);
            depth += i64::from(c == '(') - i64::from(c == ')');
        }
    }
    terms.push((sign, start.unwrap_or(text.len())..text.len()));
    terms
}

/// Whether a sign between these two texts is that of a weight's power of ten.
fn is_exponent(before: &str, after: &str) -> bool {
    let is_decimal = |text: &str| text.chars().all(|c| c.is_ascii_digit() || c == '.');
    let rest = after.trim_start_matches(|c: char| c.is_ascii_digit());
    let mantissa = before.strip_suffix(['e', 'E']);
    mantissa.is_some_and(|mantissa| !mantissa.is_empty() && is_decimal(mantissa))
        && rest.len() < after.len()
        && rest.trim_start_matches(is_blank).starts_with(TIMES)
}

/// Reads `weight*word|inputs` or `weight*P(word|inputs)`, in which the weight and the inputs are optional.
fn term(sign: i64, text: &str) -> Result<Word, String> {
    let (weight, words) = match text.rsplit_once(TIMES) {
        Some((weight, words)) => (self::weight(weight)?, words),
        None => (int(1), text),
    };
    let words = words.trim_matches(is_blank);
    let bracketed = words.strip_prefix(['P', 'p']).unwrap_or(words);
    let inner = bracketed
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    let mut parts =
        (inner.unwrap_or(words).splitn(2, BARS)).map(|part| part.trim_matches(is_blank));
    let (word, inputs) = (parts.next().unwrap_or_default(), parts.next());
    let is_stray = |&c: &char| is_blank(c) || ARITHMETIC.contains(c) || BARS.contains(&c);
    if let Some(stray) = word
        .chars()
        .chain(inputs.unwrap_or("").chars())
        .find(is_stray)
    {
        return Err(format!(
            "{} holds {stray:?}, which is no symbol: write a term as `1/2*outputs|inputs`, \
             and `+` or `-` between terms",
            quoted(words)
        ));
    }
    check_word(word, inputs).map_err(|cause| cause.to_string())?;
    Ok(Word {
        weight: Number(weight * int(sign)),
        word: word.into(),
        inputs: inputs.map(Into::into),
    })
}

fn weight(text: &str) -> Result<Rational, String> {
    Value::named("a weight", text).number().map_err(|_| {
        format!(
            "the weight {} is not a rational number: write a term as `1/2*outputs|inputs`",
            quoted(text.trim_matches(is_blank))
        )
    })
}

/// The greatest probability that an automaton emits a word, or a weighted sum of such probabilities
#[derive(Args, Debug)]
#[command(group(ArgGroup::new("selection").required(true).args(["word", "sum"])))]
#[command(after_help = "\
Examples:
  seqbound prove sequence --states 2 --word 00101
  seqbound prove sequence --states 2 --sum '01|00+10|10-1/2*10|11'")]
pub(crate) struct WordFlags {
    #[command(flatten)]
    memory: Memory,
    /// The outputs, one character each
    #[arg(long)]
    word: Option<String>,
    /// The inputs that it is fed, one character for each output
    #[arg(long, value_name = "WORD")]
    inputs: Option<String>,
    /// Terms WEIGHT*OUTPUTS|INPUTS for one automaton, where the weight and the inputs are optional
    #[arg(long, value_name = "TERMS", allow_hyphen_values = true, conflicts_with_all = ["word", "inputs"])]
    sum: Option<String>,
}

impl Flags for WordFlags {
    fn state(&self, request: Request) -> Result<Named, ProblemError> {
        if request.all_rounds {
            let cause = "a word has one length: leave out --all-rounds";
            return Err(ProblemError::Invalid(cause.into()));
        }
        let size = self.memory.label();
        if let Some(sum) = &self.sum {
            return Ok(Named {
                problem: problem(self.memory, sum)?,
                name: format!("sum_{size}_{}", digest(&sum.replace(' ', ""))),
            });
        }
        let (word, inputs) = (
            self.word.as_deref().unwrap_or_default(),
            self.inputs.as_deref(),
        );
        let fed = inputs.map_or(String::new(), |inputs| format!("_on_{}", spelt(inputs)));
        Ok(Named {
            problem: sequence::problem(self.memory, word, inputs)?,
            name: format!("sequence_{size}_{}{fed}", spelt(word)),
        })
    }
}
