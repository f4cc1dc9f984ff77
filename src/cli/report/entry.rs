//! What a report keeps of a verified certificate.

use crate::cli::certificate::{FIGURES, width};
use seqbound::model::Rounds;
use seqbound::poly::Rational;
use seqbound::quantum::Protocol;
use seqbound::verifier::Theorem;
use seqbound::verifier::format::{Claim, Formula, Statement};
use seqbound::verifier::text::escape;
use std::path::{Path, PathBuf};

/// The problems that share a table and a plot. A built-in one is known by its statement, never by a file's name.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    Tick {
        states: u32,
    },
    Words {
        states: u32,
    },
    Ghz,
    BitSequence,
    /// Users' problems of one kind, in files whose names differ only in the number of rounds.
    Other {
        kind: &'static str,
        stem: String,
    },
}

/// A theorem without its proof, which may be large.
pub struct Entry {
    pub path: PathBuf,
    pub group: Group,
    /// The word and its inputs, for a sequence.
    pub word: Option<(String, Option<String>)>,
    pub states: Option<u32>,
    pub bounds: Bounds,
    /// In the order of [`FIGURES`].
    pub figures: [Option<Rational>; FIGURES.len()],
    pub statement: String,
    pub sha256: String,
}

/// What is proved of the maximum.
pub enum Bounds {
    Interval(Interval),
    /// The theorem is kept, as only it evaluates its formula.
    AllRounds(Formula, Box<Theorem>),
}

/// Bounds for one number of rounds.
pub struct Interval {
    pub rounds: usize,
    pub lower: Option<Rational>,
    pub upper: Rational,
    pub width: Option<Rational>,
}

impl Entry {
    /// The entry for the theorem of this file.
    pub fn new(path: &Path, theorem: Theorem) -> Self {
        let statement = &theorem.body().statement;
        Self {
            path: path.into(),
            group: Group::of(&theorem, path),
            word: match statement {
                Statement::Sequence { word, inputs, .. } => Some((word.clone(), inputs.clone())),
                _ => None,
            },
            states: match statement {
                Statement::Tick { states, .. } | Statement::Sequence { states, .. } => {
                    Some(*states)
                }
                Statement::Coupled(coupled) => Some(coupled.states),
                _ => None,
            },
            figures: FIGURES.map(|(figure, ..)| theorem.figure(figure).cloned()),
            statement: theorem.statement().into(),
            sha256: theorem.sha256(),
            bounds: match theorem.claim() {
                Claim::Interval { lower, upper } => Bounds::Interval(Interval {
                    rounds: theorem.rounds().unwrap_or(0),
                    lower: lower.as_ref().map(|lower| lower.0.clone()),
                    upper: upper.0.clone(),
                    width: width(&theorem),
                }),
                Claim::AllRounds(formula) => Bounds::AllRounds(formula.clone(), Box::new(theorem)),
            },
        }
    }

    /// Its bounds, unless they are for all numbers of rounds.
    pub fn interval(&self) -> Option<&Interval> {
        match &self.bounds {
            Bounds::Interval(interval) => Some(interval),
            Bounds::AllRounds(..) => None,
        }
    }

    /// Its place in a report.
    pub fn order(&self) -> impl Ord {
        let rounds = self
            .interval()
            .map_or(usize::MAX, |interval| interval.rounds);
        (&self.group, rounds, &self.word, &self.path)
    }
}

impl Group {
    fn of(theorem: &Theorem, path: &Path) -> Self {
        let statement = &theorem.body().statement;
        let rounds = theorem.rounds().map_or(Rounds::All, Rounds::Exactly);
        let is = |protocol: Result<Protocol, _>| {
            let problem = protocol.and_then(|protocol| protocol.problem());
            problem.is_ok_and(|problem| problem.statement == *statement)
        };
        let other = |kind| Self::Other {
            kind,
            stem: stem(path),
        };
        match *statement {
            Statement::Tick { states, .. } => Self::Tick { states },
            Statement::Sequence { states, .. } => Self::Words { states },
            Statement::Protocol(_) if is(Protocol::ghz(rounds)) => Self::Ghz,
            Statement::Protocol(_) if is(Protocol::bit_sequence(rounds)) => Self::BitSequence,
            Statement::Protocol(_) => other("Protocol"),
            Statement::Coupled(_) => other("Process"),
            Statement::Model(_) => other("Model"),
            Statement::Game(_) => other("Game"),
            Statement::Magic(_) => other("Test"),
        }
    }

    /// Its heading. It holds no control characters.
    pub fn title(&self) -> String {
        match self {
            Self::Tick { states } => format!("One tick, d = {states}"),
            Self::Words { states } => format!("Words, d = {states}"),
            Self::Ghz => "GHZ game".into(),
            Self::BitSequence => "Bit-sequence protocol".into(),
            Self::Other { kind, stem } => format!("{kind} in files named {}", escape(stem)),
        }
    }

    /// The letter for its number of rounds.
    pub fn letter(&self) -> &'static str {
        match self {
            Self::Tick { .. } | Self::Words { .. } => "L",
            _ => "N",
        }
    }
}

/// A file's name without its extension, and without a part such as `_N10` or `_all`.
fn stem(path: &Path) -> String {
    let counts_rounds = |part: &str| {
        part == "all"
            || part
                .strip_prefix('N')
                .is_some_and(|n| n.parse::<u64>().is_ok())
    };
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let parts = stem
        .split('_')
        .enumerate()
        .filter(|&(i, part)| i == 0 || !counts_rounds(part));
    Vec::from_iter(parts.map(|(_, part)| part)).join("_")
}
