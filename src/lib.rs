//! Proves exact, checkable bounds on time-ordered processes.
//!
//! State a model, prove it, and read the theorem that the verifier drew from the certificate:
//!
//! ```
//! use seqbound::{Builder, Domain, Options, Problem};
//!
//! // How likely can a coin's first head be to come at the fifth toss?
//! let coin = Builder::new()
//!     .parameter("tails", Domain::range(0, 1))
//!     .state("waiting", 1, "waiting * tails")
//!     .last_reward("waiting * (1 - tails)");
//! let problem = Problem::model(&coin, Some(5))?;
//! let certificate = problem.prove(&Options::default())?.certificate;
//! assert!(certificate.theorem().to_string().contains("the maximum is exactly 256/3125"));
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! certificate.save("coin.cbor")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The names at the root are all that most programs need: [`Problem`] states and proves, [`verify`] checks a
//! file, and [`Design`] and [`Run`] search for a policy. The modules hold the families' own types, and the
//! solver.

// The command line names the library as any other program does.
extern crate self as seqbound;

mod budget;
mod disjoint;
mod files;

pub mod poly;

mod problem;

mod proof;

mod sos;

mod rules;

pub mod sdp;

mod rounding;

mod strategies;

mod families;

pub mod prove;

pub mod quantum;

pub mod policy;

mod facade;

mod cli;

mod released;

pub use facade::*;
pub use released::model;
#[doc(hidden)]
pub use released::{relax, round, strategy};
pub use seqbound_verifier as verifier;
