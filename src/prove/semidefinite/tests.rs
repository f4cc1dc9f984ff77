//! Solves that end early.

use super::{Solve, degrees};
use crate::budget::{Budget, Cancel};
use crate::poly::{ratio, to_f64};
use crate::prove::context::Context;
use crate::prove::events::{News, Stage, StepName};
use crate::prove::interface::{Case, Target};
use crate::prove::reachable::Reach;
use crate::prove::solving::{attempt::Attempt, goal::Goal};
use crate::rounding::Numeric;
use crate::rules::{self, Relaxation};
use crate::sdp::Precision;
use crate::{Options, Problem};
use std::sync::Mutex;

fn chain(context: &Context, degree: usize) -> Relaxation {
    let setting = context.setting(Vec::new());
    let regions = Reach::default().by_round(context, &setting, &[]);
    rules::chain(&setting, &regions, degrees::level(&setting, degree), 1).unwrap()
}

#[test]
fn a_solve_that_is_stopped_at_its_start_reports_no_estimate() {
    let (problem, options) = (Problem::tick(3, Some(7)).unwrap(), Options::default());
    let (cancel, stages) = (Cancel::new(), Mutex::new(Vec::new()));
    let listener = |news: News| match news {
        News::Iteration(_) => cancel.cancel(),
        News::Stage(stage) => stages.lock().unwrap().push(stage),
        News::Setback(note) => panic!("{note}"),
        _ => {}
    };
    let budget = Budget::default().with_cancel(cancel.clone());
    let context = Context::new(&problem, &options, budget, &listener);
    let mut case = Case::whole(StepName::new("degree 2", 1), Target::new(&context));
    case.target.floor = Some(ratio(4, 27));
    let findings = Solve::new(&context, &case).finish(Ok(chain(&context, 2)));
    assert!(findings.unwrap().proof.is_none());
    let last = stages.lock().unwrap().pop();
    assert!(matches!(last, Some(Stage::Solving { .. })), "{last:?}");
}

#[test]
fn a_solve_that_ended_at_its_goal_goes_past_it_when_it_is_refined() {
    let (problem, options) = (Problem::tick(2, Some(5)).unwrap(), Options::default());
    let context = Context::new(&problem, &options, Default::default(), &|_| {});
    let relaxation = &chain(&context, 3);
    let system = &relaxation.system;
    let solve =
        |goal| Attempt::solve(&context, relaxation, system, Numeric::new(system), goal).unwrap();
    let goal = Goal {
        enough: Some(100.0),
        hopeless: None,
    };
    let (mut rough, value) = (solve(goal), to_f64(&solve(Goal::default()).bound()));
    assert!((to_f64(&rough.bound()) - value).abs() > 1e-4);
    let refined = rough.refine(Precision::Double, goal).unwrap();
    assert!((to_f64(&refined.bound) - value).abs() < 1e-6);
}
