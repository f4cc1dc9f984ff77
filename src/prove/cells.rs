//! Branch and bound: takes the case with the worst bound, and raises its degree or cuts it in two.

use super::ProveError;
use super::attempt::Leaf;
use super::context::Context;
use super::ladder::{self, Rung};
use super::step::{Argument, Report, Step};
use super::target::Target;
use crate::poly::{Poly, Rational, int};
use seqbound_verifier::format::Case;

/// The verifier limits how deeply cases nest.
const MAX_DEPTH: usize = 24;
/// With more assignments of the finite parameters than this, they do not each get a case.
const MAX_FINITE_CASES: f64 = 256.0;
/// Rungs that may fail to lower a case's estimate before the case is given up. Where no strategy
/// shows that there is more to gain, one is enough.
const MAX_IDLE_RUNGS: usize = 3;

/// The parameters on one side of each of some cuts.
#[derive(Default)]
struct Cell {
    cuts: Vec<Poly>,
    proof: Option<Leaf>,
    /// The next rung to try.
    rung: usize,
    /// The least estimate of its bound so far.
    estimate: Option<f64>,
    idle: usize,
    /// The cut, and the cells below and above it.
    children: Option<(Poly, usize, usize)>,
    /// Why nothing more is to be tried.
    exhausted: Option<String>,
}

/// The limits of one search.
#[derive(Clone, Copy)]
pub struct Budget {
    pub cases: usize,
    /// Operations in one iteration of the solver.
    pub flops: f64,
}

pub struct Search<'a> {
    context: &'a Context<'a>,
    argument: Argument,
    budget: Budget,
    cells: Vec<Cell>,
}

impl<'a> Search<'a> {
    pub fn new(context: &'a Context, argument: Argument, budget: Budget) -> Self {
        let mut search = Self {
            context,
            argument,
            budget,
            cells: vec![Cell::default()],
        };
        let parameters = context.problem.model.parameters.iter().enumerate();
        let finite: Vec<(usize, Vec<Rational>)> = parameters
            .filter_map(|(v, x)| Some((v, x.values.clone()?)))
            .collect();
        if finite
            .iter()
            .map(|(_, values)| values.len() as f64)
            .product::<f64>()
            <= MAX_FINITE_CASES
        {
            search.separate(0, finite);
        }
        search.budget.cases += search.cells.len() / 2;
        search
    }

    /// Gives each assignment of these finite parameters its own case, and so its own value functions.
    fn separate(&mut self, cell: usize, mut finite: Vec<(usize, Vec<Rational>)>) {
        let Some((variable, mut low)) = finite.pop() else {
            return;
        };
        low.sort();
        low.dedup();
        if low.len() < 2 {
            return self.separate(cell, finite);
        }
        let high = low.split_off(low.len() / 2);
        let between = (&low[low.len() - 1] + &high[0]) / int(2);
        let (below, above) =
            self.split(cell, Poly::variable(variable) - Poly::constant(between), 0);
        self.separate(below, [finite.clone(), vec![(variable, low)]].concat());
        self.separate(above, [finite, vec![(variable, high)]].concat());
    }

    fn split(&mut self, cell: usize, cut: Poly, rung: usize) -> (usize, usize) {
        let below = self.cells.len();
        for side in [-&cut, cut.clone()] {
            let parent = &self.cells[cell];
            let cuts = [parent.cuts.clone(), vec![side]].concat();
            self.cells.push(Cell {
                cuts,
                rung,
                ..Cell::default()
            });
        }
        self.cells[cell].children = Some((cut, below, below + 1));
        (below, below + 1)
    }

    /// Refines until the target is met, and otherwise says why it stopped.
    pub fn run(&mut self, target: &mut Target) -> Result<Option<String>, ProveError> {
        while let Some(worst) = self.worst(target) {
            if let Some(reason) = &self.cells[worst].exhausted {
                return Ok(Some(reason.clone()));
            }
            if self.context.out_of_time() {
                return Ok(Some("the time limit was reached".into()));
            }
            self.refine(worst, target)?;
        }
        Ok(None)
    }

