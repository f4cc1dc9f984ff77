//! The Bellman chain: one value function for each round, of rising degree.

use super::crude::Crude;
use crate::prove::context::Context;
use crate::prove::interface::{Argument, Case, Cut, Findings, Ladder, Outlook};
use crate::prove::obstacle::Obstacle;
use crate::prove::options::Method;
use crate::prove::reachable::Reach;
use crate::prove::semidefinite::{Solve, degrees, far_side};
use crate::rules::{self, Level, Setting};
use serde::{Deserialize, Serialize};
use std::fmt;

/// In a chain whose value functions gain a degree in each round, only one in this many is unknown. The others are
/// written down, which halves the programme and has cost little of its strength.
const STRIDE: usize = 2;
/// A chain with fewer inequalities than this keeps all its unknowns.
const LEAST_STRIDING: usize = 4;
/// If the last cut left more than this share of the interval, the chain uses all its value functions before it cuts
/// again. That leaves about a third, for little more than the work of two halves.
const WEAK_CUT: f64 = 0.6;

/// Of `stride` value functions in a row, one is unknown and the others follow from it.
#[derive(Serialize, Deserialize)]
pub struct Chain {
    pub level: Level,
    pub stride: usize,
}

impl Argument for Chain {
    const NAME: &'static str = "chain";

    fn ladders(outlook: &Outlook) -> Vec<Ladder> {
        let (setting, options) = (
            &outlook.context.setting(Vec::new()),
            outlook.context.options,
        );
        if setting.model.rounds.is_none() || options.method == Method::Direct {
            return Vec::new();
        }
        let chains = |level: Level| {
            let strides: &[usize] = match can_stride(setting, level) && options.degree.is_none() {
                // From here on the next degree costs so much that a step in between is worth taking.
                true if level.parameters >= degrees::CUT_DEGREE => &[STRIDE, 1],
                true => &[STRIDE],
                false => &[1],
            };
            (strides.iter()).map(move |&stride| Self { level, stride }.effort())
        };
        let levels = degrees::levels(setting, options).into_iter();
        vec![Ladder::new(levels.flat_map(chains), 0.0)]
    }

    fn take(
        &self,
        context: &Context,
        case: &Case,
        reach: &mut Reach,
    ) -> Result<Findings, Obstacle> {
        if far_side::is_beyond_level(&case.setting(context))
            && let Ok(crude) = Crude::ByInvariants.take(context, case, &mut Reach::default())
            && case.target.is_met_by(crude.proof.as_ref())
        {
            return Ok(crude);
        }
        let solve = Solve::new(context, case);
        let setting = &solve.setting;
        let regions = reach.by_round(context, setting, &case.target.run);
        let mut findings =
            solve.finish(rules::chain(setting, &regions, self.level, self.stride))?;
        if let Some(poly) = far_side::level_cut(setting, &case.target) {
            // No greater degree helps as much as a bound on that parameter.
            findings.cut = Some(Cut {
                poly,
                is_preferred: true,
            });
        } else if let Some(cut) = &mut findings.cut {
            let width = |estimate: f64| case.target.width(estimate);
            let widths = width(findings.estimate).zip(case.enclosing_estimate.and_then(width));
            let left = widths.map_or(0.0, |(now, before)| now / before);
            cut.is_preferred = self.prefers_cut(setting, left)
                && degrees::keeps_symmetry(context, setting, &cut.poly);
        }
        Ok(findings)
    }
}

impl Chain {
    /// Whether a case should be cut before it goes past this chain. It has the share `left` of the interval of the
    /// case that it was cut from.
    fn prefers_cut(&self, setting: &Setting, left: f64) -> bool {
        let is_between = self.stride == 1 && can_stride(setting, self.level);
        let is_in_vain = self.stride == STRIDE && left > WEAK_CUT;
        !is_in_vain && degrees::is_next_costly(setting, self.level, usize::from(is_between))
    }
}

fn can_stride(setting: &Setting, level: Level) -> bool {
    let is_long = setting.model.rounds >= Some(level.parameters + LEAST_STRIDING);
    degrees::gains_one_a_round(setting) && is_long && level.parameters > STRIDE
}

impl fmt::Display for Chain {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&degrees::describe(self.level))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Problem;
    use crate::prove::options::Options;

    #[test]
    fn after_a_weak_cut_all_value_functions_are_used_before_the_next() {
        let (problem, options) = (Problem::tick(3, Some(20)).unwrap(), Options::default());
        let context = Context::new(&problem, &options, Default::default(), &|_| {});
        let setting = context.setting(Vec::new());
        let level = degrees::level(&setting, 4);
        let prefers_cut = |stride, left| Chain { level, stride }.prefers_cut(&setting, left);
        assert!(prefers_cut(2, 0.3));
        assert!(!prefers_cut(2, 0.9));
        assert!(prefers_cut(1, 0.9));
    }
}
