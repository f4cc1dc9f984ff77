//! Follows a model round by round in interval arithmetic, to see where its derived quantities lie.

use crate::poly::{Monomial, Poly, Rational, int, magnitude, power_of_two, to_f64};
use crate::problem::input::keys::domain::PASSES;
use crate::problem::model::extent::{End, Extents, Interval, product, root_above, total_bits};
use crate::problem::{Conditions, Derived, Model, Operation};
use num_traits::{Signed, Zero};
use std::collections::{BTreeMap, BTreeSet};

/// The rounds are followed until this many terms have been evaluated. The extents are then a guess from those.
const MAX_TERMS: usize = 6000;
/// An end of an interval is kept to this many binary places, and counts as infinite past as many digits.
const PLACES: i32 = 40;
/// An extent's ends are rounded outward to about this share of its width, since long ones make proofs long.
const EXTENT_BITS: i32 = 5;

/// A guessed extent is widened if the rewards turn at least this many times further out.
const FAR: i64 = 4;

/// Why a model evidently has no run.
pub(super) struct NoRun {
    /// Such as "in round 3".
    pub(super) when: String,
    /// The constraint that cannot hold, unless a root or a quotient cannot be defined.
    pub(super) constraint: Option<Poly>,
}

/// Gives each derived quantity the extent that is evident, and each unknown that only the conditions bound.
/// The `claims` on the state are believed for that, but never to conclude that there is no run.
pub(super) fn refine_extents(model: &mut Model, claims: &[Poly]) -> Result<(), NoRun> {
    if model.derived_parameters.is_empty() && !model.restricts_runs() {
        return Ok(());
    }
    let common = common(model)?;
    let reached = match follow(model, &common, claims) {
        Err(_) if !claims.is_empty() => follow(model, &common, &[])?,
        reached => reached?,
    };
    let (inequalities, equalities) = model.constraints(&Vec::from_iter(
        model.conditions.first().into_iter().chain([&model.ending]),
    ));
    let constraints = [
        inequalities,
        equalities,
        model.inequalities.clone(),
        model.equalities.clone(),
    ]
    .concat();
    let unknowns = model.parameters.iter_mut().chain(&mut model.controls);
    for (v, unknown) in unknowns.enumerate() {
        let evident = common.bounded(v).or_else(|| reached.bounded(v));
        let (low, high) = evident.unwrap_or_else(|| reached.guess(v, constraints.iter()));
        if (&low, &high) != (&unknown.extent.0, &unknown.extent.1) {
            unknown.extent = short_extent(low, high);
        }
    }
    Ok(())
}

/// Widens the guessed extent of each unknown that the rewards draw far beyond it, on a side where nothing stops it.
pub(super) fn follow_rewards(model: &mut Model) {
    let rewards = model.phases.iter().map(|phase| &phase.reward);
    let mut turns = BTreeMap::new();
    for (v, turn) in rewards.chain([&model.last]).flat_map(last_turns) {
        let furthest = turns.entry(v).or_insert_with(Rational::zero);
        *furthest = turn.max(furthest.clone());
    }
    let (inequalities, equalities) = model.round_constraints();
    // Only bounds on one unknown alone are known to leave its other side open.
    let joint = (model.inequalities.iter()).filter(|g| g.degree() != 1 || g.variables().len() > 1);
    let others = [&inequalities, &equalities, &model.equalities];
    let confined: BTreeSet<usize> = (joint.chain(others.into_iter().flatten()))
        .flat_map(Poly::variables)
        .chain(model.all_matrices().flat_map(|matrix| matrix.variables()))
        .collect();
    let unknowns = model.parameters.iter_mut().chain(&mut model.controls);
    for (v, unknown) in unknowns.enumerate() {
        let is_open = unknown.values.is_none() && !confined.contains(&v);
        let Some(turn) = turns.get(&v).filter(|_| is_open) else {
            continue;
        };
        let slope = |g: &Poly| g.coefficient(&Monomial::of([v]));
        let has_bound = |is_side: fn(&Rational) -> bool| {
            (model.inequalities.iter()).any(|g| is_side(&slope(g)))
        };
        let (low, high) = &mut unknown.extent;
        if *turn >= low.abs().max(high.abs()) * int(FAR) {
            if !has_bound(Signed::is_positive) {
                *low = -turn;
            }
            if !has_bound(Signed::is_negative) {
                *high = turn.clone();
            }
        }
    }
}

