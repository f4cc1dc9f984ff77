//! The names at the root of the crate: all that it takes to state, prove, verify and design.

pub use crate::budget::allocator::Allocator;
pub use crate::budget::{Cancel, Interruption};
#[doc(hidden)]
pub use crate::cli::host;
pub use crate::families::automata::process::controller::Move;
pub use crate::families::model::builder::Builder;
pub use crate::files::is_same_file;
pub use crate::policy::{Best, Design, Options as DesignOptions, PolicyError, Run, Set};
pub use crate::poly::Rational;
pub use crate::problem::{Domain, Problem, ProblemError, Rounds};
pub use crate::prove::{
    Certificate, Estimate, Event, Exactness, Method, Observer, Options, Outcome, ProveError,
    SchemeKind, check_writable, write_atomically,
};
pub use crate::quantum::{Game, Magic, Protocol};
pub use crate::sdp::Backend;
pub use crate::sos::Form;
pub use seqbound_verifier::format::v2::{Names, Sense, Statement};
pub use seqbound_verifier::{Limits, Theorem, verify};
