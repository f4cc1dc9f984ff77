//! Whole runs: with numbers for a strategy's lower bound, and with variables for the direct rule.

use super::{Checker, Report};
use crate::error::{Flaw, Result, count};
use crate::format::{Number, Strategy, Witness};
use crate::kernel::Region;
use crate::limits::within;
use crate::poly::Poly;

/// A value for each parameter, and for each control in each round.
struct Run {
    parameters: Vec<Poly>,
    /// One list a round, or a single empty list if the model has no controls.
    controls: Vec<Vec<Poly>>,
}

impl Run {
    /// `p` in a round with these controls and this state.
    fn evaluate(&self, p: &Poly, controls: &[Poly], state: &[Poly], checker: &Checker) -> Result<Poly> {
        let image = |variable: usize| match variable.checked_sub(self.parameters.len()) {
            None => self.parameters.get(variable),
            Some(control) if control < controls.len() => controls.get(control),
            Some(_) => state.get(variable.checked_sub(checker.model.first_state())?),
        };
        p.substitute(image, checker.budget)?.shortened(checker.budget)
    }

    /// Each of the polynomials in such a round.
    fn evaluate_all(&self, list: &[Poly], controls: &[Poly], state: &[Poly], checker: &Checker) -> Result<Vec<Poly>> {
        list.iter().map(|p| self.evaluate(p, controls, state, checker)).collect()
    }

    fn total(&self, rounds: usize, checker: &Checker) -> Result<Poly> {
        let (model, budget) = (checker.model, checker.budget);
        let mut state = self.evaluate_all(&model.start, &[], &[], checker)?;
        let mut total = Poly::zero();
        for ((k, phase), controls) in (1..=rounds).zip(model.each_phase()).zip(self.controls.iter().cycle()) {
            total.add(&self.evaluate(&phase.reward, controls, &state, checker)?, budget)?;
            if k == rounds {
                total.add(&self.evaluate(&model.last, controls, &state, checker)?, budget)?;
            } else {
                state = self.evaluate_all(&phase.next, controls, &state, checker)?;
            }
        }
        Ok(total)
    }
}

impl Checker<'_> {
    /// The exact total of a strategy, which must be admissible.
    pub(super) fn play(&self, strategy: &Strategy, rounds: usize) -> Result<Poly> {
        let model = self.model;
        let constants = |what, numbers: &[Number], expected| {
            count(what, numbers.len(), expected)?;
            Result::Ok(numbers.iter().map(|number| Poly::constant(&number.0)).collect())
        };
        let parameters = constants("parameters", &strategy.parameters, model.parameters)?;
        let controls = strategy.controls.iter().map(|round| constants("controls", round, model.controls));
        let mut run = Run { parameters, controls: controls.collect::<Result<_>>()? };
        if model.controls == 0 && run.controls.is_empty() {
            run.controls.push(Vec::new());
        } else {
            count("rounds", run.controls.len(), rounds)?;
        }
        for (k, controls) in (1..=rounds).zip(&run.controls) {
            self.admissible(&run, controls).map_err(|error| error.within(format_args!("round {k}")))?;
        }
        run.total(rounds, self)
    }

    fn admissible(&self, run: &Run, controls: &[Poly]) -> Result<()> {
        let model = self.model;
        let violated = |what: String| Err(Flaw::Infeasible(what).into());
        let inequalities = run.evaluate_all(&model.inequalities, controls, &[], self)?;
        if let Some(index) = inequalities.iter().position(Poly::is_negative_constant) {
            return violated(format!("inequality {index}"));
        }
        let equalities = run.evaluate_all(&model.equalities, controls, &[], self)?;
        if let Some(index) = equalities.iter().position(Poly::is_nonzero_constant) {
            return violated(format!("equality {index}"));
        }
        'variables: for (variable, values) in &model.finite {
            let chosen = run.evaluate(&Poly::variable(*variable), controls, &[], self)?;
            for value in values {
                if chosen.minus(value, self.budget)?.is_zero() {
                    continue 'variables;
                }
            }
            return violated(format!("the list of values of {}", self.names[*variable]));
        }
        Ok(())
    }

    /// `bound ≥ total`, as one inequality in the parameters and the controls of all rounds.
    pub(super) fn direct(&self, bound: &Poly, witnesses: &[Witness], report: &mut Report) -> Result<()> {
        let (model, budget) = (self.model, self.budget);
        let rounds = self.meets_claim(bound)?;
        let variables = rounds.saturating_mul(model.controls).saturating_add(model.parameters);
        budget.store(within("variables", variables, budget.limits.variables)?.saturating_mul(128))?;

        let mut names = self.names[..model.parameters].to_vec();
        let (finite_parameters, finite_controls) =
            model.finite.split_at(model.finite.partition_point(|finite| finite.0 < model.parameters));
        let mut finite: Vec<_> = finite_parameters.iter().map(|(v, values)| (*v, values.as_slice())).collect();
        let mut run = Run { parameters: (0..model.parameters).map(Poly::variable).collect(), controls: Vec::new() };
        let (mut inequalities, mut equalities) = (Vec::new(), Vec::new());
        for k in 1..=if model.controls == 0 { 1 } else { rounds } {
            let first = names.len();
            names.extend(self.names[model.parameters..model.first_state()].iter().map(|name| format!("{name}[{k}]")));
            let renumbered = |variable: usize| first.saturating_add(variable.saturating_sub(model.parameters));
            finite.extend(finite_controls.iter().map(|(v, values)| (renumbered(*v), values.as_slice())));
            let controls: Vec<_> = (first..names.len()).map(Poly::variable).collect();
            inequalities.extend(run.evaluate_all(&model.inequalities, &controls, &[], self)?);
            equalities.extend(run.evaluate_all(&model.equalities, &controls, &[], self)?);
            run.controls.push(controls);
        }
        let region = Region {
            names: &names,
            finite,
            inequalities: inequalities.iter().chain(&self.cuts).collect(),
            strict: None,
            equalities: equalities.iter().collect(),
        };
        let slack = bound.minus(&run.total(rounds, self)?, budget)?;
        self.show_on("direct inequality", &slack, &region, witnesses, report)
    }
}
