//! What the cuts of a case leave of the model's symmetries and ranges.

use crate::poly::{Poly, int};
use crate::problem::{Chart, Model};
use crate::sos::Extent;
use std::collections::BTreeMap;

/// A parameter is scaled afresh for a case that leaves it one part in this many of its range, or less.
const NARROW: i64 = 4;

/// The coordinates in which the inequalities of one case are solved.
#[derive(Clone, Debug, Default)]
pub struct Coordinates<'a> {
    /// It is absent if they are the model's own.
    pub chart: Option<&'a Chart>,
    /// The symmetries that keep the cuts, as renamings of these coordinates and the clock.
    pub symmetries: Vec<Vec<usize>>,
    /// The parameters that the cuts leave only a small part of their range.
    pub narrowed: BTreeMap<usize, Extent>,
}

impl<'a> Coordinates<'a> {
    /// For the case in which each of `cuts` is at least 0, of a model that has this group of symmetries in the chart.
    pub fn new(
        model: &Model,
        cuts: &[Poly],
        chart: Option<&'a Chart>,
        group: &[Vec<usize>],
    ) -> Self {
        let charted = |g: &Poly| chart.map_or_else(|| g.clone(), |chart| chart.exchanged(g));
        let cuts = Vec::from_iter(cuts.iter().map(charted));
        let keeps_cuts =
            |rename: &&Vec<usize>| cuts.iter().all(|cut| cut.renamed(|v| rename[v]) == *cut);
        let with_clock = |rename: &Vec<usize>| [rename.as_slice(), &[model.clock_index()]].concat();
        let symmetries = Vec::from_iter(group.iter().filter(keeps_cuts).map(with_clock));
        let narrowed = if cuts.is_empty() {
            BTreeMap::new()
        } else {
            let constraints = Vec::from_iter(model.inequalities.iter().map(charted).chain(cuts));
            narrowed(model, &constraints, &symmetries)
        };
        Self {
            chart,
            symmetries,
            narrowed,
        }
    }
}

/// The parameters that some constraints leave only a small part of their range, each with that part.
fn narrowed(
    model: &Model,
    constraints: &[Poly],
    symmetries: &[Vec<usize>],
) -> BTreeMap<usize, Extent> {
    let extents = model.extents_under(constraints);
    // Variables that a symmetry exchanges must be scaled alike.
    let part = |v: usize| {
        let images = symmetries.iter().map(|rename| extents[rename[v]].clone());
        let (low, high) = images.fold(extents[v].clone(), |hull, extent| {
            let ((low, high), (other_low, other_high)) = hull.zip(extent)?;
            Some((low.min(other_low), high.max(other_high)))
        })?;
        let (least, most) = &model.parameters[v].extent;
        let is_narrow = low < high && (&high - &low) * int(NARROW) <= most - least;
        is_narrow.then_some((v, (low, high)))
    };
    model.parameter_indices().filter_map(part).collect()
}
