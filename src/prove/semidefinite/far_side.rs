//! A cut that gives a parameter the bound that it lacks.
//!
//! Without one, the dual solution can send a vanishing mass ever further out, and no degree need help. Beyond the
//! cut the total is usually far below the strategy's, which a low degree shows.

use crate::poly::{Monomial, Poly, Rational, int, magnitude};
use crate::prove::interface::Target;
use crate::rules::Setting;
use num_traits::Signed;

/// How often the far side of a cut is cut again, each time further out.
const MAX_FAR_CUTS: usize = 3;

/// A cut at the strategy's total lies beyond it by at most about this share.
const LEVEL_SHARE: i64 = 64;

/// A parameter that is the whole of the last reward, as a duration that is paid for is, if no inequality bounds it on
/// the side where that reward falls. It comes with the reward's slope.
fn paid_for(setting: &Setting) -> Option<(usize, Rational)> {
    let (model, last) = (setting.model, &setting.model.last);
    let [v] = Vec::from_iter(last.variables())[..] else {
        return None;
    };
    let slope = last.coefficient(&Monomial::of([v]));
    let is_chosen = v < model.parameters.len() - model.derived_parameters.len();
    let is_free = is_chosen && last.degree() == 1 && model.parameters[v].values.is_none();
    let sign = if slope.is_negative() { 1 } else { -1 };
    (is_free && model.rounds > Some(1) && !is_held(setting, v, sign)).then_some((v, slope))
}

/// The cut beyond which such a parameter alone costs more than the strategy does in all.
pub fn level_cut(setting: &Setting, target: &Target) -> Option<Poly> {
    let (v, slope) = paid_for(setting).filter(|_| setting.cuts.is_empty())?;
    let strategy = &target.played.as_ref()?.strategy;
    let sign = -slope.signum();
    let constant = setting.model.last.coefficient(&Monomial::default());
    let level = ((&strategy.value - constant) / slope * &sign).max(&strategy.parameters[v] * &sign);
    let step = magnitude(&level) / int(LEVEL_SHARE);
    let at = ((level / &step).floor() + int(1)) * step;
    Some(Poly::variable(v).scaled(&sign) - Poly::constant(at))
}

/// Whether this case lies beyond a [`level_cut`], where the greatest reward of each round may settle it.
pub fn is_beyond_level(setting: &Setting) -> bool {
    !setting.cuts.is_empty() && paid_for(setting).is_some()
}

/// The cut for the first parameter that no constraint or cut bounds on some side.
pub fn cut(setting: &Setting, target: &Target) -> Option<Poly> {
    let model = setting.model;
    let chosen = model.parameters.len() - setting.model.derived_parameters.len();
    let parameters = setting
        .active_parameters()
        .into_iter()
        .filter(|&v| v < chosen);
    let mut sides = parameters.flat_map(|v| [(v, 1), (v, -1)]);
    sides.find_map(|(v, sign)| {
        let x = Poly::variable(v).scaled(&int(sign));
        let earlier = Vec::from_iter(
            setting
                .cuts
                .iter()
                .filter_map(|cut| (&x - cut).as_constant()),
        );
        if is_bounded(setting, v, sign) || earlier.len() >= MAX_FAR_CUTS {
            return None;
        }
        let (low, high) = &model.parameters[v].extent;
        let played = (target.played.iter()).map(|played| &played.strategy.parameters[v]);
        let known = [low, high].into_iter().chain(played).map(|x| x * int(sign));
        let furthest: Rational = known.chain(earlier).max()?;
        let step = magnitude(&furthest.abs().max(high - low));
        let at = ((furthest / &step).ceil() + int(1)) * step;
        Some(x - Poly::constant(at))
    })
}

/// Whether some constraint seems to fail once the variable has gone far enough this way.
fn is_bounded(setting: &Setting, variable: usize, sign: i64) -> bool {
    let (model, (_, equalities)) = (setting.model, setting.model.round_constraints());
    let mut tied = (model.equalities.iter().chain(&equalities)).map(Poly::variables);
    is_held(setting, variable, sign)
        || tied.any(|variables| variables.contains(&variable))
        || (setting.model.all_matrices()).any(|matrix| matrix.variables().contains(&variable))
}

/// Whether some inequality or cut seems to fail once the variable has gone far enough this way.
fn is_held(setting: &Setting, variable: usize, sign: i64) -> bool {
    let (model, (inequalities, _)) = (setting.model, setting.model.round_constraints());
    let falls = |g: &Poly| {
        let power = g.degree_in(|v| v == variable);
        let leading = g.coefficient(&Monomial::of(vec![variable; power]));
        power > 0 && (leading * int(sign.pow(power as u32))).is_negative()
    };
    (model
        .inequalities
        .iter()
        .chain(&setting.cuts)
        .chain(&inequalities))
    .any(falls)
}
