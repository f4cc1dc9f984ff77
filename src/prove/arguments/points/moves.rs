//! The moves of a model whose choices are all finite, in exact arithmetic.

use crate::poly::{Poly, Rational, bits, int, square_root};
use crate::problem::finite::{Finite, MAX_FINITE_CASES, assignment_count, assignments};
use crate::problem::{Derived, Operation};
use crate::proof::Tree;
use crate::rules::Setting;
use crate::sos::{Excess, TooLarge};
use num_traits::{Signed, Zero};
use std::ops::Range;

/// The work of exact dynamic programming for a state, verification included.
pub const WORK_OF_A_POINT: f64 = 6e4;
/// The work for each move from a state.
pub const WORK_OF_A_MOVE: f64 = 1e4;
/// The most work of all the states, which makes a certificate of about 8 MB.
pub const MAX_POINTS_WORK: f64 = 3e9;
/// The most bits in a coordinate of a state. Nonlinear dynamics double them in each round.
const MAX_POINT_BITS: f64 = 2048.0;

/// Whether every unknown that is chosen has finitely many values or plays no part, and the parameters have
/// few enough for each assignment to be a case. No inequality is evident to the verifier from a matrix.
pub fn applies(setting: &Setting) -> bool {
    let [parameters, controls] = chosen(setting);
    let unknowns = Vec::from_iter(setting.model.unknowns());
    let is_finite = |v: usize| unknowns[v].values.is_some() || is_idle(setting, v);
    parameters.chain(controls).all(is_finite)
        && !setting.model.has_matrices()
        && assignment_count(&setting.model.finite_parameters()) <= MAX_FINITE_CASES
}

/// The parameters and the controls that a strategy lists: all but the derived quantities.
fn chosen(setting: &Setting) -> [Range<usize>; 2] {
    let model = setting.model;
    let (parameters, controls) = (model.parameter_indices(), model.control_indices());
    [
        0..parameters.end - model.derived_parameters.len(),
        controls.start..controls.end - model.derived_controls(),
    ]
}

/// Whether nothing mentions a variable but its own bounds.
fn is_idle(setting: &Setting, variable: usize) -> bool {
    let model = setting.model;
    let (inequalities, equalities) = setting.model.constraints(&Vec::from_iter(
        setting
            .model
            .conditions
            .iter()
            .chain([&setting.model.ending]),
    ));
    let is_bound = |g: &&Poly| g.degree() == 1 && g.variables().len() == 1;
    let rounds = model
        .phases
        .iter()
        .flat_map(|phase| phase.next.iter().chain([&phase.reward]));
    let constraints = model
        .inequalities
        .iter()
        .filter(|g| !is_bound(g))
        .chain(&model.equalities);
    let mut all = rounds
        .chain(&model.start)
        .chain([&model.last])
        .chain(constraints)
        .chain(&inequalities)
        .chain(&equalities);
    !all.any(|poly| poly.degree_in(|v| v == variable) > 0)
}

/// What a round earns, and the state that it leads to. After round N that has no coordinates.
pub struct Move {
    pub reward: Rational,
    pub state: Vec<Rational>,
}

/// The choices in one case.
pub struct Moves<'a> {
    setting: &'a Setting<'a>,
    /// The one assignment that the case leaves, with its derived quantities, or none.
    parameters: Option<Vec<Rational>>,
    finite_controls: Finite,
    /// Each assignment, with room for the derived quantities.
    controls: Vec<Vec<Rational>>,
}

impl<'a> Moves<'a> {
    pub fn new(setting: &'a Setting<'a>) -> Result<Self, TooLarge> {
        let model = setting.model;
        let middles = Vec::from_iter(
            model
                .unknowns()
                .map(|x| (&x.extent.0 + &x.extent.1) / int(2)),
        );
        let filled = |finite: &Finite, range: Range<usize>| {
            let fill = |assignment: Vec<(usize, &Rational)>| {
                let mut values = middles.clone();
                assignment
                    .into_iter()
                    .for_each(|(v, x)| values[v] = x.clone());
                values[range.clone()].to_vec()
            };
            Vec::from_iter(assignments(finite).map(fill))
        };
        let controls = model.control_indices().zip(&model.controls);
        let finite_controls: Finite = controls
            .filter_map(|(v, x)| Some((v, x.values.clone()?)))
            .collect();
        let count = assignment_count(&finite_controls);
        TooLarge::check(
            "assignments of the controls",
            count,
            MAX_POINTS_WORK / WORK_OF_A_MOVE,
        )?;

        let mut in_case = filled(&model.finite_parameters(), model.parameter_indices());
        in_case.retain(|values| {
            !setting
                .cuts
                .iter()
                .any(|cut| cut.evaluate(values).is_negative())
        });
        let mut parameters = in_case.pop();
        if let Some(values) = &mut parameters
            && !derive(&setting.model.derived_parameters, values)?
        {
            parameters = None;
        }
        Ok(Self {
            setting,
            parameters,
            controls: filled(&finite_controls, model.control_indices()),
            finite_controls,
        })
    }

