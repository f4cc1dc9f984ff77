//! The grammar of a `.POMDP` file: a preamble, the start, and the entries of three tables.

use super::table::{Cell, Index, Table};
use super::tokens::{Printed, Token, Tokens};
use crate::poly::{Rational, int, ratio};
use crate::problem::input::{InputError, Text, quoted, suggestion};
use num_traits::Signed;
use seqbound_verifier::format::v2::Sense;
use std::collections::{BTreeSet, HashMap};

/// The keywords that must each come once, before all else.
pub const PREAMBLE: [&str; 5] = ["discount", "values", "states", "actions", "observations"];
/// The most states, actions or observations.
const MAX_COUNT: usize = 10_000;

/// All that a file says. Its rows have not been summed.
pub struct Parsed {
    pub discount: Rational,
    pub sense: Sense,
    pub states: Set,
    pub actions: Set,
    pub observations: Set,
    /// The probability of each first state, and where that stands.
    pub start: (Vec<Printed>, usize),
    /// By action, state and next state.
    pub transitions: Table,
    /// By action, next state and observation.
    pub signals: Table,
    /// By action, state, next state and observation.
    pub rewards: Table,
}

/// The states, the actions or the observations.
#[derive(Default)]
pub struct Set {
    /// Such as "state".
    kind: &'static str,
    /// Those of a set that is only counted are its numbers.
    pub names: Vec<String>,
    places: HashMap<String, usize>,
}

