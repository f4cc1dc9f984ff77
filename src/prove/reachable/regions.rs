//! The regions that the rules take their inequalities in: invariants first, and boxes where those do not bound the state.

use super::balls;
use super::boxes::{Care, add_boxes};
use super::conserved;
use super::invariants::{self, Invariants};
use crate::poly::{Monomial, Poly, Rational, int, magnitude};
use crate::prove::context::Context;
use crate::prove::events::{News, Note};
use crate::rules::{Region, Setting};
use crate::sos::Extent;
use num_traits::Signed;
use std::collections::BTreeSet;

/// Up to this many rounds, the solver narrows every side of every box. Beyond, that takes longer than the chain.
pub const FEW_ROUNDS: usize = 16;
/// A ball is sought if intervals grow by this factor in the second half of the rounds, which no low power of N does.
const EXPLOSION: i64 = 16;
/// The share of the time left that the search for a ball may take, where the search can do without.
const BALL_SHARE: f64 = 0.25;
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
    if intervals_explode(context, setting, rounds, &kept) {
        let context = &context.within(context.budget.share(BALL_SHARE));
        kept = in_a_ball(context, setting, &kept).unwrap_or(kept);
    }
    let care = match rounds <= FEW_ROUNDS {
        true => Care::Everywhere,
        false => Care::WhereLoose,
    };
    within(context, setting, rounds, run, &kept, care)
}

/// Whether the state may turn, so that each box must hold the corners of the one before.
fn intervals_explode(
    context: &Context,
    setting: &Setting,
    rounds: usize,
    kept: &Invariants,
) -> bool {
    let (model, state) = (setting.model, setting.model.state_indices());
    let may_turn = state.len() > 1
        && model
            .dynamics()
            .all(|f| f.degree_in(|v| state.contains(&v)) <= 1)
        && kept.region.guards.iter().all(|g| g.degree() <= 1)
        && !kept.confine(setting)
        && !setting.is_conic(&kept.region);
    if !may_turn {
        return false;
    }
    let mut regions = vec![
        Region {
            extents: kept.region.extents.clone(),
            ..Region::default()
        };
        rounds.min(SETTLING_ROUNDS) - 1
    ];
    add_boxes(context, setting, &mut regions, Care::Intervals);
    let (half, whole) = (&regions[regions.len() / 2], &regions[regions.len() - 1]);
    let mut pairs = half.extents.iter().zip(&whole.extents);
    pairs.any(|((a, b), (c, d))| d - c >= (b - a) * int(EXPLOSION))
}

/// The invariants that are known, with a ball or an ellipsoid and the box around it, if one is kept.
fn in_a_ball(context: &Context, setting: &Setting, known: &Invariants) -> Option<Invariants> {
    let state = setting.model.state_indices().collect();
    let found = balls::with_ball(context, setting, known, &state, &[])?;
    let boxed = found.with(
        context,
        setting,
        balls::sides_around(context, setting, &found.region),
    );
    Some(if context.budget.is_spent() {
        found
    } else {
        boxed
    })
}

/// The regions of rounds 2 to `rounds`, within these invariants.
fn within(
    context: &Context,
    setting: &Setting,
    rounds: usize,
    run: &[Vec<Rational>],
    kept: &Invariants,
    care: Care,
) -> Vec<Region> {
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
    add_boxes(context, setting, &mut regions, care);
    regions
}

/// The regions of rounds 2 to `rounds` from invariants that are known, with boxes only where they are needed.
pub fn roughly_by_round(
    context: &Context,
    setting: &Setting,
    rounds: usize,
    kept: &Invariants,
    care: Care,
) -> Option<Vec<Region>> {
    let mut regions = kept.by_round(context, setting, rounds);
    if !kept.confine(setting) {
        add_boxes(context, setting, &mut regions, care);
    }
    context.budget.check().ok().map(|()| regions)
}

/// Invariants for an induction, which bound the state if that can be arranged.
pub fn for_all_rounds(context: &Context, setting: &Setting, run: &[Vec<Rational>]) -> Invariants {
    let model = setting.model;
    let mut plain = stationary(context, setting, run);
    let equations = conserved::equations(model);
    if !equations.is_empty() {
        plain = plain.with(context, setting, equations);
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
    let state = model.state_indices().collect();
    balls::with_ball(context, setting, &unboxed, &state, &[]).unwrap_or(unboxed)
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
    let mut kept = plain.clone();
    kept.region.extents = guessed_extents(setting, run);
    let early = within(
        context,
        setting,
        SETTLING_ROUNDS,
        run,
        &kept,
        Care::Everywhere,
    );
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
    let mut found = Invariants::among(context, setting, candidates, extents, None);
    // Ranges that are not kept by themselves may follow from a ball that is.
    let dropped = Vec::from_iter(
        claims
            .iter()
            .filter(|claim| !found.region.guards.contains(claim))
            .cloned(),
    );
    let mut mentioned = BTreeSet::from_iter(dropped.iter().flat_map(Poly::variables));
    mentioned.retain(|v| model.state_indices().contains(v));
    if !mentioned.is_empty() && model.state.len() > 1 && !setting.state_is_confined() {
        if mentioned.len() == 1 {
            mentioned.extend(model.state_indices());
        }
        let with_ball = balls::with_ball(context, setting, &found, &mentioned, &dropped);
        found = with_ball
            .filter(|_| !context.budget.is_spent())
            .unwrap_or(found);
    }
    let is_dropped =
        |claim: &&Poly| !found.region.guards.contains(claim) && !context.budget.is_spent();
    for claim in claims.iter().filter(is_dropped) {
        let mentioned = (model.state_indices().zip(&model.state))
            .filter(|(v, _)| claim.variables().contains(v));
        let names = mentioned.map(|(_, name)| name.clone());
        let mut wordings = context.problem.hints.wordings.iter();
        context.tell(News::Note(
            match wordings.find(|(worded, _)| worded == claim) {
                Some((_, wording)) => Note::UnprovedAsWritten(wording.clone()),
                None => Note::UnprovedClaim(names.collect()),
            },
        ));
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
