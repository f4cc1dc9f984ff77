//! A sequential model, and the parts from which each kind of statement builds its own.

use crate::constraints::{Constraints, Stage};
use crate::error::{Flaw, Result, require, well_formed};
use crate::figure::Figure;
use crate::format::Number;
use crate::limits::{Budget, within};
use crate::poly::Poly;
use crate::text;
use num_traits::Signed;
use std::ops::Range;

/// A sequential model.
#[derive(Default)]
pub(crate) struct Model {
    /// At least 1; none means every number of rounds.
    pub rounds: Option<usize>,
    /// For each variable but α, its name as it is shown.
    pub names: Vec<String>,
    pub variables: Variables,
    /// The parameters and controls that are enumerated, in ascending order, with at least one value each.
    pub finite: Vec<(usize, Vec<Poly>)>,
    /// On parameters and controls, in every round.
    pub common: Constraints,
    /// They hold at every reachable state by the statement's meaning. These are trusted.
    pub facts: Constraints,
    /// The derived parameters.
    pub once: Stage,
    /// The first state, in the parameters.
    pub start: Vec<Poly>,
    /// The kinds of round.
    pub phases: Vec<Phase>,
    /// Indices of phases, repeated cyclically. It is not empty.
    pub schedule: Vec<usize>,
    /// δ, a positive constant.
    pub discount: Poly,
    /// The derived quantities of the last reward.
    pub before_last: Stage,
    /// Earned as well in round N: one polynomial, or one for each kind of round.
    pub last: Vec<Poly>,
    /// The final constraints, whose state is that after round N's move.
    pub after_last: Stage,
    /// What the statement alone determines, beside the maximum.
    pub figures: Vec<(Figure, Poly)>,
}

/// The variables in order. Derived parameters precede the controls, a round's derived quantities follow them, and α
/// comes last.
#[derive(Clone, Debug, Default)]
pub(crate) struct Variables {
    pub parameters: Range<usize>,
    pub controls: Range<usize>,
    /// The derived quantities of round N alone.
    pub ending: Range<usize>,
    pub state: Range<usize>,
}

impl Variables {
    /// With no derived quantities: where the parameters, the controls and the state end.
    pub(super) fn plain(parameters: usize, controls: usize, state: usize) -> Self {
        Self {
            parameters: 0..parameters,
            controls: parameters..controls,
            ending: controls..controls,
            state: controls..state,
        }
    }
}

/// One kind of round.
pub(crate) struct Phase {
    pub stage: Stage,
    /// The next state.
    pub next: Vec<Poly>,
    pub reward: Poly,
}

impl Phase {
    pub(super) fn unconstrained(next: Vec<Poly>, reward: Poly, budget: &Budget) -> Result<Self> {
        budget.keep(next.len().saturating_add(32))?;
        Ok(Self { stage: Stage::default(), next, reward })
    }
}

impl Model {
    /// The variable α.
    pub fn alpha(&self) -> usize {
        self.variables.state.end
    }

    /// The name of each variable up to α, which has another letter if a variable has that one.
    pub fn names_with_alpha(&self) -> Vec<String> {
        let alpha = text::unused_letter("ατσ", |letter| self.names.iter().any(|name| name == letter));
        [self.names.as_slice(), &[alpha]].concat()
    }

    /// Each variable that is enumerated, with its values.
    pub fn enumerated(&self) -> impl Iterator<Item = (usize, &[Poly])> {
        self.finite.iter().map(|(variable, values)| (*variable, values.as_slice()))
    }

    /// The kind of each round in turn, without end.
    pub fn kinds(&self) -> impl Iterator<Item = usize> {
        self.schedule.iter().copied().cycle()
    }

    /// What round N earns as well, if it is of this kind.
    pub fn last(&self, kind: usize) -> &Poly {
        self.last.get(kind).unwrap_or(&self.last[0])
    }

    /// The kind of the rounds at each position of a period.
    pub fn period(&self, positions: usize, budget: &Budget) -> Result<Vec<usize>> {
        require(positions > 0, "an induction needs at least one position")?;
        budget.spend([self.schedule.len().saturating_add(positions)])?;
        let repeats = self.kinds().skip(positions).zip(&self.schedule).all(|(later, kind)| later == *kind);
        require(repeats, "an induction needs a model whose rounds are all of one kind at each position of its period")?;
        Ok(self.kinds().take(positions).collect())
    }

