//! The Bellman chain at one policy, shaped so that it also holds for the policies nearby.
//!
//! Rounds count from 0 here. Round k has the slack `a_k = V_k − r_k − V_(k+1)∘f_k`, where V_0 is the bound,
//! and a change of policy takes from it the source `δr_k + (∇V_(k+1)∘f_k)·δf_k`.

use super::PolicyError;
use crate::model::finite::{MAX_FINITE_CASES, assignment_count, assignments};
use crate::model::{Model, Phase, Problem};
use crate::poly::{Monomial, Poly, Rational, int};
use crate::prove::outline;
use crate::relax::{Affine, Form, Level, Obligation, Place, Region, Setting, Structure, System};
use crate::round::{Numeric, to_rational};
use crate::sdp::{self, Backend, Precision, Solution, Status};
use num_traits::{Signed, Zero};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// The most operations in an iteration, and the most bytes, of a programme that is solved in each step.
const MAX_FLOPS: f64 = 5e10;
const MAX_BYTES: f64 = 1e9;
/// A solver that stalls with a greater error than this has failed.
const MAX_ERROR: f64 = 1e-5;
/// A box of states is widened on each side by its width over this.
const MARGIN: i64 = 8;
/// A box is flat if it is this many times thinner than the policy's reach.
const FLAT: i64 = 1 << 24;

/// A design near one policy.
pub(super) struct Local {
    pub model: Model,
    /// The model's derivative in each coordinate.
    pub variations: Vec<Model>,
    /// For each assignment of the finite parameters, a model with every term that a policy nearby has.
    /// A relaxation that is built on it does not shrink where a coefficient happens to be 0.
    shapes: Vec<Model>,
    regions: Vec<Region>,
    level: Level,
}

impl Local {
    pub fn new(problem: Problem, variations: Vec<Model>, degree: usize) -> Self {
        let mut shape = mapped(&problem.model, support);
        for variation in &variations {
            add_scaled(&mut shape, &mapped(variation, support), &int(1));
        }
        let setting = setting(&shape);
        let mut regions = outline::regions(
            &crate::Problem::new(
                problem.statement.clone(),
                problem.model.clone(),
                problem.hints.clone(),
            ),
            setting.structure,
            &Default::default(),
        );
        if problem.model.facts.is_empty() && setting.structure != Structure::Linear {
            let dynamics = variations.iter().flat_map(|variation| {
                let next = variation.phases.iter().flat_map(|phase| &phase.next);
                next.chain(&variation.start)
            });
            let reach = dynamics.map(Poly::height).max().unwrap_or_default();
            regions.iter_mut().for_each(|r| widen(r, &problem, &reach));
        }
        Self {
            level: outline::level(&setting, degree),
            model: problem.model,
            variations,
            shapes: cases(&shape),
            regions,
        }
    }

    /// The model's derivative along a direction.
    pub fn along(&self, direction: &[f64]) -> Model {
        let mut sum = mapped(&self.model, |_| Poly::default());
        for (variation, &share) in self.variations.iter().zip(direction) {
            let share = Rational::from_float(share).unwrap_or_default();
            add_scaled(&mut sum, variation, &share);
        }
        sum
    }

    /// What `work` makes of each case's chain. It gives `None` for a case that is empty.
    pub fn each_case<'a, T: Send>(
        &'a self,
        work: impl Fn(Chain<'a>) -> Result<Option<T>, PolicyError> + Sync,
    ) -> Result<Vec<T>, PolicyError> {
        let results = self.shapes.par_iter().map(|shape| {
            work(Chain {
                local: self,
                setting: setting(shape),
            })
        });
        let results: Vec<_> = results.collect();
        results.into_iter().filter_map(Result::transpose).collect()
    }
}

/// The case with the greatest value.
pub(super) fn greatest<T>(cases: Vec<T>, value: impl Fn(&T) -> f64) -> Result<T, PolicyError> {
    let worst = (cases.into_iter()).max_by(|a, b| value(a).total_cmp(&value(b)));
    worst.ok_or_else(|| {
        PolicyError::NoBound("no parameters and controls meet the constraints".into())
    })
}

/// The chain of one case.
pub(super) struct Chain<'a> {
    pub local: &'a Local,
    setting: Setting<'a>,
}

/// A system that is being built on a chain.
pub(super) struct Draft {
    pub system: System,
    /// Unknowns that only lend their monomials to an inequality, and are held at 0.
    placeholders: BTreeSet<usize>,
}

/// A system and its floating-point solution.
pub(super) struct Answer {
    pub system: System,
    pub numeric: Numeric,
    pub solution: Solution,
    pub unknowns: Vec<Rational>,
}

