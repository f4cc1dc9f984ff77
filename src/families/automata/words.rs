//! Collections of words: from a file, or all of a length.

use crate::problem::input::Line;
use crate::problem::{ProblemError, input};
use std::path::Path;

/// The longest words that can be listed in full.
const MAX_BITS: usize = 17;

/// The words of a file, one a line. Blank lines, `#` comments and quotes around a word are dropped.
pub fn read_words(path: &Path) -> Result<Vec<String>, ProblemError> {
    let text = input::Text::read(path)?;
    let words = text.lines().map(word).collect::<Result<Vec<_>, _>>()?;
    if words.is_empty() {
        return Err(text
            .error("it holds no words: write one on each line")
            .into());
    }
    Ok(words)
}

fn word(line: Line) -> Result<String, ProblemError> {
    let quotes = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];
    let unquoted = |(open, close)| line.text.strip_prefix(open)?.strip_suffix(close);
    let word = quotes.into_iter().find_map(unquoted).unwrap_or(line.text);
    // Each of these would count as a symbol, and silently change the problem.
    let is_stray = |c: char| {
        input::is_blank(c)
            || c.is_control()
            || ",;".contains(c)
            || quotes.iter().any(|q| c == q.0 || c == q.1)
    };
    let stray = word.chars().find(|&c| is_stray(c));
    match stray.or(word.is_empty().then_some('"')) {
        None => Ok(word.into()),
        Some(stray) => {
            let cause = format!(
                "{stray:?} is not part of a word: write one word a line, with no separators"
            );
            Err(line.error(line.text.find(stray).unwrap_or(0), cause).into())
        }
    }
}

/// The binary words of a length that begin with 0, in order. Swapping 0 and 1 gives the others the same maxima.
pub fn binary_words(length: usize) -> Result<Vec<String>, ProblemError> {
    ProblemError::check_rounds(Some(length))?;
    ProblemError::check_size("the length of the binary words", length as u128, MAX_BITS)?;
    let count = 1_u32 << (length - 1);
    Ok((0..count).map(|bits| format!("{bits:0length$b}")).collect())
}

/// Whether an automaton with this many states and no inputs can emit the word with certainty.
pub fn is_deterministic(states: usize, word: &str) -> bool {
    // Such an automaton runs through its states and then returns to one of them, `period` steps back.
    let symbols: Vec<_> = word.chars().collect();
    (1..=states).any(|period| (states..symbols.len()).all(|i| symbols[i] == symbols[i - period]))
}
