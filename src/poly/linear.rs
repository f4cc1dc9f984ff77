//! Sparse vectors and Gaussian elimination over the rationals.

use super::Rational;
use super::rational::{add_to, product};
use num_traits::{Signed, Zero};
use std::collections::btree_map::{BTreeMap, Entry};

/// A sparse vector. No stored entry is zero.
pub type Vector<K> = BTreeMap<K, Rational>;

/// Adds `value` to one entry.
pub fn add_entry<K: Ord>(vector: &mut Vector<K>, key: K, value: Rational) {
    match vector.entry(key) {
        Entry::Vacant(_) if value.is_zero() => {}
        Entry::Vacant(slot) => drop(slot.insert(value)),
        Entry::Occupied(mut slot) => {
            add_to(slot.get_mut(), value);
            if slot.get().is_zero() {
                slot.remove();
            }
        }
    }
}

/// Adds `factor·other`.
pub fn add_scaled<'a, K: Ord + Clone + 'a>(
    vector: &mut Vector<K>,
    other: impl IntoIterator<Item = (&'a K, &'a Rational)>,
    factor: &Rational,
) {
    for (key, value) in other {
        add_entry(vector, key.clone(), product(value, factor));
    }
}

/// Which entry of a new row becomes its pivot.
#[derive(Clone, Copy, Debug)]
pub enum Pivot {
    /// The least key.
    First,
    /// The greatest key.
    Last,
    /// The entry of greatest magnitude, which keeps solutions small.
    Largest,
}

/// Independent rows, each 1 at its pivot and 0 at the pivots of the rows before it.
///
/// A row carries a tag, a second vector that undergoes the same operations: a right-hand side, or a
/// record of which rows were combined.
#[derive(Clone, Debug)]
pub struct Echelon<K> {
    rule: Pivot,
    rows: Vec<(K, Vector<K>, Vector<usize>)>,
}

impl<K: Ord + Clone> Echelon<K> {
    /// No rows yet.
    pub fn new(rule: Pivot) -> Self {
        Self {
            rule,
            rows: Vec::new(),
        }
    }

    /// The pivots, in the order of their rows.
    pub fn pivots(&self) -> impl ExactSizeIterator<Item = &K> {
        self.rows.iter().map(|(pivot, ..)| pivot)
    }

    /// Splits `vector` into a remainder that is 0 at every pivot and a combination of the rows,
    /// whose tag is returned.
    pub fn reduce(&self, mut vector: Vector<K>) -> (Vector<K>, Vector<usize>) {
        let mut combined = Vector::new();
        for (pivot, row, tag) in &self.rows {
            if vector.is_empty() {
                break;
            }
            if let Some(factor) = vector.get(pivot).cloned() {
                add_scaled(&mut vector, row, &-&factor);
                add_scaled(&mut combined, tag, &factor);
            }
        }
        (vector, combined)
    }

    /// Adds a row. If it depends on the others, returns what is left of its tag instead.
    pub fn insert(&mut self, vector: Vector<K>, mut tag: Vector<usize>) -> Option<Vector<usize>> {
        let (mut row, combined) = self.reduce(vector);
        add_scaled(&mut tag, &combined, &super::int(-1));
        let pivot = match self.rule {
            Pivot::First => row.iter().next(),
            Pivot::Last => row.iter().next_back(),
            Pivot::Largest => row.iter().max_by_key(|(_, value)| value.abs()),
        };
        let Some((pivot, inverse)) = pivot.map(|(key, value)| (key.clone(), value.recip())) else {
            return Some(tag);
        };
        for value in row.values_mut().chain(tag.values_mut()) {
            *value = product(value, &inverse);
        }
        self.rows.push((pivot, row, tag));
        None
    }

    /// Completes `x`, given off the pivots, so that `row·x` is the sum of the tag for every row.
    pub fn solve(&self, mut x: Vector<K>) -> Vector<K> {
        for (pivot, row, tag) in self.rows.iter().rev() {
            let known = row
                .iter()
                .filter_map(|(key, a)| Some(product(a, x.get(key)?)));
            let value = tag.values().sum::<Rational>() - known.sum::<Rational>();
            add_entry(&mut x, pivot.clone(), value);
        }
        x
    }
}
