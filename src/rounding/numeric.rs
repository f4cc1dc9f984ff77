//! An exact system as a floating-point programme, and the way back from its solution.

use super::double_double::to_double_double;
use crate::disjoint::DisjointSets;
use crate::poly::{Poly, to_f64};
use crate::sdp::{self, DoubleDouble, Point, Programme};
use crate::sos::{Cone, System};
use faer::Mat;
use std::collections::HashMap;
use std::sync::Arc;

/// The programme of a system. Rows of an identity that no block ties together go to separate groups.
#[derive(Debug)]
pub struct Numeric {
    /// The programme.
    pub programme: Programme,
    /// For each identity, its first group and how it is divided.
    layout: Vec<(usize, Arc<Division>)>,
}

/// A cone's connected parts.
#[derive(Debug)]
struct Division {
    parts: Vec<Arc<sdp::Cone>>,
    /// The part of each row, and its index there.
    rows: Vec<(usize, usize)>,
    /// The part of each block, and its index there.
    blocks: Vec<(usize, usize)>,
}

impl Numeric {
    /// The programme `Σ blocks − Σ v_j·terms_j = constant` of every identity.
    pub fn new(system: &System) -> Self {
        let mut divisions: HashMap<*const Cone, Arc<Division>> = HashMap::new();
        let (mut groups, mut layout) = (Vec::new(), Vec::new());
        for identity in &system.identities {
            let division = divisions
                .entry(Arc::as_ptr(&identity.cone))
                .or_insert_with(|| Arc::new(divide(&identity.cone)));
            let first = groups.len();
            groups.extend(division.parts.iter().map(|cone| sdp::Group {
                cone: cone.clone(),
                rhs: vec![DoubleDouble::ZERO; cone.rows],
                coupling: Vec::new(),
            }));
            for (&row, value) in &identity.constant {
                let (part, row) = division.rows[row];
                groups[first + part].rhs[row] = to_double_double(value);
            }
            for (unknown, vector) in &identity.coupling {
                for (&row, value) in vector {
                    let (part, row) = division.rows[row];
                    groups[first + part]
                        .coupling
                        .push((row, *unknown, -to_double_double(value)));
                }
            }
            layout.push((first, division.clone()));
        }
        Self {
            programme: Programme {
                cost: system.cost.iter().map(to_double_double).collect(),
                groups,
            },
            layout,
        }
    }

    /// The programme in `X − shift·I`, whose solutions leave every block that much to give.
    pub fn shifted(&self, shift: f64) -> Programme {
        let mut programme = self.programme.clone();
        for group in &mut programme.groups {
            for slot in group.cone.blocks.iter().flat_map(|block| &block.slots) {
                let diagonal = slot.entries.iter().filter(|(i, j)| i == j).count();
                for &(row, weight) in &slot.rows {
                    group.rhs[row] -= weight * DoubleDouble::from_f64(shift * diagonal as f64);
                }
            }
        }
        programme
    }

    /// The Gram blocks of an identity.
    pub(super) fn grams<'a>(
        &'a self,
        point: &'a Point,
        identity: usize,
    ) -> impl Iterator<Item = &'a Mat<DoubleDouble>> {
        let (first, division) = &self.layout[identity];
        division
            .blocks
            .iter()
            .map(move |&(part, block)| &point.primal[first + part][block])
    }

    /// The value that the dual solution gives a polynomial in the model's variables at one identity,
    /// unless its degree is too high. Where the relaxation is tight, it is the mean over optimal runs.
    pub fn moment(
        &self,
        system: &System,
        point: &Point,
        identity: usize,
        poly: &Poly,
    ) -> Option<f64> {
        let (first, division) = &self.layout[identity];
        let identity = &system.identities[identity];
        let poly = identity
            .frame
            .inward(&poly.substitute(|v| identity.assignment.get(&v)));
        let share = |(row, value): (usize, crate::poly::Rational)| {
            let (part, row) = division.rows[row];
            -point.multipliers[first + part][row].0 * to_f64(&value)
        };
        Some(identity.cone.rows_of(&poly)?.into_iter().map(share).sum())
    }
}

fn divide(cone: &Cone) -> Division {
    let mut ties = DisjointSets::new(cone.row_count());
    let mut anchors = Vec::new();
    for block in &cone.blocks {
        let rows = block.slots.iter().flat_map(|slot| &slot.rows);
        anchors.push(ties.join(rows.map(|&(row, _)| row)).unwrap_or(0));
    }
    let mut parts: Vec<sdp::Cone> = Vec::new();
    let mut part_of_root = HashMap::new();
    let mut place = |row: usize| {
        let part = *part_of_root.entry(ties.root(row)).or_insert(parts.len());
        parts.resize(
            parts.len().max(part + 1),
            sdp::Cone {
                rows: 0,
                blocks: Vec::new(),
            },
        );
        parts[part].rows += 1;
        (part, parts[part].rows - 1)
    };
    let rows: Vec<(usize, usize)> = (0..cone.row_count()).map(&mut place).collect();
    let mut blocks = Vec::new();
    for (block, anchor) in cone.blocks.iter().zip(anchors) {
        let slots = block.slots.iter().map(|slot| sdp::Slot {
            entries: slot.entries.clone(),
            rows: slot
                .rows
                .iter()
                .map(|(row, weight)| (rows[*row].1, to_double_double(weight)))
                .collect(),
        });
        let (part, _) = rows[anchor];
        blocks.push((part, parts[part].blocks.len()));
        parts[part].blocks.push(sdp::Block {
            side: block.basis.len(),
            slots: slots.collect(),
        });
    }
    Division {
        parts: parts.into_iter().map(Arc::new).collect(),
        rows,
        blocks,
    }
}
