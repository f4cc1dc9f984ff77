//! Protocols, games and tests for magic states, with their tables in full.

use super::names::labels;
use super::writer::{Section, Writer, counted, rounds, table};
use crate::format::v2::{Constraints, Domain, Game, Magic, Player, Protocol, Referee, Region, Variable};
use crate::format::{Complex, ManyBody, Matrix, MatrixProduct, Setting, Step, Target};
use crate::text::{self, list};
use num_traits::{One, Zero};

/// What an adaptive player cannot do.
const UNENTANGLED: &str = "unentangled between rounds";

/// What a biseparable state is.
pub(super) const BISEPARABLE: &str = " (any mixture of states that are each a product across some bipartition)";

/// What a referee is part of.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Its last round is the decision, and no step.
    Protocol,
    /// Its memory states are called configurations.
    Game,
}

/// "qubit", "qutrit" or "4-level system".
fn system(dimension: u32) -> String {
    match dimension {
        2 => "qubit".into(),
        3 => "qutrit".into(),
        _ => format!("{dimension}-level system"),
    }
}

impl Writer<'_> {
    /// `null` is the adjective for the states that should not pass, and `gloss` any explanation of it.
    pub(super) fn protocol(&self, protocol: &Protocol, null: &str, gloss: &str) -> String {
        let (referee, system) = (&protocol.referee, system(protocol.referee.dimension));
        let systems = referee.rounds.map_or(format!("N {system}s"), |n| counted(n, &system));
        let mut sections = self.referee(referee, Role::Protocol);
        let (memory, verdicts) = (self.memory(referee, ""), ["entangled".into(), "separable".into()]);
        let decision = self.step("memory", &memory, &self.measurements(referee), &protocol.decision, &verdicts);
        sections.push((self.either("the last round", "decision").into(), decision));
        sections.push(("target".into(), Vec::from_iter(protocol.target.as_ref().map(|target| self.target(target)))));
        format!(
            "the type-I error, the probability that a {null} state of {systems}{gloss} is called entangled, of {}{}",
            self.either("this protocol.", "the protocol with "),
            self.sections(&sections)
        )
    }

    pub(super) fn game(&self, game: &Game) -> String {
        let (referee, mut sections) = (&game.referee, Vec::new());
        let ppt = game.ppt.map_or(String::new(), |(first, second)| {
            format!(" with a positive partial transpose across parts of dimensions {first} and {second}")
        });
        let mut listed = |states: &[Matrix]| {
            if !self.laid_out {
                return self.matrices(states);
            }
            sections.push(("the player's states".into(), states.iter().map(|rows| self.matrix(rows)).collect()));
            "the states below".into()
        };
        let player = match &game.player {
            Player::Adaptive => format!("sees the configuration and prepares any state{ppt}, {UNENTANGLED}"),
            Player::AdaptiveAmong(states) => {
                format!("sees the configuration and prepares one of {}, {UNENTANGLED}", listed(states))
            }
            Player::IidMixture(states) => format!("always prepares the same mixture of {}", listed(states)),
            Player::Iid(region) => {
                let coordinates =
                    if referee.dimension == 2 { "Bloch vector (x, y, z)" } else { "entries p, re and im" };
                let region = self.region(region, referee.dimension);
                let with = if self.laid_out { String::new() } else { format!(", with {}", self.sections(&region)) };
                sections.extend(region.into_iter().filter(|_| self.laid_out));
                format!("always prepares the same state{ppt}, of {coordinates}{with}")
            }
        };
        sections.extend(self.referee(referee, Role::Game));
        let memory = self.memory(referee, "configuration ");
        let scores =
            memory.iter().zip(&game.scores).map(|(end, score)| format!("ending in {end}: {}", self.number(score)));
        sections
            .push(("scores".into(), if self.laid_out { scores.collect() } else { vec![self.numbers(&game.scores)] }));
        format!(
            "the expected score over {} of a player who {player}, in {} {} preparation game{}{}",
            rounds(referee.rounds),
            self.either("this", "the"),
            system(referee.dimension),
            self.either(".", " with "),
            self.sections(&sections)
        )
    }

    fn region(&self, region: &Region, dimension: u32) -> Vec<Section> {
        let coordinates = (dimension as usize).saturating_pow(2).saturating_sub(1);
        // The one line lists the coordinates too.
        let (listed, left_out) = if self.laid_out { (0, coordinates) } else { (coordinates, 0) };
        let free = vec![Variable { name: String::new(), domain: Domain::Free }; listed];
        let (inequalities, equalities) = (region.inequalities.clone(), region.equalities.clone());
        let constraints = Constraints { inequalities, equalities, semidefinite: Vec::new() };
        vec![
            (
                "parameters".into(),
                self.domains(&[free, region.parameters.clone()].concat(), &self.variables[left_out..]),
            ),
            ("constraints".into(), self.constraints(&constraints, self.variables)),
        ]
    }

    pub(super) fn magic(&self, magic: &Magic) -> String {
        let povms = if self.laid_out {
            let povm = |(t, effects): (_, &Vec<Matrix>)| {
                let effect = |(next, rows)| format!("to {next}: {}", self.matrix(rows));
                (format!("from configuration {t}"), effects.iter().enumerate().map(effect).collect())
            };
            format!("these effects.{}", self.sections(&Vec::from_iter(magic.povms.iter().enumerate().map(povm))))
        } else {
            format!("effect t' of POVM t among {}", list(magic.povms.iter().map(|povm| self.matrices(povm))))
        };
        format!(
            "e_I + e_II, the errors over {} against an adaptive player with single-qubit stabiliser states, \
             {UNENTANGLED}, and against copies of a qubit state with {} >= 1 + {}, of the magic-state test that starts \
             in configuration 0, says magic if it ends in {} or above, and goes from t to t' by {povms}",
            rounds(Some(magic.rounds)),
            if magic.all_facets { "|x| + |y| + |z|" } else { "x + y + z" },
            self.number(&magic.delta),
            magic.povms.len().div_ceil(2),
        )
    }

    /// The one line shows a measurement by its number.
    fn measurements(&self, referee: &Referee) -> Vec<String> {
        let names = referee.measurements.iter().filter(|_| self.laid_out).map(|povm| povm.name.clone());
        let is_taken = |letter: &str| {
            let mut numbers = self.variables.iter().filter_map(|name| name.strip_prefix(letter)?.parse().ok());
            numbers.any(|number: usize| number < referee.measurements.len())
        };
        labels(&Vec::from_iter(names), referee.measurements.len(), &text::unused_letter("M", is_taken))
    }

    fn memory(&self, referee: &Referee, prefix: &str) -> Vec<String> {
        labels(&self.names.memory, referee.start.len(), prefix)
    }

    fn referee(&self, referee: &Referee, role: Role) -> Vec<Section> {
        let (column, prefix) =
            if role == Role::Game { ("configuration", "configuration ") } else { ("memory", "memory state ") };
        let (memory, called) = (self.memory(referee, ""), self.measurements(referee));
        let povms = called.iter().zip(&referee.measurements);
        let first = self.memory(referee, self.either(prefix, ""));
        let start = ("start".into(), vec![self.distribution(first.iter().zip(&referee.start))]);
        let steps = referee.steps.iter().map(|step| self.step(column, &memory, &called, step, &memory));
        if !self.laid_out {
            let povms = povms.map(|(name, povm)| format!("{name} = {}", self.matrices(&povm.effects)));
            let order =
                (referee.steps.len() > 1).then(|| format!("taken in the repeating order {}", list(&referee.schedule)));
            return vec![
                ("measurements".into(), vec![list(povms)]),
                start,
                ("steps".into(), steps.flatten().chain(order).collect()),
            ];
        }
        let mut effects = Vec::new();
        for (name, povm) in povms {
            let outcomes = povm.effects.iter().enumerate();
            effects.extend(outcomes.map(|(b, rows)| vec![name.clone(), format!("outcome {b}"), self.matrix(rows)]));
        }
        let turns = self.turns(&referee.schedule, referee.steps.len(), referee.rounds, role == Role::Protocol);
        let steps = turns.into_iter().zip(steps).filter_map(|(turn, step)| Some((turn?, step)));
        [("measurements".into(), table(&effects)), start].into_iter().chain(steps).collect()
    }

    /// A table whose first column has this heading, or one item such as
    /// `{0: 1/2 M0 -> (0, 2) or 1/2 M1 -> (3, 1) | 1: …}`.
    fn step(
        &self,
        column: &str,
        memory: &[String],
        measurements: &[String],
        step: &Step,
        ends: &[String],
    ) -> Vec<String> {
        let mut rows = vec![[column, "probability", "measures", "goes to, by outcome"].map(String::from).to_vec()];
        let mut items = Vec::new();
        for (state, settings) in memory.iter().zip(step) {
            let mut choices = Vec::new();
            for Setting { probability, measurement, next } in settings {
                let (chance, povm) = (self.number(probability), &measurements[*measurement as usize]);
                let next = Vec::from_iter(next.iter().map(|next| self.distribution(ends.iter().zip(next))));
                let weight = if probability.0.is_one() { String::new() } else { format!("{chance} ") };
                choices.push(format!("{weight}{povm} -> ({})", next.join(", ")));
                rows.push(vec![state.clone(), chance, povm.clone(), next.join(" | ")]);
            }
            items.push(format!("{state}: {}", choices.join(" or ")));
        }
        if self.laid_out { table(&rows) } else { vec![format!("{{{}}}", items.join(" | "))] }
    }

    fn vector(&self, entries: &[Complex]) -> String {
        let i = if self.has_variable("i") { "sqrt(-1)" } else { "i" };
        let entry = |Complex(re, im): &Complex| match (re.0.is_zero(), im.0.is_zero()) {
            (_, true) => self.number(re),
            (true, _) => format!("{}*{i}", self.number(im)),
            _ => format!("{}+{}*{i}", self.number(re), self.number(im)).replace("+-", "-"),
        };
        format!("[{}]", list(entries.iter().map(entry)))
    }

    fn matrix(&self, rows: &Matrix) -> String {
        format!("[{}]", list(rows.iter().map(|row| self.vector(row))))
    }

    fn matrices(&self, matrices: &[Matrix]) -> String {
        format!("({})", list(matrices.iter().map(|rows| self.matrix(rows))))
    }

    fn target(&self, target: &Target) -> String {
        let chain = |MatrixProduct { left, sites, right }: &MatrixProduct| {
            let site = |site: &Vec<Vec<Matrix>>| format!("({})", list(site.iter().map(|group| self.matrices(group))));
            let sites = list(sites.iter().map(site));
            format!("left {}, repeating sites {sites} and right {}", self.vector(left), self.vector(right))
        };
        let mut words = match &target.state {
            ManyBody::Ghz => "the GHZ state".into(),
            ManyBody::W => "the W state".into(),
            ManyBody::Cluster => "the linear cluster state".into(),
            ManyBody::Purified(state) => {
                format!("the normalised matrix product state, its ancillas traced out, with {}", chain(state))
            }
            ManyBody::Operator(operator) => format!(
                "the matrix product operator, scaled to trace 1 and NOT checked to be positive, with {}",
                chain(operator)
            ),
        };
        for (noise, what) in [(&target.noise, "each system"), (&target.white_noise, "the whole")] {
            if !noise.0.is_zero() {
                words.push_str(&format!(", with {what} depolarised with probability {}", self.number(noise)));
            }
        }
        words
    }
}
