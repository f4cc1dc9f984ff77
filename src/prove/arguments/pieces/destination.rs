//! Makes the pieces of a round from the leaves that arrive in each cell.

use super::dependence::fixed_coordinates;
use super::image::{Side, Source};
use super::partition::{Address, Occupancy};
use crate::poly::{Poly, Rational, int, magnitude};
use crate::proof::{Evidence, Tree};
use crate::prove::solving::bernstein;
use crate::rules::{Path, Piece, Region, Setting, on_piece};
use crate::sos::Extent;
use num_traits::Signed;

use std::collections::BTreeSet;

/// The most pieces in one cell that differ in their fixed coordinates, as after a stop or a reset.
const MAX_HULLS: usize = 4;
/// The sides of a piece are multiples of about its width over this, which keeps its witnesses short.
const PIECE_GRID: i64 = 64;
/// No piece is narrower than the whole round over this. Its value function would be undetermined.
const LEAST_PIECE_WIDTH: i64 = 4096;

/// A leaf of a tree: the cell that it leads to, and what is known there.
pub struct Arrival<'a> {
    pub source: Source<'a>,
    /// The state that it moves to.
    pub state: Vec<Poly>,
    /// The number of cuts on the way to it.
    pub cuts: usize,
    pub address: Address,
    pub occupancy: Occupancy,
    /// For each boxed variable, what is known of its two sides.
    pub sides: Vec<[Option<Side>; 2]>,
}

/// Some arrivals in one cell, by number, and the coordinates that are fixed in all of them.
pub struct AffineHull {
    pub fixed: Vec<(usize, Poly)>,
    pub arrivals: Vec<usize>,
}

/// Where one round leads.
pub struct Destination<'a> {
    /// In that round.
    pub setting: &'a Setting<'a>,
    pub round: usize,
    /// What is known of all its pieces together.
    pub region: &'a Region,
    /// The variables that the pieces bound.
    pub boxed: &'a [usize],
    /// The variables that are cut in some round.
    pub cut: &'a BTreeSet<usize>,
}

