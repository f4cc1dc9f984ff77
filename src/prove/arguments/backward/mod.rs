//! Induction over the rounds left: a prefix of value functions, and then a cycle of them.

mod absorbed;
mod schemes;

use crate::prove::context::Context;
use crate::prove::interface::{Argument, Case, Findings, FormulaShape, Ladder, Outlook};
use crate::prove::obstacle::Obstacle;
use crate::prove::reachable::Reach;
use crate::prove::semidefinite::{Solve, degrees};
use crate::rules::{self, Decay, Equilibrium, Level, Scheme};
use absorbed::Absorbed;
use serde::{Deserialize, Serialize};
use std::fmt;

/// One scheme at one degree.
#[derive(Serialize, Deserialize)]
pub struct Backward {
    scheme: Scheme,
    /// Whether the limit depends on the state though only the last round earns anything, as where some states absorb.
    limit_varies: bool,
    /// Where the steps are expected to be tight, if anywhere.
    equilibrium: Equilibrium,
    level: Level,
}

impl Argument for Backward {
    const NAME: &'static str = "backward";

    fn ladders(outlook: &Outlook) -> Vec<Ladder> {
        if outlook.context.problem.model.rounds.is_some() || outlook.is_good_enough {
            return Vec::new();
        }
        let absorbed = Absorbed::of(outlook.context.problem);
        let problem = absorbed
            .as_ref()
            .map_or(outlook.context.problem, |it| &it.problem);
        let (context, model) = (&outlook.context.about(problem), &problem.model);
        let levels = degrees::levels(&context.setting(Vec::new()), context.options);
        let equilibrium = outlook.survey.equilibrium(context);
        let ladder = |(scheme, limit_varies): (Scheme, bool)| {
            let shape = shape_of(&scheme, limit_varies);
            // Other steps are free of the state's value at α = 0, or have the slack of a discount.
            let is_tight_there = shape.growth == 0 && model.earns_on_the_way();
            let at = |&level: &Level| Self {
                scheme: scheme.clone(),
                limit_varies,
                equilibrium: Some(equilibrium.clone())
                    .filter(|_| is_tight_there)
                    .unwrap_or_default(),
                level,
            };
            Ladder {
                shape: Some(shape),
                ..Ladder::new(levels.iter().map(|level| at(level).effort()), 0.0)
            }
        };
        let usual = schemes::all(context, outlook.survey.trend).into_iter();
        let absorbing = schemes::absorbing(context).into_iter();
        let all =
            (usual.map(|scheme| (scheme, false))).chain(absorbing.map(|scheme| (scheme, true)));
        all.map(ladder).collect()
    }

    fn take(
        &self,
        context: &Context,
        case: &Case,
        reach: &mut Reach,
    ) -> Result<Findings, Obstacle> {
        let kept = reach.for_all_rounds(context, &case.setting(context), &case.target.run);
        let absorbed = Absorbed::of(context.problem);
        let problem = absorbed.as_ref().map_or(context.problem, |it| &it.problem);
        let context = &context
            .about(problem)
            .at_equilibrium(self.equilibrium.clone());
        let solve = Solve::new(context, case);
        let setting = &solve.setting;
        let invariants = kept.by_position(setting.model);
        let built = rules::backward(
            setting,
            &kept.region,
            invariants,
            &self.scheme,
            self.level,
            self.limit_varies,
        );
        let mut findings = solve.finish(built)?;
        if let Some(absorbed) = &absorbed {
            findings.proof = (findings.proof).and_then(|proof| absorbed.restore(&proof));
        }
        if let Some(cut) = &mut findings.cut {
            cut.is_preferred = degrees::is_next_costly(setting, self.level, 0)
                && degrees::keeps_symmetry(context, setting, &cut.poly);
        }
        Ok(findings)
    }
}

fn shape_of(scheme: &Scheme, limit_varies: bool) -> FormulaShape {
    let (kind, growth) = match &scheme.decay {
        Decay::Constant => ("a constant bound".to_owned(), 0),
        Decay::Polynomial => ("convergence in 1/N".to_owned(), 0),
        Decay::Exponential(rate) => (format!("convergence as ({rate})^N"), 0),
        Decay::Growth(power) => (format!("growth as N^{power}"), *power),
    };
    FormulaShape {
        kind,
        from: scheme.prefix,
        variant: match limit_varies {
            true => "with a limit that depends on the state".to_owned(),
            false => format!("with period {}", scheme.period),
        },
        growth,
        // The bound holds at the end of the prefix too, and these cannot fall from there.
        is_flat: matches!(scheme.decay, Decay::Constant | Decay::Polynomial),
    }
}

impl fmt::Display for Backward {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&degrees::describe(self.level))
    }
}
