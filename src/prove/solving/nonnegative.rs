//! Proves single inequalities, which may be tight, and estimates the constants in them.

use super::{bernstein, intervals};
use crate::poly::{Poly, Rational, int, magnitude, power_of_two, simplest_between};
use crate::proof::Witnesses;
use crate::prove::context::{Accuracy, Context};
use crate::rounding::{self, Numeric};
use crate::sdp::{Precision, Solution, Status};
use crate::sos::{Affine, Allowance, Form, Inequality, Solved, System};
use std::collections::BTreeMap;

/// The forms and raises of degree that are tried on a single inequality, the cheapest first.
const LEMMA_EFFORTS: [(Form, usize); 3] =
    [(Form::Mixed, 0), (Form::Schmuedgen, 0), (Form::Mixed, 2)];
/// No lemma is worth more work than this, as a proof may need thousands.
const LEMMA_WORK: f64 = 1e9;
/// The crude bound needs few inequalities, and there is no bound at all without them.
pub const CRUDE_WORK: f64 = 3e10;
/// A solution with a greater error is taken as a sign that there is none.
const LEMMA_FEASIBLE: f64 = 1e-5;
/// How near a simple fraction must be to an estimate, and the room that is added if that one fails, as
/// powers of two.
const FRACTION_ROOM: [i32; 2] = [-16, -8];
/// The tolerance of a solve whose kernels are to be read as fractions.
pub const SHARP_TOLERANCE: f64 = 1e-22;

/// The prover of single inequalities.
#[derive(Clone, Copy)]
pub struct Certifier<'a> {
    pub context: &'a Context<'a>,
    /// The most that one programme may take.
    pub work: f64,
    /// Whether to raise the degree for an inequality that resists. A mere guess is not worth that.
    pub is_thorough: bool,
    /// Whether to go on in high precision, as an inequality that is tight may need.
    pub is_sharp: bool,
}

impl<'a> Certifier<'a> {
    pub fn new(context: &'a Context) -> Self {
        Self {
            context,
            work: LEMMA_WORK,
            is_thorough: true,
            is_sharp: true,
        }
    }

    /// With less effort, for an inequality that has a slightly weaker one to fall back on.
    pub fn hasty(self) -> Self {
        Self {
            is_thorough: false,
            is_sharp: false,
            ..self
        }
    }

    /// The ways to look for a witness, the cheapest first.
    fn efforts(&self, inequality: &Inequality) -> impl Iterator<Item = Inequality> {
        let domain = &inequality.domain;
        let is_free = domain.inequalities.is_empty()
            && domain.equalities.is_empty()
            && domain.matrices.is_empty();
        let usual = (LEMMA_EFFORTS.into_iter())
            .filter(|&(_, raise)| self.is_thorough || raise == 0)
            .map(|(form, raise)| inequality.with_effort(form, raise));
        is_free
            .then(|| inequality.in_plain_squares())
            .into_iter()
            .chain(usual)
    }

    fn system(&self, size: &Rational) -> System {
        let allowance = Allowance {
            budget: self.context.budget.clone(),
            work: Some(self.work),
        };
        System::within(size, allowance)
    }

    /// Witnesses of an inequality with no unknowns, if any can be found.
    pub fn witnesses(&self, inequality: &Inequality) -> Option<Witnesses> {
        self.context.budget.check().ok()?;
        let by_squares = |inequality: Inequality| {
            let mut system = self.system(&inequality.size());
            let obligation = system.require(&inequality).ok()?;
            Some(feasible_point(self.context, &system, self.is_sharp)?.witnesses(&obligation))
        };
        let lean = || inequality.with_effort(Form::Mixed, 0).leaner();
        let mut efforts = std::iter::once_with(lean).chain(self.efforts(inequality));
        let domain = &inequality.domain;
        let has_derived = !domain.definitions.is_empty() && domain.clock.is_none();
        bernstein::witnesses(inequality)
            .or_else(|| has_derived.then(|| intervals::witnesses(inequality))?)
            .or_else(|| efforts.find_map(by_squares))
    }

