//! Entanglement-detection protocols: how often can a separable state pass for entangled?

mod eigenvalue;
pub(crate) mod family;
pub(crate) mod file;
pub(crate) mod flags;
pub(crate) mod rules;
mod seesaw;
mod target;