/// For each variable, about the furthest point from 0 at which the terms in it alone have no slope. That is where the
/// highest term of the derivative outgrows all the others.
fn last_turns(reward: &Poly) -> Vec<(usize, Rational)> {
    let mut slopes: BTreeMap<usize, BTreeMap<usize, f64>> = BTreeMap::new();
    for (monomial, coefficient) in reward.terms() {
        if let [(v, exponent)] = Vec::from_iter(monomial.powers())[..] {
            let logarithm = (to_f64(coefficient).abs() * exponent as f64).log2();
            slopes.entry(v).or_default().insert(exponent, logarithm);
        }
    }
    let turn = |(v, mut terms): (usize, BTreeMap<usize, f64>)| {
        let (degree, top) = terms.pop_last()?;
        let balances = (terms.into_iter()).map(|(k, size)| (size - top) / (degree - k) as f64);
        let furthest = balances.filter(|size| size.is_finite()).reduce(f64::max)?;
        Some((v, power_of_two(furthest.floor() as i32)))
    };
    slopes.into_iter().filter_map(turn).collect()
}

/// The intervals that hold in every round, whatever the state.
fn common(model: &Model) -> Result<Extents, NoRun> {
    let finite = model
        .unknowns()
        .map(|unknown| unknown.values.as_ref().map(|_| unknown.extent.clone()));
    let mut extents = Extents::new(finite.chain(model.state.iter().map(|_| None)));
    let conditions = Conditions {
        derived: model.derived_parameters.clone(),
        inequalities: model.inequalities.clone(),
        equalities: model.equalities.clone(),
        ..Conditions::default()
    };
    settle(&mut extents, &conditions).map_err(|constraint| NoRun {
        when: "in any round".into(),
        constraint,
    })?;
    Ok(extents)
}

/// For each variable, an interval that holds its values in the rounds that there is time to follow.
fn follow(model: &Model, common: &Extents, claims: &[Poly]) -> Result<Extents, NoRun> {
    let none = Conditions::default();
    let mut reached: Option<Extents> = None;
    let mut state: Vec<_> = model
        .start
        .iter()
        .map(|start| common.range(start))
        .collect();
    let (mut round, mut terms) = (1, 0);
    loop {
        let conditions = model
            .conditions
            .get(model.phase_index(round))
            .unwrap_or(&none);
        let mut here = common.clone();
        here.0
            .splice(model.state_indices(), state.into_iter().map(outward));
        let no_run = |when| |constraint| NoRun { when, constraint };
        let mut believed = claims
            .iter()
            .all(|claim| here.narrow(claim))
            .then_some(())
            .ok_or(None);
        believed = believed.and_then(|()| settle(&mut here, conditions));
        believed.map_err(no_run(format!("in round {round}")))?;
        let next = &model.phase(round).next;
        state = next.iter().map(|next| here.range(next)).collect();

        let arguments = conditions
            .derived
            .iter()
            .flat_map(|q| q.operation.arguments());
        let checked = arguments
            .chain(&conditions.inequalities)
            .chain(&conditions.equalities);
        let polys = checked.chain(claims).chain(next);
        terms += 1 + here.0.len() + polys.map(|poly| poly.terms().len()).sum::<usize>();
        let so_far = reached.get_or_insert_with(|| here.clone());
        for ([low, high], [a, b]) in so_far.0.iter_mut().zip(&here.0) {
            (*low, *high) = (a.min(low).clone(), b.max(high).clone());
        }
        let is_last = Some(round) == model.rounds;
        if is_last || terms > MAX_TERMS {
            // Before the last round the ending need not hold, but its quantities show their size.
            let quantities = Conditions {
                derived: model.ending.derived.clone(),
                ..Conditions::default()
            };
            match settle(&mut here, if is_last { &model.ending } else { &quantities }) {
                Err(constraint) if is_last => {
                    return Err(no_run("after the last round".into())(constraint));
                }
                Err(_) => {}
                Ok(()) => (quantities.derived.iter())
                    .for_each(|q| so_far.0[q.variable] = here.0[q.variable].clone()),
            }
            return Ok(so_far.clone());
        }
        round += 1;
    }
}

