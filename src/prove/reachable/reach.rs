//! What has been proved about the states of one case.

use super::invariants::Invariants;
use super::regions;
use crate::poly::{Poly, Rational};
use crate::prove::context::Context;
use crate::prove::events::Stage;
use crate::prove::solving::nonnegative::{CRUDE_WORK, Certifier};
use crate::rules::{self, Place, Region, Setting};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Where the state stays in one case. Each part is proved when it is first needed. Clones are cheap.
///
/// The `run` that the methods take is the states of a good strategy, or empty.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Reach {
    /// The invariants among the usual candidates.
    pub stationary: Option<Arc<Invariants>>,
    /// Whether intervals alone have bounded the total.
    pub is_bounded: bool,
    by_round: Option<Arc<Vec<Region>>>,
    for_all_rounds: Option<Arc<Invariants>>,
}

impl Reach {
    /// The regions of rounds 2 to N.
    pub fn by_round(
        &mut self,
        context: &Context,
        setting: &Setting,
        run: &[Vec<Rational>],
    ) -> Arc<Vec<Region>> {
        let (rounds, known) = (
            setting.model.rounds.unwrap_or(1),
            self.stationary.as_deref(),
        );
        let prove = || Arc::new(regions::by_round(context, setting, rounds, run, known));
        self.by_round.get_or_insert_with(prove).clone()
    }

    /// Invariants for an induction, which bound the state if that can be arranged.
    pub fn for_all_rounds(
        &mut self,
        context: &Context,
        setting: &Setting,
        run: &[Vec<Rational>],
    ) -> Arc<Invariants> {
        let prove = || {
            context.stage(Stage::FindingInvariants);
            Arc::new(regions::for_all_rounds(context, setting, run))
        };
        self.for_all_rounds.get_or_insert_with(prove).clone()
    }
}

/// Whether the constraints, of the first round or of all together, can be shown to imply −1 ≥ 0.
pub fn has_no_run(context: &Context) -> bool {
    let is_absurd = |setting: &Setting| {
        let absurdity = setting.inequality(Poly::integer(-1).into(), Place::Start, None, 0);
        Certifier::new(context).witnesses(&absurdity).is_some()
    };
    let mut setting = context.setting(Vec::new());
    setting.allowance.work = Some(CRUDE_WORK);
    let rounds = (setting.model.rounds).filter(|_| setting.model.restricts_runs());
    let whole = || rules::unrolled(&setting, rounds?).ok();
    is_absurd(&setting.during(1))
        || whole().is_some_and(|model| is_absurd(&setting.of_unrolled(&model)))
}
