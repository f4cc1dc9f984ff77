//! Any bytes as a model file, as a process file, as a sum of words and as one expression.

#![no_main]

include!("readers.rs");

use families::automata::{automaton::Memory, process, sum};
use families::model::{builder::Builder, file};
use problem::input::Table;
use problem::{Domain, Problem, Rounds};
use std::sync::Arc;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Many rounds would only repeat the same code, slowly.
    let rounds = if bytes.len().is_multiple_of(4) { Rounds::All } else { Rounds::Exactly(3) };
    let table = || Ok(Table::parse("file", bytes)?);
    judge(table().and_then(|table| file::problem(table, rounds)));
    let memory = Memory::classical(2);
    judge(table().and_then(|table| Problem::of(Arc::new(process::file::read(table, memory, rounds)?))));
    let text = String::from_utf8_lossy(bytes);
    judge(sum::problem(memory, &text));
    let builder = Builder::new().parameter("x", Domain::free()).control("y", Domain::range(-1, 2));
    let builder = builder.state("s", "x", "s*y + 1");
    judge(builder.clone().reward(&text).stated(Some(2)));
    judge(builder.clone().final_constraint(&text).stated(Some(2)));
    judge(builder.constraint(&text).stated(Some(2)));
});
