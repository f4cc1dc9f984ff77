//! The tables of a `.POMDP` file, in which `*` stands for every index and a later entry overrides an earlier one.

use super::tokens::Printed;
use std::collections::HashMap;

/// An index, or `None` for all.
pub type Index = Option<usize>;

/// What an entry of the file says of the cells that it covers.
#[derive(Clone)]
pub enum Cell {
    Number(Printed),
    /// The same probability throughout a row.
    Uniform,
    /// 1 on the diagonal, and 0 elsewhere.
    Identity,
    /// The distribution of the first state.
    Reset,
}

/// A cell's latest entry.
pub struct Entry {
    pub cell: Cell,
    /// Where it stands in the file.
    pub offset: usize,
}

/// The entries as they were written, so that a `*` costs no more than an index does.
#[derive(Default)]
pub struct Table {
    entries: HashMap<[Index; 4], Entry>,
    /// The different ways in which the entries have placed their indices.
    patterns: Vec<[bool; 4]>,
}

impl Table {
    /// Indices that are left out stand for all.
    pub fn set(&mut self, indices: &[Index], cell: Cell, offset: usize) {
        let key: [Index; 4] = std::array::from_fn(|i| indices.get(i).copied().flatten());
        let pattern = key.map(|index| index.is_some());
        if !self.patterns.contains(&pattern) {
            self.patterns.push(pattern);
        }
        self.entries.insert(key, Entry { cell, offset });
    }

    /// The last entry that covers a cell.
    pub fn get(&self, indices: [usize; 4]) -> Option<&Entry> {
        let key = |pattern: &[bool; 4]| std::array::from_fn(|i| pattern[i].then_some(indices[i]));
        let covering = self
            .patterns
            .iter()
            .filter_map(|pattern| self.entries.get::<[Index; 4]>(&key(pattern)));
        covering.max_by_key(|entry| entry.offset)
    }
}
