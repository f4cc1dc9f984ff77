//! Proves where the state stays: invariants first, and then a box for each round.

use super::conserved;
use super::invariants::{self, Invariants};
use crate::poly::{Monomial, Poly, Rational, int, magnitude, ratio};
use crate::prove::context::{Context, News};
use crate::prove::solving::bernstein;
use crate::prove::solving::nonnegative::Lemmas;
use crate::prove::tuning::{BOX_GRID, BOXES_SHARE, MAX_BOX_BITS, SETTLING_ROUNDS};
use crate::relax::{Extent, Inequality, Place, Region, Setting, make_room};
use num_traits::{Signed, Zero};
use rayon::prelude::*;
use seqbound_verifier::format::Witnesses;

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
        let by_squares = Lemmas::new(&careful).shortfall(&inequality.leaner());
        on_box.into_iter().chain(by_squares).min()
    };
    add_boxes(context, setting, &mut regions, &estimate);
    regions
}

/// Such regions from invariants that are known, with boxes only where they are needed, and quick ones.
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
            None => Lemmas::new(context).shortfall(inequality),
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
            lemmas, extents, ..
        } = known.region.clone();
        Invariants::among(context, setting, [lemmas, more].concat(), extents, None)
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
    let is_signed = |v: usize| region.lemmas.contains(&Poly::variable(v));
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
    let mut candidates = plain.region.lemmas.clone();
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
        let margin = magnitude(&(&high - &low)) / int(16);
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
        |claim: &&Poly| !found.region.lemmas.contains(claim) && !context.budget.is_spent();
    for claim in claims.iter().filter(is_dropped) {
        let mentioned = (model.state_indices().zip(&model.state))
            .filter(|(v, _)| claim.variables().contains(v));
        let names: Vec<String> = mentioned
            .map(|(_, name)| name.escape_debug().to_string())
            .collect();
        context.tell(News::Note(format!(
            "a declared range or invariant of {} could not be proved, so it is not used. If it is meant \
             to restrict the choices, put it under `constraints`",
            names.join(", ")
        )));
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

/// About the least number that must be added to a target for it to hold.
type Estimate<'a> = &'a (dyn Fn(&Inequality) -> Option<Rational> + Sync);

/// Bounds each coordinate in each region, from the region before.
fn add_boxes(context: &Context, setting: &Setting, regions: &mut [Region], estimate: Estimate) {
    let model = setting.model;
    for round in 1..=regions.len() {
        let (earlier, rest) = regions.split_at_mut(round - 1);
        let is_like_the_last = || model.phase_index(round) == model.phase_index(round - 1);
        let place = match &*earlier {
            [.., a, b] if a.lemmas == b.lemmas && is_like_the_last() => {
                rest[0] = b.clone();
                continue;
            }
            [.., before] => {
                // The invariants were shown before the sides of the box were listed after them.
                let listed = setting.listed_through(&rest[0]);
                let sides = before.lemmas.len() - rest[0].lemmas.len();
                (rest[0].witnesses.iter_mut().flatten())
                    .for_each(|witness| make_room(witness, listed, sides));
                Place::Within(before)
            }
            [] => Place::Start,
        };
        if context.budget.is_spent() {
            return;
        }
        let setting = setting.during_phase(model.phase_index(round), false);
        let prove = |next: &Poly| {
            let sides = [-1, 1]
                .map(|sign| setting.inequality(next.scaled(&int(-sign)).into(), place, None, 0));
            let size = magnitude(&setting.size(next, place));
            (prove_sides(context, &sides, &size, estimate), size)
        };
        let proved: Vec<_> = model.phase(round).next.par_iter().map(prove).collect();
        for (coordinate, (sides, size)) in model.state_indices().enumerate().zip(proved) {
            add_sides(&mut rest[0], coordinate, sides, &size);
        }
    }
}

/// For the targets `f` and `−f` of a coordinate of about this size, short numbers that make them at least 0.
fn prove_sides(
    context: &Context,
    sides: &[Inequality; 2],
    size: &Rational,
    estimate: Estimate,
) -> [Option<(Rational, Witnesses)>; 2] {
    let is_modest = |c: &Rational| c.numer().bits() <= c.denom().bits() + MAX_BOX_BITS;
    let estimates = [0, 1].map(|side| estimate(&sides[side]).filter(is_modest));
    let width: Rational = estimates
        .iter()
        .map(|side| side.as_ref().unwrap_or(size))
        .sum();
    // A box with no interior would leave the value function undetermined.
    let thin = width <= size * ratio(1, BOX_GRID * BOX_GRID);
    let step = match thin {
        true => size / int(16),
        false => magnitude(&width) / int(BOX_GRID),
    };
    [0, 1].map(|side| {
        let prove = |lemmas: Lemmas, bound: Rational| {
            let raised = sides[side].plus(&Poly::constant(bound.clone()).into());
            Some((bound, lemmas.witnesses(&raised)?))
        };
        let (lemmas, (tight, roomy)) = (
            Lemmas::new(context),
            on_grid(estimates[side].as_ref()?, &step),
        );
        let tight = tight
            .filter(|_| !thin)
            .and_then(|bound| prove(lemmas.hasty(), bound));
        tight.or_else(|| prove(lemmas, roomy))
    })
}

/// Adds to a region that `−x` and `x` are at most these numbers, for coordinate i, which is variable v.
fn add_sides(
    region: &mut Region,
    (i, v): (usize, usize),
    sides: [Option<(Rational, Witnesses)>; 2],
    size: &Rational,
) {
    let (low, high) = &mut region.extents[i];
    for (side, sign) in sides.into_iter().zip([-1, 1]) {
        let Some((bound, witnesses)) = side else {
            continue;
        };
        let lemma = Poly::constant(bound.clone()) - Poly::variable(v).scaled(&int(sign));
        if !region.lemmas.contains(&lemma) {
            region.lemmas.push(lemma);
            region.witnesses.push(witnesses);
        }
        *(if sign < 0 { &mut *low } else { &mut *high }) = bound * int(sign);
    }
    if low >= high {
        *high = &*low + size;
    }
}

/// Multiples of `step` to try as an upper bound: the estimate itself if it seems to be one, and one with room
/// to spare.
fn on_grid(estimate: &Rational, step: &Rational) -> (Option<Rational>, Rational) {
    let steps = estimate / step;
    let nearest = steps.round();
    let is_multiple = ((&steps - &nearest) * int(BOX_GRID)).trunc().is_zero();
    (
        is_multiple.then(|| &nearest * step),
        (nearest + int(1)) * step,
    )
}
