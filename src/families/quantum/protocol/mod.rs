//! Entanglement-detection protocols: how often can a separable state pass for entangled?

mod biseparable;
mod eigenvalue;
pub(crate) mod family;
pub(crate) mod file;
pub(crate) mod flags;
pub(crate) mod null;
pub(crate) mod rules;
mod seesaw;
mod target;
pub(crate) mod wanted;
