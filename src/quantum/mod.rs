//! Measurement protocols and preparation games, as sequential models.

mod density;
mod file;
mod game;
mod magic;
mod operator;
mod protocol;
mod recursion;
mod referee;
mod repetition;
mod seesaw;
mod shadow;
mod spectrum;

pub use game::Game;
pub use magic::{Facets, Magic};
pub use operator::{Amplitude, Operator};
pub use protocol::Protocol;
pub use repetition::{Errors, Repetition};
pub use shadow::{Frequency, Shadow, ShadowErrors};
