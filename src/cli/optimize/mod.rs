//! `seqbound optimize`.

mod checkpoint;
mod command;
mod curve;
mod descent;
mod files;
mod flags;
mod protocol;
mod worth;

pub use checkpoint::Checkpoint;
pub use command::run;
pub use curve::{CurveRow, rows};
pub use descent::Descent;
pub use flags::Arguments;
