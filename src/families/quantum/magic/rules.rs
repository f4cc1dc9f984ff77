//! What a test consists of, its exact type-I error, and the model of the sum of its errors.

use crate::families::quantum::algebra::density::Density;
use crate::families::quantum::algebra::operator::Operator;
use crate::families::quantum::referee::{Measurement, Referee, Setting, certain, matrices};
use crate::poly::{Poly, Rational, int};
use crate::problem::{Family, Hints, Model, Problem, ProblemError, Variable};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};
use seqbound_verifier::format::{self, Number, Statement};

/// The most effects over all rounds, whose exact type-I error takes time as the square of this.
const MAX_SIZE: usize = 1 << 15;
/// The most bits of the type-I error's denominator in a problem that is to be stated within a second.
const MAX_TYPE_I_BITS: usize = 1 << 17;

/// The facets of the stabiliser octahedron beyond which states are to be detected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Facets {
    /// `x + y + z ≤ 1`.
    One,
    /// `±x ± y ± z ≤ 1`.
    All,
}

/// A test that starts in configuration 0 of T, and says "magic" if it ends in one of the last ⌊T/2⌋.
#[derive(Clone, Debug, PartialEq)]
pub struct Magic {
    pub(crate) rounds: usize,
    pub(crate) delta: Rational,
    pub(crate) facets: Facets,
    pub(crate) povms: Vec<Vec<Operator>>,
    /// Says how far its file's measurements were moved.
    pub(crate) warning: Option<String>,
}

impl Magic {
    /// The most configurations.
    pub const MAX_CONFIGURATIONS: usize = 64;

    /// The test in which `povms[t][t']` takes configuration t to t', against the margin `delta`.
    pub fn new(
        rounds: usize,
        delta: Rational,
        facets: Facets,
        povms: Vec<Vec<Operator>>,
    ) -> Result<Self, ProblemError> {
        ProblemError::check_rounds(Some(rounds))?;
        Self::check_configurations(povms.len())?;
        Self::check_delta(&delta)?;
        let size = (rounds * povms.len().pow(2)) as u128;
        ProblemError::check_size("rounds × configurations²", size, MAX_SIZE)?;
        for (t, povm) in povms.iter().enumerate() {
            let defect = match povm.len() == povms.len() && povm.iter().all(|e| e.dimension() == 2)
            {
                true => Operator::povm_defect(povm),
                false => Some("it needs one qubit effect for each configuration".into()),
            };
            if let Some(defect) = defect {
                return Err(ProblemError::Invalid(format!(
                    "the measurement of configuration {t} is not a POVM: {defect}"
                )));
            }
        }
        Ok(Self {
            rounds,
            delta,
            facets,
            povms,
            warning: None,
        })
    }

    /// Refuses fewer than two configurations, or too many.
    pub fn check_configurations(count: usize) -> Result<(), ProblemError> {
        if count < 2 {
            return Err(ProblemError::Invalid(format!(
                "the number of configurations is {count}: a test needs at least 2, one for each answer"
            )));
        }
        let limit = Self::MAX_CONFIGURATIONS;
        ProblemError::check_size("the number of configurations", count as u128, limit)
    }

    /// Refuses a margin outside `(0, √3 − 1]`.
    pub fn check_delta(delta: &Rational) -> Result<(), ProblemError> {
        if delta.is_positive() && (delta + int(1)).pow(2) <= int(3) {
            return Ok(());
        }
        Err(ProblemError::Invalid(format!(
            "the margin delta is {delta}: it must be above 0 and at most √3 − 1 = 0.73205…, \
             the most by which a state violates a facet"
        )))
    }

    /// `povms[t][t']`.
    pub fn povms(&self) -> &[Vec<Operator>] {
        &self.povms
    }

    /// The type-I error: how often an adaptive player with stabiliser states can pass for magic.
    pub fn type_i(&self) -> Rational {
        let (weights, unit) = self.weights();
        let mut values: Vec<_> = self.verdicts().iter().map(Rational::to_integer).collect();
        for _ in 0..self.rounds {
            let score = |weights: &Vec<BigInt>| -> BigInt {
                weights
                    .iter()
                    .zip(&values)
                    .map(|(weight, value)| weight * value)
                    .sum()
            };
            let best = |given: &[Vec<BigInt>; 6]| given.iter().map(score).max();
            values = weights.iter().filter_map(best).collect();
        }
        Rational::new(values.swap_remove(0), unit.pow(self.rounds as u32))
    }

