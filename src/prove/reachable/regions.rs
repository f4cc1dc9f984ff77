//! The regions that the rules take their inequalities in: invariants first, and boxes where those do not bound the state.

use super::boxes::add_boxes;
use super::conserved;
use super::invariants::{self, Invariants};
use crate::poly::{Monomial, Poly, Rational, int, magnitude};
use crate::prove::context::Context;
use crate::prove::events::{News, Note};
use crate::prove::solving::bernstein;
use crate::prove::solving::nonnegative::Certifier;
use crate::rules::{Region, Setting};
use crate::sos::{Extent, Inequality};
use num_traits::Signed;

/// The share that narrow boxes around the state may take. Later rounds get quick and wider ones.
const BOXES_SHARE: f64 = 0.3;
/// The rounds whose boxes suggest one for all rounds.
const SETTLING_ROUNDS: usize = 40;
/// That box is widened by about its width over this, as later rounds may go a little further.
const BOX_MARGIN: i64 = 16;
/// The regions of rounds 2 to `rounds`. `run` is the states of a good strategy, or empty, and `known` the
/// invariants if they have been proved.
pub fn by_round(
    context: &Context,
    setting: &Setting,
    rounds: usize,
    run: &[Vec<Rational>],
    known: Option<&Invariants>,
) -> Vec<Region> {
    if rounds == 1 {
        return Vec::new();
    }
    let mut kept = known
        .cloned()
        .unwrap_or_else(|| stationary(context, setting, run));
    kept.region.extents = guessed_extents(setting, run);
    let mut regions = kept.by_round(context, setting, rounds);
    if setting.state_is_confined() {
        return regions;
    }
    if setting.is_conic(&regions[0]) {
        // Only the signs matter, but the solver needs to know how the state grows or decays.
        for (region, round) in regions.iter_mut().zip(1..) {
            let largest = run.get(round).and_then(|state| state.iter().max());
            region
                .extents
                .fill((int(0), largest.map_or(int(1), magnitude)));
        }
        return regions;
    }
    let careful = context.within(context.budget.share(BOXES_SHARE));
    let estimate = |inequality: &Inequality| {
        let on_box = bernstein::least(inequality).map(|least| -least);
        if on_box.is_some() && bernstein::is_exact(inequality) {
            return on_box;
        }
        let by_squares = Certifier::new(&careful).shortfall(&inequality.leaner());
        on_box.into_iter().chain(by_squares).min()
    };
    add_boxes(context, setting, &mut regions, &estimate);
    regions
}

/// The regions of rounds 2 to `rounds` from invariants that are known, with boxes only where they are needed, and quick ones.
pub fn roughly_by_round(
    context: &Context,
    setting: &Setting,
    rounds: usize,
    kept: &Invariants,
) -> Option<Vec<Region>> {
    let mut regions = kept.by_round(context, setting, rounds);
    if !kept.confine(setting) {
        let estimate = |inequality: &Inequality| match bernstein::least(inequality) {
            Some(least) => Some(-least),
            None => Certifier::new(context).shortfall(inequality),
        };
        add_boxes(context, setting, &mut regions, &estimate);
    }
    context.budget.check().ok().map(|()| regions)
}

/// Invariants for an induction, which bound the state if that can be arranged.
pub fn for_all_rounds(context: &Context, setting: &Setting, run: &[Vec<Rational>]) -> Invariants {
    let model = setting.model;
    let mut plain = stationary(context, setting, run);
    let with = |known: &Invariants, more: Vec<Poly>| {
        let Region {
            guards, extents, ..
        } = known.region.clone();
        Invariants::among(context, setting, [guards, more].concat(), extents, None)
    };
    let equations = conserved::equations(model);
    if !equations.is_empty() {
        plain = with(&plain, equations);
    }
    if setting.state_is_confined() || has_only_signs_to_know(setting, &plain.region) {
        return plain;
    }
    let boxed = in_a_box(context, setting, run, &plain);
    if boxed.confine(setting) {
        return boxed;
    }
    // Boxes that do not settle say nothing of the state's size.
    let mut unboxed = boxed;
    unboxed.region.extents = plain.region.extents;
    match conserved::ellipsoid(context, setting, &unboxed.region) {
        Some(ellipsoid) => with(&unboxed, vec![ellipsoid]),
        None => unboxed,
    }
}

