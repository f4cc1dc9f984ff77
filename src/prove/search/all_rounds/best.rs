//! The best formula so far, and how it compares with the trend of the totals.

use super::trend::Trend;
use crate::poly::to_f64;
use crate::proof::Proof;
use crate::proof::formula_at;
use crate::prove::Estimate;
use crate::prove::context::{Context, News};
use crate::prove::outcome::Obstacle;
use crate::prove::supervisor::Ending;
use crate::prove::tuning::{APPROACH, FAR, FAR_FROM_ESTIMATE};
use num_traits::Zero;

use seqbound_verifier::format::{Claim, Clock, Formula};

/// The best formula so far, and what it is measured against. The supervisor hears of each change.
pub struct Best<'a> {
    pub context: &'a Context<'a>,
    pub trend: Option<Trend>,
    pub formula: Option<Formula>,
    /// Whether its limit is the very fraction that the totals approach.
    pub is_exact: bool,
}

impl Best<'_> {
    /// Hands a proof over if its formula is the best far out, and says whether it is.
    pub fn consider(&mut self, proof: Option<&Proof>) -> bool {
        let Some(proof) = proof else {
            return false;
        };
        let formula = proof.formula().expect("an induction has a formula");
        if (self.formula.as_ref()).is_some_and(|best| !self.is_better(&formula, best)) {
            return false;
        }
        let claim = Claim::AllRounds(formula.clone());
        self.context.hand_over(proof, claim, None, false).ok();
        self.formula = Some(formula);
        self.tell_estimate();
        true
    }

    fn is_better(&self, formula: &Formula, best: &Formula) -> bool {
        let shape = |f: &Formula| (f.from, f.clock.clone(), f.growth, f.coefficients.len());
        // Another shape must gain more than the gap, as the earlier ones are the simpler.
        let margin = match shape(best) == shape(formula) {
            true => 0.0,
            false => self.context.options.gap * FAR.powi(formula.growth as i32),
        };
        let at = |f: &Formula| formula_at(f, APPROACH);
        let is_closer = || formula.from <= best.from && at(formula) < at(best);
        far(formula) < far(best) - margin || (far(formula) <= far(best) && is_closer())
    }

    /// Whether the formula falls to 0.
    pub fn vanishes(&self) -> bool {
        let falls = |f: &Formula| matches!(&f.coefficients[..], [limit, _] if limit.0.is_zero());
        (self.formula.as_ref()).is_some_and(|f| f.growth == 0 && falls(f))
    }

    /// Whether the formula nears its limit as 1/N, and the totals geometrically.
    pub fn is_slower_than_trend(&self) -> bool {
        let is_harmonic = |f: &Formula| f.clock == Clock::Harmonic && f.coefficients.len() > 1;
        self.formula.as_ref().is_some_and(is_harmonic)
            && self.trend.is_some_and(|t| t.rate.is_some())
    }

    /// The first coefficient that the totals suggest, with some of its error.
    pub fn expected(&self) -> Option<f64> {
        let most = FAR_FROM_ESTIMATE * self.context.options.gap;
        self.trend
            .map(|trend| trend.leading + trend.error.min(most / 2.0))
    }

    /// By how much the formula is above the trend, in units of the trend's power of N.
    fn excess(&self) -> Option<f64> {
        let (formula, trend) = self.formula.as_ref().zip(self.trend)?;
        Some(far(formula) / FAR.powi(trend.power as i32) - trend.leading)
    }

    pub fn is_good_enough(&self) -> bool {
        let allowed = self
            .expected()
            .zip(self.trend)
            .map(|(expected, trend)| expected - trend.leading);
        let is_the_limit = self
            .trend
            .and_then(|trend| trend.exact_limit())
            .is_some_and(|limit| {
                (self.formula.as_ref())
                    .is_some_and(|f| f.growth == 0 && f.coefficients[0].0 <= limit)
            });
        let is_near = self
            .excess()
            .zip(allowed)
            .is_some_and(|(excess, allowed)| excess <= allowed + self.context.options.gap);
        self.is_exact || is_the_limit || is_near
    }

    /// Whether there is no formula or no trend, or the one is well above the other.
    pub fn is_far(&self) -> bool {
        let allowed =
            |trend: Trend| FAR_FROM_ESTIMATE * self.context.options.gap + 4.0 * trend.error;
        !self.is_good_enough()
            && self
                .excess()
                .zip(self.trend)
                .is_none_or(|(excess, trend)| excess > allowed(trend))
    }

    /// The trend, if it is clear and as far as the formula does not refute it.
    fn estimate(&self) -> Option<Estimate> {
        let trend = self.trend.filter(|trend| trend.is_clear)?;
        let most = match &self.formula {
            Some(f) if f.growth as usize == trend.power => to_f64(&f.coefficients[0].0),
            Some(f) if (f.growth as usize) < trend.power && trend.leading > 0.0 => return None,
            _ => f64::INFINITY,
        };
        Some(Estimate {
            power: trend.power,
            coefficient: self.context.as_stated(trend.leading.min(most)),
            error: trend.error,
        })
    }

    pub fn tell_estimate(&self) {
        self.context.tell(News::Estimate(self.estimate()));
    }

    /// Why the search ends without a formula, or with one that is far from the estimate.
    pub fn ending(&self, tried: &[String]) -> Ending {
        let tried = tried.join("; ");
        let cause = match (self.context.budget.check(), &self.formula, self.estimate()) {
            (_, Some(_), _) if self.is_good_enough() => return Ending::default(),
            (Err(interruption), ..) => return Obstacle::Interrupted(interruption).into(),
            (_, Some(_), _) if !self.is_far() => return Ending::default(),
            (_, Some(_), Some(estimate)) => format!(
                "{estimate}, and the bound is far from that. Try suggesting `invariants` of the reachable states, \
                 or a --scheme with a longer --prefix"
            ),
            (_, Some(_), None) => {
                "the best strategies found show no trend to compare it with".to_owned()
            }
            (_, None, estimate) => format!(
                "no induction was found, and none need exist, as the problem is undecidable in general. {}Tried {tried}",
                estimate.map_or(String::new(), |estimate| format!(
                    "As an estimate, {estimate}. "
                ))
            ),
        };
        Obstacle::Other(cause).into()
    }
}

/// The leading terms of a formula, far out.
pub fn far(formula: &Formula) -> f64 {
    let terms = formula
        .coefficients
        .iter()
        .zip((0..=formula.growth as i32).rev());
    terms.map(|(c, power)| to_f64(&c.0) * FAR.powi(power)).sum()
}
