//! One backward scheme over the passes of the search.

use super::best::{Best, far};
use super::schemes::describe;
use super::survey;
use crate::poly::{Rational, to_f64};
use crate::prove::arguments::Reach;
use crate::prove::context::Context;
use crate::prove::outcome::Obstacle;
use crate::prove::reachable;
use crate::prove::reachable::Invariants;
use crate::prove::search::cases::{Cases, Scope};
use crate::prove::search::target::Target;
use crate::rules::{Decay, Scheme};
use crate::sos::Excess;
use seqbound_verifier::format::Formula;
use std::cell::OnceCell;

/// Where the state stays in every round. It is proved when it is first needed.
pub struct Reachable<'a> {
    pub context: &'a Context<'a>,
    /// The states of a good run.
    pub run: Vec<Vec<Rational>>,
    pub invariants: OnceCell<Invariants>,
}

impl Reachable<'_> {
    pub fn invariants(&self) -> &Invariants {
        self.invariants.get_or_init(|| {
            self.context.stage("finding where the state stays");
            reachable::for_all_rounds(self.context, &self.context.setting(Vec::new()), &self.run)
        })
    }
}

/// A backward scheme, and how far it has got.
pub struct Trial {
    pub scheme: Scheme,
    /// Whether its limit depends on the state, though only the last round earns anything.
    limit_varies: bool,
    /// About the least first coefficient that it could have.
    floor: OnceCell<Option<f64>>,
    has_run: bool,
    /// Why it stopped short of that.
    pub obstacle: Option<Obstacle>,
}

impl Trial {
    pub fn new(scheme: Scheme) -> Self {
        Self {
            scheme,
            limit_varies: false,
            floor: OnceCell::new(),
            has_run: false,
            obstacle: None,
        }
    }

    /// The constant bound for a last reward that some states keep for ever, such as the chance of having won.
    pub fn absorbing(prefix: usize) -> Self {
        let scheme = Scheme {
            decay: Decay::Constant,
            prefix,
            period: 1,
        };
        Self {
            limit_varies: true,
            ..Self::new(scheme)
        }
    }

    fn power(&self) -> usize {
        match self.scheme.decay {
            Decay::Growth(power) => power,
            _ => 0,
        }
    }

    fn floor(&self, best: &Best) -> Option<f64> {
        *self.floor.get_or_init(|| {
            let expected = best
                .expected()
                .filter(|_| best.trend.is_some_and(|t| t.power == self.power()))?;
            // The bound holds at the end of the prefix too, and these shapes cannot fall from there.
            let is_flat = matches!(self.scheme.decay, Decay::Constant | Decay::Polynomial);
            let at_prefix = is_flat
                .then(|| survey::best_run(best.context, self.scheme.prefix))
                .flatten();
            Some(at_prefix.map_or(expected, |run| expected.max(to_f64(&run.strategy.value))))
        })
    }

    /// Whether it could get further with this much work, and then better the best.
    pub fn is_worth(&self, scope: Scope, best: &Best) -> bool {
        let context = best.context;
        let can_go_on = match &self.obstacle {
            None => !self.has_run,
            Some(Obstacle::TooLarge {
                excess: Excess::Work(needed),
                ..
            }) if scope.work.is_none_or(|work| *needed <= work) => true,
            Some(Obstacle::TooLarge { .. } | Obstacle::Stuck(_)) => {
                !context.setting(Vec::new()).active_parameters().is_empty()
            }
            Some(_) => false,
        };
        let can_better = |formula: &Formula| {
            let is_too_slow = best
                .trend
                .is_some_and(|trend| trend.is_clear && self.power() < trend.power);
            let is_above =
                |floor: f64| self.power() == 0 && floor >= far(formula) - context.options.gap;
            let is_too_fast = self.power() > formula.growth as usize;
            !(is_too_slow || is_too_fast || self.floor(best).is_some_and(is_above))
        };
        can_go_on
            && !context.budget.is_spent()
            && !best.is_good_enough()
            && best.formula.as_ref().is_none_or(can_better)
    }

    /// Refines it within a scope, and says whether that bettered the best.
    pub fn run(
        &mut self,
        resting: &Context,
        reachable: &Reachable,
        scope: Scope,
        best: &mut Best,
    ) -> bool {
        // Other steps are free of the state's value at α = 0, or have the slack of a discount.
        let is_tight_at_rest = self.power() == 0 && resting.problem.model.earns_on_the_way();
        let context = &mut if is_tight_at_rest {
            resting
        } else {
            best.context
        }
        .clone();
        context.limit_varies = self.limit_varies;
        let reach = Reach::with_lasting(reachable.invariants().clone());
        let Scheme {
            decay,
            prefix,
            period,
        } = &self.scheme;
        context.stage(format!(
            "trying {} from N = {prefix} with period {period}",
            describe(decay)
        ));
        let floor = self.floor(best).and_then(Rational::from_float);
        let mut target = Target::near(context, floor, reachable.run.clone());
        let mut has_bettered = false;
        let refined = Cases::new(context, Some(&self.scheme), scope, None, reach).refine(
            &mut target,
            |proof, _| {
                has_bettered |= best.consider(Some(proof));
                Ok(())
            },
        );
        (self.has_run, self.obstacle) = (true, refined.err());
        has_bettered
    }
}
