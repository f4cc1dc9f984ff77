//! The linear programme of one cell: affine value functions, whose inequalities are sums of products of two facets.
//!
//! It is written in the barycentric coordinates β of the cell's simplices, so that a small cell is as well scaled as a
//! large one. The β of an entry has the number of that entry's coordinate.

use super::branching::{Reader, best_split};
use super::cell::{Cell, ONE, Split};
use super::form::{Facet, Product};
use super::interior::{self, Block, Goal, Point, Sparse};
use super::network::Network;
use super::tail::Tail;
use crate::poly::to_f64;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The most unknowns of a programme. Its dense system then takes about 0.1 s a step.
const MAX_UNKNOWNS: usize = 2000;
/// The usual number of steps of the solver.
const STEPS: f64 = 15.0;
/// A product whose weight is below this share of the tolerance is only what the solver leaves of 0.
const NEGLIGIBLE: f64 = 0.1;

/// What the programmes of all cells share.
pub struct Programme<'a> {
    network: &'a Network<'a>,
    tail: &'a Tail,
    /// Each situation that has an inequality here.
    layouts: Vec<Layout>,
    /// For each situation, the coordinates of its value function with their unknowns.
    unknowns: Vec<Vec<(usize, usize)>>,
    /// Their number. The last is the bound, or the gain of a round.
    count: usize,
    /// The greatest reward, which is the unit of all values.
    scale: f64,
}

/// The monomials of one inequality.
struct Layout {
    situation: usize,
    /// The rows that it mentions.
    rows: Vec<usize>,
    /// The place of each pair of coordinates, the lesser first. Those of each row that it does not read come together,
    /// and those that link all rows come last, which keeps the factors narrow.
    places: HashMap<(usize, usize), usize>,
}

/// What the programme of a cell has found.
pub struct Solution {
    /// About the bound that it proves.
    pub bound: f64,
    /// For each situation but the root, its value function by coordinate.
    pub values: Vec<Vec<(usize, f64)>>,
    /// For each situation, the products that the floors alone would not give, with their weights.
    pub products: Vec<Vec<(Product, f64)>>,
    /// The cut that promises most.
    pub split: Option<Split>,
}

impl<'a> Programme<'a> {
    /// There is none if it would be too large.
    pub fn new(network: &'a Network, tail: &'a Tail) -> Option<Self> {
        let (rows, root) = (&network.rows, network.root());
        (!rows.all.is_empty() && root < MAX_UNKNOWNS && rows.count() < MAX_UNKNOWNS)
            .then_some(())?;
        let (dependence, is_open) = (network.dependence(), |i: &usize| tail.settled(*i).is_none());
        let (mut unknowns, mut count) = (vec![Vec::new(); root], 0);
        for (row, coordinates) in rows
            .all
            .iter()
            .map(|row| row.coordinates.clone())
            .enumerate()
            .chain([(usize::MAX, 0..1)])
        {
            for i in (0..root)
                .filter(is_open)
                .filter(|&i| row == usize::MAX || dependence[i].contains(&row))
            {
                unknowns[i].extend(coordinates.clone().zip(count..));
                count += coordinates.len();
            }
        }
        (count < MAX_UNKNOWNS).then_some(())?;
        let has_root = !matches!(tail, Tail::Growing);
        let situations = (0..root + usize::from(has_root)).filter(is_open);
        let layouts = situations
            .map(|i| Layout::new(network, i, &dependence[i]))
            .collect();
        let rewards = network
            .situations
            .iter()
            .flat_map(|it| &it.terms)
            .filter(|term| term.target.is_none());
        let settled = (0..root).filter_map(|i| tail.settled(i)).map(to_f64);
        let scale = rewards
            .map(|term| term.float)
            .chain(settled)
            .map(f64::abs)
            .fold(0.0, f64::max);
        scale.is_normal().then_some(Self {
            network,
            tail,
            layouts,
            unknowns,
            count: count + 1,
            scale,
        })
    }

    /// About the products in the proof of one cell.
    pub fn products(&self) -> usize {
        let in_steps: usize = self.layouts.iter().map(|layout| layout.places.len()).sum();
        in_steps * 3 / 2 + self.count
    }

    /// About the operations that one cell takes to solve.
    pub fn work(&self) -> f64 {
        let count = self.count as f64;
        let of_block = |layout: &Layout| {
            let targets = BTreeSet::from_iter(
                self.network.situations[layout.situation]
                    .terms
                    .iter()
                    .map(|term| term.target),
            );
            let (monomials, rows) = (layout.places.len() as f64, layout.rows.len().max(1) as f64);
            let columns = ((targets.len() * self.network.rows.count()) as f64).min(count);
            monomials * ((monomials + columns) / rows).powi(2)
                + 4.0 * columns * columns
                + 200.0 * monomials
        };
        STEPS * (self.layouts.iter().map(of_block).sum::<f64>() + count.powi(3) / 20.0)
    }

