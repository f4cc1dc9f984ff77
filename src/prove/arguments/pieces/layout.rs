//! Follows the rounds through a partition: which cells each piece leads to, and which box of each is reached.

use super::destination::{Arrival, Destination};
use super::image::{Side, Source};
use super::partition::{Address, Cell, Occupancy, Partition};
use crate::poly::{Poly, int};
use crate::proof::{Block, Constraint, Tree, Witness};
use crate::prove::context::Context;
use crate::rules::{Graph, Path, Piece, Region, Setting};
use crate::sos::TooLarge;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The pieces of a partition.
pub struct Layout {
    pub graph: Graph,
    /// For each piece of the graph's layers, its cell.
    pub addresses: Vec<Vec<Address>>,
}

/// The pieces that can be reached, within the regions that rounds 2 to N are known to stay in.
pub fn lay_out(
    context: &Context,
    setting: &Setting,
    regions: &[Region],
    partition: &Partition,
) -> Result<Layout, TooLarge> {
    let model = setting.model;
    let cut = partition.variables();
    let mut boxed = cut.clone();
    boxed.extend(
        model
            .state_indices()
            .filter(|_| !setting.state_is_confined()),
    );
    let boxed = Vec::from_iter(boxed);
    let mut layout = Layout {
        graph: Graph {
            root: Tree::Empty(None),
            layers: Vec::new(),
        },
        addresses: Vec::new(),
    };
    for round in 1..=regions.len() + 1 {
        context.budget.check()?;
        let Graph { root, layers } = &mut layout.graph;
        let pieces: Vec<Option<&Piece>> = layers
            .last()
            .map_or(vec![None], |layer| layer.iter().map(Some).collect());
        let setting = setting.during(round);
        let (trees, next) = match regions.get(round - 1).zip(partition.after(round)) {
            Some((region, cells)) => {
                let to = Destination {
                    setting: &setting,
                    round,
                    region,
                    boxed: &boxed,
                    cut: &cut,
                };
                Crossing { context, to }.follow(&pieces, cells)
            }
            None => (vec![Tree::Step(0, Vec::new()); pieces.len()], Vec::new()),
        };
        match layers.last_mut() {
            Some(layer) => layer
                .iter_mut()
                .zip(trees)
                .for_each(|(piece, tree)| piece.tree = tree),
            None => trees.into_iter().for_each(|tree| *root = tree),
        }
        if round <= regions.len() {
            let (addresses, pieces) = next.into_iter().unzip();
            layout.addresses.push(addresses);
            layers.push(pieces);
        }
    }
    context.budget.check()?;
    Ok(layout)
}

/// One round but the last, from its pieces to those of the next.
struct Crossing<'a> {
    context: &'a Context<'a>,
    to: Destination<'a>,
}

