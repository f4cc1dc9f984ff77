//! Forward invariants with unknown coefficients.
//!
//! That a round keeps `I ≥ 0` is a bilinear demand, on I and on its multiplier. With the multiplier fixed as a number
//! μ it is `I⁺∘f ≥ μ·I`, which is linear in I: a *potential* that no round increases.

use super::clock::ClockStep;
use crate::poly::{Monomial, Poly, Rational, int};
use crate::proof::{Block, Constraint, Divisor, ForwardPosition, Invariant, Witnesses, clock_at};
use crate::rules::case::{Place, Region, Setting};
use crate::sos::{Affine, Obligation, Solved, System, TooLarge, monomial_count};
use seqbound_verifier::format::Clock;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// The most terms in a potential. They are counted before they are listed, and each is an unknown of every inequality.
const MAX_TERMS: f64 = 2e4;

/// The polynomials from which a potential is drawn.
///
/// With a geometric clock the invariant is `C·αᵖ − Φ`, where each round shrinks Φ by γᵖ. With the harmonic clock it is
/// `α·(C − A − k·B)`, where no round increases `A + k·B`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Template {
    /// p, which is 1 for the harmonic clock. A quadratic Φ bounds a linear reward with p = 2.
    pub power: usize,
    /// The degrees of the terms in the state, measured from the equilibrium.
    pub state: RangeInclusive<usize>,
    /// The greatest degree in the parameters.
    pub parameters: usize,
}

