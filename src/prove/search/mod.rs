//! The policy: which step to take next, on which case, and when to stop. It knows no argument by name.
//!
//! `schedule` has the order of the turns. Within the ladders' turn, `passes` shares the work among the shapes of
//! formula, `cases` chooses the case, and `climb` the ladder. The `incumbent` holds the best that has been found.

mod cases;
mod climb;
mod formulas;
mod incumbent;
mod passes;
mod schedule;
mod step;
#[cfg(test)]
mod tests;

pub use schedule::search;
