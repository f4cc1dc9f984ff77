//! The strategy of a quantum automaton, as Kraus operators.

use super::algebra::operator::Operator;
use crate::families::automata::quantum;
use crate::poly::Rational;
use seqbound_verifier::Theorem;
use seqbound_verifier::format::v2::{Pomdp, Process, Statement, Sum};

/// The operator `√weight·matrix`. On its input, an automaton emits its output and takes ρ to the sum of `KρK†`
/// over all such operators K.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Kraus {
    /// The number of the input: for words in sorted order, and for a process as its statement has it.
    pub input: usize,
    /// The number of the output.
    pub output: usize,
    /// It is positive.
    pub weight: Rational,
    /// No entry has a modulus above 1.
    pub matrix: Operator,
}

impl Kraus {
    /// The exact instruments of a theorem's strategy, with each map's heaviest operator first. There are none
    /// unless it is about a quantum automaton that the prover could state, and has a strategy.
    pub fn of(theorem: &Theorem) -> Option<Vec<Self>> {
        let statement = &theorem.lifted().statement;
        let (Statement::Tick { quantum: true, .. }
        | Statement::Sequence { quantum: true, .. }
        | Statement::Sum(Sum { quantum: true, .. })
        | Statement::Process(Process { quantum: true, .. })
        | Statement::Pomdp(Pomdp {
            process: Process { quantum: true, .. },
            ..
        })) = statement
        else {
            return None;
        };
        let family = quantum::family(statement.clone(), Default::default()).ok()?;
        let unknown = family.automaton().ok()?.into_instruments()?;
        let for_all = theorem.attained().map(|attained| &attained.parameters);
        let parameters = for_all.or(theorem.strategy().map(|run| &run.parameters))?;
        let point = Vec::from_iter(parameters.iter().map(|x| x.0.clone()));
        let (d, mut all) = (unknown.levels, Vec::new());
        for (input, maps) in unknown.choi.iter().enumerate() {
            for (output, choi) in maps.iter().enumerate() {
                all.extend(
                    choi.terms_at(&point)?
                        .into_iter()
                        .map(|(weight, vector)| Self {
                            input,
                            output,
                            weight,
                            matrix: Operator::from_fn(d, |to, from| vector[from * d + to].clone()),
                        }),
                );
            }
        }
        Some(all)
    }
}