impl Destination<'_> {
    /// Keeps apart the arrivals in one cell that differ in their fixed coordinates, if few do. One box around
    /// a point and a distant curve would be mostly empty.
    pub fn hulls(&self, all: &[Arrival], numbers: Vec<usize>) -> Vec<AffineHull> {
        let fixed_in = |numbers: &[usize]| {
            let states = Vec::from_iter(numbers.iter().map(|&number| all[number].state.as_slice()));
            fixed_coordinates(&states, self.setting.model.state_indices().start)
        };
        let mut hulls: Vec<AffineHull> = Vec::new();
        for &number in &numbers {
            let fixed = fixed_in(&[number]);
            match hulls.iter().position(|hull| hull.fixed == fixed) {
                Some(same) => hulls[same].arrivals.push(number),
                None if hulls.len() < MAX_HULLS => hulls.push(AffineHull {
                    fixed,
                    arrivals: vec![number],
                }),
                None => {
                    return vec![AffineHull {
                        fixed: fixed_in(&numbers),
                        arrivals: numbers,
                    }];
                }
            }
        }
        hulls
    }

    /// The piece that holds the arrivals of a hull, and for each of them the evidence for its guards.
    pub fn gather(&self, all: &[Arrival], hull: &AffineHull) -> (Piece, Vec<Vec<Evidence>>) {
        let (region, arrivals) = (self.region, || {
            hull.arrivals.iter().map(|&number| &all[number])
        });
        let mut piece = Piece {
            region: Region {
                extents: region.extents.clone(),
                ..Region::default()
            },
            fixed: hull.fixed.clone(),
            is_rough: arrivals().all(|arrival| arrival.occupancy == Occupancy::Idle),
            tree: Tree::Empty(None),
        };
        let mut shown: Vec<Vec<Evidence>> = vec![Vec::new(); arrivals().len()];
        let mut guard = |piece: &mut Piece, guard: Poly, witnesses: Vec<_>| {
            piece.region.guards.push(guard);
            (shown.iter_mut().zip(witnesses))
                .for_each(|(list, witness)| list.push(Some(vec![witness])));
        };
        let is_free = |v: &usize| {
            let fixed = hull.fixed.iter().find(|(fixed, _)| fixed == v);
            fixed.is_none_or(|(_, value)| value.degree() > 0 && self.cut.contains(v))
        };
        for (axis, &v) in self.boxed.iter().enumerate().filter(|(_, v)| is_free(v)) {
            let reached = [0, 1].map(|side| {
                let all: Option<Vec<&Side>> = arrivals()
                    .map(|arrival| arrival.sides[axis][side].as_ref())
                    .collect();
                all
            });
            let most = |side: usize| {
                Some(
                    reached[side]
                        .as_ref()?
                        .iter()
                        .map(|side| &side.most)
                        .max()?
                        .clone(),
                )
            };
            let ends = self.widened(v, [most(0), most(1)]);
            for ((sides, end), sign) in reached.iter().zip(&ends).zip([-1, 1]) {
                let (Some(sides), Some(end)) = (sides, end) else {
                    continue;
                };
                let g = Poly::constant(end.clone()) - Poly::variable(v).scaled(&int(sign));
                guard(
                    &mut piece,
                    g,
                    sides.iter().map(|side| side.widened_to(end)).collect(),
                );
            }
            if let ([Some(low), Some(high)], Some(i)) = (
                ends,
                v.checked_sub(self.setting.model.state_indices().start),
            ) {
                piece.region.extents[i] = (-low, high);
            }
        }
        // The region's other guards, where they cut something off the box.
        let is_side = |g: &Poly| {
            g.degree() == 1
                && matches!(Vec::from_iter(g.variables())[..], [v] if self.boxed.contains(&v))
        };
        for g in region.guards.iter().filter(|g| !is_side(g)) {
            let on_box = on_piece(
                self.setting,
                g.clone().into(),
                Some(&piece),
                &Path::default(),
            );
            let show = |arrival: &Arrival| {
                let source = &arrival.source;
                source.show(source.after_move(g, self.round))
            };
            if bernstein::least(&on_box).is_none_or(|least| least.is_negative())
                && let Some(witnesses) = arrivals().map(show).collect()
            {
                guard(&mut piece, g.clone(), witnesses);
            }
        }
        (piece, shown)
    }

    /// The greatest values of `−x` and `x`, moved outwards to short numbers that leave the box an interior.
    fn widened(&self, variable: usize, ends: [Option<Rational>; 2]) -> [Option<Rational>; 2] {
        let (low, high) = self.extent(variable);
        let least = magnitude(&(&high - &low)) / int(LEAST_PIECE_WIDTH);
        let width = ends[0]
            .as_ref()
            .zip(ends[1].as_ref())
            .map_or(high - low, |(a, b)| a + b);
        let margin = if width < least { least.clone() } else { int(0) };
        let step = magnitude(&width.max(least)) / int(PIECE_GRID);
        let is_short = |end: &Rational| end.denom() <= step.denom();
        let known = self.known_ends(variable);
        [0, 1].map(|side| {
            let reached = ends[side].as_ref()?;
            let end = reached + &margin;
            let end = if is_short(&end) {
                end
            } else {
                (end / &step).ceil() * &step
            };
            // A piece that stuck out of the round's box could not be shown to stay in the next one.
            let limit = known[side].clone().filter(|known| known >= reached);
            [end].into_iter().chain(limit).min()
        })
    }

    /// The greatest values of `−x` and `x` after the round, where they are proved for all pieces together.
    pub fn known_ends(&self, variable: usize) -> [Option<Rational>; 2] {
        let guards = self.region.guards.iter();
        [-1, 1].map(|sign| {
            let signed = Poly::variable(variable).scaled(&int(sign));
            guards
                .clone()
                .filter_map(|g| (g + &signed).as_constant())
                .min()
        })
    }

    /// About where a variable lies after the round, in all pieces together.
    pub fn extent(&self, variable: usize) -> Extent {
        let model = self.setting.model;
        match variable.checked_sub(model.state_indices().start) {
            Some(i) => self.region.extents[i].clone(),
            None => model.parameters[variable].extent.clone(),
        }
    }
}
