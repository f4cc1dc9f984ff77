//! Proves exact, checkable bounds on time-ordered processes.

pub mod poly;

pub mod model;

pub mod sdp;

pub mod strategy;
