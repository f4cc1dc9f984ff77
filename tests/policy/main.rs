//! Policies: gradients, the sets that they range over, the search, and the command.

mod command;
mod files;
mod gradients;
mod limits;
mod protocols;
mod search;
mod sets;
mod statements;

use seqbound::model::Rounds;
use seqbound::policy::{Best, Design, Options, Run};
use seqbound::poly::{Rational, ratio};
use seqbound::quantum::Facets;

/// The worst miss of a guess at a number between 0 and 1, twice: least at 1/2, where it is 1/2.
const GUESS: &str = r#"
rounds = 2
policy.guess = { range = [-1, 2] }
parameters.truth = { range = [0, 1] }
reward.each = "(guess - truth)^2"
"#;

fn design(text: &str) -> Design {
    Design::parse("model.toml", text, Rounds::AsInFile).unwrap()
}

fn magic(configurations: usize, rounds: usize, facets: Facets) -> Design {
    Design::magic(configurations, rounds, ratio(1, 2), facets).unwrap()
}

fn hundredths(numbers: &[i64]) -> Vec<Rational> {
    numbers.iter().map(|&n| ratio(n, 100)).collect()
}

/// A design's options with this many starts and steps.
fn options(design: &Design, starts: usize, steps: usize) -> Options {
    let mut options = design.options();
    (options.starts, options.steps) = (starts, steps);
    options
}

fn finish(run: &mut Run) -> Best {
    while !run.is_finished() {
        run.advance().unwrap();
    }
    run.best().unwrap()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}

#[track_caller]
fn assert_refused<T>(result: Result<T, impl ToString>, cause: &str) {
    let message = result.err().expect("it is refused").to_string();
    assert!(
        message.contains(cause),
        "{message:?} does not say {cause:?}"
    );
}
