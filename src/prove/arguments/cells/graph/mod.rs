//! The graph of boxes that the rounds lead through, in floating point.

mod axes;
mod derived;
mod directions;
mod forks;
mod guide;
mod layout;
mod partition;
mod region;
mod routing;
mod ways;

pub use axes::Axes;
pub use derived::End;
pub use forks::Rounds;
pub use guide::Guide;
pub use layout::{Graph, Guard, Node, Trouble, first_partition, lay_out};
pub use partition::{Partition, Wall};
pub use region::{Bound, Form, Given, Product, Region};
pub use routing::Leaf;
pub use ways::{Departure, Plan, Walk};
