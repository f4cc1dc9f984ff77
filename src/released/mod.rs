//! The public paths of earlier releases, each a thin layer over the private modules. Nothing else uses them.

pub mod model;
mod policy;
pub(crate) mod prove;
mod quantum;
pub mod relax;
pub mod round;
pub mod strategy;