/// Narrows the intervals by some conditions. If those cannot hold, this gives the constraint that showed it.
fn settle(extents: &mut Extents, conditions: &Conditions) -> Result<(), Option<Poly>> {
    // A quantity that a constraint has narrowed may turn out to be impossible: then that constraint is to blame.
    let mut blamed: Option<&Poly> = None;
    for _ in 0..PASSES {
        let before = extents.0.clone();
        for quantity in &conditions.derived {
            define(extents, quantity).ok_or_else(|| blamed.cloned())?;
        }
        let inequalities = conditions.inequalities.iter().map(|g| (g, false));
        for (poly, is_equality) in
            inequalities.chain(conditions.equalities.iter().map(|h| (h, true)))
        {
            if !extents.narrow(poly) || is_equality && !extents.narrow(&-poly) {
                return Err(Some(poly.clone()));
            }
            let variables = poly.variables();
            if conditions
                .derived
                .iter()
                .any(|q| variables.contains(&q.variable))
            {
                blamed = Some(poly);
            }
        }
        if extents.0 == before {
            break;
        }
    }
    Ok(())
}

/// Narrows a quantity by its arguments, and those by it, unless it can have no value.
fn define(extents: &mut Extents, quantity: &Derived) -> Option<()> {
    let zero = || End::At(int(0));
    let [low, high] = outward(match &quantity.operation {
        Operation::Root(p) => {
            extents.narrow(p).then_some(())?;
            let [low, high] = extents.range(p);
            let below = |x: Rational| x.is_positive().then(|| &x / root_above(&x, 2));
            [
                low.finite().and_then(below).map_or(zero(), End::At),
                high.finite()
                    .map_or(End::Above, |x| End::At(root_above(&x, 2))),
            ]
        }
        Operation::Quotient(p, q) => product(&extents.range(p), &reciprocal(extents.range(q))?),
        Operation::Absolute(p) => {
            let [[a, b], [c, d]] = [p, &-p].map(|side| extents.range(side));
            [a.max(c).max(zero()), b.max(d)]
        }
        Operation::Maximum(p, q) => {
            let [[a, b], [c, d]] = [p, q].map(|side| extents.range(side));
            [a.max(c), b.max(d)]
        }
        Operation::Minimum(p, q) => {
            let [[a, b], [c, d]] = [p, q].map(|side| extents.range(side));
            [a.min(c), b.min(d)]
        }
    });
    let [old_low, old_high] = extents.0[quantity.variable].clone();
    let narrowed = [low.max(old_low), high.min(old_high)];
    (narrowed[0] <= narrowed[1]).then_some(())?;
    extents.0[quantity.variable] = narrowed;
    let (mut implied, equality) = quantity.definitions();
    if let Operation::Root(_) = quantity.operation {
        implied.extend([-&equality, equality]);
    }
    implied.iter().all(|g| extents.narrow(g)).then_some(())
}

/// The values of 1/x, unless x can only be 0.
fn reciprocal([low, high]: Interval) -> Option<Interval> {
    let zero = End::At(int(0));
    let inverse = |end: &End, at_zero| match end {
        End::At(x) if x.is_zero() => at_zero,
        End::At(x) => End::At(x.recip()),
        _ => zero.clone(),
    };
    match (low < zero, zero < high) {
        (false, false) => None,
        (true, true) => Some([End::Below, End::Above]),
        _ => Some([inverse(&high, End::Below), inverse(&low, End::Above)]),
    }
}

/// An interval with short ends that holds this one.
fn outward([low, high]: Interval) -> Interval {
    let shorten = |end: End, round: fn(&Rational) -> Rational, infinite| match end {
        End::At(x) if x.abs() > power_of_two(PLACES) => infinite,
        End::At(x) if x.denom().bits() > PLACES as u64 => {
            End::At(round(&(x * power_of_two(PLACES))) * power_of_two(-PLACES))
        }
        end => end,
    };
    [
        shorten(low, Rational::floor, End::Below),
        shorten(high, Rational::ceil, End::Above),
    ]
}

/// An extent that holds this one, and is hardly wider.
fn short_extent(low: Rational, high: Rational) -> (Rational, Rational) {
    let step = magnitude(&(&high - &low)) * power_of_two(-EXTENT_BITS);
    let shorten = |end: Rational, round: fn(&Rational) -> Rational| {
        let rounded = round(&(&end / &step)) * &step;
        if total_bits(&rounded) < total_bits(&end) && !end.is_integer() {
            rounded
        } else {
            end
        }
    };
    (shorten(low, Rational::floor), shorten(high, Rational::ceil))
}
