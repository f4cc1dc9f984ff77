//! The files that commands write. Each is claimed before the work begins, which is when a path is refused, and
//! nothing of the user's is lost by writing it.

mod claimed;
mod claims;
mod rank;
mod slot;

pub use claimed::{Claimed, Misplaced};
pub use claims::{Store, make_folder};
pub use slot::{Slot, Standing};
