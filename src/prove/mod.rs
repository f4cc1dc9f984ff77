//! The whole method: find a strategy, relax, solve, round, and have the verifier check the result.
//!
//! Each part uses only those before it:
//!
//! - `solving` turns a system of inequalities into exact witnesses;
//! - `reachable` proves where the state stays, and `survey` finds the strategies that a bound must match;
//! - `linear` bounds models that are linear in their state, and `attained` finds one strategy for every N;
//! - `interface` is all that arguments and the search know of each other;
//! - `semidefinite` and `induction` hold what several arguments share;
//! - `arguments` are the ways to argue a bound;
//! - `search` chooses among them, and hands each better proof to
//! - the `supervisor`, which has it verified, and answers in time whatever the search is doing.

mod arguments;
mod attained;
mod certificate;
mod context;
mod error;
mod events;
mod gap;
mod induction;
mod interface;
mod linear;
mod obstacle;
mod options;
mod outcome;
pub(crate) mod outline;
mod reachable;
mod search;
mod semidefinite;
mod solving;
mod supervisor;
mod survey;
mod whole;

pub use crate::files::{check_writable, write_atomically};
pub use crate::released::prove::prove;
pub use certificate::Certificate;
pub use error::ProveError;
pub use options::{Event, Exactness, Method, Observer, Options, SchemeKind};
pub use outcome::{Estimate, Outcome};

use crate::Problem;
use crate::sos::MAX_ASSIGNMENTS;

impl Problem {
    /// Proves the best bound that the options allow.
    ///
    /// It returns soon after the time limit, a shortage of memory or a use of [`Options::cancel`], with the
    /// best certificate so far.
    pub fn prove(&self, options: &Options) -> Result<Outcome, ProveError> {
        options.check()?;
        options.check_format(self)?;
        if let Some(outcome) = whole::prove(self, options) {
            return outcome;
        }
        let counts = self
            .model
            .unknowns()
            .filter_map(|x| Some(x.values.as_ref()?.len() as f64));
        if counts.product::<f64>() > MAX_ASSIGNMENTS && options.may_use_format_2(self) {
            return supervisor::supervise(
                &self.clone().with_pairs_as_roots(),
                options,
                |context| search::search(context, arguments::ALL),
            );
        }
        supervisor::supervise(self, options, |context| {
            search::search(context, arguments::ALL)
        })
    }
}

/// The bytes that one programme may take.
pub fn spare_memory() -> f64 {
    Options::default().budget().spare_bytes()
}
