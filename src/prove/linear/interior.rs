//! An interior-point method for linear programmes of one shape. It is Mehrotra's, from a start that is not feasible.
//!
//! ```text
//! minimise   cost·u                            maximise   Σ_i r_i·z_i
//! such that  B_i·u − r_i = G_iᵀ·y_i, y_i ≥ 0    such that  s_i = G_i·z_i ≥ 0,  Σ_i B_iᵀ·z_i = cost
//! ```
//!
//! Each block i is one inequality: its rows are monomials, and the rows of G are products of facets. With
//! `H = Gᵀ·diag(y/s)·G = L·Lᵀ` and `Y = L⁻¹·B`, a step solves one dense system in `Σ YᵀY`. The general solvers take
//! several times as long, as they do not see that L and Y keep to narrow envelopes.

use faer::linalg::solvers::Solve;
use faer::{Mat, Side};
use std::ops::Range;

/// The most steps. A programme that is well scaled takes 10 to 25.
const MAX_STEPS: usize = 60;
/// The share of the way to the boundary that a step goes.
const STEP_SHARE: f64 = 0.99;
/// A pivot below this share of its diagonal entry is all rounding, and its direction is left out.
const LOST_PIVOT: f64 = 1e-15;
/// The dense system's diagonal is raised by the first of these shares that lets it be factored.
const RIDGES: [f64; 3] = [1e-14, 1e-11, 1e-8];
/// From this step on, the search ends after so many in a row that better neither the bound nor the gap.
const PATIENCE: (usize, usize) = (20, 4);
/// The first s is this many times the mass that a product would have if all shared alike.
const FIRST_MASS: f64 = 100.0;
/// Each step is held to the last point with this weight, in y and in z. Without that the weights `y/s` spread too far for
/// double precision while the bound is still off by 1e-5, as the u are far from unique.
const PROXIMITY: f64 = 1e-7;

/// A sparse row.
pub type Sparse = Vec<(usize, f64)>;

/// One inequality.
#[derive(Default)]
pub struct Block {
    /// G, by product.
    pub products: Vec<Sparse>,
    /// B, by monomial. Its columns are places in `unknowns`.
    pub coupling: Vec<Sparse>,
    /// Ascending.
    pub unknowns: Vec<usize>,
    /// r.
    pub reward: Vec<f64>,
}

/// When to stop.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    /// Any bound up to this is as good as the least.
    pub enough: f64,
    /// How far above the least a bound of about this value may be.
    pub tolerance: &'a dyn Fn(f64) -> f64,
    /// What an error in an identity is multiplied by in the bound.
    pub horizon: f64,
}

#[derive(Clone)]
pub struct Point {
    /// About the bound that it proves, with the cost of its errors.
    pub bound: f64,
    pub u: Vec<f64>,
    /// The rest is by block.
    pub y: Vec<Vec<f64>>,
    pub z: Vec<Vec<f64>>,
    s: Vec<Vec<f64>>,
}

/// A matrix of which each row is 0 outside a range.
struct Envelope {
    ranges: Vec<Range<usize>>,
    offsets: Vec<usize>,
    entries: Vec<f64>,
}

/// L and Y of one block.
struct Factors {
    l: Envelope,
    y: Envelope,
}

/// What keeps a point from being feasible.
struct Residuals {
    /// `B·u − r − Gᵀ·y`, by block.
    identity: Vec<Vec<f64>>,
    /// `G·z − s`, by block.
    slack: Vec<Vec<f64>>,
    /// `cost − Σ Bᵀ·z`.
    flow: Vec<f64>,
}