    /// The undivided cell that misses the target by most. One with no proof comes first.
    fn worst(&self, target: &Target) -> Option<usize> {
        let open = |&i: &usize| {
            self.cells[i].children.is_none() && !target.is_met_by(self.cells[i].proof.as_ref())
        };
        let badness = |&i: &usize| {
            let cell = &self.cells[i];
            (
                cell.proof.is_none(),
                cell.proof.as_ref().map(|leaf| &leaf.bound),
                std::cmp::Reverse(i),
            )
        };
        (0..self.cells.len()).filter(open).max_by_key(badness)
    }

    /// Tries a cell's next rung, and decides what comes after it.
    fn refine(&mut self, index: usize, target: &mut Target) -> Result<(), ProveError> {
        let cases = self.cells.len().div_ceil(2);
        let cell = &mut self.cells[index];
        let setting = self.context.setting(cell.cuts.clone());
        let rounds = self.argument.rounds();
        let rungs = ladder::rungs(&setting, rounds, self.context.options);
        let rung = rungs[cell.rung];
        let label = if cases > 1 {
            format!("{rung}, one of {cases} cases")
        } else {
            rung.to_string()
        };
        let step = Step {
            rung,
            label,
            max_flops: self.budget.flops,
        };
        let report = self
            .argument
            .step(self.context, &setting, &mut cell.proof, &step, target);
        cell.rung += 1;
        let cut = match report {
            Ok(Report { estimate, cut }) => {
                let progress = cell
                    .estimate
                    .is_none_or(|before| target.is_progress(before, estimate));
                cell.idle = if progress { 0 } else { cell.idle + 1 };
                cell.estimate = Some(estimate.min(cell.estimate.unwrap_or(f64::INFINITY)));
                cut
            }
            // The direct relaxation is a side step among rungs that may well be smaller.
            Err(ProveError::TooLarge(_))
                if matches!(rung, Rung::Direct(_)) && cell.rung > 1 && cell.rung < rungs.len() =>
            {
                None
            }
            Err(ProveError::TooLarge(cause)) if cell.rung > 1 || index > 0 => {
                cell.exhausted = Some(format!(
                    "the next relaxation ({rung}) is too large: {cause}"
                ));
                return Ok(());
            }
            Err(error) => return Err(error),
        };
        let depth = cell.cuts.len();
        let stuck = cell.rung == rungs.len()
            || cell.idle
                >= if self.argument.can_reach_floor() && target.floor.is_some() {
                    MAX_IDLE_RUNGS
                } else {
                    1
                };
        let wants_cut = stuck || ladder::prefers_cut(&setting, rung, depth, rounds);
        if target.is_met_by(cell.proof.as_ref()) {
            return Ok(());
        }
        match cut.filter(|_| wants_cut && cases < self.budget.cases && depth < MAX_DEPTH) {
            Some(cut) => {
                let rung = cell.rung.saturating_sub(2);
                self.split(index, cut, rung);
            }
            None if stuck => {
                cell.exhausted = Some(format!(
                    "no further degree or cut was found to help after {}",
                    step.label
                ))
            }
            None => {}
        }
        Ok(())
    }

    /// The best proof so far.
    pub fn proof(&self) -> Option<Leaf> {
        self.proof_of(0)
    }

    fn proof_of(&self, index: usize) -> Option<Leaf> {
        let cell = &self.cells[index];
        let divided = cell.children.as_ref().and_then(|(cut, below, above)| {
            let (below, above) = (self.proof_of(*below)?, self.proof_of(*above)?);
            let case = Case::Split {
                cut: cut.to_format(),
                below: below.case.into(),
                above: above.case.into(),
            };
            Some(Leaf {
                bound: below.bound.max(above.bound),
                case,
            })
        });
        Leaf::better(cell.proof.clone(), divided)
    }
}
