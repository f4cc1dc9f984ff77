//! Policies: numbers that are chosen before the worst case is, by gradient descent on its bound.
//!
//! A [`Design`] is a problem for each policy. A [`Run`] descends from several starts, in floating
//! point. Its best policy is exact, and [`Problem::prove`](crate::Problem::prove) certifies that policy's problem.
//!
//! ```
//! use seqbound::model::{Builder, Domain};
//! use seqbound::policy::{Design, Run, Set};
//! use seqbound::poly::{int, to_f64};
//!
//! // The best guess at an unknown between 0 and 1 is 1/2.
//! let model = Builder::new()
//!     .parameter("truth", Domain::range(0, 1))
//!     .reward("(guess - truth)^2");
//! let design = Design::model(model, 1, vec![("guess".into(), Set::range(int(0), int(1))?)])?;
//! let mut run = Run::new(&design, design.options())?;
//! while !run.is_finished() {
//!     run.advance()?;
//! }
//! let best = run.best().expect("a finished run has a policy");
//! let outcome = design.stated(&best.policy)?.prove(&Default::default())?;
//! assert!(to_f64(&outcome.certificate.theorem().upper_at(1)?) < 0.251);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chain;
mod checkpoint;
mod descent;
mod design;
mod draft;
mod dual;
mod error;
mod family;
mod file;
mod filled;
mod floats;
mod grid;
mod local;
mod magic;
mod model;
mod one_sided;
mod options;
mod povm;
mod protocol;
mod run;
mod sampled;
mod set;
mod variation;
mod walker;

pub use descent::{Sample, Stage};
pub use design::Design;
pub use error::PolicyError;
pub use family::Slope;
pub use options::{Gradient, Options, Rule};
pub use protocol::ProtocolOptions;
pub use run::{Best, Run};
pub use set::Set;