impl<'a> Crossing<'a> {
    fn source(&self, piece: Option<&'a Piece>, path: Path) -> Source<'a> {
        Source {
            context: self.context,
            setting: self.to.setting,
            piece,
            path,
        }
    }

    /// The tree of each piece, and the next round's pieces with their cells.
    fn follow(
        &self,
        pieces: &[Option<&'a Piece>],
        cells: &Cell,
    ) -> (Vec<Tree>, Vec<(Address, Piece)>) {
        let branch = |&piece: &Option<&'a Piece>| {
            let mut arrivals = Vec::new();
            (
                self.assign(piece, Path::default(), cells, &mut arrivals),
                arrivals,
            )
        };
        let (mut trees, arrivals): (Vec<Tree>, Vec<Vec<Arrival>>) =
            pieces.par_iter().map(branch).unzip();
        let arrivals = Vec::from_iter(arrivals.into_iter().flatten());

        let mut by_cell = BTreeMap::<&Address, Vec<usize>>::new();
        for (number, arrival) in arrivals.iter().enumerate() {
            by_cell.entry(&arrival.address).or_default().push(number);
        }
        let hulls = Vec::from_iter(
            by_cell
                .into_values()
                .flat_map(|numbers| self.to.hulls(&arrivals, numbers)),
        );
        let gathered: Vec<_> = hulls
            .par_iter()
            .map(|hull| self.to.gather(&arrivals, hull))
            .collect();
        let (mut steps, mut next) = (BTreeMap::new(), Vec::new());
        for (hull, (piece, shown)) in hulls.iter().zip(gathered) {
            let step = |(&number, guards)| (number, (next.len(), guards));
            steps.extend(hull.arrivals.iter().zip(shown).map(step));
            next.push((arrivals[hull.arrivals[0]].address.clone(), piece));
        }
        // The arrivals are numbered as the steps of the trees are.
        let leaves = trees.iter_mut().flat_map(Tree::steps_mut);
        for ((to, evidence), step) in leaves.zip(steps.into_values()) {
            (*to, *evidence) = step;
        }
        (trees, next)
    }

    /// The tree that takes each finite variable's values in turn, and then follows the cuts.
    fn assign(
        &self,
        piece: Option<&'a Piece>,
        path: Path,
        cells: &Cell,
        arrivals: &mut Vec<Arrival<'a>>,
    ) -> Tree {
        let source = self.source(piece, path);
        if source.is_excluded() {
            return Tree::Empty(None);
        }
        let unknowns = self.to.setting.model.unknowns().enumerate();
        let mut finite = unknowns.filter_map(|(v, x)| Some((v, x.values.as_ref()?)));
        if let Some((v, values)) = finite.nth(source.path.values.len()) {
            let part =
                |value| self.assign(piece, source.path.with_value(v, value), cells, arrivals);
            return Tree::Each(v, values.iter().map(part).collect());
        }
        let moved = |v: usize| source.after_move(&Poly::variable(v), self.to.round);
        let sides = |&v: &usize| {
            let (next, (low, high)) = (moved(v), self.to.extent(v));
            let [below, above] = self.to.known_ends(v);
            [(-1, below), (1, above)].map(|(sign, known)| {
                source.greatest(&next.scaled(&int(sign)), known, &(&high - &low))
            })
        };
        let arrival = Arrival {
            state: self.to.setting.model.state_indices().map(moved).collect(),
            sides: self.to.boxed.iter().map(sides).collect(),
            source,
            cuts: 0,
            address: Vec::new(),
            occupancy: Occupancy::Visited,
        };
        self.descend(arrival, cells, arrivals)
    }

    /// The tree that follows the cuts of a cell, wherever both sides may be reached.
    fn descend(
        &self,
        mut arrival: Arrival<'a>,
        cell: &Cell,
        arrivals: &mut Vec<Arrival<'a>>,
    ) -> Tree {
        let (variable, at, halves) = match cell {
            Cell::Cut {
                variable,
                at,
                halves,
            } => (*variable, at, halves),
            &Cell::Whole(occupancy) => {
                arrivals.push(Arrival {
                    occupancy,
                    ..arrival
                });
                return Tree::Step(0, Vec::new());
            }
        };
        let axis = self
            .to
            .boxed
            .iter()
            .position(|&v| v == variable)
            .expect("a variable that is cut is boxed");
        // Half 0 is bounded by side 1, and half 1 by side 0.
        let limits = [at.clone(), -at];
        let stays_in = |half: &usize| {
            arrival.sides[axis][1 - half]
                .as_ref()
                .is_some_and(|side| side.most <= limits[*half])
        };
        if let Some(half) = [0, 1].into_iter().find(stays_in) {
            arrival.address.push(half == 1);
            return self.descend(arrival, &halves[half], arrivals);
        }
        let source = &arrival.source;
        let id = Constraint::TreeCut(arrival.cuts);
        let parts = [0, 1].map(|half| {
            let mut sides = arrival.sides.clone();
            sides[axis][1 - half] = Some(Side {
                most: limits[half].clone(),
                witness: Witness::of(vec![Block::product(vec![id], int(1))]),
            });
            let part = Arrival {
                source: self.source(source.piece, source.path.clone()),
                address: [arrival.address.as_slice(), &[half == 1]].concat(),
                state: arrival.state.clone(),
                cuts: arrival.cuts + 1,
                occupancy: arrival.occupancy,
                sides,
            };
            self.descend(part, &halves[half], arrivals)
        });
        let cut = source.after_move(&Poly::variable(variable), self.to.round)
            - Poly::constant(at.clone());
        Tree::Cut(cut, Box::new(parts))
    }
}
