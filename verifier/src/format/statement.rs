//! What a certificate is about.

use super::number::{Number, Polynomial};
use super::quantum::{Game, Magic, Protocol};
use super::variable::Variable;
use serde::{Deserialize, Serialize};

/// A problem, at the level at which a person states it. No `rounds` or `length` means all of them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Statement {
    /// The greatest probability that an automaton emits `0…01`.
    Tick {
        /// The automaton's number of states.
        states: u32,
        /// The length of the word.
        length: Option<u64>,
    },
    /// The greatest probability that an automaton emits a word.
    Sequence {
        /// The automaton's number of states.
        states: u32,
        /// One output symbol a character.
        word: String,
        /// One input symbol a character, as long as the word.
        inputs: Option<String>,
    },
    /// The greatest expected reward of an automaton coupled to a known process.
    Coupled(Coupled),
    /// The greatest total reward of a polynomial model.
    Model(Model),
    /// The greatest probability that a protocol calls a separable state entangled.
    Protocol(Protocol),
    /// The greatest expected score in a preparation game.
    Game(Game),
    /// The greatest sum of the two errors of a test for magic states.
    Magic(Magic),
}

/// An unknown automaton that reads a known process's signal and answers it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Coupled {
    /// The automaton's number of states.
    pub states: u32,
    /// The number of answers that it gives.
    pub rounds: Option<u64>,
    /// The size of its output alphabet.
    pub outputs: u32,
    /// For each state of the process, the input that it feeds to the automaton.
    pub signals: Vec<u32>,
    /// The distribution of the process's first state.
    pub start: Vec<Number>,
    /// Round k uses `steps[(k - 1) % steps.len()]`.
    pub steps: Vec<ProcessStep>,
    /// Earned as well for the state that the process is in after the last round.
    pub last: Vec<Number>,
}

/// One round of a known process.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProcessStep {
    /// `transitions[t][b][t']`: the probability of state t' after answer b in state t.
    pub transitions: Vec<Vec<Vec<Number>>>,
    /// Earned for the state that the process enters.
    pub rewards: Vec<Number>,
}

/// A sequential model. Its variables are numbered: parameters, then controls, then state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Model {
    /// The number of rounds.
    pub rounds: Option<u64>,
    /// Unknown, and the same in every round.
    pub parameters: Vec<Variable>,
    /// Chosen afresh in each round.
    pub controls: Vec<Variable>,
    /// The coordinates of the state.
    pub state: Vec<StateVariable>,
    /// Polynomials in parameters and controls that are at least 0.
    pub inequalities: Vec<Polynomial>,
    /// Polynomials in parameters and controls that are 0.
    pub equalities: Vec<Polynomial>,
    /// The distinct kinds of round.
    pub phases: Vec<Phase>,
    /// Round k is of kind `phases[schedule[(k - 1) % schedule.len()]]`.
    pub schedule: Vec<u32>,
    /// Earned as well in the last round, from that round's state and controls.
    pub last: Polynomial,
}

/// A coordinate of the state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StateVariable {
    /// For display only.
    pub name: String,
    /// Its value in round 1, a polynomial in the parameters.
    pub start: Polynomial,
}

/// One kind of round.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Phase {
    /// The next state, a polynomial for each coordinate.
    pub next: Vec<Polynomial>,
    /// The reward of the round.
    pub reward: Polynomial,
}
