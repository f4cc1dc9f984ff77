//! The floating-point stage.

mod build;
mod chains;
mod sdpa;
mod small;
mod tick;
