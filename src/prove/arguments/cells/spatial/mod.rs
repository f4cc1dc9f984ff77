//! Spatial branch and bound, for a model of one round. Each box has a linear programme, and needs no value function.

mod argument;
mod boxes;

pub use argument::Spatial;
