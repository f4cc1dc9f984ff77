//! Edges of one shape, one in each lane.

use super::lanes::{Lanes, ZERO, add_scaled, dot};
use super::{Edge, Network};
use crate::sdp::dense::LANES;
use std::collections::BTreeMap;

/// A point of the cone of an edge, or a step in it.
#[derive(Clone)]
pub struct Pair {
    /// In full.
    pub matrix: Vec<Lanes>,
    pub vector: Vec<Lanes>,
}

/// The data of some edges. Lanes to spare repeat an edge, and columns to spare repeat a column.
pub struct Batch<'a> {
    /// Their numbers.
    pub members: Vec<usize>,
    /// One for each lane.
    pub edges: [&'a Edge; LANES],
    pub side: usize,
    pub rows: usize,
    pub unknowns: usize,
    pub row_of: &'a [usize],
    /// Each column of G has the rows that it has in any lane. These are where each begins, and the last ends.
    pub starts: Vec<usize>,
    pub column_rows: Vec<usize>,
    pub column_values: Vec<Lanes>,
    /// C, column after column.
    pub coupling: Vec<Lanes>,
    /// The first row of each column of C that is not 0.
    pub tops: Vec<usize>,
    pub reward: Vec<Lanes>,
}

/// The batches of a network. Edges with like columns go together.
pub fn batches(network: &Network) -> Vec<Batch<'_>> {
    let mut by_shape = BTreeMap::<_, Vec<usize>>::new();
    for (number, edge) in network.edges.iter().enumerate() {
        let shape = (edge.unknowns(), edge.columns.is_empty(), &edge.row_of);
        by_shape.entry(shape).or_default().push(number);
    }
    let mut all = Vec::new();
    for mut numbers in by_shape.into_values() {
        numbers.sort_by_cached_key(|&number| {
            let columns = &network.edges[number].columns;
            (columns.len(), columns.iter().map(Vec::len).sum::<usize>())
        });
        all.extend(
            numbers
                .chunks(LANES)
                .map(|members| Batch::new(network, members)),
        );
    }
    all
}

impl<'a> Batch<'a> {
    fn new(network: &'a Network, members: &[usize]) -> Self {
        let edges: [&Edge; LANES] =
            std::array::from_fn(|lane| &network.edges[members[lane % members.len()]]);
        let (rows, unknowns) = (edges[0].rows(), edges[0].unknowns());
        let (mut starts, mut column_rows, mut column_values) = (vec![0], Vec::new(), Vec::new());
        let mut dense = vec![None; rows];
        for column in 0..edges
            .iter()
            .map(|edge| edge.columns.len())
            .max()
            .unwrap_or(0)
        {
            for (lane, edge) in edges.iter().enumerate() {
                for &(row, value) in &edge.columns[column % edge.columns.len()] {
                    dense[row].get_or_insert(ZERO).0[lane] = value;
                }
            }
            for (row, value) in dense.iter_mut().enumerate() {
                column_rows.extend(value.map(|_| row));
                column_values.extend(value.take());
            }
            starts.push(column_rows.len());
        }
        let coupling =
            Vec::from_iter((0..rows * unknowns).map(|i| Lanes(edges.map(|edge| edge.coupling[i]))));
        let top = |column: &[Lanes]| column.iter().take_while(|x| x.0 == ZERO.0).count();
        Self {
            members: members.to_vec(),
            side: edges[0].side,
            row_of: &edges[0].row_of,
            tops: coupling.chunks(rows).map(top).collect(),
            reward: (0..rows)
                .map(|i| Lanes(edges.map(|edge| edge.reward[i])))
                .collect(),
            edges,
            rows,
            unknowns,
            starts,
            column_rows,
            column_values,
            coupling,
        }
    }

    pub fn columns(&self) -> usize {
        self.starts.len() - 1
    }

    /// A multiple of the identity.
    pub fn identity(&self, scale: Lanes) -> Pair {
        let mut matrix = vec![ZERO; self.side * self.side];
        (matrix.iter_mut().step_by(self.side + 1)).for_each(|entry| *entry = scale);
        let vector = vec![scale; self.columns()];
        Pair { matrix, vector }
    }

    /// Adds `A(X) + Gλ` to the rows.
    #[inline(always)]
    pub fn add_image(&self, point: &Pair, rows: &mut [Lanes]) {
        for (i, &row) in self.row_of.iter().enumerate() {
            rows[row] += point.matrix[i];
        }
        for (column, &weight) in point.vector.iter().enumerate() {
            for i in self.starts[column]..self.starts[column + 1] {
                rows[self.column_rows[i]] += self.column_values[i] * weight;
            }
        }
    }

    /// Writes `A*(m)` and `Gᵀm`.
    #[inline(always)]
    pub fn adjoint(&self, moments: &[Lanes], into: &mut Pair) {
        for (i, &row) in self.row_of.iter().enumerate() {
            into.matrix[i] = moments[row];
        }
        for (column, entry) in into.vector.iter_mut().enumerate() {
            let mut sum = ZERO;
            for i in self.starts[column]..self.starts[column + 1] {
                sum += self.column_values[i] * moments[self.column_rows[i]];
            }
            *entry = sum;
        }
    }
}

impl Pair {
    #[inline(always)]
    pub fn dot(&self, other: &Self) -> Lanes {
        dot(&self.matrix, &other.matrix) + dot(&self.vector, &other.vector)
    }

    #[inline(always)]
    pub fn add(&mut self, scale: f64, other: &Self) {
        add_scaled(&mut self.matrix, Lanes::all(scale), &other.matrix);
        add_scaled(&mut self.vector, Lanes::all(scale), &other.vector);
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.matrix.fill(ZERO);
        self.vector.fill(ZERO);
    }
}
