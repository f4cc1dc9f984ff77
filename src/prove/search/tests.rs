use super::cases::{Cases, Scope};
use super::degrees;
use super::step::{Step, Way};
use super::target::Target;
use crate::Problem;
use crate::budget::{Budget, Cancel};
use crate::poly::{Poly, ratio, to_f64};
use crate::prove::Options;
use crate::prove::arguments::{Argument, Reach};
use crate::prove::context::{Context, News};
use crate::prove::outcome::Obstacle;
use crate::prove::solving::{attempt::Attempt, goal::Goal};
use crate::rounding::Numeric;
use crate::sdp::Precision;
use std::sync::Mutex;

fn one_tick(states: usize, length: usize) -> Problem {
    Problem::tick(states, Some(length)).unwrap()
}

#[test]
fn a_case_is_cut_when_its_next_degree_is_too_large() {
    let (problem, options) = (one_tick(3, 7), Options::default());
    let context = Context::new(&problem, &options, Default::default(), &|_| {});
    let setting = context.setting(Vec::new());
    let lowest = Argument::Chain(degrees::level(&setting, 2), 1);
    let relaxed = lowest.relax(&context, &setting, &Reach::default(), &[]);
    let work = Some(1.5 * relaxed.unwrap().relaxation.system.size().work());
    let [whole, divided] = [1, 4].map(|cases| {
        let mut target = Target::near(&context, Some(ratio(4, 27)), Vec::new());
        let mut search = Cases::new(
            &context,
            None,
            Scope { cases, work },
            None,
            Reach::default(),
        );
        let mut bound = f64::INFINITY;
        let ending = search.refine(&mut target, |proof, _| {
            bound = to_f64(&proof.bound);
            Ok(())
        });
        assert!(matches!(ending, Err(Obstacle::TooLarge { .. })));
        bound
    });
    assert!(divided < 0.95 * whole, "{divided} against {whole}");
}

#[test]
fn a_cut_that_loses_the_symmetry_waits_for_the_next_degree() {
    let (problem, options) = (one_tick(4, 12), Options::default());
    let context = Context::new(&problem, &options, Default::default(), &|_| {});
    let whole = context.setting(Vec::new());
    let last = Argument::Chain(degrees::level(&whole, 4), 2);
    let is_preferred = |cut: &Poly| {
        let half = context.setting(vec![cut - Poly::constant(ratio(1, 2))]);
        degrees::prefers_cut(&whole, &half, &last, 0.0)
    };
    assert!(problem.hints.cuts.iter().all(is_preferred));
    assert!(!is_preferred(&Poly::variable(1)));
}

#[test]
fn after_a_weak_cut_the_chain_uses_all_its_value_functions_before_it_is_cut_again() {
    let (problem, options) = (one_tick(3, 20), Options::default());
    let context = Context::new(&problem, &options, Default::default(), &|_| {});
    let cut = |level| &problem.hints.cuts[0] - Poly::constant(ratio(level, 1));
    let [whole, half] = [vec![cut(1)], vec![cut(1), cut(2)]].map(|cuts| context.setting(cuts));
    let is_preferred = |stride, left| {
        let last = Argument::Chain(degrees::level(&whole, 4), stride);
        degrees::prefers_cut(&whole, &half, &last, left)
    };
    assert!(is_preferred(2, 0.3));
    assert!(!is_preferred(2, 0.9));
    assert!(is_preferred(1, 0.9));
}

#[test]
fn a_solve_that_is_stopped_at_its_start_reports_no_estimate() {
    let (problem, options) = (one_tick(3, 7), Options::default());
    let (cancel, told) = (Cancel::new(), Mutex::new(Vec::new()));
    let listener = |news: News| match news {
        News::Iteration(_) => cancel.cancel(),
        News::Stage(text) | News::Setback(text) => told.lock().unwrap().push(text),
        _ => {}
    };
    let budget = Budget::default().with_cancel(cancel.clone());
    let context = Context::new(&problem, &options, budget, &listener);
    let level = degrees::level(&context.setting(Vec::new()), 2);
    let step = Step {
        way: Way::Solve(Argument::Chain(level, 1)),
        label: "degree 2".into(),
        cuts: &[],
        reach: &Reach::default(),
        work: None,
        known: None,
        to_beat: None,
        target: &Target::near(&context, Some(ratio(4, 27)), Vec::new()),
        is_last: true,
    };
    assert!(step.take(&context).unwrap().proof.is_none());
    let told = told.lock().unwrap();
    assert!(told.last().unwrap().contains("solving"), "{told:?}");
}

#[test]
fn a_solve_that_ended_at_its_goal_goes_past_it_when_it_is_refined() {
    let (problem, options) = (one_tick(2, 5), Options::default());
    let context = Context::new(&problem, &options, Default::default(), &|_| {});
    let setting = context.setting(Vec::new());
    let chain = Argument::Chain(degrees::level(&setting, 3), 1);
    let relaxed = chain
        .relax(&context, &setting, &Reach::default(), &[])
        .unwrap();
    let (relaxation, system) = (&relaxed.relaxation, &relaxed.relaxation.system);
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
