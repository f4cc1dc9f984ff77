//! Quadratic value functions on boxes, for long runs of a model with few variables.
//!
//! Everything is planned in floating point, where a graph of thousands of leaves is laid out, solved and refined in
//! moments. Only the last graph is made exact.
//!
//! | Part | Job |
//! |---|---|
//! | `graph` | follows the rounds through a partition of the states |
//! | `programme`, `relaxation` | the graph's inequalities, and their solution |
//! | `moments`, `refinement`, `rollout` | what the solution says of the next cuts, and of a better strategy |
//! | `certify`, `repair`, `witness` | the exact proof |
//! | `cases`, `argument` | the cuts on the parameters, and the steps of the search |
//! | `spatial` | the same boxes for a single round, where they need no value functions |

mod algebra;
mod argument;
mod cases;
mod certify;
mod goal;
mod graph;
mod moments;
mod programme;
mod refinement;
mod relaxation;
mod repair;
mod rollout;
mod spatial;
mod witness;

pub use argument::Cells;
pub use spatial::Spatial;
