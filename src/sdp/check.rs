//! Checks the input once, so that the solvers may index freely.

use super::{Block, Cone, DoubleDouble, Group, Point, Programme, SdpError};
use std::collections::HashSet;
use std::sync::Arc;

/// Checks that every index is in range and every number finite.
pub fn programme(programme: &Programme) -> Result<(), SdpError> {
    if !programme.cost.iter().all(|cost| cost.is_finite()) {
        return Err(SdpError::Malformed("a cost is not finite".into()));
    }
    let mut seen = HashSet::new();
    for (number, group) in programme.groups.iter().enumerate() {
        let malformed = |reason| SdpError::Malformed(format!("in group {number}, {reason}"));
        rows(group, programme.cost.len()).map_err(malformed)?;
        if seen.insert(Arc::as_ptr(&group.cone)) {
            for each in &group.cone.blocks {
                block(each, &group.cone).map_err(malformed)?;
            }
        }
    }
    Ok(())
}

fn require(holds: bool, otherwise: &'static str) -> Result<(), &'static str> {
    holds.then_some(()).ok_or(otherwise)
}

fn rows(group: &Group, unknowns: usize) -> Result<(), &'static str> {
    let rows = group.cone.rows;
    require(
        group.rhs.len() == rows,
        "the right-hand side does not have one value a row",
    )?;
    require(
        group.rhs.iter().all(|value| value.is_finite()),
        "a right-hand side is not finite",
    )?;
    for &(row, unknown, value) in &group.coupling {
        require(
            row < rows && unknown < unknowns,
            "a coupling is out of range",
        )?;
        require(value.is_finite(), "a coupling is not finite")?;
    }
    Ok(())
}

fn block(block: &Block, cone: &Cone) -> Result<(), &'static str> {
    require(block.side > 0, "a block is empty")?;
    for slot in &block.slots {
        let inside = |&(i, j): &(usize, usize)| i <= j && j < block.side;
        require(
            slot.entries.iter().all(inside),
            "an entry is outside the upper triangle of its block",
        )?;
        for &(row, weight) in &slot.rows {
            require(row < cone.rows, "a slot names a row that does not exist")?;
            require(weight.is_finite(), "a weight is not finite")?;
        }
    }
    Ok(())
}

/// Checks that the point has the shape of the programme.
pub fn point(point: &Point, programme: &Programme) -> Result<(), SdpError> {
    let groups = || programme.groups.iter();
    let blocks_fit = |matrices: &[Vec<faer::Mat<DoubleDouble>>]| {
        matrices.len() == programme.groups.len()
            && matrices.iter().zip(groups()).all(|(matrices, group)| {
                let shapes = group
                    .cone
                    .blocks
                    .iter()
                    .map(|block| (block.side, block.side));
                matrices.iter().map(|matrix| matrix.shape()).eq(shapes)
            })
    };
    let fits = point.unknowns.len() == programme.cost.len()
        && (point.multipliers.iter().map(Vec::len)).eq(groups().map(|group| group.cone.rows))
        && blocks_fit(&point.primal)
        && blocks_fit(&point.dual);
    fits.then_some(()).ok_or(SdpError::StartShape)
}
