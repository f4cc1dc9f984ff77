//! A bound `limit + slope·α` for all N, from the invariants that a problem suggests.

use super::invariants::{self, Invariants};
use super::reachable;
use crate::poly::{Poly, Rational, int, magnitude, power_of_two};
use crate::prove::context::{Context, News};
use crate::prove::solving::nonnegative::{Lemmas, nearby};
use crate::prove::tuning::SLOPE_WEIGHT;
use crate::relax::{Affine, Inequality, Place, Region, Setting, clock_at, conclusion_target};
use seqbound_verifier::format::{Divisor, Formula, Forward, Number, Witnesses};

/// Whether the rounds are all alike, and only the last earns anything, undiscounted.
pub fn applies(setting: &Setting) -> bool {
    let model = setting.model;
    model.phases.len() == 1
        && model.phase(1).reward.is_zero()
        && setting.extension.discount.is_none()
}

/// The best forward induction from N = `from` on, or why there is none.
pub fn prove(context: &Context, from: usize) -> Result<Forward, String> {
    let Some(hints) = &context.problem.hints.induction else {
        return Err("the problem suggests no invariants".into());
    };
    let setting = context.setting(Vec::new());
    if !applies(&setting) {
        return Err(
            "it needs rounds that are all alike, no discount and no reward before the last".into(),
        );
    }
    context.stage("proving the suggested invariants");
    let candidates = [hints.invariants.clone(), invariants::candidates(context)].concat();
    let extents = reachable::guessed_extents(&setting, &[]);
    let invariants = Invariants::among(context, &setting, candidates, extents, Some(&hints.clock));
    if let Some(at) = hints
        .invariants
        .iter()
        .position(|fact| !invariants.region.lemmas.contains(fact))
    {
        let note = format!(
            "suggested invariant {} could not be proved, so it is not used",
            at + 1
        );
        context.budget.check().map_err(|why| why.to_string())?;
        context.tell(News::Note(note));
    }
    let setting = setting.during_phase(0, true);
    let most = clock_at(&hints.clock, from);
    let offsets = [None, Some(Poly::default())]
        .into_iter()
        .chain(hints.divisors.iter().cloned().map(Some));
    let estimated = |offset: Option<Poly>| {
        let conclusion = Conclusion {
            lemmas: Lemmas::new(context),
            setting: &setting,
            region: &invariants.region,
            most: &most,
            offset,
        };
        Some((conclusion.limit()?, conclusion))
    };
    let mut conclusions: Vec<(Rational, Conclusion)> = offsets.filter_map(estimated).collect();
    conclusions.sort_by_cached_key(|(limit, conclusion)| nearby(limit, &conclusion.size()).next());
    let (coefficients, conclusion) = conclusions
        .iter()
        .find_map(|(limit, conclusion)| conclusion.prove(limit))
        .ok_or("the invariants that could be proved do not bound the last reward")?;
    let coefficients = coefficients.map(Number).to_vec();
    let formula = Formula {
        from: from as u64,
        clock: hints.clock.clone(),
        growth: 0,
        coefficients,
    };
    Ok(Forward {
        formula,
        invariants: invariants.to_format(),
        conclusion,
    })
}

/// The last inequality, with the divisor `α + offset` or none.
struct Conclusion<'a> {
    lemmas: Lemmas<'a>,
    setting: &'a Setting<'a>,
    region: &'a Region,
    most: &'a Rational,
    offset: Option<Poly>,
}

impl Conclusion<'_> {
    fn size(&self) -> Rational {
        magnitude(
            &self
                .setting
                .size(&self.setting.model.last, Place::Within(self.region)),
        )
    }

    /// An estimate of the least limit.
    fn limit(&self) -> Option<Rational> {
        let weights = [int(1), power_of_two(SLOPE_WEIGHT) * self.most];
        let estimates = self
            .lemmas
            .least(&self.size(), &weights, |c| self.inequality(&c[0], &c[1]))?;
        estimates.into_iter().next()
    }

    /// A limit near the estimate, the least slope that goes with it, and their witnesses.
    fn prove(&self, estimate: &Rational) -> Option<([Rational; 2], Witnesses)> {
        let (divisors, size) = (self.divisors()?, self.size());
        let known = |x: &Rational| Affine::from(Poly::constant(x.clone()));
        nearby(estimate, &size).find_map(|limit| {
            let slope = self
                .lemmas
                .least(&size, &[int(1)], |c| self.inequality(&known(&limit), &c[0]))?;
            nearby(&slope[0], &(&size / self.most)).find_map(|slope| {
                let mut witnesses = self
                    .lemmas
                    .witnesses(&self.inequality(&known(&limit), &known(&slope)))?;
                for (witness, divisor) in witnesses.iter_mut().zip(&divisors) {
                    witness.divisor = Some(divisor.clone());
                }
                Some(([limit.clone(), slope], witnesses))
            })
        })
    }

    fn at_least_zero(&self, target: Affine) -> Inequality {
        self.setting
            .inequality(target, Place::Within(self.region), Some(self.most), 0)
    }

    fn inequality(&self, limit: &Affine, slope: &Affine) -> Inequality {
        let alpha = Poly::variable(self.setting.model.clock_index());
        let divisor = self
            .offset
            .as_ref()
            .map_or(Poly::integer(1), |offset| offset + alpha);
        self.at_least_zero(conclusion_target(self.setting, limit, slope, &divisor))
    }

    /// The proof that the divisor is positive, for each assignment of the finite variables.
    fn divisors(&self) -> Option<Vec<Divisor>> {
        let Some(offset) = &self.offset else {
            return Some(Vec::new());
        };
        let inequality = self.at_least_zero(offset.clone().into());
        let positive = vec![inequality.domain.clock? as u32];
        let witnesses = self.lemmas.witnesses(&inequality)?.into_iter();
        witnesses
            .map(|w| {
                w.multiples.is_empty().then(|| Divisor {
                    positive: positive.clone(),
                    squares: w.squares,
                })
            })
            .collect()
    }
}
