//! The ways to argue a bound. None decides when it is worth trying.

pub mod crude;
pub mod forward;

pub mod occupation;
pub mod pieces;
pub mod points;
pub mod potential;

pub mod reduced;

use super::context::Context;
use super::reachable::{self, Invariants};
use super::solving::attempt::Attempt;
use super::solving::nonnegative::{CRUDE_WORK, Certifier};
use crate::poly::{Poly, Rational};
use crate::rules::{self, Level, Place, Region, Relaxation, Scheme, Setting};
use crate::sos::{Form, TooLarge};

use pieces::{Address, Partition};
use std::fmt;
use std::sync::OnceLock;

/// An argument whose unknowns one programme finds.
#[derive(Clone, Debug)]
pub enum Argument {
    /// A value function for each cell of each round.
    Pieces(Level, Partition),
    /// One value function for each round. Of so many in a row, one is unknown and the others follow from it.
    Chain(Level, usize),
    /// One inequality for the whole run, with its squares raised by so much.
    Direct(usize),
    /// The same with products of any number of constraints.
    Products,
    /// The same for a protocol, with the product of its states as the only multiplier.
    Kronecker,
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

impl Reach {
    /// That of a case whose invariants for all rounds have been proved.
    pub fn with_lasting(invariants: Invariants) -> Self {
        Self {
            for_all_rounds: invariants.into(),
            ..Self::default()
        }
    }
}

/// An argument as a system of inequalities.
pub struct Relaxed {
    pub relaxation: Relaxation,
    /// The cell of each piece, if it has pieces.
    addresses: Vec<Vec<Address>>,
}

impl Argument {
    /// The relaxation. `run` is the states of a good strategy, or empty.
    pub fn relax(
        &self,
        context: &Context,
        setting: &Setting,
        reach: &Reach,
        run: &[Vec<Rational>],
    ) -> Result<Relaxed, TooLarge> {
        let rounds = setting.model.rounds.unwrap_or(1);
        let regions = || {
            (reach.by_round).get_or_init(|| {
                reachable::by_round(context, setting, rounds, run, reach.stationary.get())
            })
        };
        let mut addresses = Vec::new();
        let relaxation = match self {
            Self::Direct(raise) => rules::direct(setting, rounds, *raise)?,
            Self::Products => {
                let mut setting = setting.clone();
                setting.form = Form::Schmuedgen;
                rules::direct(&setting, rounds, 0)?
            }
            Self::Kronecker => rules::kronecker(setting, rounds)?,
            Self::Chain(level, stride) => rules::chain(setting, regions(), *level, *stride)?,
            Self::Pieces(level, partition) => {
                let layout = pieces::lay_out(context, setting, regions(), partition)?;
                addresses = layout.addresses;
                rules::pieces(setting, layout.graph, *level)?
            }
            Self::Backward(scheme, level) => {
                let prove = || reachable::for_all_rounds(context, setting, run);
                let kept = reach.for_all_rounds.get_or_init(prove);
                let invariants = kept.by_position(setting.model);
                rules::backward(
                    setting,
                    &kept.region,
                    invariants,
                    scheme,
                    *level,
                    context.limit_varies,
                )?
            }
        };
        Ok(Relaxed {
            relaxation,
            addresses,
        })
    }

    /// The argument that a solution asks for, if this one has pieces: more of them, or else higher squares.
    pub fn refined(
        &self,
        relaxed: &Relaxed,
        attempt: &Attempt,
        setting: &Setting,
        reach: &Reach,
    ) -> Option<Self> {
        let Self::Pieces(level, partition) = self else {
            return None;
        };
        let regions = reach.by_round.get()?;
        match pieces::refined(partition, &relaxed.addresses, attempt, setting, regions) {
            Some(finer) => Some(Self::Pieces(*level, finer)),
            None => (level.raise == 0)
                .then(|| Self::Pieces(Level { raise: 2, ..*level }, partition.clone())),
        }
    }
}

/// As the user is told it.
impl fmt::Display for Argument {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let raise = match self {
            Self::Chain(level, _) | Self::Backward(_, level) => {
                write!(f, "degree {}", level.state.max(level.parameters))?;
                level.raise
            }
            Self::Pieces(level, partition) => {
                write!(f, "{} pieces of degree {}", partition.count(), level.state)?;
                level.raise
            }
            Self::Products => return f.write_str("direct, with all products of constraints"),
            Self::Kronecker => return f.write_str("the product of all states"),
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
        Certifier::new(context).witnesses(&absurdity).is_some()
    };
    let mut setting = context.setting(Vec::new());
    setting.allowance.work = Some(CRUDE_WORK);
    let rounds = (setting.model.rounds).filter(|_| setting.model.restricts_runs());
    let whole = || rules::unrolled(&setting, rounds?).ok();
    is_absurd(&setting.during(1))
        || whole().is_some_and(|model| is_absurd(&setting.of_unrolled(&model)))
}
