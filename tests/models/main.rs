//! Models as users state them, the strategies found for them, and their proofs.

mod automata;
mod cases;
mod files;
mod proofs;
mod strategies;