    /// The number of assignments of the controls.
    pub fn count(&self) -> usize {
        self.controls.len()
    }

    pub fn start(&self) -> Vec<Rational> {
        let at = |parameters: &Vec<Rational>| {
            self.setting
                .model
                .start
                .iter()
                .map(|s| s.evaluate(parameters))
                .collect()
        };
        self.parameters.as_ref().map(at).unwrap_or_default()
    }

    /// As a strategy lists them.
    pub fn chosen_parameters(&self) -> Vec<Rational> {
        self.parameters
            .iter()
            .flatten()
            .take(chosen(self.setting)[0].len())
            .cloned()
            .collect()
    }

    /// The controls of an assignment as a strategy lists them, unless there are none.
    pub fn choices(&self, assignment: usize) -> Option<Vec<Rational>> {
        let count = chosen(self.setting)[1].len();
        (count > 0).then(|| self.controls[assignment][..count].to_vec())
    }

    /// A value for every variable of a round, though not yet the right one for its derived quantities.
    pub fn variables(&self, state: &[Rational], assignment: usize) -> Vec<Rational> {
        let parameters = self.parameters.iter().flatten();
        parameters
            .chain(&self.controls[assignment])
            .chain(state)
            .cloned()
            .collect()
    }

    /// The value of every variable of a round, unless it breaks a constraint.
    pub fn completed(
        &self,
        state: &[Rational],
        assignment: usize,
        round: usize,
    ) -> Result<Option<Vec<Rational>>, TooLarge> {
        let model = self.setting.model;
        let mut at = self.variables(state, assignment);
        let holds = |inequalities: &[Poly], equalities: &[Poly], at: &[Rational]| {
            !inequalities.iter().any(|g| g.evaluate(at).is_negative())
                && equalities.iter().all(|h| h.evaluate(at).is_zero())
        };
        if self.parameters.is_none() || !holds(&model.inequalities, &model.equalities, &at) {
            return Ok(None);
        }
        for own in model.conditions_of(model.phase_index(round), Some(round) == model.rounds) {
            if !(derive(&own.derived, &mut at)? && holds(&own.inequalities, &own.equalities, &at)) {
                return Ok(None);
            }
        }
        Ok(Some(at))
    }

    /// The move of each assignment from a state, unless it is no run.
    pub fn all_from(
        &self,
        state: &[Rational],
        round: usize,
    ) -> Result<Vec<Option<Move>>, TooLarge> {
        let model = self.setting.model;
        self.setting.allowance.budget.check()?;
        let longest = state.iter().map(bits).max();
        TooLarge::check(
            "bits in a coordinate of the state",
            longest.unwrap_or(0) as f64,
            MAX_POINT_BITS,
        )?;
        let reward = model.reward(round);
        let next = model
            .phase(round)
            .next
            .iter()
            .filter(|_| Some(round) != model.rounds);
        let made = |at: Vec<Rational>| Move {
            reward: reward.evaluate(&at),
            state: next.clone().map(|f| f.evaluate(&at)).collect(),
        };
        (0..self.count())
            .map(|assignment| Ok(self.completed(state, assignment, round)?.map(made)))
            .collect()
    }

    /// The tree whose leaves, one for each assignment in turn, are these.
    pub fn tree(&self, leaves: impl Iterator<Item = Tree>) -> Tree {
        let mut trees: Vec<Tree> = leaves.collect();
        for (variable, values) in self.finite_controls.iter().rev() {
            trees = trees
                .chunks(values.len())
                .map(|parts| Tree::Each(*variable, parts.to_vec()))
                .collect();
        }
        trees.swap_remove(0)
    }
}

/// Works out derived quantities in place, and says whether they are all defined.
fn derive(derived: &[Derived], at: &mut [Rational]) -> Result<bool, TooLarge> {
    for Derived {
        variable,
        operation,
    } in derived
    {
        let value = |poly: &Poly| poly.evaluate(at);
        at[*variable] = match operation {
            Operation::Root(p) if value(p).is_negative() => return Ok(false),
            Operation::Quotient(_, q) if value(q).is_zero() => return Ok(false),
            Operation::Root(p) => square_root(&value(p)).ok_or(Excess::Irrational)?,
            Operation::Quotient(p, q) => value(p) / value(q),
            Operation::Maximum(a, b) => value(a).max(value(b)),
            Operation::Minimum(a, b) => value(a).min(value(b)),
            Operation::Absolute(p) => value(p).abs(),
        };
    }
    Ok(true)
}
