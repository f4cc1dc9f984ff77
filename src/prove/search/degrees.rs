//! The degrees that suit a model, in the order in which they are tried.

use crate::poly::Poly;
use crate::prove::Options;
use crate::prove::arguments::Argument;
use crate::prove::tuning::{
    CUT_DEGREE, LEAST_STRIDING, MAX_RAISE, MAX_SYMMETRY_LOSS, NEARLY_EXACT, PARAMETER_DEGREES,
    STATE_DEGREES, STRIDE, WEAK_CUT,
};
use crate::rules::{Level, Setting, Structure};
use crate::sos::Form;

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

/// Of how many value functions in a row only one is unknown, in each chain at this level.
pub fn strides(setting: &Setting, options: &Options, level: Level) -> &'static [usize] {
    match can_stride(setting, level) && options.degree.is_none() {
        // From here on the next degree costs so much that a step in between is worth taking.
        true if level.parameters >= CUT_DEGREE => &[STRIDE, 1],
        true => &[STRIDE],
        false => &[1],
    }
}

fn can_stride(setting: &Setting, level: Level) -> bool {
    let gains_one_degree = fixed_state_degree(setting) == Some(1) && growth(setting) == 1;
    let is_long = setting.model.rounds >= Some(level.parameters + LEAST_STRIDING);
    gains_one_degree && is_long && level.parameters > STRIDE
}

/// Whether the true value functions are maxima over controls, or otherwise no polynomials of bounded degree.
pub fn may_have_kinks(setting: &Setting) -> bool {
    !has_constant_values(setting) && fixed_state_degree(setting).is_none()
}

/// Whether a case should be cut into this half and the other before it goes past this argument. It has the share
/// `left` of the interval of the case that it was cut from.
pub fn prefers_cut(setting: &Setting, half: &Setting, last: &Argument, left: f64) -> bool {
    let (Argument::Chain(level, _) | Argument::Backward(_, level)) = last else {
        return false;
    };
    let nearly_exact =
        |rounds: usize| exact_degree(setting, rounds) <= level.parameters + NEARLY_EXACT;
    let is_short = fixed_state_degree(setting).is_some()
        && setting.model.rounds.is_some_and(nearly_exact)
        && level.raise == 0;
    let is_between = matches!(last, Argument::Chain(_, 1)) && can_stride(setting, *level);
    let degree = level.parameters + usize::from(is_between);
    let is_dear = (degree >= CUT_DEGREE + setting.cuts.len() / 3 && !is_short) || level.raise >= 4;
    let is_in_vain = left > WEAK_CUT && matches!(last, Argument::Chain(_, STRIDE));
    is_dear && !is_in_vain && setting.group_order() <= MAX_SYMMETRY_LOSS * half.group_order()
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