impl Set {
    fn read(tokens: &mut Tokens, keyword: Token, kind: &'static str) -> Result<Self, InputError> {
        let mut set = Self {
            kind,
            ..Self::default()
        };
        let count = tokens.peek(0).and_then(|token| token.whole());
        if count.is_some() {
            tokens.take("a count")?;
        }
        while !tokens.is_at_entry() {
            let name = tokens.take("a name")?;
            let cause = match name.word {
                _ if count.is_some() || name.is_numeric() => {
                    "give either the count alone, or names that begin with no digit or sign"
                }
                "*" | ":" => "this cannot be a name",
                word if word.contains(',') => "put only spaces between names",
                word if set.places.insert(word.into(), set.names.len()).is_some() => {
                    "it is listed twice"
                }
                word => {
                    set.names.push(word.into());
                    continue;
                }
            };
            return Err(tokens.error(
                name,
                format_args!("{} among the {kind}s: {cause}", quoted(name.word)),
            ));
        }
        if !(1..=MAX_COUNT).contains(&count.unwrap_or(set.names.len())) {
            return Err(tokens.error(keyword, format_args!("give from 1 to {MAX_COUNT} {kind}s")));
        }
        set.names
            .extend((0..count.unwrap_or(0)).map(|n| n.to_string()));
        Ok(set)
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Takes a name, a number or `*`.
    fn index(&self, tokens: &mut Tokens) -> Result<Index, InputError> {
        let (kind, token) = (self.kind, tokens.take(&format!("the {}", self.kind))?);
        let cause = match token
            .whole()
            .or_else(|| self.places.get(token.word).copied())
        {
            _ if token.word == "*" => return Ok(None),
            Some(index) if index < self.len() => return Ok(Some(index)),
            None if !self.places.is_empty() => {
                suggestion(token.word, self.names.iter().map(String::as_str))
                    .unwrap_or_else(|| format!("list it after `{kind}s:`"))
            }
            _ => format!("they are numbered from 0 to {}", self.len() - 1),
        };
        Err(tokens.error(
            token,
            format_args!("there is no {kind} {}: {cause}", quoted(token.word)),
        ))
    }
}

pub fn parse(text: &Text) -> Result<Parsed, InputError> {
    let tokens = &mut Tokens::new(text);
    let mut file = preamble(tokens)?;
    let mut has_start = false;
    while let Some(keyword) = tokens.peek(0) {
        let (states, actions, observations) = (&file.states, &file.actions, &file.observations);
        if tokens.take_if("start") {
            if std::mem::replace(&mut has_start, true) {
                return Err(tokens.error(keyword, "the start is given twice"));
            }
            file.start = (start(tokens, states)?, keyword.offset);
        } else if tokens.take_if("T") {
            entry(tokens, &mut file.transitions, &[actions, states, states])?;
        } else if tokens.take_if("O") {
            entry(tokens, &mut file.signals, &[actions, states, observations])?;
        } else if tokens.take_if("R") {
            entry(
                tokens,
                &mut file.rewards,
                &[actions, states, states, observations],
            )?;
        } else if PREAMBLE.iter().any(|word| keyword.is(word)) {
            return Err(tokens.error(
                keyword,
                format_args!("{} is given twice", quoted(keyword.word)),
            ));
        } else if keyword.is_numeric() {
            return Err(tokens.error(
                keyword,
                "this is one number more than the entry before it takes",
            ));
        } else {
            return Err(tokens.unexpected("`T:`, `O:`, `R:` or `start:`"));
        }
    }
    Ok(file)
}

/// A file with the uniform start and empty tables.
fn preamble(tokens: &mut Tokens) -> Result<Parsed, InputError> {
    let (mut discount, mut sense, mut sets) = (int(1), Sense::Max, <[Set; 3]>::default());
    let mut missing = Vec::from(PREAMBLE);
    while let Some(&first) = missing.first() {
        let found = tokens
            .peek(0)
            .and_then(|token| missing.iter().position(|word| token.is(word)));
        let Some(word) = found.map(|place| missing.remove(place)) else {
            return Err(
                match tokens
                    .peek(0)
                    .filter(|token| PREAMBLE.iter().any(|word| token.is(word)))
                {
                    Some(again) => {
                        tokens.error(again, format_args!("{} is given twice", quoted(again.word)))
                    }
                    None => tokens.unexpected(&format!("the line `{first}:` of the preamble")),
                },
            );
        };
        let keyword = tokens.take(word)?;
        tokens.colon()?;
        match word {
            "discount" => discount = tokens.number()?.value,
            "values" if tokens.take_if("reward") => {}
            "values" if tokens.take_if("cost") => sense = Sense::Min,
            "values" => return Err(tokens.unexpected("`reward` or `cost`")),
            "states" => sets[0] = Set::read(tokens, keyword, "state")?,
            "actions" => sets[1] = Set::read(tokens, keyword, "action")?,
            _ => sets[2] = Set::read(tokens, keyword, "observation")?,
        }
        if !discount.is_positive() || discount > int(1) {
            return Err(tokens.error(keyword, "give a discount that is above 0 and at most 1"));
        }
    }
    let [states, actions, observations] = sets;
    Ok(Parsed {
        discount,
        sense,
        start: (evenly(&(0..states.len()).collect(), states.len()), 0),
        states,
        actions,
        observations,
        transitions: Table::default(),
        signals: Table::default(),
        rewards: Table::default(),
    })
}

/// The uniform distribution on some of this many states.
fn evenly(among: &BTreeSet<usize>, count: usize) -> Vec<Printed> {
    let chance = |state| ratio(among.contains(&state).into(), among.len() as i64);
    (0..count)
        .map(|state| Printed {
            value: chance(state),
            ..Printed::default()
        })
        .collect()
}

/// What follows the keyword `start`.
fn start(tokens: &mut Tokens, states: &Set) -> Result<Vec<Printed>, InputError> {
    let (includes, excludes) = (tokens.take_if("include"), tokens.take_if("exclude"));
    tokens.colon()?;
    let (all, is_list) = (BTreeSet::from_iter(0..states.len()), includes || excludes);
    let first = tokens.peek(0).filter(|_| !tokens.is_at_entry());
    let first = first.ok_or_else(|| tokens.unexpected("the first state or its probabilities"))?;
    if !is_list && !states.places.contains_key(first.word) && tokens.take_if("uniform") {
        return Ok(evenly(&all, all.len()));
    }
    // A whole number alone is a state, unless it is the probability 1 of the only one.
    let is_alone = !tokens.peek(1).is_some_and(|token| token.is_numeric());
    let is_state = first
        .whole()
        .is_some_and(|n| is_alone && (n, all.len()) != (1, 1));
    if !is_list && first.is_numeric() && !is_state {
        return Ok(numbers(tokens, all.len(), true)?
            .into_iter()
            .map(|(number, _)| number)
            .collect());
    }
    let mut listed = BTreeSet::new();
    while !tokens.is_at_entry() && (is_list || listed.is_empty()) {
        match states.index(tokens)? {
            Some(state) => drop(listed.insert(state)),
            None if listed.len() < all.len() => listed.clone_from(&all),
            None => {}
        }
    }
    match if excludes { &all - &listed } else { listed } {
        among if among.is_empty() => Err(tokens.error(first, "this excludes every state")),
        among => Ok(evenly(&among, all.len())),
    }
}

/// What follows `T`, `O` or `R`: some indices, and a number, a row or a matrix for those that are left out.
fn entry(tokens: &mut Tokens, table: &mut Table, sets: &[&Set]) -> Result<(), InputError> {
    let (mut indices, is_probability) = (Vec::new(), sets.len() == 3);
    while indices.len() + 2 < sets.len() {
        tokens.colon()?;
        indices.push(sets[indices.len()].index(tokens)?);
    }
    // One of the published grammars has a colon before a row, too.
    let is_row = |tokens: &Tokens| {
        tokens
            .peek(0)
            .is_some_and(|token| token.word.contains('.') && token.is_numeric())
    };
    while indices.len() < sets.len() && tokens.take_if(":") && !is_row(tokens) {
        indices.push(sets[indices.len()].index(tokens)?);
    }
    let (open, offset) = (
        &sets[indices.len()..],
        tokens.peek(0).map_or(0, |token| token.offset),
    );
    let is_square = open.len() == 2 && open[0].len() == open[1].len();
    let keywords = [
        ("uniform", Cell::Uniform, !open.is_empty()),
        ("identity", Cell::Identity, is_square),
        (
            "reset",
            Cell::Reset,
            open.len() == 1 && open[0].kind == "state",
        ),
    ];
    for (keyword, cell, applies) in keywords {
        if is_probability && applies && tokens.take_if(keyword) {
            table.set(&indices, cell, offset);
            return Ok(());
        }
    }
    let (count, given) = (open.iter().map(|set| set.len()).product(), indices.len());
    for (n, (number, offset)) in numbers(tokens, count, is_probability)?
        .into_iter()
        .enumerate()
    {
        indices.truncate(given);
        match open {
            [_, columns] => indices.extend([Some(n / columns.len()), Some(n % columns.len())]),
            [_] => indices.push(Some(n)),
            _ => {}
        }
        table.set(&indices, Cell::Number(number), offset);
    }
    Ok(())
}

/// Exactly this many numbers, each with its offset.
fn numbers(
    tokens: &mut Tokens,
    count: usize,
    are_probabilities: bool,
) -> Result<Vec<(Printed, usize)>, InputError> {
    let mut numbers = Vec::new();
    while numbers.len() < count {
        let token = tokens
            .peek(0)
            .filter(Token::is_numeric)
            .ok_or_else(|| match count {
                1 => tokens.unexpected("a number"),
                _ => tokens.unexpected(&format!("number {} of {count}", numbers.len() + 1)),
            })?;
        let number = tokens.number()?;
        if are_probabilities && number.value.is_negative() {
            return Err(tokens.error(token, "a probability cannot be negative"));
        }
        numbers.push((number, token.offset));
    }
    Ok(numbers)
}