/// The slope of the bound `limit + slope·α`, and how the potential is to show it.
#[derive(Clone, Copy)]
pub enum Slope<'a> {
    /// The least for which the potential bounds the last reward.
    Least,
    /// This slope, with which the potential must bound the last reward.
    Given(&'a Rational),
    /// The bound with this slope is itself an invariant, with any multiplier, and the potential only helps to keep it.
    /// The last reward must then be free of the controls.
    Kept(&'a Rational),
}

/// A system whose every solution proves the bound `limit + slope·α`.
pub struct Potential {
    pub system: System,
    /// The slope, which is minimised unless it was given.
    pub slope: Affine,
    positions: Vec<Position>,
    /// That the first position's potential is at least 0 in round 1.
    base: Obligation,
    /// The bound less the last reward, if that is an invariant, with its base. It is listed just before the potential.
    margin: Option<(Poly, Obligation)>,
    /// μ.
    multiplier: Rational,
    power: usize,
    /// The number of the region's invariants. The margin and the potential are listed after them.
    kept: usize,
}

/// The potential of the rounds at one position of the period.
struct Position {
    invariant: Affine,
    /// Taken in a round at the position before.
    step: Obligation,
    /// What the potential is for: the conclusion, or the step of the margin.
    purpose: Obligation,
    /// The number of witnesses in the conclusion.
    assignments: usize,
}

impl Potential {
    /// For the states of a region that every round keeps.
    pub fn new(
        setting: &Setting,
        region: &Region,
        (clock, template): (&Clock, &Template),
        (limit, slope): (&Rational, Slope),
    ) -> Result<Self, TooLarge> {
        let (model, phases, power) = (setting.model, setting.model.period(), template.power);
        let tick = ClockStep::new(clock, model.clock_index());
        let (alpha, first) = (Poly::variable(tick.variable), clock_at(clock, 1));
        let excess = |setting: &Setting| setting.last() - Poly::constant(limit.clone());
        let margin = match slope {
            Slope::Kept(slope) => Some(alpha.scaled(slope) - excess(setting)),
            _ => None,
        };
        // Only a multiple of the potential by a number is used, and that is part of the target.
        let mut assumed = region.clone();
        assumed.guards.extend(margin.clone());
        let within = Place::Within(&assumed);
        let mut system = setting.system(&setting.size(&excess(setting), within));
        let slope = match slope {
            Slope::Least => system.number(),
            Slope::Given(slope) | Slope::Kept(slope) => Poly::constant(slope.clone()).into(),
        };
        system.minimise(&slope, &int(1));

        let mut basis = monomials(setting, region, template)?;
        if *clock == Clock::Harmonic {
            let varying = basis.iter().filter(|term| term.degree() > 0);
            basis.extend(Vec::from_iter(varying.map(|term| term * &alpha)));
        }
        // One C serves all positions, so that the steps of a geometric potential are free of α.
        let constant = system.unknown([alpha.pow(power)]);
        let invariants = Vec::from_iter(
            phases
                .iter()
                .map(|_| system.unknown(basis.clone()).plus(&constant)),
        );
        let multiplier = tick.rate.pow(power as i32);

        let first_round = setting.during_phase(phases[0], false);
        let mut base = |fact: &Affine| {
            let fact = fact.map(|p| tick.fix(p, &first));
            system.require(&first_round.inequality(fact, Place::Start, None, 0))
        };
        let margin = margin.map(|margin| base(&margin.clone().into()).map(|base| (margin, base)));
        let (margin, base) = (margin.transpose()?, base(&invariants[0])?);
        let mut positions = Vec::new();
        for (i, (invariant, &phase)) in invariants.iter().zip(phases).enumerate() {
            let before = (i + phases.len() - 1) % phases.len();
            // fact⁺∘f − weight·I
            let step = |fact: &Affine, weight: &Rational| {
                let moved = setting.after_move(&fact.map(|p| tick.after(p, power)), phases[before]);
                let target = moved.minus(&invariants[before].map(|p| p.scaled(weight)));
                (setting.during_phase(phases[before], false)).inequality(
                    target,
                    within,
                    Some(&first),
                    0,
                )
            };
            // α^(p−1)·(limit + slope·α − last) − I
            let ending = setting.during_phase(phase, true);
            let above = slope.map(|c| c * &alpha).minus(&excess(&ending).into());
            let target = above.map(|p| p * alpha.pow(power - 1)).minus(invariant);
            let conclusion = ending.inequality(target, within, Some(&first), 0);
            positions.push(Position {
                invariant: invariant.clone(),
                step: system.require(&step(invariant, &multiplier))?,
                assignments: conclusion.domain.choices()?.len(),
                purpose: system.require(&match &margin {
                    Some((margin, _)) => step(&margin.clone().into(), &int(1)),
                    None => conclusion,
                })?,
            });
        }
        Ok(Self {
            system,
            slope,
            positions,
            base,
            margin,
            multiplier,
            power,
            kept: region.guards.len(),
        })
    }

    /// The induction of a solution, without the invariants of the region, which go first.
    pub fn positions(&self, solved: &Solved) -> Vec<ForwardPosition> {
        let margin_id = Constraint::Guard(self.kept);
        let potential_id = Constraint::Guard(self.kept + usize::from(self.margin.is_some()));
        let plus = |mut witnesses: Witnesses, id: Constraint, weight: &Rational| {
            let multiple = Block::product(vec![id], weight.clone());
            (witnesses.iter_mut()).for_each(|witness| witness.squares.push(multiple.clone()));
            witnesses
        };
        let divisor = (self.power > 1).then(|| Divisor {
            positive: vec![Constraint::Clock; self.power - 1],
            squares: Vec::new(),
        });
        let written = |(i, position): (usize, &Position)| {
            let invariant = |fact: &Poly, base: &Obligation, step| Invariant {
                fact: fact.to_format(),
                base: if i == 0 {
                    solved.witnesses(base)
                } else {
                    Vec::new()
                },
                step,
            };
            let step = plus(
                solved.witnesses(&position.step),
                potential_id,
                &self.multiplier,
            );
            let potential = invariant(&position.invariant.at(&solved.unknowns), &self.base, step);
            let mut purpose = plus(solved.witnesses(&position.purpose), potential_id, &int(1));
            (purpose.iter_mut()).for_each(|witness| witness.divisor.clone_from(&divisor));
            match &self.margin {
                Some((margin, base)) => ForwardPosition {
                    invariants: vec![invariant(margin, base, purpose), potential],
                    conclusion: plus(
                        vec![Default::default(); position.assignments],
                        margin_id,
                        &int(1),
                    ),
                },
                None => ForwardPosition {
                    invariants: vec![potential],
                    conclusion: purpose,
                },
            }
        };
        self.positions.iter().enumerate().map(written).collect()
    }
}

/// A system for a quadratic I that stays at least 0, as `I∘f ≥ multiplier·I`, and for the least ball that holds its
/// ellipsoid. It gives I, and the square of that ball's radius.
pub fn ellipsoid(
    setting: &Setting,
    region: &Region,
    multiplier: &Rational,
) -> Result<(System, [Affine; 2]), TooLarge> {
    let (model, within) = (setting.model, Place::Within(region));
    let template = Template {
        power: 1,
        state: 0..=2,
        parameters: 0,
    };
    let mut system = setting.system(&int(1));
    let invariant = system.unknown(monomials(setting, region, &template)?);
    let radius = system.number();
    system.minimise(&radius, &int(1));
    let frame = setting.frame(within, None);
    let norm = frame.outward(
        &model
            .state_indices()
            .map(|v| Poly::variable(v).pow(2))
            .sum(),
    );
    let inside = radius.clone().minus(&norm.into()).minus(&invariant);
    system.require(&setting.inequality(inside, within, None, 0))?;
    system.require(&setting.inequality(invariant.clone(), Place::Start, None, 0))?;
    for (phase, kind) in model.phases.iter().enumerate() {
        let step = invariant.map(|p| model.at_state(p, &kind.next) - p.scaled(multiplier));
        system.require(
            &setting
                .during_phase(phase, false)
                .inequality(step, within, None, 0),
        )?;
    }
    Ok((system, [invariant, radius]))
}

/// The monomials of a template in the solver's variables, written in the model's.
fn monomials(
    setting: &Setting,
    region: &Region,
    template: &Template,
) -> Result<Vec<Poly>, TooLarge> {
    let (state, parameters) = (
        Vec::from_iter(setting.model.state_indices()),
        setting.active_parameters(),
    );
    let count = monomial_count(state.len(), *template.state.end())
        * monomial_count(parameters.len(), template.parameters);
    TooLarge::check("terms in one potential", count, MAX_TERMS)?;
    let frame = setting.frame(Place::Within(region), None);
    let in_parameters = Monomial::up_to(&parameters, template.parameters);
    let mut in_state = Monomial::up_to(&state, *template.state.end());
    in_state.retain(|m| template.state.contains(&m.degree()));
    let products = in_state
        .iter()
        .flat_map(|m| in_parameters.iter().map(|n| m.times(n)));
    Ok(products.map(|m| frame.outward(&m.into())).collect())
}
