//! What a report keeps of a verified certificate.

use super::naming;
use crate::cli::certificate::{self, FIGURES, is_about, is_cost, width};
use seqbound::verifier::format::Formula;
use seqbound::verifier::format::v2::Pomdp;
use seqbound::{Problem, Protocol, Rational, Rounds, Statement, Theorem};
use std::path::{Path, PathBuf};

/// The problems that share a plot. A problem is known by its statement, never by a file's name.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    Tick {
        quantum: bool,
        states: u32,
    },
    Words {
        quantum: bool,
        states: u32,
    },
    Ghz,
    BitSequence,
    /// Users' problems of one kind and name, in files whose names differ only in the number of rounds.
    Other {
        kind: &'static str,
        name: String,
        stem: String,
        is_cost: bool,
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
    /// For all numbers of rounds, what one strategy reaches, in the statement's own sense.
    pub reached: Option<Formula>,
    /// In the order of [`FIGURES`].
    pub figures: [Option<Rational>; FIGURES.len()],
    pub statement: String,
    /// Of the statement without its number of rounds, unless the problem is a built-in one.
    pub fingerprint: Option<[u8; 32]>,
    pub sha256: String,
}

/// What is proved of the optimum.
pub enum Bounds {
    Interval(Interval),
    /// A formula and its limit. The theorem is kept, as only it evaluates the formula.
    AllRounds(Formula, Option<Rational>, Box<Theorem>),
}

/// Bounds for one number of rounds.
pub struct Interval {
    pub rounds: usize,
    pub lower: Option<Rational>,
    pub upper: Option<Rational>,
    pub width: Option<Rational>,
}

impl Entry {
    /// The entry for the theorem of this file.
    pub fn new(path: &Path, theorem: Theorem) -> Self {
        let statement = &theorem.lifted().statement;
        let group = Group::of(&theorem, path);
        Self {
            path: path.into(),
            fingerprint: matches!(group, Group::Other { .. })
                .then(|| naming::fingerprint(statement)),
            group,
            word: match statement {
                Statement::Sequence { word, inputs, .. } => Some((word.clone(), inputs.clone())),
                _ => None,
            },
            states: match statement {
                Statement::Tick { states, .. } | Statement::Sequence { states, .. } => {
                    Some(*states)
                }
                Statement::Sum(sum) => Some(sum.states),
                Statement::Process(process) | Statement::Pomdp(Pomdp { process, .. }) => {
                    Some(process.states)
                }
                _ => None,
            },
            figures: FIGURES.map(|(figure, _)| theorem.figure(figure).cloned()),
            statement: theorem.to_json("")["statement"]
                .as_str()
                .unwrap_or_default()
                .into(),
            sha256: theorem.sha256(),
            reached: (theorem.attained())
                .map(|attained| theorem.formula_in_own_sense(&attained.formula)),
            bounds: match certificate::Bounds::of(&theorem) {
                certificate::Bounds::Interval { lower, upper } => Bounds::Interval(Interval {
                    rounds: theorem.rounds().unwrap_or(0),
                    lower,
                    upper,
                    width: width(&theorem),
                }),
                certificate::Bounds::AllRounds { formula, limit } => {
                    Bounds::AllRounds(formula, limit, Box::new(theorem))
                }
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
        let statement = &theorem.lifted().statement;
        let rounds = theorem.rounds().map_or(Rounds::All, Rounds::Exactly);
        let is = |protocol: Result<Protocol, _>| {
            let problem = protocol.and_then(|protocol| Problem::protocol(&protocol));
            problem.is_ok_and(|problem| is_about(theorem, problem.statement()))
        };
        let other = |kind| Self::Other {
            kind,
            name: naming::name(theorem),
            stem: stem(path),
            is_cost: is_cost(theorem),
        };
        match *statement {
            Statement::Tick {
                states, quantum, ..
            } => Self::Tick { states, quantum },
            Statement::Sequence {
                states, quantum, ..
            } => Self::Words { states, quantum },
            Statement::Protocol(_) if is(Protocol::ghz(rounds)) => Self::Ghz,
            Statement::Protocol(_) if is(Protocol::bit_sequence(rounds)) => Self::BitSequence,
            Statement::Protocol(_) | Statement::Biseparable(_) => other("Protocol"),
            Statement::Sum(_) => other("Sum of words"),
            Statement::Process(_) | Statement::Pomdp(_) => other("Process"),
            Statement::Model(_) if is_cost(theorem) => other("Least cost"),
            Statement::Model(_) => other("Model"),
            Statement::Game(_) => other("Game"),
            Statement::Magic(_) => other("Test"),
            _ => other("Problem"),
        }
    }

    /// The heading of the table that it shares with the others of its family.
    pub fn family(&self) -> &'static str {
        match self {
            Self::Tick { .. } => "One tick",
            Self::Words { .. } => "Words",
            Self::Ghz | Self::BitSequence => "Protocol",
            Self::Other { kind, .. } => kind,
        }
    }

    /// What it is called within its family.
    pub fn name(&self) -> String {
        match self {
            Self::Tick { states, quantum } | Self::Words { states, quantum } => {
                naming::automaton(*states, *quantum)
            }
            Self::Ghz | Self::BitSequence => self.title(),
            Self::Other { name, .. } => name.clone(),
        }
    }

    /// What it is called on its own. It holds no control characters.
    pub fn title(&self) -> String {
        let kind = |quantum: &bool| if *quantum { "quantum, " } else { "" };
        match self {
            Self::Tick { states, quantum } => format!("One tick, {}d = {states}", kind(quantum)),
            Self::Words { states, quantum } => format!("Words, {}d = {states}", kind(quantum)),
            Self::Ghz => "GHZ game".into(),
            Self::BitSequence => "Bit-sequence protocol".into(),
            Self::Other { kind, name, .. } => format!("{kind}: {name}"),
        }
    }

    /// Whether its optimum is a minimum, which proofs bound from below.
    pub fn is_cost(&self) -> bool {
        matches!(self, Self::Other { is_cost: true, .. })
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
