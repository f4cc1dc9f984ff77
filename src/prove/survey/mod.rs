//! The searches for strategies that guide a proof: the best run of N rounds, or the trend of the best totals.

mod runs;
mod totals;
mod trend;

pub use runs::{best_guessed, best_near, best_run, best_strategy};
pub use totals::{Survey, at_equilibrium, period};
pub use trend::{MAX_POWER, Trend, rates_from};
