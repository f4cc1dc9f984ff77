//! The entries of a block that are equal all along the central path, as those that a symmetry exchanges are.
//!
//! The iterates are made from I and the matrices A_r by sums, products and inverses, so they lie in the least
//! coherent algebra that holds those. Its classes of entries are found by colour refinement (Weisfeiler and
//! Leman). Nobody has to declare a group, and a programme from a file gains as much as one of ours.

use crate::sdp::dense::Real;
use crate::sdp::{Block, DoubleDouble};
use std::collections::{BTreeMap, HashMap, HashSet};

/// Entries `(i, j)` with `i ≤ j` that are equal in every iterate. All or none are on the diagonal.
pub type Orbit = Vec<(usize, usize)>;

/// All the entries that reach the rows with the same weights, whichever slots they came in.
pub struct Class<'a> {
    /// The rows and their weights.
    pub rows: &'a [(usize, DoubleDouble)],
    /// The entries.
    pub orbits: Vec<Orbit>,
}

/// The classes of a block, in the order of its slots. Last come the entries that reach no row.
pub fn classes(block: &Block) -> Vec<Class<'_>> {
    let side = block.side;
    let (mut classes, mut numbers) = (Vec::new(), HashMap::new());
    let mut class_of = vec![usize::MAX; side * side];
    for slot in block.slots.iter().filter(|slot| !slot.rows.is_empty()) {
        let bits =
            |&(row, weight): &(usize, DoubleDouble)| (row, weight.0.to_bits(), weight.1.to_bits());
        let key = Vec::from_iter(slot.rows.iter().map(bits));
        let number = *numbers.entry(key).or_insert_with(|| {
            classes.push(Class {
                rows: &slot.rows,
                orbits: Vec::new(),
            });
            classes.len() - 1
        });
        for &(i, j) in &slot.entries {
            (class_of[i + j * side], class_of[j + i * side]) = (number, number);
        }
    }
    let idle = classes.len();
    classes.push(Class {
        rows: &[],
        orbits: Vec::new(),
    });

    let colours = stable_colours(&class_of, side);
    let mut places = BTreeMap::new();
    for (i, j) in (0..side).flat_map(|j| (0..=j).map(move |i| (i, j))) {
        let number = class_of[i + j * side].min(idle);
        let (colour, mirrored) = (colours[i + j * side], colours[j + i * side]);
        let orbits = &mut classes[number].orbits;
        let place = (places.entry((number, i == j, colour.min(mirrored)))).or_insert_with(|| {
            orbits.push(Orbit::new());
            orbits.len() - 1
        });
        orbits[*place].push((i, j));
    }
    classes
}

/// Colours that refine the classes, such that entries of one colour are equal in every product of matrices whose
/// entries depend only on their colours.
///
/// Colours are 64-bit hashes. A collision would make the Newton steps inexact, and could cost no more than a proof.
fn stable_colours(class_of: &[usize], side: usize) -> Vec<u64> {
    let first = |(at, &class): (usize, &usize)| mix(class as u64, u64::from(at % (side + 1) == 0));
    let mut colours = Vec::from_iter(class_of.iter().enumerate().map(first));
    loop {
        // Without a symmetry the diagonal soon tells all indices apart, and then all entries.
        if distinct(colours.iter().step_by(side + 1)) == side {
            return Vec::from_iter(0..colours.len() as u64);
        }
        let [left, right] =
            [2, 3].map(|salt| Vec::from_iter(colours.iter().map(|&c| mix(c, salt))));
        let mut paths = vec![0u64; colours.len()];
        for (sums, factors) in paths.chunks_mut(side).zip(right.chunks(side)) {
            for (column, &factor) in left.chunks(side).zip(factors) {
                for (sum, &entry) in sums.iter_mut().zip(column) {
                    *sum = sum.wrapping_add(entry.wrapping_mul(factor));
                }
            }
        }
        let finer = Vec::from_iter(colours.iter().zip(paths).map(|(&c, sum)| mix(c, sum)));
        if distinct(finer.iter()) <= distinct(colours.iter()) {
            return colours;
        }
        colours = finer;
    }
}

fn distinct<'a>(colours: impl Iterator<Item = &'a u64>) -> usize {
    HashSet::<&u64>::from_iter(colours).len()
}

/// A hash of two numbers that is the same on every platform and in every release of Rust.
fn mix(a: u64, b: u64) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let stir = |x: u64| (x ^ (x >> 29)).wrapping_add(ODD).wrapping_mul(ODD);
    stir(stir(stir(stir(a)) ^ b))
}

/// Replaces the entries of a symmetric matrix by their mean over each orbit. With all the orbits of a block, that
/// keeps it positive definite and changes no row.
pub fn average<T: Real>(matrix: &mut [T], side: usize, orbits: &[Orbit]) {
    for orbit in orbits {
        let entries = orbit.iter().map(|&(i, j)| matrix[i + j * side]);
        let mean = entries.fold(T::ZERO, |sum, x| sum + x) * T::of(orbit.len() as f64).recip();
        for &(i, j) in orbit {
            (matrix[i + j * side], matrix[j + i * side]) = (mean, mean);
        }
    }
}
