//! The subcommands of `sweep`. They are those of `prove`, with sets in place of single values, so that a new family
//! can be swept as soon as it can be proved.

use super::ranges::Numbers;
use clap::{Arg, ArgAction, Command, value_parser};
use std::path::PathBuf;

/// The arguments that take a set of numbers.
pub const COUNTS: [&str; 3] = ["states", "length", "rounds"];
/// The flag that stands in place of a set of lengths.
pub const ALL_ROUNDS: &str = "all_rounds";
/// The argument that takes a set of words.
pub const WORD: &str = "word";

/// A subcommand of `prove`, taking sets.
pub fn widened(family: Command) -> Command {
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
