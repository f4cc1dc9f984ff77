//! The choice between the two solvers.

use super::{Backend, Enough, Options, Precision, Programme, SdpError, Solution};
use super::{check, clarabel, cost, dense, interior};
use crate::budget::Budget;

/// Solves the programme, on the threads of rayon's current pool.
pub fn solve(programme: &Programme, options: &Options) -> Result<Solution, SdpError> {
    solve_within(programme, options, &Budget::default(), &|_| false)
}

/// Solves the programme, and ends with the status `OutOfTime` and the best iterate as soon as the budget is
/// spent. The built-in solver also takes the first iterate that is enough as optimal.
pub(crate) fn solve_within(
    programme: &Programme,
    options: &Options,
    budget: &Budget,
    is_enough: Enough,
) -> Result<Solution, SdpError> {
    let budget = &budget.ending_by(options.deadline);
    check::programme(programme)?;
    if let Some(start) = options.start {
        check::point(start, programme)?;
    }
    match options.precision {
        Precision::Double if uses_clarabel(programme, options) => {
            clarabel::solve(programme, options, budget)
        }
        Precision::Double => interior::solve::<f64>(programme, options, budget, is_enough),
        Precision::DoubleDouble => {
            interior::solve::<dense::Twofold>(programme, options, budget, is_enough)
        }
    }
}

/// An estimate of the bytes that [`solve`] needs, with the solver that the options lead to.
pub fn memory(programme: &Programme, options: &Options) -> f64 {
    match options.precision {
        Precision::Double
            if check::programme(programme).is_ok() && uses_clarabel(programme, options) =>
        {
            clarabel::memory(programme)
        }
        precision => cost(programme, precision).bytes,
    }
}

fn uses_clarabel(programme: &Programme, options: &Options) -> bool {
    match options.backend {
        Backend::Chain => false,
        _ if !clarabel::has_cones_of(programme) => false,
        // Clarabel panics on a programme without rows.
        Backend::Clarabel => programme.groups.iter().any(|group| group.cone.rows > 0),
        Backend::Auto => {
            options.start.is_none()
                && clarabel::is_faster(programme, cost(programme, Precision::Double).flops)
        }
    }
}
