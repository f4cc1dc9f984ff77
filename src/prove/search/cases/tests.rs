use super::*;
use crate::Problem;
use crate::poly::ratio;
use crate::prove::Options;

fn hours(count: u64) -> Duration {
    Duration::from_secs(3600 * count)
}

/// Runs a test with 1,000 hours, on a tree whose root 0 has the halves 1 and 2, and 2 the halves 3 and 4.
fn on_a_tree(test: impl Fn(&mut Cases)) {
    let problem = Problem::tick(2, Some(5)).unwrap();
    let (options, budget) = (
        Options::default(),
        Budget::new(hours(1000), None, Default::default()),
    );
    let context = Context::new(&problem, &options, budget, &|_| {});
    let scope = Scope {
        cases: 4,
        work: None,
    };
    let mut tree = Cases::new(&context, None, scope, None, Reach::default());
    assert_eq!(tree.split(0, Poly::variable(0)), (1, 2));
    assert_eq!(tree.split(2, Poly::variable(1)), (3, 4));
    test(&mut tree);
}

#[test]
fn a_step_keeps_back_the_time_to_verify_the_other_undivided_cases() {
    on_a_tree(|tree| {
        for (index, case) in tree.cases.iter_mut().enumerate() {
            case.verifying = hours(1 << index);
        }
        let left = tree.budget_beside(3).time_left();
        assert!(hours(981) < left && left <= hours(982), "{left:?}");
    });
}

#[test]
fn the_halves_of_a_case_with_a_good_bound_wait_for_a_worse_case() {
    on_a_tree(|tree| {
        let target = Target::near(tree.context, Some(int(0)), Vec::new());
        let mut worst_with = |bounds: [i64; 3]| {
            for (case, bound) in tree.cases.iter_mut().zip(bounds) {
                let unread = crate::proof::Rule::Direct {
                    bound: ratio(bound, 10),
                    witnesses: Vec::new(),
                };
                case.proof = Some(unread.into());
            }
            tree.worst(&target)
        };
        assert_eq!(worst_with([9, 5, 2]), [1]);
        assert_eq!(worst_with([9, 2, 5]), [3]);
    });
}

#[test]
fn a_case_knows_the_share_of_its_parents_interval_that_is_left() {
    on_a_tree(|tree| {
        let target = Target::near(tree.context, Some(int(1)), Vec::new());
        for (index, estimate) in [(0, 9.0), (2, 5.0), (3, 2.0)] {
            let findings = Findings {
                proof: None,
                estimate,
                work: 1.0,
                verifying: Duration::ZERO,
                cut: None,
                finer: None,
                played: None,
                unsharp: None,
            };
            tree.cases[index].avenues[0].record("", Ok(&findings), &target, 1);
        }
        let shares = [0, 1, 2, 3].map(|index| tree.share_left(index, &target));
        assert_eq!(shares, [0.0, 0.0, 0.5, 0.25]);
    });
}
