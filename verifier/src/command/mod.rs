//! The command `verify`. It is in the library for the Python package and for `seqbound completions`.

mod arguments;
mod run;

pub use arguments::Arguments;
pub use run::main;
