//! Writing programmes down, and checking solutions without the solver's help.

use faer::Side;
use seqbound::sdp::*;
use std::sync::Arc;

/// An entry of a block, with the rows that it reaches and their weights.
pub type Entry<'a> = ((usize, usize), &'a [(usize, f64)]);

pub fn wide(values: &[f64]) -> Vec<Wide> {
    values.iter().map(|&value| value.into()).collect()
}

/// A block with one slot for each entry.
pub fn block(side: usize, entries: &[Entry]) -> Block {
    let slot = |&(entry, rows): &Entry| Slot {
        entries: vec![entry],
        rows: rows
            .iter()
            .map(|&(row, weight)| (row, weight.into()))
            .collect(),
    };
    Block {
        side,
        slots: entries.iter().map(slot).collect(),
    }
}

/// A non-negative number.
pub fn scalar(rows: &[(usize, f64)]) -> Block {
    block(1, &[((0, 0), rows)])
}

pub fn group(blocks: Vec<Block>, coupling: &[(usize, usize, f64)], rhs: &[f64]) -> Group {
    Group {
        cone: Arc::new(Cone {
            rows: rhs.len(),
            blocks,
        }),
        rhs: wide(rhs),
        coupling: coupling
            .iter()
            .map(|&(row, unknown, value)| (row, unknown, value.into()))
            .collect(),
    }
}

pub fn programme(cost: &[f64], groups: Vec<Group>) -> Programme {
    Programme {
        cost: wide(cost),
        groups,
    }
}

pub fn options(backend: Backend, tolerance: f64) -> Options<'static> {
    Options {
        backend,
        tolerance,
        ..Options::default()
    }
}

pub fn precise(tolerance: f64) -> Options<'static> {
    Options {
        precision: Precision::DoubleDouble,
        tolerance,
        ..Options::default()
    }
}

pub fn objective(programme: &Programme, point: &Point) -> Wide {
    let terms = programme.cost.iter().zip(&point.unknowns);
    terms.fold(Wide::ZERO, |sum, (cost, value)| sum + cost * value)
}

/// The largest defect in the equations of either side. Asserts that X and Z are in their cones.
pub fn defect(programme: &Programme, point: &Point) -> f64 {
    let (mut defects, mut cost) = (Vec::new(), programme.cost.clone());
    for (number, group) in programme.groups.iter().enumerate() {
        let (mut rows, y) = (group.rhs.clone(), &point.multipliers[number]);
        for &(row, unknown, value) in &group.coupling {
            rows[row] -= value * point.unknowns[unknown];
            cost[unknown] -= value * y[row];
        }
        let matrices = point.primal[number].iter().zip(&point.dual[number]);
        for (block, (x, z)) in group.cone.blocks.iter().zip(matrices) {
            for matrix in [x, z] {
                let double = faer::Mat::from_fn(block.side, block.side, |i, j| matrix[(i, j)].0);
                let least = double.self_adjoint_eigenvalues(Side::Lower).unwrap()[0];
                assert!(least > -1e-14 * double.norm_max(), "eigenvalue {least}");
            }
            let mut z = z.clone();
            for slot in &block.slots {
                for &(i, j) in &slot.entries {
                    for &(row, weight) in &slot.rows {
                        rows[row] -= weight
                            * if i == j {
                                x[(i, i)]
                            } else {
                                x[(i, j)] + x[(j, i)]
                            };
                        z[(i, j)] += weight * y[row];
                    }
                }
            }
            (0..block.side).for_each(|j| defects.extend(&z.col_as_slice(j)[..=j]));
        }
        defects.extend(rows);
    }
    defects.extend(cost);
    assert!(defects.iter().all(|defect: &Wide| defect.is_finite()));
    defects
        .iter()
        .map(|defect| defect.0.abs())
        .fold(0.0, f64::max)
}

/// Solves, and asserts that the point is feasible and attains `optimum`, both to `within`.
#[track_caller]
pub fn attains(
    programme: &Programme,
    options: &Options,
    optimum: impl Into<Wide>,
    within: f64,
) -> Solution {
    let solution = solve(programme, options).unwrap();
    let context = (
        options.backend,
        options.precision,
        solution.status,
        solution.last,
    );
    let (error, defect) = (
        objective(programme, &solution.point) - optimum.into(),
        defect(programme, &solution.point),
    );
    assert!(
        error.0.abs() <= within && defect <= within,
        "error {:e}, defect {defect:e}, {context:?}",
        error.0
    );
    solution
}
