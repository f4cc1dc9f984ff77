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
    let (model, (inequalities, equalities)) = (setting.model, setting.model.round_constraints());
    let falls = |g: &Poly| {
        let power = g.degree_in(|v| v == variable);
        let leading = g.coefficient(&Monomial::of(vec![variable; power]));
        power > 0 && (leading * int(sign.pow(power as u32))).is_negative()
    };
    let mut tied = model
        .equalities
        .iter()
        .chain(&equalities)
        .map(Poly::variables);
    model
        .inequalities
        .iter()
        .chain(&setting.cuts)
        .chain(&inequalities)
        .any(falls)
        || tied.any(|variables| variables.contains(&variable))
        || (setting.model.all_matrices()).any(|matrix| matrix.variables().contains(&variable))
}
