//! How far a point is from optimal, and whether it shows that there is no optimum.

use super::system::{Equations, System, Variables, add, inner, norm};
use crate::sdp::dense::Real;
use crate::sdp::{Iteration, Status};

/// A side whose equations hold within this many roundings has a feasible point, whatever ray the other shows.
const FEASIBLE_WITHIN: f64 = 1e3;

/// What a point leaves of the optimality conditions.
pub struct Residuals<T> {
    /// rhs - A(X) - Bv and cost - Bᵀy.
    pub equations: Equations<T>,
    /// -A*(y) - Z, by group.
    pub slack: Vec<Vec<T>>,
    /// ⟨X, Z⟩ for each unit of the sides of the blocks.
    pub mu: f64,
    /// The objectives, the gap and the infeasibilities.
    pub summary: Iteration,
    /// How far y is from a ray of the dual, and (v, X) from one of the primal, for each unit of objective gained.
    rays: [f64; 2],
}

impl<T: Real> Residuals<T> {
    /// Measures iterate `number`.
    pub fn new(system: &System<T>, point: &Variables<T>, number: usize) -> Self {
        let (mut equations, image) = (system.data(), system.image(point));
        let (rhs_size, cost_size) = (
            norm(&equations.rows).max(1.0),
            norm([&system.cost]).max(1.0),
        );
        let primal = inner([(&system.cost, &point.v)]);
        let dual = inner(
            equations
                .rows
                .iter()
                .zip(point.groups.iter().map(|local| &local.y)),
        );
        equations.add(T::of(-1.0), &image);
        let slack = system.each(|number, group| {
            let mut slack = group.map.slack(&point.groups[number].y);
            add(&mut slack, T::of(-1.0), &point.groups[number].z);
            slack
        });
        let (complementarity, slack_size) = (point.complementarity(point), norm(&slack));
        let gap = norm([&vec![primal - dual, T::of(complementarity)]]);
        let (primal, dual) = (primal.double(), dual.double());
        let ray = |defect: f64, gain: f64| {
            if gain > 0.0 {
                defect / gain
            } else {
                f64::INFINITY
            }
        };
        Self {
            mu: complementarity / system.order.max(1) as f64,
            summary: Iteration {
                number,
                primal_objective: primal,
                dual_objective: dual,
                gap: gap / primal.abs().max(1.0),
                primal_infeasibility: norm(&equations.rows) / rhs_size,
                dual_infeasibility: norm([&equations.unknowns]).max(slack_size) / cost_size,
            },
            rays: [
                ray(norm([&image.unknowns]).max(slack_size) * rhs_size, dual),
                ray(norm(&image.rows) * cost_size, -primal),
            ],
            equations,
            slack,
        }
    }

    /// The side that has no feasible point shorter than about 1/`tolerance`, if the point shows one.
    pub fn ray(&self, tolerance: f64) -> Option<Status> {
        let infeasibilities = [
            self.summary.primal_infeasibility,
            self.summary.dual_infeasibility,
        ];
        let shown = |side: &usize| {
            self.rays[*side] < tolerance && infeasibilities[*side] > FEASIBLE_WITHIN * T::EPSILON
        };
        (0..2)
            .find(shown)
            .map(|side| [Status::Infeasible, Status::Unbounded][side])
    }
}
