//! The degrees that suit a model, in the order in which they are tried.

use crate::poly::Poly;
use crate::prove::context::Context;
use crate::prove::options::Options;
use crate::rules::{Level, Setting, Structure};
use crate::sos::Form;

/// The degrees of value functions in a model with controls or nonlinear dynamics. Past 4, odd degrees
/// seldom gain anything.
const STATE_DEGREES: [usize; 9] = [1, 2, 3, 4, 6, 8, 10, 12, 16];
/// The first and the last degree in the parameters, where the degree in the state need not rise.
const PARAMETER_DEGREES: (usize, usize) = (2, 14);
/// The most that the degree of the sums of squares is raised. Monomials are too ill-conditioned beyond.
const MAX_RAISE: usize = 10;
/// From this degree on, or this raise of the squares, a cut is cheaper and better conditioned than another degree.
pub const CUT_DEGREE: usize = 4;
/// Cuts gain ever less, so a case is given one more degree for so many of them.
const CUTS_A_DEGREE: usize = 3;
/// A cut waits if so few more degrees would leave no value function unknown.
const NEARLY_EXACT: usize = 2;
/// A cut waits if it divides the order of the group by more than this. The work grows with the cube of that factor.
const MAX_SYMMETRY_LOSS: usize = 3;

/// By how much the sums of squares may be raised.
pub fn raises(setting: &Setting) -> impl Iterator<Item = usize> + use<> {
    // Only on a polytope is a witness of odd degree of any use.
    let takes_odd = is_flat(setting) && setting.form != Form::Putinar;
    (0..=MAX_RAISE).step_by(if takes_odd { 1 } else { 2 })
}

fn is_flat(setting: &Setting) -> bool {
    let model = setting.model;
    let is_linear = model.inequalities.iter().all(|g| g.degree() <= 1);
    is_linear && model.equalities.is_empty() && !setting.model.restricts_runs()
}

/// Whether the total is a cubic in parameters between facets. Products of three facets then cost one number
/// each, where the next degree would cost far more.
pub fn is_cubic_on_a_polytope(setting: &Setting) -> bool {
    let is_cubic = |rounds: usize| exact_degree(setting, rounds) + usize::from(rounds > 1) == 3;
    let has_facets =
        is_flat(setting) && !setting.model.has_matrices() && setting.form == Form::Mixed;
    has_facets
        && fixed_state_degree(setting).is_some()
        && setting.model.rounds.is_some_and(is_cubic)
}

/// The degrees of the value functions. There is at least one.
pub fn levels(setting: &Setting, options: &Options) -> Vec<Level> {
    let raised = |level: Level| raises(setting).map(move |raise| Level { raise, ..level });
    if has_constant_values(setting) {
        return raised(level(setting, 0)).collect();
    }
    if let Some(degree) = options.degree {
        return vec![level(setting, degree)];
    }
    if fixed_state_degree(setting).is_none() {
        return STATE_DEGREES.map(|degree| level(setting, degree)).to_vec();
    }
    let (first, last) = PARAMETER_DEGREES;
    // Matrices have so many entries that even the first degree may be too much.
    let first = first - usize::from(setting.model.has_matrices());
    let rounds = setting.model.rounds;
    let last = rounds.map_or(last, |rounds| {
        exact_degree(setting, rounds).clamp(first, last)
    });
    let lower = (first..last).map(|degree| level(setting, degree));
    lower.chain(raised(level(setting, last))).collect()
}

/// What one degree stands for in the state and in the parameters.
pub fn level(setting: &Setting, degree: usize) -> Level {
    let has_parameters = !setting.active_parameters().is_empty();
    let (state, parameters) = match fixed_state_degree(setting) {
        _ if has_constant_values(setting) => (0, 0),
        Some(state) => (state, degree),
        None if setting.structure == Structure::Bilinear && has_parameters => (degree, degree + 1),
        None => (degree, degree),
    };
    Level {
        state,
        parameters,
        raise: 0,
        exact_tail: true,
    }
}

/// Whether the true value functions are linear in the state, and gain one degree in the parameters in each round.
pub fn gains_one_a_round(setting: &Setting) -> bool {
    fixed_state_degree(setting) == Some(1) && growth(setting) == 1
}

