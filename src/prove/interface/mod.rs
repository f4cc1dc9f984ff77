//! What the search and the arguments know of each other.
//!
//! An [`Argument`] proposes [`Effort`]s, alone or as a [`Ladder`]. The search chooses an effort and a [`Case`], and
//! gets [`Findings`] back. All that passes between the two is plain data, which can be sent to another process.

mod argument;
mod case;
mod findings;
mod ladder;
mod target;

pub use argument::{Argument, Outlook, Registration, Turn};
pub use case::Case;
pub use findings::{Cut, Findings, SharpRounding};
pub use ladder::{Effort, FormulaShape, Ladder};
pub use target::Target;
