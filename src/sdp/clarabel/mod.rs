//! Solves a programme with Clarabel.
//!
//! Clarabel minimises q·x such that b - Ax lies in a cone. That is our dual, with x = y, q = -rhs, the
//! equalities Bᵀy = cost first and then the blocks Z = -A*(y). Its multipliers are v and X.

#[cfg(not(windows))]
#[allow(unsafe_code)]
mod lapack;

use super::dense::Real;
use super::{
    DoubleDouble, Iteration, Options, Point, Programme, SdpError, Solution, Status, interior,
};
use crate::budget::{Budget, allocator};
use ::clarabel::algebra::CscMatrix;
use ::clarabel::solver::{DefaultInfo, DefaultSettings, DefaultSolution, DefaultSolver};
use ::clarabel::solver::{IPSolver, SolverStatus, SupportedConeT};
use faer::Mat;
use std::f64::consts::SQRT_2;
use std::sync::mpsc::{Sender, channel};

/// How many operations of the built-in solver take as long as one of Clarabel's sparse factorisation.
const SPARSE_SLOWDOWN: f64 = 40.0;
/// A built-in solver that needs fewer operations in an iteration is done before a choice could pay.
const QUICK: f64 = 1e8;
/// Only a lead by this factor, before any fill, justifies Clarabel's symbolic factorisation, which counts the fill.
const CLEAR_LEAD: f64 = 100.0;
/// Clarabel aims this far below the tolerance, since its gap leaves out ⟨X, Z⟩, which [`Iteration`] counts.
const GAP_MARGIN: f64 = 10.0;
/// Its residuals aim this far below, since it divides them by the length of the whole iterate.
const FEASIBILITY_MARGIN: f64 = 1000.0;

/// Whether Clarabel has a cone for each block. On Windows it has no BLAS, and so takes only linear programmes.
pub fn has_cones_of(programme: &Programme) -> bool {
    cfg!(not(windows)) || programme.blocks().all(|block| block.side == 1)
}

/// Whether Clarabel should beat a built-in solver that needs `flops` in an iteration.
///
/// It does where the blocks are tiny and the rows of a large group are sparse, as in a linear programme.
pub fn is_faster(programme: &Programme, flops: f64) -> bool {
    let within_blocks = block_powers(programme, 3) / 3.0;
    if flops < QUICK || flops < CLEAR_LEAD * SPARSE_SLOWDOWN * within_blocks {
        return false;
    }
    prepare(programme, DefaultSettings::default()).is_ok_and(|solver| {
        let (fill, side) = (
            solver.info.linsolver.nnzL as f64,
            (solver.data.m + solver.data.n) as f64,
        );
        // The columns of the factor are far from equally long.
        let uneven = (fill * fill / side * fill.powf(1.5)).sqrt();
        SPARSE_SLOWDOWN * uneven < flops
    })
}

/// The bytes for the dense matrix that Clarabel keeps for each block, in several copies with their indices.
///
/// The fill of its factor comes on top, and is not known without running it.
pub fn memory(programme: &Programme) -> f64 {
    const BYTES_AN_ENTRY: f64 = 50.0;
    BYTES_AN_ENTRY * block_powers(programme, 2)
}

/// The sum of this power of the number of entries in each block's triangle.
fn block_powers(programme: &Programme, power: i32) -> f64 {
    programme
        .blocks()
        .map(|block| (triangle(block.side) as f64).powi(power))
        .sum()
}

/// Runs Clarabel on a thread of its own, which confines its panics and lets its callback own what it needs.
pub fn solve(
    programme: &Programme,
    options: &Options,
    budget: &Budget,
) -> Result<Solution, SdpError> {
    let (sender, receiver) = channel();
    let may_stall = allocator::may_stall();
    let found = std::thread::scope(|scope| {
        let worker = scope.spawn(|| {
            allocator::set_may_stall(may_stall);
            run(programme, options.tolerance, budget.clone(), sender)
        });
        for iteration in receiver {
            options.observe.inspect(|observe| observe(&iteration));
        }
        worker.join()
    });
    let found = found.map_err(|panic| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        SdpError::Clarabel(
            owned
                .or(panic.downcast_ref().copied())
                .unwrap_or("it panicked")
                .into(),
        )
    })??;
    let point = point(programme, &found);
    let last = interior::measure(programme, &point, found.iterations as usize);
    let status = match found.status {
        _ if !last.error().is_finite() => {
            return Err(SdpError::Clarabel("its iterates are not finite".into()));
        }
        SolverStatus::DualInfeasible | SolverStatus::AlmostDualInfeasible => Status::Infeasible,
        SolverStatus::PrimalInfeasible | SolverStatus::AlmostPrimalInfeasible => Status::Unbounded,
        _ if last.error() <= options.tolerance => Status::Optimal,
        _ if budget.is_spent() => Status::OutOfTime,
        _ => Status::Stalled,
    };
    Ok(Solution {
        status,
        last,
        point,
        checkpoint: None,
    })
}