    /// Solves that of a cell, until its bound is at most `enough` or within the tolerance for a bound of its size.
    pub fn solve(&self, cell: &Cell, enough: f64, tolerance: &dyn Fn(f64) -> f64) -> Solution {
        let (pairs, blocks): (Vec<_>, Vec<_>) = self
            .layouts
            .iter()
            .map(|layout| self.block(cell, layout))
            .unzip();
        let (mut cost, horizon) = (vec![0.0; self.count], self.tail.horizon(self.network));
        cost[self.count - 1] = 1.0;
        // A round earns its gain on all of the mass.
        let start = self.network.situations[self.network.root()]
            .terms
            .iter()
            .map(|term| term.float);
        let unit = self.scale
            * if matches!(self.tail, Tail::Growing) {
                start.sum()
            } else {
                1.0
            };
        let goal = Goal {
            enough: enough / unit,
            tolerance: &|bound| tolerance(bound * unit) / unit,
            horizon,
        };
        let point = interior::solve(&blocks, &cost, goal);

        let mut products = vec![Vec::new(); self.network.situations.len()];
        let least = NEGLIGIBLE * (goal.tolerance)(point.bound) / horizon;
        for ((layout, pairs), weights) in self.layouts.iter().zip(pairs).zip(&point.y) {
            let main = self.network.situations[layout.situation].reads.first();
            let is_floor = |&(row, index): &Facet| index < cell.parts[row].floors.len();
            for (product, &y) in pairs.into_iter().zip(weights).filter(|(_, y)| **y > least) {
                let facets = || product.0.iter().chain([&product.1]);
                if !(facets().all(is_floor)
                    && main.is_none_or(|main| facets().any(|facet| facet.0 == *main)))
                {
                    let size: f64 = facets().map(|facet| size(cell, facet.0)).product();
                    products[layout.situation].push((product, y * self.scale / size));
                }
            }
        }
        let values = self
            .unknowns
            .iter()
            .map(|own| self.in_probabilities(cell, own, &point.u))
            .collect();
        let readers = self
            .layouts
            .iter()
            .zip(&point.z)
            .flat_map(|(layout, z)| self.readers(cell, layout, z, &point));
        let split = best_split(cell, readers.collect());
        Solution {
            bound: point.bound * unit,
            values,
            products,
            split,
        }
    }

    /// A situation's inequality, and the facets of each of its products.
    fn block(&self, cell: &Cell, layout: &Layout) -> (Vec<Product>, Block) {
        let (situation, count) = (
            &self.network.situations[layout.situation],
            layout.places.len(),
        );
        let (mut coupling, mut reward) =
            (vec![BTreeMap::<usize, f64>::new(); count], vec![0.0; count]);
        let mut add =
            |a, b, unknown, x: f64| *coupling[layout.place(a, b)].entry(unknown).or_default() += x;
        (self.unknowns.get(layout.situation).into_iter().flatten())
            .for_each(|&(b, unknown)| add(0, b, unknown, 1.0));
        if layout.situation == self.network.root() || matches!(self.tail, Tail::Growing) {
            add(0, 0, self.count - 1, 1.0);
        }
        for ((a, target), x) in self.local_terms(cell, layout.situation) {
            match target {
                Some(j) => self.unknowns[j]
                    .iter()
                    .for_each(|&(b, unknown)| add(a, b, unknown, -x)),
                None => reward[layout.place(0, a)] += x,
            }
        }
        let unknowns = Vec::from_iter(BTreeSet::from_iter(
            coupling.iter().flat_map(|row| row.keys().copied()),
        ));
        let local = |row: BTreeMap<usize, f64>| {
            row.into_iter()
                .map(|(j, x)| (unknowns.partition_point(|&k| k < j), x))
                .collect()
        };
        let coupling = coupling.into_iter().map(local).collect();

        let facets =
            |rows: &[usize]| Vec::from_iter(rows.iter().flat_map(|&row| self.facets(cell, row)));
        let (mut pairs, mut products, all) = (Vec::new(), Vec::new(), facets(&layout.rows));
        // With no row of its own it has single facets.
        let own = match &situation.reads[..] {
            [] => vec![(None, vec![(0, 1.0)])],
            reads => facets(reads)
                .into_iter()
                .map(|(facet, terms)| (Some(facet), terms))
                .collect(),
        };
        for (first, its) in &own {
            for (second, others) in all.iter().filter(|(second, _)| {
                !situation.reads.contains(&second.0) || *first <= Some(*second)
            }) {
                let mut sum = BTreeMap::<usize, f64>::new();
                (its.iter()).for_each(|&(a, x)| {
                    others
                        .iter()
                        .for_each(|&(b, y)| *sum.entry(layout.place(a, b)).or_default() += x * y)
                });
                pairs.push((*first, *second));
                products.push(sum.into_iter().collect());
            }
        }
        products.extend(all.is_empty().then(|| vec![(0, 1.0)]));
        (
            pairs,
            Block {
                products,
                coupling,
                unknowns,
                reward,
            },
        )
    }

