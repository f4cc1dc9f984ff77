//! Proves exact, checkable bounds on time-ordered processes.

pub mod poly;

pub mod model;

pub mod relax;

pub mod sdp;

pub mod round;

pub mod strategy;

pub mod prove;

pub mod quantum;

pub use seqbound_verifier as verifier;
