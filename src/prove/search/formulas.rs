//! For all rounds: how the best formula compares with others, and with the trend of the best strategies' totals.

use crate::poly::to_f64;
use crate::proof::formula_at;
use crate::prove::context::Context;
use crate::prove::interface::FormulaShape;
use crate::prove::obstacle::Obstacle;
use crate::prove::outcome::Estimate;
use crate::prove::survey::{self, Trend};
use num_traits::Zero;
use seqbound_verifier::format::{Clock, Formula};

/// Formulas are compared by their leading terms at this N.
const FAR: f64 = 1e9;
/// Of two formulas with the same leading terms, the lower at this N is kept.
const APPROACH: usize = 1000;
/// A bound that is this many gaps above the estimate, and beyond the estimate's error, gets a note and more work.
const FAR_FROM_ESTIMATE: f64 = 10.0;

/// The best formula so far, and the trend that it is measured against.
pub struct Formulas<'a> {
    pub context: &'a Context<'a>,
    pub best: Option<Formula>,
    pub trend: Option<Trend>,
    /// What one strategy is proved to reach.
    pub reached: Option<Trend>,
    /// How far above the trend the first coefficient may end.
    pub gap: f64,
}

impl Formulas<'_> {
    /// Whether another formula is the better one far out.
    pub fn loses_to(&self, formula: &Formula) -> bool {
        let Some(best) = &self.best else {
            return true;
        };
        let shape = |f: &Formula| (f.from, f.clock.clone(), f.growth, f.coefficients.len());
        // Another shape must gain more than the gap, as the earlier ones are the simpler.
        let margin = match shape(best) == shape(formula) {
            true => 0.0,
            false => self.gap * FAR.powi(formula.growth as i32),
        };
        let at = |f: &Formula| formula_at(f, APPROACH);
        let is_closer = || formula.from <= best.from && at(formula) < at(best);
        far(formula) < far(best) - margin || (far(formula) <= far(best) && is_closer())
    }

    /// Whether a formula of this shape might be the better one, if its first coefficient is at least about `floor`.
    pub fn could_lose_to(&self, shape: &FormulaShape, floor: impl Fn() -> Option<f64>) -> bool {
        let Some(best) = &self.best else {
            return true;
        };
        let is_too_slow = (self.trend).is_some_and(|t| t.is_clear && shape.growth < t.power);
        let is_too_fast = shape.growth > best.growth as usize;
        let is_above = |floor: f64| shape.growth == 0 && floor >= far(best) - self.gap;
        !(is_too_slow || is_too_fast || floor().is_some_and(is_above))
    }

    /// About the least first coefficient that a formula of this shape could have.
    pub fn floor_of(&self, shape: &FormulaShape) -> Option<f64> {
        let trend = self.trend.filter(|trend| trend.power == shape.growth)?;
        let expected = trend.leading + self.allowed_error(trend);
        let first = (shape.is_flat).then(|| survey::best_run(self.context, shape.from));
        Some((first.flatten()).map_or(expected, |run| expected.max(to_f64(&run.strategy.value))))
    }

    /// Whether the best formula falls to 0.
    pub fn vanishes(&self) -> bool {
        let falls = |f: &Formula| matches!(&f.coefficients[..], [limit, _] if limit.0.is_zero());
        (self.best.as_ref()).is_some_and(|f| f.growth == 0 && falls(f))
    }

    /// How much of a trend's error counts in the bound's favour.
    fn allowed_error(&self, trend: Trend) -> f64 {
        (trend.error).min(FAR_FROM_ESTIMATE * self.gap / 2.0)
    }

    /// By how much the best formula is above a trend, in units of the trend's power of N.
    fn excess(&self, trend: Trend) -> Option<f64> {
        Some(far(self.best.as_ref()?) / FAR.powi(trend.power as i32) - trend.leading)
    }

    /// Whether the best formula has the limit that the totals suggest, or one within the gap of it.
    pub fn meets_trend(&self) -> bool {
        let (Some(best), Some(trend)) = (&self.best, self.trend) else {
            return false;
        };
        let is_the_limit = |limit| best.growth == 0 && best.coefficients[0].0 <= limit;
        let is_near = |excess| excess <= self.allowed_error(trend) + self.gap;
        trend.exact_limit().is_some_and(is_the_limit) || self.excess(trend).is_some_and(is_near)
    }

    /// Whether the best formula meets the trend, or is within the gap of what one strategy reaches.
    pub fn is_close(&self) -> bool {
        let sides = self
            .best
            .as_ref()
            .and_then(Trend::of_formula)
            .zip(self.reached);
        sides.is_some_and(|(best, reached)| best.excess_over(reached) <= self.gap)
            || self.meets_trend()
    }

    /// The trend, raised to what one strategy reaches, or replaced by that where the two all but agree.
    pub fn corrected_trend(&self) -> Option<Trend> {
        let trend = self.trend?;
        let Some(reached) = self.reached.filter(|reached| reached.power == trend.power) else {
            return Some(trend);
        };
        let agree = trend.leading - reached.leading <= self.gap / 2.0
            && trend.error <= FAR_FROM_ESTIMATE * self.gap;
        Some(match agree {
            true => Trend {
                rate: trend.rate,
                ..reached
            },
            false => Trend {
                leading: trend.leading.max(reached.leading),
                ..trend
            },
        })
    }

    /// Whether the best runs for each N seem to beat the one strategy, in the limit or by nearing it only as a power of N.
    pub fn is_unmatched(&self) -> bool {
        let (Some(best), Some(reached)) = (&self.best, self.reached) else {
            return false;
        };
        let is_above = |trend: Trend| {
            trend.is_clear && trend.leading - trend.margin() - reached.over(trend.power) > self.gap
        };
        let has_choice = self.context.problem.model.unknowns().next().is_some();
        let is_slow =
            best.clock == Clock::Harmonic && best.growth == 0 && best.coefficients.len() > 1;
        has_choice
            && (self.trend.is_some_and(is_above)
                || (is_slow && self.trend.is_none_or(|trend| trend.rate.is_none())))
    }

    /// Whether there is no formula or no trend, or the one is well above the other.
    pub fn is_far(&self) -> bool {
        let allowed = FAR_FROM_ESTIMATE * self.gap;
        let is_close = |trend: Trend| {
            (self.excess(trend)).is_some_and(|excess| excess <= allowed + trend.margin())
        };
        !self.trend.is_some_and(is_close)
    }

    /// The trend, if it is clear and as far as the best formula does not refute it.
    pub fn estimate(&self) -> Option<Estimate> {
        let trend = self.trend.filter(|trend| trend.is_clear)?;
        let most = match &self.best {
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

    /// Why a search that met these obstacles ends without a formula, or with one that is far from the estimate.
    pub fn shortfall(&self, failures: &[(String, Obstacle)]) -> Option<Obstacle> {
        if let Err(interruption) = self.context.budget.check() {
            return Some(Obstacle::Interrupted(interruption));
        }
        let failure = |(name, why): &(String, Obstacle)| format!("{name} ({})", why.cause());
        let tried = Vec::from_iter(failures.iter().map(failure)).join("; ");
        Some(Obstacle::Other(match (&self.best, self.estimate()) {
            (Some(_), _) if !self.is_far() => return None,
            (Some(_), Some(estimate)) => format!(
                "{estimate}, and the bound is far from that. Try suggesting `invariants` of the reachable states, \
                 or a --scheme with a longer --prefix"
            ),
            (Some(_), None) => "the best strategies found show no trend to compare it with".into(),
            (None, estimate) => format!(
                "no induction was found, and none need exist, as the problem is undecidable in general. {}Tried {tried}",
                estimate.map_or(String::new(), |e| format!("As an estimate, {e}. "))
            ),
        }))
    }
}

/// The leading terms of a formula, far out.
fn far(formula: &Formula) -> f64 {
    let terms = (formula.coefficients.iter()).zip((0..=formula.growth as i32).rev());
    terms.map(|(c, power)| to_f64(&c.0) * FAR.powi(power)).sum()
}
