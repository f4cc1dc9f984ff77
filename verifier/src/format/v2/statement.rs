//! What a certificate is about.

use crate::format::{Magic, Number, Player, Polynomial, Protocol, Referee, StateVariable, Variable};
use serde::{Deserialize, Serialize};

/// A problem, at the level at which a person states it. No `rounds` or `length` means all of them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Statement {
    /// The greatest probability that an automaton emits `0…01`.
    Tick {
        /// The automaton's number of states, or of levels.
        states: u32,
        /// Whether the automaton is quantum.
        quantum: bool,
        /// The length of the word.
        length: Option<u64>,
    },
    /// The greatest probability that an automaton emits a word.
    Sequence {
        /// The automaton's number of states, or of levels.
        states: u32,
        /// Whether the automaton is quantum.
        quantum: bool,
        /// One output symbol a character.
        word: String,
        /// One input symbol a character, as long as the word.
        inputs: Option<String>,
    },
    /// The greatest weighted sum of the probabilities that one automaton emits several words.
    Sum(Sum),
    /// The greatest expected reward of an automaton coupled to a known process.
    Process(Process),
    /// The greatest total reward, or the least total cost, of a model.
    Model(Box<Model>),
    /// The greatest probability that a protocol calls a fully separable state entangled.
    Protocol(Protocol),
    /// The greatest expected score in a preparation game.
    Game(Game),
    /// The greatest sum of the two errors of a test for magic states.
    Magic(Magic),
    /// The greatest probability that a protocol calls a biseparable state entangled: a mixture of states that are each
    /// a product across some bipartition. It needs version 3.
    Biseparable(Protocol),
    /// The best expected total of an automaton coupled to a process whose signals depend on the last answer. It needs
    /// version 3.
    Pomdp(Pomdp),
}

/// What the author calls the things that a statement numbers. A list is empty, or has a name for each.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Names {
    /// A referee's memory states, or configurations.
    pub memory: Vec<String>,
    /// A process's states.
    pub process: Vec<String>,
    /// A process's signals.
    pub signals: Vec<String>,
    /// The answers to a process.
    pub answers: Vec<String>,
}

/// A weighted sum of words. Its number of rounds is the length of the longest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sum {
    /// The automaton's number of states, or of levels.
    pub states: u32,
    /// Whether the automaton is quantum.
    pub quantum: bool,
    /// The symbols that the automaton may emit, in strictly ascending order. With a negative weight, a symbol that is
    /// in no word can change the maximum.
    pub outputs: String,
    /// Either all have inputs, or none has.
    pub terms: Vec<Word>,
}

/// One term of a sum.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Word {
    /// What the word's probability is multiplied by.
    pub weight: Number,
    /// One output symbol a character.
    pub word: String,
    /// One input symbol a character, as long as the word.
    pub inputs: Option<String>,
}

/// An unknown automaton that reads a known process's signal and answers it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Process {
    /// The automaton's number of states, or of levels.
    pub states: u32,
    /// Whether the automaton is quantum.
    pub quantum: bool,
    /// The number of answers that it gives.
    pub rounds: Option<u64>,
    /// What is earned in round k counts `discount^(k - 1)`. It is positive.
    pub discount: Number,
    /// The size of the automaton's output alphabet.
    pub outputs: u32,
    /// For each state of the process, the inputs that it may feed to the automaton, ascending, with their probabilities.
    pub signals: Vec<Vec<(u32, Number)>>,
    /// The distribution of the process's first state.
    pub start: Vec<Number>,
    /// Round k uses `steps[(k - 1) % steps.len()]`.
    pub steps: Vec<ProcessStep>,
    /// Earned as well in the last round, for the state that the process enters.
    pub last: Vec<Number>,
}

/// A process whose signal depends on the state that it has entered and on the answer that took it there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pomdp {
    /// Its own `signals` are those of round 1 alone.
    pub process: Process,
    /// How the theorem is printed. The process, the claim and the proof speak of rewards in either sense.
    pub sense: Sense,
    /// `signals[t][b]`: the inputs in state t after the answer b, ascending, with their probabilities.
    pub signals: Vec<Vec<Vec<(u32, Number)>>>,
}

/// One round of a known process.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProcessStep {
    /// `transitions[t][b][t']`: the probability of state t' after answer b in state t.
    pub transitions: Vec<Vec<Vec<Number>>>,
    /// Earned for the state that the process enters.
    pub rewards: Vec<Number>,
    /// `payoffs[t][b]` is earned for answer b in state t. The list is empty if there are none.
    pub payoffs: Vec<Vec<Number>>,
}

/// A preparation game, whose maximum is the best player's expected score.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Game {
    /// Its memory states are the configurations.
    pub referee: Referee,
    /// For each configuration after the last round.
    pub scores: Vec<Number>,
    /// Who prepares the states.
    pub player: Player,
    /// The dimensions of two parts, across which an `Adaptive` or `Iid` player's states have a positive partial
    /// transpose.
    pub ppt: Option<(u32, u32)>,
}

/// Which way a theorem is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Sense {
    /// The total reward is maximised.
    #[default]
    Max,
    /// The total cost, which is minus the total reward, is minimised.
    Min,
}

