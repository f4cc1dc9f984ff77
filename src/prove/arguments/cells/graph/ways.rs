//! Follows the forks of one round within a region, as far as each leaves something of it.

use super::derived::End;
use super::forks::{Fork, Formula, Move, Rounds, Then};
use super::region::{Bound, Form, Given, Region};
use crate::proof::Constraint;
use crate::prove::arguments::cells::algebra::{Float, Frame, Powers};
use std::sync::Arc;

/// A tree of a proof, without its witnesses.
#[derive(Default)]
pub enum Plan {
    Each(usize, Vec<Plan>),
    Branch(usize, Box<[Plan; 2]>),
    /// Where a formula is at most and at least a number.
    Cut(Arc<Formula>, f64, Box<[Plan; 2]>),
    /// Evidently no run comes here.
    #[default]
    Excluded,
    /// A constraint holds nowhere in the region, by this bound on it.
    Empty(Region, Box<(Form, Bound)>),
    /// No root or quotient lies beyond its end.
    Beyond(Box<End>),
    /// The next of the leaves.
    Leaf,
}

/// A move in the local coordinates of a region.
pub struct Motion {
    pub whole: Arc<Move>,
    pub reward: Float,
    pub next: Vec<Float>,
    /// For each axis.
    pub is_free: Vec<bool>,
}

/// A region in which a round goes one way.
#[derive(Clone)]
pub struct Departure {
    pub region: Region,
    pub motion: Arc<Motion>,
    /// The number of the tree's cuts so far.
    pub cuts: usize,
}

/// What the ways from one box share.
pub struct Walk<'a> {
    pub rounds: &'a Rounds,
    /// For each axis but the derived ones.
    pub is_free: &'a [bool],
    /// Every axis in this round of a good run.
    pub point: &'a [f64],
    /// The size of each axis.
    pub scales: &'a [f64],
}

impl Motion {
    /// Whether a monomial has a free axis.
    pub fn frees(&self, monomial: Powers) -> bool {
        monomial.factors().any(|axis| self.is_free[axis])
    }
}

impl Departure {
    /// A bound on the terms of the reward that have a free axis.
    pub fn free_reward(&self) -> Option<Bound> {
        let Self { region, motion, .. } = self;
        region.greatest(&motion.reward.part(|monomial| motion.frees(monomial)))
    }
}

impl Walk<'_> {
    /// The tree of a fork that comes after so many cuts. `arrive` gives the rest of it for each way.
    pub fn follow(
        &self,
        fork: &Fork,
        (mut region, cuts): (Region, usize),
        arrive: &mut dyn FnMut(Departure) -> Plan,
    ) -> Plan {
        for (id, formula) in &fork.constraints {
            let id = Given::Inequality(id.unwrap_or_else(|| Constraint::TreeCut(cuts - 1)));
            if let Err(reason) = region.restrict(region.form(id, formula, 0.0, 1.0)) {
                return Plan::Empty(region, reason);
            }
        }
        let mut part = |fork, cuts| self.follow(fork, (region.clone(), cuts), arrive);
        match &fork.then {
            Then::Excluded => Plan::Excluded,
            Then::Each(variable, parts) => {
                Plan::Each(*variable, parts.iter().map(|own| part(own, cuts)).collect())
            }
            Then::Branch(variable, _, sides) => {
                let sides = sides.each_ref().map(|side| part(side, cuts + 1));
                Plan::Branch(*variable, Box::new(sides))
            }
            Then::Move(whole) => self.derive(whole, (region, cuts), arrive),
        }
    }

    /// Cuts off what lies beyond the ends of each root and each quotient, and goes on within them.
    fn derive(
        &self,
        whole: &Arc<Move>,
        (mut region, mut cuts): (Region, usize),
        arrive: &mut dyn FnMut(Departure) -> Plan,
    ) -> Plan {
        let mut ends = Vec::new();
        for index in 0..whole.smooth.len() {
            let both = End::both(&region, whole, index, cuts);
            let is_empty = matches!(&both[..], [low, high] if low.at > high.at);
            for end in both {
                let coordinate = &self.rounds.coordinates[whole.smooth[index].axis];
                region.cut(&mut cuts, coordinate, end.at, !end.is_top);
                ends.push((coordinate.clone(), end));
            }
            if is_empty {
                break;
            }
        }
        let inside = self.depart(whole, (region, cuts), arrive);
        ends.into_iter()
            .rev()
            .fold(inside, |inside, (coordinate, end)| {
                let (at, is_top) = (end.at, end.is_top);
                let mut sides = [Plan::Beyond(Box::new(end)), inside];
                sides.rotate_left(usize::from(is_top));
                Plan::Cut(coordinate, at, Box::new(sides))
            })
    }

    /// A frame whose derived axes fit the ends that they have in a region.
    fn fitted(&self, region: &Region) -> Frame {
        let (mut frame, derived) = (Frame::clone(&region.frame), self.rounds.axes.derived());
        frame.centres.truncate(derived.start);
        frame.radii.truncate(derived.start);
        derived.for_each(|axis| {
            frame.push_any(region.ends(axis), self.point[axis], self.scales[axis])
        });
        frame
    }

    fn depart(
        &self,
        whole: &Arc<Move>,
        (mut region, cuts): (Region, usize),
        arrive: &mut dyn FnMut(Departure) -> Plan,
    ) -> Plan {
        let mut constraints = Vec::new();
        if !whole.smooth.is_empty() {
            let stated =
                |form: &Form| (form.id, form.formula.clone(), form.at, form.factor.signum());
            constraints.extend(region.active().map(stated));
            region = Region::new(Arc::new(self.fitted(&region)));
        }
        for (position, formula) in &whole.equalities {
            constraints.extend(
                [1.0, -1.0].map(|sign| (Given::Equality(*position), formula.clone(), 0.0, sign)),
            );
        }
        for (id, formula, at, sign) in constraints {
            if let Err(reason) = region.restrict(region.form(id, &formula, at, sign)) {
                return Plan::Empty(region, reason);
            }
        }
        let lacks_end = |axis| region.ends(axis).iter().any(|end| end.is_infinite());
        let derived = self.rounds.axes.derived().map(lacks_end);
        let motion = Arc::new(Motion {
            whole: whole.clone(),
            reward: region.local(&whole.reward),
            next: whole.next.iter().map(|f| region.local(f)).collect(),
            is_free: self.is_free.iter().copied().chain(derived).collect(),
        });
        arrive(Departure {
            region,
            motion,
            cuts,
        })
    }
}
