//! Solves the system for the free unknowns, S = Σ_g W_gᵀW_g, by sweeping over the groups in order.
//!
//! An unknown is in the dense *front* from the first group that it touches to the last, and is eliminated
//! there. For a Bellman chain the front holds two rounds and the few unknowns that span many, so the work is
//! linear in the rounds. The extra unknowns of loose rows have negative pivots, and go after the others.

use super::elimination::Elimination;
use super::shift::Shift;
use crate::budget::Budget;
use crate::sdp::dense::{Part, Real, Update};
use crate::sdp::dense::{backward, cholesky_within, clear, divide, forward, product, zeros};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Mat, MatMut};
use std::ops::Range;

/// For how many groups an extra unknown waits for the unknowns of its group. Without a limit, one unknown
/// that spans all the groups would keep all of them in the front.
const LONGEST_WAIT: usize = 32;

/// A front takes in further groups until one member in this many can be eliminated, which bounds the copying.
const LEAST_SHARE: usize = 8;

/// One stop of the sweep.
pub struct Front {
    /// The groups that are added here. A front without any has negative pivots.
    groups: Range<usize>,
    /// The unknowns, in the order of their elimination.
    pub members: Vec<usize>,
    /// How many of them are eliminated here.
    pub pivots: usize,
}

/// The fronts for groups that touch the given unknowns. Unknowns from `extra` on belong to loose rows.
pub fn plan(touched: &[&[usize]], extra: usize) -> Vec<Front> {
    let count = touched
        .iter()
        .copied()
        .flatten()
        .max()
        .map_or(0, |most| most + 1);
    let mut last = vec![0; count];
    for (group, unknowns) in touched.iter().enumerate() {
        unknowns.iter().for_each(|&unknown| last[unknown] = group);
    }
    let (mut fronts, mut members, mut entered) = (Vec::new(), Vec::new(), vec![false; count]);
    // The first group of the open front, and how many of its members have met their last group.
    let (mut first, mut finished) = (0, 0);
    let mut ending = vec![0; touched.len()];
    for (group, &unknowns) in touched.iter().enumerate() {
        let latest = unknowns.iter().map(|&unknown| last[unknown]).max();
        for &unknown in unknowns {
            if unknown >= extra {
                last[unknown] = latest.unwrap_or(group).min(group + LONGEST_WAIT);
            }
            if !std::mem::replace(&mut entered[unknown], true) {
                members.push(unknown);
                ending[last[unknown]] += 1;
            }
        }
        finished += ending[group];
        if finished * LEAST_SHARE < members.len() {
            continue;
        }
        members.sort_unstable_by_key(|&unknown| (last[unknown] > group, unknown));
        for (groups, end) in [(first..group + 1, extra), (0..0, count)] {
            let pivots =
                members.partition_point(|&unknown| last[unknown] <= group && unknown < end);
            if !groups.is_empty() || pivots > 0 {
                let rest = members[pivots..].to_vec();
                let members = std::mem::replace(&mut members, rest);
                fronts.push(Front {
                    groups,
                    members,
                    pivots,
                });
            }
        }
        (first, finished) = (group + 1, 0);
    }
    fronts
}

/// The factors of S.
pub struct Sweep<T> {
    fronts: Vec<Front>,
    /// For each front, the columns of the factor beside what is left for the next front.
    matrices: Vec<Mat<T>>,
    shift: Shift,
    /// The number of unknowns, the extra ones included.
    pub unknowns: usize,
}

impl<T: Real> Sweep<T> {
    /// Allocates the factors.
    pub fn new(groups: &[Elimination<T>], extra: usize, unknowns: usize) -> Self {
        let touched: Vec<_> = groups
            .iter()
            .map(|group| &group.order.unknowns[..])
            .collect();
        let fronts = plan(&touched, extra);
        let matrix = |front: &Front| zeros(front.members.len(), front.members.len());
        Self {
            matrices: fronts.iter().map(matrix).collect(),
            fronts,
            shift: Shift::new::<T>(),
            unknowns,
        }
    }

