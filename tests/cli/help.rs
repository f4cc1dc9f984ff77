//! Help texts and completions.

use crate::{Folder, ROOT, assert_holds};
use clap::{CommandFactory, Parser};
use seqbound::verifier::command::Arguments;
use std::path::Path;

/// The help of a command and of all below it, each after its arguments.
fn helps(folder: &Folder, command: &str) -> Vec<(String, String)> {
    let help = folder.exits(0, &format!("{command} -h")).out;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let below = listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help");
    let below: Vec<_> = below
        .flat_map(|name| helps(folder, &format!("{command} {name}")))
        .collect();
    [vec![(command.into(), help)], below].concat()
}

/// The arguments of each example of this program, up to a redirection or a comment.
fn examples<'a>(help: &'a str, program: &str) -> Vec<&'a str> {
    let lines = help.lines().skip_while(|line| !line.starts_with("Example"));
    let lines = lines.filter_map(|line| {
        line.trim_start_matches("Example:")
            .trim()
            .strip_prefix(program)
    });
    lines
        .filter_map(|arguments| arguments.split(['>', '#']).next())
        .collect()
}

#[test]
fn every_help_has_examples_with_real_flags_and_files() {
    let folder = Folder::new();
    let helps = helps(&folder, "");
    assert!(helps.iter().any(|(command, _)| command == " sweep tick"));
    for (command, help) in &helps {
        let examples = examples(help, "seqbound ");
        assert!(
            !examples.is_empty(),
            "no example in the help of seqbound{command}"
        );
        for example in examples {
            // Arguments before --help are parsed, and nothing is run.
            folder.exits(0, &format!("{example} --help"));
            for file in example
                .split(' ')
                .filter(|word| word.starts_with("examples/"))
            {
                assert!(
                    Path::new(ROOT).join(file).is_file(),
                    "seqbound{command} names {file}"
                );
            }
        }
    }
}

#[test]
fn the_examples_of_verify_are_accepted() {
    let help = Arguments::command().render_help().to_string();
    let examples = examples(&help, "verify ");
    assert!(!examples.is_empty());
    for example in examples {
        assert!(
            Arguments::try_parse_from(["verify"].into_iter().chain(example.split(' '))).is_ok(),
            "{example}"
        );
    }
}

#[test]
fn both_commands_have_completions_for_each_shell() {
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert_holds(
            &folder.exits(0, &format!("completions {shell}")).out,
            &["bit-sequence", "word-file", "shard"],
        );
        let script = folder.exits(0, &format!("completions {shell} verify")).out;
        assert!(
            script.contains("expect-upper")
                && script.contains("max-work")
                && !script.contains("shard")
        );
    }
    folder.refuses("completions csh", "bash");
}
