//! Proves where the state stays: invariants first, and then a box for each round.

use super::context::Context;
use super::invariants::{self, Invariants};
use super::nonnegative;
use crate::model::Model;
use crate::poly::{Poly, Rational, int, magnitude, ratio};
use crate::relax::{Affine, Extent, Place, Region, Setting};
use num_traits::{Signed, Zero};
use seqbound_verifier::format::Witnesses;

/// The sides of a box are multiples of about its width over this.
const GRID: i64 = 1024;
/// The rounds whose boxes suggest one for all rounds.
const SETTLING_ROUNDS: usize = 40;

/// The regions of rounds 2 to `rounds`. `run` is the states of a good strategy, or empty.
pub fn by_round(
    context: &Context,
    setting: &Setting,
    rounds: usize,
    run: &[Vec<Rational>],
) -> Vec<Region> {
    if rounds == 1 {
        return Vec::new();
    }
    let model = setting.model;
    let mut kept = stationary(context, setting, run);
    let first = kept.after_round(context, setting, 1).unwrap_or_else(|| {
        kept = Invariants::among(
            context,
            setting,
            Vec::new(),
            kept.region.extents.clone(),
            None,
        );
        kept.region.clone()
    });
    let mut regions: Vec<Region> = Vec::new();
    for round in 1..rounds {
        let later = (round > 1)
            .then(|| kept.after_round(context, setting, round))
            .flatten();
        let mut region = later.unwrap_or_else(|| first.clone());
        if model.facts.is_empty() && setting.is_conic(&region) {
            // Only the signs matter, but the solver needs to know how the state grows or decays.
            let largest = run
                .get(round)
                .and_then(|state| state.iter().max())
                .map_or(int(1), magnitude);
            region.extents.fill((int(0), largest));
        } else if model.facts.is_empty() {
            region = match regions.as_slice() {
                [.., a, b]
                    if a.lemmas == b.lemmas
                        && model.phase_index(round) == model.phase_index(round - 1) =>
                {
                    b.clone()
                }
                [.., before] => boxed(context, setting, region, Place::Within(before), round),
                [] => boxed(context, setting, region, Place::Start, round),
            };
        }
        regions.push(region);
    }
    regions
}

/// Invariants for an induction, which bound the state if that can be arranged.
pub fn for_all_rounds(context: &Context, setting: &Setting, run: &[Vec<Rational>]) -> Invariants {
    let model = setting.model;
    let plain = stationary(context, setting, run);
    if !model.facts.is_empty() || setting.is_conic(&plain.region) {
        return plain;
    }
    let early = by_round(context, setting, SETTLING_ROUNDS, run);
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
fn stationary(context: &Context, setting: &Setting, run: &[Vec<Rational>]) -> Invariants {
    let model = setting.model;
    let found = Invariants::among(
        context,
        setting,
        invariants::candidates(context),
        guessed_extents(model, run),
        None,
    );
    for claim in context
        .problem
        .hints
        .claims
        .iter()
        .filter(|claim| !found.region.lemmas.contains(claim))
    {
        let mentioned = model
            .state_indices()
            .zip(&model.state)
            .filter(|(v, _)| claim.variables().contains(v));
        let names: Vec<String> = mentioned
            .map(|(_, name)| name.escape_debug().to_string())
            .collect();
        context.note(format!(
            "a declared range or invariant of {} is false or not kept by every round: going on with what can be proved",
            names.join(", ")
        ));
    }
    found
}

/// [0, 1] for probabilities, and else the size of each coordinate along a run.
pub fn guessed_extents(model: &Model, run: &[Vec<Rational>]) -> Vec<Extent> {
    let guess = |i: usize| {
        let largest = magnitude(
            &run.iter()
                .map(|state| state[i].abs())
                .max()
                .unwrap_or_default(),
        );
        if model.facts.is_empty() {
            (-&largest, largest)
        } else {
            (int(0), int(1))
        }
    };
    (0..model.state.len()).map(guess).collect()
}

/// `region` with bounds on each coordinate after round `round`, which starts at `place`.
fn boxed(
    context: &Context,
    setting: &Setting,
    mut region: Region,
    place: Place,
    round: usize,
) -> Region {
    let model = setting.model;
    for (i, (v, next)) in model
        .state_indices()
        .zip(&model.phase(round).next)
        .enumerate()
    {
        let at_most = |bound: Affine, sign: i64| {
            setting.inequality(bound.minus(&next.scaled(&int(sign)).into()), place, None, 0)
        };
        let size = magnitude(&setting.size(next, place));
        let greatest = |sign: i64| {
            nonnegative::least(context, &size, &[int(1)], |c| at_most(c[0].clone(), sign))?.pop()
        };
        let estimates = [greatest(-1), greatest(1)];
        let width: Rational = estimates
            .iter()
            .map(|side| side.clone().unwrap_or_else(|| size.clone()))
            .sum();
        // A box with no interior would leave the value function undetermined.
        let thin = width <= &size * ratio(1, GRID * GRID);
        let step = if thin {
            &size / int(16)
        } else {
            magnitude(&width) / int(GRID)
        };
        for (estimate, sign) in estimates.into_iter().zip([-1, 1]) {
            let prove = |bound: Rational| {
                Some((
                    nonnegative::witnesses(
                        context,
                        &at_most(Poly::constant(bound.clone()).into(), sign),
                    )?,
                    bound,
                ))
            };
            let Some((witnesses, bound)) =
                estimate.and_then(|c| on_grid(&c, &step, !thin).into_iter().find_map(prove))
            else {
                continue;
            };
            add_lemma(
                &mut region,
                Poly::constant(bound.clone()) - Poly::variable(v).scaled(&int(sign)),
                witnesses,
            );
            let (low, high) = &mut region.extents[i];
            *(if sign < 0 { low } else { high }) = bound * int(sign);
        }
        let (low, high) = &mut region.extents[i];
        if low >= high {
            *high = &*low + &size;
        }
    }
    region
}

/// Multiples of `step` to try as an upper bound: the estimate itself if it seems to be one and may be
/// `tight`, and then one with room to spare.
fn on_grid(estimate: &Rational, step: &Rational, tight: bool) -> Vec<Rational> {
    let steps = estimate / step;
    let nearest = steps.round();
    let is_multiple = ((&steps - &nearest) * int(GRID)).trunc().is_zero();
    let exact = (tight && is_multiple).then(|| &nearest * step);
    exact
        .into_iter()
        .chain([(nearest + int(1)) * step])
        .collect()
}

fn add_lemma(region: &mut Region, lemma: Poly, witnesses: Witnesses) {
    if !region.lemmas.contains(&lemma) {
        region.lemmas.push(lemma);
        region.witnesses.push(witnesses);
    }
}
