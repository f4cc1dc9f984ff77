//! A first bound within moments, from the greatest reward of each round alone. For a probability it is at
//! most 1.

use super::greatest;
use super::rows::Observed;
use crate::poly::{Poly, Rational, int, magnitude, power_of_two};
use crate::proof::{Link, Proof, Witnesses};
use crate::prove::context::Context;
use crate::prove::induction::{self, Induction};
use crate::prove::interface::{Argument, Case, Findings, Outlook, Turn};
use crate::prove::obstacle::Obstacle;
use crate::prove::reachable::{self, Care, Invariants, MAX_BOX_BITS, Reach};
use crate::prove::solving::intervals::Intervals;
use crate::prove::solving::nonnegative::{CRUDE_WORK, Certifier, just_above};
use crate::rules::{Place, Region, Setting};
use seqbound_verifier::format::Clock;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

/// The crude bound may take this long, within these shares. It is only a safety net, but the only one.
const CRUDE_TIME: Duration = Duration::from_secs(5);
const CRUDE_SHARE: (f64, f64) = (0.15, 0.8);
/// It is one of several nets for a model with so few variables, as boxes bound those. It may then take only this long.
const SMALL_MODEL: (usize, Duration) = (12, Duration::from_millis(1500));
/// A number whose denominator has grown long keeps this many leading bits.
const SHORT_BITS: i32 = 64;
/// The share of that time which a programme for a reward may take, if the boxes can do without it.
const UNBOXED_SHARE: f64 = 0.3;
/// With more rounds than this the invariants go first, as they may give a proof that does not grow with the rounds.
const MAX_INTERVAL_ROUNDS: usize = 1000;

/// Where the state is taken to lie.
#[derive(Serialize, Deserialize)]
pub enum Crude {
    /// In intervals that are followed round by round. They need no solver, so they go first.
    ByIntervals,
    /// Within the invariants.
    ByInvariants,
}

impl Argument for Crude {
    const NAME: &'static str = "crude";

    fn single_steps(outlook: &Outlook, turn: Turn) -> Vec<Self> {
        let Context {
            problem, options, ..
        } = outlook.context;
        let names_formula = options.scheme_asked_for().is_some() || options.prefix.is_some();
        // This step also tells the user of claims that cannot be proved.
        let is_needed = outlook.formula.is_none() || problem.hints.has_advice();
        let is_wanted = problem.model.rounds.is_some() || (!names_formula && is_needed);
        if !is_wanted || turn != Turn::First || Observed::replaces_crude(&problem.model) {
            return Vec::new();
        }
        let needs_boxes = (problem.model.rounds)
            .is_some_and(|n| (2..=MAX_INTERVAL_ROUNDS).contains(&n))
            && !outlook.context.setting(Vec::new()).state_is_confined();
        let first = needs_boxes.then_some(Self::ByIntervals);
        first.into_iter().chain([Self::ByInvariants]).collect()
    }

    fn take(
        &self,
        context: &Context,
        case: &Case,
        reach: &mut Reach,
    ) -> Result<Findings, Obstacle> {
        let context = &within_share(context);
        let setting = &case.setting(context);
        let stationary = || reachable::stationary(context, setting, &[]);
        Ok(Findings::of(match setting.model.rounds {
            None if induction::applies(setting) => constant(context, setting, &stationary()),
            None => greatest::induction(context, setting, &stationary()).or_else(|| {
                greatest::induction(
                    context,
                    setting,
                    &reachable::for_all_rounds(context, setting, &[]),
                )
            }),
            Some(1) => chain(context, setting, &[]),
            Some(rounds) if matches!(self, Self::ByIntervals) => {
                let proof = by_intervals(context, setting, rounds);
                reach.is_bounded = proof.is_some();
                proof
            }
            Some(rounds) => {
                let kept = Arc::new(stationary());
                context.budget.check().map_err(Obstacle::Interrupted)?;
                for_rounds(
                    context,
                    setting,
                    rounds,
                    reach.stationary.insert(kept),
                    reach.is_bounded,
                )
            }
        }))
    }
}

impl fmt::Display for Crude {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the greatest reward of each round")
    }
}

