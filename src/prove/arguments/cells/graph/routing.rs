//! Follows a way of one round through the cuts of the next round's cells.

use super::axes::Axes;
use super::directions::Direction;
use super::partition::{Address, Cell, Lie, Partition, Wall};
use super::ways::{Departure, Plan};
use crate::prove::arguments::cells::algebra::{Algebra, Float};

/// A part of a box and its choices that leads to one cell.
#[derive(Clone)]
pub struct Leaf {
    pub departure: Departure,
    pub address: Address,
    /// The ends of the next state in each direction, of which the coordinates are the first.
    pub image: Vec<[f64; 2]>,
    /// For each of those ends, the least tolerance of a wall on that side.
    pub tolerances: Vec<[f64; 2]>,
    /// The node that it leads to.
    pub to: usize,
    /// Whether each coordinate's ends were found since the last cut.
    is_fresh: Vec<bool>,
}

/// What the leaves of one box share.
pub struct Router<'a> {
    pub axes: &'a Axes,
    /// Those that are no coordinates.
    pub directions: &'a [Direction],
    pub partition: &'a Partition,
    /// The index of the round.
    pub index: usize,
    /// Where the good runs are after the round.
    pub guide: &'a [f64],
    pub leaves: Vec<Leaf>,
}

impl Leaf {
    fn ends(&mut self, coordinate: usize) -> [f64; 2] {
        if !std::mem::replace(&mut self.is_fresh[coordinate], true) {
            self.image[coordinate] = self
                .departure
                .region
                .range(&self.departure.motion.next[coordinate]);
        }
        self.image[coordinate]
    }
}

impl Router<'_> {
    /// Adds the leaves of one way, and gives their tree.
    pub fn follow(&mut self, departure: Departure) -> Plan {
        let motion = &departure.motion;
        let lie = |next: &Float| match next.mentions(|axis| motion.is_free[axis]) {
            true => Lie::FreeAcross,
            false => Lie::Near,
        };
        let (lies, count) = (motion.next.iter().map(lie).collect(), motion.next.len());
        let leaf = Leaf {
            departure,
            address: Address {
                lies,
                path: Vec::new(),
            },
            image: vec![[f64::NEG_INFINITY, f64::INFINITY]; count],
            tolerances: vec![[f64::INFINITY; 2]; count],
            to: 0,
            is_fresh: vec![false; count],
        };
        match leaf.image.is_empty() {
            true => self.descend(leaf, &Cell::Whole),
            false => self.limit(leaf, &self.partition.limits),
        }
    }

    /// Sets an axis free beyond each limit, and then goes on to the cells of the axes that are so.
    fn limit(&mut self, mut leaf: Leaf, limits: &[(Wall, bool)]) -> Plan {
        if let Some((&(wall, is_top), later)) = limits.split_first() {
            let coordinate = wall.axis - self.axes.state.start;
            if leaf.address.lies[coordinate] != Lie::Near {
                return self.limit(leaf, later);
            }
            return self.cross(leaf, wall, &mut |router, mut leaf, is_above| {
                if is_above == is_top {
                    leaf.address.lies[coordinate] = Lie::FreeAcross;
                }
                router.limit(leaf, later)
            });
        }
        for (coordinate, &guide) in self.guide.iter().enumerate() {
            if leaf.address.lies[coordinate] != Lie::Near {
                leaf.address.lies[coordinate] = match leaf.ends(coordinate) {
                    [low, _] if low > guide => Lie::FreeAbove,
                    [_, high] if high < guide => Lie::FreeBelow,
                    _ => Lie::FreeAcross,
                };
            }
        }
        let cell = self.partition.after(self.index, &leaf.address.lies);
        self.descend(leaf, cell)
    }

    fn descend(&mut self, mut leaf: Leaf, cell: &Cell) -> Plan {
        let Cell::Cut(wall, halves) = cell else {
            (0..leaf.image.len()).for_each(|coordinate| _ = leaf.ends(coordinate));
            if !leaf.image.is_empty() {
                let Departure { region, motion, .. } = &leaf.departure;
                let after = self.axes.after(region.frame.outward(), &motion.next);
                let is_free = |axis: usize| {
                    self.axes.state.contains(&axis)
                        && leaf.address.lies[axis - self.axes.state.start] != Lie::Near
                };
                let range =
                    |Direction { formula, .. }: &Direction| match formula.float.mentions(is_free) {
                        true => [f64::NEG_INFINITY, f64::INFINITY],
                        false => region.range(&formula.float.compose(&after)),
                    };
                leaf.image.extend(self.directions.iter().map(range));
            }
            self.leaves.push(leaf);
            return Plan::Leaf;
        };
        self.cross(leaf, *wall, &mut |router, mut leaf, is_above| {
            leaf.address.path.push(is_above);
            router.descend(leaf, &halves[usize::from(is_above)])
        })
    }

    /// Goes on with each side of a wall that a leaf reaches.
    fn cross(
        &mut self,
        mut leaf: Leaf,
        wall: Wall,
        go_on: &mut dyn FnMut(&mut Self, Leaf, bool) -> Plan,
    ) -> Plan {
        let coordinate = wall.axis - self.axes.state.start;
        let only_side = |[low, high]: [f64; 2]| {
            let overhang = (wall.at - low).min(high - wall.at);
            (overhang <= wall.tolerance).then_some(wall.at - low < high - wall.at)
        };
        let side = only_side(leaf.image[coordinate]).or_else(|| only_side(leaf.ends(coordinate)));
        let mut enter = |router: &mut Self, mut leaf: Leaf, is_above: bool| {
            let tolerance = &mut leaf.tolerances[coordinate][usize::from(!is_above)];
            *tolerance = tolerance.min(wall.tolerance);
            go_on(router, leaf, is_above)
        };
        if let Some(is_above) = side {
            return enter(self, leaf, is_above);
        }
        let formula = &leaf.departure.motion.whole.next[coordinate];
        let halves = [false, true].map(|is_above| {
            let mut half = leaf.clone();
            let Departure { region, cuts, .. } = &mut half.departure;
            region.cut(cuts, formula, wall.at, is_above);
            half.image[coordinate][usize::from(!is_above)] = wall.at;
            half.is_fresh.fill(false);
            enter(self, half, is_above)
        });
        Plan::Cut(formula.clone(), wall.at, Box::new(halves))
    }
}
