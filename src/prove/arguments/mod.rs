//! The ways to argue a bound. None decides when it is worth trying.

pub mod crude;
pub mod forward;
pub mod invariants;
pub mod reachable;

pub use super::solving::Proved;

use super::context::Context;
use super::solving::nonnegative::Lemmas;
use crate::poly::{Poly, Rational};
use crate::relax::{self, Level, Place, Region, Relaxation, Scheme, Setting, TooLarge};
use invariants::Invariants;
use std::fmt;
use std::sync::OnceLock;

/// An argument whose unknowns one programme finds.
#[derive(Clone, Debug)]
pub enum Argument {
    /// One value function for each round.
    Chain(Level),
    /// One inequality for the whole run, with its squares raised by so much.
    Direct(usize),
    /// Induction over the rounds left.
    Backward(Scheme, Level),
}

/// Where the state stays in one case. It is proved when it is first needed.
#[derive(Default)]
pub struct Reach {
    stationary: OnceLock<Invariants>,
    by_round: OnceLock<Vec<Region>>,
    for_all_rounds: OnceLock<Invariants>,
}

impl Argument {
    /// The relaxation. `run` is the states of a good strategy, or empty.
    pub fn relax(
        &self,
        context: &Context,
        setting: &Setting,
        reach: &Reach,
        run: &[Vec<Rational>],
    ) -> Result<Relaxation, TooLarge> {
        let rounds = setting.model.rounds.unwrap_or(1);
        match self {
            Self::Direct(raise) => relax::direct(setting, rounds, *raise),
            Self::Chain(level) => {
                let prove =
                    || reachable::by_round(context, setting, rounds, run, reach.stationary.get());
                relax::chain(setting, reach.by_round.get_or_init(prove), *level)
            }
            Self::Backward(scheme, level) => {
                let prove = || reachable::for_all_rounds(context, setting, run);
                let kept = reach.for_all_rounds.get_or_init(prove);
                relax::backward(setting, &kept.region, &kept.to_format(), scheme, *level)
            }
        }
    }
}

/// As the user is told it.
impl fmt::Display for Argument {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let raise = match self {
            Self::Chain(level) | Self::Backward(_, level) => {
                write!(f, "degree {}", level.state.max(level.parameters))?;
                level.raise
            }
            Self::Direct(raise) => write!(f, "direct").map(|()| *raise)?,
        };
        match raise {
            0 => Ok(()),
            _ => write!(f, ", squares raised by {raise}"),
        }
    }
}

/// Whether the constraints, of the first round or of all together, can be shown to imply −1 ≥ 0.
pub fn has_no_run(context: &Context) -> bool {
    let is_absurd = |setting: &Setting| {
        let absurdity = setting.inequality(Poly::integer(-1).into(), Place::Start, None, 0);
        Lemmas::new(context).witnesses(&absurdity).is_some()
    };
    let setting = context.setting(Vec::new());
    let rounds = (setting.model.rounds).filter(|_| setting.extension.restricts_runs());
    let whole = || relax::unrolled(&setting, rounds?).ok();
    is_absurd(&setting.during(1))
        || whole()
            .is_some_and(|(model, extension)| is_absurd(&setting.of_unrolled(&model, &extension)))
}