/// Whether the true value functions are maxima over controls, or otherwise no polynomials of bounded degree.
pub fn may_have_kinks(setting: &Setting) -> bool {
    !has_constant_values(setting) && fixed_state_degree(setting).is_none()
}

/// Whether what follows this level costs more than cutting the case. The level counts as `extra` degrees higher.
pub fn is_next_costly(setting: &Setting, level: Level, extra: usize) -> bool {
    let nearly_exact =
        |rounds: usize| exact_degree(setting, rounds) <= level.parameters + NEARLY_EXACT;
    let is_short = fixed_state_degree(setting).is_some()
        && setting.model.rounds.is_some_and(nearly_exact)
        && level.raise == 0;
    let is_high = level.parameters + extra >= CUT_DEGREE + setting.cuts.len() / CUTS_A_DEGREE;
    (is_high && !is_short) || level.raise >= CUT_DEGREE
}

/// Whether the halves of a case at this cut keep enough of its symmetries.
pub fn keeps_symmetry(context: &Context, setting: &Setting, cut: &Poly) -> bool {
    let half = context.setting([&setting.cuts[..], std::slice::from_ref(cut)].concat());
    setting.group_order() <= MAX_SYMMETRY_LOSS * half.group_order()
}

/// A level, as the user is told it.
pub fn describe(level: Level) -> String {
    let degree = level.state.max(level.parameters);
    format!("degree {degree}{}", describe_raise(level.raise))
}

/// What is added to such a description if the squares are raised.
pub fn describe_raise(raise: usize) -> String {
    match raise {
        0 => String::new(),
        _ => format!(", squares raised by {raise}"),
    }
}

/// Whether nothing is carried from one round to the next.
fn has_constant_values(setting: &Setting) -> bool {
    let model = setting.model;
    model.rounds == Some(1) || (model.state.is_empty() && setting.active_parameters().is_empty())
}

/// The degree in the state of the true value functions, if they are polynomials of bounded degree.
fn fixed_state_degree(setting: &Setting) -> Option<usize> {
    let model = setting.model;
    let degree = |p: &Poly| p.degree_in(|v| model.state_indices().contains(&v));
    let controlled = |p: &Poly| p.degree_in(|v| model.control_indices().contains(&v)) > 0;
    let passive = model.dynamics().all(|f| degree(f) <= 1 && !controlled(f))
        && !model.rewards().any(controlled);
    (passive && !setting.model.restricts_runs())
        .then(|| model.rewards().map(degree).max().unwrap_or(0))
}

/// The degree of the dynamics in the parameters.
fn growth(setting: &Setting) -> usize {
    let model = setting.model;
    let degree = |p: &Poly| p.degree_in(|v| model.parameter_indices().contains(&v));
    model.dynamics().map(degree).max().unwrap_or(0)
}

/// A degree in the parameters at which every value function of such a model can be written down.
fn exact_degree(setting: &Setting, rounds: usize) -> usize {
    let model = setting.model;
    let degree = |p: &Poly| p.degree_in(|v| model.parameter_indices().contains(&v));
    let in_state = fixed_state_degree(setting).unwrap_or(1).max(1);
    model
        .rewards()
        .map(|r| {
            if setting.structure == Structure::General {
                r.degree()
            } else {
                degree(r)
            }
        })
        .max()
        .unwrap_or(0)
        + growth(setting) * in_state * rounds.saturating_sub(2)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Problem;
    use crate::poly::ratio;

    #[test]
    fn a_clocks_suggested_cuts_keep_its_symmetry_and_a_coordinate_does_not() {
        let (problem, options) = (Problem::tick(4, Some(12)).unwrap(), Options::default());
        let context = Context::new(&problem, &options, Default::default(), &|_| {});
        let whole = context.setting(Vec::new());
        let keeps =
            |cut: &Poly| keeps_symmetry(&context, &whole, &(cut - Poly::constant(ratio(1, 2))));
        assert!(!problem.hints.cuts.is_empty() && problem.hints.cuts.iter().all(keeps));
        assert!(!keeps(&Poly::variable(1)));
    }
}
