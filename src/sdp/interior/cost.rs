//! What solving a programme takes, from its shape alone.

use super::fronts;
use super::newton::MOST_CORRECTIONS;
use super::staircase::Staircase;
use super::system::by_cone;
use crate::sdp::{Block, Precision, Programme};

/// An estimate of the built-in solver's needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cost {
    /// Operations on doubles in one iteration.
    pub flops: f64,
    /// The peak memory.
    pub bytes: f64,
}

/// How many vectors of the size of X are alive at once: points, steps and the basis of the refinement.
const COPIES: f64 = 20.0 + 2.0 * MOST_CORRECTIONS as f64;
/// An entry of B is held twice, each time with two indices.
const NUMBERS_A_COUPLING: f64 = 6.0;
/// The operations on doubles that take as long as one in double-double.
const DOUBLE_DOUBLE_SLOWDOWN: f64 = 7.5;
/// The products and trial factorisations of a block in one iteration, in cubes of its side.
const CUBES_A_BLOCK: f64 = 30.0;

/// Estimates the built-in solver's needs, without allocating its matrices.
pub fn cost(programme: &Programme, precision: Precision) -> Cost {
    let (mut flops, mut numbers) = (0.0, 0.0);
    let blocks = by_cone(programme.cones(), |cone| {
        cone.blocks.iter().map(block_flops).sum::<f64>()
    });
    let mut touched = Vec::new();
    for (group, blocks) in programme.groups.iter().zip(blocks) {
        let entries = group
            .coupling
            .iter()
            .map(|&(row, unknown, _)| (row, unknown));
        let Staircase {
            unknowns, strips, ..
        } = Staircase::new(group.cone.rows, entries);
        let (m, n) = (group.cone.rows as f64, unknowns.len() as f64);
        flops += *blocks + m * m * m / 3.0;
        for (columns, top) in strips {
            // W, and then the strip's rows of WᵀW.
            let (width, height) = (columns.len() as f64, m - top as f64);
            flops += width * height * (height + (columns.start + columns.end) as f64);
        }
        let entries: f64 = group
            .cone
            .blocks
            .iter()
            .map(|block| (block.side as f64).powi(2))
            .sum();
        numbers += m * m
            + m * n
            + n * n
            + COPIES * (entries + m)
            + NUMBERS_A_COUPLING * group.coupling.len() as f64;
        touched.push(unknowns);
    }
    let touched: Vec<_> = touched.iter().map(Vec::as_slice).collect();
    for front in fronts::plan(&touched, programme.cost.len()) {
        let (side, left) = (
            front.members.len() as f64,
            (front.members.len() - front.pivots) as f64,
        );
        flops += (side.powi(3) - left.powi(3)) / 3.0;
        numbers += side * side;
    }
    let (operations, size) = match precision {
        Precision::Double => (1.0, 8.0),
        Precision::DoubleDouble => (DOUBLE_DOUBLE_SLOWDOWN, 16.0),
    };
    Cost {
        flops: flops * operations,
        bytes: numbers * size,
    }
}

fn block_flops(block: &Block) -> f64 {
    let entries: usize = block.slots.iter().map(|slot| slot.entries.len()).sum();
    let weights: usize = block.slots.iter().map(|slot| slot.rows.len()).sum();
    let (entries, weights, slots) = (entries as f64, weights as f64, block.slots.len() as f64);
    // H, then LᵀHL, and then the products and trial factorisations of the two steps.
    4.0 * entries * entries + 2.0 * weights * slots + CUBES_A_BLOCK * (block.side as f64).powi(3)
}
