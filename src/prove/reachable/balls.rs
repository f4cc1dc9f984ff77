//! Finds a ball or an ellipsoid that the rounds keep, for a state that turns and so keeps no box.

use super::conserved;
use super::invariants::Invariants;
use crate::poly::{Monomial, Poly, Rational, int, magnitude};
use crate::prove::context::Context;
use crate::prove::solving::nonnegative::Certifier;
use crate::rules::{Place, Region, Setting};
use num_traits::Signed;
use std::collections::BTreeSet;

/// The sides of the box around an ellipsoid are multiples of about their distance from 0 over this.
const SIDE_GRID: i64 = 64;

/// The invariants that are known, with a ball in these coordinates or else an ellipsoid, if one is kept. Those of the
/// `wanted` candidates that then hold are among them.
pub fn with_ball(
    context: &Context,
    setting: &Setting,
    known: &Invariants,
    coordinates: &BTreeSet<usize>,
    wanted: &[Poly],
) -> Option<Invariants> {
    let keeping = |ball: Poly| {
        let found = known.with(context, setting, vec![ball.clone()]);
        found.region.guards.contains(&ball).then_some(found)
    };
    let mut balls = centred(setting, coordinates, wanted).into_iter();
    let found = (balls.find_map(keeping))
        .or_else(|| keeping(conserved::ellipsoid(context, setting, &known.region)?))?;
    Some(match wanted {
        [] => found,
        _ => found.with(context, setting, wanted.to_vec()),
    })
}

/// The balls about 0 that have the start on their boundary, or the furthest end of a wanted range.
fn centred(setting: &Setting, coordinates: &BTreeSet<usize>, wanted: &[Poly]) -> Vec<Poly> {
    let model = setting.model;
    let norm: Poly = (coordinates.iter().map(|&v| Poly::variable(v).pow(2))).sum();
    let end = |side: &Poly| match Vec::from_iter(side.variables())[..] {
        [v] if side.degree() == 1 => {
            Some(side.coefficient(&Monomial::default()) / side.coefficient(&Monomial::of([v])))
        }
        _ => None,
    };
    let furthest = wanted.iter().filter_map(end).map(|end| end.pow(2)).max();
    let at_start = model.at_state(&norm, &model.start).as_constant();
    let squared_radii = BTreeSet::from_iter(at_start.into_iter().chain(furthest));
    let positive = squared_radii.into_iter().filter(Rational::is_positive);
    positive.map(|r| Poly::constant(r) - &norm).collect()
}

/// The sides of a box around a region, as far as the solver finds any.
pub fn sides_around(context: &Context, setting: &Setting, region: &Region) -> Vec<Poly> {
    let side = |signed: Poly| {
        let inequality = setting.inequality(signed.clone().into(), Place::Within(region), None, 0);
        let distance = Certifier::new(context).hasty().shortfall(&inequality)?;
        let step = magnitude(&distance) / int(SIDE_GRID);
        Some(signed + Poly::constant(((distance / &step).round() + int(1)) * step))
    };
    let coordinates = setting.model.state_indices().map(Poly::variable);
    (coordinates.flat_map(|x| [-&x, x]).filter_map(side)).collect()
}
