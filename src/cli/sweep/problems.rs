//! The problems of a sweep: every combination of the sets that it was given.

use super::ranges::{MAX_PROBLEMS, Numbers};
use super::subcommands::{ALL_ROUNDS, COUNTS, WORD, widened};
use crate::cli::failure::Failure;
use crate::cli::family::Family;
use crate::cli::named::Named;
use crate::families::automata::words;
use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches, Parser, Subcommand};
use seqbound::verifier::text::escape;
use std::collections::HashSet;
use std::ffi::OsString;
use std::fmt;
use std::path::PathBuf;

/// A family, and the arguments that it was given.
pub struct Problems {
    family: String,
    given: ArgMatches,
}

/// One problem, as the arguments that `prove` would be given.
pub struct Job(Vec<OsString>);

#[derive(Parser)]
#[command(no_binary_name = true)]
struct Single {
    #[command(subcommand)]
    family: Family,
    #[arg(long, global = true)]
    all_rounds: bool,
}

impl Job {
    /// Reads and states the problem.
    pub fn state(&self) -> Result<Named, Failure> {
        let single = Single::try_parse_from(&self.0).map_err(|error| {
            let message = error.to_string();
            let cause = message.lines().next().unwrap_or_default();
            Failure::input(escape(cause.trim_start_matches("error: ")))
        });
        single.and_then(|single| single.family.state(single.all_rounds))
    }
}

impl fmt::Display for Job {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let words = self.0.iter().filter(|word| *word != "--");
        let words: Vec<_> = words.map(|word| escape(&word.to_string_lossy())).collect();
        out.write_str(&words.join(" "))
    }
}

impl Problems {
    /// Every combination of the sets, each once, in an order that depends on the arguments alone.
    pub fn jobs(&self) -> Result<Vec<Job>, Failure> {
        let mut sets = Vec::new();
        for id in COUNTS {
            if let Ok(Some(Numbers(numbers))) = self.given.try_get_one(id) {
                sets.push((id, distinct(numbers.iter().map(usize::to_string))));
            }
        }
        let has = |id| self.given.try_contains_id(id).unwrap_or(false);
        if has("selection") && !has("sum") {
            sets.push((WORD, distinct(self.words()?)));
        }
        let count = sets
            .iter()
            .fold(1_usize, |count, set| count.saturating_mul(set.1.len()));
        within_limit(count)?;

        let mut choices = vec![Vec::new()];
        for (id, values) in &sets {
            let extended = |chosen: &Vec<_>, value| [chosen.as_slice(), &[(*id, value)]].concat();
            choices = choices
                .iter()
                .flat_map(|chosen| values.iter().map(|value| extended(chosen, value)))
                .collect();
        }
        if matches!(self.given.try_get_one("nontrivial"), Ok(Some(true))) {
            choices.retain(|chosen| !is_trivial(chosen));
        }
        let fixed = self.fixed();
        let job = |chosen: Vec<(&str, &String)>| {
            let varied = chosen
                .into_iter()
                .map(|(id, value)| format!("--{id}={value}").into());
            Job([self.family.clone().into()]
                .into_iter()
                .chain(varied)
                .chain(fixed.clone())
                .collect())
        };
        Ok(choices.into_iter().map(job).collect())
    }

    /// The files that the problems are read from.
    pub fn files(&self) -> Vec<PathBuf> {
        let given = |id| self.given.try_get_one::<PathBuf>(id).ok().flatten();
        ["file", "word_file"]
            .into_iter()
            .filter_map(given)
            .cloned()
            .collect()
    }

    fn words(&self) -> Result<Vec<String>, Failure> {
        let typed = self.given.get_many::<String>(WORD).unwrap_or_default();
        let mut words: Vec<_> = typed.map(|word| word.trim().to_owned()).collect();
        if let Some(path) = self.given.get_one::<PathBuf>("word_file") {
            words.extend(words::read_words(path)?);
        }
        for &length in self
            .given
            .get_one::<Numbers>("binary")
            .iter()
            .flat_map(|lengths| &lengths.0)
        {
            words.extend(words::binary_words(length)?);
            within_limit(words.len())?;
        }
        Ok(words)
    }

    /// The family's other arguments, which are the same for every problem.
    fn fixed(&self) -> Vec<OsString> {
        let families = Family::augment_subcommands(Command::new("prove"));
        let family = families.find_subcommand(&self.family);
        let (mut options, mut positionals) = (Vec::new(), vec!["--".into()]);
        for argument in family.into_iter().flat_map(Command::get_arguments) {
            let id = argument.get_id().as_str();
            if COUNTS.contains(&id)
                || id == WORD
                || self.given.value_source(id) != Some(ValueSource::CommandLine)
            {
                continue;
            }
            for value in self.given.get_raw(id).unwrap_or_default() {
                let Some(long) = argument.get_long() else {
                    positionals.push(value.to_owned());
                    continue;
                };
                let mut option = OsString::from(format!("--{long}"));
                if argument.get_action().takes_values() {
                    option.extend(["=".as_ref(), value]);
                }
                options.push(option);
            }
        }
        if matches!(self.given.try_get_one(ALL_ROUNDS), Ok(Some(true))) {
            options.push("--all-rounds".into());
        }
        [options, positionals].concat()
    }
}

fn within_limit(count: usize) -> Result<(), Failure> {
    if count > MAX_PROBLEMS {
        return Err(Failure::input(format!(
            "a sweep has at most {MAX_PROBLEMS} problems: split this one"
        )));
    }
    Ok(())
}

/// Whether the chosen number of states can emit the chosen word with certainty.
fn is_trivial(chosen: &[(&str, &String)]) -> bool {
    let value = |wanted| {
        chosen
            .iter()
            .find(|choice| choice.0 == wanted)
            .map(|choice| choice.1)
    };
    let states = value("states").and_then(|states| states.parse().ok());
    states
        .zip(value(WORD))
        .is_some_and(|(states, word)| words::is_deterministic(states, word))
}

fn distinct(values: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut seen = HashSet::new();
    values
        .into_iter()
        .filter(|value| seen.insert(value.clone()))
        .collect()
}

impl Args for Problems {
    fn augment_args(sweep: Command) -> Command {
        let families = Family::augment_subcommands(Command::new("prove"));
        sweep
            .subcommands(families.get_subcommands().cloned().map(widened))
            .subcommand_required(true)
    }

    fn augment_args_for_update(sweep: Command) -> Command {
        Self::augment_args(sweep)
    }
}

impl FromArgMatches for Problems {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let missing = || clap::Error::new(clap::error::ErrorKind::MissingSubcommand);
        let (family, given) = matches.subcommand().ok_or_else(missing)?;
        Ok(Self {
            family: family.into(),
            given: given.clone(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
