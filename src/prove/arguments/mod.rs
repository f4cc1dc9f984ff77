//! The ways to argue a bound. Each is a file or a folder here, and a line in [`ALL`].

mod backward;
mod cells;
mod chain;
mod crude;
mod direct;
mod forward;
mod greatest;
mod occupation;
mod pieces;
mod points;
mod potential;
mod recurrence;
mod rows;
mod written;

use super::interface::Registration;

/// Every argument. Within a turn, and among ladders of equal price, the earlier goes first.
pub const ALL: &[Registration] = &[
    Registration::of::<written::Written>(),
    Registration::of::<recurrence::Recurrent>(),
    Registration::of::<rows::ObservedForAll>(),
    Registration::of::<crude::Crude>(),
    Registration::of::<rows::Observed>(),
    Registration::of::<forward::Suggested>(),
    Registration::of::<occupation::Occupation>(),
    Registration::of::<potential::Potential>(),
    Registration::of::<chain::Chain>(),
    Registration::of::<cells::Cells>(),
    Registration::of::<cells::Spatial>(),
    Registration::of::<direct::Direct>(),
    Registration::of::<points::Points>(),
    Registration::of::<rows::Vertices>(),
    Registration::of::<pieces::Pieces>(),
    Registration::of::<rows::Linear>(),
    Registration::of::<backward::Backward>(),
];
