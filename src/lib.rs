//! Proves exact, checkable bounds on time-ordered processes.
//!
//! State a model, prove it, and read the theorem that the verifier drew from the certificate:
//!
//! ```
//! use seqbound::model::{Builder, Domain};
//! use seqbound::prove::{Options, prove};
//!
//! // How likely can a coin's first head be to come at the fifth toss?
//! let problem = Builder::new()
//!     .parameter("tails", Domain::range(0, 1))
//!     .state("waiting", 1, "waiting * tails")
//!     .last_reward("waiting * (1 - tails)")
//!     .build(Some(5))?;
//! let certificate = prove(&problem, &Options::default())?.certificate;
//! assert!(certificate.theorem().to_string().contains("the maximum is exactly 256/3125"));
//! # let folder = tempfile::tempdir()?;
//! # std::env::set_current_dir(&folder)?;
//! certificate.save("coin.cbor")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The modules follow the method, and each uses only those before it: [`poly`], [`model`], [`relax`],
//! [`sdp`], [`round`], [`strategy`], [`prove`], [`quantum`], [`policy`].

mod budget;
mod disjoint;
mod files;

pub mod poly;

pub mod model;

pub mod relax;

pub mod sdp;

pub mod round;

pub mod strategy;

pub mod prove;

pub mod quantum;

pub mod policy;

mod facade;

pub use facade::*;
pub use seqbound_verifier as verifier;
