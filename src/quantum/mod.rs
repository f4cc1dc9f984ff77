//! Measurement protocols and preparation games, as sequential models, and the instruments of quantum automata.

mod density;
mod file;
mod game;
mod kraus;
mod magic;
mod nearby;
mod operator;
mod protocol;
mod recursion;
mod referee;
mod repetition;
mod seesaw;
mod shadow;
mod spectrum;

pub(crate) use file::{BIT_SEQUENCE_FILE, GHZ_FILE};
pub use game::Game;
pub use kraus::Kraus;
pub use magic::{Facets, Magic};
pub use operator::{Amplitude, Operator};
pub use protocol::Protocol;
pub use repetition::{Errors, Repetition};
pub use shadow::{Frequency, Shadow, ShadowErrors};
