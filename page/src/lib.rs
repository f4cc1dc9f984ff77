//! The verifier as the page's worker calls it. It decides nothing: it passes on the verifier's verdict and words.
//!
//! The worker writes a question into the memory that [`input`] gives, and calls [`check`] or [`evaluate`]. Answers go to
//! its function `send` as JSON, in the shapes of `web/messages.ts`.

// On any other target the crate is empty, so that `cargo … --workspace` needs no worker to link to.
#![cfg(target_arch = "wasm32")]
#![expect(unsafe_code, reason = "a function is exported or imported only with an unsafe attribute or block")]

mod strategy;
mod view;

use seqbound_verifier::{Error, Limits, Theorem, explain, text};
use serde_json::{Value, json};
use std::cell::RefCell;

#[link(wasm_import_module = "worker")]
unsafe extern "C" {
    /// Takes a copy of this much UTF-8.
    safe fn send(start: *const u8, length: usize);
}

thread_local! {
    static INPUT: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    /// That of the last file that was verified.
    static THEOREM: RefCell<Option<Theorem>> = const { RefCell::new(None) };
}

fn answer(message: &Value) {
    let text = message.to_string();
    send(text.as_ptr(), text.len());
}

fn reject(error: &Error) {
    let cause = match error {
        Error::Invalid { .. } => "wrong",
        Error::Limit { .. } => "limit",
        _ => "malformed",
    };
    answer(&json!({"kind": "rejected", "cause": cause, "reason": error.to_string()}));
}

/// Room for a question of this many bytes. A file past the limit is rejected before it is read, and gets a null pointer.
#[unsafe(no_mangle)]
pub extern "C" fn input(length: u64) -> *mut u8 {
    let limit = Limits::default().bytes;
    let Some(length) = usize::try_from(length).ok().filter(|_| length <= limit) else {
        reject(&Error::Limit { name: "bytes", limit });
        return std::ptr::null_mut();
    };
    INPUT.set(vec![0; length]);
    INPUT.with_borrow_mut(|input| input.as_mut_ptr())
}

/// Verifies the input as a certificate, and counts the inequalities on the way.
#[unsafe(no_mangle)]
pub extern "C" fn check() {
    let mut inequalities = 0_u64;
    // The account of a check has one such line for the witness of each inequality.
    let count = |line: &str| {
        if ["constraints: ", "evident"].iter().any(|start| line.trim_start().starts_with(start)) {
            inequalities += 1;
            answer(&json!({"kind": "progress", "inequalities": inequalities}));
        }
    };
    match explain(&INPUT.take(), &Limits::default(), count) {
        Ok(theorem) => {
            answer(&view::verified(&theorem));
            THEOREM.set(Some(theorem));
        }
        Err(error) => reject(&error),
    }
}

/// Evaluates the theorem for the number of rounds that the input spells, as `verify --at` does.
#[unsafe(no_mangle)]
pub extern "C" fn evaluate() {
    let rounds = text::parse(&String::from_utf8_lossy(&INPUT.take())).filter(|number| number.is_integer());
    let bounds = THEOREM.with_borrow(|theorem| match (theorem, rounds) {
        (Some(theorem), Some(rounds)) => view::bounds_at(theorem, &rounds).map_err(|error| error.to_string()),
        (Some(_), None) => Err("N must be a whole number, such as 50 or 1e30".into()),
        (None, _) => Err("there is no theorem".into()),
    });
    answer(&match bounds {
        Ok(bounds) => json!({"kind": "evaluated", "bounds": bounds}),
        Err(reason) => json!({"kind": "unevaluated", "reason": reason}),
    });
}
