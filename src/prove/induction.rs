//! What the forward inductions share: when they are tried, and the conclusion `limit + slope·α` from their invariants.

use crate::poly::{Poly, Rational, int, magnitude, power_of_two, to_f64};
use crate::problem::{InductionHints, Model};
use crate::proof::{
    Constraint, Divisor, ForwardPosition, Invariant, MatrixLemma, Proof, Rule, Witnesses, clock_at,
};
use crate::prove::context::Context;
use crate::prove::interface::{Outlook, Target, Turn};
use crate::prove::options::Method;
use crate::prove::solving::nonnegative::{Certifier, nearby};
use crate::rules::{Place, Region, Setting, conclusion_target};
use crate::sos::{Affine, Inequality};
use seqbound_verifier::format::v2::Record;
use seqbound_verifier::format::{Clock, Formula, Number};

/// The slope of a forward induction costs 2 to this power of what its limit does, which keeps it finite.
const SLOPE_WEIGHT: i32 = -16;
/// From this many rounds on, a forward induction is tried before a chain, which may well run out of time.
const LONG_RUN: usize = 100;
/// A run is on the boundary of an invariant if that is this small there, relative to its coefficients.
const ON_BOUNDARY: f64 = 1e-9;

/// A forward induction that has not yet been verified.
pub struct Induction {
    pub formula: Formula,
    pub positions: Vec<ForwardPosition>,
    /// What it adds to the model's state and facts.
    pub records: Vec<Record>,
    pub lemmas: Vec<MatrixLemma>,
}

impl Induction {
    /// The one that bounds every N by a polynomial in α, from the invariants and the conclusion of each position.
    pub fn new(
        clock: Clock,
        coefficients: impl IntoIterator<Item = Rational>,
        invariants: Vec<Vec<Invariant>>,
        conclusions: Vec<Witnesses>,
    ) -> Self {
        let positions =
            (invariants.into_iter().zip(conclusions)).map(|(invariants, conclusion)| {
                ForwardPosition {
                    invariants,
                    conclusion,
                }
            });
        Self {
            formula: Formula {
                from: 1,
                clock,
                growth: 0,
                coefficients: coefficients.into_iter().map(Number).collect(),
            },
            positions: positions.collect(),
            records: Vec::new(),
            lemmas: Vec::new(),
        }
    }

    /// As a proof of its limit or, if the model has a number of rounds, of its value there.
    pub fn proved(self, model: &Model) -> Proof {
        let Self {
            formula,
            positions,
            records,
            lemmas,
        } = self;
        let mut proof: Proof = Rule::Forward { formula, positions }.into();
        if !records.is_empty() || !lemmas.is_empty() {
            proof = Rule::Augmented {
                records,
                lemmas,
                proof,
            }
            .into();
        }
        match model.rounds {
            Some(rounds) => proof.at_rounds(rounds),
            None => proof,
        }
    }
}

/// Whether only the last round earns anything, undiscounted. For one N the rounds must be alike too, as their period
/// may be N itself.
pub fn applies(setting: &Setting) -> bool {
    let model = setting.model;
    (model.phases.len() == 1 || model.rounds.is_none())
        && !model.earns_on_the_way()
        && setting.model.discount.is_none()
}

/// Whether this is the turn for the inductions that need no estimate. Each holds for one N as for any other.
pub fn is_due(outlook: &Outlook, turn: Turn) -> bool {
    let (context, options) = (outlook.context, outlook.context.options);
    match context.problem.model.rounds {
        None => turn == Turn::First && options.admits_forward(),
        Some(_) if turn == Turn::First || options.method != Method::Auto => false,
        Some(rounds) => {
            let goes_first = rounds >= LONG_RUN || may_be_tight(context, outlook.target, rounds);
            goes_first == (turn == Turn::BeforeLadders)
        }
    }
}

/// Whether the best run ends on the boundary of a suggested invariant that moves with the clock. Such an
/// induction may well be tight, at a cost that does not grow with the rounds.
fn may_be_tight(context: &Context, target: &Target, rounds: usize) -> bool {
    let Some(hints) = &context.problem.hints.induction else {
        return false;
    };
    let Some(last) = (target.played.as_ref()).and_then(|played| played.points.last()) else {
        return true;
    };
    let alpha = clock_at(&hints.clock, rounds);
    let point: Vec<f64> = last.iter().chain([&alpha]).map(to_f64).collect();
    let mut moving =
        (hints.invariants.iter()).filter(|fact| fact.variables().contains(&last.len()));
    moving.any(|fact| fact.estimate(&point).abs() <= ON_BOUNDARY * to_f64(&fact.height()))
}

/// The first N for which such an induction is to hold.
pub fn first_round(context: &Context) -> usize {
    let is_open = context.problem.model.rounds.is_none();
    context.options.prefix.filter(|_| is_open).unwrap_or(1)
}

