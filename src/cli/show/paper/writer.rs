//! The sentences and displayed lines of a theorem, and the parts that all statements share.

use crate::cli::certificate::is_cost;
use crate::cli::latex;
use crate::cli::show::typeset::{self, Numbers};
use num_traits::{One, Zero};
use seqbound::Theorem;
use seqbound::verifier::format::Number;
use seqbound::verifier::text;

/// A theorem being written.
pub struct Writer<'a> {
    pub theorem: &'a Theorem,
    pub numbers: Numbers,
    /// The letter for the number of a round.
    pub round: String,
    source: Vec<String>,
}

impl<'a> Writer<'a> {
    pub fn new(theorem: &'a Theorem, exact: bool) -> Self {
        let variables = theorem.variable_names();
        Self {
            theorem,
            numbers: Numbers::new(exact, variables),
            round: unused_letter("kjnm", theorem),
            source: Vec::new(),
        }
    }

    pub fn finish(self) -> String {
        self.source.join("\n")
    }

    /// Adds LaTeX to the running text.
    pub fn say(&mut self, words: impl Into<String>) {
        self.source.push(words.into());
    }

    /// Displays an equation, or sets it off as a line if it may have to break.
    pub fn display(&mut self, equation: &str) {
        self.say(
            match latex::width(&equation.replace(' ', "")) <= typeset::COLUMN {
                true => format!("\\[ {equation} \\]"),
                false => typeset::lines(&[format!("${equation}$")]),
            },
        );
    }

    /// Sets lines off after the words that lead to them, unless there are none.
    pub fn list(&mut self, lead: impl Into<String>, lines: &[String]) {
        if !lines.is_empty() {
            self.say(lead);
            self.say(typeset::lines(lines));
        }
    }

    pub fn by_sense<T>(&self, for_a_reward: T, for_a_cost: T) -> T {
        if is_cost(self.theorem) {
            for_a_cost
        } else {
            for_a_reward
        }
    }

    /// The opening that fixes the number of rounds, or leaves it open.
    pub fn fix_rounds(&mut self) {
        self.say(match self.theorem.rounds() {
            Some(rounds) => format!("Let $N = {rounds}$."),
            None => "Let $N$ be a number of rounds.".into(),
        });
    }

    /// The symbol of an optimum, which shows that it depends on N if the theorem is for all N.
    pub fn optimum(&self, symbol: &str) -> String {
        let argument = if self.theorem.rounds().is_none() {
            "(N)"
        } else {
            ""
        };
        format!("{symbol}{argument}")
    }

    /// The sum of what the rounds earn, and of what the last earns besides.
    pub fn total(&self, each: &str, last: Option<&str>, Number(discount): &Number) -> String {
        let weight = |round: &str| match self.numbers.real(discount) {
            _ if discount.is_one() => String::new(),
            base => format!("\\left({base}\\right)^{{{round}-1}} "),
        };
        let k = &self.round;
        let sum = format!("\\sum_{{{k}=1}}^{{N}} {}{each}", weight(k));
        last.map_or(sum.clone(), |last| {
            format!("\\Bigl( {sum} + {}{last} \\Bigr)", weight("N"))
        })
    }

    /// A certain thing, or each possible one with its probability.
    pub fn distribution(&self, things: &[String], chances: &[Number]) -> String {
        let each = |(thing, Number(chance)): (&String, &Number)| match chance {
            _ if chance.is_zero() => None,
            _ if chance.is_one() => Some(thing.clone()),
            _ => Some(format!(
                "{thing} with probability ${}$",
                self.numbers.real(chance)
            )),
        };
        Vec::from_iter(things.iter().zip(chances).filter_map(each)).join(" or ")
    }

    /// For each kind of round that a schedule plays, its number and words such as "each round $k$". With `but_last` the
    /// schedule does not govern round N.
    pub fn turns(&self, schedule: &[u32], but_last: bool) -> Vec<(usize, String)> {
        let (k, period) = (&self.round, schedule.len());
        let governed = self
            .theorem
            .rounds()
            .map_or(usize::MAX, |rounds| rounds - usize::from(but_last));
        let mut rounds = std::collections::BTreeMap::<_, Vec<_>>::new();
        for (round, &kind) in (1..=governed).zip(schedule) {
            rounds
                .entry(kind as usize)
                .or_default()
                .push(round.to_string());
        }
        let before = if but_last { " < N" } else { "" };
        let words = |list: &[String]| match (list.len(), list.join(", \\allowbreak ")) {
            _ if rounds.len() == 1 => format!("each round ${k}{before}$"),
            (_, list) if governed > period => {
                format!("each round ${k}{before}$ with ${k} \\equiv {list} \\pmod{{{period}}}$")
            }
            (1, list) => format!("round ${k} = {list}$"),
            (_, list) => format!("the rounds ${k} = {list}$"),
        };
        rounds
            .iter()
            .map(|(kind, list)| (*kind, words(list)))
            .collect()
    }
}

/// The first of these letters that is no variable's name.
pub fn unused_letter(letters: &str, theorem: &Theorem) -> String {
    text::unused_letter(letters, |letter| {
        theorem.variable_names().iter().any(|name| name == letter)
    })
}

/// Anyone's text, in quotes.
pub fn quoted(name: &str) -> String {
    format!("``{}''", latex::text(&text::escape(name)))
}

/// What to call each of this many things: its name, or its number if the problem gives no names.
pub fn labels(names: &[String], count: usize) -> Vec<String> {
    (0..count)
        .map(|n| names.get(n).map_or(format!("${n}$"), |name| quoted(name)))
        .collect()
}

/// "1 state" or "3 states".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count}~{noun}{}", if count == 1 { "" } else { "s" })
}