impl Chain<'_> {
    pub fn rounds(&self) -> usize {
        self.local.regions.len() + 1
    }

    fn place(&self, k: usize) -> Place<'_> {
        let region = k.checked_sub(1).map(|i| &self.local.regions[i]);
        region.map_or(Place::Start, Place::Within)
    }

    /// `f_k` and `r_k`, with the start in place of the state in the first round.
    fn stage(&self, k: usize) -> Phase {
        let model = &self.local.model;
        let mut stage = stage_of(model, k);
        if k == 0 {
            polys(&mut stage).for_each(|p| *p = model.at_state(p, &model.start));
        }
        stage
    }

    /// `δf_k` and `δr_k`, which in the first round include the effect of moving the start.
    pub fn change(&self, variation: &Model, k: usize) -> Phase {
        let model = &self.local.model;
        let mut change = stage_of(variation, k);
        if k == 0 {
            for (delta, poly) in polys(&mut change).zip(polys(&mut stage_of(model, 0))) {
                for (v, shift) in model.state_indices().zip(&variation.start) {
                    *delta += &(poly.derivative(v) * shift);
                }
                *delta = model.at_state(delta, &model.start);
            }
        }
        change
    }

    /// `∇V_(k+1)∘f_k`.
    pub fn slopes(&self, values: &[Affine], k: usize) -> Vec<Affine> {
        let (model, next) = (&self.local.model, self.stage(k).next);
        let slope = |v: usize| values[k + 1].map(|p| model.at_state(&p.derivative(v), &next));
        model.state_indices().map(slope).collect()
    }

    /// `V_k − V_(k+1)∘f_k`.
    pub fn drop(&self, values: &[Affine], k: usize) -> Affine {
        let next = self.stage(k).next;
        let later = values[k + 1].map(|p| self.local.model.at_state(p, &next));
        values[k].clone().minus(&later)
    }

    /// `a_k`.
    pub fn slack(&self, values: &[Affine], k: usize) -> Affine {
        self.drop(values, k).minus(&self.stage(k).reward.into())
    }

    /// An empty system in the units of the rewards.
    pub fn draft(&self) -> Draft {
        let size = |k: usize| self.setting.size(&self.stage(k).reward, self.place(k));
        Draft {
            system: System::new(&(0..self.rounds()).map(size).max().unwrap_or_default()),
            placeholders: BTreeSet::new(),
        }
    }

    /// New unknown functions V_0 to V_N, of which the first is a number and the last is 0.
    pub fn values(&self, draft: &mut Draft) -> Result<Vec<Affine>, PolicyError> {
        let mut values = vec![draft.system.number()];
        for region in &self.local.regions {
            let basis = self.setting.value_basis(region, self.local.level, true)?;
            values.push(draft.system.unknown(basis));
        }
        values.push(Affine::default());
        Ok(values)
    }

    /// Demands `target ≥ 0` in round k, in a cone that holds the slack of `values` at any policy nearby.
    pub fn require(
        &self,
        draft: &mut Draft,
        values: &[Affine],
        k: usize,
        target: Affine,
    ) -> Result<Obligation, PolicyError> {
        let shape = self.setting.model;
        let any = |value: &Affine| support(&value.parts().map(support).sum());
        let stage = stage_of(shape, k);
        let terms =
            any(&values[k]) + stage.reward + shape.at_state(&any(&values[k + 1]), &stage.next);
        let placeholder = draft.system.unknown([terms]);
        draft.placeholders.extend(placeholder.terms.keys());
        let inequality =
            (self.setting).inequality(target.plus(&placeholder), self.place(k), None, 0);
        Ok(draft.system.require(&inequality)?)
    }

    /// Minimises the bound, and gives the value functions and each round's inequality with the answer.
    pub fn solve(
        &self,
        precision: Precision,
        tolerance: f64,
    ) -> Result<Option<Solved>, PolicyError> {
        let mut draft = self.draft();
        let unknown = self.values(&mut draft)?;
        let round = |k| self.require(&mut draft, &unknown, k, self.slack(&unknown, k));
        let rounds = (0..self.rounds()).map(round).collect::<Result<_, _>>()?;
        draft.system.minimise(&unknown[0], &int(1));
        Ok(draft.solve(precision, tolerance)?.map(|answer| Solved {
            values: answer.fix(&unknown),
            rounds,
            answer,
        }))
    }
}

/// A chain at its optimum.
pub(super) struct Solved {
    /// V_0 to V_N, with no unknowns left.
    pub values: Vec<Affine>,
    pub rounds: Vec<Obligation>,
    pub answer: Answer,
}

