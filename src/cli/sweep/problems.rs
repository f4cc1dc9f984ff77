//! The problems of a sweep. Its subcommands are those of `prove`, with sets in place of single values, so that a new
//! family can be swept as soon as it can be proved.

use super::ranges::{MAX_PROBLEMS, Numbers};
use crate::cli::failure::Failure;
use crate::cli::family::Family;
use crate::cli::named::Named;
use clap::parser::ValueSource;
use clap::{
    Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, Parser, Subcommand, value_parser,
};
use seqbound::model;
use seqbound::verifier::text::escape;
use std::collections::HashSet;
use std::ffi::OsString;
use std::fmt;
use std::path::PathBuf;

/// The arguments that take a set of numbers.
const COUNTS: [&str; 3] = ["states", "length", "rounds"];
/// The flag that stands in place of a set of lengths.
const ALL_ROUNDS: &str = "all_rounds";
/// The argument that takes a set of words.
const WORD: &str = "word";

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
            words.extend(model::read_words(path)?);
        }
        for &length in self
            .given
            .get_one::<Numbers>("binary")
            .iter()
            .flat_map(|lengths| &lengths.0)
        {
            words.extend(model::binary_words(length)?);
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
        .is_some_and(|(states, word)| model::is_deterministic(states, word))
}

fn distinct(values: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut seen = HashSet::new();
    values
        .into_iter()
        .filter(|value| seen.insert(value.clone()))
        .collect()
}

/// A subcommand of `prove`, taking sets.
fn widened(family: Command) -> Command {
    let has = |id: &str| {
        family
            .get_arguments()
            .any(|argument| argument.get_id() == id)
    };
    let (has_states, has_word) = (has("states"), has(WORD));
    let sets = match (has_word, has("length")) {
        (true, _) => "--binary 3..5 --nontrivial",
        (_, true) => "--length 3..10",
        _ => "--rounds 1..5",
    };
    let example = example(&family, sets);
    let family = family.after_help(example).mut_args(|argument| {
        let id = argument.get_id().clone();
        if !COUNTS.contains(&id.as_str()) {
            return argument;
        }
        // With a file, the states alone may vary.
        let required = id != "rounds" || !has_states;
        let help = format!(
            "Each {} in a set such as 5, 3..50, 4,6,8 or 10..100:10",
            match id.as_str() {
                "length" => "length".into(),
                counted => format!("number of {counted}"),
            }
        );
        let argument = argument
            .value_parser(value_parser!(Numbers))
            .value_name("SET")
            .help(help);
        match id.as_str() {
            "states" => argument.required(true),
            _ if required => (argument.required(false).required_unless_present(ALL_ROUNDS))
                .conflicts_with(ALL_ROUNDS),
            _ => argument.required(false).conflicts_with(ALL_ROUNDS),
        }
    });
    if has_word {
        return with_word_sets(family);
    }
    let all_rounds = Arg::new(ALL_ROUNDS)
        .long("all-rounds")
        .action(ArgAction::SetTrue);
    family.arg(all_rounds.help("For each problem, one proof for every number of rounds"))
}

fn with_word_sets(family: Command) -> Command {
    let listed = |word: Arg| {
        let words = word
            .required(false)
            .action(ArgAction::Append)
            .value_delimiter(',');
        words
            .alias("words")
            .value_name("WORDS")
            .help("These words, with commas between")
    };
    let file = Arg::new("word_file")
        .long("word-file")
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf));
    let binary = Arg::new("binary")
        .long("binary")
        .value_name("SET")
        .value_parser(value_parser!(Numbers));
    let nontrivial = Arg::new("nontrivial")
        .long("nontrivial")
        .action(ArgAction::SetTrue)
        .conflicts_with("inputs");
    family
        .mut_arg(WORD, listed)
        .arg(file.help("The words of this file, one a line"))
        .arg(binary.help("All binary words of these lengths that begin with 0"))
        .arg(nontrivial.help("Leave out the words that the automaton can emit with certainty"))
        .mut_arg("sum", |sum| {
            sum.conflicts_with_all(["word_file", "binary", "nontrivial"])
        })
        .mut_group("selection", |group| {
            group.args(["word_file", "binary"]).multiple(true)
        })
}

/// The family's example, up to its first option, as a sweep.
fn example(family: &Command, sets: &str) -> String {
    let help = family
        .get_after_help()
        .map(ToString::to_string)
        .unwrap_or_default();
    let words = help
        .lines()
        .find_map(|line| Some(line.split_once("seqbound prove ")?.1.split(' ')));
    let problem: Vec<_> = words
        .into_iter()
        .flatten()
        .take_while(|word| !word.starts_with('-'))
        .collect();
    let states = if help.contains("--states") {
        " --states 2"
    } else {
        ""
    };
    format!(
        "Example: seqbound sweep {}{states} {sets} -o results",
        problem.join(" ")
    )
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