    /// For each configuration and stabiliser state, the chance of each next configuration. They are whole
    /// numbers over the one denominator that follows, so that no round pays for common divisors.
    fn weights(&self) -> (Vec<[Vec<BigInt>; 6]>, BigInt) {
        let chances = |povm: &Vec<Operator>| {
            let given = |state: Operator| povm.iter().map(|e| e.expectation(&state)).collect();
            Operator::stabiliser_states().map(given)
        };
        let chances: Vec<[Vec<Rational>; 6]> = self.povms.iter().map(chances).collect();
        let all = chances.iter().flatten().flatten();
        // Taking the remainder first keeps the common divisor quick when the unit is long.
        let unit = all.fold(BigInt::one(), |unit, p| {
            p.denom() / (&unit % p.denom()).gcd(p.denom()) * unit
        });
        let whole = |chances: Vec<Rational>| {
            chances
                .iter()
                .map(|p| &unit / p.denom() * p.numer())
                .collect()
        };
        (
            chances.into_iter().map(|given| given.map(whole)).collect(),
            unit,
        )
    }

    /// For each configuration, 1 if it says "magic" and else 0.
    fn verdicts(&self) -> Vec<Rational> {
        let size = self.povms.len();
        (0..size)
            .map(|t| int((t >= size.div_ceil(2)).into()))
            .collect()
    }

    fn referee(&self) -> Referee {
        let size = self.povms.len();
        let memory: Vec<_> = (0..size).map(|t| format!("s{t}")).collect();
        let measurement = |(name, effects): (&String, &Vec<Operator>)| Measurement {
            name: name.clone(),
            effects: effects.clone(),
        };
        let setting = |measurement| Setting {
            probability: int(1),
            measurement,
            next: (0..size).map(|t| certain(t, size)).collect(),
        };
        Referee {
            dimension: 2,
            rounds: Some(self.rounds),
            measurements: memory.iter().zip(&self.povms).map(measurement).collect(),
            memory,
            start: certain(0, size),
            steps: vec![(0..size).map(|t| vec![setting(t)]).collect()],
            schedule: vec![0],
            warnings: Vec::new(),
        }
    }
}

/// The type-I error plus the greatest chance that copies of a state beyond the margin fail.
impl Family for Magic {
    /// The parameters are the Bloch vector and then, for all facets, three signs.
    fn state(&self) -> Result<Problem, ProblemError> {
        let state = Density::mixed(2, 0);
        let mut unknowns = Model {
            parameters: state.unknowns.clone(),
            inequalities: state.inequalities.clone(),
            ..Model::default()
        };
        let mut excess = Poly::constant(-&self.delta - int(1));
        for (axis, mut coordinate) in state.variables().enumerate() {
            if self.facets == Facets::All {
                coordinate = coordinate * Poly::variable(3 + axis);
                let mut sign = Variable::within(format!("a{}", axis + 1), int(-1), int(1));
                sign.values = Some(vec![int(-1), int(1)]);
                unknowns.parameters.push(sign);
            }
            excess += &coordinate;
        }
        unknowns.inequalities.push(excess);
        let failures: Vec<_> = self.verdicts().iter().map(|magic| int(1) - magic).collect();
        let referee = self.referee();
        let mut model = referee.drive(unknowns, &[state], &referee.steps[0], &failures)?;
        model.last += &Poly::constant(self.type_i());
        let statement = Statement::Magic(format::Magic {
            rounds: self.rounds as u64,
            delta: Number(self.delta.clone()),
            all_facets: self.facets == Facets::All,
            povms: self.povms.iter().map(|povm| matrices(povm)).collect(),
        });
        Ok(Problem {
            warnings: self.warning.iter().cloned().collect(),
            ..Problem::new(statement, model, Hints::default())
        })
    }

    /// The type-I error is part of the reward, and can take long to work out.
    fn check_size(&self) -> Result<(), ProblemError> {
        let bits = self.rounds as u128 * u128::from(self.weights().1.bits());
        let what = "rounds × the bits of the effects' common denominator";
        ProblemError::check_size(what, bits, MAX_TYPE_I_BITS)
    }
}
