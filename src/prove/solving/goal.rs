//! When a solve may end early.

use crate::sdp::Iteration;

/// A solve that cannot meet the target ends when its error is this share of what it misses by, or the second
/// share if its equations are beginning to fail.
const HOPELESS_ACCURACY: [f64; 2] = [0.02, 0.3];
/// The infeasibility, as a share of the solver's μ, at which they are, and that up to which an iterate that is
/// far from the optimum can still be rounded.
const ROUNDABLE: [f64; 2] = [1e-2, 1.0];

/// When a solve has shown all that the search needs, short of the solver's tolerance.
#[derive(Clone, Copy, Default)]
pub struct Goal {
    /// A bound this low is as good as any.
    pub enough: Option<f64>,
    /// A relaxation whose value is above this cannot meet the target, so a rough solution will do.
    pub hopeless: Option<f64>,
}

impl Goal {
    /// Whether an iterate can be rounded and settles the matter. Its objectives are in this unit, and its blocks
    /// have the slack `shift` and sides that sum to `order`.
    pub(super) fn is_reached(&self, last: &Iteration, unit: f64, shift: f64, order: f64) -> bool {
        let is_low = (self.enough).is_some_and(|enough| last.primal_objective * unit <= enough);
        let [is_failing, has_failed] =
            ROUNDABLE.map(|share| last.primal_infeasibility > shift.max(share * last.gap / order));
        let accuracy = HOPELESS_ACCURACY[usize::from(is_failing)];
        let is_high = self.sure_miss(last, unit, accuracy).is_some();
        is_low && !is_failing || is_high && !has_failed
    }

    /// How far below its objective the value of a relaxation may lie, where an iterate shows that to be too high for
    /// the target. A solve that was ended for that reason must not then seem worth another.
    pub(super) fn error_bound(&self, last: &Iteration, unit: f64) -> Option<f64> {
        Some(self.sure_miss(last, unit, HOPELESS_ACCURACY[1])? / 2.0)
    }

    /// By how much the relaxation misses the target, if the iterate's error is at most this share of that.
    fn sure_miss(&self, last: &Iteration, unit: f64, share: f64) -> Option<f64> {
        let miss = last.dual_objective * unit - self.hopeless?;
        let error = last.error() * unit.max((last.primal_objective * unit).abs());
        (error <= share * miss).then_some(miss)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_nearly_feasible_iterate_settles_the_matter() {
        let goal = Goal {
            enough: Some(0.1),
            hopeless: Some(0.2),
        };
        let is_reached = |bound: f64, gap: f64, primal_infeasibility: f64| {
            let last = Iteration {
                number: 0,
                primal_objective: bound,
                dual_objective: bound - gap,
                gap,
                primal_infeasibility,
                dual_infeasibility: 0.0,
            };
            goal.is_reached(&last, 1.0, 1e-10, 1e5)
        };
        // The start of a long chain has the bound 0, and a gap beside which any infeasibility looks small.
        assert!(!is_reached(0.0, 1e4, 0.5));
        assert!(is_reached(0.05, 0.01, 1e-11));
        assert!(!is_reached(0.15, 1e-3, 1e-11));
        assert!(is_reached(0.5, 1e-3, 1e-11));
        assert!(!is_reached(0.5, 0.1, 1e-11));
        assert!(!is_reached(0.5, 1e-3, 1e-6));
    }

    #[test]
    fn a_solve_that_ends_as_hopeless_leaves_no_hope() {
        let goal = Goal {
            hopeless: Some(0.335),
            ..Goal::default()
        };
        let last = |gap: f64| Iteration {
            number: 0,
            primal_objective: 0.34,
            dual_objective: 0.34 - gap,
            gap,
            primal_infeasibility: 1e-8,
            dual_infeasibility: 0.0,
        };
        assert!(goal.is_reached(&last(1e-3), 1.0, 1e-10, 1e4));
        assert!(0.34 - goal.error_bound(&last(1e-3), 1.0).unwrap() > 0.335);
        assert_eq!(goal.error_bound(&last(4e-3), 1.0), None);
    }
}