/// The least `limit + slope·α` that some invariants show, with the clock and the divisors of the hints.
pub fn conclude(
    lemmas: Certifier,
    (region, invariants): (&Region, Vec<Vec<Invariant>>),
    hints: &InductionHints,
    from: usize,
) -> Option<Induction> {
    let setting = lemmas.context.setting(Vec::new());
    let endings = endings(&setting);
    let most = clock_at(&hints.clock, from);
    let offsets = [None, Some(Poly::default())]
        .into_iter()
        .chain(hints.divisors.iter().cloned().map(Some));
    let estimated = |offset: Option<Poly>| {
        let conclusion = Conclusion {
            lemmas,
            endings: &endings,
            region,
            most: &most,
            offset,
        };
        Some((conclusion.limit()?, conclusion))
    };
    let mut conclusions: Vec<(Rational, Conclusion)> = offsets.filter_map(estimated).collect();
    conclusions.sort_by_cached_key(|(limit, conclusion)| nearby(limit, &conclusion.size()).next());
    let (coefficients, conclusions) = conclusions
        .iter()
        .find_map(|(limit, conclusion)| conclusion.prove(limit))?;
    let mut induction = Induction::new(hints.clock.clone(), coefficients, invariants, conclusions);
    induction.formula.from = from as u64;
    Some(induction)
}

/// Round N, at each position that it may have.
pub fn endings<'a>(setting: &Setting<'a>) -> Vec<Setting<'a>> {
    let phases = setting.model.period().iter();
    phases
        .map(|&phase| setting.during_phase(phase, true))
        .collect()
}

/// Witnesses of an inequality with a clock, after multiplying it by `α + offset`.
fn divided(lemmas: &Certifier, inequality: &Inequality, offset: &Poly) -> Option<Witnesses> {
    let clock = inequality.domain.clock?;
    let divisor = offset + &inequality.domain.inequalities[clock];
    let of = |target: Affine| {
        let mut other = inequality.clone();
        other.target = target;
        lemmas.witnesses(&other)
    };
    let signs = of(offset.clone().into())?;
    let mut witnesses = of(inequality.target.map(|p| p * &divisor))?;
    for (witness, sign) in witnesses.iter_mut().zip(signs) {
        sign.multiples.is_empty().then_some(())?;
        witness.divisor = Some(Divisor {
            positive: vec![Constraint::Clock],
            squares: sign.squares,
        });
    }
    Some(witnesses)
}

/// The last inequality at each position, with the divisor `α + offset` or none.
struct Conclusion<'a> {
    lemmas: Certifier<'a>,
    endings: &'a [Setting<'a>],
    region: &'a Region,
    most: &'a Rational,
    offset: Option<Poly>,
}

impl Conclusion<'_> {
    fn size(&self) -> Rational {
        let ending = &self.endings[0];
        magnitude(&ending.size(ending.last(), Place::Within(self.region)))
    }

    /// An estimate of the least limit.
    fn limit(&self) -> Option<Rational> {
        let weights = [int(1), power_of_two(SLOPE_WEIGHT) * self.most];
        self.least(&weights, |c| [c[0].clone(), c[1].clone()])
    }

    /// An estimate of the first of some numbers that make up the formula, which serves at every position.
    fn least(
        &self,
        weights: &[Rational],
        formula: impl Fn(&[Affine]) -> [Affine; 2],
    ) -> Option<Rational> {
        let estimate = |ending: &Setting| {
            let inequality =
                |c: &[Affine]| self.inequality(ending, &formula(c), self.offset.as_ref());
            self.lemmas
                .least(&self.size(), weights, inequality)?
                .into_iter()
                .next()
        };
        let estimates: Option<Vec<Rational>> = self.endings.iter().map(estimate).collect();
        estimates?.into_iter().max()
    }

    /// A limit near the estimate, the least slope that goes with it, and their witnesses.
    fn prove(&self, estimate: &Rational) -> Option<([Rational; 2], Vec<Witnesses>)> {
        let size = self.size();
        let known = |x: &Rational| Affine::from(Poly::constant(x.clone()));
        nearby(estimate, &size).find_map(|limit| {
            let slope = self.least(&[int(1)], |c| [known(&limit), c[0].clone()])?;
            nearby(&slope, &(&size / self.most)).find_map(|slope| {
                let prove = |ending: &Setting| {
                    let inequality = self.inequality(ending, &[known(&limit), known(&slope)], None);
                    match &self.offset {
                        Some(offset) => divided(&self.lemmas, &inequality, offset),
                        None => self.lemmas.witnesses(&inequality),
                    }
                };
                let witnesses = self.endings.iter().map(prove).collect::<Option<_>>()?;
                Some(([limit.clone(), slope], witnesses))
            })
        })
    }

    fn inequality(
        &self,
        ending: &Setting,
        [limit, slope]: &[Affine; 2],
        offset: Option<&Poly>,
    ) -> Inequality {
        let alpha = Poly::variable(ending.model.clock_index());
        let divisor = offset.map_or(Poly::integer(1), |offset| offset + alpha);
        let target = conclusion_target(ending, limit, slope, &divisor);
        ending.inequality(target, Place::Within(self.region), Some(self.most), 0)
    }
}
