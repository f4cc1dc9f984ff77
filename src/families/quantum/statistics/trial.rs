//! What a certificate says of one run of an experiment that can be passed.

use crate::poly::{Rational, compare, int};
use crate::problem::ProblemError;
use num_traits::{One, Signed, Zero};
use seqbound_verifier::format::Number;
use seqbound_verifier::format::v2::{Game, Player, Pomdp, Process, Sense, Statement, Sum};
use seqbound_verifier::{Figure, Theorem};
use std::collections::BTreeMap;

/// A process whose rounds times its transitions are more than this is not examined.
const MAX_TRANSITIONS: usize = 5_000_000;

/// One run of an experiment, and bounds on its errors.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// The null hypothesis in words, such as "the state is fully separable".
    pub null: String,
    /// At least the chance that a run passes under the null hypothesis.
    pub type_i: Rational,
    /// At least the chance that a run on the target fails, if there is a target.
    pub type_ii: Option<Rational>,
    /// Whether `type_ii` holds only if the target, which was given as an operator, is a state.
    pub assumes_a_state: bool,
}

impl Trial {
    /// That of a theorem whose total is a probability of passing. A theorem for all N is taken at this number of
    /// `rounds`, or else at its worst.
    ///
    /// With `is_probability`, the caller vouches for a total that the statement does not show to be one.
    pub fn of(
        theorem: &Theorem,
        rounds: Option<u64>,
        is_probability: bool,
    ) -> Result<Self, ProblemError> {
        let invalid = |cause: &str| ProblemError::Invalid(cause.into());
        let statement = &theorem.lifted().statement;
        if theorem.sense() == Sense::Min {
            return Err(invalid(
                "the certificate bounds a least cost, and not a greatest probability of passing",
            ));
        }
        let null = match null(statement, rounds.or(statement.rounds())) {
            Ok(null) => null,
            Err(_) if is_probability => {
                "the certificate's problem describes each run, and its total is the probability of passing".into()
            }
            Err(cause) => {
                return Err(invalid(&format!(
                    "the total is not known to be a probability of passing: {cause}. If it is one, give --is-probability"
                )));
            }
        };
        let upper = match rounds {
            Some(rounds) => theorem.upper_at(rounds).map(Some),
            None => theorem.upper_throughout(),
        };
        let upper = (upper.map_err(|error| invalid(&error.to_string()))?)
            .ok_or_else(|| invalid("this bound grows with the number of rounds: give --rounds"))?;
        let type_i = theorem.figure(Figure::TypeI).unwrap_or(&upper);
        if type_i.is_negative() {
            return Err(invalid(
                "the total is at most a negative number, so it is no probability",
            ));
        }
        let figures = [
            Figure::TypeIi,
            Figure::TypeIiUpper,
            Figure::TypeIiIfPositive,
        ];
        let at_most_one = |x: &Rational| {
            if compare(x, &int(1)).is_gt() {
                int(1)
            } else {
                x.clone()
            }
        };
        Ok(Self {
            null,
            type_i: at_most_one(type_i),
            type_ii: (figures.iter().find_map(|&figure| theorem.figure(figure))).map(at_most_one),
            assumes_a_state: theorem.figure(Figure::TypeIiIfPositive).is_some(),
        })
    }
}