/// The best point that it finds. The rewards should be of the order of 1.
pub fn solve(blocks: &[Block], cost: &[f64], goal: Goal) -> Point {
    let filled = |length: fn(&Block) -> usize, x: f64| {
        Vec::from_iter(blocks.iter().map(|block| vec![x; length(block)]))
    };
    let count = blocks
        .iter()
        .map(|block| block.products.len())
        .sum::<usize>() as f64;
    let mut point = Point {
        bound: f64::INFINITY,
        u: vec![0.0; cost.len()],
        y: filled(|block| block.products.len(), 1.0),
        z: filled(|block| block.reward.len(), 0.0),
        s: filled(
            |block| block.products.len(),
            FIRST_MASS * (goal.horizon / count).max(1e-3),
        ),
    };
    let (mut factors, mut best) = (
        Vec::from_iter(blocks.iter().map(Factors::new)),
        point.clone(),
    );
    let (mut least_gap, mut idle) = (f64::INFINITY, 0);
    for steps in 0..MAX_STEPS {
        let residuals = Residuals::at(&point, blocks, cost);
        let errors = residuals
            .identity
            .iter()
            .map(|error| error.iter().map(|x| x.abs()).sum::<f64>());
        point.bound = dot(cost, &point.u) + goal.horizon * errors.fold(0.0, f64::max);
        let dual: f64 = blocks
            .iter()
            .zip(&point.z)
            .map(|(block, z)| dot(&block.reward, z))
            .sum();
        let products: f64 = point.s.iter().zip(&point.y).map(|(s, y)| dot(s, y)).sum();
        let gap = products.max((point.bound - dual).abs());
        idle = if point.bound < best.bound || gap < least_gap {
            0
        } else {
            idle + 1
        };
        least_gap = least_gap.min(gap);
        let is_done = gap <= (goal.tolerance)(point.bound);
        if point.bound < best.bound || is_done {
            best.clone_from(&point);
        }
        if is_done || best.bound <= goal.enough || (idle >= PATIENCE.1 && steps >= PATIENCE.0) {
            return best;
        }
        let Some(system) = factor(blocks, &mut factors, &point) else {
            return best;
        };
        let direction = |centre: &dyn Fn(usize, usize) -> f64| {
            point.direction(blocks, &factors, &system, &residuals, centre)
        };
        let affine = direction(&|_, _| 0.0);
        let [primal, dual] = point.reach(&affine, 1.0);
        let after = |i: usize, k: usize| {
            (point.s[i][k] + primal * affine.s[i][k]) * (point.y[i][k] + dual * affine.y[i][k])
        };
        let left: f64 = (0..blocks.len())
            .flat_map(|i| (0..point.s[i].len()).map(move |k| after(i, k)))
            .sum();
        let centre = (left / products).powi(3) * products / count;
        let step = direction(&|i, k| centre - affine.s[i][k] * affine.y[i][k]);
        point.advance(&step, point.reach(&step, STEP_SHARE));
    }
    best
}

/// Factors each block, and then the dense system.
fn factor(
    blocks: &[Block],
    factors: &mut [Factors],
    point: &Point,
) -> Option<faer::linalg::solvers::Llt<f64>> {
    let (mut system, mut local) = (Mat::<f64>::zeros(point.u.len(), point.u.len()), Vec::new());
    for (i, (block, factors)) in blocks.iter().zip(factors).enumerate() {
        factors.update(
            block,
            (0..block.products.len()).map(|k| point.y[i][k] / point.damped(i, k)),
        );
        let (side, y) = (block.unknowns.len(), &factors.y);
        local.clear();
        local.resize(side * side, 0.0);
        for (row, range) in (0..y.ranges.len()).map(|r| (y.row(r), y.ranges[r].clone())) {
            for (place, (column, &x)) in range
                .clone()
                .zip(row)
                .enumerate()
                .filter(|(_, (_, x))| **x != 0.0)
            {
                add_scaled(
                    &mut local[column * side..][column..range.end],
                    x,
                    &row[place..],
                );
            }
        }
        for (a, (&column, line)) in block
            .unknowns
            .iter()
            .zip(local.chunks(side.max(1)))
            .enumerate()
        {
            let sum = system.col_as_slice_mut(column);
            block.unknowns[a..]
                .iter()
                .zip(&line[a..])
                .for_each(|(&row, x)| sum[row] += x);
        }
    }
    RIDGES.into_iter().find_map(|ridge| {
        (0..system.nrows())
            .for_each(|j| system[(j, j)] += ridge * system[(j, j)] + f64::MIN_POSITIVE);
        system.llt(Side::Lower).ok()
    })
}

impl Residuals {
    fn at(point: &Point, blocks: &[Block], cost: &[f64]) -> Self {
        let mut all = Self {
            identity: Vec::new(),
            slack: Vec::new(),
            flow: cost.to_vec(),
        };
        for (i, block) in blocks.iter().enumerate() {
            let own = Vec::from_iter(block.unknowns.iter().map(|&j| point.u[j]));
            let mut identity = Vec::from_iter(
                block
                    .coupling
                    .iter()
                    .zip(&block.reward)
                    .map(|(row, r)| apply(row, &own) - r),
            );
            for (product, y) in block.products.iter().zip(&point.y[i]) {
                product
                    .iter()
                    .for_each(|&(monomial, x)| identity[monomial] -= x * y);
            }
            for (row, z) in block.coupling.iter().zip(&point.z[i]) {
                row.iter()
                    .for_each(|&(column, x)| all.flow[block.unknowns[column]] -= x * z);
            }
            all.identity.push(identity);
            all.slack.push(
                block
                    .products
                    .iter()
                    .zip(&point.s[i])
                    .map(|(row, s)| apply(row, &point.z[i]) - s)
                    .collect(),
            );
        }
        all
    }
}