    /// A situation's terms in β and in the unit of the values, by coordinate and target. A settled value counts as earned.
    fn local_terms(&self, cell: &Cell, situation: usize) -> BTreeMap<(usize, Option<usize>), f64> {
        let (rows, mut terms) = (&self.network.rows, BTreeMap::new());
        for term in &self.network.situations[situation].terms {
            let (target, x) = match term.target.map(|j| self.tail.settled(j)) {
                None => (None, term.float / self.scale),
                Some(Some(value)) => (None, term.float * to_f64(value) / self.scale),
                Some(None) => (term.target, term.float),
            };
            let row = rows.owner(term.coordinate);
            *terms.entry((term.coordinate, target)).or_default() +=
                x * row.map_or(1.0, |row| size(cell, row));
            *terms.entry((0, target)).or_default() += x * self.floor(cell, term.coordinate);
        }
        terms
    }

    /// Where a coordinate's β is 0.
    fn floor(&self, cell: &Cell, coordinate: usize) -> f64 {
        let rows = &self.network.rows;
        let floor =
            |row: usize| cell.parts[row].floors[coordinate - rows.all[row].coordinates.start].0;
        rows.owner(coordinate)
            .map_or(0.0, |row| floor(row) as f64 / ONE as f64)
    }

    /// The facets of a row, in β.
    fn facets(&self, cell: &Cell, row: usize) -> Vec<(Facet, Sparse)> {
        let (part, coordinates) = (
            &cell.parts[row],
            self.network.rows.all[row].coordinates.clone(),
        );
        let facet = |constant: f64, slope: &dyn Fn(usize) -> f64| {
            let of_last = slope(coordinates.len());
            let slopes = coordinates
                .clone()
                .zip(0..)
                .map(|(c, entry)| (c, slope(entry) - of_last));
            Sparse::from_iter(
                slopes
                    .chain([(0, constant + of_last)])
                    .filter(|term| term.1 != 0.0),
            )
        };
        let floors = (0..part.floors.len()).map(|own| facet(0.0, &|entry| f64::from(entry == own)));
        let cap = |(cap, _): &(Split, _)| {
            facet(part.room(cap) as f64 / part.size() as f64, &|entry| {
                -f64::from(cap.has(entry))
            })
        };
        (0..)
            .map(|index| (row, index))
            .zip(floors.chain(part.caps.iter().map(cap)))
            .collect()
    }

    /// A value function in the model's own units.
    fn in_probabilities(
        &self,
        cell: &Cell,
        own: &[(usize, usize)],
        u: &[f64],
    ) -> Vec<(usize, f64)> {
        let terms = own.iter().flat_map(|&(coordinate, unknown)| {
            let slope = self.scale * u[unknown]
                / self
                    .network
                    .rows
                    .owner(coordinate)
                    .map_or(1.0, |row| size(cell, row));
            [
                (coordinate, slope),
                (0, -slope * self.floor(cell, coordinate)),
            ]
        });
        terms.collect()
    }

    /// How a situation with the moments z uses each row that it reads.
    fn readers(&self, cell: &Cell, layout: &Layout, z: &[f64], point: &Point) -> Vec<Reader> {
        let (mass, terms) = (
            z[layout.place(0, 0)],
            self.local_terms(cell, layout.situation),
        );
        let mean = |b: usize| z[layout.place(0, b)] / mass;
        let value = |j: usize| {
            self.unknowns[j]
                .iter()
                .map(|&(b, unknown)| point.u[unknown] * mean(b))
                .sum::<f64>()
        };
        let reader = |&row: &usize| {
            let coordinates = self.network.rows.all[row].coordinates.clone();
            let gain = |a: usize| {
                terms
                    .range((a, None)..(a + 1, None))
                    .map(|((_, target), x)| x * target.map_or(1.0, value))
                    .sum()
            };
            let mut shares = Vec::from_iter(coordinates.clone().map(mean));
            shares.push(1.0 - shares.iter().sum::<f64>());
            Reader {
                row,
                mass,
                shares,
                gains: coordinates.map(gain).chain([0.0]).collect(),
            }
        };
        self.network.situations[layout.situation]
            .reads
            .iter()
            .filter(|_| mass > 0.0)
            .map(reader)
            .collect()
    }
}

impl Layout {
    fn new(network: &Network, situation: usize, rows: &BTreeSet<usize>) -> Self {
        let (reads, coordinates) = (&network.situations[situation].reads, |row: &usize| {
            network.rows.all[*row].coordinates.clone()
        });
        let own = Vec::from_iter(reads.iter().flat_map(coordinates).chain([0]));
        let others = rows
            .iter()
            .filter(|row| !reads.contains(row))
            .flat_map(coordinates);
        let mixed = others.flat_map(|b| own.iter().map(move |&a| (a.min(b), a.max(b))));
        let squares = own
            .iter()
            .flat_map(|&a| own.iter().filter(move |&&b| a <= b).map(move |&b| (a, b)));
        Self {
            situation,
            rows: rows.iter().copied().collect(),
            places: mixed.chain(squares).zip(0..).collect(),
        }
    }

    fn place(&self, a: usize, b: usize) -> usize {
        self.places[&(a.min(b), a.max(b))]
    }
}

/// The probability that a row's floors leave free.
fn size(cell: &Cell, row: usize) -> f64 {
    cell.parts[row].size() as f64 / ONE as f64
}
