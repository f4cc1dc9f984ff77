//! Shares the work among the shapes of formula. Each is tried cheaply before any is tried at length.
//!
//! For a fixed number of rounds there is one shape, a number, and it gets all the work at once.

use super::cases::{Cases, Scope};
use super::incumbent::Incumbent;
use crate::poly::Rational;
use crate::prove::events::Stage;
use crate::prove::interface::{FormulaShape, Ladder, Registration};
use crate::prove::obstacle::Obstacle;
use std::cell::OnceCell;

/// The cases, and the work of a step, that every shape gets in each pass. The first takes moments and the second
/// seconds. Only the best shape goes further.
const PASSES: [(usize, f64); 2] = [(1, 1.5e8), (4, 1.5e9)];

/// The ladders of one shape, and how far they have got.
struct Trial {
    shape: Option<FormulaShape>,
    ladders: Vec<Ladder>,
    /// About the least first coefficient that a formula of this shape could have.
    floor: OnceCell<Option<f64>>,
    /// How the last pass ended, if there has been one.
    outcome: Option<Result<(), Obstacle>>,
}

/// Climbs the ladders until the incumbent is good enough. It gives the obstacle of each kind of formula that fell
/// short, with its name, which is empty for a number.
pub fn climb(
    best: &mut Incumbent,
    arguments: &[Registration],
    ladders: Vec<Ladder>,
) -> Vec<(String, Obstacle)> {
    let options = best.context.options;
    let mut trials = by_shape(ladders);
    let unlimited = Scope::whole(options);
    let passes = PASSES.map(|(cases, work)| Scope {
        cases: cases.min(unlimited.cases),
        cheap_cases: cases.min(unlimited.cases),
        work: Some(work),
        ..unlimited
    });
    for trial in trials.iter_mut().filter(|trial| trial.is_open_ended()) {
        if trial.is_worth(unlimited, best) {
            trial.run(best, arguments, unlimited);
        }
    }
    let (has_rivals, mut leader) = (trials.len() > 1, 0);
    for scope in passes.into_iter().filter(|_| has_rivals) {
        for (i, trial) in trials.iter_mut().enumerate() {
            if trial.is_worth(scope, best) && trial.run(best, arguments, scope) {
                leader = i;
            }
        }
    }
    // A shape that has met its floor can only be bettered by another of its kind, as by a longer prefix.
    let kind = trials.get(leader).map(Trial::kind);
    for trial in (trials.iter_mut().skip(leader)).filter(|trial| Some(trial.kind()) == kind) {
        if (best.is_far() || options.scheme_asked_for().is_some())
            && trial.is_worth(unlimited, best)
        {
            trial.run(best, arguments, unlimited);
            if matches!(trial.outcome, Some(Err(_))) {
                break;
            }
        }
    }
    let failure = |trial: Trial| Some((trial.kind(), trial.outcome?.err()?));
    let mut failures = Vec::from_iter(trials.into_iter().filter_map(failure));
    failures.dedup_by(|a, b| a.0 == b.0);
    failures
}

/// One trial for each shape, in the order in which they were proposed.
fn by_shape(ladders: Vec<Ladder>) -> Vec<Trial> {
    let mut trials: Vec<Trial> = Vec::new();
    for ladder in ladders {
        match trials.iter_mut().find(|trial| trial.shape == ladder.shape) {
            Some(trial) => trial.ladders.push(ladder),
            None => trials.push(Trial {
                shape: ladder.shape.clone(),
                ladders: vec![ladder],
                floor: OnceCell::new(),
                outcome: None,
            }),
        }
    }
    trials
}

impl Trial {
    fn kind(&self) -> String {
        (self.shape.as_ref()).map_or(String::new(), |shape| shape.kind.clone())
    }

    /// Whether it is a formula that gains steadily in steps of its own choosing. It goes first, and as far as it can.
    fn is_open_ended(&self) -> bool {
        self.shape.is_some() && self.ladders[0].is_open_ended
    }

    fn floor(&self, shape: &FormulaShape, best: &Incumbent) -> Option<f64> {
        *(self.floor).get_or_init(|| best.formulas().floor_of(shape))
    }

    /// Whether it could get further with this much work, and then better the incumbent.
    fn is_worth(&self, scope: Scope, best: &Incumbent) -> bool {
        let Some(shape) = &self.shape else {
            return true;
        };
        let can_be_cut = || !(best.context.setting(Vec::new()).active_parameters()).is_empty();
        let is_affordable = |price: f64| scope.work.is_none_or(|work| price <= work);
        let can_go_on = match &self.outcome {
            None => true,
            Some(Err(obstacle)) if obstacle.price().is_some_and(is_affordable) => true,
            Some(Err(Obstacle::TooLarge { .. } | Obstacle::Stuck(_))) => {
                !self.is_open_ended() && can_be_cut()
            }
            Some(_) => false,
        };
        can_go_on
            && !best.context.budget.is_spent()
            && !best.is_good_enough()
            && (best.formulas()).could_lose_to(shape, || self.floor(shape, best))
    }

    /// Refines it within a scope, and says whether that bettered the incumbent.
    fn run(&mut self, best: &mut Incumbent, arguments: &[Registration], scope: Scope) -> bool {
        if let Some(shape) = &self.shape {
            best.context.stage(Stage::Trying {
                kind: shape.kind.clone(),
                from: shape.from,
                variant: shape.variant.clone(),
            });
            best.target.floor = self.floor(shape, best).and_then(Rational::from_float);
        }
        let before = best.improvements;
        self.outcome = Some(Cases::new(best, arguments, &self.ladders, scope).refine(best));
        best.improvements > before
    }
}
