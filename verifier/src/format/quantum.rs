//! Statements about quantum measurements.

use super::number::{Number, Polynomial};
use super::variable::Variable;
use serde::{Deserialize, Serialize};

/// A complex number: its real and imaginary parts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Complex(pub Number, pub Number);

/// A complex matrix, by rows.
pub type Matrix = Vec<Vec<Complex>>;

/// A POVM.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Measurement {
    /// For error messages only.
    pub name: String,
    /// One for each outcome.
    pub effects: Vec<Matrix>,
}

/// One of the things that a referee may do in a memory state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Setting {
    /// How likely it is to be chosen.
    pub probability: Number,
    /// The index of the measurement.
    pub measurement: u32,
    /// For each outcome, the distribution of what comes next.
    pub next: Vec<Vec<Number>>,
}

/// For each memory state, the settings that it chooses among.
pub type Step = Vec<Vec<Setting>>;

/// A finite memory that measures one system a round.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Referee {
    /// The dimension of each system.
    pub dimension: u32,
    /// The number of rounds.
    pub rounds: Option<u64>,
    /// The measurements that settings refer to.
    pub measurements: Vec<Measurement>,
    /// The distribution of the first memory state.
    pub start: Vec<Number>,
    /// The distinct kinds of round.
    pub steps: Vec<Step>,
    /// Round k is of kind `steps[schedule[(k - 1) % schedule.len()]]`.
    pub schedule: Vec<u32>,
}

/// An entanglement-detection protocol, whose maximum is its type-I error.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Protocol {
    /// Plays every round but the last.
    pub referee: Referee,
    /// The last round, which leads to "entangled" (0) or "separable" (1).
    pub decision: Step,
    /// The state whose type-II error is computed.
    pub target: Option<Target>,
}

/// A noisy state of as many systems as there are rounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Target {
    /// The state before the noise, up to normalisation.
    pub state: ManyBody,
    /// The probability with which each system is replaced by the maximally mixed state.
    pub noise: Number,
    /// The probability with which all of them are at once.
    pub white_noise: Number,
}

/// A state of many systems in a row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum ManyBody {
    /// `Σ_i |i…i⟩`.
    Ghz,
    /// `|10…0⟩ + … + |0…01⟩`, of qubits.
    W,
    /// `Σ_x (-1)^(x₁x₂ + x₂x₃ + …) |x⟩`, of qubits.
    Cluster,
    /// A pure state with matrices `site[a][i]`, whose ancillas a are traced out.
    Purified(MatrixProduct),
    /// An operator whose entry `|i⟩⟨j|` has the matrix `site[i][j]`. It need not be a state.
    Operator(MatrixProduct),
}

/// The numbers `left·M₁⋯M_N·right`, where `M_k` is one of the matrices of site k.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MatrixProduct {
    /// A row vector.
    pub left: Vec<Complex>,
    /// Site k is `sites[(k - 1) % sites.len()]`.
    pub sites: Vec<Vec<Vec<Matrix>>>,
    /// A column vector.
    pub right: Vec<Complex>,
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
}

/// What a player may do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Player {
    /// Sees the configuration, and prepares any state.
    Adaptive,
    /// Sees the configuration, and prepares one of these density matrices.
    AdaptiveAmong(Vec<Matrix>),
    /// Prepares the same state of a region in every round.
    Iid(Region),
    /// Prepares the same mixture of these density matrices in every round.
    IidMixture(Vec<Matrix>),
}

/// The qubit or qutrit states whose coordinates meet some constraints.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Region {
    /// Further unknowns, numbered after the coordinates.
    pub parameters: Vec<Variable>,
    /// Polynomials that are at least 0.
    pub inequalities: Vec<Polynomial>,
    /// Polynomials that are 0.
    pub equalities: Vec<Polynomial>,
}

/// A test for magic states of a qubit, whose maximum is the sum of its two errors.
///
/// It starts in configuration 0 of T, and says "magic" if it ends in one of the last ⌊T/2⌋.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Magic {
    /// The number of rounds.
    pub rounds: u64,
    /// The margin by which the states to be detected violate a facet of the octahedron.
    pub delta: Number,
    /// Whether that is any of the eight facets, or `x + y + z ≤ 1` alone.
    pub all_facets: bool,
    /// `povms[t][t']` is the effect that takes configuration t to t'.
    pub povms: Vec<Vec<Matrix>>,
}
