//! Models as users state them, the strategies found for them, and their proofs.

mod automata;
mod by_hand;
mod cases;
mod files;
mod language;
mod meaning;
mod pomdp;
mod processes;
mod proofs;
mod solved;
mod strategies;
mod unbounded;
