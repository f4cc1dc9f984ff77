//! Any bytes as a `.POMDP` file.

#![no_main]

include!("readers.rs");

use families::automata::{automaton::Memory, process};
use problem::Rounds;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let rounds = if bytes.len().is_multiple_of(2) { Rounds::All } else { Rounds::Exactly(3) };
    judge(process::flags::problem("file.POMDP", bytes, Memory::classical(1), rounds));
});
