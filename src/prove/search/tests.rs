use super::cases::{Cases, Scope};
use super::degrees;
use super::target::Target;
use crate::Problem;
use crate::model::tick;
use crate::poly::{Poly, ratio, to_f64};
use crate::prove::Options;
use crate::prove::arguments::{Argument, Reach};
use crate::prove::context::{Context, News};
use crate::prove::outcome::Obstacle;
use crate::prove::solving::attempt::Attempt;
use crate::prove::solving::goal::Goal;
use crate::round::Numeric;
use crate::sdp::WarmStart;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

fn three_states(length: usize) -> Problem {
    tick(3, Some(length)).unwrap().try_into().unwrap()
}

#[test]
fn a_case_is_cut_when_its_next_degree_is_too_large() {
    let (problem, options) = (three_states(7), Options::default());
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
fn half_a_case_is_solved_sooner_from_an_early_iterate_of_the_whole() {
    let (problem, options) = (three_states(8), Options::default());
    let iterations = AtomicUsize::new(0);
    let count = |news| {
        iterations.fetch_add(matches!(news, News::Iteration(_)).into(), Relaxed);
    };
    let context = Context::new(&problem, &options, Default::default(), &count);
    let solve = |cuts: &[Poly], degree: usize, start: Option<&WarmStart>| {
        let setting = context.setting(cuts.to_vec());
        let argument = Argument::Chain(degrees::level(&setting, degree), 1);
        let relaxed = argument.relax(&context, &setting, &Reach::default(), &[]);
        let relaxation = &relaxed.unwrap().relaxation;
        let goal = Goal {
            start,
            keeps_start: true,
            ..Goal::default()
        };
        let (system, numeric) = (&relaxation.system, Numeric::new(&relaxation.system));
        let attempt = Attempt::solve(&context, relaxation, system, numeric, goal).unwrap();
        let bound = to_f64(&attempt.round().unwrap().bound);
        (bound, iterations.swap(0, Relaxed), attempt.warm)
    };
    let start = solve(&[], 2, None).2.unwrap();
    let trace = [&problem.hints.cuts[0] - Poly::integer(1)];
    let [cold, warm] = [None, Some(&start)].map(|start| solve(&trace, 2, start));
    assert!((cold.0 - warm.0).abs() < 1e-6, "{} and {}", cold.0, warm.0);
    assert!(warm.1 < cold.1, "{} iterations against {}", warm.1, cold.1);

    // A cut that breaks the symmetry has other rows, and so starts cold.
    let lopsided = [Poly::variable(1) - Poly::constant(ratio(1, 4))];
    let [cold, warm] = [None, Some(&start)].map(|start| solve(&lopsided, 2, start));
    assert_eq!((cold.0, cold.1), (warm.0, warm.1));
}
