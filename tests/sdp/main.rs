//! The floating-point stage.

mod build;
mod chains;
mod command;
mod control;
mod planted;
mod sdpa;
mod small;
mod tick;
