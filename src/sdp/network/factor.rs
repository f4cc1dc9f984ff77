//! The Cholesky factor of the system for the nodes' unknowns, with a dense block for each pair of linked nodes.

use super::Network;
use super::lanes::{triangle, usable};
use super::newton::State;
use crate::sdp::dense::{Part, Update, backward, cholesky_with, divide, forward, product};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{MatMut, MatRef};
use std::collections::BTreeSet;

/// The columns of one node.
struct Panel {
    /// The node, and then the later ones that it is linked to when it is eliminated, each with its first row here.
    blocks: Vec<(usize, usize)>,
    /// The unknown of each row.
    places: Vec<usize>,
    width: usize,
    entries: Vec<f64>,
}

pub struct Factor {
    /// In the order of elimination.
    panels: Vec<Panel>,
    /// The position of each node in that order.
    rank: Vec<usize>,
    /// Where the unknowns of each node begin.
    pub starts: Vec<usize>,
    sizes: Vec<usize>,
}

/// Each node with the nodes that it is then linked to, in the order of least degree.
fn elimination(network: &Network) -> Vec<(usize, BTreeSet<usize>)> {
    let mut links = vec![BTreeSet::new(); network.sizes.len()];
    for edge in &network.edges {
        if let [a, b] = edge.nodes[..] {
            links[a].insert(b);
            links[b].insert(a);
        }
    }
    let mut waiting = BTreeSet::from_iter(links.iter().map(BTreeSet::len).zip(0..));
    let mut order = Vec::new();
    while let Some((_, node)) = waiting.pop_first() {
        let linked = std::mem::take(&mut links[node]);
        for &other in &linked {
            waiting.remove(&(links[other].len(), other));
            links[other].remove(&node);
            links[other].extend(linked.iter().filter(|&&third| third != other));
            waiting.insert((links[other].len(), other));
        }
        order.push((node, linked));
    }
    order
}

impl Panel {
    fn matrix(&self) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice(&self.entries, self.places.len(), self.width)
    }

    fn row_of(&self, node: usize) -> usize {
        let found = self.blocks.iter().find(|block| block.0 == node);
        found.expect("elimination links a node's neighbours").1
    }

    /// Adds a block to the rows from `top` on, with the entry of each row and column.
    #[inline(always)]
    fn add(&mut self, top: usize, height: usize, entry: impl Fn(usize, usize) -> f64) {
        let columns = self.entries.chunks_exact_mut(self.places.len());
        for (j, column) in columns.enumerate() {
            let rows = column[top..top + height].iter_mut().enumerate();
            rows.for_each(|(i, target)| *target += entry(i, j));
        }
    }
}

impl Factor {
    /// About the operations of a factorisation, counted as those of an edge are, and the numbers that it keeps.
    pub fn cost(network: &Network) -> (f64, f64) {
        let (mut operations, mut numbers) = (0.0, 0.0);
        for (node, linked) in elimination(network) {
            let width = network.sizes[node] as f64;
            let height = width + linked.iter().map(|&i| network.sizes[i] as f64).sum::<f64>();
            operations += height * height * (1.0 + width / 8.0);
            numbers += height * width;
        }
        (operations, numbers)
    }

    pub fn new(network: &Network) -> Self {
        let (order, sizes) = (elimination(network), network.sizes.clone());
        let (mut rank, mut starts) = (vec![0; sizes.len()], vec![0]);
        (order.iter().zip(0..)).for_each(|((node, _), position)| rank[*node] = position);
        (sizes.iter()).for_each(|size| starts.push(starts[starts.len() - 1] + size));
        let panel = |(node, linked): (usize, BTreeSet<usize>)| {
            let mut nodes = Vec::from_iter([node].into_iter().chain(linked));
            nodes.sort_by_key(|&node| rank[node]);
            let (mut blocks, mut places) = (Vec::new(), Vec::new());
            for node in nodes {
                blocks.push((node, places.len()));
                places.extend(starts[node]..starts[node + 1]);
            }
            Panel {
                entries: vec![0.0; places.len() * sizes[node]],
                width: sizes[node],
                blocks,
                places,
            }
        };
        Self {
            panels: order.into_iter().map(panel).collect(),
            rank,
            starts,
            sizes,
        }
    }

    /// Factors the sum of the edges' complements.
    pub fn factor(&mut self, states: &[State]) {
        (self.panels.iter_mut()).for_each(|panel| panel.entries.fill(0.0));
        for state in states {
            (0..state.batch.members.len()).for_each(|lane| self.add(state, lane));
        }
        let diagonal = |panel: &Panel| {
            let entries = panel.entries.iter().step_by(panel.places.len() + 1);
            Vec::from_iter(entries.copied())
        };
        let diagonals = Vec::from_iter(self.panels.iter().map(diagonal));
        let mut update = Vec::<f64>::new();
        for (position, diagonal) in diagonals.iter().enumerate() {
            let (done, later) = self.panels.split_at_mut(position + 1);
            let panel = &mut done[position];
            let (width, height) = (panel.width, panel.places.len());
            let whole = MatMut::from_column_major_slice_mut(&mut panel.entries, height, width);
            let (mut top, mut below) = whole.split_at_row_mut(width);
            let mut floored = |i: usize, pivot: f64| Some(usable(pivot, diagonal[i]));
            cholesky_with(top.rb_mut(), 0, &mut floored);
            divide(below.rb_mut(), top.rb());
            for (i, &(node, first)) in panel.blocks.iter().enumerate().skip(1) {
                let (rest, size) = (below.rb().get(first - width.., ..), self.sizes[node]);
                update.resize(rest.nrows() * size, 0.0);
                let into = MatMut::from_column_major_slice_mut(&mut update, rest.nrows(), size);
                product(into, Part::All, Update::Set, rest, rest.get(..size, ..));
                let target = &mut later[self.rank[node] - position - 1];
                for &(other, row) in &panel.blocks[i..] {
                    let entry = |i: usize, j: usize| -update[row - first + i + j * rest.nrows()];
                    target.add(target.row_of(other), self.sizes[other], entry);
                }
            }
        }
    }

    fn add(&mut self, state: &State, lane: usize) {
        let nodes = &state.batch.edges[lane].nodes;
        let entry = |i: usize, j: usize| state.complement[triangle(i.max(j)) + i.min(j)].0[lane];
        let offsets = [0, self.sizes[nodes[0]]];
        for (&node, left) in nodes.iter().zip(offsets) {
            let panel = &mut self.panels[self.rank[node]];
            for (&other, top) in nodes.iter().zip(offsets) {
                if self.rank[other] >= self.rank[node] {
                    let block = |i, j| entry(top + i, left + j);
                    panel.add(panel.row_of(other), self.sizes[other], block);
                }
            }
        }
    }

    /// Overwrites x with the solution of the system for that right-hand side.
    pub fn solve(&self, x: &mut [f64]) {
        let mut local = Vec::new();
        let mut visit = |panel: &Panel, step: fn(MatRef<f64>, &mut [f64])| {
            local.clear();
            local.extend(panel.places.iter().map(|&place| x[place]));
            step(panel.matrix(), &mut local);
            (panel.places.iter().zip(&local)).for_each(|(&place, &value)| x[place] = value);
        };
        self.panels.iter().for_each(|panel| visit(panel, forward));
        (self.panels.iter().rev()).for_each(|panel| visit(panel, backward));
    }
}
