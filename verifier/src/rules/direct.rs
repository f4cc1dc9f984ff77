//! One inequality in the parameters and the controls of all rounds.

use super::checker::Checker;
use super::report::Report;
use crate::constraints::{Constraints, Stage, map_all};
use crate::error::Result;
use crate::format::Witness;
use crate::kernel::{Goal, Region};
use crate::limits::within;
use crate::poly::Poly;
use std::ops::Range;

impl Checker<'_> {
    /// `bound ≥ total`, with new variables for each round's controls and derived quantities, and the state substituted.
    pub(super) fn direct(&self, bound: &Poly, witnesses: &[Witness], report: &mut Report) -> Result<()> {
        let (model, budget, variables) = (self.model, self.budget, &self.model.variables);
        let rounds = self.meets_claim(bound)?;
        let (parameters, of_a_round) = (variables.controls.start, variables.controls.start..variables.ending.start);
        let all = rounds.saturating_mul(of_a_round.len()).saturating_add(parameters);
        budget.keep(within("variables", all.saturating_add(variables.ending.len()), budget.limits.variables)?)?;

        // What each variable of the model stands for in the present round.
        let mut images = Vec::from_iter((0..variables.state.start).map(Poly::variable));
        images.extend_from_slice(&model.start);
        let mut names = self.names[..parameters].to_vec();
        let mut finite = Vec::from_iter(model.enumerated().filter(|finite| finite.0 < parameters));
        let (mut common, mut others) = (Constraints::default(), Constraints::default());
        let mut assume = |stage: &Stage, images: &[Poly]| {
            others.append(&stage.definitions, &|p| self.with(p, images), budget)?;
            others.append(&stage.constraints, &|p| self.with(p, images), budget)
        };
        assume(&model.once, &images)?;

        let (mut slack, mut weight) = (bound.clone(), Poly::one());
        for (k, kind) in (1..=rounds).zip(model.kinds()) {
            let (phase, is_last) = (&model.phases[kind], k == rounds);
            let fresh: Range<_> = if is_last { parameters..variables.state.start } else { of_a_round.clone() };
            for variable in fresh {
                budget.show([&self.names[variable]].into_iter())?;
                budget.spend([model.finite.len()])?;
                finite.extend(
                    model.enumerated().filter(|finite| finite.0 == variable).map(|finite| (names.len(), finite.1)),
                );
                images[variable] = Poly::variable(names.len());
                names.push(format!("{}[{k}]", self.names[variable]));
            }
            if k == 1 || !variables.controls.is_empty() {
                common.append(&model.common, &|p| self.with(p, &images), budget)?;
            }
            assume(&phase.stage, &images)?;
            slack.add_product(-1, &weight, &self.with(&phase.reward, &images)?, budget)?;
            if is_last {
                assume(&model.before_last, &images)?;
                slack.add_product(-1, &weight, &self.with(model.last(kind), &images)?, budget)?;
            }
            if !is_last || !model.after_last.is_empty() {
                let next = map_all(&phase.next, &|p| self.with(p, &images))?;
                images.splice(variables.state.clone(), next);
                weight = weight.times(&model.discount, budget)?;
            }
        }
        assume(&model.after_last, &images)?;

        common.inequalities.extend_from_slice(&self.cuts);
        common.append(&others, &|p| Ok(p.clone()), budget)?;
        let region = Region { constraints: common, ..Region::new(&names, finite) };
        self.show(
            &[Goal { name: "direct inequality".into(), target: slack, witnesses: Some(witnesses) }],
            &region,
            report,
        )
    }

    /// `p` with an image for each variable. A parameter is its own.
    fn with(&self, p: &Poly, images: &[Poly]) -> Result<Poly> {
        let image = |variable| images.get(variable).filter(|_| variable >= self.model.variables.controls.start);
        p.substitute(image, self.budget)?.shortened(self.budget)
    }
}