/// The null hypothesis of a statement whose total is a probability of passing, or else why it may not be.
fn null(statement: &Statement, rounds: Option<u64>) -> Result<String, &'static str> {
    let automaton = |states: &u32, quantum: &bool| match quantum {
        true => format!("the device is a quantum automaton with {states} levels"),
        false => format!("the device is a classical automaton with {states} states"),
    };
    match statement {
        Statement::Protocol(_) => Ok("the state is fully separable".into()),
        Statement::Biseparable(_) => Ok(
            "the state is biseparable, a mixture of states that are each a product across some bipartition".into(),
        ),
        Statement::Magic(_) => Ok("each qubit is in a mixture of stabiliser states, unentangled with the others".into()),
        Statement::Game(game) => (game.scores.iter().all(|score| is_chance(&score.0)))
            .then(|| player(game))
            .ok_or("a score lies outside 0 to 1"),
        Statement::Tick { states, quantum, .. } | Statement::Sequence { states, quantum, .. } => {
            Ok(automaton(states, quantum))
        }
        Statement::Sum(sum) => (weights_are_chances(sum).then(|| automaton(&sum.states, &sum.quantum)))
            .ok_or("a weight is negative, or the greatest weights of the different inputs sum to more than 1"),
        Statement::Process(process) | Statement::Pomdp(Pomdp { process, .. }) => (rounds.is_some_and(|rounds| earns_a_chance(process, rounds)))
            .then(|| automaton(&process.states, &process.quantum))
            .ok_or("the rewards of a run were not shown to sum to between 0 and 1"),
        _ => Err("its statement does not say what it means"),
    }
}

fn is_chance(x: &Rational) -> bool {
    !x.is_negative() && x.numer() <= x.denom()
}

fn player(game: &Game) -> String {
    let ppt = game
        .ppt
        .map_or("", |_| " with a positive partial transpose");
    match game.player {
        Player::Adaptive => {
            format!("the player prepares any state{ppt} in each round, unentangled between rounds")
        }
        Player::AdaptiveAmong(_) => {
            "the player prepares one of the game's states in each round".into()
        }
        Player::IidMixture(_) => {
            "throughout a run, the player prepares one mixture of the game's states".into()
        }
        Player::Iid(_) => {
            format!("throughout a run, the player prepares one state{ppt} of the game's region")
        }
    }
}

/// Whether a run can draw its inputs, and then pass each word, with chances whose products are the weights.
fn weights_are_chances(sum: &Sum) -> bool {
    let mut weights = BTreeMap::<_, BTreeMap<_, Rational>>::new();
    for term in &sum.terms {
        let words = weights
            .entry((&term.inputs, term.word.chars().count()))
            .or_default();
        *words.entry(&term.word).or_default() += &term.weight.0;
    }
    let greatest = weights
        .values()
        .filter_map(|words| words.values().max_by(|a, b| compare(a, b)));
    sum.terms.iter().all(|term| !term.weight.0.is_negative()) && is_chance(&greatest.sum())
}

/// Whether the total of every path through an undiscounted process lies between 0 and 1.
fn earns_a_chance(process: &Process, rounds: u64) -> bool {
    let (size, rounds) = (
        process.start.len(),
        usize::try_from(rounds).unwrap_or(usize::MAX),
    );
    let transitions = rounds.saturating_mul(size * size * process.outputs as usize);
    if !process.discount.0.is_one() || transitions > MAX_TRANSITIONS {
        return false;
    }
    let is_possible = |chance: &Number| !chance.0.is_zero();
    // For each state, the least and the greatest total of a path to it.
    let first = |chance| is_possible(chance).then(|| [int(0), int(0)]);
    let mut totals = Vec::from_iter(process.start.iter().map(first));
    for step in process.steps.iter().cycle().take(rounds) {
        let mut next: Vec<Option<[Rational; 2]>> = vec![None; size];
        let reached = totals
            .iter()
            .enumerate()
            .filter_map(|(t, ends)| Some((t, ends.as_ref()?)));
        for (t, ends) in reached {
            for (answer, chances) in step.transitions[t].iter().enumerate() {
                let payoff = step
                    .payoffs
                    .get(t)
                    .map_or(int(0), |row| row[answer].0.clone());
                for (u, _) in chances
                    .iter()
                    .enumerate()
                    .filter(|(_, chance)| is_possible(chance))
                {
                    let [low, high] = ends.clone().map(|end| end + &payoff + &step.rewards[u].0);
                    next[u] = Some(match next[u].take() {
                        Some([least, most]) => [least.min(low), most.max(high)],
                        None => [low, high],
                    });
                }
            }
        }
        totals = next;
    }
    let mut ends = totals.iter().zip(&process.last);
    ends.all(|(ends, last)| ends.iter().flatten().all(|end| is_chance(&(end + &last.0))))
}
