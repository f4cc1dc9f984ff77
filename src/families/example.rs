//! A whole family in one file, to copy from. Only the tests register it.

use super::command::{Flags, Named, Request};
use super::model::builder::Builder;
use crate::problem::{Domain, Family, Guess, Problem, ProblemError};
use clap::Args;
use std::sync::Arc;

/// The greatest probability that a coin's first head comes at the last toss
#[derive(Args, Clone, Debug)]
#[command(after_help = "Example: seqbound prove coin --rounds 5")]
pub(super) struct Coin {
    /// The number of tosses
    #[arg(long, value_name = "N")]
    rounds: Option<usize>,
}

impl Family for Coin {
    fn state(&self) -> Result<Problem, ProblemError> {
        let coin = Builder::new()
            .parameter("tails", Domain::range(0, 1))
            .state("waiting", 1, "waiting * tails")
            .last_reward("waiting * (1 - tails)");
        coin.stated(self.rounds)
    }

    /// One head is expected in all the tosses.
    fn guesses(&self, _: &dyn Fn() -> bool) -> Vec<Guess> {
        let guess = |tosses: usize| Guess {
            parameters: vec![1.0 - 1.0 / tosses as f64],
            controls: Vec::new(),
        };
        Vec::from_iter(self.rounds.map(guess))
    }
}

impl Flags for Coin {
    fn state(&self, request: Request) -> Result<Named, ProblemError> {
        let rounds = request.count("--rounds", self.rounds)?;
        Ok(Named::by_rounds(
            "coin",
            Problem::of(Arc::new(Self { rounds }))?,
        ))
    }
}
