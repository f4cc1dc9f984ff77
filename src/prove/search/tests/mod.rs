//! The search, with arguments that are made up for it.

mod bisection;
mod elsewhere;
mod policy;