/// Whether no coordinate is ever negative, and doubling the state doubles all that follows from it.
fn has_only_signs_to_know(setting: &Setting, region: &Region) -> bool {
    let (model, state) = (setting.model, setting.model.state_indices());
    let all = (model.phases.iter()).flat_map(|phase| phase.next.iter().chain([&phase.reward]));
    let mut terms = all.chain([&model.last]).flat_map(Poly::terms);
    let is_signed = |v: usize| region.guards.contains(&Poly::variable(v));
    let is_homogeneous = terms.all(|(m, _)| m.degree_in(|v| state.contains(&v)) == 1)
        && !setting.model.restricts_runs();
    setting.is_conic(region) || (is_homogeneous && model.state_indices().all(is_signed))
}

/// The invariants that are known, and those sides of a box around the early rounds that are kept.
fn in_a_box(
    context: &Context,
    setting: &Setting,
    run: &[Vec<Rational>],
    plain: &Invariants,
) -> Invariants {
    let model = setting.model;
    let early = by_round(context, setting, SETTLING_ROUNDS, run, Some(plain));
    let mut candidates = plain.region.guards.clone();
    let mut extents = Vec::new();
    for (i, v) in model.state_indices().enumerate() {
        let sides = early
            .iter()
            .flat_map(|region| [region.extents[i].0.clone(), region.extents[i].1.clone()]);
        let sides: Vec<Rational> = sides.chain(model.start[i].as_constant()).collect();
        let (low, high) = (
            sides.iter().min().cloned().unwrap_or_default(),
            sides.iter().max().cloned().unwrap_or_default(),
        );
        let margin = magnitude(&(&high - &low)) / int(BOX_MARGIN);
        let on_grid = |x: &Rational| (x / &margin).round() * &margin;
        let extent = (on_grid(&low) - &margin, on_grid(&high) + &margin);
        candidates.extend([
            Poly::variable(v) - Poly::constant(extent.0.clone()),
            Poly::constant(extent.1.clone()) - Poly::variable(v),
        ]);
        extents.push(extent);
    }
    Invariants::among(context, setting, candidates, extents, None)
}

/// The invariants among the usual candidates.
pub fn stationary(context: &Context, setting: &Setting, run: &[Vec<Rational>]) -> Invariants {
    let (model, candidates) = (setting.model, invariants::candidates(context));
    let claims = &context.problem.hints.claims;
    let mut extents = guessed_extents(setting, run);
    // A declared range shows the size of a coordinate even before there is a run.
    for (v, (low, high)) in model.state_indices().zip(&mut extents) {
        let sides = claims
            .iter()
            .filter(|claim| claim.degree() == 1 && claim.variables() == [v].into());
        let ends = sides.map(|side| {
            side.coefficient(&Monomial::default()) / side.coefficient(&Monomial::of([v]))
        });
        if let Some(size) = ends
            .map(|end| end.abs())
            .max()
            .filter(|size| run.is_empty() && size.is_positive())
        {
            (*low, *high) = (-magnitude(&size), magnitude(&size));
        }
    }
    let found = Invariants::among(context, setting, candidates, extents, None);
    let is_dropped =
        |claim: &&Poly| !found.region.guards.contains(claim) && !context.budget.is_spent();
    for claim in claims.iter().filter(is_dropped) {
        let mentioned = (model.state_indices().zip(&model.state))
            .filter(|(v, _)| claim.variables().contains(v));
        let names = mentioned.map(|(_, name)| name.clone());
        context.tell(News::Note(Note::UnprovedClaim(names.collect())));
    }
    found
}

/// [0, 1] for probabilities, and else the size of each coordinate along a run.
pub fn guessed_extents(setting: &Setting, run: &[Vec<Rational>]) -> Vec<Extent> {
    let (model, is_confined) = (setting.model, setting.state_is_confined());
    let guess = |i: usize| {
        if is_confined {
            return (int(0), int(1));
        }
        let sizes = run
            .iter()
            .map(|state| state[i].clone())
            .chain(model.start[i].as_constant());
        let largest = magnitude(&sizes.map(|x| x.abs()).max().unwrap_or_default());
        (-&largest, largest)
    };
    (0..model.state.len()).map(guess).collect()
}