    /// Factors S, or fails if no shift of its diagonal gives the pivots their signs.
    pub fn factor(&mut self, groups: &[Elimination<T>], budget: &Budget) -> Option<()> {
        let mut diagonal = vec![0.0; self.unknowns];
        for group in groups {
            for (&unknown, value) in group.order.unknowns.iter().zip(&group.diagonal) {
                diagonal[unknown] += value;
            }
        }
        let mut place = vec![0; self.unknowns];
        self.shift.retry(budget, |shift| {
            let mut before: Option<(&Front, &Mat<T>)> = None;
            for (front, matrix) in self.fronts.iter().zip(&mut self.matrices) {
                (front.members.iter().zip(0..)).for_each(|(&unknown, at)| place[unknown] = at);
                let places = |unknowns: &[usize]| {
                    Vec::from_iter(unknowns.iter().map(|&unknown| place[unknown]))
                };
                let mut attempt = |shift: f64| {
                    clear(matrix);
                    if let Some((front, left)) = before {
                        add(matrix, left, &places(&front.members[front.pivots..]));
                    }
                    for group in &groups[front.groups.clone()] {
                        add(matrix, &group.complement, &places(&group.order.unknowns));
                    }
                    let shifts = front
                        .members
                        .iter()
                        .map(|&unknown| shift * diagonal[unknown]);
                    front.eliminate(matrix.as_mut(), shifts, budget)
                };
                // A negative pivot is a difference that may be all noise, which is no reason to shift the rest of S.
                let factored = match front.is_negative() {
                    true => Shift::new::<T>().retry(budget, attempt).is_some(),
                    false => attempt(shift),
                };
                if !factored {
                    return false;
                }
                before = Some((front, matrix));
            }
            true
        })
    }

    /// Overwrites x with S⁻¹x. An unknown that touches no group keeps its value.
    pub fn solve(&self, x: &mut [T]) {
        let mut local = Vec::new();
        let mut visit = |front: &Front, step: &dyn Fn(&mut [T])| {
            local.clear();
            local.extend(front.members.iter().map(|&unknown| x[unknown]));
            step(&mut local);
            (front.members.iter().zip(&local)).for_each(|(&unknown, &value)| x[unknown] = value);
        };
        for (front, matrix) in self.fronts.iter().zip(&self.matrices) {
            visit(front, &|local| {
                forward(matrix.get(.., ..front.pivots), local);
                if front.is_negative() {
                    local[..front.pivots]
                        .iter_mut()
                        .for_each(|value| *value = -*value);
                }
            });
        }
        for (front, matrix) in self.fronts.iter().zip(&self.matrices).rev() {
            visit(front, &|local| {
                backward(matrix.get(.., ..front.pivots), local)
            });
        }
    }
}

impl Front {
    fn is_negative(&self) -> bool {
        self.groups.is_empty()
    }

    /// Writes the front as ±L Lᵀ plus what is left. Returns whether the pivots had their sign.
    fn eliminate<T: Real>(
        &self,
        mut matrix: MatMut<T>,
        shifts: impl Iterator<Item = f64>,
        budget: &Budget,
    ) -> bool {
        for (j, shift) in shifts.enumerate().take(self.pivots) {
            if self.is_negative() {
                (j..matrix.nrows()).for_each(|i| matrix[(i, j)] = -matrix[(i, j)]);
            }
            matrix[(j, j)] += T::of(shift);
        }
        let (mut top, _, mut corner, left) = matrix.split_at_mut(self.pivots, self.pivots);
        if !cholesky_within(top.rb_mut(), budget) {
            return false;
        }
        divide(corner.rb_mut(), top.rb());
        let update = if self.is_negative() {
            Update::Add
        } else {
            Update::Subtract
        };
        product(left, Part::Lower, update, corner.rb(), corner.rb());
        true
    }
}

/// Adds the lower triangle of the last rows and columns of `source` to that of `target`, at `places`.
fn add<T: Real>(target: &mut Mat<T>, source: &Mat<T>, places: &[usize]) {
    let skipped = source.nrows() - places.len();
    for (j, &column) in places.iter().enumerate() {
        let values = &source.col_as_slice(skipped + j)[skipped + j..];
        for (&row, &value) in places[j..].iter().zip(values) {
            target[(row.max(column), row.min(column))] += value;
        }
    }
}
