//! Finds the free unknowns and the groups that a flat list of entries hides.

use crate::disjoint::DisjointSets;
use crate::sdp::{Block, Cone, DoubleDouble, Group, Programme, Slot};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

/// An entry of the upper triangle of a block.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The block.
    pub block: usize,
    /// The row.
    pub row: usize,
    /// The column.
    pub column: usize,
}

/// The matrices that have an entry at some position, in order, with their values. Matrix 0 is the objective.
type Weights = Vec<(usize, DoubleDouble)>;

/// Every nonzero entry of a file.
pub type Entries = BTreeMap<Position, Weights>;

/// The programme whose constraints have these right-hand sides.
pub fn programme(rhs: &[DoubleDouble], entries: Entries) -> Programme {
    let (blocks, unknowns) = free_unknowns(blocks(entries));
    let mut ties = DisjointSets::new(rhs.len() + 1);
    for block in &blocks {
        ties.join(matrices(block).filter(|&matrix| matrix > 0));
    }

    // Groups come in the order of their first constraints.
    let (mut parts, mut numbers) = (Vec::<Part>::new(), HashMap::new());
    let mut part = |parts: &mut Vec<Part>, root| {
        let number = *numbers.entry(root).or_insert(parts.len());
        parts.resize_with(parts.len().max(number + 1), Part::default);
        number
    };
    let mut places = Vec::new();
    for (matrix, &value) in (1..).zip(rhs) {
        let number = part(&mut parts, ties.root(matrix));
        places.push((number, parts[number].rhs.len()));
        parts[number].rhs.push(value);
    }
    let mut cost = vec![DoubleDouble::ZERO; unknowns.len()];
    for (unknown, weights) in unknowns.into_iter().enumerate() {
        for (matrix, value) in weights {
            match matrix.checked_sub(1).map(|constraint| places[constraint]) {
                Some((number, row)) => parts[number].coupling.push((row, unknown, value)),
                None => cost[unknown] = -value,
            }
        }
    }
    // The solver takes the size of Z from the costs. A power of two changes no digit.
    let weights = blocks
        .iter()
        .flat_map(|block| &block.slots)
        .flat_map(|slot| &slot.rows);
    let largest = weights
        .filter(|(matrix, _)| *matrix == 0)
        .fold(1.0, |most, (_, weight)| weight.0.abs().max(most));
    let scale = DoubleDouble::from(largest.log2().floor().exp2());
    for mut block in blocks {
        let number = part(&mut parts, ties.root(matrices(&block).max().unwrap_or(0)));
        for (row, weight) in block.slots.iter_mut().flat_map(|slot| &mut slot.rows) {
            *row = match row.checked_sub(1) {
                Some(constraint) => places[constraint].1,
                None => {
                    *weight /= scale;
                    parts[number].objective_row(&mut cost, scale)
                }
            };
        }
        parts[number].blocks.push(block);
    }
    let groups = parts.into_iter().map(Part::into_group).collect();
    Programme { cost, groups }
}

/// A group in the making.
#[derive(Default)]
struct Part {
    rhs: Vec<DoubleDouble>,
    coupling: Vec<(usize, usize, DoubleDouble)>,
    blocks: Vec<Block>,
    objective_row: Option<usize>,
}

impl Part {
    /// Only free unknowns have a cost, so the blocks' share of the objective is the row ⟨F_0, X⟩/scale + t = 0.
    fn objective_row(&mut self, cost: &mut Vec<DoubleDouble>, scale: DoubleDouble) -> usize {
        *self.objective_row.get_or_insert_with(|| {
            self.coupling
                .push((self.rhs.len(), cost.len(), DoubleDouble::ONE));
            cost.push(scale);
            self.rhs.push(DoubleDouble::ZERO);
            self.rhs.len() - 1
        })
    }

    fn into_group(self) -> Group {
        let cone = Arc::new(Cone {
            rows: self.rhs.len(),
            blocks: self.blocks,
        });
        Group {
            cone,
            rhs: self.rhs,
            coupling: self.coupling,
        }
    }
}

fn matrices(block: &Block) -> impl Iterator<Item = usize> {
    block
        .slots
        .iter()
        .flat_map(|slot| &slot.rows)
        .map(|&(matrix, _)| matrix)
}

/// What equal weights, each times `sign`, have in common.
fn key(weights: &Weights, sign: f64) -> Vec<(usize, u64, u64)> {
    // Adding zero turns -0 into 0.
    let bits = |part: f64| (sign * part + 0.0).to_bits();
    weights
        .iter()
        .map(|(matrix, value)| (*matrix, bits(value.0), bits(value.1)))
        .collect()
}

/// The blocks, with matrices in place of rows. An index with no entry off the diagonal is a block of its own:
/// the entries that would tie it to the others may as well be zero.
fn blocks(entries: Entries) -> Vec<Block> {
    let mut tied = BTreeMap::<usize, BTreeSet<usize>>::new();
    for position in entries
        .keys()
        .filter(|position| position.row != position.column)
    {
        tied.entry(position.block)
            .or_default()
            .extend([position.row, position.column]);
    }
    let (mut blocks, mut places) = (Vec::new(), HashMap::new());
    for (number, indices) in tied {
        let side = indices.len();
        places.extend(
            indices
                .into_iter()
                .zip(0..)
                .map(|(old, new)| ((number, old), (blocks.len(), new))),
        );
        blocks.push(Block {
            side,
            slots: Vec::new(),
        });
    }
    let mut slots = HashMap::new();
    for (position, rows) in entries {
        let place = |index| places.get(&(position.block, index)).copied();
        let Some(((number, i), (_, j))) = place(position.row).zip(place(position.column)) else {
            blocks.push(Block {
                side: 1,
                slots: vec![Slot {
                    entries: vec![(0, 0)],
                    rows,
                }],
            });
            continue;
        };
        let block = &mut blocks[number];
        let slot = *slots.entry((number, key(&rows, 1.0))).or_insert_with(|| {
            block.slots.push(Slot {
                entries: Vec::new(),
                rows,
            });
            block.slots.len() - 1
        });
        block.slots[slot].entries.push((i, j));
    }
    blocks
}

/// Takes out each two scalars with opposite weights, and returns the weights of their difference.
fn free_unknowns(blocks: Vec<Block>) -> (Vec<Block>, Vec<Weights>) {
    let (mut kept, mut unknowns, mut waiting) = (Vec::new(), Vec::new(), HashMap::new());
    for block in blocks {
        if block.side == 1 {
            let weights = &block.slots[0].rows;
            let partner = waiting.remove(&key(weights, -1.0));
            if let Some(mut first) =
                partner.and_then(|index| Option::<Block>::take(&mut kept[index]))
            {
                unknowns.push(first.slots.swap_remove(0).rows);
                continue;
            }
            waiting.insert(key(weights, 1.0), kept.len());
        }
        kept.push(Some(block));
    }
    (kept.into_iter().flatten().collect(), unknowns)
}