/// The chain in boxes that assume no invariants.
fn by_intervals(context: &Context, setting: &Setting, rounds: usize) -> Option<Proof> {
    let extents = reachable::guessed_extents(setting, &[]);
    let none = Invariants::among(context, setting, Vec::new(), extents, None);
    let regions = reachable::roughly_by_round(context, setting, rounds, &none, Care::Intervals)?;
    chain(context, setting, &regions)
}

/// Where the invariants bound the state, the size of the proof need not grow with the rounds.
fn for_rounds(
    context: &Context,
    setting: &Setting,
    rounds: usize,
    kept: &Invariants,
    has_bound: bool,
) -> Option<Proof> {
    let by_induction = constant(context, setting, kept).filter(|_| kept.confine(setting));
    let in_boxes = |care: Care| {
        let regions = reachable::roughly_by_round(context, setting, rounds, kept, care)?;
        chain(context, setting, &regions)
    };
    let is_new = !has_bound || !kept.region.guards.is_empty();
    let needs_solver = !has_bound && !kept.confine(setting);
    by_induction
        .or_else(|| is_new.then(|| in_boxes(Care::Intervals))?)
        .or_else(|| needs_solver.then(|| in_boxes(Care::WhereLoose))?)
}

/// A short time limit must still leave time for some bound.
fn within_share<'a>(context: &Context<'a>) -> Context<'a> {
    let model = &context.problem.model;
    let is_small = model.rounds.is_some() && model.clock_index() <= SMALL_MODEL.0;
    let time = if is_small { SMALL_MODEL.1 } else { CRUDE_TIME };
    let needed = time.as_secs_f64() / context.budget.time_left().as_secs_f64();
    context.within(
        context
            .budget
            .share(needed.clamp(CRUDE_SHARE.0, CRUDE_SHARE.1)),
    )
}

/// A number that a reward does not exceed at a place, with the witnesses of that.
fn greatest(
    context: &Context,
    setting: &Setting,
    reward: &Poly,
    place: Place,
) -> Option<(Rational, Witnesses)> {
    let lemmas = Certifier {
        work: CRUDE_WORK,
        ..Certifier::new(context)
    };
    lemmas.any_shortfall(&setting.inequality((-reward).into(), place, None, 0))
}

/// Such a number from intervals, and whether sums of squares may give a lower one.
fn greatest_by_intervals(
    setting: &Setting,
    reward: &Poly,
    place: Place,
) -> Option<((Rational, Witnesses), bool)> {
    (!setting.state_is_confined()).then_some(())?;
    let inequality = setting.inequality((-reward).into(), place, None, 0);
    let intervals = Intervals::new(&inequality.domain)?;
    let bound = intervals.lower(&inequality.target.constant)?;
    let shortfall = bound.shortfall();
    let most = just_above(
        &shortfall,
        &magnitude(&inequality.size()).min(magnitude(&shortfall)),
    );
    let witnesses = bound.witnesses(&most)?;
    Some(((most, witnesses), bound.is_loose()))
}

/// The greatest reward of each round of a chain.
struct Rewards<'a> {
    context: &'a Context<'a>,
    setting: &'a Setting<'a>,
    /// The invariants, which are the guards that every region begins with.
    anywhere: Region,
    /// What the solver has shown there, by the phase and by whether the round is the last.
    without_boxes: BTreeMap<(usize, bool), Option<(Rational, Witnesses)>>,
}

impl<'a> Rewards<'a> {
    fn new(context: &'a Context<'a>, setting: &'a Setting<'a>, regions: &[Region]) -> Self {
        let mut guards = regions
            .first()
            .map_or(Vec::new(), |first| first.guards.clone());
        for region in regions {
            guards.truncate(
                guards
                    .iter()
                    .zip(&region.guards)
                    .take_while(|(a, b)| a == b)
                    .count(),
            );
        }
        Self {
            context,
            setting,
            anywhere: Region {
                guards,
                witnesses: Vec::new(),
                extents: reachable::guessed_extents(setting, &[]),
            },
            without_boxes: BTreeMap::new(),
        }
    }

