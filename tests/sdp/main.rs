//! The floating-point stage.

mod build;
mod chains;
mod command;
mod control;
mod planted;
mod sdpa;
mod sdpa_numbers;
mod small;
mod tick;