impl Draft {
    /// The minimum, or `None` if the cost has no lower bound.
    pub fn solve(
        self,
        precision: Precision,
        tolerance: f64,
    ) -> Result<Option<Answer>, PolicyError> {
        if self.system.identities.is_empty() {
            return Ok(None);
        }
        let system = self.system.without(&self.placeholders);
        let numeric = Numeric::new(&system);
        let cost = sdp::cost(&numeric.programme, precision);
        if cost.flops > MAX_FLOPS || cost.bytes > MAX_BYTES {
            return Err(PolicyError::TooLarge(format!(
                "an iteration needs about {:.0e} operations and {:.0e} bytes",
                cost.flops, cost.bytes
            )));
        }
        let options = sdp::Options {
            backend: Backend::Chain,
            precision,
            tolerance,
            ..sdp::Options::default()
        };
        let solution = sdp::solve(&numeric.programme, &options)?;
        let cause = match solution.status {
            Status::Unbounded => return Ok(None),
            Status::Infeasible => "the total may be unbounded, or the degree too low".to_owned(),
            _ if solution.last.error() <= MAX_ERROR => {
                let unknowns = solution.point.unknowns.iter().map(|v| match precision {
                    Precision::Double => Rational::from_float(v.0).unwrap_or_default(),
                    Precision::DoubleDouble => to_rational(*v),
                });
                return Ok(Some(Answer {
                    unknowns: unknowns.collect(),
                    system,
                    numeric,
                    solution,
                }));
            }
            _ => format!(
                "the solver stalled at an error of {:.1e}",
                solution.last.error()
            ),
        };
        Err(PolicyError::NoBound(cause))
    }
}

impl Answer {
    /// These functions at the solution.
    pub fn fix(&self, functions: &[Affine]) -> Vec<Affine> {
        let fixed = functions.iter().map(|f| f.at(&self.unknowns).into());
        fixed.collect()
    }
}

fn setting(shape: &Model) -> Setting<'_> {
    Setting::new(shape, &[], Vec::new(), Form::default())
}

fn stage_of(model: &Model, k: usize) -> Phase {
    Phase {
        next: model.phase(k + 1).next.clone(),
        reward: model.reward(k + 1),
    }
}

fn polys(phase: &mut Phase) -> impl Iterator<Item = &mut Poly> {
    phase.next.iter_mut().chain([&mut phase.reward])
}

/// The polynomials of a model that a policy may change.
fn changeable(model: &mut Model) -> impl Iterator<Item = &mut Poly> {
    let rounds = model.phases.iter_mut().flat_map(polys);
    model
        .start
        .iter_mut()
        .chain(rounds)
        .chain([&mut model.last])
}

/// The model with `map` applied to its start, dynamics and rewards.
pub(super) fn mapped(model: &Model, map: impl Fn(&Poly) -> Poly) -> Model {
    let mut image = model.clone();
    changeable(&mut image).for_each(|poly| *poly = map(poly));
    image
}

fn add_scaled(sum: &mut Model, other: &Model, factor: &Rational) {
    if !factor.is_zero() {
        for (poly, term) in changeable(sum).zip(changeable(&mut other.clone())) {
            poly.add_scaled(term, factor);
        }
    }
}

/// The sum of the monomials, in which nothing can cancel.
fn support(poly: &Poly) -> Poly {
    poly.terms().map(|(m, _)| (m.clone(), int(1))).collect()
}

/// A copy of the model for each assignment of its first finite parameters. The rest share their value
/// functions.
fn cases(model: &Model) -> Vec<Model> {
    let mut finite = Vec::new();
    for parameter in model.finite_parameters() {
        finite.push(parameter);
        if assignment_count(&finite) > MAX_FINITE_CASES {
            finite.pop();
        }
    }
    let case = |assignment: Vec<(usize, &Rational)>| {
        let mut case = model.clone();
        for (v, value) in assignment {
            case.parameters[v].values = Some(vec![value.clone()]);
        }
        case
    };
    assignments(&finite).map(case).collect()
}

/// Moves the sides of a box outwards, apart from those that the user claimed. The worst run often follows
/// a side, where a value function's slope across it, and so the gradient, would be arbitrary.
///
/// `reach` is about how far a unit of policy moves the state. It gives a size to a box that has none.
fn widen(region: &mut Region, problem: &Problem, reach: &Rational) {
    for (v, (low, high)) in problem.model.state_indices().zip(&mut region.extents) {
        let is_flat = (&*high - &*low) * int(FLAT) < *reach;
        let margin = if is_flat {
            reach.clone()
        } else {
            &*high - &*low
        } / int(MARGIN);
        for lemma in &mut region.lemmas {
            if !problem.hints.claims.contains(lemma) {
                let slope = lemma.coefficient(&Monomial::of([v]));
                lemma.add_term(Monomial::default(), slope.abs() * &margin);
            }
        }
        *low -= &margin;
        *high += margin;
    }
}