    /// `p∘f`, for the next state f.
    pub fn after(&self, p: &Poly, next: &[Poly], budget: &Budget) -> Result<Poly> {
        p.substitute(|variable| next.get(variable.checked_sub(self.variables.state.start)?), budget)
    }

    /// Checks that each variable with a list of values is given one of them.
    pub fn check_listed_values<'a>(&self, given: impl Fn(usize) -> &'a Poly, budget: &Budget) -> Result<()> {
        'variables: for (variable, values) in &self.finite {
            for value in values {
                if given(*variable).minus(value, budget)?.is_zero() {
                    continue 'variables;
                }
            }
            return Err(Flaw::Infeasible(format!("the list of values of {}", self.names[*variable])).into());
        }
        Ok(())
    }

    /// Gives each of these variables, in place of its list of values, their hull and `Π (x − value) = 0`.
    pub fn stop_enumerating(&mut self, variables: &[u32], budget: &Budget) -> Result<()> {
        require(variables.is_sorted_by(|a, b| a < b), "the unenumerated variables are repeated or out of order")?;
        for &variable in variables {
            budget.spend([self.finite.len(), 8])?;
            let found = self.finite.iter().position(|finite| finite.0 == variable as usize);
            let found = found.ok_or(Flaw::Condition("an unenumerated variable has no list of values"))?;
            let (x, values) = (Poly::variable(variable as usize), self.finite.remove(found).1);
            let (mut least, mut greatest, mut product) = (&values[0], &values[0], Poly::one());
            for value in &values {
                least = if value.minus(least, budget)?.is_negative_constant() { value } else { least };
                greatest = if greatest.minus(value, budget)?.is_negative_constant() { value } else { greatest };
                product = product.times(&x.minus(value, budget)?, budget)?;
            }
            self.common.inequalities.extend([x.minus(least, budget)?, greatest.minus(&x, budget)?]);
            self.common.equalities.push(product);
        }
        Ok(())
    }
}

/// A statement's number of rounds, which must be positive and within the limit.
pub(super) fn rounds(stated: Option<u64>, budget: &Budget) -> Result<Option<usize>> {
    well_formed(stated != Some(0), "the statement has no rounds")?;
    stated.map(|rounds| within("rounds", rounds, budget.limits.rounds)).transpose()
}

pub(super) fn discount(stated: &Number) -> Result<Poly> {
    well_formed(stated.0.is_positive(), "the discount is not positive").map(|()| Poly::constant(&stated.0))
}

/// The kinds of round whose last reward a model needs: that of round N, or with no N every kind.
pub(super) fn final_kinds(rounds: Option<usize>, schedule: &[usize], kinds: usize) -> Range<usize> {
    match rounds.and_then(|rounds| schedule.iter().cycle().nth(rounds.saturating_sub(1))) {
        Some(&kind) => kind..kind.saturating_add(1),
        None => 0..kinds,
    }
}

/// New variables, numbered after those that already have names.
pub(super) fn variables(names: &mut Vec<String>, new: impl Iterator<Item = String>) -> Vec<Poly> {
    let first = names.len();
    names.extend(new);
    (first..names.len()).map(Poly::variable).collect()
}

pub(super) fn one_less_sum(terms: &[Poly], budget: &Budget) -> Result<Poly> {
    Poly::one().minus(&Poly::sum(terms, budget)?, budget)
}

pub(super) fn constants<'a>(numbers: impl IntoIterator<Item = &'a Number>, budget: &Budget) -> Result<Vec<Poly>> {
    numbers.into_iter().map(|number| budget.spend([64]).map(|()| Poly::constant(&number.0))).collect()
}

/// Numbers that must be at least 0 and sum to 1. An error names their owner.
pub(super) fn distribution<'a>(
    chances: impl IntoIterator<Item = &'a Number>,
    owner: &str,
    budget: &Budget,
) -> Result<Vec<Poly>> {
    let chances = constants(chances, budget)?;
    let valid = one_less_sum(&chances, budget)?.is_zero() && !chances.iter().any(Poly::is_negative_constant);
    well_formed(valid, &format!("{owner} has probabilities that are negative or do not sum to 1"))?;
    Ok(chances)
}
