//! The order in which relaxations are tried.

use super::{Method, Options};
use crate::poly::Poly;
use crate::relax::{Form, Level, Setting, Structure};

/// The degree of the value functions on each rung, for a model with controls or nonlinear dynamics.
const STATE_DEGREES: [usize; 9] = [1, 2, 3, 4, 6, 8, 10, 12, 16];
/// The first and last degree in the parameters, where the state's degree need not rise.
const PARAMETER_DEGREES: (usize, usize) = (2, 14);
/// The most that the degree of the sums of squares is raised.
const MAX_RAISE: usize = 10;
/// From this degree on, a cut is cheaper and better conditioned than another degree.
const CUT_DEGREE: usize = 4;
/// Unless so few more degrees would leave no value function unknown.
const NEARLY_EXACT: usize = 2;

/// A relaxation to try.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rung {
    /// Value functions of these degrees.
    Values(Level),
    /// The direct relaxation, raised so much.
    Direct(usize),
}

impl std::fmt::Display for Rung {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match *self {
            Self::Values(Level {
                state,
                parameters,
                raise: 0,
                ..
            }) => write!(f, "degree {}", state.max(parameters)),
            Self::Values(Level {
                state,
                parameters,
                raise,
                ..
            }) => {
                write!(
                    f,
                    "degree {}, squares raised by {}",
                    state.max(parameters),
                    raise
                )
            }
            Self::Direct(0) => write!(f, "direct"),
            Self::Direct(raise) => write!(f, "direct, squares raised by {}", raise),
        }
    }
}

/// The rungs for a model of this many rounds, or for an induction.
pub fn rungs(setting: &Setting, rounds: Option<usize>, options: &Options) -> Vec<Rung> {
    let model = setting.model;
    // Only on a polytope is a witness of odd degree of any use.
    let flat = model.equalities.is_empty() && model.inequalities.iter().all(|g| g.degree() <= 1);
    let raises = (0..=MAX_RAISE).step_by(if flat && options.form != Form::Putinar {
        1
    } else {
        2
    });
    if options.method == Method::Direct && rounds.is_some() {
        return raises.map(Rung::Direct).collect();
    }
    let level = |state: usize, parameters: usize, raise: usize| {
        Rung::Values(Level {
            state,
            parameters,
            raise,
            exact_tail: true,
        })
    };
    let has_parameters = !setting.active_parameters().is_empty();
    if rounds == Some(1) || (model.state.is_empty() && !has_parameters) {
        return raises.map(|raise| level(0, 0, raise)).collect();
    }
    let fixed = fixed_state_degree(setting);
    let of_degree = |degree: usize, raise: usize| match fixed {
        Some(state) => level(state, degree, raise),
        None if setting.structure == Structure::Bilinear && has_parameters => {
            level(degree, degree + 1, raise)
        }
        None => level(degree, degree, raise),
    };
    if let Some(degree) = options.degree {
        return vec![of_degree(degree, 0)];
    }
    if fixed.is_some() {
        let (first, last) = PARAMETER_DEGREES;
        let last = rounds.map_or(last, |rounds| {
            exact_degree(setting, rounds).clamp(first, last)
        });
        let raised = raises.skip(1).map(|raise| of_degree(last, raise));
        return (first..=last)
            .map(|degree| of_degree(degree, 0))
            .chain(raised)
            .collect();
    }
    let mut rungs: Vec<Rung> = STATE_DEGREES
        .iter()
        .map(|&degree| of_degree(degree, 0))
        .collect();
    if options.method == Method::Auto && rounds.is_some() {
        rungs.insert(CUT_DEGREE, Rung::Direct(0));
    }
    rungs
}

/// Whether a case at this depth should be cut before it climbs past this rung.
pub fn prefers_cut(setting: &Setting, rung: Rung, depth: usize, rounds: Option<usize>) -> bool {
    let Rung::Values(level) = rung else {
        return false;
    };
    let nearly_exact =
        |rounds: usize| exact_degree(setting, rounds) <= level.parameters + NEARLY_EXACT;
    let short = fixed_state_degree(setting).is_some()
        && rounds.is_some_and(nearly_exact)
        && level.raise == 0;
    (level.parameters >= CUT_DEGREE + depth / 3 && !short) || level.raise >= 4
}

/// The degree in the state of the true value functions, if they are polynomials of bounded degree.
fn fixed_state_degree(setting: &Setting) -> Option<usize> {
    let model = setting.model;
    let degree = |p: &Poly| p.degree_in(|v| model.state_indices().contains(&v));
    let controlled = |p: &Poly| p.degree_in(|v| model.control_indices().contains(&v)) > 0;
    let rewards = || {
        model
            .phases
            .iter()
            .map(|phase| &phase.reward)
            .chain([&model.last])
    };
    let mut dynamics = model.phases.iter().flat_map(|phase| &phase.next);
    let passive = dynamics.all(|f| degree(f) <= 1 && !controlled(f)) && !rewards().any(controlled);
    passive.then(|| rewards().map(degree).max().unwrap_or(0))
}

/// A degree in the parameters at which every value function of such a model can be written down.
fn exact_degree(setting: &Setting, rounds: usize) -> usize {
    let model = setting.model;
    let degree = |p: &Poly| p.degree_in(|v| model.parameter_indices().contains(&v));
    let growth = model
        .phases
        .iter()
        .flat_map(|phase| &phase.next)
        .map(degree)
        .max()
        .unwrap_or(0);
    let rewards = model
        .phases
        .iter()
        .map(|phase| &phase.reward)
        .chain([&model.last]);
    let in_state = fixed_state_degree(setting).unwrap_or(1).max(1);
    rewards
        .map(|r| {
            if setting.structure == Structure::General {
                r.degree()
            } else {
                degree(r)
            }
        })
        .max()
        .unwrap_or(0)
        + growth * in_state * rounds.saturating_sub(2)
}