fn run(
    programme: &Programme,
    tolerance: f64,
    budget: Budget,
    progress: Sender<Iteration>,
) -> Result<DefaultSolution<f64>, SdpError> {
    let settings = DefaultSettings {
        tol_gap_abs: tolerance / GAP_MARGIN,
        tol_gap_rel: tolerance / GAP_MARGIN,
        tol_feas: tolerance / FEASIBILITY_MARGIN,
        // Its factorisation does not pivot. With the defaults, sums of squares stall near 1e-6; these reach 1e-9.
        static_regularization_constant: 1e-4,
        max_step_fraction: 0.8,
        iterative_refinement_stop_ratio: 1.05,
        iterative_refinement_abstol: 1e-15,
        iterative_refinement_reltol: 1e-15,
        ..DefaultSettings::default()
    };
    let mut solver = prepare(programme, settings)?;
    solver.set_termination_callback(move |info: &DefaultInfo<f64>| {
        let sent = progress.send(Iteration {
            number: info.iterations as usize,
            primal_objective: -info.cost_dual,
            dual_objective: -info.cost_primal,
            gap: info.gap_abs.min(info.gap_rel),
            primal_infeasibility: info.res_dual,
            dual_infeasibility: info.res_primal,
        });
        sent.is_err() || budget.is_spent()
    });
    solver.solve();
    Ok(solver.solution)
}

/// The number of entries in a triangle of this side.
fn triangle(side: usize) -> usize {
    side * (side + 1) / 2
}

/// Where entry (i, j) with i ≤ j is in a block's vector, and the factor that it carries there.
fn packed(i: usize, j: usize) -> (usize, f64) {
    (triangle(j) + i, if i == j { 1.0 } else { SQRT_2 })
}

fn prepare(
    programme: &Programme,
    settings: DefaultSettings<f64>,
) -> Result<DefaultSolver<f64>, SdpError> {
    let (mut q, mut b) = (
        Vec::new(),
        Vec::from_iter(
            programme
                .cost
                .iter()
                .map(|&cost| f64::from_double_double(cost)),
        ),
    );
    let mut cones = vec![SupportedConeT::ZeroConeT(b.len())];
    let (mut rows, mut columns, mut values) = (Vec::new(), Vec::new(), Vec::new());
    let mut enter = |row: usize, column: usize, value: f64| {
        rows.push(row);
        columns.push(column);
        values.push(value);
    };
    for group in &programme.groups {
        for &(row, unknown, value) in &group.coupling {
            enter(unknown, q.len() + row, f64::from_double_double(value));
        }
        for block in &group.cone.blocks {
            for slot in &block.slots {
                for (at, factor) in slot.entries.iter().map(|&(i, j)| packed(i, j)) {
                    for &(row, weight) in &slot.rows {
                        enter(
                            b.len() + at,
                            q.len() + row,
                            factor * f64::from_double_double(weight),
                        );
                    }
                }
            }
            b.resize(b.len() + triangle(block.side), 0.0);
            cones.push(match block.side {
                1 => SupportedConeT::NonnegativeConeT(1),
                #[cfg(not(windows))]
                side => SupportedConeT::PSDTriangleConeT(side),
                #[cfg(windows)]
                _ => return Err(SdpError::Clarabel("it has no matrix cones".into())),
            });
        }
        q.extend(
            group
                .rhs
                .iter()
                .map(|&value| -f64::from_double_double(value)),
        );
    }
    let a = CscMatrix::new_from_triplets(b.len(), q.len(), rows, columns, values);
    let settings = DefaultSettings {
        verbose: false,
        // It would complete X only up to the tolerance, and rounding needs X positive definite.
        #[cfg(not(windows))]
        chordal_decomposition_enable: false,
        ..settings
    };
    DefaultSolver::new(
        &CscMatrix::zeros((q.len(), q.len())),
        &q,
        &a,
        &b,
        &cones,
        settings,
    )
    .map_err(|error| SdpError::Clarabel(error.to_string()))
}

fn point(programme: &Programme, found: &DefaultSolution<f64>) -> Point {
    let blocks = |vector: &[f64]| {
        let mut offset = programme.cost.len();
        let mut unpack = |side| {
            let entries = &vector[offset..];
            offset += triangle(side);
            Mat::from_fn(side, side, |i, j| {
                let (at, factor) = packed(i.min(j), i.max(j));
                DoubleDouble::from(entries[at] / factor)
            })
        };
        programme
            .cones()
            .map(|cone| cone.blocks.iter().map(|block| unpack(block.side)).collect())
            .collect()
    };
    let mut y = found.x.iter().map(|&value| DoubleDouble::from(value));
    Point {
        unknowns: found.z[..programme.cost.len()]
            .iter()
            .map(|&value| value.into())
            .collect(),
        primal: blocks(&found.z),
        multipliers: programme
            .groups
            .iter()
            .map(|group| y.by_ref().take(group.cone.rows).collect())
            .collect(),
        dual: blocks(&found.s),
    }
}