impl Point {
    /// The s of a product, as the weights `y/s` take it.
    fn damped(&self, i: usize, k: usize) -> f64 {
        self.s[i][k] + PROXIMITY * self.y[i][k]
    }

    /// Newton's direction to the feasible point at which product k of block i has `s·y = centre(i, k)`.
    fn direction(
        &self,
        blocks: &[Block],
        factors: &[Factors],
        system: &impl Solve<f64>,
        residuals: &Residuals,
        centre: &dyn Fn(usize, usize) -> f64,
    ) -> Self {
        let mut step = Self {
            bound: 0.0,
            u: residuals.flow.iter().map(|x| -x).collect(),
            y: Vec::new(),
            z: Vec::new(),
            s: Vec::new(),
        };
        for (i, (block, Factors { l, y })) in blocks.iter().zip(factors).enumerate() {
            // dy = t − (y/s)·G·dz, and H·dz = h − B·du
            let t = |k: usize| {
                (centre(i, k) - self.y[i][k] * (self.s[i][k] + residuals.slack[i][k]))
                    / self.damped(i, k)
            };
            let t = Vec::from_iter((0..block.products.len()).map(t));
            let mut h = Vec::from_iter(residuals.identity[i].iter().map(|x| -x));
            (block.products.iter().zip(&t))
                .for_each(|(row, t)| row.iter().for_each(|&(m, x)| h[m] += x * t));
            let mut own = vec![0.0; block.unknowns.len()];
            for r in 0..h.len() {
                let (before, pivot) = l.split(r);
                h[r] = (h[r] - dot(before, &h[l.ranges[r].start..r])) / pivot;
                add_scaled(&mut own[y.ranges[r].clone()], h[r], y.row(r));
            }
            block
                .unknowns
                .iter()
                .zip(own)
                .for_each(|(&j, x)| step.u[j] += x);
            step.y.push(t);
            step.z.push(h);
        }
        let length = step.u.len();
        system.solve_in_place(faer::MatMut::from_column_major_slice_mut(
            &mut step.u,
            length,
            1,
        ));
        for (i, (block, Factors { l, y })) in blocks.iter().zip(factors).enumerate() {
            let (own, z) = (
                Vec::from_iter(block.unknowns.iter().map(|&j| step.u[j])),
                &mut step.z[i],
            );
            for r in (0..z.len()).rev() {
                let (before, pivot) = l.split(r);
                let x = (z[r] - dot(y.row(r), &own[y.ranges[r].clone()])) / pivot;
                z[r] = x;
                add_scaled(&mut z[l.ranges[r].start..r], -x, before);
            }
            let moved = Vec::from_iter(block.products.iter().map(|row| apply(row, z)));
            (step.y[i].iter_mut().enumerate())
                .for_each(|(k, y)| *y -= self.y[i][k] / self.damped(i, k) * moved[k]);
            let slack = |k: usize| moved[k] + residuals.slack[i][k] + PROXIMITY * step.y[i][k];
            step.s.push((0..moved.len()).map(slack).collect());
        }
        step
    }

    /// How far z and s, and how far u and y, can go in a direction: this share of the way to the boundary, or 1.
    fn reach(&self, step: &Self, share: f64) -> [f64; 2] {
        [(&self.s, &step.s), (&self.y, &step.y)].map(|(at, by)| {
            let pairs = at.iter().flatten().zip(by.iter().flatten());
            share / pairs.map(|(x, dx)| -dx / x).fold(share, f64::max)
        })
    }

    fn advance(&mut self, step: &Self, [primal, dual]: [f64; 2]) {
        add_scaled(&mut self.u, dual, &step.u);
        for (at, by, length) in [
            (&mut self.z, &step.z, primal),
            (&mut self.s, &step.s, primal),
            (&mut self.y, &step.y, dual),
        ] {
            at.iter_mut()
                .zip(by)
                .for_each(|(at, by)| add_scaled(at, length, by));
        }
    }
}