    /// Estimates of the numbers that minimise `Σ weights·numbers` while an inequality in them holds.
    pub fn least(
        &self,
        size: &Rational,
        weights: &[Rational],
        inequality: impl Fn(&[Affine]) -> Inequality,
    ) -> Option<Vec<Rational>> {
        let mut empty = self.system(size);
        let numbers: Vec<Affine> = weights.iter().map(|_| empty.number()).collect();
        for (number, weight) in numbers.iter().zip(weights) {
            empty.minimise(number, weight);
        }
        self.efforts(&inequality(&numbers)).find_map(|inequality| {
            let mut system = empty.clone();
            system.require(&inequality).ok()?;
            let unknowns = optimum(self.context, &system)?;
            Some(numbers.iter().map(|n| n.number_at(&unknowns)).collect())
        })
    }

    /// An estimate, by squares, of the least number that must be added to the target for it to hold.
    pub fn shortfall(&self, inequality: &Inequality) -> Option<Rational> {
        let size = magnitude(&inequality.size());
        self.least(&size, &[int(1)], |c| inequality.plus(&c[0]))?
            .pop()
    }

    /// Such a number that is quickly found and short, with the witnesses of the sum.
    pub fn any_shortfall(&self, inequality: &Inequality) -> Option<(Rational, Witnesses)> {
        let prove = |number: Rational| {
            let raised = inequality.plus(&Poly::constant(number.clone()).into());
            Some((number, self.witnesses(&raised)?))
        };
        let size = magnitude(&inequality.size());
        match bernstein::least(inequality) {
            Some(least) => prove(just_above(&-least, &size)),
            None => nearby(&self.shortfall(inequality)?, &size).find_map(prove),
        }
    }
}

/// The simplest fraction that is at least a number, and close to it for a quantity of this size.
pub fn just_above(number: &Rational, size: &Rational) -> Rational {
    simplest_between(number, &(number + size * power_of_two(FRACTION_ROOM[0])))
}

/// The simplest fraction close to an estimate, and then simple ones safely above it.
pub fn nearby(estimate: &Rational, size: &Rational) -> impl Iterator<Item = Rational> + use<> {
    let [near, far] = FRACTION_ROOM.map(|power| size * power_of_two(power));
    let above = |room: &Rational| simplest_between(&(estimate + room), &(estimate + room * int(2)));
    let close = simplest_between(&(estimate - &near), &(estimate + &near));
    [close, above(&near), above(&far)].into_iter()
}

/// About the unknowns at the optimum of a system, unless it seems to have none.
pub fn optimum(context: &Context, system: &System) -> Option<Vec<Rational>> {
    let numeric = Numeric::new(system);
    let solution = solve(context, &numeric)?;
    context.offer(&numeric.programme);
    let unknowns = solution.point.unknowns.iter();
    Some(unknowns.map(|&v| rounding::to_rational(v)).collect())
}

/// An exact solution of a system without cost, whether or not it has an interior. With `is_sharp`, high
/// precision is tried too.
pub fn feasible_point(context: &Context, system: &System, is_sharp: bool) -> Option<Solved> {
    if system.identities.is_empty() {
        return Some(Solved {
            unknowns: vec![int(0); system.cost.len()],
            witnesses: Vec::new(),
        });
    }
    let numeric = Numeric::new(system);
    let round = |solution: &Solution| {
        let (point, error) = (&solution.point, solution.last.error());
        rounding::on_face(system, &numeric, point, error, &BTreeMap::new()).ok()
    };
    let rough = solve(context, &numeric)?;
    round(&rough).or_else(|| {
        is_sharp.then_some(())?;
        let sharply = Accuracy::continuing(&rough, SHARP_TOLERANCE);
        round(&context.solve_quietly(&numeric.programme, sharply)?)
    })
}

/// A solution in double precision, unless the programme seems to have none.
fn solve(context: &Context, numeric: &Numeric) -> Option<Solution> {
    context
        .afford(&numeric.programme, Precision::DoubleDouble)
        .ok()?;
    let solution = context.solve_quietly(&numeric.programme, Accuracy::double(1e-11))?;
    let converged = matches!(solution.status, Status::Optimal | Status::Stalled)
        && solution.last.error() < LEMMA_FEASIBLE;
    converged.then_some(solution)
}
