//! The command line. Each subcommand has a module, and none holds any mathematics.

mod certificate;
mod check;
mod command;
mod completions;
mod eigenvalue;
mod failure;
mod family;
mod flags;
pub mod host;
mod latex;
mod named;
mod optimize;
mod output;
mod plot;
mod progress;
mod prove;
mod repeat;
mod report;
mod result;
mod search;
mod shadow;
mod show;
mod signals;
mod solve;
mod store;
mod sweep;