    /// A reward may be bounded although the state runs away. One programme then serves every round of its phase.
    fn greatest(&mut self, round: usize, place: Place) -> Option<(Rational, Witnesses)> {
        let (context, model) = (self.context, self.setting.model);
        let (setting, reward) = (&self.setting.during(round), &model.reward(round));
        let (by_intervals, is_loose) = greatest_by_intervals(setting, reward, place).unzip();
        let has_box =
            matches!(place, Place::Within(region) if region.guards != self.anywhere.guards);
        let without_box = (has_box && is_loose != Some(false)).then(|| {
            let kind = (model.phase_index(round), Some(round) == model.rounds);
            let solve = || {
                let context = &context.within(context.budget.share(UNBOXED_SHARE));
                greatest(context, setting, reward, Place::Within(&self.anywhere))
            };
            self.without_boxes.entry(kind).or_insert_with(solve).clone()
        });
        let both = by_intervals.into_iter().chain(without_box.flatten());
        (both.min_by(|a, b| a.0.cmp(&b.0))).or_else(|| greatest(context, setting, reward, place))
    }
}

/// The forward induction whose formula is a constant.
fn constant(context: &Context, setting: &Setting, kept: &Invariants) -> Option<Proof> {
    // For one N, a chain can use the constraints of each round to narrow the state.
    let is_wanted = setting.model.rounds.is_none() || setting.model.is_plain();
    (induction::applies(setting) && is_wanted).then_some(())?;
    let prove =
        |ending: &Setting| greatest(context, ending, ending.last(), Place::Within(&kept.region));
    let proofs: Vec<_> = induction::endings(setting)
        .iter()
        .map(prove)
        .collect::<Option<_>>()?;
    let bound = proofs.iter().map(|(most, _)| most).max()?.clone();
    let conclusion = |(most, mut witnesses): (Rational, Witnesses)| {
        for witness in &mut witnesses {
            witness.add_product(Vec::new(), &bound - &most);
        }
        witnesses
    };
    let conclusions = proofs.into_iter().map(conclusion).collect();
    let invariants = kept.by_position(setting.model);
    Some(Induction::new(Clock::Harmonic, [bound], invariants, conclusions).proved(setting.model))
}

/// The Bellman chain whose value functions are constants.
fn chain(context: &Context, setting: &Setting, regions: &[Region]) -> Option<Proof> {
    let (model, length) = (setting.model, regions.len() + 1);
    let mut known: Vec<Option<(&Region, (Rational, Witnesses))>> = vec![None; model.phases.len()];
    let (mut value, mut links) = (int(0), Vec::new());
    let mut rewards = Rewards::new(context, setting, regions);
    for round in (1..=length).rev() {
        context.budget.check().ok()?;
        let mut prove = |place| rewards.greatest(round, place);
        let (most, mut witnesses) = match round.checked_sub(2).map(|i| &regions[i]) {
            None => prove(Place::Start)?,
            Some(region) if round == length => prove(Place::Within(region))?,
            Some(region) => match &mut known[model.phase_index(round)] {
                Some((same, proof)) if same.guards == region.guards => proof.clone(),
                slot => slot
                    .insert((region, prove(Place::Within(region))?))
                    .1
                    .clone(),
            },
        };
        let next_value = Poly::constant(value);
        let sum = most + setting.model.discounted(next_value.clone()).evaluate(&[]);
        value = short_above(&sum);
        for witness in &mut witnesses {
            witness.add_product(Vec::new(), &value - &sum);
        }
        let shown =
            |next: &Region| Vec::from_iter(next.guards.iter().cloned().zip(next.witnesses.clone()));
        let guards = regions.get(round - 1).map_or(Vec::new(), shown);
        links.push(Link {
            next_value,
            witnesses,
            guards,
        });
    }
    Some(Proof::chain(value, links))
}

/// The number itself or, if its denominator has grown long, a short one just above.
fn short_above(number: &Rational) -> Rational {
    if number.denom().bits() <= MAX_BOX_BITS {
        return number.clone();
    }
    let step = magnitude(number) * power_of_two(-SHORT_BITS);
    (number / &step).ceil() * step
}
