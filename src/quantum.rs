//! Measurement protocols and preparation games, as sequential models, and the instruments of quantum automata.

pub use crate::families::quantum::algebra::operator::{Amplitude, Operator};
pub(crate) use crate::families::quantum::file::referee::MAX_MEASUREMENTS;
pub use crate::families::quantum::game::rules::Game;
pub use crate::families::quantum::kraus::Kraus;
pub use crate::families::quantum::magic::rules::{Facets, Magic};
pub(crate) use crate::families::quantum::protocol::file::{BIT_SEQUENCE_FILE, GHZ_FILE};
pub use crate::families::quantum::protocol::null::Null;
pub use crate::families::quantum::protocol::rules::Protocol;
pub use crate::families::quantum::protocol::wanted::Target;
pub use crate::families::quantum::statistics::repetition::{Errors, Repetition};
pub use crate::families::quantum::statistics::shadow::{Frequency, Shadow, ShadowErrors};
pub use crate::families::quantum::statistics::significance::Significance;
pub use crate::families::quantum::statistics::trial::Trial;