impl Factors {
    fn new(block: &Block) -> Self {
        let mut ranges = Vec::from_iter((0..block.reward.len()).map(|r| r..r + 1));
        for product in &block.products {
            let first = product.iter().map(|entry| entry.0).min().unwrap_or(0);
            product
                .iter()
                .for_each(|&(r, _)| ranges[r].start = ranges[r].start.min(first));
        }
        let mut columns: Vec<Range<usize>> = Vec::new();
        for (r, row) in block.coupling.iter().enumerate() {
            let own = row.iter().map(|&(column, _)| column..column + 1);
            let all = own
                .chain(columns[ranges[r].start..].iter().cloned())
                .filter(|range| !range.is_empty());
            columns.push(
                all.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
                    .unwrap_or_default(),
            );
        }
        Self {
            l: Envelope::new(ranges),
            y: Envelope::new(columns),
        }
    }

    /// Computes both for these weights of the products.
    fn update(&mut self, block: &Block, weights: impl Iterator<Item = f64>) {
        let Self { l, y } = self;
        l.entries.fill(0.0);
        y.entries.fill(0.0);
        for (product, weight) in block.products.iter().zip(weights) {
            for (place, &(r, x)) in product.iter().enumerate() {
                let first = l.ranges[r].start;
                let row = &mut l.entries[l.offsets[r]..];
                product[..=place]
                    .iter()
                    .for_each(|&(column, other)| row[column - first] += weight * x * other);
            }
        }
        for (r, coupling) in block.coupling.iter().enumerate() {
            let (first, from) = (l.ranges[r].start, y.ranges[r].start);
            let (done, row) = l.entries[..l.offsets[r + 1]].split_at_mut(l.offsets[r]);
            let (solved, line) = y.entries[..y.offsets[r + 1]].split_at_mut(y.offsets[r]);
            coupling
                .iter()
                .for_each(|&(column, x)| line[column - from] += x);
            for j in first..r {
                let (earlier, shared) = (
                    &done[l.offsets[j]..l.offsets[j + 1]],
                    first.max(l.ranges[j].start),
                );
                let known = dot(
                    &row[shared - first..j - first],
                    &earlier[shared - l.ranges[j].start..],
                );
                row[j - first] = (row[j - first] - known) / earlier[earlier.len() - 1];
                if !y.ranges[j].is_empty() {
                    add_scaled(
                        &mut line[y.ranges[j].start - from..],
                        -row[j - first],
                        &solved[y.offsets[j]..y.offsets[j + 1]],
                    );
                }
            }
            let (before, diagonal) = row.split_at_mut(r - first);
            let left = diagonal[0] + PROXIMITY - dot(before, before);
            diagonal[0] = if left > LOST_PIVOT * diagonal[0] {
                left.sqrt()
            } else {
                f64::INFINITY
            };
            let inverse = 1.0 / diagonal[0];
            line.iter_mut().for_each(|x| *x *= inverse);
        }
    }
}

impl Envelope {
    fn new(ranges: Vec<Range<usize>>) -> Self {
        let ends = ranges.iter().scan(0, |end, range| {
            *end += range.len();
            Some(*end)
        });
        let offsets = Vec::from_iter([0].into_iter().chain(ends));
        Self {
            entries: vec![0.0; offsets[ranges.len()]],
            ranges,
            offsets,
        }
    }

    fn row(&self, r: usize) -> &[f64] {
        &self.entries[self.offsets[r]..self.offsets[r + 1]]
    }

    /// A row of a triangular matrix before its diagonal, and its entry there.
    fn split(&self, r: usize) -> (&[f64], f64) {
        let row = self.row(r);
        (&row[..row.len() - 1], row[row.len() - 1])
    }
}

fn apply(row: &Sparse, x: &[f64]) -> f64 {
    row.iter().map(|&(column, a)| a * x[column]).sum()
}

/// Over the length of the first. Four sums side by side let the compiler use vector instructions.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((fours, rest), (others, other_rest)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut sums = [0.0; 4];
    fours
        .iter()
        .zip(others)
        .for_each(|(a, b)| (0..4).for_each(|k| sums[k] += a[k] * b[k]));
    sums.iter().sum::<f64>() + rest.iter().zip(other_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// Over the length of the shorter.
fn add_scaled(sum: &mut [f64], factor: f64, x: &[f64]) {
    sum.iter_mut()
        .zip(x)
        .for_each(|(sum, x)| *sum += factor * x);
}
