//! A start for a programme that is another with more blocks and groups, as that of half a case is.
//!
//! An iterate near the other's optimum is far from this one's central path, and is no better than a cold start.
//! An early one already has the shape of the solution, and saves about a quarter of the iterations.

use super::{Block, Cone, DoubleDouble, Group, Iteration, Point, Programme};
use faer::Mat;
use std::sync::Arc;

/// An iterate is early until its error is below this. The data are of order 1.
const EARLY: f64 = 1.0;

/// An early iterate, and the cones that it belongs to.
pub(crate) struct WarmStart {
    cones: Vec<Arc<Cone>>,
    point: Point,
}

impl WarmStart {
    /// Whether the search has come far enough for one.
    pub fn is_due(last: &Iteration) -> bool {
        last.error() <= EARLY
    }

    /// From an iterate of this programme.
    pub fn new(programme: &Programme, point: Point) -> Self {
        let cones = programme.groups.iter().map(|group| group.cone.clone());
        Self {
            cones: cones.collect(),
            point,
        }
    }

    /// The iterate as one of another programme, unless that has other unknowns or lacks one of its rows or blocks.
    pub fn adapted(&self, programme: &Programme) -> Option<Point> {
        let Point {
            unknowns,
            primal,
            multipliers,
            dual,
        } = &self.point;
        if unknowns.len() != programme.cost.len() || self.cones.len() > programme.groups.len() {
            return None;
        }
        let mut point = Point {
            unknowns: unknowns.clone(),
            primal: Vec::new(),
            multipliers: multipliers.clone(),
            dual: Vec::new(),
        };
        let (mu, typical) = (self.mu(), mean_diagonal(dual.iter().flatten()));
        for (number, group) in programme.groups.iter().enumerate() {
            let mut known = (self.cones.get(number).into_iter())
                .flat_map(|cone| cone.blocks.iter().zip(&primal[number]).zip(&dual[number]))
                .peekable();
            // A new block is a multiple of the identity, with the μ of the others.
            let x = surplus(group, unknowns).unwrap_or(mu / typical);
            let matrices = |block: &Block| match known.next_if(|((old, _), _)| is_same(old, block))
            {
                Some(((_, x), z)) => (x.clone(), z.clone()),
                None => (scalar(block.side, x), scalar(block.side, mu / x)),
            };
            let (x, z) = group.cone.blocks.iter().map(matrices).unzip();
            point.primal.push(x);
            point.dual.push(z);
            if number >= multipliers.len() {
                (point.multipliers).push(vec![DoubleDouble::ZERO; group.cone.rows]);
            }
            if known.peek().is_some() || point.multipliers[number].len() != group.cone.rows {
                return None;
            }
        }
        (mu / typical).is_normal().then_some(point)
    }

    /// ⟨X, Z⟩ over the sum of the blocks' sides.
    fn mu(&self) -> f64 {
        let (mut product, mut order) = (0.0, 0);
        for (x, z) in (self.point.primal.iter().flatten()).zip(self.point.dual.iter().flatten()) {
            let columns = (0..x.ncols()).map(|j| x.col_as_slice(j).iter().zip(z.col_as_slice(j)));
            product += columns.flatten().map(|(x, z)| x.0 * z.0).sum::<f64>();
            order += x.ncols();
        }
        product / order as f64
    }
}

/// By how much the unknowns meet a group that is one linear inequality, if they do. Any other value of its block
/// would be an infeasibility that the short steps of a warm start are slow to remove.
fn surplus(group: &Group, unknowns: &[DoubleDouble]) -> Option<f64> {
    let ([block], [rhs]) = (&group.cone.blocks[..], &group.rhs[..]) else {
        return None;
    };
    let &(_, weight) = block.slots.first()?.rows.first()?;
    let used = (group.coupling.iter()).map(|&(_, unknown, value)| value.0 * unknowns[unknown].0);
    let surplus = (rhs.0 - used.sum::<f64>()) / weight.0;
    (block.side == 1 && surplus > 0.0).then_some(surplus)
}

fn mean_diagonal<'a>(blocks: impl Iterator<Item = &'a Mat<DoubleDouble>>) -> f64 {
    let diagonal = Vec::from_iter(blocks.flat_map(|z| (0..z.nrows()).map(|i| z[(i, i)].0)));
    diagonal.iter().sum::<f64>() / diagonal.len() as f64
}

fn scalar(side: usize, value: f64) -> Mat<DoubleDouble> {
    Mat::from_fn(side, side, |i, j| if i == j { value } else { 0.0 }.into())
}

fn is_same(a: &Block, b: &Block) -> bool {
    let mut slots = a.slots.iter().zip(&b.slots);
    (a.side, a.slots.len()) == (b.side, b.slots.len())
        && slots.all(|(a, b)| a.entries == b.entries && a.rows == b.rows)
}