/// A sequential model.
///
/// Its variables are numbered: `parameters`, `derived`, `controls`, a phase's `derived`, the ending's `last_derived`
/// and `final_derived`, and `state`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Model {
    /// The number of rounds.
    pub rounds: Option<u64>,
    /// How the theorem is printed. The model, the claim and the proof speak of rewards in either sense.
    pub sense: Sense,
    /// What is earned in round k counts `discount^(k - 1)`. It is positive.
    pub discount: Number,
    /// Unknown, and the same in every round.
    pub parameters: Vec<Variable>,
    /// Of the parameters and earlier entries. They count as parameters everywhere but in a strategy.
    pub derived: Vec<Derived>,
    /// Chosen afresh in each round.
    pub controls: Vec<Variable>,
    /// The coordinates of the state.
    pub state: Vec<StateVariable>,
    /// On parameters and controls, in every round.
    pub constraints: Constraints,
    /// The distinct kinds of round.
    pub phases: Vec<Phase>,
    /// Round k is of kind `phases[schedule[(k - 1) % schedule.len()]]`.
    pub schedule: Vec<u32>,
    /// What the last round has as well.
    pub ending: Ending,
}

/// One kind of round.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Phase {
    /// Of the parameters, the controls, the state and earlier entries. Every phase has as many.
    pub derived: Vec<Derived>,
    /// On all of those.
    pub constraints: Constraints,
    /// The next state, a polynomial for each coordinate.
    pub next: Vec<Polynomial>,
    /// The reward of the round.
    pub reward: Polynomial,
}

/// What only round N has.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Ending {
    /// Of the variables of round N, with the state before its move, and earlier entries.
    pub last_derived: Vec<Derived>,
    /// Earned as well in round N, from all of those.
    pub last: Polynomial,
    /// Of the parameters, the state after round N's move, and earlier entries.
    pub final_derived: Vec<Derived>,
    /// On the parameters, the state after round N's move, and `final_derived`.
    pub constraints: Constraints,
}

/// A quantity that is not a polynomial. A choice for which it is undefined is no run.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Derived {
    /// `√p`. A proof may assume `y ≥ 0` and `y² − p = 0`.
    Root(Polynomial),
    /// `p/q`. A proof may assume `q·y − p = 0`.
    Quotient(Polynomial, Polynomial),
    /// `max(a, b)`. A proof may assume `y − a ≥ 0`, `y − b ≥ 0` and `(y − a)(y − b) = 0`.
    Maximum(Polynomial, Polynomial),
    /// `min(a, b)`. A proof may assume `a − y ≥ 0`, `b − y ≥ 0` and `(y − a)(y − b) = 0`.
    Minimum(Polynomial, Polynomial),
    /// `|p|`, which a proof sees as `max(p, −p)`.
    Absolute(Polynomial),
}

/// Conditions that a run must meet.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Constraints {
    /// Each is at least 0.
    pub inequalities: Vec<Polynomial>,
    /// Each is 0.
    pub equalities: Vec<Polynomial>,
    /// Each is positive semidefinite.
    pub semidefinite: Vec<Hermitian>,
}

/// A Hermitian matrix in full, by rows: the real and the imaginary part of each entry.
pub type Hermitian = Vec<Vec<(Polynomial, Polynomial)>>;

impl Statement {
    /// Which way its theorem is read.
    pub fn sense(&self) -> Sense {
        match self {
            Self::Model(model) => model.sense,
            Self::Pomdp(pomdp) => pomdp.sense,
            _ => Sense::Max,
        }
    }

    /// Its number of rounds, unless it is about all of them.
    pub fn rounds(&self) -> Option<u64> {
        let length = |word: &str| word.chars().count() as u64;
        match self {
            Self::Tick { length, .. } => *length,
            Self::Sequence { word, .. } => Some(length(word)),
            Self::Sum(sum) => sum.terms.iter().map(|term| length(&term.word)).max(),
            Self::Process(process) | Self::Pomdp(Pomdp { process, .. }) => process.rounds,
            Self::Model(model) => model.rounds,
            Self::Protocol(protocol) | Self::Biseparable(protocol) => protocol.referee.rounds,
            Self::Game(game) => game.referee.rounds,
            Self::Magic(magic) => Some(magic.rounds),
        }
    }

    /// Whether the two are the same, apart from the names of variables and measurements.
    pub fn same_problem(&self, other: &Self) -> bool {
        self.without_names() == other.without_names()
    }

    fn without_names(&self) -> Self {
        let mut bare = self.clone();
        let (mut unknowns, mut measurements) = (Vec::new(), Vec::new());
        match &mut bare {
            Self::Model(model) => {
                model.state.iter_mut().for_each(|coordinate| coordinate.name.clear());
                unknowns.extend(model.parameters.iter_mut().chain(&mut model.controls));
            }
            Self::Protocol(protocol) | Self::Biseparable(protocol) => {
                measurements.extend(&mut protocol.referee.measurements)
            }
            Self::Game(game) => {
                measurements.extend(&mut game.referee.measurements);
                if let Player::Iid(region) = &mut game.player {
                    unknowns.extend(&mut region.parameters);
                }
            }
            Self::Tick { .. } | Self::Sequence { .. } | Self::Sum(_) | Self::Process(_) | Self::Pomdp(_) => {}
            Self::Magic(_) => {}
        }
        unknowns.into_iter().for_each(|unknown| unknown.name.clear());
        measurements.into_iter().for_each(|measurement| measurement.name.clear());
        bare
    }
}

impl Process {
    /// The size of the automaton's input alphabet.
    pub(crate) fn inputs(&self) -> usize {
        inputs(&self.signals)
    }
}

impl Pomdp {
    /// The size of the automaton's input alphabet.
    pub(crate) fn inputs(&self) -> usize {
        self.signals.iter().map(|signals| inputs(signals)).fold(self.process.inputs(), usize::max)
    }
}

fn inputs(signals: &[Vec<(u32, Number)>]) -> usize {
    signals.iter().flatten().map(|&(y, _)| (y as usize).saturating_add(1)).max().unwrap_or(1)
}
