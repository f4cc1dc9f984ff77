//! Writes a programme in SDPA sparse format.

use super::decimal::format;
use crate::sdp::{DoubleDouble, Programme, check};
use std::io::{self, BufWriter, Write};

/// Writes the programme in SDPA sparse format, to 32 digits. The file's optimum is minus the programme's.
///
/// The constraints are the rows, group after group. The last block is diagonal. It starts with two entries
/// for each free unknown, whose difference is the unknown, and goes on with the blocks of side 1.
pub fn write_sdpa(programme: &Programme, out: &mut dyn Write) -> io::Result<()> {
    check::programme(programme).map_err(io::Error::other)?;
    let out = &mut BufWriter::new(out);
    let mut sides: Vec<_> = programme
        .blocks()
        .filter(|block| block.side > 1)
        .map(|block| block.side.to_string())
        .collect();
    let (diagonal, scalars) = (
        sides.len() + 1,
        2 * programme.cost.len() + programme.blocks().count() - sides.len(),
    );
    sides.extend((scalars > 0).then(|| format!("-{scalars}")));
    let rhs: Vec<_> = programme
        .groups
        .iter()
        .flat_map(|group| &group.rhs)
        .map(|&value| format(value))
        .collect();
    writeln!(
        out,
        "\"Written by seqbound. The optimum of this file is minus that of seqbound's minimisation."
    )?;
    writeln!(
        out,
        "{}\n{}\n{}\n{}",
        rhs.len(),
        sides.len(),
        sides.join(" "),
        rhs.join(" ")
    )?;

    let mut entry =
        |matrix: usize, block: usize, (i, j): (usize, usize), value: DoubleDouble| match value.0 {
            0.0 => Ok(()),
            _ => writeln!(
                out,
                "{matrix} {block} {} {} {}",
                i + 1,
                j + 1,
                format(value)
            ),
        };
    let pair =
        |unknown: usize, value: DoubleDouble| [(2 * unknown, value), (2 * unknown + 1, -value)];
    for (at, value) in programme
        .cost
        .iter()
        .enumerate()
        .flat_map(|(unknown, &cost)| pair(unknown, -cost))
    {
        entry(0, diagonal, (at, at), value)?;
    }
    let (mut first, mut matrices, mut scalars) = (1, 1.., 2 * programme.cost.len()..);
    for group in &programme.groups {
        for block in &group.cone.blocks {
            let (number, offset) = match block.side {
                1 => (diagonal, scalars.next().unwrap_or_default()),
                _ => (matrices.next().unwrap_or_default(), 0),
            };
            for slot in &block.slots {
                for (&(row, weight), &(i, j)) in slot
                    .rows
                    .iter()
                    .flat_map(|row| slot.entries.iter().map(move |at| (row, at)))
                {
                    entry(first + row, number, (offset + i, offset + j), weight)?;
                }
            }
        }
        for &(row, unknown, value) in &group.coupling {
            for (at, value) in pair(unknown, value) {
                entry(first + row, diagonal, (at, at), value)?;
            }
        }
        first += group.cone.rows;
    }
    out.flush()
}
