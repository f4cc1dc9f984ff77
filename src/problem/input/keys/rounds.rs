//! How many rounds a model runs for, and which kind each is.

use crate::problem::ProblemError;
use crate::problem::input::Table;
use std::collections::HashMap;
use std::hash::Hash;

/// The number of rounds to read a file for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounds {
    /// The number that its key `rounds` gives.
    AsInFile,
    /// This number, whatever the file says.
    Exactly(usize),
    /// Every number at once.
    All,
}

impl Rounds {
    /// The number of rounds for this file, or `None` for all numbers.
    pub(crate) fn resolve(self, file: &Table) -> Result<Option<usize>, ProblemError> {
        let written = file
            .get("rounds")
            .map(|rounds| rounds.count(1..=ProblemError::MAX_ROUNDS));
        let rounds = match (self, written.transpose()?) {
            (Self::AsInFile, None) => {
                let cause = "the key `rounds` is missing: put `rounds = N` above the first table, or give --rounds";
                return Err(file.error(cause).into());
            }
            (Self::AsInFile, written) => written,
            (Self::Exactly(rounds), _) => Some(rounds),
            (Self::All, _) => None,
        };
        ProblemError::check_rounds(rounds)?;
        Ok(rounds)
    }
}

/// The distinct items in order of appearance, and the place among them of each item.
pub(crate) fn distinct<T: Clone + Eq + Hash>(
    items: impl IntoIterator<Item = T>,
) -> (Vec<T>, Vec<usize>) {
    let mut kinds = Vec::new();
    let mut places = HashMap::new();
    let place = |item: T| {
        *places.entry(item).or_insert_with_key(|item| {
            kinds.push(item.clone());
            kinds.len() - 1
        })
    };
    let schedule = items.into_iter().map(place).collect();
    (kinds, schedule)
}
