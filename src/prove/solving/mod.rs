//! From inequalities to exact witnesses. Nothing here knows what the inequalities are for.

pub mod attempt;
pub mod bernstein;
pub mod goal;
pub mod intervals;
pub mod moments;
pub mod nonnegative;
pub mod simplify;
