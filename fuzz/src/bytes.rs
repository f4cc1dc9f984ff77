//! Any bytes, as a file and again with the hash repaired.

#![no_main]

use seqbound_fuzz::{judge, seal};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    judge(file);
    // The body is the last field of a sample, so everything after its three-byte head is taken, at any length.
    let key = b"\x64body\x59";
    if let Some(at) = file.windows(key.len() + 2).position(|window| window.starts_with(key)) {
        (1..=3).for_each(|version| judge(&seal(version, &file[at + key.len() + 2..])));
    }
});
