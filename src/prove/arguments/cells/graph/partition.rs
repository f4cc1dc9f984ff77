//! A division of each round's states into cells, by cuts along the axes.

use super::forks::{Fork, Then};
use super::guide::Guide;
use crate::prove::arguments::cells::algebra::{Float, Powers, power_above, round_up};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A wall stands this share of its axis's scale beyond the constraint that it is for.
const CLEARANCE: f64 = 1.0 / 4096.0;
/// The tolerance of a cut is at least this share of the deviation of the runs about it.
const TOLERANCE: f64 = 1.0 / 16.0;

/// How an axis lies beside the good runs. A *free* axis is one whose box has left them far behind, or has lost an end.
/// No value function depends on it, and whatever it moves is free too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Lie {
    Near,
    FreeBelow,
    FreeAbove,
    FreeAcross,
}

/// Where a cell is: how each coordinate of the state lies, and for each cut on the way whether it goes above.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Address {
    pub lies: Vec<Lie>,
    pub path: Vec<bool>,
}

/// A cut. A box that crosses it by no more than the tolerance is left whole, which saves a leaf for each sliver.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Wall {
    pub axis: usize,
    pub at: f64,
    pub tolerance: f64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub enum Cell {
    #[default]
    Whole,
    /// With the halves below and above.
    Cut(Wall, Box<[Cell; 2]>),
}

/// The cells of rounds 2 to N.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Partition {
    /// The cuts that each round begins with.
    first: Vec<Cell>,
    refined: Vec<BTreeMap<Vec<Lie>, Cell>>,
    /// Past each of these an axis is free: above it if the flag is set, and else below.
    pub limits: Vec<(Wall, bool)>,
    /// The greatest lead of the directions that the nodes bound.
    pub lead: usize,
}

impl Wall {
    /// One at a short number near this one, for runs with this deviation.
    pub fn near(axis: usize, at: f64, deviation: f64) -> Self {
        let tolerance = power_above(TOLERANCE * deviation);
        let at = (at / tolerance).round() * tolerance;
        Self {
            axis,
            at,
            tolerance,
        }
    }
}

impl Cell {
    /// Cuts off what lies beyond each wall: above it if the flag is set, and else below.
    fn within(walls: &[(Wall, bool)]) -> Self {
        walls.iter().fold(Self::Whole, |inside, &(wall, is_top)| {
            let mut halves = [Self::Whole, inside];
            halves.rotate_left(usize::from(is_top));
            Self::Cut(wall, Box::new(halves))
        })
    }
}

impl Partition {
    /// In each round, the cell in which the constraints on single coordinates hold, and one beyond each of them.
    pub fn new(guide: &Guide) -> Self {
        let forks = guide.rounds.forks[1..].iter();
        let first = Vec::from_iter(forks.map(|fork| Cell::within(&guide.walls(fork))));
        Self {
            refined: vec![BTreeMap::new(); first.len()],
            first,
            limits: Vec::new(),
            lead: 0,
        }
    }

    /// A copy. One for fewer parameters has no limits, as it may need none.
    pub fn for_part(&self, is_smaller: bool) -> Self {
        let mut copy = self.clone();
        copy.limits.retain(|_| !is_smaller);
        copy
    }

    /// The cells that the round with this index leads to.
    pub fn after(&self, index: usize, lies: &[Lie]) -> &Cell {
        self.refined[index].get(lies).unwrap_or(&self.first[index])
    }

    /// Cuts one of the cells that the round with this index leads to.
    pub fn cut(&mut self, index: usize, address: &Address, wall: Wall) {
        let all = self.refined[index].entry(address.lies.clone());
        let whole = all.or_insert_with(|| self.first[index].clone());
        let cell = (address.path.iter()).fold(whole, |cell, &is_above| match cell {
            Cell::Cut(_, halves) => &mut halves[usize::from(is_above)],
            whole => whole,
        });
        *cell = Cell::Cut(wall, Box::default());
    }
}

impl Guide<'_> {
    /// Those constraints on one coordinate that all the ways of a fork have, each moved a little outwards.
    fn walls(&self, fork: &Fork) -> Vec<(Wall, bool)> {
        if let Then::Each(_, parts) = &fork.then {
            let open = parts
                .iter()
                .filter(|part| !matches!(part.then, Then::Excluded));
            let common = |mut all: Vec<(Wall, bool)>, own: Vec<(Wall, bool)>| {
                let key = |(wall, is_top): &(Wall, bool)| (wall.axis, wall.at, *is_top);
                all.retain(|wall| own.iter().any(|other| key(other) == key(wall)));
                all
            };
            return open
                .map(|part| self.walls(part))
                .reduce(common)
                .unwrap_or_default();
        }
        let wall = |g: &Float| {
            let is_own = |&axis: &usize| {
                g.monomials()
                    .all(|m| m == Powers::ONE || m == Powers::of(axis))
            };
            let axis = self.rounds.axes.state.clone().find(is_own)?;
            let (slope, step) = (
                g.coefficient(Powers::of(axis)),
                power_above(CLEARANCE * self.scales[axis]),
            );
            let end = g.coefficient(Powers::ONE) / slope.abs();
            let at = -slope.signum() * (round_up(end, step) + step);
            let tolerance = step / 2.0;
            Some((
                Wall {
                    axis,
                    at,
                    tolerance,
                },
                slope < 0.0,
            ))
        };
        (fork.constraints.iter().filter_map(|(_, g)| wall(&g.float))).collect()
    }
}
