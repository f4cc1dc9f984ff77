//! Where to cut a cell. Its bound is loose because the situations that share a row each use it in their own way.

use super::cell::{Cell, Part, Split};
use std::collections::BTreeSet;

/// A reader favours the entries on which it is above the mean by this share of the most that it is on any.
const FAVOURED: f64 = 0.125;
/// A reader with less than this share of a row's mass has no say in where the cut may lie.
const LIGHT: f64 = 1e-4;
/// A cut may move by this share of the readers' spread to be a short fraction, and keeps twice as far from their ends.
const LEEWAY: f64 = 0.0625;
/// Each entry counts with at least this weight in a mean gain, so that one that nobody uses has a gain too.
const UNUSED: f64 = 1e-9;

/// How one situation uses one row in the dual solution.
pub struct Reader {
    pub row: usize,
    /// How often it occurs, discounted.
    pub mass: f64,
    /// The mean of each barycentric coordinate there.
    pub shares: Vec<f64>,
    /// What it would earn from then on at each vertex, up to a constant.
    pub gains: Vec<f64>,
}

/// The cut on which the most depends, if the readers of any row disagree.
pub fn best_split(cell: &Cell, mut readers: Vec<Reader>) -> Option<Split> {
    readers.sort_by_key(|reader| reader.row);
    let rows = readers
        .chunk_by(|a, b| a.row == b.row)
        .filter(|same| same[0].shares.len() <= u64::BITS as usize);
    let splits = rows.flat_map(|same| splits(&cell.parts[same[0].row], same));
    splits
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, split)| split)
}

/// Cuts of one row through its readers' mean: on each entry, and on those that a reader favours. A cut's score adds up
/// how far each reader is from the mean, times what that is worth to it.
fn splits(part: &Part, readers: &[Reader]) -> Vec<(f64, Split)> {
    let (entries, mass) = (
        0..part.floors.len(),
        readers.iter().map(|reader| reader.mass).sum::<f64>(),
    );
    let mean = Vec::from_iter(
        entries
            .clone()
            .map(|a| readers.iter().map(|r| r.mass * r.shares[a]).sum::<f64>() / mass),
    );
    let favoured = |reader: &Reader| {
        let excess = |a: usize| reader.shares[a] - mean[a];
        let most = entries.clone().map(excess).fold(0.0, f64::max);
        entries
            .clone()
            .filter(|&a| excess(a) > FAVOURED * most)
            .map(|a| 1 << a)
            .sum::<u64>()
    };
    let sets = BTreeSet::from_iter(
        entries
            .clone()
            .map(|a| 1 << a)
            .chain(readers.iter().map(favoured)),
    );
    let scored = |set: u64| {
        let mut split = Split {
            row: readers[0].row,
            entries: set,
            at: 0,
        };
        let sum = |inside: bool, of: &dyn Fn(usize) -> f64| {
            entries
                .clone()
                .filter(|&a| split.has(a) == inside)
                .map(of)
                .sum::<f64>()
        };
        let (centre, share) = (sum(true, &|a| mean[a]), |reader: &Reader| {
            sum(true, &|a| reader.shares[a])
        });
        let at_stake = |reader: &Reader| {
            let weight = |a: usize| mean[a].max(UNUSED);
            let gain = |side| sum(side, &|a| weight(a) * reader.gains[a]) / sum(side, &weight);
            reader.mass * ((share(reader) - centre) * (gain(true) - gain(false))).abs()
        };
        let score: f64 = readers.iter().map(at_stake).sum();
        let shares = readers
            .iter()
            .filter(|reader| reader.mass > LIGHT * mass)
            .map(share);
        let (low, high) = shares.fold((1.0, 0.0), |(low, high): (f64, f64), x| {
            (low.min(x), high.max(x))
        });
        let (leeway, size) = (LEEWAY * (high - low), part.size() as f64);
        let step = 1_i64 << ((leeway * size) as i64).checked_ilog2()?;
        let wanted = centre.max(low + 2.0 * leeway).min(high - 2.0 * leeway);
        split.at = ((wanted * size) as i64 - part.room(&split) + step / 2) / step * step;
        (score.is_finite() && (1..part.size()).contains(&part.room(&split)))
            .then_some((score, split))
    };
    sets.into_iter().filter_map(scored).collect()
}
